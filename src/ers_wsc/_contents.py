"""What a tape holds beside its products. Plain data, with no open file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Rows
from ers_wsc._files import Stamp
from ers_wsc._issues import Issue, Severity
from ers_wsc._records import ENTRY_SIZE, SLOTS_PER_RECORD, SLOTS_START
from ers_wsc._recovery.sections import Role
from ers_wsc._sources.files import SourceFile
from ers_wsc._times import Times

NO_ENTRY = -1


@dataclass(frozen=True)
class Catalogue:
    file: str
    offsets: NDArray[np.int64]
    numbers: NDArray[np.int64]
    prefixes: Rows
    """Each record's body up to its first slot."""
    slots: Rows
    is_used: NDArray[np.bool_]
    times: Times
    """The start time in each slot."""

    def issue(
        self, severity: Severity, slot: int, field: str, message: str, count: int, within: int = 0
    ) -> Issue:
        record, place = divmod(slot, SLOTS_PER_RECORD)
        offset = int(self.offsets[record]) + SLOTS_START + place * ENTRY_SIZE + within
        return Issue(severity, self.file, message, field, offset, int(self.numbers[record]), count)


@dataclass(frozen=True, eq=False)
class TapeContents:
    name: str
    data: SourceFile
    bodies: dict[tuple[Role, int], list[bytes]]
    """The descriptors and pointers, by file and kind."""
    catalogue: Catalogue | None
    stamp: Stamp
    """Of the data file, when it was indexed."""
    numberings: tuple[NDArray[np.int32], ...] = ()
    """Its own ways of numbering nodes, beside counting up by one. Each starts from 0."""
