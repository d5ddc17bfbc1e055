"""Choose the rows that an analysis uses: of those that cover each other, the best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive.clocks import clock_lags, clocks_of
from ers_wsc._archive.overlaps import (
    ROWS,
    Pairs,
    are_apart,
    overlapping_in_time,
    paired_rows,
    unbeaten,
)
from ers_wsc._archive.repeats import best_copies, cells_differ, in_time_order, repeat_issues
from ers_wsc._archive.selection import BoxTest, TimeTest
from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import Array, view
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc._variables.derived import row_times, spacecraft_of, volume_id_of
from ers_wsc._variables.positions import Unplaced, has_position, tracks
from ers_wsc_generated.layout import PRODUCT

REACH = np.timedelta64(5, "m")
"""Products this far outside a period can still cover the rows of one that reaches into it."""


@dataclass(frozen=True)
class UsedRows:
    """Some products in time order, and which of their rows count."""

    index: ProductIndex
    is_used: NDArray[np.bool_]
    """Its axes are (product, row)."""
    lags: Array
    """How late each product's clock runs, where an overlap with another station shows it."""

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

    def in_box(self, box: BoxTest | None) -> "UsedRows":
        """Keep the products that have a cell in the box, and warn of cells with no position."""
        if box is None or not len(self):
            return self
        unplaced = Unplaced()
        has_cell = [box.cells(b.index, unplaced, b.cells).any(axis=(1, 2)) for b in self.batches()]
        warn(unplaced.issues())
        return self.take(np.concatenate(has_cell))


def each_row_once(index: ProductIndex, during: TimeTest | None) -> tuple[UsedRows, list[Issue]]:
    """Choose the rows of the products in `during`. `index` also has those within `REACH` of it."""
    is_selected = np.ones(len(index), bool)
    if during:
        is_selected[:] = during(row_times(index.times)).any(axis=1)

    # A repeat is dropped whole, as in an archive, unless it has a row that would be missed.
    best = best_copies(index)
    repeats = np.flatnonzero(best != np.arange(len(index)))
    differs = cells_differ(index, repeats, best[repeats])
    is_dropped = ~differs
    is_dropped[differs] = ~_has_better_row(index, repeats[differs], best[repeats[differs]])
    is_told = is_dropped & is_selected[repeats]
    issues = repeat_issues(index, repeats[is_told], best, int(differs[is_told].sum()))
    products = in_time_order(index, np.delete(np.arange(len(index)), repeats[is_dropped]))

    is_used, lags = np.ones((len(index), ROWS), bool), np.zeros(len(index), "m8[ms]")
    clocks, spacecraft = clocks_of(index, products), spacecraft_of(index)[products]
    rivals = products[overlapping_in_time(index.times[products], spacecraft, clocks[products])]
    if is_selected[rivals].any():
        own, precedence = index.take(rivals), _precedence(index, best)[rivals]
        pairs = paired_rows(own.times, spacecraft_of(own), tracks(own), own.tape_index, precedence)
        is_used[rivals], has_other_winds = _settle(own, pairs)
        lags[products] = clock_lags(pairs, clocks[rivals], precedence, len(index))[clocks[products]]
        told = rivals[is_selected[rivals]]
        differing = int(has_other_winds[is_selected[rivals]].sum())
        issues += _left_out(index, told, is_used, differing, lags)
    products = products[is_selected[products] & is_used[products].any(axis=1)]
    return UsedRows(index.take(products), is_used[products], lags[products]), issues


def _merits(index: ProductIndex) -> Array:
    """Rate each row by its winds that have a position, and then by having a catalogue entry."""
    merits = [np.empty((0, ROWS), np.int8)]
    for batch in index.batches():
        latitude, longitude, speed = batch.read(["latitude", "longitude", "wind_speed"]).values()
        is_wind = has_position(batch, latitude, longitude) & ~np.isnan(speed)
        has_entry = (batch.slots != NO_ENTRY)[:, np.newaxis]
        merits.append(2 * is_wind.sum(axis=2, dtype=np.int8) + has_entry)
    return np.concatenate(merits)


def _has_better_row(index: ProductIndex, products: Array, others: Array) -> NDArray[np.bool_]:
    """Tell which products have a row that is better than the other's, and lie in its place."""
    ours, theirs = index.take(products), index.take(others)
    is_better, is_apart = _merits(ours) > _merits(theirs), are_apart(tracks(ours), tracks(theirs))
    is_elsewhere = is_apart.sum(axis=1) > ROWS // 2
    return np.asarray((is_better & ~is_apart).any(axis=1) & ~is_elsewhere)


def _precedence(index: ProductIndex, best: Array) -> Array:
    """Rank the products for rows of equal merit: by tape, then by station, and then by start."""
    keys = [(volume_id_of(tape) or "", tape.name, tape.stamp.size) for tape in index.tapes]
    ranks = {key: rank for rank, key in enumerate(sorted(keys))}
    tapes = np.array([ranks[key] for key in keys])[index.tape_index]
    origins = tapes << 8 | view(index.headers, PRODUCT["mph.station_code"])
    # Repeats share their first origin, since which of them is best can depend on the inputs' order.
    np.minimum.at(origins, best, origins.copy())
    is_repeat = best != np.arange(len(index))
    return np.lexsort((is_repeat, index.times, origins[best])).argsort()


def _settle(rivals: ProductIndex, pairs: Pairs) -> tuple[Array, Array]:
    """Mark the rows that are kept, and those whose winds differ from the kept row's."""
    first, second, _ = pairs
    merits = _merits(rivals).ravel()
    winners, losers = np.where(merits[first] >= merits[second], [first, second], [second, first])
    is_kept = unbeaten(len(merits), winners, losers)

    winners, losers = winners[is_kept[winners]], losers[is_kept[winners]]
    has_other_winds = np.zeros(len(merits), bool)
    for stored in rivals.read(["wind_speed", "wind_direction"], stored=True).values():
        by_row = stored.reshape(len(merits), -1)
        has_other_winds[losers[(by_row[winners] != by_row[losers]).any(axis=1)]] = True
    return is_kept.reshape(-1, ROWS), has_other_winds.reshape(-1, ROWS)


def _left_out(
    index: ProductIndex, products: Array, is_used: Array, differing: int, lags: Array
) -> list[Issue]:
    """Make the one warning of the rows that some products have lost."""
    lost = (~is_used[products]).sum(axis=1)
    if not lost.any():
        return []
    subject = "1 row overlaps" if lost.sum() == 1 else f"{lost.sum():,} rows overlap"
    outcome = "the winds of the rows left out are identical to those kept"
    if differing:
        outcome = f"the winds of {differing:,} of them differed, and the row with most is kept"
    message = f"{subject} another of the same spacecraft in time and place; {outcome}"
    if seconds := np.abs(lags[products]).max() / np.timedelta64(1, "s"):
        message += f"; their clocks differ by up to {seconds:.0f} s, and a pass goes by one"
    return [index.issue("warning", products[lost > 0][0], "overlaps", message)]
