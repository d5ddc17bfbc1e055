"""What a walk over a stream finds: CEOS files, and the runs of records in them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Rows
from ers_wsc._files import Stamp
from ers_wsc._issues import Issue, Severity
from ers_wsc._records import Form, Header, Kind


class Role(StrEnum):
    VOLUME = "volume directory"
    LEADER = "leader file"
    DATA = "data file"
    NULL = "null volume"


ROLE_OF_KIND = {
    Kind.volume_descriptor: Role.VOLUME,
    Kind.file_pointer: Role.VOLUME,
    Kind.catalogue: Role.LEADER,
    Kind.product: Role.DATA,
    Kind.null_volume_descriptor: Role.NULL,
}


class Run(NamedTuple):
    """Sound records of one kind and length, one after the other."""

    header: Header
    offsets: NDArray[np.int64]
    numbers: NDArray[np.int64]
    heads: Rows
    follows_damage: bool


@dataclass
class Section:
    """One CEOS file, or one stretch of bare products. A stream may hold several."""

    file: str
    form: Form
    start: int
    opening_kind: int | None = None
    """The kind of its descriptor, even if that proved damaged."""
    role: Role | None = None
    """Unknown while only a file descriptor has been seen."""
    runs: list[Run] = field(default_factory=list)
    damage: list[Issue] = field(default_factory=list)
    doubts: list[Issue] = field(default_factory=list)
    tail: range = range(0)
    """What follows its last record and that record's usual framing."""
    is_tail_blank: bool = True

    def of_kind(self, kind: int) -> list[Run]:
        return [run for run in self.runs if run.header.kind == kind]

    @property
    def winds(self) -> list[Run]:
        return [run for run in self.runs if run.header.is_wind]

    def issue(
        self, severity: Severity, run: Run, field: str, message: str, count: int = 1
    ) -> Issue:
        """An issue at the first record of `run`."""
        offset, number = int(run.offsets[0]), int(run.numbers[0])
        return Issue(severity, self.file, message, field, offset, number, count)


class Walked(NamedTuple):
    sections: list[Section]
    extra_bytes: list[range]
    """Bytes before, between and after the files, but for padding."""
    stamp: Stamp


def count_records(runs: Iterable[Run]) -> int:
    return sum(len(run.offsets) for run in runs)


def joined(arrays: Iterable[NDArray[np.int64]]) -> NDArray[np.int64]:
    return np.concatenate([np.empty(0, np.int64), *arrays])
