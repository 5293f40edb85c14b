"""Jobs with mesh.points on one to three axes: how they are read, what they are told, and their initial data."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray

DIRICHLET = {"left": {"u": 0}, "right": {"u": 0}}


@pytest.fixture
def plane():
    """An oblique wave of u_tt = u_xx + u_yy − u."""
    wave = "cos(x + 2*y - sqrt(6)*t)"
    return {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [[0, "2*pi"], [0, "pi"]], "points": [16, 12]},
        "time": {"end": 0.5},
        "initial": {"u": wave, "v": "sqrt(6)*sin(x + 2*y - sqrt(6)*t)"},
        "exact": {"u": wave},
        "output": {"every": 0.5},
    }


@pytest.fixture
def bump():
    return {
        "model": {"plugin": "sine-gordon"},
        "mesh": {"domain": [[-10, 10], [-12, 12]], "points": [64, 72]},
        "time": {"end": 0.1},
        "initial": {"u": "exp(-((x - 1)^2 + (y + 2)^2)/2)"},
        "output": {"every": 0.1},
    }


@pytest.fixture
def soliton():
    return {
        "model": {"plugin": "nls"},
        "mesh": {"domain": [-30, 30], "points": 384},
        "time": {"end": 0.5},
        "initial": {"p": "sech(x)*cos(x)", "q": "sech(x)*sin(x)"},
        "output": {"every": 0.5},
    }


def warnings_of(lozenge, job):
    return lozenge.json("check", lozenge.write(job))["warnings"]


def test_points_take_the_fourier_method_and_no_other(lozenge, breather, plane):
    assert "Give mesh.cells in their place" in lozenge.refusal(
        breather, "--set", "mesh.points=64", "--set", "scheme.method=box"
    )
    assert "Give mesh.domain and mesh.points" in lozenge.refusal(breather, "--set", "scheme.method=fourier")
    assert "Leave the method out" in lozenge.refusal(plane, "--set", "scheme.method=diamond")
    assert lozenge.run(breather, "--set", "mesh.points=256", "--set", "time.courant=null")["method"] == "fourier"


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("mesh.cells=8", "cells are for one dimension"),
        ("mesh.points=null", "mesh.points (from --set): is missing"),
        ("mesh.points=[8,8,8]", "lists 3 counts, but mesh.domain has 2 axes"),
        ("mesh.points[1]=2.5", "mesh.points[1] (from --set): must be a whole number"),
        ("mesh.points=[4294967296,4294967296]", "points cannot fit in any memory"),
        ("mesh.points=900000", "mesh.points: 810000000000 points need about"),
        ("mesh.domain=[[0,1],[0,1],[0,1],[0,1]]", "lists 4 axes"),
        ("mesh.domain=[[0,1],2]", "mesh.domain[1] (from --set): must be a list of the two ends"),
        ("mesh.domain=[[0,1],[pi,1]]", "mesh.domain[1] (from --set): the left end must be less"),
        ("mesh.domain[1]=[1e15,1e15+1]", "Shift or rescale y"),
        ("constants.y=1", "the name y is reserved"),
        ("initial.u=z", 'unknown name "z"'),
        ("initial.u=1/(x + y)", "initial.u: the value at x = 0, y = 0 is not finite"),
        ("exact.u=log(y)", "y = 0 is not finite"),
        ("damping.v=1/y", "damping.v (from --set): is not finite at x = 3.14159, y = 0"),
        ("boundary.left.u=0", "does not say which axis it is for"),
        ("boundary.jump.u=1", "does not say which axis it is for"),
        ("boundary.z=periodic", "mesh.domain has no axis z"),
        ("boundary.y.absorb=1", "layers lie inside walls"),
        ("boundary.y.left.w=0", "w belongs to the axis x, and this wall ends the axis y"),
        ("boundary.y.left.v_y=0", "does not make v_y a fixed combination"),
        ("boundary.y.jump.u=1", "boundary.y.jump: adding the jump"),
    ],
)
def test_a_bad_job_in_two_dimensions_is_refused_with_its_key(lozenge, plane, change, expected):
    assert expected in lozenge.refusal(plane, "--set", change)


def test_y_and_z_are_free_names_where_the_job_has_no_such_axis(lozenge, breather, plane):
    renamed = breather | {"constants": {"s": "y*z", "y": "sqrt(1/2)", "z": 1}}
    assert lozenge.solve(renamed).u.equals(lozenge.solve(breather).u)
    assert lozenge.solve(plane | {"constants": {"z": 0.5}, "time": {"end": "z"}}).error_u.max() < 1e-5


def test_formulas_see_each_coordinate_and_the_start_time(lozenge, plane):
    mesh = {"domain": [[0, "2*pi"], [0, "pi"], ["-pi", "pi"]], "points": 12}
    wave = "cos(x + 2*y - 3*z - sqrt(15)*t)"
    initial = {"u": wave, "v": "sqrt(15)*" + wave.replace("cos", "sin")}
    result = lozenge.solve(
        plane | {"mesh": mesh, "time": {"start": 1, "end": 1.5}, "initial": initial, "exact": {"u": wave}}
    )
    assert abs(result.u - np.cos(result.x + 2 * result.y - 3 * result.z - 15**0.5 * result.time)).max() < 1e-5


def test_a_slope_on_a_wall_is_the_field_that_the_pde_makes_it(lozenge, breather, plane):
    def string(wall):
        model = {
            "plugin": "formula",
            "parameters": {
                "fields": ["u", "v", "w"],
                "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]],
                "L": [[0, 0, 2], [0, 0, 0], [-2, 0, 0]],
                "S": "(v^2 - w^2)/2",
            },
        }
        job = {"model": model, "mesh": {"domain": [0, 1], "cells": 8}, "time": {"end": 1}, "initial": {"u": "3*x + 1"}}
        return lozenge.solve(job | {"boundary": {"x": {"left": wall, "right": {"u_x": 3}}}})

    result = string({"u_x - 2*u": 1})
    assert abs(result.u - 3 * result.x - 1).max() < 1e-12

    mode = "sin(x/4)*cos(y)*cos(sqrt(33/16)*t)"
    boundary = {"x": {"left": {"u": 0}, "right": {"u_x": 0}}, "y": {"left": {"u_y": 0}, "right": {"u_y": 0}}}
    job = plane | {"boundary": boundary, "initial": {"u": mode}, "exact": {"u": mode}}
    assert warnings_of(lozenge, job) == []
    assert lozenge.solve(job).error_u.max() < 1e-5


def test_a_medium_may_vary_along_y_as_along_x(lozenge):
    def solve(axis, points):
        return (
            lozenge.solve(
                {
                    "model": {"plugin": "sine-gordon", "parameters": {"mass": f"1 + cos({axis})/2"}},
                    "mesh": {"domain": [[0, "2*pi"]] * len(points), "points": points},
                    "time": {"end": 1, "step": 0.05},
                    "scheme": {"stages": 4, "stepper": "gauss"},
                    "damping": {"v": f"(1 + sin({axis} + t))/4"},
                    "initial": {"u": f"sin({axis})"},
                }
            )
            .u[-1]
            .values
        )

    assert abs(solve("y", [4, 48]) - solve("x", [48])[:, None]).max() < 1e-10


def test_the_answer_does_not_depend_on_the_unit_of_length(lozenge):
    def solve(unit):
        kink = "4*atan(exp(y/a))"
        return (
            lozenge.solve(
                {
                    "model": {"plugin": "sine-gordon", "parameters": {"mass": "1/a"}},
                    "constants": {"a": unit},
                    "mesh": {"domain": [[0, "2*pi*a"], ["-24*a", "24*a"]], "points": [16, 192]},
                    "boundary": {"y": {"jump": {"u": "2*pi"}}},
                    "time": {"end": "a"},
                    "initial": {"u": f"{kink} + cos(x/a)*sech(y/a)/10"},
                }
            )
            .u[-1]
            .values
        )

    assert abs(solve(2.0**-30) - solve(1)).max() < 1e-9


def test_warnings_name_the_axis_and_the_place(lozenge, bump):
    assert warnings_of(lozenge, bump) == []

    def warning(change):
        return next(found for found in warnings_of(lozenge, bump | change) if "resolve" not in found)

    assert '"boundary": {"y": {"jump": {"u": "2*pi"}}}' in warning({"initial": {"u": "4*atan(exp(y))"}})
    # The step lies far from the line through the greatest bump.
    stepped = warning({"initial": {"u": "exp(-x^2 - y^2) + exp(-(x - 5)^2)*tanh(y)/10"}})
    assert "not periodic" in stepped
    assert "y = -12 and" in stepped
    clash = warning({"boundary": {"y": DIRICHLET}, "initial": {"u": "exp(-x^2)"}})
    assert "boundary.y.left.u: the wall data clash with the initial state: at x = 0, y = -12," in clash
    covering = warning(
        {"boundary": {"y": DIRICHLET | {"absorb": {"left": 11}}}, "initial": {"u": "exp(-x^2 - (y + 8)^2)"}}
    )
    assert "boundary.y.absorb: the layer at the left wall covers the initial data near x = 0, y = -8" in covering
    neumann = {"left": {"u_y": 0}, "right": {"u_y": 0}, "absorb": 4}
    assert "all along that wall" in warning({"boundary": {"y": neumann}, "initial": {"u": "exp(-x^2)"}})
    assert "initial.wy: ignored" in warning({"initial": bump["initial"] | {"wy": 1}})


def test_a_layer_on_y_is_a_cause_of_the_change_in_energy(lozenge, bump):
    summary = lozenge("run", lozenge.write(bump | {"boundary": {"y": DIRICHLET | {"absorb": 3}}})).stdout
    assert "absorbing layers" in summary
    assert "work at the walls" not in summary


def test_a_potential_has_its_jumps_read_off_and_is_not_integrated(lozenge, plane):
    wave = plane | {"model": {"plugin": "klein-gordon", "parameters": {"mass": 0}}}
    sloping = "2*x - 3*y + cos(2*y - 2*t)"
    result = lozenge.solve(wave | {"initial": {"u": sloping, "v": "2*sin(2*y)"}, "exact": {"u": sloping}})
    assert result.error_u.max() < 1e-5
    assert "Give initial.u itself" in lozenge.refusal(wave | {"initial": {"wy": "sin(2*y)"}})


def going_on(job, fields, file="first.nc"):
    return job | {"initial": {field: {"file": file} for field in fields}}


def test_a_result_on_points_serves_without_loss_in_one_dimension(lozenge, soliton):
    first = lozenge.solve(soliton, "-o", "first.nc")
    again = lozenge.solve(going_on(soliton, "pq"))
    assert abs(again.p[0] - first.p[-1]).max() < 1e-13

    # The first frame is known everywhere. A spline through these points would be wrong by about 1e-6.
    start = soliton | {"initial": {field: {"file": "first.nc", "time": 0} for field in "pq"}}
    for mesh in ({"points": 500}, {"cells": 400}):
        result = lozenge.solve(
            start | {"mesh": {"domain": [-30, 30]} | mesh, "scheme": {"stages": 7}, "time": {"end": 0.01}}
        )
        assert abs(result.p[0] - np.cos(result.x) / np.cosh(result.x)).max() < 1e-9


def test_a_result_serves_in_two_dimensions_on_its_own_grid_and_on_others(lozenge, bump):
    first = lozenge.solve(bump, "-o", "first.nc")
    assert abs(lozenge.solve(going_on(bump, "uv")).u[0] - first.u[-1]).max() < 1e-14
    start = bump | {"initial": {"u": {"file": "first.nc", "time": 0}}}
    finer = lozenge.solve(start, "--set", "mesh.points=[90,100]")
    assert abs(finer.u[0] - np.exp(-((finer.x - 1) ** 2 + (finer.y + 2) ** 2) / 2)).max() < 1e-9
    assert "they end at y = 11.6667" in lozenge.refusal(start, "--set", "mesh.domain[1]=[-12,14]")


def test_a_foreign_grid_may_have_its_axes_in_any_order_and_direction(lozenge, plane):
    x, y, z = (
        xarray.DataArray(np.linspace(0, 2 * np.pi, n), dims=name) for name, n in zip("xyz", (25, 31, 21), strict=True)
    )
    data = xarray.Dataset({"u": np.sin(x + 2 * y) * np.cos(z)}, {"x": x, "y": y, "z": z})
    data.isel(y=slice(None, None, -1)).transpose("y", "x", "z").to_netcdf("first.nc")
    volume = going_on(plane, "u") | {"mesh": {"domain": [[0, "2*pi"]] * 3, "points": [8, 10, 6]}}
    result = lozenge.solve(volume)
    assert abs(result.u[0] - np.sin(result.x + 2 * result.y) * np.cos(result.z)).max() < 1e-12

    assert 'runs along "z"' in lozenge.refusal(going_on(plane, "u"))
    data.isel(z=[0]).to_netcdf("slice.nc")
    assert lozenge.solve(going_on(plane, "u", "slice.nc")).u[0].max() == pytest.approx(1, abs=0.01)
    data.isel(y=0, z=0).to_netcdf("line.nc")
    assert "has no axis y" in lozenge.refusal(going_on(plane, "u", "line.nc"))
    data.where((data.y < 6) | (data.z > 0) | (data.x > 0)).to_netcdf("gap.nc")
    assert "at x = 0, y = 6.07375, z = 0 is missing" in lozenge.refusal(going_on(volume, "u", "gap.nc"))
    Path("table.csv").write_text("x,y,u\n0,0,1\n7,0,1\n")
    assert "is a table, which has one coordinate" in lozenge.refusal(going_on(plane, "u", "table.csv"))


def test_a_scan_may_run_over_the_points(lozenge, breather):
    job = breather | {"mesh": {"domain": [-30, 30]}, "time": {"end": 1}, "scan": {"mesh.points": [64, 256]}}
    lozenge("scan", lozenge.write(job | {"output": {"points": 11}}))
    coarse, fine = lozenge.open("job.nc").error_u[:, -1]
    assert fine < 1e-3 * coarse


def test_only_a_slow_smooth_dispersive_job_with_cells_is_told_of_points(lozenge, soliton, breather):
    def is_told(job):
        done = lozenge("check", lozenge.write(job), "--json")
        assert not any("mesh.points" in warning for warning in json.loads(done.stdout)["warnings"])
        return done.stderr.count("Give mesh.points in place of mesh.cells") == 1

    slow = soliton | {"mesh": {"domain": [-30, 30], "cells": 300}, "time": {"end": 500}, "output": {}}
    assert is_told(slow)
    assert is_told(slow | {"boundary": {side: {"p": 0, "q": 0} for side in ("left", "right")}})
    assert not is_told(slow | {"time": {"end": 0.5}})
    assert not is_told(slow | {"boundary": {side: {"p": "sin(t)^3", "q": 0} for side in ("left", "right")}})
    assert not is_told(slow | {"damping": {"p": "(x > 20)/10", "q": "(x > 20)/10"}})
    assert not is_told(breather | {"time": {"end": 1e6}})


def test_a_packed_file_too_large_to_hold_is_decoded_each_time(lozenge, plane):
    x, y = (xarray.DataArray(np.arange(n) * 2 * np.pi / n, dims=name) for name, n in (("x", 1200), ("y", 1000)))
    packing = {"u": {"dtype": "int32", "scale_factor": 1e-9, "_FillValue": -(2**31)}}
    xarray.Dataset({"u": np.sin(y + x)}, {"x": x, "y": y}).to_netcdf("first.nc", encoding=packing)
    job = going_on(plane, "u") | {"mesh": {"domain": [[0, "2*pi"]] * 2, "points": [14, 18]}}
    result = lozenge.solve(job, "--threads", 2)
    assert abs(result.u[0] - np.sin(result.x + result.y)).max() < 2e-9


def wave_system(fields, S):
    """u, v and a slope along each of x and y."""
    K, L, L_y = np.zeros((3, 4, 4))
    K[1, 0] = L[0, 2] = L_y[0, 3] = 1
    matrices = {name: (matrix - matrix.T).tolist() for name, matrix in {"K": K, "L": L, "L_y": L_y}.items()}
    return {"plugin": "formula", "parameters": {"fields": fields, "S": S} | matrices}


def test_a_pde_that_is_ill_posed_along_y_alone_is_refused(lozenge, plane):
    message = lozenge.refusal(plane | {"model": wave_system(list("uvab"), "(u^2 + v^2 - a^2 + b^2)/2")})
    assert "ill-posed" in message
    assert "along y, it has the complex wave speed" in message


def test_the_reader_finds_a_slope_along_y_as_the_pde_has_it(lozenge, plane):
    job = plane | {"model": wave_system(list("uvab"), "(u^2 + v^2 - a^2 - b^2/4)/2")}  # So b = 4 u_y.
    assert warnings_of(lozenge, job | {"initial": plane["initial"] | {"b": "-8*sin(x + 2*y)"}}) == []
    (warning,) = warnings_of(lozenge, job | {"initial": plane["initial"] | {"b": "-2*sin(x + 2*y)"}})
    assert "initial.b: ignored" in warning


def test_a_derived_field_gives_the_data_in_two_dimensions(lozenge, bump):
    result = lozenge.solve(
        bump | {"model": {"plugin": "nls"}, "initial": {"density": "exp(-x^2 - (y - 1)^2/2)", "q": 0}}
    )
    assert abs(result.p[0] - np.exp(-(result.x**2) / 2 - (result.y - 1) ** 2 / 4)).max() < 1e-9
