"""The pictures of `check`, `converge` and `dispersion`, from the numbers of framework/cli/study_pictures.cpp."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from .labels import plain, symbol
from .page import Page, colour, legend_above, new_page, stand_upright
from .source import Reals

Study = Mapping[str, Any]

MARKERS = "os^Dv"
VISIBLE_GROWTH = 2e-3  # In one step.


def reals(values: Any) -> Reals:
    """JSON's nulls become NaN."""
    return np.array(values, dtype=np.float64)


def line_of(points: Any) -> Reals:
    return reals(points).reshape(-1, 2).T


def grid_of(count: int, columns: int, panel: tuple[float, float]) -> tuple[Page, list[Axes]]:
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    page = new_page((panel[0] * columns, panel[1] * rows), 200)
    return page, [page.add_subplot(rows, columns, k + 1) for k in range(count)]


def matrix_b(study: Study) -> Page:
    page, (axes,) = grid_of(1, 1, (3.4, 2.6))
    for k, points in enumerate(study["curves"]):
        axes.plot(*line_of(points), color=colour(k))
    axes.set(xlabel=r"Courant number $\lambda$", ylabel="smallest singular value of $B$", xlim=(0, 1), ylim=(0, None))
    legend_above(axes, [f"$r$ = {k + 1}" for k in range(len(study["curves"]))], 3)
    return page


def order_guide(axes: Axes, steps: Reals, errors: Reals, order: int, shade: str) -> None:
    """A dotted line of the order that the scheme should have, just below the middle of the curve."""
    middle = (len(steps) - 1) // 2
    ends = steps[middle : middle + 2]
    if len(ends) < 2 or not errors[middle] > 0 or not ends[1] > 0:
        return
    guide = 0.4 * errors[middle] * (ends / ends[0]) ** order
    axes.plot(ends, guide, ":", color=shade)
    centre = (float(np.sqrt(ends).prod()), float(np.sqrt(guide).prod()))
    axes.annotate(
        rf"$\Delta t^{{{order}}}$", centre, (1, -3), textcoords="offset points", va="top", color=shade, size=9
    )


def series_of(study: Study) -> list[tuple[str, int, list[Study]]]:
    """The name, the index of the style and the trials of each curve. It has one count of stages.

    A search on points varies the mesh and the step apart, so there it has one mesh too.
    """
    trials = sorted(study["trials"], key=lambda trial: int(trial["stages"]))
    by_mesh = "tolerance" in study and all("points" in trial for trial in trials)
    curves: dict[str, list[Study]] = {}
    for trial in trials:
        name = plain(study["scheme"]) if "scheme" in study else f"$r$ = {trial['stages']}"
        if by_mesh:
            one_count = trials[0]["stages"] == trials[-1]["stages"]
            name = f"{trial['points']} points" if one_count else f"{name}, {trial['points']}"
        curves.setdefault(name, []).append(trial)
    if by_mesh:
        for each in curves.values():
            each.sort(key=lambda trial: float(trial["step"] or 0))
        return [(name, k, each) for k, (name, each) in enumerate(curves.items())]
    return [(name, each[0]["stages"] - 1, each) for name, each in curves.items()]


def name_meshes(axes: Axes, trials: list[Study], errors: Reals) -> None:
    """On points the mesh may limit the error, and the step does not tell which it is."""
    for trial, error in zip(trials, errors):
        if "points" in trial and trial["step"] and error > 0:
            place = (trial["step"], error)
            axes.annotate(trial["points"], place, (0, 5), textcoords="offset points", ha="center", size=7)
            axes.margins(0.14)


def convergence(study: Study) -> Page:
    page, panels = grid_of(len(study["fields"]), 2, (3.4, 3.0))
    orders = {trial["stages"]: trial["order"] for trial in study["trials"]}
    for k, (axes, field) in enumerate(zip(panels, study["fields"])):
        names, guides = [], []
        for index, (name, shade, trials) in enumerate(series_of(study)):
            stages, order = trials[0]["stages"], trials[0]["order"]
            steps, errors = line_of([(trial["step"], trial["errors"][k]) for trial in trials])
            axes.plot(steps, errors, marker=MARKERS[shade % len(MARKERS)], color=colour(shade))
            names.append(name)
            if index == 0 and "tolerance" not in study:
                name_meshes(axes, trials, errors)
            # Two stage counts with one order share a guide.
            if "tolerance" not in study and field["has_order"] and orders.get(stages + 1) != order:
                guides.append((steps, errors, order, colour(shade)))
        if "tolerance" in study:
            axes.axhline(study["tolerance"], color="grey", linestyle="--")
            names.append("tolerance")
        for guide in guides:
            order_guide(axes, *guide)
        if any(trial["step"] for trial in study["trials"]):
            axes.set_xscale("log")
            low, high = axes.get_xlim()
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter(NullFormatter())
        if any(trial["errors"][k] for trial in study["trials"]):
            axes.set_yscale("log", nonpositive="mask")
        kind = "error" if field["exact"] else "estimated error"
        axes.set(xlabel=r"$\Delta t$", ylabel=f"{kind} in {symbol(field['name'])}")
        legend_above(axes, names, 3)
    return page


