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

from ers_wsc._archive.readers import NO_TIME, Reader, read_together
from ers_wsc._archive.variables import (
    ATTRIBUTES,
    BEAM_ATTRIBUTES,
    COORDINATES,
    DIMENSIONS,
    VARIABLES,
    attributes,
    fitting_coordinates,
)
from ers_wsc._fields import BEAMS, Array
from ers_wsc._index import ProductIndex
from ers_wsc._xarray.read_ahead import ReadAhead

__all__ = ["ATTRIBUTES", "to_dataset"]

# One epoch, so that saved files can be joined, and the finest step that cftime reads.
_TIME_ENCODING = {
    "units": "microseconds since 1970-01-01",
    "calendar": "proleptic_gregorian",
    "dtype": np.dtype(np.int64),
    "_FillValue": NO_TIME,
}


@dataclass(frozen=True)
class _Shared:
    """An index that stays equal through pickling, so that a worker opens it once for all tasks."""

    index: ProductIndex = field(compare=False)
    key: uuid.UUID = field(default_factory=uuid.uuid4)


class _Held:
    """An index with files of its own. xarray closes the least used of these, to spare handles."""

    def __init__(self, shared: _Shared, mode: str) -> None:  # A pickled manager passes a mode.
        self.index = shared.index.detached()
        if len(self.index.tapes) == 1:
            self.index.open_files.stream(self.index.tapes[0])

    def close(self) -> None:
        self.index = self.index.detached()


class _Source:
    """What the variables of one dataset share."""

    def __init__(self, index: ProductIndex, readers: Mapping[str, Reader]) -> None:
        self.manager = CachingFileManager(_Held, _Shared(index.detached()), mode="r")
        self.manager.acquire()
        self.readers = readers
        empty = read_together(index.take(slice(0)), readers)
        self.shapes = {name: (len(index), *array.shape[1:]) for name, array in empty.items()}
        self.dtypes = {name: array.dtype for name, array in empty.items()}
        cells = {name: array for name, array in empty.items() if "cell" in DIMENSIONS[array.ndim]}
        self.read_ahead = ReadAhead(
            {
                name: (readers[name], a.itemsize * math.prod(a.shape[1:]))
                for name, a in cells.items()
            }
        )

    def close(self) -> None:
        self.read_ahead.forget()
        self.manager.close()


class _TapeArray(BackendArray):
    def __init__(self, source: _Source, name: str) -> None:
        self._source, self._name = source, name
        self.shape, self.dtype = source.shapes[name], source.dtypes[name]

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> Array:
        is_single = isinstance(key[0], int | np.integer)
        rows = np.array([key[0]]) if is_single else key[0]
        index = self._source.manager.acquire().index.take(rows)
        if "cell" in DIMENSIONS[len(key)] and all(map(_is_all, key[1:], self.shape[1:])):
            values = self._source.read_ahead.read(self._name, index, rows)
            return values[0].copy() if is_single else values
        values = self._source.readers[self._name].read(index)
        for axis in range(len(key) - 1, 0, -1):
            values = values[(slice(None),) * axis + (key[axis],)]
        # A copy, so that a small selection does not keep whole products alive.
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
    """The dataset holds the file on its own: it outlives the tape, and reopens after `close`."""
    unpacks = (
        mask_and_scale
        if isinstance(mask_and_scale, Mapping)
        else dict.fromkeys(VARIABLES, mask_and_scale)
    )
    readers = {
        name: variable.reader.unpacked() if unpacks.get(name, True) else variable.reader
        for name, variable in VARIABLES.items()
        if name not in drop_variables
    }
    source = _Source(index, readers)
    variables = {}
    if "beam" not in drop_variables:
        variables["beam"] = xr.Variable("beam", np.array(BEAMS, object), BEAM_ATTRIBUTES)
    for name, reader in readers.items():
        dimensions = DIMENSIONS[len(source.shapes[name])]
        coordinates = [each for each in fitting_coordinates(dimensions) if each in readers]
        lazy = indexing.LazilyIndexedArray(_TapeArray(source, name))
        variables[name] = xr.Variable(dimensions, lazy, attributes(name, reader, coordinates))
    encoded = xr.Dataset(variables, attrs=ATTRIBUTES)
    dataset = xr.decode_cf(encoded, mask_and_scale=mask_and_scale, **decoders)  # type: ignore[arg-type]
    if decoders.get("decode_coords", True):
        dataset = dataset.set_coords([name for name in COORDINATES if name in readers])
    for variable in dataset.variables.values():
        _forget_packing(variable)
    dataset.set_close(source.close)
    return dataset


def _forget_packing(variable: xr.Variable) -> None:
    """xarray would save whatever is computed from the variable in the same steps and range."""
    variable.encoding = {k: value for k, value in variable.encoding.items() if k == "coordinates"}
    if variable.dtype.kind == "M":
        variable.attrs.pop("_FillValue", None)
        variable.encoding |= _TIME_ENCODING
    elif variable.dims == ("beam",):
        variable.encoding["dtype"] = "S1"  # CF allows no strings under their dimension's name
