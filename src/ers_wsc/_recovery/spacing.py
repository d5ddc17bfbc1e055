"""Tell from the bytes after a record whether it ends where it should.

Drives, Fortran and old file systems put length words, marks, labels and padding between records.
We need not know which, since they are regular. Nothing here looks at what a product's values mean.
"""

import itertools
import math
from collections import Counter

from ers_wsc._fields import span
from ers_wsc._files import FILL, Stream
from ers_wsc._records import (
    CELL_SIZE,
    DESCRIPTOR_KINDS,
    HEAD_SIZE,
    PRODUCT_TYPE,
    parse_record_header,
)
from ers_wsc._recovery.blocks import is_enclosed
from ers_wsc._recovery.forms import BARE, Form
from ers_wsc._recovery.scan import Candidate
from ers_wsc_generated.layout import PRODUCT

PADDING = FILL + b"\r\n\x1a\xff"
_TEXT = bytes(range(0x20, 0x7F)) + PADDING
_TAPE_MARKS = (b"\0\0", b"\xff\xff")
_WORD, _SECTOR = 4, 512
_COMPARED_GAPS = 8
_TYPE_AND_SPACECRAFT = slice(PRODUCT_TYPE.offset, span(PRODUCT["mph.spacecraft"]).stop)


class Spacing:
    """The gaps after the records of one file. Its stream begins with `lead` other bytes."""

    def __init__(self, stream: Stream, records: list[Candidate], lead: int, form: Form) -> None:
        self.stream, self.records, self.lead, self.form = stream, records, lead, form
        inner = [pair[0] for pair in itertools.pairwise(records) if _are_neighbours(*pair)]
        self._models = _models(inner, records[-1], lead)
        self._counts = Counter((record.gap, self.after(record)) for record in inner if record.gap)

    def after(self, record: Candidate) -> bytes:
        """Read the first bytes of the gap after a record."""
        return self.stream.read(record.end, min(record.gap, CELL_SIZE))

    def usual_gap(self, record: Candidate) -> int:
        model = self._model(record)
        if model is None:
            return 0
        if model.header.length != record.header.length and _is_fill(self.after(model)):
            return -record.header.length % model.stride  # It is padded to the same block.
        return model.gap

    def has_usual_gap(self, record: Candidate) -> bool:
        model = self._model(record)
        if record.gap == self.usual_gap(record):
            return True
        is_own_length = model is not None and model.header.length == record.header.length
        if is_own_length and record is not self.records[-1]:
            return False
        return model is not None and _are_alike(model, record, self.lead)

    def is_between_blocks(self, at: int) -> bool:
        """Tell whether an unusual gap within a file is only where a block of records ends."""
        record, following = self.records[at : at + 2]
        after = self.after(record)
        if not _are_neighbours(record, following):
            return False
        if all(is_enclosed(self.stream, self.records, place) for place in (at, at + 1)):
            return self.form is not BARE or record.gap < _SECTOR  # Only numbers show a loss.
        if record.gap and self.stream.skip_fill(record.end, following.offset) == following.offset:
            ends_sector = (following.offset - self.records[0].offset) % _SECTOR == 0
            return ends_sector and not self.usual_gap(record)
        # A block's header recurs, or is like the first block's. Bare files have headers of text.
        is_like_first = self.usual_gap(record) < record.gap == self.lead
        return (
            self._counts[record.gap, after] > 1
            or is_like_first
            or (self.form is BARE and is_text(after))
        )

    def ends_in_place(self, at: int) -> bool:
        """Tell whether the right bytes follow a record, although the gap is not the usual one."""
        record = self.records[at]
        usual, closing = self.usual_gap(record), self._closing(record)
        if record.gap < 0:
            return False
        if is_enclosed(self.stream, self.records, at) or self.has_successor(record):
            return True
        if (
            closing.strip(FILL)
            and self.stream.read(record.end - len(closing), len(closing)) == closing
        ):
            return False  # A loss has moved its framing into it.
        # Damage that moved nothing leaves the next record a whole number of records away.
        if record.stride % (record.header.length + usual) == 0:
            return True
        if record is self.records[-1]:
            return self._ends_file(record)
        after = self.after(record)
        if closing.strip(FILL):
            return after.startswith(closing)
        # With no framing, an insertion would have pushed the end of a cell here.
        is_padding = len(after) == CELL_SIZE and _is_fill(after)
        return not usual and (is_padding or after[:_WORD] == record.head[:_WORD])

    def _ends_file(self, record: Candidate) -> bool:
        """Judge the gap after a file. It may lack the framing that comes before a record."""
        usual, after, closing = self.usual_gap(record), self.after(record), self._closing(record)
        model = self._model(record)
        if model and self.is_cut_in_gap(record):
            return self.after(model).startswith(after[: model.gap])
        if closing or record.gap < usual:
            return not record.gap or after.startswith(closing)
        skips = max(0, usual - self.lead), usual
        return any(self._is_trailer(record, skipped) for skipped in skips)

    def is_cut_in_gap(self, record: Candidate) -> bool:
        """Tell whether some, but not all, of the framing that should close a record is there."""
        is_short = 0 < record.gap < self.usual_gap(record) - self.lead
        return is_short and not self.has_usual_gap(record)

    def has_successor(self, record: Candidate) -> bool:
        """Tell whether a damaged record visibly begins after the usual gap."""
        usual = self.usual_gap(record)
        if record.gap <= usual or (
            record.header.kind in DESCRIPTOR_KINDS and record.gap < CELL_SIZE
        ):
            return False
        head = self.stream.read(record.end + usual, HEAD_SIZE)
        if self.form is BARE:
            return head[_TYPE_AND_SPACECRAFT] == record.head[_TYPE_AND_SPACECRAFT]
        following = parse_record_header(head)
        return following.number == record.header.number + 1 or following.kind == record.header.kind

    def runs_into_gap(self, record: Candidate) -> bool:
        """Tell whether the zeros after a record, or an unusual text, seem to begin within it."""
        if not record.gap:
            return False
        around = self.stream.read(record.end - _WORD, _WORD + 1)
        if _is_fill(around):
            return True
        return (
            is_printable(around) and is_text(self.after(record)) and not self.has_usual_gap(record)
        )

    def _model(self, record: Candidate) -> Candidate | None:
        """Return a record with the usual gap: one of the same length if there is one, or any."""
        return self._models.get(record.header.length) or next(iter(self._models.values()), None)

    def _closing(self, record: Candidate) -> bytes:
        """Return the first bytes that should follow a record, where its file shows them."""
        model = self._model(record)
        after = self.after(model) if model else b""
        if model and model.gap >= 2 * _WORD and after.startswith(model.before[-_WORD:]):
            return record.before[-_WORD:]  # Its length stands on both sides of each record.
        if (
            model
            and model.header.length == record.header.length
            and self._counts[model.gap, after] > 1
        ):
            return after[: max(0, model.gap - self.lead)][:_WORD]
        return b""

    def _is_trailer(self, record: Candidate, skipped: int) -> bool:
        """Tell whether what follows a file is padding, a label, a tape mark or a header."""
        content = self.stream.read(record.end + skipped, min(record.gap - skipped, CELL_SIZE))
        if _is_all(content, PADDING) or is_text(content):
            return True
        is_mark = content.startswith(_TAPE_MARKS) and bool(self.lead or self.usual_gap(record))
        return is_mark or (record.gap == self.lead and record.end + record.gap < self.stream.size)


