"""Choose the rows that an analysis uses. Where rows overlap, only the best row is used.

`overlaps` finds the pairs of rows. Each rule below decides only if the earlier rules give a tie,
and counts only the cells with a valid position.

1. With `where`, rules 2 to 4 are first applied to the cells that pass it.
2. The row with the most winds.
3. The row with the most σ° values.
4. The row with the most cells that have a position.
5. The row whose product has a catalogue entry.
6. The row from the tape whose volume id, and then whose name, sorts first, so that neighbouring
   rows come from one tape. Between repeats, the row from the copy that an archive would keep.

`during`, `bbox` and a test of the column `product` do not affect the choice. A product keeps the
numbers of its remaining rows. If two stations' rows are not aligned, each row is paired with the
nearest, so the kept rows lie 0.5 to 1.5 times the usual distance apart.

Rows are always compared as they are stored. A row that an archive has hidden takes part only if it
overlaps a row that is not hidden. Otherwise the row that replaced it is in another part of that
archive, and using both would count their winds twice.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive.clocks import clock_lags, clocks_of, origins_of
from ers_wsc._archive.merits import row_merits
from ers_wsc._archive.overlaps import (
    ROWS,
    Pairs,
    are_apart,
    overlapping_in_time,
    paired_rows,
    unbeaten,
)
from ers_wsc._archive.repeats import (
    best_copies,
    cells_differ,
    hidden_in_every_copy,
    in_time_order,
    repeat_issues,
)
from ers_wsc._archive.selection import BoxTest, TimeTest
from ers_wsc._fields import Array, view
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc._variables.derived import row_times, spacecraft_of, volume_id_of
from ers_wsc._variables.positions import Unplaced, tracks
from ers_wsc._variables.where import Where
from ers_wsc_generated.layout import PRODUCT

REACH = np.timedelta64(5, "m")
"""Products this far outside a period can still overlap a product that is partly inside it."""


@dataclass(frozen=True)
class UsedRows:
    """Products in time order, with a mask of the rows that an analysis uses."""

    index: ProductIndex
    is_used: NDArray[np.bool_]
    """The mask has the axes (product, row)."""
    lags: Array
    """The lag of each product's clock (see `clocks`), or 0 if no overlap reveals a lag."""

    def __len__(self) -> int:
        return len(self.index)

    def take(self, products: slice | Array) -> "UsedRows":
        return UsedRows(self.index.take(products), self.is_used[products], self.lags[products])

    def batches(self, size: int = BATCH) -> Iterator["UsedRows"]:
        return (self.take(slice(start, start + size)) for start in range(0, len(self), size))

    def detached(self) -> "UsedRows":
        return replace(self, index=self.index.detached())

    def pruned(self) -> "UsedRows":
        return replace(self, index=self.index.pruned())

    @property
    def cells(self) -> NDArray[np.bool_]:
        """`is_used`, in a shape that broadcasts to (product, row, cell)."""
        return self.is_used[:, :, np.newaxis]

    @property
    def times(self) -> Array:
        """The time of each row, or NaT for a row that is not used."""
        return np.where(self.is_used, row_times(self.index.times), np.datetime64("NaT", "ms"))

    def in_box(self, box: BoxTest | None) -> "UsedRows":
        """Keep the rows around each cell in the box, and warn of cells with no position.

        Within a product, each unbroken stretch of used rows is kept or dropped whole. A stretch
        that lies outside the box would otherwise become a short, unwanted pass.
        """
        if box is None or not len(self):
            return self
        unplaced, is_kept = Unplaced(), []
        for batch in self.batches():
            has_cell = box.cells(batch.index, unplaced, batch.cells).any(axis=2)
            starts_stretch = np.diff(batch.is_used, axis=1, prepend=False) & batch.is_used
            stretches = starts_stretch.cumsum().reshape(has_cell.shape)
            is_kept.append(np.isin(stretches, stretches[has_cell]))
        warn(unplaced.issues())
        return self._only(np.concatenate(is_kept))

    def in_period(self, during: TimeTest | None) -> "UsedRows":
        """Keep the rows whose times are in the period."""
        return self if during is None else self._only(during(row_times(self.index.times)))

    def _only(self, is_kept: Array) -> "UsedRows":
        is_used = self.is_used & is_kept
        return replace(self, is_used=is_used).take(np.flatnonzero(is_used.any(axis=1)))


