"""Write Zarr format 2: a file for each chunk, and some JSON.

Written here, it takes a fraction of the time that appending through the zarr library does, and no
chunk is left out for being all zeros, which would leave its values undefined.
"""

import itertools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numcodecs import Blosc

from ers_wsc._fields import Array

_COMPRESSOR = Blosc("lz4", 5, Blosc.SHUFFLE)


class ZarrArray:
    """Grows along its first axis, by whole chunks until the last."""

    def __init__(
        self,
        folder: Path,
        dtype: np.dtype[Any],
        sizes: Mapping[Any, int],
        chunks: tuple[int, ...],
        attrs: Mapping[str, Any],
    ) -> None:
        """`sizes` has the dimensions in order. That of the first comes from what is appended."""
        folder.mkdir(parents=True)
        self._folder, self._dtype, self._chunks = folder, dtype, chunks
        self._shape = [0, *list(sizes.values())[1:]]
        self.attrs = {**attrs, "_ARRAY_DIMENSIONS": list(sizes)}
        # Most integers have none: xarray would take a fill value for a missing one.
        self._fill = self.attrs.pop("_FillValue", None)

    def append(self, values: Array) -> None:
        starts = (range(0, n, size) for n, size in zip(values.shape, self._chunks, strict=True))
        for corner in itertools.product(*starts):
            piece = values[tuple(map(slice, corner, np.add(corner, self._chunks)))]
            if piece.shape == self._chunks:
                chunk = np.ascontiguousarray(piece, self._dtype)
            else:
                chunk = np.full(self._chunks, self._fill or self._dtype.type(), self._dtype)
                chunk[tuple(map(slice, piece.shape))] = piece
            index = np.array([self._shape[0] + corner[0], *corner[1:]]) // self._chunks
            (self._folder / ".".join(map(str, index))).write_bytes(_COMPRESSOR.encode(chunk))
        self._shape[0] += len(values)

    def metadata(self) -> dict[str, Any]:
        return {
            "zarr_format": 2,
            "shape": self._shape,
            "chunks": self._chunks,
            "dtype": self._dtype.str,
            "fill_value": "NaN" if self._fill is not None and np.isnan(self._fill) else self._fill,
            "order": "C",
            "filters": None,
            "compressor": _COMPRESSOR.get_config(),
            "dimension_separator": ".",
        }


def write_metadata(path: Path, attrs: Mapping[Any, Any], arrays: Mapping[str, ZarrArray]) -> None:
    documents: dict[str, Any] = {".zgroup": {"zarr_format": 2}, ".zattrs": attrs}
    for name, array in arrays.items():
        documents |= {f"{name}/.zarray": array.metadata(), f"{name}/.zattrs": array.attrs}
    consolidated = {"metadata": documents, "zarr_consolidated_format": 1}
    for key, document in (documents | {".zmetadata": consolidated}).items():
        text = json.dumps(document, indent=2, allow_nan=False, default=lambda a: a.tolist())
        (path / key).write_text(text, "ascii")
