"""Integrals in closed form: in one variable, and of a total derivative along x."""

from collections.abc import Callable

import sympy
from sympy import Add, Dummy, Expr, S, Symbol

from . import functions
from .jets import COORDINATES, X, along, jets_in, partial, symbols_in
from .opaque import Defined, defined
from .samples import is_zero
from .terms import collect, reduced, tidy, total, without_phantoms


class NoClosedForm(Exception):
    def __init__(self, integrand: Expr) -> None:
        super().__init__()
        self.integrand = integrand


# Where SymPy has no result, or one that loses its digits far from 0.
_TABLE: dict[type, Callable[[Symbol], Expr]] = {
    sympy.tanh: lambda v: sympy.log(sympy.cosh(v)),
    sympy.sech: lambda v: sympy.atan(sympy.sinh(v)),
    functions.expm1: lambda v: functions.expm1(v) - v,
    functions.log1p: lambda v: (1 + v) * functions.log1p(v) - v,
}


def _log_of_size(value: Expr) -> Expr:
    return sympy.log(value**2) / 2


def _across_step(integrand: Expr, v: Symbol) -> Expr | None:
    """Each branch is integrated from the step, which makes the whole continuous."""
    for step in sorted(integrand.atoms(functions.Less, functions.LessOrEqual), key=str):
        gap = step.args[0] - step.args[1]
        slope = partial(gap, v)
        if slope != 0 and v not in symbols_in(slope):
            branches = [antiderivative(integrand.xreplace({step: holds}), v) for holds in (S.One, S.Zero)]
            at_step = {v: -gap.xreplace({v: S.Zero}) / slope}
            return functions.If(step, *(branch - branch.xreplace(at_step) for branch in branches))
    return None


def _inner_quadratic(monomial: Expr, v: Symbol) -> tuple[Expr, int, Expr, Expr] | None:
    """(W, n, A, B) for an innermost part W = A + B vⁿ with n = 1 or 2, under a power or a function."""
    for part in sympy.postorder_traversal(monomial):
        if (part.is_Pow or part.is_Function) and part.args[0] != v and v in symbols_in(part.args[0]):
            terms = collect(part.args[0], [v])
            offset = terms.pop(S.One, S.Zero)
            for n in (1, 2):
                if list(terms) == [v**n]:
                    return part.args[0], n, offset, terms[v**n]
    return None


def _by_substitution(integrand: Expr, v: Symbol, W: Expr, n: int, A: Expr, B: Expr) -> Expr | None:
    """∫ f dv = ∫ f/(n B vⁿ⁻¹) ds, with s = W."""
    s = Symbol(v.name + "'")
    in_s = (integrand / (n * B * v ** (n - 1))).xreplace({W: s})
    even = {each: ((s - A) / B) ** (each.exp / n) for each in in_s.atoms(sympy.Pow) if each.base == v}
    if n == 2 and any(not each.exp.is_even for each in even):
        return None
    in_s = in_s.xreplace(even if n == 2 else {v: (s - A) / B})
    return None if v in symbols_in(in_s) else antiderivative(in_s, s).xreplace({s: W})


def _lower_powers(terms: dict[Expr, Expr], v: Symbol) -> Expr:
    """Takes out of `terms` what ∫ vᵏ Wʳ = (vᵏ⁻¹ Wʳ⁺¹ − (k − 1) ∫ vᵏ⁻² Wʳ⁺¹)/(2B(r + 1)) gives, for W = A + B v².

    The integrals that remain often cancel, as in the derivative of v/√W.
    """
    for monomial in terms:
        inner = _inner_quadratic(monomial, v)
        exponents = monomial.as_powers_dict()
        if inner is None or inner[1] != 2 or set(exponents) != {v, inner[0]}:
            continue
        W, B = inner[0], inner[3]
        k, r = exponents[v], exponents[W]
        if k.is_even and k > 0 and r.is_Number and r < -1:
            factor = terms.pop(monomial) / (2 * B * (r + 1))
            lower = v ** (k - 2) * W ** (r + 1)
            terms[lower] = terms.get(lower, S.Zero) - (k - 1) * factor
            return factor * v ** (k - 1) * W ** (r + 1) + _lower_powers(terms, v)
    return S.Zero


