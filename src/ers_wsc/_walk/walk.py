"""Walk the records of a stream, stepping over framing and damage.

A record counts as whole only when there is evidence that it ends where it should. Every byte is
searched a bounded number of times, so the walk is linear whatever the damage.
"""

from typing import cast

import numpy as np

from ers_wsc._decode.columns import CELL_COLUMNS, view
from ers_wsc._issues import Issue
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.framing import MAX_GAP, SURVEYED, Edges, Framing, misread_word, shape_of
from ers_wsc._walk.records import (
    BARE,
    CELL_SIZE,
    HEADERS_SIZE,
    OPENING_KINDS,
    PRODUCT_SIZE,
    Fault,
    Form,
    Header,
    Kind,
    ends_like_product,
)
from ers_wsc._walk.scan import Scanner
from ers_wsc._walk.sections import ROLE_OF_KIND, Run, Section, Walked, count
from ers_wsc_generated.layout import RECORD_HEADER

_LAST_WIND = HEADERS_SIZE + CELL_SIZE - CELL_COLUMNS["wind_speed"].offset
"""Bytes from the last cell's wind to the end of a product."""


def walk(stream: Stream, form: Form) -> Walked:
    stamp = stream.stamp()
    walker = _Walk(stream, form)
    walker.run()
    stream.require(stamp)
    return Walked(walker.sections, walker.other_matter, stamp)


