"""A system of equations, and the changes of variables and of equations that may make it variational."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Literal

import sympy
from sympy import Expr, S

from .antiderivative import NoClosedForm, antiderivative, total_antiderivative
from .functions import Rough
from .jets import (
    COORDINATES,
    NO_ORDERS,
    Jet,
    Space,
    T,
    X,
    along,
    is_constant,
    jets_in,
    order_in_time,
    partial,
    raised,
    substitute,
    symbols_in,
    varies,
)
from .samples import is_zero, usual_sign
from .terms import collect, linear_terms, reduced, tidy, total


@dataclass(frozen=True)
class Origin:
    """A new function is `value`, or has it as its slope in x, or as its Laplacian. `value` is in the typed unknowns."""

    kind: Literal["formula", "potential", "inverse_laplacian"]
    value: Expr
    unknown: str


@dataclass(frozen=True)
class System:
    space: Space
    functions: list[str]
    equations: list[Expr]
    partners: list[tuple[str, str]]  # The parts of complex functions.
    typed: dict[str, Expr]  # Each real function that was typed, in the present ones.
    origins: dict[str, Origin] = field(default_factory=dict)  # Of the functions that were not typed.
    weights: tuple[Expr, ...] = ()  # Those that must be periodic on a periodic axis.
    # From the left sides of the present equations to those of the typed ones.
    rebuild: Callable[[list[Expr]], list[Expr]] = list

    def with_equations(self, equations: list[Expr], back: Callable[[list[Expr]], list[Expr]]) -> "System":
        """`back` takes them to the present ones."""
        return replace(self, equations=equations, rebuild=lambda sides: self.rebuild(back(sides)))

    def substituted(self, values: dict[str, Expr], functions: list[str]) -> "System":
        equations = [reduced(substitute(each, values)) for each in self.equations]
        typed = {name: substitute(value, values) for name, value in self.typed.items()}
        return replace(self, functions=functions, equations=equations, typed=typed)

    def are_partners(self, functions: set[str]) -> bool:
        return any(functions == set(pair) for pair in self.partners)

    def real_functions(self) -> list[str]:
        return [each for each in self.functions if not any(each in pair for pair in self.partners)]


def _replaced(sides: list[Expr], index: int, *new: Expr) -> list[Expr]:
    return [*sides[:index], *new, *sides[index + 1 :]]


def _size(coefficient: Expr) -> Expr:
    return tidy(usual_sign(coefficient) * coefficient)


def _divided_out(coefficient: Expr) -> Expr:
    """The weight that makes a coefficient 1, if it varies."""
    return 1 / _size(coefficient) if varies(tidy(coefficient)) else S.One


def leading_term(equation: Expr) -> tuple[Jet, Expr] | None:
    """The linear term with the most derivatives in time, and then the fewest in space."""
    terms = linear_terms(equation)
    jet = max(terms, key=lambda each: (each.orders[T], -each.order), default=None)
    return (jet, terms[jet]) if jet and jet.orders[T] > 0 else None


def eliminated(system: System, index: int) -> System | None:
    """Without that equation, and a real function that it gives outright, as D = eps E + chi E³ gives D."""
    equation = system.equations[index]
    for function in system.real_functions():
        factor = partial(equation, Jet(function).symbol)
        own = [jet for jet in jets_in(equation) if jet.function == function]
        if own == [Jet(function)] and not jets_in(factor) and function not in system.origins:
            value = reduced(Jet(function).symbol - equation / factor)
            rest = system.with_equations(
                _replaced(system.equations, index), lambda sides: [*sides[:index], S.Zero, *sides[index:]]
            )
            return rest.substituted({function: value}, [each for each in system.functions if each != function])
    return None


def without_definitions(system: System) -> System:
    """Without the equations that hold no derivative."""
    for index, equation in enumerate(system.equations):
        if all(jet.order == 0 for jet in jets_in(equation)) and (smaller := eliminated(system, index)):
            return without_definitions(smaller)
    return system


def _with_source_as_weight(system: System, integral: Expr) -> System:
    """The integral of a source is periodic only if the source has no mean."""
    source = collect(integral).get(S.One, S.Zero)
    return replace(system, weights=(*system.weights, source)) if varies(source) else system


def _integrated(system: System, index: int) -> System | None:
    integral = total_antiderivative(system.equations[index])
    if integral is None:
        return None
    return _with_source_as_weight(system, integral).with_equations(
        _replaced(system.equations, index, integral), lambda sides: _replaced(sides, index, along(sides[index], X))
    )


def _with_potentials(system: System, densities: dict[str, Expr]) -> System:
    """Puts c u = U_x for each function u with its factor c."""
    potentials = {function: function + ":potential" for function in densities}
    values = {each: Jet(potentials[each]).raised(X).symbol / factor for each, factor in densities.items()}
    origins = {potentials[each]: Origin("potential", c * Jet(each).symbol, each) for each, c in densities.items()}
    changed = system.substituted(values, [potentials.get(each, each) for each in system.functions])
    partners = [pair for pair in system.partners if pair[0] not in densities]  # A potential has no phase of its own.
    return replace(changed, partners=partners, origins=system.origins | origins)


def _integrations(system: System) -> Iterator[System]:
    """Integrates some of the equations whose time derivatives are all of slopes, the likeliest choice first."""

    def is_slope(index: int) -> bool:
        return all(jet.orders[X] > 0 for jet in jets_in(system.equations[index]) if jet.orders[T] > 0)

    def is_odd(index: int) -> bool:
        """An equation for a single function is variational only if its linear terms have even orders."""
        leading = leading_term(system.equations[index])
        return leading is not None and leading[0].order % 2 == 1

    candidates = [index for index in range(len(system.equations)) if is_slope(index)]
    likeliest = {index for index in candidates if is_odd(index)}
    for changes in range(min(len(candidates), 2) + 1):
        for changed in combinations(candidates, changes):
            chosen = sorted(likeliest.symmetric_difference(changed))
            result: System | None = system
            for index in chosen:
                result = result and _integrated(result, index)
            if result is None:
                continue
            yield result
            # Integrating H_t + E_x = 0 with H = A_x gives E = −A_t.
            smaller = result
            for index in reversed(chosen):
                smaller = eliminated(smaller, index) or smaller
            if smaller is not result:
                yield smaller


def _with_flux_potential(system: System, index: int) -> System | None:
    """m n_tt + g n_t + ΔG = 0 becomes n_t = Δf and m f_t + g f + G = 0."""
    leading = leading_term(system.equations[index])
    if leading is None or leading[0].orders != raised(NO_ORDERS, T, 2) or not is_constant(leading[1]):
        return None
    function, mass = leading[0].function, leading[1]
    rate, f = Jet(function).raised(T).symbol, Jet(function + ":potential")
    friction = linear_terms(system.equations[index]).get(Jet(function).raised(T), S.Zero)
    if function not in system.real_functions() or not is_constant(friction):
        return None
    laplacian, weight = system.space.laplacian, system.space.weight
    rest, G = reduced(system.equations[index] - mass * leading[0].symbol - friction * rate), S.Zero
    # Long division by the Laplacian: the terms with the fewest derivatives across x are those of G_xx.
    for across in range(0, 8, 2):
        terms = collect(rest).items()
        lowest = {m: c for m, c in terms if sum(sum(jet.orders[X + 1 :]) for jet in jets_in(m)) <= across}
        once = total_antiderivative(weight * total(lowest))
        twice = None if once is None else total_antiderivative(once / weight)
        if twice is None:
            return None
        rest, G = reduced(rest - laplacian(twice)), G + twice
    if rest != 0:
        return None
    pair = rate - laplacian(f.symbol), mass * f.raised(T).symbol + friction * f.symbol + G

    def back(sides: list[Expr]) -> list[Expr]:
        first, second = sides[index : index + 2]
        whole = mass * along(first, T) + friction * first + laplacian(second)
        return [*sides[:index], whole, *sides[index + 2 :]]

    origins = system.origins | {f.function: Origin("inverse_laplacian", rate, function)}
    changed = _with_source_as_weight(system, G).with_equations(_replaced(system.equations, index, *pair), back)
    return replace(changed, functions=[*system.functions, f.function], origins=origins)


def changes_of_variables(system: System) -> Iterator[System]:
    """The system itself, and then with more and more potentials."""
    yield system
    if system.space != Space(1):
        changed = system
        for index in reversed(range(len(system.equations))):
            changed = _with_flux_potential(changed, index) or changed
        if changed is not system:
            yield changed
    # The last comes first, since it is H that has a potential by custom, and not E, and the velocity and not the depth.
    evolving = [each for each in system.real_functions()[::-1] if order_in_time(system.equations, each) > 0]
    leading = [term for term in map(leading_term, system.equations) if term]
    # In (mu H)_t + E_x = 0 it is mu H that has a potential.
    has_factors = len(system.equations) > 1 or any(varies(factor) for _, factor in leading)
    factors = {jet.function: _size(factor) for jet, factor in leading if jet.order == 1 and has_factors}
    subsets = [chosen for size in range(len(evolving)) for chosen in combinations(evolving, size + 1)]
    if len(evolving) > 4:
        subsets = [*subsets[: len(evolving)], tuple(evolving)]
    if system.partners:
        subsets.append(tuple(part for pair in system.partners for part in pair))
    for chosen in subsets:
        if any(factors.get(each, 1) != 1 for each in chosen):
            yield from _integrations(_with_potentials(system, {each: factors.get(each, S.One) for each in chosen}))
        yield from _integrations(_with_potentials(system, dict.fromkeys(chosen, S.One)))


def _spatial_weight(equation: Expr, dimensions: int) -> tuple[Expr, Expr]:
    """The weight w that makes a u_(2m) + b u_(2m−1) self-adjoint has m (w a)′ = w b. Returns w and w a."""
    terms = linear_terms(equation)
    flux_weight, weight = S.One, S.One
    for axis in range(X, X + dimensions):
        pure = [jet for jet in terms if jet.axes == [axis] and jet.order % 2 == 0]
        if not pure:
            continue
        top = max(pure, key=lambda jet: jet.order)
        a, b = terms[top], terms.get(top.raised(axis, -1), S.Zero)
        growth = tidy((b / (top.order // 2) - along(a, axis)) / a - along(weight, axis) / weight)
        if weight == 1:
            growth, weight = tidy(b / (top.order // 2) / a), _divided_out(a)
        if growth.has(Rough):
            raise NoClosedForm(growth)
        exponent = sympy.expand_mul(antiderivative(growth, COORDINATES[axis]))
        factor = sympy.Mul(*(_exponential(each) for each in sympy.Add.make_args(exponent)))
        flux_weight, weight = flux_weight * factor, weight * factor
    return weight, flux_weight


def _exponential(exponent: Expr) -> Expr:
    """exp(c log w) is a power of w."""
    for logarithm in exponent.atoms(sympy.log):
        if symbols_in(exponent / logarithm).isdisjoint(COORDINATES):
            return logarithm.args[0] ** (exponent / logarithm)
    return sympy.exp(exponent)


def weightings(system: System) -> Iterator[System]:
    """The system with each equation times the weight of a volume, and then times other functions of the coordinates."""
    space, ones = system.space, [S.One] * len(system.equations)
    leading = [_divided_out(term[1]) if term else S.One for term in map(leading_term, system.equations)]
    candidates = [([space.weight * each for each in factors], ones) for factors in (ones, leading)]
    try:
        weights, flux_weights = zip(*(_spatial_weight(equation, space.dimensions) for equation in system.equations))
        if not space.power:
            candidates.append((list(weights), list(flux_weights)))
        else:  # Any weight on a flux but that of a volume would make it an equation of another space.
            candidates.append(([space.weight * a / b for a, b in zip(weights, flux_weights)], ones))
    except NoClosedForm:
        pass
    for k, (factors, fluxes) in enumerate(candidates):
        if any(all(is_zero(a - b) for a, b in zip(factors, earlier)) for earlier, _ in candidates[:k]):
            continue
        equations = [reduced(factor * each) for factor, each in zip(factors, system.equations)]
        weighted = system.with_equations(equations, _dividing_by(factors))
        yield replace(weighted, weights=(*system.weights, *(flux for flux in fluxes if flux != 1)))


def _dividing_by(weights: list[Expr]) -> Callable[[list[Expr]], list[Expr]]:
    return lambda sides: [side / weight for side, weight in zip(sides, weights)]


def damping_terms(system: System) -> tuple[dict[str, Expr], list[Expr]]:
    """The rate γ of each function that has one, and the term that it makes in each equation.

    A variational equation holds (m u_t)_t, or else m u_t + m_t u/2. What more it has of the lower derivative damps.
    """
    rates, terms = {}, []
    for equation in system.equations:
        terms.append(S.Zero)
        if leading := leading_term(equation):
            jet, mass = leading
            lower = jet.raised(T, -1)
            excess = linear_terms(equation).get(lower, S.Zero) - along(mass, T) * jet.orders[T] / 2
            if not is_zero(excess):
                rates[jet.function] = tidy(excess / mass)
                terms[-1] = excess * lower.symbol
    return rates, terms
