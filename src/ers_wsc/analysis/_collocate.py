"""Match points, such as a buoy's reports, with the winds near them in time and place."""

import itertools
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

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
from ers_wsc._variables.columns import TABLE_COLUMNS
from ers_wsc._variables.derived import row_times
from ers_wsc._variables.positions import EARTH_RADIUS, Unplaced, unit_vectors
from ers_wsc._variables.where import Where
from ers_wsc.analysis._points import microseconds, usable_points, warn_of_no_match
from ers_wsc.analysis._products import analysed_rows, drop_timeless
from ers_wsc.analysis._table import CELLS, cell_table

_MINUTE = 60_000_000  # Times are whole microseconds, so that a limit is exact.
_PAIRS = 1024  # The cells of this many pairs of a point and a product are compared at once.
_SLACK = 1e-5  # This covers the rounding of single precision, in which the search runs.
_MATCH = np.dtype([("point", int), ("cell", int), ("distance_km", float), ("minutes", float)])


def collocate(
    sources: Sources,
    points: pd.DataFrame,
    *,
    max_km: float = 25,
    max_minutes: float = 30,
    nearest: bool = False,
    where: str | None = None,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Return the rows of `to_dataframe` with a wind within both limits of a point, inclusive.

    `points` has `time` (UTC unless it says otherwise), `latitude` and `longitude`. A row also has
    `point`, the point's index label; `distance_km`; and `minutes`, its estimated `row_time` minus
    the point's time. With `nearest`, each point keeps only its match at the least distance.
    `where` keeps only the cells that pass, as in `to_dataframe`, before any is matched.
    """
    search = _Search(points, _limit("max_km", max_km), _limit("max_minutes", max_minutes))
    test = Where.of(where, wrap_longitude=wrap_longitude)
    rows = drop_timeless(analysed_rows(sources, during, bbox, errors, storage_options))
    index, box, unplaced = rows.index, None if bbox is None else BoxTest.of(bbox), Unplaced("winds")
    pieces = search.matches(rows, box, test, unplaced)
    if nearest:
        # Each piece is thinned as it comes, so that all matches are never in memory at once.
        pieces = map(_nearest, pieces)
    matches = np.concatenate([np.empty(0, _MATCH), *pieces])
    if not box:  # With one, choosing the products has warned of them.
        warn(unplaced.issues())
    if nearest:
        matches = _nearest(matches)
    matches = matches[np.lexsort((matches["cell"], matches["point"]))]
    if not len(matches):
        if test and any(map(len, search.matches(rows, box, None, Unplaced()))):
            warn_user(f"where={test.text!r} rejects every wind that is near a point")
        else:
            warn_of_no_match(search.times.view("M8[us]"), index.times, test)
    table = cell_table(index, matches["cell"], TABLE_COLUMNS, test, wrap_longitude=wrap_longitude)
    point_rows = search.point_rows[matches["point"]]
    table.insert(0, "point", points.index.to_flat_index().take(point_rows))
    table.insert(1, "distance_km", matches["distance_km"])
    table.insert(2, "minutes", matches["minutes"])
    return table


class _Search:
    """Finds the points near each product in a tree, and only then looks at single cells."""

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

        A match's `point` is a position in `point_rows`, and its `cell` counts all cells of `rows`.
        """
        index = rows.index
        starts = microseconds(index.times)
        row_offsets = microseconds(row_times(np.zeros(1, "M8[ms]")))[0]
        middles = starts + row_offsets.mean()
        reach = self._window + row_offsets.mean() + _MINUTE
        before, after = np.sort(self.times).searchsorted([middles - reach, middles + reach])
        candidates = np.flatnonzero(after > before)

        # Time is a fourth axis, on which `reach` is as long as a usual product's search radius.
        least_radius = self._chord + 400 / EARTH_RADIUS
        scale = least_radius / reach
        tree = KDTree(np.column_stack([self._vectors, self.times * scale]))
        for batch in index.take(candidates).batches(256):
            products, candidates = candidates[: len(batch)], candidates[len(batch) :]
            arrays = batch.read(["latitude", "longitude", "wind_speed"])
            latitude, longitude, speed = arrays.values()
            is_wanted = ~np.isnan(speed) & rows.cells[products]
            if where:
                is_wanted &= where(batch, products)
            is_wanted = unplaced.usable(batch, latitude, longitude, is_wanted)
            if box:
                is_wanted &= box(latitude, longitude)
            vectors = unit_vectors(latitude, longitude).reshape(len(batch), CELLS, 3)
            centres = vectors[:, CELLS // 2]
            radii = abs(vectors - centres[:, None]).max(axis=(1, 2)) + self._chord
            near = tree.query_ball_point(
                np.column_stack([centres, middles[products] * scale]),
                np.maximum(radii, least_radius),
                p=np.inf,
            )
            all_points = np.fromiter(itertools.chain.from_iterable(near), int)
            all_products = np.arange(len(batch)).repeat([len(each) for each in near])
            for start in range(0, len(all_points), _PAIRS):
                point = all_points[start : start + _PAIRS]
                at = all_products[start : start + _PAIRS]
                cosines = (vectors[at] @ self._vectors[point, :, None]).reshape(-1, *GRID)
                is_near = is_wanted[at] & (cosines >= 1 - self._chord**2 / 2 - _SLACK / 10)
                pair, row, cell = np.unravel_index(np.flatnonzero(is_near), is_near.shape)
                point, at = point[pair], at[pair]
                place = latitude[at, row, cell], longitude[at, row, cell]
                km = _distance(*place, self._latitude[point], self._longitude[point])
                lag = starts[products[at]] + row_offsets[row] - self.times[point]
                cells = np.ravel_multi_index((products[at], row, cell), (len(index), *GRID))
                found = np.rec.fromarrays([point, cells, km, lag / _MINUTE], _MATCH)
                yield found[(km <= self._max_km) & (abs(lag) <= np.rint(self._window))]


def _nearest(matches: Array) -> Array:
    """Keep each point's closest match. A tie goes to the closest in time, and then the first."""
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
    # Rounding makes one meridian 0 from itself, whether longitudes start at 0 or at -180.
    eastward = np.round((to_longitude - longitude + 180) % 360 - 180, 11)
    widths = np.cos(np.radians(latitude)) * np.cos(np.radians(to_latitude))
    north = np.sin(np.radians(to_latitude - latitude) / 2) ** 2
    east = np.sin(np.radians(eastward) / 2) ** 2
    km: Array = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(north + widths * east, 1)))
    return km
