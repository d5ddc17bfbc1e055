"""Turn a field's bytes into values: extract them, scale them, and replace sentinels with NaN.

A `Column` of the generated layout says where a field lies and what it means. For example, the
wind speed is one unsigned byte in each cell, is divided by 5, and is missing if the byte is 255.
"""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ers_wsc._times import parse_times
from ers_wsc_generated.ceos_decimal import CeosDecimal
from ers_wsc_generated.ceos_integer import CeosInteger
from ers_wsc_generated.ers_wsc_cell import ErsWscCell
from ers_wsc_generated.layout import PRODUCT, Column

Array = NDArray[Any]
Rows = NDArray[np.uint8]
"""The bytes of many records or products, as a two-dimensional array with one in each row."""

CELL_COLUMNS = {
    path.rpartition(".")[2]: column for path, column in PRODUCT.items() if path.startswith("cells.")
}
"""The fields of a cell by name, such as "wind_speed". Offsets count from a product's start."""
GRID = CELL_COLUMNS["node_number"].shape
"""A product's rows, and the cells in each."""
BEAMS = tuple(antenna.name for antenna in ErsWscCell.Antenna)
_FLAG_WORDS = PRODUCT["cells.confidence"], PRODUCT["mph.confidence"]

# For each kind of number that is written as text: its generated parser, and its simplest form.
_NUMBER_PARSERS: dict[str, Any] = {"integer": CeosInteger, "decimal": CeosDecimal}
_PLAIN_INTEGER = re.compile(rb" *-?\d{1,9}")
_PLAIN_DECIMAL = re.compile(rb" *-?\d{1,5}\.\d{1,4}")


def decode_into(
    out: Array, products: Rows, column: Column, is_little_endian: Array, *, stored: bool = False
) -> None:
    """Fill `out` with one field of each product: its physical values, or the `stored` integers."""
    if not is_little_endian.any():
        integers = view(products, column)
    elif is_little_endian.all():
        integers = view(products, column, little_endian=True)
    else:
        integers = view(products, column).astype(stored_dtype(column))
        integers[is_little_endian] = view(products, column, little_endian=True)[is_little_endian]
    if stored:
        out[...] = integers
    else:
        scale_into(out, integers, column)


def field_reader(column: Column) -> Callable[[bytes, bool], Array]:
    """Make a function that decodes one field of one product, in either byte order."""
    axes, strides, dtype = shape(column), _beam_first(column.strides), physical_dtype(column)
    big, little = _tape_dtype(column, False), _tape_dtype(column, True)

    def read(product: bytes, is_little_endian: bool) -> Array:
        stored = little if is_little_endian else big
        out = np.empty(axes, dtype)
        scale_into(out, np.ndarray(axes, stored, product, column.offset, strides), column)
        return out

    return read


def scale_into(out: Array, integers: Array, column: Column) -> None:
    """Fill `out` with the physical values of stored integers, and with NaN for the sentinel."""
    if not column.scale:
        out[...] = integers
        return
    # The integers lie between other fields, and numpy is far faster on a copy that has no gaps.
    integers = integers.astype(stored_dtype(column), order="C")
    multiplier, divisor = column.scale
    if multiplier == 1 and divisor != 1:
        # Dividing by 5 is exact to the last bit, and multiplying by 0.2 often is not.
        np.divide(integers, divisor, out, dtype=np.float64)
    else:
        np.multiply(integers, multiplier, out, dtype=np.float64)
        if divisor != 1:
            out /= divisor
    if column.missing is not None:
        out.put(np.flatnonzero(integers == column.missing), np.nan)


def write_sentinels(products: Rows, is_marked: Array, is_little_endian: Array) -> None:
    """Make every field that has a sentinel missing, in the rows marked by (product, row)."""
    for little_endian in (False, True):
        product, row = np.nonzero(is_marked & (is_little_endian == little_endian)[:, np.newaxis])
        for column in CELL_COLUMNS.values():
            if column.missing is not None:
                integers = view(products, column, little_endian=little_endian)
                integers[product, ..., row, :] = column.missing


