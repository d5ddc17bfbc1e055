"""Tell framing from damage among the bytes between records.

Drives, Fortran and old file systems put length words, marks, labels and padding there. We need not
know which: framing is what recurs, and damage what does not.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ers_wsc._files import FILL
from ers_wsc._records import CELL_SIZE
from ers_wsc._recovery.forms import Header

SURVEYED = 64
"""Records whose gaps are compared."""
MAX_GAP = 128 << 10
WORD = 8
"""The longest length word."""
_BLOCKS = [1 << power for power in range(17)]
_FILE_ENDS = FILL + b"\r\n\x1a"
_PRINTABLE = bytes(range(0x20, 0x7F))
_SURE = 8  # so many bytes from the end of a cell are neither text nor all alike
_MARKS = (b"\0\0", b"\xff\xff")
_LABEL = re.compile(rb"EO[FV]1|\xc5\xd6[\xc6\xe5]\xf1")  # ANSI X3.27, in ASCII or EBCDIC

Shape = tuple[bool, int]
"""Whether a record holds winds, and its length. Records of one shape are framed alike."""


class Edges(NamedTuple):
    """A record's surroundings."""

    header: Header
    before: bytes
    last: bytes
    """Its own last bytes, a cell's worth."""
    after: bytes
    """The first bytes of the gap."""
    gap: int
    """Bytes up to the next sound record, or to the end."""

    @property
    def shape(self) -> Shape:
        return shape_of(self.header)

    @property
    def is_blank(self) -> bool:
        return not self.after.strip(FILL)

    @property
    def length_word(self) -> bytes:
        """The length word that stands both before and after it, which shows that it is whole."""
        for size in (WORD, 4, 2):
            word = self.before[-size:]
            is_after = word in self.after[: size + self.header.length % 2]  # SIMH pads to even
            if is_after and len(word) == size and word.strip(FILL) and not self.last.endswith(word):
                return word
        return b""


def shape_of(header: Header) -> Shape:
    return header.is_wind, header.length


def is_text(content: bytes) -> bool:
    return bool(content) and not content.translate(None, _PRINTABLE + _FILE_ENDS)


