"""Rate rows by how many measurements they have, so that the better of two copies can be chosen."""

import numpy as np

from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import BEAMS, GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._variables.definitions import read_variables
from ers_wsc._variables.positions import has_position
from ers_wsc._variables.where import Where

_COUNT_LIMIT = len(BEAMS) * GRID[1] + 1
"""Every count is less than this number, so the counts can be combined as digits in this base."""


def row_counts(batch: ProductIndex, where: Where | None = None) -> list[Array]:
    """Count the winds, the σ° values and the cells of each row, in that order of importance.

    Only cells with a valid position are counted, because a cell of zeros would otherwise seem to
    have a wind and three σ° values. With `where`, the list starts with the same three counts for
    the cells that pass the filter.
    """
    cells = read_variables(batch, ["latitude", "longitude", "wind_speed", "num_beams"])
    is_placed = has_position(batch, cells["latitude"], cells["longitude"])
    is_wind = ~np.isnan(cells["wind_speed"])
    selections = [is_placed]
    if where:
        selections.insert(0, is_placed & where(batch, numbers=None))
    counts = []
    for is_counted in selections:
        for values in (is_wind & is_counted, cells["num_beams"] * is_counted, is_counted):
            counts.append(values.sum(axis=2, dtype=np.int8))
    return counts


def row_merits(index: ProductIndex, where: Where | None) -> Array:
    """Return the merit of each row: a single number that is higher for a better row.

    Merits order the rows by `row_counts`, and then by whether the product has a catalogue entry.
    """
    merits = [np.empty((0, GRID[0]), np.int64)]
    for batch in index.batches():
        merit = np.zeros((len(batch), GRID[0]), np.int64)
        for count in row_counts(batch, where):
            merit = merit * _COUNT_LIMIT + count
        has_entry = (batch.slots != NO_ENTRY)[:, np.newaxis]
        merits.append(2 * merit + has_entry)
    return np.concatenate(merits)
