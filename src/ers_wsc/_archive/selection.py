"""Choose products by time and place."""

import math
from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive import periods
from ers_wsc._archive.periods import During, Period
from ers_wsc._arguments import plain
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc._variables.derived import row_times
from ers_wsc._variables.positions import Unplaced

Box = Sequence[float] | Array
"""The west, south, east and north edges, in degrees."""

_MICRO = 1_000_000


@dataclass(frozen=True)
class TimeTest:
    """Tests whether times lie in a period, including both ends. An unreadable time always fails."""

    first: np.datetime64 | None
    last: np.datetime64 | None

    def __call__(self, times: Array) -> NDArray[np.bool_]:
        is_inside = ~np.isnat(times)
        if self.first is not None:
            is_inside &= times >= self.first
        if self.last is not None:
            is_inside &= times <= self.last
        return is_inside

    def widened(self, margin: np.timedelta64) -> "TimeTest":
        first = None if self.first is None else self.first - margin
        return TimeTest(first, None if self.last is None else self.last + margin)


@dataclass(frozen=True)
class BoxTest:
    """Tests whether positions lie in a box.

    Longitudes are held in whole microdegrees, so that an edge is exact whether longitudes run from
    0 or from -180.
    """

    west: int
    width: int
    south: float
    north: float

    @classmethod
    def of(cls, box: Box) -> "BoxTest":
        expected = f"bbox must be four numbers (west, south, east, north), not {box!r}"
        if not isinstance(plain(box), Sized):
            raise TypeError(expected)
        edges = [plain(edge) for edge in box]
        if not all(hasattr(edge, "__float__") and np.ndim(edge) == 0 for edge in edges):
            raise TypeError(expected)
        if len(edges) != 4 or not all(map(math.isfinite, edges)):
            raise ValueError(expected)
        west, south, east, north = edges
        if not -90 <= south <= north <= 90:
            raise ValueError(f"bbox needs -90 <= south <= north <= 90, not {south} and {north}")
        if max(abs(west), abs(east)) > 360:
            raise ValueError(f"bbox longitudes must lie within ±360, not {west} and {east}")
        width = round(east * _MICRO) - round(west * _MICRO)
        return cls(
            round(west * _MICRO), width if width >= 0 else width % (360 * _MICRO), south, north
        )

    @property
    def longitudes(self) -> tuple[float, float]:
        """The west edge as it was given, and the east edge measured eastward from it."""
        return self.west / _MICRO, (self.west + min(self.width, 360 * _MICRO)) / _MICRO

    def cells(
        self, index: ProductIndex, unplaced: Unplaced, is_wanted: Array | bool = True
    ) -> NDArray[np.bool_]:
        """Mark the cells that are wanted and lie in the box."""
        latitude, longitude = index.read(["latitude", "longitude"]).values()
        return unplaced.usable(index, latitude, longitude, is_wanted) & self(latitude, longitude)

    def __call__(self, latitude: Array, longitude: Array) -> NDArray[np.bool_]:
        """Mark the positions that lie in the box. The positions must be valid."""
        eastward = (np.rint(longitude * _MICRO).astype(np.int64) - self.west) % (360 * _MICRO)
        result: NDArray[np.bool_] = eastward <= self.width
        return result & (latitude >= self.south) & (latitude <= self.north)


@dataclass(frozen=True)
class Selection:
    """Selects whole products. `during` and `bbox` can also test single rows and cells."""

    time: TimeTest | None = None
    during: TimeTest | None = None
    bbox: BoxTest | None = None
    last_day: TimeTest | None = None
    """The rest of the last day, if `time` ends with a date. Users may expect it to be included."""

    @classmethod
    def of(
        cls, *, time: Period | None = None, during: During = None, bbox: Box | None = None
    ) -> "Selection":
        selection = cls(
            during=None if during is None else TimeTest(*periods.whole_periods(during)),
            bbox=None if bbox is None else BoxTest.of(bbox),
        )
        if time is None:
            return selection
        start, end = periods.instants(time)
        between = TimeTest(start.first if start else None, end.first if end else None)
        last_day = None
        if end and end.last - end.first >= np.timedelta64(1, "D") - periods.TICK:
            last_day = TimeTest(end.first + periods.TICK, end.last)
        return replace(selection, time=between, last_day=last_day)

    def __call__(self, index: ProductIndex, unplaced: Unplaced | None = None) -> ProductIndex:
        """Return the selected products.

        Cells with no valid position are counted in `unplaced`. If `unplaced` is None, this method
        warns about them itself.
        """
        if self.last_day:
            _warn_of_last_day(index.take(self.last_day(index.times)))
        if self.time or self.during:
            index = index.take(self.in_time(index))
        if self.bbox and len(index):
            index = index.take(self.in_box(index, unplaced))
        return index

    def in_time(self, index: ProductIndex) -> NDArray[np.bool_]:
        """Mark the products that `time` and `during` select."""
        is_selected = np.ones(len(index), bool)
        if self.time:
            is_selected &= self.time(index.times)
        if self.during:
            is_selected &= self.during(row_times(index.times)).any(axis=1)
        return is_selected

    def in_box(self, index: ProductIndex, unplaced: Unplaced | None = None) -> NDArray[np.bool_]:
        """Mark the products that `bbox` selects."""
        if not (self.bbox and len(index)):
            return np.ones(len(index), bool)
        counter = unplaced or Unplaced()
        has_cell = [self.bbox.cells(b, counter).any(axis=(1, 2)) for b in index.batches()]
        warn([] if unplaced else counter.issues())
        return np.concatenate(has_cell)

    def widened(self, margin: np.timedelta64) -> "Selection":
        """Return a selection by time alone, which reaches `margin` further at each end."""
        time, during = (test and test.widened(margin) for test in (self.time, self.during))
        return replace(self, time=time, during=during, bbox=None)


def _warn_of_last_day(left_out: ProductIndex) -> None:
    if len(left_out):
        day = left_out.times[0].astype("datetime64[D]")
        message = (
            "`time` (--time) ends with a date, which means 00:00 on that day; this leaves out "
            f"{len(left_out):,} of the products of {day}; "
            "to select whole days, use `during` (--during)"
        )
        warn([Issue("warning", left_out.tape_of(0).name, message)])
