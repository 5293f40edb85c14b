"""Jobs give physical fields, and potentials and their jumps are derived."""

import equations
import numpy as np
import pytest
from scipy.special import erf
from test_models import example, run


def first_frame(lozenge, job, *settings):
    summary = run(lozenge, job, "time.end=0.1", "exact=null", *settings)
    assert summary["warnings"] == []
    frame = lozenge.open(summary["outputs"][0]["file"]).isel(time=0)
    return frame, frame.x.values


@pytest.mark.parametrize("points", ["nodes", 57])
@pytest.mark.parametrize("initial", ['{"u": "sech(x/2)^2/2"}', '{"phi": "1 + tanh(x/2)"}'])
def test_kdv_first_frame(lozenge, initial, points):
    frame, x = first_frame(lozenge, example("kdv"), f"initial={initial}", f"output.points={points}")
    u = 0.5 / np.cosh(x / 2) ** 2
    np.testing.assert_allclose(frame.phi, 1 + np.tanh(x / 2), atol=1e-10)
    np.testing.assert_allclose(frame.u, u, atol=1e-11)
    np.testing.assert_allclose(frame.v, -u * np.tanh(x / 2), atol=1e-8)
    np.testing.assert_allclose(frame.w, u / 2, atol=1e-4)  # It comes from the solve, so it has the scheme's error.


@pytest.mark.parametrize("method", ["diamond", "box"])
@pytest.mark.parametrize("chi", [0, 3])
def test_maxwell_first_frame(lozenge, method, chi):
    settings = [f'model.parameters={{"eps": "2 + sin(x*pi/15)", "mu": 3, "chi": {chi}}}', f"scheme.method={method}"]
    frame, x = first_frame(lozenge, example("maxwell"), *settings)
    E = np.exp(-(x**2))
    np.testing.assert_allclose(frame.E, E, rtol=1e-13, atol=1e-200)
    np.testing.assert_allclose(frame.D, (2 + np.sin(x * np.pi / 15)) * E + chi * E**3, rtol=1e-13, atol=1e-200)
    np.testing.assert_allclose(frame.H, 1.5 * E, atol=1e-10)
    np.testing.assert_allclose(frame.A, 4.5 * np.sqrt(np.pi) / 2 * (1 + erf(x)), atol=1e-13)


def test_a_density_gives_its_amplitude_far_into_its_tails(lozenge):
    frame, x = first_frame(lozenge, example("nls"), 'initial={"density": "exp(-x^2)", "q": 0}')
    np.testing.assert_allclose(frame.p, np.exp(-(x**2) / 2), rtol=1e-12)


def test_potential_meets_the_wall_that_holds_it(lozenge):
    frame, _ = first_frame(lozenge, example("maxwell"), 'boundary={"left": {"D": 0}, "right": {"A": 5}}')
    assert frame.A[-1] == pytest.approx(5, abs=1e-13)


def test_maxwell_pulse_goes_round_the_ring(lozenge):
    settings = ["time.end=45", "time.start=0", "output.every=45", 'exact={"E": "exp(-x^2)"}']
    assert run(lozenge, example("maxwell"), *settings)["errors"]["E"]["final"] < 1e-5


def test_given_potential_gets_its_jump(lozenge):
    settings = ['initial={"A": "tanh(x)", "E": "sech(x)^2/n"}', 'exact={"H": "sech(x - t/n)^2"}', "time.end=2"]
    summary = run(lozenge, example("maxwell"), *settings)
    assert summary["warnings"] == []
    assert summary["errors"]["H"]["largest"] < 1e-4


def test_typed_equation_gets_its_potential(lozenge):
    job = equations.KDV | {"scheme": {}, "initial": {"u": "sech(x/2)^2/2"}, "exact": {"u": "sech((x - t)/2)^2/2"}}
    assert run(lozenge, job, "time.end=1")["errors"]["u"]["largest"] < 1e-4


def test_scan_derives_the_jump_at_each_point(lozenge):
    settings = ["--set", 'scan={"constants.a": [0.4, 0.6]}', "--set", "time.end=0.2"]
    lozenge("scan", example("kdv"), "-o", "scan.nc", "--threads", 1, *settings)
    result = lozenge.open("scan.nc")
    np.testing.assert_allclose(result.mass.isel(time=-1), 4 * result.a, rtol=1e-7)
    assert result.error_u.max() < 1e-4


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("maxwell", "initial.D=1", "initial.E: the other initial data already fix E"),
        ("nls", 'initial={"density": 1}', "density alone does not fix p and q"),
        ("kdv", "initial.phi=x", "Leave phi out: it is derived"),
        ("kdv", 'boundary={"jump": {"phi": 3}}', "boundary.jump.phi is 3. Leave that jump out"),
        ("kdv", "initial.u=sqrt(x)", "initial.u (from --set): the value at x = -24.99"),
    ],
)
def test_data_that_clash_are_refused(lozenge, name, setting, message):
    assert message in lozenge.refusal(example(name), "--set", setting)
