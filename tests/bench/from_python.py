"""What the Python package costs beside the engine. The package is that of the build tree."""

import os
import statistics
import sys
import time
from pathlib import Path

from harness import BREATHERS, breathers, report


def seconds_of(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turns(repeats, *measurements):
    rounds = [[measure() for measure in measurements] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds)]


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def against_the_program(bench, lozenge):
    def from_python():
        return seconds_of(lambda: lozenge.run(BREATHERS, threads=1, progress=False))

    def by_the_program():
        return bench.seconds(bench.job(BREATHERS), repeats=1)[0]

    first = from_python()
    ours, theirs = in_turns(3 * bench.repeats, from_python, by_the_program)
    detail = f"{ours:.3f} s against {theirs:.3f} s; the first call, with its imports, {first:.3f} s"
    report("lozenge.run against the program, sixteen breathers", ours / theirs, ("<=", 1), detail)


def step_by_step(bench, lozenge):
    def advance(calls):
        simulation = lozenge.Simulation(BREATHERS, set=breathers(1000, 1000), threads=1, progress=False)
        times = [simulation.end_time * (call + 1) / calls for call in range(calls)]
        return seconds_of(lambda: [simulation.advance_to(t) for t in times])

    many, one = in_turns(3 * bench.repeats, lambda: advance(1000), lambda: advance(1))
    detail = f"{many:.3f} s against {one:.3f} s"
    report("1,000 one-step calls of advance_to against one, 1,000 cells", many / one, ("<=", 1.2), detail)


def many_runs(lozenge):
    import numpy as np

    job = {
        "model": {"plugin": "sine-gordon"},
        "mesh": {"domain": [-20, 20], "cells": 40},
        "time": {"end": 2},
        "initial": {"u": 0, "v": lambda x: np.exp(-x * x / 4)},
    }

    def memory_after(runs):
        for _ in range(runs):
            lozenge.run(job)
        return resident_megabytes()

    before = memory_after(100)
    started = time.perf_counter()
    after = memory_after(1000)
    detail = f"from {before:.1f} MB; {time.perf_counter() - started:.1f} ms a run"
    report("Growth of memory over 1,000 small runs, in MB", after - before, detail=detail)


def python(bench):
    """A run from Python against the program, stepping, and memory over many runs."""
    sys.path.insert(0, str(bench.build / "python"))
    import lozenge

    against_the_program(bench, lozenge)
    step_by_step(bench, lozenge)
    many_runs(lozenge)
