"""Recognise compressed files and archives by their first bytes."""

import re
import struct
import tarfile
from typing import NamedTuple

from ers_wsc._sources.files import NotExaminedError


class Signature(NamedTuple):
    """How compressed data begins, as patterns of at most `SIGNATURE_SIZE` bytes."""

    usual: bytes
    """This is looked for within other files too."""
    rare: bytes | None = None
    """This counts only where a file or a stream begins."""
    is_proof: bool = False
    """Whether `usual` is too long to occur by chance or in another format."""

    def begins(self, head: bytes) -> bool:
        return any(re.match(each, head, re.DOTALL) for each in (self.usual, self.rare) if each)


SIGNATURE_SIZE = 16
COMPRESSIONS = {
    "gzip": Signature(rb"\x1f\x8b\x08"),
    # An empty stream has its end in place of a block.
    "bzip2": Signature(rb"BZh[1-9]1AY&SY", rare=rb"BZh[1-9]\x17rE8P\x90", is_proof=True),
    "xz": Signature(rb"\xfd7zXZ\0", is_proof=True),
    # A frame that is only to be skipped may come first.
    "zstd": Signature(rb"\x28\xb5\x2f\xfd", rare=rb"[\x50-\x5f]\x2a\x4d\x18"),
    # The third byte holds the options, which few people changed.
    "compress": Signature(rb"\x1f\x9d\x90", rare=rb"\x1f\x9d[\x09-\x10\x89-\x8f]"),
}
ARCHIVES = ("tar", "zip", "CD")
_HET = "HET"
_HET_HEADER = struct.Struct("<HHBB")  # A block's length, that of the last, flags, and a zero.
ISO_SECTOR = 2048
ISO_ROOT = 16 * ISO_SECTOR + 156
"""Where a CD image has the entry of its root folder."""

# These are recognised but not opened. Each has its signature, and the command that unpacks it.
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
_ARCHIVE_SIGNATURES = {
    kind: re.compile(signature, re.DOTALL)
    for kind, signature in (
        ("zip", rb"(?:PK\x07\x08|PK00)?PK\x03\x04"),
        *((kind, signature) for kind, (signature, _) in _CLOSED.items()),
    )
}
# Within another file, a zip shows by a member with a likely version, or by its directory's end.
_ARCHIVE_PROOFS = (
    _CLOSED["7z"][0],
    _CLOSED["RAR"][0],
    rb"PK\x03\x04[\x0a-\x3f]\0",
    rb"PK\x05\x06\0\0\0\0",
)


def container_kind(head: bytes) -> str | None:
    if is_tar_header(head):
        return "tar"
    for kind, signature in COMPRESSIONS.items():
        if signature.begins(head):
            return kind
    for kind, pattern in _ARCHIVE_SIGNATURES.items():
        if pattern.match(head):
            return kind
    if _is_compressed_het(head):
        return _HET
    return "CD" if _is_cd_image(head) else None


def embedded_signatures(*, only_proofs: bool = False) -> re.Pattern[bytes]:
    """Make the pattern that finds packed data anywhere within another file."""
    usual = [each.usual for each in COMPRESSIONS.values() if each.is_proof or not only_proofs]
    return re.compile(b"|".join([*usual, *_ARCHIVE_PROOFS]), re.DOTALL)


def can_open(kind: str) -> bool:
    return kind in ARCHIVES or kind in COMPRESSIONS


def unopened(name: str, kind: str) -> NotExaminedError:
    if kind == _HET:
        cause = (
            "is a compressed HET tape image, which ers-wsc does not open, so it was not examined"
        )
        return NotExaminedError.of(name, f"{cause}; unpack it with `hetupd -d`")
    command = f" with `{_CLOSED[kind][1]}`" if kind in _CLOSED else ""
    cause = f"is a {kind} archive, which ers-wsc does not open, so it was not examined"
    return NotExaminedError.of(name, f"{cause}; unpack it{command}")


def is_tar_header(head: bytes) -> bool:
    """Test its checksum, since old tars have no signature."""
    if not head[148:156].strip(b" \0").isdigit():  # This is a quick no for nearly all else.
        return False
    try:
        tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except (tarfile.HeaderError, ValueError):
        return False
    return True


def _is_cd_image(head: bytes) -> bool:
    """Look for ISO 9660 with a root folder. Without one, recovery can still find files in it."""
    has_root = head[ISO_ROOT : ISO_ROOT + 1] == b"\x22" and head[ISO_ROOT + 25 :][:1] == b"\x02"
    return head.startswith(b"\x01CD001", 16 * ISO_SECTOR) and has_root


def _is_compressed_het(head: bytes) -> bool:
    """Follow the block headers of an AWS or HET image, until one says that it is compressed."""
    offset = last_length = 0
    for _ in range(64):
        header = head[offset : offset + _HET_HEADER.size]
        if len(header) < _HET_HEADER.size:
            break
        length, previous, flags, zero = _HET_HEADER.unpack(header)
        if previous != last_length or zero or flags & 0x1C:
            break
        offset += _HET_HEADER.size
        if flags & 0x80 and flags & 0x03:  # It begins a block of zlib or bzip2.
            return head.startswith((b"\x78", b"BZh"), offset)
        offset, last_length = offset + length, length
    return False
