"""Chooses the panels of a result's picture, and arranges them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib import colormaps

from .coordinate import MOST_CURVES, Coordinate
from .histories import history_variables, is_round_off, read_histories
from .labels import fixed_values, plain, users_text
from .page import Page, fit, new_page, stand_upright
from .panels import Panel, draw_curves, draw_errors, draw_invariant, draw_map, draw_spectrum, draw_waterfall
from .request import Report, Request, closed, suggest
from .selection import free_coordinates, select
from .source import Source

Painter = Callable[[Panel], None]

ONE_PANEL = (5.0, 3.4)  # Inches.
SMALLEST_PANEL = (2.1, 1.15)
KINDS = ("map", "curves", "waterfall", "spectrum", "error")
FREQUENCY = "omega"


def is_few(coordinate: Coordinate) -> bool:
    return coordinate.is_discrete and coordinate.count <= MOST_CURVES


class Layout:
    """The picture of one result. A grid of panels holds indices into the painters, and 0 is the main one."""

    def __init__(self, source: Source, request: Request, report: Report) -> None:
        if request.cmap is not None and request.cmap not in colormaps:
            request.refuse("cmap", f'there is no colour map "{request.cmap}". {suggest(request.cmap, colormaps)}')
        self.band = (-math.inf, math.inf)
        if request.panel == "spectrum" and FREQUENCY not in source.sizes:
            self.band = closed(dict(request.range).get(FREQUENCY, (None, None)))
            request = replace(request, range=[each for each in request.range if each[0] != FREQUENCY])
        self.request, self.report = request, report
        self.selection = select(source, request, report)

    def page(self, painters: list[Painter], grid: list[list[int]], size: tuple[float, float]) -> Page:
        request, source = self.request, self.selection.source
        width, height = request.size or size
        if (
            len(painters) > 1
            and (width / len(grid[0]) < SMALLEST_PANEL[0] or height / len(grid) < SMALLEST_PANEL[1])
            and request.size
        ):
            self.report.notes.append(
                f"This size has room for one panel. Draw the others with {request.option('panel')}."
            )
            painters, grid = painters[:1], [[0]]
        page = new_page((width, height), request.dpi)
        cells = page.add_gridspec(len(grid), len(grid[0]))
        for index, paint in enumerate(painters):
            rows, columns = np.nonzero(np.array(grid) == index)
            axes = page.add_subplot(cells[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
            inches = (width * len(set(columns)) / len(grid[0]), height * len(set(rows)) / len(grid))
            paint(Panel(page, axes, inches, request, self.report))
            for option, text, axis in (("xlabel", request.xlabel, axes.xaxis), ("ylabel", request.ylabel, axes.yaxis)):
                if text is not None and index == 0:
                    _, slash, power = axis.get_label_text().partition(" / $10^")
                    axis.set_label_text(users_text(text, option, request) + slash + power)
            fit(axes.xaxis.label, inches[0] - 0.8)
            fit(axes.yaxis.label, inches[1] - 0.3)
            fit(axes.title, inches[0] - 0.6)
        page.align_ylabels()
        for axes in page.axes:
            for each in (axes, *getattr(axes, "child_axes", ())):
                fit(each.yaxis.label, height - 0.5)
                stand_upright(each.yaxis)
        if request.title is not None:
            title = users_text(request.title[:1000], "title", request)
        else:
            both = source.file_name and source.plugin
            title = plain(f"{source.file_name} ({source.plugin})" if both else source.file_name or source.plugin)
        if title:
            fit(page.suptitle(title), width - 0.15)
        self.report.field = self.selection.variable.name
        self.report.shown = {each.name: (each.low, each.high) for each in self.selection.coordinates}
        return page

    def alone(self, painter: Painter) -> Page:
        return self.page([painter], [[0]], ONE_PANEL)

    def free(self, most: int = 2, in_time: bool = False) -> list[Coordinate]:
        return free_coordinates(self.selection, self.request, self.report, most=most, in_time=in_time)

    def plane(self, free: list[Coordinate]) -> tuple[Coordinate, Coordinate]:
        """The coordinates that run across and up."""
        if len(free) < 2:
            varying = f"only {free[0].name} does" if free else "none does"
            self.request.refuse("panel", f"a {self.request.panel} needs two coordinates that vary, and {varying}.")
        first, second = free
        return (second, first) if first is self.selection.time else (first, second)

    def curves(self, free: list[Coordinate]) -> Painter:
        selection = self.selection
        if len(free) < 2:
            return partial(draw_curves, selection=selection, along=free[0] if free else selection.coordinates[-1])
        along, family = self.plane(free)
        if is_few(along) and not is_few(family):
            along, family = family, along
        if family.is_discrete and not is_few(family):
            mend = f"Choose up to {MOST_CURVES} with {self.request.option('range')}."
            self.request.refuse("panel", f"{family.name} has too many values for a curve each. {mend}")
        return partial(draw_curves, selection=selection, along=along, family=family)

    def histories(self) -> list[Painter]:
        field, time = self.selection, self.selection.time
        if not field.variable.is_field:
            return []
        every = read_histories(field)
        idle = [each.variable.name for each in every if is_round_off(each, every, field)]
        if idle:
            self.report.notes.append(f"Only round-off changes {', '.join(idle)}, so there is no panel for that.")
        kept = [each for each in every if each.variable.name not in idle]
        errors = [each for each in kept if each.error_of is not None]
        painters: list[Painter] = [partial(draw_errors, time=time, errors=errors)] if errors else []
        return painters + [partial(draw_invariant, time=time, history=each) for each in kept if each.error_of is None]

    def overview(self) -> Page:
        selection, free = self.selection, self.free()
        if len(free) == 2 and not any(is_few(each) for each in free):
            across, up = self.plane(free)
            diagram = partial(draw_map, selection=selection, across=across, up=up)
            if up is not selection.time:
                return self.alone(diagram)
            if across.is_parameter:
                return self.scan(diagram, across)
            return self.space_time(
                [diagram, partial(draw_curves, selection=selection, along=across, family=up, main=False)]
            )
        in_one_run = selection.time in free and not any(each.is_parameter for each in free)
        painters = [self.curves(free), *(self.histories() if in_one_run else [])]
        if len(painters) == 1:
            return self.alone(painters[0])
        wide = 2 - len(painters) % 2  # The small panels pair up below those that take a whole row.
        grid = [[k, k] for k in range(wide)] + [[k, k + 1] for k in range(wide, len(painters), 2)]
        return self.page(painters, grid, (7, 0.3 + 1.8 * len(grid)))

    def space_time(self, painters: list[Painter]) -> Page:
        """The diagram fills the left column down to where the small panels can pair up."""
        painters = painters + self.histories()
        others = len(painters) - 1
        span = 1 if others == 1 else 2 + others % 2
        grid = [[0, k + 1] for k in range(span)] + [[k, k + 1] for k in range(span + 1, len(painters), 2)]
        return self.page(painters, grid, (7, max(3.3, 0.3 + 1.7 * len(grid))))

    def scan(self, diagram: Painter, parameter: Coordinate) -> Page:
        """Under the map over time lies the last frame, in which a scan's outcomes show."""
        time = self.selection.time

        def outcome(panel: Panel) -> None:
            draw_curves(panel, self.selection.at(time, time.nearest(time.high)), parameter, main=False)
            above = panel.page.axes[0]
            panel.axes.set(xlim=above.get_xlim(), xlabel=above.get_xlabel())
            above.set_xlabel("")

        return self.page([diagram, outcome], [[0], [0], [0], [1]], (7, 5.3))

    def spectrum(self) -> Page:
        varying = [each for each in self.selection.coordinates if not each.is_fixed and each is not self.selection.time]
        has_family = bool(varying) and is_few(next((each for each in varying if each.is_space), varying[0]))
        free = self.free(most=2 if has_family else 1, in_time=True)
        family = free[1] if len(free) == 2 and is_few(free[1]) else None
        return self.alone(partial(draw_spectrum, selection=self.selection, family=family, band=self.band))

    def history(self, name: str) -> Page:
        """The panel of the errors or of one invariant, even if it holds only round-off."""
        time, variables = self.selection.time, history_variables(self.selection)
        if name != "error" and name not in [each.name for each in variables]:
            known = [*KINDS, *(each.name for each in variables)]
            self.request.refuse("panel", f'there is no panel "{name}". {suggest(name, known)}')
        if variables:
            self.selection = self.selection.of(next((each for each in variables if each.name == name), variables[0]))
        if self.free(most=1, in_time=True) != [time]:
            self.request.refuse("panel", f"{name} is drawn over t, which has one value here.")
        every = read_histories(self.selection)
        chosen = [each for each in every if each.variable.name == name]
        chosen = chosen or [each for each in every if each.error_of is not None]
        if not chosen:
            self.request.refuse("panel", 'the result has no errors. Give its job an "exact" solution.')
        self.selection = self.selection.of(chosen[0].variable)

        def paint(panel: Panel) -> None:
            panel.note_gaps(self.selection, [each.values for each in chosen])
            if chosen[0].error_of is None:
                draw_invariant(panel, time, chosen[0])
            else:
                draw_errors(panel, time, chosen)
            if (held := fixed_values(self.selection.coordinates)) and not panel.axes.get_legend():
                panel.axes.set_title(", ".join(filter(None, [panel.axes.get_title(), held])))

        return self.alone(paint)

    def picture(self) -> Page:
        kind = self.request.panel
        if self.request.fps is not None:
            self.request.refuse("fps", "only a movie has a speed. Leave it out, or write a .gif or .mp4.")
        if self.request.frames is not None and kind != "waterfall":
            self.request.refuse("frames", "only a movie or a waterfall has frames. Leave it out.")
        if kind is None:
            return self.overview()
        if kind == "curves":
            return self.alone(self.curves(self.free()))
        if kind == "map":
            across, up = self.plane(self.free())
            return self.alone(partial(draw_map, selection=self.selection, across=across, up=up))
        if kind == "waterfall":
            along, family = self.plane(self.free())
            if along.is_discrete and not family.is_discrete:
                along, family = family, along
            return self.alone(partial(draw_waterfall, selection=self.selection, along=along, family=family))
        return self.spectrum() if kind == "spectrum" else self.history(kind)
