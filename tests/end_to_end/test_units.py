"""No answer, verdict, default or warning depends on the units of x, t, the fields or S."""

import re

import numpy as np
import pytest
from test_geometry import POWERS, in_space

WAVE = {"fields": "u v w", "K": {"v u": 1}, "L": {"u w": 1}}
SINE_GORDON = WAVE | {"S": "1 - cos(u) + v^2/2 - w^2/2"}
SCHROEDINGER = {
    "fields": "p q a b",
    "K": {"p q": 1},
    "L": {"a p": 1, "b q": 1},
    "S": "(p^2 + q^2)^2/2 + (a^2 + b^2)/2",
}
PULSE = {"u": "exp(-x^2)*cos(2*x)", "v": "2*exp(-x^2)*sin(2*x)"}
PACKET = {"p": "exp(-x^2/2)*cos(2*x)", "q": "exp(-x^2/2)*sin(2*x)"}
FIXED = {"left": [({"u": 1}, "0")], "right": [({"u": 1}, "0")]}
POINTS = {"mesh": {"points": 150}}
BOX = {"scheme": {"method": "box"}}

# Each problem is given in units in which everything is near 1. A wall is a list of (coefficients, value).
PROBLEMS = {
    "ring": SINE_GORDON | {"initial": PULSE},
    "ring on boxes": SINE_GORDON | {"initial": PULSE} | BOX,
    "simple diamonds": SINE_GORDON | {"initial": PULSE, "scheme": {"method": "simple-diamond", "start": "euler"}},
    "kink on a ring": SINE_GORDON | {"initial": {"u": "4*atan(exp(x))"}, "jump": {"u": 2 * np.pi}},
    "robin and velocity walls": SINE_GORDON
    | {"initial": PULSE, "left": [({"w": 1, "u": -2}, "0")], "right": [({"v": 1}, "sin(t)^4/4")]},
    "impedance on boxes": SINE_GORDON
    | {"initial": PULSE, "left": [({"v": 1, "w": -1}, "0")], "right": [({"u": 1}, "sin(t)^4/4")]}
    | BOX,
    "driven from rest": SINE_GORDON | {"initial": {}, "left": [({"u": 1}, "sin(t)^6")], "right": [({"w": 1}, "0")]},
    "layers": SINE_GORDON | FIXED | {"initial": PULSE, "absorb": 5},
    "one layer on boxes": SINE_GORDON | FIXED | {"initial": PULSE, "absorb": {"right": 6}} | BOX,
    "damping": SINE_GORDON | {"initial": PULSE, "damping": {"v": "0.3 + 0.2*cos(pi*x/12)"}},
    "damping with a jump": SINE_GORDON | FIXED | {"initial": PULSE, "damping": {"v": "0.5*(x > 1.03)"}},
    "a jump in the speed": WAVE | FIXED | {"S": "v^2/2/if(x > 3.01, 2.25, 1) - w^2/2", "initial": PULSE},
    "a nonlinear speed": WAVE | {"S": "v^2/2 + v^4/400 - w^2/2", "initial": PULSE},
    "schroedinger": SCHROEDINGER | {"initial": PACKET, "end": 1},
    "schroedinger with layers": SCHROEDINGER
    | {"initial": PACKET, "end": 1, "absorb": 6}
    | {side: [({"p": 1}, "0"), ({"q": 1}, "0")] for side in ("left", "right")},
    "kdv": {
        "fields": "f u v w",
        "K": {"f u": 0.5},
        "L": {"f w": 1, "v u": 1},
        "S": "u^3 - u*w + v^2/2",
        "initial": {"u": "2*sech(x)^2"},
        "damping": {"u": "0.1"},
        "end": 0.3,
    },
    "beam": {
        "fields": "u v a m s",
        "K": {"v u": 1},
        "L": {"s u": 1, "a m": 1},
        "S": "v^2/2 + s*a - m^2/2",
        "initial": {"u": "cos(pi*x/24)^3"},
    }
    | {side: [({"u": 1}, "0"), ({"m": 1}, "0")] for side in ("left", "right")},
    "kicks on points": SINE_GORDON | {"initial": {"u": "4*atan(exp(x))"}, "jump": {"u": 2 * np.pi}} | POINTS,
    "schroedinger on points": SCHROEDINGER | {"initial": PACKET, "end": 1, "scheme": {"stages": 4}} | POINTS,
    "mirrors and layers on points": SINE_GORDON | FIXED | {"initial": PULSE, "absorb": 5} | POINTS,
    "faulty data": SINE_GORDON | FIXED | {"initial": {"u": "exp(-x^2/100)", "v": "exp(-400*x^2)", "w": "0"}},
    "data that are not periodic": SINE_GORDON | {"initial": {"u": "sin(pi*x/12)", "v": "x/10"}},
    "a layer over the data": SINE_GORDON | FIXED | {"initial": {"u": "exp(-(x - 9)^2*2)"}, "absorb": 5},
}
PROBLEMS |= {f"{name} on points": PROBLEMS[name] | POINTS for name in ("beam", "damping")}
PROBLEMS["kdv on points"] = PROBLEMS["kdv"] | POINTS | {"damping": {}}
# Each of `fluxes` has a copy for each further axis, which adds the term `square` to S.
RADIAL_WAVE = SINE_GORDON | {"fluxes": "w", "square": "-{}^2/2", "right": [({"u": 1}, "0")]}
PROBLEMS |= {
    "a disc with a layer": RADIAL_WAVE | {"geometry": "polar", "initial": PULSE | {"v": "0"}, "absorb": 5},
    "a ball on boxes": RADIAL_WAVE | {"geometry": "spherical", "initial": PULSE | {"v": "0"}} | BOX,
    "data with a cone": RADIAL_WAVE | {"geometry": "polar", "initial": {"u": "exp(-x)"}},
    "a shell with a spring": RADIAL_WAVE
    | {"geometry": "spherical", "inner": 1, "initial": {"u": "exp(-(x - 6)^2)"}, "left": [({"w": 1, "u": -2}, "0")]}
    | BOX,
    "schroedinger in a ball": SCHROEDINGER
    | {"geometry": "spherical", "fluxes": "a b", "square": "{}^2/2", "initial": {"p": "exp(-x^2/2)"}, "end": 1}
    | {"right": [({"p": 1}, "0"), ({"q": 1}, "0")]},
}


