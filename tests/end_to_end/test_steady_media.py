"""The matrices that each column of diamonds has in a steady medium, against plain Newton and against themselves."""

from pathlib import Path

import numpy as np
import pytest
from conftest import same_bytes
from test_mpi import needs_mpi, on_ranks  # noqa: F401

STRING = {"fields": ["u", "P", "w"], "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]], "L": [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]}
SETS = {"sse2": "sse2", "avx2": "avx2", "avx512": "avx512dq"}
DENSITY = "(4 + 3*sin(pi*x/5))"
PULSE = "exp(-(x + 2)^2)"
FIXED = {"left": {"u": 0}, "right": {"u": 0}}


def job_for(model, initial, **more):
    return {
        "model": model,
        "mesh": {"domain": [-10, 10], "cells": 43},
        "time": {"end": 6, "step": 0.25},
        "scheme": {"method": "diamond"},
        "initial": initial,
        "output": {"every": 2},
    } | more


def string(potential, initial=PULSE, **more):
    S = f"P^2/(2*{DENSITY}) - w^2/2 + {potential}"
    return job_for({"plugin": "formula", "parameters": STRING | {"S": S}}, {"u": initial, "P": 0}, **more)


def plugin(name, **parameters):
    return {"plugin": name, "parameters": parameters}


MEDIA = {
    "sine-Gordon string": string("1 - cos(u)", boundary=FIXED),
    "linear string under a load": string("u*cos(pi*x/10)/10"),
    "driven string": string(f"u*{PULSE}*sin(t)"),
    "string with a kink in its potential": string("sech(x)*abs(u + 3)/10 + sech(x)*max(u - 3, 0)", boundary=FIXED),
    "glass": job_for(plugin("maxwell", eps=DENSITY), {"E": PULSE, "H": 0}),
    "Kerr glass": job_for(plugin("maxwell", eps=DENSITY, chi=0.05), {"E": PULSE, "H": 0}),
    "Kerr slab": job_for(plugin("maxwell", eps=DENSITY, chi="0.05*exp(-x^2)"), {"E": PULSE, "H": 0}),
    "linear Dirac": job_for(plugin("dirac", m="1 + cos(pi*x/5)/2", lam=0), {"psi1": PULSE, "psi2": 0}),
    "layers about a state at rest": job_for(
        plugin("klein-gordon", mass=0),
        {"u": f"0.25 + {PULSE}", "v": 0},
        boundary={"left": {"w": 0}, "right": {"w": 0}, "absorb": 4},
    ),
    "nonlinear layers": job_for(plugin("sine-gordon"), {"u": PULSE, "v": 0}, boundary=FIXED | {"absorb": 4}),
}
# A linear medium stops iterating after 128 steps.
for linear in ("linear string under a load", "glass", "linear Dirac", "layers about a state at rest"):
    MEDIA[linear]["time"]["step"] = 0.04


def assert_agree(result, reference):
    for name, values in reference.items():
        if values.dims == ("time", "x"):
            np.testing.assert_allclose(
                result[name], values, rtol=0, atol=2e-12 * float(abs(values).max()), err_msg=name
            )


@pytest.mark.parametrize("medium", MEDIA)
def test_every_instruction_set_agrees_with_newton(lozenge, monkeypatch, medium):
    plain = lozenge.solve(MEDIA[medium], "--set", "scheme.solver=newton")
    flags = Path("/proc/cpuinfo").read_text().split()
    for instructions in [name for name, flag in SETS.items() if flag in flags]:
        monkeypatch.setenv("LOZENGE_SIMD", instructions)
        assert_agree(lozenge.solve(MEDIA[medium]), plain)


@pytest.mark.parametrize("stages", [1, 2, 3, 5])
@pytest.mark.parametrize("medium", ["sine-Gordon string", "linear string under a load"])
def test_any_number_of_stages_agrees_with_newton(lozenge, medium, stages):
    job = MEDIA[medium] | {"scheme": {"method": "diamond", "stages": stages}}
    assert_agree(lozenge.solve(job), lozenge.solve(job, "--set", "scheme.solver=newton"))


@pytest.mark.parametrize(
    ("medium", "most"),
    [("sine-Gordon string", 7), ("driven string", 5), ("glass", 0.5), ("linear string under a load", 0.5)],
)
def test_a_strong_medium_takes_few_evaluations(lozenge, medium, most):
    summary = lozenge.run(MEDIA[medium], "--set", "time.end=60", "--set", "output.every=60")
    assert summary["evaluations"] < most * summary["solves"]
    assert summary["newton_solves"] < 0.01 * summary["solves"]


@pytest.mark.parametrize("size", [1e-100, 1e100])
def test_single_precision_does_not_limit_the_size_of_the_fields(lozenge, size):
    def solved(factor):
        job = string(f"u*{factor}*{PULSE}*sin(t)", f"{factor}*{PULSE}")
        summary = lozenge.run(job)
        assert summary["evaluations"] < 5 * summary["solves"]
        return lozenge.open("job.nc").u / factor

    np.testing.assert_allclose(solved(size), solved(1), rtol=0, atol=1e-12)


@pytest.mark.parametrize("medium", ["sine-Gordon string", "glass", "nonlinear layers"])
def test_threads_frames_and_restarts_leave_the_bits_alone(lozenge, medium):
    job = MEDIA[medium] | {"time": MEDIA[medium]["time"] | {"end": 8}}
    lozenge.run(job, "-o", "whole.nc", "--threads", 1)
    lozenge.run(job, "--set", "time.end=2", "--threads", 2)
    for end in (6, 8):
        lozenge("run", lozenge.write(job), "--resume", "--set", f"time.end={end}")
    assert same_bytes("job.nc", "whole.nc")
    dense = lozenge.solve(job, "--set", "output.every=0.125")
    for name, values in lozenge.open("whole.nc").items():
        if values.dims == ("time", "x"):
            np.testing.assert_array_equal(dense[name][-1], values[-1])


@needs_mpi
@pytest.mark.parametrize("medium", ["sine-Gordon string", "glass", "nonlinear layers"])
def test_ranks_leave_the_bits_alone(lozenge, on_ranks, medium):  # noqa: F811
    lozenge.run(MEDIA[medium], "-o", "one.nc")
    on_ranks(3).run(MEDIA[medium], "-o", "three.nc")
    assert same_bytes("one.nc", "three.nc")


@pytest.mark.parametrize("potential", ["u^2/2", "2*sin(u/2)^2"])
def test_the_energy_does_not_drift(lozenge, potential):
    """Round-off is all that is left in so smooth a wave. A bias of 1e-15 in each row would give 2e-11."""
    job = string(potential, "0.01*cos(pi*x/10)", scheme={"method": "diamond", "stages": 6})
    job |= {"mesh": {"domain": [-10, 10], "cells": 80}, "time": {"end": 500, "step": 0.05}, "output": {"every": 100}}
    energy = lozenge.solve(job).energy
    assert float(abs(energy / energy[0] - 1).max()) < 2e-12


@pytest.mark.parametrize("coefficient", ["sech(x)", "sin(x)/x"])
def test_a_coefficient_in_S_means_the_same_tabulated_or_not(lozenge, coefficient):
    """The second is not finite on a face, so the plugin keeps it. So it does with any S that names t."""

    def solved(more):
        model = plugin("formula", potential=f"{coefficient}*u^2/2 + u^4{more}")
        mesh = {"domain": [-10, 10], "cells": 40}
        return lozenge.solve(job_for(model, {"u": PULSE, "v": 0}, scheme={"method": "box"}, mesh=mesh))

    assert_agree(solved(""), solved(" + 1e-300*t*u"))
