"""Lozenge solves multi-Hamiltonian PDEs, K z_t + L z_x = ∇S(z), by multisymplectic schemes.

    result = lozenge.run(job)      # A dict or a path. The result is an xarray.Dataset.
    figure = lozenge.plot(result)

`Simulation` steps through a job, `scan` solves it at many parameter values, and `check`, `converge` and `dispersion`
judge it. `relax` finds a ground state, and `derive` shows the form of a typed equation.
"""

# Each name is imported when it is first used. That keeps the import quick, and lets the program draw its pictures
# with an interpreter for which the compiled module was not built.
from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Derivation",
    "Failure",
    "Interrupted",
    "LozengeError",
    "LozengeWarning",
    "PlotError",
    "Refusal",
    "Simulation",
    "check",
    "converge",
    "derive",
    "dispersion",
    "movie",
    "open",
    "outputs",
    "plot",
    "relax",
    "report",
    "run",
    "scan",
]

_HOMES = {
    "._commands": ("check", "converge", "dispersion", "relax", "run", "scan"),
    "._derivation": ("Derivation", "derive"),
    "._engine": ("__version__",),
    "._errors": ("Failure", "Interrupted", "LozengeError", "LozengeWarning", "Refusal"),
    "._results": ("open", "outputs", "report"),
    "._simulation": ("Simulation",),
    ".pictures": ("PlotError", "movie", "plot"),
}

if TYPE_CHECKING:
    from ._commands import check, converge, dispersion, relax, run, scan
    from ._derivation import Derivation, derive
    from ._errors import Failure, Interrupted, LozengeError, LozengeWarning, Refusal
    from ._results import open, outputs, report
    from ._simulation import Simulation
    from .pictures import PlotError, movie, plot

    __version__: str
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(home, __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
