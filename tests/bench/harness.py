"""Times whole processes."""

import json
import os
import statistics
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BREATHERS = HERE / "sixteen-breathers.json"


class Bench:
    def __init__(self, build, scratch, repeats):
        self.build = build
        self.scratch = scratch
        self.repeats = repeats
        self.lozenge = build / "bin" / "lozenge"
        self.rival_points = {}

    def job(self, job, settings=None, threads=1, command="run"):
        """The command line that runs a job with some keys overridden."""
        line = [self.lozenge, command, job, "--force", "--json", "--quiet", "-o", self.scratch / "result.nc"]
        line += ["--threads", threads] if threads else []
        for key, value in (settings or {}).items():
            line += ["--set", f"{key}={json.dumps(value)}"]
        return line

    def yardstick(self, name, *arguments):
        return [self.build / "tests" / "bench" / name, *arguments]

    def output(self, command):
        environment = os.environ | {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        done = subprocess.run(
            list(map(str, command)), cwd=self.scratch, env=environment, capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            raise RuntimeError(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def peak_bytes(self, command):
        peak_file = self.scratch / "peak"
        self.output(["/usr/bin/time", "-f", "%M", "-o", peak_file, *command])
        return 1024 * int(peak_file.read_text())

    def laps(self, *commands, repeats=None):
        """The wall times and the outputs of each command. They take turns, so that all meet the same machine."""
        seconds = [[] for _ in commands]
        outputs = [[] for _ in commands]
        for _ in range(repeats or self.repeats):
            for k, command in enumerate(commands):
                for old in self.scratch.glob("*.nc*"):
                    old.unlink()  # Or this command would pay for deleting the last one's result, which may be large.
                started = time.perf_counter()
                outputs[k].append(self.output(command))
                seconds[k].append(time.perf_counter() - started)
        return seconds, outputs

    def race(self, *commands, repeats=None):
        """The median wall time of each command, and its last output.

        A shared machine has short fast spells as well as slow ones, so the least time would favour a lucky command.
        """
        seconds, outputs = self.laps(*commands, repeats=repeats)
        return list(map(statistics.median, seconds)), [each[-1] for each in outputs]

    def seconds(self, *commands, repeats=None):
        return self.race(*commands, repeats=repeats)[0]


def error_in_u(output):
    return json.loads(output)["errors"]["u"]["final"]


def breathers(cells, steps, stages=4):
    """Settings for a row of breathers, 128 cells each, at the Courant number 0.7, with two frames."""
    return {
        "mesh.cells": cells,
        "mesh.domain": [-40, -40 + cells * 0.625],
        "scheme.stages": stages,
        "time.step": 0.4375,
        "time.end": 0.4375 * steps,
        "output.every": 1e9,
        "exact": None,
    }


def report(work, figure, target=None, detail=""):
    """Prints a row of the table. A target is a pair such as ("<=", 2)."""
    verdict = ""
    if target:
        met = figure <= target[1] if target[0] == "<=" else figure >= target[1]
        verdict = f"{target[0]} {target[1]:g}: {'met' if met else 'MISSED'}"
    print(f"{work:<66} {figure:>8.3g}  {verdict:<16} {detail}", flush=True)
