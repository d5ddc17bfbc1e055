"""Rate rows by how many measurements they have, so that the better of two copies can be chosen."""

from typing import NamedTuple

import numpy as np

from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import BEAMS, GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._variables.definitions import read_variables
from ers_wsc._variables.positions import has_position
from ers_wsc._variables.where import Where

_COUNT_LIMIT = len(BEAMS) * GRID[1] + 1
"""Every count is less than this number, so the counts can be combined as digits in this base."""


class _Cells(NamedTuple):
    """What is counted in each cell. Each array has the axes (product, row, cell)."""

    is_placed: Array
    is_wind: Array
    num_beams: Array


def row_merits(index: ProductIndex, where: Where | None) -> Array:
    """Return the merit of each row: a single number that is higher for a better row.

    Merits order the rows by `_row_counts`, and then by whether the product has a catalogue entry.
    With `where`, the counts of the cells that pass the filter come first.
    """
    merits = [np.empty((0, GRID[0]), np.int64)]
    for batch in index.batches():
        cells = _read_cells(batch)
        counts = _row_counts(cells)
        if where:
            counts = _row_counts(cells, where(batch, numbers=None)) + counts
        merit = np.zeros((len(batch), GRID[0]), np.int64)
        for count in counts:
            merit = merit * _COUNT_LIMIT + count
        has_entry = (batch.slots != NO_ENTRY)[:, np.newaxis]
        merits.append(2 * merit + has_entry)
    return np.concatenate(merits)


def product_totals(batch: ProductIndex) -> list[Array]:
    """Sum the `_row_counts` of each product, and return the totals in order of importance.

    The last total counts all winds, with or without a position. It decides between copies whose
    positions are invalid.
    """
    cells = _read_cells(batch)
    counts = [*_row_counts(cells), cells.is_wind.sum(axis=2)]
    return [by_row.sum(axis=1) for by_row in counts]


def _read_cells(batch: ProductIndex) -> _Cells:
    arrays = read_variables(batch, ["latitude", "longitude", "wind_speed", "num_beams"])
    is_placed = has_position(batch, arrays["latitude"], arrays["longitude"])
    return _Cells(is_placed, ~np.isnan(arrays["wind_speed"]), arrays["num_beams"])


def _row_counts(cells: _Cells, is_wanted: Array | bool = True) -> list[Array]:
    """Count the winds, the σ° values and the cells of each row, in that order of importance.

    Only wanted cells with a valid position are counted, because a cell of zeros would otherwise
    seem to have a wind and three σ° values.
    """
    is_counted = cells.is_placed & is_wanted
    counted = cells.is_wind & is_counted, cells.num_beams * is_counted, is_counted
    return [values.sum(axis=2, dtype=np.int8) for values in counted]
