"""noise(seed, length): its statistics, and that it is one function however it is sampled."""

import numpy as np
import pytest


def noisy(mesh, **sections):
    job = {"model": {"plugin": "klein-gordon"}, "mesh": mesh, "time": {"end": 1e-3}, "initial": {"u": 0, "v": 0}}
    return {**job, "definitions": {"n": "noise(1, 2)"}, "derived": {"a": "n"}, "output": {"every": 1}, **sections}


def first_frame(lozenge, job, *arguments):
    return lozenge.solve(job, *arguments).isel(time=0)


def test_it_is_gaussian_with_the_stated_correlation_and_seeds_are_independent(lozenge):
    # The line holds about 20,000 independent values, so a mean is good to 0.007 or so.
    job = noisy({"domain": [0, 2**16], "points": 2**16}, derived={"a": "n", "b": "noise(2, 2)", "c": "n_x"})
    frame = first_frame(lozenge, job)
    a, b = frame.a.values, frame.b.values
    assert abs(a.mean()) < 0.03
    assert np.mean(a**4) / np.mean(a**2) ** 2 == pytest.approx(3, abs=0.12)
    for r in range(8):
        assert np.mean(a * np.roll(a, r)) == pytest.approx(np.exp(-(r**2) / 8), abs=0.035)
        assert abs(np.mean(a * np.roll(b, r))) < 0.03
    assert np.mean(frame.c.values**2) == pytest.approx(1 / 4, rel=0.035)


@pytest.mark.parametrize(("dimensions", "points"), [(2, 256), (3, 48)])
def test_it_is_isotropic(lozenge, dimensions, points):
    a = first_frame(lozenge, noisy({"domain": [[0, 2 * points]] * dimensions, "points": points})).a.values
    assert np.mean(a**2) == pytest.approx(1, abs=0.04)
    for axis in range(dimensions):
        assert np.mean(a * np.roll(a, 1, axis)) == pytest.approx(np.exp(-1 / 2), abs=0.04)
    assert np.mean(a * np.roll(a, (1, 1), (0, 1))) == pytest.approx(np.exp(-1), abs=0.04)


def test_it_is_periodic_smooth_and_the_same_on_any_mesh(lozenge):
    domain = [[-7, 13], [0, 9]]
    derived = {"a": "n", "b": "n(x + 20, y - 9)", "c": "n_xyy"}
    fine = first_frame(lozenge, noisy({"domain": domain, "points": [64, 32]}, derived=derived), "--threads", 2)
    coarse = first_frame(lozenge, noisy({"domain": domain, "points": [16, 8]}), "--threads", 1)
    np.testing.assert_allclose(coarse.a, fine.a[::4, ::4], atol=1e-14)
    np.testing.assert_allclose(fine.b, fine.a, atol=1e-13)
    kx, ky = 2 * np.pi * np.fft.fftfreq(64, 20 / 64), 2 * np.pi * np.fft.fftfreq(32, 9 / 32)[:, None]
    np.testing.assert_allclose(fine.c, np.fft.ifft2(-1j * kx * ky**2 * np.fft.fft2(fine.a)).real, atol=1e-10)


def test_between_walls_it_does_not_depend_on_the_domain(lozenge):
    walls = {"left": {"u": 0}, "right": {"u": 0}}
    near = first_frame(lozenge, noisy({"domain": [0, 8], "cells": 8}, boundary=walls, derived={"a": "n(x - 64)"}))
    far = first_frame(lozenge, noisy({"domain": [-64, -56], "cells": 8}, boundary=walls))
    np.testing.assert_allclose(near.a, far.a, atol=1e-12)


@pytest.mark.parametrize("length", [0.7, 5])
def test_a_scan_over_seeds_has_variance_1_on_a_ring_that_is_short_for_the_length(lozenge, length):
    job = noisy({"domain": [0, 1], "points": 16}, definitions={"n": f"noise(seed, {length})"}, constants={"seed": 0})
    job["integrals"] = {f"m{k}": f"noise(seed*40 + {k}, {length})^2" for k in range(40)}
    job["scan"] = {"constants.seed": list(range(25))}
    lozenge("scan", lozenge.write(job), "-o", "scan.nc")
    scan = lozenge.open("scan.nc")
    assert np.mean([scan[f"m{k}"] for k in range(40)]) == pytest.approx(1, abs=0.15)
    assert len(np.unique(scan.m0.isel(time=0))) == 25
