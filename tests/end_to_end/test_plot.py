"""Pictures are read back as a person would read them: colours against the bar, and words from the PDF.

Most cases call the plotter in this process, since each start of it takes a second.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import netCDF4
import numpy as np
import pytest
import xarray
from conftest import SOURCE_DIR, folder_contents, limit_file_size
from PIL import Image

# The subpackage stands alone, so it is tested without the compiled module.
sys.path.append(str(SOURCE_DIR / "python" / "lozenge"))
from pictures import PlotError, movie, plot  # noqa: E402

sys.path.pop()
pytestmark = pytest.mark.usefixtures("lozenge")  # For its empty folder.

GREY = (158, 158, 158)
BLUE = (0, 114, 178)


def write(values, file="r.nc", field="u", **coordinates):
    """A result with these coordinates, in this order. `values` is an array or a function of them."""
    with netCDF4.Dataset(file, "w", format="NETCDF3_64BIT_OFFSET") as result:
        for name, at in coordinates.items():
            result.createDimension(name, len(at))
            result.createVariable(name, "f8", (name,))[:] = at
        if callable(values):
            values = values(*np.meshgrid(*coordinates.values(), indexing="ij", sparse=True))
        shape = [len(at) for at in coordinates.values()]
        result.createVariable(field, "f8", tuple(coordinates), fill_value=np.nan)[:] = np.broadcast_to(values, shape)
    return file


class Picture:
    """The inside of the main frame, and the colour bar beside it."""

    def __init__(self, result="r.nc", **options):
        figure = plot(result, dpi=100, **options)
        figure.canvas.draw()
        pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)

        def inside(axes):
            left, bottom, right, top = np.round(axes.bbox.extents).astype(int)
            return pixels[bottom:top, left:right]

        self.inside = inside(figure.axes[0])
        bars = [axes for axes in figure.axes if axes.get_label() == "<colorbar>"]
        if bars:
            self.bar = inside(bars[0])[:, 4]
            self.bar[:2], self.bar[-2:] = self.bar[2], self.bar[-3]  # Under the frame.

    def at(self, across, up):
        return tuple(self.inside[int(up * len(self.inside)), int(across * self.inside.shape[1])])

    def level(self, across, up):
        """How far up the bar that place's colour is."""
        distance = np.abs(self.bar - self.at(across, up)).sum(axis=1)
        assert distance.min() < 12
        return (distance.argmin() + 0.5) / len(self.bar)

    def heights(self, across):
        """Where the first curve crosses a vertical line."""
        cover = (255 - self.inside[:, int(across * self.inside.shape[1])]) / np.subtract(255, BLUE)
        return (np.flatnonzero((cover.min(axis=1) > 0.4) & (np.ptp(cover, axis=1) < 0.05)) + 0.5) / len(cover)


def pdf_words():
    text = subprocess.run(["pdftotext", "-raw", "p.pdf", "-"], capture_output=True, text=True, check=True).stdout
    return "".join(text.split())


def words(result="r.nc", **options):
    plot(result, **options).savefig("p.pdf")
    return pdf_words()


def printed(lozenge, *arguments):
    lozenge("plot", *arguments, "-o", "p.pdf")
    return pdf_words()


def shown(lozenge, *arguments):
    return lozenge.json("plot", "r.nc", "--dpi", 50, *arguments)["shown"]


def test_breather_matches_its_exact_solution(lozenge, breather):
    lozenge.run(breather | {"time": {"end": 9}}, "--threads", 1)
    picture = Picture("job.nc", range={"x": (-6, 4), "u": (-np.pi, np.pi)})
    s = np.sqrt(0.5)
    for across, up in 0.01 + 0.98 * np.random.default_rng(1).random((40, 2)):
        exact = 4 * np.arctan(np.sin(s * 9 * up) / np.cosh(s * (10 * across - 6)))
        assert picture.level(across, up) == pytest.approx(0.5 + exact / (2 * np.pi), abs=0.012)
    text = printed(lozenge, "job.nc")
    for label in ("job.nc(sine-gordon)", "energy=11.313", "relativechange", "errorinu", "t=9", "−20"):
        assert label in text
    report = lozenge.json("plot", "job.nc", "--field", "v", "--range", "x=-pi:", "--range", "v=:1")
    assert report.pop("shown") == {"t": [0, 9], "x": [-np.pi, 30]}
    assert report == {"status": "done", "file": "job.png", "field": "v", "warnings": []}
    assert Image.open("job.png").width == 1400


