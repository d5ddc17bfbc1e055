"""Draw a map of tapes or of a grid."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.colors import Colormap
from matplotlib.figure import Figure, SubFigure

from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._arguments import plain
from ers_wsc._fields import BEAMS, Array
from ers_wsc._open import Errors
from ers_wsc._variables.derived import wind_components
from ers_wsc._variables.where import Where
from ers_wsc.plot._arrows import Arrows
from ers_wsc.plot._box import CELL_DIAGONAL, SMALLEST_VIEW, at_least, eastward
from ers_wsc.plot._canvas import DPI, PAGE, PRINT_DPI, Canvas
from ers_wsc.plot._coast import draw_land
from ers_wsc.plot._colours import exceeded_ends, scale_of_cells, scale_of_grid
from ers_wsc.plot._frame import Frame, Plane, frame_around, frame_of
from ers_wsc.plot._grid import Grid, MapGrid, is_grid
from ers_wsc.plot._layers import draw_gaps, draw_graticule, draw_outline, draw_values
from ers_wsc.plot._layout import LARGEST_SIDE, SMALLEST_SIZE, DefaultLayout, FittedLayout
from ers_wsc.plot._products import MapProducts, MapSources, inputs_of

AnyFigure = TypeVar("AnyFigure", Figure, SubFigure)
_WINDS = "ERS scatterometer winds"


class MapFigure(Figure):
    """Shows itself in a notebook even without pyplot, and embeds fonts that publishers accept."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the figure with TrueType fonts, because some publishers refuse Type 3 fonts."""
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue(), {"width": round(100 * self.get_figwidth())}


