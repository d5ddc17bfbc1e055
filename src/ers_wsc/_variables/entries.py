"""Compare catalogue entries with their products.

The specification does not say how ESA derived the values in an entry, so the way in which we
compute them is an assumption.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import GRID, Array, Rows, span, text_values
from ers_wsc._issues import Severity
from ers_wsc._variables.derived import num_beams
from ers_wsc_generated.layout import CATALOGUE_ENTRY, Column

CORNERS = ("south_west", "south_east", "north_west", "north_east")
CORNER_FIELDS = [f"{corner}.{axis}" for corner in CORNERS for axis in ("latitude", "longitude")]
COMPARED_VARIABLES = ("latitude", "longitude", "wind_speed", "sigma0")

_POSITION_TOLERANCE = 0.011  # This is in degrees. The catalogue has two decimals.
_SPEED_TOLERANCE = 0.11  # This is in m/s, and allows for half a stored step.


class Disagreement(NamedTuple):
    """A problem in one field of one or more entries."""

    severity: Severity
    field: str
    is_wrong: NDArray[np.bool_]
    message: str
    """The message describes the first entry that is wrong."""


def disagreements(entries: Rows, cells: Mapping[str, Array]) -> Iterator[Disagreement]:
    """Find the fields that are unreadable, out of range, or inconsistent with the cells.

    `cells` must contain the `COMPARED_VARIABLES`.
    """
    for path, column in CATALOGUE_ENTRY.items():
        if column.time_format or column.kind in ("integer", "decimal"):
            values = text_values(entries, column)
            is_written = (entries[:, span(column)] != ord(" ")).any(axis=1)
            if (is_unreadable := np.isnan(values) & is_written).any():
                yield Disagreement("warning", path, is_unreadable, "is unreadable")
            for severity, is_outside, message in out_of_range(values, column):
                yield Disagreement(severity, path, is_outside, message)
    yield from contradictions(entries, cells)


def contradictions(entries: Rows, cells: Mapping[str, Array]) -> Iterator[Disagreement]:
    """Find the counts, speeds and corners that are readable, but do not match the cells."""
    figures = cell_figures(cells)
    listed = {
        path: text_values(entries, CATALOGUE_ENTRY[path]) for path in (*figures, *CORNER_FIELDS)
    }
    for path, actual in figures.items():
        tolerance = _SPEED_TOLERANCE if path.endswith("wind_speed") else 0
        if (is_wrong := abs(listed[path] - actual) > tolerance).any():
            first = is_wrong.argmax()
            message = f"lists {listed[path][first]:g}, but the product has {actual[first]:g}"
            yield Disagreement("warning", path, is_wrong, message)

    # Which corner of the grid is in the south-west depends on the pass, so any corner may match.
    latitudes, longitudes = _corner_cells(cells["latitude"]), _corner_cells(cells["longitude"])
    for corner in CORNERS:
        north = latitudes - listed[f"{corner}.latitude"][:, np.newaxis]
        east = (longitudes - listed[f"{corner}.longitude"][:, np.newaxis] + 180) % 360 - 180
        is_unmatched = np.maximum(abs(north), abs(east)).min(axis=1) > _POSITION_TOLERANCE
        if is_unmatched.any():
            message = "is not a corner of the product"
            yield Disagreement("warning", f"{corner}.latitude", is_unmatched, message)


def cell_figures(cells: Mapping[str, Array]) -> dict[str, Array]:
    """Compute an entry's counts and speeds from each product's cells."""
    beams = num_beams(cells["sigma0"])
    speed = cells["wind_speed"].reshape(len(beams), math.prod(GRID))
    winds = (~np.isnan(speed)).sum(axis=1)
    return {
        "num_lines": np.full(len(speed), GRID[0]),
        "num_invalid_cells": speed.shape[1] - winds,
        "num_three_beam_cells": (beams == 3).sum(axis=(1, 2)),
        "num_two_beam_cells": (beams == 2).sum(axis=(1, 2)),
        "max_wind_speed": np.fmax.reduce(speed, axis=1),
        "mean_wind_speed": np.nansum(speed, axis=1) / np.where(winds, winds, np.nan),
    }


def corner_figures(cells: Mapping[str, Array]) -> dict[str, Array]:
    """Compute an entry's corners: the southern two and then the northern two, each west first."""
    latitudes, longitudes = _corner_cells(cells["latitude"]), _corner_cells(cells["longitude"])
    rows = np.arange(len(latitudes))[:, None, None]
    pairs = np.argsort(latitudes, axis=1, kind="stable").reshape(-1, 2, 2)
    is_westward = np.diff(longitudes[rows, pairs]) % 360 > 180
    order = np.where(is_westward, pairs[..., ::-1], pairs)
    figures = {}
    for axis, values in (("latitude", latitudes), ("longitude", longitudes)):
        for corner, column in zip(CORNERS, values[rows, order].reshape(-1, 4).T, strict=True):
            figures[f"{corner}.{axis}"] = column
    return figures


def out_of_range(values: Array, column: Column) -> Iterator[tuple[Severity, Array, str]]:
    """Yield an error for values outside the specified range, and a warning for unusual values."""
    limits: dict[Severity, tuple[float, float] | None]
    limits = {"error": column.range, "warning": column.expected_range}
    for severity, limit in limits.items():
        if limit and (is_outside := (values < limit[0]) | (values > limit[1])).any():
            first = values.flat[is_outside.argmax()]
            yield severity, is_outside, f"{first} is outside {limit[0]} to {limit[1]} {column.unit}"


def _corner_cells(values: Array) -> Array:
    return values[:, :: GRID[0] - 1, :: GRID[1] - 1].reshape(-1, 4)
