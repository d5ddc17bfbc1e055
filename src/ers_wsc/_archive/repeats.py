"""Find products that stand more than once: those with the same spacecraft and start time."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive.merits import row_counts
from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._variables.derived import spacecraft_of


def repeat_keys(index: ProductIndex) -> Array:
    """Give each product a number that only its repeats share.

    A product with no readable time repeats only its exact copies, so its bytes are read.
    """
    keys: Array = index.times.view(np.int64) << 8 | spacecraft_of(index)
    [timeless] = np.isnat(index.times).nonzero()
    for start in range(0, len(timeless), BATCH):
        rows = timeless[start : start + BATCH]
        for row, product in zip(rows, index.take(rows).product_bytes(), strict=True):
            digest = hashlib.blake2b(product.tobytes(), digest_size=keys.itemsize).digest()
            keys[row] = int.from_bytes(digest, signed=True)
    return keys


def without_repeats(index: ProductIndex) -> tuple[ProductIndex, list[Issue]]:
    """Sort products by time, and keep the best copy of each repeated product."""
    best = best_copies(index)
    is_kept = best == np.arange(len(index))
    dropped = np.flatnonzero(~is_kept)
    differing = int(cells_differ(index, dropped, best[dropped]).sum())
    kept = in_time_order(index, np.flatnonzero(is_kept))
    return index.take(kept), repeat_issues(index, dropped, best, differing)


def best_copies(index: ProductIndex) -> Array:
    """Give each product the position of its best copy, which is its own if it has no repeat."""
    _, group, sizes = np.unique(repeat_keys(index), return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(sizes[group] > 1)
    totals = np.zeros((4, len(index)), np.int16)
    for start in range(0, len(repeated), BATCH):
        rows = repeated[start : start + BATCH]
        totals[:, rows] = _totals(index.take(rows))
    # Among equals, one that has a catalogue entry comes first, and then the first given.
    ranked = np.lexsort((index.slots == NO_ENTRY, *-totals[::-1], group))
    best: Array = ranked[np.cumsum(sizes) - sizes][group]
    return best


def _totals(batch: ProductIndex) -> list[Array]:
    """Rate whole products by the counts that rate their rows, the most important first.

    The last count is of all winds. It decides between copies whose positions are unusable.
    """
    speed = batch.read("wind_speed")["wind_speed"]
    counts = [*row_counts(batch), (~np.isnan(speed)).sum(axis=2)]
    return [by_row.sum(axis=1) for by_row in counts]


def in_time_order(index: ProductIndex, rows: Array) -> Array:
    """Sort some rows of `index`. Products with no time come last, in the order given."""
    ties = np.where(np.isnat(index.times[rows]), rows, spacecraft_of(index)[rows])
    return rows[np.lexsort((ties, index.times[rows]))]


def cells_differ(index: ProductIndex, rows: Array, others: Array) -> NDArray[np.bool_]:
    """Tell which of the products at `rows` differ in a cell from those at `others`."""
    differs = np.zeros(len(rows), bool)
    for start in range(0, len(rows), BATCH):
        batch = slice(start, start + BATCH)
        ours = index.take(rows[batch]).read(CELL_COLUMNS, stored=True)
        theirs = index.take(others[batch]).read(CELL_COLUMNS, stored=True)
        for name, values in ours.items():
            differs[batch] |= (values != theirs[name]).reshape(len(values), -1).any(axis=1)
    return differs


def repeat_issues(index: ProductIndex, dropped: Array, best: Array, differing: int) -> list[Issue]:
    """Make the one warning of the repeats that were dropped, of which some differed."""
    if not len(dropped):
        return []
    outcome = "the copies have identical cells, and one of each is kept"
    if differing:
        outcome = f"{differing:,} of them differed, and the copy with most winds is kept"
    name, original = index.tape_of(dropped[0]).name, index.tape_of(best[dropped[0]]).name
    return [_warning(name, original, len(dropped), outcome)]


class RepeatCounter:
    """Counts the repeats among tapes that are seen one at a time. It keeps 12 bytes a product."""

    def __init__(self) -> None:
        self._keys = np.empty(0, np.int64)
        self._tapes = np.empty(0, np.int32)
        """For each of the sorted `_keys`, the place of its first tape in `_names`."""
        self._names: list[str] = []
        self._count = 0
        self._first: tuple[str, str] | None = None

    def add(self, index: ProductIndex) -> NDArray[np.bool_]:
        """Note some products, and tell which of them repeat no earlier one."""
        keys = repeat_keys(index)
        distinct, rows = np.unique(keys, return_index=True)
        places = self._keys.searchsorted(distinct)
        is_unseen = places == self._keys.searchsorted(distinct, "right")
        places, rows = places[is_unseen], rows[is_unseen]
        self._keys = np.insert(self._keys, places, keys[rows])
        self._tapes = np.insert(self._tapes, places, index.tape_index[rows] + len(self._names))
        self._names += [tape.name for tape in index.tapes]

        is_new = np.zeros(len(index), bool)
        is_new[rows] = True
        self._count += len(index) - len(rows)
        if self._count and self._first is None:
            row = int(is_new.argmin())
            original = self._names[self._tapes[self._keys.searchsorted(keys[row])]]
            self._first = index.tape_of(row).name, original
        return is_new

    def issues(self, outcome: str) -> list[Issue]:
        return [_warning(*self._first, self._count, outcome)] if self._first else []


def _warning(name: str, original: str, count: int, outcome: str) -> Issue:
    subject = "1 product repeats" if count == 1 else f"{count:,} products repeat"
    what = f"the spacecraft and start time of another, the first that of one in {original}"
    return Issue("warning", name, f"{subject} {what}; {outcome}", "repeats")
