"""Recognise compressed files and archives by content, and list what is in them."""

import bz2
import functools
import lzma
import posixpath
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, cast

from ers_wsc._issues import FormatError, Issue, LimitError, refusal
from ers_wsc._unpack.blobs import (
    HEAD_SIZE,
    MAX_UNPACKED,
    UNPACK_ERRORS,
    Blob,
    Packed,
    Window,
    chunks_of,
    too_large,
)
from ers_wsc._unpack.streams import Stream, StreamFile

MAX_NESTING = 8
MAX_MEMBERS = 100_000
_MAX_RATIO, _ALWAYS_ALLOWED = 100, 256 << 20
_MAX_XZ_MEMORY = 256 << 20
_PACKED_CHUNK = 32 << 10

_DECOMPRESSORS: dict[str, Callable[[], Any]] = {
    "gzip": lambda: zlib.decompressobj(16 + zlib.MAX_WBITS),
    "bzip2": bz2.BZ2Decompressor,
    "xz": lambda: lzma.LZMADecompressor(memlimit=_MAX_XZ_MEMORY),
}
_SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b\x08"),
    "bzip2": re.compile(rb"BZh[1-9]1AY&SY"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "zip": re.compile(rb"PK\x03\x04"),
    "compress": re.compile(rb"\x1f\x9d"),
}


def container_kind(head: bytes) -> str | None:
    if _is_tar_header(head):  # by its checksum, since old tars have no signature
        return "tar"
    return next((kind for kind, signature in _SIGNATURES.items() if signature.match(head)), None)


def unpack_limit(packed_size: int) -> int:
    """How much may come out of a file, all layers and members together."""
    return min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, packed_size * _MAX_RATIO))


def members(blob: Blob, kind: str, limit: int) -> Iterator[Blob]:
    """What a container holds. Names are only ever shown; they are never used as paths."""
    if kind == "compress":
        raise _unsupported(blob.name, "is packed with Unix compress (.Z)")
    if kind in _DECOMPRESSORS:
        yield Packed(blob.name, blob.folder, blob, functools.partial(_decompress, kind), limit)
        return
    try:
        listing = _tar_members(blob) if kind == "tar" else _zip_members(blob, limit)
        for count, member in enumerate(listing, 1):
            if count > MAX_MEMBERS:
                raise LimitError.of(
                    blob.name, f"has more than the limit of {MAX_MEMBERS:,} members"
                )
            if member:
                yield member
    except FormatError:
        raise
    except (*UNPACK_ERRORS, tarfile.TarError, struct.error, IndexError) as error:
        raise refusal(blob.name, f"is a damaged {kind} archive: {error}") from error


def _unsupported(name: str, cause: str) -> FormatError:
    """Only a warning among other files, since nothing says that it is damaged or a tape."""
    return FormatError(Issue("warning", name, f"{cause}; unpack it yourself"))


def _file(stream: Stream) -> IO[bytes]:
    return cast(IO[bytes], StreamFile(stream))


def _decompress(kind: str, stream: Stream) -> Iterator[bytes]:
    """Every stream in the file. The standard file classes stop quietly at padding or junk."""
    offset = 0
    while offset < stream.size:
        if not _SIGNATURES[kind].match(stream.read(offset, 16)):
            raise EOFError
        decompressor = _DECOMPRESSORS[kind]()
        while not decompressor.eof:
            data = getattr(decompressor, "unconsumed_tail", b"")  # zlib's way to ask for more room
            needs_input = getattr(decompressor, "needs_input", not data)
            if needs_input:
                data = stream.read(offset, _PACKED_CHUNK)
                offset += len(data)
            chunk = decompressor.decompress(data, HEAD_SIZE)
            if needs_input and not (data or chunk):
                raise EOFError
            yield chunk
        offset = stream.skip_fill(offset - len(decompressor.unused_data), stream.size)


def _names(archive: Blob, member: str) -> tuple[str, str]:
    name = f"{archive.name}/{member.removeprefix('./')}"
    return name, posixpath.dirname(name)


def _is_tar_header(head: bytes) -> bool:
    try:
        tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except (tarfile.HeaderError, ValueError):
        return False
    return True


def _tar_members(blob: Blob) -> Iterator[Blob | None]:
    """tarfile takes a broken header for the end, so check what follows. It may be another tar."""
    stream, offset = blob.open(), 0
    while offset < stream.size:
        if not _is_tar_header(stream.read(offset, tarfile.BLOCKSIZE)):
            raise tarfile.ReadError(f"no member starts at byte offset {offset}")
        file = _file(stream)
        file.seek(offset)
        with tarfile.open(fileobj=file, mode="r:") as archive:
            while (member := archive.next()) is not None:
                if member.size < 0 or archive.offset <= member.offset:
                    raise tarfile.ReadError(f"{member.name} has a negative size")
                if member.issparse():
                    raise _unsupported(blob.name, f"holds a sparse file, {member.name}")
                place = (member.offset_data, member.size)
                yield Window(*_names(blob, member.name), blob, *place) if member.isfile() else None
            end = max(archive.offset, offset + 1)
        offset = stream.skip_fill(end, stream.size)
        if offset - end < tarfile.BLOCKSIZE:
            raise tarfile.ReadError(f"no member or end marker is at byte offset {end}")


def _zip_archive(stream: Stream) -> zipfile.ZipFile:
    """Reads the directory once for all members."""
    if stream.index is None:
        stream.index = zipfile.ZipFile(_file(stream))
    return cast(zipfile.ZipFile, stream.index)


def _unzip(index: int, stream: Stream) -> Iterator[bytes]:
    archive = _zip_archive(stream)
    member = archive.infolist()[index]
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile puts no bound on one read from the others.
        raise _unsupported(stream.name, "has a member that is neither stored nor deflated")
    yield from chunks_of(archive.open(member))


def _zip_members(blob: Blob, limit: int) -> Iterator[Blob]:
    listing = _zip_archive(blob.open()).infolist()
    files = {index: item for index, item in enumerate(listing) if not item.filename.endswith("/")}
    if sum(item.file_size for item in files.values()) > limit:
        raise too_large(blob.name, limit)
    for index, item in files.items():
        name, folder = _names(blob, item.filename)
        # A file that was zipped on its own still belongs with its neighbours.
        folder = blob.folder if len(files) == 1 else folder
        yield Packed(name, folder, blob, functools.partial(_unzip, index), limit)