def _by_sympy(monomial: Expr, v: Symbol) -> Expr:
    if monomial.has(functions.Opaque, functions.If):
        raise NoClosedForm(monomial)
    # Taking the other symbols as positive picks one of the forms. The result is checked for either sign.
    positive = {each: Dummy(positive=True) for each in sorted(symbols_in(monomial) - {v}, key=str)}
    result = sympy.integrate(monomial.xreplace(positive), v, conds="none", meijerg=False, risch=False)
    result = result.xreplace({dummy: each for each, dummy in positive.items()})
    known = {*functions.OF_ONE_ARGUMENT.values()}
    is_strange = any(type(each) not in known for each in result.atoms(sympy.Function))
    if is_strange or result.has(sympy.Integral, sympy.RootSum, S.ImaginaryUnit):
        raise NoClosedForm(monomial)
    new_logarithms = result.atoms(sympy.log) - monomial.atoms(sympy.log)
    result = result.xreplace({each: _log_of_size(each.args[0]) for each in new_logarithms})
    if not is_zero(partial(result, v) - monomial):
        raise NoClosedForm(monomial)
    return result


def _of_monomial(monomial: Expr, v: Symbol) -> Expr:
    degree = without_phantoms(v * partial(monomial, v) / monomial, [v])
    if v not in symbols_in(degree):  # A power of v or of |v|.
        return v * monomial * _log_of_size(v) if is_zero(degree + 1) else v * monomial / tidy(degree + 1)
    if type(monomial) in _TABLE and monomial.args[0] == v:
        return _TABLE[type(monomial)](v)
    if isinstance(monomial, Defined) and monomial.args[0] == v and monomial.definition.orders[X] > 0:
        integral = defined(monomial.definition.raised("x", -1))(*monomial.args)
        if is_zero(partial(integral, v) - monomial):
            return integral
    return _by_sympy(monomial, v)


def antiderivative(integrand: Expr, v: Symbol) -> Expr:
    """Raises `NoClosedForm`."""
    terms, parts = {}, []
    for monomial, coefficient in collect(integrand, [v]).items():
        if (branched := _across_step(monomial, v)) is not None:
            parts.append(coefficient * branched)
        else:
            terms[monomial] = coefficient
    parts.append(_lower_powers(terms, v))
    # Terms with the same inner part are substituted together, so that what they share can cancel.
    groups: dict[tuple[Expr, int, Expr, Expr] | None, dict[Expr, Expr]] = {}
    for monomial, coefficient in terms.items():
        if not is_zero(coefficient):
            groups.setdefault(_inner_quadratic(monomial, v), {})[monomial] = coefficient
    for inner, group in groups.items():
        whole = _by_substitution(Add(*(c * m / v for m, c in group.items())) * v, v, *inner) if inner else None
        parts += [whole] if whole is not None else [c * _of_monomial(m, v) for m, c in group.items()]
    return Add(*parts)


def total_antiderivative(expression: Expr) -> Expr | None:
    """G with D_x G = expression, if there is one. The highest derivative u_α stands in D_x G as (∂G/∂u_{α−x}) u_α."""
    found = S.Zero
    rest = reduced(expression)
    seen = set()
    try:
        while jets_in(rest):
            top = max(jets_in(rest), key=lambda jet: (jet.orders[X], jet))
            factor = reduced(partial(rest, top.symbol))
            if top in seen or top.orders[X] == 0 or any(jet.orders[X] == top.orders[X] for jet in jets_in(factor)):
                return None
            seen.add(top)
            part = antiderivative(factor, top.raised(X, -1).symbol)
            found, rest = found + part, reduced(rest - along(part, X))
        if rest.has(functions.Rough):
            return None
        return total(collect(found + antiderivative(rest, COORDINATES[X])))
    except NoClosedForm:
        return None