def test_damped_energy_is_not_called_a_drift(lozenge, breather):
    del breather["exact"]
    lozenge.run(breather | {"damping": {"v": 0.2}}, "--threads", 1)
    text = words("job.nc")
    assert "energy" in text
    assert not any(word in text for word in ("drift", "error", "relative"))


@pytest.mark.parametrize("low", [-1, 0], ids=["signed", "positive"])
def test_lightness_is_even_along_the_bar(low):
    bar = Picture(write(lambda t, x: x, time=[0, 1], x=np.linspace(low, 1, 20))).bar / 255
    luminance = np.where(bar < 0.04045, bar / 12.92, ((bar + 0.055) / 1.055) ** 2.4) @ [0.2126, 0.7152, 0.0722]
    lightness = 116 * np.cbrt(luminance) - 16
    distance = np.abs(np.linspace(low, 1, len(bar)))
    line = np.polyfit(distance, lightness, 1)
    assert np.abs(np.polyval(line, distance) - lightness).max() < 2.5
    assert line[0] < -60 if low < 0 else line[0] > 60


def test_white_is_at_zero():
    picture = Picture(write(lambda t, x: x, time=[0, 1], x=np.linspace(-1, 3, 20)))
    assert min(picture.at(0.25, 0.5)) > 245


@pytest.mark.parametrize("size", [1, 1e-310, 1.7e308])
def test_uneven_points_in_any_order_at_any_size(size):
    x = np.random.default_rng(2).permutation(np.linspace(0, 1, 30) ** 3)
    picture = Picture(write(lambda t, x: size * (1.5 * x + 0.5 * t - 1), time=[0, 0.1, 1], x=x))
    for across, up in [(0.1, 0.05), (0.3, 0.8), (0.9, 0.4)]:
        assert picture.level(across, up) == pytest.approx(0.75 * across + 0.25 * up, abs=0.01)


@pytest.mark.parametrize("value", [0, -3, 1e300])
def test_constant_field_is_the_middle_of_the_bar(value):
    picture = Picture(write(value, time=[0, 1, 2], x=np.linspace(0, 1, 50) ** 2))
    assert (picture.inside[2:-2, 2:-2] == picture.at(0.5, 0.5)).all()
    assert picture.level(0.5, 0.5) == pytest.approx(0.5, abs=0.01)


def test_fine_detail_does_not_alias():
    x = np.linspace(0, 1, 140_000)  # Three pieces.
    picture = Picture(write(lambda t, x: 2 + x + np.sin(2 * np.pi * 3011 * x), time=[0, 1], x=x))
    for across in np.linspace(0.02, 0.98, 97):
        assert picture.level(across, 0.5) == pytest.approx((1 + across) / 3, abs=0.01)


def test_oscillation_that_would_cancel_is_shown_by_its_size():
    write(lambda t, x: x * np.sin(t), time=np.arange(20_000.0), x=np.linspace(0, 1, 9))
    picture = Picture("r.nc", range={"u": (0, 1)})
    assert picture.level(0.8, 0.5) == pytest.approx(0.8 * 2 / np.pi, abs=0.02)
    assert "mean|u|" in words("r.nc")


