"""The functions of the formula language that SymPy lacks, or would rewrite. Steps count as flat."""

import sympy
from sympy import Expr, Function


class Opaque(Function):
    """A function whose values are not known here, so that no identity holds for it."""


class Step(Opaque):
    """A function that is constant between its jumps."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.S.Zero


class Comparison(Step):
    """1 if it holds between its two arguments, and otherwise 0."""

    symbol = ""


class Less(Comparison):
    symbol = "<"


class LessOrEqual(Comparison):
    symbol = "<="


class Equal(Comparison):
    symbol = "=="


class floor(Step):
    pass


class round(Step):
    pass


class If(Function):
    """The second argument where the first is not 0, and the third elsewhere."""

    @classmethod
    def eval(cls, condition: Expr, chosen: Expr, other: Expr) -> Expr | None:
        if condition.is_Number:
            return other if condition == 0 else chosen
        return chosen if chosen == other else None


class Rough(Opaque):
    """Rough(c, t, x, y, z) is a derivative of those orders of a coefficient c that has jumps or corners.

    Such derivatives must cancel, as they do in (c u_x)_x, since a scheme would miss their δ-functions.
    """


class expm1(Function):
    @classmethod
    def eval(cls, argument: Expr) -> Expr | None:
        return argument if argument == 0 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.exp(self.args[0])


class log1p(Function):
    @classmethod
    def eval(cls, argument: Expr) -> Expr | None:
        return argument if argument == 0 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (1 + self.args[0])


class cbrt(Function):
    """The real root, which a power is not."""

    @classmethod
    def eval(cls, argument: Expr) -> Expr | None:
        return argument if argument in (0, 1) else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self / (3 * self.args[0])


_FROM_SYMPY = "sin cos tan asin acos atan sinh cosh tanh sech asinh acosh atanh exp log sqrt erf".split()
OF_ONE_ARGUMENT = {name: getattr(sympy, name) for name in _FROM_SYMPY} | {
    each.__name__: each for each in (floor, round, expm1, log1p, cbrt)
}
ALIASES = {"ln": "log", "sgn": "sign", "arctan2": "atan2"}
ALIASES |= {"arc" + name: "a" + name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
ALIASES |= {"ar" + name: "a" + name for name in ("sinh", "cosh", "tanh")}
