"""Build a lazy dataset over a tape."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray, CachingFileManager
from xarray.core import indexing

from ers_wsc._model import BEAMS, Array, Stack
from ers_wsc._version import __version__
from ers_wsc._xarray.readers import Reader
from ers_wsc._xarray.variables import COORDINATES, VARIABLES

_DIMENSIONS = {
    1: ("product",),
    2: ("product", "beam"),
    3: ("product", "row", "cell"),
    4: ("product", "beam", "row", "cell"),
}
ATTRIBUTES = {
    "Conventions": "CF-1.11",
    "title": "ERS wind scatterometer fast delivery winds",
    "source": "ERS wind scatterometer, ESA WSC.FDC product",
    "history": f"Read by ers-wsc {__version__}",
}


class _Held:
    """A stack with files of its own. xarray closes the least used of these, to spare handles."""

    def __init__(self, stack: Stack, mode: str) -> None:  # a pickled manager always passes a mode
        self.stack = stack.detached()
        if len(stack.tapes) == 1:
            self.stack.files.stream(stack.tapes[0])

    def close(self) -> None:
        self.stack = self.stack.detached()


class _TapeArray(BackendArray):
    def __init__(self, manager: "CachingFileManager[_Held]", reader: Reader, stack: Stack) -> None:
        self._manager, self._reader = manager, reader
        empty = reader.read(stack.take(slice(0)))
        self.shape, self.dtype = (len(stack), *empty.shape[1:]), empty.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> Array:
        is_single = isinstance(key[0], int | np.integer)
        stack = self._manager.acquire().stack.take(np.array([key[0]]) if is_single else key[0])
        values = self._reader.read(stack)
        for axis in range(len(key) - 1, 0, -1):
            values = values[(slice(None),) * axis + (key[axis],)]
        # A copy, so that a small selection does not keep whole products alive.
        return np.require(values[0, ...] if is_single else values, requirements="O")


def to_dataset(
    stack: Stack,
    *,
    mask_and_scale: bool | Mapping[str, bool] = True,
    drop_variables: Collection[str] = (),
    **decoders: Any,
) -> xr.Dataset:
    """The dataset holds the file on its own: it outlives the tape, and reopens after `close`."""
    manager = CachingFileManager(_Held, stack.detached(), mode="r")
    manager.acquire()
    labels = np.array(BEAMS, object)
    variables = {"beam": xr.Variable("beam", labels, {"long_name": "radar beam"}, {"dtype": "S1"})}
    for name, (packed, attrs) in VARIABLES.items():
        unpack = (
            mask_and_scale.get(name, True)
            if isinstance(mask_and_scale, Mapping)
            else mask_and_scale
        )
        reader = packed.unpacked() if unpack else packed
        array = _TapeArray(manager, reader, stack)
        variables[name] = xr.Variable(
            _DIMENSIONS[len(array.shape)],
            indexing.LazilyIndexedArray(array),
            attrs | reader.attrs(),
            reader.encoding(),
        )
    kept = {name: variable for name, variable in variables.items() if name not in drop_variables}
    for name, variable in kept.items():
        fitting = [c for c in COORDINATES if c in kept and set(kept[c].dims) <= set(variable.dims)]
        if fitting and name not in COORDINATES:
            variable.attrs["coordinates"] = " ".join(fitting)
    encoded = xr.Dataset(kept, attrs=ATTRIBUTES)
    dataset = xr.decode_cf(encoded, mask_and_scale=mask_and_scale, **decoders)  # type: ignore[arg-type]
    if decoders.get("decode_coords", True):
        dataset = dataset.set_coords([name for name in COORDINATES if name in kept])
    dataset.set_close(manager.close)
    return dataset
