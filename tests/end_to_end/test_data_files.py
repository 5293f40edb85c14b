"""Initial data from tables and earlier results. tests/job has the long tables of saved forms."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray

FROM_FIRST = {"u": {"file": "first.nc"}, "v": {"file": "first.nc"}}


@pytest.mark.long
def test_a_table_gives_the_result_of_its_formula(lozenge, breather):
    x = np.linspace(30, -30, 2001)
    Path("jobs").mkdir()
    np.savetxt("jobs/data.txt", np.c_[x, 8**0.5 / np.cosh(x / 2**0.5)], header="Breather\nX Speed")
    job = breather | {"initial": {"v": {"file": "data.txt", "column": "speed"}}}
    assert abs(lozenge.solve(lozenge.write(job, "jobs/job.json")).u - lozenge.solve(breather).u).max() < 1e-11


@pytest.mark.long
@pytest.mark.parametrize("frame", [{}, {"time": 1.5}])
def test_a_run_goes_on_from_a_frame_on_another_mesh(lozenge, breather, frame):
    fine = breather | {"mesh": {"domain": [-45, 45], "cells": 240}, "scheme": {"stages": 6}}
    lozenge.run(fine, "-o", "first.nc", "--threads", 1)
    second = fine | {
        "mesh": {"domain": [-45, 45], "cells": 251},
        "time": {"start": frame.get("time", 3), "end": 6},
        "initial": {name: source | frame for name, source in FROM_FIRST.items()},
    }
    assert lozenge.solve(second, "--threads", 1).error_u.max() < 2e-9


def test_any_netcdf_file_with_x_serves(lozenge, breather):
    x = np.linspace(-30, 30, 7)
    xarray.Dataset({"u": ("x", np.full(7, 0.5, "f4"))}, {"x": x}).to_netcdf("first.nc", format="NETCDF4")
    assert abs(lozenge.solve(breather | {"initial": {"u": FROM_FIRST["u"]}}).u[0] - 0.5).max() < 1e-9


@pytest.mark.parametrize(("kind", "marks"), [("f8", {"missing_value": -999.0}), ("f4", {}), ("i2", {}), ("i8", {})])
def test_a_gap_in_a_netcdf_file_is_never_read_as_a_number(lozenge, breather, kind, marks):
    with netCDF4.Dataset("first.nc", "w") as data:
        data.createDimension("x", 3)
        data.createVariable("x", "f8", "x")[:] = [-30, 0, 30]
        u = data.createVariable("u", kind, "x")
        u.setncatts(marks)
        u[:] = np.ma.array([1, 1, 1], kind, mask=[False, True, False])
    assert "point 2 is missing" in lozenge.refusal(breather | {"initial": {"u": FROM_FIRST["u"]}})


def test_a_frame_that_cannot_serve_is_refused(lozenge, breather):
    first = lozenge.solve(breather | {"output": {"file": "first.nc", "every": 1}})
    job = breather | {"initial": FROM_FIRST}
    assert "no frame at t = 1.4. The nearest is at t = 1," in lozenge.refusal(job, "--set", "initial.u.time=1.4")
    assert 'no variable "uu". Did you mean "u"?' in lozenge.refusal(job, "--set", "initial.u.column=uu")
    assert "has not the shape" in lozenge.refusal(job, "--set", "initial.u.column=energy")
    assert "stop short" in lozenge.refusal(job, "--set", "mesh.domain=[-31,31]")
    first.u[-1, 4] = np.nan
    first.to_netcdf("first.nc")
    assert "point 5 is missing or NaN" in lozenge.refusal(job)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"])
def test_a_result_that_lacks_its_last_byte_is_refused(lozenge, breather, kind):
    data = xarray.Dataset({"u": (("time", "x"), np.ones((2, 3)))}, {"x": [-30.0, 0, 30], "time": [0.0, 1]}, {"a": "b"})
    data.to_netcdf("first.nc", format=kind, engine="netcdf4", unlimited_dims=["time"])
    job = breather | {"initial": {"u": FROM_FIRST["u"]}}
    lozenge.run(job, "-o", "second.nc")
    Path("first.nc").write_bytes(Path("first.nc").read_bytes()[:-1])
    assert "first.nc: is cut short" in lozenge.refusal(job)
