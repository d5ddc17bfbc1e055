"""Match points, such as a buoy's reports, with the winds near them in time and place."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ers_wsc._archive.periods import During
from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._arguments import plain
from ers_wsc._fields import GRID, Array
from ers_wsc._inputs.given import Sources
from ers_wsc._issues import warn, warn_user
from ers_wsc._open import Errors
from ers_wsc._variables.derived import row_times
from ers_wsc._variables.positions import EARTH_RADIUS, Unplaced, unit_vectors
from ers_wsc._variables.where import Where
from ers_wsc.analysis._points import microseconds, usable_points, warn_of_no_match
from ers_wsc.analysis._products import analysed_rows, drop_timeless
from ers_wsc.analysis._table import CELLS, cell_table, column_names

_MINUTE = 60_000_000  # Times are whole microseconds, so that a limit is exact.
_ROW_OFFSETS = microseconds(row_times(np.zeros(1, "M8[ms]")))[0]
# A product's corners lie about 320 km from its middle. This radius adds a margin, and affects only
# the speed of the search.
_PRODUCT_RADIUS = 400 / EARTH_RADIUS
_BATCH = 256
_PAIRS = 1024  # This many (point, product) pairs are compared at once.
_SLACK = 1e-5  # This allows for rounding errors, because the search uses single precision.
_MATCH = np.dtype([("point", int), ("cell", int), ("distance_km", float), ("minutes", float)])


def collocate(
    sources: Sources,
    points: pd.DataFrame,
    *,
    max_km: float = 25,
    max_minutes: float = 30,
    nearest: bool = False,
    variables: Iterable[str] | None = None,
    where: str | None = None,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Match points, such as a buoy's readings, with the winds near them in time and place.

    Where products overlap, each row is used only once. Pass the tapes rather than an `Archive`,
    which has only one copy of each repeat, to get the best rows of every copy.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    points : pandas.DataFrame
        It needs `time`, `latitude` (or `lat`) and `longitude` (or `lon`), as columns or in its
        index, in any letter case. If it has several spellings, the exact name is used. Times are
        datetimes or ISO 8601 text, in UTC unless they have a time zone. Longitudes may start at
        -180 or at 0. A point that lacks a value is left out, with a warning.
    max_km : float, default 25
        The greatest distance, inclusive, along a great circle on a sphere of radius 6,371 km.
    max_minutes : float, default 30
        The greatest difference in time, inclusive.
    nearest : bool, default False
        Whether each point keeps only the match at the smallest distance.
    variables : list of str, optional
        The columns, as in `to_dataframe`.
    where : str, optional
        A condition that a cell must meet, such as ``"num_beams == 3"``. See `to_dataframe`.
    during : str or (str, str), optional
        A period such as "1993-03", or the first and last period of a range, as in `Tape.select`.
        Only the rows in the period are kept.
    bbox : (west, south, east, north), optional
        A box in degrees, which runs eastward from west. Only the cells in the box are kept.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    wrap_longitude : bool, default False
        Whether longitudes run from -180 to 180, instead of from 0 to 360.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    pandas.DataFrame
        One row for each match, in the order of the points and then of the products. It has the
        columns of `to_dataframe`, and three more: `point` is the point's index label, `distance_km`
        is the distance, and `minutes` is `row_time` minus the point's time. The join in the example
        works unless `points` has a MultiIndex.

    Warns
    -----
    UserWarning
        If the labels of the points are not unique, or if nothing matches. The second warning says
        whether `where` is the cause, and otherwise gives the time spans of points and products.

    Examples
    --------
    >>> import pandas as pd
    >>> buoy = pd.DataFrame({"time": ["1993-03-13 22:50"], "lat": [47.5], "lon": [-16.0]})
    >>> matches = ers_wsc.analysis.collocate("examples", buoy, nearest=True)
    >>> matches = matches.join(buoy.add_prefix("buoy_"), on="point")
    >>> matches[["buoy_lat", "distance_km", "wind_speed"]].round(1)
       buoy_lat  distance_km  wind_speed
    0      47.5         14.0        21.4
    """
    names = column_names(variables)
    search = _Search(points, _limit("max_km", max_km), _limit("max_minutes", max_minutes))
    test = Where.of(where, wrap_longitude=wrap_longitude)
    rows = drop_timeless(analysed_rows(sources, during, bbox, errors, storage_options, test))
    index, box, unplaced = rows.index, None if bbox is None else BoxTest.of(bbox), Unplaced("wind")
    pieces = search.matches(rows, box, test, unplaced)
    if nearest:
        # Each piece is reduced as it arrives, so that the matches are never all in memory at once.
        pieces = map(_nearest, pieces)
    matches = np.concatenate([np.empty(0, _MATCH), *pieces])
    if not box:  # With a box, this warning was already issued when the products were selected.
        warn(unplaced.issues())
    if nearest:
        matches = _nearest(matches)
    matches = matches[np.lexsort((matches["cell"], matches["point"]))]
    if not len(matches):
        if test and any(map(len, search.matches(rows, box, None, Unplaced()))):
            warn_user(
                f"where={test.text!r} rejects every wind that would otherwise match your points, "
                "so there are no matches"
            )
        else:
            warn_of_no_match(search.times.view("M8[us]"), index.times, test)
    table = cell_table(index, matches["cell"], names, test, wrap_longitude=wrap_longitude)
    point_rows = search.point_rows[matches["point"]]
    table.insert(0, "point", points.index.to_flat_index().take(point_rows))
    table.insert(1, "distance_km", matches["distance_km"])
    table.insert(2, "minutes", matches["minutes"])
    return table


