"""Pictures of two and three dimensions. Each plane's colours are read back against the bar."""

import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray
from conftest import SOURCE_DIR
from PIL import Image
from test_plot import GREY, PlotError, movie, pdf_words, plot, shown, words, write

pytestmark = pytest.mark.usefixtures("lozenge")

TIME = np.arange(7.0)
X, Y, Z = np.arange(-20, 20) / 5, np.arange(-10, 10) / 5, np.arange(-6, 6) / 4  # Periodic, so without the last point.


def stored(values, **coordinates):
    """A result whose domain is periodic on each of its axes."""
    with netCDF4.Dataset(write(values, **coordinates), "a") as result:
        axes = [coordinates[name] for name in "xyz" if name in coordinates]
        result.domain = [end for at in axes for end in (min(at), max(at) + np.ptp(at) / max(len(at) - 1, 1))]
    return "r.nc"


def in_plane(t, y, x):
    return t + x - 2 * y


def in_volume(t, z, y, x):
    return t + x - 2 * y + 3 * z


class Planes:
    """The planes of a figure, and the colour bar that they share."""

    def __init__(self, result="r.nc", **options):
        self.figure = plot(result, dpi=100, **options)
        self.figure.canvas.draw()
        self.pixels = np.asarray(self.figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)
        self.frames = [axes for axes in self.figure.axes if axes.images]
        (self.bar,) = (axes for axes in self.figure.axes if axes.get_label() == "<colorbar>")
        self.titles = [axes.get_title().replace("$", "") for axes in self.frames]

    def colour(self, plane, across, up):
        column, row = self.frames[plane].transData.transform((across, up)).astype(int)
        return tuple(self.pixels[row, column])

    def value(self, plane, across, up):
        left, bottom, _, top = np.round(self.bar.bbox.extents).astype(int)
        distance = np.abs(self.pixels[bottom + 2 : top - 2, left + 5] - self.colour(plane, across, up)).sum(axis=1)
        assert distance.min() < 15
        return self.bar.transData.inverted().transform((left, bottom + 2.5 + distance.argmin()))[1]

    def pixels_per_unit(self):
        return np.ravel([np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0) for axes in self.frames])


def test_a_plane_is_drawn_at_four_times_on_one_scale():
    planes = Planes(stored(in_plane, time=TIME, y=Y, x=X))
    assert planes.titles == ["t = 0", "t = 2", "t = 4", "t = 6"]
    assert planes.bar.get_ylim() == pytest.approx((in_plane(0, Y[-1], X[0]), in_plane(6, Y[0], X[-1])))
    for plane, t in enumerate((0, 2, 4, 6)):
        for x, y in [(-3, -1.5), (1, 1.2), (3, -1)]:
            assert planes.value(plane, x, y) == pytest.approx(in_plane(t, y, x), abs=0.25)
    assert Planes(frames=2, range={"t": (1, 5)}).titles == ["t = 1", "t = 5"]
    assert Planes(panel="map").value(0, 1, 1) == pytest.approx(in_plane(6, 1, 1), abs=0.15)


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
@pytest.mark.parametrize("shape", [1, 0.1, 6])
def test_the_aspect_is_true_in_any_units(unit, shape):
    scales = Planes(stored(1, time=TIME, y=unit * shape * X, x=unit * X)).pixels_per_unit()
    assert scales == pytest.approx([scales[0]] * 8, rel=1e-3)


def test_a_sliver_is_stretched_and_the_log_says_so(lozenge):
    frame = Planes(stored(1, time=TIME, y=1e-6 * X, x=X)).frames[0].bbox
    assert frame.width / frame.height == pytest.approx(4)
    assert "y is too short to be seen at the true aspect" in lozenge("plot", "r.nc", "--dpi", 50).stderr


