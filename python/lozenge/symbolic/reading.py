"""The real equations, or the real Lagrangian, that a text stands for."""

from dataclasses import dataclass

from sympy import Add, Expr, S

from . import limits
from .complex_values import Complex
from .evaluation import Evaluation
from .jets import euler, jets_in, order_in_time
from .samples import is_finite, is_zero
from .syntax import Node, Text, parse
from .terms import reduced
from .vocabulary import Setting, Statement, Vocabulary


@dataclass(frozen=True)
class Term:
    """One term as it was typed. Its value has the sign that it would have on the left."""

    equation: int
    text: str
    value: Complex


@dataclass(frozen=True)
class Reading:
    vocabulary: Vocabulary
    terms: list[Term]
    parts: list[tuple[int, bool]]  # For each real equation, the typed one, and whether it is its imaginary part.

    @property
    def functions(self) -> list[str]:
        return [part for unknown in self.vocabulary.unknowns for part in self.vocabulary.parts(unknown)]

    @property
    def partners(self) -> list[tuple[str, str]]:
        """The real and the imaginary part of each complex unknown."""
        parts = map(self.vocabulary.parts, self.vocabulary.unknowns)
        return [(each[0], each[1]) for each in parts if len(each) == 2]

    def equations(self, terms: list[Term]) -> list[Expr]:
        """Those that these terms make up."""
        return [_sum(terms, *part) for part in self.parts]


def _sum(terms: list[Term], equation: int, imaginary: bool) -> Expr:
    own = (term.value for term in terms if term.equation == equation)
    return reduced(Add(*(value.imaginary if imaginary else value.real for value in own)))


def _signed_terms(node: Node, sign: int) -> list[tuple[Node, int]]:
    if node.kind == "negative":
        return _signed_terms(node.arguments[0], -sign)
    if node.kind != "sum":
        return [(node, sign)]
    signs = (-sign if operator == "-" else sign for operator in node.operators)
    return [term for each, own in zip(node.arguments, signs) for term in _signed_terms(each, own)]


def _terms(statement: Statement, vocabulary: Vocabulary) -> list[Term]:
    text, sides = statement
    terms = []
    for node, sign in (term for side, own in zip(sides, (1, -1)) for term in _signed_terms(side, own)):
        value = Evaluation(text, vocabulary).value(node).scaled(S(sign))
        if any(part.has(S.ImaginaryUnit, S.NaN, S.ComplexInfinity, S.Infinity) for part in vars(value).values()):
            mend = "Look for a division by 0 or an argument out of range, and write i for the root of -1."
            text.reject(node.start, f'the term "{text.of(node)}" has no finite value', mend)
        if not (is_zero(value.real) and is_zero(value.imaginary)):
            terms.append(Term(text.index, text.of(node), value))
    return terms


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def _check_equations(reading: Reading, count: int) -> None:
    unknowns = reading.vocabulary.unknowns
    if len(unknowns) != count:
        raise limits.Refusal(
            f"there {'is' if count == 1 else 'are'} {_counted(count, 'equation')} for "
            f"{_counted(len(unknowns), 'unknown')} ({', '.join(unknowns)}). An unknown is a name that carries a "
            "derivative. Give one equation for each."
        )
    for index in range(count):
        if not any(jets_in(_sum(reading.terms, *part)) for part in reading.parts if part[0] == index):
            raise limits.Refusal("no unknown is left in it, once its terms are added up.", index)
    if len(reading.parts) != len(reading.functions):
        raise limits.Refusal(
            f"the real and imaginary parts make {_counted(len(reading.parts), 'equation')} for "
            f"{_counted(len(reading.functions), 'real function')} ({', '.join(reading.functions)}). "
            'List the complex unknowns, and only those, under "complex".'
        )


def _check_lagrangian(reading: Reading) -> None:
    imaginary = reading.vocabulary.space.weight * _sum(reading.terms, 0, True)
    if not all(is_zero(euler(imaginary, function)) for function in reading.functions):
        raise limits.Refusal(
            "the Lagrangian is not real, even up to a total derivative. Write abs(f)^2 or conj(f)*f for a square, "
            'and list the complex unknowns under "complex".'
        )


def require_evolution(equations: list[Expr], functions: list[str]) -> None:
    if not all(map(is_finite, equations)):
        raise limits.Refusal("it has no finite value. Look for a division by 0.")
    if not any(order_in_time(equations, function) for function in functions):
        raise limits.Refusal("nothing evolves, since no derivative in t is left in the equations.")


def read(texts: list[str], setting: Setting) -> Reading:
    is_lagrangian = setting.is_lagrangian
    too_many = f"the limit is {limits.REAL_UNKNOWNS} unknowns, of which a complex one counts twice. Write a plugin."
    if len(texts) > limits.REAL_UNKNOWNS:
        raise limits.Refusal(too_many)
    statements = [(text, parse(text)) for text in map(Text, texts, range(len(texts)))]
    for text, sides in statements:
        if is_lagrangian and len(sides) == 2:
            raise limits.Refusal('a Lagrangian has no "=". Give the density alone.')
        if not is_lagrangian and len(sides) == 1:
            raise limits.Refusal('it has no "=". Write both sides, as in u_t + 6*u*u_x + u_xxx = 0.', text.index)
    vocabulary = Vocabulary(statements, setting)
    if len(vocabulary.unknowns) + len(vocabulary.complex) > limits.REAL_UNKNOWNS:
        raise limits.Refusal(too_many)
    if not vocabulary.unknowns:
        raise limits.Refusal(
            "it has no unknown: a name that carries a derivative, as u does in u_t, and is no constant."
        )
    terms = [term for statement in statements for term in _terms(statement, vocabulary)]
    every_part = ((index, imaginary) for index in range(len(texts)) for imaginary in (False, True))
    parts = [(0, False)] if is_lagrangian else [part for part in every_part if _sum(terms, *part) != 0]
    reading = Reading(vocabulary, terms, parts)
    if is_lagrangian:
        _check_lagrangian(reading)
    else:
        _check_equations(reading, len(texts))
    return reading
