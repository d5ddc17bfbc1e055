"""Sum winds into the boxes of a grid. This code runs on Dask workers."""

import math
import numbers
import threading
import uuid
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import BoxTest, Selection
from ers_wsc._arguments import plain
from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import TapeWarning
from ers_wsc._variables.derived import ascending, row_times, wind_components
from ers_wsc._variables.positions import Unplaced
from ers_wsc._variables.where import Where

_, _STEPS_PER_DEGREE = CELL_COLUMNS["latitude"].scale or (1, 1)
_HALF_TURN = 180 * _STEPS_PER_DEGREE
_FINEST = 0.05
_BATCH = 128


_warned_grids: set[uuid.UUID] = set()
_warned_lock = threading.Lock()


@dataclass(frozen=True)
class Boxes:
    """Describes a grid's boxes, and sums winds into them.

    A box includes its southern and western edges. The northernmost boxes also include the pole.
    """

    latitudes: int
    """The number of boxes from pole to pole."""
    rows: range
    """The grid's rows of boxes, numbered from the South Pole."""
    columns: range
    """The grid's columns, numbered eastward from Greenwich. They may go below 0° or past 360°."""
    by_direction: bool
    selection: Selection
    where: Where | None
    key: uuid.UUID = field(default_factory=uuid.uuid4)

    @property
    def shape(self) -> tuple[int, ...]:
        if self.by_direction:
            return 2, len(self.rows), len(self.columns)
        return len(self.rows), len(self.columns)

    def edges(self) -> dict[str, Array]:
        """Return the lower edge, the centre and the upper edge of each box, for each axis."""
        halves = {
            "latitude": 2 * np.array(self.rows)[:, np.newaxis] + [0, 1, 2] - self.latitudes,
            "longitude": 2 * np.array(self.columns)[:, np.newaxis] + [0, 1, 2],
        }
        # Integers are divided only once, so that each centre equals the float that a user would
        # type.
        return {axis: half_boxes * 90 / self.latitudes for axis, half_boxes in halves.items()}

    def counted_times(self, rows: UsedRows) -> Array:
        """Return the time of each row, or NaT for a row that is not used or not selected."""
        times = row_times(rows.index.times)
        times[~rows.is_used] = np.datetime64("NaT", "ms")
        if self.selection.during:
            times[~self.selection.during(times)] = np.datetime64("NaT", "ms")
        return times

    def sums(self, rows: UsedRows, first: int, start: np.datetime64, end: np.datetime64) -> Array:
        """Sum the winds of one period into the boxes. `first` is the number of the first product.

        The five sums are the speed, the number of speeds, the eastward and northward components,
        and the number of winds that have a direction.
        """
        sums, unplaced = np.zeros((5, math.prod(self.shape))), Unplaced("wind")
        for number, batch in enumerate(rows.batches(_BATCH)):
            times = self.counted_times(batch)
            is_wanted = ((times >= start) & (times < end))[:, :, np.newaxis]
            if self.where:
                numbers = first + number * _BATCH + np.arange(len(batch))
                is_wanted = is_wanted & self.where(batch.index, numbers)
            box, speed, direction = self._winds(batch.index, is_wanted, unplaced)
            np.add.at(sums[0], box, speed)
            np.add.at(sums[1], box, 1.0)
            has_both = ~np.isnan(direction)
            if not has_both.all():
                box, speed, direction = box[has_both], speed[has_both], direction[has_both]
            eastward, northward = wind_components(speed, direction)
            np.add.at(sums[2], box, eastward)
            np.add.at(sums[3], box, northward)
            np.add.at(sums[4], box, 1.0)
        self._warn_once(unplaced)
        return sums.reshape(5, 1, *self.shape)

    def _winds(
        self, index: ProductIndex, is_wanted: Array, unplaced: Unplaced
    ) -> tuple[Array, Array, Array]:
        """Return the box number, the speed and the direction of each wind that is used."""
        names = "latitude", "longitude", "wind_speed", "wind_direction"
        latitude, longitude, speed, direction = index.read(names).values()
        is_wanted = unplaced.usable(index, latitude, longitude, is_wanted & ~np.isnan(speed))
        if self.selection.bbox:
            is_wanted &= self.selection.bbox(latitude, longitude)
        # Boxes are found from the stored integers, because 0.3 / 0.1 is less than 3 in floating
        # point.
        north = np.rint(latitude[is_wanted] * _STEPS_PER_DEGREE).astype(np.int64)
        east = np.rint(longitude[is_wanted] * _STEPS_PER_DEGREE).astype(np.int64)
        row = _row_of(north, self.latitudes) - self.rows.start
        column = (_column_of(east, self.latitudes) - self.columns.start) % (2 * self.latitudes)
        if self.by_direction:
            winds_per_product = is_wanted.sum(axis=(1, 2))
            row += ascending(index).astype(int).repeat(winds_per_product) * len(self.rows)
        return row * len(self.columns) + column, speed[is_wanted], direction[is_wanted]

    def _warn_once(self, unplaced: Unplaced) -> None:
        """Warn only in the first task of a grid that leaves out winds. No task knows the total."""
        for issue in unplaced.issues():
            with _warned_lock:
                if self.key in _warned_grids:
                    return
                _warned_grids.add(self.key)
            from distributed import warn  # This forwards a worker's warning to the user.

            warn(
                f"{issue}; any such winds in other parts of the grid are left out too", TapeWarning
            )


