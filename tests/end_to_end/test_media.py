"""Layers, jumps, unequal cells and poles, against exact solutions and figures from independent solvers."""

import json

import numpy as np
import pytest

FIXED = {"left": {"u": 0}, "right": {"u": 0}}
WAVE = {"fields": ["u", "v", "w"], "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]], "L": [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]}


def klein_gordon(mass, initial, end, boundary=FIXED, cells=80):
    return {
        "model": {"plugin": "klein-gordon", "parameters": {"mass": mass}},
        "mesh": {"domain": [-20, 20], "cells": cells},
        "time": {"end": end},
        "boundary": boundary,
        "initial": initial,
    }


def share_left(quantity):
    return quantity["final"] / quantity["initial"]


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize("speed", [1, 340, 299792458])
def test_layers_absorb_waves_of_any_speed(lozenge, method, speed):
    pulse = "exp(-((x + 5)/2)^2)*cos(2*pi*x)"
    job = {
        "model": {"plugin": "maxwell", "parameters": {"eps": f"1/{speed}^2"}},
        "mesh": {"domain": [-25, 15], "cells": 240},
        "time": {"end": 50 / speed},
        "scheme": {"method": method},
        "boundary": {"left": {"D": 0}, "right": {"D": 0}, "absorb": 10},
        "initial": {"E": pulse, "H": f"{pulse}/{speed}"},
        "output": {"every": 50 / speed},
    }
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert share_left(summary["energy"]) < 1e-6


@pytest.mark.parametrize("k", [2, 5])
def test_layers_absorb_a_schroedinger_packet(lozenge, k):
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0}},
        "mesh": {"domain": [-25, 25], "cells": 200},
        "time": {"end": 30 / k, "step": 0.1 / k},
        "boundary": {"left": {"p": 0, "q": 0}, "right": {"p": 0, "q": 0}, "absorb": 10},
        "initial": {"p": f"exp(-x^2/18)*cos({k}*x)", "q": f"exp(-x^2/18)*sin({k}*x)"},
    }
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    assert share_left(summary["invariants"]["mass"]) < 1e-5


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize(("side", "sign"), [("right", 1), ("left", -1)])
def test_a_layer_on_one_side_leaves_the_other_wall_to_reflect(lozenge, method, side, sign):
    def packet(path):
        return f"exp(-({path})^2/4)*sin(3*({path}))"

    incoming, image = packet(f"{sign}*x + t + 10"), packet(f"-({sign})*x + t - 30")
    rate = f"exp(-({sign}*x + 10)^2/4)*(3*cos(3*({sign}*x + 10)) - ({sign}*x + 10)/2*sin(3*({sign}*x + 10)))"
    job = klein_gordon(0, {"u": incoming, "v": rate}, 20, FIXED | {"absorb": {side: 12}}, 200)
    summary = lozenge.run(job | {"exact": {"u": f"{incoming} - {image}"}, "scheme": {"method": method}})
    assert summary["warnings"] == []
    assert summary["errors"]["u"]["largest"] < 1e-3
    later = lozenge.run(job | {"scheme": {"method": method}}, "--set", "time.end=80")
    assert share_left(later["energy"]) < 1e-6


@pytest.mark.parametrize(
    ("initial", "absorb", "words"),
    [
        ("exp(-(x + 16)^2)", 10, "left wall covers the initial data near x = -16"),
        ("exp(-x^2/32)", {"right": 3}, "right wall is 3 wide, and the waves of the initial data are about"),
        ("0", {"left": 1.2}, "left wall spans fewer than 3 cells"),
    ],
)
def test_a_poor_layer_is_named(lozenge, initial, absorb, words):
    (warning,) = lozenge.run(klein_gordon(1, {"u": initial}, 1, FIXED | {"absorb": absorb}))["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    ("absorb", "words"),
    [({"left": 30, "right": 11}, "absorb.right: must be a width from 0 to 10"), ({"rigth": 1}, 'mean "right"')],
)
def test_a_bad_layer_is_refused(lozenge, absorb, words):
    assert words in lozenge.refusal(klein_gordon(1, {}, 1, FIXED | {"absorb": absorb}))


