"""Results, restarts, scans, ranks and studies on grids of points, against exact solutions."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import frames_in, same_bytes
from test_mpi import needs_mpi, on_ranks, only_error  # noqa: F401

DOMAIN = [[0, 2 * np.pi], [-np.pi / 2, np.pi / 2], [1, 1 + 4 * np.pi]]
WAVENUMBERS = {"x": 1, "y": -2, "z": 1.5}


def mesh_of(points):
    if len(points) == 1:
        return {"domain": DOMAIN[0], "points": points[0]}
    return {"domain": DOMAIN[: len(points)], "points": list(points)}


def frequency(dimensions):
    return np.sqrt(1 + sum(k**2 for k in list(WAVENUMBERS.values())[:dimensions]))


def plane_wave(*points):
    """An oblique wave of u_tt = Δu - u, on axes that differ in length, count and wavenumber."""
    phase = " + ".join(f"({k})*{axis}" for axis, k in list(WAVENUMBERS.items())[: len(points)])
    return {
        "model": {"plugin": "klein-gordon"},
        "constants": {"a": 1, "omega": frequency(len(points))},
        "mesh": mesh_of(points),
        "time": {"end": 1, "step": 0.05},
        "scheme": {"stepper": "gauss", "stages": 4},
        "initial": {"u": f"a*cos({phase})", "v": f"a*omega*sin({phase})"},
        "exact": {"u": f"a*cos({phase} - omega*t)"},
        "output": {"every": 0.25},
    }


def error_of(result, amplitude=1):
    """From the file's own coordinates."""
    axes = [axis for axis in WAVENUMBERS if axis in result.coords]
    phase = sum(WAVENUMBERS[axis] * result[axis] for axis in axes) - frequency(len(axes)) * result.time
    return np.abs((result.u - amplitude * np.cos(phase)).values).max()


def condensate(*points):
    """Nonlinear, with no symmetry, and with the scheme's own choice of stepper and step."""
    along = " + ".join(f"0.2*cos({k}*{axis} + 1)" for axis, k in list(WAVENUMBERS.items())[: len(points)])
    return {
        "model": {"plugin": "nls", "parameters": {"g": -1}},
        "mesh": mesh_of(points),
        "time": {"end": 0.5},
        "initial": {"p": f"1 + {along}", "q": "0.2*sin(x)"},
        "output": {"every": 0.125},
    }


@pytest.mark.parametrize("points", [(12,), (12, 10), (12, 10, 14)], ids=str)
def test_a_result_has_every_axis_and_the_exact_integrals(lozenge, points):
    summary = lozenge.run(plane_wave(*points))
    result = lozenge.open("job.nc")
    axes = list(WAVENUMBERS)[: len(points)]
    assert result.u.dims == ("time", *reversed(axes))
    for axis, (left, right), count in zip(axes, DOMAIN, points, strict=False):
        assert result[axis].values == pytest.approx(np.linspace(left, right, count, endpoint=False))
    assert error_of(result) < 1e-9
    assert result.error_u.max() < 1e-8

    volume = np.prod([right - left for left, right in DOMAIN[: len(points)]])
    omega = frequency(len(points))
    assert (result.u**2 * result.weight).sum(axes).values == pytest.approx(volume / 2)
    assert result.energy.values == pytest.approx(omega**2 * volume / 2)
    for axis, name in zip(axes, ["momentum", "momentum_y", "momentum_z"], strict=False):
        assert result[name].values == pytest.approx(omega * WAVENUMBERS[axis] * volume / 2)
        assert summary[name]["final"] == result[name][-1]

    assert "cells" not in summary
    assert summary["points"] == (list(points) if len(points) > 1 else points[0])
    assert (summary["stepper"], summary["substeps"], summary["warnings"]) == ("gauss", 1, [])
    assert (result.stepper, result.stages) == ("gauss", 4)
    assert list(result.domain) == list(np.ravel(DOMAIN[: len(points)]))
    assert ("w" in result) == (len(points) == 1)


