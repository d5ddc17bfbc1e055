"""Notice packed tapes within a file that we do not know how to open."""

import itertools
import re
from collections.abc import Iterable, Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import Issue
from ers_wsc._sources.files import PEEK_SIZE
from ers_wsc._sources.peek import may_lead_to_tape
from ers_wsc._sources.signatures import container_kind

# The short ones occur by chance and in other formats, so what follows them is tried.
_SHORT = rb"\x1f\x8b\x08|\x28\xb5\x2f\xfd|\x1f\x9d\x90"
_LONG = (
    rb"BZh[1-9]1AY&SY|\xfd7zXZ\0|7z\xbc\xaf\x27\x1c|Rar!\x1a\x07"
    rb"|PK\x03\x04[\x0a-\x3f]\0|PK\x05\x06\0\0\0\0"
)
_SIGNATURES = re.compile(_SHORT + b"|" + _LONG)
_TRIED = 16
_PIECES = (500, 2000, 10_000, PEEK_SIZE)  # an image breaks the data off after each block


def packed_within(stream: Stream, stretches: Iterable[range]) -> Issue | None:
    """Return a warning for the first packed data in the stretches that may hold a tape."""
    for offset in itertools.islice(_signatures(stream, stretches), _TRIED):
        head = stream.read(offset, PEEK_SIZE)
        if re.match(_LONG, head) or _unpacks_to_tape(head):
            message = "packed data within it was not examined; take it out yourself"
            return Issue("warning", stream.name, message, offset=offset)
    return None


def _unpacks_to_tape(head: bytes) -> bool:
    from ers_wsc._sources.containers.members import unpacked_start

    kind = container_kind(head) or ""
    return any(may_lead_to_tape(unpacked_start(head[:size], kind)) for size in _PIECES)


def _signatures(stream: Stream, stretches: Iterable[range]) -> Iterator[int]:
    for stretch in stretches:
        for start in range(stretch.start, stretch.stop, PEEK_SIZE):
            chunk = stream.read(start, min(PEEK_SIZE + 16, stretch.stop - start))
            yield from (start + found.start() for found in _SIGNATURES.finditer(chunk))