BARRIER = {
    "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "2*m*V0*(0 < x < 3*l)"}},
    "constants": {"m": 1.9, "V0": 1.5, "l": "1/sqrt(2*m*V0)", "k": "sqrt(0.4*m*V0)", "d": "sqrt(40)/k"},
    "mesh": {"domain": [-102.4, 102.4], "cells": 400},
    "time": {"end": "120/(2*m)"},
    "initial": {
        "p": "(d*sqrt(pi))^-0.5*exp(-((x + 60*l)/d)^2/2)*cos(k*x)",
        "q": "(d*sqrt(pi))^-0.5*exp(-((x + 60*l)/d)^2/2)*sin(k*x)",
    },
    "output": {"every": 100},
}


@pytest.mark.parametrize("cells", [256, 300, 400])
def test_tunnelling_through_a_square_barrier(lozenge, cells):
    """0.012435 is from a Fourier–Galerkin solution with 1400 modes and the barrier's exact matrix elements."""
    result = lozenge.solve(BARRIER, "--set", f"mesh.cells={cells}").isel(time=-1)
    far_side = 3 / np.sqrt(2 * 1.9 * 1.5)
    np.testing.assert_allclose(result.fitted_faces, [0, far_side], atol=1e-13)
    assert (result.weight * result.density)[result.x > far_side].sum() == pytest.approx(0.012435, rel=1e-3)


# A mass of 2 for x > a, and none before. The mode of frequency √2 is a sine, and then decays like exp(−√2 x).
STEP = klein_gordon("2*(x > a)", {"u": "if(x < a, sin(k*(x + 20)), sqrt(0.5)*exp(-k*(x - a)))"}, 5, cells=100)
STEP["constants"] = {"k": "sqrt(2)", "a": "(3*pi/4 + 8*pi)/k - 20"}
STEP["exact"] = {"u": f"cos(k*t)*{STEP['initial']['u']}"}


def test_a_jump_in_the_mass_keeps_the_order_and_diamonds_are_warned(lozenge):
    coarse, fine = (lozenge.run(STEP, "--set", f"mesh.cells={n}", "--set", "time.courant=0.5") for n in (100, 400))
    assert (coarse["method"], coarse["warnings"]) == ("box", [])
    assert np.log2(coarse["errors"]["u"]["final"] / fine["errors"]["u"]["final"]) / 2 > 3.7
    for insisting in (["scheme.method=diamond"], ["output.points=corners", "time.step=0.25"]):
        summary = lozenge.run(STEP, *(word for setting in insisting for word in ("--set", setting)))
        assert summary["method"] == "diamond"
        assert "the medium jumps near x = -0.5624, in model.parameters.mass" in summary["warnings"][0]


def test_jumps_are_found_to_round_off_wherever_they_lie(lozenge):
    random = np.random.default_rng(5)
    for _ in range(5):
        a, b = random.uniform(-19, 19, 2).tolist()
        width = float(10 ** random.uniform(-2, -0.3))
        job = klein_gordon(f"1 + sin(x)/2 + ({a} < x < {a + width})", {}, 0.1) | {"damping": {"v": f"x^2*(x > {b})"}}
        result = lozenge.solve(job)
        np.testing.assert_allclose(result.fitted_faces, sorted([a, a + width, b]), atol=1e-13)
        faces = -20 + np.cumsum(result.weight.values)[2::3]
        assert max(abs(faces - jump).min() for jump in result.fitted_faces) < 1e-12


def test_a_jump_within_a_typed_equation_is_found_beside_a_pole(lozenge):
    job = klein_gordon(1, {"u": "exp(-(x - 5)^2)*x"}, 0.1) | {"mesh": {"domain": [0, 10], "cells": 40}}
    job["model"] = {"plugin": "formula", "parameters": {"potential": "(2/x^2 + 0.5*(x > 1.1))*u^2"}}
    assert lozenge.solve(job).fitted_faces == pytest.approx(1.1, abs=1e-14)


