"""Define CEOS records and files, and recognise their kinds."""

import math
import re
import struct
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import GRID, Rows, span, text_field, view
from ers_wsc._files import FILL, Stamp, Stream
from ers_wsc._issues import Issue, Severity
from ers_wsc_generated.ceos_record_header import CeosRecordHeader
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import DATA_DESCRIPTOR, FILE_POINTER, PRODUCT, RECORD_HEADER, SIZE

Kind = CeosRecordHeader.RecordKind
"""The kinds of record, by the four type codes in their header."""
KNOWN_KINDS = frozenset(Kind)
DESCRIPTOR_KINDS = {Kind.volume_descriptor, Kind.file_descriptor, Kind.null_volume_descriptor}
"""The kinds of record that a file begins with."""

# A data record is a record header, a few blanks and a product. A product is its main header (MPH),
# its specific header (SPH) and its cells.
RECORD_HEADER_SIZE = SIZE["ceos_record_header"]
PRODUCT_RECORD_SIZE = RECORD_HEADER_SIZE + SIZE["product_record"]
PRODUCT_SIZE = SIZE["ers_wsc_product"]
PRODUCT_START = PRODUCT_RECORD_SIZE - PRODUCT_SIZE
"""The number of bytes in a data record before its product: the record header and the blanks."""
PRODUCT_HEADERS_SIZE = SIZE["main_product_header"] + SIZE["specific_product_header"]
CELL_SIZE = SIZE["ers_wsc_cell"]
HEAD_SIZE = PRODUCT_START + PRODUCT_HEADERS_SIZE
"""A record's head is all that comes before its cells. Opening a tape reads no more of a product."""
CATALOGUE_RECORD_SIZE = RECORD_HEADER_SIZE + SIZE["catalogue_record"]
MAX_RECORD_SIZE = 1 << 20
DECLARED_SIZES = {
    "len_data_record": PRODUCT_RECORD_SIZE,
    "len_product": PRODUCT_SIZE,
    "num_lines": GRID[0],
    "num_cells_per_line": GRID[1],
    "len_line": GRID[1] * CELL_SIZE,
    "len_cell": CELL_SIZE,
    "len_mph": SIZE["main_product_header"],
    "len_sph": SIZE["specific_product_header"],
}
"""The sizes that a data file's descriptor should declare for its products, by field."""

# The MPH states three sizes that are the same in every wind product. Their
# bytes are its signature: they mark a wind product, and show its byte order.
SIZE_COLUMNS = [PRODUCT[f"mph.{name}"] for name in ("len_sph", "num_cells", "len_cell")]
WIND_SIZES = (SIZE["specific_product_header"], math.prod(GRID), CELL_SIZE)
SIGNATURE = slice(SIZE_COLUMNS[0].offset, span(SIZE_COLUMNS[-1]).stop)
SIGNATURES = (struct.pack(">3I", *WIND_SIZES), struct.pack("<3I", *WIND_SIZES))
PRODUCT_TYPE = PRODUCT["mph.product_type"]
# An EWII product holds instrument headers and no winds, so we skip it.
WIND, EWII = ErsWscProduct.ProductType.wind, ErsWscProduct.ProductType.instrument_headers

_HEADER = struct.Struct(">" + "".join(np.dtype(c.kind).char for c in RECORD_HEADER.values()))
_EBCDIC_FLAG = re.compile("[E\xc5\x40]")  # An E in ASCII or EBCDIC, or an EBCDIC blank.
_OTHER_ERS_PRODUCT = re.compile(r"(?i)ERS.\.(?!WSC\.FDC)[A-Z]{3}\.[A-Z]{3}")
_THIS_PRODUCT = re.compile(r"(?i)WSC.FDC")


class Role(StrEnum):
    """Which of a tape's four files a file is."""

    VOLUME = "volume directory"
    LEADER = "leader file"
    DATA = "data file"
    NULL = "null volume"


ROLE_OF_KIND = {
    Kind.volume_descriptor: Role.VOLUME,
    Kind.file_pointer: Role.VOLUME,
    Kind.catalogue: Role.LEADER,
    Kind.product: Role.DATA,
    Kind.null_volume_descriptor: Role.NULL,
}


class RecordHeader(NamedTuple):
    number: int
    kind: int
    length: int
    is_wind: bool
    """Whether the record claims to hold winds: it is a data record whose product is not EWII."""


def parse_record_header(head: bytes) -> RecordHeader:
    """Read the header at the start of `head`. Use `is_sound` to check that it is valid."""
    number, kind, length = _HEADER.unpack_from(head.ljust(RECORD_HEADER_SIZE, b"\0"))
    is_wind = kind == Kind.product and product_type(head[PRODUCT_START:]) != EWII
    return RecordHeader(number, kind, length, is_wind)


def is_sound(header: RecordHeader, head: bytes) -> bool:
    """Return whether a record's length and contents suit its kind."""
    product = head[PRODUCT_START:]
    has_wind_sizes = header.length == PRODUCT_RECORD_SIZE and product[SIGNATURE] in SIGNATURES
    if header.is_wind:
        return has_wind_sizes and product_type(product) == WIND
    if header.kind == Kind.catalogue:
        return header.length == CATALOGUE_RECORD_SIZE
    if has_wind_sizes and header.kind != Kind.product:
        return False  # It is a product whose type codes are damaged.
    has_codes = bool(head[span(RECORD_HEADER["type_codes"])].strip(FILL))
    return has_codes and RECORD_HEADER_SIZE <= header.length <= MAX_RECORD_SIZE


