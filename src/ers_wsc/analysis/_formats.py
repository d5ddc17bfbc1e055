"""Write a lazy dataset to a NetCDF or Zarr store, a slab at a time."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ers_wsc._fields import Array
from ers_wsc._variables.readers import time_attributes
from ers_wsc.export._store import ArrayLayout, Store

Slabs = Iterable[Mapping[str, Array]]
"""Each slab holds the next values of every variable along the store's growing dimension."""

_CHUNK = {"time": 1, "ascending": 1, "latitude": 720, "longitude": 1440, "beam": 1, "row": 1024}
_TIME_UNITS = {"time": ("days", "D"), "row": ("milliseconds", "ms")}


def write_dataset(store: Store, dataset: xr.Dataset, slabs: Slabs) -> None:
    with store:
        store.attrs = dict(dataset.attrs)
        if unlisted := _unlisted_coordinates(dataset):
            store.attrs["coordinates"] = " ".join(unlisted)
        for name, variable in dataset.variables.items():
            store.create(str(name), _layout(dataset, str(name), store.along))
            if store.along not in variable.dims:
                store.append(str(name), _storable(variable.to_numpy(), store.along))
        for slab in slabs:
            for name, values in slab.items():
                store.append(name, _storable(values, store.along))


def _unlisted_coordinates(dataset: xr.Dataset) -> list[str]:
    """List the coordinates that no variable may name, because cdo would complain.

    xarray finds them in a global attribute instead. Otherwise it would treat them as data.
    """
    return [name for name in map(str, dataset.coords) if name == "crs" or name.endswith("_bounds")]


def _storable(values: Array, along: str) -> Array:
    """Convert times to integers and objects to strings, which both formats can store."""
    if values.dtype.kind == "M":
        return values.astype(f"M8[{_TIME_UNITS[along][1]}]").view(np.int64)
    return values.astype(str) if values.dtype == object else values


def _layout(dataset: xr.Dataset, name: str, along: str) -> ArrayLayout:
    variable = dataset.variables[name]
    sizes = {str(dimension): size for dimension, size in variable.sizes.items()}
    dtype = variable.dtype
    if dtype.kind in "MO":
        dtype = _storable(variable.to_numpy(), along).dtype
    limits = _CHUNK if variable.ndim > 1 else {}
    chunks = tuple(max(1, min(size, limits.get(axis, size))) for axis, size in sizes.items())
    return ArrayLayout(sizes, dtype, chunks, _attributes(dataset, name, dtype, along))


def _attributes(dataset: xr.Dataset, name: str, dtype: np.dtype[Any], along: str) -> dict[str, Any]:
    """Return a variable's attributes, including those that CF requires in a file."""
    variable = dataset.variables[name]
    attrs = dict(variable.attrs)
    if name == "time":
        attrs |= time_attributes(_TIME_UNITS[along][0])
    if "flag_values" in attrs:
        attrs["flag_values"] = np.asarray(attrs["flag_values"], dtype)
    # CF allows no fill value for an axis or its bounds.
    if dtype.kind == "f" and name.removesuffix("_bounds") not in variable.dims:
        attrs["_FillValue"] = np.nan
    labels = dataset.coords.keys() - dataset.dims - set(_unlisted_coordinates(dataset))
    if name in dataset.data_vars and labels:
        # The order matters: cdo takes the first longitude that is named, and GDAL the last.
        order = sorted(map(str, labels), key=lambda n: (n not in ("latitude", "longitude"), n))
        attrs["coordinates"] = " ".join(order)
    return attrs
