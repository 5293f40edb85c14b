"""A job goes by the names of the equation on paper: in its data, walls, damping, errors, results and messages."""

import numpy as np
import pytest
from scipy.special import erf

KDV = "u_t + 6*u*u_x + u_xxx = 0"
BOUSSINESQ = "u_tt = u_xx - u_xxxx - (u^2)_xx"
SCHRODINGER = "i*psi_t + psi_xx + 2*abs(psi)^2*psi = 0"
SOLITON = "sech(x - t)*exp(i*(x/2 + 3*t/4))"
PLANE_WAVE = "exp(i*(x + t))"
COMPLEX_MODELS = pytest.mark.parametrize("model", [{"plugin": "nls"}, {"equation": SCHRODINGER}], ids=["nls", "typed"])


def job(model, initial, domain=(-25, 25), end=0.5, **sections):
    return {
        "model": {"equation": model} if isinstance(model, str) else model,
        "mesh": {"domain": list(domain), "cells": 125},
        "time": {"end": end},
        "initial": initial,
        **sections,
    }


def on_points(some_job, count=256):
    return some_job | {"mesh": {"domain": some_job["mesh"]["domain"], "points": count}}


def fields_of(result):
    return [name for name, values in result.items() if values.ndim == 2]


def first_frame(lozenge, some_job, *fields):
    frame = lozenge.solve(some_job | {"time": {"end": 0.01}, "output": {"fields": fields}}).isel(time=0)
    return frame, frame.x.values


def write_table(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), delimiter=",", header=header, comments="")


def test_auxiliary_fields_stay_out_of_sight(lozenge):
    soliton = "sech((x - t)/2)^2/2"
    kdv = job(KDV, {"u": soliton}, exact={"u": soliton})
    log = lozenge("run", lozenge.write(kdv), "--set", "mesh.cells=251").stderr
    assert "u_potential" not in log and "u_flux" not in log
    result = lozenge.open("job.nc")
    assert fields_of(result) == ["u"]
    assert result.error_u.max() < 1e-5

    frame, x = first_frame(lozenge, kdv, "u_potential", "u_x")
    np.testing.assert_allclose(frame.u_potential, 1 + np.tanh(x / 2), atol=1e-9)
    np.testing.assert_allclose(frame.u_x, -np.tanh(x / 2) / np.cosh(x / 2) ** 2 / 2, atol=1e-7)


@pytest.mark.parametrize(
    ("equation", "initial", "words"),
    [
        ("u_tt = u_xx - u", {"u": 1}, "u_t is missing"),
        ("u_tt = u_xx - u", {"u": 1, "u_t": 0, "u_tt": 0}, "of order 2 in time for u, so it fixes u_tt itself"),
        ("u_tt = u_xx - u", {"u": 1, "u_t": 0, "u_x": 0}, "Give only those: u, u_t."),
        ("u_tt = u_xx - u", {"u": 1, "v": 0}, "Known: u, u_t."),
        ("u_tt = u_xx - u", {"u": "exp(i*x)", "u_t": 0}, "initial.u"),
        (KDV, {"u": 0, "u_t": 0}, "of order 1 in time"),
        (KDV, {"u_potential": 0}, "Give only those: u."),
        (SCHRODINGER, {"psi_re": 1}, "psi_im is missing"),
        (SCHRODINGER, {"psi": 1, "psi_im": 0}, "initial.psi is given too"),
        ({"plugin": "nls"}, {"psi": 1, "p": 0}, "initial.psi is given too"),
        (BOUSSINESQ, {"u": 0, "u_t": "exp(-x^2)"}, "u_t has the mean 0.035449"),
    ],
)
def test_bad_initial_data(lozenge, equation, initial, words):
    assert words in lozenge.refusal(job(equation, initial))


def test_a_rate_is_integrated_from_a_formula_or_a_table(lozenge):
    x = np.linspace(-25, 25, 4001)
    write_table("data.csv", "x,u,u_t", x, np.exp(-(x**2) / 4) / 10, -2 * x * np.exp(-(x**2)))
    formulas = {"u": "exp(-x^2/4)/10", "u_t": "-2*x*exp(-x^2)"}
    for initial in (formulas, {name: {"file": "data.csv"} for name in formulas}):
        frame, x = first_frame(lozenge, on_points(job(BOUSSINESQ, initial), 512), "u_potential", "u_potential_t")
        np.testing.assert_allclose(frame.u_potential, np.sqrt(np.pi) / 10 * (1 + erf(x / 2)), atol=1e-8)
        np.testing.assert_allclose(frame.u_potential_t, np.exp(-(x**2)), atol=1e-7)


def test_a_slight_mean_rate_is_taken_out_with_a_warning(lozenge):
    (warning,) = lozenge.run(job(BOUSSINESQ, {"u": 0, "u_t": "x*exp(-x^2/9)/100 + 1e-7"}))["warnings"]
    assert "u_t has the mean 1e-07" in warning


