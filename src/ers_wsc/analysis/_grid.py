"""Mean winds on a grid of latitude and longitude, as a Dask graph."""

import ctypes
import functools
import sys
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

import dask
import dask.array as da
import numpy as np
import xarray as xr

from ers_wsc._archive.derived import row_times
from ers_wsc._archive.periods import During
from ers_wsc._archive.selection import Box, Selection
from ers_wsc._archive.variables import ATTRIBUTES, VARIABLES
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._open import Errors
from ers_wsc._sources.inputs import Inputs, Sources
from ers_wsc._tape import index_of
from ers_wsc.analysis._binning import Boxes, latitude_count, means
from ers_wsc.analysis._rows import ESTIMATE, timed
from ers_wsc.export._provenance import Coverage, provenance
from ers_wsc_generated.layout import PRODUCT

GridPeriod = Literal["day", "month", "all"]

_UNITS = {"day": "D", "month": "M", "all": "D"}
_TASK = 4096  # products
_SPEED = {"units": PRODUCT["cells.wind_speed"].unit}
_MEAN = _SPEED | {"cell_methods": "time: area: mean", "ancillary_variables": "count"}
_FROM = {"comment": "Assumes that a tape's direction is where the wind blows from."}
_ATTRIBUTES: dict[str, dict[str, Any]] = {
    "wind_speed": VARIABLES["wind_speed"].attrs | _MEAN,
    "eastward_wind": VARIABLES["eastward_wind"].attrs | _MEAN | _FROM,
    "northward_wind": VARIABLES["northward_wind"].attrs | _MEAN | _FROM,
    "count": {
        "long_name": "number of winds",
        "standard_name": "number_of_observations",
        "units": "1",
    },
    "time": {
        "long_name": "start of the period",
        "standard_name": "time",
        "axis": "T",
        "comment": f"A wind counts by the time of its row. {ESTIMATE}",
    },
    **{
        name: VARIABLES[name].attrs | {"units": PRODUCT[f"cells.{name}"].unit, "axis": axis}
        for name, axis in (("latitude", "Y"), ("longitude", "X"))
    },
    "ascending": {
        "long_name": "direction of the pass",
        "flag_values": np.array([0, 1], np.int8),
        "flag_meanings": "descending ascending",
    },
}


class Plan(NamedTuple):
    """A grid that is not computed yet."""

    dataset: xr.Dataset
    steps: list[Any]
    """For each time, a Dask task that gives every variable."""
    bounds: dict[str, Array]
    """For each axis, where its boxes start and end."""


def grid(
    sources: Sources,
    *,
    resolution: float = 0.5,
    period: GridPeriod = "day",
    by_direction: bool = False,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """The mean wind and the count of winds in each box of the globe, for each period with a row.

    It is lazy: the cells are read when it is computed, on any Dask scheduler. Only the rows in
    `during` and the cells in `bbox` count. `resolution` is in degrees, and must divide 180.
    `by_direction` adds the dimension `ascending`, which is 0 southward and 1 northward.
    """
    return plan(
        sources,
        resolution=resolution,
        period=period,
        by_direction=by_direction,
        bbox=bbox,
        wrap_longitude=wrap_longitude,
        during=during,
        errors=errors,
        storage_options=storage_options,
    ).dataset


def plan(
    sources: Sources,
    *,
    resolution: float,
    period: GridPeriod,
    by_direction: bool,
    during: During,
    bbox: Box | None,
    wrap_longitude: bool,
    **reading: Any,
) -> Plan:
    if period not in list(_UNITS):
        raise ValueError(f'period must be "day", "month" or "all", not {period!r}')
    # The tasks test the box, since choosing products by it would read every cell now.
    selection = Selection.of(during=during, bbox=bbox)
    boxes = Boxes(latitude_count(resolution), bool(by_direction), bool(wrap_longitude), selection)
    index = timed(index_of(Inputs(sources, during=during, **reading).archive())).detached()
    _return_freed_memory()
    times = _first_and_last_rows(boxes, index)
    periods = _periods(times, period)
    steps = [dask.delayed(means)(_total(list(_tasks(boxes, index, *ends)))) for ends in periods]
    edges = boxes.edges()
    coords = {"time": periods[:, 0]}
    coords |= {"ascending": np.array([0, 1], np.int8)} if by_direction else {}
    coords |= {axis: values[:, 1] for axis, values in edges.items()}

    def stacked(name: str, dtype: np.dtype[Any]) -> Any:
        arrays = [da.from_delayed(step[name], (1, *boxes.shape), dtype) for step in steps]
        return da.concatenate(arrays or [da.zeros((0, *boxes.shape), dtype=dtype, chunks=-1)])

    coverage = Coverage(wrap_longitude=boxes.wrap_longitude)
    coverage.add(times, coords["latitude"], coords["longitude"])
    dataset = xr.Dataset(
        {
            n: (list(coords), stacked(n, a.dtype), _ATTRIBUTES[n])
            for n, a in means(np.empty((5, 0))).items()
        },
        {name: (name, values, _ATTRIBUTES[name]) for name, values in coords.items()},
        ATTRIBUTES
        | {"title": "Mean ERS wind scatterometer winds"}
        | provenance(tape.name for tape in index.tapes)
        | coverage.attributes(),
    )
    return Plan(dataset, steps, {"time": periods} | {n: e[:, ::2] for n, e in edges.items()})


def _return_freed_memory() -> None:
    """glibc keeps what opening freed, twice the size of the index, where no thread can reuse it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


def _first_and_last_rows(boxes: Boxes, index: ProductIndex) -> Array:
    """For each product, the times of the first and the last row that count."""
    ends = [np.empty(0, "M8[ms]")]
    for batch in index.batches():
        times = boxes.counted_times(batch)
        ends += [np.fmin.reduce(times, axis=1), np.fmax.reduce(times, axis=1)]
    return np.concatenate(ends)


def _periods(times: Array, period: GridPeriod) -> Array:
    """The start and the end of each period that holds one of `times`."""
    starts = np.unique(times.astype(f"M8[{_UNITS[period]}]"))
    ends = starts + 1
    if period == "all":
        starts, ends = starts[:1], ends[-1:]
    return np.column_stack([starts, ends]).astype("M8[ms]")


def _tasks(boxes: Boxes, index: ProductIndex, start: Any, end: Any) -> Iterator[Any]:
    """The sums of one period, in parts. A product that crosses its edge gives it only some rows."""
    earliest = start - np.ptp(row_times(index.times[:1]))
    for part in index.take(slice(*index.times.searchsorted([earliest, end]))).batches(_TASK):
        # Within a partial, since Dask would take a dataclass apart in search of tasks.
        yield dask.delayed(functools.partial(boxes.sums, part.pruned(), start, end))()


def _total(parts: list[Any]) -> Any:
    """Added in pairs: few parts wait in memory, and every scheduler gives the same last bit."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return _total(parts[:half]) + _total(parts[half:])
