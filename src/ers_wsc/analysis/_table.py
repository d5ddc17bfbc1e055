"""A table with a row for each cell."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ers_wsc._model import (
    GRID,
    ROW_INTERVAL,
    Array,
    Box,
    During,
    Errors,
    Inputs,
    Sources,
    Stack,
    stack_of,
    table_columns,
    table_names,
    variable_names,
    wrapped,
)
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
    asked = None if variables is None else [n for n in variable_names(variables) if n != "row_time"]
    names = table_names(asked)
    inputs = Inputs(
        sources, errors=errors, during=during, bbox=bbox, storage_options=storage_options
    )
    stack = stack_of(inputs.archive())
    if (box := inputs.selection.bbox) and len(stack):
        is_inside = [box(**batch.read(["latitude", "longitude"])) for batch in stack.batches()]
        cells = np.flatnonzero(np.concatenate(is_inside))
    else:
        cells = np.arange(len(stack) * CELLS)
    return cell_table(stack, cells, names, wrap_longitude=wrap_longitude)


def cell_table(
    stack: Stack, cells: Array, names: Sequence[str], *, wrap_longitude: bool
) -> pd.DataFrame:
    """A row for each of `cells`, which count through the stack. Reads only their products."""
    order = np.argsort(cells, kind="stable")
    product, row, cell = np.unravel_index(cells, (len(stack) or 1, *GRID))
    is_used = np.bincount(product, minlength=len(stack)) > 0
    used, among_used = stack.take(is_used), (is_used.cumsum() - 1)[product]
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
    columns["time"] = pd.DatetimeIndex(columns["time"], tz="UTC")
    table = pd.DataFrame({name: columns[name] for name in names}, copy=False)
    table.insert(names.index("time") + 1, "row_time", columns["time"] + row * ROW_INTERVAL)
    table.attrs["row_time"] = ESTIMATE
    return table