def test_a_model_with_no_densities_gets_the_general_ones(lozenge):
    parameters = {
        "fields": ["u", "v", "w", "y_slope"],
        "K": [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
        "L": [[0, 0, 1, 0], [0, 0, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 0]],
        "L_y": [[0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0], [-1, 0, 0, 0]],
        "S": "(u^2 + v^2 - w^2 - y_slope^2)/2",
    }
    result = lozenge.solve(plane_wave(12, 10) | {"model": {"plugin": "formula", "parameters": parameters}})
    omega, area = frequency(2), 2 * np.pi**2
    assert result.energy.values == pytest.approx(omega**2 * area / 2)
    assert result.momentum.values == pytest.approx(omega * area / 2)
    assert result.momentum_y.values == pytest.approx(-omega * area)


POINTS = {
    "stride": ({"stride": 3}, {"x": 4, "y": 4, "z": 5}),
    "slice": ({"y": 0.3}, {"x": 12, "y": 1, "z": 14}),
    "mixed": ({"x": 50, "y": {"stride": 4}, "z": [9, 1, 13.5, 2]}, {"x": 50, "y": 3, "z": 4}),
    "counts": ({"x": {"count": 3}, "z": 41}, {"x": 3, "y": 10, "z": 41}),
    "large": (37, {"x": 37, "y": 37, "z": 37}),
    "scattered": ([[1, 0, 13], [0.5, -1, 1], [6, 1.5, 7]], {"point": 3}),
}
OUTPUTS = [{"file": "nodes.nc", "every": 0.125}] + [
    {"file": f"{name}.nc", "every": 0.25, "points": points} for name, (points, _) in POINTS.items()
]


def written():
    return [Path(output["file"]).read_bytes() for output in OUTPUTS]


def test_slices_strides_and_any_points(lozenge):
    lozenge.run(plane_wave(12, 10, 14) | {"output": OUTPUTS})
    results = {name: lozenge.open(f"{name}.nc") for name in POINTS}
    for name, result in results.items():
        assert dict(result.sizes) == POINTS[name][1] | {"time": 5}
        assert error_of(result) < 1e-9
        assert "weight" not in result
    every_third = lozenge.open("nodes.nc").u[::2, ::3, ::3, ::3]
    assert results["stride"].u.equals(every_third)
    assert list(results["mixed"].z) == [9, 1, 13.5, 2]
    assert list(results["counts"].x) == [0, np.pi, 2 * np.pi]
    assert list(results["scattered"].y) == [0, -1, 1.5]


def test_derived_fields_at_other_points(lozenge):
    lozenge.run(condensate(12, 10, 14) | {"output": OUTPUTS})
    for output in OUTPUTS:
        result = lozenge.open(output["file"])
        assert [name for name in result if result[name].ndim > 1] == ["p", "q", "density"]
        assert result.density.values == pytest.approx((result.p**2 + result.q**2).values, rel=1e-14)


def test_a_stride_of_gauss_nodes(lozenge, breather):
    lozenge.run(breather | {"output": [{"file": "all.nc"}, {"file": "some.nc", "points": {"stride": 7}}]})
    assert lozenge.open("some.nc").u.equals(lozenge.open("all.nc").u[:, ::7])


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ({"x": 3}, 'Write [3] for the slice at x = 3, or {"count": 3}'),
        ({"y": 1.6}, "output.points.y: 1.6 lies outside"),
        ({"z": 0}, "output.points.z"),
        ({"stride": 0}, "output.points.stride"),
        ({"stride": 2, "x": 0}, "must stand alone"),
        ([1, 2], "a point [x, y]"),
        ([[1, 0], [1, 0]], "listed twice"),
        (10**6, "1e+12 points"),
        ("corners", "no corner values"),
    ],
    ids=str,
)
def test_bad_points_are_refused(lozenge, points, words):
    assert words in lozenge.refusal(plane_wave(12, 10) | {"output": {"points": points}})


@pytest.mark.long
def test_a_large_grid_gets_fewer_frames_by_default(lozenge):
    job = lozenge.write(plane_wave(1024, 512) | {"output": {}})
    (whole,) = lozenge.json("check", job)["outputs"]
    assert whole["frames"] == 51
    assert whole["bytes"] == pytest.approx(51 * 2 * 8 * 1024 * 512, rel=1e-3)
    assert lozenge.json("check", job, "--set", "output.points.stride=2")["outputs"][0]["frames"] == 101


