"""Build a lazy dataset over a tape."""

import math
import uuid
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray, CachingFileManager
from xarray.core import indexing

from ers_wsc._archive.duplicates import duplicate_flags
from ers_wsc._fields import BEAMS, Array
from ers_wsc._index import DUPLICATE, ProductIndex
from ers_wsc._variables.definitions import (
    ATTRIBUTES,
    BEAM_ATTRIBUTES,
    COORDINATES,
    DIMENSIONS,
    DUPLICATE_ATTRIBUTES,
    DUPLICATE_DIMENSIONS,
    VARIABLES,
    attributes,
    fitting_coordinates,
)
from ers_wsc._variables.readers import NO_TIME, Reader, read_together
from ers_wsc._xarray.read_ahead import ReadAhead

__all__ = ["ATTRIBUTES", "to_dataset"]

# A common epoch lets saved files be joined. A microsecond is the finest unit that cftime reads.
_TIME_ENCODING = {
    "units": "microseconds since 1970-01-01",
    "calendar": "proleptic_gregorian",
    "dtype": np.dtype(np.int64),
    "_FillValue": NO_TIME,
}


@dataclass(frozen=True)
class _SharedIndex:
    """Wraps an index with a key that survives pickling, so that a worker opens it only once."""

    index: ProductIndex = field(compare=False)
    key: uuid.UUID = field(default_factory=uuid.uuid4)


class _OpenIndex:
    """Holds an index with its own open files.

    xarray closes the least recently used of these objects, to limit the number of open files.
    """

    def __init__(self, shared: _SharedIndex, mode: str) -> None:
        # `mode` is unused, but a pickled manager passes it.
        self.index = shared.index.detached()
        if len(self.index.tapes) == 1:
            self.index.open_files.stream(self.index.tapes[0])

    def close(self) -> None:
        self.index = self.index.detached()


class _DatasetState:
    """Holds what the variables of one dataset share."""

    def __init__(self, index: ProductIndex, readers: Mapping[str, Reader]) -> None:
        self.manager = CachingFileManager(_OpenIndex, _SharedIndex(index.detached()), mode="r")
        self.manager.acquire()
        self.readers = readers
        empty = read_together(index.take(slice(0)), readers)
        self.shapes = {name: (len(index), *array.shape[1:]) for name, array in empty.items()}
        self.dtypes = {name: array.dtype for name, array in empty.items()}
        cell_variables = {}
        for name, array in empty.items():
            if "cell" in DIMENSIONS[array.ndim]:
                bytes_per_product = array.itemsize * math.prod(array.shape[1:])
                cell_variables[name] = (readers[name], bytes_per_product)
        self.read_ahead = ReadAhead(cell_variables)

    def close(self) -> None:
        self.read_ahead.forget()
        self.manager.close()


class _TapeArray(BackendArray):
    def __init__(self, state: _DatasetState, name: str) -> None:
        self._state, self._name = state, name
        self.shape, self.dtype = state.shapes[name], state.dtypes[name]

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> Array:
        is_single = isinstance(key[0], int | np.integer)
        rows = np.array([key[0]]) if is_single else key[0]
        index = self._state.manager.acquire().index.take(rows)
        if "cell" in DIMENSIONS[len(key)] and all(map(_is_all, key[1:], self.shape[1:])):
            values = self._state.read_ahead.read(self._name, index, rows)
            return values[0].copy() if is_single else values
        values = self._state.readers[self._name].read(index)
        for axis in range(len(key) - 1, 0, -1):
            values = values[(slice(None),) * axis + (key[axis],)]
        # A view would keep whole products in memory for a small selection, so this copies.
        return np.require(values[0, ...] if is_single else values, requirements="O")


def _is_all(key: Any, size: int) -> bool:
    return isinstance(key, slice) and range(size)[key] == range(size)


def to_dataset(
    index: ProductIndex,
    *,
    mask_and_scale: bool | Mapping[str, bool] = True,
    drop_variables: Collection[str] = (),
    **decoders: Any,
) -> xr.Dataset:
    """Build a lazy dataset of the products in `index`.

    The dataset has its own file handles. It stays usable after the tape is closed, and it reopens
    its files if it is read after `close`.
    """
    readers = _choose_readers(mask_and_scale, drop_variables)
    state = _DatasetState(index, readers)
    variables = {}
    if "beam" not in drop_variables:
        variables["beam"] = xr.Variable("beam", np.array(BEAMS, object), BEAM_ATTRIBUTES)
    for name, reader in readers.items():
        dimensions = DIMENSIONS[len(state.shapes[name])]
        coordinates = [each for each in fitting_coordinates(dimensions) if each in readers]
        lazy = indexing.LazilyIndexedArray(_TapeArray(state, name))
        variables[name] = xr.Variable(dimensions, lazy, attributes(name, reader, coordinates))
    if index.duplicates is not None and DUPLICATE not in drop_variables:
        attrs = DUPLICATE_ATTRIBUTES | ({"coordinates": "time"} if "time" in readers else {})
        variables[DUPLICATE] = xr.Variable(DUPLICATE_DIMENSIONS, duplicate_flags(index), attrs)
    encoded = xr.Dataset(variables, attrs=ATTRIBUTES)
    dataset = xr.decode_cf(encoded, mask_and_scale=mask_and_scale, **decoders)  # type: ignore[arg-type]
    if decoders.get("decode_coords", True):
        dataset = dataset.set_coords([name for name in COORDINATES if name in readers])
    for variable in dataset.variables.values():
        _forget_packing(variable)
    dataset.set_close(state.close)
    return dataset


def _choose_readers(
    mask_and_scale: bool | Mapping[str, bool], drop_variables: Collection[str]
) -> dict[str, Reader]:
    if not isinstance(mask_and_scale, Mapping):
        mask_and_scale = dict.fromkeys(VARIABLES, mask_and_scale)
    readers = {}
    for name, variable in VARIABLES.items():
        if name not in drop_variables:
            is_unpacked = mask_and_scale.get(name, True)
            readers[name] = variable.reader.unpacked() if is_unpacked else variable.reader
    return readers


def _forget_packing(variable: xr.Variable) -> None:
    """Drop the packing from a variable's encoding.

    Otherwise xarray would save values that are computed from the variable with the same limited
    resolution and range.
    """
    variable.encoding = {k: value for k, value in variable.encoding.items() if k == "coordinates"}
    if variable.dtype.kind == "M":
        variable.attrs.pop("_FillValue", None)
        variable.encoding |= _TIME_ENCODING
    elif variable.dims == ("beam",):
        # CF does not allow a string variable to have the same name as its dimension.
        variable.encoding["dtype"] = "S1"
