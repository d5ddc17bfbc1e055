"""Measure how much the stations' clocks differ, so that all times in a pass can use one clock.

When two stations record the same pass, each station stamps its products with its own clock. If
their rows were joined without a correction, the times could jump or run backwards. The docstring of
`analysis.passes` describes what the user sees. This module uses these terms:

run
    A series of products from one tape, station and spacecraft, in which each product starts when
    the previous product ends.
clock
    A run, together with the runs that continue it on other tapes of the same station. We assume
    that the error of a station's times is constant within a clock. Clocks are identified by number.
precedence
    The rank of a product, from `rows._precedence`. In a pair of overlapping rows, the clock of the
    product with the lower rank is taken to be right.
reference clock
    A clock that is not measured against any other clock. Its lag is 0.
lag
    The time that a clock shows minus the time that its reference clock shows at the same moment.
    Subtract the lag from a product's time to correct that time.

`rows.choose_rows` calls `clocks_of`, then `overlaps.paired_rows`, and then `clock_lags`. The
examples in this module are run by tests/analysis/test_overlaps.py.
"""

import numpy as np

from ers_wsc._archive.overlaps import ROWS, Pairs
from ers_wsc._fields import Array, view
from ers_wsc._index import ProductIndex
from ers_wsc._variables.derived import ROW_INTERVAL, spacecraft_of
from ers_wsc_generated.layout import PRODUCT

# Two times that differ by no more than this are treated as equal. Start times may be rounded to
# whole seconds, and the time of a row is only an estimate.
_TIME_TOLERANCE = np.timedelta64(1500, "ms")


def origins_of(index: ProductIndex) -> Array:
    """Return the tape, the station and the spacecraft of each product, with shape (3, product)."""
    stations = view(index.headers, PRODUCT["mph.station_code"])
    return np.array([index.tape_index, stations, spacecraft_of(index)])


def clocks_of(times: Array, origins: Array, products: Array) -> Array:
    """Return the number of each product's clock.

    `times` has the start time of every product, and `origins` comes from `origins_of`. Only the
    products at the indices `products` are examined. The result has one element for every element
    of `times`, but the values of the other products have no meaning. Clock numbers are less than
    `len(times)`, and need not be consecutive.

    In this example, station 1 records two products on tape 0 and continues on tape 1. (A product
    lasts about 71.5 s.) After a gap, its fourth product starts a new clock. The fifth product comes
    from station 2, so it has a clock of its own.

    >>> times = np.datetime64("1993-03-14", "ms") + np.array([0, 71, 143, 600, 65], "m8[s]")
    >>> tapes, stations, spacecraft = [0, 0, 1, 1, 2], [1, 1, 1, 1, 2], [1, 1, 1, 1, 1]
    >>> clocks_of(times, np.array([tapes, stations, spacecraft]), np.arange(5)).tolist()
    [0, 0, 0, 2, 3]
    """
    run_of_product = np.zeros(len(times), np.int64)
    if not len(products):
        return run_of_product

    # 1. Sort by spacecraft, station, tape and time, so that the products of a run are adjacent.
    order = products[np.lexsort((times[products], *origins[:, products]))]

    # 2. Number the runs. A product continues a run if it has the same origin as the previous
    # product, and starts less than two rows before or after the end of that product.
    is_on_time = abs(np.diff(times[order]) - ROWS * ROW_INTERVAL) < 2 * ROW_INTERVAL
    continues_run = is_on_time & ~np.diff(origins[:, order]).any(axis=0)
    run_of_product[order[1:]] = np.cumsum(~continues_run)

    # 3. Find the first and the last product of each run.
    firsts, lasts = order[np.append(True, ~continues_run)], order[np.append(~continues_run, True)]

    # 4. Join the runs that continue on another tape. The owner of a run is its station and its
    # spacecraft, and only runs with the same owner can be joined. A clock takes the number of its
    # earliest run.
    clock_of_run, owners = np.arange(len(firsts)), origins[1:, firsts].T
    for owner in np.unique(owners, axis=0):
        runs = np.flatnonzero((owners == owner).all(axis=1))
        clock_of_run[runs] = runs[_earliest_joined_runs(times[firsts[runs]], times[lasts[runs]])]
    return clock_of_run[run_of_product]


