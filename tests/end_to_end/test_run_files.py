"""What a result holds, and that nothing is lost when a run is refused, fails or is stopped."""

import hashlib
import json
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import equations
import numpy as np
import pytest
from conftest import frames_in, limit_file_size

ENDLESS = {"time": {"end": 1e7}, "output": {"every": 200}}


def test_result_describes_itself(lozenge, breather, build_dir):
    result = lozenge.solve(breather, "--set", "mesh.cells=90")
    assert Path("job.nc").read_bytes()[:4] == b"CDF\x02"
    assert dict(result.sizes) == {"time": 101, "x": 360}
    assert set(result.data_vars) == {"u", "v", "w", "weight", "energy", "momentum", "error_u"}
    assert result.u.dims == ("time", "x")
    assert np.isnan(result.u.encoding["_FillValue"])
    assert (result.weight * result.x**2).sum() == pytest.approx(2 * 30**3 / 3, rel=1e-13)

    attributes = result.attrs
    assert attributes["format_version"] == 1
    assert json.loads(attributes["job"]) == breather | {"mesh": {"domain": [-30, 30], "cells": 90}}
    assert (list(attributes["domain"]), attributes["cells"], attributes["stages"]) == ([-30, 30], 90, 4)
    assert attributes["step"] == pytest.approx(1 / 3, rel=1e-15)
    assert attributes["lozenge_version"] in lozenge("--version").stdout
    assert attributes["plugin"] == "sine-gordon"
    library = next(build_dir.glob("lib*/lozenge/**/sine-gordon.so"))
    assert attributes["plugin_sha256"] == hashlib.sha256(library.read_bytes()).hexdigest()


def test_several_outputs(lozenge, breather):
    outputs = [{"file": "a.nc", "every": 1}, {"file": "b.nc", "every": 0.4, "fields": ["v"], "points": [0]}]
    summary = lozenge.run(breather | {"output": outputs})
    assert summary["outputs"] == [{"file": "a.nc", "frames": 4}, {"file": "b.nc", "frames": 9}]
    for output in outputs:
        assert lozenge.open(output["file"]).equals(lozenge.solve(breather | {"output": output | {"file": "alone.nc"}}))
    assert set(lozenge.open("b.nc").data_vars) == {"v", "energy", "momentum", "error_u"}
    assert "is also the file of" in lozenge.refusal(breather | {"output": outputs}, "-o", "./b.nc", "--force")


@pytest.mark.parametrize("points", ["nodes", 2500])
def test_derived_fields(lozenge, breather, build_dir, points):
    model = {"plugin": str(build_dir / "tests" / "job" / "test-medium.so")}
    output = {"fields": ["flux", "v", "w"], "points": points, "every": 0.05}
    job = breather | {"model": model, "time": {"end": 0.1}, "scheme": {"stages": 2}, "output": output}
    result = lozenge.solve(job, "--set", "mesh.cells=1100")
    assert abs(result.flux).max() > 0.1
    np.testing.assert_array_equal(result.flux, -result.v * result.w)


def test_corners(lozenge, breather):
    job = breather | {"time": {"end": 3, "step": 0.25}, "output": {"points": "corners"}}
    result = lozenge.solve(job)
    np.testing.assert_array_equal(result.x, -30 + 0.75 * np.arange(80))
    np.testing.assert_array_equal(result.time, 0.25 * np.arange(13))
    s = np.sqrt(0.5)
    assert abs(result.u - 4 * np.arctan(np.sin(s * result.time) / np.cosh(s * result.x))).max() < 1e-3
    assert "Set it to 0.5" in lozenge.refusal(job, "--force", "--set", "output.every=0.6")
    assert "Set time.end to 3.25" in lozenge.refusal(job, "--force", "--set", "time.end=3.1")


def test_fields_with_names_that_the_file_needs(lozenge, breather):
    def job(v):
        K, L = [[0, -1, 0], [1, 0, 0], [0, 0, 0]], [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]
        parameters = {"fields": ["u", v, "w"], "K": K, "L": L, "S": f"{v}^2/2 - w^2/2"}
        return breather | {"model": {"plugin": "formula", "parameters": parameters}, "initial": {"u": "exp(-x^2/9)"}}

    for name in ("x", "time", "weight", "energy", "momentum"):
        assert f'"{name}"' in lozenge.refusal(job(name))
    assert lozenge.solve(job("error_u")).equals(lozenge.solve(job("v")).rename(v="model_error_u"))


def test_a_result_is_replaced_only_by_force_and_after_every_check(lozenge, breather):
    Path("job.nc").write_text("precious")
    assert "--force" in lozenge.refusal(breather)
    assert "stable limit" in lozenge.refusal(breather, "--force", "--set", "time.courant=2")
    outputs = [{"file": "job.nc"}, {"file": "absent/b.nc"}]
    assert "no folder" in lozenge.refusal(breather | {"output": outputs}, "--force")
    assert lozenge.solve(breather).time[-1] == 3
    assert sorted(os.listdir()) == ["job.json", "job.nc", "job.nc.checkpoint"]


