"""The sixteen breathers: against solvers written for this one equation, and against other tools."""

import os
import re
import subprocess
import sys
from string import Template

from harness import BREATHERS, HERE, error_in_u, report


def printed_error(output):
    return float(re.search(r"error (\S+)", output)[1])


def yardsticks(bench):
    """Against hand-tuned finite differences and Fourier."""
    seconds, outputs = bench.race(
        bench.job(BREATHERS),
        bench.yardstick("baselines", "fd16", 256, 1.0, 16),
        bench.yardstick("baselines", "fourier", 192, 0.6, 16),
    )
    report("16 breathers: L2 error in u per breather", error_in_u(outputs[0]) / 4, ("<=", 1e-6))
    for k, name, target in ((1, "fd16", ("<=", 1.25)), (2, "fourier", None)):
        detail = f"{seconds[0]:.2f} s against {seconds[k]:.2f} s, whose error is {printed_error(outputs[k]):.1e}"
        report(f"16 breathers: time over that of baselines {name}", seconds[0] / seconds[k], target, detail)


XMDS_FIELDS = {
    # As the equation reads. XMDS2 transforms both fields, and each is complex.
    "XMDS2, two fields": {
        "components": "u v",
        "initial": "u = 0; v = v0;",
        "equations": "du_dt = v; dv_dt = L[u] - sin(u.Re());",
    },
    # As an expert might write it: the velocity is the imaginary part of u, so that one transform serves.
    "XMDS2, one packed field": {
        "components": "u",
        "initial": "u = i * v0;",
        "equations": "du_dt = complex(u.Im(), L[u].Re() - sin(u.Re()));",
    },
}


def compile_xmds(folder, name, fields):
    folder.mkdir()
    (folder / f"{name}.xmds").write_text(Template((HERE / f"{name}.xmds").read_text()).substitute(fields))
    environment = os.environ | {"PATH": "/usr/bin:" + os.environ["PATH"]}  # XMDS2 needs the distribution's Python.
    subprocess.run(["xmds2", f"{name}.xmds"], cwd=folder, env=environment, capture_output=True, check=True)
    return [folder / name]


def rivals(bench):
    """Against XMDS2 with RK9, whose compilation is not counted, and SciPy."""
    others = [
        (name, compile_xmds(bench.scratch / f"xmds{k}", "breathers", fields), 8)
        for k, (name, fields) in enumerate(XMDS_FIELDS.items())
    ]
    others.append(("SciPy, DOP853", [sys.executable, HERE / "scipy_breathers.py", 192, 2.5e-12], 12))
    (ours, *theirs), (_, *outputs) = bench.race(bench.job(BREATHERS), *(command for _, command, _ in others))
    for (name, _, least), seconds, output in zip(others, theirs, outputs):
        bench.rival_points[name] = [(seconds, printed_error(output))]
        detail = f"{ours:.2f} s against {seconds:.1f} s, whose error is {printed_error(output):.1e}"
        report(f"16 breathers: times faster than {name}", seconds / ours, (">=", least), detail)


def chart(bench):
    """Draws error against time for each stage count into docs/images, with the rivals if that part ran."""
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7.5, 4.8), layout="constrained")
    meshes = {1: (240, 360, 540), 2: (120, 180, 270), 3: (60, 100, 160), 4: (48, 80, 120), 5: (40, 64, 96)}
    meshes |= {6: (32, 48, 80), 7: (28, 40, 56, 72), 8: (24, 36, 52)}
    for stages, counts in meshes.items():
        points = []
        for cells in counts:
            settings = {"scheme.stages": stages, "mesh.cells": 16 * cells, "time.courant": 0.99}
            (seconds,), (output,) = bench.race(bench.job(BREATHERS, settings), repeats=1)
            points.append((seconds, error_in_u(output) / 4))
        axes.loglog(*zip(*points), "o-", markersize=4, color=pyplot.cm.viridis((stages - 1) / 8), label=f"r = {stages}")

    baselines = {
        "fd16": ((128, 1.0), (192, 1.0), (256, 1.0), (320, 1.0)),
        "fourier": ((128, 0.6), (192, 0.6), (256, 0.6)),
        "leapfrog": ((1024, 0.9), (2048, 0.9), (4096, 0.9)),
    }
    others = {}
    for name, runs in baselines.items():
        seconds, outputs = bench.race(*(bench.yardstick("baselines", name, *run, 16) for run in runs), repeats=1)
        others[f"hand-tuned {name}"] = list(zip(seconds, map(printed_error, outputs)))
    for (name, points), style in zip((others | bench.rival_points).items(), ("s--", "^--", "v:", "D", "o", "P")):
        axes.loglog(*zip(*points), style, color="firebrick", markersize=5, markerfacecolor="white", label=name)

    axes.set(xlabel="time of the whole process on one thread (s)", ylabel="L2 error in u per breather at t = 1000")
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(HERE.parents[1] / "docs" / "images" / "error-against-time.png", dpi=110)
