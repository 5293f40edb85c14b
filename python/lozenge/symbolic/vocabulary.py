"""What each name in the text stands for: a constant, a coordinate, or an unknown and its derivatives."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from . import limits
from .jets import LETTERS, NO_ORDERS, Orders, Space, T
from .opaque import Definition
from .syntax import Node, Text

_RESERVED = ("time", "weight", "energy", "momentum")  # The names of a result's own variables.
Statement = tuple[Text, list[Node]]


def suggestion(name: str, known: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(name, sorted(known), 1)
    return f' Did you mean "{nearest[0]}"?' if nearest else ""


def _nodes(statements: list[Statement]) -> Iterator[Node]:
    return (node for _, sides in statements for side in sides for node in side.walk())


def _dimensions_used(statements: list[Statement]) -> int:
    """The last axis along which the text differentiates, or that it names beside a Laplacian."""
    suffixes = [node.text for node in _nodes(statements) if node.kind == "derivative"]
    names = [node.text for node in _nodes(statements) if node.kind == "name"]
    suffixes += [match[1] for name in names if (match := re.fullmatch(r".+_([txyz]+)", name))]
    if any((node.kind, node.text) == ("call", "laplacian") for node in _nodes(statements)):
        suffixes += [name for name in names if name in ("y", "z")]
    return max(LETTERS.find(letter) for letter in "x" + "".join(suffixes))


@dataclass(frozen=True)
class Setting:
    """What a request says beside the text. Where there is no job, every name that is nothing else is a constant."""

    is_lagrangian: bool
    dimensions: int | None
    power: int  # That of `Space`.
    constants: Mapping[str, float | None] | None  # None where there is no job.
    definitions: Mapping[str, Definition]
    complex: list[str] | None


class Vocabulary:
    def __init__(self, statements: list[Statement], setting: Setting) -> None:
        is_lagrangian, constants, complex_names = setting.is_lagrangian, setting.constants, setting.complex
        self.dimensions = 1 if setting.power else setting.dimensions or _dimensions_used(statements)
        self.space = Space(self.dimensions, setting.power)
        self.definitions = setting.definitions
        self.letters = LETTERS[: 1 + self.dimensions]
        self.constants = dict(constants or {})
        self.unknowns = self._find_unknowns(statements, 1 if is_lagrangian else len(statements), constants is not None)
        if constants is None:
            self.constants = dict.fromkeys(self._free_names(_nodes(statements)).keys() - self.unknowns)
        self.complex = self._find_complex(statements, is_lagrangian) if complex_names is None else set(complex_names)
        for name in sorted(self.complex - {*self.unknowns}):
            raise limits.Refusal(f'"{name}" is listed as complex, but the unknowns are {", ".join(self.unknowns)}.')
        for name in self.unknowns:
            if name in _RESERVED or (name[-3:] in ("_re", "_im") and self.split(name[:-3])[0] in self.complex):
                raise limits.Refusal(f'an unknown cannot be called "{name}", which results keep for their own use.')

    def is_given(self, name: str) -> bool:
        return name in self.constants or name in self.definitions

    def is_known(self, name: str) -> bool:
        return self.is_given(name) or name in (*self.letters, "pi", "i")

    def split(self, name: str) -> tuple[str, Orders]:
        """u_xxt is u, with the orders of its derivative."""
        letters = ""
        while not self.is_given(name) and (match := re.fullmatch(rf"(.+)_([{self.letters}]+)", name)):
            name, letters = match[1], letters + match[2]
        return name, tuple(map(letters.count, LETTERS))

    def _free_names(self, nodes: Iterable[Node]) -> dict[str, list[Orders]]:
        found: dict[str, list[Orders]] = {}
        for name, orders in (self.split(node.text) for node in nodes if node.kind == "name"):
            if not self.is_known(name):
                found.setdefault(name, []).append(orders)
        return found

    def _find_unknowns(self, statements: list[Statement], expected: int, has_job: bool) -> list[str]:
        """A name within (…)_x may be a coefficient, so it counts only if the others are too few."""
        nodes = list(_nodes(statements))
        groups = [
            each for each in nodes if each.kind == "derivative" or (each.kind, each.text) == ("call", "laplacian")
        ]
        alone = self._free_names(group.arguments[0] for group in groups)
        within = self._free_names(node for group in groups for node in group.walk())
        names = self._free_names(nodes)
        unknowns = [name for name, orders in names.items() if name in alone or set(orders) != {NO_ORDERS}]
        others = [name for name in names if name in within and name not in unknowns]
        if len(unknowns) < expected and (has_job or len(unknowns) + len(others) == expected):
            unknowns += others
        return unknowns

    def _evolving(self, nodes: list[Node]) -> set[str]:
        found = {name for name, orders in self._free_names(nodes).items() if any(each[T] for each in orders)}
        for group in (node for node in nodes if node.kind == "derivative" and "t" in node.text):
            found |= self._free_names(group.walk()).keys()
        return found & {*self.unknowns}

    def _find_complex(self, statements: list[Statement], is_lagrangian: bool) -> set[str]:
        found = set()
        for statement in statements:
            nodes = list(_nodes([statement]))
            if self.is_given("i") or not any((node.kind, node.text) == ("name", "i") for node in nodes):
                continue
            conjugates = (node for node in nodes if (node.kind, node.text) == ("call", "conj"))
            conjugated = self._free_names(each for node in conjugates for each in node.walk()).keys() & self.unknowns
            found |= conjugated if is_lagrangian and conjugated else self._evolving(nodes)
        return found

    def parts(self, unknown: str) -> list[str]:
        """Its real functions."""
        return [unknown + "_re", unknown + "_im"] if unknown in self.complex else [unknown]

    def mend_for(self, name: str) -> str:
        """For a name that is not known."""
        stem, _, letters = name.rpartition("_")
        if name == "e":
            return "Write exp(a) for e^a, or define e as a constant."
        if name in LETTERS or (stem in self.unknowns and letters and set(letters) <= set(LETTERS)):
            return f"The coordinates are {', '.join(self.letters)}. Give the mesh a further axis, or define a constant."
        if stem in self.unknowns:
            return f"Derivatives are along {', '.join(self.letters)}, so write the equation in those."
        mend = "Correct it, or define it as a constant. An unknown is a name that carries a derivative."
        return mend + suggestion(name, [*self.constants, *self.definitions, *self.unknowns])
