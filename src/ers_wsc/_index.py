"""Index products by their positions and headers, and read their cells."""

import threading
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ers_wsc._arguments import plain
from ers_wsc._catalogue import ENTRY_SIZE, NO_ENTRY, Catalogue
from ers_wsc._fields import (
    CELL_COLUMNS,
    GRID,
    Array,
    Rows,
    decode_into,
    physical_dtype,
    shape,
    stored_dtype,
    write_sentinels,
)
from ers_wsc._files import Openable, Stamp, Stream, row_buffer
from ers_wsc._issues import FormatError, Hole, Issue, Severity, damage_error
from ers_wsc._nodes import Numbering, misplaced_cell, not_counting_up
from ers_wsc._records import PRODUCT_HEADERS_SIZE, PRODUCT_SIZE, Role, are_little_endian
from ers_wsc._threads import share_out
from ers_wsc._times import Times
from ers_wsc_generated.layout import Column

K = TypeVar("K")

READ_VARIABLES = ("time", *CELL_COLUMNS)
DUPLICATE = "duplicate"
"""The flag of overlapping rows. Unlike a variable, it depends on the other products."""
BATCH = 512
"""The number of products that are processed at a time, where memory must not grow with the tape."""
_BLOCK = 256  # Products that are decoded at once. Fewer leave threads waiting for each other.
_MAX_OPEN_FILES = 16
_ARRAYS = ("tape_index", "offsets", "numbers", "headers", "times", "slots")


class TapeFile(NamedTuple):
    """Where one of a tape's four files is."""

    source: Openable
    position: int = 0
    """Which of the CEOS files in `source` it is, since several may be joined there."""
    is_bare: bool = False


@dataclass(frozen=True, eq=False)
class TapeContents:
    """Everything that a tape holds apart from its products. This object keeps no file open."""

    name: str
    places: Mapping[Role, TapeFile]
    stamp: Stamp
    """The stamp of the data file when it was indexed."""
    bodies: Mapping[tuple[Role, int], list[bytes]]
    """The descriptors and pointers, by file and kind of record."""
    catalogue: Catalogue | None
    in_doubt: frozenset[int] = frozenset()
    """The offsets of the products that were kept although the bytes around them are irregular."""
    numberings: tuple[Numbering, ...] = ()
    """The tape's non-standard node numberings, if it has any."""

    @property
    def data(self) -> Openable:
        return self.places[Role.DATA].source


class OpenFiles:
    """The most recently read data files. An archive may have too many to keep them all open."""

    def __init__(self) -> None:
        self._streams: dict[Openable, Stream] = {}
        self._lock = threading.Lock()

    def stream(self, tape: TapeContents) -> Stream:
        return self.hold(tape, self._streams.get(tape.data) or tape.data.open())

    def hold(self, tape: TapeContents, stream: Stream) -> Stream:
        with self._lock:
            self._streams.pop(tape.data, None)
            self._streams[tape.data] = stream
            if len(self._streams) > _MAX_OPEN_FILES:
                del self._streams[next(iter(self._streams))]
        return stream

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenFiles, ()