def test_a_scan_moves_the_jump_and_keeps_its_points(lozenge):
    job = STEP | {"constants": {"k": "sqrt(2)", "a": "(3*pi/4 + n*pi)/k - 20"}, "scan": {"constants.n": [7, 8, 9]}}
    lozenge("scan", lozenge.write(job))
    result = lozenge.open("job.nc")
    np.testing.assert_allclose(result.weight.values.reshape(-1, 3).sum(axis=1), 0.4)
    a = (0.75 + result.n) * np.pi / np.sqrt(2) - 20
    mode = np.sin(np.sqrt(2) * (result.x + 20)).where(
        result.x < a, (-1) ** result.n * np.exp(-np.sqrt(2) * abs(result.x - a)) / np.sqrt(2)
    )
    assert abs(result.u - mode * np.cos(np.sqrt(2) * result.time)).sel(n=8).max(skipna=False) < 1e-3


def test_a_fitted_mesh_resumes_to_the_last_bit(lozenge):
    job = STEP | {"time": {"end": 4, "step": 0.2}, "output": {"every": 1}}
    whole = lozenge.solve(job, "-o", "whole.nc")
    lozenge.run(job, "--set", "time.end=2")
    lozenge("run", "job.json", "--resume")
    assert np.array_equal(lozenge.open("job.nc").u, whole.u)


def test_a_quench_falls_between_two_steps(lozenge):
    job = klein_gordon("if(t > 1.37, 2, 1)", {"u": 1}, 5, "periodic", 40)
    job["exact"] = {"u": "if(t < 1.37, cos(t), cos(1.37)*cos(2*(t - 1.37)) - sin(1.37)/2*sin(2*(t - 1.37)))"}
    summary = lozenge.run(job)
    assert (summary["method"], summary["warnings"]) == ("box", [])
    assert summary["errors"]["u"]["final"] < 1e-3
    (warning,) = lozenge.run(job, "--set", "time.step=0.1")["warnings"]
    assert "model.parameters.mass: jumps at t = 1.37, inside a step" in warning


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (klein_gordon("1 + (x > t/2)", {"u": "exp(-x^2)"}, 3), "that moves or passes"),
        (
            klein_gordon("2 + tanh(300*(x - 0.2))", {"u": "exp(-x^2)"}, 3),
            "mass: the values are under-resolved near x = 0.25",
        ),
        (klein_gordon(1, {}, 3, FIXED | {"left": {"u": "t > 1"}}), "boundary.left.u: the wall data jump at t = 1."),
    ],
)
def test_what_no_face_can_mend_is_named_once(lozenge, change, words):
    (warning,) = lozenge.run(change)["warnings"]
    assert words in warning


def graded(cells):
    """Cells that are six times finer in the middle than at the ends."""
    return (20 * np.sinh(2.5 * np.linspace(-1, 1, cells + 1)) / np.sinh(2.5)).tolist()


SOLITONS = {
    "nls": ({"p": "sech(x - t)*cos(x/2 + 0.75*t)", "q": "sech(x - t)*sin(x/2 + 0.75*t)"}, "p"),
    "kdv": ({"u": "sech((x - t)/2)^2/2"}, "u"),
    "sine-gordon": ({"u": "4*atan(sin(0.6*t)/cosh(0.8*x)*4/3)", "v": "3.2/cosh(0.8*x)"}, "u"),
}


def soliton_on(name, faces):
    fields, watched = SOLITONS[name]
    mesh = {"model": {"plugin": name}, "mesh": {"faces": faces}, "time": {"end": 1, "courant": 0.25}}
    return mesh | {"initial": fields, "exact": {watched: fields[watched]}, "output": {"every": 1}}


