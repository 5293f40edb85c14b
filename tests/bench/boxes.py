"""The fast solve of boxes: against a solver written for one equation, and against the plain solve."""

import math

from harness import HERE, ROOT, report

NLS = HERE / "nls.json"
ON_BOXES = {
    "mesh": {"domain": [-24, 24], "cells": 600},
    "scheme": {"method": "box", "stages": 4},
    "time": {"end": 5, "step": 0.01},
    "output.every": 5,
}
SHORT = {"time.end": 2, "output.every": 2}
HARD_WALL = {"p": 0, "q": 0}
WALLS = {"boundary": {"left": HARD_WALL, "right": HARD_WALL}}
GRADED_FACES = [24 * math.sinh(1.5 * (k / 300 - 1)) / math.sinh(1.5) for k in range(601)]

# Each is a job, and its departures from the settings above.
VARIANTS = {
    "nls on a ring": (NLS, {}),
    "nls between walls": (NLS, WALLS),
    "nls with layers and damping": (NLS, WALLS | {"boundary.absorb": 5, "damping": {"p": 0.01, "q": 0.01}}),
    "nls in a trap": (NLS, {"model.parameters.potential": "x^2/4"}),
    "nls on unequal cells": (NLS, {"mesh": {"faces": GRADED_FACES}}),
    "nls along a radius": (
        NLS,
        {
            "mesh": {"geometry": "polar", "domain": [0, 24], "cells": 600},
            "boundary": {"right": HARD_WALL},
            "initial.p": "sech(x)",
        },
    ),
    "KdV": (ROOT / "plugins" / "kdv" / "example.json", {}),
    "Maxwell at a jump": (
        ROOT / "plugins" / "maxwell" / "example.json",
        {"model.parameters.eps": "if(x > 5, 4, 1)"},
    ),
}


def fast_boxes(bench):
    """Boxes against the hand-tuned Schrödinger solver, and their fast solve against their plain one."""
    job = bench.job(NLS, ON_BOXES)
    widest, avx2, yardstick = bench.seconds(
        job, ["env", "LOZENGE_SIMD=avx2", *job], bench.yardstick("spectral_baselines", "nls", 768, 28_000)
    )
    for name, seconds in (("the widest vectors", widest), ("AVX2", avx2)):
        detail = f"{seconds:.2f} s and {yardstick:.2f} s"
        report(f"Boxes on nls to t = 5 with {name}, over the nls yardstick", seconds / yardstick, ("<=", 0.4), detail)

    for name, (path, departures) in VARIANTS.items():
        settings = ON_BOXES | SHORT | departures
        fast, plain = bench.seconds(bench.job(path, settings), bench.job(path, settings | {"scheme.solver": "newton"}))
        report(f"Boxes, {name}: plain solve over fast", plain / fast, None, f"{plain:.2f} s and {fast:.2f} s")

    few, many = bench.seconds(job, bench.job(NLS, ON_BOXES | {"output": {"every": 5 / 999, "points": [0.3]}}))
    report("Boxes on nls: 1,000 frames of one probe over two frames", many / few)
