"""All that is known of a tape before any cell is read. Plain data, with no open file."""

import uuid
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ers_wsc._decode.columns import Rows
from ers_wsc._decode.times import Times
from ers_wsc._issues import Issue, Severity
from ers_wsc._model.index.catalogue import ENTRY_SIZE, NO_ENTRY, SLOTS_PER_RECORD, SLOTS_START
from ers_wsc._unpack.blobs import Blob
from ers_wsc._walk.sections import Role


@dataclass(frozen=True)
class Catalogue:
    file: str
    offsets: NDArray[np.int64]
    numbers: NDArray[np.int64]
    prefixes: Rows
    """Each record's body up to its first slot."""
    slots: Rows
    is_used: NDArray[np.bool_]

    def issue(
        self, severity: Severity, slot: int, field: str, message: str, count: int, within: int = 0
    ) -> Issue:
        record, place = divmod(slot, SLOTS_PER_RECORD)
        offset = int(self.offsets[record]) + SLOTS_START + place * ENTRY_SIZE + within
        return Issue(severity, self.file, message, field, offset, int(self.numbers[record]), count)


@dataclass(frozen=True, eq=False)
class Contents:
    name: str
    data: Blob
    product_start: int
    """Bytes in a record before its product."""
    bodies: dict[tuple[Role, int], list[bytes]]
    """The descriptors and pointers, by file and kind."""
    catalogue: Catalogue | None
    issues: tuple[Issue, ...]

    # One row for each product.
    offsets: NDArray[np.int64]
    numbers: NDArray[np.int64]
    heads: Rows
    """The product's first bytes."""
    times: Times
    slots: NDArray[np.int64]

    token: uuid.UUID = field(default_factory=uuid.uuid4)
    """Stays equal through pickling, so that a worker opens a tape once for all its tasks."""

    def __len__(self) -> int:
        return len(self.offsets)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Contents) and self.token == other.token

    def __hash__(self) -> int:
        return hash(self.token)

    def take(self, rows: slice | NDArray[Any]) -> "Contents":
        names = ("offsets", "numbers", "heads", "times", "slots")
        return replace(self, token=uuid.uuid4(), **{n: getattr(self, n)[rows] for n in names})

    def entries(self) -> Rows:
        """Each product's catalogue entry; blanks where it has none."""
        entries = np.full((len(self), ENTRY_SIZE), ord(" "), np.uint8)
        if self.catalogue:
            has_entry = self.slots != NO_ENTRY
            entries[has_entry] = self.catalogue.slots[self.slots[has_entry]]
        return entries

    def issue(
        self, severity: Severity, row: int, field: str, message: str, count: int, within: int = 0
    ) -> Issue:
        """An issue `within` bytes into a product."""
        offset = int(self.offsets[row]) + self.product_start + within
        return Issue(
            severity, self.data.name, message, field, offset, int(self.numbers[row]), count
        )
