"""Pictures are read back as a person would read them: colours against the bar, and words from the PDF."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import netCDF4
import numpy as np
import pytest
from conftest import folder_contents, limit_file_size
from PIL import Image
from scipy import ndimage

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
    """The inside of the largest frame, and the colour bar beside it."""

    def __init__(self, lozenge, *arguments):
        self.report = lozenge.json("plot", *arguments, "-o", "p.png", "--dpi", 100)
        pixels = np.asarray(Image.open("p.png").convert("RGB")).astype(int)
        boxes = ndimage.find_objects(ndimage.label(pixels.any(axis=2))[0])[1:]
        main = max(boxes, key=lambda box: pixels[box].size)
        self.inside = pixels[main][::-1]
        beside = [box for box in boxes if box[0] == main[0] and box[1].start > main[1].stop]
        self.bar = pixels[beside[0]][::-1, 3] if beside else None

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


def words(lozenge, *arguments):
    lozenge("plot", *arguments, "-o", "p.pdf")
    text = subprocess.run(["pdftotext", "-raw", "p.pdf", "-"], capture_output=True, text=True, check=True).stdout
    return "".join(text.split())


def test_breather_matches_its_exact_solution(lozenge, breather):
    lozenge.run(breather | {"time": {"end": 9}}, "--threads", 1)
    picture = Picture(lozenge, "job.nc", "--range", "x=-6:4", "--range", "u=-pi:pi")
    s = np.sqrt(0.5)
    for across, up in np.random.default_rng(1).random((40, 2)):
        exact = 4 * np.arctan(np.sin(s * 9 * up) / np.cosh(s * (10 * across - 6)))
        assert picture.level(across, up) == pytest.approx(0.5 + exact / (2 * np.pi), abs=0.012)
    text = words(lozenge, "job.nc")
    for label in ("job.nc(sine-gordon)", "energy=11.313", "relativechange", "momentum", "errorinu", "t=9", "−30−20−10"):
        assert label in text
    assert lozenge.json("plot", "job.nc", "--field", "v")["file"] == "job.png"
    assert Image.open("job.png").width == 1400


def test_damped_energy_is_not_called_a_drift(lozenge, breather):
    del breather["exact"]
    lozenge.run(breather | {"damping": {"v": 0.2}}, "--threads", 1)
    text = words(lozenge, "job.nc")
    assert "energy" in text
    assert not any(word in text for word in ("drift", "error", "relative"))


@pytest.mark.parametrize("low", [-1, 0], ids=["signed", "positive"])
def test_lightness_is_even_along_the_bar(lozenge, low):
    bar = Picture(lozenge, write(lambda t, x: x, time=[0, 1], x=np.linspace(low, 1, 20))).bar / 255
    luminance = np.where(bar < 0.04045, bar / 12.92, ((bar + 0.055) / 1.055) ** 2.4) @ [0.2126, 0.7152, 0.0722]
    lightness = 116 * np.cbrt(luminance) - 16
    distance = np.abs(np.linspace(low, 1, len(bar)))
    line = np.polyfit(distance, lightness, 1)
    assert np.abs(np.polyval(line, distance) - lightness).max() < 2.5
    assert line[0] < -60 if low < 0 else line[0] > 60


def test_white_is_at_zero(lozenge):
    picture = Picture(lozenge, write(lambda t, x: x, time=[0, 1], x=np.linspace(-1, 3, 20)))
    assert min(picture.at(0.25, 0.5)) > 245


@pytest.mark.parametrize("size", [1, 1e-310, 1.7e308])
def test_uneven_points_in_any_order_at_any_size(lozenge, size):
    x = np.random.default_rng(2).permutation(np.linspace(0, 1, 30) ** 3)
    picture = Picture(lozenge, write(lambda t, x: size * (1.5 * x + 0.5 * t - 1), time=[0, 0.1, 1], x=x))
    for across, up in [(0.1, 0.05), (0.3, 0.8), (0.9, 0.4)]:
        assert picture.level(across, up) == pytest.approx(0.75 * across + 0.25 * up, abs=0.01)


@pytest.mark.parametrize("value", [0, -3, 1e300])
def test_constant_field_is_the_middle_of_the_bar(lozenge, value):
    picture = Picture(lozenge, write(value, time=[0, 1, 2], x=np.linspace(0, 1, 50) ** 2))
    assert (picture.inside == picture.inside[0, 0]).all()
    assert picture.level(0.5, 0.5) == pytest.approx(0.5, abs=0.01)


def test_fine_detail_does_not_alias(lozenge):
    x = np.linspace(0, 1, 140_000)  # Three pieces.
    picture = Picture(lozenge, write(lambda t, x: 2 + x + np.sin(2 * np.pi * 3011 * x), time=[0, 1], x=x))
    for across in np.linspace(0.02, 0.98, 97):
        assert picture.level(across, 0.5) == pytest.approx((1 + across) / 3, abs=0.01)


def test_oscillation_that_would_cancel_is_shown_by_its_size(lozenge):
    write(lambda t, x: x * np.sin(t), time=np.arange(20_000.0), x=np.linspace(0, 1, 9))
    picture = Picture(lozenge, "r.nc", "--range", "u=0:1")
    assert picture.level(0.8, 0.5) == pytest.approx(0.8 * 2 / np.pi, abs=0.02)
    assert "mean|u|" in words(lozenge, "r.nc")


def test_curve_keeps_a_lone_spike(lozenge):
    u = np.zeros((200_001, 1))
    u[150_000] = 1
    picture = Picture(lozenge, write(u, time=np.arange(len(u)), x=[0]), "--range", "u=-1:3")
    assert np.concatenate([picture.heights(0.75 + k / 600) for k in (-1, 0, 1)]).max() == pytest.approx(0.5, abs=0.01)
    assert picture.heights(0.4).mean() == pytest.approx(0.25, abs=0.01)


@pytest.mark.long
def test_memory_does_not_grow_with_the_result(lozenge):
    def peak_megabytes(points):
        write(lambda t, x: t + x, time=np.arange(4.0), x=np.linspace(0, 1, points))
        done = subprocess.run(["time", "-f", "%M", lozenge.executable, "plot", "r.nc"], capture_output=True, check=True)
        return int(done.stderr.split()[-1]) / 1024

    assert peak_megabytes(3_000_000) < peak_megabytes(200_000) + 10  # One frame takes 24.


def test_one_frame_one_point_and_a_few(lozenge):
    picture = Picture(lozenge, write(lambda t, x: x**2, time=[5], x=np.linspace(0, 1, 41)), "--range", "u=0:1")
    assert picture.heights(0.6).mean() == pytest.approx(0.36, abs=0.01)
    assert "t=5" in words(lozenge, "r.nc")
    assert Picture(lozenge, write(7, time=[5], x=[2])).at(0.5, 0.5) == BLUE
    write(lambda t, x: t * x, time=np.linspace(0, 1, 11), x=[1, -0.5, 0.25])
    assert Picture(lozenge, "r.nc", "--range", "u=-1:1").heights(0.8).mean() == pytest.approx(0.3, abs=0.01)
    assert "x=−0.5x=0.25x=1" in words(lozenge, "r.nc")


def test_missing_values_are_grey_and_unwritten_frames_are_left_out(lozenge):
    u = np.ones((12, 20))
    u[5], u[8] = np.nan, np.inf
    picture = Picture(lozenge, write(u, time=[*range(11), np.nan], x=np.arange(20)))
    assert [picture.at(0.5, up) == GREY for up in (0.3, 0.5, 0.65, 0.8, 0.95)] == [False, True, False, True, False]
    assert picture.report["shown"]["t"] == [0, 10]
    assert "missing" in picture.report["warnings"][0]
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


def test_scan_has_a_band_for_each_value(lozenge):
    c = np.random.default_rng(3).permutation(10)
    write(lambda c, t, x: np.where(c == 6, np.nan, c + 3 * t * x), c=c, time=np.linspace(0, 1, 5), x=[0, 1, 3])
    picture = Picture(lozenge, "r.nc", "--range", "u=0:12")
    assert picture.report["shown"] == {"c": [0, 9], "t": [0, 1], "x": [1, 1]}
    for across in (0.02, 0.08, 0.12, 0.58, 0.72, 0.98):
        assert picture.level(across, 0.7) == pytest.approx((int(10 * across) + 2.1) / 12, abs=0.01)
    assert picture.at(0.61, 0.5) == picture.at(0.69, 0.5) == GREY
    assert "c=5c=6(nodata)c=7" in words(lozenge, "r.nc", "--range", "c=5:7")


def test_views_of_a_grid(lozenge):
    a, b, x = np.geomspace(1e-4, 1e4, 9), np.arange(10), np.linspace(0, 10, 11)
    write(lambda a, b, t, x: np.log10(a) + b + t + x, a=a, b=b, time=[0, 1, 2], x=x)
    assert lozenge.json("plot", "r.nc")["shown"] == {"a": [1e-4, 1e-4], "b": [0, 9], "t": [0, 2], "x": [5, 5]}
    over_parameters = Picture(lozenge, "r.nc", "--at", "time=2", "--at", "x=2.2", "--range", "u=0:20")
    assert over_parameters.level(0.35, 6.5 / 9) == pytest.approx((3 + 2 + 2 + 2) / 20, abs=0.01)
    one_run = Picture(lozenge, "r.nc", "--at", "a=10", "--at", "b=4", "--range", "u=0:20")
    assert one_run.level(0.3, 0.5) == pytest.approx((1 + 4 + 1 + 3) / 20, abs=0.01)


def test_names_stay_text(lozenge):
    file = write(1, file="<b>$x^2$ & {}.nc", field="a<i>&amp;", time=[0, 1], x=np.arange(9))
    text = words(lozenge, file)
    assert "<b>$x^2$&{}.nc" in text
    assert "a<i>&amp;" in text
    assert "one\\x0atwo" in words(lozenge, file, "--title", "one\ntwo " + os.fsdecode(b"\xff") + "long " * 999)
    lozenge("plot", file, "-o", "p.SVG", "--size", "5x4")
    root = ElementTree.parse("p.SVG").getroot()
    assert [root.attrib[key] for key in ("width", "height", "viewBox")] == ["360pt", "288pt", "0 0 360 288"]
    assert len(root.findall(".//{*}image")) == 2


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


def test_drawing_is_a_module_beside_the_executable(lozenge, build_dir):
    assert "cairo" not in subprocess.run(["ldd", lozenge.executable], capture_output=True, text=True, check=True).stdout
    Path("prefix/bin").mkdir(parents=True)
    lozenge.executable = shutil.copy(lozenge.executable, "prefix/bin")
    write(1, time=[0, 1], x=[0])
    assert "prefix/lib/lozenge/modules/drawing.so" in lozenge.json("plot", "r.nc", status=2)["error"]
    Path("prefix/lib").symlink_to(build_dir / "lib")
    assert Picture(lozenge, "r.nc").heights(0.5).mean() == pytest.approx(0.5, abs=0.01)


def test_an_empty_title_leaves_it_out(lozenge):
    file = write(1, time=[0, 1], x=np.arange(9))
    assert "r.nc" in words(lozenge, file)
    assert words(lozenge, "--title=", file) == words(lozenge, file, "--title", "")
    assert "r.nc" not in words(lozenge, file, "--title=")


@pytest.mark.parametrize("picture", ["p.png", "p.svg", "p.pdf"])
def test_a_limit_on_file_size_keeps_the_old_picture_and_leaves_nothing_else(lozenge, picture):
    file = write(1, time=[0, 1], x=np.arange(9))
    lozenge("plot", file, "-o", picture)
    before = folder_contents()
    message = lozenge("plot", file, "-o", picture, status=3, preexec_fn=limit_file_size(500)).stderr
    assert f"{picture}: cannot be written: File too large" in message
    assert folder_contents() == before