def in_units(problem, unit):
    """The job in which the quantity named q is `unit[q]` times the problem's."""
    fields = problem["fields"].split()

    def formula(text, factor):
        own = re.sub(r"\b[a-z]\b", lambda name: f"({name[0]}/{unit[name[0]]!r})", text)
        return f"{factor!r}*({own})"

    def skew(entries, coordinate):
        matrix = np.zeros((len(fields), len(fields)))
        for pair, value in entries.items():
            f, g = pair.split()
            matrix[fields.index(f), fields.index(g)] = value * unit["S"] * unit[coordinate] / unit[f] / unit[g]
        return (matrix - matrix.T).tolist()

    def wall(conditions):
        return {
            " + ".join(f"{value / unit[f]!r}*{f}" for f, value in coefficients.items()): formula(data, 1)
            for coefficients, data in conditions
        }

    boundary = {side: wall(problem[side]) for side in ("left", "right") if side in problem}
    if "jump" in problem:
        boundary["jump"] = {f: height * unit[f] for f, height in problem["jump"].items()}
    if isinstance(width := problem.get("absorb"), dict):
        boundary["absorb"] = {side: each * unit["x"] for side, each in width.items()}
    elif width:
        boundary["absorb"] = width * unit["x"]
    end = problem.get("end", 9) * unit["t"]
    parameters = {"fields": fields, "K": skew(problem["K"], "t"), "L": skew(problem["L"], "x")}
    parameters["S"] = formula(problem["S"], unit["S"])
    mesh = {"domain": [-12 * unit["x"], 12 * unit["x"]]}
    if geometry := problem.get("geometry"):
        mesh = {"geometry": geometry, "domain": [problem.get("inner", 0) * unit["x"], 12 * unit["x"]]}
        squares = {f: formula(problem["square"].format(f), unit["S"]) for f in problem["fluxes"].split()}
        parameters = in_space(geometry, parameters, squares)
    return {
        "model": {"plugin": "formula", "parameters": parameters},
        "mesh": mesh | problem.get("mesh", {"cells": 71}),
        "time": {"end": end},
        "scheme": problem.get("scheme", {}),
        "boundary": boundary or "periodic",
        "damping": {f: formula(rate, 1 / unit["t"]) for f, rate in problem.get("damping", {}).items()},
        "initial": {f: formula(data, unit[f]) for f, data in problem["initial"].items()},
        "output": {"every": end / 3},
    }


