"""Look for records at and after a place in a stream, within a limit on the effort."""

from collections.abc import Collection
from typing import NamedTuple

from ers_wsc._files import Stream
from ers_wsc._issues import LimitError
from ers_wsc._records import CELL_SIZE, DESCRIPTOR_KINDS, KNOWN_KINDS, MAX_RECORD_SIZE
from ers_wsc._recovery.forms import BARE, CEOS, Fault, Form, Header
from ers_wsc._recovery.framing import WORD, Edges
from ers_wsc._walk import MAX_STEPS

BLOCK_WORD = 4
MISREAD = 0x80
"""The top byte of a SIMH length word, if the drive read its block with an error."""
_MAX_UNKNOWN_CHAIN = 16
_FIRST_CHUNK, _LAST_CHUNK = 2 << 10, 512 << 10


def detect_form(stream: Stream, start: int = 0, stop: int | None = None) -> Form | None:
    """The form of the first record that can be found in the range."""
    stop = stream.size if stop is None else min(stop, stream.size)
    return next(
        (f for f in (CEOS, BARE) if Scanner(stream, f).next_record(start, stop) < stop), None
    )


class Block(NamedTuple):
    """Bytes between two equal length words, which show that none were lost or gained there."""

    stop: int
    """Where the closing word is."""
    is_misread: bool


NO_BLOCK = Block(0, False)


def _places(chunk: bytes, markers: Collection[bytes], stop: int) -> list[int]:
    """Markers that end alike are ruled out by one search."""
    endings = {ending for ending in {marker[2:] for marker in markers} if ending in chunk}
    places = []
    for marker in (marker for marker in markers if marker[2:] in endings):
        place = -1
        while 0 <= (place := chunk.find(marker, place + 1)) < stop:
            places.append(place)
    return sorted(places)


class Scanner:
    def __init__(self, stream: Stream, form: Form) -> None:
        self.stream, self.form = stream, form
        self._steps = 0

    def count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            cause = f"has more than the limit of {MAX_STEPS:,} irregular or damaged records"
            raise LimitError.of(self.stream.name, cause)

    def head(self, offset: int) -> bytes:
        return self.stream.read(offset, self.form.head_size)

    def known_header(self, offset: int) -> Header | None:
        header = self.form.identify(self.head(offset))
        return header if isinstance(header, Header) and header.kind in KNOWN_KINDS else None

    def header(self, offset: int, number: int) -> Header | Fault:
        """Many bytes look like a record of an unknown kind, so that needs more evidence."""
        head = self.head(offset)
        first = header = self.form.identify(head)
        for _ in range(_MAX_UNKNOWN_CHAIN):
            if isinstance(header, Fault):
                break
            if header.kind in KNOWN_KINDS or header.number == number:
                return first
            offset += header.length
            if offset == self.stream.size or self.is_long_fill(offset):
                return first
            header = self.form.identify(self.head(offset))
        return first if isinstance(first, Fault) else CEOS.unknown_codes(head)

    def next_record(self, start: int, stop: int) -> int:
        """The first sound record of a known kind that starts in the range, or else `stop`."""
        lead, chunk_size = self.form.marker_offset, _FIRST_CHUNK
        while start < stop:
            count = min(chunk_size, stop - start)
            chunk = self.stream.read(start + lead, count + self.form.head_size)
            for place in _places(chunk, self.form.markers, count):
                self.count_step()
                if self.known_header(start + place):
                    return start + place
            start, chunk_size = start + count, min(16 * chunk_size, _LAST_CHUNK)
        return stop

    def ends_file(self, offset: int) -> bool:
        following = self.known_header(offset)
        return offset == self.stream.size or bool(following and following.kind in DESCRIPTOR_KINDS)

    def block(self, offset: int, header: Header) -> Block:
        """The one that this record is the first of, if any."""
        before = self.stream.read(max(0, offset - WORD), min(offset, WORD))
        word, flagged = before[-BLOCK_WORD:], before[-1:] == bytes([MISREAD])
        sizes = {int.from_bytes(word[: BLOCK_WORD - flagged], "little"): flagged}
        if before[:-BLOCK_WORD] != bytes(BLOCK_WORD):  # or else it may be half of a longer word
            sizes.setdefault(int.from_bytes(word), False)
        for size, is_misread in sizes.items():
            if len(word) == BLOCK_WORD and header.length <= size <= MAX_RECORD_SIZE:
                for stop in (offset + size, offset + size + size % 2):  # SIMH pads to even
                    # The next block's opening word is often the same.
                    around = self.stream.read(stop - BLOCK_WORD, 2 * BLOCK_WORD)
                    is_closing = around[BLOCK_WORD:] == word != around[:BLOCK_WORD]
                    if is_closing and not self.known_header(stop + BLOCK_WORD):
                        return Block(stop, is_misread)
        return NO_BLOCK

    def edges(self, offset: int, header: Header, resume: int) -> Edges:
        end, read = offset + header.length, self.stream.read
        before = read(max(0, offset - WORD), min(offset, WORD))
        last = read(max(offset, end - CELL_SIZE), min(header.length, CELL_SIZE))
        return Edges(header, before, last, read(end, min(resume - end, CELL_SIZE)), resume - end)

    def is_fill(self, start: int, stop: int) -> bool:
        return self.stream.skip_fill(start, stop) == stop

    def is_long_fill(self, offset: int) -> bool:
        """Too long to be the tail of a cell that an insertion pushed out of its record."""
        stop = offset + CELL_SIZE
        return stop <= self.stream.size and self.is_fill(offset, stop)
