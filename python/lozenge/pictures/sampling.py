"""Reduces a selection to what a picture can show. It is read in pieces, so memory does not grow with the result."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .complex_fields import PHASE
from .coordinate import Coordinate
from .selection import Selection
from .source import Reals

BLOCK = 1 << 18  # About the most samples of a map that are read at once.
CURVE_PIXELS = 1500


class Ruler:
    """Positions along a coordinate in pixels, from 0 at the picture's one edge to `pixels` at the other."""

    def __init__(self, coordinate: Coordinate, pixels: int) -> None:
        self.coordinate = coordinate
        self.pixels = pixels
        self.is_logarithmic = coordinate.is_logarithmic
        self.low, self.high = self._straight(np.array([coordinate.low, coordinate.high]))
        if coordinate.is_discrete and not coordinate.is_fixed:  # The outermost bands are as wide as their neighbours.
            inner = self._straight(
                np.array([coordinate.value(coordinate.begin + 1), coordinate.value(coordinate.end - 2)])
            )
            self.low -= (inner[0] - self.low) / 2
            self.high += (self.high - inner[1]) / 2

    def _straight(self, values: Reals) -> Reals:
        return np.log(values) if self.is_logarithmic else values

    def positions(self, ranks: range) -> Reals:
        straight = self._straight(self.coordinate.values(ranks))
        return np.asarray((straight - self.low) / (self.high - self.low) * self.pixels)

    def edges(self) -> Reals:
        edges = np.linspace(self.low, self.high, self.pixels + 1)
        return np.asarray(np.exp(edges) if self.is_logarithmic else edges)


def read_curve(selection: Selection, along: Coordinate) -> tuple[Reals, Reals]:
    """Within each pixel's width, a long curve keeps its first, least, greatest and last values, and a gap."""
    xs, ys = [], []
    for ranks in along.pieces():
        x, y = along.values(ranks), selection.read({along: ranks})
        y = np.where(np.isfinite(y), y, np.nan)
        if along.count > 4 * CURVE_PIXELS:
            pixel = np.floor(Ruler(along, CURVE_PIXELS).positions(ranks))
            first = np.flatnonzero(np.diff(pixel, prepend=-np.inf))
            last = np.append(first[1:], len(y)) - 1
            rising, falling = np.lexsort((y, pixel)), np.lexsort((-y, pixel))  # Gaps come last in both.
            kept = np.unique(np.concatenate([first, last, rising[first], falling[first], rising[last]]))
            x, y = x[kept], y[kept]
        xs.append(x)
        ys.append(y)
    return np.concatenate(xs), np.concatenate(ys)


def read_outcomes(selection: Selection, parameter: Coordinate) -> tuple[Reals, Reals]:
    """For each value of a scan's parameter, the field in the last frame that its run has."""
    time, stops, ranks = selection.time, selection.stops(), range(parameter.begin, parameter.end)
    frames = np.array([time.last_until(t) if math.isfinite(t) else time.last() for t in stops])
    frames = np.maximum(frames, time.last()) if time.is_backwards else np.minimum(frames, time.last())
    values = np.empty(len(ranks))
    for frame in np.unique(frames):
        values[frames == frame] = selection.at(time, int(frame)).read({parameter: ranks})[frames == frame]
    return parameter.values(ranks), values


