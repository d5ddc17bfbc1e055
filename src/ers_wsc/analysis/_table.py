"""Make a table with a row for each cell."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ers_wsc._archive.periods import During
from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._fields import GRID, Array
from ers_wsc._index import BATCH, ProductIndex, variable_names
from ers_wsc._inputs.given import Sources
from ers_wsc._issues import warn
from ers_wsc._open import Errors
from ers_wsc._variables.columns import table_columns, table_names, with_wrapped_longitudes
from ers_wsc._variables.positions import AS_STORED, Unplaced
from ers_wsc._variables.where import Where
from ers_wsc.analysis._products import ESTIMATE, analysed_rows

CELLS = math.prod(GRID)


def to_dataframe(
    sources: Sources,
    *,
    variables: Iterable[str] | None = None,
    where: str | None = None,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Make a table with one row for each cell.

    Where products overlap, each row is used only once. Pass the tapes rather than an `Archive`,
    which has only one copy of each repeat, to get the best rows of every copy.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    variables : list of str, optional
        The columns to add to `product`, `row`, `cell`, `time`, `row_time`, `latitude` and
        `longitude`. "sigma0" gives `sigma0_fore`, `sigma0_mid` and `sigma0_aft`, and likewise for
        the other variables of the beams. You can also name any variable of the xarray dataset that
        has one value for each product, such as "spacecraft", "revolution" or "heading".
    where : str, optional
        Comparisons of numeric columns with numbers, joined by `and`, as in
        ``"num_beams == 3 and 3 < wind_speed < 25"``. The bits of `confidence` and
        `product_confidence` can be tested, as in ``"confidence & 256 == 0"``. A missing value fails
        every comparison, even ``!=``. A column need not be among the `variables`.
    during : str or (str, str), optional
        A period such as "1993-03", or the first and last period of a range, as in `Tape.select`.
        Only the rows in the period are kept.
    bbox : (west, south, east, north), optional
        A box in degrees, which runs eastward from west. Only the cells in the box are kept.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    wrap_longitude : bool, default False
        Whether longitudes run from -180 to 180, instead of from 0 to 360.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    pandas.DataFrame
        By default, the variables of `Tape.read` in the same units, and `eastward_wind`,
        `northward_wind`, `num_beams`, `station`, `volume_id`, `source`, `product_id`, `ascending`,
        `quality`, `num_land_cells` and `ambiguity_removal`. `product`, `row` and `cell` count from
        0, and `product` numbers only the selected products. `time` is the start of the product, and
        `row_time` is the estimated time of the row, both in UTC.

    Examples
    --------
    >>> table = ers_wsc.analysis.to_dataframe("examples", where="wind_speed > 23.5")
    >>> print(table.wind_speed.max(), table.row_time.max().date())
    24.0 1993-03-13
    """
    names = column_names(variables)
    test = Where.of(where, wrap_longitude=wrap_longitude)
    rows = analysed_rows(sources, during, bbox, errors, storage_options, test)
    box = None if bbox is None else BoxTest.of(bbox)
    cells = [np.empty(0, np.int64)]
    for number, batch in enumerate(rows.batches()):
        is_wanted = batch.cells.repeat(GRID[1], axis=2)
        if box:  # The warning about invalid positions was issued when the products were selected.
            is_wanted &= box.cells(batch.index, Unplaced())
        if test:
            is_wanted &= test(batch.index, number * BATCH + np.arange(len(batch)))
        cells.append(number * BATCH * CELLS + np.flatnonzero(is_wanted))
    return cell_table(rows.index, np.concatenate(cells), names, test, wrap_longitude=wrap_longitude)


def column_names(variables: Iterable[str] | None) -> tuple[str, ...]:
    """List the columns for `variables`. The columns for time and place are always included."""
    return table_names(None if variables is None else (*variable_names(variables), "row_time"))


def cell_table(
    index: ProductIndex,
    cells: Array,
    names: Sequence[str],
    where: Where | None,
    *,
    wrap_longitude: bool,
) -> pd.DataFrame:
    """Make a table with a row for each of `cells`, which are flat indices into `index`'s cells."""
    columns = _read_columns(index, cells, names)
    if wrap_longitude:
        columns = with_wrapped_longitudes(columns)
    for name, values in columns.items():
        if values.dtype.kind == "M":
            columns[name] = pd.DatetimeIndex(values, tz="UTC")
    table = pd.DataFrame({name: columns[name] for name in names if name != "row_time"}, copy=False)
    table.insert(names.index("time") + 1, "row_time", columns["row_time"])
    table.attrs["row_time"] = ESTIMATE
    if where:
        table.attrs["where"] = where.text
    return table


def _read_columns(index: ProductIndex, cells: Array, names: Sequence[str]) -> dict[str, Any]:
    """Read each column's values at `cells`. Only the products that contain those cells are read."""
    order = np.argsort(cells, kind="stable")
    product, row, cell = np.unravel_index(cells, (len(index) or 1, *GRID))
    is_used = np.bincount(product, minlength=len(index)) > 0
    used = index.take(is_used)
    among_used = (is_used.cumsum() - 1)[product]
    starts = np.append(0, np.bincount(among_used).cumsum())

    # Text is kept once for each product, and becomes a categorical column at the end.
    texts: dict[str, list[Array]] = {}
    columns: dict[str, Any] = {}
    for name, empty in table_columns(used.take(slice(0)), names).items():
        if empty.dtype == object:
            texts[name] = [empty.ravel()]
        else:
            columns[name] = np.empty(len(cells), empty.dtype)

    first, unplaced = 0, Unplaced(outcome=AS_STORED)
    for batch in used.batches():
        rows = order[starts[first] : starts[first + len(batch)]]
        within = among_used[rows] - first, row[rows], cell[rows]
        arrays, is_wanted = table_columns(batch, names), np.zeros((len(batch), *GRID), bool)
        is_wanted[within] = True
        unplaced.usable(batch, arrays["latitude"], arrays["longitude"], is_wanted)
        for name, values in arrays.items():
            if name in texts:
                texts[name].append(values.ravel())
            else:
                columns[name][rows] = np.broadcast_to(values, (len(batch), *GRID))[within]
        first += len(batch)
        del arrays  # Otherwise two batches would be in memory at once.
    warn(unplaced.issues())

    columns["product"][:] = product
    for name, parts in texts.items():
        columns[name] = pd.Categorical(np.concatenate(parts)).take(among_used)
    return columns
