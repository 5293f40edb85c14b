"""Every example runs with no warning, and shows the physics that its comments promise."""

from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# The fields that have an exact solution, and what changes the energy if it is not conserved.
PROMISES = {
    "bounce_windows": ([], ["damping"]),
    "breather": (["u"], []),
    "driven_string": (["u"], ["work at the walls"]),
    "fluxon_ring": ([], ["damping"]),
    "josephson_junction": ([], ["damping", "work at the walls"]),
    "kdv_overtaking": ([], []),
    "kink_collision": ([], ["absorbing layers"]),
    "kink_impurity": ([], []),
    "nls_collision": ([], []),
}


def crossing(frame, level):
    """Where u first rises through `level`."""
    i = np.argmax(frame.u.values > level)
    return np.interp(level, frame.u[i - 1 : i + 1], frame.x[i - 1 : i + 1])


def test_the_table_lists_every_example():
    assert sorted(PROMISES) == sorted(path.stem for path in EXAMPLES.glob("*.json"))


@pytest.mark.parametrize("name", PROMISES)
def test_example_runs(lozenge, name):
    exact_fields, energy_changed_by = PROMISES[name]
    summary = lozenge.run(EXAMPLES / f"{name}.json")
    assert summary["warnings"] == []
    assert list(summary["errors"]) == exact_fields
    for field in exact_fields:
        assert summary["errors"][field]["largest"] < 1e-5
    if energy_changed_by:
        assert summary["energy"]["changed_by"] == energy_changed_by
    else:
        assert summary["energy"]["relative_error"] < 1e-5
    result = lozenge.open(f"{name}.nc")
    assert result.energy.size > 1
    assert all(np.isfinite(values).all() for values in result.values())


@pytest.mark.long
@pytest.mark.parametrize(("speed", "bounces"), [(0.18, None), (0.2, 2), (0.259, None), (0.261, 1), (0.3, 1)])
def test_phi4_bounces(lozenge, speed, bounces):
    settings = ["--set", f"constants.c={speed}", "--set", "time.end=300", "--set", "mesh.cells=120"]
    lozenge.run(EXAMPLES / "kink_collision.json", *settings)
    centre = lozenge.open("kink_collision_centre.nc").u.values[:, 0]
    meetings = np.count_nonzero((centre[:-1] > 0) & (centre[1:] <= 0))
    if bounces:
        assert meetings == bounces
        assert centre[-1] == pytest.approx(1, abs=0.1)
    else:
        assert meetings > (10 if speed < 0.2 else 1)


def test_fluxon_speed(lozenge):
    result = lozenge.solve(EXAMPLES / "fluxon_ring.json").sel(time=[200, 300])
    # As the fluxon moves by one unit, the integral of u changes by 2 pi.
    speed = (result.u * result.weight).sum("x").diff("time").item() / (2 * np.pi * 100)
    # The figure is from an independent implementation. The balance of power, (1 + (4α/πγ)²)^(−1/2), gives 0.3655.
    assert speed == pytest.approx(0.3656, abs=1e-4)


@pytest.mark.parametrize(("speed", "side"), [(0.25, -1), (0.45, 1)])
def test_kink_turns_back_or_passes_the_impurity(lozenge, speed, side):
    result = lozenge.solve(EXAMPLES / "kink_impurity.json", "--set", f"constants.c={speed}")
    before, after = (crossing(result.sel(time=t), np.pi) for t in (90, 100))
    assert side * after > 5
    assert (after - before) / 10 == pytest.approx(side * speed, rel=0.03)


def test_junction_balances_its_power(lozenge):
    outputs = '[{"file": "in.nc", "every": 0.02}, {"file": "ends.nc", "every": 0.02, "points": [0, 15]}]'
    inside = lozenge.solve(EXAMPLES / "josephson_junction.json", "--set", "time.end=20", "--set", f"output={outputs}")
    ends = lozenge.open("ends.nc")
    inflow = (ends.v * ends.w).diff("x").squeeze("x")
    loss = 0.08 * (inside.v**2 * inside.weight).sum("x")
    gain = (inside.energy[-1] - inside.energy[0]).item()
    assert gain == pytest.approx((inflow - loss).integrate("time").item(), rel=1e-3)


@pytest.mark.long
def test_phi4_kink_between_walls_has_no_energy_drift(lozenge):
    job = {
        "model": {"plugin": "phi4"},
        "constants": {"c": 0.4, "k": "1/sqrt(2*(1 - c^2))"},
        "mesh": {"domain": [-15, 15], "cells": 120},
        "time": {"end": 2000},
        "boundary": {"left": {"u": -1}, "right": {"u": 1}},
        "initial": {"u": "tanh(k*x)", "v": "-c*k*sech(k*x)^2"},
        "output": {"every": 1, "fields": ["u"], "points": [0]},
    }
    energy = lozenge.run(job)["energy"]
    assert np.count_nonzero(np.diff(np.sign(lozenge.open("job.nc").u.values[:, 0]))) > 20
    assert energy["initial"] == pytest.approx(np.sqrt(8 / 9 / (1 - 0.4**2)), rel=1e-8)
    assert energy["relative_error"] < 1e-6
    assert abs(energy["relative_drift"]) < 1e-8


@pytest.mark.parametrize("mass", [0, 1])
def test_absorbing_layer(lozenge, mass):
    job = {
        "model": {"plugin": "klein-gordon", "parameters": {"mass": mass}},
        "mesh": {"domain": [-50, 50], "cells": 200},
        "time": {"end": 120},
        "boundary": {"left": {"u": 0}, "right": {"u": 0}, "absorb": 20},
        "initial": {"u": "exp(-x^2/16)*cos(2*x)"},
    }
    energy = lozenge.run(job)["energy"]
    assert energy["final"] < 1e-6 * energy["initial"]