def test_a_volume_shows_its_middle_planes_or_the_one_asked_for(lozenge):
    planes = Planes(stored(in_volume, time=TIME, z=Z, y=Y, x=X), at={"t": 2})
    assert planes.titles == ["z = 0", "y = 0", "x = 0"]
    assert planes.pixels_per_unit() == pytest.approx([planes.pixels_per_unit()[0]] * 6)
    expected = [in_volume(2, 0, -1, 1.5), in_volume(2, -1, 0, 1.5), in_volume(2, -1, 1.5, 0)]
    assert [planes.value(k, 1.5, -1) for k in range(3)] == pytest.approx(expected, abs=0.3)
    assert Planes().titles[3:5] == ["t = 6, z = 0", "t = 0, y = 0"]
    assert Planes(at={"x": 3}).value(1, 1, -1) == pytest.approx(in_volume(2, -1, 1, 3), abs=0.3)
    assert shown(lozenge, "--at", "z=0.3") == {"t": [0, 6], "z": [0.25, 0.25], "y": [-2, 1.8], "x": [-4, 3.8]}


def test_slices_that_were_written_as_such():
    stored(in_volume, time=TIME, z=[0.5], y=Y, x=X[::4])
    assert Planes().value(3, 1, 1) == pytest.approx(in_volume(6, 0.5, 1, 1), abs=0.3)
    assert "z=0.5" in words()
    planes = Planes(stored(in_volume, time=TIME, z=Z, y=[1, -1, 0], x=X), at={"t": 1})
    assert planes.titles == ["y = −1", "y = 0", "y = 1"]
    assert planes.value(2, 2, -1) == pytest.approx(in_volume(1, -1, 1, 2), abs=0.3)


@pytest.mark.parametrize("panel", [None, "map", "curves", "waterfall", "spectrum"])
def test_a_line_through_a_plane_is_drawn_as_one_dimension_is(panel):
    def wave(t, y, x):
        return np.sin(x * (1 + y) - t)

    time = np.arange(20) / 4
    line = plot(stored(lambda t, x: wave(t, 1, x), time=time, x=X), panel=panel)
    cut = plot(stored(wave, time=time, y=Y, x=X), panel=panel, at={"y": 1})
    assert len(cut.axes) == len(line.axes)
    for ours, theirs in zip(cut.axes, line.axes):
        for kind, data in (("images", "get_array"), ("lines", "get_xydata")):
            for one, other in zip(getattr(ours, kind), getattr(theirs, kind), strict=True):
                assert np.array_equal(getattr(one, data)(), getattr(other, data)())


def test_a_line_along_y_and_a_probe():
    stored(in_plane, time=TIME, y=Y, x=X)
    assert list(plot("r.nc", at={"x": 1, "t": 2}).axes[0].lines[0].get_ydata()) == list(in_plane(2, Y, 1))
    assert list(plot("r.nc", at={"x": 1, "y": -1}).axes[0].lines[0].get_ydata()) == list(in_plane(TIME, -1, 1))
    stored(in_plane, time=TIME, y=Y, x=[0, 1, 2])
    assert plot("r.nc").axes[0].get_xlabel() == "$y$"


def listed(x, y):
    variables = {"u": (("time", "point"), in_plane(TIME[:, None], y, x)), "x": ("point", x), "y": ("point", y)}
    xarray.Dataset(variables, {"time": TIME}, {"domain": [-4, 4, -2, 2]}).to_netcdf("r.nc", format="NETCDF3_64BIT")
    return "r.nc"


def test_lists_of_points():
    x, y = np.array([1, -2, 0.5]), np.array([0, 1, -1.5])
    for result in (listed(x, y), xarray.load_dataset("r.nc"), xarray.load_dataset("r.nc").set_coords(["x", "y"]).u):
        assert [list(line.get_ydata()) for line in plot(result).axes[0].lines] == in_plane(
            TIME, y[:, None], x[:, None]
        ).tolist()
        assert "(x,y)=(1,0)(x,y)=(−2,1)(x,y)=(0.5,−1.5)" in words(result)
    assert list(plot("r.nc", at={"point": 1}).axes[0].lines[0].get_ydata()) == list(in_plane(TIME, 1, -2))
    with pytest.raises(PlotError, match="a list of points, and no axis x"):
        plot("r.nc", at={"x": 1})
    assert Planes(listed(Y[::-1], Y)).value(0, 15, 3) == pytest.approx(in_plane(3, Y[15], Y[4]), abs=0.2)


