"""Write Zarr format 2, with physical values that read back bit for bit.

The format is a file for each chunk and some JSON. Written here, it takes a fraction of the time
that appending through the zarr library does, and no chunk is left out for being all zeros.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numcodecs import Blosc

from ers_wsc._model import BEAMS, Array
from ers_wsc._xarray.variables import ATTRIBUTES, BEAM_ATTRIBUTES, DIMENSIONS
from ers_wsc.export._batch import Batch, Provenance, overlapped
from ers_wsc.export._gridded import GriddedWriter

_COMPRESSOR = Blosc("lz4", 5, Blosc.SHUFFLE)


class ZarrWriter(GriddedWriter):
    is_packed = False

    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        def append(number: int, batch: Batch) -> None:
            for name, values in batch.items():
                if name not in arrays:
                    attrs, dimensions = self.attributes(name, values), DIMENSIONS[values.ndim]
                    chunks = self.chunk_shape(values)
                    arrays[name] = _Array(path / name, values.dtype, dimensions, chunks, attrs)
                arrays[name].append(values)

        path.mkdir()
        labels = np.array(BEAMS)
        beam = _Array(path / "beam", labels.dtype, ("beam",), labels.shape, BEAM_ATTRIBUTES)
        beam.append(labels)
        arrays = {"beam": beam}
        overlapped(batches, append)

        documents: dict[str, Any] = {
            ".zgroup": {"zarr_format": 2},
            ".zattrs": ATTRIBUTES | provenance | self.coverage.attributes(),
        }
        for name, array in arrays.items():
            documents |= {f"{name}/.zarray": array.metadata(), f"{name}/.zattrs": array.attrs}
        consolidated = {"metadata": documents, "zarr_consolidated_format": 1}
        for key, document in (documents | {".zmetadata": consolidated}).items():
            text = json.dumps(document, indent=2, allow_nan=False, default=lambda a: a.tolist())
            (path / key).write_text(text, "ascii")


class _Array:
    """Grows along its first axis, by whole chunks until the last."""

    def __init__(
        self,
        folder: Path,
        dtype: np.dtype[Any],
        dimensions: tuple[str, ...],
        chunks: tuple[int, ...],
        attrs: dict[str, Any],
    ) -> None:
        folder.mkdir()
        self._folder, self._dtype, self._chunks, self._length = folder, dtype, chunks, 0
        self.attrs = attrs | {"_ARRAY_DIMENSIONS": dimensions}
        # Most integers have none: xarray would take a fill value for a missing one.
        fill = self.attrs.pop("_FillValue", None)
        self._fill = "NaN" if dtype.kind == "f" else fill

    def append(self, values: Array) -> None:
        size = self._chunks[0]
        for start in range(0, len(values), size):
            chunk = np.ascontiguousarray(values[start : start + size])
            if len(chunk) < size:
                padding = np.full(self._chunks, self._fill or self._dtype.type(), self._dtype)
                chunk = np.concatenate([chunk, padding[len(chunk) :]])
            key = f"{(self._length + start) // size}{'.0' * (values.ndim - 1)}"
            (self._folder / key).write_bytes(_COMPRESSOR.encode(chunk))
        self._length += len(values)

    def metadata(self) -> dict[str, Any]:
        return {
            "zarr_format": 2,
            "shape": (self._length, *self._chunks[1:]),
            "chunks": self._chunks,
            "dtype": self._dtype.str,
            "fill_value": self._fill,
            "order": "C",
            "filters": None,
            "compressor": _COMPRESSOR.get_config(),
            "dimension_separator": ".",
        }
