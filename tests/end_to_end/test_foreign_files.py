"""Initial data as NumPy, pandas, SciPy, xarray and netCDF4 write them."""

import json
import pickle
from pathlib import Path

import jsonschema
import netCDF4
import numpy as np
import pandas
import pytest
import scipy.io
import xarray

X = np.linspace(-5, 5, 41)
U = 1.25 * np.exp(-(X**2) / 2)
V = 0.4 * X * U
FRAMES = np.array([V, 2 * V, U])


def job_from(file, **keys):
    """Its result has a point at each x of the data."""
    return {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [-5, 5], "cells": 40},
        "time": {"end": 0.01},
        "initial": {"u": {"file": file, **keys}, "v": 0},
        "output": {"points": len(X)},
    }


def first_frame_error(lozenge, job, expected=U):
    """Writing a frame interpolates it within the cells, which costs up to about 1e-6."""
    first = lozenge.solve(job).u[0]
    return abs(first.values - np.interp(first.x, X, expected)).max()


def write_stored(stored, kind, attributes):
    """u(x) with exactly these numbers and attributes."""
    with netCDF4.Dataset("data.nc", "w") as data:
        data.createDimension("x", len(X))
        data.createVariable("x", "f8", "x")[:] = X
        u = data.createVariable("u", kind, "x", fill_value=attributes.get("_FillValue"))
        u.set_auto_maskandscale(False)
        u[:] = stored
        for name, value in attributes.items():
            if isinstance(value, str) and value.istitle():
                u.setncattr_string(name, value)  # The type of text that h5netcdf writes.
            elif name != "_FillValue":
                u.setncattr(name, value)


@pytest.mark.parametrize(
    ("options", "keys"),
    [
        ({}, {"column": 3}),
        ({"delimiter": ","}, {"column": 3, "x_column": 1}),
        ({"header": "columns: x v u"}, {}),
        ({"header": "x,v(x,0),u(x,0)", "delimiter": ","}, {}),
        ({"header": "x v u\nx = position", "footer": "x in metres"}, {}),
    ],
)
def test_tables_from_numpy(lozenge, source_dir, options, keys):
    np.savetxt("data.txt", np.c_[X, V, U], **options)
    job = job_from("data.txt", **keys)
    jsonschema.Draft7Validator(json.loads((source_dir / "framework/job/job.schema.json").read_text())).validate(job)
    assert first_frame_error(lozenge, job) < 1e-5


@pytest.mark.parametrize("separator", [",", " ", "\t", None])
def test_tables_from_pandas_with_their_index(lozenge, separator):
    frame = pandas.DataFrame({"x": X, "v": V, "u": U})
    Path("data.txt").write_text(frame.to_csv(sep=separator) if separator else frame.to_string())
    assert first_frame_error(lozenge, job_from("data.txt")) < 1e-5


@pytest.mark.parametrize(
    ("name", "write", "words"),
    [
        ("a.npy", lambda name: np.save(name, np.c_[X, U]), ["NumPy array", "numpy.savetxt"]),
        ("a.npz", lambda name: np.savez(name, x=X, u=U), [".npz", "numpy.savetxt"]),
        ("a.mat", lambda name: scipy.io.savemat(name, {"x": X, "u": U}), ["MATLAB file", "writetable"]),
        ("a.gz", lambda name: np.savetxt(name, np.c_[X, U], header="x u"), ["gzip", "Unpack"]),
        ("a.bz2", lambda name: np.savetxt(name, np.c_[X, U], header="x u"), ["bzip2", "Unpack"]),
        ("a.xz", lambda name: np.savetxt(name, np.c_[X, U], header="x u"), ["with xz", "Unpack"]),
        ("a.pkl", lambda name: Path(name).write_bytes(pickle.dumps(U)), ["pickle", "to_csv"]),
        ("a.txt", lambda name: np.savetxt(name, np.c_[X, U + 1j * V], header="x u"), ["row 2", "complex number"]),
    ],
)
def test_what_cannot_be_read_is_named(lozenge, name, write, words):
    write(name)
    message = lozenge.refusal(job_from(name))
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("dimensions", "times", "keys"),
    [
        (("time", "x"), np.array([0, 0.1, 0.2], "f4"), {"time": 0.2}),
        (("x", "time"), [0, 0.1, 0.2], {}),
        (("t", "x"), [0, 0.1, 0.2], {"time": 0.2}),
        (("r", "Time"), [0, 1e-15, 2e-15], {"time": 2e-15, "x_column": "r"}),
        (("time", "x"), np.array([0, 1e15, 2e15], "f4"), {"time": 2e15}),
    ],
)
def test_frames_from_xarray(lozenge, dimensions, times, keys):
    time_first = dimensions[0].lower() in ("t", "time")
    coordinates = dict(zip(dimensions, (times, X) if time_first else (X, times)))
    xarray.Dataset({"u": (dimensions, FRAMES if time_first else FRAMES.T)}, coordinates).to_netcdf("data.nc")
    assert first_frame_error(lozenge, job_from("data.nc", **keys)) < 1e-5
    assert first_frame_error(lozenge, job_from("data.nc", **keys | {"time": 0}), V) < 1e-5


