"""Name the true cause where a copy was spoilt as a whole, and say what mends it."""

import itertools
import posixpath
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ers_wsc._fields import text_field
from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, refusal
from ers_wsc._records import BARE, CATALOGUE_SIZE, HEADER_SIZE, Kind
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.sections import count_records
from ers_wsc._recovery.walk import walk
from ers_wsc._sources.containers.members import container_kind
from ers_wsc._sources.files import HEAD_SIZE
from ers_wsc._sources.outcomes import File, Outcome
from ers_wsc._sources.parts import EBCDIC
from ers_wsc_generated.layout import DATA_DESCRIPTOR, RECORD_HEADER

SWAPPED = "has its bytes swapped in pairs; mend a copy with `dd conv=swab if=FILE of=MENDED`"
TEXT_MODE = (
    "went through a text-mode (ASCII) transfer, which put a carriage return before every line "
    "feed; transfer it again in binary mode"
)
_CATALOGUE_CODES = Kind.catalogue.to_bytes(RECORD_HEADER["type_codes"].size)
_MANY_LINES = 8
_COUNTER = re.compile(r"(?s)(.*?)([0-9]+|[a-z]{2,}|[A-Z]{2,})$")


def spoilt(head: bytes) -> str | None:
    """Why a file that shows no product and no catalogue would, but for how it was copied."""
    if _looks_ebcdic(head):
        return EBCDIC
    swapped = np.frombuffer(head, np.uint16, len(head) // 2).byteswap().tobytes()
    is_packed = container_kind(swapped) in ("gzip", "bzip2", "xz", "zstd", "compress", "zip")
    # A volume descriptor's type codes read the same either way, so count.
    found = _sound_records(swapped)
    return SWAPPED if is_packed or (found and found > _sound_records(head)) else None


def _sound_records(content: bytes) -> int:
    stream = Stream.of_bytes("", content)
    form = detect_form(stream)
    return (
        sum(count_records(section.runs) for section in walk(stream, form).sections) if form else 0
    )


def is_text_mode(head: bytes, *, is_packed: bool = False) -> bool:
    """Binary data has line feeds of its own: in every product, and in a catalogue's type codes."""
    first = head.find(b"\n")
    if first < 1 or head[first - 1] != ord("\r") or head.count(b"\n") != head.count(b"\r\n"):
        return False
    if is_packed:
        return head.count(b"\n") >= _MANY_LINES
    has_product = any(marker in head for marker in BARE.markers) and head.count(b"\n") > 1
    return has_product or _CATALOGUE_CODES in head


def _looks_ebcdic(head: bytes) -> bool:
    """Whether a whole file, binary fields too, went through a conversion to EBCDIC."""
    body = head[HEADER_SIZE:CATALOGUE_SIZE].decode("cp037").encode("latin-1")
    document = text_field(body, DATA_DESCRIPTOR["fixed.format_document"]) or ""
    return document.startswith(("CEOS-", "CCB-"))


def refuse_pieces(files: Sequence[File]) -> None:
    """Among the files of one folder, refuse those that `split` cut from one."""
    if all(file.is_whole and not file.failures for file in files):
        return
    for pieces in _counted_runs(sorted(files, key=lambda file: file.name)):
        try:
            is_split = _are_pieces(pieces)
        except (FormatError, OSError):
            continue  # each has its own outcome
        first, last = (posixpath.basename(pieces[end].name) for end in (0, -1))
        for number, piece in enumerate(pieces if is_split else (), 1):
            cause = (
                f"is piece {number} of {len(pieces)} of a split file; join the pieces "
                f"{first} to {last} with `cat`, and move them out of the folder"
            )
            piece.refuse(refusal(piece.name, cause))


def _counted_runs(files: Sequence[File]) -> Iterator[list[File]]:
    """Files whose names end in a counter, as aa, ab or 001, 002, from one that ends too soon."""
    run: list[File] = []
    for file in files:
        if run and _follows(run[-1].name, file.name):
            run.append(file)
            continue
        if len(run) > 1:
            yield run
        run = [file]
    if len(run) > 1:
        yield run


def _follows(name: str, following: str) -> bool:
    common = len(posixpath.commonprefix([name, following]))
    was, now = name[common:].lower(), following[common:].lower()
    if len(was) != len(now) or not was or not _COUNTER.match(name):
        return False
    has_carried = all(
        pair in (("9", "0"), ("z", "a")) for pair in zip(was[1:], now[1:], strict=True)
    )
    return ord(now[0]) == ord(was[0]) + 1 and has_carried


def _are_pieces(files: Sequence[File]) -> bool:
    if files[0].is_whole and not files[0].failures:
        return False
    streams = [file.source.open() for file in files[:32]]
    sizes = [stream.size for stream in streams]
    if set(sizes[:-1]) != {sizes[0]} or sizes[-1] > sizes[0]:
        return False
    if files[0].is_container:
        opens = detect_form(streams[1], 0, 1) or (files[1].parts and files[1].is_whole)
        is_closed = files[0].outcome is Outcome.NOT_EXAMINED
        return not (files[1].is_container or opens or is_closed)
    # The proof: joined, they have a sound record across the seam.
    before = streams[0].read(max(0, sizes[0] - HEAD_SIZE), HEAD_SIZE)
    after = itertools.islice((s.read(0, HEAD_SIZE) for s in streams[1:]), HEAD_SIZE // sizes[0] + 1)
    seam = Stream.of_bytes("", before + b"".join(after))
    form = detect_form(seam)
    return form is not None and any(
        ((run.offsets < len(before)) & (run.offsets + run.header.length > len(before))).any()
        for section in walk(seam, form).sections
        for run in section.runs
    )
