"""Circles and spheres on boxes: the job's keys, exact solutions, integrals, and what is refused."""

import json
import math
import re

import jsonschema
import numpy as np
import pytest
from test_python import lz

POWERS = {"polar": 1, "spherical": 2}
# The first zero of the radial mode, J₀ or sin(x)/x.
FIRST_ZERO = {"polar": 2.404825557695773, "spherical": math.pi}
both_geometries = pytest.mark.parametrize("geometry", POWERS)


def mode(geometry, k):
    """The regular solution of Δf = −k² f. Bessel's integral, by the midpoint rule, gives J₀ to round-off."""
    if geometry == "spherical":
        return f"(sin({k!r}*x)/({k!r}*x))"
    angles = (np.arange(8) + 0.5) * np.pi / 16
    return "((" + " + ".join(f"cos({float(k * np.sin(angle))!r}*x)" for angle in angles) + ")/8)"


def on_boxes(geometry, model, domain, cells, **rest):
    mesh = {"geometry": geometry, "domain": domain, "cells": cells}
    return {"model": model, "mesh": mesh, "scheme": {"method": "box"}, "boundary": {"right": {"u": 0}}} | rest


def drum(geometry, domain=(0, 1)):
    """A mode of u_tt = Δu − u. On an annulus its own values drive the walls."""
    k = FIRST_ZERO[geometry]
    exact = f"{mode(geometry, k)}*cos({math.hypot(k, 1)!r}*t)"
    job = on_boxes(geometry, {"plugin": "klein-gordon"}, list(domain), 8)
    job |= {"time": {"end": 1, "courant": 0.5}, "initial": {"u": exact, "v": 0}, "exact": {"u": exact}}
    return job | ({"boundary": {"left": {"u": exact}, "right": {"u": exact}}} if domain[0] else {})


def trap(geometry, model=None):
    """A Gaussian that breathes in i psi_t + Δpsi/2 = x² psi/2. It starts with half the ground state's variance."""
    c = "(cos(t) + 2*i*sin(t))"
    exact = f"exp(-x^2/2*(2*cos(t) + i*sin(t))/{c})/{c}^{(POWERS[geometry] + 1) / 2}"
    model = model or {"plugin": "nls", "parameters": {"g": 0, "dispersion": 0.5, "potential": "x^2/2"}}
    return on_boxes(geometry, model, [0, 8], 40) | {
        "time": {"end": 1.5, "step": 0.025},
        "output": {"every": 0.1},  # At whole steps, where the invariants are kept.
        "boundary": {"right": {"psi": 0}},
        "initial": {"psi": "exp(-x^2)"},
        "exact": {"psi": exact},
    }


def in_space(geometry, on_line, squares):
    """The parameters of `formula` in two or three dimensions. `squares` has each flux's term of S, which is copied."""
    fields, axes = on_line["fields"], "yz"[: POWERS[geometry]]
    every = fields + [flux + axis for axis in axes for flux in squares]

    def widened(matrix, axis=""):
        places = [every.index(name + axis if name in squares else name) for name in fields]
        wide = np.zeros((len(every), len(every)))
        wide[np.ix_(places, places)] = on_line[matrix]
        return wide.tolist()

    copies = [re.sub(rf"\b{flux}\b", flux + axis, term) for axis in axes for flux, term in squares.items()]
    parameters = {"fields": every, "K": widened("K"), "L": widened("L"), "S": " + ".join([on_line["S"], *copies])}
    return parameters | {f"L_{axis}": widened("L", axis) for axis in axes}


def general_wave(geometry, potential):
    """A wave equation with no density of energy, and with no form on one axis."""
    K, L = [[0, -1, 0], [1, 0, 0], [0, 0, 0]], [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]
    on_line = {"fields": ["u", "v", "w"], "K": K, "L": L, "S": f"{potential} + v^2/2 - w^2/2"}
    return {"plugin": "formula", "parameters": in_space(geometry, on_line, {"w": "(-w^2/2)"})}


