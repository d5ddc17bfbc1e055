"""Write a lazy dataset as NetCDF or Zarr, a slab at a time."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from ers_wsc._fields import Array
from ers_wsc.export._netcdf import created
from ers_wsc.export._zarr_store import ZarrArray, write_metadata

Slabs = Iterable[Mapping[str, Array]]
"""In turn, some values of every variable that has the dimension along which a dataset is cut."""

_CHUNK = {"time": 1, "ascending": 1, "latitude": 720, "longitude": 1440, "beam": 1, "row": 1024}
_TIME_UNITS = {"time": ("days", "D"), "row": ("milliseconds", "ms")}


def write_netcdf(path: Path, dataset: xr.Dataset, along: str, slabs: Slabs) -> None:
    with created(path) as file:
        file.setncatts(dataset.attrs)
        for dimension, size in dataset.sizes.items():
            file.createDimension(str(dimension), None if dimension == "time" else size)
        for name, variable in dataset.variables.items():
            _define(file, str(name), variable).setncatts(_attributes(dataset, str(name), along))
        for name, key, values in _pieces(dataset, along, slabs):
            file[name][key] = _characters(values) if values.dtype.kind in "OU" else values


def _define(file: netCDF4.Dataset, name: str, variable: xr.Variable) -> "netCDF4.Variable[Any]":
    dimensions = tuple(map(str, variable.dims))
    if variable.dtype.kind in "OU":  # as characters, which xarray does not cut when it joins files
        file.createDimension(f"{name}_length", _characters(variable.to_numpy()).shape[1])
        text = file.createVariable(name, "S1", (*dimensions, f"{name}_length"))
        text.setncattr("_Encoding", "utf-8")
        text.set_auto_chartostring(False)
        return text
    return file.createVariable(
        name,
        _dtype(variable),
        dimensions,
        compression="zlib" if variable.ndim > 1 else None,
        complevel=1,
        shuffle=variable.dtype.kind != "f",
        chunksizes=_chunks(variable),
        fill_value=_fill(name, variable) or False,
        chunk_cache=1,  # each chunk is written whole, and once
    )


def _characters(labels: Array) -> Array:
    return labels.astype(bytes).view("S1").reshape(len(labels), -1)


def write_zarr(path: Path, dataset: xr.Dataset, along: str, slabs: Slabs) -> None:
    """`along` is the first dimension of each variable that has it."""
    arrays = {}
    for name, variable in ((str(name), variable) for name, variable in dataset.variables.items()):
        attrs = _attributes(dataset, name, along) | {"_FillValue": _fill(name, variable)}
        arrays[name] = ZarrArray(
            path / name, _dtype(variable), variable.sizes, _chunks(variable), attrs
        )
    for name, _, values in _pieces(dataset, along, slabs):
        arrays[name].append(values)
    write_metadata(path, dataset.attrs, arrays)


def _pieces(dataset: xr.Dataset, along: str, slabs: Slabs) -> Iterator[tuple[str, Any, Array]]:
    """Each value that goes to disk, and where."""
    for name, variable in dataset.variables.items():
        if along not in variable.dims:
            yield str(name), slice(None), variable.to_numpy()
    done = dict.fromkeys(dataset.variables, 0)
    for slab in slabs:
        for name, values in slab.items():
            axis = dataset.variables[name].dims.index(along)
            start, done[name] = done[name], done[name] + values.shape[axis]
            if values.dtype.kind == "M":
                values = values.astype(f"M8[{_TIME_UNITS[along][1]}]").view(np.int64)
            yield name, (*[slice(None)] * axis, slice(start, done[name])), values


def _attributes(dataset: xr.Dataset, name: str, along: str) -> dict[str, Any]:
    variable = dataset.variables[name]
    attrs = dict(variable.attrs)
    if name == "time":
        attrs["units"] = f"{_TIME_UNITS[along][0]} since 1970-01-01"
        attrs |= {"calendar": "proleptic_gregorian", "units_metadata": "leap_seconds: none"}
    if "flag_values" in attrs:
        attrs["flag_values"] = np.asarray(attrs["flag_values"], _dtype(variable))
    if name in dataset.data_vars and (labels := dataset.coords.keys() - dataset.dims):
        # cdo takes the first longitude that is named, and GDAL the last.
        order = sorted(map(str, labels), key=lambda n: (n not in ("latitude", "longitude"), n))
        attrs["coordinates"] = " ".join(order)
    return attrs


def _dtype(variable: xr.Variable) -> np.dtype[Any]:
    """CF tools want integers signed, and netCDF4 masks the top value of an unsigned one."""
    kind = variable.dtype.kind
    return np.dtype(np.int64) if kind == "M" else np.promote_types(variable.dtype, np.int8)


def _fill(name: str, variable: xr.Variable) -> float | None:
    """CF allows none for an axis or its bounds."""
    is_axis = name.removesuffix("_bounds") in variable.dims
    return np.nan if variable.dtype.kind == "f" and not is_axis else None


def _chunks(variable: xr.Variable) -> tuple[int, ...]:
    limits = _CHUNK if variable.ndim > 1 else {}
    return tuple(max(1, min(size, limits.get(str(d), size))) for d, size in variable.sizes.items())
