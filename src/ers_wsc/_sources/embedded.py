"""Notice packed tapes within a file that we do not know how to open."""

import itertools
import re
from collections.abc import Iterable, Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import Issue
from ers_wsc._sources import peek
from ers_wsc._sources.containers import members as containers
from ers_wsc._sources.files import HEAD_SIZE

# The short ones occur by chance and in other formats, so what follows them is tried.
_SHORT = rb"\x1f\x8b\x08|\x28\xb5\x2f\xfd|\x1f\x9d\x90"
_LONG = (
    rb"BZh[1-9]1AY&SY|\xfd7zXZ\0|7z\xbc\xaf\x27\x1c|Rar!\x1a\x07"
    rb"|PK\x03\x04[\x0a-\x3f]\0|PK\x05\x06\0\0\0\0"
)
_SIGNATURES = re.compile(_SHORT + b"|" + _LONG)
_TRIED = 16
_PIECES = (500, 2000, 10_000, HEAD_SIZE)  # an image breaks the data off after each block


def packed_within(stream: Stream, stretches: Iterable[range]) -> Issue | None:
    for offset in itertools.islice(_signatures(stream, stretches), _TRIED):
        head = stream.read(offset, HEAD_SIZE)
        kind = containers.container_kind(head)
        starts = (peek.unpacked_start(head[:size], kind or "") for size in _PIECES)
        if re.match(_LONG, head) or any(map(peek.may_lead_to_tape, starts)):
            message = "packed data within it was not examined; take it out yourself"
            return Issue("warning", stream.name, message, offset=offset)
    return None


def _signatures(stream: Stream, stretches: Iterable[range]) -> Iterator[int]:
    for stretch in stretches:
        for start in range(stretch.start, stretch.stop, HEAD_SIZE):
            chunk = stream.read(start, min(HEAD_SIZE + 16, stretch.stop - start))
            yield from (start + found.start() for found in _SIGNATURES.finditer(chunk))
