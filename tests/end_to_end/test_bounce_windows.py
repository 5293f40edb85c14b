"""The example's map of phi^4 collisions has the known windows and critical speed."""

import numpy as np
import pytest


@pytest.mark.long
def test_bounce_windows(lozenge, source_dir):
    lozenge("scan", source_dir / "examples/bounce_windows.json", "--threads", 1)
    centre = lozenge.open("bounce_windows.nc").u.sel(x=0)
    c, u = centre.c.values, centre.values
    assert c == pytest.approx(np.linspace(0.18, 0.28, 201))
    dips = (u[:, :-1] > 0) & (u[:, 1:] <= 0)
    bounces = dips.sum(axis=1)
    escaped = np.abs(u[:, -30:] - 1).max(axis=1) < 0.1

    twice = np.flatnonzero(escaped & (bounces == 2))
    first_window = np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1)[0]
    assert c[first_window[[0, -1]]] == pytest.approx([0.193, 0.203], abs=0.0006)

    once = escaped & (bounces == 1)
    first = once.argmax()
    assert once[first:].all()
    assert 0.2595 - 1e-12 < c[first - 1] < c[first] < 0.2605 + 1e-12

    # That bracket depends on how long the run is, and this does not. Just below the critical speed the kinks come back
    # after a time T, with 1/T^2 nearly proportional to the energy that they lack, and so to critical^2 - c^2.
    near = slice(first - 4, first)
    returns = np.array([np.diff(centre.time.values[1:][each])[0] for each in dips[near]])
    critical = np.sqrt(np.polyfit(returns**-2.0, c[near] ** 2, 1)[1])
    assert critical == pytest.approx(0.2600, abs=0.0005)

    assert lozenge.json("plot", "bounce_windows.nc")["shown"] == {"c": [0.18, 0.28], "t": [0, 300], "x": [0, 0]}
