"""List the members of tar archives, zip archives and CD images.

Member names are only displayed. They are never used as paths on disk.
"""

import functools
import posixpath
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, file_error
from ers_wsc._sources.containers.unpack import CompressedSource, StoredSource, as_file, part_of
from ers_wsc._sources.files import (
    MAX_UNPACKED,
    PEEK_SIZE,
    UNPACK_ERRORS,
    ByteSource,
    EmptySource,
    NotExaminedError,
    Place,
    UnreachableSource,
    Write,
    copy_file,
)
from ers_wsc._sources.signatures import ISO_ROOT, ISO_SECTOR, is_tar_header

LISTING_ERRORS = (*UNPACK_ERRORS, tarfile.TarError, struct.error, IndexError)

_BLOCK = tarfile.BLOCKSIZE
_ZIP_HEADER = struct.Struct("<4s4xH16xHH")  # signature, method, and the lengths of name and extra
# The fields are the entry's size, attributes, sector, length, flags and the name's size.
_ISO_ENTRY = struct.Struct("<BBI4xI11xB6xB")
_ISO_FOLDER = 0x02
_ISO_MULTI_EXTENT = 0x80
_ZIP_REMEDY = (
    "; to recover what is intact, unpack the zip with `7z x` or `bsdtar -xf`, "
    'and read the files with --salvage (errors="warn" in Python)'
)


def _place(archive: ByteSource, member: str, offset: int) -> Place:
    member, identity = member.removeprefix("./"), archive.place.identity
    folder = (identity, posixpath.dirname(member))
    return Place(f"{archive.name}/{member}", folder, (identity, offset))


def damaged(archive: ByteSource, kind: str, cause: object) -> UnreachableSource:
    """Return a source that represents the archive itself and reports its damage."""
    message = f"is a damaged {kind} archive: {cause}{_ZIP_REMEDY if kind == 'zip' else ''}"
    return UnreachableSource(archive.place, file_error(archive.name, message))


def tar_members(source: ByteSource, stream: Stream, limit: int) -> Iterator[ByteSource]:
    """List the members of a tar archive.

    Python's tarfile treats a broken header as the end of the archive. This function therefore
    checks for a real end marker, and otherwise continues at the next valid header.
    """
    offset = 0
    extents: dict[str, tuple[int, int]] = {}
    while offset < stream.size:
        end = offset + _BLOCK
        try:
            with tarfile.open(fileobj=as_file(stream, offset), mode="r:") as archive:
                while (member := archive.next()) is not None:
                    if member.size < 0 or archive.offset <= member.offset:
                        raise tarfile.ReadError(f"{member.name} has a negative size")
                    end = max(end, archive.offset)
                    if not member.isdir():
                        yield _tar_member(source, member, extents, limit)
            offset = _skip_end_marker(stream, end)
        except LISTING_ERRORS as error:
            yield damaged(source, "tar", error)
            offset = _next_tar_header(stream, end)


def _skip_end_marker(stream: Stream, end: int) -> int:
    """Return the offset of the next tar archive, or the end of the stream.

    Raise `tarfile.ReadError` if there is no end marker at `end`.
    """
    offset = stream.skip_fill(end, stream.size) if end < stream.size else end
    is_followed = offset == stream.size or is_tar_header(stream.read(offset, _BLOCK))
    if offset - end < _BLOCK or not is_followed:
        raise tarfile.ReadError(
            f"expected the next file or the archive's end marker at byte offset {end}"
        )
    return offset


def _next_tar_header(stream: Stream, start: int) -> int:
    """Find the next header. Damage may have shifted it, so also try every signature found."""
    signature, within = b"ustar", 257
    for base in range(start, stream.size, PEEK_SIZE):
        chunk = stream.read(base, PEEK_SIZE + _BLOCK)
        places = set(range(0, PEEK_SIZE, _BLOCK))
        found = chunk.find(signature, within)
        while found >= 0:
            places.add(found - within)
            found = chunk.find(signature, found + 1)
        for place in sorted(places):
            if is_tar_header(chunk[place : place + _BLOCK]):
                return base + place
    return stream.size


def _tar_member(
    source: ByteSource, member: tarfile.TarInfo, extents: dict[str, tuple[int, int]], limit: int
) -> ByteSource:
    """Return the source for a member, and record its extent in `extents` for later hard links."""
    place = _place(source, member.name, member.offset)
    if member.issparse():
        return CompressedSource(place, source, functools.partial(_fill_holes, member), limit=limit)
    if member.isfile() or not (member.islnk() or member.issym() or member.isdev()):
        extents[member.name] = member.offset_data, member.size
        return StoredSource(place, source, *extents[member.name])
    if member.islnk() and member.linkname in extents:
        return StoredSource(place, source, *extents[member.linkname])
    return EmptySource(place)


def _fill_holes(member: tarfile.TarInfo, stream: Stream, write: Write) -> None:
    """Write a sparse member in full, with zeros in its holes."""
    stored, written = member.offset_data, 0
    pieces: list[tuple[int, int]] = [*member.sparse, (member.size, 0)]  # type: ignore[misc]
    for start, size in pieces:
        for hole in range(written, start, PEEK_SIZE):
            write(bytes(min(PEEK_SIZE, start - hole)))
        piece = part_of(stream, stream.name, stored, max(size, 0))
        copy_file(as_file(piece), write)
        if piece.is_cut:
            raise EOFError
        stored, written = stored + piece.size, max(written, start + piece.size)


