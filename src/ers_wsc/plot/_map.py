"""Draw a map of winds or backscatter."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping
from typing import Any, TypeVar, cast

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure

from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._arguments import plain
from ers_wsc._fields import BEAMS, Array
from ers_wsc._issues import WrongKindError
from ers_wsc._open import Errors
from ers_wsc._variables.where import Where
from ers_wsc.plot._arrows import Arrows
from ers_wsc.plot._box import CELL_DIAGONAL, SMALLEST_VIEW, at_least, eastward
from ers_wsc.plot._canvas import DPI, Canvas
from ers_wsc.plot._coast import draw_land
from ers_wsc.plot._frame import Frame, Plane, frame_around, frame_of
from ers_wsc.plot._layers import draw_cells, draw_graticule, draw_outline
from ers_wsc.plot._layout import LARGEST_SIDE, SMALLEST_SIZE, DefaultLayout, FittedLayout
from ers_wsc.plot._products import MapProducts, MapSources, inputs_of

AnyFigure = TypeVar("AnyFigure", Figure, SubFigure)


class MapFigure(Figure):
    """Shows itself in a notebook, which a plain `Figure` does only after pyplot has been used."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue(), {"width": round(100 * self.get_figwidth())}


def plot_map(
    sources: MapSources,
    *,
    sigma0: str | None = None,
    title: str | None = None,
    limits: tuple[float, float] | None = None,
    where: str | None = None,
    time: Period | None = None,
    during: During = None,
    bbox: Box | None = None,
    merge: bool = False,
    errors: Errors = "raise",
    storage_options: Mapping[str, Any] | None = None,
    size: tuple[float, float] | None = None,
    figure: AnyFigure | None = None,
) -> AnyFigure:
    """Draw a map of the wind, or of one beam's backscatter.

    Nothing is averaged: later passes are drawn over earlier ones.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, Product, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    sigma0 : {"fore", "mid", "aft"}, optional
        Draws this beam's backscatter in dB, instead of the wind.
    title : str, optional
        The first line of the title. The second gives the time span and the number of products.
    limits : (low, high), optional
        The ends of the colour scale. The default leaves out the lowest and the highest 0.1% of the
        coloured area, and starts at 0 for wind.
    where : str, optional
        A condition that a cell must meet, as in `ers_wsc.analysis.to_dataframe`. It is shown in the
        title.
    time, during, bbox : optional
        Select whole products, as in `Tape.select`. For example, ``during="1993-03"`` or
        ``bbox=(west, south, east, north)``. The map shows the area of `bbox`.
    merge : bool, default False
        Whether to use only the best of repeated products and overlapping rows, as an archive does.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.
    size : (width, height), optional
        Fits the map into this many inches, from 3.3 by 3 to 40 by 40. By default, the figure is
        sized to the map.
    figure : matplotlib Figure or SubFigure, optional
        An empty figure to draw on. A `Figure` is resized. The map is fitted into a `SubFigure`,
        which has the same limits as `size` and whose parent is not resized.

    Returns
    -------
    matplotlib Figure or SubFigure
        `figure`, or a new figure. The map is ``figure.axes[0]``, a cartopy axes, and whatever you
        add to it is drawn on top.

    Examples
    --------
    >>> import cartopy.crs as ccrs
    >>> figure = ers_wsc.plot.plot_map("examples", bbox=(-25, 45, -10, 55), size=(3.3, 3))
    >>> buoy = figure.axes[0].scatter(-16, 47.5, color="red", transform=ccrs.PlateCarree())
    >>> figure.savefig("storm.pdf", dpi=300)
    """
    sigma0, title = plain(sigma0), plain(title)
    _check_arguments(sigma0, figure)
    limits, inches, test = _checked_limits(limits), _checked_size(size, figure), Where.of(where)
    box = None if bbox is None else at_least(eastward(bbox), SMALLEST_VIEW)
    searched = None if box is None else at_least(box, CELL_DIAGONAL)
    options = {"time": time, "during": during, "errors": errors, "storage_options": storage_options}
    products = MapProducts.of(inputs_of(sources, bbox=searched, **options), test, merge=merge)
    frame = frame_of(box) if box else frame_around(*products.places())
    lines = _title(title, sigma0, products)
    layout = DefaultLayout(frame, lines) if inches is None else FittedLayout(frame, lines, inches)
    frame = layout.frame
    # A plane also shows ground outside the box, from which the latest pass may be missing.
    clip_box = searched if isinstance(frame, Plane) else None
    values, has_cell, arrows = _paint(products, frame, sigma0, clip_box)

    target: Any = figure or MapFigure(dpi=DPI)
    axes = layout.add_axes(target)
    axes.set(xlim=(frame.low[0], frame.high[0]), ylim=(frame.low[1], frame.high[1]))
    axes.set(aspect=frame.aspect, autoscale_on=False)
    colours, extend = _colour_scale(values, limits, from_zero=not sigma0)
    draw_graticule(axes, frame)
    draw_land(axes, frame)
    draw_cells(axes, frame, values, has_cell, colours)
    arrows.draw(axes)
    if box and clip_box:
        draw_outline(axes, frame, box)

    label = f"σ°, {sigma0} beam (dB)" if sigma0 else "Wind speed at 10 m (m/s)"
    has_gaps = bool((has_cell & np.isnan(values)).any())
    layout.add_text(axes, colours, label, extend, has_gaps=has_gaps)
    _lower_layers(axes)
    return cast(AnyFigure, target)


