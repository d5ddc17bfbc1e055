"""Recognise the start of a record: a CEOS header, or the headers of a bare product."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Collection

from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    CELL_SIZE,
    EWII,
    KNOWN_KINDS,
    MAX_RECORD_SIZE,
    PRODUCT_RECORD_SIZE,
    PRODUCT_SIZE,
    PRODUCT_START,
    PRODUCT_TYPE,
    RECORD_HEADER_SIZE,
    SIGNATURE,
    SIGNATURES,
    WIND,
    WIND_SIZES,
    Kind,
    RecordHeader,
    is_sound,
    parse_record_header,
    product_type,
)
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import PRODUCT, RECORD_HEADER, SIZE

_SPACECRAFT = PRODUCT["mph.spacecraft"]


class Form(ABC):
    """A way of storing products in a file: in CEOS records, or bare."""

    product_start: int
    """The number of bytes in a record before its product."""
    markers: Collection[bytes]
    """The byte strings to search for. They appear `marker_offset` bytes into a record."""
    marker_offset: int

    @abstractmethod
    def header(self, head: bytes) -> RecordHeader | None:
        """Read the header of the record that begins with `head`. Return None if it is not valid."""

    @abstractmethod
    def successor(self, header: RecordHeader) -> bytes:
        """Return a regular expression for the start of a next record that has no marker."""

    @abstractmethod
    def fault(self, head: bytes) -> tuple[str, str]:
        """Explain why `head` does not begin a record. Return the field's name and a message."""


class CeosForm(Form):
    product_start = PRODUCT_START
    marker_offset = RECORD_HEADER["type_codes"].offset
    # The type codes, and the first byte of a length that is not absurd.
    markers = frozenset(kind.to_bytes(RECORD_HEADER["type_codes"].size) + b"\0" for kind in Kind)

    def header(self, head: bytes) -> RecordHeader | None:
        header = parse_record_header(head)
        return header if len(head) >= RECORD_HEADER_SIZE and is_sound(header, head) else None

    def successor(self, header: RecordHeader) -> bytes:
        number, after = (re.escape((header.number + step).to_bytes(8)[4:]) for step in (1, 2))
        has_type_codes = rb"(?!\0{4})"
        # A cell also begins with a number, but the next number then follows one cell later.
        is_no_cell = rb"(?!.{%d}%s)" % (CELL_SIZE - 4, after)
        # After its number, a header has four type codes, and a length that begins with a zero.
        return number + has_type_codes + is_no_cell + rb".{4}\0"

    def fault(self, head: bytes) -> tuple[str, str]:
        header = parse_record_header(head)
        if len(head) < RECORD_HEADER_SIZE:
            return "header", "expected a record header, found the end of the file"
        if header.kind not in KNOWN_KINDS:
            found = head[:RECORD_HEADER_SIZE].hex(" ")
            return "type_codes", f"expected a record header, found bytes {found}"
        if header.is_wind and header.length == PRODUCT_RECORD_SIZE:
            return BARE.fault(head[PRODUCT_START:])
        expected: object = f"{RECORD_HEADER_SIZE} to {MAX_RECORD_SIZE}"
        if header.is_wind:
            expected = PRODUCT_RECORD_SIZE
        elif header.kind == Kind.catalogue:
            expected = CATALOGUE_RECORD_SIZE
        return "len_record", f"expected a record length of {expected}, found {header.length}"


class BareForm(Form):
    """Products without CEOS records around them, and so without sequence numbers."""

    product_start = 0
    marker_offset = SIGNATURE.start
    markers = SIGNATURES

    def header(self, head: bytes) -> RecordHeader | None:
        if head[SIGNATURE] in SIGNATURES and product_type(head) == WIND:
            return RecordHeader(0, Kind.product, PRODUCT_SIZE, is_wind=True)
        if product_type(head) != EWII or len(head) < SIGNATURE.stop:
            return None
        declared = min(sph + cells * size for sph, cells, size in _declared_sizes(head))
        length = SIZE["main_product_header"] + declared
        if length <= MAX_RECORD_SIZE and head[_SPACECRAFT.offset] in set(ErsWscProduct.Spacecraft):
            return RecordHeader(0, Kind.product, length, is_wind=False)
        return None

    def successor(self, header: RecordHeader) -> bytes:
        spacecraft = re.escape(bytes(ErsWscProduct.Spacecraft))
        return b".{%d}%s[%s]" % (PRODUCT_TYPE.offset, re.escape(bytes([EWII])), spacecraft)

    def fault(self, head: bytes) -> tuple[str, str]:
        if len(head) < SIGNATURE.stop:
            return "mph", "expected a product, found the end of the file"
        if head[SIGNATURE] not in SIGNATURES:
            expected = f"SPH size, cell count and cell size {WIND_SIZES}"
            return "mph.len_sph", f"expected {expected}, found {min(_declared_sizes(head))}"
        return "mph.product_type", f"expected product type {WIND:d}, found {product_type(head)}"


CEOS, BARE = CeosForm(), BareForm()


def _declared_sizes(product: bytes) -> list[tuple[int, ...]]:
    """Read the three sizes in an MPH, in each byte order."""
    return [struct.unpack(f"{order}3I", product[SIGNATURE]) for order in "><"]