def order_of(lozenge, job, field, cells, *arguments):
    errors = []
    for count in (cells, 2 * cells):
        summary = lozenge.run(job, "--set", f"mesh.cells={count}", *arguments)
        assert summary["warnings"] == []
        errors.append(summary["errors"][field]["largest"])
    return math.log2(errors[0] / errors[1])


@both_geometries
@pytest.mark.parametrize("stages", [1, 2, 3, 4])
@pytest.mark.parametrize("domain", [(0, 1), (0.3, 1.2)])
def test_order_on_bessel_modes(lozenge, geometry, stages, domain):
    assert order_of(lozenge, drum(geometry, domain), "u", 24, "--set", f"scheme.stages={stages}") > stages + 0.75


@both_geometries
def test_unequal_cells_and_damping(lozenge, geometry):
    k, rate = FIRST_ZERO[geometry], 0.3
    omega = math.sqrt(k**2 + 1 - rate**2 / 4)
    exact = f"{mode(geometry, k)}*exp(-{rate / 2}*t)*(cos({omega!r}*t) + {rate / 2 / omega!r}*sin({omega!r}*t))"
    job = drum(geometry) | {"damping": {"v": rate}, "exact": {"u": exact}, "time": {"end": 3, "step": 0.05}}
    job["mesh"] = {"geometry": geometry, "faces": list(np.linspace(0, 1, 21) ** 1.5)}
    assert lozenge.run(job)["errors"]["u"]["largest"] < 2e-6


@both_geometries
@pytest.mark.parametrize("typed", [False, True])
def test_a_gaussian_breathes_in_a_trap_and_keeps_its_mass(lozenge, geometry, typed):
    job = trap(geometry, {"equation": "i*psi_t + laplacian(psi)/2 = x^2/2*psi"} if typed else None)
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["errors"]["psi"]["largest"] < 1e-4
    (mass,) = summary["invariants"].values()
    dimensions = POWERS[geometry] + 1
    assert mass["initial"] == pytest.approx((np.pi / 2) ** (dimensions / 2), rel=1e-7)
    assert mass["largest_change"] < 1e-13 * mass["initial"]
    assert summary["energy"]["initial"] == pytest.approx(mass["initial"] * dimensions * 5 / 8, rel=1e-5)


@both_geometries
def test_fields_at_the_origin_and_the_physical_integrals(lozenge, geometry):
    k = FIRST_ZERO[geometry]
    job = drum(geometry) | {"integrals": {"volume": 1}}
    job["mesh"]["cells"] = 64
    job["output"] = [{"file": "nodes.nc"}, {"file": "points.nc", "points": [0, 1e-12, 0.01, 0.5], "every": 0.13}]
    summary = lozenge.run(job)
    assert summary["geometry"] == geometry
    assert "momentum" not in summary
    nodes, points = lozenge.open("nodes.nc"), lozenge.open("points.nc")
    volume = {"polar": np.pi, "spherical": 4 * np.pi / 3}[geometry]
    assert nodes.attrs["geometry"] == geometry
    assert "momentum" not in nodes
    assert float(nodes.weight.sum()) == pytest.approx(volume, rel=1e-14)
    np.testing.assert_allclose(nodes.volume, volume, rtol=1e-14)
    norm = {"polar": np.pi * 0.5191474972894669**2, "spherical": 2 / np.pi}[geometry]  # ∫ mode², with J₁ at the zero.
    np.testing.assert_allclose(nodes.energy, (k**2 + 1) * norm / 2, rtol=1e-6)
    swing = np.cos(math.hypot(k, 1) * points.time.values)
    np.testing.assert_allclose(points.u.values[:, 0], swing, atol=2e-6, equal_nan=False)
    assert (points.w.values[:, 0] == 0).all()
    np.testing.assert_allclose(points.w.values[:, 2], -(k**2) * 0.01 / (POWERS[geometry] + 1) * swing, atol=1e-4)


