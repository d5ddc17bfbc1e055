"""Take arguments in the forms that numpy, pandas and xarray give."""

from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """Turn an array of one number or text, such as `ds.longitude.min()`, into Python's own type.

    Anything else is returned as it is.
    """
    if getattr(value, "ndim", None) != 0:
        return value
    array = np.asarray(value)
    if array.dtype.kind == "f":
        # In single precision, 0.1 would become 0.10000000149 and miss a cell on a box's edge.
        return float(value if array.itemsize >= 8 else str(array[()]))
    return value if array.dtype.kind in "mM" else array.item()
