"""Collect statistics of the gaps in one file, so that `spacing` can judge each gap.

Read the docstring of `spacing` first: it defines gap, stride, lead, tail and closing bytes. Only
the gaps between *neighbours* are counted (see `are_neighbours`). They are grouped by the length of
the record before the gap, because records of different lengths need different amounts of padding.

    typical gap       The most common gap after the records of one length.
    usual gap         The same as the typical gap, until `learn_usual` recounts without damage.
    established gap   A gap that occurs at least three times after the records of one length.

Worked example
--------------
A data file has a descriptor of 360 bytes and ten product records of 16,968 bytes. It was copied in
IBM's variable blocked format, with three records in each block. A length word of 4 bytes opens each
block (B), and another opens each record (r):

    B r 1 r 2 r 3 B r 4 r 5 r 6 B r 7 r 8 r 9 B r 10 r 11

The lead is 8 bytes, the gaps are 4, 4, 8, 4, 4, 8, 4, 4, 8, 4, and the tail is 0. `Pattern` finds:

    _size_counts            {(360, 4): 1, (16968, 4): 6, (16968, 8): 3}
    _shortest_established   {16968: 4}, because the gap after the descriptor occurs only once
    usual_gap(record)       4 for every record
    smallest_gap            4
    largest_typical_gap     4
    is_periodic             True, because every third gap is longer

So `is_recurring` is true for all ten gaps, although three of them differ from the usual gap.
The tests in `tests/recovery` include this example.
"""

import itertools
import math
from collections import Counter

from ers_wsc._files import Stream
from ers_wsc._records import CELL_SIZE, DESCRIPTOR_KINDS, PRODUCT_SIZE, Kind
from ers_wsc._recovery.blocks import WORD_SIZES
from ers_wsc._recovery.filler import is_padding, is_text
from ers_wsc._recovery.scan import Candidate

SMALLEST_BLOCK = 8
"""A block size must exceed this, because two lengths often share a small divisor by chance."""
_COMPARED_BYTES = 4
"""The number of bytes at the start of a gap that are compared with the other gaps."""

Examples = dict[int, Candidate]
"""For each record length, a record that has the typical gap. The most common case comes first."""


