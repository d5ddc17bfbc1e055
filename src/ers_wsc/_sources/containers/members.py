"""Recognise compressed files and archives by content, and list what is in them."""

import functools
import re
from collections.abc import Iterator

from ers_wsc._files import Stream
from ers_wsc._issues import LimitError, NotExaminedError
from ers_wsc._sources.containers import archives, compression
from ers_wsc._sources.files import MAX_UNPACKED, CompressedFile, SourceFile

MAX_NESTING = 8
MAX_MEMBERS = 100_000
NO_LIMIT = 1 << 62
_MAX_RATIO, _ALWAYS_ALLOWED = 100, 256 << 20

_LISTERS = {"tar": archives.tar_members, "zip": archives.zip_members, "CD": archives.cd_members}
# Recognised but not opened: the signature, and the command that unpacks it.
_CLOSED = {
    "7z": (rb"7z\xbc\xaf\x27\x1c", "7z x"),
    "RAR": (rb"Rar!\x1a\x07", "unrar x"),
    "lz4": (rb"\x04\x22\x4d\x18|\x02\x21\x4c\x18", "lz4 -d"),
    "lzip": (rb"LZIP\x01", "lzip -d"),
    "lzma": (rb"\x5d\0\0[\0\x01\x08\x10\x20\x40\x80][\0-\x04](?:\xff{8}|.{5}\0{3})\0", "xz -d"),
    "lzop": (rb"\x89LZO\0", "lzop -d"),
    "pack": (rb"\x1f\x1e[\0-\x0f]", "gzip -d"),
    "LHA": (rb"..-l[hz][0-9ds]-", "lha x"),
    "ARJ": (rb"\x60\xea.[\0-\x0a]\x1e", "arj x"),
    "Zoo": (rb"ZOO \d\.\d\d Archive", "zoo x"),
    "cabinet": (rb"MSCF\0{4}", "cabextract"),
    "SquashFS": (rb"hsqs", "unsquashfs"),
}
_SIGNATURES = {
    kind: re.compile(signature, re.DOTALL)
    for kind, signature in (
        *compression.SIGNATURES.items(),
        ("zip", rb"(?:PK\x07\x08|PK00)?PK\x03\x04"),
        *((kind, signature) for kind, (signature, _) in _CLOSED.items()),
    )
}


def container_kind(head: bytes) -> str | None:
    if archives.is_tar_header(head):
        return "tar"
    kind = next((kind for kind, signature in _SIGNATURES.items() if signature.match(head)), None)
    return kind or ("CD" if archives.is_cd_image(head) else None)


def can_open(kind: str | None) -> bool:
    return kind in _LISTERS or is_compression(kind)


def is_compression(kind: str | None) -> bool:
    return kind in compression.SIGNATURES


def unopened(name: str, kind: str) -> NotExaminedError:
    command = f" with `{_CLOSED[kind][1]}`" if kind in _CLOSED else ""
    cause = f"is a {kind} archive, which ers-wsc does not open, so it was not examined"
    return NotExaminedError.of(name, f"{cause}; unpack it{command}")


def unpack_limit(packed_size: int) -> int:
    """How much may come out of a file, all layers and members together."""
    return min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, packed_size * _MAX_RATIO))


def decompressed(source: SourceFile, kind: str, limit: int) -> SourceFile:
    return CompressedFile(
        source.place, source, functools.partial(compression.decompress, kind), limit=limit
    )


def members(source: SourceFile, stream: Stream, kind: str, limit: int) -> Iterator[SourceFile]:
    """What a container holds. Damage to the container comes as a member in its own place."""
    if is_compression(kind):
        yield decompressed(source, kind, limit)
        return
    if kind not in _LISTERS:
        raise unopened(source.name, kind)
    try:
        for count, member in enumerate(_LISTERS[kind](source, stream, limit), 1):
            if count > MAX_MEMBERS:
                raise LimitError.of(
                    source.name, f"has more than the limit of {MAX_MEMBERS:,} members"
                )
            yield member
    except LimitError:
        raise
    except archives.LISTING_ERRORS as error:
        yield archives.damaged(source, kind, error)