def plot_map(
    sources: MapSources | Grid,
    *,
    sigma0: str | None = None,
    title: str | None = None,
    limits: tuple[float, float] | None = None,
    cmap: str | Colormap | None = None,
    colorbar: bool = True,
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
    """Draw a map of tapes or of a grid.

    A map of tapes shows the wind, or one beam's backscatter. Nothing is averaged: later passes are
    drawn over earlier ones. For mean winds, pass the result of `ers_wsc.analysis.grid`.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, Product, a list of these, or a grid
        The inputs. A folder is searched for tapes, to any depth. A grid is an xarray object over
        `latitude` and `longitude`, whose other dimensions have the length 1. A `Dataset` is drawn
        as its `wind_speed`, with arrows if it has both components. A `DataArray` is drawn as it
        is, and its `long_name` and `units` label the colour bar. `sigma0`, `where`, `time`,
        `during`, `merge`, `errors` and `storage_options` apply only to tapes.
    sigma0 : {"fore", "mid", "aft"}, optional
        Draws this beam's backscatter in dB, instead of the wind.
    title : str, optional
        The first line of the title. The others give the time and what is shown. With ``""``, the
        map has no title at all.
    limits : (low, high), optional
        The ends of the colour scale. The default leaves out the lowest and the highest 0.1% of the
        coloured area, and starts at 0 for wind. For a grid with both signs, it is centred on 0.
    cmap : str or matplotlib Colormap, optional
        The colours. By default, a grid whose scale includes both signs gets a diverging map.
    colorbar : bool, default True
        Whether to draw the colour bar and the key to cells with no value.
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
        add to it is drawn on top, except for images. ``figure.axes[0].images[-1]`` holds the
        values, for `colorbar`, `set_clim` and `set_cmap`.

    Examples
    --------
    >>> import cartopy.crs as ccrs
    >>> figure = ers_wsc.plot.plot_map("examples", bbox=(-25, 45, -10, 55), size=(3.3, 3))
    >>> buoy = figure.axes[0].scatter(-16, 47.5, color="red", transform=ccrs.PlateCarree())
    >>> figure.savefig("storm.pdf")
    >>> march = ers_wsc.analysis.grid("examples", period="month", resolution=1)
    >>> ers_wsc.plot.plot_map(march, bbox=(-50, 30, -5, 60)).savefig("march.png")
    """
    sigma0, title = plain(sigma0), plain(title)
    _check_arguments(sigma0, figure)
    limits, inches = _checked_limits(limits), _checked_size(size, figure)
    palette = None if cmap is None else matplotlib.colormaps.get_cmap(plain(cmap))
    box = None if bbox is None else at_least(eastward(bbox), SMALLEST_VIEW)
    options = {"time": time, "during": during, "errors": errors, "storage_options": storage_options}

    def layout_of(frame: Frame, lines: list[str], label: str) -> DefaultLayout | FittedLayout:
        lines = _with_title(lines, title)
        if inches is None:
            return DefaultLayout(frame, lines, label if colorbar else None)
        return FittedLayout(frame, lines, label if colorbar else None, inches)

    if is_grid(sources):
        _refuse_for_a_grid(sigma0=sigma0, where=where, merge=merge or None, **options)
        grid: MapGrid = MapGrid.of(sources)
        box = box or at_least(grid.area, SMALLEST_VIEW)
        layout = layout_of(frame_of(box), [_WINDS, *grid.description], grid.label)
        values, arrows = grid.paint(layout.frame, box if isinstance(layout.frame, Plane) else None)
        is_gap = np.zeros(values.shape, bool)
        colours = scale_of_grid(values, grid.values, limits, palette)
    else:
        test, searched = Where.of(where), None if box is None else at_least(box, CELL_DIAGONAL)
        products = MapProducts.of(
            inputs_of(cast(MapSources, sources), bbox=searched, **options), test, merge=merge
        )
        label = f"σ°, {sigma0} beam (dB)" if sigma0 else "Wind speed at 10 m (m/s)"
        frame = frame_of(box) if box else frame_around(*products.places())
        layout = layout_of(frame, _title(sigma0, products), label)
        # A plane also shows ground outside the box, from which the latest pass may be missing.
        clip_box = searched if isinstance(frame, Plane) else None
        values, is_gap, arrows = _paint(products, layout.frame, sigma0, clip_box)
        colours = scale_of_cells(values, limits, palette, is_wind=not sigma0)

    is_for_print = inches is not None and inches.prod() <= PAGE
    target: Any = figure or MapFigure(dpi=PRINT_DPI if is_for_print else DPI)
    frame, axes = layout.frame, layout.add_axes(target)
    axes.set(xlim=(frame.low[0], frame.high[0]), ylim=(frame.low[1], frame.high[1]))
    axes.set(aspect=frame.aspect, autoscale_on=False)
    draw_graticule(axes, frame)
    draw_land(axes, frame)
    if has_gaps := bool(is_gap.any()):
        draw_gaps(axes, frame, is_gap)
    image = draw_values(axes, frame, values, colours)
    if is_grid(sources):
        image.set_interpolation("none")
    arrows.draw(axes)
    if box and isinstance(frame, Plane):
        draw_outline(axes, frame, box)
    if colorbar:
        layout.add_bar(axes, image, exceeded_ends(values, colours), has_gaps=has_gaps)
    layout.add_title(axes)
    _lower_layers(axes)
    return cast(AnyFigure, target)


def _lower_layers(axes: Any) -> None:
    """Move our layers to z-orders between 0 and 1, without changing their order.

    An image that a user adds, such as cartopy's `stock_img`, has the z-order 0 and so becomes a
    background. Everything else has a z-order of at least 1 in matplotlib, and is on top.
    """
    for artist in axes.get_children():
        artist.set_zorder(artist.get_zorder() / 10)


def _title(beam: str | None, products: MapProducts) -> list[str]:
    lines = ["ERS scatterometer backscatter" if beam else _WINDS, _time_span(products.times)]
    if products.where:
        lines.append(f"where {products.where.text}")
    return lines


def _with_title(lines: list[str], title: str | None) -> list[str]:
    """Replace the first line with the user's title. An empty title removes every line."""
    if title is None:
        return lines
    return [*title.splitlines(), *lines[1:]] if title else []


def _refuse_for_a_grid(errors: Any, **options: Any) -> None:
    options["errors"] = None if errors == "raise" else errors
    for name, value in options.items():
        if value is not None:
            raise ValueError(
                f"{name} applies only to tapes, and not to a grid; choose the winds when you call "
                "ers_wsc.analysis.grid, or select from the grid with xarray"
            )


def _check_arguments(sigma0: object, figure: object) -> None:
    if sigma0 is not None and not (isinstance(sigma0, str) and sigma0 in BEAMS):
        error = ValueError if isinstance(sigma0, str) else TypeError
        raise error(f"sigma0 must name a beam ({', '.join(BEAMS)}), not {sigma0!r}")
    if figure is not None and not isinstance(figure, Figure | SubFigure):
        kind = type(figure).__name__
        raise TypeError(f"figure must be a matplotlib Figure or SubFigure, not {kind}")
    if figure is not None and figure.axes:
        raise ValueError(
            "the figure already has axes, so the map would be drawn over them; pass an empty "
            "figure, or an empty SubFigure from figure.subfigures"
        )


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
        raise TypeError(f"size must be two numbers (width, height) in inches, not {size!r}")
    if not ((inches + 1e-6 >= SMALLEST_SIZE) & (inches <= LARGEST_SIDE)).all():
        raise ValueError(
            f"{name} must be at least {SMALLEST_SIZE[0]} inches wide and {SMALLEST_SIZE[1]} inches "
            f"high, and at most {LARGEST_SIDE} inches each way, not {inches[0]:.4g} by "
            f"{inches[1]:.4g}"
        )
    return inches.astype(float)


def _checked_limits(limits: Any) -> tuple[float, float] | None:
    expected = f"limits must be two numbers (low, high), not {limits!r}"
    if limits is None:
        return None
    if not np.iterable(limits):
        raise TypeError(expected)
    ends: list[Any] = list(limits)
    if not all(hasattr(end, "__float__") and np.ndim(end) == 0 for end in ends):
        raise TypeError(expected)
    if len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
        raise ValueError(expected)
    return float(ends[0]), float(ends[1])


def _paint(
    products: MapProducts, frame: Frame, beam: str | None, clip_box: Box | None
) -> tuple[Array, Array, Arrows]:
    """Return each pixel's value, the pixels whose cells have no value, and the arrows."""
    canvas, arrows = Canvas(frame), Arrows(frame)
    for cells in products.batches(beam):
        points = frame.project(cells.longitude, cells.latitude)
        is_wanted = cells.is_wanted
        if clip_box:
            is_wanted &= BoxTest.of(clip_box)(cells.latitude, np.nan_to_num(cells.longitude))
        seen = canvas.paint(points, cells.values, is_wanted)
        if cells.wind_direction is not None:
            speed, direction = cells.values.take(seen), cells.wind_direction.take(seen)
            arrows.add(points.reshape(2, -1).take(seen, 1), *wind_components(speed, direction))
    return canvas.values, canvas.has_cell & np.isnan(canvas.values), arrows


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
