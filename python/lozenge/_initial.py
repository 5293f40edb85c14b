"""Functions and arrays as initial data."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _engine
from ._arguments import AXES, Array, reals
from ._errors import refusal

if TYPE_CHECKING:
    import xarray


# How the engine is given a complex field: by the ending of each part's name, and the function that takes that part.
PARTS: dict[str, Callable[[Any], Any]] = {"_re": np.real, "_im": np.imag}


class ComplexValuesError(Exception):
    """A function that was taken to be real has given complex values. Its one argument is the field's name."""


def is_complex(values: Any) -> bool:
    """Whether a number or an array has a complex type."""
    try:
        return bool(np.iscomplexobj(values))
    except ValueError:  # Rows of unequal length, which `reals` refuses.
        return False


def refuse_if_real(message: str, split: list[str]) -> None:
    """Rewords the engine's refusal of the parts of a field that has none. `split` names those given in parts."""
    for name in split:
        if re.search(f'unknown field "{re.escape(name)}_(re|im)"', message):
            raise refusal(
                f"initial.{name}",
                f"the values are complex, and the model has no complex field {name}.",
                "Give real values, or correct the name.",
            ) from None


def is_given_apart(value: Any) -> bool:
    """Whether a field's initial data are a function or an array, which the job's text cannot hold."""
    return callable(value) or getattr(value, "ndim", 0) > 0


def by_field(initial: Any) -> Any:
    """The initial data in a result of `relax`, which lists them in an attribute. Anything else stays as it is."""
    is_dataset = "xarray" in sys.modules and isinstance(initial, sys.modules["xarray"].Dataset)
    if not is_dataset or "initial_data" not in initial.attrs:
        return initial
    data: dict[str, Any] = {}
    for name in str(initial.attrs["initial_data"]).split():
        held = [name] if name in initial else [name + ending for ending in PARTS]
        if not all(each in initial for each in held):
            raise refusal("initial", f"the relaxed state lacks {name}.", "Add it to the fields of that job's output.")
        data |= {each: initial[each] for each in held}
    return data


def takes_axes(function: Callable[..., Any], axes: tuple[str, ...]) -> bool:
    """Whether the coordinates can be its arguments, and none would be taken for something else.

    np.sin(x, y) would write into y, and `lambda x, width=2` would take y as its width.
    """
    if isinstance(function, np.ufunc):
        return function.nin == len(axes)
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Some compiled functions do not say.
        return True
    try:
        given = signature.bind(*axes).arguments
    except TypeError:
        return False
    is_optional = {name: each.default is not each.empty for name, each in signature.parameters.items()}
    return all(name == axis for name, axis in given.items() if name in AXES or is_optional[name])


def checked_function(
    name: str, function: Callable[..., Any], part: Callable[[Any], Any] | None = None
) -> Callable[..., Array]:
    """The user's function, or a part of it, as the engine calls it. The engine refuses values that are not finite."""
    key = f"initial.{name}"
    fits = {count: count == 1 or takes_axes(function, AXES[:count]) for count in (1, 2, 3)}

    def evaluate(*positions: _engine.Values) -> Array:
        x, *further = map(np.asarray, positions)
        if not fits[len(positions)]:
            axes = ", ".join(AXES[: len(positions)])
            raise refusal(
                key,
                f"the mesh has the axes {axes}, and those are not the function's arguments.",
                f"Give one that takes them all, in that order: lambda {axes}: ...",
            )
        given = function(x, *further)
        if part is None and is_complex(given):
            raise ComplexValuesError(name)
        values = reals(key, given if part is None else part(given), "the function gives")
        if values.shape not in (x.shape, ()):
            raise refusal(
                key,
                f"the function gives the shape {values.shape} for x of the shape {x.shape}.",
                "Return one value for each point. For data on a grid of your own, give an xarray.DataArray.",
            )
        return np.full(x.shape, values)

    return evaluate


def samples(key: str, array: xarray.DataArray) -> tuple[list[Array], Array]:
    """The coordinates of an array's axes, and its values in one row, in which x varies fastest."""
    # No DataArray can exist before xarray has been imported, which is slow.
    if "xarray" not in sys.modules or not isinstance(array, sys.modules["xarray"].DataArray):
        raise refusal(
            key,
            "an array alone does not say where its values lie.",
            'Give xarray.DataArray(values, coords={"x": x}), or a function of x.',
        )
    if array.sizes.get("time") == 1:
        array = array.isel(time=0)
    axes = AXES[: array.ndim]
    if set(array.dims) != set(axes) or array.ndim > len(AXES):
        raise refusal(
            key,
            f"the array has the dimensions {array.dims}, and needs only the mesh's axes: x, and any y and z.",
            "Choose one frame, as in isel(time=-1), or rename the dimension.",
        )
    for axis in axes:
        if axis not in array.coords:
            raise refusal(key, f"the array has no coordinate {axis}.", f"Give it one by assign_coords({axis}=...).")
        if array.sizes[axis] == 0:
            raise refusal(key, f"the array has no point along {axis}.", "Give values across the domain.")
    coordinates = [reals(key, array[axis].values, f"the array's {axis} has") for axis in axes]
    return coordinates, reals(key, array.transpose(*reversed(axes)).values, "the array has").ravel()
