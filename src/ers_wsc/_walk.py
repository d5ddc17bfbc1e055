"""Walk a plain file from record to record, and list its contents.

A file is plain if its records follow each other from its first byte to its last, with correct
lengths and sequence numbers. This walk never guesses: any other file is left to `_recovery`.
"""

import numpy as np

from ers_wsc._fields import span, view
from ers_wsc._files import Stream
from ers_wsc._records import (
    DESCRIPTOR_KINDS,
    HEAD_SIZE,
    PRODUCT_RECORD_SIZE,
    PRODUCT_START,
    PRODUCT_TYPE,
    ROLE_OF_KIND,
    SIGNATURE,
    CeosFile,
    RecordHeader,
    WindRecords,
    is_sound,
    parse_record_header,
    read_record,
)
from ers_wsc_generated.layout import RECORD_HEADER

MAX_STEPS = 200_000
"""The most records that a walk reads one by one. This limits its time and memory."""
_LARGEST_BATCH = 8192

# The bytes of a head that `is_sound` examines in a wind record.
_TELLING_BYTES = np.r_[
    span(RECORD_HEADER["type_codes"]),
    span(RECORD_HEADER["len_record"]),
    PRODUCT_START + PRODUCT_TYPE.offset,
    PRODUCT_START + SIGNATURE.start : PRODUCT_START + SIGNATURE.stop,
]


def walk_plain(stream: Stream) -> list[CeosFile] | None:
    """List the records of each CEOS file in `stream`, or return None if it is not plain."""
    stamp = stream.stamp()
    files: list[CeosFile] = []
    offset, number, taken = 0, 1, 1
    for _ in range(MAX_STEPS):
        head = stream.read(offset, HEAD_SIZE)
        header = parse_record_header(head)
        if header.kind in DESCRIPTOR_KINDS:
            files.append(CeosFile(stream.name, offset, stamp))
            number = 1
        if not files or header.number != number or not is_sound(header, head):
            return None
        if not _fits(files[-1], header, room=stream.size - offset):
            return None

        file = files[-1]
        file.kinds.add(header.kind)
        if header.is_wind:
            # Wind records are read in batches, each up to 8 times as long as the previous batch.
            file.winds.append(_read_winds(stream, offset, number, limit=8 * taken))
            taken = len(file.winds[-1].offsets)
        else:
            file.records.append(read_record(stream, offset, header))
            file.descriptor = file.records[0].body
            taken = 1
        offset += taken * header.length
        number += taken
        if offset == stream.size:
            stream.require_unchanged(stamp)
            return files
    return None


def _fits(file: CeosFile, header: RecordHeader, room: int) -> bool:
    """Return whether a record fits in `room` bytes, and is of a kind that belongs in `file`."""
    # A record that is longer than a product may have a wrong length, and hide a product.
    if header.length > min(room, PRODUCT_RECORD_SIZE):
        return False
    role = ROLE_OF_KIND.get(header.kind)
    return role is None or all(ROLE_OF_KIND.get(kind, role) is role for kind in file.kinds)


def _read_winds(stream: Stream, offset: int, number: int, limit: int) -> WindRecords:
    """Read the heads of the sound record at `offset` and of the similar records after it."""
    count = min(limit, _LARGEST_BATCH, (stream.size - offset) // PRODUCT_RECORD_SIZE)
    offsets = offset + PRODUCT_RECORD_SIZE * np.arange(count)
    numbers = number + np.arange(count)
    heads = stream.read_rows(offsets, HEAD_SIZE)
    telling = heads[:, _TELLING_BYTES]
    is_like = (telling == telling[0]).all(axis=1)
    is_like &= view(heads, RECORD_HEADER["sequence_number"]) == numbers
    if not is_like.all():
        count = max(1, int(is_like.argmin()))
        heads = heads[:count].copy()
    return WindRecords(offsets[:count] + PRODUCT_START, numbers[:count], heads[:, PRODUCT_START:])
