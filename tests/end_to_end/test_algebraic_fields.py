"""Forms with fields of which the PDE holds no derivative, against Runge-Kutta solutions of the equations on paper."""

from functools import cache

import numpy as np
import pytest
from equations import skew

X = np.linspace(-20, 20, 512, endpoint=False)
K = 2 * np.pi * np.fft.fftfreq(512, 40 / 512)
BUMP = np.exp(-(X**2) / 4)


def multiplied(symbol, u):
    return np.fft.ifft(symbol * np.fft.fft(u)).real


def dx(u):
    return multiplied(1j * K, u)


def form(fields, in_time, in_space, S):
    """(f, g): c is the term c f g_t or c f g_x of the Lagrangian."""
    names = fields.split()
    matrices = [
        skew(len(names), {(names.index(f), names.index(g)): c for (f, g), c in terms.items()})
        for terms in (in_time, in_space)
    ]
    return {"plugin": "formula", "parameters": {"fields": names, "K": matrices[0], "L": matrices[1], "S": S}}


def born_infeld(u, p):
    b = dx(u)
    a = p * np.sqrt((1 + b**2) / (1 + p**2))
    return a, dx(b / np.sqrt(1 - a**2 + b**2))


def sigma_model(u, v, phi, p):
    s, c = np.sin(u), np.cos(u)
    return v, dx(dx(u)) + s * c * ((p / s**2) ** 2 - dx(phi) ** 2), p / s**2, dx(s**2 * dx(phi))


def kerr(u, p):
    """The real root of a + a^3 = p."""
    return 2 / np.sqrt(3) * np.sinh(np.arcsinh(1.5 * np.sqrt(3) * p) / 3), dx(dx(u))


def camassa_holm(u):
    return [-u * dx(u) - multiplied(1j * K / (1 + K**2), u**2 + dx(u) ** 2 / 2)]


BORN_INFELD = form("u a b p q", {("p", "u"): 1}, {("q", "u"): 1}, "p*a + q*b + sqrt(1 - a^2 + b^2)")
CASES = {
    "steep born-infeld": (BORN_INFELD, {"u": "2*exp(-x^2/4)"}, born_infeld, [2 * BUMP, 0 * X]),
    "fast born-infeld": (BORN_INFELD, {"u": "exp(-x^2/4)", "p": "1.5*exp(-x^2/4)"}, born_infeld, [BUMP, 1.5 * BUMP]),
    "sigma model": (
        form(
            "u v ux phi a b p q",
            {("v", "u"): 1, ("p", "phi"): 1},
            {("ux", "u"): -1, ("q", "phi"): 1},
            "v^2/2 - ux^2/2 + p*a + q*b - sin(u)^2*(a^2 - b^2)/2",
        ),
        {"u": "1 + exp(-x^2/4)/2", "phi": "exp(-x^2/4)", "p": "0.3*exp(-x^2/4)"},
        sigma_model,
        [1 + BUMP / 2, 0 * X, BUMP, 0.3 * BUMP],
    ),
    "kerr": (
        form("u a p ux", {("p", "u"): 1}, {("ux", "u"): -1}, "p*a - a^2/2 - a^4/4 - ux^2/2"),
        {"u": 0, "p": "2*exp(-x^2/4)"},
        kerr,
        [0 * X, 2 * BUMP],
    ),
    "camassa-holm": (
        form(
            "phi u v w r",
            {("u", "phi"): -0.5, ("v", "u"): -0.5},
            {("w", "phi"): 1, ("r", "u"): 1},
            "u^3/2 + u*v^2/2 + w*u + r*v",
        ),
        {"u": "exp(-x^2/16)", "v": "-x/8*exp(-x^2/16)"},
        camassa_holm,
        [np.exp(-(X**2) / 16)],
    ),
}


@cache
def by_runge_kutta(name):
    *_, rates, first = CASES[name]
    z, h = np.array(first), 2 / 400
    for _ in range(400):
        a = np.array(rates(*z))
        b = np.array(rates(*(z + h / 2 * a)))
        c = np.array(rates(*(z + h / 2 * b)))
        z = z + h / 6 * (a + 2 * b + 2 * c + np.array(rates(*(z + h * c))))
    return z[0]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        (name, method)
        for name in CASES
        for method in ("diamond", "box", "fourier")
        if (name, method) != ("camassa-holm", "diamond")
    ],
)
def test_every_method_with_its_default_step(lozenge, name, method):
    model, initial, *_ = CASES[name]
    job = {
        "model": model,
        "mesh": {"domain": [-20, 20]} | ({"points": 256} if method == "fourier" else {"cells": 101}),
        "time": {"end": 2},
        "scheme": {"method": method},
        "initial": initial,
        "output": {"every": 2, "points": X[::16].tolist()},
    }
    summary = lozenge.run(job)
    assert summary["warnings"] == []
    error = abs(lozenge.open("job.nc").u[-1] - by_runge_kutta(name)[::16]).max()
    assert error < (1e-4 if method == "box" else 2e-6)


def test_an_energy_of_zero_is_no_cause_for_a_warning(lozenge):
    """The integrals of psi_x^2 and of |psi|^4 are both 1/3."""
    job = {
        "model": {"plugin": "nls"},
        "mesh": {"domain": [-30, 30], "points": 384},
        "time": {"end": 1},
        "initial": {"p": "sech(x)/sqrt(2)"},
    }
    summary = lozenge.run(job)
    assert abs(lozenge.open("job.nc").energy).max() < 1e-6
    assert summary["warnings"] == []
