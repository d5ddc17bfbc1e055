"""Read the length words that SIMH and Fortran put before and after each block of records."""

from collections.abc import Sequence

from ers_wsc._files import Stream
from ers_wsc._records import MAX_RECORD_SIZE
from ers_wsc._recovery.scan import Candidate

_WORD = 4
_MISREAD = 0x80  # The top byte of a SIMH length word, if the drive read its block with an error.
_MAX_IN_BLOCK = 64


def is_enclosed(stream: Stream, records: Sequence[Candidate], at: int) -> bool:
    """Tell whether two equal length words enclose a record, so that no byte was lost or gained."""
    first = _first_in_block(records, at)
    word = first.before[-_WORD:]
    if len(word) < _WORD:
        return False
    sizes = [int.from_bytes(word.removesuffix(bytes([_MISREAD])), "little")]
    if first.before[:-_WORD] != bytes(_WORD):  # Otherwise it may be half of a longer word.
        sizes.append(int.from_bytes(word, "big"))
    starts = {record.offset for record in records[at + 1 : at + _MAX_IN_BLOCK]}
    for size in sizes:
        for stop in {first.offset + size, first.offset + size + size % 2}:  # SIMH pads to even.
            # A word right before a record opens the next block, and closes none.
            if records[at].end <= stop and size <= MAX_RECORD_SIZE and stop + _WORD not in starts:
                around = stream.read(stop - _WORD, 2 * _WORD)
                if around[_WORD:] == word and around[:_WORD] != word:
                    return True
    return False


def is_misread(stream: Stream, records: Sequence[Candidate], at: int) -> bool:
    """Tell whether a SIMH image flags the block that holds a record."""
    is_flagged = _first_in_block(records, at).before.endswith(bytes([_MISREAD]))
    return is_flagged and is_enclosed(stream, records, at)


def _first_in_block(records: Sequence[Candidate], at: int) -> Candidate:
    first = at
    while first > max(0, at - _MAX_IN_BLOCK) and not records[first - 1].gap:
        first -= 1
    return records[first]
