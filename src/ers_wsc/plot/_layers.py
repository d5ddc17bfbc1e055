"""Draw the cells in colour, the wind as arrows, and the graticule."""

import itertools
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patheffects import withStroke

from ers_wsc._model import Array, wind_components
from ers_wsc.plot._frame import Frame

NO_VALUE = "#cfcfcf"
_PIXEL = 1 / 3  # degrees; a cell is 0.225
_HALF_CELL = 12_500  # m
_ARROW_SPACING = 0.16  # inches


def draw_cells(
    axes: Any, frame: Frame, points: Array, values: Array, colours: ScalarMappable
) -> None:
    """Later products cover earlier ones, but a missing value never covers a value."""
    draw = _draw_pixels if frame.is_world else _draw_tiles
    has_value = ~np.isnan(values)
    grey = np.broadcast_to(np.array(to_rgba(NO_VALUE)), (int((~has_value).sum()), 4))
    draw(axes, points, ~has_value, grey, 1.1)
    draw(axes, points, has_value, colours.to_rgba(values[has_value]), 1.3)


def _draw_tiles(axes: Any, points: Array, chosen: Array, rgba: Array, zorder: float) -> None:
    """Each cell as a parallelogram on its product's grid."""
    # Medians, so that one misplaced cell does not stretch its neighbours.
    along, across = (
        np.median(np.diff(points, axis=axis), axis=axis, keepdims=True) / 2 for axis in (1, 2)
    )
    corners = [
        (points + a * along + b * across)[chosen] for a, b in ((-1, -1), (-1, 1), (1, 1), (1, -1))
    ]
    tiles = PolyCollection(
        np.stack(corners, axis=1),  # type: ignore[arg-type]
        facecolors=rgba,
        edgecolors=rgba,
        linewidths=0.5,
        rasterized=True,
        zorder=zorder,
    )
    axes.add_collection(tiles, autolim=False)


def _draw_pixels(axes: Any, points: Array, chosen: Array, rgba: Array, zorder: float) -> None:
    """On the world map a cell is about a pixel high, and wider toward the poles."""
    longitude, latitude = points[chosen].T
    image = np.zeros((round(180 / _PIXEL), round(360 / _PIXEL), 4))
    widths = np.minimum(np.ceil(0.7 / np.cos(np.radians(latitude))), 60).astype(int)
    cell = np.arange(len(widths)).repeat(widths)
    spread = np.arange(len(cell)) - (np.cumsum(widths) - widths + widths // 2)[cell]
    row = np.minimum((latitude + 90) / _PIXEL, len(image) - 1).astype(int)
    column = ((longitude + 180) / _PIXEL).astype(int)
    image[row[cell], (column[cell] + spread) % image.shape[1]] = rgba[cell]
    axes.imshow(
        image, origin="lower", extent=(-180, 180, -90, 90), zorder=zorder, transform=axes.projection
    )


def draw_arrows(
    axes: Any,
    frame: Frame,
    inches_wide: float,
    points: Array,
    longitude: Array,
    latitude: Array,
    speed: Array,
    direction: Array,
) -> None:
    """Arrows of one length that fly with the wind, thinned until they do not touch."""
    blows = (speed > 0) & ~np.isnan(direction)
    if not frame.is_world:  # there a bin holds so many cells that the choice below is enough
        blows &= _is_on_top(points, ~np.isnan(speed))
    longitude, latitude, direction = longitude[blows], latitude[blows], direction[blows]
    if not len(direction):
        return
    points = points[blows]
    spacing = _ARROW_SPACING * (0.75 if frame.is_world else 1)
    bins = points / (np.ptp(axes.get_xlim()) / inches_wide * spacing)
    # In each bin the cell nearest its middle, preferring the latest pass, which is on top.
    off_centre = np.hypot(*(bins % 1 - 0.5).T)
    keys = np.floor(bins) @ [1, 1e6]
    is_central = off_centre < 0.2
    order = np.lexsort((np.where(is_central, -np.arange(len(keys)), off_centre), keys))
    chosen = order[np.unique(keys[order], return_index=True)[1]]
    # A bin that the swath only grazes would crowd its neighbour, unless cells are that sparse.
    if len(chosen) * 2 < len(keys):
        chosen = chosen[off_centre[chosen] < 0.4]
    east, north = wind_components(np.ones(len(chosen)), direction[chosen])
    vectors = frame.directions(longitude[chosen], latitude[chosen], east, north)
    axes.quiver(
        *points[chosen].T,
        *vectors.T,
        units="inches",
        scale_units="inches",
        scale=1 / (0.85 * spacing),
        width=0.085 * spacing,
        pivot="middle",
        color="white",
        edgecolor="black",
        linewidth=0.25,
        headwidth=4,
        headlength=4,
        headaxislength=3.6,
        zorder=4,
    )


def _is_on_top(points: Array, is_drawn: Array) -> Array:
    """Which cells no later product covers, found by painting product numbers on a grid."""
    x, y = np.moveaxis((points - points.min(axis=(0, 1, 2))) // _HALF_CELL + 1, -1, 0).astype(int)
    product = np.indices(is_drawn.shape)[0]
    top = np.zeros((x.max() + 2, y.max() + 2), int)
    for right, up in itertools.product((-1, 0, 1), repeat=2):
        np.maximum.at(top, (x[is_drawn] + right, y[is_drawn] + up), product[is_drawn])
    return np.asarray(top[x, y] == product)


def draw_graticule(axes: Any, frame: Frame) -> None:
    """Cartopy's own choice of meridians fails across the date line and around a pole."""
    x, y = np.meshgrid(
        *(np.linspace(low, high, 25) for low, high in (axes.get_xlim(), axes.get_ylim()))
    )
    longitude = axes.projection.as_geodetic().transform_points(axes.projection, x, y)[..., 0]
    span = np.ptp(x if frame.is_world else (longitude - longitude[12, 12] + 180) % 360)
    is_polar = span > 180 and not frame.is_world
    step = 30 if is_polar else next(s for s in (1, 2, 5, 10, 20, 30, 60) if span / s <= 8)
    axes.gridlines(
        xlocs=np.arange(-180 + step, 181, step),
        draw_labels={"bottom": "x", "left": "x" if is_polar else "y"},
        x_inline=False,
        y_inline=is_polar,
        rotate_labels=False,
        linewidth=0.3,
        color="#888888",
        xlabel_style={"size": 8},
        ylabel_style={"size": 8, "path_effects": [withStroke(linewidth=2.5, foreground="white")]},
        zorder=5 if is_polar else 2,
    )
