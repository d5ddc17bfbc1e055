"""Write CF NetCDF. Values read back bit for bit."""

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
from ers_wsc.export._gridded import GriddedWriter
from ers_wsc.export._store import ArrayLayout, Store

_FILL = netCDF4.default_fillvals["f8"]  # NCO cannot leave NaN out of a mean.
_LOCK = threading.Lock()
_TRIAL_SIZE = 1 << 20
_UNLIMITED = ("product", "time")  # NCO joins files along these dimensions.
_CHUNK_CACHE = 1  # With a 1-byte cache, each chunk is compressed at once. 0 means the default.
# Shuffling puts the same byte of every value together. That helps zlib with whole numbers, whose
# last bytes are zeros, and with σ°, which seldom repeats. In other floats it would hide repeats.
_SHUFFLED = ("wind_direction", "kp", "sigma0")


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
        if dtype.kind == "f" and "_FillValue" in attrs:
            attrs["_FillValue"] = _FILL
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
                shuffle=dtype.kind == "i" or name in _SHUFFLED,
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
    if dtype.kind == "f":
        return np.where(np.isnan(values), _FILL, values)
    if dtype.kind != "S":
        return values.astype(dtype, copy=False)
    texts = np.array([text.encode() for text in values.tolist()], dtype)
    return texts.view("S1").reshape(len(values), dtype.itemsize)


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
