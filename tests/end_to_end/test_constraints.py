"""Fields that the PDE ties to others are derived, to any depth, and data that break such a tie are named."""

import re

import numpy as np
import pytest


def typed(fields, K, L, S, initial, **more):
    """K and L name the entries above or below the diagonal that are positive, as "f g"."""
    names = fields.split()

    def skew(entries):
        matrix = np.zeros((len(names), len(names)))
        for pair, value in entries.items():
            matrix[tuple(map(names.index, pair.split()))] = value
        return (matrix - matrix.T).tolist()

    return {
        "model": {"plugin": "formula", "parameters": {"fields": names, "K": skew(K), "L": skew(L), "S": S}},
        "mesh": {"domain": ["-pi", "pi"], "cells": 41},
        "time": {"end": 1},
        "initial": initial,
    } | more


def bbm(initial, nonlinear=" + u^3/6"):
    """u_t + u_x + u u_x − u_xxt = 0, with phi_x = u, v = u_x and w = u_t."""
    terms = f"-u*p + u^2/2{nonlinear} - v*w/2"
    return typed("phi u v w p", {"phi u": 0.5, "u v": 0.5}, {"phi p": 1, "u w": 0.5}, terms, initial)


def beam(initial, terms="", **more):
    """u_tt + u_xxxx = 0, with th = u_x, M = u_xx and Q = u_xxx."""
    pinned = {"left": {"u": 0, "M": 0}, "right": {"u": 0, "M": 0}}
    S = f"v^2/2 + Q*th - M^2/2{terms}"
    return typed("u v th M Q", {"v u": 1}, {"Q u": 1, "th M": 1}, S, initial, boundary=pinned, **more)


@pytest.mark.parametrize("initial", [{"u": "1 + 0.2*cos(x)"}, {"phi": "x + 0.2*sin(x)"}])
def test_bbm_from_one_field(lozenge, initial):
    """0.834913 is from a Fourier solution with 256 modes."""
    summary = lozenge.run(bbm(initial) | {"time": {"end": 10}, "output": {"points": [0]}})
    assert summary["warnings"] == []
    assert lozenge.open("job.nc").u[-1].item() == pytest.approx(0.834913, abs=2e-5)


def test_fields_that_need_the_whole_domain_are_right_within_the_first_step(lozenge):
    exact = {"u": "cos(x - t/2)", "v": "-sin(x - t/2)", "w": "sin(x - t/2)/2"}
    job = bbm({"u": "cos(x)"}, nonlinear="") | {"exact": exact, "time": {"end": 0.2, "step": 0.1}}
    errors = lozenge.run(job)["errors"]
    assert max(errors[field]["largest"] for field in exact) < 2e-3
    finer = lozenge.run(job, "--set", "mesh.cells=161", "--set", "time.step=0.025")["errors"]
    assert all(finer[field]["largest"] < errors[field]["largest"] / 12 for field in exact)


def test_a_beam_has_its_moment_and_its_energy_from_the_first_frame(lozenge):
    exact = {"u": "sin(x)*cos(t)", "th": "cos(x)*cos(t)", "M": "-sin(x)*cos(t)", "Q": "-cos(x)*cos(t)"}
    result = lozenge.solve(beam({"u": "sin(x)"}, exact=exact, mesh={"domain": [0, "2*pi"], "cells": 21}))
    for field in exact:
        assert result[f"error_{field}"][0] < 1e-8
        assert result[f"error_{field}"].max() < 1e-3
    np.testing.assert_allclose(result.energy, np.pi / 2, rtol=1e-5)


def test_a_chain_of_five_derivatives(lozenge):
    """u_tt = u_xxxxxx, with a to e the first five derivatives of u."""
    L = {"u e": 1, "d a": 1, "b c": 1}
    job = typed("u v a b c d e", {"v u": 1}, L, "v^2/2 - e*a + d*b - c^2/2", {"u": "sin(2*x)"})
    job |= {"time": {"end": 0.05}, "exact": {"u": "sin(2*x)*cos(8*t)", "e": "32*cos(2*x)*cos(8*t)"}}
    result = lozenge.solve(job)
    assert result.error_e[0] < 1e-3
    assert result.error_u.max() < 1e-4


