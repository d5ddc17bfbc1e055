"""Write the dataset's variables to a `Store`, without xarray."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ers_wsc._fields import BEAMS, Array
from ers_wsc._index import DUPLICATE, ProductIndex
from ers_wsc._variables.columns import with_wrapped_longitudes
from ers_wsc._variables.definitions import (
    ATTRIBUTES,
    BEAM_ATTRIBUTES,
    COORDINATES,
    DIMENSIONS,
    DUPLICATE_ATTRIBUTES,
    DUPLICATE_DIMENSIONS,
    VARIABLES,
    attributes,
    fitting_coordinates,
)
from ers_wsc._variables.readers import read_together
from ers_wsc.export._batch import Batch, Provenance, Writer, run_in_background
from ers_wsc.export._provenance import SOURCE_INDEX
from ers_wsc.export._store import ArrayLayout, Store

_SOURCE_INDEX = SOURCE_INDEX | {
    "comment": "Holds for this output alone. Once outputs are joined, go by volume_id.",
}


def _check_names(variables: Sequence[str]) -> None:
    for name in variables:
        if name not in (*VARIABLES, "beam", "source_index"):
            raise ValueError(f"no variable {name!r}; choose from {', '.join(VARIABLES)}")


class GriddedWriter(Writer):
    batch_size = 1024
    store: ClassVar[type[Store]]

    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        super().__init__(variables, wrap_longitude=wrap_longitude)
        _check_names(variables or ())
        self._readers = {
            name: variable.reader.unpacked()
            for name, variable in VARIABLES.items()
            if variables is None or name in (*COORDINATES, *variables)
        }

    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        batch = read_together(index, self._readers)
        self.note_positions(index, batch["latitude"], batch["longitude"])
        if self.wrap_longitude:
            batch = with_wrapped_longitudes(batch)
        return batch | {"source_index": index.tape_index + np.int32(first_tape)}

    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        def append(number: int, batch: Batch) -> None:
            for name, values in batch.items():
                if number == 0:
                    store.create(name, self._layout(name, values))
                store.append(name, values)

        with self.store(path, "product") as store:
            beams = np.array(BEAMS)
            sizes = {"beam": len(beams)}
            store.create("beam", ArrayLayout(sizes, beams.dtype, beams.shape, BEAM_ATTRIBUTES))
            store.append("beam", beams)
            run_in_background(batches, append)
            store.attrs = ATTRIBUTES | provenance | self.coverage.attributes()

    def _attributes(self, name: str, values: Array) -> dict[str, Any]:
        if name == "source_index":
            return dict(_SOURCE_INDEX)
        if name == DUPLICATE:
            return DUPLICATE_ATTRIBUTES | {"coordinates": "time"}
        attrs = attributes(name, self._readers[name], fitting_coordinates(DIMENSIONS[values.ndim]))
        if values.dtype.kind == "f":
            attrs["_FillValue"] = np.nan
        return attrs

    def _layout(self, name: str, values: Array) -> ArrayLayout:
        dimensions = DUPLICATE_DIMENSIONS if name == DUPLICATE else DIMENSIONS[values.ndim]
        sizes = dict(zip(dimensions, values.shape, strict=True))
        # A batch is a whole number of chunks, so no chunk is written twice.
        chunks = (64 if "cell" in sizes else self.batch_size, *values.shape[1:])
        return ArrayLayout(sizes, values.dtype, chunks, self._attributes(name, values))
