"""The Lagrangian of equations that are known to be variational."""

from collections.abc import Callable

from sympy import Add, Expr, Mul, S

from .antiderivative import NoClosedForm, antiderivative
from .jets import NO_ORDERS, Jet, T, along, euler, jet_of, jets_in, partial, raised
from .opaque import Defined
from .samples import is_finite, is_zero
from .system import System
from .terms import Terms, collect, powers, reduced, tidied, total

Rank = Callable[[Jet], tuple[int, ...]]


def _other_terms(side: Expr) -> Terms:
    return {monomial: coefficient for monomial, coefficient in collect(side).items() if powers(monomial) is None}


def _leading_part(sides: dict[str, Expr]) -> Expr | None:
    """A part of 𝓛 that accounts for the highest derivative in the terms that are no polynomials, if there are any."""
    found = [(jet, function) for function, side in sides.items() for jet in jets_in(total(_other_terms(side)))]
    if not found:
        return None
    top, function = max(found, key=lambda each: (each[0].order, -len(each[0].axes), each[0].function != each[1]))
    if top.order == 0:
        force = total({m: c for m, c in collect(sides[function]).items() if not any(j.order for j in jets_in(m))})
        return antiderivative(force, Jet(function).symbol)
    if top.order == 1:  # f(u) v_x in 𝓛 gives −f′(u) u_x in δ𝓛/δv.
        for top, function in (each for each in found if each[0].order == 1 and each[0].function != each[1]):
            factor = reduced(partial(sides[function], top.symbol))
            return -Jet(function, top.orders).symbol * antiderivative(factor, Jet(top.function).symbol)
        raise NoClosedForm(total(_other_terms(sides[function])))
    # A term of 𝓛 gives (−1)^|γ| ∂²𝓛/∂u_β∂v_γ u_{β+γ} in δ𝓛/δv. The derivatives are dealt out to β and γ in turn.
    shares = [NO_ORDERS, NO_ORDERS]
    for turn, axis in enumerate(axis for axis, order in enumerate(top.orders) for _ in range(order)):
        shares[turn % 2] = raised(shares[turn % 2], axis)
    first, second = Jet(top.function, shares[0]), Jet(function, shares[1])
    is_counted_twice = first.function == second.function and first != second
    curvature = reduced(partial(sides[function], top.symbol)) * (-1) ** second.order / (2 if is_counted_twice else 1)
    return antiderivative(reduced(antiderivative(curvature, first.symbol)), second.symbol)


def _homotopy(sides: dict[str, Expr]) -> Expr:
    """𝓛 = Σ u ∫₀¹ F(su) ds, for polynomials."""
    return Add(
        *(
            coefficient * monomial * Jet(function).symbol / (1 + sum((powers(monomial) or {}).values()))
            for function, side in sides.items()
            for monomial, coefficient in collect(side).items()
        )
    )


def _by_parts(monomial: Expr, coefficient: Expr, rank: Rank, least_gap: int) -> Expr | None:
    """c R wᵏ Dw becomes −D(c R) wᵏ⁺¹/(k + 1), where Dw is the highest jet, if that leaves only lower ones."""
    top = max(jets_in(monomial), key=rank)
    rest = monomial / top.symbol
    if top.order == 0 or top in jets_in(rest) or (top.order == 1 and powers(monomial) is None):
        return None
    if top.order - max((jet.order for jet in jets_in(rest)), default=top.order) < least_gap:
        return None

    def excess(axis: int) -> tuple[int, bool, int]:
        return top.orders[axis] - max((jet.orders[axis] for jet in jets_in(rest)), default=0), axis != T, -axis

    for axis in sorted(top.axes, key=excess, reverse=True):
        lower = top.raised(axis, -1)
        power = Mul(*(factor for factor in Mul.make_args(rest) if jet_of(factor.as_base_exp()[0]) == lower))
        others = rest / power
        exponent = power.as_base_exp()[1] if power != 1 else S.Zero
        if lower in jets_in(others) or not (exponent.is_Integer and exponent >= 0):
            continue
        if all(rank(jet.raised(axis)) < rank(top) for jet in jets_in(others)):
            return -along(coefficient * others, axis) * power * lower.symbol / (exponent + 1)
    return None


def spread(lagrangian: Expr, system: System, least_gap: int = 0) -> Expr:
    """Integrates by parts until the derivatives of each term are spread evenly over its factors.

    Where there is a choice, a function that the equations hold only under derivatives takes one, so that 𝓛 does the
    same. A term stays as it is unless its highest derivative exceeds the others by `least_gap`.
    """
    functions = system.functions
    cyclic = {each for each in functions if not any(Jet(each) in jets_in(side) for side in system.equations)}

    def keeps_phases(monomial: Expr) -> bool:
        """A term such as |ψ|² p q_x would lose its symmetry, and the schemes their exact mass."""
        jets = jets_in(monomial)
        if any(jet.order > 1 or (jet.order == 0 and jet.function in cyclic) for jet in jets):
            return False
        is_complex = any(jet.function not in system.real_functions() for jet in jets)
        return is_complex and sum((powers(monomial) or {}).values()) > 2

    def rank(jet: Jet) -> tuple[int, ...]:
        return jet.order, jet.function not in cyclic, functions.index(jet.function), *jet.orders

    done: Terms = {}
    pending = collect(lagrangian)
    pending.pop(S.One, None)
    while pending:
        monomial = max(pending, key=lambda each: max(map(rank, jets_in(each))))
        coefficient = pending.pop(monomial)
        if is_zero(coefficient):
            continue
        moved = None if keeps_phases(monomial) else _by_parts(monomial, coefficient, rank, least_gap)
        if moved is None:
            done[monomial] = coefficient
        for other, value in collect(moved or S.Zero).items():
            if other != 1:
                pending[other] = pending.get(other, S.Zero) + value
    return tidied(total(done))


def from_zero(lagrangian: Expr) -> Expr:
    """So that the energy is 0 where the unknowns are, if it is finite there. A table need not reach that far."""
    at_zero = lagrangian.xreplace({jet.symbol: S.Zero for jet in jets_in(lagrangian)})
    return lagrangian - at_zero if is_finite(at_zero) and not at_zero.has(Defined) else lagrangian


def lagrangian_of(system: System) -> Expr:
    """Raises `NoClosedForm`."""
    sides = dict(zip(system.functions, system.equations))
    found = S.Zero
    # Each round removes one second derivative of 𝓛, or one force.
    for _ in range(len({jet for side in sides.values() for jet in jets_in(side)}) * len(sides) + 1):
        part = _leading_part(sides)
        if part is None:
            return from_zero(spread(reduced(found + _homotopy(sides)), system))
        found += part
        sides = {function: reduced(side - euler(part, function)) for function, side in sides.items()}
    raise NoClosedForm(next(total(_other_terms(side)) for side in sides.values() if _other_terms(side)))