def test_curve_keeps_a_lone_spike():
    u = np.zeros((200_001, 1))
    u[150_000] = 1
    picture = Picture(write(u, time=np.arange(len(u)), x=[0]), range={"u": (-1, 3)})
    assert np.concatenate([picture.heights(0.75 + k / 600) for k in range(-2, 3)]).max() == pytest.approx(0.5, abs=0.01)
    assert picture.heights(0.4).mean() == pytest.approx(0.25, abs=0.01)


@pytest.mark.long
def test_memory_does_not_grow_with_the_result(lozenge):
    def peak_megabytes(points):
        write(lambda t, x: t + x, time=np.arange(4.0), x=np.linspace(0, 1, points))
        done = subprocess.run(["time", "-f", "%M", lozenge.executable, "plot", "r.nc"], capture_output=True, check=True)
        return int(done.stderr.split()[-1]) / 1024

    assert peak_megabytes(3_000_000) < peak_megabytes(200_000) + 10  # One frame takes 24.


def test_one_frame_one_point_and_a_few():
    picture = Picture(write(lambda t, x: x**2, time=[5], x=np.linspace(0, 1, 41)), range={"u": (0, 1)})
    assert picture.heights(0.6).mean() == pytest.approx(0.36, abs=0.01)
    assert "t=5" in words("r.nc")
    assert Picture(write(7, time=[5], x=[2])).at(0.5, 0.5) == BLUE
    write(lambda t, x: t * x, time=np.linspace(0, 1, 11), x=[1, -0.5, 0.25])
    assert Picture("r.nc", range={"u": (-1, 1)}).heights(0.8).mean() == pytest.approx(0.3, abs=0.01)
    assert "x=−0.5x=0.25x=1" in words("r.nc")


def test_missing_values_are_grey_and_unwritten_frames_are_left_out(lozenge):
    u = np.ones((12, 20))
    u[5], u[8] = np.nan, np.inf
    with pytest.warns(UserWarning, match="missing"):
        picture = Picture(write(u, time=[*range(11), np.nan], x=np.arange(20)))
    report = lozenge.json("plot", "r.nc")
    assert [picture.at(0.5, up) == GREY for up in (0.3, 0.5, 0.65, 0.8, 0.95)] == [False, True, False, True, False]
    assert report["shown"]["t"] == [0, 10]
    assert "missing" in report["warnings"][0]
    assert "no numbers" in lozenge.json("plot", "r.nc", "--at", "t=5", status=2)["error"]


def test_result_that_is_still_growing(lozenge, breather):
    job = lozenge.write(breather | {"time": {"end": 1e7}, "output": {"every": 1, "points": 20}})
    with subprocess.Popen([lozenge.executable, "run", job, "--threads", "1"], stderr=subprocess.DEVNULL) as run:
        try:
            ends = set()
            while len(ends) < 2:
                assert run.poll() is None
                if Path("job.nc").exists():
                    ends.add(lozenge.json("plot", "job.nc", "--dpi", 50)["shown"]["t"][1])
        finally:
            run.kill()


@pytest.mark.filterwarnings("ignore:Some values")
def test_scan_has_a_band_for_each_value(lozenge):
    c = np.random.default_rng(3).permutation(10)
    write(lambda c, t, x: np.where(c == 6, np.nan, c + 3 * t * x), c=c, time=np.linspace(0, 1, 5), x=[0, 1, 3])
    picture = Picture("r.nc", range={"u": (0, 12)})
    assert shown(lozenge) == {"c": [0, 9], "t": [0, 1], "x": [1, 1]}
    for across in (0.02, 0.08, 0.12, 0.58, 0.72, 0.98):
        assert picture.level(across, 0.7) == pytest.approx((int(10 * across) + 2.1) / 12, abs=0.01)
    assert picture.at(0.61, 0.5) == picture.at(0.69, 0.5) == GREY
    assert "c=5c=6(nodata)c=7" in words("r.nc", range={"c": (5, 7)})


