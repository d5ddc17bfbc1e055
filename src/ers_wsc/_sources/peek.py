"""Tell from its first bytes whether a file may belong to a tape, whatever its size."""

from ers_wsc._issues import FormatError
from ers_wsc._records import DESCRIPTOR_KINDS, is_sound, parse_record_header
from ers_wsc._sources.files import PEEK_SIZE, SourceFile, is_blank
from ers_wsc._sources.signatures import COMPRESSIONS, can_open, container_kind


def shows_records(head: bytes) -> bool:
    """Tell whether some bytes hold a CEOS record or a product, or would but for a spoilt copy."""
    header = parse_record_header(head)
    if header.kind in DESCRIPTOR_KINDS and is_sound(header, head):
        return True
    from ers_wsc._sources.spoilt import has_record, is_text_mode, spoilt_cause

    return has_record(head) or is_text_mode(head) or spoilt_cause(head) is not None


def may_lead_to_tape(head: bytes) -> bool:
    return container_kind(head) is not None or shows_records(head)


def is_worth_reading(head: bytes) -> bool:
    """Tell whether to go on unpacking or fetching a file that has these bytes."""
    kind = container_kind(head)
    if kind is None:
        return shows_records(head)
    if kind not in COMPRESSIONS:
        return can_open(kind)
    from ers_wsc._sources.containers.members import unpacked_start

    inner = unpacked_start(head, kind)
    is_too_little = len(inner) <= PEEK_SIZE // 2 or is_blank(inner[: PEEK_SIZE // 2])
    return is_too_little or may_lead_to_tape(inner)


def is_tape_file(source: SourceFile) -> bool:
    """Tell whether a file, perhaps packed by itself, may be one of a tape's four."""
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
        return True  # Its failure is then known, should a tape lack a file.


def _is_unpacked_tape_file(head: bytes) -> bool:
    return container_kind(head) is None and shows_records(head)
