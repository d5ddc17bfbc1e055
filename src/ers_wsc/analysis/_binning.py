"""Sum winds into the boxes of a grid. This is what runs on a Dask worker."""

import math
import numbers
from dataclasses import dataclass

import numpy as np

from ers_wsc._archive.derived import ascending, row_times, wind_components
from ers_wsc._archive.selection import Selection
from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, TapeWarning
from ers_wsc.analysis._rows import drop_unplaced

_, _STEPS_PER_DEGREE = CELL_COLUMNS["latitude"].scale or (1, 1)
_HALF_TURN = 180 * _STEPS_PER_DEGREE
_FINEST = 0.05
_BATCH = 128


@dataclass(frozen=True)
class Boxes:
    """Describes a grid's boxes, and sums winds into them.

    A box holds its southern and western edge, and the northernmost ones also hold the pole.
    """

    latitudes: int
    by_direction: bool
    wrap_longitude: bool
    selection: Selection

    @property
    def shape(self) -> tuple[int, ...]:
        if self.by_direction:
            return 2, self.latitudes, 2 * self.latitudes
        return self.latitudes, 2 * self.latitudes

    def edges(self) -> dict[str, Array]:
        """Return the lower edge, the centre and the upper edge of each box, for each axis."""
        halves = np.arange(0, 4 * self.latitudes, 2)[:, np.newaxis] + [0, 1, 2]
        steps = {"latitude": halves[: self.latitudes] - self.latitudes, "longitude": halves}
        if self.wrap_longitude:
            steps["longitude"] = halves - 2 * self.latitudes
        # Whole numbers are divided only once, so that a centre is the float a user would type.
        return {axis: half_boxes * 90 / self.latitudes for axis, half_boxes in steps.items()}

    def counted_times(self, index: ProductIndex) -> Array:
        """Return the time of each row, or NaT for a row that is not selected."""
        times = row_times(index.times)
        if self.selection.during:
            times[~self.selection.during(times)] = np.datetime64("NaT", "ms")
        return times

    def sums(self, index: ProductIndex, start: np.datetime64, end: np.datetime64) -> Array:
        """Sum the winds of one period into the boxes.

        The five sums are the speeds, their count, the two components, and their count.
        """
        sums = np.zeros((5, math.prod(self.shape)))
        for batch in index.batches(_BATCH):
            times = self.counted_times(batch)
            box, speed, direction = self._winds(batch, (times >= start) & (times < end))
            np.add.at(sums[0], box, speed)
            np.add.at(sums[1], box, 1.0)
            has_both = ~np.isnan(direction)
            if not has_both.all():
                box, speed, direction = box[has_both], speed[has_both], direction[has_both]
            eastward, northward = wind_components(speed, direction)
            np.add.at(sums[2], box, eastward)
            np.add.at(sums[3], box, northward)
            np.add.at(sums[4], box, 1.0)
        return sums.reshape(5, 1, *self.shape)

    def _winds(self, index: ProductIndex, is_row_wanted: Array) -> tuple[Array, Array, Array]:
        """Return the box number, the speed and the direction of each wind that counts."""
        names = "latitude", "longitude", "wind_speed", "wind_direction"
        latitude, longitude, speed, direction = index.read(names).values()
        is_wanted = ~np.isnan(speed) & is_row_wanted[:, :, np.newaxis]
        if self.selection.bbox:
            is_wanted &= self.selection.bbox(latitude, longitude)
        _warn(drop_unplaced(index, latitude, is_wanted))
        # Boxes are found from the tape's own integers, since 0.3 / 0.1 is under 3 in floats.
        north = np.rint(latitude[is_wanted] * _STEPS_PER_DEGREE).astype(np.int64)
        east = np.rint(longitude[is_wanted] * _STEPS_PER_DEGREE).astype(np.int64)
        if self.wrap_longitude:
            east += _HALF_TURN
        north = np.minimum(north + _HALF_TURN // 2, _HALF_TURN - 1) * self.latitudes // _HALF_TURN
        east = east * self.latitudes // _HALF_TURN
        if self.by_direction:
            winds_per_product = is_wanted.sum(axis=(1, 2))
            north += ascending(index).astype(int).repeat(winds_per_product) * self.latitudes
        box = north * self.shape[-1] + east % self.shape[-1]
        return box, speed[is_wanted], direction[is_wanted]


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


def latitude_count(resolution: float) -> int:
    """Count the boxes of `resolution` degrees that reach from pole to pole."""
    if not isinstance(resolution, numbers.Real):
        raise TypeError(f"resolution must be a number of degrees, not {resolution!r}")
    if not _FINEST <= resolution <= 180:
        raise ValueError(f"resolution must be from {_FINEST} to 180 degrees, not {resolution}")
    count = 180 / float(resolution)
    if not math.isclose(count, round(count), rel_tol=1e-6):
        finer, coarser = 180 / math.ceil(count), 180 / math.floor(count)
        raise ValueError(
            f"resolution must divide 180, as 0.25, 0.5 and 1 do, but {resolution} does not; "
            f"the nearest that do are {finer:.8g} and {coarser:.8g}"
        )
    return round(count)


def _warn(issues: list[Issue]) -> None:
    """Warn through Dask, which takes a worker's warning to the user."""
    for issue in issues:
        from distributed import warn

        warn(str(issue), TapeWarning)
