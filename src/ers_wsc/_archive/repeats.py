"""Find repeats: products that have the same spacecraft and start time as another product."""

import hashlib
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive.merits import product_totals
from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._variables.derived import spacecraft_of


def repeat_keys(index: ProductIndex) -> Array:
    """Return a key for each product. Two products have the same key only if they are repeats.

    A product with no readable time is a repeat only of its exact copies, so its key is a hash of
    its bytes.
    """
    keys: Array = index.times.view(np.int64) << 8 | spacecraft_of(index)
    [timeless] = np.isnat(index.times).nonzero()
    for start in range(0, len(timeless), BATCH):
        rows = timeless[start : start + BATCH]
        for row, product in zip(rows, index.take(rows).product_bytes(), strict=True):
            digest = hashlib.blake2b(product.tobytes(), digest_size=keys.itemsize).digest()
            keys[row] = int.from_bytes(digest, signed=True)
    return keys


def without_repeats(
    index: ProductIndex, is_selected: Array
) -> tuple[ProductIndex, Array, list[Issue]]:
    """Sort products by time, and keep the best copy of each repeated product.

    Return those products, `is_selected` for each of them, and a warning for the selected repeats.
    """
    best = best_copies(index.as_stored())
    is_kept = best == np.arange(len(index))
    dropped = np.flatnonzero(~is_kept & is_selected)
    differing = int(cells_differ(index.as_stored(), dropped, best[dropped]).sum())
    kept = in_time_order(index, np.flatnonzero(is_kept))
    if index.duplicates is not None:
        index = replace(index, duplicates=hidden_in_every_copy(index, best))
    return index.take(kept), is_selected[kept], repeat_issues(index, dropped, best, differing)


def best_copies(index: ProductIndex) -> Array:
    """Return the index of each product's best copy. A product with no repeat gets its own index."""
    _, group, sizes = np.unique(repeat_keys(index), return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(sizes[group] > 1)
    totals = np.zeros((4, len(index)), np.int16)
    for start in range(0, len(repeated), BATCH):
        rows = repeated[start : start + BATCH]
        totals[:, rows] = product_totals(index.take(rows))
    # In a tie, a copy with a catalogue entry wins, and then the copy that was given first.
    ranked = np.lexsort((index.slots == NO_ENTRY, *-totals[::-1], group))
    best: Array = ranked[np.cumsum(sizes) - sizes][group]
    return best


def hidden_in_every_copy(index: ProductIndex, best: Array) -> NDArray[np.bool_]:
    """Mark the rows that an archive has hidden, unless another copy of the product shows them."""
    is_hidden = index.hidden_rows().copy()
    if is_hidden.any():
        np.logical_and.at(is_hidden, best, index.hidden_rows())
        is_hidden = is_hidden[best]
    return is_hidden


def in_time_order(index: ProductIndex, rows: Array) -> Array:
    """Sort the product indices `rows` by time. Products with no time come last, in input order."""
    ties = np.where(np.isnat(index.times[rows]), rows, spacecraft_of(index)[rows])
    return rows[np.lexsort((ties, index.times[rows]))]


def cells_differ(index: ProductIndex, rows: Array, others: Array) -> NDArray[np.bool_]:
    """Mark the products at `rows` whose cells differ from those of the products at `others`."""
    differs = np.zeros(len(rows), bool)
    for start in range(0, len(rows), BATCH):
        batch = slice(start, start + BATCH)
        ours = index.take(rows[batch]).read(CELL_COLUMNS, stored=True)
        theirs = index.take(others[batch]).read(CELL_COLUMNS, stored=True)
        for name, values in ours.items():
            differs[batch] |= (values != theirs[name]).reshape(len(values), -1).any(axis=1)
    return differs


def repeat_issues(index: ProductIndex, dropped: Array, best: Array, differing: int) -> list[Issue]:
    """Return a single warning for the dropped repeats, of which `differing` had different cells."""
    if not len(dropped):
        return []
    outcome = "the copies have identical cells, and one copy of each product is kept"
    if differing:
        outcome = (
            f"{differing:,} of them had different cells, and the copy with the most winds is kept"
        )
    name, original = index.tape_of(dropped[0]).name, index.tape_of(best[dropped[0]]).name
    return [_warning(name, original, len(dropped), outcome)]


class RepeatCounter:
    """Counts the repeats among tapes that are read one at a time, using 12 bytes per product."""

    def __init__(self) -> None:
        self._keys = np.empty(0, np.int64)
        self._tapes = np.empty(0, np.int32)
        """For each of the sorted `_keys`, the index in `_names` of the first tape with it."""
        self._names: list[str] = []
        self._count = 0
        self._first: tuple[str, str] | None = None

    def add(self, index: ProductIndex) -> NDArray[np.bool_]:
        """Record the products, and mark those that do not repeat an earlier product."""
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
    if count == 1:
        what = f"1 product repeats a product in {original} (same spacecraft and start time)"
    else:
        what = (
            f"{count:,} products repeat the spacecraft and start time of another product "
            f"(the first such pair has its other copy in {original})"
        )
    return Issue("warning", name, f"{what}; {outcome}", "repeats")
