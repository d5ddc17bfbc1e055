"""Tell from the bytes after a record whether it ends where it should.

Drives, Fortran and old file systems put length words, marks, labels and padding between records.
We need not know which, since they are regular. Nothing here looks at what a product's values mean.
"""

import itertools
import math
from collections import Counter

from ers_wsc._fields import span
from ers_wsc._files import FILL, Stream
from ers_wsc._nodes import NODES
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
_LAST_BEAM = 32  # Where the aft beam begins in a cell.
_TYPE_AND_SPACECRAFT = slice(PRODUCT_TYPE.offset, span(PRODUCT["mph.spacecraft"]).stop)


class Spacing:
    """Judges the gaps after the records of one file. Its stream begins with `lead` other bytes."""

    def __init__(self, stream: Stream, records: list[Candidate], lead: int, form: Form) -> None:
        self.stream, self.records, self.lead, self.form = stream, records, lead, form
        inner = [pair[0] for pair in itertools.pairwise(records) if _are_neighbours(*pair)]
        self._models = _models(inner, records[-1], lead)
        self._counts = Counter((record.gap, self.after(record)) for record in inner if record.gap)
        self._has_beat = _has_beat(records)

    def after(self, record: Candidate) -> bytes:
        """Read the first bytes of the gap after a record."""
        return self.stream.read(record.end, min(record.gap, CELL_SIZE))

    def usual_gap(self, record: Candidate) -> int:
        """Return the number of bytes that should follow a record."""
        model = self._model(record)
        if model is None:
            return 0
        is_padded = _is_fill(self.after(model)) or (model.gap and model.stride % _SECTOR == 0)
        if is_padded and not self._has_own_model(record):
            return -record.header.length % model.stride  # It is padded to the same block.
        return model.gap

    def has_usual_gap(self, record: Candidate) -> bool:
        """Tell whether the gap after a record is like those after the file's other records."""
        if record.gap == self.usual_gap(record):
            return True
        if self._has_own_model(record) and record is not self.records[-1]:
            return False
        model = self._model(record)
        return model is not None and _are_alike(model, record, self.lead)

    def is_between_blocks(self, at: int) -> bool:
        """Tell whether an unusual gap within a file is only where a block of records ends."""
        record, following = self.records[at : at + 2]
        usual, after = self.usual_gap(record), self.after(record)
        if not _are_neighbours(record, following):
            return False
        if all(is_enclosed(self.stream, self.records, place) for place in (at, at + 1)):
            return self.form is not BARE or record.gap < _SECTOR  # Only numbers show a loss.
        if self._has_beat:
            return True
        if record.gap <= usual:
            return False
        if record.gap in (self.lead, self.lead + usual):
            return True  # It is a header as long as the first block's.
        if self.stream.skip_fill(record.end, following.offset, PADDING) == following.offset:
            return (following.offset - self.records[0].offset) % _SECTOR == 0
        if self.form is BARE and is_text(after):
            return True  # It is the header of a file that was joined to this one.
        return self._counts[record.gap, after] > 1 or self.records[0].before.endswith(after)

    def ends_in_place(self, at: int) -> bool:
        """Tell whether the right bytes follow a record, although the gap is not the usual one."""
        record = self.records[at]
        usual, after = self.usual_gap(record), self.after(record)
        if record.gap < 0:
            return False
        if is_enclosed(self.stream, self.records, at) or self.has_successor(record):
            return True
        if record.stride % (record.header.length + usual) == 0:
            return True  # Whatever happened after it moved nothing.
        if record is self.records[-1]:
            return self._ends_file(record)
        # With no framing, an insertion would have pushed the end of a cell here.
        is_padding = len(after) == CELL_SIZE and _is_fill(after)
        return not usual and (is_padding or after[:_WORD] == record.head[:_WORD])

    def has_successor(self, record: Candidate) -> bool:
        """Tell whether a damaged record visibly begins after the usual gap."""
        usual = self.usual_gap(record)
        # A few bytes of framing after a descriptor may look like the next sequence number.
        is_framing = record.header.kind in DESCRIPTOR_KINDS and record.gap < CELL_SIZE
        if record.gap <= usual or is_framing:
            return False
        head = self.stream.read(record.end + usual, HEAD_SIZE)
        if self.form is BARE:
            return head[_TYPE_AND_SPACECRAFT] == record.head[_TYPE_AND_SPACECRAFT]
        following = parse_record_header(head)
        return following.number == record.header.number + 1 or following.kind == record.header.kind

    def is_cut_in_gap(self, record: Candidate) -> bool:
        """Tell whether some, but not all, of the framing that should close a record is there."""
        # Another length's padding shows the size of a block only if it is longer than its record.
        model = self._model(record)
        is_known = self._has_own_model(record) or bool(model and model.gap > model.header.length)
        is_short = 0 < record.gap < self.usual_gap(record) - self.lead
        return is_known and is_short and not self.has_usual_gap(record)

    def runs_into_gap(self, record: Candidate) -> bool:
        """Tell whether the zeros or the text after a product begin before its last beam.

        A last cell that is all zeros does not count, since sound tapes may have such cells.
        """
        cell = self.stream.read(record.end - CELL_SIZE, CELL_SIZE + 1)
        is_covered = _is_fill(cell[_LAST_BEAM:]) or is_text(cell[_LAST_BEAM:])
        return record.gap > 0 and is_covered and any(cell[NODES.size : CELL_SIZE])

    def _ends_file(self, record: Candidate) -> bool:
        """Judge the gap after a file. It may lack the framing that comes before a record."""
        usual, after, model = self.usual_gap(record), self.after(record), self._model(record)
        if closing := self._closing(record):
            return closing.startswith(after[: len(closing)])
        if record.gap < usual or self._has_beat or self._is_before_header(record):
            return True
        if model and usual:
            # Marks, labels and headers of any kind may follow framing that has no closing bytes.
            is_unknowable = not (record.header.is_wind and self._ends_stream(record))
            if is_unknowable or after.startswith(self.after(model)[:_WORD]):
                return True
        skips = max(0, usual - self.lead), usual
        return any(self._is_trailer(record, skipped) for skipped in skips)

    def _is_before_header(self, record: Candidate) -> bool:
        """Tell whether only padding lies between a file and a header as long as the first."""
        header = record.end + record.gap - self.lead
        if header < record.end or self._ends_stream(record):
            return False
        return self.stream.skip_fill(record.end, header, PADDING) == header

    def _is_trailer(self, record: Candidate, skipped: int) -> bool:
        """Tell whether what follows a file is padding, a label or a tape mark."""
        content = self.stream.read(record.end + skipped, min(record.gap - skipped, CELL_SIZE))
        is_mark = content.startswith(_TAPE_MARKS) and bool(self.lead or self.usual_gap(record))
        return _is_all(content, PADDING) or is_text(content) or is_mark

    def _closing(self, record: Candidate) -> bytes:
        """Return the first bytes that should follow a record, where its file shows them."""
        model = self._model(record)
        if model is None:
            return b""
        after = self.after(model)
        if self.usual_gap(record) >= 2 * _WORD and after[:_WORD] == model.before[-_WORD:]:
            return record.before[-_WORD:]  # Its length stands on both sides of each record.
        if self._has_own_model(record) and self._counts[model.gap, after] > 1:
            return after[: max(0, model.gap - self.lead)][:_WORD]
        return b""

    def _model(self, record: Candidate) -> Candidate | None:
        """Return a record with the usual gap: one of the same length if there is one, or any."""
        return self._models.get(record.header.length) or next(iter(self._models.values()), None)

    def _has_own_model(self, record: Candidate) -> bool:
        return record.header.length in self._models

    def _ends_stream(self, record: Candidate) -> bool:
        return record.end + record.gap == self.stream.size


def _has_beat(records: list[Candidate]) -> bool:
    """Tell whether one longer gap comes after every so many records, from first to last.

    The first record and the first block may differ, since a descriptor has a length of its own.
    """
    gaps = [record.gap for record in records[:-1]]
    shortest = min(gaps[1:], default=0)
    longer = [at for at in range(1, len(gaps)) if gaps[at] > shortest]
    if shortest < 0 or len({gaps[at] for at in longer[1:]}) != 1:
        return False
    return longer == list(range(longer[0], len(gaps), longer[0] + 1))


def is_text(content: bytes) -> bool:
    """Tell whether some bytes are a label or a note, in ASCII or EBCDIC, and not by chance."""
    codes = content, content.decode("cp037").encode("latin-1")
    is_long = len(content) > 2 * _WORD and len(content.translate(None, PADDING)) > _WORD
    return is_long and any(map(is_printable, codes))


def is_printable(content: bytes) -> bool:
    """Tell whether some bytes are only ASCII text and padding."""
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
