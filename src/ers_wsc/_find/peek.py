"""Tell what a file is from its first bytes alone, whatever its size."""

import contextlib
import io
import os
from itertools import islice
from typing import Any

from ers_wsc._find.parts import Part, describe_all
from ers_wsc._issues import FormatError
from ers_wsc._unpack.blobs import HEAD_SIZE, MAX_UNPACKED, Blob, FileObject
from ers_wsc._unpack.containers import container_kind, members, unpack_limit
from ers_wsc._unpack.inputs import is_url, resolve
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.walk import detect_form

_DEPTH, _MEMBERS, _GUESSED_FILES = 3, 16, 64


def peek(blob: Blob) -> list[Part]:
    """The tape files that begin in a file, which may be compressed but is no archive of many."""
    try:
        stream = blob.open()
        if kind := container_kind(blob.head()):
            inner = next(members(blob, kind, unpack_limit(stream.size)), None)
            if inner is None or inner.folder != blob.folder:
                return []
            blob = inner
        head = in_memory(blob, blob.head())
        form = detect_form(head)
        return describe_all(blob, head, form) if form else []
    except (FormatError, OSError):
        return []  # if a tape needed it, its absence is reported


def holds_tape(blob: Blob, depth: int = _DEPTH) -> bool:
    """Whether a file, or an early member of it, begins like a file of a tape."""
    kind = container_kind(blob.head())
    if kind is None:
        return any(not part.other_product for part in peek(blob))
    for member in islice(members(blob, kind, MAX_UNPACKED), _MEMBERS if depth else 0):
        if holds_tape(FileObject(member.name, "", io.BytesIO(member.head())), depth - 1):
            return True
    return False


def in_memory(blob: Blob, head: bytes) -> Stream:
    return Stream.over(blob.name, io.BytesIO(head), owned=False)


def could_hold_tape(source: Any) -> bool:
    """Looks at the first bytes only, and never at the network."""
    if isinstance(source, bytes | memoryview):
        return _guess(io.BytesIO(source[:HEAD_SIZE]))
    if not isinstance(source, str | os.PathLike):
        with contextlib.suppress(Exception):  # not a file, or one that cannot go back
            position = source.tell()
            source.seek(0)
            head = source.read(HEAD_SIZE)
            is_tape = _guess(source if head.startswith(b"PK") else io.BytesIO(head))
            source.seek(position)
            return is_tape
        return False
    with contextlib.suppress(OSError, ValueError):
        path = os.path.expanduser(source)
        if os.path.isdir(path):
            with os.scandir(path) as entries:
                return any(e.is_file() and _guess(e.path) for e in islice(entries, _GUESSED_FILES))
        return not is_url(path) and os.path.isfile(path) and _guess(path)
    return False


def _guess(source: Any) -> bool:
    try:
        return holds_tape(resolve(source, None).blobs[0])
    except Exception:  # xarray asks about everyone's files, so nothing may escape
        return False
