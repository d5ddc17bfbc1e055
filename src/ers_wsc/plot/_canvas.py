"""Paint cells into the pixels of a map. Memory depends on the pixels, not on the cells.

The raster has 200 pixels per inch. It has up to 400 for a map that is fitted into a size, or that
reaches at most 25° from its centre, but then no more than `_MOST_PIXELS` in all. A fitted map up
to the size of a page has at least the 300 that publishers ask for.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ers_wsc._fields import Array
from ers_wsc.plot._frame import Cylinder, Frame

DPI, PRINT_DPI = 200, 300
PAGE = 100  # Both A4 and US Letter have a little less than this many square inches.
_SMOOTH_WITHIN = 25  # Above this map radius, in degrees, a cell is too small to show its edges.
_MOST_PIXELS = 4_000_000  # Matplotlib needs about 60 bytes per pixel when it saves a figure.
_PIECE = 1 << 16  # This many lines or pixels are worked on at once.
_HALF = 0.505  # A little over half a tile closes the seams that rounded positions leave.
_MARGIN = 0.51  # A margin in pixels around each tile ensures that a tile of zero size is painted.
_EMPTY = np.iinfo(np.int64).max
_NO_VALUE = 1 << 62


def raster_size(frame: Frame) -> Array:
    """Return the width and height of a map's raster in pixels."""
    dpi = min(2 * DPI, np.sqrt(_MOST_PIXELS / frame.inches.prod()))
    if frame.is_fitted and frame.inches.prod() <= PAGE:
        dpi = max(dpi, PRINT_DPI)
    elif not frame.is_fitted and frame.radius > _SMOOTH_WITHIN:
        dpi = DPI
    size: Array = np.maximum(np.rint(frame.inches * dpi), 1).astype(int)
    return size