@pytest.mark.parametrize("name", SOLITONS)
def test_unequal_cells_keep_the_order_and_the_energy(lozenge, name):
    random = np.random.default_rng(3)
    faces = np.array(graded(41))
    faces[1:-1] += 0.25 * np.diff(faces)[1:] * random.uniform(-1, 1, 40)
    rows = lozenge.json("converge", lozenge.write(soliton_on(name, faces.tolist())), "--cells", "41,123")["rows"]
    errors = [row[f"error_{SOLITONS[name][1]}"] for row in rows]
    assert np.log(errors[0] / errors[1]) / np.log(3) > (2.7 if name == "kdv" else 3.7)
    summary = lozenge.run(soliton_on(name, graded(81)))
    assert (summary["method"], summary["cells"], summary["warnings"]) == ("box", 81, [])
    assert summary["energy"]["relative_error"] < 1e-4


def test_unequal_cells_keep_the_mass_and_give_any_point(lozenge):
    job = soliton_on("nls", graded(80)) | {"time": {"end": 1, "step": 0.05}}
    result = lozenge.solve(job)
    np.testing.assert_allclose(result.weight.values.reshape(-1, 3).sum(axis=1), np.diff(graded(80)))
    assert abs(result.mass[-1] - result.mass[0]) < 1e-13
    between = lozenge.solve(job, "--set", "output.points=333").isel(time=-1)
    assert abs(between.p - np.cos(between.x / 2 + 0.75) / np.cosh(between.x - 1)).max() < 1e-4


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("mesh.faces=[0, 2, 1]", "mesh.faces[2] (from --set): the faces must increase, but 1 follows 2"),
        ("mesh.faces=[0]", "a list of increasing positions"),
        ("mesh.faces=[1, 1.00000000000001, 2]", "cannot resolve a cell"),
        ("mesh.cells=10", "mesh.faces already sets the cells"),
        ("scheme.method=diamond", "mesh.faces: diamonds need equal cells"),
    ],
)
def test_bad_faces_are_refused(lozenge, setting, words):
    assert words in lozenge.refusal(soliton_on("sine-gordon", graded(40)), "--set", setting)


def radial(parameters, radius, cells, end, wall, u):
    return {
        "model": {"plugin": "formula", "parameters": parameters},
        "mesh": {"domain": radius, "cells": cells},
        "time": {"end": end},
        "boundary": {"left": {wall: 0}, "right": {wall: 0}},
        "initial": {"u": u, "v": 0},
        "output": {"every": end},
    }


SPHERE = radial({"potential": "u^2/2 - u^4/(2*x^2) + u^6/(2*x^4)"}, [0, 80], 200, 50, "u", "0.8*x*exp(-x^2/16)")
CIRCLE = radial(WAVE | {"S": "x*(1 - cos(u)) + (v^2 - w^2)/(2*x)"}, [0, 10], 100, 8, "w", "exp(-x^2)")


@pytest.mark.parametrize(("job", "field", "value"), [(SPHERE, "w", 0.12626), (CIRCLE, "u", -0.06310)])
def test_a_model_that_is_not_finite_on_the_wall(lozenge, job, field, value):
    """The values at the centre are from finite volumes, on 8000 and 4000 cells."""
    summary = lozenge.run(job, "--set", "output.points=[0]", "--set", "scheme.stages=4")
    assert (summary["method"], summary["warnings"]) == ("box", [])
    assert lozenge.open("job.nc")[field][-1].item() == pytest.approx(value, abs=3e-5)
    assert "model: the model is not finite on the left wall, at x = 0" in lozenge.refusal(
        job, "--force", "--set", "scheme.method=diamond"
    )


