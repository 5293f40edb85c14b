"""The Fourier scheme against exact solutions, conservation laws and its orders."""

import json
import math

import numpy as np
import pytest
from conftest import SOURCE_DIR
from equations import DIRAC, typed
from scipy import special

BREATHER = {
    "model": {"plugin": "sine-gordon"},
    "mesh": {"domain": [-40, 40], "points": 512},
    "time": {"end": 10},
    "initial": {"u": 0, "v": "sqrt(8)*sech(x/sqrt(2))"},
    "exact": {"u": "4*atan(sin(t/sqrt(2))*sech(x/sqrt(2)))"},
}
SOLITON = {
    "model": {"plugin": "nls"},
    "mesh": {"domain": [-30, 30], "points": 384},
    "time": {"end": 2},
    "initial": {"p": "sech(x)*cos(x)", "q": "sech(x)*sin(x)"},
    "exact": {
        "p": "sech(x - 2*t)*cos(x)",
        "q": "sech(x - 2*t)*sin(x)",
        "px": "-sech(x - 2*t)*(sin(x) + tanh(x - 2*t)*cos(x))",
    },
}
KDV = {
    "model": {"plugin": "kdv"},
    "mesh": {"domain": [-20, 20], "points": 320},
    "time": {"end": 1},
    "initial": {"u": "2*sech(x)^2"},
    "exact": {"u": "2*sech(x - 4*t)^2", "v": "-4*sech(x - 4*t)^2*tanh(x - 4*t)"},
}
BRIEFLY_COUPLED = typed(
    "p q r s a b",
    {(0, 1): 1, (2, 3): 1},
    {(0, 4): -1, (1, 5): -1},
    "(a^2 + b^2)/2 + (p^2 + q^2)^2/4 + 400*max(0, 1 - ((t - 4.7)/0.005)^2)^4*(p*r + q*s)",
    {"p": 0.3},
) | {"mesh": {"domain": [0, 1], "points": 4}, "time": {"end": 5}}
GAUSS = {"scheme": {"stepper": "gauss"}}
SPLITTING = {"scheme": {"stepper": "splitting"}}
STEPPERS = pytest.mark.parametrize("stepper", [GAUSS, SPLITTING], ids=["gauss", "splitting"])


def bench_job(name):
    job = json.loads((SOURCE_DIR / "tests" / "bench" / f"{name}.json").read_text())
    return {key: job[key] for key in job if key not in ("scheme", "output")} | {
        "time": {key: job["time"][key] for key in job["time"] if key != "step"}
    }


def worst_error(lozenge, job, *arguments):
    """Over the frames and the fields that have an exact solution, in a run with no warning."""
    summary = lozenge.run(job, *arguments)
    assert summary["warnings"] == []
    result = lozenge.open(summary["outputs"][0]["file"])
    return max(np.max(result[f"error_{field}"].values) for field in job["exact"])


def stepped(job, steps, **scheme):
    end = job["time"]["end"]
    return job | {"time": {"end": end, "step": end / steps}, "scheme": scheme, "output": {"every": end}}


def test_the_error_in_space_falls_exponentially(lozenge):
    """The soliton's spectrum is sech(pi k/2), so 32 more points on this ring gain exp(32 pi^2/120) = 13.9."""
    job = stepped(SOLITON, 40, stages=8) | {"exact": {"p": SOLITON["exact"]["p"]}}
    errors = [float(lozenge.solve(job, "--set", f"mesh.points={n}").error_p[-1]) for n in range(192, 321, 32)]
    assert np.exp(-np.polyfit(range(5), np.log(errors), 1)[0]) == pytest.approx(13.9, rel=0.2)
    assert errors[-1] < 1e-9


@pytest.mark.parametrize(("stages", "steps"), [(1, 200), (2, 50), (3, 32), (4, 32)])
def test_gauss_collocation_has_the_order_2r(lozenge, stages, steps):
    errors = [worst_error(lozenge, stepped(BREATHER, n, stepper="gauss", stages=stages)) for n in (steps, 2 * steps)]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2 * stages, abs=0.4)