@pytest.mark.long
def test_a_large_frame_is_written_whole_and_in_slices(lozenge):
    outputs = [{"file": "slice.nc", "points": {"y": 0.3}, "every": 1}, {"file": "nodes.nc", "every": 1}]
    lozenge.run(plane_wave(600, 480) | {"time": {"end": 0.01, "step": 0.01}, "output": outputs})
    assert error_of(lozenge.open("slice.nc")) < 1e-9
    assert error_of(lozenge.open("nodes.nc")) < 1e-9


def test_the_integrator_is_heard_by_runs_scans_and_studies(lozenge):
    job = condensate(16, 12) | {"constants": {"c": 30}, "initial": {"p": "exp(-c*((x - 3)^2 + y^2))", "q": 0}}
    (warning, *_) = lozenge.run(job)["warnings"]
    assert warning.startswith("job.json: ")
    assert "resolve" in warning
    assert warning in lozenge.json("check", "job.json")["warnings"]
    lozenge("scan", lozenge.write(job | {"scan": {"constants.c": [30]}}), "--force")
    assert lozenge.open("job.nc").message.item() == warning
    assert warning in lozenge.json("converge", lozenge.write(job), "--points", "8,16")["warnings"]


SCHEMES = [{}, {"stepper": "gauss"}, {"stages": 2}]


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize("points", [(32,), (32, 24), (16, 12, 20)], ids=str)
def test_the_same_bits_across_threads_frames_and_restarts(lozenge, points, scheme):
    job = condensate(*points) | {"scheme": scheme}
    lozenge.run(job, "--threads", 1, "-o", "whole.nc")
    lozenge.run(job, "--threads", 3)
    assert same_bytes("job.nc", "whole.nc")
    lozenge.run(job, "--set", "output.every=0.0071")
    assert lozenge.open("job.nc").p[-1].equals(lozenge.open("whole.nc").p[-1])

    job["time"] |= {"step": 0.02}
    lozenge.run(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=0.125")
    assert lozenge.json("run", "job.json", "--resume")["resumed_from"] == 0.125
    assert same_bytes("job.nc", "whole.nc")


def focusing():
    """The modulational instability sharpens the solution long after the start, so a chosen step must be cut."""
    return {
        "model": {"plugin": "nls"},
        "mesh": {"domain": [[0, "2*pi"], [0, "2*pi"]], "points": [128, 16]},
        "time": {"end": 30},
        "initial": {"p": "1 + 1e-9*cos(x)", "q": 0},
        "output": {"every": 0.05, "points": {"stride": 8}},
    }


@pytest.mark.long
@pytest.mark.parametrize("scheme", SCHEMES[:2], ids=str)
def test_a_stopped_run_goes_on_choosing_its_steps(lozenge, scheme):
    job = focusing() | {"scheme": scheme}
    whole = lozenge.run(job, "-o", "whole.nc")
    with lozenge.started("run", "job.json", until=Path("job.nc").exists) as process:
        process.send_signal(signal.SIGUSR1)
        assert process.wait() in {0, 128 + signal.SIGUSR1}
    resumed = lozenge.json("run", "job.json", "--resume")
    assert [resumed[key] for key in ("stepper", "substeps")] == [whole[key] for key in ("stepper", "substeps")]
    assert same_bytes("job.nc", "whole.nc")


def test_an_extended_run_keeps_its_stepper_and_step(lozenge):
    first = lozenge.run(condensate(32, 24), "--set", "time.end=0.01")
    later = lozenge.json("run", "job.json", "--resume")
    assert [later[key] for key in ("stepper", "stages", "step")] == [
        first[key] for key in ("stepper", "stages", "step")
    ]
    extended = lozenge.open("job.nc").p[-1]
    fine = lozenge.solve(condensate(32, 24), "--set", "time.step=0.002").p[-1]
    assert np.abs(extended - fine).max() < 1e-5


def test_a_scan_has_the_bits_of_its_runs(lozenge):
    outputs = [output for output in OUTPUTS if output["file"] in {"nodes.nc", "large.nc", "scattered.nc"}]
    job = plane_wave(12, 10, 14) | {"output": outputs}
    lozenge("scan", lozenge.write(job | {"scan": {"constants.a": [0.5, 2]}}))
    scans = [lozenge.open(output["file"]) for output in outputs]
    lozenge.run(job, "--set", "constants.a=2")
    for scan, output in zip(scans, outputs, strict=True):
        assert error_of(scan.sel(a=0.5), 0.5) < 1e-9
        single = lozenge.open(output["file"])
        assert np.array_equal(scan.u.sel(a=2), single.u)
        assert np.array_equal(scan.momentum_z.sel(a=2), single.momentum_z)


def test_a_scan_may_move_an_axis_only_if_the_points_stay(lozenge):
    job = plane_wave(12, 10) | {"scan": {"constants.y0": [0, 1]}}
    job["mesh"] = {"domain": [[0, "2*pi"], ["y0", "y0 + pi"]], "points": [12, 10]}
    assert "share one set of points" in lozenge.refusal(job, command="scan")
    lozenge("scan", lozenge.write(job | {"output": {"points": {"y": [1.5, 3]}}}))
    assert error_of(lozenge.open("job.nc")) < 1e-9


@needs_mpi
@pytest.mark.parametrize("scheme", SCHEMES[:2], ids=str)
def test_ranks_give_the_same_bytes_in_three_dimensions(lozenge, on_ranks, scheme):  # noqa: F811
    job = condensate(32, 30, 35) | {"output": OUTPUTS, "scheme": scheme, "time": {"end": 0.25}}
    lozenge.run(job)
    expected = written(), Path("nodes.nc.checkpoint").read_bytes()
    for ranks in (2, 3):
        assert on_ranks(ranks).run(job)["ranks"] == ranks
        assert (written(), Path("nodes.nc.checkpoint").read_bytes()) == expected


@needs_mpi
def test_a_plane_resumes_on_other_numbers_of_ranks(lozenge, on_ranks):  # noqa: F811
    job = plane_wave(96, 125) | {"model": {"plugin": "sine-gordon"}}
    lozenge.run(job, "-o", "whole.nc")
    assert on_ranks(3).run(job, "--set", "time.end=0.25")["ranks"] == 3
    lozenge("run", "job.json", "--resume", "--set", "time.end=0.5")
    on_ranks(2)("run", "job.json", "--resume")
    assert same_bytes("job.nc", "whole.nc")


@needs_mpi
def test_a_failure_within_one_strip_ends_all_ranks(lozenge, on_ranks):  # noqa: F811
    job = {
        "model": {"plugin": "formula", "parameters": {"potential": "-u^4/2"}},
        "mesh": {"domain": [[-8, 8], [0, 32]], "points": [64, 192]},
        "time": {"end": 2, "step": 0.01},
        "initial": {"u": "3*exp(-(x^2 + (y - 26)^2)/2)"},
    }
    message = only_error(on_ranks(4)("run", lozenge.write(job), "--json", status=3))
    assert f"job.nc holds the frames up to t = {lozenge.open('job.nc').time[-1].item()}" in message


@needs_mpi
def test_a_signal_stops_the_ranks_of_a_plane(lozenge, on_ranks):  # noqa: F811
    job = condensate(64, 192) | {"time": {"end": 1e5, "step": 0.001}, "output": {"every": 0.01, "points": 5}}
    with on_ranks(3).started("run", lozenge.write(job), "--json", until=lambda: frames_in("job.nc") > 0) as mpirun:
        mpirun.send_signal(signal.SIGUSR1)
        assert json.loads(mpirun.stdout.read())["status"] == "stopped"
        assert mpirun.wait() == 128 + signal.SIGUSR1
    end = f"time.end={(frames_in('job.nc') + 1) / 100}"
    lozenge("run", "job.json", "--resume", "--set", end)
    lozenge.run(job, "--set", end, "-o", "whole.nc")
    assert same_bytes("job.nc", "whole.nc")


@pytest.mark.parametrize("has_exact", [True, False])
def test_converge_finds_the_order_in_time(lozenge, has_exact):
    job = plane_wave(12, 10) | {"time": {"end": 1, "step": 0.125}}
    exact = lozenge.json("converge", lozenge.write(job), "--stages", "1-3")["rows"]
    if not has_exact:
        del job["exact"]
    rows = lozenge.json("converge", lozenge.write(job), "--stages", "1-3")["rows"]
    assert [(row["points_x"], row["points_y"], row["step"]) for row in rows[:3]] == [
        (12, 10, 0.125),
        (24, 20, 0.0625),
        (48, 40, 0.03125),
    ]
    assert [row["order_u"] for row in rows[1::3]] == pytest.approx([2, 4, 6], abs=0.1)
    assert [row["error_u"] for row in rows] == pytest.approx([row["error_u"] for row in exact], rel=0.05)


@pytest.fixture
def soliton():
    return {
        "model": {"plugin": "nls"},
        "mesh": {"domain": [-25, 25], "points": 96},
        "time": {"end": 2},
        "initial": {"p": "1/cosh(x)", "q": 0},
        "exact": {"p": "cos(t)/cosh(x)", "q": "sin(t)/cosh(x)"},
    }


def test_converge_begins_with_the_error_of_the_run(lozenge, soliton):
    rows = lozenge.json("converge", lozenge.write(soliton))["rows"]
    assert [row["points"] for row in rows] == [96, 192, 384]
    assert rows[0]["error_p"] == pytest.approx(lozenge.run(soliton)["errors"]["p"]["final"], rel=1e-9)
    assert rows[2]["error_p"] < rows[0]["error_p"] / 4**6  # The step has shrunk fourfold, at the order 6.
    assert lozenge.json("converge", "job.json", "--set", "time.step=0.1")["rows"][2]["error_p"] < 1e-8


@pytest.mark.parametrize("has_exact", [True, False])
def test_the_advice_for_a_tolerance_meets_it(lozenge, soliton, has_exact):
    studied = {key: value for key, value in soliton.items() if has_exact or key != "exact"}
    cheapest = lozenge.json("converge", lozenge.write(studied), "--tolerance", "1e-7")["cheapest"]
    summary = lozenge.run(soliton, *[word for setting in cheapest["set"] for word in ("--set", setting)])
    assert max(error["final"] for error in summary["errors"].values()) <= 1e-7
    assert summary["points"] == cheapest["points"] < 384


def test_a_tolerance_takes_away_the_points_that_a_plane_wave_does_not_need(lozenge):
    cheapest = lozenge.json("converge", lozenge.write(plane_wave(32, 32)), "--tolerance", "1e-6")["cheapest"]
    assert max(cheapest["points"]) <= 8
    assert cheapest["step"] > 0.05


def test_dispersion_along_each_axis(lozenge):
    job = lozenge.write(plane_wave(12, 10) | {"scheme": {"stepper": "gauss", "stages": 1}})
    for axis, dx in (("x", 2 * np.pi / 12), ("y", np.pi / 10)):
        report = lozenge.json("dispersion", job, "--axis", axis, "--points", 4)
        rows = [row for row in report["rows"] if row["pde_frequency"] > 0]
        wavenumbers = np.pi / dx * np.arange(4) / 4
        omega = np.hypot(1, wavenumbers)
        assert [row["wavenumber"] for row in rows] == pytest.approx(wavenumbers)
        assert [row["pde_frequency"] for row in rows] == pytest.approx(omega)
        # The implicit midpoint rule turns by 2 atan(ωΔt/2) in a step.
        assert [row["scheme_frequency"] for row in rows] == pytest.approx(2 * np.arctan(omega * 0.025) / 0.05)


@pytest.mark.parametrize(
    ("command", "arguments", "words"),
    [
        ("converge", ["--cells", "10,20"], "Use --points"),
        ("converge", ["--points", "10,20", "--tolerance", "1e-3"], "--tolerance chooses the points"),
        ("dispersion", ["--axis", "z"], "Give x or y"),
        ("dispersion", ["--map"], "belongs to the diamond scheme"),
    ],
)
def test_studies_refuse_what_cannot_apply(lozenge, command, arguments, words):
    assert words in lozenge.refusal(plane_wave(12, 10), *arguments, command=command)
