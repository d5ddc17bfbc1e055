"""Tell what a file is from its first bytes alone, whatever its size."""

import contextlib
import io
import os
from itertools import islice
from typing import Any

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.walk import walk
from ers_wsc._sources import causes
from ers_wsc._sources.containers import members as containers
from ers_wsc._sources.containers.archives import first_zip_member
from ers_wsc._sources.files import HEAD_SIZE, MAX_UNPACKED, FileObject, Place, SourceFile
from ers_wsc._sources.parts import describe_all
from ers_wsc._sources.resolve import resolve
from ers_wsc._sources.urls import is_url

_DEPTH, _MEMBERS, _GUESSED_FILES = 3, 16, 64


def is_tape_file(source: SourceFile) -> bool:
    """Whether a neighbour, perhaps compressed, may be one of a tape's files."""
    try:
        head, stream = source.peek(_is_plain_tape_file)
        kind = containers.container_kind(head)
        if kind == "zip" and stream:
            inner = list(islice(containers.members(source, stream, kind, MAX_UNPACKED), 2))
            return len(inner) == 1 and _is_plain_tape_file(_head(inner[0]))
        if kind == "zip":
            return _is_plain_tape_file(_head(first_zip_member(_in_memory(head), head)))
        if kind and containers.is_compression(kind):
            # One block of bzip2 is longer than a head, and gives nothing until it is whole.
            packed = source if stream or kind == "bzip2" else _in_memory(head)
            head = _head(containers.decompressed(packed, kind, MAX_UNPACKED))
        return _is_plain_tape_file(head)
    except (FormatError, OSError):
        return True  # so that its failure is known, should a tape lack a file


def unpacked_start(head: bytes, kind: str) -> bytes:
    """What the first bytes of compressed data give. Nothing if they are corrupt."""
    with contextlib.suppress(FormatError):
        if containers.is_compression(kind):
            return _head(containers.decompressed(_in_memory(head), kind, MAX_UNPACKED))
    return b""


def may_lead_to_tape(head: bytes) -> bool:
    return bool(containers.container_kind(head)) or _is_plain_tape_file(head)


def _is_plain_tape_file(head: bytes) -> bool:
    if containers.container_kind(head):
        return False
    is_spoilt = causes.is_text_mode(head) or causes.spoilt(head)
    return bool(detect_form(Stream.of_bytes("", head)) or is_spoilt)


def could_hold_tape(source: Any) -> bool:
    """For xarray, which asks about everyone's files: never the network, and nothing escapes."""
    with contextlib.suppress(Exception):
        if isinstance(source, bytes | memoryview):
            return _guess(io.BytesIO(source[:HEAD_SIZE]))
        if not isinstance(source, str | os.PathLike):
            position = source.tell()
            source.seek(0)
            head = source.read(HEAD_SIZE)
            is_tape = _guess(source if head.startswith(b"PK") else io.BytesIO(head))
            source.seek(position)
            return is_tape
        path = os.path.expanduser(source)
        if os.path.isdir(path):
            with os.scandir(path) as entries:
                return any(e.is_file() and _guess(e.path) for e in islice(entries, _GUESSED_FILES))
        return not is_url(path) and os.path.isfile(path) and _guess(path)
    return False


def _guess(given: Any) -> bool:
    with contextlib.suppress(Exception):
        [source] = resolve(given).sources
        return _holds_tape(source, _DEPTH)
    return False


def _holds_tape(source: SourceFile, depth: int) -> bool:
    """Whether a file, or an early member of it, begins like a file of a tape."""
    head = _head(source)
    if kind := containers.container_kind(head):
        listed = containers.members(source, source.open(), kind, MAX_UNPACKED)
        inner = (_in_memory(_head(m)) for m in islice(listed, _MEMBERS if depth else 0))
        return any(_holds_tape(member, depth - 1) for member in inner)
    stream = Stream.of_bytes(source.name, head)
    form = detect_form(stream)
    parts = describe_all(source, stream, walk(stream, form)) if form else []
    return any(not part.other_product for part in parts)


def _head(source: SourceFile) -> bytes:
    return source.peek(lambda _: False)[0]


def _in_memory(content: bytes) -> SourceFile:
    return FileObject(Place("", "", ""), io.BytesIO(content))
