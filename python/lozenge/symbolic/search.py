"""The search for a form, and its check against the equations as they were typed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S

from .form import Form, form_of
from .functions import Rough
from .jets import COORDINATES, NO_ORDERS, Jet, T, X, euler, is_constant, jet_of, jets_in, order_in_time, substitute
from .lagrangian import from_zero, lagrangian_of, spread
from .mixture import physical_sign, variational_mixture
from .recovery import recover
from .samples import is_zero, usual_sign
from .system import Origin, System, changes_of_variables, damping_terms, leading_term, weightings
from .terms import collect, powers, reduced, tidied, varying_factor


@dataclass(frozen=True)
class Variational:
    """A system whose equations are δ𝓛/δu, once the damping at these `rates` is left out."""

    system: System
    rates: dict[str, Expr]
    divisors: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Solution:
    system: System
    lagrangian: Expr  # For a unit of volume.
    form: Form
    meanings: dict[Jet, Expr]
    damping: dict[Jet, Expr]  # By field.


def variational_systems(typed: System) -> Iterator[Variational]:
    for changed in changes_of_variables(typed):
        for weighted in weightings(changed):
            rates, terms = damping_terms(weighted)
            undamped = replace(weighted, equations=[reduced(a - b) for a, b in zip(weighted.equations, terms)])
            trials: list[tuple[System, dict[str, Expr]]] = [(weighted, {}), (undamped, rates)]
            for system, own_rates in trials if rates else trials[:1]:
                if mixture := variational_mixture(system):
                    yield Variational(mixture[0], own_rates, tuple(entry for row in mixture[1] for entry in row))


def _with_constant_K(found: Variational, lagrangian: Expr) -> tuple[Variational, Expr]:
    """A term w(x) v u_t has no place in K. So v is scaled by w, or both are by √w if they are parts of one function."""
    system = found.system
    scales: dict[str, Expr] = {}
    for monomial, coefficient in collect(tidied(lagrangian / system.space.weight)).items():
        factors = sorted(jets_in(monomial), key=lambda jet: jet.order)
        if list((powers(monomial) or {}).values()) != [1, 1] or is_constant(coefficient):
            continue
        plain, rate = factors
        names = {plain.function, rate.function}
        is_first_order = all(order_in_time(system.equations, name) == 1 for name in names)
        if plain.order == 0 and rate == Jet(rate.function).raised(T) and is_first_order:
            weight = varying_factor(coefficient) * usual_sign(varying_factor(coefficient))
            are_partners = system.are_partners(names)
            scales |= dict.fromkeys(sorted(names), sympy.sqrt(weight)) if are_partners else {plain.function: weight}
    scales = {name: scale for name, scale in scales.items() if name not in system.origins}
    if not scales:
        return found, lagrangian
    renamed = {name: name + ":scaled" if name in scales else name for name in system.functions}
    values = {name: Jet(renamed[name]).symbol / scale for name, scale in scales.items()}
    factors_back = [scales.get(name, S.One) for name in system.functions]
    scaled = system.substituted(values, list(renamed.values()))
    scaled = scaled.with_equations(
        [reduced(side / factor) for side, factor in zip(scaled.equations, factors_back)],
        lambda sides: [side * factor for side, factor in zip(sides, factors_back)],
    )
    origins = {renamed[name]: Origin("formula", scale * Jet(name).symbol, name) for name, scale in scales.items()}
    scaled = replace(
        scaled,
        partners=[(renamed[real], renamed[imaginary]) for real, imaginary in system.partners],
        origins=system.origins | origins,
        weights=(*system.weights, *scales.values()),
    )
    rates = {renamed[name]: rate for name, rate in found.rates.items()}
    return replace(found, system=scaled, rates=rates), spread(substitute(lagrangian, values), scaled)


def _with_plain_multipliers(form: Form, meanings: dict[Jet, Expr]) -> tuple[Form, dict[Jet, Expr]]:
    """A multiplier that is a constant times a derivative, as a beam's shear is, gives way to that derivative."""
    for multiplier in (each for each in form.multiplied if each in form.fields):
        terms = collect(meanings[multiplier])
        jet = jet_of(next(iter(terms))) if len(terms) == 1 else None
        if jet and jet not in form.fields and jet not in form.solved and is_constant(terms[jet.symbol]):
            fields = [jet if each == multiplier else each for each in form.fields]
            form = form.with_values({multiplier.symbol: meanings[multiplier]}, fields)
            form = replace(form, divisors=(*form.divisors, terms[jet.symbol]))
            meanings = {each: meanings.get(each, each.symbol) for each in fields}
    return form, meanings


