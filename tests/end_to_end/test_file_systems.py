"""Results on the file systems of clusters: with no locks, or with errors that come late. A shim stands in for them."""

import os
import subprocess
from pathlib import Path

import pytest
from conftest import folder_contents, frames_in, same_bytes, shim

ENDLESS = {"time": {"end": 1e7, "courant": 0.5}, "output": {"every": 20, "points": 5}}


@pytest.fixture
def no_locks(lozenge):
    return os.environ | shim("file_system", SHIM_NO_FLOCK="1")


def killed_run(lozenge, job, environment):
    """The file with which the run had claimed its result."""
    with lozenge.started("run", job, until=lambda: frames_in("job.nc") > 1, env=environment) as process:
        process.kill()
        process.wait()
    (claim,) = Path().glob(".lozenge-*.owner")
    return claim


def test_without_locks_a_second_run_is_still_refused(lozenge, breather, no_locks):
    job = lozenge.write(breather | ENDLESS | {"scan": {"constants.s": [0.5, 0.6]}})
    with lozenge.started("run", job, until=lambda: frames_in("job.nc") > 1, env=no_locks) as process:
        for command, option in [("run", "--force"), ("run", "--resume"), ("scan", "--force")]:
            message = lozenge(command, job, option, status=2, env=no_locks).stderr
            assert f"being written by another run, process {process.pid} on {os.uname().nodename}" in message
        lozenge("run", job, "-o", "other.nc", "--set", "time.end=1", env=no_locks)
        process.terminate()
        process.wait()
    assert list(Path().glob(".*")) == []
    end = f"time.end={20 * frames_in('job.nc')}"
    lozenge("run", job, "--resume", "--set", end, env=no_locks)
    lozenge("run", job, "-o", "whole.nc", "--set", end)
    assert same_bytes("job.nc", "whole.nc")


def test_without_locks_one_of_many_runs_takes_over_from_a_killed_one(lozenge, breather, no_locks):
    job = lozenge.write(breather | ENDLESS)
    killed_run(lozenge, job, no_locks)
    command = [lozenge.executable, "run", job, "--force"]
    rivals = [subprocess.Popen(command, env=no_locks, stderr=subprocess.PIPE, text=True) for _ in range(6)]
    try:
        first_lines = [rival.stderr.readline() for rival in rivals]
    finally:
        for rival in rivals:
            rival.kill()
            rival.communicate()
    assert sum("diamond scheme" in line for line in first_lines) == 1
    assert sum("being written by another run" in line for line in first_lines) == 5
    lozenge("run", job, "--force", "--set", "time.end=1", env=no_locks)
    assert list(Path().glob(".*")) == []


def test_without_locks_a_claim_from_another_machine_stands_until_it_is_removed(lozenge, breather, no_locks):
    job = lozenge.write(breather | ENDLESS)
    claim = killed_run(lozenge, job, no_locks)
    process, _, numbering = claim.read_text().split()
    for text, words in [(f"{process} node17 {numbering}\n", f"process {process} on node17"), ("", "another run.")]:
        claim.write_text(text)
        before = folder_contents()
        message = lozenge("run", job, "--force", status=2, env=no_locks).stderr
        assert words in message
        assert f"remove {claim.resolve()}" in message
        assert folder_contents() == before
    claim.unlink()
    lozenge("run", job, "--force", "--set", "time.end=1", env=no_locks)


@pytest.mark.parametrize("fault", ["SHIM_FSYNC_FAILS", "SHIM_CLOSE_FAILS"])
@pytest.mark.parametrize("command", ["run", "scan"])
def test_an_error_that_comes_late_fails_even_a_short_run(lozenge, breather, command, fault):
    job = lozenge.write(breather | {"time": {"end": 0.1}, "scan": {"constants.s": [0.5, 0.6]}})
    answer = lozenge.json(command, job, status=3, env=os.environ | shim("file_system", **{fault: "job.nc"}))
    assert "job.nc: cannot be written: Disk quota exceeded" in answer["error"]


def test_frames_that_may_not_have_reached_the_disk_are_dropped_and_computed_again(lozenge, breather):
    job = lozenge.write(breather | {"output": {"every": 0.25}})
    failing = os.environ | shim("file_system", SHIM_FSYNC_FAILS="job.nc")
    assert "job.nc holds no frames" in lozenge("run", job, status=3, env=failing).stderr
    assert not Path("job.nc.checkpoint").exists()

    lozenge("run", job, "--resume", "--set", "time.end=1")
    assert "job.nc holds the frames up to t = 1." in lozenge("run", job, "--resume", status=3, env=failing).stderr
    assert lozenge.json("run", job, "--resume")["resumed_from"] == 1
    lozenge("run", job, "-o", "whole.nc")
    assert same_bytes("job.nc", "whole.nc")
