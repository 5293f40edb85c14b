"""The examples that rest on definitions, special functions and noise."""

from pathlib import Path

import numpy as np
from scipy import optimize

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def test_a_black_hole_rings_at_its_fundamental_frequency(lozenge):
    assert lozenge.run(EXAMPLES / "ringdown.json")["warnings"] == []
    # By t = 40 the overtones have died away, and the power-law tail is still small.
    signal = lozenge.open("ringdown.nc").u.squeeze().sel(time=slice(40, 70))
    t = signal.time.values - 40

    def misfit(frequency):
        wave = np.exp(-1j * complex(*frequency) * t)
        basis = np.c_[wave.real, wave.imag]
        return (basis @ np.linalg.lstsq(basis, signal.values, rcond=None)[0] - signal.values) / abs(signal.values).max()

    fitted = optimize.least_squares(misfit, [0.7, -0.2]).x
    np.testing.assert_allclose(fitted, [0.7473, -0.1779], rtol=0.005)


def test_noise_grows_at_the_rates_of_linear_theory(lozenge):
    assert lozenge.run(EXAMPLES / "modulation_instability.json")["warnings"] == []
    result = lozenge.open("modulation_instability.nc")
    size = np.hypot(result.psi_re, result.psi_im)
    early, late = (abs(np.fft.rfft(size.sel(time=t, method="nearest"))) for t in (0, 5))
    k = 2 * np.pi * np.arange(early.size) / 50
    unstable = (k > 0) & (k < 2)
    # The noise begins with a uniform phase, so each ripple grows as cosh(rate t).
    rates = np.arccosh(late[unstable] / early[unstable]) / 5
    np.testing.assert_allclose(rates, k[unstable] * np.sqrt(1 - k[unstable] ** 2 / 4), rtol=1e-3)
    stable = (k > 2) & (k < 6)
    assert (late[stable] < 1.01 * early[stable]).all()
    assert size.max() > 2
