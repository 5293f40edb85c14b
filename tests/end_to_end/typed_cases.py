"""Equations as they stand on paper, each with an exact solution or a reference that is solved here in NumPy."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

HYPERBOLIC = ("diamond", "box", "fourier")
DISPERSIVE = ("box", "fourier")
ON_CELLS = ("diamond", "box")
ON_POINTS = ("fourier",)


@dataclass
class Case:
    """`exact` gives the initial data too, unless there is a `reference`: the rates of the data, from them and from
    `d(u, nx, ny)`, which differentiates by Fourier series."""

    model: object
    schemes: tuple
    domain: list
    cells: int
    points: object
    exact: dict = field(default_factory=dict)
    end: float = 1
    constants: dict = field(default_factory=dict)
    boundary: object = "periodic"
    initial: dict = field(default_factory=dict)
    reference: Callable | None = None
    invariants: dict = field(default_factory=dict)  # Their values, worked out by hand.
    conserves_energy: bool = True


def camassa_holm(u, d):
    return [-u * d(u, 1) - d(u**2 + d(u, 1) ** 2 / 2, 1, helmholtz=True)]


def born_infeld(u, v, d):
    w = d(u, 1)
    return [v, ((1 - v**2) * d(u, 2) + 2 * v * w * d(v, 1)) / (1 + w**2)]


def sigma_model(a, a_t, b, b_t, d):
    a_tt = d(a, 2) + np.sin(a) * np.cos(a) * (b_t**2 - d(b, 1) ** 2)
    return [a_t, a_tt, b_t, d(b, 2) + 2 * (d(a, 1) * d(b, 1) - a_t * b_t) / np.tan(a)]


RING = [0, "2*pi"]
KINK = {"c": 0.2, "g": "1/sqrt(1 - c^2)"}
SOLER = "(m - 2*lam*(abs(psi1)^2 - abs(psi2)^2))"
MEDIUM = "(1 + 0.02*(1 + 2*cos(2*x)))/(1 + 0.18*(1 + 2*cos(2*x)))"  # -f/f″ for f = sin x + 0.02 sin 3x.

CASES = {
    "klein-gordon": Case(
        "u_tt - u_xx + m^2*u = 0", HYPERBOLIC, RING, 20, 16, {"u": "cos(3*x - 5*t)"},
        constants={"m": 4}, invariants={"energy": 25 * np.pi, "momentum": 15 * np.pi},
    ),
    "sine-gordon": Case(
        "u_tt = u_xx - sin(u)", HYPERBOLIC, [-30, 30], 150, 256, {"u": "4*atan(sin(s*t)/cosh(s*x))"},
        constants={"s": "sqrt(1/2)"}, invariants={"energy": 16 / np.sqrt(2)},
    ),
    "double sine-gordon": Case(
        "u_tt - u_xx + tanh(R)^2*sin(u) = 2*sech(R)^2*sin(u/2)", HYPERBOLIC, [-22, 22], 160, 256,
        {"u": "4*atan(sinh(g*(x - c*t))/cosh(R))"}, constants=KINK | {"R": 1}, boundary={"jump": {"u": "4*pi"}},
    ),
    "phi4": Case(
        "phi_tt = phi_xx + phi - phi^3", HYPERBOLIC, [-16, 16], 120, 160, {"phi": "tanh(g*(x - c*t)/sqrt(2))"},
        constants=KINK, boundary={"left": {"phi_x": 0}, "right": {"phi_x": 0}},
    ),
    "phi6": Case(
        {"lagrangian": "(u_t^2 - u_x^2 - u^2*(1 - u^2)^2)/2"}, HYPERBOLIC, [-20, 12], 130, 200,
        {"u": "(1 + exp(-2*g*(x - c*t)))^(-1/2)"}, constants=KINK, boundary={"left": {"u": 0}, "right": {"u_x": 0}},
        invariants={"energy": 0.25 / np.sqrt(0.96)},
    ),
    "coupled sine-gordon": Case(
        ["u1_tt - u1_xx = -d^2*sin(u1 - u2)", "u2_tt - s^2*u2_xx = sin(u1 - u2)"], HYPERBOLIC, [-15, 15], 160, 256,
        {"u1": "4*a*atan(exp(k*(x - c*t)))", "u2": "4*(a - 1)*atan(exp(k*(x - c*t)))"},
        constants={"d": 0.7, "s": 0.8, "c": 0.3, "k": "sqrt(d^2/(1 - c^2) + 1/(s^2 - c^2))",
                   "a": "d^2/((1 - c^2)*k^2)"},
        boundary={"jump": {"u1": "2*pi*a", "u2": "2*pi*(a - 1)"}},
    ),
    "maxwell": Case(
        ["eps*E_t + H_x = 0", "mu*H_t + E_x = 0"], HYPERBOLIC, [-7, 7], 140, 80,
        {"E": "exp(-(x - t/3)^2)", "H": "0.75*exp(-(x - t/3)^2)"}, constants={"eps": 2.25, "mu": 4},
        invariants={"energy": 2.25 * np.sqrt(np.pi / 2)},
    ),
    "kerr medium": Case(
        ["(2*E + 0.3*E^3)_t + H_x = 0", "H_t + E_x = 0"], HYPERBOLIC, RING, 80, 64,
        initial={"E": "0.5*cos(x)", "H": "0.3 + 0.5*sin(x)"},
        reference=lambda E, H, d: [-d(H, 1) / (2 + 0.9 * E**2), -d(E, 1)],
    ),
    "dirac": Case(
        [f"psi1_t + psi2_x = -i*{SOLER}*psi1", f"psi2_t + psi1_x = i*{SOLER}*psi2"], HYPERBOLIC, [-30, 30], 200, 256,
        {"psi1": "k*sqrt(2*(1 + w))*cosh(k*x)/(1 + w*cosh(2*k*x))*exp(-i*w*t)",
         "psi2": "i*k*sqrt(2*(1 - w))*sinh(k*x)/(1 + w*cosh(2*k*x))*exp(-i*w*t)"},
        constants={"m": 1, "lam": 0.5, "w": 0.75, "k": "sqrt(1 - w^2)"},
        invariants={"charge": 2 * np.sqrt(1 - 0.75**2) / 0.75},
    ),
    "thirring": Case(
        ["i*(u_t + u_x) + v + abs(v)^2*u = 0", "i*(v_t - v_x) + u + abs(u)^2*v = 0"], HYPERBOLIC, [-24, 24], 240, 320,
        {"u": "i*sin(1)*sech(sin(1)*x - i/2)*exp(-i*cos(1)*t)", "v": "-i*sin(1)*sech(sin(1)*x + i/2)*exp(-i*cos(1)*t)"},
        invariants={"charge": 4},
    ),
    "schroedinger": Case(
        "i*psi_t + psi_xx + 2*abs(psi)^2*psi = 0", DISPERSIVE, [-20, 20], 140, 256, {"psi": "sech(x - 2*t)*exp(i*x)"},
        invariants={"mass": 2, "momentum": 2, "energy": 4 / 3},
    ),
    "klein-gordon-schroedinger": Case(
        ["i*psi_t + psi_xx/2 + u*psi = 0", "u_tt - u_xx + u = abs(psi)^2"], DISPERSIVE, [-18, 18], 120, 160,
        {"psi": "3*k/sqrt(2)*sech(k*(x - c*t))^2*exp(i*(c*x + f*t))", "u": "3*k^2*sech(k*(x - c*t))^2"},
        constants={"c": 0.5, "k": "1/(2*sqrt(1 - c^2))", "f": "2*k^2*(1 - c^2 + c^4)"},
    ),
    "korteweg-de vries": Case(
        "u_t + 6*u*u_x + u_xxx = 0", DISPERSIVE, [-20, 20], 101, 128, {"u": "sech((x - t)/2)^2/2"},
        invariants={"mass": 2, "momentum": 1 / 3, "energy": -1 / 5},
    ),
    "boussinesq": Case(
        "u_tt = u_xx - u_xxxx + (u^2)_xx", DISPERSIVE, [-45, 45], 101, 160, {"u": "-1.5*a^2*sech(a*(x - c*t)/2)^2"},
        constants={"a": 0.5, "c": "sqrt(1 - a^2)"}, invariants={"mass": -3},
    ),
    "varying wave speed": Case(
        f"u_tt = {MEDIUM}*u_xx", HYPERBOLIC, RING, 50, 96, {"u": "(sin(x) + 0.02*sin(3*x))*cos(t)"},
    ),
    "wave speed x^2 between driven walls": Case(
        "u_tt = x^4*u_xx", ON_CELLS, [1, 2], 16, 16, {"u": "x*sin(t + 1/x)"},
        boundary={"left": {"u": "sin(t + 1)"}, "right": {"u_x": "sin(t + 1/2) - cos(t + 1/2)/2"}},
        conserves_energy=False,
    ),
    "spherical wave in a shell": Case(
        "u_tt = u_xx + 2/x*u_x", ON_CELLS, [1, 2], 20, 16, {"u": "sin(pi*x)*cos(pi*t)/x"},
        boundary={"left": {"u": 0}, "right": {"u_x + u": "pi/2*cos(pi*t)"}}, conserves_energy=False,
    ),
    "damped and driven string": Case(
        "rho*u_tt + 2*rho*g*u_t = T*u_xx + 3*sin(x)*cos(2*t)", HYPERBOLIC, RING, 20, 16,
        {"u": "sin(x)*(exp(-g*t)*cos(sqrt(4 - g^2)*t) + 3*sin(2*t)/(4*rho*g))"},
        constants={"rho": 2, "T": 8, "g": 0.3}, conserves_energy=False,
    ),
    "clamped beam": Case(
        "m*w_tt + EI*w_xxxx = 0", ("box",), [0, 1], 16, 16,
        {"w": "(cosh(b*x) - cos(b*x) - (cosh(b) - cos(b))/(sinh(b) - sin(b))*(sinh(b*x) - sin(b*x)))*cos(2*b^2*t)"},
        end=0.05, constants={"m": 3, "EI": 12, "b": 4.730040744862704},
        boundary={"left": {"w": 0, "w_x": 0}, "right": {"w": 0, "w_x": 0}},
        invariants={"energy": 6 * 4.730040744862704**4},
    ),
    "pinned beam": Case(
        "u_tt + u_xxxx = 0", DISPERSIVE, [0, "pi"], 16, 16, {"u": "sin(x)*sin(t) + sin(2*x)*cos(4*t)/4"},
        boundary={"left": {"u": 0, "u_xx": 0}, "right": {"u": 0, "u_xx": 0}}, invariants={"energy": np.pi / 2},
    ),
    "modified korteweg-de vries": Case(
        "u_t + 6*u^2*u_x + u_xxx = 0", DISPERSIVE, [-20, 20], 161, 256, {"u": "sech(x - t)"}, invariants={"mass": np.pi}
    ),
    "kawahara": Case(
        "u_t + u*u_x + u_xxx - u_xxxxx = 0", DISPERSIVE, [-45, 45], 81, 96,
        {"u": "105/169*sech((x - 36*t/169)/(2*sqrt(13)))^4"}, end=3,
    ),
    "benjamin-bona-mahony": Case(
        "u_t + u_x + u*u_x - u_xxt = 0", DISPERSIVE, [-36, 36], 121, 160,
        {"u": "3*(c - 1)*sech(sqrt(1 - 1/c)*(x - c*t)/2)^2"}, constants={"c": 1.5},
    ),
    "camassa-holm": Case(
        "u_t - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", DISPERSIVE, RING, 41, 64,
        initial={"u": "1 + 0.2*cos(x)"}, reference=camassa_holm, invariants={"momentum": 1.04 * np.pi},
    ),
    "manakov": Case(
        [f"i*{q}_t + {q}_xx + 2*(abs(a)^2 + abs(b)^2)*{q} = 0" for q in "ab"], DISPERSIVE, [-20, 20], 140, 256,
        {"a": "0.6*sech(x - 2*t)*exp(i*x)", "b": "0.8*i*sech(x - 2*t)*exp(i*x)"},
        invariants={"mass_a": 0.72, "mass_b": 1.28, "mass": 2},
    ),
    "third-order dispersion": Case(
        "i*A_t + A_xx/2 - i*b*A_xxx + abs(A)^2*A = 0", DISPERSIVE, RING, 41, 48, constants={"b": 0.1}, end=0.5,
        initial={"A": "1 + 0.3*exp(i*x) + 0.1*exp(-2*i*x)"}, invariants={"mass": 2.2 * np.pi},
        reference=lambda A, d: [0.5j * d(A, 2) + 0.1 * d(A, 3) + 1j * abs(A) ** 2 * A],
    ),
    "self-steepening": Case(
        "i*A_t + A_xx + i*(abs(A)^2*A)_x = 0", DISPERSIVE, RING, 41, 64, end=0.5,
        initial={"A": "0.6 + 0.2*exp(i*x)"}, reference=lambda A, d: [1j * d(A, 2) - d(abs(A) ** 2 * A, 1)],
    ),
    "lossy saturable medium": Case(
        "i*A_t + A_xx + abs(A)^2*A/(1 + s*abs(A)^2) + i*g*A = 0", DISPERSIVE, RING, 31, 48,
        constants={"s": 0.5, "g": 0.2}, initial={"A": "1 + 0.3*exp(i*x)"}, conserves_energy=False,
        reference=lambda A, d: [1j * d(A, 2) + 1j * abs(A) ** 2 * A / (1 + abs(A) ** 2 / 2) - 0.2 * A],
    ),
    "zakharov": Case(
        ["i*E_t + E_xx = n*E", "n_tt - n_xx = (abs(E)^2)_xx"], DISPERSIVE, [-20, 20], 161, 256,
        {"E": "sqrt(2*(1 - v^2))*sech(x - v*t)*exp(i*(v*x/2 + (1 - v^2/4)*t))", "n": "-2*sech(x - v*t)^2"},
        constants={"v": 0.5}, invariants={"mass_E": 3, "mass_n": -4},
    ),
    "q-ball": Case(
        {"lagrangian": "abs(f_t)^2 - abs(f_x)^2 - abs(f)^2 + abs(f)^4", "complex": ["f"]}, HYPERBOLIC, [-32, 32], 130,
        192, {"f": "0.6*sech(0.6*x)*exp(0.8*i*t)"}, invariants={"charge": 1.92, "energy": 1.824},
    ),
    "born-infeld": Case(
        {"lagrangian": "-sqrt(1 - u_t^2 + u_x^2)"}, HYPERBOLIC, RING, 60, 64,
        initial={"u": "0.4*sin(x)", "u_t": "0.3*cos(2*x)"}, reference=born_infeld,
    ),
    "shallow water": Case(
        ["h_t + (h*u)_x = 0", "u_t + u*u_x + 2*h_x = 0"], HYPERBOLIC, RING, 60, 64, end=0.5,
        initial={"h": "1 + 0.1*cos(x)", "u": "0.3 + 0.1*sin(x)"},
        invariants={"mass_h": 2 * np.pi, "mass_u": 0.6 * np.pi},
        reference=lambda h, u, d: [-d(h * u, 1), -d(u**2 / 2 + 2 * h, 1)],
    ),
    "sigma model": Case(
        ["a_tt - a_xx = sin(a)*cos(a)*(b_t^2 - b_x^2)", "(sin(a)^2*b_t)_t = (sin(a)^2*b_x)_x"], HYPERBOLIC, RING, 50,
        48, initial={"a": "1.4 + 0.2*sin(x)", "a_t": 0, "b": "0.3*cos(x)", "b_t": 0.4}, reference=sigma_model,
    ),
    "gross-pitaevskii in a plane": Case(
        "i*psi_t + laplacian(psi)/2 = (x^2 + y^2)/2*psi + g*abs(psi)^2*psi", ON_POINTS, [[-8, 8], [-8, 8]], 0, [64, 64],
        constants={"g": 2}, initial={"psi": "exp(-((x - 1)^2 + y^2)/2 + i*y/2)"}, end=0.5,
        invariants={"mass": np.pi, "energy": 2.125 * np.pi},
        reference=lambda psi, d: [0.5j * (d(psi, 2) + d(psi, 0, 2) - (d.x**2 + d.y**2 + 4 * abs(psi) ** 2) * psi)],
    ),
    "zakharov-kuznetsov": Case(
        "u_t + 6*u*u_x + (u_xx + u_yy)_x = 0", ON_POINTS, [[-16, 16], [-12, 12]], 0, [96, 64], end=0.2,
        initial={"u": "exp(-(x^2 + y^2)/6)/2"}, invariants={"mass": 3 * np.pi},
        reference=lambda u, d: [-3 * d(u**2, 1) - d(u, 3) - d(u, 1, 2)],
    ),
    "zakharov in a plane": Case(
        ["i*E_t + laplacian(E) = n*E", "n_tt - laplacian(n) = laplacian(abs(E)^2)"], ON_POINTS, [RING, RING], 0,
        [24, 24], initial={"E": "0.5 + 0.2*exp(i*(x + y))", "n": "0.1 + 0.2*cos(y)", "n_t": "0.3*sin(x - y)"}, end=0.5,
        reference=lambda E, n, n_t, d: [
            1j * (d(E, 2) + d(E, 0, 2) - n * E), n_t, d(n + abs(E) ** 2, 2) + d(n + abs(E) ** 2, 0, 2)
        ],
    ),
    "klein-gordon in space": Case(
        "u_tt = laplacian(u) - 3*u", ON_POINTS, [RING, RING, RING], 0, [8, 8, 8], {"u": "cos(x + 2*y - z - 3*t)"},
        invariants={"momentum_z": -12 * np.pi**3},
    ),
}  # fmt: skip
