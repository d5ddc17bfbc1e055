"""Decide from the bytes after each record whether the record ends where it should.

Tape drives, Fortran and old file systems add bytes before and after a record, or a block of
records, and pad blocks to a fixed size. These bytes are *framing*, and do no harm. Bytes that were
lost or inserted by accident are *damage*. This module separates the two without knowing which
system made the copy, and without interpreting a product's values. `pattern` supplies statistics of
the file's gaps, and `_recovery.walk` acts on the verdicts.

Parts of a file
---------------
    |-lead--|          |------------gap------------|                       |------tail-------|
    [opening] RECORD 1 [closing] [padding] [opening] RECORD 2 ... RECORD n [closing] [padding]
              |---------------stride---------------|

The opening and closing bytes are often *length words*: integers that state the length of the record
or block. Any of the parts in brackets may be absent. *Junk* is any byte that is not padding.
All sizes are in bytes, and `at` is always an index into the list of records.

Rules
-----
Each branch that gives a verdict is labelled with its rule, such as `[recurring]`. The order of the
branches matters, because the first one that matches decides.

If the next record has the next sequence number, or the file ends, no record can be hidden in the
gap. The gap is `Gap.FRAMING` if one of these rules applies:

    recurring   Other gaps have the same size, throughout the file or with the same contents.
    enclosed    Equal length words appear before and after the block.
    aligned     The gap completes a block whose size also fits the whole file or another record.
    empty       The gap has only padding or a label between the usual closing and opening bytes.
    header      The gap is the header of a joined file. It is as long as the lead, alone or with
                the tail or the usual gap, or it is text between bare products.
    shared      The gap is only a few bytes, because a short record shares the block. That record
                lies where the other blocks have padding.
    lone        The file has only a descriptor, which has no cells that could be shifted.

The gap is `Gap.LIKELY_FRAMING`, and the product's contents decide, if one of these applies:

    modest      Apart from padding, the gap is no longer than a short lead plus a short tail.
    trailer     The gap is the tail, and either it begins with padding or the file has other
                framing.
    junk fill   Every record is framed, and the gap may be padding that consists of junk: it follows
                a record without cells, or it completes a block if a few framing bytes are left out.

The gap is `Gap.UNCLEAR` if this rule applies. That causes only a warning if the sequence numbers
run unbroken to the declared count and the product is complete, because nothing was lost.

    unproven    The file gives too little evidence to tell the gap from bytes that were inserted.

The gap is `Gap.DAMAGE` if one of these applies:

    broken      The two records overlap, or a record may have been lost between them.
    short       The gap is shorter than the file's gaps allow, or the last record is cut short.
    shifted     The usual closing bytes are not at the start of the gap.
    unlikely    The gap is padding, but the file has no lead or tail and the block's size is rare.
    excess      The gap has more junk than the lead and the tail explain.

The record before a damaged gap may still be intact. `ends_in_place` rejects that record if it is
[short], and otherwise accepts it only if it is [enclosed], or if one of these rules applies:

    succeeded   The remains of a header appear where the next record should begin.
    erased      The gap is zeros or blanks, which a drive writes for a block that it cannot read.
    in step     The next record is a whole number of usual strides away.
    stray       The gap begins with the usual closing bytes, but is longer than usual.

Worked example
--------------
A data file has a descriptor of 360 bytes and six product records of 16,968 bytes. In this copy,
each record is padded with zeros to a multiple of 512 bytes. The lead is 0.

    record   offset   length   gap   stride   verdict
    1             0      360   152      512   FRAMING [aligned]: 512 also divides 17,408
    2           512   16,968   440   17,408   FRAMING [recurring], and likewise records 3 to 6
    7        87,552   16,968   440   17,408   FRAMING [empty]: the tail is only padding

Each of the following accidents makes the gap after record 4 `Gap.DAMAGE`. The last column shows
whether `ends_in_place` still accepts record 4.

    accident                              gap   record 4 ends in place
    100 bytes lost within record 4        340   no: the gap is shorter than usual
    100 bytes inserted within record 4    540   no: the gap begins with cell data, not with zeros
    100 bytes inserted before record 5    540   yes [stray]: the gap begins with the usual zeros
    type codes of record 5 zeroed      17,848   yes [succeeded]: the number 5 is still in its place
    record 5 replaced by zeros         17,848   yes [erased]
    record 5 replaced by junk          17,848   yes [in step]: the stride, 34,816, is 2 × 17,408

Changing a rule
---------------
A rule that accepts more gaps lets more shifted products through, and a rule that accepts fewer
rejects undamaged copies. Run `tests/recovery`, which checks both and includes the example above,
and compare the output of `make scorecard` before and after the change.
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
from ers_wsc._recovery.filler import PADDING, has_padding_run, is_padding, is_text
from ers_wsc._recovery.forms import BARE, Form
from ers_wsc._recovery.pattern import SMALLEST_BLOCK, Pattern, are_neighbours
from ers_wsc._recovery.scan import Candidate
from ers_wsc_generated.layout import PRODUCT

_SECTOR = 512
_MAX_FRAMING_BYTES = 32
"""The most bytes that we assume to open or close a record and its block, padding excluded."""
_MAX_ARBITRARY_BLOCK = 64 << 10
"""A block may have any size up to this. We assume that a larger block is a multiple of a unit."""
_BLOCK_UNITS = (_SECTOR, 1000, 80)  # 80 bytes is a punched card.
_SAME_IN_PRODUCTS = slice(4), slice(PRODUCT_TYPE.offset, span(PRODUCT["mph.spacecraft"]).stop)
"""The bytes that a file's products share: the start of the id, and the type and spacecraft."""


