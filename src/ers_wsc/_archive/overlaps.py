"""Find the rows that cover the same ground at the same time, as when two stations hold one pass.

Each station cuts its own products, and their rows need not coincide:

    one product     0   1   2  ...  16  17  18
    another                          0   1   2   3  ...  18

The second is shifted by 16 rows, to the nearest row, so its rows 0 to 2 pair off with 16 to 18.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import GRID, Array
from ers_wsc._index import BATCH
from ers_wsc._variables.derived import ROW_INTERVAL
from ers_wsc._variables.positions import EARTH_RADIUS

ROWS = GRID[0]
_SAME_TIME = ROWS * ROW_INTERVAL - ROW_INTERVAL // 4
"""A little less than a product lasts. It is this loose because two stations' clocks may differ."""
_SAME_PLACE = 18 / EARTH_RADIUS  # Half the diagonal of a cell, since two grids need not coincide.
# Grids that lie exactly half a row apart must always round the same way, although their positions
# are only stored to a 200th of a row.
_HALF_A_ROW = 0.51


def overlapping_in_time(times: Array, spacecraft: Array, clocks: Array | None = None) -> Array:
    """List the products that overlap another in time, in order of spacecraft and time.

    Only these can share a row, so an ordinary archive has no position read. With `clocks`, those
    are listed too that would overlap if one of their two clocks were set right.
    """
    order = np.lexsort((times, spacecraft))
    is_close = (np.diff(times[order]) < _SAME_TIME) & (np.diff(spacecraft[order]) == 0)
    is_listed = np.zeros(len(order), bool)
    is_listed[:-1] |= is_close
    is_listed[1:] |= is_close
    if clocks is not None:
        for earlier, later in _neighbours(times[order], spacecraft[order]):
            differs = clocks[order[earlier]] != clocks[order[later]]
            is_listed[earlier[differs]] = is_listed[later[differs]] = True
    return order[is_listed]


class Pairs(NamedTuple):
    """Rows that cover each other, counted through all products. Each array has one for a pair."""

    first: Array
    """The row of the product that has precedence."""
    second: Array
    lag: Array
    """How much later the second's clock runs than the first's."""


def paired_rows(
    times: Array, spacecraft: Array, tracks: Array, tapes: Array, precedence: Array
) -> Pairs:
    """Pair off the rows of some products, which come in order of spacecraft and time."""
    pairs = [Pairs(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, "m8[ms]"))]
    for earlier, later in _neighbours(times, spacecraft):
        is_in_order = precedence[earlier] < precedence[later]
        first, second = np.where(is_in_order, [earlier, later], [later, earlier])
        by_time = (times[second] - times[first]) / ROW_INTERVAL
        by_place = _offsets(tracks[first], tracks[second])
        offsets = np.where(np.isnan(by_place), by_time, by_place)
        lags = (by_time - offsets) * ROW_INTERVAL

        partners = np.arange(ROWS) - np.ceil(offsets - _HALF_A_ROW).astype(int)[:, np.newaxis]
        is_pair = (partners >= 0) & (partners < ROWS) & (abs(lags) < _SAME_TIME)[:, np.newaxis]
        ours, theirs = tracks[first], tracks[second[:, np.newaxis], partners.clip(0, ROWS - 1)]
        is_apart = is_pair & are_apart(ours, theirs)
        # Times alone pair rows that have lost their position, unless other rows speak against it.
        # Within one tape, a wrong start time is likelier than an overlap.
        has_place = (is_pair & ~(np.isnan(ours) & np.isnan(theirs))[..., 0]).any(axis=1)
        is_likely = (has_place & (tapes[first] != tapes[second])) | (by_time == 0)
        is_likely &= ~is_apart.any(axis=1)
        is_pair &= ~is_apart & (is_likely | ~np.isnan(by_place))[:, np.newaxis]

        pair, row = np.nonzero(is_pair)
        rows = first[pair] * ROWS + row, second[pair] * ROWS + partners[pair, row]
        pairs.append(Pairs(*rows, lags[pair]))
    return Pairs(*map(np.concatenate, zip(*pairs, strict=True)))


def are_apart(track: Array, other: Array) -> NDArray[np.bool_]:
    """Mark the rows that lie in different places. One with no position is apart from none."""
    is_apart: NDArray[np.bool_] = np.linalg.norm(track - other, axis=-1) >= _SAME_PLACE
    return is_apart


def unbeaten(count: int, winners: Array, losers: Array) -> NDArray[np.bool_]:
    """Mark which of `count` things are kept, where each loser gives way to a winner that is kept.

    A winner that is itself left out takes nothing with it, since that would leave a hole.
    """
    is_kept = np.ones(count, bool)
    while True:
        is_beaten = np.zeros(count, bool)
        is_beaten[losers[is_kept[winners]]] = True
        if (is_kept != is_beaten).all():
            return is_kept
        is_kept = ~is_beaten


def _neighbours(times: Array, spacecraft: Array) -> Iterator[tuple[Array, Array]]:
    """Yield in batches each two products that are close enough in time to share a row."""
    for distance in range(1, len(times)):
        is_close = times[distance:] - times[:-distance] < 2 * _SAME_TIME
        earlier = np.flatnonzero(is_close & (spacecraft[distance:] == spacecraft[:-distance]))
        if not len(earlier):
            return
        for start in range(0, len(earlier), BATCH):
            batch = earlier[start : start + BATCH]
            yield batch, batch + distance


def _offsets(tracks: Array, others: Array) -> Array:
    """Give the row of each track at which the other starts, or NaN if they share no ground.

    One offset serves a whole pair of products, so that each row has one partner and no more.
    """
    between = others[:, np.newaxis] - tracks[:, :, np.newaxis]
    pair, row, other_row = np.nonzero(np.linalg.norm(between, axis=-1) < _SAME_PLACE)
    steps = np.diff(tracks, axis=1)
    with np.errstate(invalid="ignore"):
        step = (np.nansum(steps, axis=1) / np.isfinite(steps).sum(axis=1))[pair]
        fractions = (between[pair, row, other_row] * step).sum(axis=1) / (step**2).sum(axis=1)
        estimates = row - other_row + np.nan_to_num(fractions)
        totals = np.bincount(pair, estimates, len(tracks))
        offsets: Array = totals / np.bincount(pair, minlength=len(tracks))
    return offsets
