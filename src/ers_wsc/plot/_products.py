"""Collect the products of a map, and read their cells in batches."""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ers_wsc._catalogue import ENTRY_SIZE, NO_ENTRY, SLOTS_START, Catalogue
from ers_wsc._fields import BEAMS, Array
from ers_wsc._files import Stamp
from ers_wsc._index import ProductIndex, TapeContents, TapeFile
from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.loop import Inputs
from ers_wsc._issues import warn
from ers_wsc._nodes import node_numbers
from ers_wsc._product import Product, bytes_of
from ers_wsc._records import PRODUCT_HEADERS_SIZE, PRODUCT_SIZE, Kind, Record, Role
from ers_wsc._sources.files import Place, SeekableSource
from ers_wsc._tape import Tape, index_of
from ers_wsc._variables.positions import Unplaced, has_position
from ers_wsc._variables.where import Where

MapSources = Sources | Product | Iterable[Sources | Product]

_BATCH = 128  # The arrays of this many products stay in the processor's cache.
_SQUARES_PER_DEGREE = 5


@dataclass(frozen=True)
class Cells:
    """Holds a batch of cells, as arrays of (product, row, cell). An unusable position is NaN."""

    longitude: Array
    latitude: Array
    values: Array
    wind_direction: Array | None
    is_wanted: Array


@dataclass(frozen=True)
class MapProducts:
    """Holds the products of a map, the order to draw them in, and the ground that they cover."""

    index: ProductIndex
    latest_first: Array
    """The rows of `index` to draw. A product without a time counts as the earliest."""
    covered: Array
    """A mask of the squares of a global grid that contain a cell."""
    where: Where | None
    progress: Callable[[str], None]

    @classmethod
    def of(cls, inputs: Inputs, where: Where | None, *, merge: bool) -> "MapProducts":
        if merge:
            index = index_of(inputs.archive())
        else:
            index = ProductIndex.joined([part.detached() for _, part in inputs.indexes()])
        covered = np.zeros((180 * _SQUARES_PER_DEGREE + 1, 360 * _SQUARES_PER_DEGREE), bool)
        is_drawn, unplaced = np.zeros(len(index), bool), Unplaced()
        for start in range(0, len(index), _BATCH):
            inputs.progress(f"Products located: {start:,} of {len(index):,}")
            rows = np.arange(start, min(start + _BATCH, len(index)))
            batch = index.take(rows)
            latitude, longitude = batch.read(["latitude", "longitude"]).values()
            is_wanted = unplaced.usable(batch, latitude, longitude)
            if where:
                is_wanted &= where(batch, rows)
            is_drawn[rows] = is_wanted.any(axis=(1, 2))
            north = np.rint((latitude[is_wanted] + 90) * _SQUARES_PER_DEGREE).astype(int)
            east = np.rint(longitude[is_wanted] * _SQUARES_PER_DEGREE).astype(int)
            covered[north, east % covered.shape[1]] = True
        if not inputs.selection.bbox:  # With a box, the selection has already given this warning.
            warn(unplaced.issues())
        if not is_drawn.any():
            cause = f": no cell satisfies {where.text}" if where and len(index) else ""
            if not (len(index) or np.isnat(inputs.time_span).any()):
                first, last = np.datetime_as_string(inputs.time_span, "s")
                cause = (
                    f", because none was selected; the tapes' products start from {first} to "
                    f"{last} UTC, so check the selected time and box"
                )
            raise ValueError(f"there is no product to plot{cause}")
        order = np.argsort(index.times.view(np.int64), kind="stable")[::-1]
        return cls(index, order[is_drawn[order]], covered, where, inputs.progress)

    @property
    def times(self) -> Array:
        return self.index.times[self.latest_first]

    def places(self) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of the squares that hold a cell."""
        north, east = np.array(np.nonzero(self.covered), np.float32) / _SQUARES_PER_DEGREE
        return east, north - 90

    def batches(self, beam: str | None) -> Iterator[Cells]:
        """Yield the cells, latest product first, with wind speed or a beam's σ° as values."""
        names = ["sigma0"] if beam else ["wind_speed", "wind_direction"]
        for start in range(0, len(self.latest_first), _BATCH):
            self.progress(f"Products drawn: {start:,} of {len(self.latest_first):,}")
            rows = self.latest_first[start : start + _BATCH]
            batch = self.index.take(rows)
            arrays = batch.read(["longitude", "latitude", *names])
            latitude, longitude = arrays["latitude"], arrays["longitude"]
            is_wanted = has_position(batch, latitude, longitude)
            latitude[~is_wanted] = longitude[~is_wanted] = np.nan
            # The edge of a replaced row would otherwise show in grey beside the row that is kept.
            is_wanted &= ~batch.hidden_rows()[:, :, np.newaxis]
            if self.where:
                is_wanted &= self.where(batch, rows)
            values = arrays["sigma0"][:, BEAMS.index(beam)] if beam else arrays["wind_speed"]
            yield Cells(longitude, latitude, values, arrays.get("wind_direction"), is_wanted)


def inputs_of(sources: MapSources, **options: Any) -> Inputs:
    """Make `Inputs` that also accept single products, and only warn about an unreadable file."""
    given: Any = [sources] if isinstance(sources, Product) else sources
    if isinstance(given, list | tuple | set | Iterator) and not hasattr(given, "read"):
        given = _replace_products(list(given))
    try:
        return Inputs(given, allow_unreadable=True, **options)
    except TypeError as error:
        if str(error).startswith("sources"):
            error.args = (f"{error}. plot_map also accepts a Product, or one grid",)
        raise


def _replace_products(items: list[Any]) -> list[Any]:
    """Replace the single products among `items` with one tape, which comes last."""
    products = [item for item in items if isinstance(item, Product)]
    sources = [item for item in items if not isinstance(item, Product)]
    if products:
        sources.append(_as_tape(products))
    return sources


def _as_tape(products: list[Product]) -> Tape:
    """Put single products in an in-memory tape, so that they can be selected and merged."""
    contents, entries = zip(*map(bytes_of, products), strict=True)
    name, content = "the products given", b"".join(contents)
    rows = np.frombuffer(content, np.uint8).reshape(-1, PRODUCT_SIZE)
    # Each product passed the checks of its own tape, so its node numbering is accepted here.
    numbers = node_numbers(rows)
    numberings = tuple(np.unique(numbers - numbers[:, :1], axis=0))
    slots = b"".join(entry or b" " * ENTRY_SIZE for entry in entries)
    catalogue = Catalogue(name, [Record(0, 1, Kind.catalogue, 0, bytes(SLOTS_START) + slots)])
    data = TapeFile(SeekableSource(Place(name, name, name), io.BytesIO(content)), is_bare=True)
    index = ProductIndex(
        (
            TapeContents(
                name, {Role.DATA: data}, Stamp(len(content)), {}, catalogue, numberings=numberings
            ),
        ),
        tape_index=np.zeros(len(rows), np.int32),
        offsets=np.arange(len(rows)) * PRODUCT_SIZE,
        numbers=np.arange(1, len(rows) + 1),
        headers=rows[:, :PRODUCT_HEADERS_SIZE],
        times=np.array([product.time for product in products], "M8[ms]"),
        slots=np.where(catalogue.is_used, np.arange(len(rows)), NO_ENTRY),
    )
    return Tape(name, index, ())
