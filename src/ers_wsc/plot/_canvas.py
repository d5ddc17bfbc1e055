"""Paint cells into the pixels of a map. Memory depends on the pixels, not on the cells."""

import itertools
from collections.abc import Iterator

import numpy as np

from ers_wsc._fields import Array
from ers_wsc.plot._frame import Cylinder, Frame

DPI = 200
_SMOOTH_WITHIN = 25  # degrees of radius; on a wider map a cell is too small to show its edges
_MOST_PIXELS = 4_000_000  # matplotlib needs about 60 bytes for each when it saves
_PIECE = 1 << 16  # lines or pixels that are worked on at once
_HALF = 0.505  # of a tile; the excess closes the seams that rounded positions leave
_MARGIN = 0.51  # pixels around a tile, so that even one of no size is painted
_EMPTY = np.iinfo(np.int64).max
_NO_VALUE = 1 << 62


class Canvas:
    """Each cell is a parallelogram on its product's grid, and goes under those painted before.

    A missing value goes under every value. What is hidden already is skipped, which keeps a
    region with thousands of passes quick.
    """

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        finest = min(2 * DPI, np.sqrt(_MOST_PIXELS / frame.inches.prod()))
        dpi = DPI if frame.radius > _SMOOTH_WITHIN else finest
        self._size = np.maximum(np.rint(frame.inches * dpi), 1).astype(int)
        self._scale = (self._size / (frame.high - frame.low)).astype("f4")[:, None]
        self.values = np.full(self._size[::-1], np.nan, "f4")
        """Rows of pixels, from the bottom."""
        self._depth = np.full(self.values.shape, _EMPTY)
        self._cells_painted = self._pixels_since_count = 0
        self._taken = np.zeros((2, *self._size[::-1] + 1), np.int32)

    @property
    def has_cell(self) -> Array:
        return np.asarray(self._depth != _EMPTY)

    def paint(self, points: Array, values: Array, is_wanted: Array) -> Array:
        """Paint whole products. Gives the cells whose middle is to be seen, as flat indices."""
        first, per_product = self._cells_painted, values[0].size
        self._cells_painted += values.size
        along, across = (self._frame.steps(points, axis).reshape(2, -1) for axis in (2, 3))
        along, across, values = along * self._scale, across * self._scale, values.ravel()
        middle = (points.reshape(2, -1) - self._frame.low.astype("f4")[:, None]) * self._scale
        depth = first + np.arange(values.size) + _NO_VALUE * np.isnan(values)
        reach = _HALF * (abs(along) + abs(across)) + _MARGIN
        size = self._size[:, None]
        turn = 360 * self._scale * np.array([[1], [0]], "f4")
        for shift in (0, -turn, turn) if isinstance(self._frame, Cylinder) else (0,):
            place = middle + shift
            is_near = ((place + reach > 0) & (place - reach < size)).all(axis=0)
            cells = np.flatnonzero(is_near & is_wanted.ravel())
            shapes = (array.take(cells, 1) for array in (place, reach, along, across))
            self._paint_tiles(depth[cells], values[cells], *shapes)
        cells = np.flatnonzero(((middle >= 0) & (middle < size)).all(axis=0) & is_wanted.ravel())
        x, y = middle.take(cells, 1).astype(int)
        # Where a cell is as small as a pixel, its neighbour in the product may have taken it.
        return np.extract(self._depth[y, x] // per_product == depth[cells] // per_product, cells)

    def _paint_tiles(
        self, depth: Array, values: Array, middle: Array, reach: Array, along: Array, across: Array
    ) -> None:
        size, layer = self._size[:, None], (depth >= _NO_VALUE).astype(int)
        (left, bottom), (right, top) = (
            np.rint(middle + side * reach).astype(int).clip(0, size) for side in (-1, 1)
        )
        tiles = np.flatnonzero(self._is_open(layer, left, right, bottom, top))
        for tile, row in _each_between(bottom[tiles], top[tiles]):
            tile = tiles[tile]
            x, y = middle.take(tile, 1)
            start, end = _cut(along.take(tile, 1), across.take(tile, 1), row + 0.5 - y)
            start, end = (
                np.rint(x + side).clip(left[tile], right[tile]).astype(int) for side in (start, end)
            )
            lines = np.flatnonzero(
                (start < end) & self._is_open(layer[tile], start, end, row, row + 1)
            )
            tile, offset = tile[lines], row[lines] * self._size[0]
            for line, pixel in _each_between(offset + start[lines], offset + end[lines]):
                self._set(pixel, depth[tile[line]], values[tile[line]])

    def _set(self, pixel: Array, depth: Array, values: Array) -> None:
        np.minimum.at(self._depth.ravel(), pixel, depth)
        won = np.flatnonzero(self._depth.ravel()[pixel] == depth)
        self.values.ravel()[pixel[won]] = values[won]
        self._pixels_since_count += len(pixel)

    def _is_open(self, layer: Array, left: Array, right: Array, bottom: Array, top: Array) -> Array:
        """Which rectangles may still have room for a value (layer 0) or a missing one (layer 1).

        The answer comes from running sums of the pixels taken. Old sums only hide less, so they
        are renewed when as much work has gone into painting as they cost.
        """
        if self._pixels_since_count > self._depth.size:
            self._pixels_since_count = 0
            for sums, limit in zip(self._taken[:, 1:, 1:], (_NO_VALUE, _EMPTY), strict=True):
                np.cumsum(self._depth < limit, axis=1, out=sums)
                for below, above in itertools.pairwise(sums):  # far quicker than cumsum(axis=0)
                    above += below
        _, rows, columns = self._taken.shape
        sums = self._taken.ravel()
        low, high = ((layer * rows + row) * columns for row in (bottom, top))
        taken = sums[high + right] - sums[high + left] - sums[low + right] + sums[low + left]
        return np.asarray(taken < (right - left) * (top - bottom))


def _cut(along: Array, across: Array, height: Array) -> tuple[Array, Array]:
    """Where a level line enters and leaves each parallelogram, all measured from its middle."""
    half_area = _HALF * abs(along[0] * across[1] - along[1] * across[0])
    starts, ends = [], []
    for x, y in (along, across):  # the band between the two sides that run this way
        y = np.where(abs(y) < 1e-4, 1e-4, y)
        middle, half = height * x / y, (half_area + _MARGIN * np.sqrt(x * x + y * y)) / abs(y)
        starts.append(middle - half)
        ends.append(middle + half)
    return np.maximum(*starts), np.minimum(*ends)


def _each_between(starts: Array, ends: Array) -> Iterator[tuple[Array, Array]]:
    """Every whole number of every range, after the index of its range, in pieces."""
    counts = ends - starts
    before = np.cumsum(counts) - counts
    edges = np.flatnonzero(np.diff(before // _PIECE, prepend=-1)).tolist()
    for first, last in itertools.pairwise([*edges, len(counts)]):
        index = np.arange(first, last).repeat(counts[first:last])
        yield index, starts[index] + np.arange(len(index)) + before[first] - before[index]
