"""The keys stop and output.times, on u = cos(m t), whose integral of u over the unit ring is cos(m t) too."""

import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD_DIR, same_bytes
from test_mpi import needs_mpi, on_ranks  # noqa: F401

sys.path.insert(0, str(BUILD_DIR / "python"))
import lozenge as lz  # noqa: E402

SWING = {
    "model": {"plugin": "klein-gordon", "parameters": {"mass": "m"}},
    "constants": {"m": 1},
    "mesh": {"domain": [0, 1], "cells": 8},
    "time": {"end": 4, "step": 0.05},
    "initial": {"u": 1, "v": 0},
    "integrals": {"mean": "u"},
    "stop": "mean < 0",
    "output": [{"file": "a.nc", "every": 0.1}, {"file": "b.nc", "every": 1, "points": [0.5]}],
}
PLAIN = {key: value for key, value in SWING.items() if key != "stop"}


def times_in(lozenge, file):
    return lozenge.open(file).time.values.tolist()


@pytest.mark.parametrize("mesh", [{"cells": 8}, {"points": 8}], ids=str)
def test_every_output_ends_at_the_first_frame_past_a_quarter_period(lozenge, mesh):
    summary = lozenge.run(SWING | {"mesh": {"domain": [0, 1], **mesh}})
    assert (summary["status"], summary["time"], summary["stopped_at"]) == ("done", 1.6, 1.6)
    assert times_in(lozenge, "b.nc") == [0, 1, 1.6]
    for result in map(lozenge.open, ["a.nc", "b.nc"]):
        assert result.attrs["stopped_at"] == result.time[-1] == 1.6
        assert abs(result.u - np.cos(result.time)).max() < 1e-6
    done = lozenge("run", "job.json", "--force")
    assert "stopped at t = 1.6, where mean < 0" in done.stdout
    assert "stops at t = 1.6" in done.stderr


@pytest.mark.parametrize(
    ("condition", "time", "warning"),
    [
        ("mean < -2", None, ""),
        ("(mean < 0)*(t > 3)", 3.1, ""),
        ("(error_u > 1) + (energy > 1)", None, ""),
        ("mean > 0", 0, "holds from the start"),
        ("sqrt(-mean) > 0.5", 1.9, "undefined at t = 0"),
    ],
)
def test_conditions(lozenge, condition, time, warning):
    summary = lozenge.run(SWING | {"stop": condition, "exact": {"u": "cos(t)"}})
    assert (summary["stopped_at"], summary["time"]) == (time, 4 if time is None else time)
    assert [warning in each for each in summary["warnings"]] == [True] * bool(warning)
    assert np.isnan(lozenge.open("a.nc").attrs["stopped_at"]) == (time is None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"stop": "mean - 0.1"}, "not a condition"),
        ({"stop": 3}, "a condition, such as"),
        ({"stop": "u > 1"}, "u varies from place to place"),
        ({"stop": "maen < 0"}, "mean"),
        ({"stop": "energy < 1", "constants": {"m": 1, "energy": 2}}, "both a constant and"),
        ({"output": [{"every": 0.07}, {"file": "b.nc", "points": "corners"}]}, "between two steps"),
        ({"output": {"times": [1, 5]}}, "output.times[1]: 5 lies outside the run"),
        ({"output": {"times": [1], "every": 1}}, "Keep one of the two"),
        ({"output": {"times": 1}}, "a list of times"),
        ({"output": {"times": [1, 1.01, 2], "points": "corners"}}, "Move it to 1."),
    ],
)
def test_refusals(lozenge, change, cause):
    assert cause in lozenge.refusal(SWING | change)


def test_a_stopped_run_goes_on_only_once_its_condition_fails(lozenge):
    lozenge.run(SWING)
    before = Path("a.nc").read_bytes()
    assert lozenge.json("run", "job.json", "--resume")["stopped_at"] == 1.6
    assert Path("a.nc").read_bytes() == before
    assert lozenge.json("run", "job.json", "--resume", "--set", "time.end=9")["time"] == 1.6

    assert lozenge.json("run", "job.json", "--resume", "--set", "stop=mean < -0.5")["stopped_at"] == 2.1
    assert times_in(lozenge, "b.nc") == [0, 1, 1.6, 2, 2.1]
    assert lozenge.json("run", "job.json", "--resume", "--set", "stop=null")["time"] == 4
    resumed = lozenge.open("a.nc")
    assert np.isnan(resumed.attrs["stopped_at"])
    assert resumed.equals(lozenge.solve(PLAIN))
    assert "stop was nothing" in lozenge.refusal(SWING, "--resume")


