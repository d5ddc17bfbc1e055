"""Define and read the columns of a table that has one row for each cell."""

import functools
from collections.abc import Collection

import numpy as np

from ers_wsc._fields import BEAMS, CELL_COLUMNS, GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import printable
from ers_wsc._variables.definitions import VARIABLES, read_variables
from ers_wsc._variables.derived import row_times, wrapped

PLACE_COLUMNS = ("product", "row", "cell", "time", "latitude", "longitude")
"""The columns that every table has."""

_BY_CELL = [name for name, column in CELL_COLUMNS.items() if column.shape == GRID]
_BY_BEAM = [name for name in CELL_COLUMNS if name not in _BY_CELL]
_BEAM_COLUMNS = {f"{name}_{beam}": (name, at) for name in _BY_BEAM for at, beam in enumerate(BEAMS)}

# Existing output files have this order, so add any new column at the end.
TABLE_COLUMNS = (
    *("product", "row", "cell", "time"),
    *_BY_CELL,
    *("eastward_wind", "northward_wind"),
    *_BEAM_COLUMNS,
    *("station", "volume_id", "source", "product_id", "num_beams"),
    *("ascending", "quality", "num_land_cells", "ambiguity_removal", "row_time"),
)


def column_kinds() -> dict[str, str]:
    """Return numpy's `dtype.kind` for each column, such as "M" for a time and "O" for text."""
    columns = table_columns(ProductIndex.empty(), (*TABLE_COLUMNS, *_optional_columns()))
    return {name: values.dtype.kind for name, values in columns.items()}


@functools.cache
def _optional_columns() -> tuple[str, ...]:
    """List the other variables with one value per product. Tables include them only on request."""
    arrays = read_variables(ProductIndex.empty(), VARIABLES)
    return tuple(n for n, values in arrays.items() if values.ndim == 1 and n not in TABLE_COLUMNS)


def table_names(variables: Collection[str] | None) -> tuple[str, ...]:
    """List the columns for `variables`. A name such as "sigma0" selects a column for each beam."""
    if variables is None:
        return TABLE_COLUMNS
    columns = (*TABLE_COLUMNS, *_optional_columns())
    for name in variables:
        if name not in (*columns, *_BY_BEAM):
            choices = [each for each in columns if each not in _BEAM_COLUMNS] + _BY_BEAM
            raise ValueError(f"no variable {name!r}; choose from {', '.join(choices)}")
    wanted = {*PLACE_COLUMNS, *variables}
    return tuple(name for name in columns if name in wanted or _variable_of(name) in wanted)


def table_columns(
    index: ProductIndex, names: Collection[str], first_product: int = 0
) -> dict[str, Array]:
    """Read each column, in a shape that broadcasts to (product, row, cell).

    Text is returned as an array of objects. A missing value is None, NaN or NaT.
    """
    arrays = read_variables(index, {_variable_of(name) for name in names} & VARIABLES.keys())
    product, row, cell = np.indices((len(index), *GRID), np.int32, sparse=True)
    arrays |= {"product": product + first_product, "row": row, "cell": cell}
    if "row_time" in names:
        arrays["row_time"] = row_times(index.times)[:, :, np.newaxis]
    if "source" in names:
        arrays["source"] = _tape_names(index)

    columns = {}
    for name in names:
        values = arrays[_variable_of(name)]
        if name in _BEAM_COLUMNS:
            values = values[:, _BEAM_COLUMNS[name][1]]
        if values.dtype.kind == "U":
            values = np.array([text or None for text in values.tolist()], object)
        columns[name] = values[:, np.newaxis, np.newaxis] if values.ndim == 1 else values
    return columns


def with_wrapped_longitudes(columns: dict[str, Array]) -> dict[str, Array]:
    """Return the columns with the longitudes of cells and products wrapped to -180 to 180."""
    return columns | {n: wrapped(a) for n, a in columns.items() if n.endswith("longitude")}


def _variable_of(column: str) -> str:
    return _BEAM_COLUMNS[column][0] if column in _BEAM_COLUMNS else column


def _tape_names(index: ProductIndex) -> Array:
    tapes = index.tape_index.tolist()
    names = {tape: printable(index.tapes[tape].name) for tape in set(tapes)}
    return np.array([names[tape] for tape in tapes], object)
