"""Write CF NetCDF, packed as the stored integers."""

import contextlib
import itertools
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ers_wsc._archive.variables import ATTRIBUTES, BEAM_ATTRIBUTES, DIMENSIONS
from ers_wsc._fields import BEAMS, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc.export._batch import Batch, Provenance, overlapped
from ers_wsc.export._gridded import GriddedWriter

_CHUNK_CACHE = 1  # bytes, so that each chunk is compressed at once; 0 would mean the default


class NetcdfWriter(GriddedWriter):
    is_packed = True

    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        batch = super().decode(index, first_tape)
        for name, values in batch.items():
            batch[name] = stored = _storable(values)
            if _lacks_fill(self.attributes(name, values)):
                warn(_hidden_by_fill(index, name, stored))
        return batch

    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        def append(number: int, batch: Batch) -> None:
            start = number * self.batch_size
            for name, values in batch.items():
                if len(values):
                    file[name][start : start + len(values)] = _characters(values)

        first = next(batches)
        with created(path) as file:
            self._define(file, first)
            overlapped(itertools.chain([first], batches), append)
            file.setncatts(ATTRIBUTES | provenance | self.coverage.attributes())

    def _define(self, file: netCDF4.Dataset, batch: Batch) -> None:
        labels = np.array(BEAMS, bytes)
        _add_variable(file, "beam", ("beam",), labels, dict(BEAM_ATTRIBUTES), labels.shape)
        file["beam"][:] = _characters(labels)
        for name, values in batch.items():
            attrs = self.attributes(name, values)
            if _lacks_fill(attrs):
                attrs["_FillValue"] = _spare_fill(values)
            chunks = self.chunk_shape(values)
            _add_variable(file, name, DIMENSIONS[values.ndim], values, attrs, chunks)


def _add_variable(
    file: netCDF4.Dataset,
    name: str,
    dimensions: tuple[str, ...],
    values: Array,
    attrs: dict[str, Any],
    chunks: tuple[int, ...],
) -> None:
    if values.dtype.kind == "S":
        dimensions, chunks = (*dimensions, f"{name}_length"), (*chunks, values.itemsize)
        values, attrs = _characters(values), attrs | {"_Encoding": "utf-8"}
    for dimension, size in zip(dimensions, values.shape, strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, None if dimension == "product" else size)
    variable = file.createVariable(
        name,
        values.dtype,
        dimensions,
        compression="zlib",
        complevel=1,
        shuffle=values.dtype.kind == "i",  # floats repeat whole: half the time and half the size
        chunksizes=chunks,
        fill_value=attrs.pop("_FillValue", False),
        chunk_cache=_CHUNK_CACHE,
    )
    variable.setncatts(attrs)
    variable.set_auto_maskandscale(False)
    variable.set_auto_chartostring(False)


def _storable(values: Array) -> Array:
    # xarray would cut NetCDF's own strings to the longest in the first of several joined files.
    if values.dtype.kind == "U":
        return np.array([text.encode() for text in values.tolist()], f"S{values.itemsize // 4}")
    # CF tools want integers signed, and netCDF4 masks the top value of an unsigned one.
    return values.astype(np.promote_types(values.dtype, np.int8), copy=False)


def _characters(values: Array) -> Array:
    is_text = values.dtype.kind == "S"
    return values.view("S1").reshape(len(values), values.itemsize) if is_text else values


def _lacks_fill(attrs: dict[str, Any]) -> bool:
    """A reader unpacks to floats, and packs the gaps that later steps make as a number."""
    return "scale_factor" in attrs and "_FillValue" not in attrs


def _spare_fill(values: Array) -> Any:
    """Impossible in every field. Not the two lowest, which a tape's writer might use as marks."""
    return values.dtype.type(np.iinfo(values.dtype).min + 2)


def _hidden_by_fill(index: ProductIndex, name: str, values: Array) -> list[Issue]:
    fill = _spare_fill(values)
    if not values.size or values.min() > fill:
        return []
    rows = np.nonzero(values == fill)[0]
    message = f"the impossible stored value {fill} is the output's fill value, so reads as missing"
    return [index.issue("warning", row, name, message, len(rows)) for row in rows[:1]]


@contextlib.contextmanager
def created(path: Path) -> Iterator[netCDF4.Dataset]:
    try:
        with _plain_path(path) as name, netCDF4.Dataset(name, "w") as file:
            yield file
    except RuntimeError as error:  # the library does not say why a write failed
        raise OSError(f"{error}; is the disk full?") from error


@contextlib.contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """Another way to a file, if the NetCDF library would misread its folder's name."""
    if os.name != "posix" or re.fullmatch(r"[\w ./+-]*", str(path), re.ASCII):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "link").symlink_to(path.absolute().parent)
        yield Path(folder, "link", path.name)
