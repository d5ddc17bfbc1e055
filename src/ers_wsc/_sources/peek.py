"""Decide from a few bytes whether a file, or data packed inside it, may belong to a tape."""

import itertools
from collections.abc import Iterable, Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, Issue
from ers_wsc._records import DESCRIPTOR_KINDS, is_sound, parse_record_header
from ers_wsc._sources.files import PEEK_SIZE, ByteSource, is_blank
from ers_wsc._sources.signatures import (
    COMPRESSIONS,
    SIGNATURE_SIZE,
    can_open,
    container_kind,
    embedded_signatures,
)

_TRIED = 16
# Several sizes are tried, because a tape image interrupts the data after each block.
_PIECES = (500, 2000, 10_000, PEEK_SIZE)


def shows_records(head: bytes) -> bool:
    """Return whether `head` contains a CEOS record or a product, even if altered by a bad copy."""
    header = parse_record_header(head)
    if header.kind in DESCRIPTOR_KINDS and is_sound(header, head):
        return True
    from ers_wsc._sources.spoilt import has_record, is_text_mode, spoilt_cause

    return has_record(head) or is_text_mode(head) or spoilt_cause(head) is not None


def may_lead_to_tape(head: bytes) -> bool:
    return container_kind(head) is not None or shows_records(head)


def is_worth_reading(head: bytes) -> bool:
    """Return whether to continue unpacking or fetching a file that contains these bytes."""
    kind = container_kind(head)
    if kind is None:
        return shows_records(head)
    if kind not in COMPRESSIONS:
        return can_open(kind)
    from ers_wsc._sources.containers.members import unpacked_start

    inner = unpacked_start(head, kind)
    is_too_little = len(inner) <= PEEK_SIZE // 2 or is_blank(inner[: PEEK_SIZE // 2])
    return is_too_little or may_lead_to_tape(inner)


def is_tape_file(source: ByteSource) -> bool:
    """Return whether a file, which may be packed individually, may be one of a tape's four."""
    try:
        stream, is_whole = source.peek(_is_unpacked_tape_file)
        head = stream.read(0, PEEK_SIZE)
        kind = container_kind(head)
        if kind is None:
            return shows_records(head) or (is_whole and is_blank(head))
        from ers_wsc._sources.containers.members import starts_within

        starts = starts_within(source, stream, kind, is_whole=is_whole)
        return sum(map(_is_unpacked_tape_file, starts)) == 1
    except (FormatError, OSError):
        # The file is then examined, so that its error can be reported if a tape lacks a file.
        return True


def _is_unpacked_tape_file(head: bytes) -> bool:
    return container_kind(head) is None and shows_records(head)


def packed_within(stream: Stream, stretches: Iterable[range]) -> Issue | None:
    """Return a warning for the first packed data in `stretches` that may contain a tape."""
    proofs = embedded_signatures(only_proofs=True)
    for offset in itertools.islice(_signatures(stream, stretches), _TRIED):
        head = stream.read(offset, PEEK_SIZE)
        # A short signature can occur by chance or in another format, so the data after it must
        # unpack to something that may be a tape.
        if proofs.match(head) or _unpacks_to_tape(head):
            message = (
                "contains embedded compressed data or an archive, which was not examined; extract "
                "the embedded data with another tool and read the result"
            )
            return Issue("warning", stream.name, message, offset=offset)
    return None


def _unpacks_to_tape(head: bytes) -> bool:
    from ers_wsc._sources.containers.members import unpacked_start

    kind = container_kind(head) or ""
    return any(may_lead_to_tape(unpacked_start(head[:size], kind)) for size in _PIECES)


def _signatures(stream: Stream, stretches: Iterable[range]) -> Iterator[int]:
    signatures = embedded_signatures()
    for stretch in stretches:
        for start in range(stretch.start, stretch.stop, PEEK_SIZE):
            chunk = stream.read(start, min(PEEK_SIZE + SIGNATURE_SIZE, stretch.stop - start))
            yield from (start + found.start() for found in signatures.finditer(chunk))