class Pattern:
    """The sizes and the first bytes of the gaps between the neighbouring records of one file."""

    def __init__(self, stream: Stream, records: list[Candidate], lead: int) -> None:
        self._stream, self._records, self._lead = stream, records, lead
        inner = [pair[0] for pair in itertools.pairwise(records) if are_neighbours(*pair)]
        self._size_counts = Counter((record.header.length, record.gap) for record in inner)
        """How often each pair of record length and gap size occurs."""
        self._content_counts = Counter(
            (record.gap, self.peek_gap(record)) for record in inner if record.gap
        )
        """How often each pair of gap size and first bytes occurs. Gaps of 0 bytes are left out."""
        self._typical = self._usual = _typical_examples(inner)
        self._shortest_established: dict[int, int] = {}
        """For each record length, the shortest gap that occurs at least three times."""
        for (length, gap), count in sorted(self._size_counts.items()):
            if count > 2:
                self._shortest_established.setdefault(length, gap)
        self.has_established_gap = bool(self._shortest_established)
        """Whether the file has enough equal gaps to show what a normal gap is."""
        self.num_nonzero_gaps = self._content_counts.total()
        self.smallest_gap = min((record.gap for record in inner), default=0)
        """The smallest gap between neighbours. If it is not 0, every record is framed."""
        self.largest_typical_gap = max((record.gap for record in self._typical.values()), default=0)
        """An estimate of the space that padding takes up in a block."""
        self.is_periodic = _is_periodic(records)

    def peek_gap(self, record: Candidate) -> bytes:
        """Read the start of the gap after a record, up to the size of one cell."""
        return self._stream.read(record.end, min(record.gap, CELL_SIZE))

    def learn_usual(self, framed: list[Candidate]) -> None:
        """Recount the usual gaps from `framed`, the records whose gaps were not judged damage."""
        self._usual = _typical_examples(framed)

    def usual_gap(self, record: Candidate) -> int:
        """Return the most common gap after records of this length, or else after any record."""
        example = _example_for(record, self._usual)
        return example.gap if example else 0

    def is_recurring(self, record: Candidate) -> bool:
        """Return whether the gap after a record occurs too regularly to be an accident."""
        count = self._size_counts[record.header.length, record.gap]
        if not count:
            return False  # No such gap lies between neighbours.
        if self.is_periodic or self._content_counts[record.gap, self.peek_gap(record)] > 1:
            return True
        if not record.gap:
            return count > 1
        # Only the size recurs, not the contents. Two accidents may have the same size, so a file
        # with no lead and no tail needs three such gaps.
        is_enough = count > (1 if self._lead or self._records[-1].gap > 0 else 2)
        return is_enough and record.gap == self._typical[record.header.length].gap

    def fits_block_size(self, record: Candidate, framing_bytes: int = 0) -> bool:
        """Return whether this record and a record of another length are padded to one block size.

        For example, strides of 512 (360 + 152) and 17,408 (16,968 + 440) are both multiples of 512,
        and 512 is larger than both gaps. `framing_bytes` is the number of bytes that lie outside
        the block of this record, or outside the blocks of both records.
        """
        if record.header.length in self._shortest_established or not self.has_usual_closing(record):
            return False  # An established gap, or the closing bytes, are better evidence.
        for other in self._typical.values():
            shorter, longer = sorted((record.gap, other.gap))
            block = max(
                math.gcd(record.stride - framing_bytes, other.stride - n)
                for n in (0, framing_bytes)
            )
            is_comparable = (
                other.header.length != record.header.length and other.gap > 0 and shorter >= 0
            )
            if is_comparable and block > max(longer, SMALLEST_BLOCK):
                return True
        return False

    def is_only_exception(self, at: int, framing_bytes: int) -> bool:
        """Return whether a product's gap is the only unusual one, and is not the end of a block.

        A file of two blocks also has one unusual gap. However, that gap has at most `framing_bytes`
        bytes, and the second block has at most one record more than the first.
        """
        record = self._records[at]
        sizes = [gap for length, gap in self._size_counts if length == record.header.length]
        is_exception = len(sizes) == 2 and self._size_counts[record.header.length, record.gap] == 1
        if not (
            record.header.is_wind
            and is_exception
            and record.header.length in self._shortest_established
        ):
            return False
        if record.end % 2 and record.gap - 1 in sizes:
            return False  # The one extra byte makes the length of the block even.
        # There are `at + 1` records before the gap, so this tests for over `at + 2` after it.
        return record.gap > framing_bytes or (
            self._next_has_same_length(at) and len(self._records) > 2 * at + 3
        )

    def is_too_short(self, at: int) -> bool:
        """Return whether a gap is shorter than every established gap, and than the previous gap.

        The second test is needed because the gap after the first block may be shorter than the gaps
        after later blocks, though not shorter than the gaps within the first block. For the first
        record, the tail takes the place of the previous gap.
        """
        record = self._records[at]
        shortest = self._shortest_established.get(record.header.length, 0)
        previous = self._records[at - 1]
        return self._next_has_same_length(at) and record.gap < min(shortest, previous.gap)

    def _next_has_same_length(self, at: int) -> bool:
        """Return whether the next record has the same length as record `at`.

        If the lengths differ, an unusual gap proves little: the two may happen to share a block.
        """
        return self._records[at + 1].header.length == self._records[at].header.length

    def has_usual_closing(self, record: Candidate) -> bool:
        """Return whether a gap begins with the expected closing bytes, as far as the gap reaches.

        The result is also true if the file does not show which bytes to expect.
        """
        expected, found = self._expected_closing(record), self.peek_gap(record)
        is_unpadded = record.gap < self.usual_gap(record) or is_text(found)
        if record is self._records[-1] and is_padding(expected) and is_unpadded:
            return True  # The last block need not be padded.
        if record.header.kind in DESCRIPTOR_KINDS and is_padding(expected + found):
            return True  # A descriptor ends in blanks, so another kind of padding changes no value.
        return expected.startswith(found[: len(expected)])

    def _expected_closing(self, record: Candidate) -> bytes:
        """Return the first bytes that should follow a record, or b"" if they are not known."""
        example = _example_for(record, self._typical)
        if example is None:
            return b""
        gap_start = self.peek_gap(example)
        if example.gap == self.smallest_gap:
            for size in WORD_SIZES:
                word, own_word = example.before[-size:], record.before[-size:]
                if (
                    example.gap >= 2 * size
                    and _is_length_word(word, example)
                    and gap_start.startswith(word)
                ):
                    # Each record lies between two equal length words. Expect this record's opening
                    # word again, unless that word was lost.
                    return own_word if _is_length_word(own_word, record) else b""
        elif not (self.smallest_gap and is_padding(gap_start[:_COMPARED_BYTES])):
            return b""  # These bytes may close a whole block, and so vary from block to block.
        # Trust the example only if its record has the same length and its gap occurs again.
        if (
            example.header.length != record.header.length
            or self._content_counts[example.gap, gap_start] < 2
        ):
            return b""
        # The end of the gap opens the next record, as the lead opens the first, so leave it out.
        return gap_start[: max(0, example.gap - self._lead)][:_COMPARED_BYTES]


