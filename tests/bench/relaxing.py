"""What a ground state costs, in steps of running it."""

import json
import resource
import statistics

from harness import HERE, Bench, report

CONDENSATE = {"mesh.points": [256, 256], "output.every": 1e9}


def processor_seconds(bench: Bench, command) -> tuple[float, str]:
    """The median, and the last output."""
    seconds = []
    for _ in range(bench.repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = bench.output(command)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return statistics.median(seconds), output


def relax(bench: Bench) -> None:
    """A condensate on 256² points, relaxed to 1e-10, against 500 steps of it, in processor time."""
    trap = HERE / "trap.json"
    for name, g in (("weak", -10), ("strong", -300)):
        settings = CONDENSATE | {"model.parameters.g": g}
        held = settings | {"relax": {"hold": ["mass"], "tolerance": 1e-10}}
        ours, output = processor_seconds(bench, bench.job(trap, held, command="relax"))
        steps, _ = processor_seconds(bench, bench.job(trap, settings | {"time": {"end": 1, "step": "1/500"}}))
        detail = f"{ours:.2f} s and {json.loads(output)['iterations']} iterations against {steps:.2f} s"
        report(f"{name} repulsion: steps that relaxing on 256² points costs", 500 * ours / steps, ("<=", 500), detail)
