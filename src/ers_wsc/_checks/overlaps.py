"""Look for overlapping products among tapes that are checked one at a time."""

import numpy as np

from ers_wsc._archive.derived import spacecraft_of
from ers_wsc._archive.overlaps import overlap_warning, overlapping
from ers_wsc._archive.positions import tracks
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._sources.location import TapeLocation, load_location


class OverlapCheck:
    """Keeps each product's time and spacecraft, and opens again only the tapes that are suspect."""

    def __init__(self) -> None:
        self._locations: list[TapeLocation] = []
        self._tapes: list[tuple[Array, Array, Array]] = []

    def add(self, location: TapeLocation, index: ProductIndex, is_new: Array) -> None:
        """Note the products of a tape that are no repeats."""
        rows = np.flatnonzero(is_new)
        self._locations.append(location)
        self._tapes.append((index.times[rows], spacecraft_of(index)[rows], rows.astype(np.int32)))

    def issues(self) -> list[Issue]:
        if not self._tapes:
            return []
        times, spacecraft, rows = map(np.concatenate, zip(*self._tapes, strict=True))
        tapes = np.arange(len(self._tapes)).repeat([len(own) for own, _, _ in self._tapes])

        def tracks_of(products: Array) -> Array:
            found = np.empty((len(products), GRID[0], 3), np.float32)
            for tape in np.unique(tapes[products]).tolist():
                is_own = tapes[products] == tape
                found[is_own] = tracks(self._index(tape).take(rows[products[is_own]]))
            return found

        dropped = overlapping(times, spacecraft, tracks_of)
        if not len(dropped):
            return []
        index, first = self._index(tapes[dropped[0]]), rows[dropped[0]]
        return [overlap_warning(index, first, len(dropped), "the analyses keep the earlier")]

    def _index(self, tape: int) -> ProductIndex:
        return load_location(self._locations[tape], salvage=True).products
