"""Spherical wave equations on diamonds, against exact solutions and against SciPy."""

from pathlib import Path

import numpy as np
import pytest
from scipy import integrate
from test_examples import EXAMPLES, radial_solution
from test_mpi import needs_mpi, on_ranks  # noqa: F401

DIAMONDS = {"method": "diamond"}


def ball(radius, cells, inner=0):
    return {"geometry": "spherical", "domain": [inner, radius], "cells": cells}


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


def bessel_mode(cells, stages):
    """The third mode of a Klein-Gordon field in a ball, j0(k x) cos(omega t)."""
    return {
        "model": {"plugin": "klein-gordon"},
        "constants": {"k": "3*pi/4", "omega": "sqrt(1 + k^2)"},
        "mesh": ball(4, cells),
        "boundary": {"right": {"u": 0}},
        "time": {"end": 4, "courant": 0.5},
        "scheme": DIAMONDS | {"stages": stages},
        "initial": {"u": "sin(k*x)/(k*x)", "v": 0},
        "exact": {"u": "sin(k*x)/(k*x)*cos(omega*t)"},
    }


@pytest.mark.parametrize("stages", [1, 2, 3, 4, 5])
def test_bessel_modes_converge_at_the_order_of_the_scheme(lozenge, stages):
    overall, at_centre = [], []
    # The order from a single doubling scatters by 0.3, as it does on a line, so the mesh is doubled twice.
    for cells in (32, 128) if stages < 3 else (16, 64):
        summary = lozenge.run(bessel_mode(cells, stages) | {"output": {"every": 0.25, "points": [0]}})
        overall.append(summary["errors"]["u"]["largest"])
        centre = lozenge.open("job.nc").u
        at_centre.append(np.abs(centre - np.cos(np.hypot(1, 3 * np.pi / 4) * centre.time)).values.max())
    assert orders(overall) / 2 > stages + 0.8
    assert orders(at_centre) / 2 > stages - 0.3  # The division by x costs an order within the first few cells.


# u = 1 + exp(-x^2/4) cos(t) solves u_tt = laplacian(u) - u^3 + SOURCE.
BUMP = "exp(-x^2/4)"
U, V, W = f"(1 + {BUMP}*cos(t))", f"(-{BUMP}*sin(t))", f"(-x/2*{BUMP}*cos(t))"
SOURCE = f"((1/2 - x^2/4)*{BUMP}*cos(t) + {U}^3)"
WALLS = {
    "Dirichlet": lambda outward: {"u": U},
    "Neumann": lambda outward: {"w": W},
    "Robin": lambda outward: {f"w {outward} 2*u": f"{W} {outward} 2*{U}"},
    "velocity": lambda outward: {"v": V},
    "impedance": lambda outward: {f"v {outward} w": f"{V} {outward} {W}"},
}


def forced_bump(cells, inner=0, wall="Dirichlet", source=SOURCE):
    return {
        "model": {"plugin": "formula", "parameters": {"potential": f"u^4/4 - {source}*u"}},
        "mesh": ball(3, cells, inner),
        "boundary": {"right": WALLS[wall]("+")} | ({"left": WALLS[wall]("-")} if inner else {}),
        "time": {"end": 3, "courant": 0.5},
        "scheme": DIAMONDS | {"stages": 3},
        "initial": {"u": U, "v": V},
        "exact": {"u": U},
    }


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("inner", [0, 1], ids=["ball", "shell"])
def test_driven_walls_keep_the_order(lozenge, inner, wall):
    errors = [lozenge.run(forced_bump(cells, inner, wall))["errors"]["u"]["largest"] for cells in (12, 24)]
    assert orders(errors) > 3.7
    assert errors[-1] < 1e-5


@pytest.mark.parametrize("rate", ["0.3", "(0.3 + 0.1*x^2*cos(t))"])
def test_damping_keeps_the_order(lozenge, rate):
    jobs = [forced_bump(cells, source=f"({SOURCE} + {rate}*{V})") | {"damping": {"v": rate}} for cells in (12, 24)]
    assert orders([lozenge.run(job)["errors"]["u"]["largest"] for job in jobs]) > 3.7


