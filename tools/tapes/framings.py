"""Put bytes between a synthetic tape's records, as drives, Fortran and old file systems do."""

import itertools
import random
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping

Files = Mapping[str, bytes]
Frame = Callable[[bytes, int], bytes]
"""A function that takes a record and its index in the file, and returns the framed record."""

MARK = bytes(4)


def records(content: bytes) -> Iterator[bytes]:
    offset = 0
    while offset < len(content):
        length = int.from_bytes(content[offset + 8 : offset + 12])
        yield content[offset : offset + length]
        offset += length


def framed(content: bytes, frame: Frame) -> bytes:
    return b"".join(map(frame, records(content), itertools.count()))


def blocks(content: bytes, count: int) -> list[bytes]:
    listed = list(records(content))
    return [b"".join(listed[start : start + count]) for start in range(0, len(listed), count)]


def between_words(size: int, order: str = "little") -> Frame:
    def frame(record: bytes, _: int = 0) -> bytes:
        word = len(record).to_bytes(size, order)  # type: ignore[arg-type]
        return word + record + word

    return frame


def padded(content: bytes, block: int, fill: bytes = b"\0") -> bytes:
    return content + fill * (-len(content) % block)


def simh(record: bytes, _: int = 0, *, misread: bool = False) -> bytes:
    word = (len(record) | misread << 31).to_bytes(4, "little")
    return word + padded(record, 2) + word


def labels(names: Iterable[str], number: int) -> list[bytes]:
    return [f"{name}FILE{number:<13}SYNTH{number:04}".ljust(80).encode() for name in names]


def image(
    files: Files, frame: Frame = simh, mark: bytes = MARK, *, labelled: bool = False
) -> bytes:
    """Join all the files into one tape image, with a tape mark after each file."""

    def label_file(*names: str) -> bytes:
        return (
            b"".join(frame(label, 0) for label in labels(names, number)) + mark if labelled else b""
        )

    pieces = []
    for number, content in enumerate(files.values(), 1):
        pieces += [label_file(*["VOL1"] * (number == 1), "HDR1", "HDR2")]
        pieces += [framed(content, frame), mark, label_file("EOF1", "EOF2")]
    return b"".join(pieces) + mark


def aws(files: Files) -> bytes:
    """Return an AWS tape image.

    Each block or tape mark is preceded by its length, the length of the previous block, and flags.
    """
    pieces, previous = [], 0
    for content in files.values():
        for block in (*records(content), b""):
            pieces += [struct.pack("<HHH", len(block), previous, 0xA0 if block else 0x40), block]
            previous = len(block)
    return b"".join(pieces)


def _junk(size: int, seed: int) -> bytes:
    return random.Random(seed).randbytes(size)


FRAMES: dict[str, Frame] = {
    **{f"Fortran {n} {o}": between_words(n, o) for n in (4, 8) for o in ("little", "big")},
    "two-byte words": between_words(2),
    "length first": lambda r, _: len(r).to_bytes(2, "little") + r,
    "IBM variable": lambda r, _: (
        (len(r) + 8).to_bytes(2) + bytes(2) + (len(r) + 4).to_bytes(2) + bytes(2) + r
    ),
    "counter first": lambda r, n: (n + 1).to_bytes(4) + bytes(4) + len(r).to_bytes(4) + r,
    "digits first": lambda r, _: b"%06d" % len(r) + r,
    "line end": lambda r, _: r + b"\r\n",
    "checksum": lambda r, n: r + _junk(6, n + len(r)),
    "markers": lambda r, _: b"<REC>" + r + b"</REC>",
    "zeros to 512": lambda r, _: padded(r, 512),
    "zeros to 8": lambda r, _: padded(r, 8),
    "blanks to 1000": lambda r, _: padded(r, 1000, b" "),
    "fixed blocks": lambda r, _: padded(r, 32768),
    "as long as a product": lambda r, _: padded(r, 16968),
    "junk to 2048": lambda r, n: r + _junk(-len(r) % 2048, n),
    "length and padding": lambda r, _: padded(len(r).to_bytes(4) + r, 512),
}
IMAGES: dict[str, Callable[[Files], bytes]] = {
    "SIMH": image,
    "AWS": aws,
    "SIMH with labels": lambda files: image(files, labelled=True) + b"\xff" * 4,
    "lengths with labels": lambda files: image(
        files, FRAMES["length first"], bytes(2), labelled=True
    ),
    "labels alone": lambda files: image(files, lambda r, _: r, b"", labelled=True),
    "a header for each file": lambda files: b"".join(
        b"FILE %-11d" % len(content) + content for content in files.values()
    ),
    "a header and padding": lambda files: b"".join(
        padded(b"\0\x0b" + name.encode(), 128) + padded(c, 128) for name, c in files.items()
    ),
    "SIMH in blocks": lambda files: b"".join(
        b"".join(map(simh, blocks(content, 2))) + MARK for content in files.values()
    ),
    "SIMH with padding and erase gaps": lambda files: image(
        files, lambda r, n: b"\xfe\xff\xff\xff" * (n == 2) + simh(padded(r, 512))
    ),
    "a trailer after each file": lambda files: b"".join(
        content + b"END OF FILE\r\n" for content in files.values()
    ),
    "a line end after each file": lambda files: b"".join(c + b"\n" for c in files.values()),
    "IBM blocks": lambda files: b"".join(
        (len(block) + 4).to_bytes(2) + bytes(2) + framed(block, lambda r, _: len(r).to_bytes(4) + r)
        for content in files.values()
        for block in blocks(content, 3)
    ),
    "VMS": lambda files: b"".join(
        padded(framed(c, FRAMES["length first"]) + b"\xff\xff", 512) for c in files.values()
    ),
    "sectors": lambda files: _junk(40_000, 0) + b"".join(padded(c, 2048) for c in files.values()),
    "padded with end-of-file bytes": lambda files: b"".join(
        content + b"\x1a" * 100 for content in files.values()
    ),
}
