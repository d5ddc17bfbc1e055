"""An open tape."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self, SupportsIndex, overload

import numpy as np

from ers_wsc._decode.columns import CELL_COLUMNS, Array
from ers_wsc._decode.headers import H, read_header
from ers_wsc._issues import Issue, printable
from ers_wsc._model import bulk
from ers_wsc._model.index.catalogue import NO_ENTRY
from ers_wsc._model.index.contents import Contents
from ers_wsc._model.product import Product
from ers_wsc._model.selection import Box, BoxTest, Period, TimeTest
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.records import Kind
from ers_wsc._walk.sections import Role
from ers_wsc_generated import headers
from ers_wsc_generated.layout import Column

VARIABLES = ("time", *CELL_COLUMNS)
BATCH = 512


class Tape:
    """The wind products of one tape, as a sequence. Get one from `ers_wsc.open`.

    A header is None where its file is missing or its record damaged.
    """

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._open_stream: Stream | None = contents.data.open()

    @property
    def name(self) -> str:
        """The data file's path, continued into any archive."""
        return self._contents.name

    @property
    def issues(self) -> tuple[Issue, ...]:
        """All that was warned of on opening, each loss included."""
        return self._contents.issues

    @cached_property
    def volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.VOLUME, Kind.volume_descriptor)

    @cached_property
    def file_pointers(self) -> tuple[headers.FilePointer, ...]:
        bodies = self._contents.bodies.get((Role.VOLUME, Kind.file_pointer), [])
        return tuple(read_header(headers.FilePointer, body) for body in bodies)

    @cached_property
    def leader_descriptor(self) -> headers.LeaderDescriptor | None:
        return self._header(headers.LeaderDescriptor, Role.LEADER, Kind.file_descriptor)

    @cached_property
    def data_descriptor(self) -> headers.DataDescriptor | None:
        return self._header(headers.DataDescriptor, Role.DATA, Kind.file_descriptor)

    @cached_property
    def null_volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.NULL, Kind.null_volume_descriptor)

    @property
    def catalogue(self) -> Sequence[headers.CatalogueEntry | None]:
        """Each product's entry, or None where it has none. Empty without a leader file."""
        return _Entries(self._contents) if self._contents.catalogue else ()

    @cached_property
    def catalogue_records(self) -> tuple[headers.CatalogueRecord, ...]:
        """The catalogue as the leader file has it, with unused and unmatched entries."""
        catalogue = self._contents.catalogue
        if catalogue is None or not len(catalogue.prefixes):
            return ()
        bodies = np.hstack(
            [catalogue.prefixes, catalogue.slots.reshape(len(catalogue.prefixes), -1)]
        )
        return tuple(read_header(headers.CatalogueRecord, body.tobytes()) for body in bodies)

    def read(
        self, variables: Iterable[str] | None = None, *, stored: bool = False
    ) -> dict[str, Array]:
        """Decode `variables`, or all of them, for every product.

        With `stored`, cells are the integers on the tape: unscaled, sentinels included.
        """
        if isinstance(variables, str):
            variables = [variables]
        names = VARIABLES if variables is None else tuple(variables)
        if unknown := [name for name in names if name not in VARIABLES]:
            raise ValueError(f"no variable {unknown[0]!r}; choose from {', '.join(VARIABLES)}")
        wanted = {name: CELL_COLUMNS[name] for name in names if name != "time"}
        arrays = self._read_columns(wanted, stored=stored)
        return {
            name: arrays[name] if name in arrays else self._contents.times.copy() for name in names
        }

    def select(self, *, time: Period | None = None, bbox: Box | None = None) -> "Tape":
        """The products that start in `time` and have a cell in `bbox`, edges included.

        `time` is (start, end): ISO 8601 text, datetimes or None; UTC unless they say otherwise.
        `bbox` is (west, south, east, north) and runs eastward from west.
        """
        in_box = None if bbox is None else BoxTest.of(bbox)
        tape = self._take(slice(None) if time is None else TimeTest.of(time)(self._contents.times))
        if in_box is None or not tape:
            return tape
        hits = [in_box(**batch.read(["latitude", "longitude"])) for batch in tape._batches()]
        return tape._take(np.concatenate(hits))

    def close(self) -> None:
        """Release the file. Products, headers and selections already made stay usable."""
        self._open_stream = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self._contents)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Product: ...
    @overload
    def __getitem__(self, index: slice) -> "Tape": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Product | Tape":
        if isinstance(index, slice):
            return self._take(index)
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"no product {index} on a tape of {len(self)} products")
        row = operator.index(index) % len(self)
        content = bulk.read_one(self._stream, self._contents, row)
        return Product(content, self._contents.times[row], _Entries(self._contents)[row])

    def __iter__(self) -> Iterator[Product]:
        return (self[row] for row in range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Tape, (self._contents,)

    def __repr__(self) -> str:
        return f"<ers_wsc.Tape {printable(self.name)}: {len(self)} products>"

    # What follows is for this package's own layers.

    @property
    def _stream(self) -> Stream:
        if self._open_stream is None:
            raise ValueError(f"{printable(self.name)}: the tape is closed")
        return self._open_stream

    def _read_columns(
        self, wanted: Mapping[str, Column], *, stored: bool = False
    ) -> dict[str, Array]:
        return bulk.read(self._stream, self._contents, wanted, stored=stored)

    def _take(self, rows: slice | Array) -> "Tape":
        self._stream  # noqa: B018 (refuses a closed tape)
        return Tape(self._contents.take(rows))

    def _batches(self) -> Iterator["Tape"]:
        """The tape in pieces, to work through it in bounded memory."""
        return (self[start : start + BATCH] for start in range(0, len(self), BATCH))

    def _header(self, header_type: type[H], role: Role, kind: int) -> H | None:
        bodies = self._contents.bodies.get((role, kind))
        return read_header(header_type, bodies[0]) if bodies else None


class _Entries(Sequence[headers.CatalogueEntry | None]):
    """Parses an entry when it is asked for; a full tape has thousands."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    def __len__(self) -> int:
        return len(self._contents)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Entries(self._contents.take(index))
        slot, catalogue = self._contents.slots[operator.index(index)], self._contents.catalogue
        if catalogue is None or slot == NO_ENTRY:
            return None
        return read_header(headers.CatalogueEntry, catalogue.slots[slot].tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<catalogue of {len(self)} entries>"