def view(rows: Rows, column: Column, *, little_endian: bool = False) -> Array:
    """Return a view of one field of each row, as it is stored.

    A binary number has the shape (len(rows), *shape(column)). Text is returned as its bytes.
    """
    first_item = rows[:, span(column)]
    if column.kind in ("text", "bytes", *_NUMBER_PARSERS):
        return first_item
    first_item = first_item.view(_tape_dtype(column, little_endian))
    if not column.shape:
        return first_item[:, 0]
    # The strides are the bytes to the next product, beam, row of the grid and cell.
    strides = (rows.strides[0], *_beam_first(column.strides))
    return np.lib.stride_tricks.as_strided(first_item, (len(rows), *shape(column)), strides)


def span(column: Column) -> slice:
    """Return the bytes that a field takes up, or its first item if it is repeated."""
    return slice(column.offset, column.offset + column.size)


def shape(column: Column) -> tuple[int, ...]:
    """Return the shape of a field's values in one product."""
    return _beam_first(column.shape)


def offset_of(column: Column, item: Sequence[int]) -> int:
    """Return where one item of a field lies, given its index in the decoded array."""
    steps = zip(item, _beam_first(column.strides), strict=True)
    return column.offset + sum(place * stride for place, stride in steps)


def _beam_first(axes: tuple[int, ...]) -> tuple[int, ...]:
    """Turn a tape's (row, cell, beam) into (beam, row, cell), so that each beam has a grid."""
    return axes[len(GRID) :] + axes[: len(GRID)]


@functools.cache
def stored_dtype(column: Column) -> np.dtype[Any]:
    """Return the type of a field's integers, in this machine's byte order."""
    return np.dtype(column.kind).newbyteorder("=")


def physical_dtype(column: Column) -> np.dtype[Any]:
    """Return the type of a field's values. Integers are widened, so that arithmetic is safe."""
    if column.scale:
        return np.dtype(np.float64)
    if column in _FLAG_WORDS:  # These hold bits and not numbers.
        return stored_dtype(column)
    return np.promote_types(stored_dtype(column), np.int32)


def _tape_dtype(column: Column, little_endian: bool) -> np.dtype[Any]:
    if column.kind.startswith(">"):  # The grammar fixes this field's byte order.
        return np.dtype(column.kind)
    return np.dtype(("<" if little_endian else ">") + column.kind)


def fixed_strings(rows: Rows, column: Column) -> Array:
    """View a text or bytes field of each row as one string. Such strings lose trailing zeros."""
    return rows[:, span(column)].view(f"S{column.size}")[:, 0]


def text_values(rows: Rows, column: Column) -> Array:
    """Read a time or a number stored as text in each row. Unreadable values are NaT or NaN."""
    if column.time_format:
        return parse_times(view(rows, column), column.time_format)
    texts = fixed_strings(rows, column).tolist()
    numbers = {text: number(text.ljust(column.size, b"\0"), column.kind) for text in set(texts)}
    return np.array([numbers[text] for text in texts], np.float64)


def text_field(body: bytes, column: Column) -> Any:
    """Read a text field, or a number stored as text. Return None if it is blank or absent."""
    stored = body[span(column)].ljust(column.size, b"\0")
    if column.kind in _NUMBER_PARSERS:
        return number(stored, column.kind)
    return stored.decode("latin-1").strip(" \0") or None


def number(text: bytes, kind: str) -> float | None:
    """Read a number stored as text. Simple forms bypass the generated parser, for speed."""
    if kind == "integer" and _PLAIN_INTEGER.fullmatch(text):
        return int(text)
    if kind == "decimal" and _PLAIN_DECIMAL.fullmatch(text):
        return float(text) + 0.0  # Adding zero turns -0.0 into 0.0.
    if not text.strip(b" \0"):
        return None
    value: float | None = _NUMBER_PARSERS[kind].from_bytes(text).value
    return value