@pytest.mark.parametrize("source", ["formula", "table"])
def test_a_slope_that_evolves_comes_from_the_data(lozenge, source):
    # The exact slope of this formula is ∞/∞ beyond |x| = 9.
    x = np.linspace(-25, 25, 4001)
    write_table("data.csv", "x,u", x, 1 / (1 + np.exp(np.minimum(x**2, 600))))
    data = {"formula": "1/(1 + exp(x^2)) + 1/cosh(9*x^2 + 40)", "table": {"file": "data.csv"}}[source]
    frame, x = first_frame(lozenge, on_points(job("u_t + u_x + u*u_x - u_xxt = 0", {"u": data}), 1024), "u_x")
    np.testing.assert_allclose(frame.u_x, -x / 2 / np.cosh(x**2 / 2) ** 2, atol=1e-6)


def test_a_rate_is_a_derived_field_where_the_speed_varies(lozenge):
    wave = job("u_tt = (2 + sin(pi*x/25))^2*u_xx", {"u": 0, "u_t": "exp(-x^2/4)"})
    frame, x = first_frame(lozenge, on_points(wave), "u_t")
    np.testing.assert_allclose(frame.u_t, np.exp(-(x**2) / 4), atol=1e-12)


@pytest.mark.parametrize(
    ("source", "solution"), [("cos(x)", "cos(x)*(1 - cos(t))"), ("t*sin(x)", "sin(x)*(t - sin(t))")]
)
def test_a_source_that_is_integrated_must_have_no_mean_on_a_ring(lozenge, source, solution):
    def driven(by):
        equation = f"u_tt = u_xx + 1e-12*(u^2)_xx + {by}"
        return job(equation, {"u": 0, "u_t": 0}, domain=(0, "2*pi")) | {"exact": {"u": solution}}

    summary = lozenge.run(driven(source))
    assert summary["errors"]["u"]["largest"] < 1e-6
    assert not any("mean 0" in warning for warning in summary["warnings"])
    for mean in ("1e-5", "1e-3*sin(t)"):
        assert "the mean 0" in lozenge.refusal(driven(f"{source} + {mean}"))


@pytest.mark.parametrize("order", [1, -1])
def test_maxwell_takes_a_current_and_a_conductivity_in_either_order(lozenge, order):
    equations = ["E_t + H_x + E/2 = -1", "H_t + E_x = 0"][::order]
    exact = {"E": "3*exp(-t/2) - 2"}
    summary = lozenge.run(job({"equation": equations}, {"E": 1, "H": "1/3"}, domain=(0, "2*pi")) | {"exact": exact})
    assert summary["errors"]["E"]["largest"] < 1e-6


def test_complex_data_for_a_real_unknown_point_to_the_list_of_complex_ones(lozenge):
    assert "model.complex" in lozenge.refusal(job("f_tt = f_xx - f", {"f": "sech(x)", "f_t": "i*sech(x)"}))


def test_a_weight_must_be_periodic_on_a_ring(lozenge):
    radial = job("u_tt = u_xx + 2/x*u_x", {"u": "exp(-(x - 10)^2)", "u_t": 0}, domain=(1, 20))
    assert "the two ends do not join" in lozenge.refusal(radial)
    spherical_wave = "exp(-(x - t - 10)^2)/x"
    between_walls = radial | {
        "initial": {"u": spherical_wave, "u_t": f"2*(x - 10)*{spherical_wave}"},
        "exact": {"u": spherical_wave},
        "boundary": {"left": {"u": 0}, "right": {"u": 0}},
    }
    assert lozenge.run(between_walls)["errors"]["u"]["largest"] < 1e-5


@COMPLEX_MODELS
def test_complex_data_and_errors(lozenge, model):
    summary = lozenge.run(job(model, {"psi": SOLITON}, exact={"psi": SOLITON}, output={"fields": ["psi"]}))
    result = lozenge.open("job.nc")
    real, imaginary = ("p", "q") if "plugin" in model else ("psi_re", "psi_im")
    assert fields_of(result) == [real, imaginary]
    assert result.attrs["complex_fields"] == f"psi:{real},{imaginary}"

    t, x = result.time, result.x
    misfit = result[real] + 1j * result[imaginary] - np.exp(1j * (x / 2 + 3 * t / 4)) / np.cosh(x - t)
    norm = np.sqrt((abs(misfit) ** 2 * result.weight).sum("x"))
    assert 0 < norm.max() < 1e-3
    np.testing.assert_allclose(result.error_psi, norm, rtol=1e-6, atol=1e-14)
    assert list(summary["errors"]) == ["psi"]
    assert summary["errors"]["psi"]["final"] == result.error_psi[-1]


