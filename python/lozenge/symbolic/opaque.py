"""Functions of which the derivation knows only the derivatives: a job's definitions, and the special functions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from types import new_class

from sympy import Expr, S, exp

from .functions import Opaque
from .jets import LETTERS, NO_ORDERS, Orders, raised
from .limits import Refusal


@dataclass(frozen=True)
class Definition:
    """What a job tells of one, and which derivative of which part is meant."""

    name: str
    varies: str  # The letters of the coordinates on which it depends.
    rough: bool = False
    complex: bool = False
    part: str = ""  # "real" or "imag", if it is complex.
    orders: Orders = NO_ORDERS

    @property
    def places(self) -> str:
        """The coordinates of space that a call can replace."""
        return LETTERS[1 : max(map(LETTERS.index, self.varies + "x")) + 1]

    def raised(self, letter: str, by: int = 1) -> "Definition":
        return replace(self, orders=raised(self.orders, LETTERS.index(letter), by))


class Defined(Opaque):
    """Its arguments are the definition's `places`, and then t. One on which it does not depend is 0."""

    definition: Definition

    def fdiff(self, argindex: int = 1) -> Expr:
        return defined(self.definition.raised((self.definition.places + "t")[argindex - 1]))(*self.args)


@cache
def defined(definition: Definition) -> Callable[..., Expr]:
    name = f"{definition.name} {definition.part} {definition.varies} {definition.orders}"
    return new_class(name, (Defined,), exec_body=lambda members: members.update(definition=definition))


class Special(Opaque):
    count = 1  # Of its arguments.

    def slope(self, argument: int) -> Expr | None:
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        slope = self.slope(argindex - 1)
        if slope is None:
            name = type(self).__name__
            raise Refusal(f"it needs a derivative of {name} that Lozenge lacks. Give that coefficient a definition.")
        return slope


class besselj(Special):
    count = 2

    def slope(self, argument: int) -> Expr | None:
        n, x = self.args
        return (besselj(n - 1, x) - besselj(n + 1, x)) / 2 if argument == 1 else None


class hermite(Special):
    count = 2

    def slope(self, argument: int) -> Expr | None:
        n, x = self.args
        return None if argument == 0 else S.Zero if n == 0 else 2 * n * hermite(n - 1, x)


class lambertw(Special):
    def slope(self, argument: int) -> Expr | None:
        return exp(-self) / (1 + self)


class sn(Special):
    count = 2

    def slope(self, argument: int) -> Expr | None:
        return cn(*self.args) * dn(*self.args) if argument == 0 else None


class cn(Special):
    count = 2

    def slope(self, argument: int) -> Expr | None:
        return -sn(*self.args) * dn(*self.args) if argument == 0 else None


class dn(Special):
    count = 2

    def slope(self, argument: int) -> Expr | None:
        return -self.args[1] * sn(*self.args) * cn(*self.args) if argument == 0 else None


class ellipk(Special):
    pass


class gamma(Special):
    pass


class noise(Special):
    """The coordinates of space follow the two arguments that are typed."""

    count = 2


SPECIAL = {each.__name__: each for each in (besselj, hermite, lambertw, sn, cn, dn, ellipk, gamma, noise)}