def test_a_scan_shows_the_last_frame_of_each_run(lozenge):
    stored(lambda c, t, y, x: np.where(c == 2, np.nan, c * t + x + y), c=[3, 1, 2], time=TIME, y=Y, x=X)
    with pytest.warns(UserWarning, match="missing"):
        planes = Planes()
    assert planes.titles == ["c = 1", "c = 2", "c = 3"]
    assert [planes.value(k, 1, 1) for k in (0, 2)] == pytest.approx([8, 20], abs=0.3)
    assert planes.colour(1, 0, 0) == GREY
    assert Planes(at={"c": 3}).value(1, 1, 1) == pytest.approx(8, abs=0.3)
    assert shown(lozenge, "--at", "y=0") == {"c": [1, 3], "t": [0, 6], "y": [0, 0], "x": [0, 0]}


def test_a_scans_parameter_may_have_the_name_of_an_axis():
    with netCDF4.Dataset(write(lambda z, t, y, x: z + 0 * (t + y + x), z=Z, time=TIME, y=Y, x=X), "a") as result:
        result.domain = [-4, 4, -2, 2]
    assert [title[:3] for title in Planes().titles] == ["z ="] * 8
    over_y = xarray.load_dataset(write(lambda y, t, x: y + t + x, y=Y, time=TIME, x=X)).u
    assert [plot(over_y).axes[0].get_ylabel(), plot(over_y).axes[2].get_xlabel()] == ["$t$", "$y$"]


def test_datasets_and_their_selections():
    result = xarray.load_dataset(stored(in_volume, time=TIME, z=Z, y=Y, x=X))
    whole = Planes(at={"z": 1, "t": 3}, title="").pixels
    for part in (result, result.u, result.transpose("x", "time", "z", "y").isel(y=slice(None, None, -1))):
        assert (Planes(part.sel(z=1, time=3), title="").pixels == whole).all()
    wave = (result.u * 1j + 1).rename("psi").sel(z=0, time=0)
    assert Planes(wave).value(0, 3, -1) == pytest.approx(26, abs=1)


def test_invariants_lie_under_the_planes_unless_they_are_round_off():
    result = xarray.load_dataset(stored(in_plane, time=TIME, y=Y, x=X)).assign_attrs(points_x=40, points_y=20, step=0.1)
    t = result.time
    result = result.assign(energy=5 + 1e-7 * t, momentum=0.1 * t, momentum_y=1e-16 * t, weight=0.04)
    text = words(result)
    assert "energy=5" in text and "momentum" in text and "momentum_y" not in text
    assert "energy" not in words(result, panel="planes")
    planes = Planes(result)
    panels = [axes for axes in planes.figure.axes if axes.lines]
    assert max(axes.get_tightbbox().y1 for axes in panels) < min(axes.get_tightbbox().y0 for axes in planes.frames)


def test_fine_detail_in_one_plane_does_not_outvote_the_others():
    x = np.linspace(0, 1, 4001)
    stored(lambda t, y, x: np.where(t == 0, 1e-9 * np.sin(6000 * x), x - y), time=[0, 1], y=x[::400], x=x)
    assert Planes().value(1, 0.2, 0.7) == pytest.approx(-0.5, abs=0.03)
    stored(lambda t, y, x: (1 + t) * np.sin(6000 * x) + 0 * y, time=[0, 1], y=x[::400], x=x)
    assert Planes().value(0, 0.5, 0.5) == pytest.approx(2 / np.pi, abs=0.03)
    assert "mean|u|" in words()


