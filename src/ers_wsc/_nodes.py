"""Use the node numbers to detect bytes that were lost or gained within a product.

A tape has no checksums, but each cell begins with its node number. The numbers should rise by one
from cell to cell. Because that is only our assumption, they may instead follow another numbering,
which is learnt from the tape's own products.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import CELL_COLUMNS, GRID, Array, Rows, decode_into, field_reader
from ers_wsc._records import CELL_SIZE, PRODUCT_HEADERS_SIZE, are_little_endian, is_little_endian

NODES = CELL_COLUMNS["node_number"]
USUAL_NUMBERS = np.arange(1, math.prod(GRID) + 1, dtype=np.int32)

Numbering = NDArray[np.int32]
"""How much each cell's number exceeds the first cell's number."""
_COUNTING_UP = USUAL_NUMBERS - 1
_LINE_ENDS = {ord("\n"), ord("\r")}


def node_numbers(products: Rows) -> Array:
    """Read the node numbers of each product, as one row."""
    numbers = np.empty((len(products), *GRID), np.int32)
    decode_into(numbers, products, NODES, are_little_endian(products), stored=True)
    return numbers.reshape(len(products), len(USUAL_NUMBERS))


def not_counting_up(products: Rows) -> list[int]:
    """List the products whose node numbers do not rise by one from cell to cell."""
    starts = node_numbers(products) - _COUNTING_UP
    return np.flatnonzero((starts != starts[:, :1]).any(axis=1)).tolist()


def misplaced_cell(product: Rows, numberings: Sequence[Numbering]) -> tuple[int, str] | None:
    """Return the offset of the first misplaced cell and a message, or None if there is none."""
    [found] = node_numbers(product[np.newaxis])
    choices = [USUAL_NUMBERS, *(found[0] + steps for steps in (_COUNTING_UP, *numberings))]
    expected = min(choices, key=lambda choice: np.count_nonzero(choice != found))  # The closest.
    wrong = np.flatnonzero(found != expected)
    # A counter that wraps round does so at another cell in each product.
    is_wrapping = bool(numberings) and _counts_with_restarts(found)
    if len(wrong) and not is_wrapping:
        cell, cause = int(wrong[0]), "the product's cells are shifted or overwritten"
        # If only the bytes 10 and 13 were exchanged, a program treated them as line ends.
        if {*(found[wrong] % 256), *(expected[wrong] % 256)} == _LINE_ENDS:
            cause = "a text-mode transfer changed line ends; copy the file again in binary mode"
        message = f"expected node number {expected[cell]}, found {found[cell]}; {cause}"
        return NODES.offset + cell * CELL_SIZE, message
    # A numbering such as all zeros can hide shifted or erased cells.
    impossible = _impossible_cells(product)
    if len(impossible):
        message = "expected a valid cell, found erased bytes or an impossible position"
        return NODES.offset + int(impossible[0]) * CELL_SIZE, message
    return None


def own_numberings(sample: Rows) -> tuple[list[Numbering], list[int]]:
    """Learn a tape's own numberings from a sample, and list the rows with unusual numbers.

    A numbering is accepted if two sound products share it. A regular numbering is also accepted if
    at least half of the sample has unusual numbers.
    """
    numbers = node_numbers(sample)
    unusual = [row for row in range(len(sample)) if _is_renumbered(sample[row], numbers[row])]
    is_most = 2 * len(unusual) >= len(sample)
    found, counts = np.unique(numbers[unusual] - numbers[unusual, :1], axis=0, return_counts=True)
    own = []
    for numbering, count in zip(found, counts, strict=True):
        if count > 1 or (is_most and _is_regular(numbering)):
            own.append(numbering)
    if not own and is_most and any(map(_counts_with_restarts, numbers[unusual])):
        own.append(_COUNTING_UP)
    return own, unusual


def _is_renumbered(product: Rows, numbers: Array) -> bool:
    """Return whether a product has another numbering, as opposed to damage.

    A few wrong numbers are damage. Many wrong numbers are also damage if any cell is impossible.
    """
    is_unlike = np.count_nonzero(numbers != USUAL_NUMBERS) > len(numbers) // 4
    return bool(is_unlike) and not len(_impossible_cells(product))


def _is_regular(numbering: Numbering) -> bool:
    """Return whether the numbers have a constant step along rows, and another between rows."""
    return all(np.ptp(np.diff(numbering.reshape(GRID), axis=axis)) == 0 for axis in (0, 1))


def _counts_with_restarts(numbers: Array) -> bool:
    """Return whether the numbers rise by one, except where they go back to 0 or 1."""
    is_restart = np.isin(numbers[1:], (0, 1)) & (numbers[:-1] > 1)
    return bool(((np.diff(numbers) == 1) | is_restart).all())


def _impossible_cells(product: Rows) -> Array:
    """List the cells that have an impossible position, as after a shift, or repeat one byte."""
    content, cells = product.tobytes(), product[PRODUCT_HEADERS_SIZE:].reshape(-1, CELL_SIZE)
    is_impossible = (cells == cells[:, :1]).all(axis=1)
    for name, limit in (("latitude", 90), ("longitude", 360)):
        degrees = field_reader(CELL_COLUMNS[name])(content, is_little_endian(content))
        is_impossible |= abs(degrees.ravel()) > limit
    return np.flatnonzero(is_impossible)