@pytest.mark.parametrize(
    ("job", "steps"),
    [(BREATHER, 20), (SOLITON, 30), (DIRAC | {"mesh": {"domain": [-30, 30], "points": 384}, "time": {"end": 4}}, 16)],
    ids=["kick", "turn", "turns that do not commute with the drift"],
)
def test_the_splitting_has_the_order_6(lozenge, job, steps):
    field = next(iter(job["initial"]))
    right = lozenge.solve(stepped(job, 100, stages=8))[field][-1]
    errors = [
        abs(lozenge.solve(stepped(job, n, stepper="splitting"))[field][-1] - right).max() for n in (steps, 2 * steps)
    ]
    assert math.log2(errors[0] / errors[1]) > 5.6  # Its leading term is small, so the next may show.


@pytest.mark.long
@pytest.mark.parametrize(
    ("scheme", "g"), [({"stages": 2}, -1), ({"stepper": "splitting"}, -4)], ids=["gauss", "splitting"]
)
def test_over_100000_steps_the_energy_has_no_trend_and_the_mass_stays_at_round_off(lozenge, scheme, g):
    job = {
        "model": {"plugin": "nls", "parameters": {"g": g}},
        "mesh": {"domain": [0, "2*pi"], "points": 25},
        "time": {"end": 2000, "step": 0.02},
        "scheme": scheme,
        "initial": {"p": "1 + 0.3*cos(x)", "q": "0.2*sin(2*x)"},
        "output": {"every": 2},
    }
    result = lozenge.solve(job)
    energy = result.energy.values
    assert abs(energy[-250:].mean() - energy[:250].mean()) < 0.05 * np.ptp(energy)
    assert np.ptp(energy) < 1e-5 * energy[0]
    assert np.ptp(result.mass.values) < 1e-12 * result.mass[0]


@pytest.mark.parametrize(
    "job",
    [BREATHER, BREATHER | GAUSS, SOLITON | GAUSS, SOLITON | SPLITTING, KDV],
    ids=["breather", "breather by gauss", "soliton by gauss", "soliton by splitting", "kdv"],
)
def test_the_default_step_is_right_at_every_frame(lozenge, job):
    assert worst_error(lozenge, job | {"output": {"every": job["time"]["end"] / math.pi / 4}}) < 1e-5


@pytest.mark.long
@pytest.mark.parametrize("name", ["nls", "kdv", "plane"])
def test_the_default_step_follows_solutions_that_sharpen(lozenge, name):
    job = bench_job(name)
    span = job["time"]["end"] - job["time"].get("start", 0)
    size = math.sqrt(160 * 160 / 100) if name == "plane" else 1  # The L2 norm grows with the domain.
    assert worst_error(lozenge, job | {"output": {"every": span / 4}}) < 1e-5 * size


def test_a_default_step_that_has_been_cut_resumes_to_the_same_bits(lozenge):
    job = bench_job("nls") | {"time": {"end": 1}, "output": {"every": 0.5}}
    summary = lozenge.run(job)
    assert summary["substeps"] > 1
    lozenge("run", "job.json", "--resume", "--set", "time.end=2")
    resumed = lozenge.open("job.nc")
    assert resumed.error_p.max() < 1e-5
    lozenge.run(job)
    for end in (1.5, 2):
        lozenge("run", "job.json", "--resume", "--set", f"time.end={end}")
    assert (lozenge.open("job.nc").p == resumed.p).all()


def test_the_flux_that_a_constraint_fixes_is_right_from_the_first_frame(lozenge):
    """w_x = -u_t/2 makes w = 2u for a soliton of speed 4, but for a constant."""
    result = lozenge.solve(KDV | {"output": {"every": 0.37}})
    misfit = result.w - 2 * result.u
    assert abs(misfit - misfit.mean("x")).max() < 1e-5
    assert abs(result.phi[0] - result.phi[0, 0] - 2 * (np.tanh(result.x) + 1)).max() < 1e-9


def test_a_model_whose_evolving_fields_are_tied(lozenge):
    """BBM, with u(0, 10) from an independent Runge-Kutta solution."""
    K, L = {(0, 1): 0.5, (1, 2): 0.5}, {(0, 4): 1, (1, 3): 0.5}
    job = typed("phi u v w p", K, L, "-u*p + u^2/2 + u^3/6 - v*w/2", {"u": "1 + 0.2*cos(x)"})
    job |= {"mesh": {"domain": ["-pi", "pi"], "points": 48}, "scheme": {}, "output": {"points": [0]}}
    assert float(lozenge.solve(job).u[-1, 0]) == pytest.approx(0.834913, abs=2e-6)


