"""Examine a file that is neither a plain tape file nor a container.

Such a file may be a framed copy, a damaged tape file, or unrelated to any tape.

A file counts as unrelated if no record is found in its first 16 MiB, or in its first 256 KiB if it
is on a server. A local file that needs no unpacking is also sampled at later positions. If the user
names the file itself instead of its folder, its first 256 MiB are searched.
"""

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, Issue, file_error
from ers_wsc._records import PRODUCT_RECORD_SIZE, PRODUCT_SIZE, CeosFile
from ers_wsc._recovery.filler import could_hold_product
from ers_wsc._recovery.forms import Form
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.walk import recover
from ers_wsc._sources.files import PEEK_SIZE, ByteSource, NotExaminedError
from ers_wsc._sources.outcomes import FileFindings, broken_off, parts_of
from ers_wsc._sources.peek import packed_within
from ers_wsc._sources.signatures import unopened
from ers_wsc._sources.spoilt import TEXT_MODE, is_text_mode, spoilt_cause

_PROBE, _PROBES = 2 * PRODUCT_RECORD_SIZE, 256
_FAILED_READ = (
    "has only zeros or blanks, and no CEOS record or UWI product; it looks like a failed read"
)
_UNOPENED_ARCHIVES = {"cpio": (b"070701", b"070702", b"070707"), "ar": (b"!<arch>\n",)}


def search_irregular(
    file: FileFindings, source: ByteSource, stream: Stream, reach: int
) -> list[CeosFile]:
    """Record in `file` what `stream` contains, and return the CEOS files in it.

    The first `reach` bytes are searched. `reach` is 0 if `stream` is only the start of the file.
    """
    head = stream.read(0, PEEK_SIZE)
    if is_text_mode(head):
        raise file_error(source.name, TEXT_MODE)
    form = _find_form(stream, reach) if reach else None
    if form is None:
        _require_unrelated(stream, head)
        file.is_blank = reach > 0 and stream.skip_fill(0, stream.size) == stream.size
        if file.is_blank and stream.size >= PRODUCT_SIZE:
            file.warnings.append(Issue("warning", stream.name, _FAILED_READ))
        return []
    files, extra_bytes = recover(stream, form)
    damage = [issue for each in files for issue in each.damage]
    may_be_spoilt = (damage or extra_bytes) and not any(each.winds for each in files)
    if may_be_spoilt and (cause := spoilt_cause(head)):
        raise file_error(source.name, cause)
    file.parts, repeated = parts_of(source, files)
    file.warnings += repeated
    file.is_whole = not (stream.is_cut or damage)
    if damage and not file.parts:
        raise FormatError(damage[0])
    _note_extra_bytes(file, stream, extra_bytes)
    return files


def _find_form(stream: Stream, reach: int) -> Form | None:
    """Search the first `reach` bytes for a record, and then probe the rest at intervals.

    The probes can miss a small data file.
    """
    form = detect_form(stream, 0, PEEK_SIZE) or detect_form(stream, PEEK_SIZE, reach)
    if form or stream.size <= reach:
        return form
    last = stream.size - _PROBE
    for start in (stream.skip_fill(0, last), *range(last, reach, -max(_PROBE, last // _PROBES))):
        if form := detect_form(stream, start, start + _PROBE):
            return form
    return None


def _require_unrelated(stream: Stream, head: bytes) -> None:
    """Raise if a file in which no record was found may nevertheless contain a tape."""
    if cause := spoilt_cause(head):
        raise file_error(stream.name, cause)
    if stream.is_cut:
        raise FormatError(broken_off(stream))
    for kind, signatures in _UNOPENED_ARCHIVES.items():
        if head.startswith(signatures):
            raise unopened(stream.name, kind)
    tail = range(max(len(head), stream.size - PEEK_SIZE), stream.size)
    if issue := packed_within(stream, [range(len(head)), tail]):
        raise NotExaminedError(issue)


def _note_extra_bytes(file: FileFindings, stream: Stream, extra_bytes: list[range]) -> None:
    if issue := packed_within(stream, extra_bytes):
        file.warnings.append(issue)
    for extra in extra_bytes:
        if not could_hold_product(stream, extra):
            continue
        message = f"{len(extra):,} bytes are not part of the tape's files, and were skipped"
        if cause := spoilt_cause(stream.read(extra.start, min(len(extra), PEEK_SIZE))):
            message += f": the skipped data {cause}"
        file.warnings.append(Issue("warning", stream.name, message, offset=extra.start))
