"""Make the records around a tape's products. The fixed texts come from the specification.

Both file descriptors are 512 bytes long. The volume descriptors name the software `ers-wsc`, with
its version in the local use segment. The logical volume id and the volume set id are copied if all
products share them. The reel, date, country, agency and facility are blank.
"""

from collections.abc import Mapping

import numpy as np

from ers_wsc._catalogue import SLOTS_PER_RECORD
from ers_wsc._fields import Rows, span, view
from ers_wsc._index import TapeContents
from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    DECLARED_SIZES,
    PRODUCT_RECORD_SIZE,
    PRODUCT_SIZE,
    RECORD_HEADER_SIZE,
    Kind,
    Role,
)
from ers_wsc._version import __version__
from ers_wsc_generated.layout import (
    CATALOGUE_RECORD,
    DATA_DESCRIPTOR,
    FILE_POINTER,
    LEADER_DESCRIPTOR,
    RECORD_HEADER,
    SIZE,
    VOLUME_DESCRIPTOR,
    Column,
)

Values = Mapping[str, int | str | bytes]
Identity = tuple[tuple[str, bytes], ...]

BLANK = ord(" ")
DESCRIPTOR_LENGTH = 512
"""The specification gives several lengths. Both of its file pointers use this length."""
NO_ENTRIES: Rows = np.empty((0, SIZE["catalogue_entry"]), np.uint8)

_SOFTWARE = "ers-wsc"
_LEADER: Values = {"file_number": 1, "file_name": "ERS1.WSC.FDCLEAD"}
_DATA: Values = {"file_number": 2, "file_name": "ERS1.WSC.FDCDTOP"}


def field_bytes(value: int | str | bytes, column: Column) -> bytes:
    """Pad a value to the width of its field. Text is aligned left, and numbers are aligned right.

    A value that is too wide is replaced by blanks, because a truncated value would mislead.
    """
    stored = value if isinstance(value, bytes) else format(value, str(column.size)).encode()
    return stored.ljust(column.size) if len(stored) <= column.size else b" " * column.size


def overflowing(count: int) -> list[str]:
    """List the fields that are too narrow for a tape of `count` products."""
    needs = (
        (CATALOGUE_RECORD, "catalogue_record_number", _catalogue_records(count)),
        (DATA_DESCRIPTOR, "num_data_records", count),
    )
    return [name for layout, name, value in needs if value >= 10 ** layout[name].size]


def identity(tape: TapeContents) -> Identity:
    """Return the fields of a volume that describe its products, and not its reel or writer."""
    body, *_ = tape.bodies.get((Role.VOLUME, Kind.volume_descriptor)) or [b""]
    names = ("logical_volume_id", "volume_set_id")
    return tuple((name, body[span(VOLUME_DESCRIPTOR[name])]) for name in names)


def products(stored: Rows, preceding: int) -> Rows:
    rows = _blank_records(Kind.product, PRODUCT_RECORD_SIZE, preceding + 2, len(stored))
    rows[:, -PRODUCT_SIZE:] = stored
    return rows


def catalogue(entries: Rows, preceding: int) -> bytes:
    """Make the catalogue records for `entries`, numbered to follow `preceding` such records."""
    records = []
    for number, start in enumerate(range(0, len(entries), SLOTS_PER_RECORD), preceding + 1):
        used = entries[start : start + SLOTS_PER_RECORD]
        values = {"catalogue_record_number": number, "num_used": len(used)}
        blank = _record(Kind.catalogue, number + 1, CATALOGUE_RECORD_SIZE, CATALOGUE_RECORD, values)
        head = blank[: -SLOTS_PER_RECORD * SIZE["catalogue_entry"]]
        records.append((head + used.tobytes()).ljust(CATALOGUE_RECORD_SIZE))
    return b"".join(records)


def leader_descriptor(count: int) -> bytes:
    absent = {name: 0 for name, column in LEADER_DESCRIPTOR.items() if column.kind == "integer"}
    values = {
        "num_catalogue_records": _catalogue_records(count),
        "len_catalogue_record": CATALOGUE_RECORD_SIZE,
    }
    return _descriptor(LEADER_DESCRIPTOR, _LEADER, absent | values)


