"""Recognise the start of a record: a CEOS header, or the headers of a bare product."""

import math
import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import CELL_COLUMNS, GRID, Rows, span
from ers_wsc._files import FILL
from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    CELL_SIZE,
    KNOWN_KINDS,
    MAX_RECORD_SIZE,
    PRODUCT_HEADERS_SIZE,
    PRODUCT_SIZE,
    RECORD_HEADER_SIZE,
    SIGNATURE,
    SIGNATURES,
    SIZE_COLUMNS,
    WIND_SIZES,
    Kind,
)
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import PRODUCT, RECORD_HEADER, SIZE, Column

ByteOrder = Literal["big", "little"]
_FOLLOWS: dict[int, Collection[int]] = {
    Kind.catalogue: (Kind.file_descriptor, Kind.catalogue),
    Kind.product: (Kind.file_descriptor, Kind.product),
}

_NUMBER, _CODES, _LENGTH = RECORD_HEADER.values()
_HEADER = struct.Struct(">" + "".join(np.dtype(c.kind).char for c in RECORD_HEADER.values()))
_TYPE, _SPACECRAFT = PRODUCT["mph.product_type"], PRODUCT["mph.spacecraft"]
_ORDERS: tuple[ByteOrder, ...] = ("big", "little")


class Header(NamedTuple):
    kind: int
    length: int
    number: int | None = None
    is_wind: bool = False


class Fault(NamedTuple):
    field: str
    expected: str
    found: str


def has_last_cells(content: bytes) -> bool:
    """Whether the node numbers of a product's last two cells show, as in what is left of one."""
    size, last = CELL_COLUMNS["node_number"].size, math.prod(GRID)
    pairs = ((re.escape(n.to_bytes(size, order)) for n in (last - 1, last)) for order in _ORDERS)
    return any(re.search(b"(?s)%b.{%d}%b" % (a, CELL_SIZE - size, b), content) for a, b in pairs)


def _integer(head: bytes, column: Column, order: ByteOrder = "big") -> int:
    return int.from_bytes(head[column.offset : column.offset + column.size], order)


def _sizes(product: bytes, order: ByteOrder) -> tuple[int, ...]:
    return tuple(_integer(product, column, order) for column in SIZE_COLUMNS)


def _is_ewii(product: bytes) -> bool:
    return bool(_integer(product, _TYPE) == ErsWscProduct.ProductType.instrument_headers)


def _wind_fault(product: bytes) -> Fault | None:
    if len(product) < SIGNATURE.stop:
        return Fault("mph", "a product", "the end of the file")
    if product[SIGNATURE] not in SIGNATURES:
        found = min(_sizes(product, order) for order in _ORDERS)
        return Fault("mph.len_sph", f"SPH size, cell count and cell size {WIND_SIZES}", str(found))
    wind, found_type = ErsWscProduct.ProductType.wind, _integer(product, _TYPE)
    if found_type != wind:
        return Fault("mph.product_type", f"product type {wind:d}", str(found_type))
    return None


class Form(ABC):
    """One way of laying products end to end."""

    product_start: int
    """Bytes in a record before its product."""
    markers: Collection[bytes]
    """What to search for, `marker_offset` bytes into a record."""
    marker_offset: int

    @property
    def head_size(self) -> int:
        """Bytes that are kept of each record: all before its cells."""
        return self.product_start + PRODUCT_HEADERS_SIZE

    @property
    def product_length(self) -> int:
        return self.product_start + PRODUCT_SIZE

    @abstractmethod
    def identify(self, head: bytes) -> Header | Fault: ...

    @abstractmethod
    def shows_successor(self, head: bytes, following: bytes) -> bool:
        """Whether `following`, though faulty, is visibly where the next record begins."""

    def are_neighbours(self, header: Header, following: Header, gap: int) -> bool:
        """Whether no record can have been lost between two."""
        if header.number is None:
            return 0 <= gap < PRODUCT_SIZE
        # The numbers of the next file may run on by chance.
        is_next_file = header.kind in KNOWN_KINDS - {*_FOLLOWS.get(following.kind, KNOWN_KINDS)}
        return gap >= 0 and following.number == header.number + 1 and not is_next_file

    def like_first(self, heads: Rows, *, is_wind: bool) -> NDArray[np.bool_]:
        """Which heads `identify` would treat as it does the first."""
        compared = np.zeros(self.head_size, bool)
        if self.product_start:
            compared[span(_CODES)] = compared[span(_LENGTH)] = True
        if is_wind:
            product = compared[self.product_start :]
            product[span(_TYPE)] = product[SIGNATURE] = True
        keys = heads.take(np.flatnonzero(compared), axis=1).view(f"S{compared.sum()}").ravel()
        result: NDArray[np.bool_] = keys == keys[0]
        return result


