"""A result stores the two parts of a complex field. Here they are joined, as psi beside psi_re and psi_im."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

Parts = Mapping[str, tuple[str, str]]  # The names of the real and the imaginary part, by that of the complex field.

_JOINED_FROM = "lozenge_parts"  # In a variable's encoding, which arithmetic and assignment do not keep.


class ComplexResult(xarray.Dataset):  # type: ignore[no-untyped-call]
    """A Dataset with complex fields, which can be saved although NetCDF has no complex numbers."""

    __slots__ = ()

    def to_netcdf(self, *arguments: Any, **options: Any) -> Any:
        """As xarray's, but a complex field whose two parts are present is saved as those, as in any result."""
        joined = {name: each.encoding.get(_JOINED_FROM) for name, each in self.data_vars.items()}
        doubled = [name for name, parts in joined.items() if parts and all(part in self for part in parts)]
        return xarray.Dataset.to_netcdf(self.drop_vars(doubled), *arguments, **options)


def _joined(real: Any, imaginary: Any) -> NDArray[np.complex128]:
    """real + 1j * imaginary would spread a NaN or an infinity from one part to the other."""
    values = np.empty(np.shape(real), np.complex128)
    values.real, values.imag = real, imaginary
    return values


class _JoinedOnDemand(BackendArray):
    def __init__(self, real: xarray.Variable, imaginary: xarray.Variable) -> None:
        self.parts = (real, imaginary)
        self.shape, self.dtype = real.shape, np.dtype(np.complex128)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: Any) -> NDArray[np.complex128]:
        return _joined(*(part[key].values for part in self.parts))


def with_complex_fields(dataset: xarray.Dataset, parts: Parts, *, on_demand: bool = False) -> xarray.Dataset:
    """The Dataset with each complex field after its parts. In memory the parts become views of the field."""
    variables = dict(dataset.variables)
    for name, pair in parts.items():
        real, imaginary = (variables[part] for part in pair)
        if on_demand:
            unread = _JoinedOnDemand(real, imaginary)
            values: Any = indexing.LazilyIndexedArray(unread)  # type: ignore[no-untyped-call]
        else:
            values = _joined(real.values, imaginary.values)
            variables[pair[0]], variables[pair[1]] = real.copy(data=values.real), imaginary.copy(data=values.imag)
        about = {"long_name": name, "parts": " ".join(pair)}
        field = xarray.Variable(real.dims, values, about, {_JOINED_FROM: pair})  # type: ignore[no-untyped-call]
        listed = list(variables.items())  # A result has its fields first, and pictures rely on that.
        place = 1 + max(list(variables).index(part) for part in pair)
        listed.insert(place, (name, field))
        variables = dict(listed)
    coordinates = {name: variables.pop(name) for name in dataset.coords}
    result = ComplexResult(variables, coordinates, dataset.attrs)
    result.encoding = dataset.encoding
    result.set_close(dataset.close)
    return result
