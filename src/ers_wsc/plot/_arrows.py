"""Draw the wind as arrows of equal length, thinned until they do not touch."""

from typing import Any

import numpy as np

from ers_wsc._fields import Array
from ers_wsc.plot._frame import Frame

_SPACING, _WORLD_SPACING, _FITTED_SPACING = 0.16, 0.12, 0.14  # inches
_LENGTH, _FITTED_LENGTH = 0.85, 0.65  # These are fractions of the spacing.


class Arrows:
    """Keeps, for each square of a grid on the paper, the cell nearest its middle."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._spacing = _WORLD_SPACING if frame.is_world else _SPACING
        if frame.is_fitted:
            self._spacing = _FITTED_SPACING
        squares = frame.inches / self._spacing
        self._scale = squares / (frame.high - frame.low)
        self._shape = squares.astype(int) + 1
        self._off_centre = np.full(self._shape.prod(), np.inf)
        self._chosen = np.zeros((4, self._shape.prod()))  # x, y and the wind's two components
        self._num_winds = 0

    def add(self, points: Array, east: Array, north: Array) -> None:
        """Keep each cell with a wind that is the nearest so far to the middle of its square."""
        windy = np.flatnonzero(abs(east) + abs(north) > 0)
        points, east, north = points.take(windy, 1), east[windy], north[windy]
        place = (points - self._frame.low[:, None]) * self._scale[:, None]
        square = np.ravel_multi_index(tuple(place.astype(int)), tuple(self._shape), mode="clip")
        off_centre = np.linalg.norm(place - np.floor(place) - 0.5, axis=0)
        np.minimum.at(self._off_centre, square, off_centre)
        nearest = np.flatnonzero(self._off_centre[square] == off_centre)
        self._chosen[:, square[nearest]] = [*points[:, nearest], east[nearest], north[nearest]]
        self._num_winds += len(windy)

    def draw(self, axes: Any) -> None:
        is_drawn = np.isfinite(self._off_centre)
        # In a square that the swath barely touches, the arrow would crowd its neighbour. Such
        # arrows are left out unless the cells are sparse.
        if is_drawn.sum() * 2 < self._num_winds and (self._off_centre < 0.4).any():
            is_drawn = self._off_centre < 0.4
        if not is_drawn.any():
            return
        length, units, spacing = _LENGTH, "inches", self._spacing
        if self._frame.is_fitted:
            is_drawn = self._without_touching(is_drawn)
            # These units let the arrows shrink with the map, if its panel is made smaller later.
            length, units, spacing = _FITTED_LENGTH, "width", spacing / self._frame.inches[0]
        points, winds = self._chosen[:2, is_drawn], self._chosen[2:, is_drawn]
        east, north = winds / np.hypot(*winds)
        axes.quiver(
            *points,
            *self._frame.directions(points, east, north),
            units=units,
            scale_units=units,
            scale=1 / (length * spacing),
            width=length / 10 * spacing,
            pivot="middle",
            color="white",
            edgecolor="black",
            linewidth=0.25,
            headwidth=4,
            headlength=4,
            headaxislength=3.6,
            zorder=4,
        )

    def _without_touching(self, is_drawn: Array) -> Array:
        """Drop each arrow that could touch a neighbour which is nearer the middle of its square."""
        is_kept, squares = np.zeros_like(is_drawn), np.flatnonzero(is_drawn)
        # This grid holds the places of the kept arrows, and has an empty border.
        kept = np.full((*self._shape + 2, 2), np.inf)
        for square in squares[np.argsort(self._off_centre[squares], kind="stable")]:
            place = self._chosen[:2, square] * self._scale
            x, y = np.unravel_index(square, tuple(self._shape))
            distances = np.linalg.norm(kept[x : x + 3, y : y + 3] - place, axis=-1)
            if distances.min() > _FITTED_LENGTH + 0.05:
                kept[x + 1, y + 1], is_kept[square] = place, True
        return is_kept
