"""Join products into passes: swaths with one axis along the track."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self, overload

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from ers_wsc._archive.periods import During
from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import Box
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._inputs.given import Sources
from ers_wsc._issues import warn
from ers_wsc._open import Errors
from ers_wsc._variables.definitions import VARIABLES, read_variables
from ers_wsc._variables.derived import row_times, spacecraft_of, wrapped
from ers_wsc._variables.positions import AS_STORED, Unplaced
from ers_wsc._xarray.dataset import to_dataset
from ers_wsc.analysis._products import ESTIMATE, analysed_rows, drop_timeless
from ers_wsc.analysis._runs import Run, runs_of
from ers_wsc.export._provenance import SOURCE_INDEX, provenance

_TIME = {"long_name": "estimated time of the row", "standard_name": "time", "comment": ESTIMATE}


def passes(
    sources: Sources,
    *,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    wrap_longitude: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> Sequence[xr.Dataset]:
    """Join products into passes: unbroken northward or southward stretches of the swath.

    Where products overlap, each row is used only once. Pass the tapes rather than an `Archive`,
    which has only one copy of each repeat, to get the best rows of every copy.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    during : str or (str, str), optional
        A period such as "1993-03", or the first and last period of a range, as in `Tape.select`.
        Only the rows in the period are kept.
    bbox : (west, south, east, north), optional
        A box in degrees, which runs eastward from west. Whole products with a cell in it are kept.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    wrap_longitude : bool, default False
        Whether longitudes run from -180 to 180, instead of from 0 to 360.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    sequence of xarray.Dataset
        A lazy dataset for each pass, in time order, with the dimensions `row`, `cell` and `beam`.
        It has the variables of the cells, and an estimated `time` and the `product_id` for each
        row. `quality`, `num_land_cells`, `ambiguity_removal`, `heading`, `revolution` and
        `source_index` are repeated for each cell. The attributes include `spacecraft` and
        `ascending` (1 northward, 0 southward). A pass is built again each time that you ask for it,
        so assign it to a variable before you edit it.

        The variables of the cells are those of `Tape.read`, `eastward_wind`, `northward_wind` and
        `num_beams`.

    Notes
    -----
    A pass can continue from one station's products into another's. It ends where the direction
    changes, where the next row comes three or more row intervals later, or, with a warning, where
    the next row is not later at all.

    If the clocks of two stations in a pass differ by more than 1.5 s, `time` follows the clock of
    the tape whose volume id sorts first, and the warning about the overlap gives the difference.
    Tables, matches and `during` use each tape's own times.

    Examples
    --------
    >>> first, second = ers_wsc.analysis.passes("examples")
    >>> print(first.wind_speed.shape, first.ascending)
    (114, 19) 1
    """
    used = drop_timeless(analysed_rows(sources, during, bbox, errors, storage_options)).detached()
    return Passes(used, runs_of(used), wrap_longitude)


class Passes(Sequence[xr.Dataset]):
    """Builds each pass on request and does not cache it, so that a loop needs little memory."""

    def __init__(self, used: UsedRows, runs: list[Run], wrap_longitude: bool) -> None:
        self._used, self._runs, self._wrap_longitude = used, runs, wrap_longitude
        with to_dataset(used.index.take(slice(0))) as empty:
            self._layout = empty.load()

    def __len__(self) -> int:
        return len(self._runs)

    @overload
    def __getitem__(self, key: int) -> xr.Dataset: ...
    @overload
    def __getitem__(self, key: slice) -> Passes: ...
    def __getitem__(self, key: int | slice) -> xr.Dataset | Passes:
        if isinstance(key, slice):
            return Passes(self._used, self._runs[key], self._wrap_longitude)
        return _pass_dataset(self._used, self._runs[key], self._layout, self._wrap_longitude)

    def __iter__(self) -> Iterator[xr.Dataset]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<sequence of {len(self):,} passes>"


def _pass_dataset(used: UsedRows, run: Run, layout: xr.Dataset, wrap_longitude: bool) -> xr.Dataset:
    """Join the rows of one pass into a dataset with the variables of `layout`."""
    products, rows = run.rows()
    own, products = np.unique(products, return_inverse=True)
    index = used.index.take(own).pruned()
    variables = {"beam": layout.variables["beam"].copy()}
    for name, variable in layout.variables.items():
        if "cell" in variable.dims:
            kind = _WrappedLongitudes if wrap_longitude and name == "longitude" else _LazyRows
            lazy = indexing.LazilyIndexedArray(kind(index, products, rows, str(name), variable))
            variables[str(name)] = xr.Variable(variable.dims[1:], _editable(lazy), variable.attrs)
        elif name in VARIABLES and VARIABLES[str(name)].in_passes:
            variables[str(name)] = _spread(_values(index, str(name))[products], variable.attrs)
    variables["source_index"] = _spread(index.tape_index[products], SOURCE_INDEX)
    # Times increase only if all rows use the same clock. Of the clocks in this pass, the clock with
    # the smallest lag is used, so a pass with a single clock keeps its times.
    lags = used.lags[own]
    times = row_times(index.times - lags + lags[np.abs(lags).argmin()])
    variables["time"] = xr.Variable("row", times[products, rows], _TIME)
    attrs = layout.attrs | {"ascending": run.ascending, "spacecraft": int(spacecraft_of(index)[0])}
    attrs |= provenance(tape.name for tape in index.tapes)
    return xr.Dataset(variables, attrs=attrs).set_coords(_coordinate_names(variables, layout))


def _editable(lazy: Any) -> Any:
    """Wrap a lazy array as xarray does for an engine, so that values written to it are kept."""
    return indexing.MemoryCachedArray(indexing.CopyOnWriteArray(lazy))  # type: ignore[no-untyped-call]


def _coordinate_names(variables: Mapping[str, xr.Variable], layout: xr.Dataset) -> list[str]:
    return [
        name
        for name, variable in variables.items()
        if "cell" not in variable.dims or name in layout.coords
    ]


def _values(index: ProductIndex, name: str) -> Array:
    return read_variables(index, [name])[name]


def _spread(by_row: Array, attrs: Mapping[str, Any]) -> xr.Variable:
    """Repeat a product's text for each of its rows, or a product's number for each of its cells.

    cdo can remap a file only if all its variables, apart from a few coordinates, have the
    dimensions of the swath.
    """
    if by_row.dtype.kind in "OU":
        return xr.Variable("row", by_row, attrs)
    by_cell = by_row[:, np.newaxis].repeat(GRID[1], axis=1)
    return xr.Variable(("row", "cell"), by_cell, attrs)


class _LazyRows(BackendArray):
    """Reads a variable of the cells on demand. Each row of the pass is a row of some product."""

    def __init__(
        self, index: ProductIndex, products: Array, rows: Array, name: str, like: xr.Variable
    ) -> None:
        self._index, self._products, self._rows, self._name = index, products, rows, name
        self.shape = (*like.shape[1:-2], len(rows), GRID[1])
        self.dtype = like.dtype

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # This array is immutable, and a file object cannot be copied.

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> Array:
        *beams, row_key, cells = key
        needed, products = np.unique(self._products[row_key], return_inverse=True)
        rows = self._rows[row_key]
        values = self._rows_of(self._index.take(needed), products.reshape(np.shape(rows)), rows)
        return values[(*beams, ..., cells)]

    def _rows_of(self, index: ProductIndex, products: Array, rows: Array) -> Array:
        by_product = np.moveaxis(_values(index, self._name), 0, -3)  # The beams come first.
        return np.asarray(by_product[..., products, rows, :], self.dtype, order="C")


class _WrappedLongitudes(_LazyRows):
    """Wraps longitudes, and warns the first time that it reads a cell with no valid position."""

    _has_warned = False

    def _rows_of(self, index: ProductIndex, products: Array, rows: Array) -> Array:
        latitude, longitude = index.read(["latitude", "longitude"]).values()
        is_wanted = np.zeros((len(index), GRID[0], 1), bool)
        is_wanted[products, rows] = True
        unplaced = Unplaced(outcome=AS_STORED)
        unplaced.usable(index, latitude, longitude, is_wanted)
        if unplaced.issues() and not self._has_warned:
            self._has_warned = True
            warn(unplaced.issues())
        return wrapped(longitude[products, rows])
