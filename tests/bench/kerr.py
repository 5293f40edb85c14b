"""A nonlinearity in the principal part, where ∇S itself is costly."""

from generality import example
from harness import Bench, report


def kerr(bench: Bench) -> None:
    """A pulse in a Kerr medium, over the same in glass. The run ends before the pulse breaks."""
    settings = {"mesh.cells": 2000, "scheme.stages": 4, "exact": {}, "output": {"every": 15}}
    linear = bench.job(example("maxwell"), settings)
    nonlinear = bench.job(example("maxwell"), settings | {"model.parameters.chi": 0.02})
    seconds = bench.seconds(nonlinear, linear)
    report("Maxwell: a Kerr medium over a linear one", seconds[0] / seconds[1], None, f"{seconds[0]:.3f} s")
