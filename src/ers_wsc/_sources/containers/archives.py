"""List the members of tar and zip archives and CD images. Names are only ever shown."""

import functools
import posixpath
import struct
import tarfile
import zipfile
from collections.abc import Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, NotExaminedError, refusal
from ers_wsc._sources.files import (
    HEAD_SIZE,
    MAX_UNPACKED,
    UNPACK_ERRORS,
    CompressedFile,
    Place,
    SourceFile,
    SpecialFile,
    StoredMember,
    UnreachableFile,
    Write,
    copy,
)

LISTING_ERRORS = (*UNPACK_ERRORS, tarfile.TarError, struct.error, IndexError)

_BLOCK = tarfile.BLOCKSIZE
_ZIP_HEADER = struct.Struct("<4s4xH16xHH")  # signature, method, and the lengths of name and extra
_SECTOR = 2048
_ISO_VOLUME = 16 * _SECTOR
_ISO_ENTRY = struct.Struct("<BBI4xI11xB6xB")  # size, attributes, sector, length, flags, name's size
_ISO_ROOT = _ISO_VOLUME + 156


def _place(archive: SourceFile, member: str, offset: int) -> Place:
    member, identity = member.removeprefix("./"), archive.place.identity
    folder = (identity, posixpath.dirname(member))
    return Place(f"{archive.name}/{member}", folder, (identity, offset))


def damaged(archive: SourceFile, kind: str, cause: object) -> UnreachableFile:
    return UnreachableFile(
        archive.place, refusal(archive.name, f"is a damaged {kind} archive: {cause}")
    )


def is_tar_header(head: bytes) -> bool:
    """By its checksum, since old tars have no signature."""
    if not head[148:156].strip(b" \0").isdigit():  # a quick no for nearly all else
        return False
    try:
        tarfile.TarInfo.frombuf(head[:_BLOCK], "utf-8", "replace")
    except (tarfile.HeaderError, ValueError):
        return False
    return True


def tar_members(source: SourceFile, stream: Stream, limit: int) -> Iterator[SourceFile]:
    """tarfile takes a broken header for the end, so check what follows, and go on after it."""
    offset = 0
    windows: dict[str, tuple[int, int]] = {}
    while offset < stream.size:
        end = offset + _BLOCK
        try:
            with tarfile.open(fileobj=stream.file(offset), mode="r:") as archive:
                while (member := archive.next()) is not None:
                    if member.size < 0 or archive.offset <= member.offset:
                        raise tarfile.ReadError(f"{member.name} has a negative size")
                    end = max(end, archive.offset)
                    if not member.isdir():
                        yield _tar_member(source, member, windows, limit)
            offset = stream.skip_fill(end, stream.size) if end < stream.size else end
            is_followed = offset == stream.size or is_tar_header(stream.read(offset, _BLOCK))
            if offset - end < _BLOCK or not is_followed:
                raise tarfile.ReadError(f"no member or end marker is at byte offset {end}")
        except LISTING_ERRORS as error:
            yield damaged(source, "tar", error)
            offset = _next_tar_header(stream, end)


def _next_tar_header(stream: Stream, start: int) -> int:
    """At any byte where there is a signature, since the damage may have shifted the rest."""
    signature, within = b"ustar", 257
    for base in range(start, stream.size, HEAD_SIZE):
        chunk = stream.read(base, HEAD_SIZE + _BLOCK)
        places, found = set(range(0, HEAD_SIZE, _BLOCK)), within - 1
        while (found := chunk.find(signature, found + 1)) >= 0:
            places.add(found - within)
        for place in sorted(places):
            if is_tar_header(chunk[place : place + _BLOCK]):
                return base + place
    return stream.size


def _tar_member(
    source: SourceFile, member: tarfile.TarInfo, windows: dict[str, tuple[int, int]], limit: int
) -> SourceFile:
    place = _place(source, member.name, member.offset)
    if member.issparse():
        return CompressedFile(place, source, functools.partial(_fill_holes, member), limit=limit)
    if member.isfile() or not (member.islnk() or member.issym() or member.isdev()):
        windows[member.name] = member.offset_data, member.size
        return StoredMember(place, source, *windows[member.name])
    if member.islnk() and member.linkname in windows:
        return StoredMember(place, source, *windows[member.linkname])
    return SpecialFile(place)


def _fill_holes(member: tarfile.TarInfo, stream: Stream, write: Write) -> None:
    stored, written = member.offset_data, 0
    pieces: list[tuple[int, int]] = [*member.sparse, (member.size, 0)]  # type: ignore[misc]
    for start, size in pieces:
        for hole in range(written, start, HEAD_SIZE):
            write(bytes(min(HEAD_SIZE, start - hole)))
        piece = stream.window(stream.name, stored, max(size, 0))
        copy(piece.file(), write)
        if piece.is_cut:
            raise EOFError
        stored, written = stored + piece.size, max(written, start + piece.size)


