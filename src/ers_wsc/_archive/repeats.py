"""Find products that stand more than once: those with the same spacecraft and start time."""

import hashlib

import numpy as np

from ers_wsc._contents import NO_ENTRY
from ers_wsc._fields import Array, view
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue
from ers_wsc_generated.layout import PRODUCT

_SPACECRAFT = PRODUCT["mph.spacecraft"]


def without_repeats(index: ProductIndex) -> tuple[ProductIndex, list[Issue]]:
    """In time order, and of repeats the one with most winds. Reads only the repeats' cells."""
    key = _keys(index)
    _, group, sizes = np.unique(key, return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(sizes[group] > 1)
    winds = np.zeros(len(index), np.int64)
    for start in range(0, len(repeated), BATCH):
        rows = repeated[start : start + BATCH]
        speed = index.take(rows).read("wind_speed")["wind_speed"]
        winds[rows] = (~np.isnan(speed)).sum(axis=(1, 2))
    # Among equals, one that has a catalogue entry, and then the first.
    ranked = np.lexsort((index.slots == NO_ENTRY, -winds, group))
    kept = ranked[np.cumsum(sizes) - sizes]
    dropped = np.setdiff1d(repeated, kept)
    issues = [_dropped(index, dropped, kept[group[dropped]])] if len(dropped) else []
    return index.take(kept[np.argsort(index.times[kept], kind="stable")]), issues


class RepeatCounter:
    """Counts the repeats among tapes that are seen one at a time."""

    def __init__(self) -> None:
        self._keys: list[Array] = [np.empty(0, np.int64)]
        self._names: list[str] = []

    def add(self, index: ProductIndex) -> None:
        has_time = ~np.isnat(index.times)
        self._keys.append(_timed_keys(index)[has_time])
        names = np.array([tape.name for tape in index.tapes], object)
        self._names += names[index.tape_index[has_time]].tolist()

    def issues(self, advice: str) -> list[Issue]:
        _, firsts, group = np.unique(np.concatenate(self._keys), True, True)
        later = np.flatnonzero(firsts[group] != np.arange(len(group)))
        if not len(later):
            return []
        original = self._names[firsts[group[later[0]]]]
        message = f"{_repeats(len(later), original)}; {advice}"
        return [Issue("warning", self._names[later[0]], message, "repeats")]


def _timed_keys(index: ProductIndex) -> Array:
    keys: Array = index.times.view(np.int64) << 8 | view(index.headers, _SPACECRAFT)
    return keys


def _keys(index: ProductIndex) -> Array:
    """Equal for repeats. A product with no readable time repeats only its exact copies."""
    keys, first_with = _timed_keys(index), dict[bytes, int]()
    timeless = np.flatnonzero(np.isnat(index.times))
    _, group, sizes = np.unique(index.headers[timeless], False, True, True, axis=0)
    for row, size in zip(timeless.tolist(), sizes[group.ravel()], strict=True):
        if size > 1:
            content = index.take(slice(row, row + 1)).products().tobytes()
            first = first_with.setdefault(hashlib.sha256(content).digest(), row)
        keys[row] = np.iinfo(np.int64).max - len(index) + (first if size > 1 else row)
    return keys


def _dropped(index: ProductIndex, dropped: Array, kept: Array) -> Issue:
    differing = 0
    for start in range(0, len(dropped), BATCH):
        ours, theirs = (
            index.take(rows[start : start + BATCH]).read(stored=True) for rows in (kept, dropped)
        )
        del ours["time"]
        unequal = [(ours[n] != theirs[n]).reshape(len(ours[n]), -1).any(axis=1) for n in ours]
        differing += int(np.any(unequal, axis=0).sum())
    outcome = "the copies have identical cells, and one of each is kept"
    if differing:
        outcome = f"{differing:,} of them differed, and the copy with most winds is kept"
    name, original = (index.tapes[index.tape_index[rows[0]]].name for rows in (dropped, kept))
    return Issue("warning", name, f"{_repeats(len(dropped), original)}; {outcome}", "repeats")


def _repeats(count: int, original: str) -> str:
    subject = "1 product repeats" if count == 1 else f"{count:,} products repeat"
    return (
        f"{subject} the spacecraft and start time of another, the first that of one in {original}"
    )
