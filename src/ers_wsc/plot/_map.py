"""Lay out a map of winds or backscatter."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ers_wsc._issues import Issue, warn
from ers_wsc._model import BEAMS, Array, Box, During, Errors, Inputs, Period, Sources
from ers_wsc.plot._coast import draw_land
from ers_wsc.plot._frame import Frame
from ers_wsc.plot._layers import NO_VALUE, draw_arrows, draw_cells, draw_graticule

_MAP_INCHES, _WORLD_INCHES = 6.0, 10.0


def plot_map(
    sources: Sources,
    *,
    sigma0: str | None = None,
    title: str | None = None,
    limits: tuple[float, float] | None = None,
    time: Period | None = None,
    during: During = None,
    bbox: Box | None = None,
    merge: bool = False,
    errors: Errors = "raise",
    figure: Figure | None = None,
) -> Figure:
    """Map the wind of every tape in `sources`, or the σ° of the beam that `sigma0` names.

    `limits` fixes the ends of the colour scale, so that maps can share one.
    `time` and `bbox` are those of `Tape.select`, and `errors` is that of `ers_wsc.open`.
    Draws on `figure` if given, such as `matplotlib.pyplot.figure()`.
    """
    if sigma0 not in (None, *BEAMS):
        raise ValueError(f"sigma0 must name a beam ({', '.join(BEAMS)}), not {sigma0!r}")
    if limits and not limits[0] < limits[1]:
        raise ValueError(f"limits must be (low, high), not {limits}")
    inputs = Inputs(
        sources, errors=errors, time=time, during=during, bbox=bbox, allow_unreadable=True
    )
    cells = _collect(inputs, merge, sigma0)
    longitude, latitude, values = cells["longitude"], cells["latitude"], cells["values"]
    frame = Frame.around(longitude.ravel(), latitude.ravel())
    points = frame.project(longitude, latitude)

    figure = figure or Figure(dpi=200)
    axes, inches_wide = _add_map(figure, frame, points)
    colours, extend = _colour_scale(values, limits, from_zero=not sigma0)
    draw_land(axes, frame)
    draw_cells(axes, frame, points, values, colours)
    if not sigma0:
        draw_arrows(
            axes, frame, inches_wide, points, longitude, latitude, values, cells["wind_direction"]
        )

    label = f"σ°, {sigma0} beam (dB)" if sigma0 else "Wind speed at 10 m (m/s)"
    bar = axes.inset_axes([1 + 0.2 / inches_wide, 0.08, 0.17 / inches_wide, 0.84])
    figure.colorbar(colours, cax=bar, label=label, extend=extend)
    heading = title or ("ERS scatterometer backscatter" if sigma0 else "ERS scatterometer winds")
    axes.set_title(
        f"{heading}\n{_time_span(cells['time'])}", fontsize=11, parse_math=False, y=1.01, wrap=True
    )
    if np.isnan(values).any():
        key = Patch(color=NO_VALUE, label="No value")
        figure.legend(handles=[key], loc="lower right", fontsize=8, frameon=False)
    return figure


def _collect(inputs: Inputs, merge: bool, beam: str | None) -> dict[str, Array]:
    names = [
        "time",
        "latitude",
        "longitude",
        *(["sigma0"] if beam else ["wind_speed", "wind_direction"]),
    ]
    pieces = []
    for _, stack in inputs.stacks(merge=merge):
        for batch in stack.batches():
            piece = batch.read(names)
            piece["values"] = (
                piece.pop("sigma0")[:, BEAMS.index(beam)].copy()
                if beam
                else piece.pop("wind_speed")
            )
            off_earth = (abs(piece["latitude"]) > 90).any(axis=(1, 2))
            if off_earth.any():
                message = "a product with a latitude past 90° is left off the map"
                warn(
                    [
                        Issue(
                            "warning",
                            batch.tapes[batch.tape_index[off_earth.argmax()]].name,
                            message,
                            count=int(off_earth.sum()),
                        )
                    ]
                )
            pieces.append({name: array[~off_earth] for name, array in piece.items()})
    if not any(len(piece["time"]) for piece in pieces):
        raise ValueError("there is no product to plot")
    by_time = np.argsort(np.concatenate([piece["time"] for piece in pieces]), kind="stable")
    return {name: np.concatenate([piece[name] for piece in pieces])[by_time] for name in pieces[0]}


def _add_map(figure: Figure, frame: Frame, points: Array) -> tuple[Any, float]:
    """Size the figure to the map. Returns the axes and their width in inches."""
    low, high = points.min(axis=(0, 1, 2)), points.max(axis=(0, 1, 2))
    if frame.is_world:
        margin = np.maximum(8, (0.4 * (high - low).max() - (high - low)) / 2)
        low, high = np.maximum(low - margin, (-180, -90)), np.minimum(high + margin, (180, 90))
        middle, half = (low + high) / 2, (high - low) / 2
        size = half * min(_WORLD_INCHES / half[0], _MAP_INCHES / half[1])
    else:
        middle, half = (low + high) / 2, (high - low) * 0.55 + 40_000
        half = np.maximum(half, 0.7 * half.max())
        size = half / half.max() * _MAP_INCHES
    before, after = np.array([0.65, 0.55]), np.array([1.15, 0.9])
    whole = before + size + after
    figure.set_size_inches(*whole)
    axes: Any = figure.add_axes((*before / whole, *size / whole), projection=frame.projection)
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    axes.set_autoscale_on(False)
    draw_graticule(axes, frame)
    return axes, float(size[0])


def _colour_scale(
    values: Array, limits: tuple[float, float] | None, *, from_zero: bool
) -> tuple[ScalarMappable, str]:
    """A scale that a few wild cells cannot wash out, and which of its ends is exceeded."""
    known = values[~np.isnan(values)]
    low, high = np.percentile(known, [0.1, 99.9]) if known.size else (0, 1)
    low = 0 if from_zero else np.floor(low)
    low, high = limits or (low, max(np.ceil(high), low + 1))
    extend = ("neither", "min", "max", "both")[
        int((known < low).any()) + 2 * int((known > high).any())
    ]
    return ScalarMappable(Normalize(low, high), "viridis" if from_zero else "magma"), extend


def _time_span(times: Array) -> str:
    known = times[~np.isnat(times)]
    count = f"{len(times):,} product{'s' * (len(times) > 1)}"
    if not len(known):
        return f"{count}, time unknown"
    ends = (
        str(end.astype("datetime64[m]")).replace("T", " ") for end in (known.min(), known.max())
    )
    return f"{' to '.join(dict.fromkeys(ends))} UTC, {count}"
