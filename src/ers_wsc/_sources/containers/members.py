"""List the contents of a compressed file or an archive."""

import contextlib
import errno
import functools
import itertools
import posixpath
from collections.abc import Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, LimitError, file_error
from ers_wsc._sources.containers import archives
from ers_wsc._sources.containers.unpack import CompressedSource, decompress
from ers_wsc._sources.files import (
    MAX_UNPACKED,
    NO_LIMIT,
    PEEK_SIZE,
    ByteSource,
    in_memory,
    start_of,
)
from ers_wsc._sources.listing import FileListing
from ers_wsc._sources.signatures import COMPRESSIONS, container_kind, unopened

MAX_MEMBERS = 100_000
_PEEKED_MEMBERS = 4

_LISTERS = {"tar": archives.tar_members, "zip": archives.zip_members, "CD": archives.cd_members}


def decompressed(source: ByteSource, kind: str, limit: int) -> ByteSource:
    return CompressedSource(source.place, source, functools.partial(decompress, kind), limit=limit)


def members(source: ByteSource, stream: Stream, kind: str, limit: int) -> Iterator[ByteSource]:
    """Yield a container's files. Damage is yielded as an `UnreachableSource` for the container."""
    if kind in COMPRESSIONS:
        yield decompressed(source, kind, limit)
        return
    if kind not in _LISTERS:
        raise unopened(source.name, kind)
    try:
        for count, member in enumerate(_LISTERS[kind](source, stream, limit), 1):
            if count > MAX_MEMBERS:
                cause = (
                    f"has more members than the limit of {MAX_MEMBERS:,}; unpack it with another "
                    "tool and read the unpacked files"
                )
                raise LimitError.of(source.name, cause)
            yield member
    except LimitError:
        raise
    except archives.LISTING_ERRORS as error:
        yield archives.damaged(source, kind, error)


def within_archive(outer: FileListing, kind: str, path: str) -> FileListing:
    """List a file or folder in an archive, as in zip://path::archive. No size limit applies."""
    source, stream = _open_archive(outer, kind)
    name = f"{outer.name}/{path}".rstrip("/")
    listed = list(members(source, stream, kind, NO_LIMIT))
    named = [member for member in listed if member.name == name]
    if path and named:
        beside = [m for m in listed if posixpath.dirname(m.name) == posixpath.dirname(name)]
        return FileListing(name, False, named[-1:], lambda: beside)
    # Damage to the archive itself is included, because it may hide files of this folder.
    under = [m for m in listed if m.name.startswith(f"{name}/") or m.place == source.place]
    if not under:
        raise FileNotFoundError(errno.ENOENT, "No such file or folder in the archive", name)
    return FileListing(name, True, under, is_in_archive=True)


def _open_archive(outer: FileListing, kind: str) -> tuple[ByteSource, Stream]:
    """Open the single file in `outer` and check its kind. A compressed tar is decompressed."""
    if outer.is_folder:
        cause = (
            f"is a folder, not a {kind} archive; to read the folder, remove `{kind}://...::` from "
            "the URL"
        )
        raise file_error(outer.name, cause)
    [source] = outer.sources
    stream = source.keep()
    found = container_kind(stream.read(0, PEEK_SIZE))
    if kind == "tar" and found in COMPRESSIONS:
        source = decompressed(source, found, NO_LIMIT)
        stream = source.keep()
        found = container_kind(stream.read(0, PEEK_SIZE))
    if found != kind:
        cause = (
            f"is not a readable {kind} archive: it does not begin like a {kind} file; to let "
            f"ers-wsc detect the format, remove `{kind}://...::` from the URL"
        )
        raise file_error(outer.name, cause)
    return source, stream


def unpacked_start(head: bytes, kind: str) -> bytes:
    """Unpack the first bytes of compressed data. Return no bytes if the data is corrupt."""
    with contextlib.suppress(FormatError):
        if kind in COMPRESSIONS:
            return start_of(decompressed(in_memory(head), kind, MAX_UNPACKED))
    return b""


def starts_within(source: ByteSource, stream: Stream, kind: str, *, is_whole: bool) -> list[bytes]:
    """Unpack the start of a compressed file, or of an archive's first few members."""
    head = stream.read(0, PEEK_SIZE)
    if kind in COMPRESSIONS:
        # A bzip2 block can be longer than `head`, and yields no output until it is complete.
        packed = source if is_whole or kind == "bzip2" else in_memory(head)
        head = start_of(decompressed(packed, kind, MAX_UNPACKED))
        if container_kind(head) != "tar":
            return [head]
        kind, is_whole = "tar", False
    if kind not in ("tar", "zip"):
        return []
    if not is_whole:
        source = in_memory(head)
        if kind == "zip":  # A zip's directory is at its end, which is not available.
            return [start_of(archives.first_zip_member(source, head))]
    first = itertools.islice(members(source, source.open(), kind, MAX_UNPACKED), _PEEKED_MEMBERS)
    return [start_of(member) for member in first if member.place != source.place]
