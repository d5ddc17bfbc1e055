"""A table with a row for each cell."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ers_wsc._archive.derived import wrapped
from ers_wsc._archive.periods import During
from ers_wsc._archive.selection import Box
from ers_wsc._archive.table import table_columns, table_names
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex, variable_names
from ers_wsc._open import Errors
from ers_wsc._sources.inputs import Inputs, Sources
from ers_wsc._tape import index_of
from ers_wsc.analysis._rows import ESTIMATE

CELLS = math.prod(GRID)


def to_dataframe(
    sources: Sources,
    *,
    variables: Iterable[str] | None = None,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """A row for each cell, with the columns of a Parquet output and `row_time`, an estimate.

    `variables` chooses the columns beside those of time and place; "sigma0" gives each beam's.
    `during` keeps whole products, and `bbox` only the cells inside it.
    """
    names = table_names(None if variables is None else (*variable_names(variables), "row_time"))
    inputs = Inputs(
        sources, errors=errors, during=during, bbox=bbox, storage_options=storage_options
    )
    index = index_of(inputs.archive())
    if (box := inputs.selection.bbox) and len(index):
        is_inside = [box(**batch.read(["latitude", "longitude"])) for batch in index.batches()]
        cells = np.flatnonzero(np.concatenate(is_inside))
    else:
        cells = np.arange(len(index) * CELLS)
    return cell_table(index, cells, names, wrap_longitude=wrap_longitude)


def cell_table(
    index: ProductIndex, cells: Array, names: Sequence[str], *, wrap_longitude: bool
) -> pd.DataFrame:
    """A row for each of `cells`, which count through the index. Reads only their products."""
    order = np.argsort(cells, kind="stable")
    product, row, cell = np.unravel_index(cells, (len(index) or 1, *GRID))
    is_used = np.bincount(product, minlength=len(index)) > 0
    used, among_used = index.take(is_used), (is_used.cumsum() - 1)[product]
    starts = np.append(0, np.bincount(among_used).cumsum())

    empty = table_columns(used.take(slice(0)), names)
    texts = {name: [a.ravel()] for name, a in empty.items() if a.dtype == object}
    columns = {n: np.empty(len(cells), a.dtype) for n, a in empty.items() if n not in texts}
    first = 0
    for batch in used.batches():
        rows = order[starts[first] : starts[first + len(batch)]]
        within = among_used[rows] - first, row[rows], cell[rows]
        for name, values in table_columns(batch, names).items():
            if name in texts:
                texts[name].append(values.ravel())
            else:
                columns[name][rows] = np.broadcast_to(values, (len(batch), *GRID))[within]
        first += len(batch)

    columns["product"][:] = product
    if wrap_longitude:
        columns["longitude"] = wrapped(columns["longitude"])
    for name, parts in texts.items():
        columns[name] = pd.Categorical(np.concatenate(parts)).take(among_used)
    for name in ("time", "row_time"):
        columns[name] = pd.DatetimeIndex(columns[name], tz="UTC")
    table = pd.DataFrame({name: columns[name] for name in names if name != "row_time"}, copy=False)
    table.insert(names.index("time") + 1, "row_time", columns["row_time"])
    table.attrs["row_time"] = ESTIMATE
    return table
