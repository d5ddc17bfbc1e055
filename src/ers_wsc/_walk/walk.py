"""Walk the records of a stream, stepping over damage.

A record counts as whole only when there is evidence that the next one begins where it ends.
Every byte is searched a bounded number of times, so the walk is linear whatever the damage.
"""

from typing import cast

import numpy as np

from ers_wsc._decode.columns import CELL_COLUMNS, view
from ers_wsc._issues import Issue, LimitError
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.records import (
    BARE,
    CEOS,
    KNOWN_KINDS,
    OPENING_KINDS,
    Fault,
    Form,
    Header,
    Kind,
)
from ers_wsc._walk.sections import ROLE_OF_KIND, Run, Section
from ers_wsc_generated.layout import RECORD_HEADER, SIZE

MAX_STEPS = 200_000
"""Limit on the records and damaged places in a stream that need a look of their own."""
_MAX_UNKNOWN_CHAIN = 16
_CELL_SIZE = SIZE["ers_wsc_cell"]
_LAST_WIND = CELL_COLUMNS["node_number"].offset + _CELL_SIZE - CELL_COLUMNS["wind_speed"].offset
"""Bytes from the last cell's wind to the end of a product."""
_FIRST_CHUNK, _LAST_CHUNK = 4 << 10, 1 << 20


def detect_form(stream: Stream) -> Form | None:
    """The form of the first record that can be found, however far in."""
    for form in (CEOS, BARE):
        if _Walk(stream, form).next_record(0, stream.size) < stream.size:
            return form
    return None


def sections(stream: Stream, form: Form) -> list[Section]:
    if stream.index is None:
        stream.index = _Walk(stream, form).run()
    return cast(list[Section], stream.index)


