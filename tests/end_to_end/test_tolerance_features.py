"""A tolerance with the other features: refusals, --set, the studies, scans and --resume."""

import json
import signal
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from conftest import frames_in, same_bytes
from tolerance_cases import CASES


@pytest.fixture
def job(breather):
    return breather | {"mesh": {"domain": [-30, 30]}, "time": {"end": 3}, "tolerance": 1e-3, "output": {"every": 0.5}}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tolerance": 0}, "positive"),
        ({"tolerance": "-1e-3"}, "positive"),
        ({"tolerance": {"fields": ["u"]}}, "tolerance.error: is missing"),
        ({"tolerance": {"error": 1e-3, "fields": ["uu"]}}, 'Did you mean "u"'),
        ({"tolerance": {"error": 1e-3, "fields": []}}, "a list of fields"),
        ({"tolerance": {"error": 1e-3, "wrok": 3}}, 'Did you mean "work"'),
        ({"mesh": {"domain": [-30, 30], "cells": 80}}, "tolerance chooses the mesh"),
        ({"mesh": {"faces": [-30, 0, 30]}}, "tolerance chooses the mesh"),
        ({"time": {"end": 3, "step": 0.1}}, "tolerance chooses the step"),
        ({"output": {"points": "corners"}}, "corners"),
        ({"scan": {"mesh.cells": [40, 80]}}, "tolerance chooses this"),
        ({"model": {"equation": "u_tt + u_xx = 0"}, "initial": {"u": "sech(x)", "u_t": 0}}, "ill-posed"),
        ({"scheme": {"method": "fourier"}, "boundary": {"left": {"u": "t"}, "right": {"u": 0}}}, "boundary.left"),
    ],
)
def test_refusals(lozenge, job, change, words):
    assert words in lozenge.refusal(job | change)


def test_a_relaxation_needs_a_mesh(lozenge, job):
    assert "cannot for a relaxation" in lozenge.refusal(job | {"relax": {}}, command="relax")


def test_a_job_with_no_mesh_is_told_of_the_tolerance(lozenge, job):
    del job["tolerance"]
    assert '"tolerance"' in lozenge.refusal(job)


def test_nothing_is_replaced_unasked(lozenge, job):
    Path("job.nc.search").write_text("notes")
    assert "job.nc.search" in lozenge.refusal(job)
    lozenge.run(job)
    assert "--force" in lozenge.refusal(job)


def test_the_schema_knows_the_tolerance(job, source_dir):
    schema = jsonschema.Draft202012Validator(json.loads((source_dir / "framework/job/job.schema.json").read_text()))
    assert schema.is_valid(job)
    assert schema.is_valid(job | {"tolerance": {"error": "1e-3/2", "fields": ["u"], "work": 5}})
    assert schema.is_valid(job | {"scan": {"tolerance": [1e-3, 1e-4]}})
    assert not schema.is_valid(job | {"tolerance": -1})
    assert not schema.is_valid(job | {"mesh": {"domain": [0, 1], "cells": 4}})


def test_set_trades_a_mesh_for_a_tolerance(lozenge, breather, job):
    assert lozenge.run(breather, "--set", "tolerance=1e-3")["errors"]["u"]["largest"] < 1e-3
    assert lozenge.run(job, "--set", "tolerance.work=50")["tolerance"] == 1e-3
    assert lozenge.run(job, "--set", "mesh.cells=33")["cells"] == 33
    long_form = lozenge.run(job | {"tolerance": {"error": 1e-2, "fields": ["v"]}}, "--set", "tolerance=1e-3")
    assert (long_form["tolerance"], long_form["tolerance_fields"]) == (1e-3, ["v"])
    for key in ("tolerance", "tolerance.error"):
        assert "chooses the mesh" in lozenge.refusal(job, "--force", "--set", f"{key}=1e-4", "--set", "mesh.cells=33")