class Gap(Enum):
    """The verdict on a gap. The module's docstring gives the rules for each."""

    FRAMING = auto()
    LIKELY_FRAMING = auto()
    UNCLEAR = auto()
    DAMAGE = auto()


class Spacing:
    """The verdicts on the gaps of one CEOS file.

    `lead` is the number of bytes before the first record of the stream. If several files are joined
    in one stream, they all have the same `lead`.
    """

    def __init__(self, stream: Stream, records: list[Candidate], lead: int, form: Form) -> None:
        self.stream, self.records, self.lead, self.form = stream, records, lead, form
        self._tail = max(0, records[-1].gap)
        self._pattern = Pattern(stream, records, lead)
        self.gaps = [self._judge_inner(at) for at in range(len(records) - 1)]
        """The verdict on the gap after each record. The last item is the verdict on the tail."""
        # The tail is judged last, so that damaged gaps do not affect what counts as usual.
        framed = [r for r, gap in zip(records, self.gaps, strict=False) if gap is not Gap.DAMAGE]
        self._pattern.learn_usual(framed)
        self.usual_gap, self.peek_gap = self._pattern.usual_gap, self._pattern.peek_gap
        self.gaps.append(self._judge_tail(has_framing=lead > 0 or any(r.gap for r in framed)))

    @property
    def padded_block_size(self) -> int:
        """The size of the first padded block that another block follows, or 0 if there is none."""
        padded = (record for record in self.records[:-1] if record.gap > _MAX_FRAMING_BYTES)
        return next((each.offset + each.stride - self.records[0].offset for each in padded), 0)

    def _judge_inner(self, at: int) -> Gap:
        """Judge the gap between record `at` and the next record."""
        record, following, pattern = self.records[at], self.records[at + 1], self._pattern
        # [recurring], or [aligned] with a record of another length.
        if pattern.is_recurring(record) or pattern.fits_block_size(record):
            return Gap.FRAMING
        # [broken]
        if not are_neighbours(record, following):
            return Gap.DAMAGE
        step = following.header.number - record.header.number
        is_next = self.form is BARE or step == 1  # Bare products have no sequence numbers.
        # [shared] The next record is short enough to lie where other blocks have padding.
        if (
            step == 1
            and record.gap <= _MAX_FRAMING_BYTES
            and following.header.length <= pattern.largest_typical_gap
        ):
            return Gap.FRAMING
        # [short] Bytes were lost, unless the gap is short because both records are in one block.
        if pattern.is_too_short(at) and not shares_block(self.stream, self.records, at):
            return Gap.DAMAGE
        # [enclosed] Length words confirm the records on both sides of the gap.
        are_enclosed = all(is_enclosed(self.stream, self.records, place) for place in (at, at + 1))
        if are_enclosed and not self._may_hide_lost_product(record):
            return Gap.FRAMING
        # [shifted]
        if not pattern.has_usual_closing(record):
            return Gap.DAMAGE
        # [header] Text between bare products is the header of a file that was joined on.
        if self.form is BARE and is_text(pattern.peek_gap(record)):
            return Gap.FRAMING
        # [aligned] with the whole file.
        if is_next and self._is_aligned(record):
            return Gap.FRAMING
        return self._judge_unique(at, is_next=is_next)

    def _judge_unique(self, at: int, *, is_next: bool) -> Gap:
        """Judge a gap that resembles no other, by comparing it with the lead and the tail.

        An example is the gap after the first block of a file that has only two blocks. `is_next`
        is false if the next record does not have the next sequence number.
        """
        record, pattern = self.records[at], self._pattern
        has_lead_or_tail = self.lead > 0 or self._tail > 0
        # A gap between blocks closes one, as the tail does, and opens one, as the lead does.
        framing_bytes = min(self.lead, _SECTOR) + min(self._tail, _MAX_FRAMING_BYTES)
        # [header] The gap is as long as the lead, alone or with the usual gap or the tail.
        if self.lead and record.gap - self.lead in (0, pattern.usual_gap(record), self._tail):
            return Gap.FRAMING
        # [modest], unless one of the next two tests finds the gap suspicious.
        if self._is_modest(record, framing_bytes):
            # [unlikely]
            if not (has_lead_or_tail or self._may_end_block(record)):
                return Gap.DAMAGE
            # [unproven] A few bytes of apparent padding may be the zeros of a length word.
            is_barely_padded = record.gap - framing_bytes < SMALLEST_BLOCK
            if is_barely_padded and pattern.is_only_exception(at, framing_bytes):
                return Gap.UNCLEAR
            # A modest gap that is also [empty] is certainly framing.
            opening = self.lead if self.lead <= _MAX_FRAMING_BYTES else 0
            is_empty = self._is_empty(record, pattern.smallest_gap, opening)
            return Gap.FRAMING if is_empty else Gap.LIKELY_FRAMING
        # [excess] So much junk can be framing only if every record is framed. If a number is
        # skipped, the junk is probably the remains of that record.
        if not (is_next and has_lead_or_tail and pattern.smallest_gap):
            return Gap.DAMAGE
        # [junk fill]
        sizes = range(_MAX_FRAMING_BYTES + 1 if pattern.smallest_gap > _MAX_FRAMING_BYTES else 0)
        if not record.header.is_wind or any(pattern.fits_block_size(record, n) for n in sizes):
            return Gap.LIKELY_FRAMING
        # [excess] if the file shows what its gaps should be, and otherwise [unproven].
        return Gap.DAMAGE if pattern.has_established_gap else Gap.UNCLEAR

    def _judge_tail(self, *, has_framing: bool) -> Gap:
        """Judge the gap after the last record. `has_framing` describes the rest of the file."""
        record, usual = self.records[-1], self.usual_gap(self.records[-1])
        # [short]
        if record.gap < 0:
            return Gap.DAMAGE
        # [lone] or [enclosed]
        is_lone = len(self.records) == 1 and record.header.kind in DESCRIPTOR_KINDS
        if is_lone or is_enclosed(self.stream, self.records, len(self.records) - 1):
            return Gap.FRAMING
        # [shifted]
        if not self._pattern.has_usual_closing(record):
            return Gap.DAMAGE
        is_followed = record.end + record.gap < self.stream.size  # Another file follows this one.
        is_padded = record.gap > CELL_SIZE and is_padding(self.peek_gap(record))
        # [recurring] The gaps are periodic, or the tail lies between two framed files, where tape
        # marks, labels and headers of any kind may appear.
        is_recurring = self._pattern.is_periodic or (is_followed and usual > 0 and not is_padded)
        # [empty] If another file follows, the tail ends with the opening bytes of that file.
        opening = self.lead if is_followed and record.gap >= self.lead else 0
        if is_recurring or self._is_empty(record, usual, opening):
            return Gap.FRAMING
        # [trailer]
        if has_framing or is_padded:
            return Gap.LIKELY_FRAMING
        # [unproven] A few bytes may close a file of one block, or be the end of a shifted product.
        if record.header.is_wind and record.gap <= _MAX_FRAMING_BYTES:
            return Gap.UNCLEAR
        # [modest], and otherwise [unproven].
        return Gap.LIKELY_FRAMING if self._is_modest(record, _MAX_FRAMING_BYTES) else Gap.UNCLEAR

    def _may_hide_lost_product(self, record: Candidate) -> bool:
        """Return whether a gap between bare products has at least a sector more junk than the tail.

        Bare products have no sequence numbers that could rule out a lost product.
        """
        last = self.records[-1]
        return self.form is BARE and self._junk_size(record) >= _SECTOR + self._junk_size(last)

    def _junk_size(self, record: Candidate) -> int:
        """Count the bytes of a gap that are not padding, reading at most a product's length."""
        content = self.stream.read(record.end, min(max(0, record.gap), PRODUCT_SIZE))
        return len(content.translate(None, PADDING))

    def _is_aligned(self, record: Candidate) -> bool:
        """Return whether one block size fits both the end of this gap and the end of the file.

        The block must be larger than the gap and the tail, as padding never takes a whole block.
        """
        first, last = self.records[0], self.records[-1]
        to_gap_end, to_file_end = (
            each.offset + each.stride - first.offset for each in (record, last)
        )
        # The tail lacks the opening bytes of a next block unless another file follows, so try both.
        block = max(
            math.gcd(to_gap_end, to_file_end), math.gcd(to_gap_end, to_file_end + self.lead)
        )
        return self._tail > 0 and block > max(record.gap, self._tail, SMALLEST_BLOCK)

    def _is_empty(self, record: Candidate, usual: int, opening: int) -> bool:
        """Return whether a gap has only padding or a label between its closing and opening bytes.

        `usual` is the size of an ordinary gap, from which the number of closing bytes is estimated.
        `opening` is the number of bytes to ignore at the end of the gap.
        """
        stop = record.end + record.gap - opening
        # We do not know whether the part of the usual gap that corresponds to the lead comes before
        # or after the padding, so try both.
        has_room = not opening or usual + opening <= record.gap
        for closing in (max(0, usual - self.lead), usual if has_room else 0):
            start = self.stream.skip_fill(record.end + closing, stop, PADDING)
            if start >= stop or is_text(self.stream.read(start, min(stop - start, CELL_SIZE))):
                return True
        return False

    def _is_modest(self, record: Candidate, framing_bytes: int) -> bool:
        """Return whether a gap has at most `framing_bytes` bytes apart from one run of padding."""
        padding = record.gap - framing_bytes
        if padding <= 0 or record.gap > MAX_RECORD_SIZE:
            return padding <= 0
        if framing_bytes and padding > 4:
            padding -= 1  # One more byte may have been added to make the block's length even.
        return has_padding_run(self.stream.read(record.end, record.gap), padding)

    def _may_end_block(self, record: Candidate) -> bool:
        """Return whether a gap could be a block's padding, in a file with no lead and no tail.

        The alternative is that zeros were inserted by accident. We suspect this only if the gap
        follows a product, no other gap separates two neighbours, and the block's size is unlikely.
        """
        if not record.gap or not record.header.is_wind or self._pattern.num_nonzero_gaps > 1:
            return True
        block = record.offset + record.stride - self.records[0].offset
        return block <= _MAX_ARBITRARY_BLOCK or any(block % unit == 0 for unit in _BLOCK_UNITS)

    def ends_in_place(self, at: int) -> bool:
        """Return whether a record ends where it should, although the gap after it is damage."""
        record, usual = self.records[at], self.usual_gap(self.records[at])
        # [short]
        if record.gap < 0:
            return False
        # [enclosed]
        if is_enclosed(self.stream, self.records, at):
            return True
        # [succeeded] or [erased]
        if self.has_successor(record) or self.is_erased(record):
            return True
        # [in step]
        if record.stride % (record.header.length + usual) == 0:
            return True
        # [stray] holds only if no record was lost in the gap. If a number is skipped, or the
        # products are bare, only padding shows that the end of a cell was not pushed into the gap.
        for following in self.records[at + 1 : at + 2]:  # The last record has no following record.
            if self.form is BARE or following.header.number > record.header.number + 1:
                return not usual and record.gap >= CELL_SIZE and is_padding(self.peek_gap(record))
        # [stray]
        return record.gap > usual and self._pattern.has_usual_closing(record)

    def is_erased(self, record: Candidate) -> bool:
        """Return whether zeros or blanks have replaced the records that followed `record`.

        The gap must be long enough to hold such a record. Only the middle of the gap is read.
        """
        if record.gap < max(self.usual_gap(record) + 1, record.header.length):
            return False
        return not self.stream.read(record.end + record.gap // 2, CELL_SIZE).strip(FILL)

    def has_successor(self, record: Candidate) -> bool:
        """Return whether the remains of a damaged record begin after the usual gap."""
        usual = self.usual_gap(record)
        # A few bytes of framing after a descriptor may look like the next sequence number.
        is_framing = record.header.kind in DESCRIPTOR_KINDS and record.gap < CELL_SIZE
        if record.gap <= usual or is_framing:
            return False
        head = self.stream.read(record.end + usual, HEAD_SIZE)
        if self.form is BARE:
            same = (head[part] for part in _SAME_IN_PRODUCTS if head[part] == record.head[part])
            return not all(map(is_padding, same))  # Padding could match by chance.
        following = parse_record_header(head)
        return following.number == record.header.number + 1 or following.kind == record.header.kind