class RowChoice(NamedTuple):
    products: Array
    """The indices of the products that keep at least one row, in time order."""
    is_used: NDArray[np.bool_]
    lags: Array
    """`is_used` and `lags` have the same meaning as in `UsedRows`."""
    has_other_winds: NDArray[np.bool_]
    """For every product of the index, the rows that lost to a row with different winds."""
    issues: list[Issue]


def choose_rows(index: ProductIndex, during: TimeTest | None, where: Where | None) -> RowChoice:
    """Choose which rows to use from the products in `during`.

    `index` must also contain the products within `REACH` of that period. Where rows overlap, the
    row with the highest merit (see `row_merits`) is used.
    """
    is_selected = np.ones(len(index), bool)
    if during:
        is_selected[:] = during(row_times(index.times)).any(axis=1)

    # As in an archive, a repeat is dropped whole, unless it has a better row than the best copy.
    given, index = index, index.as_stored()
    best = best_copies(index)
    repeats = np.flatnonzero(best != np.arange(len(index)))
    differs = cells_differ(index, repeats, best[repeats])
    # Copies with identical cells can still differ in what `where` tests, such as their quality.
    is_compared = differs | (where is not None)
    compared = repeats[is_compared]
    is_dropped = ~is_compared
    is_dropped[is_compared] = ~_has_better_row(
        index.take(compared), index.take(best[compared]), where
    )
    is_reported = is_dropped & is_selected[repeats]
    issues = repeat_issues(index, repeats[is_reported], best, int(differs[is_reported].sum()))
    products = in_time_order(index, np.delete(np.arange(len(index)), repeats[is_dropped]))

    # Rivals are the products that are close enough in time to overlap. Only their rows are paired.
    is_used, lags = ~hidden_in_every_copy(given, best), np.zeros(len(index), "m8[ms]")
    is_beaten, has_other_winds = np.zeros_like(is_used), np.zeros_like(is_used)
    clocks = clocks_of(index.times, origins_of(index), products)
    spacecraft = spacecraft_of(index)[products]
    rivals = products[overlapping_in_time(index.times[products], spacecraft, clocks[products])]
    if is_selected[rivals].any():
        own, precedence = index.take(rivals), _precedence(index, best)[rivals]
        pairs = paired_rows(own.times, spacecraft_of(own), tracks(own), own.tape_index, precedence)
        lags[products] = clock_lags(pairs, clocks[rivals], precedence, len(index))[clocks[products]]
        takes_part, pairs = _without_lone_hidden_rows(is_used[rivals], pairs)
        is_beaten[rivals], has_other_winds[rivals] = _settle(own, pairs, where)
        is_used[rivals] = takes_part & ~is_beaten[rivals]
        reported = rivals[is_selected[rivals]]
        differing = int(has_other_winds[reported].sum())
        issues += _left_out(index, reported, is_beaten, differing, lags)
    if where:
        issues += _replaced_elsewhere(index, products[is_selected[products]], ~is_used & ~is_beaten)
    products = products[is_selected[products] & is_used[products].any(axis=1)]
    return RowChoice(products, is_used[products], lags[products], has_other_winds, issues)


def _has_better_row(
    ours: ProductIndex, theirs: ProductIndex, where: Where | None
) -> NDArray[np.bool_]:
    """Mark the products of `ours` that have a better row than their counterpart in `theirs`.

    The two rows must not be in different places. A product is never marked if most of its rows are
    in a different place from its counterpart's rows.
    """
    is_better = row_merits(ours, where) > row_merits(theirs, where)
    # Most repeats have no better row, so the tracks are read only for those that do.
    candidates = np.flatnonzero(is_better.any(axis=1))
    is_apart = np.zeros_like(is_better)
    is_apart[candidates] = are_apart(tracks(ours.take(candidates)), tracks(theirs.take(candidates)))
    is_elsewhere = is_apart.sum(axis=1) > ROWS // 2
    return np.asarray((is_better & ~is_apart).any(axis=1) & ~is_elsewhere)


