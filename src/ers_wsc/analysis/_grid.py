"""Average winds on a grid of latitude and longitude, as a Dask graph."""

from __future__ import annotations

import ctypes
import functools
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

import dask
import dask.array as da
import numpy as np
import xarray as xr

from ers_wsc._archive.periods import During
from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._arguments import plain
from ers_wsc._fields import Array
from ers_wsc._inputs.given import Sources
from ers_wsc._open import Errors
from ers_wsc._variables.definitions import ATTRIBUTES, VARIABLES
from ers_wsc._variables.derived import row_times
from ers_wsc._variables.readers import time_attributes
from ers_wsc._variables.where import Where
from ers_wsc.analysis._binning import (
    Boxes,
    extent,
    grid_variables,
    half_open,
    latitude_count,
    statistics,
    variable_types,
)
from ers_wsc.analysis._products import ESTIMATE, analysed_rows, drop_timeless
from ers_wsc.export._provenance import Coverage, provenance
from ers_wsc_generated.layout import PRODUCT

GridPeriod = Literal["day", "month", "all"]

_UNITS = {"day": "D", "month": "M", "all": "D"}
_PRODUCTS_PER_TASK = 4096
_DAYS = time_attributes("days")
_MAPPED = {"grid_mapping": "crs"}
_SPEED = {"units": PRODUCT["cells.wind_speed"].unit}
_MEAN = _SPEED | {"cell_methods": "time: area: mean", "ancillary_variables": "count"} | _MAPPED
_FROM = {"comment": "Assumes that a tape's direction is where the wind blows from."}
_ATTRIBUTES: dict[str, dict[str, Any]] = {
    "wind_speed": VARIABLES["wind_speed"].attrs | _MEAN,
    "eastward_wind": VARIABLES["eastward_wind"].attrs | _MEAN | _FROM,
    "northward_wind": VARIABLES["northward_wind"].attrs | _MEAN | _FROM,
    # CF has no standard name for a pseudo-stress. The deviation has none either, so that a tool
    # which looks for the wind speed finds only the mean.
    "wind_speed_std": _MEAN
    | {
        "long_name": "standard deviation of the wind speed, with divisor n",
        "cell_methods": "time: area: standard_deviation",
    },
    **{
        f"{axis}_pseudo_stress": _MEAN
        | _FROM
        | {"long_name": f"wind speed times {axis} wind", "units": "m2 s-2"}
        for axis in ("eastward", "northward")
    },
    "count": {
        "long_name": "number of winds",
        "standard_name": "number_of_observations",
        "units": "1",
        **_MAPPED,
    },
    "crs": {
        "long_name": "coordinate system",
        "grid_mapping_name": "latitude_longitude",
        "semi_major_axis": 6378137.0,
        "inverse_flattening": 298.257223563,
        "longitude_of_prime_meridian": 0.0,
        "geographic_crs_name": "WGS 84",
        "horizontal_datum_name": "WGS_1984",
        "reference_ellipsoid_name": "WGS 84",
        "prime_meridian_name": "Greenwich",
        "comment": "That the tape's positions are on WGS 84 is an assumption.",
    },
    "time": {
        "long_name": "start of the period",
        "standard_name": "time",
        "axis": "T",
        "units_metadata": _DAYS["units_metadata"],
        "comment": f"A wind counts by the time of its row. {ESTIMATE}",
    },
    **{
        name: VARIABLES[name].attrs | {"units": PRODUCT[f"cells.{name}"].unit, "axis": axis}
        for name, axis in (("latitude", "Y"), ("longitude", "X"))
    },
    "ascending": {
        "long_name": "direction of the pass",
        "flag_values": np.array([0, 1], np.int32),
        "flag_meanings": "descending ascending",
    },
}


class Plan(NamedTuple):
    """Holds a grid that is not computed yet."""

    dataset: xr.Dataset
    steps: list[Any]
    """One Dask task for each period. Each task returns all variables."""
    bounds: dict[str, Array]
    """For each axis, the start and the end of every box or period."""