def test_the_studies_take_the_expected_settings(lozenge, job):
    lozenge.write(job)
    for command in ("check", "dispersion", "converge"):
        assert "expected to need about --set mesh." in lozenge(command, "job.json").stderr
    assert list(Path().iterdir()) == [Path("job.json")]
    best = lozenge.json("converge", "job.json", "--tolerance", 1e-3, "--stages", 3)["cheapest"]
    options = [word for setting in best["set"] for word in ("--set", setting)]
    assert lozenge.run(job, *options)["errors"]["u"]["final"] == pytest.approx(best["error"])


@pytest.mark.long
@pytest.mark.parametrize("scheme", [{}, {"method": "diamond"}, {"method": "fourier"}])
def test_each_point_of_a_scan_finds_its_own_mesh(lozenge, job, scheme):
    breather = "4*atan(s/w*sin(w*t)/cosh(s*x))"
    job |= {
        "constants": {"w": "sqrt(1 - s^2)"},
        "mesh": {"domain": [-60, 60]},
        "scheme": scheme,
        "exact": {"u": breather},
        "scan": {"constants.s": [0.4, 0.95], "tolerance": [1e-3, 1e-7]},
    }
    assert lozenge.json("scan", lozenge.write(job))["done"] == 4
    result = lozenge.open("job.nc")
    s, w = result.s, np.sqrt(1 - result.s**2)
    exact = 4 * np.arctan(s / w * np.sin(w * result.time) / np.cosh(s * result.x))
    assert (np.sqrt(((result.u - exact) ** 2 * result.weight).sum("x", skipna=False)) <= result.tolerance_error).all()
    assert (result.estimated_error <= result.tolerance_error).all()
    assert (result.tolerance_holds_until == 3).all()
    assert len(set(result.settings.values.flat)) == 4

    point = result.sel(s=0.95, tolerance_error=1e-7)
    alone = lozenge.run(job, "-o", "one.nc", "--set", "constants.s=0.95", "--set", "tolerance=1e-7")
    assert (" ".join(alone["settings"]), alone["estimated_error"]) == (point.settings, point.estimated_error)
    assert lozenge.json("scan", "job.json", "--resume")["ran"] == 0


@pytest.mark.long
def test_a_scan_on_a_plane_shares_its_points(lozenge):
    job = {
        "model": {"equation": "u_tt = laplacian(u)"},
        "mesh": {"domain": [[0, "2*pi"], [0, "pi/2"]]},
        "boundary": {"x": {"jump": {"u": "2*pi"}}, "y": {"left": {"u_y": 0}, "right": {"u_y": 0}}},
        "time": {"end": 1},
        "initial": {"u": "x + sin(k*x)*cos(2*k*y)", "u_t": 0},
        "output": {"every": 0.5},
        "tolerance": 1e-8,
        "scan": {"constants.k": [1, 9]},
    }
    lozenge("scan", lozenge.write(job))
    r = lozenge.open("job.nc")
    exact = r.x + np.sin(r.k * r.x) * np.cos(2 * r.k * r.y) * np.cos(np.sqrt(5) * r.k * r.time)
    assert abs(r.u - exact).values.max() < 1e-8


@pytest.mark.long
def test_a_point_that_misses_its_tolerance_keeps_its_values_and_one_that_blows_up_does_not(lozenge, job, blow_up):
    job |= {"mesh": {"domain": [-45, 45]}, "scan": {"tolerance": [1e-3, 1e-16]}}
    summary = lozenge.json("scan", lozenge.write(job), status=3)
    assert "Round-off" in summary["failures"][0]["error"]
    result = lozenge.open("job.nc")
    assert list(result.status) == [0, 3]
    assert result.error_u[1].values.max() < 1e-10

    job = blow_up | {"mesh": {"domain": [0, 1]}, "tolerance": 1e-5, "scan": {"constants.a": [0.2, 1]}}
    lozenge("scan", lozenge.write(job), "--force", status=3)
    result = lozenge.open("job.nc")
    assert abs(result.u[0] - 1 / (5 - result.time)).values.max() < 1e-5
    assert result.u[1].isnull().all()


