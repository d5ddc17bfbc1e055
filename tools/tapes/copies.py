"""Make undamaged copies of a synthetic tape from parameters, as a drive or a file system might.

    [ block's words [ record's words RECORD ] [ ... ] fill ] [ next block ... ]

In this module, "words" are the framing bytes around a record or a block, such as a length, and
`fill` is the byte that pads a block. The padding may also be outside the block's words.
"""

import itertools
import random
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from tools.tapes import framings
from tools.tapes.framings import FRAMES, Files, Frame, padded
from tools.tapes.tape_builder import DATA, VOLUME, record

PRODUCT_START = 20  # The number of bytes in a data record before its product.
WORDS: dict[str, Frame] = {
    "none": lambda content, _: content,
    "IBM": lambda content, _: ((len(content) + 4) % 65536).to_bytes(2) + bytes(2) + content,
    "VMS": lambda content, _: (len(content) % 65536).to_bytes(2, "little") + padded(content, 2),
    "SIMH": framings.simh,
    "count after": lambda content, number: content + (number + 1).to_bytes(2),
    **{name: frame for name, frame in FRAMES.items() if name.startswith("Fortran")},
    **{n: FRAMES[n] for n in ("counter first", "digits first", "line end", "checksum", "markers")},
}
ALL_FRAMES = WORDS | FRAMES
"""All the framings, including those that add their own padding, which may be random bytes."""
FILE_ENDS: dict[str, tuple[bytes, bytes]] = {
    "none": (b"", b""),
    "a mark": (b"", framings.MARK),
    "an end-of-file byte": (b"", b"\x1a"),
    "a header": (b"FILE OF RECORDS\n", b""),
    "labels": (b"HDR1FILE".ljust(80) + b"HDR2".ljust(80), b"EOF1FILE".ljust(80)),
}
"""The bytes that are written before and after each file."""


@dataclass(frozen=True)
class Copy:
    record_words: str = "none"
    block_words: str = "none"
    per_block: int | None = 1
    """The number of records in a block, or None for as many as fit."""
    block_size: int = 32768
    """The size that the records must fit in. With `fill`, blocks are padded to a multiple of it."""
    is_descriptor_alone: bool = False
    fill: bytes = b""
    filled: Literal["inside", "outside"] = "inside"
    is_last_filled: bool = True
    file_ends: str = "none"
    is_joined: bool = False
    is_bare: bool = False

    def of(self, files: Files) -> dict[str, bytes]:
        """Copy a tape's files. The products are then in the file `DATA`."""
        if self.is_bare:
            files = {DATA: files[DATA]}
        copied = {name: self.joined(self.blocks(content)) for name, content in files.items()}
        return {DATA: b"".join(copied.values())} if self.is_joined else copied

    def joined(self, blocks: Iterable[bytes]) -> bytes:
        before, after = FILE_ENDS[self.file_ends]
        return before + b"".join(blocks) + after

    def blocks(self, content: bytes) -> list[bytes]:
        """Split one file into blocks, each with its framing and its padding."""
        records = list(framings.records(content))
        if self.is_bare:
            records = [each[PRODUCT_START:] for each in records[1:]]
        groups = self._groups(map(ALL_FRAMES[self.record_words], records, itertools.count()))
        blocks, frame = [], ALL_FRAMES[self.block_words]
        for number, group in enumerate(groups):
            is_filled = self.fill and (self.is_last_filled or number < len(groups) - 1)
            size, fill = (self.block_size, self.fill) if is_filled else (1, b"\0")
            block = b"".join(group)
            if self.filled == "inside":
                blocks.append(frame(padded(block, size, fill), number))
            else:
                blocks.append(padded(frame(block, number), size, fill))
        return blocks

    def _groups(self, records: Iterable[bytes]) -> list[list[bytes]]:
        room = self.block_size - len(ALL_FRAMES[self.block_words](b"", 0))
        groups: list[list[bytes]] = []
        for number, framed in enumerate(records):
            if not groups or (number == 1 and self.is_descriptor_alone):
                is_full = True
            elif self.per_block:
                is_full = len(groups[-1]) == self.per_block
            else:
                is_full = sum(map(len, groups[-1])) + len(framed) > room
            if is_full:
                groups.append([])
            groups[-1].append(framed)
        return groups