@STEPPERS
def test_a_kink_on_a_ring_has_its_energy_and_momentum(lozenge, stepper):
    job = (
        BREATHER
        | stepper
        | {
            "constants": {"c": 0.6, "g": 1.25},
            "boundary": {"jump": {"u": "2*pi"}},
            "initial": {"u": "4*atan(exp(g*x))", "v": "-2*c*g*sech(g*x)"},
            "exact": {"u": "4*atan(exp(g*(x - c*t)))", "w": "2*g*sech(g*(x - c*t))"},
        }
    )
    assert worst_error(lozenge, job) < 1e-5
    result = lozenge.open("job.nc")
    assert result.energy.values == pytest.approx(10, rel=1e-6)
    assert abs(result.momentum.values) == pytest.approx(6, rel=1e-6)


def test_the_general_invariants_of_a_kink(lozenge):
    job = typed("u v w", {(0, 1): -1}, {(0, 2): 1}, "1 - cos(u) + v^2/2 - w^2/2", {})
    job |= {"scheme": {}, "initial": {"u": "4*atan(exp(1.25*x))", "v": "-1.5*sech(1.25*x)"}}
    for boundary in ({"jump": {"u": "2*pi"}}, {"left": {"u": 0}, "right": {"u": "2*pi"}}):
        result = lozenge.solve(job | {"boundary": boundary, "mesh": {"domain": [-25, 25], "points": 320}})
        assert result.energy.values == pytest.approx(10, rel=1e-6)
        assert abs(result.momentum.values) == pytest.approx(6, rel=1e-6)


@STEPPERS
@pytest.mark.parametrize(
    ("left", "right", "shape", "k"),
    [("u", "u", "sin", 3), ("w", "w", "cos", 3), ("u", "w", "sin", 2.5), ("w", "u", "cos", 2.5)],
)
def test_each_pair_of_mirrors_has_its_standing_wave(lozenge, stepper, left, right, shape, k):
    job = stepper | {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [1, "1 + pi"], "points": 13},
        "time": {"end": 3},
        "boundary": {"left": {left: 0}, "right": {right: 0}},
        "initial": {"u": f"{shape}({k}*(x - 1))", "v": 0},
        "output": {"points": 31},
    }
    result = lozenge.solve(job)
    wave = np.exp(1j * k * (result.x - 1)) * (-1j if shape == "sin" else 1) * np.cos(math.hypot(k, 1) * result.time)
    assert abs(result.u - wave.real).max() < 1e-6
    assert abs(result.w - (1j * k * wave).real).max() < 1e-5


@STEPPERS
@pytest.mark.parametrize("seed", range(4))
def test_random_mirrors_and_rings_in_three_dimensions(lozenge, stepper, seed):
    random = np.random.default_rng(seed)
    walls = [("u", "u", np.sin, 2), ("u_", "u_", np.cos, 1), ("u", "u_", np.sin, 1.5), ("u_", "u", np.cos, 0.5), None]
    boundary, factors, waves = {}, [], []
    for axis in "xyz":
        left, right, shape, k = walls[random.integers(5)] or (None, None, np.sin, 2)
        named = {side: {wall.replace("_", f"_{axis}"): 0} for side, wall in (("left", left), ("right", right)) if wall}
        boundary[axis] = named or "periodic"
        factors.append(f"{shape.__name__}({k}*{axis})")
        waves.append((axis, shape, k))
    job = stepper | {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [[0, "pi"]] * 3, "points": random.integers(7, 14, 3).tolist()},
        "time": {"end": 1},
        "boundary": boundary,
        "initial": {"u": "*".join(factors), "v": 0},
        "output": {"points": {"x": 5, "y": [0.3, 3], "z": 4}, "every": 0.35},
    }
    result = lozenge.solve(job)
    exact = np.cos(math.hypot(1, *(k for _, _, k in waves)) * result.time)
    for axis, shape, k in waves:
        exact = exact * shape(k * result[axis])
    assert abs(result.u - exact).max() < 1e-6


