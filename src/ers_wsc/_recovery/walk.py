"""Recover the CEOS files from a stream that is not plain.

Each record is found by its signature (`scan`). The record is kept if the gap after it is framing,
or if it ends in the right place although the gap is damage (`spacing`). Unless the gap is certainly
framing, a product must also have plausible contents (`evidence`). Everything that is discarded is
reported as damage.

A product is *in doubt* if stray bytes, an erased record or the remains of a record follow it, or if
the next sequence number shows a missing record. It is then kept only if each cell lies close to its
neighbours, its last cell has possible values, and it agrees with its catalogue entry. A record that
a SIMH image marks as misread is always discarded.

Unexplained bytes cause a warning instead of an error if they follow the last declared product, or
could be the end of a block. Bytes before, between or after a tape's files cause a warning if they
could have held a product.
"""

import itertools
import re
import struct
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ers_wsc._files import Stream
from ers_wsc._issues import Hole, Issue
from ers_wsc._nodes import NODES, USUAL_NUMBERS
from ers_wsc._records import (
    CELL_SIZE,
    DESCRIPTOR_KINDS,
    HEAD_SIZE,
    PRODUCT_HEADERS_SIZE,
    PRODUCT_SIZE,
    RECORD_HEADER_SIZE,
    ROLE_OF_KIND,
    CeosFile,
    Kind,
    Record,
    Role,
    WindRecords,
    read_record,
)
from ers_wsc._recovery.blocks import is_enclosed, is_misread
from ers_wsc._recovery.counts import KeptRecord, lost_end, sequence_issues
from ers_wsc._recovery.evidence import why_erased, why_not_whole
from ers_wsc._recovery.filler import PADDING, is_printable
from ers_wsc._recovery.forms import BARE, CEOS, Form
from ers_wsc._recovery.scan import Candidate, Scanner
from ers_wsc._recovery.spacing import Gap, Spacing
from ers_wsc_generated.layout import SIZE

_SEARCHED_FOR_CELLS = 128 << 10


class Recovered(NamedTuple):
    files: list[CeosFile]
    extra_bytes: list[range]
    """The ranges before, between and after the files that hold more than padding."""


def recover(stream: Stream, form: Form) -> Recovered:
    """Find the files in a stream, each with its intact records and its damage."""
    stamp = stream.stamp()
    records = Scanner(stream, form).all_records()
    lead = records[0].offset if records else 0
    walks = []
    for own in _by_file(records):
        file = CeosFile(stream.name, own[0].offset, stamp, is_bare=form is BARE)
        walks.append(_FileWalk(file, Spacing(stream, own, lead, form)))
        walks[-1].take_records()

    extra_bytes = []
    if walks and walks[0].check_start(range(lead)):
        extra_bytes.append(range(lead))
    for walk, following in itertools.zip_longest(walks, walks[1:]):
        if following and following.file.descriptor is None:
            following.check_start(walk.after_last_record())
        elif walk.check_tail():
            extra_bytes.append(walk.tail)
    stream.require_unchanged(stamp)
    return Recovered([walk.file for walk in walks], extra_bytes)


def _by_file(records: list[Candidate]) -> list[list[Candidate]]:
    """Start a new file at each descriptor, and at each record that belongs to another role."""
    files: list[list[Candidate]] = []
    role = None
    for record in records:
        own_role = ROLE_OF_KIND.get(record.header.kind)
        is_other_role = role is not None and own_role not in (None, role)
        if not files or record.header.kind in DESCRIPTOR_KINDS or is_other_role:
            files.append([])
            role = None
        files[-1].append(record)
        role = role or own_role
    return files


def _shows_product(stream: Stream, stretch: range) -> bool:
    """Return whether a range holds a product's signature, or the numbers of its last two cells."""
    if len(stretch) <= CELL_SIZE:
        return False
    content = stream.read(stretch.start, min(len(stretch), _SEARCHED_FOR_CELLS))
    for order in "><":
        last_two = (re.escape(struct.pack(f"{order}i", number)) for number in USUAL_NUMBERS[-2:])
        if re.search((b"(?s:.{%d})" % (CELL_SIZE - NODES.size)).join(last_two), content):
            return True
    return Scanner(stream, BARE).search(stretch.start, stretch.stop) is not None