@pytest.mark.parametrize("times", [[0, 1e-15, 2e-15], [0, 1e15, 2e15], [1e10, 1e10 + 1, 1e10 + 2], [0, 1, 1e12]])
def test_a_time_between_frames_is_refused_in_any_units(lozenge, times):
    xarray.Dataset({"u": (("time", "x"), FRAMES)}, {"time": times, "x": X}).to_netcdf("data.nc")
    assert "has no frame at" in lozenge.refusal(job_from("data.nc", time=0.6 * times[0] + 0.4 * times[1]))


def test_no_other_dimension_is_taken_for_time(lozenge):
    data = xarray.Dataset({"u": (("y", "x"), FRAMES)}, {"y": [0.0, 1, 2], "x": X})
    data.to_netcdf("data.nc")
    assert 'u(y, x) has no times: no variable named time or t runs along "y"' in lozenge.refusal(job_from("data.nc"))
    assert "Choose them by name" in lozenge.refusal(job_from("data.nc", column=2))
    data.y.attrs["axis"] = "T"
    data.to_netcdf("data.nc")
    assert first_frame_error(lozenge, job_from("data.nc")) < 1e-5


def test_complex_numbers_in_netcdf_are_named(lozenge):
    with netCDF4.Dataset("data.nc", "w") as data:
        data.createDimension("x", len(X))
        data.createVariable("x", "f8", "x")[:] = X
        data.createVariable("u", data.createCompoundType(np.dtype([("r", "f8"), ("i", "f8")]), "complex"), "x")
    assert "complex numbers" in lozenge.refusal(job_from("data.nc"))


UNSIGNED = np.round(U / 2e-5).astype("u2").view("i2")
SIGNED = np.round(V / 1e-5).astype("i2")


@pytest.mark.parametrize(
    ("stored", "attributes"),
    [
        (UNSIGNED, {"_Unsigned": "true", "scale_factor": 2e-5, "_FillValue": np.int16(-1)}),
        (UNSIGNED, {"_Unsigned": "true", "scale_factor": 2e-5, "valid_range": np.array([0, -2], "i2")}),
        (np.round(U * 200).astype("u1").view("i1"), {"_Unsigned": "true", "scale_factor": 0.005}),
        (SIGNED.view("u2"), {"_Unsigned": "false", "scale_factor": 1e-5}),
        (SIGNED, {"scale_factor": 1e-5, "add_offset": 1.0, "valid_range": [0.5, 1.5]}),
        (U.astype("f4"), {"valid_min": 0.0, "valid_max": 1.25}),
    ],
)
def test_packed_numbers_are_read_as_xarray_reads_them(lozenge, stored, attributes):
    write_stored(stored, stored.dtype, attributes)
    np.savetxt("data.txt", np.c_[X, xarray.load_dataset("data.nc").u], header="x u")
    expected = lozenge.solve(job_from("data.txt")).u
    assert abs(lozenge.solve(job_from("data.nc")).u - expected).max() < 1e-6  # xarray may unpack to single precision.


def test_unsigned_is_read_from_either_type_of_text(lozenge):
    write_stored(UNSIGNED, "i2", {"_Unsigned": "True", "scale_factor": 2e-5})
    assert first_frame_error(lozenge, job_from("data.nc")) < 5e-5


@pytest.mark.parametrize(
    ("stored", "attributes", "cause"),
    [
        (U, {"valid_range": [0.0, 1.24]}, "valid_range"),
        (U, {"valid_max": 1.24}, "valid_max"),
        (-U, {"valid_min": -1.24}, "valid_min"),
        (UNSIGNED, {"_Unsigned": "true", "valid_max": UNSIGNED[19]}, "valid_max"),
        (UNSIGNED, {"_Unsigned": "true", "_FillValue": UNSIGNED[20]}, "fill value"),
        (UNSIGNED, {"_Unsigned": "true", "missing_value": UNSIGNED[20]}, "missing_value"),
    ],
)
def test_what_netcdf4_masks_is_refused_with_the_cause(lozenge, stored, attributes, cause):
    write_stored(stored, stored.dtype, attributes)
    with netCDF4.Dataset("data.nc") as data:
        assert list(np.flatnonzero(data["u"][:].mask)) == [20]
    message = lozenge.refusal(job_from("data.nc"))
    assert "point 21 is missing" in message
    assert cause in message


def test_packed_data_may_reach_the_default_fill_value(lozenge):
    scale = (U.max() - U.min()) / 65534
    packing = {"scale_factor": scale, "add_offset": U.min() + 32767 * scale}
    write_stored(np.round((U - U.min()) / scale) - 32767, "i2", packing)
    assert first_frame_error(lozenge, job_from("data.nc")) < 5e-5
    assert any("at 2 of its points" in warning for warning in lozenge.run(job_from("data.nc"))["warnings"])