def is_text(content: bytes) -> bool:
    """Tell whether some bytes are a label or a note, in ASCII or EBCDIC, and not by chance."""
    codes = content, content.decode("cp037").encode("latin-1")
    is_long = len(content) > 2 * _WORD and len(content.translate(None, PADDING)) > _WORD
    return is_long and any(map(is_printable, codes))


def is_printable(content: bytes) -> bool:
    return _is_all(content, _TEXT)


def _is_all(content: bytes, allowed: bytes) -> bool:
    return not content.translate(None, allowed)


def _is_fill(content: bytes) -> bool:
    return bool(content) and _is_all(content, FILL)


def _are_neighbours(record: Candidate, following: Candidate) -> bool:
    """Tell whether two records neither overlap, nor can have lost one between them."""
    is_next = following.header.number == record.header.number + 1
    return record.gap >= 0 and (is_next or record.gap < following.header.length)


def _are_alike(one: Candidate, other: Candidate, lead: int = 0) -> bool:
    """Tell whether two gaps are equal, or pad to the same block. `other`'s may lack the `lead`."""
    for gap in (other.gap, other.gap + lead) if other.gap >= 0 else ():
        block = math.gcd(one.stride, other.header.length + gap)
        if gap == one.gap or block > max(one.gap, gap, 2 * _WORD):
            return True
    return False


def _models(inner: list[Candidate], last: Candidate, lead: int) -> dict[int, Candidate]:
    """For each length of record, pick one whose gap is none, or like half of the file's others."""
    counts = Counter((record.header.length, record.gap) for record in inner)
    examples = {(record.header.length, record.gap): record for record in inner}
    commonest = sorted(counts, key=lambda key: (-counts[key], key[1]))[:_COMPARED_GAPS]
    models: dict[int, Candidate] = {}
    for record in (examples[key] for key in commonest):
        others = len(inner) - 1
        alike = sum(counts[key] for key in commonest if _are_alike(record, examples[key])) - 1
        # Anything may follow the last record, so it speaks against a gap only if nothing does.
        if _are_alike(record, last, lead):
            others, alike = others + 1, alike + 1
        elif not (last.gap or lead):
            others += 1
        is_supported = alike > 0 or not record.header.is_wind
        if not record.gap or (is_supported and 2 * alike >= others):
            models.setdefault(record.header.length, record)
    return models
