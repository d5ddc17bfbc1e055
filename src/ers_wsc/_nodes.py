"""Tell from the node numbers whether bytes were lost or gained within a product."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ers_wsc._fields import CELL_COLUMNS, GRID, Array, Rows, decode_into, field_reader
from ers_wsc._records import CELL_SIZE, HEADERS_SIZE, has_little_endian_sizes, is_little_endian

NODES = CELL_COLUMNS["node_number"]
COUNTING = np.arange(math.prod(GRID), dtype=np.int32)
"""The usual numbering, from its first node."""
_POSITIONS = [
    (field_reader(column), column.range or (0, 0))
    for column in (CELL_COLUMNS["latitude"], CELL_COLUMNS["longitude"])
]
_LINE_ENDS = {ord("\n"), ord("\r")}


def numbers(products: Rows) -> Array:
    stored = np.empty((len(products), *GRID), np.int32)
    decode_into([(stored, NODES)], products, is_little_endian(products), stored=True)
    return stored.reshape(len(products), len(COUNTING))


def implausible_cells(product: Rows) -> Array:
    """Those that lie nowhere on Earth, as after a shift, or are one byte throughout."""
    content, cells = product.tobytes(), product[HEADERS_SIZE:].reshape(-1, CELL_SIZE)
    is_wrong = (cells == cells[:, :1]).all(axis=1)
    for read, (_, limit) in _POSITIONS:
        is_wrong |= abs(read(content, has_little_endian_sizes(content)).ravel()) > limit
    return np.flatnonzero(is_wrong)


def counts_with_restarts(found: Array) -> bool:
    """As a counter does that wraps round, or begins anew in each row."""
    return bool(((np.diff(found) == 1) | ((found[1:] >> 1 == 0) & (found[:-1] > 1))).all())


def shifted(
    products: Rows, numberings: Callable[[int], Sequence[Array]]
) -> Iterator[tuple[int, int, str]]:
    """Each product that is not numbered as its tape is: its row, the byte and a message."""
    stored = numbers(products)
    origins = stored - COUNTING
    for row in np.flatnonzero((origins != origins[:, :1]).any(axis=1)).tolist():
        found = stored[row]
        # Held against each numbering from its own first node, and against 1 to 361.
        choices = [COUNTING + 1, *(steps + found[0] for steps in (COUNTING, *numberings(row)))]
        expected = min(choices, key=lambda choice: np.count_nonzero(choice != found))
        wrong = np.flatnonzero(found != expected)
        if len(wrong) and not (numberings(row) and counts_with_restarts(found)):
            cell, cause = int(wrong[0]), "the product's cells are shifted or overwritten"
            if {*(found[wrong] % 256), *(expected[wrong] % 256)} == _LINE_ENDS:
                cause = "a text-mode transfer changed line ends; transfer it again in binary mode"
            message = f"expected node number {expected[cell]}, found {found[cell]}; {cause}"
        elif len(wrong := implausible_cells(products[row])):  # equal numbers can hide both
            cell = int(wrong[0])
            message = "expected a cell, found one that is wiped or lies nowhere on Earth"
        else:
            continue
        yield row, NODES.offset + cell * CELL_SIZE, message