def test_views_of_a_grid(lozenge):
    a, b, x = np.geomspace(1e-4, 1e4, 9), np.arange(10), np.linspace(0, 10, 11)
    write(lambda a, b, t, x: np.log10(a) + b + t + x, a=a, b=b, time=[0, 1, 2], x=x)
    assert shown(lozenge) == {"a": [1e-4, 1e-4], "b": [0, 9], "t": [0, 2], "x": [5, 5]}
    over_parameters = Picture("r.nc", at={"time": 2, "x": 2.2}, range={"u": (0, 20)})
    assert over_parameters.level(0.35, 6.5 / 9) == pytest.approx((3 + 2 + 2 + 2) / 20, abs=0.01)
    one_run = Picture("r.nc", at={"a": 10, "b": 4}, range={"u": (0, 20)})
    assert one_run.level(0.3, 0.5) == pytest.approx((1 + 4 + 1 + 3) / 20, abs=0.01)


def test_names_stay_text(lozenge):
    file = write(1, file="<b>$x^2$ & {}.nc", field="a<i>&amp;", time=[0, 1], x=np.arange(9))
    text = printed(lozenge, file)
    assert "<b>$x^2$&{}.nc" in text
    assert "a<i>&amp;" in text
    assert "one\\x0atwo" in printed(lozenge, file, "--title", "one\ntwo " + os.fsdecode(b"\xff") + "long " * 999)
    lozenge("plot", file, "-o", "p.SVG", "--size", "5x4")
    root = ElementTree.parse("p.SVG").getroot()
    assert [root.attrib[key] for key in ("width", "height", "viewBox")] == ["360pt", "288pt", "0 0 360 288"]
    assert len(root.findall(".//{*}image")) == 2
    odd = shutil.copy(file, os.fsdecode(b"\xff';$(touch a).nc"))
    assert "$(toucha).nc" in printed(lozenge, odd)


def test_labels_are_mathematics_only_on_request(lozenge):
    write(lambda t, x: t * x, time=[0, 1], x=np.arange(9))
    labels = ["--title", r"$\alpha$", "--xlabel", r"$\beta$", "--ylabel", r"a\$b$", "--label", "$5_{$"]
    text = printed(lozenge, "r.nc", "--panel", "map", "--cmap", "magma", *labels)
    assert all(label in text for label in labels[1::2])
    text = printed(lozenge, "r.nc", "--math", *labels[:4])
    assert "α" in text and "β" in text and "$" not in text
    assert min(Picture(cmap="gray").at(0.97, 0.97)) > 230


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("none.nc", "none.nc"),
        ("job.json", "job.json: is not a NetCDF file"),
        ("short.nc", "short.nc: is cut short"),
        ("other.nc", "other.nc: has no field such as u(time, x)"),
        ("empty.nc", "empty.nc: has no value of t yet"),
        ("newer.nc", "format version 99"),
        ("r.nc -o p.jpg", "must end in .png, .svg or .pdf"),
        ("r.nc -o none/p.png", "there is no folder"),
        ("r.nc -o r.nc", "is an input"),
        ("r.nc -o link.png", "is an input"),
        ("result.png", "is an input"),
        ("r.nc -o result.png", "exists and is not a picture"),
        ("r.nc --field U", 'Did you mean "u"?'),
        ("r.nc --at y=1", 'no coordinate "y"'),
        ("r.nc --at t=3", "has nothing at t = 3. Its t has 2 values from 0 to 1"),
        ("r.nc --at 3", "as in --at x=0"),
        ("r.nc --at x=1/0", "not finite"),
        ("r.nc --at x=1 --range x=0:2", "x is chosen twice"),
        ("r.nc --range x=2:1", "lower end first"),
        ("r.nc --range x=20:", "has nothing at x = 20 to inf"),
        ("r.nc --size 700x500", "inches"),
        ("r.nc --panel mop", '--panel: there is no panel "mop". Did you mean "map"?'),
        ("r.nc --panel spectrum", "a spectrum needs 8 frames"),
        ("r.nc --math --title $x^$", "--title: this is not mathematics"),
        ("r.nc --at t=0 -o m.gif", "a movie needs t"),
    ],
)
def test_refusals_change_nothing(lozenge, arguments, message):
    write(1, time=[0, 1], x=np.arange(9))
    write(1, file="other.nc", y=[0, 1])
    write(1, file="empty.nc", time=[np.nan], x=[0])
    with netCDF4.Dataset(shutil.copy("r.nc", "newer.nc"), "a") as newer:
        newer.setncatts({"format_version": 99, "lozenge_version": "9.0.0"})
    Path("short.nc").write_bytes(Path("r.nc").read_bytes()[:-8])
    Path("job.json").write_text('{"model": {"plugin": "phi4"}}')
    Path("link.png").symlink_to("r.nc")
    shutil.copy("r.nc", "result.png")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in lozenge.json("plot", *arguments.split(), status=2)["error"]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cmap": "magna"}, 'cmap: there is no colour map "magna". Did you mean "magma"'),
        ({"panel": "map", "at": {"t": 0}}, "needs two coordinates that vary, and only x does"),
        ({"panel": "error"}, "has no errors"),
        ({"panel": "spectrum"}, "evenly spaced"),
        ({"at": {"x": np.nan}}, "not finite"),
        ({"range": {"x": (2, 1)}}, "lower end first"),
        ({"frames": 5}, "only a movie or a waterfall"),
        ({"dpi": 5}, "from 50 to 600"),
    ],
)
def test_refusals_in_python(options, message):
    with pytest.raises(PlotError, match=message):
        plot(write(1, time=np.arange(20) ** 2, x=np.arange(9)), **options)


