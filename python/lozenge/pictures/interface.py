"""What Python's users call."""

from __future__ import annotations

import logging
import os
import secrets
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from .layout import Layout
from .movies import MOVIE_FORMATS, encoded_movie
from .page import style
from .request import PlotError, Report, Request
from .source import open_result

if TYPE_CHECKING:
    import xarray


def _request(
    at: Mapping[str, float] | None = None,
    range: Mapping[str, tuple[float | None, float | None]] | None = None,
    **options: Any,
) -> Request:
    return Request(at=list((at or {}).items()), range=list((range or {}).items()), **options)


def _tell(report: Report) -> None:
    for note in report.notes:
        logging.getLogger("lozenge").info(note)
    for warning in report.warnings:
        warnings.warn(warning, stacklevel=3)


def plot(
    result: xarray.Dataset | xarray.DataArray | str | os.PathLike[str],
    *,
    field: str | None = None,
    panel: str | None = None,
    at: Mapping[str, float] | None = None,
    range: Mapping[str, tuple[float | None, float | None]] | None = None,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    label: str | None = None,
    math: bool = False,
    cmap: str | None = None,
    size: tuple[float, float] | None = None,
    dpi: float = 200,
    frames: int | None = None,
) -> Figure:
    """Draws the result of a run or a scan. A notebook shows the figure, and its `savefig` writes it.

    Args:
        result: A Dataset, which may be a selection from a result, or the path of a result.
        field: A field, or a quantity such as "energy". By default the physical field.
        panel: Draw only "map", "planes", "curves", "waterfall", "spectrum", "error" or the invariant of this name.
        at: Holds coordinates at the stored values nearest to these: {"x": 0}. In a volume {"z": 0} is a plane, and
            in a plane {"y": 0} is a line.
        range: The parts to show of coordinates or of the field: {"x": (-5, 5), "u": (0, None)}. A spectrum also has
            "omega".
        title: By default the names of the file and the plugin. "" leaves it out.
        xlabel: The label of the main panel's horizontal axis.
        ylabel: The label of its vertical axis.
        label: The field's name on its axis and colour bar.
        math: Whether what lies between dollars in the title and labels is mathematics.
        cmap: The name of one of matplotlib's colour maps.
        size: The width and height in inches.
        dpi: Pixels per inch.
        frames: The most times at which a plane is drawn, or the most curves of a waterfall.

    Raises:
        PlotError: The result does not hold what was asked for, or an option cannot be used.
    """
    words = {"title": title, "xlabel": xlabel, "ylabel": ylabel, "label": label, "math": math}
    request = _request(at, range, field=field, panel=panel, cmap=cmap, size=size, dpi=dpi, frames=frames, **words)
    report = Report()
    with open_result(result) as source, style(), np.errstate(all="ignore"):
        page = Layout(source, request, report).picture()
    _tell(report)
    return page


def movie(
    result: xarray.Dataset | xarray.DataArray | str | os.PathLike[str], file: str | os.PathLike[str], **options: Any
) -> Path:
    """Writes a movie of the profile or the planes to a .gif, or with ffmpeg to an .mp4, and returns its path.

    The options are those of `plot`, with `frames`, the most to show (120), and `fps`, how many a second (20).
    An earlier movie is replaced whole or not at all, and no other kind of file is replaced.
    """
    path = Path(file).resolve()
    format = Path(file).suffix[1:].lower()
    if format not in MOVIE_FORMATS:
        raise PlotError(f"{file}: the name of a movie must end in .gif or .mp4.")
    if not path.parent.is_dir():
        raise PlotError(f"{file}: there is no folder {path.parent}. Make it, or choose another.")
    if path.exists() and not _holds_movie(path, format):
        raise PlotError(f"{file}: exists and is not a movie of that kind. Remove it, or choose another name.")
    report = Report()
    with open_result(result) as source, style(), np.errstate(all="ignore"):
        content = encoded_movie(Layout(source, _request(**options), report), format)
    staged = path.with_name(f".lozenge-{secrets.token_hex(8)}.tmp")
    try:
        staged.write_bytes(content)
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)
    _tell(report)
    return Path(file)


def _holds_movie(path: Path, format: str) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        start = stream.read(8)
    return not start or (start.startswith(b"GIF8") if format == "gif" else start.endswith(b"ftyp"))
