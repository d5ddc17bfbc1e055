"""Sum winds into the boxes of a grid. This code runs on Dask workers."""

import math
import numbers
import threading
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import BoxTest
from ers_wsc._arguments import plain
from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._index import ProductIndex, variable_names
from ers_wsc._issues import TapeWarning
from ers_wsc._variables.derived import ascending, wind_components
from ers_wsc._variables.positions import Unplaced
from ers_wsc._variables.where import Where

_, _STEPS_PER_DEGREE = CELL_COLUMNS["latitude"].scale or (1, 1)
_, _STEPS_PER_SPEED = CELL_COLUMNS["wind_speed"].scale or (1, 1)
_HALF_TURN = 180 * _STEPS_PER_DEGREE
_FINEST = 0.05
_MICRODEGREE = 1e-6
_BATCH = 128

_DEFAULTS = ("wind_speed", "eastward_wind", "northward_wind")
_SUMS = {
    "wind_speed": ("speed", "winds"),
    "eastward_wind": ("eastward", "directions"),
    "northward_wind": ("northward", "directions"),
    "wind_speed_std": ("steps", "squared_steps", "winds"),
    "eastward_pseudo_stress": ("eastward_stress", "directions"),
    "northward_pseudo_stress": ("northward_stress", "directions"),
    "count": ("winds",),
}
"""The sums from which each variable is computed. A mean is its first sum divided by its second."""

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
    bbox: BoxTest | None
    where: Where | None
    variables: tuple[str, ...]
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

    def sums(self, rows: UsedRows, first: int, start: np.datetime64, end: np.datetime64) -> Array:
        """Sum the winds of one period into the boxes. `first` is the number of the first product.

        The first axis of the result has the sums that `_sum_names` lists.
        """
        names, unplaced = _sum_names(self.variables), Unplaced("wind")
        sums = np.zeros((len(names), math.prod(self.shape)))
        by_name = dict(zip(names, sums, strict=True))
        for number, batch in enumerate(rows.batches(_BATCH)):
            times = batch.times
            is_wanted = ((times >= start) & (times < end))[:, :, np.newaxis]
            if self.where:
                numbers = first + number * _BATCH + np.arange(len(batch))
                is_wanted = is_wanted & self.where(batch.index, numbers)
            _add_winds(by_name, *self._winds(batch.index, is_wanted, unplaced))
        self._warn_once(unplaced)
        return sums.reshape(len(names), 1, *self.shape)

    def _winds(
        self, index: ProductIndex, is_wanted: Array, unplaced: Unplaced
    ) -> tuple[Array, Array, Array]:
        """Return the box number, the speed and the direction of each wind that is used."""
        names = "latitude", "longitude", "wind_speed", "wind_direction"
        latitude, longitude, speed, direction = index.read(names).values()
        is_wanted = unplaced.usable(index, latitude, longitude, is_wanted & ~np.isnan(speed))
        if self.bbox:
            is_wanted &= self.bbox(latitude, longitude)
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


def half_open(bbox: BoxTest, latitudes: int) -> BoxTest:
    """Leave out the north or east edge of `bbox`, if the next box of the grid starts there.

    The pole and a full circle have no next box. A `bbox` with no height or no width would be empty.
    """
    west, east = bbox.longitudes
    if bbox.south < bbox.north < 90 and _is_edge(bbox.north + 90, latitudes):
        bbox = replace(bbox, north=max(bbox.south, bbox.north - _MICRODEGREE))
    if west < east < west + 360 - _MICRODEGREE / 2 and _is_edge(east, latitudes):
        bbox = replace(bbox, width=bbox.width - 1)  # The width is in microdegrees.
    return bbox


def _is_edge(degrees: float, latitudes: int) -> bool:
    return abs(math.remainder(degrees, 180 / latitudes)) <= _MICRODEGREE / 2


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


def grid_variables(variables: Iterable[str] | None) -> tuple[str, ...]:
    """Check the argument `variables`, and list the variables of the grid in a fixed order."""
    names = _DEFAULTS if variables is None else variable_names(variables)
    for name in names:
        if name not in _SUMS:
            raise ValueError(f"a grid has no variable {name!r}; choose from {', '.join(_SUMS)}")
    return tuple(name for name in _SUMS if name in (*names, "count"))


def _sum_names(variables: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(name for variable in variables for name in _SUMS[variable]))


def _add_winds(sums: Mapping[str, Array], box: Array, speed: Array, direction: Array) -> None:
    """Add each wind to its box, in those sums that `sums` has."""

    def add(boxes: Array, **terms: Array | float) -> None:
        for name in terms.keys() & sums.keys():
            np.add.at(sums[name], boxes, terms[name])

    add(box, speed=speed, winds=1.0)
    if "steps" in sums:
        # Sums of the stored integers are exact, so equal winds have a deviation of exactly 0.
        steps = np.rint(speed * _STEPS_PER_SPEED)
        add(box, steps=steps, squared_steps=steps * steps)
    if "directions" not in sums:
        return
    has_both = ~np.isnan(direction)
    if not has_both.all():
        box, speed, direction = box[has_both], speed[has_both], direction[has_both]
    eastward, northward = wind_components(speed, direction)
    add(box, eastward=eastward, northward=northward, directions=1.0)
    if "eastward_stress" in sums or "northward_stress" in sums:
        add(box, eastward_stress=speed * eastward, northward_stress=speed * northward)


def statistics(variables: tuple[str, ...], sums: Array) -> dict[str, Array]:
    """Turn the result of `Boxes.sums` into the variables of a grid."""
    by_name, results = dict(zip(_sum_names(variables), sums, strict=True)), {}
    with np.errstate(invalid="ignore"):
        for name in variables:
            *totals, count = (by_name[each] for each in _SUMS[name])
            if name == "count":
                results[name] = count.astype(np.int32)
            elif name == "wind_speed_std":
                results[name] = _deviation(totals[0], totals[1], count)
            else:
                results[name] = totals[0] / count
    return results


def _deviation(steps: Array, squares: Array, count: Array) -> Array:
    """Return the standard deviation in m/s. Working in place saves time on a daily grid."""
    deviation: Array = count * squares
    deviation -= steps * steps
    np.sqrt(deviation, out=deviation)
    deviation /= count
    deviation /= _STEPS_PER_SPEED
    return deviation


def variable_types(variables: tuple[str, ...]) -> dict[str, np.dtype[Any]]:
    empty = statistics(variables, np.empty((len(_sum_names(variables)), 0)))
    return {name: values.dtype for name, values in empty.items()}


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
