"""Recursive descent over the grammar of formulas, with an equals sign and derivatives:

equation   = comparison ["=" comparison]
comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed}
signed     = ("+" | "-") signed | atom ["^" signed]
atom       = number | name | [name] "(" comparison {"," comparison} ")" ["_" letters]
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NoReturn

from . import limits

_LETTER = "A-Za-z_\u0380-\u03ff"
_TOKEN = re.compile(
    r"(?P<space>[ \t\r\n\u00a0\u2009\u202f]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>[{_LETTER}][{_LETTER}0-9]*)"
    r"|(?P<symbol>\*\*|[<>=!]=|[-+*/^(),<>=−×·≤≥≠])"
)
_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!=", "π": "pi"}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_MENDS = {
    "|": "Write abs(a) for |a|.",
    "²³": "Write powers with ^.",
    "'′∂": "Write derivatives like u_x, u_tt and (u^2)_xx.",
    "∇∆": "Write laplacian(u) for the Laplacian.",
    "[]{}": "Use round brackets, and write derivatives like u_xx.",
    ";": "Give a system as a list of equations.",
}

Kind = Literal["number", "name", "call", "derivative", "negative", "sum", "product", "power", "comparison"]


@dataclass(frozen=True)
class Node:
    """`text` is a number, a name, or the letters of a derivative. Each of `operators` stands before its argument."""

    kind: Kind
    start: int
    end: int
    text: str = ""
    arguments: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()


@dataclass(frozen=True)
class Text:
    """One equation or Lagrangian, and its place in a list of them."""

    characters: str
    index: int

    def of(self, node: Node) -> str:
        return " ".join(self.characters[node.start : node.end].split())

    def reject(self, offset: int, cause: str, mend: str) -> NoReturn:
        reach = 40
        begin, end = max(offset - reach, 0), offset + reach
        shown = "".join(each if each.isprintable() else " " for each in self.characters[begin:end])
        excerpt = ("..." if begin > 0 else "") + shown + ("..." if end < len(self.characters) else "")
        place = f"character {offset + 1}" if offset < len(self.characters) else "the end"
        raise limits.Refusal(f'{cause} at {place} of "{excerpt}". {mend}', self.index)


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    start: int
    end: int


def _tokens(text: Text) -> list[_Token]:
    characters = text.characters
    if len(characters) > limits.CHARACTERS:
        message = f"it has {len(characters)} characters, and the limit is {limits.CHARACTERS}."
        raise limits.Refusal(message + " Name its parts as constants.", text.index)
    tokens = []
    offset = 0
    while offset < len(characters):
        match = _TOKEN.match(characters, offset)
        if match is None:
            stray = characters[offset]
            usual = "An equation has numbers, names, + - * / ^, round brackets and one =."
            mend = next((mend for strays, mend in _MENDS.items() if stray in strays), usual)
            text.reject(offset, f'unexpected character "{stray if stray.isprintable() else "?"}"', mend)
        if match.lastgroup != "space":
            tokens.append(_Token(str(match.lastgroup), _SPELLINGS.get(match[0], match[0]), offset, match.end()))
        offset = match.end()
    return [*tokens, _Token("end", "", offset, offset)]


class _Parser:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.tokens = _tokens(text)
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def reject_after_operand(self) -> NoReturn:
        causes = {
            ")": ('")" closes nothing', 'Remove it, or add its "(".'),
            ",": ('unexpected ","', "The decimal mark is a point, and a system is a list of equations."),
            "=": ('unexpected "="', "An equation has one, outside any brackets."),
        }
        missing = f'an operator is missing before "{self.next.text}"', "Write products with *, as in 6*u*u_x."
        self.text.reject(self.next.start, *causes.get(self.next.text, missing))

    def sides(self) -> list[Node]:
        sides = [self.chain("comparison")]
        if self.next.text == "=":
            self.take()
            sides.append(self.chain("comparison"))
        if self.next.kind != "end":
            self.reject_after_operand()
        return sides

    def chain(self, kind: Literal["comparison", "sum", "product"]) -> Node:
        def operand() -> Node:
            return self.signed() if kind == "product" else self.chain("sum" if kind == "comparison" else "product")

        symbols = {"comparison": _COMPARISONS, "sum": ("+", "-"), "product": ("*", "/")}[kind]
        start = self.next.start
        operators, arguments = [symbols[0]], [operand()]
        while self.next.text in symbols:
            operators.append(self.take().text)
            arguments.append(operand())
        if len(arguments) == 1:
            return arguments[0]
        return self.node(kind, start, arguments=tuple(arguments), operators=tuple(operators))

    def node(
        self, kind: Kind, start: int, text: str = "", arguments: tuple[Node, ...] = (), operators: tuple[str, ...] = ()
    ) -> Node:
        return Node(kind, start, self.tokens[self.position - 1].end, text, arguments, operators)

    def signed(self) -> Node:
        """Every cycle of the grammar passes through here."""
        start = self.next.start
        self.depth += 1
        if self.depth > limits.NESTING:
            self.text.reject(start, f"it is nested more than {limits.NESTING} deep", "Write it with fewer brackets.")
        if self.next.text in ("+", "-"):
            sign, value = self.take().text, self.signed()
            value = self.node("negative", start, arguments=(value,)) if sign == "-" else value
        else:
            value = self.atom()
            if self.next.text == "^":
                self.take()
                value = self.node("power", start, arguments=(value, self.signed()))
        self.depth -= 1
        return value

    def atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            return self.number(self.take())
        if token.kind != "name" and token.text != "(":
            self.text.reject(token.start, "a value is missing", 'Put a number, a name or "(" there.')
        name = self.take().text if token.kind == "name" else ""
        if self.next.text != "(":
            return self.node("name", token.start, name)
        opening = self.take()
        arguments = [self.chain("comparison")]
        while name and self.next.text == ",":
            self.take()
            arguments.append(self.chain("comparison"))
        if self.next.kind == "end":
            self.text.reject(opening.start, '"(" is never closed', 'Add its ")".')
        if self.next.text != ")":
            self.reject_after_operand()
        self.take()
        value = self.node("call", token.start, name, tuple(arguments)) if name else arguments[0]
        if self.next.kind == "name" and self.next.text.startswith("_"):
            return self.node("derivative", token.start, self.take().text.replace("_", ""), (value,))
        return value

    def number(self, token: _Token) -> Node:
        is_zero = not re.split("[eE]", token.text)[0].strip("0.")
        value = float(token.text)
        if math.isinf(value) or (value == 0 and not is_zero):
            mend = "Double precision reaches from about 1e-308 to 1e308."
            self.text.reject(token.start, f'the number "{token.text[:40]}" is out of range', mend)
        return self.node("number", token.start, repr(value))


def parse(text: Text) -> list[Node]:
    """The one or two sides."""
    return _Parser(text).sides()
