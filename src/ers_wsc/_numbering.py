"""Learn how a tape numbers its nodes. That they run from 1 to 361 is only our assumption."""

from dataclasses import replace

import numpy as np

from ers_wsc import _nodes as nodes
from ers_wsc._fields import GRID, Array, Rows
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._records import CELL_SIZE, has_little_endian_sizes

_SAMPLED = 9


def with_own_numbering(index: ProductIndex) -> tuple[ProductIndex, list[Issue]]:
    """A numbering is the tape's own if two sound products share it, or it is regular in most."""
    if _begins_and_ends_as_usual(index):
        return index, []
    rows = np.unique(np.linspace(0, len(index) - 1, _SAMPLED).astype(int))
    products, _ = index.take(rows).examined()
    stored = nodes.numbers(products)
    is_usual = (stored == nodes.COUNTING + 1).all(axis=1)
    others = [at for at in np.flatnonzero(~is_usual) if _is_in_place(products[at], stored[at])]
    steps, counts = np.unique(stored[others] - stored[others, :1], axis=0, return_counts=True)
    is_most = 2 * len(others) >= len(rows)
    is_restarting = any(nodes.counts_with_restarts(numbers) for numbers in stored[others])
    own = [s for s, n in zip(steps, counts, strict=True) if n > 1 or (is_most and _is_even(s))]
    own = own or [nodes.COUNTING] * (is_most and is_restarting)
    if not own:
        return index, []
    first = others[0]
    shown = ", ".join(map(str, stored[first, :3])) + f" ... {stored[first, -1]}"
    message = f"the nodes are numbered {shown}, not 1 to 361; the cells are read in file order"
    issue = index.issue("warning", rows[first], "node_number", message, 1, nodes.NODES.offset)
    return replace(index, tapes=(replace(index.tapes[0], numberings=tuple(own)),)), [issue]


def _begins_and_ends_as_usual(index: ProductIndex) -> bool:
    """From a few node numbers of the first and the last product, so that no cell is read."""
    stream = index.files.stream(index.tapes[0])
    for row in {0, len(index) - 1} if len(index) else ():
        is_little = has_little_endian_sizes(index.headers[row].tobytes())
        for cell in (0, GRID[1], len(nodes.COUNTING) - 1):
            offset = int(index.offsets[row]) + nodes.NODES.offset + cell * CELL_SIZE
            stored = stream.read(offset, nodes.NODES.size)
            if int.from_bytes(stored, "little" if is_little else "big") != cell + 1:
                return False
    return True


def _is_in_place(product: Rows, numbers: Array) -> bool:
    """A few wrong numbers are damage, not a numbering."""
    is_unlike = np.count_nonzero(numbers != nodes.COUNTING + 1) > len(numbers) // 4
    return bool(is_unlike) and not len(nodes.implausible_cells(product))


def _is_even(steps: Array) -> bool:
    """Whether the numbers change by one amount along a row, and by one from row to row."""
    return all(not np.ptp(np.diff(steps.reshape(GRID), axis=axis)) for axis in (0, 1))
