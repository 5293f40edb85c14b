"""Potentials on points whose ramps move, or differ from line to line."""

import numpy as np
import pytest
from equations import skew

KDV = {
    "model": {"plugin": "kdv"},
    "mesh": {"domain": [-20, 20], "points": 256},
    "time": {"end": 1},
    "initial": {"u": "2*sech(x)^2"},
    "output": {"every": 0.25},
}


def form(fields, L, S, **further):
    """With the term -u phi_t/2, the multiplier w of phi_x = u, and the slope ux."""
    size = len(fields.split())
    matrices = {"K": {(0, 1): 0.5}, "L": {(0, 3): 1, (1, 2): -1} | L} | further
    parameters = {name: skew(size, entries) for name, entries in matrices.items()}
    return {
        "plugin": "formula",
        "parameters": parameters | {"fields": fields.split(), "S": f"u^3 - u*w + ux^2/2 + {S}"},
    }


ZK = form("phi u ux w uy", {}, "uy^2/2", L_y={(1, 4): -1})
KP = form("phi u ux w py", {}, "-py^2/6", L_y={(0, 4): -1})  # py is -3 phi_y.
LUMP = {
    "model": ZK,
    "mesh": {"domain": [[-16, 16], [-12, 12]], "points": [96, 72]},
    "time": {"end": 0.5},
    "initial": {"u": "0.6*exp(-(x^2 + y^2 + x*y/2)/4)"},
    "output": {"every": 0.25},
}


def solved(lozenge, job):
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    return lozenge.open(summary["outputs"][0]["file"])


def waves(coordinate):
    return 2 * np.pi * np.fft.fftfreq(coordinate.size, float(coordinate[1] - coordinate[0]))


def runge_kutta(first, kx, linear, end, rest=lambda u, t: 0, steps=500):
    """u_t = linear u - (3u^2)_x + rest, by the classical method with an integrating factor."""

    def rate(modes, t):
        u = np.fft.ifftn(modes).real
        return -3j * kx * np.fft.fftn(u**2) + np.fft.fftn(rest(u, t) + 0 * u)

    h = end / steps
    half = np.exp(linear * h / 2)
    z = np.fft.fftn(first)
    for t in h * np.arange(steps):
        a = rate(z, t)
        b = rate(half * (z + h / 2 * a), t + h / 2)
        c = rate(half * z + h / 2 * b, t + h / 2)
        d = rate(half**2 * z + h * half * c, t + h)
        z = half**2 * z + h / 6 * (half**2 * a + 2 * half * (b + c) + d)
    return np.fft.ifftn(z).real


@pytest.mark.parametrize("damping", [{"u": 0.3}, {"u": 0.3, "phi": 0.3}], ids=["slope", "both"])
def test_damping_makes_the_mean_decay_and_the_potential_follow(lozenge, damping):
    result = solved(lozenge, KDV | {"damping": damping})
    assert abs(result.mass - 4 * np.exp(-0.3 * result.time)).max() < 1e-9
    assert abs(result.momentum - 8 / 3 * np.exp(-0.6 * result.time)).max() < 1e-6
    k = waves(result.x)
    assert abs(result.u[-1] - runge_kutta(result.u[0], k, 1j * k**3 - 0.3, 1, steps=2000)).max() < 1e-5
    slope = float(result.mass[-1]) / 40
    periodic = result.phi[-1] - slope * result.x
    assert abs(np.fft.ifft(1j * k * np.fft.fft(periodic)).real + slope - result.u[-1]).max() < 1e-7


def test_damping_that_varies(lozenge):
    result = solved(lozenge, KDV | {"damping": {"u": "t*exp(-x^2/9)"}})
    k, x = waves(result.x), result.x.values
    expected = runge_kutta(result.u[0], k, 1j * k**3, 1, lambda u, t: -t * np.exp(-(x**2) / 9) * u, 2000)
    assert abs(result.u[-1] - expected).max() < 1e-5


@pytest.mark.parametrize(
    ("source", "values"),
    [("0.1", lambda x, t: 0.1), ("cos(t)*exp(-x^2/4)/4", lambda x, t: np.cos(t) * np.exp(-(x**2) / 4) / 4)],
)
def test_a_source_with_a_mean(lozenge, source, values):
    result = solved(lozenge, KDV | {"model": form("phi u ux w", {}, f"phi*{source}")})
    k = waves(result.x)
    expected = runge_kutta(result.u[0], k, 1j * k**3, 1, lambda u, t: values(result.x.values, t), 2000)
    assert abs(result.u[-1] - expected).max() < 1e-5


