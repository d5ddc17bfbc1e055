"""Recognise the bytes that complete a block or end a file: padding, labels and notes."""

from ers_wsc._files import FILL, Stream
from ers_wsc._records import PRODUCT_SIZE

# ANSI X3.27 pads a block with circumflexes, and @ is the blank of EBCDIC.
PADDING = FILL + b"\r\n\x1a\xff^@"
_TEXT = bytes(range(0x20, 0x7F)) + PADDING + b"\x01\x03"  # These two enclose a WMO bulletin.
_PADDING_AS_ZEROS = bytes.maketrans(PADDING, bytes(len(PADDING)))
_STEP = 64


def is_padding(content: bytes) -> bool:
    return not content.translate(None, PADDING)


def has_padding_run(content: bytes, length: int) -> bool:
    """Return whether `content` has `length` consecutive bytes of padding."""
    return bytes(length) in content.translate(_PADDING_AS_ZEROS)


def is_printable(content: bytes) -> bool:
    """Return whether some bytes are only ASCII text and padding."""
    return not content.translate(None, _TEXT)


def is_text(content: bytes) -> bool:
    """Return whether some bytes are a label or a note, in ASCII or EBCDIC."""
    codes = content, content.decode("cp037").encode("latin-1")
    # A few bytes may be printable by chance.
    is_long = len(content) > 8 and len(content.translate(None, PADDING)) > 4
    return is_long and any(map(is_printable, codes))


def could_hold_product(stream: Stream, stretch: range) -> bool:
    """Return whether a range has enough bytes for a product, not counting a last block's padding.

    That padding is a single run. If there are two runs as long as a product, one of them is taken
    to be an erased record between its length words.
    """
    at, count, long_runs = stretch.start, 0, 0
    while at < stretch.stop and count < PRODUCT_SIZE and long_runs < 2:
        after_fill = stream.skip_fill(at, stretch.stop, PADDING)
        if after_fill - at < _STEP:
            count += min(_STEP, stretch.stop - at)
        long_runs += after_fill - at > PRODUCT_SIZE - _STEP
        at = max(after_fill, at + _STEP)
    return count >= PRODUCT_SIZE or long_runs >= 2
