"""The dataset that the NetCDF and Zarr writers store."""

import numpy as np
import xarray as xr

from ers_wsc._xarray.dataset import to_dataset
from ers_wsc._xarray.readers import Stored
from ers_wsc._xarray.variables import VARIABLES
from ers_wsc.export._batch import Batch, Provenance

_SOURCE_INDEX = {"long_name": "place of the product's tape in the attribute source_files, from 0"}


def encoded(batch: Batch, provenance: Provenance, *, packed: bool) -> xr.Dataset:
    """Values and attributes as they go to disk. `packed` keeps scaled fields as integers."""
    unpack = {
        name: not packed and isinstance(reader, Stored) for name, (reader, _) in VARIABLES.items()
    }
    with to_dataset(
        batch.stack, mask_and_scale=unpack, decode_times=False, decode_coords=False
    ) as lazy:
        dataset = lazy.load().drop_encoding()
    sources = batch.stack.tape_index + np.int32(batch.source_index)
    return dataset.assign(source_index=("product", sources, _SOURCE_INDEX)).assign_attrs(provenance)


def chunk_shape(variable: xr.Variable) -> tuple[int, ...]:
    products = 64 if "cell" in variable.dims else 1024
    return tuple(products if name == "product" else size for name, size in variable.sizes.items())
