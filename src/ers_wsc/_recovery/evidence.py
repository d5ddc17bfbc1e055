"""Check a product's own contents when the bytes around the product are irregular.

These tests rest on our assumptions about the format. Each test is therefore also applied to the
product's other cells or to the tape's other products, and is ignored if it fails there too.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ers_wsc._catalogue import NO_ENTRY, Catalogue, ids_and_times
from ers_wsc._fields import CELL_COLUMNS, GRID, Array, field_reader
from ers_wsc._files import FILL, Stream
from ers_wsc._issues import Hole
from ers_wsc._records import (
    CELL_SIZE,
    PRODUCT_HEADERS_SIZE,
    PRODUCT_SIZE,
    PRODUCT_START,
    CeosFile,
    Kind,
    WindRecords,
    is_little_endian,
)
from ers_wsc._variables.entries import COMPARED_VARIABLES, contradictions
from ers_wsc._variables.positions import EARTH_RADIUS

_FARTHEST_NEIGHBOUR = 100 / EARTH_RADIUS  # In Earth radii. Cells are 25 km apart.
_COMPARED_PRODUCTS = 8
_READERS = {name: field_reader(column) for name, column in CELL_COLUMNS.items()}


def why_not_whole(product: bytes) -> str | None:
    """Describe any evidence that a product has a wrong last cell or is spliced from two products.

    Return None if there is no such evidence. The text follows the word "found" in a message.
    """
    cells = {name: read(product, is_little_endian(product)) for name, read in _READERS.items()}
    north, east = np.radians(cells["latitude"]), np.radians(cells["longitude"])
    places = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    if _has_seam(places):
        return "cells that are too far from their neighbours"
    for is_odd in _oddities(cells):
        if is_odd.flat[-1] and is_odd.sum() == 1:
            return "a last cell with impossible values"
    return None


def why_erased(product: bytes, after: bytes) -> str | None:
    """Describe the problem if the zeros or blanks `after` a product begin within its last cell.

    An undamaged cell may also end in zeros, so the run must be longer than in any other cell.
    """
    fill = after[:1]
    if not fill or fill not in FILL:
        return None
    starts = range(PRODUCT_HEADERS_SIZE, PRODUCT_SIZE, CELL_SIZE)
    *others, last = (len(product[start : start + CELL_SIZE].rstrip(fill)) for start in starts)
    if last < min(others):
        return "zeros or blanks that may begin within its last cell"
    return None


def _has_seam(places: Array) -> bool:
    """Return whether the positions jump at one cell and nowhere else, as in a spliced product.

    `places` are points on a unit sphere, so the poles and the date line need no special treatment.
    """
    along = np.linalg.norm(np.diff(places, axis=1), axis=0) > _FARTHEST_NEIGHBOUR
    across = np.linalg.norm(np.diff(places, axis=2), axis=0) > _FARTHEST_NEIGHBOUR
    jumps = np.flatnonzero(along)
    if not len(jumps) or jumps[-1] - jumps[0] >= GRID[1] or across.sum() > 2:
        return False
    # Every column jumps once, unless the seam is in the first or the last row.
    return bool(len(jumps) == GRID[1] or along.flat[0] or along.flat[-1])


def _oddities(cells: Mapping[str, Array]) -> Iterator[Any]:
    """Yield, for each test, a mask of the cells that fail the test."""
    for name, column in CELL_COLUMNS.items():
        if limits := column.range or column.expected_range:
            is_outside = (cells[name] < limits[0]) | (cells[name] > limits[1])
            yield is_outside.reshape(-1, *GRID).any(axis=0)
    yield (cells["incidence_angle"] == 0).any(axis=0)
    yield np.isnan(cells["wind_speed"]) != np.isnan(cells["wind_direction"])
    yield ~cells["sigma0"].astype(bool).all(axis=0)


def without_disproved(data: CeosFile, leader: CeosFile | None, stream: Stream) -> CeosFile:
    """Discard the doubtful products that the rest of the tape contradicts."""
    winds = WindRecords(*map(np.concatenate, zip(*data.winds, strict=True)))
    in_doubt, causes = set(data.in_doubt), {}
    if data.lacks_products:
        # A loss that began within the last product would leave no other trace.
        last = int(winds.offsets[-1])
        in_doubt.add(last)
        if cause := why_not_whole(stream.read(last, PRODUCT_SIZE)):
            causes[len(winds.offsets) - 1] = cause
    if leader:
        catalogue = Catalogue(leader.name, leader.of_kind(Kind.catalogue))
        is_in_doubt = np.isin(winds.offsets, list(in_doubt))
        causes = _contradicted(winds, is_in_doubt, catalogue, stream) | causes

    damage = list(data.damage)
    for row, cause in causes.items():
        start = int(winds.offsets[row]) - (0 if data.is_bare else PRODUCT_START)
        message = f"expected a whole product, found {cause}"
        damage.append(Hole("error", data.name, message, "cells", start, int(winds.numbers[row])))
    damage.sort(key=lambda issue: issue.offset or 0)
    kept = WindRecords._make(np.delete(array, list(causes), axis=0) for array in winds)
    return replace(data, winds=[kept], damage=damage, in_doubt=in_doubt)


def _contradicted(
    winds: WindRecords, is_in_doubt: Array, catalogue: Catalogue, stream: Stream
) -> dict[int, str]:
    """Find the doubtful rows that contradict their entries in a field where most others agree."""
    ids, times = ids_and_times(winds.headers)
    slots = catalogue.match(ids, times)
    # A splice within the start time leaves a product without an entry, so try the id alone.
    spare = np.setdiff1d(np.flatnonzero(catalogue.is_used), slots)
    by_id = dict(zip(catalogue.ids[spare].tolist(), spare.tolist(), strict=True))
    # If nothing matches, the catalogue belongs to another tape, which may use the same ids.
    if (slots != NO_ENTRY).any():
        slots = np.where(slots == NO_ENTRY, [by_id.get(each, NO_ENTRY) for each in ids], slots)

    def wrong_fields(row: int) -> list[str]:
        product = stream.read(int(winds.offsets[row]), PRODUCT_SIZE)
        order = is_little_endian(product)
        cells = {name: _READERS[name](product, order)[np.newaxis] for name in COMPARED_VARIABLES}
        paths = [found.field for found in contradictions(catalogue.slot_bytes[[slots[row]]], cells)]
        if catalogue.ids[slots[row]] != ids[row]:
            paths.append("product_id")
        if abs(catalogue.times[slots[row]] - times[row]) >= np.timedelta64(1, "s"):
            paths.append("start_time")
        return paths

    others = np.flatnonzero(~is_in_doubt & (slots != NO_ENTRY))[:_COMPARED_PRODUCTS].tolist()
    failures = Counter(path for row in others for path in wrong_fields(row))
    causes = {}
    for row in np.flatnonzero(is_in_doubt & (slots != NO_ENTRY)).tolist():
        paths = [path for path in wrong_fields(row) if 2 * failures[path] < max(len(others), 1)]
        if paths:
            causes[row] = f"a product whose {paths[0]} contradicts its catalogue entry"
    return causes
