"""The Python package in two and three dimensions, against an oblique plane wave of the Klein-Gordon equation."""

import numpy as np
import pytest
import xarray
from test_python import assert_same, lz

pytestmark = [pytest.mark.usefixtures("lozenge"), pytest.mark.filterwarnings("error::lozenge.LozengeWarning")]

# The axes differ in length, count and wavenumber, so that no exchange of two can pass.
DOMAIN, POINTS, WAVENUMBERS = [[0, 2 * np.pi], [-np.pi, 3 * np.pi], [1, 1 + np.pi]], [16, 12, 10], [1, -0.5, 2]


class Wave:
    def __init__(self, dimensions):
        self.axes, self.k = list("xyz"[:dimensions]), WAVENUMBERS[:dimensions]
        self.omega = np.sqrt(1 + np.dot(self.k, self.k))
        phase = " + ".join(f"({k})*{axis}" for k, axis in zip(self.k, self.axes))
        self.job = {
            "model": {"plugin": "klein-gordon", "parameters": {"mass": 1}},
            "constants": {"o": self.omega},
            "mesh": {"domain": DOMAIN[:dimensions], "points": POINTS[:dimensions]},
            "time": {"end": 2},
            "initial": {"u": f"sin({phase})", "v": f"-o*cos({phase})"},
            "output": {"every": 0.5},
        }

    def u(self, *position, t=0):
        return np.sin(sum(k * x for k, x in zip(self.k, position, strict=True)) - self.omega * t)

    def v(self, *position):
        return -self.omega * self.u(*position, t=-np.pi / 2 / self.omega)

    def error(self, result):
        return np.abs(result.u - self.u(*(result[axis] for axis in self.axes), t=result.time)).values.max()


@pytest.fixture(params=[2, 3])
def wave(request):
    return Wave(request.param)


def test_a_result_equals_the_programs_file(lozenge, wave):
    result = lz.run(wave.job)
    assert result.u.dims == ("time", *reversed(wave.axes))
    assert wave.error(result) < 1e-9
    assert_same(result, lozenge.solve(wave.job))
    assert lz.report(result)["points"] == POINTS[: len(wave.axes)]
    assert sum(bool(axes.images) for axes in lz.plot(result).axes) == (4 if len(wave.axes) == 2 else 12)


def test_momenta_that_are_round_off_get_no_panel():
    result = lz.run(Wave(2).job, initial={"u": "sin(x)*exp(sin(y/2)/20)", "v": 0})
    assert not any("momentum" in axes.get_ylabel() + axes.get_title() for axes in lz.plot(result).axes)


@pytest.mark.parametrize("points", [{"y": 0.3, "x": {"stride": 2}}, [[0.1, 0.2], [3, -1], [1, 7]]])
def test_slices_and_lists_of_points(lozenge, points):
    wave = Wave(2)
    job = wave.job | {"output": {"every": 0.5, "points": points}}
    result = lz.run(job)
    assert wave.error(result) < 1e-9
    assert_same(result, lozenge.solve(job))
    for drawn in (result, "job.nc"):
        first = lz.plot(drawn, panel="curves").axes[0].lines[0]
        assert list(first.get_ydata()) == list(result.u.values.reshape(5, -1)[:, 0])


def test_a_scan_of_planes_is_drawn():
    job = Wave(2).job | {"scan": {"model.parameters.mass": [1, 2, 3]}}
    result = lz.scan(job)
    assert result.u.dims[1:] == ("time", "y", "x")
    assert Wave(2).error(result.isel({result.u.dims[0]: 0})) < 1e-9
    assert [axes.get_title()[-3:] for axes in lz.plot(result).axes if axes.images] == ["= 1", "= 2", "= 3"]


@pytest.mark.parametrize("threads", [1, 2])
def test_functions_take_a_coordinate_for_each_axis(wave, threads):
    assert wave.error(lz.run(wave.job | {"initial": {"u": wave.u, "v": wave.v}}, threads=threads)) < 1e-9


@pytest.mark.parametrize("function", [lambda x: x, lambda x, y, z: x, lambda y, x: x, lambda x, a=2: a * x, np.sin])
def test_a_function_of_other_arguments_is_refused(function):
    with pytest.raises(lz.Refusal, match="lambda x, y: ") as caught:
        lz.run(Wave(2).job, initial={"u": function})
    assert caught.value.key == "initial.u"