def damped_field(form: Form, system: System, function: str) -> tuple[Jet, int] | None:
    """The field whose rate of damping damps this function, and the factor on that rate."""
    if order_in_time(system.equations, function) >= 2:
        momenta = (p for p, pair in form.multiplied.items() if (pair.field, pair.axis) == (Jet(function), T))
        return next(((each, 1) for each in (*momenta, Jet(function).raised(T)) if each in form.fields), None)
    slope = Jet(function).raised(X)
    if slope.raised(T) in jets_in(system.equations[system.functions.index(function)]):
        # In K the term U_xt is half u_t and half (U_t)_x, so a rate on u alone counts twice.
        return (slope, 2) if slope in form.fields else None
    return Jet(function), 1


def recovers(solution: Solution, damping: dict[Jet, Expr], typed: list[Expr]) -> bool:
    """Whether the form, with this damping, gives these typed equations, and its fields keep their meanings."""
    recovery = recover(solution.form, solution.system.space, damping)
    if recovery is None or not all(is_zero(recovery.meanings[f] - value) for f, value in solution.meanings.items()):
        return False
    system = solution.system
    return all(is_zero(a - substitute(b, system.typed)) for a, b in zip(system.rebuild(recovery.equations), typed))


def solution_of(found: Variational, typed: list[Expr], lagrangian: Expr | None = None) -> Solution | None:
    """None if it does not give the `typed` equations back. Raises `NoClosedForm`."""
    if lagrangian is None:
        lagrangian = lagrangian_of(found.system)
    found, lagrangian = _with_constant_K(found, lagrangian)
    system = found.system
    density = tidied(lagrangian / system.space.weight)
    form = form_of(density, system.functions, [jet for value in system.typed.values() for jet in jets_in(value)])
    recovery = recover(form, system.space, {})
    if recovery is None:
        return None
    form, meanings = _with_plain_multipliers(replace(form, divisors=form.divisors + found.divisors), recovery.meanings)
    damping = {}
    for function, rate in found.rates.items():
        if (damped := damped_field(form, system, function)) is None:
            return None
        damping[damped[0]] = damped[1] * rate
    solution = Solution(system, density, form, meanings, damping)
    return solution if recovers(solution, damping, typed) else None


def of_lagrangian(lagrangian: Expr, typed: System) -> tuple[Variational, Expr]:
    """A Lagrangian stays as it was typed, but for its sign, its zero, and terms such as u u_xx."""
    evidence = (physical_sign(side, name, typed.partners) for side, name in zip(typed.equations, typed.functions))
    sign = min(evidence, key=lambda each: each[0])[1]
    signed = typed.with_equations([sign * side for side in typed.equations], lambda sides: [sign * s for s in sides])
    return Variational(signed, {}), from_zero(spread(sign * lagrangian, typed, least_gap=2))


def euler_lagrange(lagrangian: Expr, functions: list[str]) -> list[Expr]:
    return [reduced(euler(lagrangian, function)) for function in functions]


def job_damping(solution: Solution, typed: list[Expr], rates: list[Jet]) -> list[tuple[Jet, int]] | None:
    """The fields on which a job's damping of these typed jets acts, if any rate γ there turns u_t into u_t + γ u."""
    gamma = Rough(sympy.Add(*COORDINATES), *NO_ORDERS)
    system, damping, fields = solution.system, dict(solution.damping), []
    for rate in rates:
        functions = {jet.function for jet in jets_in(system.typed[rate.function])}
        damped = damped_field(solution.form, system, min(functions)) if len(functions) == 1 else None
        if damped is None:
            return None
        fields.append(damped)
        damping[damped[0]] = damping.get(damped[0], S.Zero) + damped[1] * gamma
    expected = []
    for equation in typed:
        leading = leading_term(equation)
        is_damped = leading is not None and leading[0].raised(T, -1) in rates
        extra = gamma * leading[1] * leading[0].raised(T, -1).symbol if leading and is_damped else S.Zero
        expected.append(tidied(equation + extra))
    return fields if recovers(solution, damping, expected) else None
