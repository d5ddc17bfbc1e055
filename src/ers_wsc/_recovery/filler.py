"""Recognise the bytes that fill up a block or end a file: padding, labels and notes."""

from ers_wsc._files import FILL, Stream
from ers_wsc._records import PRODUCT_SIZE

# ANSI X3.27 fills a block with circumflexes, and @ is the blank of EBCDIC.
PADDING = FILL + b"\r\n\x1a\xff^@"
_TEXT = bytes(range(0x20, 0x7F)) + PADDING + b"\x01\x03"  # These two enclose a WMO bulletin.
_PADDING_AS_ZEROS = bytes.maketrans(PADDING, bytes(len(PADDING)))
_STEP = 64


def is_padding(content: bytes) -> bool:
    return not content.translate(None, PADDING)


def has_fill(content: bytes, length: int) -> bool:
    """Tell whether `length` bytes in a row are padding."""
    return bytes(length) in content.translate(_PADDING_AS_ZEROS)


def is_printable(content: bytes) -> bool:
    """Tell whether some bytes are only ASCII text and padding."""
    return not content.translate(None, _TEXT)


def is_text(content: bytes) -> bool:
    """Tell whether some bytes are a label or a note, in ASCII or EBCDIC, and not by chance."""
    codes = content, content.decode("cp037").encode("latin-1")
    is_long = len(content) > 8 and len(content.translate(None, PADDING)) > 4
    return is_long and any(map(is_printable, codes))


def could_hold_product(stream: Stream, stretch: range) -> bool:
    """Tell whether some bytes are as many as a product's, without the fill of a last block.

    That fill is one run. A second that is as long as a product is a wiped record between its words.
    """
    at, count, long_runs = stretch.start, 0, 0
    while at < stretch.stop and count < PRODUCT_SIZE and long_runs < 2:
        after_fill = stream.skip_fill(at, stretch.stop, PADDING)
        if after_fill - at < _STEP:
            count += min(_STEP, stretch.stop - at)
        long_runs += after_fill - at > PRODUCT_SIZE - _STEP
        at = max(after_fill, at + _STEP)
    return count >= PRODUCT_SIZE or long_runs >= 2
