"""The library of models: every plugin against its exact solution, and the physics of solitons."""

import cmath
import math
import re
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]

# The method that auto takes on cells, and the coarsest mesh of the convergence test.
MODELS = {
    "boussinesq": ("box", 60),
    "coupled-sine-gordon": ("diamond", 80),
    "dirac": ("diamond", 100),
    "double-sine-gordon": ("diamond", 80),
    "formula": ("diamond", 100),
    "kdv": ("box", 75),
    "kgs": ("box", 60),
    "klein-gordon": ("diamond", 12),
    "maxwell": ("diamond", 80),
    "nls": ("box", 80),
    "phi4": ("diamond", 80),
    "phi6": ("diamond", 80),
    "sine-gordon": ("diamond", 80),
    "thirring": ("diamond", 100),
}

# The examples of these models have points. With this many cells they are as accurate as the others.
CELLS = {"boussinesq": 200, "kdv": 200, "kgs": 160, "nls": 200}
ON_CELLS = ("mesh.points=null", "mesh.cells=200")

# What each model reports beside its energy and momentum.
INVARIANTS = {
    "boussinesq": ["mass"],
    "dirac": ["charge"],
    "kdv": ["mass"],
    "kgs": ["mass"],
    "nls": ["mass"],
    "thirring": ["charge"],
}


def shipped(name):
    return ROOT / "plugins" / name / "example.json"


def example(name):
    """The model's example on cells. One that has points is copied under the current folder."""
    if name not in CELLS:
        return shipped(name)
    copy = Path(name, "example.json")
    copy.parent.mkdir(exist_ok=True)
    copy.write_text(re.sub(r'"points": \d+', f'"cells": {CELLS[name]}', shipped(name).read_text()))
    return copy


def run(lozenge, job, *settings):
    return lozenge.run(job, "--threads", 1, *(word for setting in settings for word in ("--set", setting)))


def orders(lozenge, job, cells, *settings):
    """Of the largest error in each field, from `cells` to four times as many, at frames between the steps."""
    coarse, fine = (run(lozenge, job, f"mesh.cells={n}", "output.every=0.173", *settings) for n in (cells, 4 * cells))
    return {f: math.log2(error["largest"] / fine["errors"][f]["largest"]) / 2 for f, error in coarse["errors"].items()}


def test_the_table_lists_every_plugin():
    assert sorted(MODELS) == sorted(path.parent.name for path in ROOT.glob("plugins/*/example.json"))


@pytest.mark.parametrize("name", MODELS)
def test_plugin_verifies_and_converges(lozenge, name):
    method, cells = MODELS[name]
    lozenge("plugin", "verify", name)
    summaries = {method: run(lozenge, example(name))}
    if name in CELLS:
        summaries["fourier"] = run(lozenge, shipped(name))
        for field, error in summaries["fourier"]["errors"].items():
            assert error["largest"] < summaries[method]["errors"][field]["largest"]
    for taken, summary in summaries.items():
        assert (summary["method"], summary["warnings"]) == (taken, [])
        assert max(error["largest"] for error in summary["errors"].values()) < 3e-5
        assert summary["energy"]["relative_error"] < 1e-5
        assert list(summary["invariants"]) == INVARIANTS.get(name, [])
        for quantity in [summary["momentum"], *summary["invariants"].values()]:
            assert quantity["largest_change"] < 1e-5 * max(1, abs(quantity["initial"]))
    if method == "diamond":
        assert summary["newton_solves"] == 0

    courant = 0.1 if method == "box" else 0.5
    found = orders(lozenge, example(name), cells, "scheme.stages=3", f"time.courant={courant}", "time.end=1")
    # Diamonds carry Maxwell's potential, and E and H are its derivatives.
    assert min(found.values()) > (3 if name == "maxwell" else 4) - 0.35, found


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize("stages", [1, 2, 3])
def test_dirac_converges_between_walls(lozenge, method, stages):
    shape = "b*sinh(k*x)/(1 + w*cosh(2*k*x))"
    wall = f'{{"p2": "sin(w*t)*{shape}", "q2": "cos(w*t)*{shape}"}}'
    settings = ["mesh.domain=[-2,3]", f'boundary={{"left": {wall}, "right": {wall}}}', "time.end=3", "time.courant=0.5"]
    found = orders(lozenge, example("dirac"), 20, *settings, f"scheme.method={method}", f"scheme.stages={stages}")
    assert min(found.values()) > stages + 0.65, found


@pytest.mark.parametrize("name", ["nls", "kgs"])
def test_mass_is_constant_over_a_thousand_steps(lozenge, name):
    settings = ["mesh.cells=64", "scheme.stages=2", "time.step=0.02", "time.end=20", "exact=null"]
    assert run(lozenge, example(name), *settings)["invariants"]["mass"]["largest_change"] < 1e-11


