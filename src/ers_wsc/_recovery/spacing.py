"""Tell from the bytes after a record whether it ends where it should.

    lead                          gap                                    tail
    [opening] RECORD 1 [closing] [fill] [opening] RECORD 2 ... RECORD n [closing] [fill]
              |------------- stride ------------|

Drives, Fortran and old file systems put words before and after a record or a block of records,
and fill up blocks. We need not know which. Where the next record has the next number, or the file
ends, no record lies in the gap. So it is framing if it is:

    recurring   Other gaps have its size, all through the file or with the same bytes.
    enclosed    Equal length words stand on both sides of the block.
    aligned     It fills up a block whose size fits the file, or another record, too.
    empty       It has only padding or a label between the usual closing and opening words.
    a header    It is as long as the lead, alone or with a tail, or is text between bare products.
    shared      It is a few words, and a short record follows where other blocks have fill.

It is likely to be framing, and the product's contents decide, if it is:

    modest      But for fill, it is no longer than a short lead and a short tail together.
    a trailer   It is the tail, and it begins with fill or the file has other framing.

A file of a few records may show too little to tell. If the numbers run unbroken to the declared
count and the product is whole, nothing was lost, so such an unclear gap is only warned of.

Any other gap is damage. The record before it may still be in place if that is enclosed, or if:

    stray       The gap has the usual closing words, and more bytes than it should.
    succeeded   The remains of a header stand where the next record should begin.
    in step     The next record is a whole number of strides away.
    wiped       The gap is fill, as a drive leaves a block that it cannot read.

Nothing here looks at what a product's values mean.
"""

import math
from enum import Enum, auto

from ers_wsc._fields import span
from ers_wsc._files import FILL, Stream
from ers_wsc._records import (
    CELL_SIZE,
    DESCRIPTOR_KINDS,
    HEAD_SIZE,
    MAX_RECORD_SIZE,
    PRODUCT_SIZE,
    PRODUCT_TYPE,
    parse_record_header,
)
from ers_wsc._recovery.blocks import is_enclosed, shares_block
from ers_wsc._recovery.filler import PADDING, has_fill, is_padding, is_text
from ers_wsc._recovery.forms import BARE, Form
from ers_wsc._recovery.pattern import SMALLEST_BLOCK, Pattern, are_neighbours
from ers_wsc._recovery.scan import Candidate
from ers_wsc_generated.layout import PRODUCT

_SECTOR = 512
_MOST_WORDS = 32  # We assume that no more bytes open or close a record and its block.
# We assume that a larger block is a whole number of sectors, of thousands or of cards.
_LARGEST_ODD_BLOCK, _UNITS = 64 << 10, (_SECTOR, 1000, 80)
# The start of the id, and the type and the spacecraft.
_ALIKE_IN_PRODUCTS = slice(4), slice(PRODUCT_TYPE.offset, span(PRODUCT["mph.spacecraft"]).stop)


class Gap(Enum):
    FRAMING = auto()
    LIKELY_FRAMING = auto()
    UNCLEAR = auto()
    DAMAGE = auto()