@pytest.mark.parametrize("scheme", [{}, {"solver": "newton"}, {"start": "exact"}], ids=str)
@pytest.mark.parametrize("points", [None, "corners", [0, 1e-300, 1e-12, 1e-6, 0.01, 0.2499, 0.25, 0.3, 3]], ids=str)
def test_every_field_is_physical_up_to_the_origin(lozenge, points, scheme):
    job = forced_bump(12) | {"output": {"every": 0.5} | ({"points": points} if points else {})}
    result = lozenge.solve(job | {"scheme": DIAMONDS | {"stages": 6} | scheme, "exact": {"u": U, "v": V}})
    x, t = result.x, result.time
    bump = np.exp(-(x**2) / 4)
    assert np.abs(result.u - 1 - bump * np.cos(t)).max() < 1e-8
    assert np.abs(result.v + bump * np.sin(t)).max() < 1e-7
    assert np.abs(result.w + x / 2 * bump * np.cos(t)).max() < 1e-7


BUBBLE = {
    "model": {"plugin": "phi4"},
    "mesh": ball(30, 75),
    "boundary": {"right": {"u": -1}},
    "time": {"end": 12},
    "initial": {"u": "2*exp(-x^2/2.7^2) - 1", "v": 0},
    "output": {"every": 1},
}


def test_a_bubble_follows_scipy(lozenge):
    result = lozenge.solve(BUBBLE, "--set", "scheme.stages=6")
    assert result.attrs["method"] == "diamond"
    exact = radial_solution(3, lambda u: u - u**3, lambda r: 2 * np.exp(-(r**2) / 2.7**2) - 1, result.time.values)
    assert np.abs(result.u.values - exact(result.x.values)).max() < 1e-5


def test_the_energy_does_not_drift(lozenge):
    result = lozenge.solve(BUBBLE | {"time": {"end": 2000}, "output": {"every": 5, "points": 3}})

    def density(r):
        lump = 2 * np.exp(-(r**2) / 2.7**2)
        return 4 * np.pi * r**2 * ((2 * r / 2.7**2 * lump) ** 2 / 2 + (1 - (lump - 1) ** 2) ** 2 / 4)

    error = result.energy.values / integrate.quad(density, 0, 30)[0] - 1
    assert np.abs(error).max() < 1e-4
    # The measured energy errs with the short waves, which the bubble has shed by t = 1000.
    assert abs(error[300:].mean() - error[200:300].mean()) < error[200:].std() / 2


def test_a_layer_pulls_towards_the_vacuum(lozenge):
    job = BUBBLE | {"mesh": ball(40, 80), "boundary": {"right": {"w": 0}, "absorb": {"right": 20}}}
    job |= {"time": {"end": 80}, "output": {"every": 4, "points": [0, 2, 5]}}
    absorbed = lozenge.solve(job)
    unbounded = lozenge.solve(job | {"mesh": ball(100, 200), "boundary": {"right": {"u": -1}}})
    walled = lozenge.solve(job | {"boundary": {"right": {"w": 0}}, "mesh": ball(20, 40)})
    assert np.abs(absorbed.u - unbounded.u).max() < 1e-3 < 0.05 < np.abs(walled.u - unbounded.u).max()


def test_faint_waves_on_a_vacuum_keep_their_digits(lozenge):
    job = bessel_mode(16, 6) | {"model": {"plugin": "phi4"}, "boundary": {"right": {"u": -1}}, "exact": {}}
    result = lozenge.solve(job | {"initial": {"u": "1e-9*sin(k*x)/(k*x) - 1", "v": 0}})
    mode = np.sinc(0.75 * result.x.values) * np.cos(np.sqrt(2 + (0.75 * np.pi) ** 2) * result.time.values[:, None])
    assert np.abs(result.u.values + 1 - 1e-9 * mode).max() < 1e-13