def product_type(product: bytes) -> int:
    return int.from_bytes(product[span(PRODUCT_TYPE)])


def is_little_endian(product: bytes) -> bool:
    return product[SIGNATURE] != SIGNATURES[0]


def are_little_endian(products: Rows) -> NDArray[np.bool_]:
    result: NDArray[np.bool_] = view(products, SIZE_COLUMNS[0]) != WIND_SIZES[0]
    return result


class Record(NamedTuple):
    """Any record other than a wind record."""

    offset: int
    number: int
    kind: int
    length: int
    body: bytes
    """The bytes after the header: only the MPH and SPH if skipped, and none if of unknown kind."""


def read_record(
    stream: Stream, offset: int, header: RecordHeader, product_start: int = PRODUCT_START
) -> Record:
    body = b""
    if header.kind == Kind.product:
        body = stream.read(offset + product_start, PRODUCT_HEADERS_SIZE).ljust(PRODUCT_HEADERS_SIZE)
    elif header.kind in KNOWN_KINDS:
        body = stream.read(offset + RECORD_HEADER_SIZE, header.length - RECORD_HEADER_SIZE)
    return Record(offset, header.number, header.kind, header.length, body)


class WindRecords(NamedTuple):
    """Wind records. A tape has thousands, so they are held as arrays with a row for each."""

    offsets: NDArray[np.int64]
    """Where each product starts, which is `PRODUCT_START` bytes into its record."""
    numbers: NDArray[np.int64]
    headers: Rows
    """Each product's bytes before its cells."""


@dataclass(eq=False)
class CeosFile:
    """The records of one of a tape's files, as a walk over its bytes found them."""

    name: str
    start: int
    """The offset of its first record. Several CEOS files may be joined in one file on disk."""
    stamp: Stamp
    descriptor: bytes | None = None
    """The body of its first record."""
    kinds: set[int] = field(default_factory=set)
    records: list[Record] = field(default_factory=list)
    winds: list[WindRecords] = field(default_factory=list)

    # A plain file has none of the following.
    is_bare: bool = False
    """Whether it holds products without CEOS records around them."""
    damage: list[Issue] = field(default_factory=list)
    """The discarded bytes. In a data file they raise an error, unless the user asks to salvage."""
    issues: list[Issue] = field(default_factory=list)
    """The other irregularities."""
    in_doubt: set[int] = field(default_factory=set)
    """The offsets of the products that were kept although the bytes around them are irregular."""

    def of_kind(self, kind: int) -> list[Record]:
        return [record for record in self.records if record.kind == kind]

    @property
    def skipped_products(self) -> list[Record]:
        """The data records that hold no winds. The others are in `winds`, not in `records`."""
        return self.of_kind(Kind.product)

    def count(self, kind: int | None = None) -> int:
        """Count the records of one kind, or all."""
        others = self.records if kind is None else self.of_kind(kind)
        if kind in (None, Kind.product):
            return len(others) + sum(len(winds.offsets) for winds in self.winds)
        return len(others)

    def issue(
        self, severity: Severity, record: Record, field: str, message: str, count: int = 1
    ) -> Issue:
        return Issue(severity, self.name, message, field, record.offset, record.number, count)

    @property
    def declared_products(self) -> int | None:
        declared: int | None = self._says("num_data_records")
        return declared

    @property
    def lacks_products(self) -> bool:
        """Whether its last product is not the last that its descriptor declares.

        The descriptor is record 1, so the last of N products is record N + 1.
        """
        return bool(self.winds) and (self.declared_products or 0) >= self.winds[-1].numbers[-1]

    @property
    def role(self) -> Role | None:
        """The role that its records show, or else its descriptor. None if too little is left."""
        for kind in self.kinds:
            if kind in ROLE_OF_KIND:
                return ROLE_OF_KIND[kind]
        name, number = self._says("fixed.file_name"), self._says("fixed.file_number")
        return _named_role(name, number) or (Role.DATA if self.other_product else None)

    @property
    def other_product(self) -> str | None:
        """The name of its product, if that is not WSC.FDC."""
        if self.winds:
            return None
        for pointer in reversed(self.of_kind(Kind.file_pointer)):
            name: str | None = text_field(pointer.body, FILE_POINTER["file_name"])
            if name and _OTHER_ERS_PRODUCT.match(name):
                return name
        name = self._says("fixed.file_name") if Kind.file_descriptor in self.kinds else None
        if not name or _THIS_PRODUCT.search(name):
            return None
        # Names vary on real tapes, so trust a catalogue unless the name is another ERS product's.
        is_ours = self.of_kind(Kind.catalogue) and not _OTHER_ERS_PRODUCT.match(name)
        return None if is_ours else name

    @property
    def is_ebcdic(self) -> bool:
        """Whether its text is EBCDIC. Every kind of descriptor has the flag in the same place."""
        return _EBCDIC_FLAG.search(self._says("fixed.ascii_flag") or "") is not None

    def _says(self, path: str) -> Any:
        return text_field(self.descriptor or b"", DATA_DESCRIPTOR[path])


def pointed_role(pointer: bytes) -> Role | None:
    """Return the role of the file that a file pointer describes, given the pointer's body."""
    name = text_field(pointer, FILE_POINTER["file_name"])
    return _named_role(name, text_field(pointer, FILE_POINTER["file_number"]))


def _named_role(name: str | None, number: int | None) -> Role | None:
    if name and name.upper().endswith("LEAD"):
        return Role.LEADER
    if name and name.upper().endswith("TOP"):
        return Role.DATA
    return {1: Role.LEADER, 2: Role.DATA}.get(number or 0)