@both_geometries
@pytest.mark.parametrize(("domain", "wall"), [((0, 1), "u"), ((0.5, 2), "w + 2*u")])
def test_the_general_energy_is_the_physical_one(lozenge, geometry, domain, wall):
    """The spring on the outer wall stores J u²."""
    x, weights = np.polynomial.legendre.leggauss(200)
    (a, b), power = domain, POWERS[geometry]
    x, weights = a + (x + 1) * (b - a) / 2, weights * (b - a) / 2
    u, text = (
        (np.cos(np.pi * x / 2), "cos(pi*x/2)") if a == 0 else (np.exp(-((x - a) ** 2) * 2 / 3), "exp(-(x - 0.5)^2*2/3)")
    )
    slope = -np.pi / 2 * np.sin(np.pi * x / 2) if a == 0 else -4 / 3 * (x - a) * u
    energy = (
        2 * power * np.pi * (np.sum(weights * x**power * (slope**2 / 2 + u**4 / 4)) + (a > 0) * b**power * np.exp(-3))
    )
    job = on_boxes(geometry, general_wave(geometry, "u^4/4"), [a, b], 24)
    job |= {"time": {"end": 0.8}, "initial": {"u": text, "v": 0}}
    job["boundary"] = {"right": {wall: 0}} | ({"left": {"w": 0}} if a else {})
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["energy"]["initial"] == pytest.approx(energy, rel=1e-6)
    assert summary["energy"]["relative_error"] < 1e-4


@both_geometries
def test_a_plate_rings_in_its_mode(lozenge, geometry):
    k = FIRST_ZERO[geometry]
    exact = f"{mode(geometry, k)}*cos({k**2!r}*t)"
    job = on_boxes(geometry, {"equation": "u_tt + laplacian(laplacian(u)) = 0"}, [0, 1], 8)
    job |= {"time": {"end": 0.5, "courant": 0.1}, "initial": {"u": exact, "u_t": 0}, "exact": {"u": exact}}
    job["boundary"] = {"right": {"u": 0, f"u_xx + {POWERS[geometry]}*u_x": 0}}
    assert order_of(lozenge, job, "u", 8) > 3.7


@both_geometries
def test_kgs_agrees_with_its_typed_system(lozenge, geometry):
    system = {
        "equation": ["i*psi_t + laplacian(psi)/2 + u*psi = 0", "u_tt - laplacian(u) + u = abs(psi)^2"],
        "complex": ["psi"],
    }
    job = on_boxes(geometry, {"plugin": "kgs"}, [0, 10], 30, time={"end": 1, "step": 0.05}, output={"every": 0.25})
    job["boundary"] = {"right": {"u": 0, "psi": 0}}
    data = {"psi": "2*exp(-x^2/2)", "u": "exp(-x^2/3)"}
    compiled = lozenge.solve(job | {"initial": data | {"v": 0}})
    typed = lozenge.solve(job | {"model": system, "initial": data | {"u_t": 0}})
    np.testing.assert_allclose(typed.u, compiled.u, atol=1e-10)
    np.testing.assert_allclose(typed.psi_im, compiled.q, atol=1e-10)
    np.testing.assert_allclose(compiled.mass, compiled.mass[0], rtol=1e-13)
    np.testing.assert_allclose(compiled.energy, compiled.energy[0], rtol=1e-4)


def test_hydrogen_keeps_its_cusp_though_the_potential_has_a_pole(lozenge):
    job = trap("spherical", {"plugin": "nls", "parameters": {"g": 0, "dispersion": 0.5, "potential": "-1/x"}})
    job |= {"initial": {"psi": "exp(-x)"}, "exact": {"psi": "exp(-x + i*t/2)"}, "time": {"end": 2, "step": 0.1}}
    job["mesh"] |= {"domain": [0, 20], "cells": 80}
    summary = lozenge.run(job | {"output": {"points": [0, 1]}})
    assert summary["warnings"] == []
    assert summary["errors"]["psi"]["largest"] < 1e-4
    centre = lozenge.open("job.nc").isel(x=0)
    np.testing.assert_allclose(centre.px + 1j * centre.qx, -np.exp(0.5j * centre.time), atol=0.1, equal_nan=False)


