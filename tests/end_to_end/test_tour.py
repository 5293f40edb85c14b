"""A small job through every model, scheme and command. It is what the sanitizers see of the heavier studies."""

import math
from pathlib import Path

import numpy as np
import pytest
from conftest import SOURCE_DIR
from test_mpi import needs_mpi, on_ranks  # noqa: F401

EXAMPLES = sorted(SOURCE_DIR.glob("plugins/*/example.json"))
assert EXAMPLES
WALLS = {"left": {"u": "sin(t)^3"}, "right": {"w + u": 0}, "absorb": 8}


@pytest.fixture
def small(breather):
    return breather | {"time": {"end": 1, "courant": 0.5}, "scheme": {"stages": 2}, "output": {"every": 0.5}}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.parent.name)
def test_each_model_takes_its_first_steps(lozenge, example):
    settings = ("time.end=0.05", "scheme.stages=2", "output.every=1")
    summary = lozenge.run(example, "--threads", 2, *(word for setting in settings for word in ("--set", setting)))
    assert max(error["largest"] for error in summary["errors"].values()) < 0.05


@pytest.mark.parametrize("model", ["boussinesq", "kdv", "kgs", "nls"])
def test_each_dispersive_model_takes_its_first_steps_on_boxes(lozenge, model):
    settings = ("mesh.points=null", "mesh.cells=200", "time.end=0.05", "scheme.stages=2", "output.every=1")
    example = SOURCE_DIR / "plugins" / model / "example.json"
    summary = lozenge.run(example, "--threads", 2, *(word for setting in settings for word in ("--set", setting)))
    assert summary["method"] == "box"
    assert max(error["largest"] for error in summary["errors"].values()) < 0.05


def test_diamonds_and_boxes_agree_between_walls(lozenge, small):
    job = small | {"boundary": WALLS, "damping": {"v": "0.1*sech(x)"}, "output": {"every": 1, "points": [-1, 0.3]}}
    diamonds, boxes = (lozenge.solve(job, "--set", f"scheme.method={name}").u for name in ("diamond", "box"))
    assert diamonds.max() > 2
    assert abs(diamonds - boxes).max() < 0.02


@pytest.mark.parametrize("stepper", ["gauss", "splitting"])
def test_a_volume_with_mirrors_is_resumed_and_sampled_between_its_points(lozenge, stepper):
    job = {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [[0, "pi"]] * 3, "points": [9, 5, 6]},
        "time": {"end": 0.2, "step": 0.05},
        "scheme": {"stepper": stepper},
        "boundary": {"y": {"left": {"u": 0}, "right": {"u_y": 0}}},
        "initial": {"u": "cos(2*x)*sin(y/2)*cos(2*z)", "v": 0},
        "output": {"points": [[0.3, 0.4, 0.5]], "every": 0.2},
    }
    lozenge.run(job)
    lozenge("run", "job.json", "--resume", "--set", "time.end=0.37")
    exact = math.cos(0.6) * math.sin(0.2) * math.cos(1) * math.cos(math.sqrt(9.25) * 0.37)
    assert float(lozenge.open("job.nc").u[-1, 0]) == pytest.approx(exact, abs=1e-9)


def test_the_tools_of_analysis(lozenge, small):
    job = lozenge.write(small)
    assert lozenge.json("check", job)["max_step"] == pytest.approx(0.75)
    lozenge("dispersion", job, "--plot", "dispersion.svg")
    lozenge("converge", job, "--set", "mesh.cells=20", "--plot", "converge.pdf")
    assert Path("dispersion.svg").read_text().startswith("<?xml")
    assert Path("converge.pdf").read_bytes().startswith(b"%PDF")


def test_a_run_and_a_scan_are_drawn(lozenge, small):
    single = lozenge.solve(small, "-o", "run.nc")
    lozenge("scan", lozenge.write(small | {"scan": {"model.parameters.mass": [1, 2]}}), "-o", "scan.nc")
    assert np.array_equal(lozenge.open("scan.nc").u[0], single.u)
    for name in ("run", "scan"):
        lozenge("plot", f"{name}.nc", "-o", f"{name}.png")
        assert Path(f"{name}.png").read_bytes().startswith(b"\x89PNG")


@needs_mpi
def test_two_ranks_give_the_result_of_one(lozenge, on_ranks, small):  # noqa: F811
    job = small | {"mesh": {"domain": [-30, 30], "cells": 131}}
    assert np.array_equal(on_ranks(2).solve(job).u, lozenge.solve(job).u)
