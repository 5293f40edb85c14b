"""The key "definitions": named formulas and tables, in every kind of formula that a job has."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy import special

LINE = {"domain": [-20, 20], "points": 128}


def wave(definitions, **sections):
    job = {"model": {"plugin": "sine-gordon"}, "mesh": LINE, "time": {"end": 0.01}, "initial": {"u": 0, "v": 0}}
    return {**job, "definitions": definitions, **sections}


def shown(lozenge, definitions, derived, **sections):
    """The first frame of a run that writes these formulas."""
    return lozenge.solve(wave(definitions, derived=derived, **sections)).isel(time=0)


def save(name, x, u):
    np.savetxt(name, np.c_[x, u], header="x u")
    return {"file": name, "column": "u"}


def result_of(lozenge, formula, **sections):
    """A table from the first frame of a result."""
    job = wave({}, initial={"u": formula, "v": 0}, output={"file": "source.nc"}, **sections)
    lozenge.run(lozenge.write(job, "source.json"))
    return {"file": "source.nc", "column": "u", "time": 0}


def test_formulas_are_shifted_stretched_and_differentiated_in_any_order(lozenge):
    definitions = {"g": "f(2*(x - 1))*exp(i*x)", "f": "exp(-x^2)*(1 + 3*t)"}
    derived = {"a": "imag(g)", "b": "f_xx(x/2)", "c": "f_xt", "d": "real(g_x)", "e": "f(0)"}
    frame = shown(lozenge, definitions, derived)
    x = frame.x.values
    bump = np.exp(-4 * (x - 1) ** 2)
    expected = {
        "a": bump * np.sin(x),
        "b": (x**2 - 2) * np.exp(-(x**2) / 4),
        "c": -6 * x * np.exp(-(x**2)),
        "d": -bump * (8 * (x - 1) * np.cos(x) + np.sin(x)),
        "e": 1,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(frame[name], values, atol=1e-14, err_msg=name)


def test_every_section_takes_definitions(lozenge):
    def job(f, m, drive):
        return {
            "model": {"plugin": "sine-gordon", "parameters": {"mass": m}},
            "mesh": {"domain": [-10, 10], "cells": 40},
            "time": {"end": 1},
            "damping": {"v": f"0.1*{f}"},
            "boundary": {"left": {"u": drive}, "right": {"u": 0}},
            "initial": {"u": f, "v": 0},
            "exact": {"u": f},
            "integrals": {"overlap": f"u*{f}"},
        }

    plain = lozenge.solve(job("exp(-x^2)", "1 + exp(-x^2)", "t^4"))
    named = lozenge.solve({**job("f", "m", "p(t)"), "definitions": {"f": "exp(-x^2)", "m": "1 + f", "p": "x^4"}})
    for name in ["u", "overlap", "error_u"]:
        np.testing.assert_allclose(named[name], plain[name], atol=1e-13)


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"definitions": {"f": "g(x)", "g": "f_x"}}, "cycle f -> g -> f"),
        ({"definitions": {"a": "x"}, "constants": {"a": 1}}, "taken by a constant"),
        ({"definitions": {"k": "x"}, "constants": {"k_x": 1}}, "k_x would be a derivative"),
        ({"definitions": {"w": "x"}}, "taken by a field"),
        ({"definitions": {"sin": "x"}}, "reserved"),
        ({"definitions": {"f": "x", "g": "f(x, 1)"}}, "wrong number of arguments"),
        ({"definitions": {"f": "t", "g": "f(t - 1)"}}, "depends on t alone"),
        ({"definitions": {"f": "x", "g": "f_y"}}, "no axis y"),
        ({"definitions": {"f": [1, 2]}}, "a formula, or a table"),
        ({"definitions": {"f": {"file": "none.csv"}}}, "none.csv"),
        ({"constants": {"r": "1 + x"}}, 'belongs in "definitions"'),
        ({"definitions": {"f": "x"}, "constants": {"a": "f(1)"}}, 'Move this to "definitions"'),
        (
            {"definitions": {f"f{k}": f"f{k - 1}(sin(x)) + f{k - 1}(cos(x))" if k else "x" for k in range(30)}},
            "too long",
        ),
    ],
)
def test_bad_definitions_are_refused(lozenge, sections, words):
    assert words in lozenge.refusal({**wave({}), **sections})


def test_a_shifted_kink_keeps_its_end_values(lozenge):
    x = np.linspace(-18, 18, 1441)
    table = save("kink.txt", x, 4 * np.arctan(np.exp(x)))
    frame = shown(lozenge, {"f": table}, {"a": "f(2*(x - 5))", "b": "f_x(x - 5)", "c": "f(100)"})
    x = frame.x.values
    np.testing.assert_allclose(frame.a, 4 * np.arctan(np.exp(np.clip(2 * (x - 5), -18, 18))), atol=1e-11)
    np.testing.assert_allclose(frame.b, np.where(x - 5 < -18, 0, 2 / np.cosh(x - 5)), atol=1e-9)
    np.testing.assert_allclose(frame.c, 4 * np.arctan(np.exp(18)), atol=1e-14)


def test_reading_beyond_an_end_that_is_not_flat(lozenge):
    x = np.linspace(-10, 10, 201)
    sloped, tailed = {"f": save("line.txt", x, x)}, {"f": save("tail.txt", x, 1 / np.cosh(x))}
    assert "the table f is read at x = -20" in lozenge.refusal(wave(sloped, initial={"u": "f", "v": 0}))
    guarded = shown(lozenge, sloped, {"a": "if(abs(x) < 10, f, 0)"})
    np.testing.assert_allclose(guarded.a, guarded.x.where(abs(guarded.x) < 10, 0), atol=1e-13)
    warnings = lozenge.run(wave(tailed, initial={"u": "f", "v": 0}))["warnings"]
    assert sum("the table f is read" in warning for warning in warnings) == 1


def test_a_hard_core_does_not_make_the_other_end_flat(lozenge):
    def warnings(x, values):
        job = wave({"f": save("core.txt", x, values)}, mesh={"domain": [5, 50], "cells": 20}, integrals={"a": "f"})
        return sum("the table f is read" in warning for warning in lozenge.run(job)["warnings"])

    r = np.linspace(0.2, 1.5, 400)
    assert warnings(r, 4 * (r**-12 - r**-6)) == 1
    assert warnings(20 * r, np.exp(-20 * r)) == 0


def test_an_integral_that_is_not_finite_is_named(lozenge):
    (warning,) = lozenge.run(wave({}, integrals={"root": "sqrt(x)", "plain": "x^2"}))["warnings"]
    assert "integrals.root: is not finite" in warning


def test_a_table_in_time_must_cover_the_run(lozenge):
    t = np.linspace(0, 1, 101)
    job = wave({"drive": save("drive.txt", t, t**4)}, mesh={"domain": [0, 5], "cells": 50})
    job["boundary"] = {"left": {"u": "drive(t)"}, "right": {"u": 0}}
    assert "the table drive is read at x = 1.5" in lozenge.refusal(job, "--set", "time.end=2")
    assert "ends with the run" in lozenge("check", "job.json", "--set", "time.end=1").stderr
    assert lozenge.run(job, "--set", "time.end=0.8")["warnings"] == []


def test_a_misspelt_definition_is_not_set(lozenge):
    job = wave({"f": "x"}, derived={"a": "f + g_x(1)"})
    assert (lozenge.solve(job, "--set", "definitions.g=x^2", "--set", "definitions.f=1").a == 3).all()
    assert "neither has nor uses" in lozenge.refusal(job, "--set", "definitions.ff=1")


def test_a_medium_that_moves_runs_backwards_to_its_start(lozenge):
    model = {"plugin": "formula", "parameters": {"potential": "m*u^2/2"}}
    job = wave({"m": "1 + exp(-(x - t)^2/4)"}, model=model, time={"end": 2, "step": 0.02})
    there = lozenge.solve({**job, "initial": {"u": "exp(-x^2/4)", "v": 0}, "output": {"file": "there.nc"}})
    job |= {"initial": {name: {"file": "there.nc"} for name in "uv"}, "time": {"start": 2, "end": 0, "step": 0.02}}
    np.testing.assert_allclose(lozenge.solve(job).u.sel(time=0), there.u.sel(time=0), atol=1e-11)


@pytest.mark.parametrize("mesh", [{"points": 256}, {"cells": 120}])
def test_a_result_keeps_its_digits_and_a_lump_is_not_repeated(lozenge, mesh):
    table = result_of(lozenge, "exp(-x^2/2)", mesh={"domain": [-12, 12], **mesh})
    frame = shown(lozenge, {"f": table}, {"a": "f(x - 7.01)", "b": "f_x(x - 7.01)"})
    s = frame.x.values - 7.01
    np.testing.assert_allclose(frame.a, np.exp(-(s**2) / 2), atol=1e-11)
    np.testing.assert_allclose(frame.b, -s * np.exp(-(s**2) / 2), atol=1e-9)


def test_a_wave_from_a_ring_repeats(lozenge):
    table = result_of(lozenge, "sin(x) + cos(2*x)", mesh={"domain": [0, "2*pi"], "points": 16})
    frame = shown(lozenge, {"f": table}, {"a": "f", "b": "f_xx"})
    np.testing.assert_allclose(frame.a, np.sin(frame.x) + np.cos(2 * frame.x), atol=1e-12)
    np.testing.assert_allclose(frame.b, -np.sin(frame.x) - 4 * np.cos(2 * frame.x), atol=1e-11)


def test_a_radial_result_is_even_and_serves_in_a_plane(lozenge):
    mesh = {"geometry": "polar", "domain": [0, 12], "cells": 60}
    table = result_of(lozenge, "exp(-x^2/2)", mesh=mesh, boundary={"right": {"u": 0}})
    plane = {"domain": [[-10, 10], [-10, 10]], "points": 16}
    frame = shown(lozenge, {"f": table}, {"a": "f(sqrt(x^2 + y^2))", "b": "f"}, mesh=plane)
    assert abs(frame.a - np.exp(-(frame.x**2 + frame.y**2) / 2)).max() < 1e-10
    assert abs(frame.b - np.exp(-(frame.x**2) / 2)).max() < 1e-10


def test_a_complex_table_in_two_dimensions(lozenge):
    x, y = (xr.DataArray(np.linspace(-9, 9, 121), dims=name) for name in "xy")
    lump = np.exp(-(x**2) / 2 - y**2)
    xr.Dataset({"g_re": lump, "g_im": y * lump}, {"x": x, "y": y}).to_netcdf("g.nc", engine="scipy")
    plane = {"domain": [[-10, 10], [-4, 4]], "points": 16}
    frame = shown(lozenge, {"g": {"file": "g.nc"}}, {"a": "real(g(y, x - 1))", "b": "imag(g_xy)"}, mesh=plane)
    x, y = frame.x, frame.y
    assert abs(frame.a - np.exp(-(y**2) / 2 - (x - 1) ** 2)).max() < 1e-11
    assert abs(frame.b + x * (1 - 2 * y**2) * np.exp(-(x**2) / 2 - y**2)).max() < 1e-10


@pytest.mark.parametrize(
    "model",
    [
        {"plugin": "formula", "parameters": {"potential": "m*V(u)"}},
        {
            "plugin": "formula",
            "parameters": {
                "fields": ["u", "v", "w"],
                "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]],
                "L": [[0, 0, 1], [0, 0, 0], [-1, 0, 0]],
                "S": "m*V(u) + v^2/2 - w^2/2",
                "energy": "m*V(u) + v^2/2 + w^2/2",
            },
        },
        {"equation": "u_tt = u_xx - m*V_x(u)"},
    ],
)
def test_a_tabulated_potential_with_a_coefficient_that_jumps(lozenge, model):
    u = np.linspace(-4, 4, 801)
    definitions = {"V": save("V.txt", u, 1 - np.cos(u)), "m": "if(abs(x) < 1.03, 4, 1)"}
    job = wave(definitions, mesh={"domain": [-10, 10], "cells": 50}, time={"end": 2, "step": 0.05})
    job |= {"initial": {"u": "exp(-x^2)", "v": 0}, "output": {"points": 41}}
    compiled = lozenge.solve({**job, "model": {"plugin": "sine-gordon", "parameters": {"mass": "sqrt(m)"}}})
    rate = "u_t" if "equation" in model else "v"
    tabulated = lozenge.solve({**job, "model": model, "initial": {"u": "exp(-x^2)", rate: 0}})
    np.testing.assert_allclose(tabulated.u, compiled.u, atol=1e-9)
    np.testing.assert_allclose(tabulated.energy, compiled.energy, atol=1e-9)


def test_a_typed_equation_differentiates_a_definition(lozenge):
    job = wave({}, model={"equation": "u_tt = ((2 + cos(pi*x/10))*u_x)_x"}, time={"end": 1})
    job["initial"] = {"u": "exp(-x^2/4)", "u_t": 0}
    plain = lozenge.solve(job)
    job |= {"model": {"equation": "u_tt = c*u_xx + c_x*u_x"}, "definitions": {"c": "2 + cos(pi*x/10)"}}
    np.testing.assert_allclose(lozenge.solve(job).u, plain.u, atol=1e-10)
    assert "c" in lozenge.json("derive", "job.json")["S"]


def test_a_resumed_run_needs_the_same_table(lozenge):
    x = np.linspace(-20, 20, 401)
    job = wave({"f": save("f.txt", x, np.exp(-(x**2)))}, initial={"u": "f", "v": 0}, output={"every": 0.01})
    lozenge.run(job)
    Path("f.txt").rename("moved.txt")
    job["definitions"]["f"]["file"] = "moved.txt"
    lozenge("run", lozenge.write(job), "--resume", "--set", "time.end=0.02")
    save("moved.txt", x, 2 * np.exp(-(x**2)))
    assert "definitions.f reads other numbers" in lozenge.refusal(job, "--resume", "--set", "time.end=0.03")


SPECIAL = {
    "besselj(0, x)": lambda x: special.jv(0, x),
    "besselj(3, x)": lambda x: special.jv(3, x),
    "besselj(1.5, x + 21)": lambda x: special.jv(1.5, x + 21),
    "hermite(5, x/8)": lambda x: special.eval_hermite(5, x / 8),
    "gamma(x/10 + 2.5)": lambda x: special.gamma(x / 10 + 2.5),
    "lambertw(x/10 + 1.8)": lambda x: special.lambertw(x / 10 + 1.8).real,
    "lambertw(exp(x - 1))": lambda x: special.wrightomega(x - 1).real,
    "lambertw(2*exp(x + 1000))": lambda x: special.wrightomega(x + 1000 + np.log(2)).real,
    "ellipk((x + 0.1)/30)": lambda x: special.ellipk((x + 0.1) / 30),
    "sn(x, 0.7)": lambda x: special.ellipj(x, 0.7)[0],
    "sn(x/3, 0.5 + x/60)": lambda x: special.ellipj(x / 3, 0.5 + x / 60)[0],
    "cn(x/3, 0.5 + x/60)": lambda x: special.ellipj(x / 3, 0.5 + x / 60)[1],
    "dn(x/3, 0.5 + x/60)": lambda x: special.ellipj(x / 3, 0.5 + x / 60)[2],
    "dn(x, 1)": lambda x: 1 / np.cosh(x),
    "dn(ellipk(0.36), 0.36)": lambda x: 0.8 + 0 * x,
}


def test_special_functions_and_their_derivatives_agree_with_scipy(lozenge):
    definitions = {f"f{k}": text for k, text in enumerate(SPECIAL)}
    derived = {
        f"d{order}{name}": name + suffix for name in definitions for order, suffix in enumerate(["", "_x", "_xx"])
    }
    frame = shown(lozenge, definitions, derived)
    h, steps = 0.02, np.arange(-4, 5)
    weights = np.linalg.inv(np.vander(steps, increasing=True))  # Row n gives the n-th Taylor coefficient.
    for name, (text, reference) in zip(definitions, SPECIAL.items()):
        samples = reference(frame.x.values + h * steps[:, None])
        size = abs(samples).max()
        np.testing.assert_allclose(frame[f"d0{name}"], samples[4], atol=1e-13 * size, rtol=0, err_msg=text)
        np.testing.assert_allclose(frame[f"d1{name}"], weights[1] @ samples / h, atol=1e-10 * size, err_msg=text)
        np.testing.assert_allclose(frame[f"d2{name}"], 2 * weights[2] @ samples / h**2, atol=1e-8 * size, err_msg=text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("besselj(x, 1)", "must be a constant"),
        ("hermite(1.5, x)", "whole number"),
        ("sn(x)", "Write sn(u, m)"),
        ("gamma(i*x)", "no complex argument"),
        *[(text, "not finite") for text in ["lambertw(-1)", "gamma(-2)", "sn(1, 2)", "ellipk(2)", "besselj(0.5, -1)"]],
        ("noise(0.5, 1)", "whole number"),
        ("noise(1, 0)", "must be positive"),
        ("noise(1, x)", "must be constants"),
        ("noise(1, 1e-12)", "too short"),
    ],
)
def test_bad_calls_are_refused(lozenge, text, words):
    assert words in lozenge.refusal(wave({}, initial={"u": text, "v": 0}))


def test_a_constant_hides_a_special_function(lozenge):
    constants = {"gamma": 2, "noise": 3}
    assert (shown(lozenge, {}, {"a": "gamma*noise"}, constants=constants).a == 6).all()
    assert "is not a function" in lozenge.refusal(wave({"f": "gamma(1 + x)"}, constants=constants))


def test_a_compiled_plugin_has_no_special_function(lozenge):
    done = lozenge("plugin", "new", "own", "--equation", "u_tt = u_xx - besselj(0, x)*u", status=2)
    assert "no function besselj" in done.stderr
    assert not Path("own").exists()
