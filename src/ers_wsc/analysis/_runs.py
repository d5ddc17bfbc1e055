"""Find the unbroken runs of rows, each of which is a pass."""

from typing import NamedTuple

import numpy as np

from ers_wsc._archive.rows import UsedRows
from ers_wsc._fields import Array
from ers_wsc._issues import warn
from ers_wsc._variables.derived import ROW_INTERVAL, ascending, spacecraft_of

_LONGEST_STEP = 3 * ROW_INTERVAL
"""A row continues a pass if it follows the previous row and is less than two rows late."""


class Run(NamedTuple):
    """The rows of one pass, as stretches that each lie within a product."""

    stretches: Array
    """Each stretch is (product, first row, row after the last row)."""
    ascending: int

    def rows(self) -> tuple[Array, Array]:
        """Return the product of each row, and the row's number within it."""
        products, firsts, stops = self.stretches.T
        return products.repeat(stops - firsts), np.concatenate(list(map(np.arange, firsts, stops)))


def runs_of(used: UsedRows) -> list[Run]:
    """Split the rows into passes, which come in order of time."""
    index, stretches = used.index, _stretches(used)
    if not len(stretches):
        return []
    starts = (index.times - used.lags)[stretches[:, 0]] + stretches[:, 1] * ROW_INTERVAL
    order = np.lexsort((starts, spacecraft_of(index)[stretches[:, 0]]))
    stretches, starts = stretches[order], starts[order]
    products, firsts, stops = stretches.T
    steps = starts[1:] - (starts + (stops - 1 - firsts) * ROW_INTERVAL)[:-1]
    spacecraft = spacecraft_of(index)[products]
    is_same = np.diff(spacecraft) == 0

    is_early = is_same & (steps <= np.timedelta64(0, "ms"))
    if is_early.any():
        message = (
            "the product starts before the spacecraft's previous product ends, "
            "so the pass is split there"
        )
        early = products[1:][is_early]
        warn([index.issue("warning", early[0], "mph.start_time", message, len(early))])

    # Where the orbit turns, the products of two stations may have different directions. The product
    # that started last decides the direction.
    latest = np.concatenate(
        [np.maximum.accumulate(own) for own in np.split(products, np.flatnonzero(~is_same) + 1)]
    )
    directions = ascending(index)[latest]
    is_break = ~is_same | is_early | (steps >= _LONGEST_STEP) | (np.diff(directions) != 0)
    edges = np.flatnonzero(np.append(True, is_break))
    runs = list(map(Run, np.split(stretches, edges[1:]), directions[edges].tolist()))
    return [runs[number] for number in np.argsort(starts[edges], kind="stable")]


def _stretches(used: UsedRows) -> Array:
    """List each unbroken stretch of used rows within a product."""
    products, edges = np.nonzero(np.diff(used.is_used, axis=1, prepend=False, append=False))
    return np.column_stack([products[::2], edges[::2], edges[1::2]])
