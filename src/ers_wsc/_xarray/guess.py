"""Guess for xarray whether a file holds a tape.

xarray calls this code for files of every format, so it must never raise an exception.
"""

import contextlib
import io
import itertools
import os
from typing import Any

from ers_wsc._sources.examine import examine
from ers_wsc._sources.files import MAX_UNPACKED, PEEK_SIZE, ByteSource, in_memory, start_of
from ers_wsc._sources.location import WalkCache
from ers_wsc._sources.resolve import resolve
from ers_wsc._sources.signatures import container_kind
from ers_wsc._sources.urls import is_url

_MAX_DEPTH = 3
_MAX_MEMBERS = 16
_MAX_FILES = 64


def could_hold_tape(given: Any) -> bool:
    """Examine the start of a file, or of a few files in a folder or archive. URLs are not read."""
    with contextlib.suppress(Exception):
        if isinstance(given, bytes | memoryview):
            return _guess(io.BytesIO(given[:PEEK_SIZE]))
        if not isinstance(given, str | os.PathLike):
            position = given.tell()
            given.seek(0)
            head = given.read(PEEK_SIZE)
            is_tape = _guess(given if head.startswith(b"PK") else io.BytesIO(head))
            given.seek(position)
            return is_tape
        path = os.path.expanduser(given)
        if os.path.isdir(path):
            with os.scandir(path) as entries:
                first = itertools.islice(entries, _MAX_FILES)
                return any(entry.is_file() and _guess(entry.path) for entry in first)
        return not is_url(path) and os.path.isfile(path) and _guess(path)
    return False


def _guess(given: Any) -> bool:
    with contextlib.suppress(Exception):
        [source] = resolve(given).sources
        return _holds_tape(source, _MAX_DEPTH)
    return False


def _holds_tape(source: ByteSource, depth: int) -> bool:
    """Examine the start of a file, or of an archive's first members, as if it were a whole file."""
    head = start_of(source)
    kind = container_kind(head)
    if kind is None:
        parts = examine(in_memory(head), WalkCache()).parts
        return any(not part.other_product for part in parts)
    if depth == 0:
        return False
    from ers_wsc._sources.containers.members import members

    listed = members(source, source.open(), kind, MAX_UNPACKED)
    starts = (start_of(member) for member in itertools.islice(listed, _MAX_MEMBERS))
    return any(_holds_tape(in_memory(start), depth - 1) for start in starts)