def branches_of(scheme: Study) -> tuple[Reals, Any, Any]:
    """The wavenumbers, and the complex frequencies of the PDE and of the scheme, as (wavenumbers, branches)."""
    points = scheme["points"]
    table = np.full((len(points), max(1, *(len(point["branches"]) for point in points)), 4), np.nan)
    for row, point in zip(table, points):
        row[: len(point["branches"])] = reals(point["branches"]).reshape(-1, 4)
    frequencies = table.view(np.complex128)
    return reals([point["wavenumber"] for point in points]), frequencies[..., 0], frequencies[..., 1]


def dispersion(study: Study) -> Page:
    schemes = study["schemes"]
    tables = [branches_of(scheme) for scheme in schemes]
    rates = [
        np.fmax(reals([point["growth"] for point in scheme["points"]]), np.fmax.reduce(discrete.imag, axis=1))
        for scheme, (_, _, discrete) in zip(schemes, tables)
    ]
    grows = any(np.any(np.abs(rate) * scheme["dt"] > VISIBLE_GROWTH) for scheme, rate in zip(schemes, rates))
    page, panels = grid_of(3, 3, (2.8, 2.8)) if grows else grid_of(2, 2, (3.5, 2.8))
    frequency, error = panels[:2]
    wavenumbers, exact, _ = tables[-1]
    lines, names = frequency.plot(wavenumbers, exact.real, color="0.78", linewidth=3.5)[:1], ["PDE"]
    if grows:
        panels[2].plot(wavenumbers, exact.imag, color="0.78", linewidth=3.5)
    for k, (scheme, (wavenumbers, exact, discrete)) in enumerate(zip(schemes, tables)):
        lines += frequency.plot(wavenumbers, discrete.real, color=colour(k))[:1]
        names.append(rf"$r$ = {scheme['stages']}, $\lambda$ = {scheme['dt'] / scheme['dx']:.3g}")
        error.plot(wavenumbers, np.abs(discrete - exact), color=colour(k))
        if grows:
            panels[2].plot(wavenumbers, rates[k], color=colour(k))
    if any(np.any(np.abs(discrete - exact) > 0) for _, exact, discrete in tables):
        error.set_yscale("log", nonpositive="mask")
    for axes, label in zip(panels, ("frequency", r"error $|\Omega - \omega|$", "rate of growth")):
        axes.set(xlabel=r"wavenumber $\xi$", ylabel=label)
        axes.margins(x=0)
    # The legend has a strip of its own above the panels.
    columns = min(len(names), 5)
    strip = 0.08 + 0.17 * math.ceil(len(names) / columns)
    page.set_figheight(page.get_figheight() + strip)
    page.set_layout_engine("constrained", rect=(0, 0, 1, 1 - strip / page.get_figheight()))
    page.legend(lines, names, loc="upper center", ncol=columns)
    return page


def paper_map(study: Study) -> Page:
    """The square of the scheme's phases, and its image under the paper's map h at each Courant number."""
    page, (domain, *ranges) = grid_of(1 + len(study["maps"]), 2, (3.5, 3.3))
    pi, dx, reach = math.pi, study["dx"], study["reach"]
    for levels, shade, width in ((np.linspace(-0.75, 0.75, 7) * pi, "0.7", 0.4), (np.array([-pi, pi]), "black", 0.9)):
        domain.hlines(levels, -pi, pi, shade, linewidth=width)
        domain.vlines(levels, -pi, pi, shade, linewidth=width)
    for axis in (domain.xaxis, domain.yaxis):
        axis.set_ticks([-pi, 0, pi], [r"$-\pi$", "0", r"$\pi$"])
    domain.set(xlabel=r"$x$, the phase over $\Delta x$", ylabel=r"$y$, the phase over $\Delta t$")
    domain.set(title="The scheme's waves: the domain of $h$", xlim=(-3.3, 3.3), ylim=(-3.3, 3.3))
    for k, (axes, each) in enumerate(zip(ranges, study["maps"])):
        x, y = line_of(each["phases"])
        domain.plot(x, np.where(np.maximum(np.abs(x), np.abs(y)) <= pi, y, np.nan), color=colour(k), linewidth=1.6)
        # The range of h is |(ω Δt)² − (ξ Δx)²| ≤ 16.
        dt, phase = each["courant"] * dx, np.linspace(-reach, reach, 801)
        inner, outer = np.sqrt(np.maximum(phase**2 - 16, 0)), np.sqrt(phase**2 + 16)
        for sign in (-1, 1):
            axes.fill_between(phase / dx, sign * inner / dt, sign * outer / dt, color="0.92", linewidth=0.3)
        axes.plot(*line_of(each["grid"]), color="0.7", linewidth=0.4)
        axes.plot(*line_of(each["edge"]), color="black", linewidth=0.9)
        axes.plot(*line_of(each["waves"]), color=colour(k), linewidth=1.6)
        axes.set(xlabel=r"$\xi$", ylabel=r"$\omega$", xlim=(-reach / dx, reach / dx), ylim=(-reach / dt, reach / dt))
        axes.set_title(rf"The range of $h$ at $\lambda$ = {each['courant']:.4g}")
        stand_upright(axes.yaxis)
    return page


STUDIES: dict[str, Callable[[Study], Page]] = {
    "matrix_b": matrix_b,
    "convergence": convergence,
    "dispersion": dispersion,
    "map": paper_map,
}
