"""Complex expressions, as pairs of real ones."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from .samples import is_zero


@dataclass(frozen=True)
class Complex:
    real: Expr
    imaginary: Expr = S.Zero

    @property
    def is_real(self) -> bool:
        return bool(self.imaginary == 0)

    @property
    def squared_size(self) -> Expr:
        return self.real**2 + self.imaginary**2

    def conjugate(self) -> "Complex":
        return Complex(self.real, -self.imaginary)

    def scaled(self, factor: Expr) -> "Complex":
        return Complex(factor * self.real, factor * self.imaginary if not self.is_real else S.Zero)

    def __add__(self, other: "Complex") -> "Complex":
        return _cleaned(self.real + other.real, self.imaginary + other.imaginary)

    def __mul__(self, other: "Complex") -> "Complex":
        if self.is_real or other.is_real:
            return other.scaled(self.real) if self.is_real else self.scaled(other.real)
        real = self.real * other.real - self.imaginary * other.imaginary
        return _cleaned(real, self.real * other.imaginary + self.imaginary * other.real)

    def reciprocal(self) -> "Complex":
        return Complex(1 / self.real) if self.is_real else self.conjugate().scaled(1 / self.squared_size)

    def __pow__(self, exponent: "Complex") -> "Complex":
        if self.is_real and exponent.is_real:
            return Complex(self.real**exponent.real)
        if not (exponent.is_real and exponent.real.is_Integer):
            return _exp(exponent * _log(self))
        result = Complex(S.One)
        for _ in range(abs(exponent.real)):
            result = result * self
        return result if exponent.real > 0 else result.reciprocal()


def _cleaned(real: Expr, imaginary: Expr) -> Complex:
    """So that z conj(z) is known to be real."""
    return Complex(real, S.Zero if is_zero(imaginary) else imaginary)


def _exp(z: Complex) -> Complex:
    return Complex(sympy.cos(z.imaginary), sympy.sin(z.imaginary)).scaled(sympy.exp(z.real))


def _log(z: Complex) -> Complex:
    return Complex(sympy.log(z.squared_size) / 2, sympy.atan2(z.imaginary, z.real))


def _sin(z: Complex) -> Complex:
    return Complex(sympy.sin(z.real) * sympy.cosh(z.imaginary), sympy.cos(z.real) * sympy.sinh(z.imaginary))


def _cos(z: Complex) -> Complex:
    return Complex(sympy.cos(z.real) * sympy.cosh(z.imaginary), -sympy.sin(z.real) * sympy.sinh(z.imaginary))


def _sinh(z: Complex) -> Complex:
    return Complex(sympy.sinh(z.real) * sympy.cos(z.imaginary), sympy.cosh(z.real) * sympy.sin(z.imaginary))


def _cosh(z: Complex) -> Complex:
    return Complex(sympy.cosh(z.real) * sympy.cos(z.imaginary), sympy.sinh(z.real) * sympy.sin(z.imaginary))


OF_COMPLEX_ARGUMENT: dict[str, Callable[[Complex], Complex]] = {
    "conj": Complex.conjugate,
    "real": lambda z: Complex(z.real),
    "imag": lambda z: Complex(z.imaginary),
    "arg": lambda z: Complex(_log(z).imaginary),
    "abs": lambda z: Complex(sympy.sqrt(z.squared_size)),
    "sqrt": lambda z: z ** Complex(S.Half),
    "exp": _exp,
    "log": _log,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda z: _sin(z) * _cos(z).reciprocal(),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda z: _sinh(z) * _cosh(z).reciprocal(),
    "sech": lambda z: _cosh(z).reciprocal(),
}