@pytest.mark.parametrize("prefix", ["prefix", "lib/python3/site-packages/lozenge"], ids=["moved", "wheel"])
def test_plotter_is_found_beside_the_executable(lozenge, prefix):
    Path(prefix, "bin").mkdir(parents=True)
    lozenge.executable = shutil.copy(lozenge.executable, f"{prefix}/bin")
    write(1, time=[0, 1], x=[0])
    package = Path(prefix, "lib/lozenge/python/lozenge")
    assert f"{package}/_launch.py is missing" in lozenge.json("plot", "r.nc", status=2)["error"]
    package = package if prefix == "prefix" else Path(prefix)
    shutil.copytree(SOURCE_DIR / "python/lozenge/pictures", package / "pictures")
    shutil.copy(SOURCE_DIR / "python/lozenge/_launch.py", package)
    before = set(folder_contents())
    lozenge("plot", "r.nc")
    assert set(folder_contents()) - before == {Path("r.png")}


def test_interpreters_are_tried_in_turn(lozenge):
    write(1, time=[0, 1], x=[0])
    venv.create("bare")
    lozenge("plot", "r.nc", env=os.environ | {"PATH": str(Path("bare/bin").resolve()), "LOZENGE_PYTHON": "/none"})
    Path("chosen").write_text(f'#!/bin/sh\ntouch used\nexec "{sys.executable}" "$@"\n')
    Path("chosen").chmod(0o755)
    lozenge("plot", "r.nc", env=os.environ | {"LOZENGE_PYTHON": "./chosen"})
    assert Path("used").exists()


def test_without_matplotlib_a_study_is_refused_before_it_starts(lozenge, breather):
    Path("broken").mkdir()
    Path("broken/matplotlib.py").write_text("raise ImportError('no matplotlib here')")
    environment = os.environ | {"PYTHONPATH": str(Path("broken").resolve())}
    endless = breather | {"time": {"end": 1e7}}
    message = lozenge.refusal(endless, "--plot", "p.png", command="converge", env=environment)
    assert "no matplotlib here" in message and "apt install python3-matplotlib" in message


