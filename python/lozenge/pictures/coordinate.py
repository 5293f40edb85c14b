"""A coordinate of a result, and the part of it that a picture shows."""

from __future__ import annotations

import bisect
import copy
import math
from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from .request import PlotError
from .source import AXES, GIVE_A_RESULT, POINT, Indices, Reals, Source

PIECE = 1 << 15  # The most samples of a line that are read at once.
MOST_CURVES = 8  # In one panel.


class Coordinate:
    """Samples are known by their rank in increasing order. The values stay in the file if they are in that order there.

    The picture shows the values from `low` to `high`, and needs the ranks from `begin` up to `end`. Unless the
    coordinate is discrete, these reach one sample beyond each edge. The values of a list of points are their numbers,
    from 0.
    """

    def __init__(self, source: Source, dimension: str) -> None:
        self.source = source
        self.dimension = dimension
        self.name = "t" if dimension == "time" else dimension
        self.is_space = dimension in source.space
        self.is_list = self.is_space and dimension == POINT
        stored_as = source.variables.get(dimension)
        if not self.is_list and (stored_as is None or stored_as.dimensions != (dimension,)):
            raise PlotError(f"{source.name}: has no coordinate {dimension}({dimension}). {GIVE_A_RESULT}")
        self.size, increasing = self._survey()
        if self.size == 0:
            raise PlotError(f"{source.name}: has no value of {self.name} yet. Let its run go on.")
        self._order: Indices | None = None
        if not increasing:
            stored = self._stored(0, self.size)
            self._order = np.argsort(stored, kind="stable")
            self._sorted = stored[self._order]
        self.is_backwards = dimension == "time" and source.attributes.get("time_direction") == "backwards"
        self.is_parameter = dimension != "time" and not self.is_space
        # Nothing is known between the values of a parameter, or between a few probes.
        self.is_discrete = self.is_parameter or self.is_list or (self.is_space and self.size <= MOST_CURVES)
        self.start, self.finish = self._ends()
        self.low, self.high, self.begin, self.end = self.start, self.finish, 0, self.size
        self.limit_to(-math.inf, math.inf)

    def _stored(self, first: int, stop: int) -> Reals:
        if self.is_list:
            return np.arange(first, stop, dtype=np.float64)
        return self.source.read(self.dimension, {self.dimension: slice(first, stop)})

    def _survey(self) -> tuple[int, bool]:
        """How many values have been written, and whether they increase."""
        length, increasing = self.source.sizes[self.dimension], True
        for first in range(0, length, PIECE):
            values = self._stored(first, min(first + PIECE + 1, length))
            unwritten = np.flatnonzero(~np.isfinite(values))
            values = values[: unwritten[0]] if unwritten.size else values
            increasing &= bool(np.all(values[1:] >= values[:-1]))
            if unwritten.size:
                return first + len(values), increasing
        return length, increasing

    def _ends(self) -> tuple[float, float]:
        """The first and last values, or the domain's ends if these are as close as they are to Gauss nodes."""
        start, finish = self.value(0), self.value(self.size - 1)
        domain = self.source.extent(self.dimension)
        if self.is_discrete or not domain:
            return start, finish
        left, right = domain
        reach = 0.51 * (finish - start) / (self.size - 1)
        return left if 0 < start - left < reach else start, right if 0 < right - finish < reach else finish

    @property
    def count(self) -> int:
        return self.end - self.begin

    @property
    def is_fixed(self) -> bool:
        return self.count == 1

    @property
    def is_logarithmic(self) -> bool:
        """Whether this is a parameter whose values are spread evenly over orders of magnitude."""
        if not self.is_parameter or self.count < 3 or self.low <= 0 or self.high < 20 * self.low:
            return False
        return self.value(self.begin + self.count // 2) < self.low + (self.high - self.low) / 3

    def values(self, ranks: range) -> Reals:
        return self._stored(ranks.start, ranks.stop) if self._order is None else self._sorted[ranks.start : ranks.stop]

    def value(self, rank: int) -> float:
        return float(self.values(range(rank, rank + 1))[0])

    def stored_at(self, ranks: range) -> tuple[slice, Indices | None]:
        """The stretch of the file that holds these ranks, and their places in it unless they fill it in order."""
        if self._order is None:
            return slice(ranks.start, ranks.stop), None
        indices = self._order[ranks.start : ranks.stop]
        return slice(int(indices.min()), int(indices.max()) + 1), indices - indices.min()

    def pieces(self, length: int = PIECE, overlap: int = 0) -> Iterator[range]:
        for first in range(self.begin, self.end - overlap, length):
            yield range(first, min(first + length + overlap, self.end))

    def nearest(self, wanted: float) -> int:
        above = min(bisect.bisect_left(range(self.size), wanted, key=self.value), self.size - 1)
        return above - 1 if above > 0 and wanted - self.value(above - 1) < self.value(above) - wanted else above

    def last(self) -> int:
        """Of the frames that are shown, the one that the run came to last."""
        return self.nearest(self.low if self.is_backwards else self.high)

    def last_until(self, t: float) -> int:
        """The last frame of a run that ended at `t`."""
        if self.is_backwards:
            return min(bisect.bisect_left(range(self.size), t, key=self.value), self.size - 1)
        return max(bisect.bisect_right(range(self.size), t, key=self.value) - 1, 0)

    def middle(self) -> int:
        """The rank in the middle of what is shown. A periodic grid lacks its last point, and that must not shift it."""
        centre, domain = self.low / 2 + self.high / 2, self.source.extent(self.dimension)
        if domain and not self.is_discrete and (self.low, self.high) == (self.start, self.finish):
            spacing = (self.finish - self.start) / (self.size - 1)
            if self.start - domain[0] < 0.51 * spacing and domain[1] - self.finish < 1.01 * spacing:
                centre = domain[0] / 2 + domain[1] / 2
        return self.nearest(centre)

    def position(self, rank: int) -> dict[str, float]:
        """Where a point of a list lies."""
        axes = [name for name in AXES if name in self.source.variables]
        axes = [name for name in axes if self.source.variables[name].dimensions == (POINT,)]
        return {name: float(self.source.read(name, {POINT: slice(rank, rank + 1)})[0]) for name in axes}

    def spread(self, count: int) -> list[int]:
        """The ranks nearest to evenly spaced values, each once."""
        if self.count <= count and self.is_discrete:
            return list(range(self.begin, self.end))
        return sorted({self.nearest(float(place)) for place in np.linspace(self.low, self.high, count)})

    def _refuse_outside(self, wanted: str) -> NoReturn:
        first, last = self.value(0), self.value(self.size - 1)
        held = f"{self.size} values from {first:.10g} to " if self.size > 1 else "only the value "
        raise PlotError(
            f"{self.source.name}: has nothing at {self.name} = {wanted}. Its {self.name} has {held}{last:.10g}."
        )

    def fix_at(self, wanted: float) -> None:
        slack = 1e-9 * max(abs(self.start), abs(self.finish))  # Messages give ten digits.
        if not self.start - slack <= wanted <= self.finish + slack:
            self._refuse_outside(f"{wanted:.10g}")
        self.fix_at_rank(self.nearest(wanted))

    def fix_at_rank(self, rank: int) -> None:
        self.begin, self.end = rank, rank + 1
        self.low = self.high = self.value(rank)

    def at_rank(self, rank: int) -> Coordinate:
        fixed = copy.copy(self)
        fixed.fix_at_rank(rank)
        return fixed

    def limit_to(self, low: float, high: float) -> None:
        self.low, self.high = max(low, self.start), min(high, self.finish)
        # An evenly spaced scan's 0.2 may be 0.19999999999999998.
        slack = 1e-14 * max(abs(self.low), abs(self.high)) if self.is_discrete else 0
        self.begin = bisect.bisect_left(range(self.size), self.low - slack, key=self.value)
        self.end = bisect.bisect_right(range(self.size), self.high + slack, key=self.value)
        if self.count <= 0 if self.is_discrete else self.low > self.high:
            self._refuse_outside(f"{low:.10g} to {high:.10g}")
        if self.is_discrete:
            self.low, self.high = self.value(self.begin), self.value(self.end - 1)
        else:
            if self.begin > 0 and (self.begin == self.size or self.value(self.begin) > self.low):
                self.begin -= 1
            if self.end < self.size and (self.end == 0 or self.value(self.end - 1) < self.high):
                self.end += 1
        if self.low == self.high or self.is_fixed:
            self.fix_at_rank(self.nearest(self.low))