def _precedence(index: ProductIndex, best: Array) -> Array:
    """Rank the products by tape, station and start time. The lower rank wins a tie in merit."""
    keys = [(volume_id_of(tape) or "", tape.name, tape.stamp.size) for tape in index.tapes]
    ranks = {key: rank for rank, key in enumerate(sorted(keys))}
    tapes = np.array([ranks[key] for key in keys])[index.tape_index]
    origins = tapes << 8 | view(index.headers, PRODUCT["mph.station_code"])
    # All copies of a product use the lowest of their origins, because the choice of the best copy
    # can depend on the order of the inputs.
    np.minimum.at(origins, best, origins.copy())
    is_repeat = best != np.arange(len(index))
    return np.lexsort((is_repeat, index.times, origins[best])).argsort()


def _without_lone_hidden_rows(is_shown: Array, pairs: Pairs) -> tuple[Array, Pairs]:
    """Mark the rows that are shown or overlap a shown row, and return the pairs among them."""
    first, second, _ = pairs
    takes_part = is_shown.flatten()
    takes_part[first[is_shown.flat[second]]] = True
    takes_part[second[is_shown.flat[first]]] = True
    is_kept = takes_part[first] & takes_part[second]
    return takes_part.reshape(-1, ROWS), Pairs(*(each[is_kept] for each in pairs))


def _settle(rivals: ProductIndex, pairs: Pairs, where: Where | None) -> tuple[Array, Array]:
    """Mark the rows that lose, and those of them whose winds differ from a kept row."""
    first, second, _ = pairs
    # Stations that only take turns have no pairs, so their cells need not be read again.
    paired = np.union1d(first // ROWS, second // ROWS)
    merits = np.zeros((len(rivals), ROWS), np.int64)
    merits[paired] = row_merits(rivals.take(paired), where)
    is_first_best = merits.flat[first] >= merits.flat[second]
    winners, losers = np.where(is_first_best, [first, second], [second, first])
    is_kept = unbeaten(merits.size, winners, losers)

    winners, losers = winners[is_kept[winners]], losers[is_kept[winners]]
    has_other_winds = np.zeros(merits.size, bool)
    for stored in rivals.take(paired).read(["wind_speed", "wind_direction"], stored=True).values():
        won, lost = (stored[paired.searchsorted(r // ROWS), r % ROWS] for r in (winners, losers))
        has_other_winds[losers[(won != lost).any(axis=1)]] = True
    return ~is_kept.reshape(-1, ROWS), has_other_winds.reshape(-1, ROWS)


def _replaced_elsewhere(index: ProductIndex, products: Array, is_lone: Array) -> list[Issue]:
    """Return a warning for the rows of `products` that `where` could not choose."""
    lone = is_lone[products].sum(axis=1)
    if not lone.any():
        return []
    message = (
        f"{lone.sum():,} of the rows in this part of an archive overlap a row outside the part, "
        "and are left out even if they alone satisfy `where`; to choose from both rows, pass the "
        "whole archive with `during` or `bbox`"
    )
    return [index.issue("warning", products[lone > 0][0], "overlaps", message)]


def _left_out(
    index: ProductIndex, products: Array, is_beaten: Array, differing: int, lags: Array
) -> list[Issue]:
    """Return a single warning for all rows that are left out of `products`."""
    lost = is_beaten[products].sum(axis=1)
    if not lost.any():
        return []
    outcome = "the rows that are left out and the rows that are kept have identical winds"
    if differing:
        outcome = f"{differing:,} of them had different winds, and the better row is kept"
    if seconds := np.abs(lags[products]).max() / np.timedelta64(1, "s"):
        outcome += (
            f"; the stations' clocks differ by up to {seconds:.0f} s, "
            "so the times within each pass are adjusted to one station's clock"
        )
    return [overlap_warning(index, products[lost > 0][0], int(lost.sum()), outcome)]


def overlap_warning(index: ProductIndex, product: int, count: int, outcome: str) -> Issue:
    """Make the warning for `count` overlapping rows, the first of which is in `product`."""
    subject = "1 row overlaps" if count == 1 else f"{count:,} rows overlap"
    message = f"{subject} another row of the same spacecraft in time and place; {outcome}"
    return index.issue("warning", product, "overlaps", message)