@pytest.mark.parametrize(
    "changes",
    [
        {"model": {"plugin": "klein-gordon", "parameters": {"mass": "1 + 0.5*exp(-x^2)*cos(t)"}}},
        {"model": {"plugin": "sine-gordon"}, "damping": {"u": 0.1}, "initial": {"u": "1 + exp(-x^2)", "v": 0}},
        {
            "model": {"plugin": "coupled-sine-gordon"},
            "boundary": {"right": {"w1": 0, "w2 + u2": 0}},
            "initial": {"u1": "2*exp(-x^2)", "v1": 0, "u2": 0, "v2": "exp(-x^2)"},
        },
        {
            "model": {"equation": ["a_tt + b_t = laplacian(a) - a*b^2 + 1", "b_tt - a_t = laplacian(b)/4 - b*a^2"]},
            "boundary": {"right": {"a_x": 0, "b_x": 0}},
            "initial": {"a": "1 + exp(-x^2)", "a_t": 0, "b": "exp(-x^2)", "b_t": 0},
        },
        {
            "model": {"lagrangian": "(1 + u^2/2)*u_t^2/2 - u_x^2/2 - u^2/2"},
            "boundary": {"right": {"u": 0}},
            "initial": {"u": "exp(-x^2)/2", "u_t": 0},
        },
    ],
    ids=["varying mass", "damped value", "two speeds", "gyroscopic", "nonlinear inertia"],
)
def test_diamonds_agree_with_boxes(lozenge, changes):
    job = {"mesh": ball(6, 30), "boundary": {"right": {"w": 0}}, "time": {"end": 2, "step": 0.1}}
    job |= {"initial": {"u": "exp(-x^2)", "v": 0}, "output": {"every": 1, "points": 31}} | changes
    diamonds = lozenge.solve(job | {"scheme": {"stages": 6}})
    boxes = lozenge.solve(job | {"scheme": {"method": "box", "stages": 6}})
    assert diamonds.attrs["method"] == "diamond"
    for name, field in diamonds.items():
        if field.dims == ("time", "x"):
            assert np.abs(field - boxes[name]).max() < 1e-5, name


def test_a_q_ball_turns_and_keeps_its_shape(lozenge):
    omega, radius = 0.85, 25

    def rates(r, y):
        return np.vstack([y[1], (1 - omega**2) * y[0] - 2 * y[0] ** 3 + 1.5 * y[0] ** 5])

    r = np.linspace(0, radius, 1001)
    guess = 1.05 / (1 + np.exp(r - 4))
    profile = integrate.solve_bvp(
        rates,
        lambda centre, rim: [centre[1], rim[0]],
        r,
        [guess, np.gradient(guess, r)],
        S=np.diag([0, -2.0]),
        tol=1e-8,
        max_nodes=20000,
    )
    assert profile.success
    assert profile.y[0, 0] > 0.5
    np.savetxt("profile.csv", np.column_stack([r, profile.sol(r)[0], omega * profile.sol(r)[0]]), delimiter=",")
    table = {"file": "profile.csv"}
    job = {
        "model": {"lagrangian": "abs(f_t)^2 - abs(f_x)^2 - abs(f)^2 + abs(f)^4 - abs(f)^6/2", "complex": ["f"]},
        "mesh": ball(radius, 60),
        "boundary": {"right": {"f": 0}},
        "time": {"end": 20},
        "initial": {"f_re": table | {"column": 2}, "f_im": 0, "f_t_re": 0, "f_t_im": table | {"column": 3}},
        "output": {"every": 2},
    }
    result = lozenge.solve(job)
    assert result.attrs["method"] == "diamond"
    expected = profile.sol(result.x.values)[0] * np.exp(1j * omega * result.time.values[:, None])
    assert np.abs(result.f_re.values + 1j * result.f_im.values - expected).max() < 1e-4
    charge = 8 * np.pi * omega * integrate.simpson(r**2 * profile.sol(r)[0] ** 2, x=r)
    assert result.charge.values == pytest.approx(charge, rel=1e-5)


@pytest.mark.parametrize(("length", "size"), [(1e-9, 1e6), (1e7, 1e-12)])
def test_units_do_not_matter(lozenge, length, size):
    def solved(length, size):
        job = {
            "model": {"plugin": "formula", "parameters": {"potential": "(a/l)^2*(1 - (u/a)^2)^2/4"}},
            "constants": {"l": length, "a": size},
            "mesh": ball(30 * length, 60),
            "boundary": {"right": {"w": 0}, "absorb": {"right": 15 * length}},
            "time": {"end": 20 * length, "courant": 0.5},
            "initial": {"u": "a*(2*exp(-(x/l)^2/7) - 1)", "v": 0},
            "output": {"every": 10 * length, "points": 61},
        }
        result = lozenge.solve(job)
        assert result.attrs["method"] == "diamond"
        return np.array([result.u / size, result.v * length / size, result.w * length / size])

    assert np.abs(solved(length, size) - solved(1, 1)).max() < 1e-9