def centre_near(frame, density, x):
    """The centre of mass of the soliton near x, and the weights that pick it out."""
    for _ in range(5):
        weights = (frame.weight * density).where(abs(frame.x - x) < 8, 0)
        x = float((weights * frame.x).sum() / weights.sum())
    return x, weights


@pytest.mark.long
@pytest.mark.parametrize("mesh", [(), ON_CELLS], ids=["points", "cells"])
def test_nls_solitons_are_shifted_as_theory_predicts(lozenge, mesh):
    run(lozenge, ROOT / "examples" / "nls_collision.json", *mesh)
    last = lozenge.open("nls_collision.nc").isel(time=-1)
    t = float(last.time)
    right, left = (1.25, 2.5, -8), (1, -1.8, 7)
    for (a, c, start), (other_a, other_c, _) in ((right, left), (left, right)):
        # In Hirota's form of the solution, passing the other soliton multiplies exp(kx + ik²t) by this factor.
        k, other = complex(a, c / 2), complex(other_a, other_c / 2)
        factor = ((k - other) / (k + other.conjugate())) ** (2 * np.sign(c))
        centre, weights = centre_near(last, last.density, start + c * t)
        assert centre - start - c * t == pytest.approx(-math.log(abs(factor)) / a, abs=1e-4)
        carrier = np.exp(1j * (c * last.x / 2 + (a**2 - c**2 / 4) * t))
        phase = cmath.phase(complex((weights * (last.p + 1j * last.q) / carrier).sum()))
        assert phase == pytest.approx(cmath.phase(factor), abs=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("mesh", [(), ON_CELLS], ids=["points", "cells"])
def test_kdv_solitons_are_shifted_as_theory_predicts(lozenge, mesh):
    run(lozenge, ROOT / "examples" / "kdv_overtaking.json", *mesh)
    last = lozenge.open("kdv_overtaking.nc").isel(time=-1)
    for a, start, shift in ((1, -23, math.log(3)), (0.5, -8, -2 * math.log(3))):
        course = start + 4 * a**2 * float(last.time)
        assert centre_near(last, last.u**2, course)[0] - course == pytest.approx(shift, abs=1e-3)


KERR_E = "sqrt((t^2/x^2 - 1)/(3*chi))"
KERR_H = f"({KERR_E}*t/x + asinh(sqrt(3*chi)*{KERR_E})/sqrt(3*chi))/2"
KERR_FAN = {
    "model": {"plugin": "maxwell", "parameters": {"chi": "chi"}},
    "constants": {"chi": 0.1},
    "mesh": {"domain": [1, 2], "cells": 8},
    "time": {"start": 3, "end": 5, "courant": 0.5},
    "boundary": {"left": {"H": KERR_H}, "right": {"H": KERR_H}},
    "initial": {"E": KERR_E, "H": KERR_H},
    "exact": {"E": KERR_E, "H": KERR_H},
}


@pytest.mark.parametrize("method", ["diamond", "box"])
def test_kerr_rarefaction_converges(lozenge, method):
    found = orders(lozenge, KERR_FAN, 8, f"scheme.method={method}", "scheme.stages=3")
    assert min(found.values()) > 2.65, found


def test_default_step_allows_for_a_kerr_medium_that_speeds_up(lozenge):
    """Waves in the initial field are slow. Damping takes the field away, and their speed rises to 1."""
    job = {
        "model": {"plugin": "maxwell", "parameters": {"chi": 1}},
        "mesh": {"domain": [0, "2*pi"], "cells": 24},
        "time": {"end": 20},
        "damping": {"D": 1},
        "initial": {"E": "2 + 0.01*sin(x)"},
    }
    summary = run(lozenge, job)
    assert summary["step"] <= 2 * math.pi / 24 < summary["max_step"] / 3
    assert summary["newton_solves"] > 0
    assert summary["energy"]["final"] < 1e-6


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize("mass", ["8*x", "8*x*(1 + 1e-12*t)"])
def test_stiff_mass_takes_newton(lozenge, method, mass):
    """The ground state of a trap, on whose sides the mass is 14 over the step. In a steady medium diamonds need no
    Newton's method, since each column has a matrix of its own."""
    job = {
        "model": {"plugin": "klein-gordon", "parameters": {"mass": mass}},
        "mesh": {"domain": [-12, 12], "cells": 120},
        "time": {"end": 1.5, "step": 0.15},
        "scheme": {"method": method, "stages": 4},
        "initial": {"u": "exp(-4*x^2)"},
        "exact": {"u": "exp(-4*x^2)*cos(sqrt(8)*t)"},
    }
    summary = run(lozenge, job, "initial.v=1e-9*cos(x*pi/12)")
    assert (summary["newton_solves"] > 0) == (method == "box" or "t" in mass)
    assert summary["errors"]["u"]["largest"] < 1e-5