@COMPLEX_MODELS
def test_a_complex_field_by_its_parts_or_from_a_result(lozenge, model):
    whole = lozenge.solve(on_points(job(model, {"psi": "sech(x)*exp(i*x)"}, output={"file": "whole.nc"})))
    parts = lozenge.solve(on_points(job(model, {"psi_re": "sech(x)*cos(x)", "psi_im": "sech(x)*sin(x)"})))
    again = lozenge.solve(on_points(job(model, {"psi": {"file": "whole.nc", "time": 0}})))
    for name in fields_of(whole)[:2]:
        np.testing.assert_allclose(parts[name], whole[name], atol=1e-12)
        np.testing.assert_allclose(again[name], whole[name], atol=1e-7)


def test_one_part_is_no_complex_field_in_a_result(lozenge):
    assert (
        "complex_fields" not in lozenge.solve(job({"plugin": "nls"}, {"psi": SOLITON}, output={"fields": ["p"]})).attrs
    )
    assert "p is listed twice" in lozenge.refusal(job({"plugin": "nls"}, {}, output={"fields": ["psi", "p"]}))


def test_parts_that_a_job_names_keep_their_own_errors(lozenge):
    parts = {"p": "sech(x)*cos(t)", "q": "sech(x)*sin(t)"}
    assert list(lozenge.run(job({"plugin": "nls"}, parts, exact=parts))["errors"]) == ["p", "q"]


@COMPLEX_MODELS
@pytest.mark.parametrize(
    "right", [{"psi": PLANE_WAVE}, {"psi_x - i*psi": 0}, {"psi_x + 2*psi": f"(2 + i)*{PLANE_WAVE}"}]
)
def test_complex_walls(lozenge, model, right):
    walls = {"left": {"psi": "exp(i*t)"}, "right": right}
    wave = job(model, {"psi": PLANE_WAVE}, domain=(0, 3), exact={"psi": PLANE_WAVE}, boundary=walls)
    assert lozenge.run(wave, "--set", "mesh.cells=15")["errors"]["psi"]["largest"] < 1e-4


def test_a_count_of_conditions_is_told_in_the_equations_terms(lozenge):
    message = lozenge.refusal(
        job(SCHRODINGER, {"psi": 0}, boundary={"left": {"psi": 0, "psi_x": 0}, "right": {"psi": 0}})
    )
    assert "too many conditions (4)" in message and "A complex condition counts as two." in message


def test_a_complex_jump(lozenge):
    ramp = job("i*psi_t + psi_xx = 0", {"psi": "(1 + 2*i)*x"}, domain=(0, 5), exact={"psi": "(1 + 2*i)*x"})
    summary = lozenge.run(ramp | {"boundary": {"jump": {"psi": "5 + 10*i"}}}, "--set", "mesh.cells=9")
    assert summary["errors"]["psi"]["largest"] < 1e-10


def test_a_constant_keeps_its_name_on_a_wall(lozenge):
    def solved(name):
        wall = {f"px + {name}*p": 0, "q": 0}
        robin = job({"plugin": "nls"}, {"p": "sech(x)"}, constants={name: 2}, boundary={"left": wall, "right": wall})
        return lozenge.solve(robin).p

    assert solved("psi").equals(solved("a")) and solved("density").equals(solved("a"))


def test_hinged_walls_for_boussinesq_match_a_ring_of_odd_data(lozenge):
    data = {"u": "sin(pi*x/10)/5", "u_t": 0}
    output = {"points": [1, 4, 7], "every": 1}
    hinge = {"u_xx": 0, "u": 0}
    # With a cubic term, odd data stay odd.
    equation = "u_tt = u_xx - u_xxxx - (u^3)_xx"
    hinged = job(equation, data, (0, 10), 3, boundary={"left": hinge, "right": hinge}, output=output)
    ring = on_points(job(equation, data, (-10, 10), 3, output=output), 64)
    np.testing.assert_allclose(lozenge.solve(hinged).u, lozenge.solve(ring).u, atol=1e-6)