@pytest.mark.parametrize("options", [{}, {"panel": "map"}, {"panel": "planes", "at": {"z": 0}}, {"at": {"t": 0}}])
def test_a_figure_one_column_wide_is_whole(options):
    stored(lambda *at: 1e-7 * in_volume(*at), time=TIME, z=Z, y=Y, x=1000 + X)
    figure = plot("r.nc", size=(3.4, 2.6), title="a long title " * 20, label="a long label " * 9, **options)
    figure.savefig("p.png")
    pixels = np.asarray(Image.open("p.png").convert("L"))
    assert pixels.shape == (520, 680)
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255
    boxes = [axes.get_tightbbox() for axes in figure.axes]
    assert not any(one.overlaps(other) for k, one in enumerate(boxes) for other in boxes[:k])
    assert sum(axes.bbox.width for axes in figure.axes if axes.images) > 380


def test_a_movie_keeps_one_colour_scale(lozenge):
    stored(lambda t, y, x: (1 + t) * np.exp(-4 * ((x + 3 - t) ** 2 + y**2)), time=TIME, y=Y, x=X)
    lozenge("plot", "r.nc", "-o", "m.gif", "--frames", 4, "--dpi", 100, "--cmap", "gray", "--title=")
    options = {"frames": 4, "dpi": 100, "cmap": "gray", "title": ""}
    assert movie("r.nc", "same.gif", **options).read_bytes() == Path("m.gif").read_bytes()
    still = Planes(at={"t": 6}, cmap="gray", title="")
    with Image.open("m.gif") as film:
        assert (film.n_frames, film.size) == (4, still.pixels.shape[1::-1])
        for frame, t in enumerate((0, 2, 4, 6)):
            film.seek(frame)
            still.pixels = np.asarray(film.convert("RGB"))[::-1].astype(int)
            assert [still.value(0, x, 0) for x in (t - 3, 2)] == pytest.approx([1 + t, 0.1], abs=0.4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"xlabel": "r"}, "xlabel: the three planes differ"),
        ({"frames": 9}, "holds up to 8"),
        ({"frames": 3, "at": {"t": 0}}, "only space varies"),
        ({"frames": 3, "panel": "map"}, "only a movie or a waterfall"),
        ({"frames": 8, "size": (3, 2)}, "no room for 21 planes"),
        ({"panel": "planes", "at": {"y": 0, "z": 0}}, "planes need two axes"),
        ({"at": {"z": 7}}, "has nothing at z = 7"),
        ({"fps": 3, "panel": "waterfall"}, "a movie shows a plane or a profile"),
        ({"fps": 3, "at": {"t": 0}}, "a movie needs t"),
    ],
)
def test_refusals(options, message):
    stored(in_volume, time=TIME, z=Z, y=Y, x=X)
    with pytest.raises(PlotError, match=message):
        movie("r.nc", "m.gif", **options) if "fps" in options else plot("r.nc", **options)


def test_the_figures_of_studies_on_points(lozenge):
    job = SOURCE_DIR / "plugins" / "kdv" / "example.json"
    lozenge("converge", job, "--points", "64,96,128", "--plot", "p.pdf")
    assert all(count in pdf_words() for count in ("64", "96", "128"))
    rows = lozenge.json("converge", job, "--tolerance", 1e-5, "--plot", "p.pdf")["rows"]
    assert all(f"{row['points']}points" in pdf_words() for row in rows)
    assert "only the diamond scheme" in lozenge.refusal(job, "--plot", "b.png", command="check")


@pytest.mark.long
@pytest.mark.parametrize("picture", ["p.png", "p.gif"])
def test_memory_does_not_grow_with_the_result(lozenge, picture):
    def peak_megabytes(points):
        x = np.linspace(0, 1, points)
        stored(in_plane, time=[0, 1], y=x, x=x)
        command = ["time", "-f", "%M", lozenge.executable, "plot", "r.nc", "-o", picture]
        return int(subprocess.run(command, capture_output=True, check=True).stderr.split()[-1]) / 1024

    assert peak_megabytes(2000) < peak_megabytes(700) + 10  # One frame takes 31.
