"""The box scheme, and the choice between it and diamonds."""

import json
import math

import equations
import pytest
from test_models import example, orders, run

BOX = "scheme.method=box"
PSI = {
    "p": "a*sech(a*(x - c*t))*cos(c*x/2 + (a^2 - c^2/4)*t)",
    "q": "a*sech(a*(x - c*t))*sin(c*x/2 + (a^2 - c^2/4)*t)",
}
KDV_U = "2*a^2*sech(a*(x - 4*a^2*t))^2"
KDV_V = f"-2*a*tanh(a*(x - 4*a^2*t))*{KDV_U}"


def walls(left, right=None):
    return "boundary=" + json.dumps({"left": left, "right": left if right is None else right})


def largest_error(summary):
    return max(error["largest"] for error in summary["errors"].values())


@pytest.mark.parametrize("stages", [1, 2, 4])
@pytest.mark.parametrize(("name", "cells"), [("nls", 80), ("kdv", 75), ("double-sine-gordon", 60)])
def test_order(lozenge, name, cells, stages):
    found = orders(lozenge, example(name), cells, BOX, f"scheme.stages={stages}", "time.courant=0.1", "time.end=0.4")
    assert min(found.values()) > stages + 0.65, found


@pytest.mark.parametrize("name", ["nls", "kgs", "kdv", "boussinesq", "sine-gordon", "dirac", "maxwell"])
def test_even_counts_are_as_good_as_odd_ones(lozenge, name):
    for stages in (1, 2):
        settings = [BOX, f"scheme.stages={stages}", "time.step=0.05", "time.end=0.5", "output.every=0.25"]
        even, odd = (largest_error(run(lozenge, example(name), *settings, f"mesh.cells={n}")) for n in (200, 201))
        assert even == pytest.approx(odd, rel=0.1)


def test_courant_number_one_where_a_cell_has_no_transfer_matrix(lozenge):
    """Preissmann's scheme is then exact for the wave equation, at the corners, so its error does not grow."""
    settings = [BOX, "scheme.stages=1", "time.courant=1", "constants.m=0", "output.every=10*pi"]
    early, late = (run(lozenge, example("klein-gordon"), *settings, f"time.end={end}") for end in ("10*pi", "20*pi"))
    assert largest_error(late) == pytest.approx(largest_error(early), abs=1e-10)


@pytest.mark.parametrize(
    ("name", "boundary", "order"),
    [
        ("nls", walls(PSI), 3),
        ("kdv", walls({"u": KDV_U}, {"u": KDV_U, "v": KDV_V}), 3),
        ("phi4", walls({"v": "-c*k*sech(k*(x - c*t))^2"}, {"w + u": "k*sech(k*(x - c*t))^2 + tanh(k*(x - c*t))"}), 4),
    ],
    ids=["nls", "kdv", "phi4"],
)
def test_order_between_moving_walls(lozenge, name, boundary, order):
    found = orders(lozenge, example(name), 12, BOX, boundary, "mesh.domain=[-2,3]", "time.courant=0.2", "time.end=1")
    assert min(found.values()) > order - 0.35, found


@pytest.mark.parametrize("damping", ['{"u": 0.3}', '{"u": 0.3, "phi": 0.3}', '{"u": "0.3 + 0*x*t"}'])
def test_damped_kdv_loses_mass_and_momentum_at_the_exact_rates(lozenge, damping):
    summary = run(lozenge, example("kdv"), f"damping={damping}", "time.end=1")
    assert summary["invariants"]["mass"]["final"] == pytest.approx(2 * math.exp(-0.3), rel=1e-9)
    assert summary["momentum"]["final"] == pytest.approx(math.exp(-0.6) / 3, rel=1e-7)


def test_damped_boussinesq_loses_momentum_at_the_exact_rate(lozenge):
    momentum = run(lozenge, example("boussinesq"), "damping.f=0.3", "time.end=2", "output.every=1")["momentum"]
    assert momentum["final"] == pytest.approx(momentum["initial"] * math.exp(-0.6), rel=1e-6)


def test_coherent_state_in_a_trap(lozenge):
    phase = "x*sin(2*t) + t - sin(4*t)/4"
    envelope = "exp(-(x - cos(2*t))^2/2)"
    state = {"p": f"{envelope}*cos({phase})", "q": f"-{envelope}*sin({phase})"}
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "x^2"}},
        "mesh": {"domain": [-12, 12], "cells": 96},
        "time": {"end": 1},
        "initial": state,
        "exact": state,
    }
    usual = run(lozenge, job)
    assert usual["step"] >= 0.005  # The potential of 144 at the ends, where there is no wave, does not count.
    assert largest_error(usual) < 1.2 * largest_error(run(lozenge, job, "time.step=0.002")) < 1e-4
    stiff = run(lozenge, job, "time.step=0.1", "output.every=0.1")
    assert 0 < stiff["newton_solves"] <= stiff["solves"] / 10  # One set of factors serves the whole run.
    assert largest_error(stiff) < 1e-3


def test_default_step_resolves_a_fast_drive(lozenge):
    exact = {"p": "cos(sin(40*t))", "q": "-sin(sin(40*t))"}
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "40*cos(40*t + 0*x)"}},
        "mesh": {"domain": [0, 100], "cells": 4},
        "time": {"end": 1},
        "initial": {"p": 1},
        "exact": exact,
    }
    assert largest_error(run(lozenge, job)) < 1e-5


