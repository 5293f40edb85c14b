"""From K, L and S back to equations in the functions alone. This knows nothing of how the form was found."""

from dataclasses import dataclass

from sympy import Add, Expr, S

from .form import Form
from .jets import COORDINATES, Jet, Space, T, X, along, jets_in, partial, substitute
from .linear import Echelon, Row
from .terms import reduced, tidied


@dataclass(frozen=True)
class Recovery:
    equations: list[Expr]  # δ𝓛/δu for each function u, with its damping.
    meanings: dict[Jet, Expr]  # Each field, in the jets of the functions.


def _rows(form: Form, space: Space, damping: dict[Jet, Expr], names: list[str]) -> list[Expr]:
    """K (z_t + D z) + Σ L_a ∂z/∂x_a − ∇S, where each field is a function of its own with one of the `names`.

    In a circle or a sphere the derivative of a flux gains (power/x) times that flux.
    """
    z = [Jet(name).symbol for name in names]
    potential = form.S.xreplace({field.symbol: each for field, each in zip(form.fields, z)})
    rows = [-partial(potential, each) for each in z]
    beside = {T: damping, X: dict.fromkeys(form.fluxes, space.power / COORDINATES[X])}
    for axis in range(len(COORDINATES)):
        rates = [beside.get(axis, {}).get(field, S.Zero) for field in form.fields]
        slopes = [along(each, axis) + rate * each for each, rate in zip(z, rates)]
        for f, entries in enumerate(form.matrix(axis)):
            rows[f] += Add(*(entry * slope for entry, slope in zip(entries, slopes)))
    return rows


def _as_linear_equation(row: Expr, unsolved: list[str]) -> Row | None:
    """In the unsolved fields, with the rest in the last column. None if it differentiates one, or is not linear."""
    present = [jet for jet in jets_in(row) if jet.function in unsolved]
    factors = {unsolved.index(jet.function): partial(row, jet.symbol) for jet in present}
    if any(jet.order > 0 for jet in present) or any(set(jets_in(each)) & set(present) for each in factors.values()):
        return None
    return factors | {len(unsolved): row.xreplace({jet.symbol: S.Zero for jet in present})}


def recover(form: Form, space: Space, damping: dict[Jet, Expr]) -> Recovery | None:
    """Solves the rows of the auxiliary fields for them, and puts them into the other rows. None if that fails."""
    is_auxiliary = [field.order > 0 or field.function not in form.functions for field in form.fields]
    names = [f":field{f}" if is_auxiliary[f] else field.function for f, field in enumerate(form.fields)]
    rows = _rows(form, space, damping, names)
    meanings: dict[str, Expr] = {}
    while unsolved := [name for f, name in enumerate(names) if is_auxiliary[f] and name not in meanings]:
        equations = (_as_linear_equation(row, unsolved) for f, row in enumerate(rows) if is_auxiliary[f])
        echelon, rest = Echelon(filter(None, equations)).rows, len(unsolved)
        found = {k: row for k, row in echelon.items() if k != rest and row.keys() <= {k, rest}}
        if not found:
            return None
        values = {unsolved[k]: tidied(-row.get(rest, S.Zero)) for k, row in found.items()}
        meanings |= values
        rows = [reduced(substitute(row, values)) for row in rows]
    if any(row != 0 for f, row in enumerate(rows) if is_auxiliary[f]):
        return None
    every_meaning = {field: meanings.get(name, field.symbol) for field, name in zip(form.fields, names)}
    return Recovery([space.weight * rows[names.index(function)] for function in form.functions], every_meaning)
