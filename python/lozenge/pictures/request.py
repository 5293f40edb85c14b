"""What the user asked for, and what the plotter has to say in return."""

from __future__ import annotations

import dataclasses
import difflib
import math
from collections.abc import Iterable, Sequence
from typing import NoReturn


class PlotError(ValueError):
    """The picture that was asked for cannot be drawn. The message says why, and what to do."""


@dataclasses.dataclass
class Request:
    """The options of `plot` and `movie`. Pairs stand for their mappings, since a command may repeat a name."""

    field: str | None = None
    panel: str | None = None
    at: Sequence[tuple[str, float]] = ()
    range: Sequence[tuple[str, tuple[float | None, float | None]]] = ()
    title: str | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    label: str | None = None
    math: bool = False
    cmap: str | None = None
    size: tuple[float, float] | None = None
    dpi: float = 200
    frames: int | None = None
    fps: float | None = None
    from_program: bool = False

    def __post_init__(self) -> None:
        if self.size is not None and (len(self.size) != 2 or not all(2 <= side <= 20 for side in self.size)):
            self.refuse("size", "this cannot be used. Give a width and a height, from 2 to 20 inches a side.")
        limits = {"dpi": (self.dpi, 50, 600), "frames": (self.frames, 2, 2000), "fps": (self.fps, 1, 50)}
        for name, (value, least, most) in limits.items():
            if value is not None and not least <= value <= most:
                self.refuse(name, f"{value} cannot be used. Give a number from {least} to {most}.")
        for name, value in self.at:
            if not math.isfinite(value):
                self.refuse("at", f"{name} = {value} is not finite. Give a number.")
        for name, ends in self.range:
            low, high = closed(ends)
            if not low < high:
                self.refuse("range", f"that of {name} is empty. Give the lower end first.")

    def option(self, name: str) -> str:
        """An option as this user writes it."""
        return f"--{name}" if self.from_program else f"`{name}`"

    def refuse(self, option: str, reason: str) -> NoReturn:
        raise PlotError(f"{'--' if self.from_program else ''}{option}: {reason}")


@dataclasses.dataclass
class Report:
    """The notes tell of choices that were made for the user. `shown` has the ends of each coordinate."""

    field: str = ""
    shown: dict[str, tuple[float, float]] = dataclasses.field(default_factory=dict)
    notes: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)


def closed(ends: tuple[float | None, float | None]) -> tuple[float, float]:
    """A range with infinities in place of the ends that were left out."""
    low, high = ends
    return -math.inf if low is None else low, math.inf if high is None else high


def suggest(unknown: str, known: Iterable[str]) -> str:
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(unknown.lower(), names, n=1)
    return f'Did you mean "{names[close[0]]}"?' if close else f"Choose from {', '.join(names.values())}."
