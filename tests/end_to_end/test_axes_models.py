"""Models in two and three dimensions, their coefficients, and every model on the Fourier method."""

import math
from pathlib import Path

import numpy as np
import pytest
from test_models import example as example_on_cells

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = sorted(path.parent.name for path in ROOT.glob("plugins/*/example.json"))
ONE_DIMENSIONAL = ["boussinesq", "dirac", "kdv", "maxwell", "thirring"]

# A wave vector that lies along no axis and no diagonal, on a torus whose sides all differ.
SIDES = [2 * math.pi, 4 * math.pi, math.pi]
WAVE = [1, 1.5, -2]
MOMENTA = ["momentum", "momentum_y", "momentum_z"]

DIRAC = {
    "fields": ["p1", "q1", "p2", "q2"],
    "K": [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]],
    "L": [[0, 0, 0, -1], [0, 0, 1, 0], [0, -1, 0, 0], [1, 0, 0, 0]],
    "L_y": [[0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, 0, 0], [0, -1, 0, 0]],
    "S": "-(p1^2 + q1^2 - p2^2 - q2^2)/2",
}


@pytest.fixture
def plugin(build_dir):
    return lambda name: str(build_dir / "tests" / "plugins" / f"{name}.so")


def torus(dimensions, points=16):
    return {"domain": [[0, side] for side in SIDES[:dimensions]], "points": [points] * dimensions}


def phase(dimensions, wave=WAVE):
    return "(" + " + ".join(f"{k}*{axis}" for k, axis in zip(wave[:dimensions], "xyz")) + ")"


def squared_wave(dimensions):
    return sum(k * k for k in WAVE[:dimensions])


def job_of(model, mesh, exact, end=1):
    """Formulas in t serve as initial data too."""
    return {"model": model, "mesh": mesh, "time": {"end": end}, "initial": exact, "exact": exact}


def solve_exactly(lozenge, job, bound=1e-5):
    result = lozenge.solve(job)
    for field in job["exact"]:
        assert result[f"error_{field}"].max() < bound, field
    return result


def assert_integrals(result, dimensions, momentum_over_wave, **densities):
    """Each quantity is, in every frame, the torus's volume times its mean density."""
    densities |= {name: momentum_over_wave * k for name, k in zip(MOMENTA, WAVE[:dimensions])}
    for name, density in densities.items():
        assert result[name].values == pytest.approx(density * math.prod(SIDES[:dimensions]), rel=1e-6), name


@pytest.mark.parametrize("name", SHIPPED)
def test_info_and_verify_agree_on_the_dimensions(lozenge, name):
    offered = [1] if name in ONE_DIMENSIONAL else [1, 2, 3]
    assert lozenge.json("plugin", "info", name)["dimensions"] == offered
    assert lozenge.json("plugin", "verify", name)["dimensions"] == offered


def test_info_gives_the_fields_in_each_dimension(lozenge, plugin):
    assert lozenge.json("plugin", "info", "nls")["fields_3d"] == ["p", "q", "px", "qx", "py", "qy", "pz", "qz"]
    assert lozenge.json("plugin", "info", plugin("plane-dirac"))["dimensions"] == [2]
    assert lozenge.json("plugin", "info", plugin("plain-c"))["dimensions"] == [1]


@pytest.mark.parametrize(
    ("name", "offered"), [("two-waves", [1, 2, 3]), ("plane-dirac", [2]), ("faulty-plane", [1, 2, 3])]
)
def test_sound_plugins_pass_in_each_dimension(lozenge, plugin, name, offered):
    assert lozenge.json("plugin", "verify", plugin(name))["dimensions"] == offered


@pytest.mark.parametrize(
    ("fault", "check", "words"),
    [
        ("skew-L_y", "structure", "L_y[0][3] is 2 and L_y[3][0] is -1"),
        ("skew-L_z", "structure", "L_z[4][4] is 1"),
        ("field-y", "structure", 'cannot be called "y"'),
        ("always-a-plane", "structure", "2 dimensions when asked for 1"),
        ("gradient", "gradient", "(In 3 dimensions.)"),
        ("reads-z", "touched", "z is not declared"),
        ("density-reads-y", "touched", "the density of energy"),
        ("energy", "energy", "-1 times the term of S in w^2"),
    ],
)
def test_a_fault_in_further_dimensions_is_found(lozenge, plugin, monkeypatch, fault, check, words):
    monkeypatch.setenv("LOZENGE_TEST_FAULT", fault)
    first = lozenge.json("plugin", "verify", plugin("faulty-plane"), status=2)["findings"][0]
    assert first["check"] == check
    assert words in first["message"]


