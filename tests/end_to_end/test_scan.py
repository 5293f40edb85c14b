"""`lozenge scan`: each point equals a single run, whatever befalls the others."""

import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import limit_file_size, same_bytes

DONE, PENDING, REFUSED, FAILED = range(4)


def scan(lozenge, job, *arguments, status=0):
    return lozenge.json("scan", lozenge.write(job), *arguments, status=status)


def assert_point_equals_run(point, run):
    assert run.data_vars
    for name in run.variables:
        np.testing.assert_array_equal(point[name], run[name], err_msg=name)
    assert point.time_step == run.attrs["step"]


def test_each_point_of_a_grid_equals_its_run(lozenge, breather):
    grid = {"constants.s": {"from": 0.5, "to": 0.7, "count": 3}, "time.courant": [0.5, 0.8]}
    # The first output is long enough to be written in several pieces.
    outputs = [{"file": "job.nc", "every": 0.01}, {"file": "probe.nc", "points": [3, 0], "fields": ["u"]}]
    job = breather | {"scan": grid, "output": outputs}
    summary = scan(lozenge, job, "--threads", "3")
    assert (summary["status"], summary["points"], summary["done"], summary["threads"]) == ("done", 6, 6, 3)
    scan(lozenge, job, "--threads", "1", "-o", "serial.nc", "--force")
    assert same_bytes("job.nc", "serial.nc")

    result, probe = lozenge.open("job.nc"), lozenge.open("probe.nc")
    assert result.u.dims == ("s", "courant", "time", "x")
    assert (list(result.s), result.s.key, result.attrs["scan"]) == ([0.5, 0.6, 0.7], "constants.s", "s courant")
    assert (result.status == DONE).all()
    assert json.loads(result.attrs["job"]) == job
    for s, courant in [(0.5, 0.8), (0.7, 0.5)]:
        lozenge.run(job, "--set", f"constants.s={s}", "--set", f"time.courant={courant}")
        assert_point_equals_run(result.sel(s=s, courant=courant), lozenge.open("job.nc"))
        assert_point_equals_run(probe.sel(s=s, courant=courant), lozenge.open("probe.nc"))


def test_points_that_fail_are_recorded_and_the_rest_go_on(lozenge, blow_up):
    job = blow_up | {"scan": {"time.courant": [2, 0.5], "constants.a": [0.1, 1, 0.2]}, "output": {"every": 0.002}}
    summary = scan(lozenge, job, status=3)
    assert (summary["status"], summary["done"], summary["failed"]) == ("failed", 2, 4)
    assert summary["failures"][3]["point"] == {"courant": 0.5, "a": 1}
    result = lozenge.open("job.nc")
    assert result.status.values.tolist() == [[REFUSED] * 3, [DONE, FAILED, DONE]]
    assert "stable limit" in result.message[0, 0].item()
    assert "x = " in result.message[1, 1].item()
    assert result.message[1, 0].item() == ""
    for name in ("u", "energy"):
        assert (result[name].isnull() == (result.status != DONE)).all()
    assert abs(result.u * (1 / result.a - result.time) - 1).max() < 1e-9

    assert scan(lozenge, job, "--resume", status=3)["ran"] == 3
    scan(lozenge, job, "--resume", "--allow-unstable", status=3)
    assert REFUSED not in lozenge.open("job.nc").status


def test_points_share_their_times_and_positions(lozenge, breather):
    def refusal(axes, **changes):
        return lozenge.refusal(breather | {"scan": axes} | changes, command="scan")

    assert "output.points" in refusal({"mesh.cells": [80, 160]})
    assert "output.points" in refusal({"constants.s": [0.5, 0.6], "scheme.stages": [2, 3]})
    assert "output.points" in refusal({"mesh.domain[1]": [30, 31]}, output={"points": 11})
    assert "time.end" in refusal({"constants.s": [0.5, 0.6]}, time={"end": "1/s"})
    assert "output.every" in refusal({"constants.s": [0.5, 0.6]}, output={"every": "s"})
    assert "stable limit" in refusal({"time.courant": [2, 3]})
    assert "has no scan" in lozenge.refusal(breather, command="scan")

    scan(lozenge, breather | {"scan": {"mesh.cells": [80, 160]}, "output": {"points": 11}})
    errors = lozenge.open("job.nc").error_u.max("time")
    assert errors[0] / errors[1] > 10

    late_change = {"scan": {"constants.s": [0.5, 0.6, 0.7]}, "time": {"end": "if(s < 0.65, 1, 2)"}}
    scan(lozenge, breather | late_change, "--force", status=3)
    assert list(lozenge.open("job.nc").status) == [DONE, DONE, REFUSED]


def test_an_axis_may_take_a_name_that_the_file_needs(lozenge, breather):
    scan(lozenge, breather | {"scan": {"constants.status": [7, 8]}, "damping": {"v": "1/status"}})
    assert list(lozenge.open("job.nc").scan_status.sel(status=[8])) == [DONE]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_resume_runs_only_what_is_missing(lozenge, breather, number):
    import netCDF4

    def some_are_done():
        if not Path("job.nc").exists():
            return False
        with netCDF4.Dataset("job.nc") as growing:
            return DONE in growing["status"][:]

    # The third point takes long enough to be interrupted.
    courants = [0.9, 0.8, 0.0005 if "LOZENGE_SANITIZE" in os.environ else 0.00008, 0.7]
    job = breather | {"scan": {"time.courant": courants}, "output": {"every": 0.005}}
    with lozenge.started("scan", lozenge.write(job), "--threads", "1", until=some_are_done) as process:
        process.send_signal(number)
        assert process.wait() == (-number if number == signal.SIGKILL else 128 + number)
    stopped = lozenge.open("job.nc")
    missing = stopped.status == PENDING
    assert list(missing[2:]) == [True, True]
    assert number == signal.SIGKILL or stopped.u[missing].isnull().all()

    assert scan(lozenge, job, "--resume")["ran"] == missing.sum() < 4
    result = lozenge.open("job.nc")
    assert result.error_u.max(skipna=False) < 1e-2
    assert result.u[~missing].equals(stopped.u[~missing])
    assert_point_equals_run(result.isel(courant=3), lozenge.solve(job, "--set", "time.courant=0.7", "-o", "one.nc"))
    assert scan(lozenge, job, "--resume")["ran"] == 0


def test_what_is_there_is_kept(lozenge, breather):
    def refusal(*arguments, **options):
        return lozenge.refusal(job, *arguments, command="scan", **options)

    job = breather | {"scan": {"constants.s": [0.5, 0.6]}}
    lozenge.run(job)
    assert "holds a single run" in refusal("--resume")
    assert "cannot be written" in refusal("--force", preexec_fn=limit_file_size(1_000_000))
    scan(lozenge, job, "--force")
    assert sorted(os.listdir()) == ["job.json", "job.nc"]
    assert "holds a scan" in lozenge.refusal(job, "--resume")
    assert "--force" in refusal()
    assert "time.end was 3 and is now 4" in refusal("--resume", "--set", "time.end=4")
    assert "scan" in refusal("--resume", "--set", 'scan={"constants.s": [0.5, 0.7]}')
    os.truncate("job.nc", os.path.getsize("job.nc") - 2000)
    assert "cut short" in refusal("--resume")