def test_nothing_in_the_current_folder_is_imported(lozenge):
    for name in ("sitecustomize", "json", "numpy", "matplotlib", "lozenge"):
        Path(f"{name}.py").write_text("import os; os._exit(9)")
    Path("matplotlibrc").write_bytes(b"\xff")
    environment = os.environ | {"PYTHONPATH": f":.:{Path.cwd()}", "MPLBACKEND": "none"}
    assert lozenge.json("plot", write(1, time=[0, 1], x=[0]), env=environment)["warnings"] == []


def test_an_empty_title_leaves_it_out(lozenge):
    file = write(1, time=[0, 1], x=np.arange(9))
    assert "r.nc" in words()
    assert printed(lozenge, "--title=", file) == words(title="")
    assert "r.nc" not in words(title="")


def test_datasets_and_their_selections(lozenge, breather):
    result = lozenge.solve(breather | {"output": {"points": 41}}, "--threads", 1)
    assert (Picture(result, title="").inside == Picture("job.nc", title="").inside).all()
    turned = result.transpose().isel(x=slice(None, None, -1))
    assert (Picture(turned, title="").inside == Picture(result, title="").inside).all()
    for part in (result.sel(x=0), result.isel(time=7), result.u.sel(x=0)):
        drawn = plot(part).axes[0].lines[0].get_ydata()
        assert list(drawn) == list(getattr(part, "u", part).values)
    assert "energy=11.31" in words(result.sel(x=0))
    wave = xarray.Dataset({"psi": (("time", "x"), [[3 + 4j, 1j]])}, {"time": [0], "x": [0, 1]})
    assert list(plot(wave).axes[0].lines[0].get_ydata()) == [25, 1]


def test_matplotlib_is_left_as_it_was():
    before = dict(dict.items(matplotlib.rcParams))
    assert plot(write(1, time=[0, 1], x=np.arange(9)))._repr_png_()[0].startswith(b"\x89PNG")
    assert dict(dict.items(matplotlib.rcParams)) == before
    assert "matplotlib.pyplot" not in sys.modules or not sys.modules["matplotlib.pyplot"].get_fignums()


@pytest.mark.parametrize(("plugin", "field"), [("kdv", "u"), ("nls", "density"), ("maxwell", "E")])
def test_the_physical_field_is_the_default(lozenge, plugin, field):
    result = lozenge.solve(SOURCE_DIR / "plugins" / plugin / "example.json", "-o", "r.nc", "--set", "time.end=0.1")
    assert list(plot("r.nc", at={"t": 0}).axes[0].lines[0].get_ydata()) == list(result[field][0].values)


@pytest.mark.parametrize(("length", "duration", "size"), [(1, 1, 1), (1e-9, 1e-18, 1e-20), (1e3, 1e17, 1e30)])
def test_round_off_has_no_panel_in_any_units(length, duration, size):
    noise = np.random.default_rng(4).normal(size=11)

    def text(level, **options):
        variables = {
            "u": (("time", "x"), np.full((11, 9), size)),
            "energy": ("time", size * (1 + 1e-6 * noise)),
            "momentum": ("time", size * duration / length * level * noise),
            "mass": ("time", size * (1 + level * noise)),
            "error_u": ("time", size * np.sqrt(length) * level * abs(noise), {"long_name": "L2 error in u"}),
        }
        coordinates = {"time": duration * np.arange(11), "x": length * np.arange(9)}
        mesh = {"domain": [0, 8 * length], "cells": 8, "step": duration}
        return words(xarray.Dataset(variables, coordinates, mesh), **options)

    names = ("energy", "momentum", "mass", "error")
    rounded, real = text(1e-15), text(1e-9)
    assert [name for name in names if name in rounded] == ["energy"]
    assert all(name in real for name in names)
    assert "momentum" in text(1e-15, panel="momentum")