def test_a_run_refuses_a_fault_in_further_dimensions(lozenge, plugin, monkeypatch):
    monkeypatch.setenv("LOZENGE_TEST_FAULT", "gradient")
    job = job_of({"plugin": plugin("faulty-plane")}, torus(3, 8), {"u": "cos(2*z)", "v": 0})
    assert "dS/dwz" in lozenge.refusal(job)


def test_a_model_is_refused_where_it_has_no_equation(lozenge, plugin):
    def refusal(model, dimensions):
        mesh = torus(dimensions) if dimensions > 1 else {"domain": [0, 1], "cells": 10}
        return lozenge.refusal({"model": model, "mesh": mesh, "time": {"end": 1}, "initial": {}})

    assert "rebuild it" in refusal({"plugin": plugin("plain-c")}, 2)
    assert '"kdv" is one-dimensional' in refusal({"plugin": "kdv"}, 2)
    assert "needs 2 dimensions" in refusal({"plugin": plugin("plane-dirac")}, 1)
    assert "needs 2 dimensions" in refusal({"plugin": "formula", "parameters": DIRAC}, 1)
    assert "model.parameters.L_z: this is missing" in refusal({"plugin": "formula", "parameters": DIRAC}, 3)
    for name in ("nls", "kdv"):
        assert "model.parameters.dispersion" in refusal({"plugin": name, "parameters": {"dispersion": 0}}, 1)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize(
    "model", [{"plugin": "klein-gordon"}, {"plugin": "formula", "parameters": {"potential": "u^2/2"}}]
)
def test_an_oblique_linear_wave(lozenge, model, dimensions):
    w = math.sqrt(1 + squared_wave(dimensions))
    theta = f"{phase(dimensions)} - {w}*t"
    exact = {"u": f"cos({theta})", "v": f"{w}*sin({theta})"}
    job = job_of(model, torus(dimensions), exact)
    job["exact"] = exact | {"wy": f"-{WAVE[1]}*sin({theta})"}
    assert_integrals(solve_exactly(lozenge, job, 1e-4), dimensions, w / 2, energy=w * w / 2)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize(
    "model", [{"plugin": "sine-gordon"}, {"plugin": "formula", "parameters": {"potential": "1 - cos(u)"}}]
)
@pytest.mark.long
def test_an_oblique_train_of_breathers(lozenge, model, dimensions):
    """Each is a breather in the distance along the wave vector, and they are too far apart to feel one another."""
    sides = [45, 60] if dimensions == 2 else [54, 54, 108]
    k = math.hypot(*(1 / side for side in sides))
    turns = phase(dimensions, [1 / side for side in sides])
    s = f"({turns} - round({turns}))/{k}"
    a, w = 0.96, 0.28
    exact = {"u": f"4*atan({a / w}*sin({w}*t)*sech({a}*{s}))"}
    mesh = {"domain": [[0, side] for side in sides], "points": [128] * dimensions}
    job = job_of(model, mesh, exact, end=0.3) | {"initial": {"u": 0, "v": f"4*{a}*sech({a}*{s})"}}
    job["output"] = {"every": 0.3, "fields": ["u"], "points": {"stride": 8}}
    result = lozenge.solve(job)
    volume = math.prod(sides)
    assert result.error_u.max() < 1e-5 * math.sqrt(volume)
    assert result.energy.values == pytest.approx(16 * a * k * volume, rel=1e-6)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_an_oblique_wave_of_two_components(lozenge, plugin, dimensions):
    a, k2 = 0.8, squared_wave(dimensions)
    w = math.sqrt(1 + k2 + a * a)
    cos, sin = (f"{a}*{f}({phase(dimensions)} - {w}*t)" for f in ("cos", "sin"))
    exact = {"u1": cos, "u2": sin, "v1": f"{w}*{sin}", "v2": f"-{w}*{cos}"}
    job = job_of({"plugin": plugin("two-waves")}, torus(dimensions), exact)
    job["exact"] = exact | {"stress": a * a * k2, "current": a * a * WAVE[0]}
    energy = a * a * (w * w + k2 + 1) / 2 + a**4 / 4
    assert_integrals(solve_exactly(lozenge, job, 1e-4), dimensions, w * a * a, energy=energy, charge=-w * a * a)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("dispersion", [1, -0.5])
