"""Name the true cause where a copy was spoilt as a whole, and say what mends it."""

import numpy as np

from ers_wsc._fields import text_field
from ers_wsc._files import Stream
from ers_wsc._issues import file_error
from ers_wsc._records import CATALOGUE_RECORD_SIZE, RECORD_HEADER_SIZE, SIGNATURES, CeosFile, Kind
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.walk import recover
from ers_wsc._sources.location import EBCDIC
from ers_wsc._sources.outcomes import File
from ers_wsc._sources.signatures import COMPRESSIONS, container_kind
from ers_wsc_generated.layout import DATA_DESCRIPTOR, RECORD_HEADER

SWAPPED = "has its bytes swapped in pairs; mend a copy with `dd conv=swab if=FILE of=MENDED`"
TEXT_MODE = (
    "went through a text-mode (ASCII) transfer, which put a carriage return before every line "
    "feed; transfer it again in binary mode"
)
_CATALOGUE_CODES = Kind.catalogue.to_bytes(RECORD_HEADER["type_codes"].size)
_MANY_LINES = 8


def spoilt_cause(head: bytes) -> str | None:
    """Say why a file shows no product and no catalogue, if that is due to how it was copied."""
    if _looks_ebcdic(head):
        return EBCDIC
    swapped = np.frombuffer(head, np.uint16, len(head) // 2).byteswap().tobytes()
    if container_kind(swapped) in (*COMPRESSIONS, "zip"):
        return SWAPPED
    # A volume descriptor's type codes read the same either way, so count the records.
    found = sum(file.count() for file in files_in(swapped))
    if found and found > sum(file.count() for file in files_in(head)):
        return SWAPPED
    return None


def has_record(content: bytes) -> bool:
    return detect_form(Stream.of_bytes("", content)) is not None


def files_in(content: bytes) -> list[CeosFile]:
    stream = Stream.of_bytes("", content)
    form = detect_form(stream)
    return recover(stream, form).files if form else []


def is_text_mode(head: bytes) -> bool:
    """Binary data has line feeds of its own: in every product, and in a catalogue's type codes."""
    if not _has_only_dos_line_ends(head):
        return False
    has_product = any(signature in head for signature in SIGNATURES) and head.count(b"\n") > 1
    return has_product or _CATALOGUE_CODES in head


def _has_only_dos_line_ends(head: bytes) -> bool:
    first = head.find(b"\n")
    if first < 1 or head[first - 1] != ord("\r"):  # This is a quick no for nearly all files.
        return False
    return head.count(b"\n") == head.count(b"\r\n")


def _looks_ebcdic(head: bytes) -> bool:
    """Tell whether a whole file, binary fields too, went through a conversion to EBCDIC."""
    body = head[RECORD_HEADER_SIZE:CATALOGUE_RECORD_SIZE].decode("cp037").encode("latin-1")
    document = text_field(body, DATA_DESCRIPTOR["fixed.format_document"]) or ""
    return document.startswith(("CEOS-", "CCB-"))


def refuse_if_text_mode(container: File, head: bytes) -> None:
    """Put the true cause in place of a container's errors, if its start shows this one."""
    if _has_only_dos_line_ends(head) and head.count(b"\n") >= _MANY_LINES:
        container.refuse(file_error(container.name, TEXT_MODE))
