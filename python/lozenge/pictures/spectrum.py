"""The power spectrum of a probe, by Welch's method.

A segment of N samples, Δt apart, loses its mean and is multiplied by Hann's window w. With F its discrete Fourier
transform, P(ω) = Δt |F(ω)|² / (π Σ w²) at ω = 2πk / (N Δt), so that ∫ P dω over ω ≥ 0 is the variance.
"""

from __future__ import annotations

import math

import numpy as np

from .request import Request
from .selection import Selection
from .source import Reals

LONGEST_SEGMENT = 1 << 17  # A longer series is the mean of segments that overlap by at least half.
FEWEST_FRAMES = 8


def power_spectrum(selection: Selection, request: Request) -> tuple[Reals, Reals]:
    """The angular frequencies above zero, and the power at each."""
    time = selection.time
    if time.count < FEWEST_FRAMES:
        request.refuse("panel", f"a spectrum needs {FEWEST_FRAMES} frames, and there are {time.count}. Write more.")
    spacing = time.value(time.begin + 2) - time.value(time.begin + 1)

    def is_even(ranks: range) -> bool:
        return bool(np.all(np.abs(np.diff(time.values(ranks)) - spacing) < 1e-4 * spacing))

    # The frame at the end of a run may come early.
    begin, end = time.begin, time.end
    if time.is_backwards and not is_even(range(begin, begin + 2)):
        begin += 1
    if not time.is_backwards and not is_even(range(end - 2, end)):
        end -= 1
    length = min(end - begin, LONGEST_SEGMENT)
    segments = 1 + math.ceil(2 * (end - begin - length) / length)
    window = np.sin(np.pi * np.arange(length) / length) ** 2
    power = np.zeros(length // 2 + 1)
    for first in np.linspace(begin, end - length, segments).astype(int):
        ranks = range(first, first + length)
        if not is_even(ranks):
            mend = f"Choose a part in which they are with {request.option('range')}."
            request.refuse("panel", f"a spectrum needs frames that are evenly spaced in t. {mend}")
        values = selection.read({time: ranks})
        power += np.abs(np.fft.rfft(window * (values - np.average(values, weights=window)))) ** 2
    power *= spacing / (np.pi * np.sum(window**2) * segments)
    return 2 * np.pi * np.arange(1, len(power)) / (length * spacing), power[1:]
