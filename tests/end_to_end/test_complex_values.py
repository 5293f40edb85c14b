"""Complex initial data from files and from Python, and complex fields in Datasets and pictures."""

import pickle
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray
from conftest import BUILD_DIR

sys.path.insert(0, str(BUILD_DIR / "python"))
import lozenge as lz  # noqa: E402

pytestmark = pytest.mark.usefixtures("lozenge")

X = np.linspace(-16, 16, 128, endpoint=False)
Y = np.linspace(-12, 12, 96, endpoint=False)
LINE = {
    "model": {"plugin": "nls"},
    "mesh": {"domain": [-16, 16], "points": 128},
    "time": {"end": 0.25},
    "initial": {"psi": "exp(-x^2/4 + i*x)"},
    "output": {"every": 0.125},
}
PLANE = LINE | {"mesh": {"domain": [[-16, 16], [-12, 12]], "points": [128, 96]}}
TYPED = LINE | {"model": {"equation": "i*psi_t + psi_xx = 0"}}


def packet(x, y=0):
    return np.exp(-(x**2 + y**2) / 4 + 1j * (x - y))


def start(job, psi):
    return lz.Simulation(job | {"initial": {"psi": psi}}).fields("psi").psi.values


def save(layout, values, **axes):
    with netCDF4.Dataset("data.nc", "w") as file:
        for name, at in axes.items():
            file.createDimension(name, len(at))
            file.createVariable(name, "f8", (name,))[:] = at
        if layout == "pair":
            file.createVariable("psi_re", "f8", tuple(axes))[:] = values.real
            file.createVariable("psi_im", "f8", tuple(axes))[:] = values.imag
        elif layout == "real":
            file.createVariable("psi", "f8", tuple(axes))[:] = values.real
        elif layout == "dimension":
            file.createDimension("complex", 2)
            file.createVariable("psi", "f8", (*axes, "complex"))[:] = np.stack([values.real, values.imag], -1)
        else:
            pair = np.dtype([("r", layout), ("i", layout)])
            stored = np.empty(values.shape, pair)
            stored["r"], stored["i"] = values.real, values.imag
            file.createVariable("psi", file.createCompoundType(pair, "pair"), tuple(axes))[:] = stored
    return {"file": "data.nc"}


@pytest.mark.parametrize("layout", ["pair", "real", "dimension", "f8", "f4"])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_complex_field_is_read_from_netcdf(layout, dimensions):
    job, axes = (LINE, {"x": X}) if dimensions == 1 else (PLANE, {"y": Y, "x": X})
    values = packet(X) if dimensions == 1 else packet(X, Y[:, None])
    found = start(job, save(layout, values, **axes))
    rounding = np.finfo(np.float32).eps if layout == "f4" else 1e-14
    assert np.abs(found - (values.real if layout == "real" else values)).max() < rounding


@pytest.mark.parametrize("layout", ["dimension", "f8"])
def test_a_complex_variable_is_refused_for_a_real_field(layout):
    with pytest.raises(lz.Refusal, match="complex"):
        lz.run(LINE | {"initial": {"p": save(layout, packet(X), x=X) | {"column": "psi"}}})


def test_a_complex_field_is_read_from_numpys_tables():
    psi = packet(X)
    np.savetxt("whole.txt", np.c_[X, psi], header="x psi")
    np.savetxt("parts.csv", np.c_[X, psi.imag, psi.real], delimiter=",")
    for data in ({"file": "whole.txt"}, {"file": "whole.txt", "column": 2}, {"file": "parts.csv", "column": [3, 2]}):
        assert np.abs(start(LINE, data) - psi).max() < 1e-14
    for column, cause in (([2], "list of two"), ([2, 2], "both parts"), ([2, 4], "no column 4")):
        with pytest.raises(lz.Refusal, match=cause):
            start(LINE, {"file": "parts.csv", "column": column})


@pytest.mark.parametrize(("first", "second"), [(LINE, TYPED), (TYPED, LINE), (PLANE, PLANE)])
def test_a_result_serves_as_complex_initial_data(first, second):
    last = lz.run(first, output="first.nc").psi.isel(time=-1)
    for data in ({"file": "first.nc"}, last):
        assert np.abs(start(second, data) - last.values).max() < 1e-14


@pytest.mark.parametrize("job", [LINE, TYPED])
def test_python_gives_complex_initial_data(job):
    for data in (packet, xarray.DataArray(packet(X), coords={"x": X})):
        assert np.abs(start(job, data) - packet(X)).max() < 1e-14
        assert np.abs(lz.run(job, initial={"psi": data}).psi[0] - packet(X)).max() < 1e-14
        assert lz.check(job, initial={"psi": data})["status"] != "refused"
    assert np.abs(start(job, lambda x: packet(x).real) - packet(X).real).max() < 1e-14
    for number in (0.5 - 2j, np.complex64(0.5 - 2j), lambda x: 0.5 - 2j):
        assert np.abs(start(job, number) - (0.5 - 2j)).max() < 1e-14
    with pytest.raises(lz.Refusal, match="nan"):
        start(job, lambda x: np.ma.masked_where(x > 3, packet(x)))


