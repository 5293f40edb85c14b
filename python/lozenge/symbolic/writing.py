"""Expressions as texts in the formula language of jobs."""

from collections.abc import Callable

import sympy
from sympy import Add, Expr, Mul, Rational, S, Symbol

from . import functions
from .jets import COORDINATES, Jet, X, jets_in, with_derivative
from .limits import Refusal
from .opaque import Defined, Special
from .terms import collect, powers

_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # How tightly the outermost operator binds.


def _in_squared_sizes(polynomial: Expr, partners: list[tuple[Jet, Jet]]) -> tuple[Expr, Expr]:
    """A number and the rest, with p² + q² kept together wherever the polynomial depends on that alone."""
    sizes: dict[Symbol, Expr] = {}
    for real, imaginary in (each for each in partners if set(each) <= set(jets_in(polynomial))):
        size = Symbol(f"$size{len(sizes)}")
        changed = sympy.expand(polynomial.xreplace({imaginary.symbol: sympy.sqrt(size - real.symbol**2)}))
        if real not in jets_in(changed):
            polynomial, sizes[size] = changed, real.symbol**2 + imaginary.symbol**2
    shortest = min(polynomial, sympy.factor(polynomial), key=sympy.count_ops)
    number, rest = shortest.as_coeff_Mul()
    return number, rest.xreplace(sizes)


def grouped(expression: Expr, partners: list[tuple[Jet, Jet]]) -> Expr:
    """The same, with fewer operations: terms of one degree with one coefficient are put together and factored."""
    groups: dict[tuple[Expr, int, int], list[Expr]] = {}
    for monomial, coefficient in collect(expression).items():
        polynomial = Mul(*(factor for factor in Mul.make_args(monomial) if powers(factor)))
        exponents = powers(polynomial) or {}
        number, shape = coefficient.as_content_primitive()
        if shape.could_extract_minus_sign():
            number, shape = -number, -shape
        derivatives = sum(jet.order * exponent for jet, exponent in exponents.items())
        key = shape * monomial / polynomial, sum(exponents.values()), derivatives
        groups.setdefault(key, []).append(number * polynomial)
    parts = []
    for (shape, degree, _), terms in groups.items():
        if len(terms) == 1 or (shape == 1 and degree <= 2) or len(terms) > 100:
            parts += [shape * term for term in terms]
            continue
        number, polynomial = _in_squared_sizes(Add(*terms), partners)
        # ρ^s ρ becomes ρ^(s + 1), whose slopes are finite at 0.
        parts.append(number * sympy.powsimp(shape * polynomial, combine="exp"))
    return Add(*parts)


class Writer:
    def __init__(self, name_of: Callable[[Symbol], str], is_for_people: bool = False) -> None:
        self.name_of = name_of
        self.is_for_people = is_for_people  # They can read the derivative of a jump.

    def text(self, expression: Expr, least: int = _SUM) -> str:
        text, binding = self._written(expression)
        return text if binding >= least else f"({text})"

    def _written(self, expression: Expr) -> tuple[str, int]:
        if expression.is_Symbol:
            return self.name_of(expression), _ATOM
        if expression.is_Add:
            terms = sorted(map(self.text, expression.args), key=lambda text: (text[0] == "-", len(text), text))
            return terms[0] + "".join(f" - {each[1:]}" if each[0] == "-" else f" + {each}" for each in terms[1:]), _SUM
        if expression.is_Mul or expression.is_Rational or (expression.is_Pow and _is_divisor(expression)):
            return self._product(expression)
        if expression.is_Pow:
            return self._power(*expression.args)
        if expression in (S.Pi, S.Exp1):
            return "pi" if expression == S.Pi else "exp(1)", _ATOM
        return self._call(expression)

    def _product(self, expression: Expr) -> tuple[str, int]:
        number, rest = expression.as_coeff_Mul(rational=True)
        factors = [factor for factor in Mul.make_args(rest) if factor != 1]
        above, below = _number_parts(abs(number))
        for is_divisor, texts in ((False, above), (True, below)):
            own = (1 / each if is_divisor else each for each in factors if _is_divisor(each) == is_divisor)
            texts += [text for _, text in sorted((bool(jets_in(each)), self.text(each, _POWER)) for each in own)]
        text = "*".join(above or ["1"])
        if below:
            text += "/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")
        if number < 0:
            return "-" + text, _SUM
        return text, _PRODUCT if factors or below else _ATOM

    def _power(self, base: Expr, exponent: Expr) -> tuple[str, int]:
        if base.is_Pow and base.exp == 2:
            size = f"abs({self.text(base.base)})"
            return (size, _ATOM) if exponent == S.Half else (f"{size}^{self.text(2 * exponent, _ATOM)}", _POWER)
        if exponent == S.Half:
            return f"sqrt({self.text(base)})", _ATOM
        return f"{self.text(base, _ATOM)}^{self.text(exponent, _ATOM)}", _POWER

    def _call(self, expression: Expr) -> tuple[str, int]:
        if isinstance(expression, functions.Rough):
            if any(expression.args[1:]) and self.is_for_people:
                return with_derivative(f"({self.text(expression.args[0])})", expression.args[1:]), _ATOM
            if any(expression.args[1:]):
                raise Refusal(
                    f'its form needs a derivative of "{self.text(expression.args[0])}", which has a jump or a '
                    "corner, or is noise. Make that coefficient smooth, or place it as in (c*u_x)_x."
                )
            return self._written(expression.args[0])
        arguments = [self.text(each) for each in expression.args]
        if isinstance(expression, Defined):
            return _defined(expression, arguments), _ATOM
        if isinstance(expression, Special):
            return f"{type(expression).__name__}({', '.join(arguments[: expression.count])})", _ATOM
        if isinstance(expression, functions.Comparison):
            return f"({arguments[0]} {expression.symbol} {arguments[1]})", _ATOM
        if isinstance(expression, functions.If) and isinstance(expression.args[0], functions.Comparison):
            arguments[0] = arguments[0][1:-1]
        name = "if" if isinstance(expression, functions.If) else type(expression).__name__
        if name not in (*functions.OF_ONE_ARGUMENT, "if", "atan2"):
            raise Refusal(f'its form needs "{name}", which formulas lack. Give its Lagrangian, or write a plugin.')
        return f"{name}({', '.join(arguments)})", _ATOM


def _defined(value: Defined, arguments: list[str]) -> str:
    definition = value.definition
    text = with_derivative(definition.name, definition.orders)
    place = zip(definition.places, COORDINATES[X:], value.args)
    if any(letter in definition.varies and given != own for letter, own, given in place):
        text += f"({', '.join(arguments[:-1])})"
    return f"{definition.part}({text})" if definition.part else text


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)


def _number_parts(number: Rational) -> tuple[list[str], list[str]]:
    """The factors above and below the line: a simple fraction, or else the nearest double."""
    if number.p < 10**6 and number.q < 100 and (number.q % 10 != 0 or number.p == 1):
        return [str(number.p)] * (number.p != 1), [str(number.q)] * (number.q != 1)
    if not S(10) ** -307 < number < S(10) ** 308:
        raise Refusal("a coefficient of its form is beyond double precision. Write it in other units.")
    return [repr(number.p / number.q)], []
