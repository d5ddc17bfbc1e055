"""Accept arguments in the forms that numpy, pandas and xarray return."""

from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """Convert a zero-dimensional array, such as `ds.longitude.min()`, to a Python number or string.

    Anything else is returned as it is.
    """
    if getattr(value, "ndim", None) != 0:
        return value
    array = np.asarray(value)
    if array.dtype.kind == "f":
        # In single precision, 0.1 would become 0.10000000149 and miss a cell on a box's edge.
        return float(value if array.itemsize >= 8 else str(array[()]))
    return value if array.dtype.kind in "mM" else array.item()
