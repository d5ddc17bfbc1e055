"""Recognise the pieces of a file that `split` cut up."""

import os
import re
from collections.abc import Sequence

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, file_error
from ers_wsc._records import PRODUCT_SIZE, PRODUCT_START
from ers_wsc._recovery.scan import detect_form
from ers_wsc._sources.files import PEEK_SIZE
from ers_wsc._sources.outcomes import File, Outcome
from ers_wsc._sources.spoilt import files_in

_COUNTER = re.compile(r"(?s)(.*?)([0-9]+|[a-z]{2,}|[A-Z]{2,})$")


def refuse_pieces(files: Sequence[File]) -> None:
    """Among the files of one folder, refuse those that were cut from one."""
    for pieces in _numbered_runs(sorted(files, key=lambda file: file.name)):
        try:
            if not _are_pieces(pieces):
                continue
        except (FormatError, OSError):
            continue  # Each has its own outcome.
        first, last = (os.path.basename(pieces[end].name) for end in (0, -1))
        for number, piece in enumerate(pieces, 1):
            cause = (
                f"is piece {number} of {len(pieces)} of a split file; join the pieces "
                f"{first} to {last} with `cat`, and move them out of the folder"
            )
            piece.refuse(file_error(piece.name, cause))


def _numbered_runs(files: Sequence[File]) -> list[list[File]]:
    """Group the files whose names count up, as aa, ab or 001, 002 do."""
    runs: list[list[File]] = []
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


def _are_pieces(files: Sequence[File]) -> bool:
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
    """Join the end of the first to the start of the rest. A sound record there is the proof."""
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
