"""Tell what a file is from its first bytes alone, whatever its size."""

import io
from itertools import islice

from ers_wsc._find.parts import Part, describe_all
from ers_wsc._issues import FormatError
from ers_wsc._unpack.blobs import MAX_UNPACKED, Blob, FileObject
from ers_wsc._unpack.containers import container_kind, members, unpack_limit
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.walk import detect_form

_DEPTH, _MEMBERS = 3, 16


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