@pytest.mark.parametrize("drift", [0, 0.8])
def test_a_lump_of_zakharov_and_kuznetsov(lozenge, drift):
    model = form("phi u ux w uy", {}, "uy^2/2", L_y={(1, 4): -1, (0, 1): drift / 2})
    result = solved(lozenge, LUMP | {"model": model})
    u = result.u.transpose("time", "y", "x").values
    kx, ky = np.meshgrid(waves(result.x), waves(result.y))
    assert abs(u[-1] - runge_kutta(u[0], kx, 1j * kx * (kx**2 + ky**2) - 1j * drift * ky, 0.5)).max() < 2e-6

    area = 32 * 24
    gradient = np.sum((kx**2 + ky**2) * abs(np.fft.fft2(u[0]) / u[0].size) ** 2)
    assert abs(result.momentum - area * np.mean(u[0] ** 2) / 2).max() < 1e-8
    assert abs(result.momentum_y - result.momentum_y[0]).max() < 1e-3 * abs(result.momentum_y[0])
    energy = area * (np.mean(u[0] ** 3) - gradient / 2)
    assert abs(result.energy - drift * result.momentum_y - energy).max() < 1e-6


def test_the_potential_between_the_points(lozenge):
    output = {"every": 0.1, "points": [[-9.1, 2.2], [9.1, 2.2]]}
    job = LUMP | {"initial": {"u": "exp(-(x^2 + y^2)/4)"}, "time": {"end": 0.1}, "output": output}
    left, right = solved(lozenge, job).phi[0].values
    assert right - left == pytest.approx(np.sqrt(4 * np.pi) * np.exp(-(2.2**2) / 4), abs=1e-8)


def test_a_lump_in_three_dimensions(lozenge):
    model = form("phi u ux w uy uz", {}, "uy^2/2 + uz^2/2", L_y={(1, 4): -1}, L_z={(1, 5): -1})
    job = {
        "model": model,
        "mesh": {"domain": [[0, "4*pi"]] * 3, "points": [24, 20, 16]},
        "time": {"end": 0.2},
        "initial": {"u": "0.1*exp(cos(x/2) + sin(y/2)/2)*(1 + cos(z/2)/3)"},
        "damping": {"u": 0.5},
        "output": {"every": 0.2},
    }
    result = solved(lozenge, job)
    u = result.u.transpose("time", "z", "y", "x").values
    kz, ky, kx = np.meshgrid(waves(result.z), waves(result.y), waves(result.x), indexing="ij")
    assert abs(u[-1] - runge_kutta(u[0], kx, 1j * kx * (kx**2 + ky**2 + kz**2) - 0.5, 0.2, steps=50)).max() < 1e-6


@pytest.mark.parametrize(
    ("model", "height", "speed"), [(ZK, 0.625, 1.25), (KP, 0.5, 1.75)], ids=["zakharov-kuznetsov", "kp"]
)
def test_an_oblique_line_soliton(lozenge, model, height, speed):
    """Its crests are x + y/2 = speed t, repeated every 40 along x."""
    soliton = " + ".join(f"{height}*sech((x + y/2 - {speed}*t + {40 * image})/2)^2" for image in range(-2, 3))
    job = {
        "model": model,
        "mesh": {"domain": [[-20, 20], [-40, 40]], "points": [128, 128]},
        "time": {"end": 1},
        "initial": {"u": soliton},
        "exact": {"u": soliton},
        "output": {"every": 0.5},
    }
    result = solved(lozenge, job)
    assert result.error_u.max() < 1e-5
    for name in ("energy", "momentum", "momentum_y"):
        assert abs(result[name] / result[name][0] - 1).max() < 1e-7


def test_kadomtsev_and_petviashvili_constrain_the_means(lozenge):
    warnings = lozenge.run(LUMP | {"model": KP, "time": {"end": 0.01}})["warnings"]
    assert "the integral of u along x be the same on every line" in warnings[0]

    mesh = {"domain": [[-16, 16], [-12, 12]], "points": [128, 64]}
    result = solved(lozenge, LUMP | {"model": KP, "mesh": mesh, "initial": {"u": "0.3*x*exp(-(x^2 + y^2)/4)"}})
    u = result.u.transpose("time", "y", "x").values
    kx, ky = np.meshgrid(waves(result.x), waves(result.y))
    linear = 1j * kx**3 - 3j * ky**2 / np.where(kx == 0, np.inf, kx)
    assert abs(u[-1] - runge_kutta(u[0], kx, linear, 0.5, steps=1000)).max() < 2e-6


def test_threads_and_restarts_give_the_same_bits(lozenge):
    job = LUMP | {"damping": {"u": 0.2}, "time": {"end": 0.5, "step": 0.05}}
    lozenge.run(job, "--threads", 1, "--set", "output.file=one.nc")
    lozenge.run(job, "--threads", 3, "--set", "time.end=0.25")
    lozenge("run", "job.json", "--resume", "--threads", 2)
    assert lozenge.open("one.nc").equals(lozenge.open("job.nc"))
