"""Decode fields of many products at once, in blocks that stay in the processor's cache."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ers_wsc._decode import columns
from ers_wsc._decode.columns import Array, Rows
from ers_wsc._issues import FormatError, Issue, damage_error
from ers_wsc._model.index.contents import Contents
from ers_wsc._model.threads import share_out
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.records import PRODUCT_SIZE, is_little_endian
from ers_wsc_generated.layout import Column

BLOCK = 256
"""Products a block. Smaller blocks leave threads waiting for the interpreter lock."""
_NODES = columns.CELL_COLUMNS["node_number"]
_STEPS = np.arange(math.prod(_NODES.shape), dtype=np.int32)

Visitor = Callable[[slice, Rows, bool], None]
"""Takes the rows of a block, its products and whether they are little-endian."""


def read(
    stream: Stream, contents: Contents, wanted: Mapping[str, Column], *, stored: bool = False
) -> dict[str, Array]:
    dtype = columns.stored_dtype if stored else columns.physical_dtype
    arrays = {
        name: np.empty((len(contents), *columns.shape(column)), dtype(column))
        for name, column in wanted.items()
    }
    has_cells = any(column.offset >= _NODES.offset for column in wanted.values())

    def decode(rows: slice, products: Rows, little_endian: bool) -> None:
        if has_cells:
            _require_aligned(contents, rows, products, little_endian)
        for name, column in wanted.items():
            values = columns.view(products, column, little_endian=little_endian)
            if stored:
                arrays[name][rows] = values
            else:
                columns.scale_into(arrays[name][rows], values, column)

    if wanted:
        _visit(stream, contents, decode, has_cells)
    return arrays


def read_one(stream: Stream, contents: Contents, row: int) -> bytes:
    """A product's bytes, checked as in a bulk read."""
    rows = slice(row, row + 1)
    products = _read_block(stream, contents, rows, _new_buffer(contents, 1))
    _require_aligned(contents, rows, products, bool(is_little_endian(products)[0]))
    return products.tobytes()


def read_headers(stream: Stream, contents: Contents) -> Rows:
    """The bytes before the cells of each product."""
    return _read_block(stream, contents, slice(0, len(contents)), None)


def without_shifted(contents: Contents) -> Contents:
    """Drop each product whose cells are out of place, and list it as an issue."""
    lost: dict[int, Issue] = {}
    stream = contents.data.open()
    _visit(stream, contents, lambda *block: lost.update(_shifted(contents, *block)), True)
    rows = sorted(lost)
    kept = contents.take(np.delete(np.arange(len(contents)), rows))
    return replace(kept, issues=(*contents.issues, *(lost[row] for row in rows)))


def _require_aligned(contents: Contents, rows: slice, products: Rows, little_endian: bool) -> None:
    for _, issue in _shifted(contents, rows, products, little_endian):
        raise damage_error(issue)


def _shifted(
    contents: Contents, rows: slice, products: Rows, little_endian: bool
) -> Iterator[tuple[int, Issue]]:
    """Node numbers count up through a product, unless bytes were lost or gained in it."""
    stored = columns.view(products, _NODES, little_endian=little_endian)
    origins = stored.astype(np.int32).reshape(len(products), -1)
    origins -= _STEPS
    is_wrong = origins != origins[:, :1]
    if not is_wrong.any():
        return
    for row in np.flatnonzero(is_wrong.any(axis=1)).tolist():
        nodes = stored[row].ravel()
        cell = int(np.argmax(nodes != _STEPS + 1))
        message = (
            f"expected node number {cell + 1}, found {nodes[cell]}; "
            "the product's cells are shifted or overwritten"
        )
        within = _NODES.offset + cell * _NODES.strides[-1]
        yield (
            rows.start + row,
            contents.issue("error", rows.start + row, "node_number", message, 1, within),
        )


def _visit(stream: Stream, contents: Contents, visitor: Visitor, has_cells: bool) -> None:
    little_endian = is_little_endian(contents.heads)
    blocks = [
        slice(start, min(start + BLOCK, run.stop))
        for run in _runs(little_endian[1:] != little_endian[:-1], len(contents))
        for start in range(run.start, run.stop, BLOCK)
    ]

    def work(share: Iterable[slice]) -> None:
        buffer = _new_buffer(contents, min(BLOCK, len(contents))) if has_cells else None
        for rows in share:
            products = _read_block(stream, contents, rows, buffer)
            visitor(rows, products, bool(little_endian[rows.start]))

    share_out(blocks, work, most_threads=len(contents) // BLOCK)


def _runs(is_break: NDArray[np.bool_], length: int) -> Iterator[slice]:
    edges = [0, *(np.flatnonzero(is_break) + 1).tolist(), length]
    return itertools.starmap(slice, itertools.pairwise(edges))


def _new_buffer(contents: Contents, count: int) -> Rows:
    return np.empty((count, contents.product_start + PRODUCT_SIZE), np.uint8)


def _read_block(stream: Stream, contents: Contents, rows: slice, buffer: Rows | None) -> Rows:
    """Whole products into `buffer`, or without one only their headers."""
    offsets = contents.offsets[rows]
    if buffer is None:
        products = stream.gather(offsets + contents.product_start, _NODES.offset)
    else:
        for run in _runs(np.diff(offsets) != buffer.shape[1], len(offsets)):
            stream.read_into(int(offsets[run.start]), buffer[run].reshape(-1).data)
        products = buffer[: len(offsets), contents.product_start :]
    is_changed = products[:, : contents.heads.shape[1]] != contents.heads[rows]
    if is_changed.any():
        row = rows.start + int(is_changed.any(axis=1).argmax())
        raise FormatError(contents.issue("error", row, "mph", "has changed since it was opened", 1))
    return products