def outcome(lozenge, problem, unit):
    """What must not change, with each number brought back to the problem's own units."""
    summary = lozenge.run(in_units(problem, unit), "--threads", 1)
    result = lozenge.open("job.nc")
    numbers = {f: result[f].values / unit[f] for f in problem["fields"].split()}
    dimensions = 1 + POWERS.get(problem.get("geometry"), 0)
    numbers |= {"x": result.x.values / unit["x"], "energy": result.energy.values / unit["S"] / unit["x"] ** dimensions}
    numbers["step"] = np.array(summary["step"] / unit["t"])
    words = [re.sub(r"[-+]?\d+(\.\d+)?(e[-+]?\d+)?", "#", warning) for warning in summary["warnings"]]
    return numbers, (summary["method"], summary["stages"], summary["energy"]["conserved"], words)


@pytest.mark.parametrize("name", PROBLEMS)
def test_units_change_nothing(lozenge, name):
    problem = PROBLEMS[name]
    quantities = ["x", "t", "S", *problem["fields"].split()]
    numbers, verdicts = outcome(lozenge, problem, dict.fromkeys(quantities, 1.0))
    assert bool(verdicts[-1]) == ("data" in name), verdicts
    random = np.random.default_rng(list(name.encode()))
    for _ in range(4):
        unit = {quantity: float(10 ** random.uniform(-15, 15)) for quantity in quantities}
        scaled_numbers, scaled_verdicts = outcome(lozenge, problem, unit)
        assert scaled_verdicts == verdicts, unit
        for key, values in numbers.items():
            assert abs(scaled_numbers[key] - values).max() <= 1e-8 * abs(values).max(), (key, unit)


@pytest.mark.parametrize("name", ["robin and velocity walls", "impedance on boxes", "kdv", "kdv on points"])
def test_a_checkpoint_in_far_units_goes_on_to_the_last_bit(lozenge, name):
    problem = PROBLEMS[name]
    unit = {"x": 1e-7, "t": 1e-12, "S": 1e5} | {f: 10.0 ** (7 - 5 * k) for k, f in enumerate(problem["fields"].split())}
    job = in_units(problem, unit)
    job["time"]["step"] = job["time"]["end"] / 60
    whole = lozenge.solve(job, "-o", "whole.nc")
    lozenge.run(job, "--set", f"time.end={job['output']['every']!r}")
    lozenge("run", "job.json", "--resume")
    assert np.array_equal(lozenge.open("job.nc").u, whole.u)


def test_light_in_si_units_passes_glass_by_fresnels_formulas(lozenge):
    """A pulse of 1 V/m in vacuum meets glass of index 1.5 at x = 0: it passes with 2/2.5 and returns with −0.5/2.5."""

    def pulse(path):
        return f"exp(-(({path} - c*t + 10e-6)/2e-6)^2)*cos(2*pi*({path} - c*t)/1e-6)"

    job = {
        "model": {"plugin": "maxwell", "parameters": {"eps": "e0*if(x > 0, 2.25, 1)", "mu": "mu0"}},
        "constants": {"c": 299792458, "mu0": "4e-7*pi", "e0": "1/(mu0*c^2)"},
        "mesh": {"domain": [-20e-6, 20e-6], "cells": 400},
        "time": {"end": "16e-6/c"},
        "boundary": {"left": {"c*D + H": 0}, "right": {"c*D/1.5 - H": 0}},
        "initial": {"E": pulse("x"), "H": f"{pulse('x')}/(mu0*c)"},
        "exact": {"E": f"if(x > 0, 0.8*{pulse('1.5*x')}, {pulse('x')} - 0.2*{pulse('-x')})"},
    }
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["errors"]["E"]["largest"] < 1e-3 * np.sqrt(1e-6)


def test_a_kerr_medium_in_si_units_takes_its_data_from_e(lozenge):
    job = {
        "model": {"plugin": "maxwell", "parameters": {"eps": 8.854e-12, "mu": 1.2566e-6, "chi": 1e-30}},
        "mesh": {"domain": [-8e-6, 8e-6], "cells": 80},
        "time": {"end": 1e-15},
        "initial": {"E": "1e9*exp(-(x/1e-6)^2)", "H": 0},
    }
    first = lozenge.solve(job).isel(time=0)
    field = 1e9 * np.exp(-((first.x.values / 1e-6) ** 2))
    np.testing.assert_allclose(first.D, 8.854e-12 * field + 1e-30 * field**3, rtol=1e-12)
