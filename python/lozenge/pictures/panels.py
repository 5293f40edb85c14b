"""Each kind of panel, drawn on the axes that it is given."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage

from .complex_fields import PHASE
from .coordinate import Coordinate
from .histories import History
from .labels import field_label, fixed_values, number, sample_label, symbol
from .page import Page, colour, legend_above
from .request import PlotError, Report, Request
from .sampling import Ruler, SampledMap, extremes_of, read_curve, read_map, read_outcomes
from .scales import Scale, colour_map
from .selection import Selection
from .source import Reals
from .spectrum import power_spectrum

PROFILES = 4
WATERFALL_CURVES = 30


@dataclass
class Panel:
    page: Page
    axes: Axes
    size: tuple[float, float]  # In inches, with its labels.
    request: Request
    report: Report

    def mark(self, side: str, coordinate: Coordinate) -> None:
        """Gives the axis "x" or "y" to a coordinate."""
        axis = self.axes.xaxis if side == "x" else self.axes.yaxis
        if coordinate.is_logarithmic:
            self.axes.set(**{f"{side}scale": "log", f"{side}label": symbol(coordinate.name)})
            return
        kind = "radius " if coordinate.name == "x" and coordinate.source.power > 0 else ""
        Scale(np.array([coordinate.low, coordinate.high])).mark(axis, kind + symbol(coordinate.name))
        if coordinate.is_list:
            self.axes.locator_params(axis="x" if side == "x" else "y", integer=True)
        if not coordinate.is_fixed and not coordinate.is_discrete:
            self.axes.set(**{f"{side}lim": (coordinate.low, coordinate.high)})

    def mark_values(self, scale: Scale, label: str) -> None:
        self.axes.set_ylim(scale.low, scale.high)
        scale.mark(self.axes.yaxis, label)

    def line(self, along: Coordinate, x: Reals, y: Reals, index: int = 0) -> None:
        if along.is_fixed or along.is_discrete:
            self.axes.plot(x, y, "o-", color=colour(index), linewidth=0.5, markersize=3.5 if len(x) <= 40 else 1.3)
        else:
            self.axes.plot(x, y, color=colour(index), linewidth=0.9 if len(x) > 150 else 1.1)

    def caption(self, names: Sequence[str], title: str) -> None:
        if names:
            legend_above(self.axes, names, self.size[0] - 0.3, title)
        else:
            self.axes.set_title(title)

    def note_gaps(self, selection: Selection, parts: Sequence[Reals], look: str = "left out") -> None:
        """Refuses a picture with nothing but gaps."""
        name = selection.variable.name
        if not any(np.isfinite(part).any() for part in parts):
            raise PlotError(
                f"{selection.source.name}: has no numbers for {name} there: its run failed or has not come so far. "
                f"Choose another part with {self.request.option('at')} or {self.request.option('range')}."
            )
        if all(np.isfinite(part).all() for part in parts):
            return
        if (
            np.isfinite(selection.stops()).any()
            and not selection.per_run(selection.source.variables.get("status")).any()
        ):
            self.report.notes.append(f"Where a run has stopped, {name} is {look}.")
        else:
            self.report.warnings.append(f"Some values of {name} are missing or not finite, and are {look}.")


def members(selection: Selection, family: Coordinate | None) -> tuple[list[Selection], list[str]]:
    """The curves of one panel, and their names if there is a family of them."""
    if family is None:
        return [selection], []
    ranks = family.spread(family.count if family.is_discrete else PROFILES)
    return [selection.at(family, rank) for rank in ranks], [sample_label(family, rank) for rank in ranks]


def draw_curves(
    panel: Panel, selection: Selection, along: Coordinate, family: Coordinate | None = None, *, main: bool = True
) -> None:
    parts, names = members(selection, family)
    curves = [read_curve(part, along) for part in parts]
    if main:
        panel.note_gaps(selection, [y for _, y in curves])
    scale = Scale(extremes_of(*(y for _, y in curves)), selection.limits, margin=0.05)
    for index, (x, y) in enumerate(curves):
        panel.line(along, x, scale.drawn(y), index)
    panel.mark("x", along)
    panel.mark_values(scale, field_label(selection, panel.request))
    names = [name if np.isfinite(y).any() else f"{name} (no data)" for name, (_, y) in zip(names, curves)]
    panel.caption(names, fixed_values(each for each in selection.coordinates if each is not along))


class Colouring:
    """One scale of colours for one map or many, which are seen one at a time and need not be kept.

    It shows the field's means over pixels, or those of its magnitude if most of its size would cancel.
    """

    def __init__(self, panel: Panel, selection: Selection, maps: Iterable[SampledMap]) -> None:
        peaks, losses, ends = [], [], []
        for each in maps:
            known = np.isfinite(each.magnitude)
            peak = float(each.magnitude[known].max(initial=0))
            peaks.append(peak)
            losses.append(np.sum((each.magnitude[known] / 2 - np.abs(each.mean[known])) / (peak or 1)))
            ends.append(each.extremes if known.all() else np.append(extremes_of(each.mean, each.extremes), np.nan))
        panel.note_gaps(selection, ends, "grey")
        self.is_magnitude = bool(np.dot(losses, np.divide(peaks, max(peaks) or 1)) > 0)
        self.label = field_label(selection, panel.request)
        if self.is_magnitude:
            name, self.label = selection.variable.name, f"mean |{self.label}|"
            panel.report.notes.append(
                f"{name} oscillates within a pixel, so the colours show the mean of |{name}|. "
                f"Look closer with {panel.request.option('range')}."
            )
        extremes = np.array([0, max(peaks)]) if self.is_magnitude else extremes_of(*ends)
        is_phase = selection.variable.aspect is PHASE
        extremes = np.array([-np.pi, np.pi]) if is_phase else extremes
        self.scale = Scale(extremes, selection.limits)
        self.greatest = self.scale.drawn(extremes)[1]
        self.colours = colour_map(self.scale, panel.request, is_phase)
        self.norm = Normalize(self.scale.low, self.scale.high)

    def values(self, sampled: SampledMap) -> Reals:
        values = self.scale.drawn(sampled.magnitude if self.is_magnitude else sampled.mean)
        # Round-off must not choose between two colours.
        return np.where(np.isfinite(values), self.greatest, np.nan) if self.scale.is_constant else values

    def image(self, axes: Axes, sampled: SampledMap) -> AxesImage:
        extent = (sampled.across[0], sampled.across[-1], sampled.up[0], sampled.up[-1])
        values = self.values(sampled)
        return axes.imshow(
            values, self.colours, self.norm, aspect="auto", interpolation="nearest", origin="lower", extent=extent
        )


def pixels_over(inches: float, request: Request) -> int:
    """A map is sampled about as finely as it is drawn."""
    return int(min(max(inches * request.dpi, 100), 2000))


def draw_outcomes(panel: Panel, selection: Selection, parameter: Coordinate) -> None:
    """The last frame of each run of a scan."""
    time = selection.time
    if not np.isfinite(selection.stops()).any():
        draw_curves(panel, selection.at(time, time.last()), parameter, main=False)
        return
    x, y = read_outcomes(selection, parameter)
    scale = Scale(extremes_of(y), selection.limits, margin=0.05)
    panel.line(parameter, x, scale.drawn(y))
    panel.mark("x", parameter)
    panel.mark_values(scale, field_label(selection, panel.request))
    panel.axes.set_title("the last frame of each run")


def draw_map(panel: Panel, selection: Selection, across: Coordinate, up: Coordinate) -> None:
    columns, rows = (pixels_over(0.8 * inches, panel.request) for inches in panel.size)
    sampled = read_map(selection, Ruler(across, columns), Ruler(up, rows))
    colouring = Colouring(panel, selection, [sampled])
    values, colours, norm = colouring.values(sampled), colouring.colours, colouring.norm
    image = (
        panel.axes.pcolormesh(sampled.across, sampled.up, values, cmap=colours, norm=norm, rasterized=True)
        if across.is_logarithmic or up.is_logarithmic
        else colouring.image(panel.axes, sampled)
    )
    panel.axes.grid(False)
    panel.mark("x", across)
    panel.mark("y", up)
    panel.axes.set_title(fixed_values(selection.coordinates))
    bar = panel.page.colorbar(image, ax=panel.axes, pad=0.025, aspect=8 * panel.size[1])
    colouring.scale.mark(bar.ax.yaxis, colouring.label)


def draw_waterfall(panel: Panel, selection: Selection, along: Coordinate, family: Coordinate) -> None:
    """Each curve is raised to its value of `family`, and a bar gives the field's scale.

    Crests hide the curves behind them, unless the field has troughs, which would be hidden too.
    """
    count = panel.request.frames or min(WATERFALL_CURVES, round(9 * panel.size[1]))
    stride = math.ceil((family.count - 1) / (count - 1))
    ranks = range(family.begin, family.end, stride)
    curves = [read_curve(selection.at(family, rank), along) for rank in ranks]
    panel.note_gaps(selection, [y for _, y in curves])
    scale = Scale(extremes_of(*(y for _, y in curves)), selection.limits)
    levels = np.array([family.value(rank) for rank in ranks])
    levels = np.log10(levels) if family.is_logarithmic else levels
    has_troughs = scale.low < -0.2 * abs(scale.high)
    height = (levels[-1] - levels[0]) * max(0.12 if has_troughs else 0.2, 0.9 / len(levels))  # Of the field's range.
    gain = height / (scale.high - scale.low)
    rest = min(max(0, scale.low), scale.high)  # The value that is drawn at a curve's own level.
    bottom = levels[0] + gain * (scale.low - rest) - 0.1 * height
    for depth, (level, (x, y)) in enumerate(zip(levels, curves)):
        raised = level + gain * (np.clip(scale.drawn(y), scale.low, scale.high) - rest)
        order = 2 - depth / len(levels)
        if not has_troughs:
            panel.axes.fill_between(x, bottom, raised, color=panel.axes.get_facecolor(), linewidth=0, zorder=order)
        panel.axes.plot(x, raised, color=colour(0), linewidth=0.7, zorder=order)
    panel.mark("x", along)
    Scale(levels).mark(panel.axes.yaxis, (r"$\log_{10}$ " if family.is_logarithmic else "") + symbol(family.name))
    top = levels[-1] + gain * (scale.high - rest) + 0.1 * height
    panel.axes.set_ylim(bottom, top)
    slack = 0.03 * (levels[-1] - levels[0])
    panel.axes.set_yticks([tick for tick in panel.axes.get_yticks() if levels[0] - slack <= tick <= levels[-1] + slack])
    panel.axes.set_title(fixed_values(selection.coordinates))
    bar = panel.axes.inset_axes((1.02, 0.1 * height / (top - bottom), 0.001, height / (top - bottom)))
    bar.set(ylim=(scale.low, scale.high), xticks=[])
    bar.yaxis.tick_right()
    bar.yaxis.set_label_position("right")
    scale.mark(bar.yaxis, field_label(selection, panel.request))
    bar.locator_params(axis="y", nbins=4, min_n_ticks=3)
    ticks = [tick for tick in bar.get_yticks() if scale.low <= tick <= scale.high]
    bar.set_yticks([ticks[0], ticks[-1]])  # There is room for two.


def draw_spectrum(panel: Panel, selection: Selection, family: Coordinate | None, band: tuple[float, float]) -> None:
    parts, names = members(selection, family)
    spectra = [power_spectrum(part, panel.request) for part in parts]
    panel.note_gaps(selection, [power for _, power in spectra])
    frequencies = spectra[0][0]
    shown = (band[0] <= frequencies) & (frequencies <= band[1])
    if shown.sum() < 2:
        held = f"{frequencies[0]:.6g} to {frequencies[-1]:.6g}"
        panel.request.refuse("range", f"the spectrum has frequencies from {held}. Choose a wider part of those.")
    for index, (_, power) in enumerate(spectra):
        panel.axes.plot(frequencies[shown], power[shown], color=colour(index), linewidth=0.9)
    least, greatest = extremes_of(*(power[shown] for _, power in spectra))
    if greatest > 0:
        # Below twelve decades a spectrum shows mostly the scheme's error.
        panel.axes.set(yscale="log", ylim=(max(least / 2, 1e-12 * greatest), 3 * greatest))
    panel.axes.set(xlim=(max(band[0], 0), min(band[1], frequencies[-1])))
    Scale(frequencies[shown]).mark(panel.axes.xaxis, r"angular frequency $\omega$")
    panel.axes.set_ylabel(f"power spectrum of {field_label(selection, panel.request)}")
    panel.caption(names, fixed_values(selection.coordinates))


def draw_invariant(panel: Panel, time: Coordinate, history: History) -> None:
    """A quantity that stays within 1% of its first value is shown by its relative change, and any other as it is.

    A result does not say whether the problem conserves it, so the change is never called an error or a drift.
    """
    values, first, label = history.values, history.values[0], symbol(history.variable.name)
    if np.isfinite(first) and first != 0 and not np.any(np.abs(values - first) > 0.01 * abs(first)):
        panel.axes.set_title(f"{label} = {number(first)} at $t$ = {number(history.t[0])}")
        values, label = (values - first) / abs(first), "relative change"
    scale = Scale(values, margin=0.05)
    panel.line(time, history.t, scale.drawn(values))
    panel.mark("x", time)
    panel.mark_values(scale, label)
    if scale.power and panel.size[1] < 2:  # One line would be taller than the panel.
        panel.axes.set_ylabel(panel.axes.get_ylabel().replace("change /", "change\n/"))


def draw_errors(panel: Panel, time: Coordinate, errors: Sequence[History]) -> None:
    """Several errors may differ by orders of magnitude, and so get a logarithmic axis."""
    names = [symbol(each.error_of or "") for each in errors]
    scale = Scale(extremes_of(*(each.values for each in errors)), (0, math.inf), margin=0.05)
    for index, each in enumerate(errors):
        panel.line(time, each.t, scale.drawn(each.values) if len(errors) == 1 else each.values, index)
    panel.mark("x", time)
    if len(errors) == 1:
        panel.mark_values(scale, "$L^2$ error")
        panel.axes.set_title(f"error in {names[0]}")
        return
    if not scale.is_constant:
        panel.axes.set_yscale("log", nonpositive="mask")
    panel.axes.set_ylabel("$L^2$ error")
    panel.caption(names, "")
