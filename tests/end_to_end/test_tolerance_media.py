"""A tolerance is met, and is not just claimed, where the medium has jumps, corners or narrow features."""

import random

import numpy as np
import pytest

pytestmark = pytest.mark.long

HALF = 15
PACKET = "exp(-(x + 2 - 2*t)^2/(2*(1 + 2*i*t)) + i*(x - t))/sqrt(1 + 2*i*t)"  # It solves i ψ_t + ψ_xx = 0.


def by_plane_waves(potential, data, x, t, half=HALF, modes=300):
    """Solves i ψ_t + ψ_xx = V ψ on a ring by Galerkin's method, which needs no mesh and no steps."""
    samples = 2**20
    fine = half * (2 * (np.arange(samples) + 0.5) / samples - 1)
    m = np.arange(-modes, modes + 1)
    k = np.pi * m / half
    energies, states = np.linalg.eigh(np.diag(k**2) + np.fft.fft(potential(fine))[m[:, None] - m] / samples)
    amplitudes = states @ (np.exp(-1j * energies * t) * (states.conj().T @ np.fft.fft(data(fine))[m] / samples))
    return np.exp(1j * np.outer(x - fine[0], k)) @ amplitudes


def packet_at(place, wavenumber):
    return f"exp(-(x - {place})^2/2 + {wavenumber}*i*x)", lambda x: np.exp(
        -((x - place) ** 2) / 2 + 1j * wavenumber * x
    )


def error_of(lozenge, potential, packet, end, tolerance, has_walls=False, method="fourier"):
    """`potential` and `packet` are each a formula and a function."""
    job = {
        "model": {"equation": f"i*psi_t + psi_xx = ({potential[0]})*psi"},
        "mesh": {"domain": [-HALF, HALF]},
        "scheme": {"method": method},
        "time": {"end": end},
        "initial": {"psi": packet[0]},
        "output": {"points": 601, "every": end},
        "tolerance": tolerance,
    }
    if has_walls:
        job["boundary"] = {"left": {"psi_x": 0}, "right": {"psi_x": 0}}
    last = lozenge.solve(job, "--threads", 1).isel(time=-1)
    x = last.x.values
    if has_walls:  # With its mirror image, on a ring that is twice as long and is centred on the left wall.
        mirrored = (lambda s, f=f: f(abs(s) - HALF) for f in (potential[1], packet[1]))
        exact = by_plane_waves(*mirrored, x + HALF, end, 2 * HALF)
    else:
        exact = by_plane_waves(potential[1], packet[1], x, end)
    return np.sqrt((abs(last.psi_re + 1j * last.psi_im - exact) ** 2).integrate("x"))


@pytest.mark.parametrize("seed", range(6))
def test_a_barrier_between_points(lozenge, seed):
    """Its edges seem to lie wherever the points do, and a thin one can lie wholly between two."""
    draw = random.Random(seed)
    left, width = draw.uniform(-1, 1), 0.05 if seed % 2 else draw.uniform(0.5, 3)
    tolerance = 10 ** draw.uniform(-3, -2)
    height = tolerance * draw.uniform(10, 30) / min(width, 1)
    barrier = (f"{height}*({left} < x < {left + width})", lambda x: height * (x > left) * (x < left + width))
    assert error_of(lozenge, barrier, packet_at(-5, 1), 3, tolerance) <= tolerance


@pytest.mark.parametrize("seed", range(3))
def test_a_corner_between_points(lozenge, seed):
    draw = random.Random(seed)
    top, height = draw.uniform(-1, 1), 10 ** draw.uniform(-2, -1)
    roof = (f"{height}*max(0, 1 - abs(x - {top}))", lambda x: height * np.maximum(0, 1 - abs(x - top)))
    assert error_of(lozenge, roof, packet_at(-5, 1), 3, 1e-5) <= 1e-5


