"""The variable that a picture shows, and the part of each of its coordinates."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .coordinate import Coordinate
from .request import PlotError, Report, Request, closed, suggest
from .source import FORMAT_VERSION, GIVE_A_RESULT, POINT, Reals, Source, Variable

STOP_MEANING = "t at which stop held"  # The long_name of a scan's stopped_at, whose own name may have a prefix.


@dataclass(frozen=True)
class Selection:
    source: Source
    variable: Variable
    coordinates: tuple[Coordinate, ...]
    limits: tuple[float, float] = (-math.inf, math.inf)  # Of the values, as the user gave them.

    @property
    def time(self) -> Coordinate:
        return next(each for each in self.coordinates if each.dimension == "time")

    def at(self, coordinate: Coordinate, rank: int) -> Selection:
        fixed = coordinate.at_rank(rank)
        return replace(self, coordinates=tuple(fixed if each is coordinate else each for each in self.coordinates))

    def of(self, variable: Variable) -> Selection:
        """The same part of another variable, which has no other dimensions."""
        kept = tuple(each for each in self.coordinates if each.dimension in variable.dimensions)
        return Selection(self.source, variable, kept)

    def read(self, ranks: Mapping[Coordinate, range]) -> Reals:
        """A block with an axis for each given coordinate, in that order. The others are at their first rank."""
        places = [each.stored_at(ranks.get(each, range(each.begin, each.begin + 1))) for each in self.coordinates]
        where = {each.dimension: stretch for each, (stretch, _) in zip(self.coordinates, places)}
        block = self.source.read(self.variable.name, where)
        for axis, (_, order) in enumerate(places):
            block = block if order is None else block.take(order, axis)
        axes = [self.coordinates.index(each) for each in ranks]
        axes += [axis for axis in range(block.ndim) if axis not in axes]
        return block.transpose(axes).reshape([len(each) for each in ranks.values()])

    def per_run(self, variable: Variable | None) -> Reals:
        """The values of a variable that has one for each point of a scan, at the selected ones. NaN if it is absent."""
        parameters = {each.dimension for each in self.coordinates if each.is_parameter}
        if variable is None or not parameters.issuperset(variable.dimensions):
            return np.array([np.nan])
        part = self.of(variable)
        return part.read({each: range(each.begin, each.end) for each in part.coordinates}).ravel()

    def stops(self) -> Reals:
        """When the job's stop ended each of the selected runs of a scan, or NaN."""
        return self.per_run(
            next((each for each in self.source.variables.values() if each.meaning == STOP_MEANING), None)
        )

    def last_shared_frame(self) -> int:
        """The last frame shown, or an earlier one at which a run stopped."""
        time, stops = self.time, self.stops()
        ranks = [time.last(), *(time.last_until(t) for t in np.unique(stops[np.isfinite(stops)]))]
        return min(max(max(ranks) if time.is_backwards else min(ranks), time.begin), time.end - 1)


def physical_field(source: Source) -> Variable | None:
    """What a physicist would look at. A model's first field may be a potential, or half of a complex field."""
    fields = {name: each for name, each in source.variables.items() if each.is_field}
    wholes = [name for name, each in fields.items() if name == each.whole]
    # A result lists its unknowns first, and those of a typed equation under their own names.
    first = next(iter(fields.values()), None)
    leading = [name for name in wholes if first and first.name == f"{name}_re"]
    typed = leading or ([first.name] if first and "derivations" in source.attributes else [])
    preferred = [*typed, "density", *wholes, "E" if source.plugin == "maxwell" else "u", *fields]
    return next((fields[name] for name in preferred if name in fields), None)


def choose_variable(source: Source, request: Request) -> Variable:
    known = {name: each for name, each in source.variables.items() if each.is_field or each.is_history}
    if request.field is not None and known:
        if request.field not in known:
            request.refuse("field", f'{source.name} has no field "{request.field}". {suggest(request.field, known)}')
        return known[request.field]
    if variable := physical_field(source) or next(iter(known.values()), None):
        return variable
    raise PlotError(f"{source.name}: has no field such as u(time, x). {GIVE_A_RESULT}")