def test_a_frame_goes_on_in_any_order_of_dimensions(wave):
    frame = lz.run(wave.job).sel(time=1)
    initial = {"u": frame.u.transpose(*np.roll(wave.axes, 2)), "v": frame.v.isel(y=slice(None, None, -1))}
    assert wave.error(lz.run(wave.job, initial=initial, set={"time.start": 1})) < 1e-9


def test_an_array_on_a_grid_of_its_own():
    wave = Wave(2)
    x, y = (xarray.DataArray(at, coords={axis: at}) for axis, at in zip("xy", np.linspace([-1, -4], [7, 10], 400).T))
    assert wave.error(lz.run(wave.job, initial={"u": wave.u(x, y), "v": wave.v(x, y)})) < 1e-6


@pytest.mark.parametrize("dimensions", ["x", "xz", "xyz", "xyt"])
def test_an_array_on_other_axes_is_refused(dimensions):
    array = xarray.DataArray(
        np.zeros([30] * len(dimensions)), [(axis, np.linspace(-10, 10, 30)) for axis in dimensions]
    )
    with pytest.raises(lz.Refusal) as caught:
        lz.run(Wave(2).job, initial={"u": array})
    assert caught.value.key == "initial.u"


def test_an_array_of_a_plane_is_refused_on_a_line(breather):
    with pytest.raises(lz.Refusal) as caught:
        lz.run(breather, initial={"u": xarray.DataArray(np.eye(70), [(axis, np.arange(-35, 35)) for axis in "yx"])})
    assert caught.value.key == "initial.u"


def test_a_simulation_is_sampled_anywhere(wave):
    simulation = lz.Simulation(wave.job)
    simulation.advance_to(1.3)
    assert simulation.axes == wave.axes
    whole, line = simulation.fields(), simulation.fields("u", x=[2, 0.1, 1], y=0.7)
    listed = simulation.fields("u", points=np.random.default_rng(1).uniform(1, 4, (5, len(wave.axes))))
    assert [each.u.dims for each in (whole, line, listed)] == [
        tuple(reversed(wave.axes)),
        (*wave.axes[2:], "x"),
        ("point",),
    ]
    assert max(map(wave.error, (whole, line, listed))) < 1e-9
    volume = np.prod(np.diff(DOMAIN[: len(wave.axes)]))
    assert (whole.u**2 * whole.weight).sum().item() == pytest.approx(volume / 2)
    assert whole.momentum_y.item() == pytest.approx(wave.omega * wave.k[1] * volume / 2)
    assert any(axes.images for axes in lz.plot(whole).axes)
    assert lz.plot(listed).axes[0].lines[0].get_ydata().tolist() == listed.u.values.tolist()


@pytest.mark.parametrize(
    ("where", "key"),
    [
        ({"z": 0}, "z"),
        ({"y": [[0]]}, "y"),
        ({"y": 99}, "y"),
        ({"points": [0, 1]}, "points"),
        ({"points": [[0, 1, 2]]}, "points"),
        ({"points": [[0, 1]], "x": 0}, "points"),
    ],
)
def test_positions_that_cannot_be_sampled(where, key):
    with pytest.raises(lz.Refusal, match=rf"\b{key}\b"):
        lz.Simulation(Wave(2).job).fields(**where)


def test_converge_takes_points_and_dispersion_an_axis():
    pulse = "exp(2*sin(x + y/2 - o*t))"
    job = Wave(2).job | {
        "model": {"plugin": "klein-gordon", "parameters": {"mass": 0}},
        "constants": {"o": "sqrt(5/4)"},
        "initial": {"u": pulse, "v": f"-2*o*cos(x + y/2)*{pulse}"},
        "exact": {"u": pulse},
    }
    rows = lz.converge(job, points=[16, 32, 64])["rows"]
    assert [(row["points_x"], row["points_y"]) for row in rows] == [(16, 12), (32, 24), (64, 48)]
    assert rows[0]["error_u"] > 1e-3 and rows[1]["error_u"] < 1e-7 and rows[2]["error_u"] < 1e-12
    found = lz.dispersion(Wave(2).job, axis="y", wavenumbers=[0.5])
    assert (found["axis"], found["rows"][-1]["pde_frequency"]) == ("y", pytest.approx(np.sqrt(5 / 4)))
    with pytest.raises(lz.Refusal, match="`points`"):
        lz.converge(job, cells=[8, 16])
    with pytest.raises(lz.Refusal, match="axis"):
        lz.dispersion(job, axis="z")
