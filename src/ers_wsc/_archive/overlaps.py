"""Find the rows that cover the same place at the same time, as when two stations record one pass.

Each station divides the pass into its own products, and their rows need not coincide:

    first product     0   1   2  ...  16  17  18
    second product                     0   1   2   3  ...  18

Here the second product starts about 16 rows after the first, so its rows 0 to 2 are paired with
rows 16 to 18 of the first. Two rows of one spacecraft overlap if their middle cells are less than
18 km apart and their times differ by less than 70.6 s. Step 6 of `paired_rows` handles rows with no
position. The example in `paired_rows` is run by tests/analysis/test_overlaps.py.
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
# The times of two overlapping rows differ by less than this: 70.6 s, which is a little less than
# the duration of a product. The limit is wide because the stations' clocks may differ.
_SAME_TIME = ROWS * ROW_INTERVAL - ROW_INTERVAL // 4
# The middle cells of two overlapping rows are closer than this, in Earth radii. The limit is half
# the diagonal of a cell, because the stations' grids need not coincide.
_SAME_PLACE = 18 / EARTH_RADIUS
# Offsets are rounded down if their fraction is at most this. Positions are stored only to about a
# 200th of a row, so with 0.5, grids that are exactly half a row apart would round unpredictably.
_HALF_A_ROW = 0.51


def overlapping_in_time(times: Array, spacecraft: Array, clocks: Array | None = None) -> Array:
    """Return the indices of the products that overlap in time, sorted by spacecraft and time.

    Only these products can share a row, so no position is read from an archive without overlaps.
    With `clocks` (from `clocks.clocks_of`), the result also includes products that have different
    clocks and could overlap after one of the clocks is corrected.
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
    """Pairs of overlapping rows. Each array has one element for each pair.

    Rows are numbered across all products, so row `r` of product `p` has the number `p * ROWS + r`.
    """

    first: Array
    """The row whose product has the lower value of `precedence`."""
    second: Array
    """The row of the other product."""
    lag: Array
    """The time on the second row's clock minus the time on the first's, at the same moment."""


def paired_rows(
    times: Array, spacecraft: Array, tracks: Array, tapes: Array, precedence: Array
) -> Pairs:
    """Find the pairs of rows that overlap. This does not choose which row of a pair is kept.

    Every argument has one element for each product, and the products must be sorted by spacecraft
    and then by time. `times` are the start times, `tracks` comes from `positions.tracks`, and
    `tapes` identifies each product's tape. `precedence` ranks the products: the product with the
    lower value is the first of a pair.

    A row has at most one partner in each other product. It can be in several pairs if it overlaps
    several products.

    In this example, two products run north along a meridian, with rows 25 km apart. Product 1
    starts at row 16.2 of product 0. The offset is rounded to 16, so rows 16 to 18 of product 0 are
    paired with rows 0 to 2 of product 1, which have the numbers 19 to 21. The satellite needs
    16.2 * 3.765 s = 61 s for that distance, but the start times differ by 66 s, so the lag is 5 s.

    >>> from ers_wsc._variables.positions import unit_vectors
    >>> km = 25 * np.array([np.arange(19), 16.2 + np.arange(19)])
    >>> pairs = paired_rows(
    ...     times=np.array(["1993-03-14T00:00:00", "1993-03-14T00:01:06"], "M8[ms]"),
    ...     spacecraft=np.array([1, 1]),
    ...     tracks=unit_vectors(np.degrees(km / EARTH_RADIUS), np.zeros((2, 19))),
    ...     tapes=np.array([0, 1]),
    ...     precedence=np.array([0, 1]),
    ... )
    >>> pairs.first.tolist(), pairs.second.tolist()
    ([16, 17, 18], [19, 20, 21])
    >>> (pairs.lag / np.timedelta64(1, "s")).round(1).tolist()
    [5.0, 5.0, 5.0]
    """
    # The empty element gives the result its types when no rows overlap.
    found = [Pairs(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, "m8[ms]"))]

    # Each iteration handles a batch of couples. A couple is two products that are close in time.
    # The first axis of each array is the couple, and a second axis is the first product's row.
    for earlier, later in _neighbours(times, spacecraft):
        # 1. Order the two products of each couple by precedence.
        is_in_order = precedence[earlier] < precedence[later]
        first, second = np.where(is_in_order, [earlier, later], [later, earlier])

        # 2. Find the offset: the row of the first product at which the second starts. It can be
        # fractional or negative. Positions are preferred, because a clock may be wrong. Times are
        # used only if the positions show no common place, for example because they are invalid.
        offset_by_time = (times[second] - times[first]) / ROW_INTERVAL
        offset_by_place = _offsets_by_place(tracks[first], tracks[second])
        offsets = np.where(np.isnan(offset_by_place), offset_by_time, offset_by_place)

        # 3. The lag is the part of the difference in time that the offset does not explain.
        lags = (offset_by_time - offsets) * ROW_INTERVAL

        # 4. Round the offset, to give each row a partner in the second product. The two rows are a
        # candidate pair if the partner exists and the lag is within the limit.
        partners = np.arange(ROWS) - np.ceil(offsets - _HALF_A_ROW).astype(int)[:, np.newaxis]
        is_pair = (partners >= 0) & (partners < ROWS) & (abs(lags) < _SAME_TIME)[:, np.newaxis]

        # 5. Find the candidates whose rows are in different places. A row with no position is never
        # apart. `clip` only keeps the index valid where there is no partner.
        places = tracks[first]
        partner_places = tracks[second[:, np.newaxis], partners.clip(0, ROWS - 1)]
        is_apart = is_pair & are_apart(places, partner_places)

        # 6. Decide for which couples the times alone are enough evidence. The products must start
        # at the same time, or else come from different tapes and have a position in at least one
        # candidate row. (Within one tape, a wrong start time is more likely than an overlap.) In
        # both cases, a single candidate whose rows are apart shows that the times are misleading.
        has_place = (is_pair & ~(np.isnan(places) & np.isnan(partner_places))[..., 0]).any(axis=1)
        is_time_enough = (has_place & (tapes[first] != tapes[second])) | (offset_by_time == 0)
        is_time_enough &= ~is_apart.any(axis=1)

        # 7. Keep the candidates that are not apart, if the times are enough or the offset came
        # from positions. A row with no position is then paired like the other rows of its product.
        is_pair &= ~is_apart & (is_time_enough | ~np.isnan(offset_by_place))[:, np.newaxis]

        # 8. Number the paired rows across all products, as `Pairs` describes.
        couple, row = np.nonzero(is_pair)
        rows = first[couple] * ROWS + row, second[couple] * ROWS + partners[couple, row]
        found.append(Pairs(*rows, lags[couple]))
    return Pairs(*map(np.concatenate, zip(*found, strict=True)))