class _Walk:
    def __init__(self, stream: Stream, form: Form) -> None:
        self.stream, self.form, self.scan = stream, form, Scanner(stream, form)
        self.sections: list[Section] = []
        self.other_matter: list[range] = []
        self.number = 1  # that the next record should have
        self.recent_damage: list[Issue] = []
        self.follows_damage = False
        self.plain = self.framing = Framing()
        self.surveyed: set[object] = set()  # the shapes of record, in this section

    def run(self) -> None:
        offset = self._pass_lead()
        while offset < self.stream.size:
            self.scan.count_step()
            header = self.scan.header(offset, self.number)
            if isinstance(header, Fault):
                resume = self.scan.next_record(offset + 1, self.stream.size)
                if not (self._ends_file(resume) and self.scan.is_fill(offset, resume)):
                    self._lose(offset, resume, header)
                offset = resume
            else:
                self._enter(offset, header)
                offset = self._take_last(*self._take_run(offset, header))

    def _pass_lead(self) -> int:
        """Whatever comes before the start of a file is framing, unless it held a product."""
        first = self.scan.next_record(0, self.stream.size)
        if not 0 < first < self.stream.size:
            return 0
        self.plain = Framing(lead=self.stream.read(0, min(first, CELL_SIZE)), lead_size=first)
        if self.form is BARE:  # no descriptor shows where these begin
            is_framing = first < PRODUCT_SIZE and not ends_like_product(self.stream.read(0, first))
        else:
            is_framing = self._ends_file(first) and self._pass_over(0, first)
        return first if is_framing else 0

    def _pass_over(self, start: int, stop: int) -> bool:
        """Take the bytes around a file for framing, if no product shows in them."""
        if start == stop or self.scan.is_fill(start, stop):
            return True
        self.other_matter.append(range(start, stop))
        return Scanner(self.stream, BARE).next_record(start, stop) == stop

    def _ends_file(self, offset: int) -> bool:
        following = self.scan.known_header(offset)
        return offset == self.stream.size or bool(following and following.kind in OPENING_KINDS)

    def _enter(self, offset: int, header: Header) -> None:
        """Begin a new section if this record belongs to another file than the last did."""
        role, opens = ROLE_OF_KIND.get(header.kind), header.kind in OPENING_KINDS
        current = self.sections[-1] if self.sections else None
        if current is None or opens or (role and current.role and role != current.role):
            section = Section(self.stream.name, self.form, offset, header.kind if opens else None)
            # Damage just before a file without its descriptor may have taken its first records.
            section.damage = [] if opens and current else self.recent_damage
            self.sections.append(section)
            self.number = 1 if opens else self.number
            self.follows_damage = not opens
            self.framing, self.surveyed = self.plain, set()
        self.sections[-1].role = self.sections[-1].role or role
        self.recent_damage = []

    def _take_run(self, offset: int, header: Header) -> tuple[int, Header]:
        """Accept at once all like records that another follows. Returns the last, still open."""
        gap, *others = self.framing.gaps_after(header)
        stride, batch = header.length + gap, 16
        while (header.is_wind or header.kind == Kind.catalogue) and not others:
            stop = min(offset + batch * stride, self.stream.size - self.form.head_size + 1)
            if stop <= offset + stride:
                break
            offsets = np.arange(offset, stop, stride)
            heads = self.stream.gather(offsets, self.form.head_size)
            is_like = self.form.like_first(heads, is_wind=header.is_wind)
            flag = np.frombuffer(misread_word(header.length), np.uint8)
            if gap >= len(flag):
                words = self.stream.gather(offsets[:-1] + header.length, len(flag))
                is_like[1:] &= (words != flag).any(axis=1)
            last = len(offsets) - 1 if is_like.all() else int(is_like.argmin()) - 1
            if last:
                self._accept(header, offsets[:last], heads[:last])
            offset, header = (
                int(offsets[last]),
                cast(Header, self.form.identify(bytes(heads[last]))),
            )
            if last < batch - 1:
                break
            batch = min(batch * 8, 8192)
        return offset, header

    def _take_last(self, offset: int, header: Header) -> int:
        """Accept or give up one record. Returns where to go on."""
        end, size = offset + header.length, self.stream.size
        head = self.scan.head(offset)
        resume = self._successor(offset, header, head) if end < size else None
        # A wrong length could hide products inside a record whose length is not fixed.
        is_sure = resume is not None and (header.is_wind or header.kind == Kind.catalogue)
        inner = end if is_sure else self.scan.next_record(offset + 1, min(end, size))
        is_whole = inner == end
        if not is_whole:
            resume = inner
        elif resume is None:
            is_whole, resume = self._after_gap(offset, header)
        flag = misread_word(header.length)
        if (
            is_whole
            and resume > end
            and offset >= len(flag)
            and self._is_between(offset, end, flag)
        ):
            fault = Fault("header", "a sound record", "one that the drive flagged as misread")
            self._lose(offset, end, fault)
        elif is_whole:
            row = np.frombuffer(head.ljust(self.form.head_size), np.uint8)
            self._accept(header, np.array([offset]), row[np.newaxis])
        else:
            usual = header.length + self.framing.gaps_after(header)[0]
            after = "the end of the file" if resume == size else "the next record"
            framed = " with framing" if usual > header.length else ""
            found = f"{after} after {resume - offset} bytes"
            self._lose(offset, resume, Fault("len_record", f"{usual} bytes{framed}", found))
        return resume

    def _is_between(self, start: int, end: int, word: bytes) -> bool:
        before = self.stream.read(start - len(word), len(word))
        return before == word and word in self.stream.read(end, len(word) + 1)

    def _successor(self, offset: int, header: Header, head: bytes) -> int | None:
        """Where the next record of the same file visibly begins, if that is where it should."""
        end = offset + header.length
        for gap in self.framing.gaps_after(header):
            following = self.scan.known_header(end + gap)
            if following:
                return None if following.kind in OPENING_KINDS else end + gap
        is_settled = count(self.sections[-1].runs[-3:]) >= SURVEYED and shape_of(header) in (
            shape_of(run.header) for run in self.sections[-1].runs[-3:-1]
        )
        if shape_of(header) not in self.surveyed and not is_settled:
            self._survey(offset)
            self.surveyed.add(shape_of(header))
            return self._successor(offset, header, head)
        for gap in self.framing.gaps_after(header):
            following_header = self.scan.header(end + gap, (header.number or 0) + 1)
            is_shown = self.form.shows_successor(head, self.scan.head(end + gap))
            if isinstance(following_header, Header) or is_shown:
                return end + gap
        return None

    def _survey(self, current: int) -> None:
        """Learn the framing from the gaps at the start of the file, and from those ahead."""
        starts = dict.fromkeys([self.sections[-1].start, current])
        seen: dict[int, Edges] = {}
        tail = None
        for offset in starts:
            header = self.scan.known_header(offset)
            for _ in range(SURVEYED):
                if header is None or offset + header.length > self.stream.size:
                    break
                end = offset + header.length
                start = offset + 1 if header.number is None else end  # numbers show a loss
                resume = self.scan.next_record(start, min(end + MAX_GAP, self.stream.size))
                following = self.scan.known_header(resume)
                if self._ends_file(resume):
                    tail = max(0, resume - end)
                    break
                if (
                    following
                    and resume >= end
                    and self.form.are_neighbours(header, following, resume - end)
                ):
                    seen[offset] = self.scan.edges(offset, header, resume)
                offset, header = resume, following
        self.surveyed |= {edges.shape for edges in seen.values()}
        ordered = [seen[offset] for offset in sorted(seen)]
        self.framing = Framing.learnt(ordered, tail, self.plain.lead, self.plain.lead_size)

    def _after_gap(self, offset: int, header: Header) -> tuple[bool, int]:
        """Whether a record that none follows in its place is whole, and where to go on."""
        end = offset + header.length
        resume = self.scan.next_record(end, self.stream.size)
        edges = self.scan.edges(offset, header, resume)
        usual = min(end + self.framing.gaps_after(header)[0], resume)
        if self._ends_file(resume) and self._closes_file(edges, end):
            section = self.sections[-1]
            if not self._pass_over(end, resume):
                return True, usual
            section.tail = range(usual, resume)
            section.is_tail_blank = self.scan.is_fill(usual, resume)
            return True, resume
        return (True, usual) if self._is_spared(edges, end) else (False, resume)

    def _closes_file(self, edges: Edges, end: int) -> bool:
        if edges.header.kind in OPENING_KINDS:
            return True  # nothing in its file to compare it with, and no cells to get wrong
        # What begins like padding may be an insertion, with the end of the last cell after it.
        is_mixed = edges.is_blank and not self.scan.is_fill(end, end + edges.gap)
        if is_mixed and edges.header.is_wind and self.scan.is_fill(end - _LAST_WIND, end):
            return False
        return self.framing.closes_file(edges)

    def _is_spared(self, edges: Edges, end: int) -> bool:
        """Whether a record is whole although damage follows it."""
        header, resume = edges.header, end + edges.gap
        gap = self.framing.gaps_after(header)[0]
        if edges.gap <= gap:
            return False
        if edges.echo and self.framing.is_present:
            return True
        if header.is_wind and self.scan.is_fill(end - _LAST_WIND, end + 1):
            return False  # a wiped stretch that began in its last cell
        # Damage that moved nothing leaves the next sound record whole records away.
        like = (
            header
            if header.kind == Kind.catalogue
            else Header(Kind.product, self.form.product_length, is_wind=True)
        )
        stride = like.length + self.framing.gaps_after(like)[0]
        is_wiped = not gap and self.scan.is_long_fill(end) and self.scan.is_fill(end, resume)
        return is_wiped or (resume - end - gap) % stride == 0

    def _accept(self, header: Header, offsets: np.ndarray, heads: np.ndarray) -> None:
        if header.number is None:
            numbers = self.number + np.arange(len(offsets))
        else:
            numbers = view(heads, RECORD_HEADER["sequence_number"]).astype(np.int64)
        self.sections[-1].runs.append(Run(header, offsets, numbers, heads, self.follows_damage))
        self.number, self.follows_damage = int(numbers[-1]) + 1, False

    def _lose(self, start: int, stop: int, fault: Fault) -> None:
        message = (
            f"expected {fault.expected}, found {fault.found}; {stop - start} bytes are unusable"
        )
        issue = Issue("error", self.stream.name, message, fault.field, start, self.number)
        self.recent_damage.append(issue)
        if self.sections:
            self.sections[-1].damage.append(issue)
        self.number += max(1, round((stop - start) / self.form.product_length))
        self.follows_damage = True
