"""Calculus on expressions in which each derivative of each real function, a *jet*, is a symbol of its own."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import sympy
from sympy import Add, Expr, Mul, S, Symbol

from .functions import If, Rough

LETTERS = "txyz"
COORDINATES = tuple(Symbol("$" + letter) for letter in LETTERS)  # No name of a user's has the marks $ and @.
T, X = 0, 1
Orders = tuple[int, ...]  # Of a derivative, along t, x, y and z.
NO_ORDERS: Orders = (0, 0, 0, 0)


def raised(orders: Orders, axis: int, by: int = 1) -> Orders:
    return tuple(order + by * (each == axis) for each, order in enumerate(orders))


def with_derivative(stem: str, orders: Orders) -> str:
    letters = "".join(LETTERS[axis] * orders[axis] for axis in (*range(X, len(LETTERS)), T))
    return f"{stem}_{letters}" if letters else stem


class Jet(NamedTuple):
    function: str
    orders: Orders = NO_ORDERS

    @property
    def symbol(self) -> Symbol:
        return Symbol(f"@{self.function}@{','.join(map(str, self.orders))}")

    @property
    def order(self) -> int:
        return sum(self.orders)

    @property
    def axes(self) -> list[int]:
        return [axis for axis, order in enumerate(self.orders) if order > 0]

    def raised(self, axis: int, by: int = 1) -> "Jet":
        return Jet(self.function, raised(self.orders, axis, by))


@cache
def jet_of(expression: Expr) -> Jet | None:
    if not (expression.is_Symbol and expression.name.startswith("@")):
        return None
    _, function, orders = expression.name.split("@")
    return Jet(function, tuple(map(int, orders.split(","))))


@cache
def symbols_in(expression: Expr) -> frozenset[Symbol]:
    if expression.is_Symbol:
        return frozenset([expression])
    return frozenset[Symbol]().union(*map(symbols_in, expression.args))


@cache
def jets_in(expression: Expr) -> tuple[Jet, ...]:
    return tuple(sorted(jet for jet in map(jet_of, symbols_in(expression)) if jet is not None))


def varies(expression: Expr) -> bool:
    """Whether it names a coordinate."""
    return not symbols_in(expression).isdisjoint(COORDINATES)


def is_constant(expression: Expr) -> bool:
    return not varies(expression) and not jets_in(expression)


def chain_rule(expression: Expr, slope: Callable[[Expr], Expr]) -> Expr:
    """The derivative, given the `slope` of each symbol and of each rough coefficient."""

    @cache
    def of(part: Expr) -> Expr:
        if part.is_Symbol or isinstance(part, Rough):
            return slope(part)
        slopes = {k: each for k, each in enumerate(map(of, part.args)) if each != 0}
        if not slopes:
            return S.Zero
        if part.is_Add:
            return Add(*slopes.values())
        if part.is_Mul:
            return Add(*(Mul(*part.args[:k], each, *part.args[k + 1 :]) for k, each in slopes.items()))
        if part.is_Pow:
            base, exponent = part.args
            by_base = exponent * base ** (exponent - 1) * slopes.get(0, 0)
            return by_base + (part * sympy.log(base) * slopes[1] if 1 in slopes else 0)
        if isinstance(part, If):
            return If(part.args[0], slopes.get(1, S.Zero), slopes.get(2, S.Zero))
        return Add(*(part.fdiff(k + 1) * each for k, each in slopes.items()))

    return of(expression)


def _slope_of_coefficient(part: Expr, symbol: Symbol) -> Expr:
    if not isinstance(part, Rough):
        return S.One if part == symbol else S.Zero
    if symbol not in COORDINATES or symbol not in symbols_in(part):
        return S.Zero
    return Rough(part.args[0], *raised(part.args[1:], COORDINATES.index(symbol)))


@cache
def partial(expression: Expr, symbol: Symbol) -> Expr:
    if symbol not in symbols_in(expression):
        return S.Zero
    return chain_rule(expression, lambda part: _slope_of_coefficient(part, symbol))


@cache
def along(expression: Expr, axis: int) -> Expr:
    """The total derivative."""

    def slope(part: Expr) -> Expr:
        jet = jet_of(part)
        return jet.raised(axis).symbol if jet else _slope_of_coefficient(part, COORDINATES[axis])

    return chain_rule(expression, slope)


def derivative(expression: Expr, orders: Orders) -> Expr:
    for axis, order in enumerate(orders):
        for _ in range(order):
            expression = along(expression, axis)
    return expression


class Space(NamedTuple):
    """With a `power` of 1 or 2, x is the radius of a circle or a sphere, and the only axis."""

    dimensions: int
    power: int = 0

    @property
    def weight(self) -> Expr:
        """Of a volume, but for a constant factor."""
        return COORDINATES[X] ** self.power

    def laplacian(self, expression: Expr) -> Expr:
        plain = Add(*(along(along(expression, axis), axis) for axis in range(X, X + self.dimensions)))
        return plain + self.power * along(expression, X) / COORDINATES[X]


def euler(lagrangian: Expr, function: str) -> Expr:
    """δ𝓛/δu = Σ_α (−D)^α ∂𝓛/∂u_α."""
    own = (jet for jet in jets_in(lagrangian) if jet.function == function)
    return Add(*((-1) ** jet.order * derivative(partial(lagrangian, jet.symbol), jet.orders) for jet in own))


def substitute(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """Puts an expression for each of some functions, and its derivatives for theirs."""
    present = (jet for jet in jets_in(expression) if jet.function in values)
    return expression.xreplace({jet.symbol: derivative(values[jet.function], jet.orders) for jet in present})


def order_in_time(expressions: list[Expr], function: str) -> int:
    return max((jet.orders[T] for each in expressions for jet in jets_in(each) if jet.function == function), default=0)
