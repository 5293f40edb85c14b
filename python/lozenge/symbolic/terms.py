"""Expressions multiplied out in some variables, with their coefficients left as they are."""

from collections.abc import Iterable
from functools import cache

import sympy
from sympy import Add, Expr, Mul, S, Symbol

from . import limits
from .jets import COORDINATES, Jet, jet_of, jets_in, partial, symbols_in
from .samples import is_finite, is_zero

Terms = dict[Expr, Expr]  # The coefficient of each monomial. A factor such as sin(u) counts as a variable.


def _summed(pairs: Iterable[tuple[Expr, Expr]]) -> Terms:
    parts: dict[Expr, list[Expr]] = {}
    for monomial, coefficient in pairs:
        parts.setdefault(monomial, []).append(coefficient)
        if len(parts) > limits.TERMS:
            raise limits.Refusal(f"multiplied out, it passes the limit of {limits.TERMS} terms. Write a plugin for it.")
    sums = {monomial: Add(*coefficients) for monomial, coefficients in parts.items()}
    return {monomial: total for monomial, total in sums.items() if not is_zero(total)}


def collect(expression: Expr, variables: Iterable[Symbol] | None = None) -> Terms:
    """In the jets, unless there are other `variables`."""
    chosen = frozenset((jet.symbol for jet in jets_in(expression)) if variables is None else variables)

    def product(left: Terms, right: Terms) -> Terms:
        # Two roots of a sum multiply to that sum, so a product of monomials is collected in its turn.
        pairs = ((a * b, c * d) for a, c in left.items() for b, d in right.items())
        return _summed((m, c * e) for ab, c in pairs for m, e in (of(ab) if is_open(ab) else {ab: S.One}).items())

    def is_open(monomial: Expr) -> bool:
        return any(is_sum(each) or symbols_in(each).isdisjoint(chosen) for each in Mul.make_args(monomial))

    def is_sum(part: Expr) -> bool:
        return bool(part.is_Add or (part.is_Pow and part.base.is_Add and part.exp.is_Integer and part.exp > 0))

    @cache
    def of(part: Expr) -> Terms:
        if symbols_in(part).isdisjoint(chosen):
            return {} if is_zero(part) else {S.One: part}
        if part.is_Add:
            return _summed(pair for each in part.args for pair in of(each).items())
        if not part.is_Mul and not is_sum(part):
            return {part: S.One}
        result = {S.One: S.One}
        for factor in part.args if part.is_Mul else [part.base] * int(part.exp):
            result = product(result, of(factor))
        return result

    return dict(of(expression))


def total(terms: Terms) -> Expr:
    return Add(*(coefficient * monomial for monomial, coefficient in terms.items()))


def powers(monomial: Expr) -> dict[Jet, int] | None:
    """The exponent of each jet, if it is a polynomial in them."""
    found = {}
    for factor in Mul.make_args(monomial) if monomial != 1 else ():
        base, exponent = factor.as_base_exp()
        jet = jet_of(base)
        if jet is None or not (exponent.is_Integer and exponent > 0):
            return None
        found[jet] = int(exponent)
    return found


def linear_terms(expression: Expr) -> dict[Jet, Expr]:
    return {jet: value for monomial, value in collect(expression).items() if (jet := jet_of(monomial))}


def without_phantoms(expression: Expr, symbols: Iterable[Symbol]) -> Expr:
    """Removes those of the symbols that it names but does not depend on."""
    for symbol in symbols:
        if symbol in symbols_in(expression) and is_zero(partial(expression, symbol)):
            trials = (expression.xreplace({symbol: value}) for value in (S.Zero, S.One))
            expression = next((each for each in trials if is_finite(each) and is_zero(each - expression)), expression)
    return expression


def reduced(expression: Expr) -> Expr:
    """Multiplied out, and naming only the jets that it depends on."""
    terms = collect(expression)
    if all(powers(monomial) is not None for monomial in terms):
        return total(terms)
    if is_zero(expression):
        return S.Zero
    return total(collect(without_phantoms(total(terms), [jet.symbol for jet in jets_in(expression)])))


@cache
def tidy(coefficient: Expr) -> Expr:
    """A short form of an expression that has no jets."""
    if not coefficient.has(Add):
        return coefficient
    coefficient = without_phantoms(coefficient, sorted(symbols_in(coefficient), key=str))
    operations = sympy.count_ops(coefficient)
    if operations > 60:  # Factoring takes seconds beyond this.
        return coefficient
    atoms = sorted(coefficient.atoms(sympy.Function), key=str)
    masks = {atom: Symbol(f"${k}") for k, atom in enumerate(atoms)}  # Else exp(1e6*x) is a polynomial of that degree.
    factored = sympy.factor(coefficient.xreplace(masks)).xreplace({mask: atom for atom, mask in masks.items()})
    return factored if sympy.count_ops(factored) <= operations and is_zero(factored - coefficient) else coefficient


def tidied(expression: Expr) -> Expr:
    return total({monomial: tidy(coefficient) for monomial, coefficient in collect(expression).items()})


def varying_factor(coefficient: Expr) -> Expr:
    """What is left of it without its constant factors."""
    factors = Mul.make_args(sympy.factor_terms(tidy(coefficient)))
    return Mul(*(factor for factor in factors if not symbols_in(factor).isdisjoint(COORDINATES)))