def select(source: Source, request: Request, report: Report) -> Selection:
    """Applies the request's field, points and ranges."""
    version = max(source.numbers("format_version"), default=0)
    if version > FORMAT_VERSION and "lozenge_version" in source.attributes:
        raise PlotError(
            f"{source.name}: has format version {version:g}, and this Lozenge reads up to {FORMAT_VERSION}. "
            "Use a newer one."
        )
    variable = choose_variable(source, request)
    selection = Selection(source, variable, tuple(Coordinate(source, each) for each in variable.dimensions))
    chosen: list[Coordinate] = []

    def named(option: str, name: str) -> Coordinate:
        for each in selection.coordinates:
            if name in (each.name, each.dimension):
                if each in chosen:
                    request.refuse(option, f"{name} is chosen twice. Give it one value or one range.")
                chosen.append(each)
                return each
        if name in source.space and name in source.variables and any(each.is_list for each in selection.coordinates):
            mend = f"Choose among them by their number from 0, which is called {POINT}."
            request.refuse(option, f"{source.name} has a list of points, and no axis {name}. {mend}")
        known = [each.name for each in selection.coordinates] + [variable.name] * (option == "range")
        request.refuse(option, f'{variable.name} in {source.name} has no coordinate "{name}". {suggest(name, known)}')

    for name, value in request.at:
        fixed = named("at", name)
        fixed.fix_at(value)
        if not math.isclose(fixed.low, value):
            report.notes.append(f"The nearest to {name} = {value:.10g} is {name} = {fixed.low:.10g}.")
    for name, ends in request.range:
        if name == variable.name:
            selection = replace(selection, limits=closed(ends))
        else:
            named("range", name).limit_to(*closed(ends))
    if "time" in variable.dimensions and selection.time not in chosen:
        end_at_last_stop(selection)
    return selection


def end_at_last_stop(selection: Selection) -> None:
    """If all the runs have stopped, there is nothing to show after the last of them."""
    time, stops = selection.time, selection.stops()
    if not np.isfinite(stops).all():
        return
    if time.is_backwards:
        time.limit_to(time.value(time.last_until(stops.min())), math.inf)
    else:
        time.limit_to(-math.inf, time.value(time.last_until(stops.max())))


def hold(coordinate: Coordinate, rank: int, request: Request, report: Report) -> None:
    """Fixes a coordinate for which the picture has no room, and says so."""
    coordinate.fix_at_rank(rank)
    report.notes.append(
        f"This is at {coordinate.name} = {coordinate.low:.10g}. Choose another with {request.option('at')}."
    )


def hold_spare(coordinate: Coordinate, request: Request, report: Report) -> None:
    hold(coordinate, coordinate.begin if coordinate.is_parameter else coordinate.middle(), request, report)


def free_coordinates(
    selection: Selection, request: Request, report: Report, *, most: int = 2, in_time: bool = False
) -> list[Coordinate]:
    """Holds all but `most` coordinates fixed, and returns those.

    In order of preference they are the parameter with the most values, time, the other parameters and space. With
    `in_time` they are time, space and the parameters. In space, a line comes before a few probes, and x before y.
    """
    varying = [each for each in selection.coordinates if not each.is_fixed]
    parameters = sorted((each for each in varying if each.is_parameter), key=lambda each: -each.count)
    time = [each for each in varying if each is selection.time]
    space = sorted((each for each in reversed(varying) if each.is_space), key=lambda each: each.is_discrete)
    free = time + space + parameters if in_time else parameters[:1] + time + parameters[1:] + space
    for spare in free[most:]:
        hold_spare(spare, request, report)
    return free[:most]