def _earliest_joined_runs(starts: Array, last_starts: Array) -> Array:
    """For each run, return the index of the earliest run that it continues, or else its own index.

    The runs belong to one station and one spacecraft. `starts` and `last_starts` are the start
    times of each run's first and last product. If C continues B and B continues A, then the result
    is A for all three runs.
    """
    # The only candidate for a run's predecessor is the first run that does not end too early.
    ends = last_starts + ROWS * ROW_INTERVAL
    by_end = np.argsort(ends)
    previous = by_end[
        np.searchsorted(ends[by_end], starts - _TIME_TOLERANCE).clip(max=len(ends) - 1)
    ]
    # A run continues its candidate if it starts when the candidate ends.
    continuing = np.flatnonzero(abs(starts - ends[previous]) <= _TIME_TOLERANCE)

    # Visit the runs in time order, so that the result for each predecessor is already final.
    earliest = np.arange(len(starts))
    for run in continuing[np.argsort(starts[continuing])].tolist():
        earliest[run] = earliest[previous[run]]
    return earliest


def clock_lags(pairs: Pairs, clocks: Array, precedence: Array, num_clocks: int) -> Array:
    """Return the lag of each clock, in an array that is indexed by the clock's number.

    `pairs` comes from `paired_rows`. `clocks` and `precedence` have one element for each of the
    products that were passed to `paired_rows`. Every clock number must be less than `num_clocks`.

    A pair of rows measures only the difference between two clocks. A clock that does not overlap
    its reference clock is reached through other clocks, and the differences are added up.

    In this example, four products have the clocks 0 to 3, and each product overlaps the next by
    one row. Clock 1 shows 5 s more than clock 0. Clock 2 shows 3 s less than clock 1, so its lag is
    5 - 3 = 2 s. Clock 3 differs from clock 2 by only 1 s, which counts as no difference.

    >>> pairs = Pairs(
    ...     first=np.array([18, 37, 56]),  # The last rows of products 0, 1 and 2.
    ...     second=np.array([19, 38, 57]),  # The first rows of products 1, 2 and 3.
    ...     lag=np.array([5000, -3000, 1000], "m8[ms]"),
    ... )
    >>> lags = clock_lags(pairs, clocks=np.arange(4), precedence=np.arange(4), num_clocks=4)
    >>> (lags / np.timedelta64(1, "s")).tolist()
    [0.0, 5.0, 2.0, 2.0]
    """
    # 1. Find the two clocks of each pair. `row // ROWS` is the product that contains the row.
    first_clocks, second_clocks = clocks[pairs.first // ROWS], clocks[pairs.second // ROWS]

    # 2. Ignore the differences that rounding can explain, so that good times stay unchanged.
    is_real_lag = np.abs(pairs.lag) > _TIME_TOLERANCE
    differences = np.where(is_real_lag, pairs.lag, np.timedelta64(0, "ms"))

    # 3. Choose one pair to measure each clock, from the pairs in which that clock is second and
    # another clock is first. `np.unique` finds the first occurrence of each clock, so pairs with a
    # real lag are sorted to the front. A clock that has no such pair is a reference clock.
    candidates = np.flatnonzero(first_clocks != second_clocks)
    candidates = candidates[np.argsort(~is_real_lag[candidates], kind="stable")]
    chosen = candidates[np.unique(second_clocks[candidates], return_index=True)[1]]

    # 4. Add up the differences in order of precedence, so that the lag of a pair's first clock is
    # normally known before it is used. A lag that has not been set yet counts as 0.
    lags = np.zeros(num_clocks, "m8[ms]")
    for pair in chosen[np.argsort(precedence[pairs.second[chosen] // ROWS])].tolist():
        lags[second_clocks[pair]] = lags[first_clocks[pair]] + differences[pair]
    return lags
