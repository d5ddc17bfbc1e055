"""Draw the painted cells, the graticule and the outline of a box."""

from typing import Any

import numpy as np
from cartopy.mpl.ticker import LatitudeFormatter, LongitudeFormatter
from matplotlib import rcParams
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from ers_wsc._archive.selection import Box
from ers_wsc._fields import Array
from ers_wsc.plot._colours import ValueImage
from ers_wsc.plot._frame import Cylinder, Frame

NO_VALUE = "#cfcfcf"
SMALL_POINTS = 7
"""The size of the labels of a map that is fitted into a given size."""
_GRID_STYLE = {"linewidth": 0.3, "color": "#888888"}
_GRID_STEPS = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)


def draw_gaps(axes: Any, frame: Frame, is_gap: Array) -> None:
    """Draw the cells without a value in grey, under the land."""
    grey = ScalarMappable(Normalize(0, 1), ListedColormap([NO_VALUE]))
    _draw_image(axes, frame, is_gap, is_gap, grey).set_zorder(1.1)


def draw_values(axes: Any, frame: Frame, values: Array, colours: ScalarMappable) -> ValueImage:
    """Draw the pixels that have a value, over the land."""
    image = _draw_image(axes, frame, values, ~np.isnan(values), colours)
    image.set_zorder(1.3)
    return image


def _draw_image(
    axes: Any, frame: Frame, values: Array, is_drawn: Array, colours: ScalarMappable
) -> ValueImage:
    """Draw the smallest rectangle of the raster that holds all the marked pixels."""
    corners = np.array([(0, 0), (1, 1)])
    if is_drawn.any():
        columns, rows = (np.flatnonzero(is_drawn.any(axis=axis)) for axis in (0, 1))
        corners = np.array([(columns[0], rows[0]), (columns[-1] + 1, rows[-1] + 1)])
    part = slice(*corners[:, 1]), slice(*corners[:, 0])
    pixel = (frame.high - frame.low) / values.shape[::-1]
    extent = np.minimum(frame.low + corners * pixel, frame.high).T.ravel().tolist()
    image = ValueImage(axes, origin="lower", extent=extent)
    image.set(cmap=colours.cmap, norm=colours.norm, clip_path=axes.patch, resample=True)
    image.set_data(np.ma.masked_array(values[part], ~is_drawn[part]))
    axes.add_image(image)
    return image


def draw_outline(axes: Any, frame: Frame, box: Box) -> None:
    west, south, east, north = box
    longitudes, latitudes = np.linspace(west, east, 361), np.linspace(south, north, 361)
    edges = [(longitudes, np.full(361, latitude)) for latitude in (south, north)]
    if east - west < 360:
        edges += [(np.full(361, longitude), latitudes) for longitude in (west, east)]
    for edge in edges:
        axes.plot(
            *frame.project(*edge), color=rcParams["axes.edgecolor"], linewidth=0.8, zorder=3.5
        )


def draw_graticule(axes: Any, frame: Frame) -> None:
    if isinstance(frame, Cylinder):
        _draw_straight_graticule(axes, frame)
    else:
        _draw_curved_graticule(axes, frame)


def _draw_straight_graticule(axes: Any, frame: Cylinder) -> None:
    """Draw the graticule with ticks, which unlike Cartopy's gridlines also label a box's edges."""
    for axis, low, high, inches, origin, formatter in zip(
        (axes.xaxis, axes.yaxis),
        frame.low,
        frame.high,
        frame.inches,
        (frame.central_longitude, 0),
        (LongitudeFormatter, LatitudeFormatter),
        strict=True,
    ):
        step = _grid_step(high - low, inches)
        first, last = np.round((np.array([low, high]) + origin) / step, 6)
        degrees = np.round(np.arange(np.ceil(first), np.floor(last) + 1) * step, 3)
        if inches <= 0.5:  # A map this thin has room for only one label.
            degrees = degrees[:1]
        signed = [round(180 - (180 - each) % 360, 3) for each in degrees]
        labels = formatter().format_ticks(signed)
        if frame.is_fitted and axis is axes.xaxis:
            labels = spaced(labels, step * inches / (high - low))
        axis.set_visible(True)
        axis.set_ticks((degrees - origin).clip(low, high), labels)
    axes.tick_params(length=0, pad=5, labelsize=_label_points(frame))
    axes.set_axisbelow("line")
    axes.grid(**_GRID_STYLE)


def _draw_curved_graticule(axes: Any, frame: Frame) -> None:
    """Draw gridlines at meridians of our own choice.

    Cartopy's choice fails across the date line and around a pole.
    """
    x, y = np.meshgrid(*np.linspace(frame.low, frame.high, 25).T)
    longitude = axes.projection.as_geodetic().transform_points(axes.projection, x, y)[..., 0]
    span = np.ptp((longitude - longitude[12, 12] + 180) % 360)
    is_polar = span > 180
    step = 30 if is_polar else max(_grid_step(span, frame.inches[0]), 1)
    # The labels are made only when the map is drawn, which may be under another style.
    style = {"size": _label_points(frame), "color": rcParams["text.color"]}
    halo = withStroke(linewidth=2.5, foreground=rcParams["figure.facecolor"])
    axes.gridlines(
        xlocs=np.arange(-180 + step, 181, step),
        draw_labels={"bottom": "x", "left": "x" if is_polar else "y"},
        x_inline=False,
        y_inline=is_polar,
        rotate_labels=False,
        xlabel_style=style,
        ylabel_style=style | {"path_effects": [halo]},
        zorder=5 if is_polar else 2,
        **_GRID_STYLE,
    )


def _label_points(frame: Frame) -> float:
    return SMALL_POINTS if frame.is_fitted else 8


def spaced(labels: list[str], inches_apart: float) -> list[str]:
    """Blank out some labels of a row, so that the others have room."""
    widest = max((text_inches(label, SMALL_POINTS) for label in labels), default=0)
    stride = int((widest + 0.06) / inches_apart) + 1
    return ["" if number % stride else label for number, label in enumerate(labels)]


def text_inches(text: str, points: float) -> float:
    """Return the width of a line of text, with an allowance for letters that snap to pixels."""
    font = FontProperties(size=points)
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return 1.03 * width / 72


def _grid_step(span: float, inches: float) -> float:
    """Return the finest step between gridlines that leaves room for the labels."""
    most_lines = np.clip(1.9 * inches, 2, 8)
    for step in _GRID_STEPS:
        if span / step <= most_lines:
            return step
    return _GRID_STEPS[-1]
