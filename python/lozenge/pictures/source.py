"""A result, in a file or in an xarray Dataset, from which blocks of numbers are read on demand."""

from __future__ import annotations

import importlib
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .request import PlotError

Reals = NDArray[np.float64]
Indices = NDArray[np.intp]

SPACE = ("z", "y", "x")
FORMAT_VERSION = 1  # The newest format of results that is understood.
GIVE_A_RESULT = "Give a result of `lozenge run` or `lozenge scan`."


@dataclass(frozen=True)
class Variable:
    name: str
    dimensions: tuple[str, ...]  # A scan's parameters, then time, then space.
    meaning: str
    is_complex: bool = False

    @property
    def is_history(self) -> bool:
        return "time" in self.dimensions and self.name != "time" and not self.is_field

    @property
    def is_field(self) -> bool:
        return "time" in self.dimensions and "x" in self.dimensions


def in_order(dimensions: tuple[str, ...]) -> tuple[str, ...]:
    last = ("time", *SPACE)
    return (*(name for name in dimensions if name not in last), *(name for name in last if name in dimensions))


class Source(ABC):
    name: str  # For messages.
    file_name: str  # Empty if there is no file.
    attributes: Mapping[str, Any]
    variables: dict[str, Variable]
    sizes: dict[str, int]

    @abstractmethod
    def stored(self, name: str, where: Mapping[str, slice]) -> tuple[tuple[str, ...], Any]:
        """The dimensions of a block as it is stored, and its values."""

    def read(self, name: str, where: Mapping[str, slice]) -> Reals:
        """A block, with an axis for each of the variable's dimensions. A complex field gives its squared modulus."""
        stored, values = self.stored(name, where)
        if values.dtype.kind not in "biufc":
            raise PlotError(f"{self.name}: {name} holds no real numbers. {GIVE_A_RESULT}")
        if values.dtype.kind == "c":
            values = np.abs(values) ** 2
        block = values.astype(np.float64)
        block = block.filled(np.nan) if hasattr(block, "mask") else block
        wanted = self.variables[name].dimensions
        stored += tuple(each for each in wanted if each not in stored)
        block = block.reshape(block.shape + (1,) * (len(stored) - block.ndim))
        return np.asarray(block.transpose([stored.index(each) for each in wanted]))

    def numbers(self, attribute: str) -> list[float]:
        values = np.ravel(self.attributes.get(attribute, []))
        return [float(value) for value in values] if values.dtype.kind in "iuf" else []

    @property
    def plugin(self) -> str:
        return str(self.attributes.get("plugin", ""))


class FileSource(Source):
    def __init__(self, dataset: Any, name: str) -> None:
        self.dataset = dataset
        self.name = name
        self.file_name = os.path.basename(name)
        self.attributes = dataset.__dict__
        self.sizes = {key: len(dimension) for key, dimension in dataset.dimensions.items()}
        self.variables = {
            key: Variable(key, in_order(each.dimensions), str(each.__dict__.get("long_name", key)))
            for key, each in dataset.variables.items()
        }

    def stored(self, name: str, where: Mapping[str, slice]) -> tuple[tuple[str, ...], Any]:
        variable = self.dataset.variables[name]
        return variable.dimensions, variable[tuple(where[each] for each in variable.dimensions)]


class DatasetSource(Source):
    """A coordinate that a selection has made a scalar counts as a dimension with one value."""

    def __init__(self, dataset: Any) -> None:
        self.dataset = dataset
        self.file_name = os.path.basename(dataset.encoding.get("source", ""))
        self.name = self.file_name or "the result"
        self.attributes = dataset.attrs
        scalars = tuple(key for key, each in dataset.coords.items() if each.ndim == 0 and each.dtype.kind in "iuf")
        self.sizes = dict.fromkeys(scalars, 1) | dict(dataset.sizes)
        self.variables = {key: Variable(key, each.dims or (key,), key) for key, each in dataset.coords.items()}
        is_integral = False
        for key, each in dataset.data_vars.items():
            meaning = str(each.attrs.get("long_name", key))
            # At one point a field has the shape of an integral. But results list their fields first.
            is_integral |= key in ("energy", "momentum") or meaning.startswith("L2 error in ")
            is_local = "x" in each.dims or ("x" in scalars and not is_integral)
            held = tuple(name for name in scalars if is_local or name not in SPACE)
            if key != "weight":
                self.variables[key] = Variable(key, in_order(held + each.dims), meaning, each.dtype.kind == "c")

    def stored(self, name: str, where: Mapping[str, slice]) -> tuple[tuple[str, ...], Any]:
        variable = self.dataset.variables[name]
        return variable.dims, variable[tuple(where[each] for each in variable.dims)].values


def promised_bytes(dataset: Any) -> int:
    """The size that a classic file's header promises. The library does not check it, and reads zeros past the end."""
    if not dataset.data_model.startswith("NETCDF3"):
        return 0
    word = 8 if dataset.data_model == "NETCDF3_64BIT_DATA" else 4
    offset = 4 if dataset.data_model == "NETCDF3_CLASSIC" else 8

    def entry(value: Any) -> int:
        """A count, and then the bytes, padded to a multiple of four."""
        length = len(value.replace("\ufffd", "?").encode()) if isinstance(value, str) else np.asarray(value).nbytes
        return word + 4 * math.ceil(length / 4)

    def attributes(owner: Any) -> int:
        return 4 + word + sum(entry(name) + 4 + entry(value) for name, value in owner.__dict__.items())

    size = 12 + 3 * word + attributes(dataset) + sum(entry(name) + word for name in dataset.dimensions)
    for name, each in dataset.variables.items():
        size += entry(name) + (2 + each.ndim) * word + attributes(each) + 4 + offset
        size += math.prod(each.shape) * each.dtype.itemsize
    return size


@contextmanager
def open_file(path: str, name: str) -> Iterator[Source]:
    not_netcdf = -51  # NC_ENOTNC
    if not os.path.isfile(path):
        raise PlotError(f"{name}: there is no such file. Check the path.")
    with open(path, "rb") as stream:
        try:
            # The library takes some names for network addresses, and cannot take others at all.
            dataset = importlib.import_module("netCDF4").Dataset(f"/proc/self/fd/{stream.fileno()}")
        except OSError as error:
            if error.errno == not_netcdf:
                raise PlotError(f"{name}: is not a NetCDF file. {GIVE_A_RESULT}") from None
            raise PlotError(f"{name}: cannot be read as a result: {error.strerror}. Check that it is whole.") from None
        with dataset:
            if os.fstat(stream.fileno()).st_size < promised_bytes(dataset):
                raise PlotError(f"{name}: is cut short. Copy it again, or repeat the run that wrote it.")
            yield FileSource(dataset, name)


@contextmanager
def open_result(result: Any) -> Iterator[Source]:
    if isinstance(result, str | os.PathLike):
        with open_file(os.fsdecode(result), os.fsdecode(result)) as source:
            yield source
    elif hasattr(result, "data_vars"):
        yield DatasetSource(result)
    elif hasattr(result, "to_dataset"):
        yield DatasetSource(result.to_dataset(name=result.name or "value"))
    else:
        raise TypeError(f"result: give an xarray Dataset or the path of a result, not a {type(result).__name__}.")