class _FileWalk:
    """Keeps or discards each record of one file, and stores the results in `file`."""

    def __init__(self, file: CeosFile, spacing: Spacing) -> None:
        self.file, self.spacing = file, spacing
        self.stream, self.records, self.form = spacing.stream, spacing.records, spacing.form
        self.tail = range(0)
        """The bytes after the last record, if that record was kept."""
        self._next_number = 1
        self._kept: list[KeptRecord] = []
        self._follows_damage = self.records[0].header.kind not in DESCRIPTOR_KINDS
        self._first_bytes = Counter(record.head[0] for record in self.records)

    def take_records(self) -> None:
        """Judge each record, and add the records that are kept to `file`."""
        first = self.records[0]
        if first.header.kind in DESCRIPTOR_KINDS:
            body = first.offset + RECORD_HEADER_SIZE
            self.file.descriptor = self.stream.read(body, SIZE["ceos_volume_descriptor"])
        self.file.kinds = {record.header.kind for record in self.records}
        for at in range(len(self.records)):
            self._take(at)
        self.file.records, self.file.winds = _tables(self.stream, self._kept, self.form)
        self.file.issues += sequence_issues(self.file.name, self._kept)

    def _take(self, at: int) -> None:
        """Keep or discard one record, and report any damage after it."""
        record, spacing = self.records[at], self.spacing
        is_last, stop = record is self.records[-1], record.end + record.gap
        gap = spacing.gaps[at]
        is_suspect = gap is Gap.LIKELY_FRAMING and not is_last
        if is_suspect and _shows_product(self.stream, range(record.end, stop)):
            gap = Gap.UNCLEAR
        if gap is Gap.UNCLEAR and not self._is_complete:
            gap = Gap.DAMAGE
        # Any bytes may follow a file, so the remains of a record in the tail need their own test.
        is_cut_short = is_last and not self._is_complete and spacing.has_successor(record)
        damage_follows = gap is Gap.DAMAGE or is_cut_short

        fault = None
        if gap is Gap.DAMAGE and not spacing.ends_in_place(at):
            fault = self._wrong_length(record)
        elif is_misread(self.stream, self.records, at):
            fault = "header", "expected a record, found a block that the drive flagged as misread"
        elif record.header.is_wind:
            fault = self._wrong_contents(at, is_irregular=damage_follows or gap is Gap.UNCLEAR)
        if fault:
            self._lose(range(record.offset, stop), fault)
            return

        number = self._next_number if self.form is BARE else record.header.number
        self._kept.append(KeptRecord(record, number, self._follows_damage))
        self._next_number, self._follows_damage = number + 1, False
        if damage_follows:
            usual = spacing.usual_gap(record)
            self._lose(range(record.end + usual if record.gap > usual else record.end, stop))
        elif is_last:
            self.tail = range(record.end, stop)
        if gap is Gap.UNCLEAR:
            message = f"{record.gap:,} stray bytes follow record {number} and were ignored"
            self.file.issues.append(Issue("warning", self.file.name, message, offset=record.end))

    @cached_property
    def _is_complete(self) -> bool:
        """Whether the numbers run unbroken to the declared count, so that no record is lost."""
        numbers = [record.header.number for record in self.records]
        is_unbroken = numbers == list(range(1, len(numbers) + 1))
        products = sum(record.header.kind == Kind.product for record in self.records)
        return is_unbroken and products > 0 and products == self.file.declared_products

    def _wrong_length(self, record: Candidate) -> tuple[str, str]:
        """Return the field and the message for a record that does not end where it should."""
        usual = self.spacing.usual_gap(record)
        expected = f"{record.header.length + usual} bytes{' with framing' if usual else ''}"
        is_at_end = record.offset + record.stride == self.stream.size
        found = "the end of the file" if is_at_end else "the next record"
        return "len_record", f"expected {expected}, found {found} after {record.stride} bytes"

    def _wrong_contents(self, at: int, *, is_irregular: bool) -> tuple[str, str] | None:
        """Check a product's contents, but only if the bytes around it are irregular."""
        record, spacing = self.records[at], self.spacing
        # A bare product's id comes before its signature, so the scan misses damage to the id.
        if self.form is BARE and at and self._follows_damage:
            [(usual_start, _)] = self._first_bytes.most_common(1)
            if record.head[0] != usual_start:
                return (
                    "mph.product_id",
                    "expected an id with the same first byte as the other products' ids, "
                    "found a different byte",
                )
        # Losing a whole number of record lengths keeps the spacing, but may splice two products.
        later = self.records[at + 1 : at + 2] if self.form is CEOS else []
        skips_number = any(each.header.number != record.header.number + 1 for each in later)
        if not (is_irregular or skips_number or spacing.gaps[at] is Gap.LIKELY_FRAMING):
            return None

        start = record.offset + self.form.product_start
        self.file.in_doubt.add(start)
        product = self.stream.read(start, PRODUCT_SIZE)
        cause = why_not_whole(product)
        if is_irregular and not cause and not spacing.is_erased(record):
            cause = why_erased(product, spacing.peek_gap(record))
        return ("cells", f"expected a whole product, found {cause}") if cause else None

    def after_last_record(self) -> range:
        """Return the range between this file and the next, unless it is only the usual gap."""
        last = self.records[-1]
        is_longer = last.gap > self.spacing.usual_gap(last)
        return range(last.end, last.end + last.gap) if is_longer else range(0)

    def check_start(self, before: range) -> bool:
        """Report damage if records were lost in the range `before` the first record.

        Return whether the range holds extra bytes, which are neither damage nor padding.
        """
        if not before:
            return False
        if self.form is CEOS:
            is_lost = self.file.descriptor is None
        else:
            is_lost = len(before) >= PRODUCT_SIZE // 2
        if is_lost or _shows_product(self.stream, before):
            self.file.damage.insert(0, self._hole(before, number=1))
            return False
        if self.form is BARE and not self._explains(before):
            message = f"{len(before)} bytes before the first product were skipped as a file header"
            self.file.issues.append(Issue("warning", self.file.name, message, offset=0))
        return self.stream.skip_fill(before.start, before.stop, PADDING) < before.stop

    def _explains(self, header: range) -> bool:
        """Return whether the bytes before the first record are text, or part of its framing."""
        return (
            is_printable(self.stream.read(header.start, min(len(header), CELL_SIZE)))
            or any(record.gap for record in self.records[:-1])
            or is_enclosed(self.stream, self.records, 0)
        )

    def check_tail(self) -> bool:
        """Report damage if records were lost after the last record.

        Return whether the tail holds extra bytes, which are not padding and show no product.
        """
        tail = self.tail
        beyond_framing = tail[self.spacing.usual_gap(self.records[-1]) :]
        if _shows_product(self.stream, tail):
            self._lose(beyond_framing or tail)
            return False
        if self.file.role is Role.DATA:
            self._check_end(beyond_framing)
        return self.stream.skip_fill(tail.start, tail.stop, PADDING) < tail.stop

    def _check_end(self, beyond_framing: range) -> None:
        """Report the products that the tail of a data file has replaced, or may have replaced."""
        file, tail = self.file, self.tail
        is_blank = self.stream.skip_fill(tail.start, tail.stop) == tail.stop
        is_block_padding = is_blank or len(tail) < max(PRODUCT_SIZE, self.spacing.padded_block_size)
        lost = list(
            lost_end(
                file,
                self.stream,
                beyond_framing,
                self._next_number,
                is_block_padding=is_block_padding,
            )
        )
        file.damage += lost
        # Padding may have any length, but erased products are a multiple of the product size,
        # plus their framing.
        count, rest = divmod(len(tail), PRODUCT_SIZE)
        framing_bytes = max([self.spacing.lead, *(record.gap for record in self.records[:-1])])
        if (
            file.declared_products is None
            and not (lost or is_block_padding)
            and rest <= (count + 2) * framing_bytes
        ):
            message = (
                f"the last {len(tail):,} bytes were read as padding, but may be erased products"
            )
            file.issues.append(Issue("warning", file.name, message, offset=tail.start))

    def _lose(self, lost: range, fault: tuple[str, str] | None = None) -> None:
        """Report a range as damage, and count the records that it could have held."""
        self.file.damage.append(self._hole(lost, self._next_number, fault))
        self._next_number += max(1, round(len(lost) / (self.form.product_start + PRODUCT_SIZE)))
        self._follows_damage = True

    def _hole(self, lost: range, number: int, fault: tuple[str, str] | None = None) -> Hole:
        """Describe damage. Without a `fault`, explain why no record begins at that place."""
        path, cause = fault or self.form.fault(self.stream.read(lost.start, HEAD_SIZE))
        message = f"{cause}; {len(lost)} bytes are unusable"
        return Hole("error", self.file.name, message, path, lost.start, number)


def _tables(
    stream: Stream, kept: list[KeptRecord], form: Form
) -> tuple[list[Record], list[WindRecords]]:
    """Return the kept records in the same form as `walk_plain` does."""
    start, records, offsets, numbers, headers = form.product_start, [], [], [], bytearray()
    for record, number, _ in kept:
        if record.header.is_wind:
            offsets.append(record.offset + start)
            numbers.append(number)
            headers += record.head[start : start + PRODUCT_HEADERS_SIZE]
        else:
            header = record.header._replace(number=number)
            records.append(read_record(stream, record.offset, header, start))
    if not offsets:
        return records, []
    rows = np.frombuffer(headers, np.uint8).reshape(len(offsets), PRODUCT_HEADERS_SIZE)
    return records, [WindRecords(np.array(offsets, np.int64), np.array(numbers, np.int64), rows)]
