"""Threads, ranks, large meshes and start-up."""

import json
import shlex

from harness import BREATHERS, ROOT, breathers, report


def parallel(bench):
    """Two threads and two ranks against one."""
    settings = breathers(12_800, 2286)  # To t = 1000.
    one = bench.job(BREATHERS, settings)
    twin = [bench.scratch / "twin.nc" if word == bench.scratch / "result.nc" else word for word in one]
    both = ["sh", "-c", f"{shlex.join(map(str, one))} & {shlex.join(map(str, twin))} && wait $!"]
    seconds = bench.seconds(one, bench.job(BREATHERS, settings, threads=2), ["mpirun", "-n", 2, *one], both)
    for k, name in ((1, "threads"), (2, "ranks")):
        detail = f"{seconds[0]:.2f} s and {seconds[k]:.2f} s"
        report(f"12,800 cells: speed-up on two {name}", seconds[0] / seconds[k], (">=", 1.8), detail)
    report("The machine's ceiling: throughput of two separate runs at once", 2 * seconds[0] / seconds[3])
    for stages in (1, 4, 8):
        small = breathers(100, 40_000 // stages**2, stages) | {"mesh.domain": [-40, 40]}
        commands = bench.job(BREATHERS, small), bench.job(BREATHERS, small, threads=None)
        seconds, outputs = bench.race(*commands)
        detail = f"the default is {json.loads(outputs[1])['threads']} thread(s)"
        report(f"100 cells, r = {stages}: default threads over one thread", seconds[1] / seconds[0], None, detail)


def scan(bench):
    """The scan of the φ⁴ bounce windows on two threads against one."""
    job = ROOT / "examples" / "bounce_windows.json"
    seconds = bench.seconds(*(bench.job(job, threads=count, command="scan") for count in (1, 2)))
    report("Scan: speed-up on two threads", seconds[0] / seconds[1], (">=", 1.8), f"{seconds[0]:.1f} s on one")


def sizes(bench):
    """Time per diamond, start-up and memory as the mesh grows."""
    # Each mesh has a run of one step, with the first frame, the first row and a last frame, and a run with more steps.
    # The further work is the same on every mesh.
    steps = {cells: 25_600_000 // cells for cells in (12_800, 128_000, 1_280_000)}
    runs = [breathers(cells, count) for cells, more in steps.items() for count in (1, 1 + more)]
    seconds = bench.seconds(*(bench.job(BREATHERS, settings) for settings in runs))
    per_diamond = {}
    for cells, short, long in zip(steps, seconds[::2], seconds[1::2]):
        step = (long - short) / steps[cells]
        per_diamond[cells] = step / (2 * cells)
        detail = f"{short:.3f} s, with both frames and the checkpoint"
        report(f"{cells:,} cells: one-step run over (50 steps + 30 ms)", short / (50 * step + 0.03), ("<=", 1), detail)
    detail = ", ".join(f"{1e9 * time:.0f} ns" for time in per_diamond.values())
    spread = max(per_diamond.values()) / min(per_diamond.values())
    report("Time per diamond at r = 4: slowest mesh over fastest", spread, ("<=", 1.15), detail)

    cells, stages = 1_280_000, 4
    peak = bench.peak_bytes(bench.job(BREATHERS, breathers(cells, 3, stages)))
    allowed = 8 * cells * stages * (4 * 2 * 2 + 3) + 50e6  # Two edges a cell, two numbers a node; three fields a frame.
    report(
        "1,280,000 cells: memory over (4 edge states + frame + 50 MB)",
        peak / allowed,
        ("<=", 1),
        f"{peak / 1e6:.0f} MB",
    )
