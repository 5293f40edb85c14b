"""Checkpoints: a run that is extended, stopped or killed goes on to the bits of an unbroken one."""

import hashlib
import json
import os
import random
import shutil
import signal
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import frames_in, limit_file_size, same_bytes

CHECKPOINT = Path("job.nc.checkpoint")
WALLS = {"boundary": {"left": {"u": "sin(t)^3"}, "right": {"w": 0}, "absorb": 3}, "exact": {}}
ENDLESS = {"time": {"end": 1e7, "courant": 0.5}, "output": {"every": 20, "points": 5}}


def resume(lozenge, *arguments):
    return lozenge.json("run", "job.json", "--resume", *arguments)


def figures(summary):
    return {key: summary[key] for key in ("time", "energy", "momentum", "invariants", "errors")}


# A row is 0.1875 high, and frames are 0.5 apart.
@pytest.mark.parametrize("middle", [1.5, 2, 1.875, 1.7, 0.01, 1.9999999, 2.0000001])
@pytest.mark.parametrize("boundary", [{}, WALLS], ids=["periodic", "walls"])
def test_an_extended_run_equals_an_unbroken_one(lozenge, breather, boundary, middle):
    job = breather | boundary | {"time": {"end": 4, "courant": 0.5}, "output": {"every": 0.5}}
    unbroken = lozenge.run(job, "-o", "whole.nc")
    lozenge.run(job, "--set", f"time.end={middle}")
    extended = resume(lozenge)
    assert extended["resumed_from"] == middle
    if middle % 0.5 == 0:
        assert same_bytes("job.nc", "whole.nc")
        assert figures(extended) == figures(unbroken)
        return
    whole, result = lozenge.open("whole.nc"), lozenge.open("job.nc")
    shared = [t for t in whole.time.values if abs(t - middle) > 1e-6]
    assert list(result.time) == sorted([*shared, middle])
    assert result.sel(time=shared).identical(whole.sel(time=shared))


