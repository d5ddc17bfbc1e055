"""Read one field of many records through the layout that is derived from the grammars."""

import functools
import re
from collections.abc import Callable, Iterable, Sequence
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
"""The bytes of many records, a row each."""

CELL_COLUMNS = {
    path.rpartition(".")[2]: column for path, column in PRODUCT.items() if path.startswith("cells.")
}
GRID = CELL_COLUMNS["node_number"].shape
BEAMS = tuple(antenna.name for antenna in ErsWscCell.Antenna)

_NUMBER_PARSERS: dict[str, tuple[Any, re.Pattern[bytes], Callable[[bytes], float]]] = {
    "integer": (CeosInteger, re.compile(rb" *-?\d{1,9}"), int),
    "decimal": (CeosDecimal, re.compile(rb" *-?\d{1,5}\.\d{1,4}"), float),
}


def is_binary(column: Column) -> bool:
    return column.kind not in ("text", "bytes", *_NUMBER_PARSERS)


def span(column: Column) -> slice:
    """The bytes of a field that is not repeated."""
    return slice(column.offset, column.offset + column.size)


def _beam_first(axes: tuple[int, ...]) -> tuple[int, ...]:
    """A tape has the beams within each cell; users get a grid for each beam."""
    return axes[len(GRID) :] + axes[: len(GRID)]


def shape(column: Column) -> tuple[int, ...]:
    return _beam_first(column.shape)


def offset_of(column: Column, index: Sequence[int]) -> int:
    """Where one item of the field lies, by its index in the decoded array."""
    steps = zip(index, _beam_first(column.strides), strict=True)
    return column.offset + sum(item * stride for item, stride in steps)


def view(rows: Rows, column: Column, *, little_endian: bool = False) -> Array:
    """The field as stored, without a copy. Text and bytes gain a last axis."""
    axes, strides = (len(rows), *shape(column)), (rows.strides[0], *_beam_first(column.strides))
    first = rows[:, span(column)]
    if not column.shape and not is_binary(column):
        return first
    if is_binary(column):
        order = "" if column.kind[0] == ">" else "<" if little_endian else ">"
        first = first.view(order + column.kind)
        return (
            np.lib.stride_tricks.as_strided(first, axes, strides) if column.shape else first[:, 0]
        )
    return np.lib.stride_tricks.as_strided(first, (*axes, column.size), (*strides, 1))


def fixed_strings(rows: Rows, column: Column) -> Array:
    """A text or bytes field of each row. An item that is taken out loses its trailing zeros."""
    return rows[:, span(column)].view(f"S{column.size}")[:, 0]


@functools.cache
def stored_dtype(column: Column) -> np.dtype[Any]:
    return np.dtype(column.kind).newbyteorder("=")


def physical_dtype(column: Column) -> np.dtype[Any]:
    return np.dtype(np.float64) if column.scale else stored_dtype(column)


def scale_into(out: Array, stored: Array, column: Column) -> None:
    """Fill `out` with physical values, and NaN for the sentinel."""
    if not column.scale:
        np.copyto(out, stored)
        return
    # Gathered from between the other fields first, since numpy is far faster on what is dense.
    stored = stored.astype(stored_dtype(column), order="C")
    multiplier, divisor = column.scale
    if multiplier == 1 and divisor != 1:
        # A product with the reciprocal is often one bit off.
        np.divide(stored, divisor, out, dtype=np.float64)
    else:
        np.multiply(stored, multiplier, out, dtype=np.float64)
        if divisor != 1:
            out /= divisor
    if column.missing is not None:
        out.put(np.flatnonzero(stored == column.missing), np.nan)


def decode_into(
    outs: Iterable[tuple[Array, Column]],
    rows: Rows,
    is_little_endian: NDArray[np.bool_],
    *,
    stored: bool,
) -> None:
    """Fill each array with its field of `rows`: physical values, or else the stored integers."""
    is_any, is_all = bool(is_little_endian.any()), bool(is_little_endian.all())
    for out, column in outs:
        values = view(rows, column, little_endian=is_all)
        if is_any != is_all:
            values = values.astype(stored_dtype(column))
            values[is_little_endian] = view(rows, column, little_endian=True)[is_little_endian]
        if stored:
            out[...] = values
        else:
            scale_into(out, values, column)


def field_reader(column: Column) -> Callable[[bytes, bool], Array]:
    """Decodes a binary field of one record, given whether that is little-endian."""
    axes, strides, dtype = shape(column), _beam_first(column.strides), physical_dtype(column)
    stored = [np.dtype(order + column.kind) for order in "><"]

    def read(record: bytes, is_little_endian: bool) -> Array:
        out = np.empty(axes, dtype)
        scale_into(
            out, np.ndarray(axes, stored[is_little_endian], record, column.offset, strides), column
        )
        return out

    return read


def text_values(rows: Rows, column: Column) -> Array:
    """A time or a number that is written as text; NaT or NaN where it is unreadable."""
    if column.time_format:
        return parse_times(view(rows, column), column.time_format)
    texts = fixed_strings(rows, column).tolist()
    numbers = {text: number(text.ljust(column.size, b"\0"), column.kind) for text in set(texts)}
    return np.array([numbers[text] for text in texts], np.float64)


def text_field(body: bytes, column: Column) -> Any:
    """One record's text, or its number that is written as text. None if blank or absent."""
    stored = body[span(column)].ljust(column.size, b"\0")
    if column.kind in _NUMBER_PARSERS:
        return number(stored, column.kind)
    return stored.decode("latin-1").strip(" \0") or None


def number(text: bytes, kind: str) -> float | None:
    """The generated parser decides all but the plainest cases, which Python reads alike."""
    parser, plain, convert = _NUMBER_PARSERS[kind]
    if plain.fullmatch(text):
        return convert(text) or convert(b"0")  # never -0.0
    return parser.from_bytes(text).value if text.strip(b" \0") else None