def test_a_forced_beam_takes_no_more_steps_than_its_waves_need(lozenge):
    """A steel bar under a uniform load of 10 Hz, against the sum of its sine modes."""
    mass, stiffness, length, load, drive = 3.14, 2e11 / 3e8, 0.5, 5e4, 20 * np.pi
    job = beam({"u": 0, "v": 0}, mesh={"domain": [0, length], "cells": 20}, output={"points": [0.25], "every": 0.0125})
    parameters = job["model"]["parameters"]
    parameters["K"] = (mass * np.array(parameters["K"])).tolist()
    parameters["L"] = (stiffness * np.array(parameters["L"])).tolist()
    parameters["S"] = f"{mass}*v^2/2 + {stiffness}*(Q*th - M^2/2) - {load}*sin({drive}*t)*u"
    summary = lozenge.run(job)
    assert summary["step"] >= 1 / 2000
    result = lozenge.open("job.nc")
    n, t = np.arange(1, 200, 2)[:, None], result.time.values
    omega = (n * np.pi / length) ** 2 * np.sqrt(stiffness / mass)
    swing = (np.sin(drive * t) - drive / omega * np.sin(omega * t)) / (omega**2 - drive**2)
    middle = (4 * load / (n * np.pi * mass) * np.sin(n * np.pi / 2) * swing).sum(axis=0)
    assert abs(result.u.values[:, 0] - middle).max() < 2e-4 * abs(middle).max()


def sigma_model(initial):
    """A unit vector (a, b) with a_tt − a_xx = m a, and the multiplier m."""
    S = "(va^2 + vb^2 - wa^2 - wb^2)/2 - m*(a^2 + b^2 - 1)/2"
    job = typed("a b va vb wa wb m", {"va a": 1, "vb b": 1}, {"a wa": 1, "b wb": 1}, S, initial)
    return job | {"time": {"end": 0.1, "step": 0.05}, "scheme": {"stages": 1}}


# A wave equation in the fields a = v + w and b = v − w, of which K sees only the sum.
def rotated_wave(initial):
    return typed("u a b", {"a u": 0.5, "b u": 0.5}, {"u a": 0.5, "b u": 0.5}, "a*b/2", initial)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (bbm({"u": "1 + 0.2*cos(x)", "v": 0}), "equation for w near x = .* It ties together u and v"),
        (bbm({"u": "1 + 0.2*cos(x)", "v": "-0.19*sin(x)"}), "It ties together u and v"),
        (beam({"u": "sin(x)", "Q": 0}), "initial.Q: ignored"),
        (sigma_model({"a": "cos(x)", "b": "2*sin(x)"}), "equation for m near x = .* It ties together a and b"),
        (sigma_model({"a": "cos(x)"}), "It involves b, which the other fields do not fix"),
        (sigma_model({"a": "cos(x)", "b": "sin(x)", "va": "cos(x)"}), "leaps at once"),
        (rotated_wave({"u": "sin(x)"}), "a and b are not given, and the PDE fixes only a mixture"),
    ],
)
def test_data_that_break_a_constraint_or_leave_a_doubt_are_named(lozenge, job, words):
    (warning,) = lozenge.json("check", lozenge.write(job))["warnings"]
    assert re.search(words, warning)


def test_sound_data_pass_the_same_checks(lozenge):
    turning = {"a": "cos(x)", "b": "sin(x)", "va": "-sin(x)", "vb": "cos(x)"}
    assert lozenge.run(sigma_model(turning))["warnings"] == []
    job = rotated_wave({"u": "sin(x)", "a": 0}) | {"exact": {"u": "sin(x - t)", "b": "-2*cos(x - t)"}}
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["errors"]["u"]["largest"] < 1e-7 and summary["errors"]["b"]["largest"] < 1e-5


def test_the_shear_of_a_timoshenko_beam_follows_from_its_deflection_and_its_angle(lozenge):
    terms = "(v^2 + g^2 - Q^2 - M^2)/2 - Q*f"
    exact = {"u": "sin(x)*cos(w*t)", "f": "(1 - w^2)*cos(x)*cos(w*t)", "Q": "w^2*cos(x)*cos(w*t)"}
    job = typed("u v f g Q M", {"v u": 1, "g f": 1}, {"u Q": 1, "f M": 1}, terms, {"u": exact["u"], "f": exact["f"]})
    summary = lozenge.run(job | {"constants": {"w": "sqrt((3 - sqrt(5))/2)"}, "exact": exact})
    assert summary["warnings"] == []
    assert max(error["largest"] for error in summary["errors"].values()) < 1e-6


def test_a_beam_on_a_fine_mesh(lozenge):
    job = beam({"u": "sin(x)"}, exact={"u": "sin(x)*cos(t)"}, mesh={"domain": [0, "pi"], "cells": 1000})
    assert lozenge.run(job | {"time": {"end": 0.02, "step": 0.01}})["errors"]["u"]["largest"] < 1e-9


def test_rounded_data_are_named_where_their_derivatives_are_noise(lozenge):
    x = np.linspace(-np.pi, np.pi, 801)
    for digits, expected in ((6, 1), (16, 0)):
        np.savetxt("u.csv", np.column_stack([x, np.sin(x).round(digits)]), delimiter=",", header="x,u", comments="")
        warnings = lozenge.run(beam({"u": {"file": "u.csv"}}) | {"time": {"end": 0.01}})["warnings"]
        assert ["Q follows from the data by 3 derivatives" in warning for warning in warnings] == [True] * expected
