"""Find products that cover the same rows twice, as when two stations cut one pass differently."""

from collections import deque
from collections.abc import Callable

import numpy as np

from ers_wsc._archive.derived import ROW_INTERVAL, spacecraft_of
from ers_wsc._archive.positions import EARTH_RADIUS, tracks
from ers_wsc._archive.selection import TimeTest
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue

OVERLAP_WITHIN = (GRID[0] - 1) * ROW_INTERVAL
"""A product that starts sooner than this after another overlaps it in time by more than a row."""
_LONGEST_RUN = np.timedelta64(2, "h")  # This is more than an orbit.
_SAME_ROW = 18 / EARTH_RADIUS  # Half the diagonal of a cell, since two grids need not coincide.


def overlapping(times: Array, spacecraft: Array, tracks_of: Callable[[Array], Array]) -> Array:
    """List the products that overlap an earlier one which is itself kept.

    A row's time is only our estimate, so their positions must share two rows or more too.
    `tracks_of` reads the `tracks` of some products, and is asked only for those close in time.
    """
    order = np.lexsort((times, spacecraft))
    is_close = (np.diff(times[order]) < OVERLAP_WITHIN) & (np.diff(spacecraft[order]) == 0)
    suspects = (
        order[np.append(is_close, False) | np.append(False, is_close)] if is_close.any() else []
    )
    dropped = []
    kept: deque[tuple[int, Array]] = deque(maxlen=GRID[0])
    for row, track in zip(suspects, tracks_of(np.array(suspects, np.int64)), strict=True):
        for other, other_track in kept:
            is_near = (
                spacecraft[other] == spacecraft[row] and times[row] - times[other] < OVERLAP_WITHIN
            )
            if is_near and _shared_rows(track, other_track) > 1:
                dropped.append(row)
                break
        else:
            kept.appendleft((row, track))
    return np.sort(np.array(dropped, np.int64))


def without_overlaps(
    index: ProductIndex, preceding: ProductIndex
) -> tuple[ProductIndex, list[Issue]]:
    """Keep the earlier of products that overlap. `preceding` ones count, but are not returned."""
    both = ProductIndex.joined([index, preceding]) if len(preceding) else index
    rows = overlapping(both.times, spacecraft_of(both), lambda rows: tracks(both.take(rows)))
    rows = rows[rows < len(index)]
    if not len(rows):
        return index, []
    issue = overlap_warning(index, rows[0], len(rows), "the earlier is kept")
    return index.take(np.delete(np.arange(len(index)), rows)), [issue]


def just_before(index: ProductIndex, during: TimeTest | None) -> ProductIndex:
    """Take the products that end shortly before a period.

    They decide which of two overlapping runs is kept, so that a period keeps the same as the whole.
    """
    if during is None or during.first is None:
        return index.take(np.empty(0, np.int64))
    before_period = during.first - (index.times + OVERLAP_WITHIN)
    return index.take((before_period > np.timedelta64(0, "s")) & (before_period < _LONGEST_RUN))


def overlap_warning(index: ProductIndex, first: int, count: int, outcome: str) -> Issue:
    subject = "1 product overlaps" if count == 1 else f"{count:,} products overlap"
    message = f"{subject} an earlier one of the same spacecraft in time and place; {outcome}"
    return index.issue("warning", first, "overlaps", message)


def _shared_rows(track: Array, other: Array) -> int:
    distances = np.linalg.norm(track[:, np.newaxis] - other, axis=-1)
    is_same = distances < _SAME_ROW
    return int(min(is_same.any(axis=0).sum(), is_same.any(axis=1).sum()))
