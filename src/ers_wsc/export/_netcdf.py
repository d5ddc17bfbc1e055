"""Write CF NetCDF. In the output of `convert`, values are packed as the integers on the tape."""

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
_UNLIMITED = ("product", "time")  # NCO joins files along these dimensions.
_CHUNK_CACHE = 1  # With a 1-byte cache, each chunk is compressed at once. 0 means the default.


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
                # Whole float values repeat, and shuffling their bytes would hide that from zlib.
                shuffle=dtype.kind == "i",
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
        """Close the file and free its space, without hiding the original error.

        The library keeps a file open if it cannot flush it, and deleting an open file frees no
        space. The file is therefore truncated.
        """
        for _ in range(2):  # On a full disk, closing may succeed only after the truncation.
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
    # Text is stored as characters. With NetCDF's string type, xarray would truncate the strings
    # of several joined files to the longest string in the first file.
    if dtype.kind == "U":
        return np.dtype(f"S{dtype.itemsize // 4}")
    # CF tools expect signed integers, and netCDF4 masks the largest value of an unsigned type.
    return np.promote_types(dtype, np.int8)


def _storable(values: Array) -> Array:
    """Convert values to their type in the file, where text has an axis for its characters."""
    dtype = storable_dtype(values.dtype)
    if dtype.kind != "S":
        return values.astype(dtype, copy=False)
    texts = np.array([text.encode() for text in values.tolist()], dtype)
    return texts.view("S1").reshape(len(values), dtype.itemsize)


def _lacks_fill(attrs: dict[str, Any]) -> bool:
    """Return whether a variable is packed but has no fill value.

    Without a fill value, a program that saves the variable again would pack a gap as a number.
    """
    return "scale_factor" in attrs and "_FillValue" not in attrs


def _spare_fill(values: Array) -> Any:
    """Choose a fill value that no field can have.

    The two lowest values are avoided, because a tape might use them as sentinels.
    """
    dtype = storable_dtype(values.dtype)
    return dtype.type(np.iinfo(dtype).min + 2)


def _hidden_by_fill(index: ProductIndex, name: str, values: Array) -> list[Issue]:
    """Return a warning if a stored value equals the fill value, and so will read as missing."""
    fill = _spare_fill(values)
    if not values.size or values.min() > fill:
        return []
    rows = np.nonzero(values == fill)[0]
    message = (
        f"the stored value {fill} is impossible, and it reads as missing in the output "
        "because it equals the NetCDF fill value"
    )
    return [index.issue("warning", rows[0], name, message, len(rows))] if len(rows) else []


@contextlib.contextmanager
def _library(path: Path) -> Iterator[None]:
    """Hold a lock during a call to the NetCDF library, and find the cause of any failure.

    The library is not thread-safe, and its errors do not say what went wrong.
    """
    # xarray guards its own calls with a lock. Importing xarray only for that lock is too slow.
    backend = sys.modules.get("xarray.backends.netCDF4_")
    try:
        with _LOCK, getattr(backend, "NETCDF4_PYTHON_LOCK", contextlib.nullcontext()):
            yield
    except (RuntimeError, PermissionError) as error:
        raise _cause(path, error) from error


def _cause(path: Path, error: Exception) -> OSError:
    """Find out why the library failed, by writing to its file ourselves.

    The library reports every failure to create a file as "Permission denied", and every later
    failure as "HDF error".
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
            "the NetCDF library could not create the file, probably because this file system does "
            "not support locking; set HDF5_USE_FILE_LOCKING=FALSE in the environment, or write to "
            "another disk"
        )
    return OSError(f"{error}; is the disk full?")


@contextlib.contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """Yield `path`, or a path through a link if the library could misread the folder's name."""
    if os.name != "posix" or re.fullmatch(r"[\w ./+-]*", str(path), re.ASCII):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "link").symlink_to(path.absolute().parent)
        yield Path(folder, "link", path.name)
