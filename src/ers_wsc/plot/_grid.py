"""Take the boxes of a grid from xarray, and paint them into the pixels of a map."""

import sys
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._fields import Array
from ers_wsc.plot._arrows import Arrows
from ers_wsc.plot._canvas import raster_size
from ers_wsc.plot._frame import Frame

_AXES = ("latitude", "longitude")
_COMPONENTS = ["eastward_wind", "northward_wind"]
_STRIP = 64  # This many rows of pixels are located at once.
_HALF = 0.5005  # A little over half a box closes the seams that rounded centres leave.


class Grid(Protocol):
    """Stands for xarray's `Dataset` and `DataArray` in a signature."""

    @property
    def coords(self) -> Any: ...


def is_grid(source: Any) -> bool:
    """Recognise an xarray object without importing xarray, which maps of tapes do not need."""
    xarray = sys.modules.get("xarray")
    if xarray and isinstance(source, xarray.DataArray):
        return source.dtype.kind not in "OSU"  # An array of text holds the paths of tapes.
    return bool(xarray and isinstance(source, xarray.Dataset))


@dataclass(frozen=True)
class _Axis:
    """The centres of the boxes in rising order, and their size. Boxes may be absent in between."""

    centres: Array
    step: float

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.centres[0] - self.step / 2), float(self.centres[-1] + self.step / 2)

    def box_of(self, degrees: Array) -> Array:
        """Return the number of the box that contains each position, or -1."""
        nearest = ((self.centres[:-1] + self.centres[1:]) / 2).searchsorted(degrees, "right")
        return np.where(abs(degrees - self.centres[nearest]) <= _HALF * self.step, nearest, -1)


@dataclass(frozen=True)
class MapGrid:
    """Holds one quantity over (latitude, longitude), and the wind's components if there are any."""

    values: Array
    components: list[Array]
    latitude: _Axis
    longitude: _Axis
    label: str
    description: list[str]
    """The lines of the title after the first."""

    @classmethod
    def of(cls, source: Any) -> "MapGrid":
        arrays = _arrays_of(source)
        shown = arrays[0]
        latitudes, rows = np.unique(shown.latitude.to_numpy().astype(float), return_index=True)
        longitudes, columns = _eastward(shown.longitude.to_numpy().astype(float))
        height, width = _box_size(shown, latitudes, longitudes)
        values, *components = (
            array.to_numpy().astype(float)[np.ix_(rows, columns)] for array in arrays
        )
        values[np.isinf(values)] = np.nan
        name, units = shown.attrs.get("long_name", shown.name or ""), shown.attrs.get("units")
        label = f"{name} ({units})".strip() if units not in (None, "", "1") else str(name)
        axes = _Axis(latitudes, height), _Axis(longitudes, width)
        return cls(values, components, *axes, label, _description(shown, source.attrs))

    @property
    def area(self) -> Box:
        (south, north), (west, east) = self.latitude.ends, self.longitude.ends
        east = min(east, west + 360)
        if east > 360:
            west, east = west - 360, east - 360
        return west, max(south, -90), east, min(north, 90)

    def paint(self, frame: Frame, clip_box: Box | None) -> tuple[Array, Arrows]:
        """Give each pixel the value of the box under its centre, and choose the arrows."""
        size, is_inside = raster_size(frame), BoxTest.of(clip_box) if clip_box else None
        x, y = (
            low + (np.arange(count) + 0.5) * (high - low) / count
            for low, high, count in zip(frame.low, frame.high, size, strict=True)
        )
        pixels, west = np.empty(size[::-1]), self.longitude.ends[0]
        for start in range(0, len(y), _STRIP):
            strip = slice(start, start + _STRIP)
            longitude, latitude = frame.unproject(x, y[strip, np.newaxis])
            row = self.latitude.box_of(latitude)
            column = self.longitude.box_of(west + (longitude - west) % 360)
            is_drawn = (row >= 0) & (column >= 0)
            if is_inside:
                is_drawn &= is_inside(latitude, longitude)
            pixels[strip] = np.where(is_drawn, self.values[row, column], np.nan)
        return pixels, self._arrows(frame, is_inside)

    def _arrows(self, frame: Frame, is_inside: BoxTest | None) -> Arrows:
        arrows = Arrows(frame)
        if self.components:
            row, column = np.nonzero(~np.isnan(self.values))
            latitude, longitude = self.latitude.centres[row], self.longitude.centres[column]
            points = frame.project(longitude, latitude)
            is_seen = ((frame.low <= points.T) & (frame.high >= points.T)).all(axis=1)
            if is_inside:
                is_seen &= is_inside(latitude, longitude)
            east, north = (each[row[is_seen], column[is_seen]] for each in self.components)
            arrows.add(points[:, is_seen], east, north)
        return arrows


