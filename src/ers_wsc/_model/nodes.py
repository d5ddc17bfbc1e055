"""Tell from the node numbers whether bytes were lost or gained within a product."""

import math
from collections.abc import Iterator

import numpy as np

from ers_wsc._decode.columns import CELL_COLUMNS, GRID, Array, Rows, decode_into
from ers_wsc._walk.records import is_little_endian

_NODES = CELL_COLUMNS["node_number"]
_STEPS = np.arange(math.prod(GRID), dtype=np.int32)


def numbers(products: Rows) -> Array:
    stored = np.empty((len(products), *GRID), np.int32)
    decode_into([(stored, _NODES)], products, is_little_endian(products), stored=True)
    return stored.reshape(len(products), len(_STEPS))


def shifted(products: Rows) -> Iterator[tuple[int, int, str]]:
    """Each product whose nodes do not count up by one: its row, the byte and a message."""
    stored = numbers(products)
    origins = stored - _STEPS
    is_wrong = origins != origins[:, :1]
    for row in np.flatnonzero(is_wrong.any(axis=1)).tolist():
        cell = int(np.argmax(stored[row] != _STEPS + 1))
        message = (
            f"expected node number {cell + 1}, found {stored[row, cell]}; "
            "the product's cells are shifted or overwritten"
        )
        yield row, _NODES.offset + cell * _NODES.strides[-1], message
