"""Measure how far two stations' clocks differ, so that the times of a pass can go by one."""

import numpy as np

from ers_wsc._archive.overlaps import ROWS, Pairs
from ers_wsc._fields import Array, view
from ers_wsc._index import ProductIndex
from ers_wsc._variables.derived import ROW_INTERVAL, spacecraft_of
from ers_wsc_generated.layout import PRODUCT

# Start times in whole seconds and our estimate of a row's time explain a lag up to this.
_ROUNDING = np.timedelta64(1500, "ms")


def origins_of(index: ProductIndex) -> Array:
    """Give three arrays as one: the tape, the station and the spacecraft of each product."""
    stations = view(index.headers, PRODUCT["mph.station_code"])
    return np.array([index.tape_index, stations, spacecraft_of(index)])


def clocks_of(times: Array, origins: Array, products: Array) -> Array:
    """Number the clocks of some `products`. A station's unbroken run has one clock."""
    clocks = np.zeros(len(times), np.int64)
    if not len(products):
        return clocks
    order = products[np.lexsort((times[products], *origins[:, products]))]
    is_next = abs(np.diff(times[order]) - ROWS * ROW_INTERVAL) < 2 * ROW_INTERVAL
    is_same = is_next & ~np.diff(origins[:, order]).any(axis=0)
    clocks[order[1:]] = np.cumsum(~is_same)
    firsts, lasts = order[np.append(True, ~is_same)], order[np.append(~is_same, True)]
    joined, owners = np.arange(len(firsts)), origins[1:, firsts].T
    for owner in np.unique(owners, axis=0):
        own = np.flatnonzero((owners == owner).all(axis=1))
        joined[own] = own[_across_tapes(times[firsts[own]], times[lasts[own]])]
    return joined[clocks]


def _across_tapes(firsts: Array, lasts: Array) -> Array:
    """Lead each of a station's runs back to the earliest that it continues, from another tape."""
    ends = lasts + ROWS * ROW_INTERVAL
    by_end = np.argsort(ends)
    before = by_end[np.searchsorted(ends[by_end], firsts - _ROUNDING).clip(max=len(ends) - 1)]
    continuing = np.flatnonzero(abs(firsts - ends[before]) <= _ROUNDING)
    earliest = np.arange(len(firsts))
    for run in continuing[np.argsort(firsts[continuing])].tolist():
        earliest[run] = earliest[before[run]]
    return earliest


def clock_lags(pairs: Pairs, clocks: Array, precedence: Array, count: int) -> Array:
    """Give each of `count` clocks its lag behind the first in precedence that it leads back to.

    `clocks` and `precedence` are those of the products whose rows are paired.
    """
    firsts, seconds = clocks[pairs.first // ROWS], clocks[pairs.second // ROWS]
    is_plain = np.abs(pairs.lag) > _ROUNDING
    steps = np.where(is_plain, pairs.lag, np.timedelta64(0, "ms"))
    # One pair sets each clock, and one that shows a lag comes before the others.
    candidates = np.flatnonzero(firsts != seconds)
    candidates = candidates[np.argsort(~is_plain[candidates], kind="stable")]
    chosen = candidates[np.unique(seconds[candidates], return_index=True)[1]]
    lags = np.zeros(count, "m8[ms]")
    for pair in chosen[np.argsort(precedence[pairs.second[chosen] // ROWS])].tolist():
        lags[seconds[pair]] = lags[firsts[pair]] + steps[pair]
    return lags