def are_neighbours(record: Candidate, following: Candidate) -> bool:
    """Return whether two records do not overlap, and no record can have been lost between them."""
    is_next = following.header.number == record.header.number + 1
    lost_size = PRODUCT_SIZE if following.header.kind == Kind.product else following.header.length
    return record.gap >= 0 and (is_next or record.gap < lost_size)


def _is_length_word(word: bytes, record: Candidate) -> bool:
    """Return whether `word`, in either byte order, could be a record's length with any padding."""
    lengths = int.from_bytes(word, "big"), int.from_bytes(word, "little")
    # A word of two bytes often falls within a range by chance, so it must match exactly.
    longest = record.stride if len(word) > 2 else record.header.length
    return any(record.header.length <= length <= longest for length in lengths)


def _is_periodic(records: list[Candidate]) -> bool:
    """Return whether a longer gap follows every nth record, from the start of the file to the end.

    With three records in each block, the gaps might be 4, 4, 12, 4, 4, 12, 4. The gaps after the
    first record and the first block may differ in size, because a descriptor has its own length.
    """
    numbers = [record.header.number for record in records]
    if numbers != sorted(numbers):
        return False  # Records that were read twice bring stray bytes, which may look periodic.
    gaps = [record.gap for record in records[:-1]]
    shortest = min(gaps[1:], default=0)
    block_ends = [at for at in range(1, len(gaps)) if gaps[at] > shortest]
    # There must be at least two longer gaps, and all except the first must have the same size.
    if shortest < 0 or len({gaps[at] for at in block_ends[1:]}) != 1:
        return False
    return block_ends == list(range(block_ends[0], len(gaps), block_ends[0] + 1))


def _typical_examples(records: list[Candidate]) -> Examples:
    """Choose, for each length, a record with the most common gap. In a tie the shorter gap wins."""
    votes = Counter((record.header.length, record.gap) for record in records)
    examples = {(record.header.length, record.gap): record for record in records}
    typical: Examples = {}
    for length, gap in sorted(votes, key=lambda key: (-votes[key], key[1])):
        typical.setdefault(length, examples[length, gap])
    return typical


def _example_for(record: Candidate, examples: Examples) -> Candidate | None:
    """Return the example of the same length as `record`, or else the most common example."""
    return examples.get(record.header.length) or next(iter(examples.values()), None)