@STEPPERS
def test_half_a_breather_at_a_mirror(lozenge, stepper):
    walls = {"mesh": {"domain": [0, 40], "points": 250}, "boundary": {"left": {"w": 0}, "right": {"u": 0}}}
    assert worst_error(lozenge, BREATHER | walls | stepper) < 1e-5


@STEPPERS
def test_damping(lozenge, stepper):
    job = stepper | {
        "model": {"plugin": "klein-gordon"},
        "mesh": {"domain": [0, "2*pi"], "points": 16},
        "time": {"end": 6},
        "damping": {"v": 0.4},
        "initial": {"u": "cos(2*x)", "v": "-0.2*cos(2*x)"},
        "exact": {"u": "exp(-0.2*t)*cos(sqrt(4.96)*t)*cos(2*x)"},
    }
    assert worst_error(lozenge, job) < 1e-6


@STEPPERS
def test_a_potential_that_varies_in_space_and_time(lozenge, stepper):
    """A coherent state of the trap, whose phase the potential's sin(t) winds on by 1 - cos(t)."""
    phase = "(-t - x*sin(2*t) + sin(4*t)/4 - 1 + cos(t))"
    job = stepper | {
        "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "x^2 + sin(t)"}},
        "mesh": {"domain": [-9, 9], "points": 64},
        "time": {"end": 3},
        "initial": {"p": "exp(-(x - 1)^2/2)"},
        "exact": {"p": f"exp(-(x - cos(2*t))^2/2)*cos{phase}", "q": f"exp(-(x - cos(2*t))^2/2)*sin{phase}"},
    }
    assert worst_error(lozenge, job) < 1e-5


@STEPPERS
@pytest.mark.parametrize("test", [">", ">="])
def test_a_quench_at_the_end_of_a_step_costs_nothing(lozenge, stepper, test):
    job = stepper | {
        "model": {"plugin": "klein-gordon", "parameters": {"mass": f"1 + 2*(t {test} 0.7)"}},
        "mesh": {"domain": [0, "2*pi"], "points": 8},
        "time": {"end": 2, "step": 0.05},
        "initial": {"u": 1, "v": 0},
        "exact": {"u": "if(t < 0.7, cos(t), cos(0.7)*cos(3*(t - 0.7)) - sin(0.7)*sin(3*(t - 0.7))/3)"},
    }
    assert worst_error(lozenge, job) < 1e-8
    assert worst_error(lozenge, job | {"time": {"end": 2}}) < 1e-5


def test_damping_of_kdv_with_no_mean(lozenge):
    job = KDV | {"model": {"plugin": "kdv", "parameters": {"nonlinearity": 0}}, "damping": {"u": 0.3}}
    job |= {"initial": {"u": "cos(pi*x/4)"}, "exact": {"u": "exp(-0.3*t)*cos(pi*x/4 + (pi/4)^3*t)"}}
    assert worst_error(lozenge, job) < 1e-5


def test_a_wall_on_the_velocity_holds_the_field_where_it_starts(lozenge):
    job = BREATHER | {"boundary": {"left": {"v": 0}, "right": {"v": 0}}}
    job |= {"initial": {"u": "4*atan(exp(1.25*x))", "v": "-1.5*sech(1.25*x)"}}
    assert worst_error(lozenge, job | {"exact": {"u": "4*atan(exp(1.25*(x - 0.6*t)))"}}) < 1e-5


def test_a_constraint_whose_medium_varies_fourfold_in_time(lozenge):
    """With w = u_x/(1 + t), the wave cos(x) obeys u_tt = -u/(1 + t), which Bessel functions solve."""
    job = typed("u v w", {(0, 1): -1}, {(0, 2): 1}, "v^2/2 - (1 + t)*w^2/2", {})
    job |= {"mesh": {"domain": [0, "2*pi"], "points": 8}, "scheme": {}, "time": {"end": 3}}
    job["initial"] = {"u": f"{special.j1(2)}*cos(x)", "v": f"{special.j0(2)}*cos(x)"}
    result = lozenge.solve(job)
    root = np.sqrt(1 + result.time.values)
    assert result.u[:, 0].values == pytest.approx(root * special.j1(2 * root), abs=1e-6)


