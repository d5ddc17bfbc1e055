"""Recognise a file that was corrupted or split when it was copied, and say how to repair it."""

import os
import re
from collections.abc import Sequence

import numpy as np

from ers_wsc._fields import text_field
from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, file_error
from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    PRODUCT_SIZE,
    PRODUCT_START,
    RECORD_HEADER_SIZE,
    SIGNATURES,
    CeosFile,
    Kind,
)
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.walk import recover
from ers_wsc._sources.files import PEEK_SIZE
from ers_wsc._sources.location import EBCDIC
from ers_wsc._sources.outcomes import FileFindings, Outcome
from ers_wsc._sources.signatures import COMPRESSIONS, container_kind
from ers_wsc_generated.layout import DATA_DESCRIPTOR, RECORD_HEADER

SWAPPED = (
    "has its bytes swapped in pairs; make a repaired copy with `dd conv=swab if=FILE of=REPAIRED`, "
    "and then move the original out of the input's folder"
)
TEXT_MODE = (
    "went through a text-mode (ASCII) transfer, which put a carriage return before every line "
    "feed; transfer it again in binary mode"
)
_CATALOGUE_CODES = Kind.catalogue.to_bytes(RECORD_HEADER["type_codes"].size)
_MANY_LINES = 8

_COUNTER = re.compile(r"(?s)(.*?)([0-9]+|[a-z]{2,}|[A-Z]{2,})$")


def spoilt_cause(head: bytes) -> str | None:
    """Return a message if a copying error explains why a file has no product and no catalogue."""
    if _looks_ebcdic(head):
        return EBCDIC
    swapped = np.frombuffer(head, np.uint16, len(head) // 2).byteswap().tobytes()
    if container_kind(swapped) in (*COMPRESSIONS, "zip"):
        return SWAPPED
    # A volume descriptor's type codes are the same when swapped, so compare the numbers of records.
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
    """Return whether a tape file was transferred in text mode.

    Every product, and a catalogue's type codes, contain line feed bytes. A text-mode transfer puts
    a carriage return before each of them.
    """
    if not _has_only_dos_line_ends(head):
        return False
    has_product = any(signature in head for signature in SIGNATURES) and head.count(b"\n") > 1
    return has_product or _CATALOGUE_CODES in head


def _has_only_dos_line_ends(head: bytes) -> bool:
    first = head.find(b"\n")
    if first < 1 or head[first - 1] != ord("\r"):  # This quickly rejects almost all files.
        return False
    return head.count(b"\n") == head.count(b"\r\n")


def _looks_ebcdic(head: bytes) -> bool:
    """Return whether a whole file, including its binary fields, was converted to EBCDIC."""
    body = head[RECORD_HEADER_SIZE:CATALOGUE_RECORD_SIZE].decode("cp037").encode("latin-1")
    document = text_field(body, DATA_DESCRIPTOR["fixed.format_document"]) or ""
    return document.startswith(("CEOS-", "CCB-"))


def refuse_if_text_mode(container: FileFindings, head: bytes) -> None:
    """Replace a container's errors with `TEXT_MODE` if its start shows a text-mode transfer."""
    if _has_only_dos_line_ends(head) and head.count(b"\n") >= _MANY_LINES:
        container.refuse(file_error(container.name, TEXT_MODE))


def refuse_pieces(files: Sequence[FileFindings]) -> None:
    """Refuse the files in one folder that are pieces of a split file."""
    for pieces in _numbered_runs(sorted(files, key=lambda file: file.name)):
        try:
            if not _are_pieces(pieces):
                continue
        except (FormatError, OSError):
            continue  # Each file keeps its own outcome.
        first, last = (os.path.basename(pieces[end].name) for end in (0, -1))
        for number, piece in enumerate(pieces, 1):
            cause = (
                f"is piece {number} of {len(pieces)} of a split file; join the pieces "
                f"{first} to {last} with `cat`, and then move the pieces out of the folder"
            )
            piece.refuse(file_error(piece.name, cause))


def _numbered_runs(files: Sequence[FileFindings]) -> list[list[FileFindings]]:
    """Group the files whose names end in consecutive counters, such as aa, ab or 001, 002."""
    runs: list[list[FileFindings]] = []
    for file in files:
        if runs and _follows(runs[-1][-1].name, file.name):
            runs[-1].append(file)
        else:
            runs.append([file])
    return [run for run in runs if len(run) > 1]


def _follows(name: str, following: str) -> bool:
    common = len(os.path.commonprefix([name, following]))  # noqa: RUF071 (letters are meant)
    was, now = name[common:].lower(), following[common:].lower()
    if len(was) != len(now) or not was or not _COUNTER.match(name):
        return False
    has_carried = all(
        pair in (("9", "0"), ("z", "a")) for pair in zip(was[1:], now[1:], strict=True)
    )
    return ord(now[0]) == ord(was[0]) + 1 and has_carried


def _are_pieces(files: Sequence[FileFindings]) -> bool:
    first, second = files[:2]
    if first.is_sound:
        return False
    streams = [file.source.open() for file in files[:32]]
    size = streams[0].size
    if any(stream.size != size for stream in streams[:-1]) or streams[-1].size > size:
        return False
    if not first.is_container:
        return _has_record_across_seam(streams)
    starts_anew = second.is_container or detect_form(streams[1], 0, 1)
    is_tape = second.parts and second.is_whole
    return not (starts_anew or is_tape or first.outcome is Outcome.NOT_EXAMINED)


def _has_record_across_seam(streams: Sequence[Stream]) -> bool:
    """Return whether a sound record spans the boundary between the first file and the next."""
    size = streams[0].size
    before = streams[0].read(max(0, size - PEEK_SIZE), PEEK_SIZE)
    after = [stream.read(0, PEEK_SIZE) for stream in streams[1 : PEEK_SIZE // size + 2]]
    for file in files_in(before + b"".join(after)):
        spans = [(record.offset, record.length) for record in file.records]
        lead = 0 if file.is_bare else PRODUCT_START
        for winds in file.winds:
            spans += [(offset - lead, lead + PRODUCT_SIZE) for offset in winds.offsets.tolist()]
        if any(start < len(before) < start + length for start, length in spans):
            return True
    return False