@dataclass(frozen=True, eq=False)
class ProductIndex:
    """Products of one tape or many, in some order. It is cheap to slice and to pickle."""

    tapes: tuple[TapeContents, ...]

    # Each of these arrays has a row for each product.
    tape_index: NDArray[np.int32]
    """Which of `tapes` it is on."""
    offsets: NDArray[np.int64]
    """Where it starts in its data file."""
    numbers: NDArray[np.int64]
    """The number of its record."""
    headers: Rows
    """Its bytes before the cells."""
    times: Times
    slots: NDArray[np.int64]
    """Where its entry is in its tape's catalogue, or NO_ENTRY."""
    duplicates: NDArray[np.bool_] | None = None
    """In an archive, which of its rows are replaced by another row, and so read as missing."""

    open_files: OpenFiles = field(default_factory=OpenFiles)

    def __len__(self) -> int:
        return len(self.offsets)

    def read(self, variables: Iterable[str], *, stored: bool = False) -> dict[str, Array]:
        """Decode some of `READ_VARIABLES`, as `Tape.read` describes. The names are not checked."""
        names = variable_names(variables)
        columns = {name: CELL_COLUMNS[name] for name in names if name != "time"}
        arrays = self.decode(columns, stored=columns if stored else ())
        return {name: self.times.copy() if name == "time" else arrays[name] for name in names}

    def decode(self, columns: Mapping[K, Column], *, stored: Collection[K] = ()) -> dict[K, Array]:
        """Decode any binary fields of the products, in one pass over their bytes.

        The fields whose keys are in `stored` are returned as the integers on the tape.
        """
        arrays = {}
        for key, column in columns.items():
            dtype = stored_dtype(column) if key in stored else physical_dtype(column)
            arrays[key] = np.empty((len(self), *shape(column)), dtype)

        def decode_rows(rows: slice, products: Rows) -> None:
            byte_orders = are_little_endian(products)
            for key, column in columns.items():
                decode_into(arrays[key][rows], products, column, byte_orders, stored=key in stored)

        def decode_blocks(blocks: Iterable[slice]) -> None:
            buffer = row_buffer(min(_BLOCK, len(self)), PRODUCT_SIZE)
            for rows in blocks:
                decode_rows(rows, self.take(rows).checked_bytes(buffer))

        if any(column.offset >= PRODUCT_HEADERS_SIZE for column in columns.values()):
            blocks = [slice(start, start + _BLOCK) for start in range(0, len(self), _BLOCK)]
            share_out(blocks, decode_blocks, most_threads=len(self) // _BLOCK)
        elif columns:
            decode_rows(slice(None), self.headers)  # These need no file.
        return arrays

    def checked_bytes(self, buffer: Array | None = None) -> Rows:
        """Read each product's bytes, and raise an error if any product has misplaced cells."""
        products = self.product_bytes(buffer)
        if damage := self.cell_damage(products):
            raise damage_error(damage[min(damage)])
        return products

    def product_bytes(self, buffer: Array | None = None) -> Rows:
        """Read each product's bytes from its data file, with sentinels in the `duplicates`."""
        groups = self._by_tape(np.arange(len(self)))
        if len(groups) == 1:
            products = self._read_from(*groups[0], buffer)
        else:
            products = np.empty((len(self), PRODUCT_SIZE), np.uint8)
            for tape, rows in groups:
                products[rows] = self._read_from(tape, rows, buffer)
        if self.duplicates is not None and self.duplicates.any():
            write_sentinels(products, self.duplicates, are_little_endian(products))
        return products

    def hidden_rows(self) -> NDArray[np.bool_]:
        """Mark the rows that read as missing, with the axes (product, row). A tape has none."""
        return np.zeros((len(self), GRID[0]), bool) if self.duplicates is None else self.duplicates

    def as_stored(self) -> "ProductIndex":
        """Return the same products, with every row as it is on its tape."""
        return replace(self, duplicates=None)

    def cell_damage(self, products: Rows) -> dict[int, Issue]:
        """Return an issue for each row of `products` whose cells are shifted or erased."""
        issues: dict[int, Issue] = {}
        for row in not_counting_up(products):
            if found := misplaced_cell(products[row], self.tape_of(row).numberings):
                within, message = found
                issues[row] = Hole.of(self.issue("error", row, "node_number", message, 1, within))
        return issues

    def entries(self) -> Rows:
        """Return the bytes of each product's catalogue entry, or blanks where it has none."""
        entries = np.full((len(self), ENTRY_SIZE), ord(" "), np.uint8)
        for tape, rows in self._by_tape(np.flatnonzero(self.slots != NO_ENTRY)):
            assert tape.catalogue is not None
            entries[rows] = tape.catalogue.slot_bytes[self.slots[rows]]
        return entries

    def tape_of(self, row: int) -> TapeContents:
        return self.tapes[int(self.tape_index[row])]

    def issue(
        self,
        severity: Severity,
        row: int,
        field: str,
        message: str,
        count: int = 1,
        within: int = 0,
    ) -> Issue:
        """Make an issue at the byte that lies `within` bytes into a product."""
        name, offset = self.tape_of(row).data.name, int(self.offsets[row]) + within
        return Issue(severity, name, message, field, offset, int(self.numbers[row]), count)

    def take(self, rows: slice | Array) -> "ProductIndex":
        chosen = {name: getattr(self, name)[rows] for name in _ARRAYS}
        if self.duplicates is not None:
            chosen["duplicates"] = self.duplicates[rows]
        return ProductIndex(self.tapes, **chosen, open_files=self.open_files)

    def batches(self, size: int = BATCH) -> Iterator["ProductIndex"]:
        return (self.take(slice(start, start + size)) for start in range(0, len(self), size))

    def detached(self) -> "ProductIndex":
        """Return the same products, without keeping any file open."""
        return replace(self, open_files=OpenFiles())

    def pruned(self) -> "ProductIndex":
        """Drop the tapes that have no product here, so that less is sent to a worker."""
        used, tape_index = np.unique(self.tape_index, return_inverse=True)
        tapes = tuple(self.tapes[tape] for tape in used)
        return replace(self, tapes=tapes, tape_index=tape_index.astype(np.int32))

    @classmethod
    def empty(cls) -> "ProductIndex":
        none, headers = np.empty(0, np.int64), np.empty((0, PRODUCT_HEADERS_SIZE), np.uint8)
        return cls((), none.astype(np.int32), none, none, headers, none.astype("M8[ms]"), none)

    @classmethod
    def joined(cls, indexes: Sequence["ProductIndex"]) -> "ProductIndex":
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(index, name) for index in indexes]) for name in _ARRAYS
        }
        if any(index.duplicates is not None for index in indexes):
            arrays["duplicates"] = np.concatenate([index.hidden_rows() for index in indexes])
        first_tapes = np.cumsum([0, *(len(index.tapes) for index in indexes[:-1])], dtype=np.int32)
        arrays["tape_index"] += first_tapes.repeat([len(index) for index in indexes])
        return cls(tuple(tape for index in indexes for tape in index.tapes), **arrays)

    def _by_tape(self, rows: Array) -> list[tuple[TapeContents, Array]]:
        groups = [rows]
        if len(self.tapes) > 1:
            rows = rows[np.argsort(self.tape_index[rows], kind="stable")]
            groups = np.split(rows, np.flatnonzero(np.diff(self.tape_index[rows])) + 1)
        return [(self.tape_of(group[0]), group) for group in groups if len(group)]

    def _read_from(self, tape: TapeContents, rows: Array, buffer: Array | None) -> Rows:
        stream = self.open_files.stream(tape)
        products = stream.read_rows(self.offsets[rows], PRODUCT_SIZE, buffer)
        is_changed = products[:, :PRODUCT_HEADERS_SIZE] != self.headers[rows]
        if is_changed.any():
            row = rows[is_changed.any(axis=1).argmax()]
            raise FormatError(
                self.issue(
                    "error", row, "mph", "the file has changed since it was opened; open it again"
                )
            )
        stream.require_unchanged(tape.stamp)
        return products


def variable_names(variables: Iterable[str]) -> tuple[str, ...]:
    """Turn one name or many into a tuple."""
    variables = plain(variables)
    is_many = isinstance(variables, Iterable) and not isinstance(variables, str)
    names = tuple(map(plain, variables)) if is_many else (variables,)
    for name in names:
        if not isinstance(name, str):
            raise TypeError(f"variables must be a name or a list of names, not {name!r}")
    return tuple(map(str, names))