def test_layers_take_a_packet_away(lozenge):
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0}},
        "mesh": {"domain": [-25, 25], "points": 256},
        "time": {"end": 5},
        "boundary": {"left": {"p": 0, "q": 0}, "right": {"p": 0, "q": 0}, "absorb": 10},
        "initial": {"p": "exp(-x^2/8)*cos(5*x)", "q": "exp(-x^2/8)*sin(5*x)"},
    }
    assert "a layer" in lozenge.refusal(job | SPLITTING)
    mass = lozenge.solve(job).mass
    assert mass[-1] < 1e-6 * mass[0]


def test_a_string_whose_density_varies_ninefold_agrees_with_diamonds(lozenge):
    job = typed("u v w", {(0, 1): -1}, {(0, 2): 1}, "v^2/(2*(5 + 4*sin(pi*x/20))) - w^2/2", {"u": "exp(-x^2/4)"})
    job |= {"scheme": {}, "output": {"points": 41}}
    right = lozenge.solve(job | {"mesh": {"domain": [-20, 20], "cells": 300}}).u
    assert abs(lozenge.solve(job | {"mesh": {"domain": [-20, 20], "points": 256}}).u - right).max() < 1e-6


def test_round_off_does_not_grow_about_the_top_of_a_double_well(lozenge):
    job = GAUSS | {
        "model": {"plugin": "phi4"},
        "mesh": {"domain": [-20, 20], "points": 200},
        "time": {"end": 200},
        "boundary": {"left": {"w": 0}, "right": {"w": 0}},
        "initial": {"u": "tanh(x/1.3)", "v": 0},
    }
    energy = lozenge.solve(job).energy.values
    assert energy == pytest.approx(energy[0], rel=1e-6)


def test_a_load_that_does_not_vanish_on_the_walls_is_named_and_costs_the_order(lozenge):
    """A pinned beam that is given its static shape under a uniform load."""
    job = typed(
        "u v a m s", {(0, 1): -1}, {(0, 4): -1, (2, 3): 1}, "-24*u + v^2/2 + s*a - m^2/2", {"u": "x^4 - 2*x^3 + x"}
    )
    job |= {"scheme": {}, "time": {"end": 0.3}, "boundary": {side: {"u": 0, "m": 0} for side in ("left", "right")}}
    errors = []
    for points in (32, 64):
        summary = lozenge.run(job | {"mesh": {"domain": [0, 1], "points": points}, "exact": job["initial"]})
        assert "a source does not vanish on this wall" in summary["warnings"][0]
        errors.append(lozenge.open("job.nc").error_u.max())
    assert float(errors[0] / errors[1]) == pytest.approx(4, rel=0.1)


def test_a_uniform_load_from_rest_does_not_cut_the_step_to_nothing(lozenge):
    """The midpoint of a pinned beam, against the sum of its modes."""
    job = typed("u v a m s", {(0, 1): -1}, {(0, 4): -1, (2, 3): 1}, "-sin(0.3*t)*u + v^2/2 + s*a - m^2/2", {"u": 0})
    job |= {"scheme": {}, "mesh": {"domain": [0, "pi"], "points": 41}, "time": {"end": 60}}
    job |= {"boundary": {side: {"u": 0, "m": 0} for side in ("left", "right")}, "output": {"points": [math.pi / 2]}}
    summary = lozenge.run(job)
    assert summary["step"] / summary["substeps"] > 0.01
    result = lozenge.open("job.nc")
    k, t = np.arange(1, 200, 2), result.time.values[:, None]
    modes = 4 / (np.pi * k) * np.sin(k * np.pi / 2) * (np.sin(0.3 * t) - 0.3 / k**2 * np.sin(k**2 * t)) / (k**4 - 0.09)
    assert result.u[:, 0].values == pytest.approx(modes.sum(axis=1), abs=1e-3)