@pytest.mark.parametrize(
    ("has_walls", "slope", "place", "end", "tolerance"), [(False, 2.1e-3, 6.5, 1.14, 2e-4), (True, 1e-3, 6, 2.5, 3e-6)]
)
def test_a_slight_tilt_that_is_felt_at_the_ends(lozenge, has_walls, slope, place, end, tolerance):
    """It jumps at the seam, and its mirror image has a corner at a wall."""
    tilt = f"{slope}*x", lambda x: slope * x
    assert error_of(lozenge, tilt, packet_at(place, 2), end, tolerance, has_walls) <= tolerance


@pytest.mark.parametrize("top", [-0.7, 0.5])
def test_a_narrow_feature_beside_a_jump_is_seen(lozenge, top):
    spike = (f"(x > 10) + exp(-((x - {top})/0.01)^2)", lambda x: (x > 10) + np.exp(-(((x - top) / 0.01) ** 2)))
    assert error_of(lozenge, spike, packet_at(-5, 1), 2, 1e-3, method="box") <= 1e-3


def summary_of(lozenge, job):
    summary = lozenge.run(job, "--threads", 1)
    assert max(error["largest"] for error in summary["errors"].values()) <= job["tolerance"]
    return summary


def kicked(start, length, phase):
    """A potential that is the same everywhere turns only the phase."""
    return {
        "model": {"equation": f"i*psi_t + psi_xx = {phase / length}*({start} < t < {start + length})*psi"},
        "mesh": {"domain": [-30, 30]},
        "time": {"end": 1.5},
        "initial": {"psi": PACKET},
        "exact": {"psi": f"{PACKET}*exp(-i*{phase}*min(max((t - {start})/{length}, 0), 1))"},
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_kick_inside_a_step(lozenge, seed):
    draw = random.Random(seed)
    job = kicked(draw.uniform(0.3, 0.9), draw.uniform(0.002, 0.004), draw.uniform(0.003, 0.01))
    summary_of(lozenge, job | {"tolerance": 3e-4, "scheme": {"method": ("fourier", "box")[seed // 5]}})


def test_steps_end_at_jumps_that_have_a_common_measure(lozenge):
    steps = 0.1 / summary_of(lozenge, kicked(0.7, 0.2, 1) | {"tolerance": 1e-9})["step"]
    assert steps == pytest.approx(round(steps))


def test_a_kick_that_is_too_brief_for_the_limit_on_work_is_not_passed_over(lozenge):
    job = kicked(0.5**0.5, 2e-4, 0.1) | {"tolerance": {"error": 1e-3, "work": 0.1}}
    assert not lozenge.json("run", lozenge.write(job), status=3)["tolerance_met"]


def test_a_narrow_feature_off_the_axes_of_a_plane_is_seen(lozenge):
    """A source raises the bump (1 − cos t) g on a wide pulse."""
    job = {
        "model": {"equation": "u_tt = laplacian(u) + g*cos(t) - (1 - cos(t))*laplacian(g)"},
        "definitions": {"g": "0.01*exp(-((x - 2.3)^2 + (y - 3.1)^2)/0.1^2)", "f": "exp(-x^2)"},
        "mesh": {"domain": [[-8, 8], [-4, 4]]},
        "time": {"end": 1},
        "initial": {"u": "f", "u_t": "-f_x"},
        "output": {"every": 1, "points": [[2.3, 3.1]]},
        "tolerance": 1e-4,
    }
    assert lozenge.solve(job).u[-1, 0] == pytest.approx(np.exp(-(1.3**2)) + 0.01 * (1 - np.cos(1)), abs=2e-4)


def test_a_jump_that_is_nearly_on_a_step_does_not_pass_for_one_that_is(lozenge):
    job = kicked(0.3333333, 0.6666667, 1) | {"scheme": {"stepper": "gauss"}, "tolerance": {"error": 1e-9, "work": 1}}
    assert not lozenge.json("run", lozenge.write(job), status=3)["tolerance_met"]


def test_a_kick_is_seen_while_a_jump_moves_far_away(lozenge):
    job = kicked(0.7071, 0.002, 0.02) | {"tolerance": 2e-3}
    job["model"]["equation"] += " + (x > 22 + t)*(x < 28)*psi"
    summary_of(lozenge, job)


def test_a_packet_that_crosses_the_seam_between_two_frames(lozenge):
    job = {
        "model": {"equation": "i*psi_t + psi_xx = 1e-4*x*psi"},
        "mesh": {"domain": [-40, 40]},
        "time": {"end": 6},
        "initial": {"psi": "exp(-(x - 10)^2/8 + 5*i*x)"},
        "output": {"every": 6, "points": 801},
        "tolerance": 1e-4,
    }
    last = lozenge.solve(job).isel(time=-1)
    exact = by_plane_waves(lambda x: 1e-4 * x, lambda x: np.exp(-((x - 10) ** 2) / 8 + 5j * x), last.x.values, 6, 40)
    assert np.sqrt((abs(last.psi_re + 1j * last.psi_im - exact) ** 2).integrate("x")) <= 1e-4


def test_a_faint_smooth_medium_is_not_taken_for_a_rough_one(lozenge):
    job = kicked(0, 1, 1) | {"tolerance": 1e-4, "exact": {"psi": f"{PACKET}*exp(-i*t)"}}
    job["model"]["equation"] = "i*psi_t + psi_xx = (1 + 1e-6*exp(-x^2))*psi"
    assert summary_of(lozenge, job)["stepper"] == "splitting"


def flash(domain, shape):
    """It adds 1 to the rate of ∫u, at t = 0.8. `shape` has the integral 1."""
    return {
        "model": {"equation": f"u_tt = laplacian(u) + cos(pi*x/10) + {shape}*exp(-((t - 0.8)/0.03)^2)/(0.03*sqrt(pi))"},
        "mesh": {"domain": domain},
        "time": {"end": 1.8},
        "initial": {"u": "cos(pi*x/10)", "u_t": 0},
        "output": {"every": 1.8},
    }


@pytest.mark.parametrize(
    ("domain", "shape", "tolerance"),
    [
        ([-10, 10], "exp(-((x - 2.9)/0.02)^2)/(0.02*sqrt(pi))", 1e-3),
        ([-10, 10], "(2.9 < x < 2.94)/0.04", 1e-2),
        ([[-10, 10], [-5, 5]], "exp(-((x - 3.71)^2 + (y - 4.3)^2)/0.1^2)/(0.01*pi)", 1e-2),
    ],
)
def test_a_flash_is_seen(lozenge, domain, shape, tolerance):
    last = lozenge.solve(flash(domain, shape) | {"tolerance": tolerance}).isel(time=-1)
    assert (last.u * last.weight).sum() == pytest.approx(1, abs=tolerance * np.sqrt(last.weight.sum()))


@pytest.mark.parametrize("data", [0, 1e-200])
def test_the_far_tail_of_a_flash_is_not_taken_for_the_size_of_the_solution(lozenge, data):
    source = "exp(-((x - 3.71)^2 + (y - 4.3)^2)/0.1^2 - ((t - 3.73)/0.01)^2)/(1e-4*pi^1.5)"
    job = {
        "model": {"equation": f"u_tt = laplacian(u) + {source}"},
        "mesh": {"domain": [[-10, 10], [-10, 10]], "points": [256, 256]},
        "scheme": {"stepper": "splitting"},
        "time": {"end": 6, "step": 0.02},
        "initial": {"u": data, "u_t": 0},
        "output": {"every": 6},
    }
    last = lozenge.solve(job).isel(time=-1)
    assert (last.u * last.weight).sum() == pytest.approx(6 - 3.73, rel=0.01)


def test_a_packet_that_falls_clear_of_the_seam_takes_points(lozenge):
    falling = "exp(-(x + t^2)^2/(2*(1 + 2*i*t)) - i*(x*t + t^3/3))/sqrt(1 + 2*i*t)"
    job = {
        "model": {"equation": "i*psi_t + psi_xx = x*psi"},
        "mesh": {"domain": [-40, 30]},
        "time": {"end": 2},
        "initial": {"psi": falling},
        "exact": {"psi": falling},
    }
    assert summary_of(lozenge, job | {"tolerance": 1e-8})["method"] == "fourier"