def test_a_derived_field_on_a_wall_that_moves(lozenge):
    # A soliton of speed 1/2 passes through the right wall, where u and u_xx are driven.
    constants = {"c": 0.5, "k": "sqrt(1 - c^2)/2", "A": "3*(1 - c^2)/2"}
    s = "sech(k*(x - c*t))"
    wall = {"u": f"A*{s}^2", "u_xx": f"A*k^2*(4*{s}^2 - 6*{s}^4)"}
    initial = {"u": wall["u"], "u_t": f"2*c*k*A*{s}^2*tanh(k*x)"}
    passing = job(BOUSSINESQ, initial, (-30, 1), 2, constants=constants, exact={"u": wall["u"]})
    assert lozenge.run(passing | {"boundary": {"left": wall, "right": wall}})["errors"]["u"]["largest"] < 1e-4

    message = lozenge.refusal(passing | {"boundary": {"left": {"u_x": 0, "u_xx": 0}, "right": wall}})
    assert "boundary.left.u_xx" in message and "not linear" in message and "u_flux" not in message


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize("size", [1, 1e-9])
def test_a_compiled_derived_field_on_a_wall(lozenge, method, size):
    pulse = f"{size}*exp(-(x - t/2 + 3)^2)"
    model = {"plugin": "maxwell", "parameters": {"eps": 4}}
    walls = {"left": {"E": pulse}, "right": {"E": pulse}}
    maxwell = job(model, {"E": pulse, "H": f"2*{pulse}"}, (-3, 3), 2, exact={"E": pulse}, boundary=walls)
    assert lozenge.run(maxwell | {"scheme": {"method": method}})["errors"]["E"]["largest"] < 1e-5 * size


@pytest.mark.parametrize("parameters", [{"chi": 1e-20}, {"eps": "2 + (t > 0.4)"}])
def test_a_wall_needs_constant_coefficients(lozenge, parameters):
    model = {"plugin": "maxwell", "parameters": parameters}
    message = lozenge.refusal(job(model, {"D": 0}, boundary={"left": {"E": 0}, "right": {"D": 0}}))
    assert "E is a derived field" in message and "A, D, H" in message


def test_damping_adds_to_the_equations_own(lozenge):
    # u_tt + (0.1 + 0.3) u_t + u = 0
    swing = "exp(-t/5)*cos(sqrt(0.96)*t)"
    damped = job(
        "2*u_tt + 0.2*u_t = u_xx - 2*u", {"u": 1, "u_t": -0.2}, end=3, exact={"u": swing}, damping={"u_t": 0.3}
    )
    assert lozenge.run(damped)["errors"]["u"]["largest"] < 1e-5
    assert "may be: " in lozenge.refusal(damped | {"damping": {"u_x": 1}})


@pytest.mark.parametrize(("equation", "damping"), [(KDV, {"u": 0.4}), (KDV.replace("=", "+ 0.1*u ="), {"u": 0.3})])
def test_damping_counts_once_beside_a_potential(lozenge, equation, damping):
    result = lozenge.solve(job(equation, {"u": "sech(x/2)^2/2"}, damping=damping))
    np.testing.assert_allclose((result.u * result.weight).sum("x"), 2 * np.exp(-0.4 * result.time), rtol=1e-4)


@COMPLEX_MODELS
def test_complex_damping(lozenge, model):
    result = lozenge.solve(job(model, {"psi": SOLITON}, damping={"psi": 0.3}, integrals={"norm": "abs(psi)^2"}))
    np.testing.assert_allclose(result["norm"], 2 * np.exp(-0.6 * result.time), rtol=1e-4)


@COMPLEX_MODELS
def test_converge_takes_the_complex_error(lozenge, model):
    soliton = job(model, {"psi": SOLITON}, exact={"psi": SOLITON}, end=0.2)
    study = ("converge", "job.json", "--cells", "125,249", "--stages", 3)
    final = lozenge.run(soliton | {"scheme": {"stages": 3}})["errors"]["psi"]["final"]
    exact = lozenge.json(*study)["rows"]
    assert exact[0]["error_psi"] == pytest.approx(final, rel=1e-6)
    estimated = lozenge.json(*study, "--set", "exact=null", *(["--fields", "psi"] if "plugin" in model else []))["rows"]
    assert estimated[0]["error_psi"] == pytest.approx(final, rel=0.3)


def test_a_scan_holds_the_complex_field_and_its_error(lozenge):
    soliton = "a*sech(a*x)*exp(i*a^2*t)"
    solitons = job(SCHRODINGER, {"psi": soliton}, exact={"psi": soliton}, scan={"constants.a": [0.8, 1]})
    lozenge("scan", lozenge.write(solitons))
    result = lozenge.open("job.nc")
    assert result.attrs["complex_fields"] == "psi:psi_re,psi_im"
    assert result.error_psi.dims == ("a", "time") and result.error_psi.max() < 1e-3


def test_slopes_of_a_potential_in_two_dimensions(lozenge):
    bump = "exp(-(x^2 + y^2)/4)/2"
    plane = job("u_t + u_x + u*u_x - u_xxt - u_yyt = 0", {"u": bump}, end=0.01, output={"every": 1})
    plane["mesh"] = {"domain": [[-12, 12], [-12, 12]], "points": [48, 48]}
    assert "differs from line to line" in lozenge.refusal(plane)
    summary = lozenge.run(plane | {"initial": {"u": f"x*{bump}"}})
    assert summary["momentum"]["initial"] == pytest.approx(np.pi / 2, rel=1e-6)  # ∫ (u² + |∇u|²)/2
