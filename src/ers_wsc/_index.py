"""Products of one or more tapes, in some order. The layers above read everything through this."""

import itertools
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ers_wsc import _fields as columns
from ers_wsc import _nodes as nodes
from ers_wsc._contents import NO_ENTRY, TapeContents
from ers_wsc._fields import CELL_COLUMNS, Array, Rows
from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, Issue, Severity, WrongKindError, damage_error
from ers_wsc._records import ENTRY_SIZE, HEADERS_SIZE, PRODUCT_SIZE, is_little_endian
from ers_wsc._threads import share_out
from ers_wsc._times import Times
from ers_wsc_generated.layout import Column

READ_VARIABLES = ("time", *CELL_COLUMNS)
BATCH = 512
BLOCK = 256
"""Products that are decoded at once. Smaller blocks leave threads waiting for the interpreter."""
_OPEN_FILES = 16
_PER_PRODUCT = ("tape_index", "offsets", "numbers", "headers", "times", "slots")


def variable_names(variables: Iterable[str]) -> tuple[str, ...]:
    """One name or many, as a tuple."""
    is_many = isinstance(variables, Iterable) and not isinstance(variables, str)
    names = tuple(variables) if is_many else (variables,)
    for name in names:
        if not isinstance(name, str):
            raise WrongKindError(f"variables must be a name or a list of names, not {name!r}")
    return tuple(map(str, names))


class OpenFiles:
    """The data files that were last read. An archive has more than may be open at once."""

    def __init__(self) -> None:
        self._streams: dict[uuid.UUID, Stream] = {}
        self._lock = threading.Lock()

    def stream(self, tape: TapeContents) -> Stream:
        return self.hold(tape, self._streams.get(tape.data.token) or tape.data.open())

    def hold(self, tape: TapeContents, stream: Stream) -> Stream:
        with self._lock:
            self._streams.pop(tape.data.token, None)
            self._streams[tape.data.token] = stream
            if len(self._streams) > _OPEN_FILES:
                del self._streams[next(iter(self._streams))]
        return stream

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenFiles, ()


