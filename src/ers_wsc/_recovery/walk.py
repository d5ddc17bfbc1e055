"""Walk the records of a stream, stepping over framing and damage.

A record counts as whole only when there is evidence that it ends where it should. Every byte is
searched a bounded number of times, so the walk is linear whatever the damage.
"""

from typing import NamedTuple, cast

import numpy as np

from ers_wsc._fields import view
from ers_wsc._files import Stream
from ers_wsc._issues import Issue
from ers_wsc._records import CELL_SIZE, DESCRIPTOR_KINDS, PRODUCT_SIZE, ROLE_OF_KIND, CeosFile, Kind
from ers_wsc._recovery.ends import Ends
from ers_wsc._recovery.forms import BARE, Fault, Form, Header, has_last_cells
from ers_wsc._recovery.framing import MAX_GAP, Framing, is_text
from ers_wsc._recovery.scan import BLOCK_WORD, MISREAD, Scanner
from ers_wsc._recovery.sections import Run, Section, as_ceos_file
from ers_wsc_generated.layout import RECORD_HEADER

_FLAGGED = Fault("header", "a sound record", "one that the drive flagged as misread")


class Recovered(NamedTuple):
    files: list[CeosFile]
    extra_bytes: list[range]
    """What lies before, between and after the files, but for padding."""


def recover(stream: Stream, form: Form) -> Recovered:
    stamp = stream.stamp()
    walker = _Walk(stream, form)
    walker.run()
    files = [as_ceos_file(stream, stamp, section) for section in walker.sections]
    stream.require_unchanged(stamp)
    return Recovered(files, walker.extra_bytes)


class _Walk:
    def __init__(self, stream: Stream, form: Form) -> None:
        self.stream, self.form, self.scan = stream, form, Scanner(stream, form)
        self.sections: list[Section] = []
        self.extra_bytes: list[range] = []
        self.number = 1  # that the next record should have
        self.recent_damage: list[Issue] = []
        self.follows_damage = False
        first = self.scan.next_record(0, stream.size) % (stream.size or 1)
        self.unframed = Framing(stream.read(0, min(first, CELL_SIZE)), first)
        self.ends = Ends(self.scan, first, self.unframed)

    def run(self) -> None:
        offset = lead = self.unframed.lead_size if self._is_lead_framing() else 0
        while offset < self.stream.size:
            self.scan.count_step()
            header = self.scan.header(offset, self.number)
            if isinstance(header, Fault):
                resume = self.scan.next_record(offset + 1, self.stream.size)
                if not (self.scan.ends_file(resume) and self.scan.is_fill(offset, resume)):
                    self._lose(offset, resume, header)
                offset = resume
            else:
                self._enter(offset, header)
                offset = self._take_last(*self._take_run(offset, header))
        is_explained = self.ends.framing.is_present or self.ends.block.stop
        if lead and self.form is BARE and not (is_explained or is_text(self.unframed.lead)):
            message = f"{lead} bytes before the first product are taken for a header"
            self.sections[0].doubts.append(Issue("warning", self.stream.name, message, offset=0))

    def _is_lead_framing(self) -> bool:
        """Whatever comes before the start of a file is framing, unless it held a product."""
        size = self.unframed.lead_size
        if self.form is BARE:  # no descriptor shows where these begin
            return size < PRODUCT_SIZE // 2 and not has_last_cells(self.stream.read(0, size))
        return self.scan.ends_file(size) and self._pass_over(0, size)

    def _pass_over(self, start: int, stop: int) -> bool:
        """Take the bytes around a file for framing, if no product shows in them."""
        if self.scan.is_fill(start, stop):
            return True
        self.extra_bytes.append(range(start, stop))
        if has_last_cells(self.stream.read(start, min(stop - start, MAX_GAP))):
            return False
        return Scanner(self.stream, BARE).next_record(start, stop) == stop

    def _enter(self, offset: int, header: Header) -> None:
        """Begin a new section if this record belongs to another file than the last did."""
        role, opens = ROLE_OF_KIND.get(header.kind), header.kind in DESCRIPTOR_KINDS
        current = self.sections[-1] if self.sections else None
        if current is None or opens or (role and current.role and role != current.role):
            section = Section(self.stream.name, self.form, offset, header.kind if opens else None)
            # Damage just before a file without its descriptor may have taken its first records.
            section.damage = [] if opens and current else self.recent_damage
            self.sections.append(section)
            self.number = 1 if opens else self.number
            self.follows_damage = not opens
            block, self.ends = self.ends.block, Ends(self.scan, offset, self.unframed)
            self.ends.block = block
        self.sections[-1].role = self.sections[-1].role or role
        self.sections[-1].kinds.add(header.kind)
        self.recent_damage = []
        self.ends.enter(offset, header)

    def _take_run(self, offset: int, header: Header) -> tuple[int, Header]:
        """Accept at once all like records that another follows. Returns the last, still open."""
        gap, *others = self.ends.framing.gaps_after(header)
        stride, batch = header.length + gap, 16
        is_many = header.is_wind or header.kind == Kind.catalogue
        while is_many and not (others or self.ends.block.is_misread):
            stop = min(offset + batch * stride, self.stream.size - self.form.head_size + 1)
            if stop <= offset + stride:
                break
            offsets = np.arange(offset, stop, stride)
            heads = self.stream.read_rows(offsets, self.form.head_size)
            is_like = self.form.like_first(heads, is_wind=header.is_wind)
            if gap >= 2 * BLOCK_WORD:  # one that may be flagged gets a look of its own
                is_like[2:] &= self.stream.read_rows(offsets[1:-1] - 1, 1)[:, 0] != MISREAD
            last = len(offsets) - 1 if is_like.all() else int(is_like.argmin()) - 1
            if last:
                self._accept(header, offsets[:last], heads[:last])
            offset = int(offsets[last])
            header = cast(Header, self.form.identify(bytes(heads[last])))
            self.ends.enter(offset, header)
            if last < batch - 1:
                break
            batch = min(batch * 8, 8192)
        return offset, header

    def _take_last(self, offset: int, header: Header) -> int:
        """Accept or give up one record. Returns where to go on."""
        head, end = self.scan.head(offset), offset + header.length
        is_whole, resume, closes_file = self.ends.judge(offset, header, head)
        gap = self.ends.usual_gap(header)
        if not is_whole:
            after = "the end of the file" if resume == self.stream.size else "the next record"
            expected = f"{header.length + gap} bytes{' with framing' * bool(gap)}"
            found = f"{after} after {resume - offset} bytes"
            self._lose(offset, resume, Fault("len_record", expected, found))
        elif self.ends.block.is_misread:
            self._lose(offset, end, _FLAGGED)
        else:
            row = np.frombuffer(head.ljust(self.form.head_size), np.uint8)
            self._accept(header, np.array([offset]), row[np.newaxis])
        if closes_file:
            tail = range(min(end + gap, resume), resume)
            if not self._pass_over(end, resume):
                return tail.start
            self.sections[-1].tail = tail
            self.sections[-1].is_tail_blank = self.scan.is_fill(tail.start, resume)
        return resume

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