def test_a_result_never_replaces_an_input(lozenge, breather):
    lozenge.run(breather, "-o", "earlier.nc")
    Path("link.nc").symlink_to("job.json")
    for name in ("job.json", "link.nc"):
        assert "the job itself" in lozenge.refusal(breather, "-o", name, "--force")
    job = breather | {"initial": {"u": {"file": "earlier.nc", "column": "u"}}}
    assert "initial.u" in lozenge.refusal(job, "-o", "earlier.nc", "--force")


@pytest.mark.parametrize("name", ["folder", "pipe", "new/", "job.json/a.nc", "n" * 300])
def test_unwritable_output(lozenge, breather, name):
    os.mkdir("folder")
    os.mkfifo("pipe")
    assert f'output.file: "{name}"' in lozenge.refusal(breather, "-o", name, "--force")


def test_a_blow_up_names_the_place_and_keeps_earlier_frames(lozenge, blow_up):
    answer = lozenge.json("run", lozenge.write(blow_up), status=3)
    assert answer["status"] == "failed"
    assert float(re.search(r"t = ([\d.]*\d)", answer["error"])[1]) == pytest.approx(1, abs=0.05)
    assert "x = " in answer["error"]
    assert "job.nc holds the frames up to t = 0.9" in answer["error"]
    result = lozenge.open("job.nc")
    assert result.time.size == 7
    assert abs(result.u * (1 - result.time) - 1).max() < 1e-5


def test_data_that_turn_non_finite_end_the_run(lozenge, breather):
    job = breather | {"boundary": {"left": {"u": "1e-9*sqrt(2 - t)"}, "right": {"u": 0}}}
    assert "x = " in lozenge("run", lozenge.write(job), status=3).stderr
    result = lozenge.open("job.nc")
    assert 1.5 < result.time[-1] <= 2
    assert np.isfinite(result.u).all()


@pytest.mark.parametrize("size", [12_000, 70_001, 400_000, 783_000])
def test_a_full_disk_leaves_whole_frames(lozenge, breather, size, monkeypatch):
    whole = lozenge.solve(breather, "-o", "whole.nc")
    # The NetCDF library never frees a file whose last write failed, and the process ends right after.
    Path("leaks").write_text("leak:libnetcdf\n")
    monkeypatch.setenv("LSAN_OPTIONS", "suppressions=leaks")
    frame_bytes = 8 * (3 * 320 + 4)
    header_bytes = os.path.getsize("whole.nc") - 101 * frame_bytes
    assert "job.nc: cannot be written" in lozenge("run", "job.json", status=3, preexec_fn=limit_file_size(size)).stderr
    assert lozenge.open("job.nc").equals(whole.isel(time=slice((size - header_bytes) // frame_bytes)))


def test_a_disk_too_full_to_begin_keeps_the_old_result(lozenge, breather):
    Path("job.nc").write_text("precious")
    assert "cannot be written" in lozenge.refusal(breather, "--force", preexec_fn=limit_file_size(3000))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_its_frames(lozenge, breather, number):
    job = lozenge.write(breather | ENDLESS)
    with lozenge.started("run", job, "--json", until=lambda: frames_in("job.nc") >= 2) as process:
        process.send_signal(number)
        answer = process.stdout.read()
    result = lozenge.open("job.nc")
    np.testing.assert_array_equal(result.time, 200 * np.arange(result.time.size))
    np.testing.assert_allclose(result.energy, 16 * np.sqrt(0.5), rtol=1e-3)
    if number != signal.SIGKILL:
        assert process.returncode == 128 + number
        assert json.loads(answer)["status"] == "stopped"
        assert json.loads(answer)["outputs"][0]["frames"] == result.time.size


def test_a_run_that_is_stopped_between_frames_reports_the_time_that_it_reached(lozenge, breather):
    job = lozenge.write(breather | {"time": {"end": 1e7}, "output": {"every": 1e6}, "checkpoint": {"every": 0.01}})
    checkpoint, seen = Path("job.nc.checkpoint"), set()

    def has_moved():
        if checkpoint.exists():
            seen.add(checkpoint.read_bytes())
        return len(seen) > 1

    with lozenge.started("run", job, "--json", until=has_moved) as process:
        process.send_signal(signal.SIGTERM)
        reached = json.loads(process.stdout.read())["time"]
    assert lozenge.open("job.nc").time.values.tolist() == [0]
    assert reached > 0
    assert lozenge.json("run", job, "--resume", "--set", f"time.end={reached + 1}")["resumed_from"] == reached


def test_a_name_too_long_for_netcdf_is_named(lozenge):
    def wave(w, **more):
        job = equations.typed(f"u v {w}", {(0, 1): -1}, {(0, 2): 1}, f"v^2/2 - {w}^2/2", {"u": "exp(-x^2)"})
        return job | {"time": {"end": 0.1}} | more

    assert "a" * 256 in lozenge.solve(wave("a" * 256))
    for job in (wave("a" * 257), wave("a" * 251, exact={"a" * 251: 0})):
        assert "has 257 bytes, and NetCDF allows 256" in lozenge.refusal(job, "--force")


def test_a_terminal_gets_a_bar_with_the_time_left(lozenge, breather, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    command = [lozenge.executable, "run", lozenge.write(breather | ENDLESS)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        try:
            while b"left" not in shown:
                shown += os.read(screen, 4096)
        finally:
            process.terminate()
    os.close(screen)
    assert re.search(rb"\r\[[#.]+\] +\d+%  t = [\d.]+, .* left", shown)