@dataclass(frozen=True)
class Framing:
    """What regularly follows each shape of record in one file. By default nothing does."""

    lead: bytes = b""
    """How the stream begins, if not with a record."""
    lead_size: int = 0
    gaps: Mapping[Shape, tuple[int, ...]] = field(default_factory=dict)
    samples: Mapping[Shape, Sequence[Edges]] = field(default_factory=dict)

    def learnt(self, seen: Sequence[Edges], tail: int | None) -> "Framing":
        """`seen` are records that their successor follows, and `tail` the gap after the last."""
        by_shape: dict[Shape, list[Edges]] = defaultdict(list)
        for edges in seen:
            by_shape[edges.shape].append(edges)
        around = () if tail is None else (tail, tail + self.lead_size)
        gaps = {}
        for shape, group in by_shape.items():
            others = [edges for edges in seen if edges.shape != shape]
            found = _recurring(group, others, around)
            if found is None and len(group) == 1 and not shape[0]:
                # A lone descriptor holds no cells to get wrong, so less evidence will do.
                is_framed = any(e.gap for e in others) if others else bool(self.lead_size or tail)
                found = (group[0].gap,) if is_framed or group[0].is_blank else None
            if found is not None:
                gaps[shape] = found
        samples = {s: [e for e in by_shape[s] if e.gap == found[0]] for s, found in gaps.items()}
        return replace(self, gaps=gaps, samples=samples)

    @property
    def is_present(self) -> bool:
        return any(any(gaps) for gaps in self.gaps.values())

    def gaps_after(self, header: Header) -> tuple[int, ...]:
        """The commonest first. A shape of which too little was seen may have any other's."""
        known = self.gaps.get(shape_of(header))
        return known or tuple(dict.fromkeys(g for gaps in self.gaps.values() for g in gaps)) or (0,)

    def closes_file(self, edges: Edges, *, is_last: bool) -> bool:
        """Whether the last record of a file is whole. Marks and labels may follow its framing."""
        samples = self.samples.get(edges.shape, ())
        if edges.length_word and all(
            sample.length_word == edges.length_word for sample in samples[:1]
        ):
            return True
        size, (closing, steady) = self._closing_size(edges), self._closing(edges)
        if edges.gap < size:
            # Either the file was cut in its framing, or some of that has moved into the record.
            has_moved = edges.last.endswith(closing[: size - edges.gap])
            return is_last and not has_moved and bool(steady) and steady.startswith(edges.after[:4])
        if not edges.after.startswith(steady):
            return False
        after, gap = edges.after, self.gaps_after(edges.header)[0]
        # Where all the framing comes before a record, a few odd bytes after the last are none.
        is_odd = (
            is_last and self.lead_size == gap != edges.gap < CELL_SIZE and after[:2] not in _MARKS
        )
        if self.is_present and (not edges.header.is_wind or (gap and not is_odd)):
            return True
        # With no framing, an insertion would put the end of the last cell here, or itself.
        is_padding = not after.strip(_FILE_ENDS) or len(after) > _SURE > len(set(after)) == 1
        is_note = len(after) > _SURE and is_text(after)
        is_note &= not (edges.header.is_wind and not edges.last[-4:].translate(None, _PRINTABLE))
        is_header = self.lead and (edges.gap == self.lead_size or after[:4] == self.lead[:4])
        return bool(is_padding or is_note or (is_header and not is_last) or _LABEL.match(after))

    def _closing_size(self, edges: Edges) -> int:
        """How much of a gap surely belongs to the record before it, and not to the one after."""
        for sample in self.samples.get(edges.shape, ())[:1]:
            if self.lead_size < sample.gap:
                return sample.gap - self.lead_size
            if sample.is_blank and sample.gap <= len(sample.after):
                return sample.gap
        words = (
            len(s.length_word)
            for group in self.samples.values()
            for s in group
            if s.gap >= 2 * len(s.length_word)
        )
        return max(words, default=0)

    def _closing(self, edges: Edges) -> tuple[bytes, bytes]:
        """How those bytes begin, and as much of that as never varies."""
        size, samples = self._closing_size(edges), self.samples.get(edges.shape)
        if not samples:
            word = edges.before[-size:] if size else b""
            return word, word
        closing = samples[0].after[:size]
        is_steady = len(samples) > 1 or samples[0].length_word or not closing.strip(FILL)
        is_steady = is_steady and all(sample.after.startswith(closing[:4]) for sample in samples)
        return closing, closing[:4] if is_steady else b""


def _recurring(
    group: Sequence[Edges], others: Sequence[Edges], around: Sequence[int]
) -> tuple[int, ...] | None:
    """The gap with most evidence, if it has enough, and any that come back at a steady beat."""
    votes = Counter(edges.gap for edges in group)
    for gap, edges in {edges.gap: edges for edges in group}.items():
        votes[gap] += any(_agree(edges, other) for other in others) + (gap in around)
        votes[gap] += bool(edges.length_word)
    beats = [gap for gap in votes if _has_beat([edges.gap == gap for edges in group])]
    (best, most), *rivals = votes.most_common()
    against = votes[0] or any(not (other.gap or _agree(group[0], other)) for other in others)
    if best and not beats and (most < against + 2 or (rivals and rivals[0][1] == most)):
        return (0,) if against else None
    return tuple(dict.fromkeys([best, *beats]))


def _agree(one: Edges, other: Edges) -> bool:
    """Whether the same words, and padding to the same block, could make both gaps."""
    strides = [edges.header.length + edges.gap for edges in (one, other)]
    apart = strides[0] - strides[1]
    blocks = (block for block in _BLOCKS if block > abs(one.gap - other.gap))
    is_padded = (
        one.is_blank and other.is_blank and math.gcd(*strides) > max(one.gap, other.gap, _SURE)
    )
    return is_padded or not apart or any(apart % block == 0 for block in blocks)


def _has_beat(marks: Sequence[bool]) -> bool:
    """Every so many, from first to last: as where each block of a few records has a header."""
    places = [place for place, is_marked in enumerate(marks) if is_marked]
    step = places[1] - places[0] if len(places) > 2 else 1
    return step > 1 and places == list(range(places[0] % step, len(marks), step))
