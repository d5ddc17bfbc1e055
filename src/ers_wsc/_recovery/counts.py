"""Work out from sequence numbers and declared counts which records are missing."""

import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ers_wsc._files import Stream
from ers_wsc._issues import Hole, Issue, summarised
from ers_wsc._records import PRODUCT_SIZE, CeosFile, Kind
from ers_wsc._recovery.filler import could_hold_product
from ers_wsc._recovery.scan import Candidate
from ers_wsc_generated.layout import RECORD_HEADER


class KeptRecord(NamedTuple):
    record: Candidate
    number: int
    """The sequence number. For a bare product, this is its estimated position in the file."""
    follows_damage: bool


def sequence_issues(name: str, kept: Sequence[KeptRecord]) -> Iterator[Issue]:
    """Report each run of missing numbers, and summarise the numbers that are only out of order."""
    present = sorted(number for _, number, _ in kept)
    out_of_order = []
    expected = 1
    for record, number, follows_damage in kept:
        # A record after damage may have any number, since that loss is already reported.
        if number != expected and not follows_damage:
            message = f"expected sequence number {expected}, found {number}"
            place = "sequence_number", record.offset, expected
            next_present = present[bisect.bisect_left(present, min(expected, number))]
            if 1 < expected < number and next_present == number:
                yield Hole("error", name, message, *place)
            else:
                out_of_order.append(Issue("error", name, message, *place))
        expected = number + 1
    yield from summarised(out_of_order)


def lost_end(
    data: CeosFile, stream: Stream, tail: range, number: int, *, is_block_padding: bool
) -> Iterator[Issue]:
    """Report the bytes after a data file's last record, if they have replaced products."""
    is_blank = stream.skip_fill(tail.start, tail.stop) == tail.stop
    # A sequence number begins with zeros, so a truncated number looks like padding.
    is_cut_number = len(tail) < RECORD_HEADER["sequence_number"].size
    if not tail or (is_blank and not is_cut_number and len(tail) < PRODUCT_SIZE):
        return
    what = f"{len(tail)} {'zero or blank' if is_blank else 'other'} bytes"
    declared, found = data.declared_products, data.count(Kind.product)
    if declared is None:
        is_erased = data.is_bare and len(tail) % PRODUCT_SIZE == 0
        has_room = len(tail) >= PRODUCT_SIZE and not (is_blank or is_block_padding)
        if is_erased or has_room or could_hold_product(stream, tail):
            message = f"expected a record or the end of the file, found {what}"
            yield Hole("error", data.name, message, "header", tail.start, number)
    elif found < declared and number <= declared + 1:  # The descriptor is record 1.
        message = f"expected {declared} data records, found {found} and then {what}"
        yield Hole("error", data.name, message, "header", tail.start, number)