def test_a_mode_of_a_ball_with_a_dense_core(lozenge):
    """With speed 1/2 for x < 1/3, x u is sin(2kx) inside and sin(k(1 − x)) outside. They join for k = 3π/4."""
    exact = "if(x < 1/3, sin(3*pi*x/2), sin(3*pi*(1 - x)/4))/x*cos(3*pi*t/4)"
    job = on_boxes("spherical", {"equation": "if(x < 1/3, 4, 1)*u_tt = laplacian(u)"}, [0, 1], 16, time={"end": 2})
    summary = lozenge.run(job | {"scheme": {}, "initial": {"u": exact, "u_t": 0}, "exact": {"u": exact}})
    assert summary["method"] == "box"
    assert summary["errors"]["u"]["largest"] < 1e-5


def test_a_layer_takes_a_spherical_pulse_away(lozenge):
    job = on_boxes("spherical", {"plugin": "formula", "parameters": {"potential": "0"}}, [0, 30], 90, time={"end": 70})
    job |= {"initial": {"u": "exp(-x^2/4)*cos(2*x)", "v": 0}, "boundary": {"right": {"u": 0}, "absorb": 18}}
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["energy"]["final"] < 1e-3 * summary["energy"]["initial"]


@both_geometries
@pytest.mark.parametrize("stages", [1, 2, 3])
def test_nothing_grows_in_a_long_run(lozenge, geometry, stages):
    job = drum(geometry) | {"time": {"end": 1000, "step": 0.25}, "scheme": {"method": "box", "stages": stages}}
    result = lozenge.solve(job | {"initial": {"u": "(1 - x^2)^3*cos(6*x)", "v": 0}})
    size = np.sqrt((result.weight * result.u**2).sum("x"))
    assert size.max() <= size[0] * (1 + 1e-9)


@both_geometries
def test_a_start_that_inverts_the_laplacian(lozenge, geometry):
    """Zakharov's form has a potential whose Laplacian is n_t. With no field E, the density n is a sound wave."""
    k = FIRST_ZERO[geometry]
    system = ["i*E_t + laplacian(E) = n*E", "n_tt - laplacian(n) = laplacian(abs(E)^2)"]
    job = on_boxes(geometry, {"equation": system, "complex": ["E"]}, [0, 1], 8, time={"end": 1, "courant": 0.3})
    job |= {"initial": {"E": 0, "n": 0, "n_t": f"{k!r}*{mode(geometry, k)}"}, "boundary": {"right": {"E": 0, "n": 0}}}
    assert order_of(lozenge, job | {"exact": {"n": f"{mode(geometry, k)}*sin({k!r}*t)"}}, "n", 8) > 3.75


def test_the_profile_of_a_vortex(lozenge):
    job = trap("polar", {"plugin": "nls", "parameters": {"g": 0, "dispersion": 0.5, "potential": "(x^2 + 1/x^2)/2"}})
    summary = lozenge.run(job | {"initial": {"psi": "x*exp(-x^2/2)"}, "exact": {"psi": "x*exp(-x^2/2 - 2*i*t)"}})
    assert summary["warnings"] == []
    assert summary["errors"]["psi"]["largest"] < 1e-4


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ('mesh.geometry="spherial"', "spherical"),
        ("mesh.domain=[-1, 1]", "x is the radius in a polar geometry, and cannot be -1"),
        ("mesh.points=16", "the Fourier method has no radial form"),
        ('boundary="periodic"', "cannot be periodic"),
        ('boundary={"jump": {"u": 1}}', "cannot be periodic"),
        ('boundary.left={"w": 0}', "x = 0 is the origin, where the solution is regular"),
        ('boundary.absorb={"left": 0.2}', "no layer belongs"),
        ("mesh.domain=[0.5, 1]", "boundary.left: is missing"),
        ("boundary.right.w=0", "This model needs 1 on the outer wall"),
        ('model={"plugin": "kdv"}', 'the plugin "kdv" has none'),
        ('model={"plugin": "nls", "parameters": {"dispersion": 0}}', "dispersion: this must not be 0"),
        ('model={"equation": "u_tt = u_xx"}', "laplacian"),
    ],
)
def test_refusals(lozenge, setting, words):
    assert words in lozenge.refusal(drum("polar"), "--set", setting)