def data_descriptor(count: int) -> bytes:
    values = {
        "num_data_records": count,
        "num_records_per_product": 1,
        **DECLARED_SIZES,
        "reserved6": 0,
        "reserved7": 0,
    }
    return _descriptor(DATA_DESCRIPTOR, _DATA, values)


def volume_directory(count: int, shared: Identity) -> bytes:
    leader = {"file_class": "WSCLEADER FILE", "file_class_code": "WSCL"}
    leader["record_length_type_code"] = "VARE"
    data = {"file_class": "DATA TYPE OPTIONS FILE", "file_class_code": "DTOP"}
    data["record_length_type_code"] = "VARI"
    pointers = [
        _pointer(2, {**_LEADER, **leader}, _catalogue_records(count), CATALOGUE_RECORD_SIZE),
        _pointer(3, {**_DATA, **data}, count, PRODUCT_RECORD_SIZE),
    ]
    return b"".join([_volume(Kind.volume_descriptor, shared, len(pointers)), *pointers])


def null_volume(shared: Identity) -> bytes:
    return _volume(Kind.null_volume_descriptor, shared, 0)


def _catalogue_records(count: int) -> int:
    return -(-count // SLOTS_PER_RECORD)


def _volume(kind: int, shared: Identity, pointers: int) -> bytes:
    ones = {name: 1 for name, column in VOLUME_DESCRIPTOR.items() if column.kind == "integer"}
    values: Values = {
        **ones,
        **dict(shared),
        "ascii_flag": "A",
        "format_document": "CCB-LBR-0001",
        "format_document_revision": "A",
        "record_format_revision": "A",
        "software_release": _SOFTWARE,
        "num_file_pointers": pointers,
        "num_records": pointers + 1,
        "local_use": f"Written by {_SOFTWARE} {__version__}",
    }
    length = RECORD_HEADER_SIZE + SIZE["ceos_volume_descriptor"]
    return _record(kind, 1, length, VOLUME_DESCRIPTOR, values)


def _pointer(number: int, names: Values, count: int, length: int) -> bytes:
    """Make the pointer to a file that has a descriptor and `count` records of `length` bytes."""
    values: Values = {
        **names,
        "ascii_flag": "A",
        "data_type": "MIXED BINARY AND ASCII",
        "data_type_code": "MBAA",
        "num_records": count + 1,
        "len_first_record": DESCRIPTOR_LENGTH,
        "len_longest_record": length if count else DESCRIPTOR_LENGTH,
        "record_length_type": "VARIABLE LEN",
        "first_physical_volume": 1,
        "last_physical_volume": 1,
        "first_record_number": 1,
        "last_record_number": count + 1,
    }
    size = RECORD_HEADER_SIZE + SIZE["file_pointer"]
    return _record(Kind.file_pointer, number, size, FILE_POINTER, values)


def _descriptor(layout: Mapping[str, Column], names: Values, variable: Values) -> bytes:
    number, codes, length = RECORD_HEADER.values()
    fixed: Values = {
        **names,
        "ascii_flag": "A",
        "format_document": "CEOS-LBR-CCT",
        "format_document_revision": " A",
        "file_design_revision": " A",
        "software_release": _SOFTWARE,
        "sequence_number_flag": "FSEQ",
        "sequence_number_position": number.offset + 1,
        "len_sequence_number": number.size,
        "record_code_flag": "FTYP",
        "record_code_position": codes.offset + 1,
        "len_record_code": codes.size,
        "record_length_flag": "FLGT",
        "record_length_position": length.offset + 1,
        "len_record_length": length.size,
    }
    values = {**variable, **{f"fixed.{name}": value for name, value in fixed.items()}}
    return _record(Kind.file_descriptor, 1, DESCRIPTOR_LENGTH, layout, values)


def _record(
    kind: int, number: int, length: int, layout: Mapping[str, Column], values: Values
) -> bytes:
    [record] = _blank_records(kind, length, number, 1)
    body = record[RECORD_HEADER_SIZE:].data
    for name, value in values.items():
        body[span(layout[name])] = field_bytes(value, layout[name])
    return bytes(record)


def _blank_records(kind: int, length: int, first_number: int, count: int) -> Rows:
    rows = np.full((count, length), BLANK, np.uint8)
    values = (first_number + np.arange(count), int(kind), length)
    for column, value in zip(RECORD_HEADER.values(), values, strict=True):
        view(rows, column)[:] = value
    return rows
