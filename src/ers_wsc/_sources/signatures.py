"""Recognise compressed files and archives by their first bytes."""

import re
import struct
import tarfile
from typing import NamedTuple

from ers_wsc._sources.files import NotExaminedError


class Signature(NamedTuple):
    """The patterns that compressed data begins with, each matching up to `SIGNATURE_SIZE` bytes."""

    usual: bytes
    """The common signature, which is also searched for inside other files."""
    rare: bytes | None = None
    """A rare signature, which is recognised only at the start of a file or stream."""
    is_proof: bool = False
    """Whether `usual` is too long to occur by chance or in another format."""

    def begins(self, head: bytes) -> bool:
        return any(re.match(each, head, re.DOTALL) for each in (self.usual, self.rare) if each)


SIGNATURE_SIZE = 16
COMPRESSIONS = {
    "gzip": Signature(rb"\x1f\x8b\x08"),
    # An empty stream has an end marker instead of a first block.
    "bzip2": Signature(rb"BZh[1-9]1AY&SY", rare=rb"BZh[1-9]\x17rE8P\x90", is_proof=True),
    "xz": Signature(rb"\xfd7zXZ\0", is_proof=True),
    # The data may begin with a skippable frame.
    "zstd": Signature(rb"\x28\xb5\x2f\xfd", rare=rb"[\x50-\x5f]\x2a\x4d\x18"),
    # The third byte holds the options, which were rarely changed from the default.
    "compress": Signature(rb"\x1f\x9d\x90", rare=rb"\x1f\x9d[\x09-\x10\x89-\x8f]"),
}
ARCHIVES = ("tar", "zip", "CD")
_HET = "HET"
# The fields are the block's length, the previous block's length, flags and a zero byte.
_HET_HEADER = struct.Struct("<HHBB")
ISO_SECTOR = 2048
ISO_ROOT = 16 * ISO_SECTOR + 156
"""The offset of the root folder's entry in a CD image."""

# These formats are recognised but not opened. Each has a signature and a command that unpacks it.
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
# Inside another file, a zip archive is recognised by a member header with a plausible version
# number, or by the end record of its directory.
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
    """Compile the pattern that finds compressed data or an archive anywhere inside another file."""
    usual = [each.usual for each in COMPRESSIONS.values() if each.is_proof or not only_proofs]
    return re.compile(b"|".join([*usual, *_ARCHIVE_PROOFS]), re.DOTALL)


def can_open(kind: str) -> bool:
    return kind in ARCHIVES or kind in COMPRESSIONS


def unopened(name: str, kind: str) -> NotExaminedError:
    what = f"is packed in the {kind} format"
    tool = f"`{_CLOSED[kind][1]}`" if kind in _CLOSED else "another tool"
    if kind == _HET:
        what, tool = "is a compressed HET tape image", "`hetupd -d`"
    cause = (
        f"{what}, which ers-wsc cannot unpack, so it was not examined; unpack it with {tool} and "
        "read the result"
    )
    return NotExaminedError.of(name, cause)


def is_tar_header(head: bytes) -> bool:
    """Recognise a tar header by its checksum, because old tar formats have no signature."""
    if not head[148:156].strip(b" \0").isdigit():  # This quickly rejects almost all other data.
        return False
    try:
        tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except (tarfile.HeaderError, ValueError):
        return False
    return True


def _is_cd_image(head: bytes) -> bool:
    """Return whether `head` begins an ISO 9660 image that has a root folder.

    An image without a root folder is left to the recovery code, which can still find files in it.
    """
    has_root = head[ISO_ROOT : ISO_ROOT + 1] == b"\x22" and head[ISO_ROOT + 25 :][:1] == b"\x02"
    return head.startswith(b"\x01CD001", 16 * ISO_SECTOR) and has_root


def _is_compressed_het(head: bytes) -> bool:
    """Return whether the block headers of an AWS or HET image lead to a compressed block."""
    offset = last_length = 0
    for _ in range(64):
        header = head[offset : offset + _HET_HEADER.size]
        if len(header) < _HET_HEADER.size:
            break
        length, previous, flags, zero = _HET_HEADER.unpack(header)
        if previous != last_length or zero or flags & 0x1C:
            break
        offset += _HET_HEADER.size
        if flags & 0x80 and flags & 0x03:  # This header begins a zlib or bzip2 block.
            return head.startswith((b"\x78", b"BZh"), offset)
        offset, last_length = offset + length, length
    return False
