"""Count the overlapping products among tapes that are read one at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ers_wsc._archive.clocks import clocks_of, origins_of
from ers_wsc._archive.overlaps import ROWS, overlapping_in_time, paired_rows
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._variables.positions import tracks


class _Seen(NamedTuple):
    """The arrays that are kept for one tape, or for one archive that was passed already open."""

    reopen: Callable[[], ProductIndex]
    positions: Array
    """The indices of the products that are not repeats, in the index that `reopen` returns."""
    times: Array
    origins: Array
    duplicates: Array | None
    """The rows that an archive has hidden, as in the index that `reopen` returns."""
    tracks: dict[int, Array]
    """The tracks that have already been read, keyed by the index of their product."""


class OverlapCounter:
    """Keeps the time and origin of each product, and reads positions only where times overlap."""

    def __init__(self) -> None:
        self._seen: list[_Seen] = []
        self._tape_count = 0

    def add(self, index: ProductIndex, is_new: Array, reopen: Callable[[], ProductIndex]) -> None:
        """Record the products that are not repeats. `reopen` must return the same index again."""
        positions = np.flatnonzero(is_new).astype(np.int32)
        times, origins = index.times[positions], origins_of(index)[:, positions]
        origins[0] += self._tape_count
        self._tape_count += len(index.tapes)
        # The station often changes within a tape. The tracks near such a change are read now, while
        # the tape is open, because a compressed tape is slow to open again.
        suspects = positions[close_in_time(times, origins)]
        known = dict(zip(suspects.tolist(), tracks(index.take(suspects)), strict=True))
        self._seen.append(_Seen(reopen, positions, times, origins, index.duplicates, known))

    def issues(self, outcome: str) -> list[Issue]:
        """Return a single warning for all overlaps, if there are any. It ends with `outcome`."""
        if not self._seen:
            return []
        times = np.concatenate([seen.times for seen in self._seen])
        origins = np.concatenate([seen.origins for seen in self._seen], axis=1)
        positions = np.concatenate([seen.positions for seen in self._seen])
        owners = np.arange(len(self._seen)).repeat([len(seen.times) for seen in self._seen])
        suspects = close_in_time(times, origins)
        if not len(suspects):
            return []
        found = np.empty((len(suspects), ROWS, 3), np.float32)
        is_shown = np.ones((len(suspects), ROWS), bool)
        for owner in np.unique(owners[suspects]).tolist():
            seen, is_own = self._seen[owner], owners[suspects] == owner
            own = positions[suspects[is_own]]
            found[is_own] = _tracks_at(seen, own)
            if seen.duplicates is not None:
                is_shown[is_own] = ~seen.duplicates[own]
        tapes, _, spacecraft = origins[:, suspects]
        by_time = np.arange(len(suspects))
        earlier, later, _ = paired_rows(times[suspects], spacecraft, found, tapes, by_time)
        counts_twice = is_shown.flat[earlier] & is_shown.flat[later]
        couples = earlier[counts_twice] // ROWS, later[counts_twice] // ROWS
        extra = np.sort(suspects[_later_series(*couples)])
        if not len(extra):
            return []
        subject = "1 product overlaps" if len(extra) == 1 else f"{len(extra):,} products overlap"
        message = (
            f"{subject} an earlier product of the same spacecraft in time and place; {outcome}"
        )
        index = self._seen[owners[extra[0]]].reopen()
        return [index.issue("warning", positions[extra[0]], "overlaps", message)]


def close_in_time(times: Array, origins: Array) -> Array:
    """List the products that are close enough in time to another product to share a row."""
    _, _, spacecraft = origins
    return overlapping_in_time(times, spacecraft, clocks_of(times, origins, np.arange(len(times))))


def _later_series(earlier: Array, later: Array) -> list[int]:
    """List the products that overlap an earlier product which is not itself in the list.

    Product `earlier[i]` overlaps product `later[i]`, and the products are numbered in time order.
    Where the products of two stations overlap, this lists only those of the later station.
    """
    extra: set[int] = set()
    for first, second in sorted(set(zip(earlier.tolist(), later.tolist(), strict=True))):
        if first not in extra:
            extra.add(second)
    return list(extra)


def _tracks_at(seen: _Seen, positions: Array) -> Array:
    if all(position in seen.tracks for position in positions.tolist()):
        return np.array([seen.tracks[position] for position in positions.tolist()])
    return tracks(seen.reopen().take(positions))