def test_a_beam_under_a_load_is_the_sum_of_its_modes(lozenge):
    K, L = {(0, 1): -1}, {(0, 4): -1, (2, 3): 1}
    job = typed("u v a m s", K, L, "-sin(3*t)*sin(2*x)*u + v^2/2 + s*a - m^2/2", {"u": 0, "v": 0})
    job |= {"scheme": {}, "mesh": {"domain": [0, "pi"], "points": 12}, "time": {"end": 4}}
    job["boundary"] = {side: {"u": 0, "m": 0} for side in ("left", "right")}
    job["exact"] = {"u": "sin(2*x)*(sin(3*t) - 0.75*sin(4*t))/7"}
    assert worst_error(lozenge, job) < 1e-6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"boundary": {"left": {"u": "sin(t)^2"}, "right": {"u": 0}}}, "not constant"),
        ({"boundary": {"left": {"u": 0}, "right": {"u": 1}}}, "boundary.right: the Fourier scheme needs walls"),
        ({"boundary": {"left": {"w": 0.5}, "right": {"u": 0}}}, "give mesh.cells"),
        ({"initial": {"u": "1/x"}}, "initial.u"),
        ({"scheme": {"stepper": "splitting", "stages": 4}}, "scheme.stages"),
        (KDV | SPLITTING, "scheme.stepper"),
        (KDV | {"damping": {"u": 0.1, "phi": "sech(x)"}}, "damping.u: changes the mean of u"),
    ],
)
def test_refusals(lozenge, change, words):
    assert words in lozenge.refusal(BREATHER | change)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (BREATHER | {"mesh": {"domain": [-40, 40], "points": 64}}, "do not resolve the initial data"),
        (bench_job("nls") | {"mesh": {"domain": [-24, 24], "points": 192}, "time": {"end": 1}}, "no longer resolve"),
        (SOLITON | {"model": {"plugin": "nls", "parameters": {"potential": "abs(x - 9) < 1"}}}, "has a jump"),
        (SOLITON | {"model": {"plugin": "nls", "parameters": {"potential": "sech(20*x - 99)"}}}, "varies too fast"),
        (stepped(bench_job("nls"), 7000, stepper="splitting"), "the splitting resonates"),
        (SOLITON | {"initial": {"p": "sech(x)*cos(40*x)", "q": "sech(x)*sin(40*x)"}}, "shorter than two spacings"),
        (BREATHER | {"initial": {"u": "cos(6.4*pi*x) + cos(pi*x/4)"}}, "shorter than two spacings"),
        (SOLITON | {"model": {"plugin": "nls", "parameters": {"potential": "t*sech(20*x - 99)"}}}, "varies too fast"),
    ],
    ids=["data", "solution", "jump", "medium", "resonance", "alias", "nyquist", "later medium"],
)
def test_warnings(lozenge, job, words):
    assert [warning for warning in lozenge.run(job)["warnings"] if words in warning]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (stepped(bench_job("nls"), 50, stages=4), "Take a shorter time.step"),
        (
            stepped(typed("u v w", {(0, 1): -1}, {(0, 2): 1}, "v^2/2 - w^2/2 - u^4", {"u": "2 + cos(pi*x/20)"}), 100)
            | {"mesh": {"domain": [-20, 20], "points": 64}},
            "no longer finite",
        ),
        (
            typed(
                "f u v w",
                {(0, 1): 0.5},
                {(0, 3): 1, (1, 2): -1},
                "u^3 - u*w + v^2/2 + f*sin(t)/9",
                {"u": "x*sech(x)^2"},
            )
            | {"mesh": KDV["mesh"], "scheme": {}, "damping": {"f": "sech(x)/100"}},
            "changed the mean of a potential's slope",
        ),
        (stepped(BRIEFLY_COUPLED, 500, stepper="splitting"), 'Set scheme.stepper to "gauss"'),
    ],
    ids=["iteration", "blow-up", "source with a mean", "brief coupling"],
)
def test_failures(lozenge, job, words):
    assert words in lozenge.json("run", lozenge.write(job), status=3)["error"]


@pytest.mark.parametrize("instructions", ["sse2", "avx2"])
@pytest.mark.parametrize("job", [SOLITON | GAUSS, SOLITON | SPLITTING, KDV], ids=["gauss", "splitting", "kdv"])
def test_each_instruction_set_agrees_to_round_off(lozenge, monkeypatch, job, instructions):
    job = stepped(job, 50, **job.get("scheme", {})) | {"mesh": job["mesh"] | {"points": 375}}
    field = next(iter(job["initial"]))
    widest = lozenge.solve(job)[field]
    monkeypatch.setenv("LOZENGE_SIMD", instructions)
    assert abs(lozenge.solve(job)[field] - widest).max() < 1e-12
