"""Write CF NetCDF, packed as the stored integers."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import xarray as xr

from ers_wsc._xarray.readers import signed
from ers_wsc.export._batch import Batch, Provenance
from ers_wsc.export._gridded import chunk_shape, encoded

_CHUNK_CACHE = 2 << 20  # for each variable; the library's default adds up to hundreds of MB


def write_netcdf(path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
    datasets = ((batch, encoded(batch, provenance, packed=True)) for batch in batches)
    first = next(datasets)
    try:
        with netCDF4.Dataset(path, "w") as file:
            _define(file, first[1])
            for batch, dataset in itertools.chain([first], datasets):
                rows = slice(batch.first_product, batch.first_product + len(batch.stack))
                for name, variable in dataset.data_vars.items():
                    if variable.size:
                        file[str(name)][rows] = variable.to_numpy()
    except RuntimeError as error:  # the library does not say why a write failed
        raise OSError(f"{error}; is the disk full?") from error


def _define(file: netCDF4.Dataset, dataset: xr.Dataset) -> None:
    file.setncatts(dataset.attrs)
    for dimension, size in dataset.sizes.items():
        file.createDimension(str(dimension), None if dimension == "product" else size)
    _write_beam_labels(file, dataset["beam"])
    for name, variable in dataset.data_vars.variables.items():
        attrs = dict(variable.attrs)
        fill = attrs.pop("_FillValue", False)
        if variable.dtype.kind == "U":
            stored = file.createVariable(str(name), str, tuple(map(str, variable.dims)))
        else:
            stored = file.createVariable(
                str(name),
                signed(variable.dtype),
                tuple(map(str, variable.dims)),
                compression="zlib",
                complevel=1,
                chunksizes=chunk_shape(variable),
                fill_value=fill,
                chunk_cache=_CHUNK_CACHE,
            )
        stored.setncatts(attrs)
        stored.set_auto_maskandscale(False)


def _write_beam_labels(file: netCDF4.Dataset, beam: xr.DataArray) -> None:
    """As characters: CF allows no string variable that is named after its only dimension."""
    labels = beam.to_numpy().astype(bytes)
    file.createDimension("beam_length", labels.itemsize)
    stored = file.createVariable("beam", "S1", ("beam", "beam_length"))
    stored[:] = labels.view("S1").reshape(len(labels), -1)
    stored.setncatts(beam.attrs | {"_Encoding": "utf-8"})
