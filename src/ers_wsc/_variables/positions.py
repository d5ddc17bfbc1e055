"""Decide which cells have a valid position. Boxes, matches, grids and maps all use this rule."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import CELL_COLUMNS, GRID, Array, offset_of
from ers_wsc._index import BATCH, ProductIndex
from ers_wsc._issues import Issue

EARTH_RADIUS = 6371.0  # km
AS_STORED = "kept as stored"


def has_position(index: ProductIndex, latitude: Array, longitude: Array) -> NDArray[np.bool_]:
    """Mark the cells that are neither out of range nor all zeros.

    `latitude` and `longitude` must have been read from `index`.
    """
    is_usable: NDArray[np.bool_] = (abs(latitude) <= 90) & is_longitude(longitude)
    at_zero = (latitude == 0) & (longitude == 0)
    rows = np.flatnonzero(at_zero.any(axis=(1, 2)))
    if len(rows):
        incidence = index.take(rows).read("incidence_angle")["incidence_angle"]
        is_usable[rows] &= ~are_zeros(latitude[rows], longitude[rows], incidence)
    return is_usable


def is_longitude(degrees: Array) -> NDArray[np.bool_]:
    """Mark the valid longitudes.

    The specification's longitudes run from 0 to 360. Values from -180 to 0 are accepted too,
    because they are unambiguous.
    """
    return (degrees >= -180) & (degrees <= 360)


def are_zeros(latitude: Array, longitude: Array, incidence_angle: Array) -> NDArray[np.bool_]:
    """Mark the cells that are all zeros. A real cell at 0°N 0°E has non-zero incidence angles."""
    is_zero: NDArray[np.bool_] = (latitude == 0) & (longitude == 0)
    if is_zero.any():
        is_zero &= ~incidence_angle.any(axis=1)
    return is_zero


def tracks(index: ProductIndex) -> Array:
    """Return each row's middle cell as a unit vector, or NaN if that cell has no valid position."""
    vectors = np.empty((len(index), GRID[0], 3), np.float32)
    for number, batch in enumerate(index.batches()):
        latitude, longitude = batch.read(["latitude", "longitude"]).values()
        latitude[~has_position(batch, latitude, longitude)] = np.nan
        middle = np.s_[:, :, GRID[1] // 2]
        vectors[number * BATCH :][:BATCH] = unit_vectors(latitude[middle], longitude[middle])
    return vectors


def unit_vectors(latitude: Array, longitude: Array) -> Array:
    """Return points on a unit sphere in single precision, with x, y and z on a new last axis."""
    north = np.float32(np.pi / 180) * latitude.astype(np.float32)
    east = np.float32(np.pi / 180) * longitude.astype(np.float32)
    from_axis = np.cos(north)
    return np.stack([from_axis * np.cos(east), from_axis * np.sin(east), np.sin(north)], -1)


class Unplaced:
    """Counts the cells that have no valid position, so that a single warning reports them all."""

    def __init__(self, noun: str = "cell", outcome: str = "left out") -> None:
        self._noun, self._outcome, self._count = noun, outcome, 0
        self._first: Issue | None = None

    def usable(
        self, index: ProductIndex, latitude: Array, longitude: Array, is_wanted: Array | bool = True
    ) -> NDArray[np.bool_]:
        """Mark the wanted cells that have a valid position, and count the other wanted cells."""
        is_usable = has_position(index, latitude, longitude)
        is_lost = is_wanted & ~is_usable
        if is_lost.any():
            self._count += int(is_lost.sum())
            row, *cell = map(int, np.unravel_index(is_lost.argmax(), is_lost.shape))
            within = offset_of(CELL_COLUMNS["latitude"], cell)
            self._first = self._first or index.issue("warning", row, "latitude", "", within=within)
        return is_usable & is_wanted

    def issues(self) -> list[Issue]:
        if self._count == 1:
            what = f"1 {self._noun} has no valid position and is {self._outcome}"
        else:
            what = f"{self._count:,} {self._noun}s have no valid position and are {self._outcome}"
        message = f"{what} (the position is out of range, or the cell is all zeros)"
        return [replace(self._first, message=message)] if self._first else []