@pytest.mark.parametrize("frames", [2000, 300_000])
def test_spectrum_has_the_frequency_and_the_variance(frames):
    time = np.append(0.1 * np.arange(frames), 0.1 * frames - 0.07)
    write(lambda t, x: 5 + 3 * x * np.sin(2.5 * t), time=time, x=[1, 2])
    for line, amplitude in zip(
        plot("r.nc", panel="spectrum", range={"omega": (1, 4)}).axes[0].lines, (3, 6), strict=True
    ):
        omega, power = line.get_data()
        assert omega[power.argmax()] == pytest.approx(2.5, abs=omega[1] - omega[0])
        assert power.sum() * (omega[1] - omega[0]) == pytest.approx(amplitude**2 / 2, rel=1e-6)


def test_waterfall_raises_each_profile_to_its_time():
    write(lambda t, x: 1.0 * (x == t), time=np.arange(2, 11), x=np.arange(20))
    lines = plot("r.nc", panel="waterfall", frames=5).axes[0].lines
    assert [(line.get_ydata()[0], line.get_ydata().argmax()) for line in lines] == [(t, t) for t in (2, 4, 6, 8, 10)]


@pytest.mark.parametrize("panel", [None, "map", "curves", "waterfall", "spectrum", "error", "energy"])
def test_a_figure_one_column_wide_is_whole(lozenge, breather, panel):
    lozenge.run(breather, "--threads", 1)
    figure = plot("job.nc", panel=panel, size=(3.4, 2.6), title="a long title " * 20)
    figure.savefig("p.png")
    pixels = np.asarray(Image.open("p.png").convert("L"))
    assert pixels.shape == (520, 680)
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255
    assert figure.axes[0].bbox.width > 400 and figure.axes[0].bbox.height > 300


def test_movie_follows_the_profile(lozenge):
    write(lambda t, x: np.exp(-((x - t) ** 2)), time=np.arange(9), x=np.linspace(-3, 11, 141))
    lozenge("plot", "r.nc", "-o", "m.gif", "--frames", 5, "--fps", 10, "--dpi", 100)
    assert movie("r.nc", "same.gif", frames=5, fps=10, dpi=100).read_bytes() == Path("m.gif").read_bytes()
    crests = []
    with Image.open("m.gif") as film:
        assert (film.n_frames, film.info["duration"]) == (5, 100)
        for frame in range(5):
            film.seek(frame)
            rows, columns = np.nonzero(np.abs(np.asarray(film.convert("RGB")) - np.array(BLUE)).sum(axis=2) < 120)
            crests.append(columns[rows < rows.min() + 9].mean())
    assert np.diff(crests) == pytest.approx([np.ptp(columns) / 7] * 4, abs=2)
    shutil.copy("r.nc", "r.gif")
    with pytest.raises(PlotError, match="is not a movie"):
        movie("r.gif", "r.gif")


def test_mp4_needs_ffmpeg(lozenge):
    write(lambda t, x: t * x, time=np.arange(7), x=np.arange(9))
    assert (
        "needs ffmpeg"
        in lozenge.json("plot", "r.nc", "-o", "m.mp4", status=2, env=os.environ | {"PATH": "/none"})["error"]
    )
    if not shutil.which("ffprobe"):
        pytest.skip("ffmpeg is not installed")
    lozenge("plot", "r.nc", "-o", "m.mp4", "--dpi", 51)
    probe = ["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0", "m.mp4"]
    assert subprocess.run(probe, capture_output=True, check=True).stdout.split() == [b"7"]
    before = folder_contents()
    lozenge("plot", "r.nc", "-o", "m.mp4", status=3, preexec_fn=limit_file_size(500))
    assert folder_contents() == before


@pytest.mark.parametrize("picture", ["p.png", "p.svg", "p.pdf", "p.gif"])
def test_a_limit_on_file_size_keeps_the_old_picture_and_leaves_nothing_else(lozenge, picture):
    file = write(1, time=[0, 1], x=np.arange(9))
    lozenge("plot", file, "-o", picture)
    before = folder_contents()
    message = lozenge("plot", file, "-o", picture, status=3, preexec_fn=limit_file_size(500)).stderr
    assert f"{picture}: cannot be written: File too large" in message
    assert folder_contents() == before
