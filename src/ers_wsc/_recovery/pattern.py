"""Learn what the gaps of one file have in common. `spacing` has a drawing of a gap."""

import itertools
import math
from collections import Counter

from ers_wsc._files import Stream
from ers_wsc._records import CELL_SIZE, DESCRIPTOR_KINDS, PRODUCT_SIZE, Kind
from ers_wsc._recovery.blocks import WORD_SIZES
from ers_wsc._recovery.filler import is_padding, is_text
from ers_wsc._recovery.scan import Candidate

SMALLEST_BLOCK = 8  # Two lengths share a smaller divisor too often by chance.
_COMPARED = 4  # So many of a gap's first bytes are compared with those of the others.

Typical = dict[int, Candidate]
"""For each length of record, one that has the commonest gap. The commonest length comes first."""


class Pattern:
    """Counts the gaps that lie between neighbours, by their size and their first bytes."""

    def __init__(self, stream: Stream, records: list[Candidate], lead: int) -> None:
        self._stream, self._records, self._lead = stream, records, lead
        inner = [pair[0] for pair in itertools.pairwise(records) if are_neighbours(*pair)]
        self._sizes = Counter((record.header.length, record.gap) for record in inner)
        self._contents = Counter((record.gap, self.after(record)) for record in inner if record.gap)
        self._typical = self._usual = _typical(inner)
        self._shortest: dict[int, int] = {}
        """For each length of record, the shortest gap that stands three times or more."""
        for (length, gap), count in sorted(self._sizes.items()):
            if count > 2:
                self._shortest.setdefault(length, gap)
        self.is_firm = bool(self._shortest)
        """Whether any gap stands three times."""
        self.num_gaps = self._contents.total()
        self.least_gap = min((record.gap for record in inner), default=0)
        self.room = max((record.gap for record in self._typical.values()), default=0)
        """The longest of the gaps that are commonest for their record's length."""
        self.has_beat = _has_beat(records)

    def after(self, record: Candidate) -> bytes:
        """Read the first bytes of the gap after a record."""
        return self._stream.read(record.end, min(record.gap, CELL_SIZE))

    def learn_usual(self, framed: list[Candidate]) -> None:
        """Take the usual gaps from those records alone whose gap has proved to be framing."""
        self._usual = _typical(framed)

    def usual_gap(self, record: Candidate) -> int:
        """Return the commonest gap after a record of this length, or failing that, of any."""
        other = _like(record, self._usual)
        return other.gap if other else 0

    def is_recurring(self, record: Candidate) -> bool:
        count = self._sizes[record.header.length, record.gap]
        if not count:
            return False
        if self.has_beat or self._contents[record.gap, self.after(record)] > 1:
            return True
        if not record.gap:
            return count > 1
        # Two like accidents are no pattern in a file whose ends show no framing.
        is_enough = count > (1 if self._lead or self._records[-1].gap > 0 else 2)
        return is_enough and record.gap == self._typical[record.header.length].gap

    def pads_like_another(self, record: Candidate, words: int = 0) -> bool:
        """Tell whether a record and one of another length fill blocks of one size with their gaps.

        So many `words` may stand outside the block of this one, or of both.
        """
        if record.header.length in self._shortest or not self.is_closed(record):
            return False  # The records of its own length show better what should follow it.
        for other in self._typical.values():
            shorter, longer = sorted((record.gap, other.gap))
            block = max(math.gcd(record.stride - words, other.stride - n) for n in (0, words))
            is_other = (
                other.header.length != record.header.length and other.gap > 0 and shorter >= 0
            )
            if is_other and block > max(longer, SMALLEST_BLOCK):
                return True
        return False

    def is_broken_by(self, at: int, words: int) -> bool:
        """Tell whether a product's gap is the one exception in its file, and no block's end.

        That would have only so many `words`, and no more records after it than before.
        """
        record = self._records[at]
        sizes = [gap for length, gap in self._sizes if length == record.header.length]
        is_exception = len(sizes) == 2 and self._sizes[record.header.length, record.gap] == 1
        if not (record.header.is_wind and is_exception and record.header.length in self._shortest):
            return False
        if record.end % 2 and record.gap - 1 in sizes:
            return False  # One byte makes the length of its block even.
        return record.gap > words or (self._has_twin(at) and len(self._records) > 2 * at + 3)

    def is_short(self, at: int) -> bool:
        """Tell whether a gap lacks bytes: it is shorter than any that recurs, and than the last.

        The first block's gap may be shorter than the later ones, but not than those within it.
        """
        record = self._records[at]
        shortest = self._shortest.get(record.header.length, 0)
        return self._has_twin(at) and record.gap < min(shortest, self._records[at - 1].gap)

    def _has_twin(self, at: int) -> bool:
        """Tell whether the next record is as long. If not, the two may share a block by chance."""
        return self._records[at + 1].header.length == self._records[at].header.length

    def is_closed(self, record: Candidate) -> bool:
        """Tell whether a gap begins as the file's other gaps do, as far as it goes."""
        closing, after = self._closing(record), self.after(record)
        is_unfilled = record.gap < self.usual_gap(record) or is_text(after)
        if record is self._records[-1] and is_padding(closing) and is_unfilled:
            return True  # The last block need not be filled.
        if record.header.kind in DESCRIPTOR_KINDS and is_padding(closing + after):
            return True  # It ends in blanks, and has no values that one kind of fill could spoil.
        return closing.startswith(after[: len(closing)])

    def _closing(self, record: Candidate) -> bytes:
        """Return the first bytes that should follow a record, where its file shows them."""
        other = _like(record, self._typical)
        if other is None:
            return b""
        after = self.after(other)
        if other.gap == self.least_gap:
            for size in WORD_SIZES:
                word, own = other.before[-size:], record.before[-size:]
                if other.gap >= 2 * size and _is_length(word, other) and after.startswith(word):
                    # A length stands on both sides of each record, unless this one lost its first.
                    return own if _is_length(own, record) else b""
        elif not (self.least_gap and is_padding(after[:_COMPARED])):
            return b""  # These may be the words of a whole block, which vary.
        if other.header.length != record.header.length or self._contents[other.gap, after] < 2:
            return b""
        return after[: max(0, other.gap - self._lead)][:_COMPARED]