def are_apart(track: Array, other: Array) -> NDArray[np.bool_]:
    """Mark the rows that lie in different places. A row with no position is never marked."""
    is_apart: NDArray[np.bool_] = np.linalg.norm(track - other, axis=-1) >= _SAME_PLACE
    return is_apart


def unbeaten(count: int, winners: Array, losers: Array) -> NDArray[np.bool_]:
    """Mark which of `count` items are kept, given that item `winners[i]` beats item `losers[i]`.

    An item is dropped only if it loses to an item that is kept. If A beats B and B beats C, then A
    and C are kept. A may not overlap C, so dropping C could leave a gap.
    """
    is_kept = np.ones(count, bool)
    while True:
        is_beaten = np.zeros(count, bool)
        is_beaten[losers[is_kept[winners]]] = True
        if (is_kept != is_beaten).all():
            return is_kept
        is_kept = ~is_beaten


def _neighbours(times: Array, spacecraft: Array) -> Iterator[tuple[Array, Array]]:
    """Yield batches of (earlier, later) products that are close enough in time to share a row.

    The products must be sorted by spacecraft and then by time.
    """
    for distance in range(1, len(times)):
        # The limit allows for the duration of a product plus the largest lag between two clocks.
        is_close = times[distance:] - times[:-distance] < 2 * _SAME_TIME
        earlier = np.flatnonzero(is_close & (spacecraft[distance:] == spacecraft[:-distance]))
        if not len(earlier):
            return
        for start in range(0, len(earlier), BATCH):
            batch = earlier[start : start + BATCH]
            yield batch, batch + distance


def _offsets_by_place(tracks: Array, others: Array) -> Array:
    """Return the fractional row of each track at which the corresponding other track starts.

    The result is NaN if no row of the track is in the same place as a row of the other track. Two
    products get a single offset, so that a row cannot have two partners in the same product.
    """
    # Compare every row with every row of the other track, and find those in the same place.
    between = others[:, np.newaxis] - tracks[:, :, np.newaxis]
    couple, row, other_row = np.nonzero(np.linalg.norm(between, axis=-1) < _SAME_PLACE)
    steps = np.diff(tracks, axis=1)
    with np.errstate(invalid="ignore"):
        # `step` is the mean vector from one row to the next. Projecting onto it gives the distance
        # between two matching rows along the track, as a fraction of a row.
        step = (np.nansum(steps, axis=1) / np.isfinite(steps).sum(axis=1))[couple]
        fractions = (between[couple, row, other_row] * step).sum(axis=1) / (step**2).sum(axis=1)
        # Each match is one estimate of the offset. With no match, their mean is 0 / 0, or NaN.
        estimates = row - other_row + np.nan_to_num(fractions)
        totals = np.bincount(couple, estimates, len(tracks))
        offsets: Array = totals / np.bincount(couple, minlength=len(tracks))
    return offsets
