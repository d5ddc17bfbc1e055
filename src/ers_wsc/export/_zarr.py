"""Write Zarr, with physical values that read back bit for bit."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ers_wsc._archive.variables import ATTRIBUTES, BEAM_ATTRIBUTES, DIMENSIONS
from ers_wsc._fields import BEAMS
from ers_wsc.export._batch import Batch, Provenance, overlapped
from ers_wsc.export._gridded import GriddedWriter
from ers_wsc.export._zarr_store import ZarrArray, write_metadata


class ZarrWriter(GriddedWriter):
    is_packed = False

    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        def append(number: int, batch: Batch) -> None:
            for name, values in batch.items():
                if name not in arrays:
                    attrs, chunks = self.attributes(name, values), self.chunk_shape(values)
                    attrs |= {"_FillValue": np.nan} if values.dtype.kind == "f" else {}
                    sizes = dict(zip(DIMENSIONS[values.ndim], values.shape, strict=True))
                    arrays[name] = ZarrArray(path / name, values.dtype, sizes, chunks, attrs)
                arrays[name].append(values)

        labels = np.array(BEAMS)
        beam = ZarrArray(path / "beam", labels.dtype, {"beam": 0}, labels.shape, BEAM_ATTRIBUTES)
        beam.append(labels)
        arrays = {"beam": beam}
        overlapped(batches, append)
        write_metadata(path, ATTRIBUTES | provenance | self.coverage.attributes(), arrays)