def test_each_point_of_a_scan_stops_by_itself(lozenge):
    job = SWING | {"scan": {"constants.m": np.linspace(0.25, 3, 12).tolist()}}
    summary = lozenge.json("scan", lozenge.write(job))
    assert (summary["done"], summary["stopped"]) == (12, 11)
    result, other = lozenge.open("a.nc"), lozenge.open("b.nc")
    expected = np.ceil(10 * np.pi / 2 / result.m) / 10
    np.testing.assert_array_equal(result.stopped_at, expected.where(expected <= 4))
    assert set(result.method.values) == {"diamond"}
    assert (result.stages == 4).all()
    for each in (result, other):
        assert (each.u.isnull() == (each.time > result.stopped_at)).all()
        assert abs(each.u - np.cos(each.m * each.time)).max() < 1e-5

    figure = lz.plot(other.isel(m=[3]), panel="curves")
    assert figure.axes[0].get_xlim() == (0, 1)
    outcomes = np.cos(result.m * expected.clip(max=4))
    assert abs(result.u.sel(time=result.stopped_at.fillna(4)) - outcomes).max(skipna=False) < 1e-5
    (panel,) = (axes for axes in lz.plot(result).axes if axes.get_title() == "the last frame of each run")
    assert panel.get_lines()[0].get_ydata() == pytest.approx(outcomes.values, abs=1e-5)


def test_a_simulation_stops_where_the_run_does(lozenge):
    simulation = lz.Simulation(SWING)
    assert simulation.advance_to(1.59)
    assert not simulation.has_stopped
    assert not simulation.advance_to(3)
    assert (simulation.time, simulation.has_stopped) == (1.6, True)
    assert simulation.quantities()["mean"] == pytest.approx(np.cos(1.6), abs=1e-6)
    with pytest.raises(lz.Refusal, match=r"has stopped at t = 1\.6"):
        simulation.advance_to(3)


def test_converge_runs_to_the_end(lozenge):
    done = lozenge("converge", lozenge.write(SWING | {"output": {"times": [1]}}), "--levels", 2)
    assert "at t = 4," in done.stdout
    assert "stop is not used" in done.stderr


@needs_mpi
def test_ranks_stop_together_in_a_run_backwards(lozenge, on_ranks):  # noqa: F811
    job = SWING | {"mesh": {"domain": [0, 100], "cells": 600}, "time": {"end": -4, "step": 0.05}}
    lozenge.run(job)
    Path("a.nc").rename("alone.nc")
    summary = on_ranks(2).run(job)
    assert (summary["ranks"], summary["stopped_at"]) == (2, -1.6)
    assert same_bytes("a.nc", "alone.nc")


@pytest.mark.parametrize("points", ["nodes", "corners"])
def test_listed_times(lozenge, points):
    result = lozenge.solve(PLAIN | {"output": {"times": [2, "3*0.1", 4, 0.3, "m/2", 0], "points": points}})
    assert result.time.values.tolist() == [0, 0.3, 0.5, 2, 4]
    assert abs(result.u - np.cos(result.time)).max() < 1e-6


def test_listed_times_may_be_added_ahead_of_a_resumed_run(lozenge):
    lozenge.run(PLAIN | {"output": {"times": [1, 3]}})
    later = PLAIN | {"time": {"end": 8, "step": 0.05}}
    assert "has passed 2 with no frame" in lozenge.refusal(later | {"output": {"times": [1, 2, 3]}}, "--resume")
    lozenge("run", lozenge.write(later | {"output": {"times": [1, 3, 4.5, 7]}}), "--resume")
    result = lozenge.open("job.nc")
    assert result.time.values.tolist() == [0, 1, 3, 4, 4.5, 7, 8]
    assert abs(result.u - np.cos(result.time)).max() < 1e-6


def test_a_scan_shares_its_listed_times(lozenge):
    job = PLAIN | {"scan": {"constants.m": [1, 2]}}
    assert "share one list of times" in lozenge.refusal(job | {"output": {"times": ["m"]}}, command="scan")
    lozenge("scan", lozenge.write(job | {"output": {"times": np.geomspace(0.1, 3, 9).tolist(), "points": [0]}}))
    result = lozenge.open("job.nc")
    assert abs(result.u - np.cos(result.m * result.time)).max(skipna=False) < 1e-5
    with pytest.raises(Exception, match="evenly spaced"):
        lz.plot(result, panel="spectrum")