class Spacing:
    """Judges the gaps after the records of one file. Its stream begins with `lead` other bytes."""

    def __init__(self, stream: Stream, records: list[Candidate], lead: int, form: Form) -> None:
        self.stream, self.records, self.lead, self.form = stream, records, lead, form
        self._tail = max(0, records[-1].gap)
        self._pattern = Pattern(stream, records, lead)
        self.gaps = [self._judge_inner(at) for at in range(len(records) - 1)]
        """What follows each record."""
        framed = [r for r, gap in zip(records, self.gaps, strict=False) if gap is not Gap.DAMAGE]
        self._pattern.learn_usual(framed)
        self.usual_gap, self.after = self._pattern.usual_gap, self._pattern.after
        self.gaps.append(self._judge_tail(has_framing=lead > 0 or any(r.gap for r in framed)))

    @property
    def filled_block(self) -> int:
        """The size of the first block that ends in fill before another, or 0 if none does."""
        filled = (record for record in self.records[:-1] if record.gap > _MOST_WORDS)
        return next((each.offset + each.stride - self.records[0].offset for each in filled), 0)

    def _judge_inner(self, at: int) -> Gap:
        record, following, pattern = self.records[at], self.records[at + 1], self._pattern
        if pattern.is_recurring(record) or pattern.pads_like_another(record):
            return Gap.FRAMING
        if not are_neighbours(record, following):
            return Gap.DAMAGE
        step = following.header.number - record.header.number
        is_next = self.form is BARE or step == 1
        if step == 1 and record.gap <= _MOST_WORDS and following.header.length <= pattern.room:
            return Gap.FRAMING
        if pattern.is_short(at) and not shares_block(self.stream, self.records, at):
            return Gap.DAMAGE
        are_enclosed = all(is_enclosed(self.stream, self.records, place) for place in (at, at + 1))
        if are_enclosed and not self._may_be_remains(record):
            return Gap.FRAMING
        if not pattern.is_closed(record):
            return Gap.DAMAGE
        if self.form is BARE and is_text(pattern.after(record)):
            return Gap.FRAMING  # It is the header of a file that was joined to the last.
        if is_next and self._is_aligned(record):
            return Gap.FRAMING
        return self._judge_lone(at, is_next=is_next)

    def _judge_lone(self, at: int, *, is_next: bool) -> Gap:
        """Judge a gap that is like no other, such as the first block's, by the file's two ends."""
        record, pattern = self.records[at], self._pattern
        has_ends = self.lead > 0 or self._tail > 0
        words = min(self.lead, _SECTOR) + min(self._tail, _MOST_WORDS)
        if self.lead and record.gap - self.lead in (0, pattern.usual_gap(record), self._tail):
            return Gap.FRAMING
        if self._is_modest(record, words):
            if not (has_ends or self._may_end_block(record)):
                return Gap.DAMAGE
            # The zeros of a length word can pass for a few bytes of fill.
            if record.gap - words < SMALLEST_BLOCK and pattern.is_broken_by(at, words):
                return Gap.UNCLEAR
            opening = self.lead if self.lead <= _MOST_WORDS else 0
            is_empty = self._is_empty(record, pattern.least_gap, opening)
            return Gap.FRAMING if is_empty else Gap.LIKELY_FRAMING
        # Where a number is skipped, junk is more likely the remains of that record than fill.
        if not (is_next and has_ends and pattern.least_gap):
            return Gap.DAMAGE
        # Every record is framed, perhaps with junk for fill. Only a product has cells at stake.
        sizes = range(_MOST_WORDS + 1 if pattern.least_gap > _MOST_WORDS else 0)
        if not record.header.is_wind or any(pattern.pads_like_another(record, n) for n in sizes):
            return Gap.LIKELY_FRAMING
        return Gap.DAMAGE if pattern.is_firm else Gap.UNCLEAR

    def _judge_tail(self, *, has_framing: bool) -> Gap:
        record, usual = self.records[-1], self.usual_gap(self.records[-1])
        if record.gap < 0:
            return Gap.DAMAGE
        # A lone descriptor has no other record to compare with, and no cells to get wrong.
        is_lone = len(self.records) == 1 and record.header.kind in DESCRIPTOR_KINDS
        if is_lone or is_enclosed(self.stream, self.records, len(self.records) - 1):
            return Gap.FRAMING
        if not self._pattern.is_closed(record):
            return Gap.DAMAGE
        is_followed = record.end + record.gap < self.stream.size
        is_filled = record.gap > CELL_SIZE and is_padding(self.after(record))
        # Marks, labels and headers of any kind may stand between two framed files.
        is_recurring = self._pattern.has_beat or (is_followed and usual > 0 and not is_filled)
        opening = self.lead if is_followed and record.gap >= self.lead else 0
        if is_recurring or self._is_empty(record, usual, opening):
            return Gap.FRAMING
        if has_framing or is_filled:
            return Gap.LIKELY_FRAMING
        # A file of one block may have closing words alone, but so few may be a product's own end.
        if record.header.is_wind and record.gap <= _MOST_WORDS:
            return Gap.UNCLEAR
        return Gap.LIKELY_FRAMING if self._is_modest(record, _MOST_WORDS) else Gap.UNCLEAR

    def _may_be_remains(self, record: Candidate) -> bool:
        """Tell whether a gap has more junk than the tail, with no numbers to rule out a loss."""
        return self.form is BARE and self._junk(record) >= _SECTOR + self._junk(self.records[-1])

    def _junk(self, record: Candidate) -> int:
        """Count the bytes after a record that are not padding, within a product's length."""
        content = self.stream.read(record.end, min(max(0, record.gap), PRODUCT_SIZE))
        return len(content.translate(None, PADDING))

    def _is_aligned(self, record: Candidate) -> bool:
        first, last = self.records[0], self.records[-1]
        before, whole = (each.offset + each.stride - first.offset for each in (record, last))
        # The tail lacks the opening words of a next block, unless another file follows.
        block = max(math.gcd(before, whole), math.gcd(before, whole + self.lead))
        return self._tail > 0 and block > max(record.gap, self._tail, SMALLEST_BLOCK)

    def _is_empty(self, record: Candidate, usual: int, opening: int) -> bool:
        """Tell whether a gap has only padding or a label, between its words."""
        stop = record.end + record.gap - opening
        # Of the usual gap, we do not know whether the lead's share comes before the fill.
        is_room = not opening or usual + opening <= record.gap
        for closing in (max(0, usual - self.lead), usual if is_room else 0):
            start = self.stream.skip_fill(record.end + closing, stop, PADDING)
            if start >= stop or is_text(self.stream.read(start, min(stop - start, CELL_SIZE))):
                return True
        return False

    def _is_modest(self, record: Candidate, words: int) -> bool:
        """Tell whether a gap has no more than so many bytes, but for one run of fill."""
        fill = record.gap - words
        if fill <= 0 or record.gap > MAX_RECORD_SIZE:
            return fill <= 0
        if words and fill > 4:
            fill -= 1  # One more byte may make the block's length even.
        return has_fill(self.stream.read(record.end, record.gap), fill)

    def _may_end_block(self, record: Candidate) -> bool:
        """Tell fill from zeros that were inserted, in a file whose ends show no framing."""
        if not record.gap or not record.header.is_wind or self._pattern.num_gaps > 1:
            return True
        block = record.offset + record.stride - self.records[0].offset
        return block <= _LARGEST_ODD_BLOCK or any(block % unit == 0 for unit in _UNITS)

    def ends_in_place(self, at: int) -> bool:
        """Tell whether the right bytes follow a record, although its gap is damage."""
        record, usual = self.records[at], self.usual_gap(self.records[at])
        if record.gap < 0:
            return False
        if is_enclosed(self.stream, self.records, at):
            return True
        if self.has_successor(record) or self.is_wiped(record):
            return True
        if record.stride % (record.header.length + usual) == 0:
            return True
        # Bytes are only stray if no record is lost in them, which bare products cannot show.
        # Failing that, only fill shows that no end of a cell was pushed here.
        for following in self.records[at + 1 : at + 2]:
            if self.form is BARE or following.header.number > record.header.number + 1:
                return not usual and record.gap >= CELL_SIZE and is_padding(self.after(record))
        return record.gap > usual and self._pattern.is_closed(record)

    def is_wiped(self, record: Candidate) -> bool:
        """Tell whether zeros or blanks stand in the place of the records after this one."""
        if record.gap < max(self.usual_gap(record) + 1, record.header.length):
            return False
        return not self.stream.read(record.end + record.gap // 2, CELL_SIZE).strip(FILL)

    def has_successor(self, record: Candidate) -> bool:
        """Tell whether a damaged record visibly begins after the usual gap."""
        usual = self.usual_gap(record)
        # A few bytes of framing after a descriptor may look like the next sequence number.
        is_framing = record.header.kind in DESCRIPTOR_KINDS and record.gap < CELL_SIZE
        if record.gap <= usual or is_framing:
            return False
        head = self.stream.read(record.end + usual, HEAD_SIZE)
        if self.form is BARE:
            alike = (head[part] for part in _ALIKE_IN_PRODUCTS if head[part] == record.head[part])
            return not all(map(is_padding, alike))
        following = parse_record_header(head)
        return following.number == record.header.number + 1 or following.kind == record.header.kind