def zip_members(source: SourceFile, stream: Stream, limit: int) -> Iterator[SourceFile]:
    with zipfile.ZipFile(stream.file()) as archive:
        entries = archive.infolist()
    files = [item for item in entries if item.file_size or not item.is_dir()]
    # A folder's entry counts here, since `zip -r` writes one first.
    start = min((item.header_offset for item in entries), default=0)
    if start > _ZIP_HEADER.size:
        # zipfile sees only the last of archives that were joined.
        yield StoredMember(_place(source, f"(its first {start} bytes)", -1), source, 0, start)
    for index, item in enumerate(files):
        place = _place(source, item.filename, index)
        if len(files) == 1:  # a file that was zipped on its own still belongs with its neighbours
            place = place._replace(folder=source.place.folder)
        # zipfile puts no bound on one read from the other methods.
        is_bounded = item.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if item.flag_bits & 1 or not (is_bounded or limit > MAX_UNPACKED):
            why = "encrypted" if item.flag_bits & 1 else "neither stored nor deflated"
            cause = f"is {why} and was not examined; unpack it yourself"
            yield UnreachableFile(place, NotExaminedError.of(place.name, cause))
        else:
            yield CompressedFile(place, source, functools.partial(_unzip, item), limit=limit)


def _unzip(item: zipfile.ZipInfo, stream: Stream, write: Write) -> None:
    """From the member's own header, so that the directory is read once for all members."""
    header = stream.read(max(item.header_offset, 0), _ZIP_HEADER.size).ljust(_ZIP_HEADER.size)
    signature, _, name, extra = _ZIP_HEADER.unpack(header)
    if signature != b"PK\x03\x04":
        raise ValueError(f"no member starts at byte offset {item.header_offset}")
    file = stream.file(item.header_offset + _ZIP_HEADER.size + name + extra)
    copy(zipfile.ZipExtFile(file, "r", item), write)  # type: ignore[arg-type]


def first_zip_member(source: SourceFile, head: bytes) -> SourceFile:
    """For when only the head of a zip archive is at hand."""
    item = zipfile.ZipInfo()
    _, method, *_ = _ZIP_HEADER.unpack_from(head.ljust(_ZIP_HEADER.size))
    item.compress_type = zipfile.ZIP_DEFLATED if method else zipfile.ZIP_STORED
    item.header_offset, item.compress_size, item.file_size = 0, MAX_UNPACKED, MAX_UNPACKED
    item.CRC = None  # type: ignore[assignment]
    return CompressedFile(source.place, source, functools.partial(_unzip, item))


def is_cd_image(head: bytes) -> bool:
    """ISO 9660 with a root folder. Without one, the walk can still find plain files in it."""
    root = head[_ISO_ROOT : _ISO_ROOT + _ISO_ENTRY.size]
    return head.startswith(b"\x01CD001", _ISO_VOLUME) and root[:1] + root[25:26] == b"\x22\x02"


def cd_members(source: SourceFile, stream: Stream, limit: int) -> Iterator[SourceFile]:
    _, _, sector, length, *_ = _ISO_ENTRY.unpack(stream.read(_ISO_ROOT, _ISO_ENTRY.size))
    folders, seen = [("", sector, length)], {sector}
    for path, sector, length in folders:
        try:
            for name, offset, start, size, flags in _cd_entries(stream, sector * _SECTOR, length):
                place = _place(source, path + name, offset)
                if flags & 0x80:
                    cause = "is stored in several extents and was not examined; mount the image"
                    yield UnreachableFile(place, NotExaminedError.of(place.name, cause))
                elif not flags & 2:
                    yield StoredMember(place, source, start * _SECTOR, size)
                elif start not in seen:
                    seen.add(start)
                    folders.append((f"{path[-4096:]}{name}/", start, size))
        except (struct.error, FormatError) as error:
            yield damaged(source, "ISO 9660", f"the folder /{path} cannot be listed: {error}")


def _cd_entries(
    stream: Stream, start: int, length: int
) -> Iterator[tuple[str, int, int, int, int]]:
    """No entry crosses the end of a sector. The first two are the folder itself and its parent."""
    for base in range(start, start + max(length, 1), _SECTOR):
        sector, at = stream.read(base, _SECTOR), 0
        if len(sector) < _SECTOR or not sector[0]:
            raise struct.error(f"no entry is at byte offset {base}")
        while sector[at:].strip(b"\0"):
            size, skipped, first, extent, flags, name_size = _ISO_ENTRY.unpack_from(sector, at)
            if size < _ISO_ENTRY.size + name_size:
                raise struct.error(f"no entry is at byte offset {base + at}")
            name = sector[at + _ISO_ENTRY.size :][:name_size].decode("latin-1")
            if name not in ("\0", "\1"):
                yield name.partition(";")[0].rstrip("."), base + at, first + skipped, extent, flags
            at += size
