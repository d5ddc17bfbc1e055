"""What a walk over a stream finds: CEOS files, and the runs of records in them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Rows, text_field
from ers_wsc._files import Stamp, Stream
from ers_wsc._issues import Issue
from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    PRODUCT_SIZE,
    RECORD_HEADER_SIZE,
    CeosFile,
    Kind,
    RecordHeader,
    Role,
    WindRecords,
    read_record,
)
from ers_wsc._recovery.forms import BARE, Form, Header
from ers_wsc_generated.layout import DATA_DESCRIPTOR, RECORD_HEADER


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
    kinds: set[int] = field(default_factory=set)
    runs: list[Run] = field(default_factory=list)
    damage: list[Issue] = field(default_factory=list)
    doubts: list[Issue] = field(default_factory=list)
    tail: range = range(0)
    """What follows its last record and that record's usual framing."""
    is_tail_blank: bool = True


def as_ceos_file(stream: Stream, stamp: Stamp, section: Section) -> CeosFile:
    """Give a section as the table of records that the strict walk would give."""
    file = CeosFile(section.file, section.start, stamp, is_bare=section.form is BARE)
    file.kinds, file.damage, file.issues = section.kinds, section.damage, section.doubts
    if section.opening_kind:
        file.descriptor = stream.read(section.start + RECORD_HEADER_SIZE, CATALOGUE_RECORD_SIZE)
    start = section.form.product_start
    for run in section.runs:
        if run.header.is_wind:
            file.winds.append(WindRecords(run.offsets + start, run.numbers, run.heads[:, start:]))
            continue
        for offset, number in zip(run.offsets.tolist(), run.numbers.tolist(), strict=True):
            header = RecordHeader(number, run.header.kind, run.header.length, False)
            file.records.append(read_record(stream, offset, header))
    file.issues += _sequence(section)
    if file.role is Role.DATA:
        file.damage = [*file.damage, *_lost_end(file, section)]
    return file


def _joined(arrays: Iterable[NDArray[np.int64]]) -> NDArray[np.int64]:
    return np.concatenate([np.empty(0, np.int64), *arrays])


def _lost_end(file: CeosFile, data: Section) -> Iterator[Issue]:
    """Padding or framing in the place of declared records is what is left of them."""
    size, found = len(data.tail), file.count() - 1
    is_cut_number = size < RECORD_HEADER["sequence_number"].size  # which begins with zeros
    is_wiped = data.form is BARE and size % PRODUCT_SIZE == 0
    if not size or (data.is_tail_blank and not is_cut_number and size < data.form.product_length):
        return
    bodies = [record.body for record in file.of_kind(Kind.file_descriptor)]
    declared = text_field(bodies[0], DATA_DESCRIPTOR["num_data_records"]) if bodies else None
    what = f"{size} {'zero or blank' if data.is_tail_blank else 'other'} bytes"
    if declared is not None and found < declared:
        message = f"expected {declared} data records, found {found} and then {what}"
    elif declared is None and (is_wiped or (size >= PRODUCT_SIZE and not data.is_tail_blank)):
        message = f"expected a record or the end of the file, found {what}"
    else:
        return
    number = int(data.runs[-1].numbers[-1]) + 1 if data.runs else None
    yield Issue("error", data.file, message, "header", data.tail.start, number)


def _sequence(section: Section) -> Iterator[Issue]:
    offsets = _joined(run.offsets for run in section.runs)
    numbers = _joined(run.numbers for run in section.runs)
    # A record after damage may have any number: that loss is already reported.
    is_adjacent = np.ones(len(numbers), bool)
    firsts = np.cumsum([0, *(len(run.numbers) for run in section.runs)])[:-1]
    is_adjacent[firsts] = [not run.follows_damage for run in section.runs]
    expected = np.append(0, numbers)[:-1] + 1
    wrong = np.flatnonzero(is_adjacent & (numbers != expected))
    for row in wrong[:1]:
        message = f"expected sequence number {expected[row]}, found {numbers[row]}"
        if numbers[row] > expected[row] and row:
            message += f"; if the gap began within record {numbers[row - 1]}, that one is spliced"
        place = int(offsets[row]), int(expected[row])
        yield Issue("error", section.file, message, "sequence_number", *place, len(wrong))
