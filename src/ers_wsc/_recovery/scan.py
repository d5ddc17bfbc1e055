"""Find the records in a stream by their signatures, wherever they lie.

Each byte is searched a bounded number of times, so the time is linear whatever the damage.
"""

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass

from ers_wsc._fields import span
from ers_wsc._files import FILL, Stream
from ers_wsc._issues import LimitError
from ers_wsc._records import CELL_SIZE, HEAD_SIZE, KNOWN_KINDS, Kind, RecordHeader
from ers_wsc._recovery.forms import BARE, CEOS, Form
from ers_wsc._walk import MAX_STEPS
from ers_wsc_generated.layout import RECORD_HEADER

BEFORE = 8
"""The number of bytes before a record that are kept, because they may be a length word."""
_TYPE_CODES = span(RECORD_HEADER["type_codes"])
_MAX_UNKNOWN_CHAIN = 16
_MOST_LOOKALIKES = 4
_LONGEST_FRAMING = 64 << 10
_FIRST_CHUNK, _LAST_CHUNK = 2 << 10, 512 << 10


@dataclass(slots=True)
class Candidate:
    """A record whose start was found. The record has not yet been checked for damage."""

    offset: int
    header: RecordHeader
    head: bytes
    before: bytes
    gap: int = 0
    """The bytes up to the next record or the stream's end. Negative if the record is cut short."""

    @property
    def end(self) -> int:
        return self.offset + self.header.length

    @property
    def stride(self) -> int:
        return self.header.length + self.gap


def detect_form(stream: Stream, start: int = 0, stop: int | None = None) -> Form | None:
    """Return the form of the records that start in a range, or None if none does."""
    stop = stream.size if stop is None else min(stop, stream.size)
    for form in (CEOS, BARE):
        if Scanner(stream, form).search(start, stop):
            return form
    return None


class Scanner:
    def __init__(self, stream: Stream, form: Form) -> None:
        self.stream, self.form = stream, form
        self._steps = 0
        self._is_framed, self._last_gap = False, 0

    def all_records(self) -> list[Candidate]:
        records: list[Candidate] = []
        # A search would miss a bare EWII product, which has no signature.
        first = self.record_at(0) if self.form is BARE else None
        record = first or self.search(0, self.stream.size)
        while record:
            self._is_framed |= self._last_gap > 0 or (not records and record.offset > 0)
            following = self._next_after(record)
            record.gap = (following.offset if following else self.stream.size) - record.end
            records.append(record)
            self._last_gap = record.gap if record.gap >= 0 else self._last_gap
            record = following
        return records

    def search(self, start: int, stop: int) -> Candidate | None:
        """Find the first sound record of a known kind that starts in a range."""
        chunk_size = _FIRST_CHUNK
        while start < stop:
            count = min(chunk_size, stop - start)
            chunk = self.stream.read(start + self.form.marker_offset, count + HEAD_SIZE)
            for place in _places(chunk, self.form.markers, count):
                self._count_step()
                if record := self.record_at(start + place):
                    return record
            start, chunk_size = start + count, min(16 * chunk_size, _LAST_CHUNK)
        return None

    def record_at(self, offset: int) -> Candidate | None:
        size = min(offset, BEFORE)
        content = self.stream.read(offset - size, size + HEAD_SIZE)
        header = self.form.header(content[size:])
        return Candidate(offset, header, content[size:], content[:size]) if header else None

    def _next_after(self, record: Candidate) -> Candidate | None:
        """Look for the next record where the previous gap predicts it, and only then search."""
        has_fixed_length = record.header.is_wind or record.header.kind == Kind.catalogue
        if not has_fixed_length:
            self._count_step()
            # A wrong length could hide other records within this one.
            if inner := self.search(record.offset + 1, min(record.end, self.stream.size)):
                return inner
        # A long previous gap is not used as a prediction, because it could skip a record.
        for gap in (0, self._last_gap) if self._last_gap < record.header.length else (0,):
            following = self.record_at(record.end + gap)
            if not (following and self._is_believable(following, record)):
                continue
            if gap and self.form is CEOS and following.header.number != record.header.number + 1:
                # A short record may lie where the other blocks have padding.
                within = self._unmarked_after(record) or self.search(record.end, following.offset)
                return within or following
            return following
        return self._unmarked_after(record) or self.search(record.offset + 1, self.stream.size)

    def _unmarked_after(self, record: Candidate) -> Candidate | None:
        """Find a next record that has no marker, such as one of an unknown kind after framing."""
        nearby = self.stream.read(record.end, _LONGEST_FRAMING)
        matches = re.finditer(self.form.successor(record.header), nearby, re.DOTALL)
        # A length word or a block's count before the record may hold the same number.
        for match in itertools.islice(matches, _MOST_LOOKALIKES):
            found = self.record_at(record.end + match.start())
            if not found or found.end > self.stream.size or self._is_made_of_words(found, record):
                continue
            if not self.search(record.offset + 1, found.end):
                return found
        return None

    def _is_believable(self, record: Candidate, previous: Candidate) -> bool:
        """Return whether a record is real. Arbitrary bytes often look like an unknown record.

        A record of an unknown kind must not hide a known record. It must also have the next
        sequence number, or a length that leads to a known record or to the end of the file.
        """
        if record.header.kind in KNOWN_KINDS:
            return True
        if self.search(previous.end, min(record.end, self.stream.size)):
            return False
        if self._is_made_of_words(record, previous):
            return False
        if record.header.number == previous.header.number + 1:
            return True
        for _ in range(_MAX_UNKNOWN_CHAIN):
            rest = self.stream.read(record.end, CELL_SIZE)
            if record.end == self.stream.size or (len(rest) == CELL_SIZE and not rest.strip(FILL)):
                return True
            following = self.record_at(record.end)
            if following is None or following.header.kind in KNOWN_KINDS:
                return following is not None
            record = following
        return False

    def _is_made_of_words(self, record: Candidate, previous: Candidate) -> bool:
        """Return whether a record of an unknown kind is only length words that resemble a header.

        Such a false record does not fit the sequence numbers. It also has a zero among its type
        codes, or follows the previous record directly although the other records have gaps.
        """
        if self.form is BARE or not self._is_framed:
            return False
        has_zero_code = not all(record.head[_TYPE_CODES])
        if record.header.number != previous.header.number + 1:
            return has_zero_code or (record.offset == previous.end and self._last_gap > 0)
        if not has_zero_code:
            return False
        known = self.search(record.end, min(record.end + _LONGEST_FRAMING, self.stream.size))
        return known is None or known.header.number <= record.header.number

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            cause = f"exceeds the limit of {MAX_STEPS:,} irregular or damaged records"
            raise LimitError.of(self.stream.name, cause)


def _places(chunk: bytes, markers: Collection[bytes], stop: int) -> list[int]:
    """List where any of the markers starts before `stop`."""
    # Several markers end alike, so one search can rule them all out.
    endings = {ending for ending in {marker[2:] for marker in markers} if ending in chunk}
    places = []
    for marker in markers:
        place = chunk.find(marker) if marker[2:] in endings else -1
        while 0 <= place < stop:
            places.append(place)
            place = chunk.find(marker, place + 1)
    return sorted(places)
