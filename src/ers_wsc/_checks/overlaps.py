"""Look for overlapping products among tapes that are checked one at a time."""

import numpy as np

from ers_wsc._archive.overlaps import ROWS, overlapping_in_time, paired_rows, unbeaten
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._sources.location import TapeLocation, load_location
from ers_wsc._variables.derived import spacecraft_of
from ers_wsc._variables.positions import tracks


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
        suspects = overlapping_in_time(times, spacecraft)
        found = np.empty((len(suspects), ROWS, 3), np.float32)
        for tape in np.unique(tapes[suspects]).tolist():
            is_own = tapes[suspects] == tape
            found[is_own] = tracks(self._index(tape).take(rows[suspects[is_own]]))
        by_time = np.arange(len(suspects))
        earlier, later, _ = paired_rows(
            times[suspects], spacecraft[suspects], found, tapes[suspects], by_time
        )
        # Of two stations' runs of products, only the later run is counted.
        extra = np.sort(suspects[~unbeaten(len(suspects), earlier // ROWS, later // ROWS)])
        if not len(extra):
            return []
        subject = "1 product overlaps" if len(extra) == 1 else f"{len(extra):,} products overlap"
        message = (
            f"{subject} an earlier one of the same spacecraft in time and place; "
            "the analyses use each row once"
        )
        return [self._index(tapes[extra[0]]).issue("warning", rows[extra[0]], "overlaps", message)]

    def _index(self, tape: int) -> ProductIndex:
        return load_location(self._locations[tape], salvage=True).products
