"""Read the length words that SIMH and Fortran put before and after each block of records."""

from collections.abc import Sequence

from ers_wsc._files import FILL, Stream
from ers_wsc._records import KNOWN_KINDS, MAX_RECORD_SIZE, RECORD_HEADER_SIZE, parse_record_header
from ers_wsc._recovery.scan import Candidate

WORD_SIZES = (2, 4, 8)
_MISREAD = 1 << 31  # Set in a SIMH length word if the drive read its block with an error.
_MAX_IN_BLOCK = 64


def is_enclosed(stream: Stream, records: Sequence[Candidate], at: int) -> bool:
    """Return whether equal length words enclose a record, so that no byte was lost or gained."""
    before = _first_in_block(records, at).before
    for word in (before[-size:] for size in WORD_SIZES if size <= len(before)):
        for length in (int.from_bytes(word, "little") & ~_MISREAD, int.from_bytes(word, "big")):
            if _closes_block(stream, records, at, word, length):
                return True
    return False


def shares_block(stream: Stream, records: Sequence[Candidate], at: int) -> bool:
    """Return whether one pair of length words encloses both a record and the next."""
    is_same = _first_in_block(records, at + 1) is not records[at + 1]
    return is_same and is_enclosed(stream, records, at + 1)


def is_misread(stream: Stream, records: Sequence[Candidate], at: int) -> bool:
    """Return whether a SIMH image flags the block that holds a record as misread."""
    word = _first_in_block(records, at).before[-4:]
    length = int.from_bytes(word, "little") - _MISREAD
    return length > 0 and _closes_block(stream, records, at, word, length)


def _closes_block(
    stream: Stream, records: Sequence[Candidate], at: int, word: bytes, length: int
) -> bool:
    """Return whether `word` appears again `length` bytes into the block that holds a record."""
    stop = _first_in_block(records, at).offset + length + length % 2  # SIMH pads odd lengths.
    if stop < records[at].end or length > MAX_RECORD_SIZE:
        return False
    # A word directly before a record opens the next block, and does not close this block.
    if any(later.offset == stop + len(word) for later in records[at + 1 : at + _MAX_IN_BLOCK]):
        return False
    if parse_record_header(stream.read(stop + len(word), RECORD_HEADER_SIZE)).kind in KNOWN_KINDS:
        return False  # That record begins the next file.
    around = stream.read(stop - len(word), 2 * len(word))
    return word in around[len(word) - length % 2 :] and not around.startswith(word)


def _first_in_block(records: Sequence[Candidate], at: int) -> Candidate:
    """Find the first record of a block, going back while only padding, or nothing, intervenes."""
    for first in range(at, max(0, at - _MAX_IN_BLOCK), -1):
        if records[first - 1].gap and records[first].before.strip(FILL):
            return records[first]
    return records[max(0, at - _MAX_IN_BLOCK)]
