"""Python's values in the forms that the engine takes. Each function refuses a bad value by the name `key`."""

import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import refusal

T = TypeVar("T")
Path = str | os.PathLike[str]
Array = NDArray[np.float64]
AXES = ("x", "y", "z")


class ComplexText(str):
    """A complex number as a formula, which is right only where no constant is named i."""

    __slots__ = ()


def holds_complex(value: object) -> bool:
    """Whether a complex number went into this answer of `json_value`."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return isinstance(value, ComplexText) or any(map(holds_complex, parts))


def _unwrapped(value: Any) -> Any:
    """Plain numbers and lists in place of those of NumPy and xarray. A masked value is not a number."""
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call]
        return math.nan
    return np.asarray(value).tolist() if hasattr(value, "__array__") else value


def json_value(key: str, value: object) -> object:
    """A part of a job, with only the types of JSON."""
    if key.startswith("definitions.") and hasattr(value, "to_netcdf") and getattr(value, "ndim", 1) > 0:
        raise refusal(
            key,
            "a definition takes its table from a file.",
            'Save the array with to_netcdf("table.nc"), and give {"file": "table.nc", "column": NAME}.',
        )
    value = _unwrapped(value)
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return real(key, value)
    if isinstance(value, numbers.Complex):
        a, b = real(key, value.real), real(key, value.imag)
        return ComplexText(f"{a!r} {'-' if b < 0 else '+'} {abs(b)!r}*i") if b else a
    if isinstance(value, list | tuple | range):
        return [json_value(f"{key}[{index}]", item) for index, item in enumerate(value)]
    if isinstance(value, Mapping):
        prefix = f"{key}." if key else ""
        return {name: json_value(prefix + name, item) for name, item in mapping(key or "job", value).items()}
    if callable(value):
        raise refusal(
            key,
            "a function cannot stand here.",
            'Give a formula, as a string. Functions may stand in the job\'s "initial", or in the argument initial=.',
        )
    raise refusal(key, f"a job cannot hold a {type(value).__name__}.", "Give a number, string, list or dict.")


def mapping(key: str, value: object) -> dict[str, Any]:
    """A dict whose keys are strings."""
    if not isinstance(value, Mapping):
        raise refusal(key, f"a {type(value).__name__} cannot be used.", "Give a dict.")
    return {text(key, name): item for name, item in value.items()}


def text(key: str, value: object) -> str:
    """A name."""
    if not isinstance(value, str):
        raise refusal(key, f"{value!r} is not a name.", "Give a string.")
    return value


def path(key: str, value: object) -> str:
    """The name of a file or a folder."""
    if not isinstance(value, str | os.PathLike) or not os.fspath(value) or "\0" in os.fsdecode(value):
        raise refusal(key, f"{value!r} is not a path.", "Give a string or a pathlib.Path.")
    return os.fsdecode(value)


def real(key: str, value: object) -> float:
    """A finite number."""
    value = _unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise refusal(key, f"{value!r} cannot be used.", "Give a finite real number.")
    return float(value)


def whole(key: str, value: object) -> int:
    """A number that fits the engine's int."""
    value = _unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or abs(int(value)) >= 2**31:
        raise refusal(key, f"{value!r} cannot be used.", "Give an int, below 2**31.")
    return int(value)


def optional(convert: Callable[[str, object], T], key: str, value: object) -> T | None:
    """One value, or None."""
    return None if value is None else convert(key, value)


def several(convert: Callable[[str, object], T], key: str, values: object) -> list[T]:
    """A list, from None, one value or many."""
    values = _unwrapped(values)
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return [convert(key, value) for value in values]
    return [] if values is None else [convert(key, values)]


def reals(key: str, values: Any, subject: str) -> Array:
    """An array of doubles, with NaN for what is masked. `subject` opens the refusal: "the function gives"."""
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise refusal(key, f"{subject} rows of unequal length.", "Give an array of real numbers.") from None
    if array.dtype.kind == "c":
        raise refusal(key, f"{subject} complex values.", "Give real ones.")
    if array.dtype.kind not in "biuf":
        found = "None" if values is None else f"values of the type {array.dtype}"
        raise refusal(key, f"{subject} {found}.", "Give an array of real numbers.")
    filled = np.ma.filled(array.astype(np.float64), np.nan)  # type: ignore[no-untyped-call]
    return np.asarray(filled, order="C")
