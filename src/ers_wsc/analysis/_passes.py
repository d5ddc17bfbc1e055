"""Join products into passes: swaths with one axis along the track."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from ers_wsc._archive.derived import ROW_INTERVAL, ascending, row_times, spacecraft_of, wrapped
from ers_wsc._archive.periods import During
from ers_wsc._archive.selection import Box
from ers_wsc._archive.variables import VARIABLES, read_variables
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import warn
from ers_wsc._open import Errors
from ers_wsc._sources.inputs import Sources
from ers_wsc._xarray.dataset import to_dataset
from ers_wsc.analysis._products import ESTIMATE, analysed_products, drop_timeless
from ers_wsc.export._provenance import SOURCE_INDEX, provenance

_ROWS = GRID[0]
_NEXT_START = (_ROWS - 1) * ROW_INTERVAL, (_ROWS + 2) * ROW_INTERVAL
"""A product continues another if it starts after that one's last row, and under two rows late."""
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
    """Return a lazy dataset for each unbroken run of one spacecraft's products in one direction.

    They come in order of time, with the dimensions `row`, `cell` and `beam`, an estimated `time`
    for each row, and the attribute `ascending`. `during` and `bbox` keep whole products.
    """
    index = drop_timeless(
        analysed_products(sources, during, bbox, errors, storage_options)
    ).detached()
    return Passes(index, _runs(index), wrap_longitude)


def _runs(index: ProductIndex) -> list[Array]:
    """Split the products into passes, and return the rows of `index` that each pass has."""
    spacecraft = spacecraft_of(index)
    order = np.argsort(spacecraft, kind="stable")
    steps = np.diff(index.times[order])
    is_break = (steps <= _NEXT_START[0]) | (steps >= _NEXT_START[1])
    is_same = np.diff(spacecraft[order]) == 0
    is_break |= ~is_same | (np.diff(ascending(index)[order]) != 0)
    overlapping = order[1:][is_same & (steps <= _NEXT_START[0])]
    if len(overlapping):
        message = "starts before the spacecraft's last product ends, which breaks their pass"
        warn([index.issue("warning", overlapping[0], "mph.start_time", message, len(overlapping))])
    if not len(index):
        return []
    runs = np.split(order, np.flatnonzero(is_break) + 1)
    return sorted(runs, key=lambda run: run[0])


class Passes(Sequence[xr.Dataset]):
    """Makes a pass when it is asked for and keeps none, so a loop runs in bounded memory."""

    def __init__(self, index: ProductIndex, runs: list[Array], wrap_longitude: bool) -> None:
        self._index, self._runs, self._wrap_longitude = index, runs, wrap_longitude
        with to_dataset(index.take(slice(0))) as empty:
            self._layout = empty.load()

    def __len__(self) -> int:
        return len(self._runs)

    @overload
    def __getitem__(self, key: int) -> xr.Dataset: ...
    @overload
    def __getitem__(self, key: slice) -> "Passes": ...
    def __getitem__(self, key: int | slice) -> "xr.Dataset | Passes":
        if isinstance(key, slice):
            return Passes(self._index, self._runs[key], self._wrap_longitude)
        index = self._index.take(self._runs[key]).pruned()
        return _pass_dataset(index, self._layout, self._wrap_longitude)

    def __iter__(self) -> Iterator[xr.Dataset]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<sequence of {len(self):,} passes>"


def _pass_dataset(index: ProductIndex, layout: xr.Dataset, wrap_longitude: bool) -> xr.Dataset:
    """Join the products of one pass into a dataset with the variables of `layout`."""
    variables = {"beam": layout.variables["beam"].copy()}
    for name, variable in layout.variables.items():
        if "cell" in variable.dims:
            finish = wrapped if wrap_longitude and name == "longitude" else np.asarray
            lazy = indexing.LazilyIndexedArray(_LazyRows(index, str(name), variable, finish))
            variables[str(name)] = xr.Variable(variable.dims[1:], lazy, variable.attrs)
        elif name in VARIABLES and VARIABLES[str(name)].in_passes:
            variables[str(name)] = _spread(_values(index, str(name)), variable.attrs)
    variables["source_index"] = _spread(index.tape_index, SOURCE_INDEX)
    variables["time"] = xr.Variable("row", row_times(index.times).ravel(), _TIME)
    own = {"ascending": int(ascending(index)[0]), "spacecraft": int(spacecraft_of(index)[0])}
    attrs = layout.attrs | own | provenance(tape.name for tape in index.tapes)
    return xr.Dataset(variables, attrs=attrs).set_coords(_coordinate_names(variables, layout))


def _coordinate_names(variables: Mapping[str, xr.Variable], layout: xr.Dataset) -> list[str]:
    return [
        name
        for name, variable in variables.items()
        if "cell" not in variable.dims or name in layout.coords
    ]


def _values(index: ProductIndex, name: str) -> Array:
    return read_variables(index, [name])[name]


def _spread(values: Array, attrs: Mapping[str, Any]) -> xr.Variable:
    """Repeat a product's text for each of its rows, or its number for each of its cells.

    cdo remaps a file only if all else is on the swath, beside a handful of coordinates.
    """
    by_row = values.repeat(_ROWS)
    if values.dtype.kind in "OU":
        return xr.Variable("row", by_row, attrs)
    by_cell = by_row[:, np.newaxis].repeat(GRID[1], axis=1)
    return xr.Variable(("row", "cell"), by_cell, attrs)


class _LazyRows(BackendArray):
    """Reads a variable of the cells on demand, with its products end to end."""

    def __init__(
        self, index: ProductIndex, name: str, like: xr.Variable, finish: Callable[[Array], Array]
    ) -> None:
        self._index, self._name, self._finish = index, name, finish
        self.shape = (*like.shape[1:-2], len(index) * _ROWS, GRID[1])
        self.dtype = like.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> Array:
        *beams, row_key, cells = key
        rows = np.arange(self.shape[-2])[row_key]
        first, last = (rows.min() // _ROWS, rows.max() // _ROWS) if rows.size else (0, 0)
        products = _values(self._index.take(slice(first, last + 1)), self._name)
        values = np.concatenate(products, axis=-2, dtype=self.dtype)
        values = self._finish(values.take(rows - first * _ROWS, axis=-2))
        return values[(*beams, ..., cells)]
