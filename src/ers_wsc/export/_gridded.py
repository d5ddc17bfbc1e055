"""What the NetCDF and Zarr writers share: the dataset's variables, without xarray."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from ers_wsc._archive.readers import Reader, Stored, WrappedLongitude, read_together
from ers_wsc._archive.variables import (
    COORDINATES,
    DIMENSIONS,
    VARIABLES,
    attributes,
    fitting_coordinates,
)
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc.export._batch import Batch, Writer

_LONGITUDES = ("longitude", "centre_longitude")
_SOURCE_INDEX = {
    "long_name": "place of the product's tape in the attribute source_files, from 0",
    "comment": "Holds for this output alone. Once outputs are joined, go by volume_id.",
}


class GriddedWriter(Writer):
    batch_size = 1024
    is_packed: ClassVar[bool]
    """Whether scaled fields stay integers."""

    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        super().__init__(variables, wrap_longitude=wrap_longitude)
        for name in variables or ():
            if name not in (*VARIABLES, "beam", "source_index"):
                raise ValueError(f"no variable {name!r}; choose from {', '.join(VARIABLES)}")
        self._readers: dict[str, Reader] = {}
        for name, (reader, _) in VARIABLES.items():
            if wrap_longitude and name in _LONGITUDES and isinstance(reader, Stored):
                reader = WrappedLongitude(reader.path)
            if variables is None or name in (*COORDINATES, *variables):
                self._readers[name] = reader if self.is_packed else reader.unpacked()

    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        place = {f"{name} in degrees": VARIABLES[name][0].unpacked() for name in COORDINATES[1:]}
        batch = read_together(index, self._readers | place)
        self.coverage.add(index.times, *(batch.pop(name) for name in place))
        return batch | {"source_index": index.tape_index + np.int32(first_tape)}

    def attributes(self, name: str, values: Array) -> dict[str, Any]:
        if name == "source_index":
            return dict(_SOURCE_INDEX)
        return attributes(name, self._readers[name], fitting_coordinates(DIMENSIONS[values.ndim]))

    def chunk_shape(self, values: Array) -> tuple[int, ...]:
        """A batch is a whole number of chunks, so none is written twice."""
        return (64 if "cell" in DIMENSIONS[values.ndim] else self.batch_size, *values.shape[1:])
