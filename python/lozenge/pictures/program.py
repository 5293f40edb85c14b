"""Answers a request of the program `lozenge`."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np

from .layout import Layout
from .movies import MOVIE_FORMATS, encoded_movie
from .page import style
from .request import PlotError, Report, Request
from .source import open_file
from .studies import STUDIES


def draw(request: Mapping[str, Any], report: Report) -> bytes:
    kind = request["kind"]
    if kind == "probe":
        return b""
    format = request["format"]
    if kind != "result":
        return STUDIES[kind](request).encoded(format)
    with open_file(os.fsdecode(bytes(request["path"])), request["name"]) as source:
        layout = Layout(source, Request(**request["options"], from_program=True), report)
        return encoded_movie(layout, format) if format in MOVIE_FORMATS else layout.picture().encoded(format)


def answer(request: Mapping[str, Any]) -> tuple[dict[str, Any], bytes]:
    """The report or the error, and the picture."""
    report = Report()
    matplotlib.rcdefaults()  # A command draws the same picture for everyone.
    try:
        with style(), np.errstate(all="ignore"), warnings.catch_warnings(record=True) as caught:
            picture = draw(request, report)
    except PlotError as error:
        return {"refused": str(error)}, b""
    except Exception as error:
        return {"failed": f"cannot draw: {type(error).__name__}: {error}"}, b""
    # Such as a character that no font has.
    report.warnings += dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning)
    return dataclasses.asdict(report), picture