def test_a_parameter_with_a_pole_on_the_wall(lozenge):
    """The ground state of hydrogen, for r ψ, has the energy −1 in these units."""
    state = {"p": "x*exp(-x)*cos(t)", "q": "x*exp(-x)*sin(t)"}
    job = {
        "model": {"plugin": "nls", "parameters": {"g": 0, "potential": "-2/x"}},
        "mesh": {"domain": [0, 25], "cells": 100},
        "time": {"end": 2},
        "boundary": {"left": {"p": 0, "q": 0}, "right": {"p": 0, "q": 0}},
    }
    summary = lozenge.run(job | {"initial": state, "exact": state})
    assert summary["warnings"] == []
    assert summary["errors"]["p"]["largest"] < 1e-4


def test_a_pole_just_beyond_a_wall(lozenge):
    job = radial({"potential": "u^2 - u^3/x + u^4/(4*x^2)"}, [0.1, 60], 150, 40, "u", "2*(x - 0.1)*exp(-x^2/2.7^2)")
    summary = lozenge.run(job, "--set", "output.every=1")
    assert (summary["method"], summary["warnings"]) == ("box", [])
    assert summary["energy"]["relative_error"] < 2e-5
    (warning,) = lozenge.run(job, "--set", "scheme.method=diamond")["warnings"]
    assert "has a pole or a jump within half a cell of the left wall" in warning
    far = lozenge.json("check", "job.json", "--set", f"mesh.domain={json.dumps([1, 61])}")
    assert far["method"] == "diamond"


def schroedinger(potential, domain, cells, end, initial, g=0, **more):
    return {
        "model": {"plugin": "nls", "parameters": {"g": g, "potential": potential}},
        "mesh": {"domain": domain, "cells": cells},
        "time": {"end": end},
        "initial": initial,
    } | more


HELD = {"left": {"p": 0, "q": 0}, "right": {"p": 0, "q": 0}}


@pytest.mark.parametrize("trap", ["1e6*(abs(x) > 25)", "(x/15)^20"])
def test_a_tall_trap_does_not_hide_a_barrier(lozenge, trap):
    job = schroedinger(f"{trap} + 8*(0.13 < x < 0.27)", [-30, 30], 120, 0.01, {"p": "exp(-x^2)"})
    faces = lozenge.solve(job).fitted_faces
    np.testing.assert_allclose(faces[abs(faces) < 1], [0.13, 0.27], atol=1e-13)


def test_a_layer_absorbs_a_packet_that_has_gained_speed(lozenge):
    job = schroedinger("-2*x", [-20, 50], 280, 6, {"p": "exp(-x^2/8)"}, boundary=HELD | {"absorb": 12})
    assert share_left(lozenge.run(job)["invariants"]["mass"]) < 1e-4


def test_a_layer_on_a_background_that_turns_is_named(lozenge):
    free = {"left": {"px": 0, "qx": 0}, "right": {"px": 0, "qx": 0}, "absorb": {"left": 8}}
    dark = schroedinger(0, [-30, 30], 150, 0.1, {"p": "tanh(x)"}, g=-2, boundary=free)
    (warning,) = lozenge.run(dark)["warnings"]
    assert "does not leave that state at rest" in warning
    assert lozenge.run(dark, "--set", "model.parameters.potential=-2")["warnings"] == []


def test_a_pole_does_not_shorten_the_default_step(lozenge):
    state = {"p": "x^2*exp(-x^2/2)*cos(5*t)", "q": "-x^2*exp(-x^2/2)*sin(5*t)"}
    summary = lozenge.run(schroedinger("2/x^2 + x^2", [0, 8], 40, 2, state, boundary=HELD, exact=state))
    assert summary["step"] >= 0.002
    assert summary["errors"]["p"]["largest"] < 2e-5


def test_a_pulse_in_time_is_laid_to_the_step(lozenge):
    job = klein_gordon("sqrt(1 + 20*exp(-((t - 5.03)/0.02)^2))", {"u": "cos(pi*x/20)"}, 10, "periodic")
    (warning,) = lozenge.run(job)["warnings"]
    assert "time.step: model.parameters.mass changes too fast near t = 5.03" in warning
    assert lozenge.run(job, "--set", "time.step=0.02")["warnings"] == []