def test_the_outer_wall_must_be_given(lozenge):
    job = drum("spherical")
    del job["boundary"]
    assert '{"right": {"u": 0}}' in lozenge.refusal(job)


def test_models_that_are_not_isotropic_are_refused(lozenge, build_dir):
    def with_term(term):
        return drum("polar") | {"model": general_wave("polar", term)}

    for term in ("-wy^2/100", "w^4", "(x^2 + 2*y^2)*u^2"):
        assert "its S depends on the direction" in lozenge.refusal(with_term(term))
    round_trap, by_radius = (lozenge.solve(with_term(term)).u for term in ("(x^2 + y^2)*u^2", "x^2*u^2"))
    np.testing.assert_allclose(round_trap, by_radius, atol=1e-13)
    spinor = next(build_dir.glob("tests/**/plane-dirac.so"))
    assert "A spinor" in lozenge.refusal(drum("polar") | {"model": {"plugin": str(spinor)}})


def test_a_cone_at_the_origin_gets_a_warning(lozenge):
    (warning,) = lozenge.run(drum("polar") | {"initial": {"u": "1 - x", "v": 0}})["warnings"]
    assert "not smooth at the origin: w is -1 there" in warning


def test_resuming_and_data_files_respect_the_geometry(lozenge):
    job = drum("spherical") | {"output": {"every": 0.25}}
    whole = lozenge.solve(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=0.5")
    assert "mesh.geometry was" in lozenge.refusal(job, "--resume", "--set", "mesh.geometry=polar")
    lozenge("run", "job.json", "--resume")
    assert np.array_equal(lozenge.open("job.nc").u, whole.u)
    job |= {"initial": {"u": {"file": "whole.nc", "time": 0.5}, "v": {"file": "whole.nc", "time": 0.5}}}
    job["time"] = job["time"] | {"start": 0.5}
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert summary["errors"]["u"]["largest"] < 1e-4
    assert "is from a spherical geometry" in lozenge.run(job, "--set", "mesh.geometry=polar")["warnings"][0]


def test_the_other_commands(lozenge):
    job = lozenge.write(drum("spherical"))
    assert lozenge.json("check", job)["geometry"] == "spherical"
    lozenge("dispersion", job)
    lozenge("converge", job)
    lozenge("scan", job, "--set", 'scan={"model.parameters.mass": [1, 2]}', "-o", "scan.nc")
    assert lozenge.open("scan.nc").attrs["geometry"] == "spherical"
    form = lozenge.json("derive", "u_tt = laplacian(u)", "--geometry", "polar")
    assert len(form["fluxes"]) == 1
    lozenge("run", job)
    lozenge("plot", "job.nc", "-o", "job.svg")
    with open("job.svg") as picture:
        assert "radius" in picture.read()


def test_python_knows_the_geometry(lozenge):
    simulation = lz.Simulation(drum("polar"))
    moment = simulation.fields()
    assert moment.attrs["geometry"] == lz.run(drum("polar")).attrs["geometry"] == "polar"
    assert float(moment.weight.sum()) == pytest.approx(np.pi, rel=1e-14)
    assert "momentum" not in moment
    assert "fluxes" in lz.derive("u_tt = laplacian(u)", geometry="polar").json
    with pytest.raises(lz.Refusal, match="is no geometry"):
        lz.derive("u_tt = laplacian(u)", geometry="round")


def test_the_schema_takes_a_geometry_beside_faces(source_dir):
    validator = jsonschema.Draft7Validator(json.loads((source_dir / "framework/job/job.schema.json").read_text()))
    job = drum("polar") | {"mesh": {"geometry": "polar", "faces": [0, 0.5, 1]}}
    assert validator.is_valid(job)
    assert not validator.is_valid(job | {"mesh": job["mesh"] | {"cells": 2}})
    assert not validator.is_valid(job | {"mesh": job["mesh"] | {"geometry": "round"}})
