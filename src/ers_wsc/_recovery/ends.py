"""Weigh the evidence that a record ends where its length says."""

from typing import NamedTuple

from ers_wsc._fields import CELL_COLUMNS
from ers_wsc._records import CELL_SIZE, DESCRIPTOR_KINDS, PRODUCT_HEADERS_SIZE, Kind
from ers_wsc._recovery.forms import Header
from ers_wsc._recovery.framing import MAX_GAP, SURVEYED, Edges, Framing, Shape, is_text, shape_of
from ers_wsc._recovery.scan import BLOCK_WORD, NO_BLOCK, Scanner

_LAST_WIND = PRODUCT_HEADERS_SIZE + CELL_SIZE - CELL_COLUMNS["wind_speed"].offset
"""Bytes from the last cell's wind to the end of a product."""
_SECTOR, _PAGE = 512, 128
_BLOCK_HEADER = 16
_MARKS = b"\0\xfe\xff"  # what SIMH's tape marks and erase gaps are made of


class End(NamedTuple):
    is_whole: bool
    resume: int
    """Where to go on."""
    closes_file: bool = False


class Ends:
    """For the records of one file, in order. It learns the framing when it first meets a gap."""

    def __init__(self, scan: Scanner, start: int, framing: Framing) -> None:
        self.scan, self.start, self.framing = scan, start, framing
        self.block = NO_BLOCK
        self._surveyed: set[Shape] = set()

    def enter(self, offset: int, header: Header) -> None:
        if offset >= self.block.stop:
            self.block = self.scan.block(offset, header)

    def usual_gap(self, header: Header) -> int:
        return self.framing.gaps_after(header)[0]

    def judge(self, offset: int, header: Header, head: bytes) -> End:
        end, size = offset + header.length, self.scan.stream.size
        resume = self._successor(offset, header, head) if end < size else None
        # A wrong length could hide products inside a record whose length is not fixed.
        is_sure = resume is not None and (header.is_wind or header.kind == Kind.catalogue)
        inner = end if is_sure else self.scan.next_record(offset + 1, min(end, size))
        if inner < end:
            return End(False, inner)
        if resume is not None:
            return End(True, resume)
        resume = self.scan.next_record(end, size)
        edges = self.scan.edges(offset, header, resume)
        is_vouched = end <= self.block.stop <= resume and self.scan.is_fill(end, self.block.stop)
        if self.scan.ends_file(resume):
            if is_vouched or self._closes_file(edges, end):
                return End(True, resume, closes_file=True)
        elif self._is_in_step(edges, end, is_vouched):
            return End(True, resume)
        if is_vouched or self._is_spared(edges, end):
            # Short of `resume`, so that what lies between is reported.
            return End(True, end + self.usual_gap(header) * (edges.gap > self.usual_gap(header)))
        return End(False, resume)

    def _successor(self, offset: int, header: Header, head: bytes) -> int | None:
        """Where the next record of the same file visibly begins, if that is after a usual gap."""
        end = offset + header.length
        for gap in self.framing.gaps_after(header):
            if following := self.scan.known_header(end + gap):
                return None if following.kind in DESCRIPTOR_KINDS else end + gap
        if shape_of(header) not in self._surveyed:
            self._survey(offset)
            self._surveyed.add(shape_of(header))
            return self._successor(offset, header, head)
        for gap in self.framing.gaps_after(header):
            if gap and self.scan.known_header(end + 2 * gap):
                continue  # what may look like a header here is the framing, out of its place
            is_record = isinstance(self.scan.header(end + gap, (header.number or 0) + 1), Header)
            if is_record or self.scan.form.shows_successor(head, self.scan.head(end + gap)):
                return end + gap
        return None

    def _survey(self, current: int) -> None:
        """Learn the framing from the gaps at the start of the file, or from those ahead."""
        seen: dict[int, Edges] = {}
        scan, tail = self.scan, None
        for offset in (self.start, current):
            header = None if offset in seen else scan.known_header(offset)
            for _ in range(SURVEYED):
                if header is None or offset + header.length > scan.stream.size:
                    break
                end = offset + header.length
                start = end if header.is_wind and header.number else offset + 1
                resume = scan.next_record(start, min(end + MAX_GAP, scan.stream.size))
                if scan.ends_file(resume):
                    tail = max(0, resume - end)
                    break
                following = scan.known_header(resume)
                if following and scan.form.are_neighbours(header, following, resume - end):
                    seen[offset] = scan.edges(offset, header, resume)
                offset, header = resume, following
            if tail is not None:
                break
        self._surveyed |= {edges.shape for edges in seen.values()}
        self.framing = self.framing.learnt([seen[offset] for offset in sorted(seen)], tail)

    def _is_in_step(self, edges: Edges, end: int, is_vouched: bool) -> bool:
        """Whether an unusual gap is only the end of a block, with no record lost in it."""
        resume = end + edges.gap
        following = self.scan.known_header(resume)
        if not (following and self.scan.form.are_neighbours(edges.header, following, edges.gap)):
            return False
        if is_vouched:  # only marks may stand between its closing word and the next opening one
            marks = self.block.stop + BLOCK_WORD, resume - BLOCK_WORD
            return marks[0] <= marks[1] and self.scan.stream.skip_fill(*marks, _MARKS) == marks[1]
        lead = self.framing.lead
        if self.usual_gap(edges.header) < edges.gap == len(lead) <= _BLOCK_HEADER and not is_text(
            lead
        ):
            return True  # what stands before the first block stands before this one
        is_padded = (resume - self.start) % _SECTOR == 0 and self.scan.is_fill(end, resume)
        return (is_padded and edges.gap > 0) or (not edges.gap and resume < self.block.stop)

    def _closes_file(self, edges: Edges, end: int) -> bool:
        if edges.header.kind in DESCRIPTOR_KINDS:
            return True  # nothing in its file to compare it with, and no cells to get wrong
        # What begins like padding may be an insertion, with the end of the last cell after it.
        is_mixed = edges.is_blank and not self.scan.is_fill(end, end + edges.gap)
        if is_mixed and edges.header.is_wind and self.scan.is_fill(end - _LAST_WIND, end):
            return False
        following, lead = end + edges.gap, self.framing.lead_size
        is_last = following == self.scan.stream.size
        # Where each file has a header and is padded, a shift would put the next out of line.
        if lead and edges.gap > lead and not (is_last or lead % _PAGE or following % _PAGE):
            return True
        return self.framing.closes_file(edges, is_last=is_last)

    def _is_spared(self, edges: Edges, end: int) -> bool:
        """Whether a record is whole although damage follows it."""
        header, gap = edges.header, self.usual_gap(edges.header)
        if edges.gap <= gap:
            return False
        if edges.length_word and self.framing.is_present:
            return True
        if header.is_wind and self.scan.is_fill(end - _LAST_WIND, end + 1):
            return False  # a wiped stretch that began in its last cell
        if not gap and self.scan.is_long_fill(end) and self.scan.is_fill(end, end + edges.gap):
            return True
        # Damage that moved nothing leaves the next sound record whole records away.
        product = Header(Kind.product, self.scan.form.product_length, is_wind=True)
        lost = header if header.kind == Kind.catalogue else product
        return (edges.gap - gap) % (lost.length + self.usual_gap(lost)) == 0
