"""Functions and arrays as initial data."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _engine
from ._arguments import Array, reals
from ._errors import refusal

if TYPE_CHECKING:
    import xarray


def is_given_apart(value: Any) -> bool:
    """Whether a field's initial data are a function or an array, which the job's text cannot hold."""
    return callable(value) or getattr(value, "ndim", 0) > 0


def checked_function(key: str, function: Callable[..., Any]) -> Callable[[_engine.Values], Array]:
    """The user's function as the engine calls it. The engine itself refuses values that are not finite."""

    def evaluate(positions: _engine.Values) -> Array:
        x = np.asarray(positions)
        values = reals(key, function(x), "the function gives")
        if values.shape not in (x.shape, ()):
            raise refusal(
                key,
                f"the function gives the shape {values.shape} for x of the shape {x.shape}.",
                "Return one value for each x. For data on a grid of your own, give an xarray.DataArray.",
            )
        return np.full(x.shape, values)

    return evaluate


def samples(key: str, array: xarray.DataArray) -> tuple[Array, Array]:
    """The positions and the values of an array."""
    # No DataArray can exist before xarray has been imported, which is slow.
    if "xarray" not in sys.modules or not isinstance(array, sys.modules["xarray"].DataArray):
        raise refusal(
            key,
            "an array alone does not say where its values lie.",
            'Give xarray.DataArray(values, coords={"x": x}), or a function of x.',
        )
    if array.dims != ("x",):
        raise refusal(
            key,
            f"the array has the dimensions {array.dims}, and needs only ('x',).",
            "Choose one frame, as in isel(time=-1), or rename the dimension.",
        )
    if "x" not in array.coords:
        raise refusal(key, "the array has no coordinate x.", "Give it one by assign_coords(x=...).")
    return reals(key, array["x"].values, "the array's x has"), reals(key, array.values, "the array has")