COMMON = {
    "IBM VB": Copy("IBM", "IBM", per_block=None, block_size=32760),
    "filled blocks": Copy(per_block=None, fill=b"\0"),
    "VMS blocks": Copy(block_words="VMS", per_block=2, is_descriptor_alone=True),
    "VMS records in blocks": Copy("VMS", "VMS", per_block=2, is_descriptor_alone=True),
}


def random_copy(rng: random.Random) -> Copy:
    per_block = rng.choice([1, 2, 2, 3, rng.randint(4, 10), None, None, None, None])
    sizes = [20_000, 32_760, 32_768, 40_000, 65_535, 65_536, 131_072, rng.randint(17_100, 70_000)]
    is_bare = rng.random() < 0.1
    return Copy(
        record_words=rng.choice(["none", rng.choice(list(WORDS))]),
        block_words=rng.choice(["none", rng.choice(list(WORDS)), rng.choice(list(WORDS))]),
        per_block=per_block,
        block_size=rng.choice([80, 512, 512, 1000, 2048, 32_768] if per_block else sizes),
        is_descriptor_alone=not is_bare and rng.random() < 0.3,
        fill=rng.choice([b"", b"", b"", b"\0", b"\0", b" ", rng.choice([b"\xff", b"^", b"@"])]),
        filled=rng.choice(["inside", "outside"]),
        is_last_filled=rng.random() < 0.7,
        file_ends=rng.choice(["none", "none", rng.choice(list(FILE_ENDS))]),
        is_joined=rng.random() < 0.3,
        is_bare=is_bare,
    )


def framed_twice(rng: random.Random) -> Copy:
    """Return a copy with a random framing around the records and another around the blocks."""
    return Copy(
        record_words=rng.choice(list(ALL_FRAMES)),
        block_words=rng.choice(["none", rng.choice(list(ALL_FRAMES))]),
        per_block=rng.choice([1, 1, 2, 3, 4, 5]),
        file_ends=rng.choice(["none", rng.choice(list(FILE_ENDS))]),
        is_joined=rng.random() < 0.5,
        is_bare=rng.random() < 0.15,
    )


def with_other_record(files: Files, rng: random.Random) -> dict[str, bytes]:
    """Add an EWII product, or a record of an unknown kind, somewhere after the descriptor."""
    records = list(framings.records(files[DATA]))
    if rng.random() < 0.5:
        sizes = {(91, 94): 0, (95, 98): 1, (99, 102): 260}
        other = record(0, (70, 11, 33, 50), 456, {(38, 38): 18, (39, 39): 1, **sizes}, "big")
        records[0] = records[0][:180] + b"%6d" % len(records) + records[0][186:]
    else:
        other = record(0, (70, 99, 33, 50), rng.choice([360, 777]), {})
    records.insert(rng.randint(1, len(records)), bytes(other))
    data = b"".join(number.to_bytes(4) + each[4:] for number, each in enumerate(records, 1))
    # The data file's pointer is the third record, with its count in bytes 101 to 108.
    volume = files[VOLUME][: 720 + 100] + b"%8d" % len(records) + files[VOLUME][720 + 108 :]
    return {**files, VOLUME: volume, DATA: data}


def random_count(rng: random.Random) -> int:
    """Draw a number of products, usually small, as short files show the least of their framing."""
    most = rng.choices([5, 12, 40, 420], [10, 6, 3, 1])[0]
    return rng.randint(1, most)


def random_descriptor_length(rng: random.Random) -> int:
    return rng.choice([360, 512, 512, 720, 16968, rng.randint(360, 16968)])
