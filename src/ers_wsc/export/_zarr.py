"""Write Zarr format 2: a file for each chunk, and some JSON. Values read back bit for bit.

Writing the files directly takes a fraction of the time of appending through the zarr library. It
also ensures that a chunk of all zeros is written; omitting it would leave its values undefined.
"""

import itertools
import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numcodecs import Blosc

from ers_wsc._fields import Array
from ers_wsc.export._gridded import GriddedWriter
from ers_wsc.export._store import ArrayLayout, Store

_COMPRESSOR = Blosc("lz4", 5, Blosc.SHUFFLE)


class ZarrStore(Store):
    """Grows each array along its first axis, in whole chunks except at the end."""

    def __init__(self, path: Path, along: str) -> None:
        super().__init__(path, along)
        self._layouts: dict[str, ArrayLayout] = {}
        self._written: Counter[str] = Counter()

    def create(self, name: str, layout: ArrayLayout) -> None:
        (self.path / name).mkdir(parents=True)
        self._layouts[name] = layout

    def append(self, name: str, values: Array) -> None:
        _, dtype, chunks, attrs = self._layouts[name]
        if not chunks:  # A scalar is one chunk.
            (self.path / name / "0").write_bytes(_COMPRESSOR.encode(values.reshape(1)))
            return
        starts = (range(0, n, size) for n, size in zip(values.shape, chunks, strict=True))
        for corner in itertools.product(*starts):
            piece = values[tuple(map(slice, corner, np.add(corner, chunks)))]
            if piece.shape == chunks:
                chunk = np.ascontiguousarray(piece, dtype)
            else:
                chunk = np.full(chunks, attrs.get("_FillValue", dtype.type()), dtype)
                chunk[tuple(map(slice, piece.shape))] = piece
            key = np.array([self._written[name] + corner[0], *corner[1:]]) // chunks
            (self.path / name / ".".join(map(str, key))).write_bytes(_COMPRESSOR.encode(chunk))
        self._written[name] += len(values)

    def close(self, *, is_complete: bool) -> None:
        if not is_complete:
            return
        documents: dict[str, Any] = {".zgroup": {"zarr_format": 2}, ".zattrs": self.attrs}
        for name, layout in self._layouts.items():
            attrs = {**layout.attrs, "_ARRAY_DIMENSIONS": list(layout.sizes)}
            # Most integers have no fill value, because xarray would treat that value as missing.
            fill = attrs.pop("_FillValue", None)
            shape = [self._written[name], *list(layout.sizes.values())[1:]] if layout.sizes else []
            documents[f"{name}/.zattrs"] = attrs
            documents[f"{name}/.zarray"] = {
                "zarr_format": 2,
                "shape": shape,
                "chunks": layout.chunks,
                "dtype": layout.dtype.str,
                "fill_value": "NaN" if fill is not None and np.isnan(fill) else fill,
                "order": "C",
                "filters": None,
                "compressor": _COMPRESSOR.get_config(),
                "dimension_separator": ".",
            }
        consolidated = {"metadata": documents, "zarr_consolidated_format": 1}
        for key, document in (documents | {".zmetadata": consolidated}).items():
            text = json.dumps(document, indent=2, allow_nan=False, default=lambda a: a.tolist())
            (self.path / key).write_text(text, "ascii")


class ZarrWriter(GriddedWriter):
    store = ZarrStore