class _Batch(NamedTuple):
    """The arrays that are needed to match a batch of products. The first axis is the product."""

    numbers: Array
    """The number of each product, as in a table's column `product`."""
    starts: Array
    latitude: Array
    longitude: Array
    vectors: Array
    is_wanted: Array


class _Search:
    """Uses a k-d tree to find the points near each product, and then compares single cells."""

    def __init__(self, points: pd.DataFrame, max_km: float, max_minutes: float) -> None:
        self.point_rows, self.times, self._latitude, self._longitude = usable_points(points)
        self._max_km = max_km
        self._window = min(max_minutes * _MINUTE, 2.0**61)
        self._chord = 2 * np.sin(min(max_km / EARTH_RADIUS, np.pi) / 2) + _SLACK
        self._vectors = unit_vectors(self._latitude, self._longitude)

    def matches(
        self, rows: UsedRows, box: BoxTest | None, where: Where | None, unplaced: Unplaced
    ) -> Iterator[Array]:
        """Yield the matches in pieces.

        In each match, `point` is an index into `point_rows`, and `cell` is a flat index into all
        cells of `rows`.
        """
        middles = microseconds(rows.index.times) + _ROW_OFFSETS.mean()
        reach = self._window + _ROW_OFFSETS.mean() + _MINUTE
        before, after = np.sort(self.times).searchsorted([middles - reach, middles + reach])
        near_in_time = np.flatnonzero(after > before)

        # Time is a fourth axis, scaled so that `reach` equals the search radius of a normal
        # product.
        least_radius = self._chord + _PRODUCT_RADIUS
        scale = least_radius / reach
        tree = KDTree(np.column_stack([self._vectors, self.times * scale]))
        for start in range(0, len(near_in_time), _BATCH):
            batch = _read_batch(rows, near_in_time[start : start + _BATCH], box, where, unplaced)
            centres = batch.vectors[:, CELLS // 2]
            radii = abs(batch.vectors - centres[:, None]).max(axis=(1, 2)) + self._chord
            near = tree.query_ball_point(
                np.column_stack([centres, middles[batch.numbers] * scale]),
                np.maximum(radii, least_radius),
                p=np.inf,
            )
            points = np.fromiter(itertools.chain.from_iterable(near), int)
            in_batch = np.arange(len(near)).repeat([len(each) for each in near])
            for first in range(0, len(points), _PAIRS):
                pairs = slice(first, first + _PAIRS)
                yield self._match_cells(batch, points[pairs], in_batch[pairs])

    def _match_cells(self, batch: _Batch, point: Array, in_batch: Array) -> Array:
        """Compare each point with every cell of the product that the tree paired it with."""
        cosines = (batch.vectors[in_batch] @ self._vectors[point, :, None]).reshape(-1, *GRID)
        is_near = batch.is_wanted[in_batch] & (cosines >= 1 - self._chord**2 / 2 - _SLACK / 10)
        pair, row, cell = np.unravel_index(np.flatnonzero(is_near), is_near.shape)
        point, in_batch = point[pair], in_batch[pair]
        place = batch.latitude[in_batch, row, cell], batch.longitude[in_batch, row, cell]
        km = _distance(*place, self._latitude[point], self._longitude[point])
        lag = batch.starts[in_batch] + _ROW_OFFSETS[row] - self.times[point]
        cells = batch.numbers[in_batch] * CELLS + row * GRID[1] + cell
        found = np.rec.fromarrays([point, cells, km, lag / _MINUTE], _MATCH)
        matches: Array = found[(km <= self._max_km) & (abs(lag) <= np.rint(self._window))]
        return matches


def _read_batch(
    rows: UsedRows, numbers: Array, box: BoxTest | None, where: Where | None, unplaced: Unplaced
) -> _Batch:
    index = rows.index.take(numbers)
    latitude, longitude, speed = index.read(["latitude", "longitude", "wind_speed"]).values()
    is_wanted = ~np.isnan(speed) & rows.cells[numbers]
    if where:
        is_wanted &= where(index, numbers)
    is_wanted = unplaced.usable(index, latitude, longitude, is_wanted)
    if box:
        is_wanted &= box(latitude, longitude)
    vectors = unit_vectors(latitude, longitude).reshape(len(index), CELLS, 3)
    return _Batch(numbers, microseconds(index.times), latitude, longitude, vectors, is_wanted)


def _nearest(matches: Array) -> Array:
    """Keep each point's closest match. Ties go to the closest in time, and then the first cell."""
    keys = matches["cell"], abs(matches["minutes"]), matches["distance_km"], matches["point"]
    ranked = matches[np.lexsort(keys)]
    first: Array = ranked[np.diff(ranked["point"], prepend=-1) != 0]
    return first


def _limit(name: str, value: float) -> float:
    value = plain(value)
    if not isinstance(value, numbers.Real) or isinstance(value, np.timedelta64):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be 0 or more, not {value}")
    return float(value)


def _distance(latitude: Array, longitude: Array, to_latitude: Array, to_longitude: Array) -> Array:
    """Return the distance along a great circle, in km."""
    # Rounding makes the difference exactly 0 on the same meridian, whether longitudes start at 0 or
    # at -180.
    eastward = np.round((to_longitude - longitude + 180) % 360 - 180, 11)
    widths = np.cos(np.radians(latitude)) * np.cos(np.radians(to_latitude))
    north = np.sin(np.radians(to_latitude - latitude) / 2) ** 2
    east = np.sin(np.radians(eastward) / 2) ** 2
    km: Array = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(north + widths * east, 1)))
    return km