def test_a_complex_function_of_two_axes():
    assert np.abs(start(PLANE, packet) - packet(X, Y[:, None])).max() < 1e-14


def test_complex_constants():
    job = LINE | {"constants": {"a": "c^2/abs(c)", "c": 3 - 4j, "n": "c*conj(c)"}, "time": {"end": "n/100"}}
    assert np.abs(start(job, "a") - (3 - 4j) ** 2 / 5).max() < 1e-14
    assert lz.Simulation(job).end_time == 0.25
    with pytest.raises(lz.Refusal, match="must be real") as caught:
        lz.run(job, set={"time.end": "c"})
    assert caught.value.key == "time.end"
    with pytest.raises(lz.Refusal, match="hides the imaginary unit"):
        lz.run(job, set={"constants.i": 2})


def test_a_free_packet_comes_back_complex():
    result = lz.run(TYPED, output="r.nc")
    t, x = result.time, result.x
    exact = np.exp(-((x - 2 * t) ** 2) / (4 + 4j * t) + 1j * (x - t)) / np.sqrt(1 + 1j * t)
    assert result.psi.dtype == complex and abs(result.psi - exact).max() < 1e-10
    with lz.open("r.nc") as stored:
        assert np.array_equal(stored.psi[[2, 0], 5::7], result.psi[[2, 0], 5::7])
        assert stored.psi[1, 64] == result.psi[1, 64]
        xarray.testing.assert_identical(stored, result)
    xarray.testing.assert_identical(pickle.loads(pickle.dumps(result)), result)
    simulation = lz.Simulation(TYPED)
    simulation.advance_to(0.25)
    assert abs(simulation.fields().psi - exact.isel(time=-1)).max() < 1e-10
    assert abs(simulation.fields("psi", x=1).psi - exact.isel(time=-1).sel(x=1)) < 1e-10


def test_a_shipped_model_keeps_its_parts_and_can_be_saved():
    result = lz.run(LINE, output="r.nc")
    result.isel(time=slice(None)).to_netcdf("copy.nc")
    with xarray.open_dataset("r.nc") as plain, xarray.open_dataset("copy.nc") as copy:
        assert np.array_equal(result.psi, plain.p + 1j * plain.q)
        xarray.testing.assert_equal(copy, plain)
        assert np.array_equal(result.p, plain.p) and np.array_equal(result.q, plain.q)
    assert "psi" not in lz.run(LINE, set={"output.fields": ["p"]})


def test_a_scan_takes_and_gives_complex_fields():
    job = TYPED | {"model": {"equation": "i*psi_t + a*psi_xx = 0"}, "scan": {"constants.a": [1, 2]}}
    result = lz.scan(job, initial={"psi": packet})
    assert abs(result.psi.sel(a=2, time=0.125) - result.psi.sel(a=1, time=0.25)).max() < 1e-10
    assert np.abs(result.psi.sel(a=2, time=0) - packet(X)).max() < 1e-14


@pytest.mark.parametrize(
    ("field", "label", "expected"),
    [
        (None, r"|$\psi$|", np.abs),
        ("psi", r"|$\psi$|", np.abs),
        ("abs(psi)^2", r"|$\psi$|$^2$", lambda psi: np.abs(psi) ** 2),
        ("psi_re", r"Re $\psi$", np.real),
        ("imag(psi)", r"Im $\psi$", np.imag),
        ("arg(psi)", r"arg $\psi$", np.angle),
    ],
)
def test_each_aspect_of_a_complex_field_is_drawn(field, label, expected):
    result = lz.run(TYPED, output="r.nc")
    for source in (Path("r.nc"), result, result.psi):
        axes = lz.plot(source, field=field, at={"t": 0}, range={"x": (-3, 3)}).axes[0]
        x, drawn = axes.lines[0].get_data()
        assert axes.get_ylabel() == label and np.abs(drawn - expected(packet(x))).max() < 1e-13


def test_a_phase_is_not_averaged_across_its_cut():
    x = np.linspace(0, 1, 5000)
    psi = np.tile(-1 + 0.01j * (-1) ** np.arange(x.size), (20, 1))
    wave = xarray.Dataset({"psi": (("time", "x"), psi)}, {"time": np.arange(20), "x": x})
    image = lz.plot(wave, field="arg(psi)", panel="map").axes[0].images[0]
    assert np.abs(image.get_array()).min() > 3.1 and image.get_clim() == (-np.pi, np.pi)