class Shares:
    """What the samples of a piece give to each pixel, as a sparse matrix. Neighbouring pieces share one sample.

    The field is f = Σ f_i φ_i, where φ_i is a sample's hat, or its band if the coordinate is discrete. Pixel p has a
    hat ψ_p too, and shows ∫ f ψ_p. Between knots both are linear, so two Gauss points give that integral exactly.
    """

    def __init__(self, ruler: Ruler, ranks: range) -> None:
        coordinate, at = ruler.coordinate, ruler.positions(ranks)
        self.in_view = (at >= 0) & (at <= ruler.pixels)
        # The outermost samples hold up to the picture's edges.
        start = 0 if ranks.start == coordinate.begin else max(at[0], 0)
        stop = ruler.pixels if ranks.stop == coordinate.end else min(at[-1], ruler.pixels)
        centres = np.arange(ruler.pixels) + 0.5
        bends = (at[1:] + at[:-1]) / 2 if coordinate.is_discrete else at
        knots = np.unique(np.clip(np.concatenate([[start, stop], bends, centres]), start, stop))
        half = np.diff(knots) / 2
        points = np.concatenate([knots[:-1] + half * (1 + side / math.sqrt(3)) for side in (-1, 1)])

        sample = np.interp(points, at, np.arange(len(at)))  # Fractional indices.
        sample = np.round(sample) if coordinate.is_discrete else sample
        pixel = np.interp(points, centres, np.arange(ruler.pixels))
        keys, weights = [], []
        for p, psi in ((np.floor(pixel), 1 - pixel % 1), (np.ceil(pixel), pixel % 1)):
            for i, phi in ((np.floor(sample), 1 - sample % 1), (np.ceil(sample), sample % 1)):
                keys.append((p * len(at) + i).astype(np.intp))
                weights.append(np.tile(half, 2) * psi * phi)
        pairs, pair = np.unique(np.concatenate(keys), return_inverse=True)
        self.weights = np.bincount(pair, np.concatenate(weights))
        self.samples = pairs % len(at)
        self.pixels, self.firsts = np.unique(pairs // len(at), return_index=True)

    def apply(self, lines: Reals) -> Reals:
        """From (lines, samples) to (lines, the pixels that the piece touches)."""
        return np.asarray(np.add.reduceat(lines[:, self.samples] * self.weights, self.firsts, axis=1))


@dataclass
class SampledMap:
    across: Reals  # The edges of the pixels.
    up: Reals
    mean: Reals  # (up, across)
    magnitude: Reals  # The mean of the field's magnitude.
    extremes: Reals  # The least and greatest values, with any peaks that the pixels have smoothed.


def extremes_of(*arrays: Reals) -> Reals:
    """The least and greatest finite values, or nothing."""
    finite = [each[np.isfinite(each)] for each in arrays]
    ends = [end for each in finite if each.size for end in (each.min(), each.max())]
    return np.array([min(ends), max(ends)] if ends else [])


def read_map(selection: Selection, across: Ruler, up: Ruler) -> SampledMap:
    """The means over pixels of the field and of its magnitude. Both are NaN where a sample is not finite.

    A phase is averaged as a direction, so that no false colour lies between −π and π.
    """
    is_phase = selection.variable.aspect is PHASE
    outer, inner = sorted((across, up), key=lambda ruler: selection.coordinates.index(ruler.coordinate))
    mean, magnitude = np.zeros((2, outer.pixels, inner.pixels))
    extremes = bounds = extremes_of()  # Of the samples in view, and of all that are read.
    for columns in inner.coordinate.pieces(overlap=1):
        along = Shares(inner, columns)
        for rows in outer.coordinate.pieces(max(1, BLOCK // len(along.samples)), overlap=1):
            down = Shares(outer, rows)
            block = selection.read({outer.coordinate: rows, inner.coordinate: columns})
            extremes = extremes_of(extremes, block[np.ix_(down.in_view, along.in_view)])
            bounds = extremes_of(bounds, block)
            if along.pixels.size and down.pixels.size:
                summands = (np.sin(block), np.cos(block)) if is_phase else (block, np.abs(block))
                for sums, values in zip((mean, magnitude), summands):
                    sums[np.ix_(down.pixels, along.pixels)] += down.apply(along.apply(values).T).T
    if is_phase:
        mean = np.arctan2(mean, magnitude)
        magnitude = np.abs(mean)
    known = np.isfinite(magnitude)
    if bounds.size:  # Only round-off can take a mean beyond its samples.
        mean = np.clip(mean, bounds[0], bounds[1])
    mean, magnitude = (np.where(known, each, np.nan) for each in (mean, magnitude))
    if outer is not up:
        mean, magnitude = mean.T, magnitude.T
    return SampledMap(across.edges(), up.edges(), mean, magnitude, extremes_of(mean, extremes))