OUTPUTS = [
    {"file": "nodes.nc", "every": 0.5},
    {"file": "listed.nc", "every": 0.25, "points": [30, 0, 0.01, 12, 29]},
    {"file": "corners.nc", "every": 1, "points": "corners"},
]
SPLIT = BUBBLE | {
    "mesh": ball(30, 200),
    "boundary": {"right": {"w": "0.01*sin(t)^3"}, "absorb": {"right": 10}},
    "time": {"end": 3, "step": 0.1},
    "output": OUTPUTS,
}


def written():
    return [Path(output["file"]).read_bytes() for output in OUTPUTS]


def test_threads_and_resuming_keep_the_bits(lozenge):
    lozenge.run(SPLIT, "--threads", 1)
    unbroken = written()
    lozenge.run(SPLIT, "--threads", 3)
    assert written() == unbroken
    lozenge.run(SPLIT, "--set", "time.end=1")
    lozenge("run", "job.json", "--resume")
    assert written() == unbroken


@needs_mpi
def test_ranks_keep_the_bits(lozenge, on_ranks):  # noqa: F811
    lozenge.run(SPLIT)
    alone = written()
    on_ranks(3).run(SPLIT)
    assert written() == alone


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"mesh": ball(30, 30) | {"geometry": "polar"}}, "only on a sphere"),
        ({"mesh": ball(30, 30, 0.1), "boundary": {"left": {"w": 0}, "right": {"w": 0}}}, "less than a cell"),
        (
            {
                "mesh": ball(30, 30, 2),
                "boundary": {"left": {"w": 0}, "right": {"w": 0}, "absorb": 5},
                "initial": {"u": "tanh(x - 16)", "v": 0},
            },
            "the other layer",
        ),
        (
            {
                "model": {"lagrangian": "u_t^2/2 - (2 + exp(-x^2))*u_x^2/2"},
                "initial": {"u": "exp(-x^2/9) - 1", "u_t": 0},
            },
            "Laplacians with constant coefficients",
        ),
    ],
    ids=["polar", "small hole", "two vacua", "varying speed"],
)
def test_boxes_take_what_diamonds_cannot(lozenge, changes, cause):
    job = BUBBLE | {"time": {"end": 0.5}} | changes
    message = lozenge.refusal(job | {"scheme": DIAMONDS})
    assert cause in message
    assert '"box"' in message
    assert lozenge.run(job)["method"] == "box"


def test_the_studies_take_a_sphere(lozenge):
    job = lozenge.write(bessel_mode(16, 3))
    assert lozenge.json("check", job)["method"] == "diamond"
    assert lozenge.json("converge", job)["rows"][-1]["order_u"] == pytest.approx(4, abs=0.3)
    waves = lozenge.json("dispersion", job, "--wavenumbers", 1)["rows"]
    assert [wave["scheme_frequency"] for wave in waves] == pytest.approx([-np.sqrt(2), np.sqrt(2)], rel=1e-8)


def test_a_sphere_runs_backwards(lozenge):
    job = forced_bump(24, wall="Robin") | {"time": {"start": 3, "end": 0.5, "courant": 0.5}}
    assert lozenge.run(job)["errors"]["u"]["largest"] < 1e-5


@pytest.mark.long
def test_the_spherical_oscillon_lives_to_6124(lozenge):
    summary = lozenge.run(EXAMPLES / "spherical_oscillon.json")
    assert (summary["method"], summary["warnings"]) == ("diamond", [])
    core = lozenge.open("spherical_oscillon.nc").core
    assert core[-1] < 20 < core[-2]
    assert core.time[-1] == pytest.approx(6124, rel=0.01)


# The values are those of finite volumes, on 8000 and 4000 cells.
@pytest.mark.parametrize(
    ("name", "method", "value"), [("radial_oscillon", "diamond", 0.12626), ("radial_sine_gordon", "box", -0.06310)]
)
def test_the_radial_examples_end_at_their_values(lozenge, name, method, value):
    summary = lozenge.run(EXAMPLES / f"{name}.json")
    assert (summary["method"], summary["warnings"]) == (method, [])
    assert summary["energy"]["relative_error"] < 1e-5
    assert lozenge.open(f"{name}.nc").u.sel(x=0)[-1] == pytest.approx(value, rel=1e-4)