def test_an_oblique_wave_of_nls(lozenge, dimensions, dispersion):
    a, g, k2 = 0.7, 3, squared_wave(dimensions)
    theta = f"{phase(dimensions)} - {dispersion * k2 - g * a * a}*t"
    model = {"plugin": "nls", "parameters": {"g": g, "dispersion": dispersion}}
    job = job_of(model, torus(dimensions), {"p": f"{a}*cos({theta})", "q": f"{a}*sin({theta})"})
    energy = dispersion * k2 * a * a - g * a**4 / 2
    assert_integrals(solve_exactly(lozenge, job, 1e-4), dimensions, a * a, energy=energy, mass=a * a)


def test_a_packet_swings_obliquely_in_a_trap(lozenge):
    """A coherent state of i psi_t + laplacian(psi)/2 = (x^2 + 4 y^2) psi/2, pulled aside by (1, -0.5)."""
    size = "exp(-(x - cos(t))^2/2 - (y + 0.5*cos(2*t))^2)"
    theta = "-x*sin(t) + sin(2*t)/4 + y*sin(2*t) + sin(4*t)/8 - 1.5*t"
    model = {"plugin": "nls", "parameters": {"g": 0, "dispersion": 0.5, "potential": "(x^2 + 4*y^2)/2"}}
    mesh = {"domain": [[-8, 8], [-6, 6]], "points": [48, 48]}
    result = solve_exactly(lozenge, job_of(model, mesh, {"p": f"{size}*cos({theta})", "q": f"{size}*sin({theta})"}))
    mass = math.pi / math.sqrt(2)
    assert result.energy.values == pytest.approx(2.5 * mass, rel=1e-5)
    assert result.momentum_y.values == pytest.approx(mass * np.sin(2 * result.time.values), abs=1e-4)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_an_oblique_wave_of_kgs(lozenge, dimensions):
    a, k2 = 0.9, squared_wave(dimensions)
    theta = f"{phase(dimensions)} - {k2 / 2 - a * a}*t"
    exact = {"p": f"{a}*cos({theta})", "q": f"{a}*sin({theta})", "u": a * a, "v": 0}
    result = solve_exactly(lozenge, job_of({"plugin": "kgs"}, torus(dimensions), exact), 1e-4)
    assert_integrals(result, dimensions, a * a, energy=(k2 * a * a - a**4) / 2, mass=a * a)


def test_an_oblique_train_of_kgs_solitons(lozenge):
    """They stand 1/k apart, and the carrier's wave number c fits the torus."""
    sides = [50, 200 / 3]
    k = math.hypot(*(1 / side for side in sides))
    c = 2 * math.pi * k * 3
    turns = phase(2, [1 / side for side in sides])
    behind = f"({turns} - {c * k}*t)"
    b = 1 / (2 * math.sqrt(1 - c * c))
    s = f"{b / k}*({behind} - round({behind}))"
    theta = f"6*pi*{turns} + {2 * b * b - c * c / 2}*t"
    size = f"{3 * b / math.sqrt(2)}*sech({s})^2"
    exact = {"p": f"{size}*cos({theta})", "q": f"{size}*sin({theta})", "u": f"{3 * b * b}*sech({s})^2"}
    exact["v"] = f"{6 * b**3 * c}*tanh({s})*sech({s})^2"
    mesh = {"domain": [[0, side] for side in sides], "points": [160, 160]}
    solve_exactly(lozenge, job_of({"plugin": "kgs"}, mesh, exact), 1e-4)


@pytest.mark.parametrize("typed", [False, True])
def test_an_oblique_wave_with_an_L_for_each_axis(lozenge, plugin, typed):
    """psi_t + sigma_x psi_x + sigma_y psi_y = i sigma_z psi, with psi = (w - 1, k_x + i k_y) exp(i(k.x - w t))."""
    w, (kx, ky) = math.sqrt(1 + squared_wave(2)), WAVE[:2]
    cos, sin = (f"{f}({phase(2)} - {w}*t)" for f in ("cos", "sin"))
    exact = {
        "p1": f"{w - 1}*{cos}",
        "q1": f"{w - 1}*{sin}",
        "p2": f"{kx}*{cos} - {ky}*{sin}",
        "q2": f"{kx}*{sin} + {ky}*{cos}",
    }
    model = {"plugin": "formula", "parameters": DIRAC} if typed else {"plugin": plugin("plane-dirac")}
    charge = (w - 1) ** 2 + kx * kx + ky * ky
    assert_integrals(solve_exactly(lozenge, job_of(model, torus(2), exact), 1e-4), 2, charge / 2, energy=w * charge / 2)