def test_units_do_not_matter(lozenge):
    """A pulse of light in SI units."""
    pulse = "exp(-((x - t/sqrt(eps*mu))/1e-6)^2)"
    fields = {"E": f"1e6*{pulse}", "H": f"1e6*sqrt(eps/mu)*{pulse}"}
    job = {
        "model": {"plugin": "maxwell", "parameters": {"eps": "eps", "mu": "mu"}},
        "constants": {"eps": 8.854e-12, "mu": 1.2566e-6},
        "mesh": {"domain": [-8e-6, 12e-6], "cells": 100},
        "time": {"end": 1e-14},
        "initial": fields,
        "exact": fields,
    }
    assert run(lozenge, job, BOX)["errors"]["E"]["largest"] < 1e-4 * 1e6 * math.sqrt(1e-6)


def test_sharp_interface_gives_the_fresnel_coefficients(lozenge):
    pulses = "if(x < 5, exp(-(x - t)^2) - exp(-(10 - x - t)^2)/3, 2*exp(-(2*x - 5 - t)^2)/3)"
    settings = ["model.parameters.eps=if(x > 5, 4, 1)", "constants.n=1", f'exact={{"E": "{pulses}"}}', "time.end=8"]
    summary = run(lozenge, example("maxwell"), *settings)
    assert (summary["method"], summary["warnings"]) == ("box", [])
    assert summary["errors"]["E"]["largest"] < 3e-4
    forced = run(lozenge, example("maxwell"), *settings, "scheme.method=diamond", "time.end=0.1")
    assert "the medium jumps near x = 5," in forced["warnings"][0]
    slab = "model.parameters.eps=2.5 + 1.5*tanh(8*(x - 5))*tanh(8*(15 - x))"  # Steep, but smooth at the seam too.
    smooth = run(lozenge, example("maxwell"), slab, "time.end=0.1")
    assert smooth["method"] == "diamond"


def test_auto_logs_why(lozenge):
    log = lozenge("run", example("nls"), "--set", "time.end=0.1", "-o", "a.nc").stderr
    assert "auto takes the box scheme: the waves of this equation have no greatest speed" in log
    assert "auto takes the diamond scheme" in lozenge("run", example("dirac"), "--set", "time.end=0.1").stderr


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("dirac", ["time.courant=1.5"], "above the stable limit"),
        ("nls", ["scheme.method=diamond"], 'Use the method "box"'),
        ("nls", ["output.points=corners", "time.step=0.04"], "no corner values"),
        ("nls", ["scheme.start=euler"], "scheme.start: the box scheme"),
        ("nls", [walls({"p": 0}, {"p": 0, "q": 0, "px": 0})], "needs 2 on the left wall and 2 on the right"),
        ("nls", [walls({"p": 0, "2*p": 0})], "singular"),
        ("kdv", [walls({"u": 0, "v": 0}, {"u": 0})], "needs 1 on the left wall and 2 on the right"),
        ("kdv", [walls({"u": 0}, {"u": 0, "v": 0}), "boundary.absorb=5"], "a layer would pull on the potential phi"),
        ("kdv", ["damping.phi=x"], "Damp its slope instead"),
        ("sine-gordon", [BOX, walls({"v + w": 0}, {"v - w": 0})], "ill-posed"),
        ("dirac", [BOX, walls({"p1 - p2": 0, "q1 - q2": 0})], "boundary: these conditions"),
        ("kgs", [walls({"p": 0, "q": 0, "v + w": 0})], "boundary: these conditions"),
    ],
)
def test_refusals(lozenge, name, settings, message):
    assert message in lozenge.refusal(example(name), *(word for setting in settings for word in ("--set", setting)))


def test_ill_posed_equation_is_refused(lozenge):
    assert "ill-posed" in lozenge.refusal(equations.BAD_BOUSSINESQ | {"scheme": {"method": "box"}})


def test_singular_row_is_refused_with_counts_that_work(lozenge):
    """In the equation u_xt = u, the frequency of a wave falls to 0 as it shortens."""
    job = equations.typed("u v w", {(0, 1): -0.5}, {(0, 2): -0.5}, "v*w/2 + u^2/2", {"u": "x*exp(-x^2/8)"})
    job |= {"scheme": {"method": "box"}, "time": {"end": 0.1, "step": 0.1}}
    assert "Use 81 cells and 3 stages" in lozenge.refusal(job)
    assert "break the PDE's equation for w" in run(lozenge, job, "mesh.cells=81", "initial.v=0")["warnings"][0]
    summary = run(lozenge, job, "mesh.cells=81")  # That equation is v = u_x.
    assert summary["warnings"] == []
    assert summary["energy"]["relative_error"] < 1e-4


def test_blow_up_fails_with_its_time(lozenge):
    job = {
        "model": {"plugin": "formula", "parameters": {"potential": "-u^4/2"}},
        "mesh": {"domain": [0, 1], "cells": 5},
        "time": {"end": 2, "step": 0.01},
        "scheme": {"method": "box"},
        "initial": {"u": 1, "v": 1},
    }
    message = lozenge.json("run", lozenge.write(job), status=3)["error"]
    assert float(message.split("t = ")[1].split(",")[0]) == pytest.approx(1, abs=0.03)  # u = 1/(1 − t)


def test_the_plain_solve_can_be_chosen(lozenge):
    fast, plain = (run(lozenge, example("nls"), f"scheme.solver={name}", "time.end=0.1") for name in ("fast", "newton"))
    assert fast["warnings"] == plain["warnings"] == []
    assert fast["evaluations"] > fast["solves"]
    assert plain["evaluations"] == 0
    assert largest_error(fast) == pytest.approx(largest_error(plain), abs=1e-13)


def test_an_option_of_another_scheme_is_not_ignored_in_silence(lozenge):
    settings = ['mesh={"domain": [-30, 30], "points": 256}', "scheme.solver=newton", "time.end=0.1"]
    warnings = run(lozenge, example("nls"), *settings)["warnings"]
    assert any('has no such option, so "newton" is ignored' in warning for warning in warnings)
