"""Wave equations in a ball against the same on a line."""

import itertools
import json
import resource
import statistics
from typing import Any

from harness import Bench, report

CELLS, STEPS, WIDTH, STEP = 1000, 4000, 0.5, 0.35
# Standing waves fill the domain. The lump's radiation takes a third of the run to do so.
DATA = {"standing waves": "if(x > 0, 0.5*sin(pi*x/4)/(pi*x/4), 0.5)", "a lump": "exp(-x^2/9)"}
# The model, and the vacuum about which its waves run.
MODELS: dict[str, tuple[dict[str, Any], float]] = {
    "Klein-Gordon": ({"plugin": "klein-gordon"}, 0),
    "sine-Gordon": ({"plugin": "sine-gordon"}, 0),
    "phi^4": ({"plugin": "phi4"}, -1),
    "A formula": ({"plugin": "formula", "parameters": {"potential": "u^2/2 + u^4/4"}}, 0),
}


def processor_seconds(bench: Bench, command: list[Any]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    bench.output(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def spheres(bench: Bench) -> None:
    """Spherical wave equations against plane ones of the same cells and steps, in CPU time."""
    for (name, (model, vacuum)), (shape, data) in itertools.product(MODELS.items(), DATA.items()):
        job = bench.scratch / "waves.json"
        in_a_ball = {
            "model": model,
            "mesh": {"geometry": "spherical", "domain": [0, CELLS * WIDTH], "cells": CELLS},
            "boundary": {"right": {"u": vacuum}},
            "time": {"end": STEPS * STEP, "step": STEP},
            "scheme": {"method": "diamond"},
            "initial": {"u": f"{vacuum} + {data}", "v": 0},
            "output": {"every": STEPS * STEP},
        }
        job.write_text(json.dumps(in_a_ball))
        on_a_line = {"mesh.geometry": None, "boundary.left": {"w": 0}}
        laps = [
            [processor_seconds(bench, bench.job(job, settings)) for settings in ({}, on_a_line)]
            for _ in range(bench.repeats)
        ]
        ball, line = map(statistics.median, zip(*laps))
        detail = f"{ball:.2f} s against {line:.2f} s"
        report(f"{name}, {shape}: spherical over plane", ball / line, ("<=", 1.5), detail)