class _Walk:
    def __init__(self, stream: Stream, form: Form) -> None:
        self.stream, self.form = stream, form
        self.sections: list[Section] = []
        self.number = 1  # that the next record should have
        self.recent_damage: list[Issue] = []
        self.steps = 0

    def run(self) -> list[Section]:
        offset = 0
        while offset < self.stream.size:
            self._count_step()
            header = self._header_at(offset)
            if isinstance(header, Fault):
                offset = self._skip(offset, header)
            else:
                self._enter(offset, header)
                offset = self._take_last(*self._take_run(offset, header))
        return self.sections

    def next_record(self, start: int, stop: int) -> int:
        """The first sound record of a known kind that starts in the range, or else `stop`."""
        marker, lead = self.form.marker, self.form.marker_offset
        chunk_size = _FIRST_CHUNK
        while start < stop:
            count = min(chunk_size, stop - start)
            chunk = self.stream.read(start + lead, count + self.form.head_size)
            position = 0
            while (match := marker.search(chunk, position)) and match.start() < count:
                self._count_step()
                if isinstance(self.form.identify(self._head(start + match.start())), Header):
                    return start + match.start()
                position = match.start() + 1
            start, chunk_size = start + count, min(2 * chunk_size, _LAST_CHUNK)
        return stop

    def _count_step(self) -> None:
        self.steps += 1
        if self.steps > MAX_STEPS:
            cause = f"has more than the limit of {MAX_STEPS:,} irregular or damaged records"
            raise LimitError.of(self.stream.name, cause)

    def _head(self, offset: int) -> bytes:
        return self.stream.read(offset, self.form.head_size)

    def _header_at(self, offset: int, number: int | None = None) -> Header | Fault:
        """Many bytes look like a record of an unknown kind, so that needs more evidence."""
        head = self._head(offset)
        first = header = self.form.identify(head)
        for _ in range(_MAX_UNKNOWN_CHAIN):
            if isinstance(header, Fault):
                break
            if header.kind in KNOWN_KINDS or header.number == (number or self.number):
                return first
            offset += header.length
            if offset == self.stream.size or self._is_long_fill(offset):
                return first
            header = self.form.identify(self._head(offset))
        return first if isinstance(first, Fault) else CEOS.unknown_codes(head)

    def _enter(self, offset: int, header: Header) -> None:
        """Begin a new section if this record belongs to another file than the last did."""
        role, opens = ROLE_OF_KIND.get(header.kind), header.kind in OPENING_KINDS
        current = self.sections[-1] if self.sections else None
        if current is None or opens or (role and current.role and role != current.role):
            section = Section(self.stream.name, self.form, offset, header.kind if opens else None)
            # Damage just before a file without its descriptor may have taken its first records.
            section.damage = [] if opens and current else self.recent_damage
            self.sections.append(section)
            self.number = 1 if opens else self.number
        self.sections[-1].role = self.sections[-1].role or role
        self.recent_damage = []

    def _take_run(self, offset: int, header: Header) -> tuple[int, Header]:
        """Accept at once all like records that another follows. Returns the last, still open."""
        batch = 16
        while header.is_wind or header.kind == Kind.catalogue:
            stop = min(offset + batch * header.length, self.stream.size - self.form.head_size + 1)
            offsets = np.arange(offset, stop, header.length)
            if len(offsets) < 2:
                break
            heads = self.stream.gather(offsets, self.form.head_size)
            is_like = self.form.like_first(heads, is_wind=header.is_wind)
            last = len(offsets) - 1 if is_like.all() else int(is_like.argmin()) - 1
            if last:
                self._accept(header, offsets[:last], heads[:last])
            offset, header = (
                int(offsets[last]),
                cast(Header, self.form.identify(bytes(heads[last]))),
            )
            if last < batch - 1:
                break
            batch = min(batch * 8, 8192)
        return offset, header

    def _take_last(self, offset: int, header: Header) -> int:
        """Accept or give up one record. Returns where to go on."""
        end, size = offset + header.length, self.stream.size
        head = self._head(offset)
        is_followed = end == size or (end < size and self._is_followed(head, header, end))
        # A wrong length could hide products inside a record whose length is not fixed.
        inner = (
            end if is_followed and header.is_wind else self.next_record(offset + 1, min(end, size))
        )
        if inner == end and is_followed:
            resume = end
        else:
            resume = inner if inner < end else self.next_record(end, size)
            if not (resume > end and self._gap_spares(header, end, resume)):
                after = "the end of the file" if resume == size else "the next record"
                found = f"{after} after {resume - offset} bytes"
                self._lose(offset, resume, Fault("len_record", f"{header.length} bytes", found))
                return resume
        row = np.frombuffer(head.ljust(self.form.head_size), np.uint8)
        self._accept(header, np.array([offset]), row[np.newaxis])
        return end

    def _is_followed(self, head: bytes, header: Header, end: int) -> bool:
        return isinstance(
            self._header_at(end, (header.number or 0) + 1), Header
        ) or self.form.shows_successor(head, self._head(end))

    def _gap_spares(self, header: Header, end: int, resume: int) -> bool:
        """Whether a record is whole although no other follows it until `resume`."""
        if self._is_padding(end, resume):
            return True
        if header.is_wind and self._is_fill(end - _LAST_WIND, end + 1):
            return False  # a wiped stretch that began in its last cell
        # Damage that moved nothing leaves the next sound record whole records away.
        stride = header.length if header.kind == Kind.catalogue else self.form.product_length
        is_wiped = self._is_long_fill(end) and self._is_fill(end, resume)
        return is_wiped or (resume - end) % stride == 0

    def _is_long_fill(self, offset: int) -> bool:
        """Too long to be the tail of a cell that an insertion pushed out of its record."""
        stop = offset + _CELL_SIZE
        return stop <= self.stream.size and self._is_fill(offset, stop)

    def _is_fill(self, start: int, stop: int) -> bool:
        return self.stream.skip_fill(start, stop) == stop

    def _is_padding(self, start: int, stop: int) -> bool:
        """Zeros or blanks at the end of a file."""
        following = self.form.identify(self._head(stop))
        opens = isinstance(following, Header) and following.kind in OPENING_KINDS
        return (stop == self.stream.size or opens) and self._is_fill(start, stop)

    def _skip(self, offset: int, fault: Fault) -> int:
        resume = self.next_record(offset + 1, self.stream.size)
        if not self._is_padding(offset, resume):
            self._lose(offset, resume, fault)
        elif self.sections:
            self.sections[-1].padding = range(offset, resume)
        return resume

    def _accept(self, header: Header, offsets: np.ndarray, heads: np.ndarray) -> None:
        if header.number is None:
            numbers = self.number + np.arange(len(offsets))
        else:
            numbers = view(heads, RECORD_HEADER["sequence_number"]).astype(np.int64)
        self.sections[-1].runs.append(Run(header, offsets, numbers, heads))
        self.number = int(numbers[-1]) + 1

    def _lose(self, start: int, stop: int, fault: Fault) -> None:
        message = (
            f"expected {fault.expected}, found {fault.found}; {stop - start} bytes are unusable"
        )
        issue = Issue("error", self.stream.name, message, fault.field, start, self.number)
        self.recent_damage.append(issue)
        if self.sections:
            self.sections[-1].damage.append(issue)
        self.number += max(1, round((stop - start) / self.form.product_length))
