"""Results as xarray Datasets."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arguments as arguments
from ._arguments import Path
from ._errors import in_python_terms, refusal

if TYPE_CHECKING:
    import xarray

    from . import _engine

Report = dict[str, Any]


@dataclass(repr=False)
class _Companions:
    """What came with a result. It lies in the Dataset's `encoding`, which xarray neither compares nor writes."""

    report: Report
    further_outputs: list[xarray.Dataset]


def report_from(text: str) -> Report:
    """A report of the engine's."""
    found: Report = json.loads(text)
    if isinstance(found.get("error"), str):
        found["error"] = in_python_terms(found["error"])
    if "warnings" in found:
        found["warnings"] = [in_python_terms(warning) for warning in found["warnings"]]
    return found


def _attributes(given: _engine.Attributes) -> dict[str, Any]:
    """As NetCDF's readers give them: a list of one number is that number."""
    return {name: value if isinstance(value, str) else np.squeeze(value)[()] for name, value in given.items()}


def with_listed_complex_fields(dataset: xarray.Dataset, *, on_demand: bool = False) -> xarray.Dataset:
    """Adds the complex fields that an attribute lists, as in "psi:psi_re,psi_im psi1:p1,q1"."""
    listed = re.findall(r"([^\s:,]+):([^\s:,]+),([^\s:,]+)", str(dataset.attrs.get("complex_fields", "")))
    parts = {name: (a, b) for name, a, b in listed if name not in dataset and {a, b} <= set(dataset.data_vars)}
    if not parts:
        return dataset
    from ._complex import with_complex_fields

    return with_complex_fields(dataset, parts, on_demand=on_demand)


def _dataset(contents: _engine.Contents) -> xarray.Dataset:
    import xarray

    sizes, variables, attributes = contents
    stored = {}
    for name, (dimensions, data, is_integer, about) in variables.items():
        values = np.frombuffer(bytearray(data), "S1") if isinstance(data, bytes) else np.asarray(data)
        values = values.reshape([sizes[dimension] for dimension in dimensions])
        stored[name] = (dimensions, values.astype(np.int32) if is_integer else values, _attributes(about))
    # This is the decoding that a file gets when it is opened.
    decoded: xarray.Dataset = xarray.decode_cf(xarray.Dataset(stored, attrs=_attributes(attributes)))
    return with_listed_complex_fields(decoded.load())


def result_from(answer: _engine.Answer) -> xarray.Dataset:
    """The first output of a run or a scan, which carries the others and the report."""
    import xarray

    text, contents = answer
    first, *further = [_dataset(each) for each in contents] or [xarray.Dataset()]
    first.encoding["lozenge"] = _Companions(report_from(text), further)
    return first


def _companions(result: xarray.Dataset) -> _Companions:
    found = getattr(result, "encoding", {}).get("lozenge")
    if not isinstance(found, _Companions):
        raise refusal(
            "result", "this did not come from run(), scan() or relax().", "Give the Dataset that they returned."
        )
    return found


def report(result: xarray.Dataset) -> Report:
    """The summary of the run, scan or relaxation that returned `result`, as the program prints it under --json.

    That of a run has the method and the step, the energy's drift, the errors and the warnings.
    """
    return _companions(result).report


def outputs(result: xarray.Dataset) -> list[xarray.Dataset]:
    """A Dataset for each of the job's outputs. The first is `result`, as `run` or `scan` returned it."""
    return [result, *_companions(result).further_outputs]


def open(file: Path) -> xarray.Dataset:
    """Opens the result of a run or a scan. Values are read when they are used, so the file may be large.

    Raises:
        Refusal: The file cannot be read, or is not one of Lozenge's results.
    """
    import xarray

    name = arguments.path("file", file)
    try:
        result = xarray.open_dataset(name, engine="netcdf4")
    except OSError as error:
        raise refusal("file", f'cannot open "{name}": {error.strerror or error}.', "Name a result.") from None
    if "lozenge_version" not in result.attrs:
        result.close()
        raise refusal("file", f'"{name}" is not a result of Lozenge.', "Open it with xarray.open_dataset.")
    return with_listed_complex_fields(result, on_demand=True)