@dataclass(frozen=True, eq=False)
class ProductIndex:
    """An index, cheap to slice and to pickle. It opens the files that it needs."""

    tapes: tuple[TapeContents, ...]

    # One row for each product.
    tape_index: NDArray[np.int32]
    offsets: NDArray[np.int64]
    """Of the product in its data file."""
    numbers: NDArray[np.int64]
    """Of its record."""
    headers: Rows
    """Its bytes before the cells."""
    times: Times
    slots: NDArray[np.int64]
    """Its place in its tape's catalogue."""

    files: OpenFiles = field(default_factory=OpenFiles)
    token: uuid.UUID = field(default_factory=uuid.uuid4)
    """Stays equal through pickling, so that a worker opens a tape once for all its tasks."""

    @classmethod
    def joined(cls, indexes: Sequence["ProductIndex"]) -> "ProductIndex":
        arrays: dict[str, Any] = {
            n: np.concatenate([getattr(s, n) for s in indexes]) for n in _PER_PRODUCT
        }
        firsts = np.cumsum([0, *(len(index.tapes) for index in indexes[:-1])], dtype=np.int32)
        arrays["tape_index"] += firsts.repeat([len(index) for index in indexes])
        return cls(tuple(tape for index in indexes for tape in index.tapes), **arrays)

    def __len__(self) -> int:
        return len(self.offsets)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ProductIndex) and self.token == other.token

    def __hash__(self) -> int:
        return hash(self.token)

    def take(self, rows: slice | Array) -> "ProductIndex":
        chosen = {name: getattr(self, name)[rows] for name in _PER_PRODUCT}
        return ProductIndex(self.tapes, **chosen, files=self.files)

    def batches(self, size: int = BATCH) -> Iterator["ProductIndex"]:
        """In pieces, to work through it in bounded memory."""
        return (self.take(slice(start, start + size)) for start in range(0, len(self), size))

    def detached(self) -> "ProductIndex":
        """The same products, without a hold on any file."""
        return replace(self, files=OpenFiles())

    def pruned(self) -> "ProductIndex":
        """Without the tapes that it has no product of, so that it is small to send to a worker."""
        used, places = np.unique(self.tape_index, return_inverse=True)
        tapes = tuple(self.tapes[tape] for tape in used)
        return replace(self, tapes=tapes, tape_index=places.astype(np.int32), token=uuid.uuid4())

    def read(
        self, variables: Iterable[str] | None = None, *, stored: bool = False
    ) -> dict[str, Array]:
        """As `Tape.read`."""
        names = READ_VARIABLES if variables is None else variable_names(variables)
        if unknown := [name for name in names if name not in READ_VARIABLES]:
            raise ValueError(f"no variable {unknown[0]!r}; choose from {', '.join(READ_VARIABLES)}")
        arrays = self.columns({n: CELL_COLUMNS[n] for n in names if n != "time"}, stored=stored)
        return {name: arrays[name] if name in arrays else self.times.copy() for name in names}

    def columns(self, wanted: Mapping[str, Column], *, stored: bool = False) -> dict[str, Array]:
        """Any binary fields of the product, in one pass. Those of the headers need no file."""
        dtype = columns.stored_dtype if stored else columns.physical_dtype
        arrays = {
            name: np.empty((len(self), *columns.shape(column)), dtype(column))
            for name, column in wanted.items()
        }

        def decode(rows: slice, products: Rows) -> None:
            outs = ((arrays[name][rows], column) for name, column in wanted.items())
            columns.decode_into(outs, products, is_little_endian(products), stored=stored)

        def work(blocks: Iterable[slice]) -> None:
            scratch = Stream.scratch(min(BLOCK, len(self)), PRODUCT_SIZE)
            for rows in blocks:
                decode(rows, self.take(rows).products(scratch))

        if any(column.offset >= HEADERS_SIZE for column in wanted.values()):
            blocks = [slice(start, start + BLOCK) for start in range(0, len(self), BLOCK)]
            share_out(blocks, work, most_threads=len(self) // BLOCK)
        elif wanted:
            decode(slice(None), self.headers)
        return arrays

    def products(self, scratch: Array | None = None) -> Rows:
        """Each product's bytes, as on its tape. Raises if the cells of one are out of place."""
        products, shifted = self.examined(scratch)
        for issue in shifted.values():
            raise damage_error(issue)
        return products

    def examined(self, scratch: Array | None = None) -> tuple[Rows, dict[int, Issue]]:
        """Each product's bytes, and an issue for each row whose cells are out of place."""
        products = self._unchecked(scratch)
        shifted = nodes.shifted(products, lambda row: self.tapes[self.tape_index[row]].numberings)
        return products, {
            row: self.issue("error", row, "node_number", message, 1, within)
            for row, within, message in shifted
        }

    def without_shifted(self) -> tuple["ProductIndex", list[Issue]]:
        """Only the products whose cells are in place, and an issue for each of the others."""
        lost: dict[int, Issue] = {}
        scratch = Stream.scratch(min(BLOCK, len(self)), PRODUCT_SIZE)
        for start, block in zip(itertools.count(0, BLOCK), self.batches(BLOCK)):
            lost |= {start + row: issue for row, issue in block.examined(scratch)[1].items()}
        return self.take(np.delete(np.arange(len(self)), list(lost))), list(lost.values())

    def entries(self) -> Rows:
        """Each product's catalogue entry; blanks where it has none."""
        entries = np.full((len(self), ENTRY_SIZE), ord(" "), np.uint8)
        for tape, rows in self._by_tape(np.flatnonzero(self.slots != NO_ENTRY)):
            assert tape.catalogue is not None
            entries[rows] = tape.catalogue.slots[self.slots[rows]]
        return entries

    def issue(
        self, severity: Severity, row: int, field: str, message: str, count: int, within: int = 0
    ) -> Issue:
        """An issue `within` bytes into a product."""
        name, offset = self.tapes[self.tape_index[row]].data.name, int(self.offsets[row]) + within
        return Issue(severity, name, message, field, offset, int(self.numbers[row]), count)

    def _by_tape(self, rows: Array) -> Iterator[tuple[TapeContents, Array]]:
        if len(self.tapes) > 1:
            rows = rows[np.argsort(self.tape_index[rows], kind="stable")]
            groups = np.split(rows, np.flatnonzero(np.diff(self.tape_index[rows])) + 1)
        else:
            groups = [rows]
        return ((self.tapes[self.tape_index[group[0]]], group) for group in groups if len(group))

    def _unchecked(self, scratch: Array | None) -> Rows:
        groups = list(self._by_tape(np.arange(len(self))))
        products = np.empty((len(self) * (len(groups) > 1), PRODUCT_SIZE), np.uint8)
        for tape, rows in groups:
            stream = self.files.stream(tape)
            read = stream.gather(self.offsets[rows], PRODUCT_SIZE, scratch)
            is_changed = read[:, :HEADERS_SIZE] != self.headers[rows]
            if is_changed.any():
                row, message = (
                    rows[is_changed.any(axis=1).argmax()],
                    "has changed since it was opened",
                )
                raise FormatError(self.issue("error", row, "mph", message, 1))
            stream.require(tape.stamp)
            if len(groups) == 1:
                return read
            products[rows] = read
        return products