@pytest.mark.parametrize(
    "scheme", [{"method": "simple-diamond"}, {"method": "box"}, {"stages": 2, "start": "exact"}], ids=str
)
def test_every_method_resumes(lozenge, breather, scheme):
    exact = breather["exact"] | {"v": "4*s*cos(s*t)*cosh(s*x)/(cosh(s*x)^2 + sin(s*t)^2)"}
    exact["w"] = "-4*s*sin(s*t)*sinh(s*x)/(cosh(s*x)^2 + sin(s*t)^2)"
    job = breather | {"scheme": scheme, "exact": exact, "output": {"every": 0.1}}
    lozenge.run(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=0.1")
    resume(lozenge, "--set", "time.end=0.2")
    resume(lozenge, "--set", "time.end=1.3")
    resume(lozenge)
    assert same_bytes("job.nc", "whole.nc")


def test_each_output_keeps_its_spacing(lozenge, breather):
    outputs = [{"file": "job.nc"}, {"file": "b.nc", "every": 0.75, "points": "corners"}]
    lozenge.run(breather | {"output": outputs})
    assert [each["frames"] for each in resume(lozenge, "--set", "time.end=6")["outputs"]] == [201, 9]
    np.testing.assert_allclose(lozenge.open("job.nc").time, 0.03 * np.arange(201), rtol=1e-15)
    assert json.loads(lozenge.open("b.nc").attrs["job"])["time"]["end"] == 6


def test_a_finished_run_is_left_as_it_is(lozenge, breather):
    first = lozenge.run(breather)
    shutil.copy("job.nc", "before.nc")
    again = resume(lozenge)
    assert (again["solves"], figures(again)) == (0, figures(first))
    assert same_bytes("job.nc", "before.nc")
    assert "stands at t = 3" in lozenge.refusal(breather, "--resume", "--set", "time.end=2")
    assert "one or the other" in lozenge.refusal(breather, "--resume", "--force")


@pytest.mark.parametrize(
    ("number", "method"), [(signal.SIGINT, "diamond"), (signal.SIGTERM, "box"), (signal.SIGUSR1, "diamond")]
)
def test_a_signal_leaves_a_checkpoint(lozenge, breather, number, method):
    job = lozenge.write(breather | ENDLESS | {"scheme": {"method": method}})
    with lozenge.started("run", job, until=lambda: frames_in("job.nc") > 0) as process:
        process.send_signal(number)
        assert "--resume" in process.stdout.read()
        assert process.wait() == 128 + number
    end = f"time.end={20 * frames_in('job.nc') + 20}"
    assert resume(lozenge, "--set", end)["status"] == "done"
    lozenge.run(job, "--set", end, "-o", "whole.nc")
    assert same_bytes("job.nc", "whole.nc")


@pytest.mark.long
def test_fifty_kills(lozenge, breather):
    outputs = [{"file": "job.nc", "every": 7.3}, {"file": "probe.nc", "every": 1, "points": [0, 5]}]
    job = breather | {"time": {"end": 150}, "output": outputs, "checkpoint": {"every": 0.01}}
    job["boundary"] = {"left": {"u": "sin(t)^3"}, "right": {"w": 0}}
    first = lozenge.run(job)
    expected = {file: file.read_bytes() for file in Path().glob("*.nc*")}
    assert len(expected) == 3
    chance = random.Random(7)
    kills, starts = 0, set()
    while kills < 50:
        for file in expected:
            file.unlink()
        for _ in range(chance.choice([1, 1, 2, 3])):
            with lozenge.started("run", "job.json", "--resume", until=lambda: True) as process:
                process.stderr.readline()  # The set-up is over, and the files come next.
                time.sleep(first["seconds"] * chance.random() ** 2)
                process.kill()
                assert process.wait() in (0, -signal.SIGKILL), process.stderr.read()
                kills += process.returncode != 0
        last = resume(lozenge)
        starts.add(last["resumed_from"])
        assert figures(last) == figures(first)
        assert all(file.read_bytes() == content for file, content in expected.items())
        assert sorted(os.listdir()) == ["job.json", "job.nc", "job.nc.checkpoint", "probe.nc"]
    assert len(starts) > 5


def test_a_changed_job_is_refused_with_what_changed(lozenge, breather):
    lozenge.run(breather)
    for _ in ("with a checkpoint", "without"):
        message = lozenge.refusal(breather, "--resume", "--set", "mesh.cells=81", "--set", "damping.v=0.1")
        assert "mesh.cells was 80 and is now 81" in message
        assert "damping.v was nothing and is now 0.1" in message
        CHECKPOINT.unlink(missing_ok=True)
    assert "already has frames up to t = 3" in lozenge.refusal(breather, "--resume", "--set", "time.end=2")
    assert resume(lozenge)["resumed_from"] is None
    Path("other.nc").write_text("precious")
    assert "--force" in lozenge.refusal(breather, "--resume", "-o", "other.nc")


def test_a_changed_plugin_or_data_file_is_refused_but_a_moved_one_is_not(lozenge, breather):
    def write_data(height):
        Path("a.csv").write_text("x,u\n" + "".join(f"{x},{height * np.exp(-x * x / 30)}\n" for x in range(-30, 31)))

    def job(plugin, data):
        return breather | {"model": {"plugin": plugin}, "initial": {"u": {"file": data, "column": "u"}}}

    shutil.copy(lozenge.json("plugin", "info", "sine-gordon")["file"], "a.so")
    write_data(1)
    lozenge.run(job("./a.so", "a.csv"))
    shutil.copy("a.so", "b.so")
    shutil.copy("a.csv", "b.csv")
    write_data(2)
    with open("a.so", "ab") as library:
        library.write(b"\0")
    assert "the plugin was sine-gordon" in lozenge.refusal(job("./a.so", "b.csv"), "--resume")
    assert "initial.u reads other numbers" in lozenge.refusal(job("./b.so", "a.csv"), "--resume")
    lozenge.write(job("./b.so", "b.csv"))
    os.rename("job.nc", "moved.nc")
    os.rename(CHECKPOINT, "moved.nc.checkpoint")
    assert resume(lozenge, "-o", "moved.nc", "--set", "time.end=4")["resumed_from"] == 3


def test_a_damaged_checkpoint_is_refused(lozenge, breather):
    lozenge.run(breather)
    good = CHECKPOINT.read_bytes()
    assert good[:24] == b"Lozenge restart\n" + (1).to_bytes(8, "little")
    assert good[-64:].decode() == hashlib.sha256(good[:-64]).hexdigest()

    def flipped(place):
        return good[:place] + bytes([good[place] ^ 4]) + good[place + 1 :]

    cases = [(bad, "damaged") for bad in (b"", good[:40], good[:-1], good + b"\n", flipped(30), flipped(9000))]
    cases += [(b"Some other file, long enough", "not a checkpoint"), (flipped(16), "has format 5")]
    for bad, words in cases:
        CHECKPOINT.write_bytes(bad)
        message = lozenge.refusal(breather, "--resume")
        assert message.startswith("job.nc.checkpoint")
        assert words in message


def test_a_result_that_does_not_match_its_checkpoint_is_refused(lozenge, breather):
    job = breather | {"output": {"every": 0.5}}
    lozenge.run(job, "-o", "shorter.nc", "--set", "time.end=2")
    lozenge.run(job, "-o", "foreign.nc", "--set", "constants.s=0.7")
    lozenge.run(job)
    good = Path("job.nc").read_bytes()
    for bad in (Path("shorter.nc").read_bytes(), good[:-8], good[:-100] + bytes(100)):
        Path("job.nc").write_bytes(bad)
        assert "does not hold the 7 frames" in lozenge.refusal(job, "--resume")
    shutil.copy("foreign.nc", "job.nc")
    assert "constants.s" in lozenge.refusal(job, "--resume")
    os.remove("job.nc")
    assert "job.nc is missing" in lozenge.refusal(job, "--resume")


@pytest.mark.parametrize("points", [2, "nodes"], ids=["in the checkpoint", "in the result"])
def test_a_full_disk_keeps_the_checkpoint(lozenge, breather, points):
    job = breather | {"output": {"every": 0.25, "points": points}}
    lozenge.run(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=1")
    before = CHECKPOINT.read_bytes()
    limit = limit_file_size(len(before) - 1 if points == 2 else os.path.getsize("whole.nc") - 9000)
    message = lozenge("run", "job.json", "--resume", status=3, preexec_fn=limit).stderr
    assert ("job.nc.checkpoint" if points == 2 else "job.nc") + ": cannot be written" in message
    assert CHECKPOINT.read_bytes() == before
    assert not list(Path().glob(".*"))
    assert resume(lozenge)["resumed_from"] == 1
    assert same_bytes("job.nc", "whole.nc")


def test_force_leaves_no_stale_checkpoint(lozenge, breather, blow_up):
    CHECKPOINT.write_text("precious")
    assert "job.nc.checkpoint" in lozenge.refusal(breather)
    lozenge.run(breather)
    lozenge("run", lozenge.write(blow_up), "--force", status=3)
    assert not CHECKPOINT.exists()


def test_a_growing_result_can_be_read_but_not_written(lozenge, breather):
    job = lozenge.write(breather | ENDLESS)
    Path("link.nc").symlink_to("job.nc")
    with lozenge.started("run", job, until=lambda: frames_in("job.nc") > 1):
        for options in ([], ["--force"], ["--resume"], ["--force", "-o", "link.nc"]):
            assert "being written by another run" in lozenge("run", job, *options, status=2).stderr
        result = lozenge.open("job.nc")
    np.testing.assert_array_equal(result.time, 20 * np.arange(result.time.size))
    np.testing.assert_allclose(result.energy, 16 * np.sqrt(0.5), rtol=1e-3)


def test_another_instruction_set_is_only_a_warning(lozenge, breather, monkeypatch):
    lozenge.run(breather)
    if b"sse2" in CHECKPOINT.read_bytes():
        pytest.skip("This processor has only one.")
    monkeypatch.setenv("LOZENGE_SIMD", "sse2")
    summary = resume(lozenge, "--set", "time.end=4")
    assert "instruction set" in summary["warnings"][0]
    assert summary["errors"]["u"]["final"] < 1e-3
