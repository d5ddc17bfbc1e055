"""Write CF NetCDF. `convert` packs its values as the stored integers."""

import contextlib
import os
import re
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc.export._batch import Batch
from ers_wsc.export._gridded import GriddedWriter
from ers_wsc.export._store import ArrayLayout, Store

_LOCK = threading.Lock()
_TRIAL_SIZE = 1 << 20
_UNLIMITED = ("product", "time")  # NCO joins files along these.
_CHUNK_CACHE = 1  # One byte makes each chunk be compressed at once; 0 would mean the default.


class NetcdfStore(Store):
    def __init__(self, path: Path, along: str) -> None:
        super().__init__(path, along)
        self._written: Counter[str] = Counter()
        with _library(path), _plain_path(path) as name:
            self._file = netCDF4.Dataset(name, "w")

    def create(self, name: str, layout: ArrayLayout) -> None:
        sizes, attrs, chunks = dict(layout.sizes), dict(layout.attrs), layout.chunks
        dtype = storable_dtype(layout.dtype)
        if dtype.kind == "S":
            sizes[f"{name}_length"] = dtype.itemsize
            attrs["_Encoding"] = "utf-8"
            chunks = (*chunks, dtype.itemsize)
            dtype = np.dtype("S1")
        with _library(self.path):
            for dimension, size in sizes.items():
                if dimension not in self._file.dimensions:
                    self._file.createDimension(dimension, None if dimension in _UNLIMITED else size)
            variable = self._file.createVariable(
                name,
                dtype,
                tuple(sizes),
                compression="zlib",
                complevel=1,
                shuffle=dtype.kind == "i",  # Floats repeat whole, and shuffling would hide that.
                chunksizes=chunks,
                fill_value=attrs.pop("_FillValue", False),
                chunk_cache=_CHUNK_CACHE,
            )
            variable.setncatts(attrs)
            variable.set_auto_maskandscale(False)
            variable.set_auto_chartostring(False)

    def append(self, name: str, values: Array) -> None:
        if not values.size:
            return
        values = _storable(values)
        with _library(self.path):
            variable = self._file[name]
            place = [slice(None)] * variable.ndim
            if self.along in variable.dimensions:
                axis, start = variable.dimensions.index(self.along), self._written[name]
                self._written[name] += values.shape[axis]
                place[axis] = slice(start, self._written[name])
            variable[tuple(place)] = values

    def close(self, *, is_complete: bool) -> None:
        if not is_complete:
            self._abandon()
            return
        try:
            with _library(self.path):
                self._file.setncatts(self.attrs)
                self._file.close()
        except OSError:
            self._abandon()
            raise

    def _abandon(self) -> None:
        """Close the file and free its space, without hiding the error that came first.

        The library holds on to a file that it cannot flush, and deleting that frees nothing.
        """
        for _ in range(2):  # The first try may fail for want of the space that it then frees.
            with contextlib.suppress(OSError), _library(self.path):
                if self._file.isopen():
                    self._file.close()
            with contextlib.suppress(OSError):
                os.truncate(self.path, 0)


class NetcdfWriter(GriddedWriter):
    store = NetcdfStore
    is_packed = True

    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        batch = super().decode(index, first_tape)
        for name, values in batch.items():
            if _lacks_fill(super().attributes(name, values)):
                warn(_hidden_by_fill(index, name, values))
        return batch

    def attributes(self, name: str, values: Array) -> dict[str, Any]:
        attrs = super().attributes(name, values)
        if _lacks_fill(attrs):
            attrs["_FillValue"] = _spare_fill(values)
        return attrs


def storable_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    # xarray would cut NetCDF's own strings to the longest in the first of several joined files.
    if dtype.kind == "U":
        return np.dtype(f"S{dtype.itemsize // 4}")
    # CF tools want integers signed, and netCDF4 masks the top value of an unsigned one.
    return np.promote_types(dtype, np.int8)


def _storable(values: Array) -> Array:
    """Convert values to their type in the file, where text has an axis for its characters."""
    dtype = storable_dtype(values.dtype)
    if dtype.kind != "S":
        return values.astype(dtype, copy=False)
    texts = np.array([text.encode() for text in values.tolist()], dtype)
    return texts.view("S1").reshape(len(values), dtype.itemsize)


def _lacks_fill(attrs: dict[str, Any]) -> bool:
    """Tell whether a variable is packed but has no fill value.

    It needs one, or a reader that saves it again packs a gap as a number.
    """
    return "scale_factor" in attrs and "_FillValue" not in attrs


def _spare_fill(values: Array) -> Any:
    """Choose a value that no field can have. A tape's writer might use the two lowest as marks."""
    dtype = storable_dtype(values.dtype)
    return dtype.type(np.iinfo(dtype).min + 2)


def _hidden_by_fill(index: ProductIndex, name: str, values: Array) -> list[Issue]:
    """Return a warning if a stored value equals the fill value, and so will read as missing."""
    fill = _spare_fill(values)
    if not values.size or values.min() > fill:
        return []
    rows = np.nonzero(values == fill)[0]
    message = f"the impossible stored value {fill} is the output's fill value, so reads as missing"
    return [index.issue("warning", rows[0], name, message, len(rows))] if len(rows) else []


@contextlib.contextmanager
def _library(path: Path) -> Iterator[None]:
    """Wrap a call of the NetCDF library, which is not safe from threads, nor says why it failed."""
    # xarray guards its own calls with this lock. It is too slow to import only for that.
    backend = sys.modules.get("xarray.backends.netCDF4_")
    try:
        with _LOCK, getattr(backend, "NETCDF4_PYTHON_LOCK", contextlib.nullcontext()):
            yield
    except (RuntimeError, PermissionError) as error:
        raise _cause(path, error) from error


def _cause(path: Path, error: Exception) -> OSError:
    """Find out why the library failed, by writing to its file ourselves.

    It reports any failure to create a file as "Permission denied", and later ones as "HDF error".
    """
    try:
        with path.open("ab") as file:
            file.write(bytes(_TRIAL_SIZE))
            file.flush()
            os.fsync(file.fileno())
    except OSError as cause:
        return cause
    if isinstance(error, PermissionError):
        return OSError(
            "the NetCDF library could not create it, probably since this file system has no "
            "locks; set HDF5_USE_FILE_LOCKING=FALSE in the environment, or write to another disk"
        )
    return OSError(f"{error}; is the disk full?")


@contextlib.contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """Yield a path through a link, if the NetCDF library would misread the folder's name."""
    if os.name != "posix" or re.fullmatch(r"[\w ./+-]*", str(path), re.ASCII):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "link").symlink_to(path.absolute().parent)
        yield Path(folder, "link", path.name)