def test_typed_and_compiled_models_read_the_same_coordinates(lozenge, plugin):
    job = {"mesh": torus(2, 32), "time": {"end": 0.5, "step": 0.05}}
    job["initial"] = {"p1": f"cos({phase(2)})", "q1": 0, "p2": 0, "q2": "sin(x)"}
    compiled = lozenge.solve(job | {"model": {"plugin": plugin("plane-dirac"), "parameters": {"wall": 0.7}}})
    typed = lozenge.solve(
        job | {"model": {"plugin": "formula", "parameters": DIRAC | {"S": f"(1 + 0.7*sin(y))*{DIRAC['S']}"}}}
    )
    uniform = lozenge.solve(job | {"model": {"plugin": plugin("plane-dirac")}})
    assert abs(compiled.q1 - typed.q1).max() < 1e-10
    assert abs(compiled.q1 - uniform.q1).max() > 0.1


def test_a_typed_potential_reads_every_coordinate(lozenge):
    """The force holds u = sin(x) cos(y/2) sin(2z) at rest."""
    u = "sin(x)*cos(y/2)*sin(2*z)"
    model = {"plugin": "formula", "parameters": {"potential": f"u^4/4 - (5.25*{u} + ({u})^3)*u"}}
    solve_exactly(lozenge, job_of(model, torus(3), {"u": u, "v": 0}))


@pytest.mark.parametrize("mesh", [{"cells": 200}, {"points": 256}], ids=str)
@pytest.mark.parametrize(("nonlinearity", "dispersion"), [(1, 0.25), (-3, -2)])
def test_kdv_has_its_coefficients(lozenge, mesh, nonlinearity, dispersion):
    a = 0.5
    height = 12 * dispersion * a * a / nonlinearity
    model = {"plugin": "kdv", "parameters": {"nonlinearity": nonlinearity, "dispersion": dispersion}}
    exact = {"u": f"{height}*sech({a}*(x - {4 * dispersion * a * a}*t))^2"}
    result = solve_exactly(lozenge, job_of(model, {"domain": [-30, 30]} | mesh, exact), 1e-4)
    energy = 8 / 15 * dispersion * height**2 * a - 8 / 45 * nonlinearity * height**3 / a
    assert result.energy.values == pytest.approx(energy, rel=1e-5)


@pytest.mark.parametrize("mesh", [{"cells": 200}, {"points": 384}], ids=str)
def test_nls_has_its_coefficients(lozenge, mesh):
    """The soliton of i psi_t + psi_xx/2 + |psi|^2 psi = 0 with speed 0.5."""
    size, theta = "sech(x - t/2)", "x/2 + 3*t/8"
    model = {"plugin": "nls", "parameters": {"g": 1, "dispersion": 0.5}}
    exact = {"p": f"{size}*cos({theta})", "q": f"{size}*sin({theta})"}
    result = solve_exactly(lozenge, job_of(model, {"domain": [-25, 25]} | mesh, exact), 1e-4)
    assert result.energy.values == pytest.approx(1 / 4 - 1 / 3, rel=1e-5)
    assert result.momentum.values == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize("name", SHIPPED)
def test_points_agree_with_cells(lozenge, name):
    example = example_on_cells(name)
    settings = ["--set", "output.points=61", "--set", "output.every=0.5", "--set", "time.end=2"]
    if name in ("phi4", "phi6"):
        # A wall that holds u at 1 is no mirror of these potentials. One that holds the slope at 0 is.
        settings += ["--set", 'boundary={"left": {"w": 0}, "right": {"w": 0}}']
    cells = lozenge.solve(example, *settings, "-o", "cells.nc")
    points = lozenge.solve(
        example, *settings, "--set", "mesh.cells=null", "--set", "mesh.points=512", "-o", "points.nc"
    )
    assert points.attrs["method"] == "fourier"
    fields = [key.removeprefix("error_") for key in cells if key.startswith("error_")]
    parts = [part + field.removeprefix("psi") for field in fields if field.startswith("psi") for part in "pq"]
    for key in [*parts, *(field for field in fields if field in cells), "energy", "momentum"]:
        assert abs(points[key] - cells[key]).max() < 5e-5 * max(1, abs(cells[key]).max()), key
    for field in fields:
        assert points[f"error_{field}"].max() < 3e-5, field