def are_neighbours(record: Candidate, following: Candidate) -> bool:
    """Tell whether two records neither overlap, nor can have lost one between them."""
    is_next = following.header.number == record.header.number + 1
    room = PRODUCT_SIZE if following.header.kind == Kind.product else following.header.length
    return record.gap >= 0 and (is_next or record.gap < room)


def _is_length(word: bytes, record: Candidate) -> bool:
    """Tell whether a word could be the length of a record, with any padding."""
    lengths = int.from_bytes(word, "big"), int.from_bytes(word, "little")
    longest = record.stride if len(word) > 2 else record.header.length  # Two bytes match by chance.
    return any(record.header.length <= length <= longest for length in lengths)


def _has_beat(records: list[Candidate]) -> bool:
    """Tell whether one longer gap comes after every so many records, from first to last.

    With three records to a block, the gaps might be 4, 4, 12, 4, 4, 12, 4. The first record and
    the first block may differ, since a descriptor has a length of its own.
    """
    numbers = [record.header.number for record in records]
    if numbers != sorted(numbers):
        return False  # Records that were read twice bring stray bytes that may fall into step.
    gaps = [record.gap for record in records[:-1]]
    shortest = min(gaps[1:], default=0)
    longer = [at for at in range(1, len(gaps)) if gaps[at] > shortest]
    if shortest < 0 or len({gaps[at] for at in longer[1:]}) != 1:
        return False
    return longer == list(range(longer[0], len(gaps), longer[0] + 1))


def _typical(records: list[Candidate]) -> Typical:
    """Let the records vote for the gap of their length. A tie goes to the shorter gap."""
    votes = Counter((record.header.length, record.gap) for record in records)
    examples = {(record.header.length, record.gap): record for record in records}
    typical: Typical = {}
    for length, gap in sorted(votes, key=lambda key: (-votes[key], key[1])):
        typical.setdefault(length, examples[length, gap])
    return typical


def _like(record: Candidate, typical: Typical) -> Candidate | None:
    return typical.get(record.header.length) or next(iter(typical.values()), None)
