"""The Fourier scheme: against solvers written for one equation, against XMDS2, and on large grids."""

import json
import math
import re
import statistics

import netCDF4
import numpy as np
from harness import HERE, report
from rivals import compile_xmds, printed_error

NLS, TRAP = HERE / "nls.json", HERE / "trap.json"
TRAP_SIDE = 20

# The points along each axis and the steps of each yardstick, and the most that Lozenge may take over its time.
YARDSTICKS = {"nls": (768, 28_000, 1), "kdv": (640, 42_000, 1), "trap": (128, 500, 1.5), "plane": (384, 48, 1.5)}


def final_psi(bench, job, settings=None):
    """Runs a job, and returns its summary and p + iq in its last frame."""
    summary = json.loads(bench.output(bench.job(job, settings)))
    with netCDF4.Dataset(bench.scratch / "result.nc") as result:
        return summary, np.asarray(result["p"][-1]) + 1j * np.asarray(result["q"][-1])


def distance(psi, other, side):
    """The L2 distance between two fields on a periodic line or square."""
    return math.sqrt(side**psi.ndim * np.mean(abs(psi - other) ** 2))


def trap_error(bench):
    summary, psi = final_psi(bench, TRAP)
    _, finer = final_psi(bench, TRAP, {"time.step": summary["step"] / summary["substeps"] / 2})
    return distance(psi, finer, TRAP_SIDE)


def error_in_all_fields(output):
    return math.hypot(*(error["final"] for error in json.loads(output)["errors"].values()))


def fourier(bench):
    """Four jobs on points against hand-tuned solvers."""
    for name, (points, steps, most) in YARDSTICKS.items():
        yardstick = bench.yardstick("spectral_baselines", name, points, steps)
        seconds, (our_outputs, their_outputs) = bench.laps(bench.job(HERE / f"{name}.json"), yardstick)
        ours, whole = map(statistics.median, seconds)
        stepping = statistics.median(float(re.search(r"seconds (\S+)", output)[1]) for output in their_outputs)
        if name == "trap":
            our_error = trap_error(bench)
            with_reference = bench.yardstick("spectral_baselines", "trap-error", points, steps)
            their_error = printed_error(bench.output(with_reference))
        else:
            our_error, their_error = error_in_all_fields(our_outputs[-1]), printed_error(their_outputs[-1])
        report(f"{name}: L2 error", our_error, ("<=", 1e-6))
        detail = f"{ours:.2f} s against {whole:.2f} s, whose error is {their_error:.1e}"
        report(f"{name}: time over that of the yardstick", ours / whole, ("<=", most), detail)
        report(f"{name}: time over that of the yardstick's stepping alone", ours / stepping, None, f"{stepping:.2f} s")


XMDS_NLS = {
    "dimensions": '<dimension name="x" lattice="768" domain="(-24, 24)"/>',
    "axes": "x",
    "no_axes": "x(0)",
    "initial": "2 / cosh(x)",
    "k_squared": "kx * kx",
    "frequency": "2 * mod2(psi)",
    "end": 100,
    "algorithm": "RK9",
    "steps": 37_000,
}
# For an error of 1e-6, RK4 needs about 12,500 steps and RK9 more than 1,050. Both take a little longer than this.
XMDS_TRAP = {
    "dimensions": "".join(f'<dimension name="{axis}" lattice="128" domain="(-10, 10)"/>' for axis in "yx"),
    "axes": "y x",
    "no_axes": "y(0) x(0)",
    "initial": "exp(-((x - 1) * (x - 1) + y * y) / 2)",
    "k_squared": "kx * kx + ky * ky",
    "frequency": "-10 * mod2(psi) - x * x - y * y",
    "end": 20,
    "algorithm": "RK45",
    "steps": 3450,
}


def exact_nls(x, t):
    numerator = 4 * np.exp(1j * t) * (np.cosh(3 * x) + 3 * np.exp(8j * t) * np.cosh(x))
    return numerator / (np.cosh(4 * x) + 4 * np.cosh(2 * x) + 3 * np.cos(8 * t))


def fourier_rivals(bench):
    """Two of those jobs against XMDS2, whose compilation is not counted."""
    # The trap has no exact solution. A run of Lozenge on XMDS2's grid, with a small step, stands in for one.
    _, converged = final_psi(bench, TRAP, {"mesh.points": [128, 128], "time.step": 0.02})
    for job, fields, side, reference in (
        (NLS, XMDS_NLS, 48, exact_nls(np.linspace(-24, 24, 768, endpoint=False), 100)),
        (TRAP, XMDS_TRAP, TRAP_SIDE, converged),
    ):
        rival = compile_xmds(bench.scratch / f"xmds-{job.stem}", "schrodinger", fields)
        ours, theirs = bench.seconds(bench.job(job), rival)
        psi = np.fromfile(bench.scratch / "psi.bin", complex).reshape(reference.shape)
        detail = f"{ours:.2f} s against {theirs:.1f} s, whose error is {distance(psi, reference, side):.1e}"
        report(f"{job.stem}: times faster than XMDS2, {fields['algorithm']}", theirs / ours, (">=", 3), detail)


def cube(bench, points, steps, threads=1):
    """The command line for Schrödinger's equation on points³, with two frames of one point."""
    settings = {"mesh.points": [points] * 3, "time.end": 0.001 * steps}
    return bench.job(HERE / "cube.json", settings, threads)


def volumes(bench):
    """Schrödinger's equation in three dimensions: threads, ranks, memory and the time per point."""
    # Each figure of time is the difference between a run of one step and a longer one, which leaves only stepping.
    further_steps = {32: 400, 64: 50, 128: 6, 256: 2}

    def seconds_per_step(points, *ways):
        more = further_steps[points]
        runs = [[*launcher, *cube(bench, points, n, threads)] for launcher, threads in ways for n in (1, 1 + more)]
        # The largest grid runs once, since its set-up is long.
        seconds = bench.seconds(*runs, repeats=1 if points == 256 else None)
        return [(long - short) / more for short, long in zip(seconds[::2], seconds[1::2])]

    alone, two_threads, two_ranks = ([], 1), ([], 2), (["mpirun", "-n", 2], 1)
    one, threads, ranks = seconds_per_step(128, alone, two_threads, two_ranks)
    for name, two, least in (("threads", threads, 1.7), ("ranks", ranks, 1.5)):
        report(f"128³ points: speed-up on two {name}", one / two, (">=", least), f"{one:.2f} s and {two:.2f} s a step")

    peak = bench.peak_bytes(cube(bench, 128, 1))
    report("128³ points: peak bytes a point", peak / 128**3, ("<=", 150), f"{peak / 1e6:.0f} MB")

    per_point = {n: (one if n == 128 else seconds_per_step(n, alone)[0]) / n**3 for n in further_steps}
    detail = ", ".join(f"{n}³: {1e9 * time:.0f} ns" for n, time in per_point.items())
    spread = max(per_point.values()) / min(per_point.values())
    report("Time per point and step: slowest grid over fastest", spread, ("<=", 2.5), detail)