def extent(latitudes: int, crop_to: BoxTest | None, *, wrap_longitude: bool) -> tuple[range, range]:
    """Return the rows and columns of the boxes that `crop_to` touches, or of the whole globe."""
    if crop_to is None:
        first = -latitudes if wrap_longitude else 0
        return range(latitudes), range(first, first + 2 * latitudes)
    edges = crop_to.south, crop_to.north, *crop_to.longitudes
    # An edge may lie between two stored steps, so rounding removes only the floating-point error.
    south, north, west, east = (round(edge * _STEPS_PER_DEGREE, 6) for edge in edges)
    rows = range(int(_row_of(south, latitudes)), int(_row_of(north, latitudes)) + 1)
    first, last = (int(_column_of(edge, latitudes)) for edge in (west, east))
    return rows, range(first, min(last + 1, first + 2 * latitudes))


def _row_of(north: Any, latitudes: int) -> Any:
    return np.minimum(north + _HALF_TURN // 2, _HALF_TURN - 1) * latitudes // _HALF_TURN


def _column_of(east: Any, latitudes: int) -> Any:
    return east * latitudes // _HALF_TURN


def means(sums: Array) -> dict[str, Array]:
    """Turn the result of `Boxes.sums` into the variables of a grid."""
    speed, count, eastward, northward, with_direction = sums
    with np.errstate(invalid="ignore"):
        return {
            "wind_speed": speed / count,
            "eastward_wind": eastward / with_direction,
            "northward_wind": northward / with_direction,
            "count": count.astype(np.int32),
        }


def latitude_count(resolution: Any) -> int:
    """Return the number of boxes of `resolution` degrees from pole to pole."""
    resolution = plain(resolution)
    if not isinstance(resolution, numbers.Real):
        raise TypeError(f"resolution must be a number of degrees, not {resolution!r}")
    if not _FINEST <= float(resolution) <= 180:
        raise ValueError(f"resolution must be from {_FINEST} to 180 degrees, not {resolution}")
    count = 180 / float(resolution)
    if not math.isclose(count, round(count), rel_tol=1e-6):
        finer, coarser = 180 / math.ceil(count), 180 / math.floor(count)
        raise ValueError(
            f"resolution must divide 180, as 0.25, 0.5 and 1 do, but {resolution} does not; "
            f"the nearest valid values are {finer:.8g} and {coarser:.8g}"
        )
    return round(count)