@pytest.mark.long
@pytest.mark.parametrize("kill", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("method", ["diamond", "fourier"])
def test_a_resumed_search_gives_the_bytes_of_an_unbroken_one(lozenge, job, kill, method):
    job |= {"time": {"end": 1500}, "tolerance": 1e-6, "scheme": {"method": method}, "checkpoint": {"every": 0.01}}
    job |= {"mesh": {"domain": [-40, 40]}, "output": {"every": 3, "points": [0]}}
    whole = lozenge.run(job, "-o", "whole.nc")

    def last_run_is_under_way():
        return frames_in("job.nc") > 50 and " ".join(whole["settings"]).encode() in Path("job.nc").read_bytes()

    with lozenge.started("run", "job.json", until=last_run_is_under_way) as process:
        process.send_signal(kill)
        process.wait()
    if frames_in("job.nc") < 501:
        assert np.isnan(lozenge.open("job.nc").attrs["estimated_error"])
    resumed = lozenge("run", "job.json", "--resume", "--json")
    assert same_bytes("job.nc", "whole.nc")
    assert json.loads(resumed.stdout)["trials"] == whole["trials"]
    if kill == signal.SIGINT:
        assert json.loads(resumed.stdout)["resumed_from"] > 0
        assert "Trial 1:" not in resumed.stderr


@pytest.mark.long
def test_a_search_that_is_stopped_before_it_writes_goes_on(lozenge, job):
    lozenge.write(job | {"time": {"end": 2000}, "tolerance": 1e-6, "scheme": {"method": "box"}, "output": {}})
    with lozenge.started("run", "job.json", "--json", until=lambda: True) as process:
        while "Trial 1:" not in process.stderr.readline():
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert json.load(process.stdout)["status"] == "stopped"
    assert [trial["end"] for trial in json.loads(Path("job.nc.search").read_text())["trials"]][0] == "finished"
    assert lozenge.json("run", "job.json", "--resume", "--set", "time.end=2")["errors"]["u"]["largest"] < 1e-6


def test_a_result_is_extended_while_its_mesh_serves_and_replaced_when_it_does_not(lozenge, job):
    job |= {"scheme": {"method": "diamond", "stages": 3}}
    first = lozenge.run(job)
    before = Path("job.nc").read_bytes()
    assert lozenge.json("run", "job.json", "--resume")["estimated_error"] == first["estimated_error"]
    assert Path("job.nc").read_bytes() == before

    longer = lozenge.json("run", "job.json", "--resume", "--set", "time.end=3.5")
    assert (longer["resumed_from"], longer["settings"], longer["tolerance_holds_until"]) == (3, first["settings"], 3.5)

    done = lozenge("run", "job.json", "--resume", "--json", "--set", "time.end=4", "--set", "tolerance=1e-5")
    finer = json.loads(done.stdout)
    assert "takes its place" in done.stderr
    assert finer["cells"] > first["cells"]
    assert finer["errors"]["u"]["largest"] < 1e-5
    assert lozenge.open("job.nc").attrs["tolerance"] == 1e-5


@pytest.mark.long
def test_a_much_later_end_still_meets_the_tolerance(lozenge, job):
    first = lozenge.run(job | {"output": {"every": 3}})
    later = lozenge.json("run", "job.json", "--resume", "--set", "time.end=3000")
    assert later["settings"] != first["settings"]
    assert later["errors"]["u"]["largest"] < 1e-3
    assert frames_in("job.nc") == 1001


def test_resume_refuses_another_job_and_does_without_a_damaged_record(lozenge, job):
    first = lozenge.run(job)
    assert "constants.s was" in lozenge.refusal(job, "--resume", "--set", "constants.s=0.6")
    record = Path("job.nc.search").read_text()
    for damaged in (record[: len(record) // 2], record.replace('"partner":0', '"partner":70'), ""):
        Path("job.nc.search").write_text(damaged)
        assert lozenge.json("run", "job.json", "--resume")["estimated_error"] == first["estimated_error"]
    Path("job.nc.search").unlink()
    assert "a coarser run would replace it" in lozenge.refusal(job, "--resume", "--set", "tolerance=0.1")


def test_advice_on_a_plane_can_be_pasted_into_a_shell(lozenge):
    lozenge.write(CASES["trap in a plane"] | {"tolerance": 1e-3})
    assert "expected to need about --set 'mesh.points=[" in lozenge("check", "job.json").stderr