def _arrays_of(source: Any) -> list[Any]:
    """Return the quantity to draw and any components, computed and with only the two axes."""
    is_dataset = hasattr(source, "data_vars")
    if not all(axis in source.dims and axis in source.coords for axis in _AXES):
        raise TypeError(
            "a grid needs the dimensions latitude and longitude, with their coordinates, but this "
            f"{type(source).__name__} has the dimensions {tuple(source.dims)}; to draw products, "
            "pass a path, a Tape, an Archive or a Product"
        )
    if is_dataset and "wind_speed" not in source:
        raise ValueError(
            'the dataset has no wind_speed; pass the variable to draw, as in dataset["name"], '
            f"where the name is one of {', '.join(map(str, source.data_vars))}"
        )
    names = ["wind_speed"]
    if is_dataset and all(name in source for name in _COMPONENTS):
        names += _COMPONENTS
    chosen = source[names] if is_dataset else source
    for name, size in chosen.sizes.items():
        if size == 0:
            raise ValueError(f"there is nothing to plot, because the dimension {name} is empty")
        if size > 1 and name not in _AXES:
            raise ValueError(
                f"a map shows one grid, but the dimension {name} has the length {size}; "
                f"select one grid first, as in .isel({name}=0)"
            )
    chosen = chosen.squeeze([name for name in chosen.dims if name not in _AXES]).compute()
    arrays = [chosen[name] for name in names] if is_dataset else [chosen]
    if arrays[0].dtype.kind not in "biuf":
        raise TypeError(f"a map needs numbers, not values of the type {arrays[0].dtype}")
    return [array.transpose(*_AXES) for array in arrays]


def _eastward(longitudes: Array) -> tuple[Array, Array]:
    """Sort the longitudes eastward from the widest gap, and return them with their old places."""
    west = longitudes.min()
    centres, columns = np.unique(np.round(west + (longitudes - west) % 360, 9), return_index=True)
    gaps = np.diff(centres, prepend=centres[-1] - 360)
    # A full circle has no widest gap, and so keeps its own convention.
    first = int(gaps.argmax()) if gaps.max() > 1.5 * max(gaps[0], np.median(gaps)) else 0
    return np.append(centres[first:], centres[:first] + 360), np.roll(columns, -first)


def _box_size(array: Any, latitudes: Array, longitudes: Array) -> tuple[float, float]:
    """Return the height and width of a box. If only one of them is known, boxes are square."""
    sizes = (
        _size_along(latitudes + 90, array.latitude.attrs.get("resolution")),
        _size_along(longitudes, array.longitude.attrs.get("resolution")),
    )
    known = [size for size in sizes if size]
    if not known:
        raise ValueError("the size of a single box is unknown; pass a larger part of the grid")
    return known[0], known[-1]


def _size_along(centres: Array, resolution: float | None) -> float | None:
    """Return the size of the boxes on one axis, whose edges `analysis.grid` counts from 0.

    Even spacing comes first, because xarray keeps the `resolution` of a grid that it coarsens.
    """
    steps = np.diff(centres)
    if len(steps) > 2 and steps[-1] < steps[0]:
        steps = steps[:-1]  # Coarsening may leave a smaller box at the end.
    if len(steps) > 1 and np.allclose(steps, steps[0], rtol=1e-3):
        return float(steps[0])
    if resolution and np.allclose(centres / resolution % 1, 0.5, atol=1e-3):
        return float(resolution)
    return float(np.diff(centres).min()) if len(centres) > 1 else None


def _description(array: Any, attrs: dict[str, Any]) -> list[str]:
    """Say which part of a grid is shown. Its attributes about time describe the whole grid."""
    parts = []
    for name, coordinate in array.coords.items():
        if name == "time" and coordinate.dtype.kind == "M":
            parts.append(f"Period starting {coordinate.to_numpy().astype('M8[D]')}")
        elif name != "crs" and not coordinate.ndim:
            parts.append(f"{name} = {coordinate.to_numpy()}")
    lines = [", ".join(parts)] if parts else []
    return [*lines, f"where {attrs['where']}"] if "where" in attrs else lines