def _lower_layers(axes: Any) -> None:
    """Move our layers to z-orders between -1 and 0, without changing their order.

    Whatever a user adds is then on top, since no default of matplotlib is below 0. Cartopy's ocean
    has the z-order -1, and stays underneath.
    """
    for artist in axes.get_children():
        artist.set_zorder(artist.get_zorder() / 10 - 1)


def _title(title: str | None, beam: str | None, products: MapProducts) -> list[str]:
    if not title:
        title = "ERS scatterometer backscatter" if beam else "ERS scatterometer winds"
    lines = [*title.splitlines(), _time_span(products.times)]
    if products.where:
        lines.append(f"where {products.where.text}")
    return lines


def _check_arguments(sigma0: object, figure: object) -> None:
    if sigma0 is not None and not (isinstance(sigma0, str) and sigma0 in BEAMS):
        error = ValueError if isinstance(sigma0, str) else WrongKindError
        raise error(f"sigma0 must name a beam ({', '.join(BEAMS)}), not {sigma0!r}")
    if figure is not None and not isinstance(figure, Figure | SubFigure):
        kind = type(figure).__name__
        raise TypeError(f"figure must be a matplotlib Figure or SubFigure, not {kind}")


def _checked_size(size: Any, figure: Figure | SubFigure | None) -> Array | None:
    """Return the inches that the map must fit, or None if the figure may take any size."""
    name = "size"
    if isinstance(figure, SubFigure):
        if size is not None:
            raise ValueError("size cannot be used with a SubFigure; set the size of its parent")
        name, size = "the SubFigure", np.divide(figure.bbox.size, figure.dpi)
    if size is None:
        return None
    inches = np.array(size)
    if inches.shape != (2,) or inches.dtype.kind not in "iuf":
        raise WrongKindError(f"size must be two numbers (width, height) in inches, not {size!r}")
    if not ((inches + 1e-6 >= SMALLEST_SIZE) & (inches <= LARGEST_SIDE)).all():
        raise ValueError(
            f"{name} must be at least {SMALLEST_SIZE[0]} inches wide and {SMALLEST_SIZE[1]} inches "
            f"high, and at most {LARGEST_SIDE} inches each way, not {inches[0]:.4g} by "
            f"{inches[1]:.4g}"
        )
    return inches.astype(float)


def _checked_limits(limits: Any) -> tuple[float, float] | None:
    expected = f"limits must be two numbers (low, high), not {limits!r}"
    if not np.iterable(limits):
        if limits:
            raise WrongKindError(expected)
        return None
    ends: list[Any] = list(limits)
    if not ends:
        return None
    if not all(hasattr(end, "__float__") and np.ndim(end) == 0 for end in ends):
        raise WrongKindError(expected)
    if len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
        raise ValueError(expected)
    return float(ends[0]), float(ends[1])


def _paint(
    products: MapProducts, frame: Frame, beam: str | None, clip_box: Box | None
) -> tuple[Array, Array, Arrows]:
    """Return each pixel's value, which pixels have a cell, and the arrows of the cells on top."""
    canvas, arrows = Canvas(frame), Arrows(frame)
    for cells in products.batches(beam):
        points = frame.project(cells.longitude, cells.latitude)
        is_wanted = cells.is_wanted
        if clip_box:
            is_wanted &= BoxTest.of(clip_box)(cells.latitude, np.nan_to_num(cells.longitude))
        seen = canvas.paint(points, cells.values, is_wanted)
        if cells.wind_direction is not None:
            speed, direction = cells.values.take(seen), cells.wind_direction.take(seen)
            arrows.add(points.reshape(2, -1).take(seen, 1), speed, direction)
    return canvas.values, canvas.has_cell, arrows


def _colour_scale(
    values: Array, limits: tuple[float, float] | None, *, from_zero: bool
) -> tuple[ScalarMappable, str]:
    """Return a colour scale that ignores a few outliers, and which of its ends are exceeded."""
    known = values[~np.isnan(values)]
    low, high = np.percentile(known, [0.1, 99.9]) if known.size else (0, 1)
    low = 0 if from_zero else np.floor(low)
    low, high = limits or (low, max(np.ceil(high), low + 1))
    is_below, is_above = (known < low).any(), (known > high).any()
    if is_below and is_above:
        extend = "both"
    elif is_below:
        extend = "min"
    elif is_above:
        extend = "max"
    else:
        extend = "neither"
    return ScalarMappable(Normalize(low, high), "viridis" if from_zero else "magma"), extend


def _time_span(times: Array) -> str:
    known = times[~np.isnat(times)]
    noun = "products" if len(times) > 1 else "product"
    count = f"{len(times):,} {noun}"
    if not len(known):
        return f"{count}, time unknown"
    first = str(known.min().astype("datetime64[m]")).replace("T", " ")
    last = str(known.max().astype("datetime64[m]")).replace("T", " ")
    if first == last:
        return f"{first} UTC, {count}"
    return f"{first} to {last} UTC, {count}"
