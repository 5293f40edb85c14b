"""`lozenge dispersion`, against formulas and against computed waves."""

import equations
import numpy as np
import pytest

KLEIN_GORDON = {
    "model": {"plugin": "klein-gordon"},
    "mesh": {"domain": [0, "4*pi"], "cells": 16},
    "time": {"end": 200, "step": 0.5},
    "initial": {"u": "cos(2*x)", "v": "sqrt(5)*sin(2*x)"},
    "output": {"every": 0.5, "points": "corners"},
}


def rows(lozenge, job, *options):
    return lozenge.json("dispersion", lozenge.write(job), *options)["rows"]


def measured_frequency(lozenge, job):
    """Of the Fourier component exp(2ix). The window weighs down the other waves that the start excites."""
    result = lozenge.solve(job, "--threads", 1)
    phase = np.unwrap(np.angle((result.u * np.exp(-2j * result.x)).sum("x")))
    return -np.polyfit(result.time, phase, 1, w=np.hanning(phase.size))[0]


@pytest.mark.parametrize("scheme", [{"method": "simple-diamond"}, {"stages": 1}])
def test_the_simple_and_the_one_stage_scheme_obey_the_map_h(lozenge, scheme):
    job = KLEIN_GORDON | {"scheme": scheme, "output": {"every": 0.5}}
    measured = measured_frequency(lozenge, job)
    assert rows(lozenge, job, "--wavenumbers", 2)[1]["scheme_frequency"] == pytest.approx(measured, abs=1e-5)
    dx, dt = np.pi / 4, 0.5
    x, y = 2 * dx, measured * dt
    xi, omega = 4 * np.sin([x / 2, y / 2]) / (np.cos(x / 2) + np.cos(y / 2)) / [dx, dt]
    assert omega**2 - xi**2 == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("scheme", [{"stages": 2}, {"stages": 3}, {"method": "box", "stages": 1}])
def test_a_plane_wave_has_the_frequency_foretold(lozenge, scheme):
    job = KLEIN_GORDON | {"scheme": scheme, "mesh": {"domain": [0, "4*pi"], "cells": 11}, "output": {"every": 0.5}}
    wave = rows(lozenge, job, "--wavenumbers", 2)[1]
    assert wave["pde_frequency"] == pytest.approx(5**0.5, rel=1e-14)
    assert abs(measured_frequency(lozenge, job) - wave["scheme_frequency"]) < 0.01 * wave["error"]


def test_the_wave_equation_on_both_sides_of_the_limit(lozenge):
    table = rows(lozenge, equations.WAVE, "--stages", 1, "--courant", "0.5,1.05,2")
    assert sorted({row["courant"] for row in table}) == pytest.approx([0.5, 1.05, 2])
    for row in table:
        half_phase = np.arcsin(row["courant"] * np.sin(row["wavenumber"] / 4) + 0j)
        found = np.array([abs(row["scheme_frequency"]), row["scheme_growth"]]) * row["courant"] / 4
        assert found == pytest.approx([half_phase.real, abs(half_phase.imag)], abs=1e-6)


@pytest.mark.parametrize(
    ("job", "roots"),
    [
        (equations.KDV, [-8]),
        (equations.SCHROEDINGER, [-4, 4]),
        (equations.BOUSSINESQ, [-(20**0.5), 20**0.5]),
        (equations.LAPLACE, [-2j, 2j]),
    ],
)
def test_the_roots_of_the_pde(lozenge, job, roots):
    found = rows(lozenge, job, "--wavenumbers", 2, "--stages", 1, "--at", 20)
    assert [complex(row["pde_frequency"], row["pde_growth"]) for row in found] == pytest.approx(roots)


def test_the_boundary_of_the_range_of_h(lozenge):
    text = lozenge("dispersion", lozenge.write(equations.WAVE), "--map", "--csv", "--courant", 2).stdout
    table = np.genfromtxt(text.splitlines(), delimiter=",", names=True, dtype=None, encoding="utf-8")
    top = table[table["curve"] == "top"]
    assert top.size == 9
    assert top["frequency"] == pytest.approx(4 * np.sqrt(1 + (top["wavenumber"] / 8) ** 2))
    assert table[table["curve"] == "branch_2"]["y"].max() > np.pi


@pytest.mark.parametrize(
    "options", [["--courant", "0"], ["--stages", "9"], ["--at", "99"], ["--csv"], ["--plot", "a.txt"]]
)
def test_bad_options(lozenge, options):
    assert options[-1] in lozenge.json("dispersion", lozenge.write(equations.WAVE), *options, status=2)["error"]