def zip_members(source: ByteSource, stream: Stream, limit: int) -> Iterator[ByteSource]:
    with zipfile.ZipFile(as_file(stream)) as archive:
        entries = archive.infolist()
    files = [item for item in entries if item.file_size or not item.is_dir()]
    # Folder entries are included here, because `zip -r` writes one first.
    start = min((item.header_offset for item in entries), default=0)
    if start > _ZIP_HEADER.size:
        # If several archives were concatenated, zipfile sees only the last one.
        yield StoredSource(_place(source, f"(its first {start} bytes)", -1), source, 0, start)
    for number, item in enumerate(files):
        yield _zip_member(source, item, number, limit)


def _zip_member(source: ByteSource, item: zipfile.ZipInfo, number: int, limit: int) -> ByteSource:
    place = _place(source, item.filename, number)
    is_encrypted = item.flag_bits & 1
    # With other compression methods, zipfile does not limit how much a single read unpacks.
    is_bounded = item.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if is_encrypted or not (is_bounded or limit > MAX_UNPACKED):
        why = "encrypted" if is_encrypted else "compressed with a zip method other than deflate"
        cause = (
            f"is {why}, so it was not examined; unpack the zip archive with another tool and read "
            "the unpacked files"
        )
        return UnreachableSource(place, NotExaminedError.of(place.name, cause))
    return CompressedSource(place, source, functools.partial(_unzip, item), limit=limit)


def _unzip(item: zipfile.ZipInfo, stream: Stream, write: Write) -> None:
    """Unpack a member using its local header, so that the zip's directory is read only once."""
    header = stream.read(max(item.header_offset, 0), _ZIP_HEADER.size).ljust(_ZIP_HEADER.size)
    signature, _, name, extra = _ZIP_HEADER.unpack(header)
    try:
        if signature != b"PK\x03\x04":
            raise zipfile.BadZipFile(f"expected a zip member at byte offset {item.header_offset}")
        file = as_file(stream, item.header_offset + _ZIP_HEADER.size + name + extra)
        copy_file(zipfile.ZipExtFile(file, "r", item), write)  # type: ignore[arg-type]
    except (zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"{error}{_ZIP_REMEDY}") from error


def first_zip_member(source: ByteSource, head: bytes) -> ByteSource:
    """Return the first member of a zip archive when only the archive's start is available."""
    item = zipfile.ZipInfo()
    _, method, *_ = _ZIP_HEADER.unpack_from(head.ljust(_ZIP_HEADER.size))
    item.compress_type = zipfile.ZIP_DEFLATED if method else zipfile.ZIP_STORED
    item.header_offset, item.compress_size, item.file_size = 0, MAX_UNPACKED, MAX_UNPACKED
    item.CRC = None  # type: ignore[assignment]
    return CompressedSource(source.place, source, functools.partial(_unzip, item))


def cd_members(source: ByteSource, stream: Stream, limit: int) -> Iterator[ByteSource]:
    _, _, sector, length, *_ = _ISO_ENTRY.unpack(stream.read(ISO_ROOT, _ISO_ENTRY.size))
    folders, seen = [("", sector, length)], {sector}
    for path, sector, length in folders:
        try:
            entries = _cd_entries(stream, sector * ISO_SECTOR, length)
            for name, offset, start, size, flags in entries:
                place = _place(source, path + name, offset)
                if flags & _ISO_MULTI_EXTENT:
                    cause = (
                        "is stored in several extents, so it was not examined; mount the CD image "
                        "and read the mounted folder"
                    )
                    yield UnreachableSource(place, NotExaminedError.of(place.name, cause))
                elif not flags & _ISO_FOLDER:
                    yield StoredSource(place, source, start * ISO_SECTOR, size)
                elif start not in seen:
                    seen.add(start)
                    folders.append((f"{path[-4096:]}{name}/", start, size))
        except (struct.error, FormatError) as error:
            yield damaged(source, "ISO 9660", f"the folder /{path} cannot be listed: {error}")


def _cd_entries(
    stream: Stream, start: int, length: int
) -> Iterator[tuple[str, int, int, int, int]]:
    """List a folder, without the first two entries, which are the folder itself and its parent."""
    for base in range(start, start + max(length, 1), ISO_SECTOR):
        sector, at = stream.read(base, ISO_SECTOR), 0
        if len(sector) < ISO_SECTOR or not sector[0]:
            raise struct.error(f"expected a directory entry at byte offset {base}")
        while sector[at:].strip(b"\0"):
            size, skipped, first, extent, flags, name_size = _ISO_ENTRY.unpack_from(sector, at)
            if size < _ISO_ENTRY.size + name_size:
                raise struct.error(f"expected a directory entry at byte offset {base + at}")
            name = sector[at + _ISO_ENTRY.size :][:name_size].decode("latin-1")
            if name not in ("\0", "\1"):
                yield name.partition(";")[0].rstrip("."), base + at, first + skipped, extent, flags
            at += size
