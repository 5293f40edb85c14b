"""Whether an expression is identically 0, from its values at three points in arithmetic of 300 digits.

That is far quicker than simplifying it, and knows every identity. Nothing is compiled, or evaluated as Python.
"""

import random
from collections.abc import Callable
from functools import cache

import mpmath
from mpmath import mpf
from sympy import Expr, S

from .functions import Comparison, If, Opaque

_CONTEXT = mpmath.mp.clone()
_CONTEXT.dps = 300
_CANCELLED = _CONTEXT.mpf("1e-260")  # A sum so far below its largest term is round-off.
_POSITIVE, _NEGATIVE, _MIXED = _POINTS = range(3)  # The signs of the symbols. Comparisons hold where they are positive.
_OWN_FUNCTIONS: dict[str, Callable[..., mpf]] = {
    "cbrt": lambda value: _CONTEXT.cbrt(value) if value.real >= 0 else -_CONTEXT.cbrt(-value),
    "atan2": lambda y, x: _CONTEXT.atan2(y.real, x.real),
}


def _drawn(expression: Expr, point: int) -> mpf:
    generator = random.Random(f"{point} {expression.name if expression.is_Symbol else expression}")
    sign = {_POSITIVE: 1, _NEGATIVE: -1, _MIXED: generator.choice((1, -1))}[point]
    return sign * _CONTEXT.mpf(generator.uniform(0.3, 0.9))


def _tamed(argument: mpf) -> mpf:
    """The points know nothing of a job's units, and near them 1 + tanh(x − 1000) would pass for 0. So an argument far
    from 1 is replaced by another that depends on it alone. That can hide an identity, but never makes one up."""
    size = abs(argument)
    if size == 0 or 1e-6 < size < 30 or not _CONTEXT.isfinite(size):
        return argument
    return argument / size * (0.5 + _CONTEXT.frac(_CONTEXT.log(size)))


@cache
def _value(expression: Expr, point: int) -> mpf:
    if expression.is_Rational:
        return _CONTEXT.mpf(expression.p) / expression.q
    if isinstance(expression, Comparison):
        return _CONTEXT.mpf(int(_drawn(expression, point) > 0))
    if expression.is_Symbol or isinstance(expression, Opaque):
        return _drawn(expression, point)
    if not expression.args:
        return {S.Pi: +_CONTEXT.pi, S.Exp1: +_CONTEXT.e, S.ImaginaryUnit: _CONTEXT.j}.get(expression, _CONTEXT.nan)
    if isinstance(expression, If):
        return _value(expression.args[1 if _value(expression.args[0], point) != 0 else 2], point)
    arguments = [_value(each, point) for each in expression.args]
    if expression.is_Add:
        total = _CONTEXT.fsum(arguments)
        return _CONTEXT.zero if abs(total) < _CANCELLED * max(abs(each) for each in arguments) else total
    if expression.is_Mul:
        return _CONTEXT.fprod(arguments)
    try:
        if expression.is_Pow:
            return _CONTEXT.power(*arguments)
        name = type(expression).__name__
        function = _OWN_FUNCTIONS.get(name) or getattr(_CONTEXT, name)
        return function(*(arguments if name in ("log", "cbrt", "atan2") else map(_tamed, arguments)))
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        return _CONTEXT.nan


def is_zero(expression: Expr) -> bool:
    return all(_value(expression, point) == 0 for point in _POINTS)


def is_finite(expression: Expr) -> bool:
    return all(_CONTEXT.isfinite(_value(expression, point)) for point in _POINTS)


def usual_sign(expression: Expr) -> int:
    """The sign where every symbol lies between 0 and 1, as masses and stiffnesses are positive."""
    return -1 if _value(expression, _POSITIVE).real < 0 else 1
