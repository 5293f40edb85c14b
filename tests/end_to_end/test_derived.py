"""The job's own derived fields and integrals."""

import numpy as np
import pytest
from test_mpi import needs_mpi, on_ranks  # noqa: F401

EXTRAS = {
    "derived": {"twice": "2*kinetic", "kinetic": "v^2/2", "slope": "u_x", "wave": "u*exp(i*(x - t))"},
    "integrals": {"total": "kinetic + u_x^2/2 + 1 - cos(u)", "clock": "t*(x > 0)*s^2", "mode": "wave"},
}


def test_derived_fields_and_integrals(lozenge, breather):
    plain = lozenge.solve(breather)
    summary = lozenge.run(breather | EXTRAS)
    result = lozenge.open("job.nc")
    assert result[list(plain)].equals(plain)
    np.testing.assert_allclose(result.twice, result.v**2, rtol=1e-15)
    np.testing.assert_array_equal(result.slope, result.w)
    wave = result.u * np.exp(1j * (result.x - result.time))
    np.testing.assert_allclose(result.wave_re + 1j * result.wave_im, wave, atol=1e-14)
    assert result.attrs["complex_fields"] == "wave:wave_re,wave_im"

    np.testing.assert_allclose(result.total, result.energy, rtol=1e-12)
    np.testing.assert_allclose(result.clock, 15 * result.time, rtol=1e-13)
    np.testing.assert_allclose(result.mode_re + 1j * result.mode_im, (wave * result.weight).sum("x"), atol=1e-12)
    assert list(summary["integrals"]) == ["total", "clock", "mode_re", "mode_im"]
    assert summary["integrals"]["clock"] == pytest.approx({"initial": 0, "final": 45, "largest": 45})
    assert summary["invariants"] == {} and summary["warnings"] == []


def test_a_typed_equation_writes_its_unknowns_and_the_jobs_fields(lozenge):
    job = {
        "model": {"equation": "i*psi_t + psi_xx + 2*abs(psi)^2*psi = 0"},
        "mesh": {"domain": [-25, 25], "points": 256},
        "time": {"end": 1},
        "initial": {"psi": "sech(x)*exp(i*x)"},
        "derived": {"rho": "abs(psi)^2", "current": "2*imag(conj(psi)*psi_x)"},
        "integrals": {"centre": "x*rho/2"},
        "exact": {"rho": "sech(x - 2*t)^2", "current": "2*sech(x - 2*t)^2"},
    }
    result = lozenge.solve(job)
    assert [name for name in result if result[name].ndim == 2] == ["psi_re", "psi_im", "rho", "current"]
    assert result.error_rho.max() < 1e-4 and result.error_current.max() < 1e-4
    np.testing.assert_allclose(result.centre, 2 * result.time, atol=1e-5)


def test_two_dimensions(lozenge):
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0}},
        "mesh": {"domain": [[0, "2*pi"], [0, "2*pi"]], "points": [8, 16]},
        "time": {"end": 0.1},
        "initial": {"psi": "exp(i*(x + 3*y))"},
        "derived": {"k": "imag(psi_y/psi) + 0*density", "height": "y*density"},
        "integrals": {"area": 1},
    }
    result = lozenge.solve(job)
    np.testing.assert_allclose(result.k, 3, rtol=1e-9)
    np.testing.assert_allclose(result.height - result.y, 0, atol=1e-9)
    np.testing.assert_allclose(result.area, 4 * np.pi**2)


def test_a_wall_on_the_jobs_own_field(lozenge, breather):
    # The offset t³ varies, so its rate enters the wall's equations.
    wall = {"shifted": "4*atan(sin(s*t)/cosh(s*x)) + t^3"}
    driven = breather | {"mesh": {"domain": [-2, 2], "cells": 20}, "derived": {"shifted": "u + t^3"}}
    plain = {"u": breather["exact"]["u"]}
    expected = lozenge.solve(driven | {"boundary": {"left": plain, "right": plain}})
    found = lozenge.solve(driven | {"boundary": {"left": wall, "right": wall}})
    np.testing.assert_allclose(found.u, expected.u, atol=1e-9)


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"derived": {"u": "v"}}, "taken by a field of the model"),
        ({"derived": {"s": "v"}}, "taken by a constant"),
        ({"derived": {"x": "v"}}, "taken by a coordinate"),
        ({"integrals": {"energy": "v"}}, "the name energy is taken"),
        ({"derived": {"a": "u"}, "integrals": {"a": "v"}}, "taken by derived.a"),
        ({"derived": {"a": "i*u", "a_im": "v"}}, "taken by derived.a_im"),
        ({"derived": {"error_u": "v"}}, "begin with error_"),
        ({"derived": {"a b": "v"}}, "only letters, digits and _"),
        ({"derived": {"c": "a", "a": "b", "b": "2*a"}}, "cycle a -> b -> a"),
        ({"derived": {"a": "v_x"}}, "does not make v_x a fixed combination"),
        ({"derived": {"a": "u^2", "b": "a_x"}}, "does not make a_x a fixed combination"),
        ({"derived": {"a": "u_t"}}, "u_t is not among the model's fields"),
        ({"derived": {"a": "b"}, "integrals": {"b": "u"}}, 'unknown name "b"'),
        ({"derived": {"a": "1/0"}}, "not finite"),
        ({"derived": ["u"]}, "an object of named formulas"),
        ({"derived": {"a": "v"}, "constants": {"s": 1, "v": 2}}, "v is both a field and a constant"),
    ],
)
def test_refusals(lozenge, breather, sections, words):
    assert words in lozenge.refusal(breather | sections)


def test_a_resumed_run_keeps_its_integrals(lozenge, breather):
    job = breather | EXTRAS | {"output": {"every": 0.5}}
    whole = lozenge.run(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=1.5")
    assert lozenge.json("run", "job.json", "--resume")["integrals"] == whole["integrals"]
    assert lozenge.open("job.nc").equals(lozenge.open("whole.nc"))


def test_a_scan(lozenge, breather):
    scanned = breather | {"integrals": {"a_length": "a"}, "derived": {"au": "a*u"}, "scan": {"constants.a": [1, 3]}}
    lozenge("scan", lozenge.write(scanned))
    result = lozenge.open("job.nc")
    np.testing.assert_allclose(result.a_length.isel(time=-1), [60, 180])
    np.testing.assert_array_equal(result.au, result.u * result.a)


@needs_mpi
def test_ranks_give_the_same_numbers(lozenge, on_ranks, breather):  # noqa: F811
    job = breather | EXTRAS | {"mesh": {"domain": [-30, 30], "cells": 600}, "time": {"end": 0.5}}
    lozenge.run(job, "-o", "alone.nc")
    assert on_ranks(2).run(job, "-o", "split.nc")["ranks"] == 2
    assert lozenge.open("split.nc").equals(lozenge.open("alone.nc"))