class Canvas:
    """Paints each cell as a parallelogram on its product's grid, under those painted before.

    Such a parallelogram is called a tile. A cell with a missing value goes under every cell with a
    value. Hidden tiles are skipped, so that a region with thousands of passes is drawn quickly.
    """

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._size = raster_size(frame)
        self._scale = (self._size / (frame.high - frame.low)).astype("f4")[:, None]
        self.values = np.full(self._size[::-1], np.nan, "f4")
        """The rows of pixels run from the bottom up."""
        self._depth = np.full(self.values.shape, _EMPTY)
        self._cells_painted = self._pixels_since_count = 0
        self._taken = np.zeros((2, *self._size[::-1] + 1), np.int32)

    @property
    def has_cell(self) -> Array:
        return np.asarray(self._depth != _EMPTY)

    def paint(self, points: Array, values: Array, is_wanted: Array) -> Array:
        """Paint whole products, and return the flat indices of the cells with a visible centre."""
        first, per_product = self._cells_painted, values[0].size
        self._cells_painted += values.size
        along, across = (self._frame.steps(points, axis).reshape(2, -1) for axis in (2, 3))
        along, across, values = along * self._scale, across * self._scale, values.ravel()
        middle = (points.reshape(2, -1) - self._frame.low.astype("f4")[:, None]) * self._scale
        depth = first + np.arange(values.size) + _NO_VALUE * np.isnan(values)
        reach = _HALF * (abs(along) + abs(across)) + _MARGIN
        size = self._size[:, None]
        turn = 360 * self._scale * np.array([[1], [0]], "f4")
        # A cell at one edge of a world map also shows at the other.
        shifts = (0, -turn, turn) if isinstance(self._frame, Cylinder) else (0,)
        for shift in shifts:
            place = middle + shift
            is_near = ((place + reach > 0) & (place - reach < size)).all(axis=0)
            cells = np.flatnonzero(is_near & is_wanted.ravel())
            shapes = (array.take(cells, 1) for array in (place, reach, along, across))
            self._paint_tiles(depth[cells], values[cells], *shapes)
        cells = np.flatnonzero(((middle >= 0) & (middle < size)).all(axis=0) & is_wanted.ravel())
        x, y = middle.take(cells, 1).astype(int)
        # Where a cell is as small as a pixel, a neighbour in the same product may have its pixel.
        return np.extract(self._depth[y, x] // per_product == depth[cells] // per_product, cells)

    def _paint_tiles(
        self, depth: Array, values: Array, middle: Array, reach: Array, along: Array, across: Array
    ) -> None:
        size = self._size[:, None]
        layer = (depth >= _NO_VALUE).astype(int)
        left, bottom = np.rint(middle - reach).astype(int).clip(0, size)
        right, top = np.rint(middle + reach).astype(int).clip(0, size)
        tiles = np.flatnonzero(self._has_room(layer, left, right, bottom, top))
        for tile, row in _expand_ranges(bottom[tiles], top[tiles]):
            tile = tiles[tile]
            x, y = middle.take(tile, 1)
            start, end = _crossings(along.take(tile, 1), across.take(tile, 1), row + 0.5 - y)
            start = np.rint(x + start).clip(left[tile], right[tile]).astype(int)
            end = np.rint(x + end).clip(left[tile], right[tile]).astype(int)
            has_room = self._has_room(layer[tile], start, end, row, row + 1)
            lines = np.flatnonzero((start < end) & has_room)
            tile, offset = tile[lines], row[lines] * self._size[0]
            for line, pixel in _expand_ranges(offset + start[lines], offset + end[lines]):
                self._set(pixel, depth[tile[line]], values[tile[line]])

    def _set(self, pixel: Array, depth: Array, values: Array) -> None:
        np.minimum.at(self._depth.ravel(), pixel, depth)
        on_top = np.flatnonzero(self._depth.ravel()[pixel] == depth)
        self.values.ravel()[pixel[on_top]] = values[on_top]
        self._pixels_since_count += len(pixel)

    def _has_room(
        self, layer: Array, left: Array, right: Array, bottom: Array, top: Array
    ) -> Array:
        """Mark the rectangles that may have room for a value (layer 0) or missing value (layer 1).

        The answer comes from cumulative sums of the occupied pixels. Outdated sums are safe, since
        they only cause fewer tiles to be skipped. The sums are therefore recomputed only when the
        painting since the last update has cost as much as an update does.
        """
        if self._pixels_since_count > self._depth.size:
            self._pixels_since_count = 0
            for sums, limit in zip(self._taken[:, 1:, 1:], (_NO_VALUE, _EMPTY), strict=True):
                np.cumsum(self._depth < limit, axis=1, out=sums)
                # This loop is far quicker than cumsum(axis=0).
                for below, above in itertools.pairwise(sums):
                    above += below
        _, rows, columns = self._taken.shape
        sums = self._taken.ravel()
        low = (layer * rows + bottom) * columns
        high = (layer * rows + top) * columns
        taken = sums[high + right] - sums[high + left] - sums[low + right] + sums[low + left]
        return np.asarray(taken < (right - left) * (top - bottom))


def _crossings(along: Array, across: Array, height: Array) -> tuple[Array, Array]:
    """Find where a horizontal line enters and leaves each tile, measured from the tile's middle."""
    half_area = _HALF * abs(along[0] * across[1] - along[1] * across[0])
    starts, ends = [], []
    for x, y in (along, across):  # Each pair of parallel sides bounds a band.
        y = np.where(abs(y) < 1e-4, 1e-4, y)
        middle = height * x / y
        half = (half_area + _MARGIN * np.sqrt(x * x + y * y)) / abs(y)
        starts.append(middle - half)
        ends.append(middle + half)
    return np.maximum(*starts), np.minimum(*ends)


def _expand_ranges(starts: Array, ends: Array) -> Iterator[tuple[Array, Array]]:
    """Yield, in pieces, every integer in every range, as arrays of (range index, integer)."""
    counts = ends - starts
    before = np.cumsum(counts) - counts
    edges = np.flatnonzero(np.diff(before // _PIECE, prepend=-1)).tolist()
    for first, last in itertools.pairwise([*edges, len(counts)]):
        which = np.arange(first, last).repeat(counts[first:last])
        yield which, starts[which] + np.arange(len(which)) + before[first] - before[which]
