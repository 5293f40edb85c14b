"""The sixteen breathers by SciPy's DOP853 with FFT derivatives. Usage: scipy_breathers.py POINTS TOLERANCE."""

import sys

import numpy as np
from scipy.fft import irfft, rfft, rfftfreq
from scipy.integrate import solve_ivp

COPIES, END, S = 16, 1000, np.sqrt(0.5)
n, tolerance = COPIES * int(sys.argv[1]), float(sys.argv[2])
dx = 80 * COPIES / n
envelope = 1 / np.cosh(S * (np.arange(n) * dx % 80 - 40))
symbol = -((2 * np.pi * rfftfreq(n, dx)) ** 2)


def rates(_, state):
    return np.concatenate([state[n:], irfft(symbol * rfft(state[:n]), n) - np.sin(state[:n])])


start = np.concatenate([np.zeros(n), 4 * S * envelope])
u = solve_ivp(rates, (0, END), start, "DOP853", [END], rtol=tolerance, atol=tolerance).y[:n, -1]
print(f"error {np.linalg.norm(u - 4 * np.arctan(np.sin(S * END) * envelope)) * np.sqrt(dx / COPIES):.3e}")