def grid(
    sources: Sources,
    *,
    variables: Iterable[str] | None = None,
    resolution: float = 0.5,
    period: GridPeriod = "day",
    by_direction: bool = False,
    where: str | None = None,
    crop: bool = False,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Average the winds in boxes of latitude and longitude, for each period.

    Where products overlap, each row is used only once. Pass the tapes rather than an `Archive`,
    which has only one copy of each repeat, to get the best rows of every copy.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    variables : list of str, optional
        The statistics to compute. The default is the means "wind_speed", "eastward_wind" and
        "northward_wind", in m s-1. "wind_speed_std" is the standard deviation of the speeds, with
        divisor n. "eastward_pseudo_stress" and "northward_pseudo_stress" are the means of speed
        times component, in m2 s-2. `count`, the number of winds, is always returned.
    resolution : float, default 0.5
        The size of a box in degrees. It must be at least 0.05, and must divide 180.
    period : {"day", "month", "all"}, default "day"
        The time to average over, in UTC.
    by_direction : bool, default False
        Whether to add the dimension `ascending` after `time`: 0 is southward and 1 is northward.
    where : str, optional
        A condition that a cell must meet, such as ``"num_beams == 3"``. See `to_dataframe`.
    crop : bool, default False
        Whether to return only the boxes that `bbox` touches. The longitudes then increase from its
        west edge as you wrote it, such as from 170 to 195, whatever `wrap_longitude` is.
    during : str or (str, str), optional
        A period such as "1993-03", or the first and last period of a range, as in `Tape.select`.
        Only the rows in the period are used.
    bbox : (west, south, east, north), optional
        A box in degrees, which runs eastward from west. Only the cells in the box are used.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    wrap_longitude : bool, default False
        Whether longitudes run from -180 to 180, instead of from 0 to 360.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    xarray.Dataset
        A lazy dataset with the dimensions `time`, `latitude` and `longitude`, and one Dask chunk
        for each period. `time` is the start of the period (for "all", of its first day), and the
        positions are the centres of the boxes. A box with no winds has NaN and a count of 0. A
        period with no rows is absent, but a period that `where` or `bbox` empties is kept.

    Notes
    -----
    A wind belongs to the period that contains the time of its row. The attributes
    `time_coverage_start` and `time_coverage_end` are the times of the first and the last row. A
    wind with no direction adds only to `wind_speed`, `wind_speed_std` and `count`.

    The edges of the boxes are counted from 90°S and from 0°E. A box includes its southern and
    western edges. 90°N is in the northernmost box, and 360° counts as 0°. Likewise, `bbox` leaves
    out its north or east edge if that is the edge of a box, so neighbouring tiles fit together.

    Examples
    --------
    >>> means = ers_wsc.analysis.grid("examples", period="month", resolution=1)
    >>> box = means.sel(time="1993-03-01", latitude=47.5, longitude=343.5).compute()
    >>> round(box.wind_speed.item(), 1), box["count"].item()
    (22.1, 13)
    """
    return plan(
        sources,
        variables=variables,
        resolution=resolution,
        period=period,
        by_direction=by_direction,
        where=where,
        crop=crop,
        bbox=bbox,
        wrap_longitude=wrap_longitude,
        during=during,
        errors=errors,
        storage_options=storage_options,
    ).dataset


def plan(
    sources: Sources,
    *,
    variables: Iterable[str] | None,
    resolution: float,
    period: GridPeriod,
    by_direction: bool,
    where: str | None,
    crop: bool,
    during: During,
    bbox: Box | None,
    wrap_longitude: bool,
    errors: Errors,
    storage_options: Mapping[str, Any] | None = None,
) -> Plan:
    """Open the sources, and build the Dask tasks of their grid."""
    period = plain(period)
    if period not in list(_UNITS):
        raise ValueError(f'period must be "day", "month" or "all", not {period!r}')
    if crop and bbox is None:
        raise ValueError("crop (--crop) needs a bbox (--bbox) to crop to")
    given, latitudes = None if bbox is None else BoxTest.of(bbox), latitude_count(resolution)
    inside = given and half_open(given, latitudes)
    test = Where.of(where, wrap_longitude=wrap_longitude)
    rows, columns = extent(latitudes, inside if crop else None, wrap_longitude=wrap_longitude)
    boxes = Boxes(
        latitudes, rows, columns, bool(by_direction), inside, test, grid_variables(variables)
    )
    # The tasks apply `bbox` themselves. Selecting products by `bbox` here reads every cell, so it
    # is done only if `where` tests `product` and needs the same product numbers as a table.
    chosen_by = bbox if test and "product" in test.columns else None
    used = analysed_rows(sources, during, chosen_by, errors, storage_options, test)
    used = drop_timeless(used).detached()
    _return_freed_memory()
    times = _first_and_last_rows(used)
    periods = _periods(times, period)
    steps = []
    for start, end in periods:
        parts = list(_tasks(boxes, used, start, end))
        steps.append(dask.delayed(statistics)(boxes.variables, _total(parts)))
    edges = boxes.edges()
    coords = {"time": periods[:, 0]}
    if by_direction:
        coords["ascending"] = np.array([0, 1], np.int32)
    coords |= {axis: values[:, 1] for axis, values in edges.items()}

    arrays = {}
    for name, dtype in variable_types(boxes.variables).items():
        array = _lazy_variable(steps, name, boxes.shape, dtype)
        arrays[name] = (list(coords), array, _ATTRIBUTES[name])
    axes: dict[str, Any] = {name: (name, v, _ATTRIBUTES[name]) for name, v in coords.items()}
    axes["crs"] = (), np.int32(0), _ATTRIBUTES["crs"]

    coverage = Coverage(wrap_longitude=bool(wrap_longitude))
    coverage.add(times, coords["latitude"], coords["longitude"])
    attrs: dict[str, Any] = ATTRIBUTES | {"title": "Mean ERS wind scatterometer winds"}
    attrs |= provenance(tape.name for tape in used.index.tapes)
    attrs |= coverage.attributes()
    if crop and given:
        attrs["geospatial_lon_min"], attrs["geospatial_lon_max"] = given.longitudes
        attrs["geospatial_lat_min"] = float(given.south)
        attrs["geospatial_lat_max"] = float(given.north)
    if test:
        attrs["where"] = test.text
    bounds = {"time": periods} | {axis: values[:, ::2] for axis, values in edges.items()}
    dataset = xr.Dataset(arrays, axes, attrs)
    for axis in edges:  # A map needs this if only a few boxes are left of the grid.
        dataset[axis].attrs["resolution"] = 180 / latitudes
    _set_encoding(dataset)
    return Plan(dataset, steps, bounds)


def _set_encoding(dataset: xr.Dataset) -> None:
    """Make `to_netcdf` follow CF. The fill value stays NaN, because `to_zarr` uses it too."""
    for variable in dataset.data_vars.values():
        variable.encoding["coordinates"] = None  # cdo complains if a variable lists `crs`.
    for axis in ("latitude", "longitude"):
        dataset[axis].encoding["_FillValue"] = None  # CF allows no fill value for an axis.
    dataset["time"].encoding |= {name: _DAYS[name] for name in ("units", "calendar")}
    # CF lets `time` precede another dimension, such as `ascending`, only if it is unlimited. Other
    # grids do without this, because xarray would warn when a single period is saved.
    if "ascending" in dataset.dims:
        dataset.encoding["unlimited_dims"] = {"time"}


def _lazy_variable(
    steps: list[Any], name: str, shape: tuple[int, ...], dtype: np.dtype[Any]
) -> Any:
    """Join one variable of every period into a Dask array."""
    arrays = [da.from_delayed(step[name], (1, *shape), dtype) for step in steps]
    if not arrays:
        arrays = [da.zeros((0, *shape), dtype=dtype, chunks=-1)]
    return da.concatenate(arrays)


def _return_freed_memory() -> None:
    """Make glibc return to the system the memory that was freed while the sources were opened.

    Otherwise glibc keeps twice the size of the index, and other threads cannot reuse that memory.
    """
    if sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(ctypes.c_size_t(0))


def _first_and_last_rows(used: UsedRows) -> Array:
    """Return the times of the first and the last row that are used from each product."""
    ends = [np.empty(0, "M8[ms]")]
    for batch in used.batches():
        times = batch.times
        ends += [np.fmin.reduce(times, axis=1), np.fmax.reduce(times, axis=1)]
    return np.concatenate(ends)


def _periods(times: Array, period: GridPeriod) -> Array:
    """Return the start and the end of each period that holds one of `times`."""
    starts = np.unique(times.astype(f"M8[{_UNITS[period]}]"))
    ends = starts + np.array(1, f"m8[{_UNITS[period]}]")
    if period == "all":
        starts, ends = starts[:1], ends[-1:]
    return np.column_stack([starts, ends]).astype("M8[ms]")


def _tasks(boxes: Boxes, used: UsedRows, start: Any, end: Any) -> Iterator[Any]:
    """Yield the tasks for one period. Each task sums a part of the period.

    A product that crosses the start or the end of the period contributes only its rows inside the
    period.
    """
    earliest = start - np.ptp(row_times(used.index.times[:1]))
    first, last = used.index.times.searchsorted([earliest, end])
    for part in used.take(slice(first, last)).batches(_PRODUCTS_PER_TASK):
        # `partial` hides the dataclasses from Dask, which would otherwise search them for tasks.
        yield dask.delayed(functools.partial(boxes.sums, part.pruned(), first, start, end))()
        first += len(part)


def _total(parts: list[Any]) -> Any:
    """Add up the parts in pairs.

    This keeps few partial sums in memory, and the fixed order makes the result identical on every
    scheduler.
    """
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return _total(parts[:half]) + _total(parts[half:])