class CeosForm(Form):
    product_start = RECORD_HEADER_SIZE + SIZE["product_record"] - PRODUCT_SIZE
    markers = frozenset(kind.to_bytes(_CODES.size) + b"\0" for kind in Kind)
    marker_offset = _CODES.offset

    def identify(self, head: bytes) -> Header | Fault:
        if len(head) < RECORD_HEADER_SIZE:
            return Fault(
                "header", "a record header", f"the end of the file after {len(head)} bytes"
            )
        number, kind, length = _HEADER.unpack_from(head)
        product = head[self.product_start :]
        is_wind = kind == Kind.product and not _is_ewii(product)
        is_sized = RECORD_HEADER_SIZE <= length <= MAX_RECORD_SIZE
        is_no_record = not (is_sized or kind in KNOWN_KINDS) or not head[span(_CODES)].strip(FILL)
        holds_wind = length == self.product_length and product[SIGNATURE] in SIGNATURES
        if is_no_record or (holds_wind and kind != Kind.product):
            return self.unknown_codes(head)
        fixed = (
            self.product_length
            if is_wind
            else CATALOGUE_RECORD_SIZE
            if kind == Kind.catalogue
            else 0
        )
        if not is_sized or (fixed and length != fixed):
            expected = fixed or f"{RECORD_HEADER_SIZE} to {MAX_RECORD_SIZE}"
            return Fault("len_record", f"a record length of {expected}", str(length))
        fault = _wind_fault(product) if is_wind and len(product) >= SIGNATURE.stop else None
        return fault or Header(kind, length, number, is_wind)

    @staticmethod
    def unknown_codes(head: bytes) -> Fault:
        return Fault("type_codes", "a record header", f"bytes {head[:RECORD_HEADER_SIZE].hex(' ')}")

    def shows_successor(self, head: bytes, following: bytes) -> bool:
        is_next = _integer(following, _NUMBER) == _integer(head, _NUMBER) + 1
        has_number = len(following) >= _NUMBER.size
        return (has_number and is_next) or _integer(following, _CODES) in KNOWN_KINDS


class BareForm(Form):
    product_start = 0
    markers = SIGNATURES
    marker_offset = SIGNATURE.start

    def identify(self, head: bytes) -> Header | Fault:
        if _is_ewii(head) and len(head) >= SIGNATURE.stop:
            declared = (_sizes(head, order) for order in _ORDERS)
            length = SIZE["main_product_header"] + min(sph + n * size for sph, n, size in declared)
            if length <= MAX_RECORD_SIZE and _integer(head, _SPACECRAFT) in set(
                ErsWscProduct.Spacecraft
            ):
                return Header(Kind.product, length)
        return _wind_fault(head) or Header(Kind.product, PRODUCT_SIZE, is_wind=True)

    def shows_successor(self, head: bytes, following: bytes) -> bool:
        return all(head[span(column)] == following[span(column)] for column in (_TYPE, _SPACECRAFT))


CEOS, BARE = CeosForm(), BareForm()
