"""Choose a projection, and the part of it to show, for the cells or for a box.

Without a box, the map is stereographic if all cells lie within 60° of their common centre.
Otherwise it is part of a world map, centred on Greenwich or on the date line.

A box is shown exactly, with straight meridians. It is instead outlined on a stereographic map if it
lies within 60° of its centre, and either spans over 180° of longitude or has a northern and a
southern edge that differ more than twofold in length.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import cartopy.crs as ccrs
import numpy as np

from ers_wsc._archive.selection import Box
from ers_wsc._fields import Array

_EARTH_RADIUS = 6_371_000
_SPHERE = ccrs.Globe(ellipse=None, semimajor_axis=_EARTH_RADIUS, semiminor_axis=_EARTH_RADIUS)
_WIDEST_REGION = 60  # degrees from its centre
_REGION_INCHES, _WORLD_INCHES = np.array([6.0, 6.0]), np.array([10.0, 6.0])
_LONGEST_STEP = 0.5  # Neighbouring cells lie about half this many degrees of arc apart.


@dataclass(frozen=True)
class _View(ABC):
    """Describes what a map shows. Points on a map are arrays with x and y on the first axis."""

    projection: Any
    low: Array
    high: Array
    """`low` and `high` are the corners of what is shown."""
    radius: float
    """The farthest place of interest lies this many degrees from the centre."""
    aspect: float = 1
    """A unit of y is drawn this many times as long as a unit of x."""
    room: Array | None = None
    """The inches that the map may take, if it is fitted into a given size."""

    @property
    def is_fitted(self) -> bool:
        return self.room is not None

    @property
    def is_world(self) -> bool:
        return self.radius > _WIDEST_REGION

    @property
    def inches(self) -> Array:
        shape = (self.high - self.low) * (1, self.aspect)
        room = _WORLD_INCHES if self.is_world or shape[0] > 2 * shape[1] else _REGION_INCHES
        if self.room is not None:
            room = self.room
        return np.asarray(shape * (room / shape).min())

    @abstractmethod
    def project(self, longitude: Array, latitude: Array) -> Array: ...

    @abstractmethod
    def unproject(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of points. The arrays broadcast together."""

    @abstractmethod
    def steps(self, points: Array, axis: int) -> Array:
        """Return each cell's step to the next along `axis`, capped at a plausible length."""

    @abstractmethod
    def directions(self, points: Array, east: Array, north: Array) -> Array:
        """Turn eastward and northward components into unit vectors on the paper."""


@dataclass(frozen=True, kw_only=True)
class Cylinder(_View):
    """Draws meridians and parallels straight and evenly spaced. x and y are in degrees."""

    central_longitude: float

    def project(self, longitude: Array, latitude: Array) -> Array:
        return np.array([_within_half_turn(longitude - self.central_longitude), latitude], "f4")

    def unproject(self, x: Array, y: Array) -> tuple[Array, Array]:
        return x + self.central_longitude, y

    def steps(self, points: Array, axis: int) -> Array:
        x, y = _median_steps(_within_half_turn(np.diff(points, axis=axis)), axis)
        widest = _LONGEST_STEP / np.maximum(np.cos(np.radians(points[1])), 0.01)
        return np.array([x.clip(-widest, widest), y.clip(-_LONGEST_STEP, _LONGEST_STEP)])

    def directions(self, points: Array, east: Array, north: Array) -> Array:
        """Keep north up and angles true, however the map is stretched."""
        return np.array([east, north])


@dataclass(frozen=True, kw_only=True)
class Plane(_View):
    """Draws a stereographic map, which preserves angles. x and y are in metres."""

    centre: tuple[float, float]

    def project(self, longitude: Array, latitude: Array) -> Array:
        return _stereographic(longitude, latitude, self.centre)

    def unproject(self, x: Array, y: Array) -> tuple[Array, Array]:
        x, y = x / (2 * _EARTH_RADIUS), y / (2 * _EARTH_RADIUS)
        # These are the parts of a vector to the place, in the axes of the map.
        east, north, up = 2 * x, 2 * y, 1 - x * x - y * y
        tilt = np.radians(self.centre[1])
        outward, polar = (
            np.cos(tilt) * up - np.sin(tilt) * north,
            np.sin(tilt) * up + np.cos(tilt) * north,
        )
        longitude = self.centre[0] + np.degrees(np.arctan2(east, outward))
        return longitude, np.degrees(np.arctan2(polar, np.hypot(east, outward)))

    @property
    def reach(self) -> float:
        """Return the distance in degrees from the centre to the farthest corner."""
        corner = np.hypot(*np.maximum(-self.low, self.high))
        return float(np.degrees(2 * np.arctan(corner / (2 * _EARTH_RADIUS))))

    def distances(self, longitude: Array, latitude: Array) -> Array:
        """Return the distance in degrees from the centre to each place."""
        cosines = _unit_vectors(*np.array(self.centre)) @ _unit_vectors(longitude, latitude)
        return np.asarray(np.degrees(np.arccos(cosines.clip(-1, 1))))

    def steps(self, points: Array, axis: int) -> Array:
        longest = 2 * _EARTH_RADIUS * float(np.radians(_LONGEST_STEP))  # The scale stays under 2.
        return _median_steps(np.diff(points, axis=axis), axis).clip(-longest, longest)

    def directions(self, points: Array, east: Array, north: Array) -> Array:
        # The map rotates north by an angle that depends only on the place. That angle is computed
        # with complex numbers.
        place = (points[0] + 1j * points[1]) / (2 * _EARTH_RADIUS)
        pole = np.tan(np.radians(90 - self.centre[1]) / 2)
        from_north = 1 + 1j * place / pole if pole else 1j * place
        turn = from_north * (1 - 1j * place * pole)
        vectors = (east + 1j * north) * np.exp(1j * np.angle(turn))
        return np.array([vectors.real, vectors.imag])


Frame = Cylinder | Plane


def frame_around(longitude: Array, latitude: Array) -> Frame:
    """Choose a plane centred on the places or, if they are far apart, part of a world map."""
    centre, radius = _enclosing_circle(longitude, latitude)
    if radius <= _WIDEST_REGION:
        low, high = _bounds(_stereographic(longitude, latitude, centre))
        half = (high - low) * 0.55 + 40_000
        return _plane(centre, radius, (low + high) / 2, np.maximum(half, 0.7 * half.max()))
    is_pacific = np.ptp(longitude % 360) + 10 < np.ptp(_within_half_turn(longitude))
    middle = 180 if is_pacific else 0
    low, high = _bounds(np.array([_within_half_turn(longitude - middle), latitude]))
    margin = np.maximum(8, (0.4 * (high - low).max() - (high - low)) / 2)
    low, high = np.maximum(low - margin, (-180, -90)), np.minimum(high + margin, (180, 90))
    return Cylinder(_plate_carree(middle), low, high, radius, central_longitude=middle)


def frame_of(box: Box) -> Frame:
    """Show exactly the box or, where straight meridians would distort it, a plane around it.

    East must not be less than west.
    """
    west, south, east, north = box
    middle = float(_within_half_turn(np.array(west + east) / 2))
    half = (east - west) / 2
    longitude, latitude = np.meshgrid(np.linspace(-half, half, 181), np.linspace(south, north, 31))
    (_, centre_latitude), radius = _enclosing_circle(longitude.ravel(), latitude.ravel())
    short_edge, long_edge = np.sort(np.cos(np.radians([south, north])))
    if radius <= _WIDEST_REGION and (long_edge > 2 * short_edge or half > 90):
        centre = (middle, centre_latitude) if half < 180 else (0, float(np.copysign(90, north)))
        low, high = _bounds(_stereographic(longitude + middle, latitude, centre).reshape(2, -1))
        size = np.maximum(high - low, 0.3 * (high - low).max())
        return _plane(centre, radius, (low + high) / 2, size * 0.51)
    true_latitude = 0 if radius > _WIDEST_REGION else (south + north) / 2
    return Cylinder(
        _plate_carree(middle),
        np.array([-half, south]),
        np.array([half, north]),
        radius,
        1 / np.cos(np.radians(true_latitude)),
        central_longitude=middle,
    )


def _plate_carree(central_longitude: float) -> Any:
    return ccrs.PlateCarree(central_longitude, globe=_SPHERE)


def _plane(centre: tuple[float, float], radius: float, middle: Array, half: Array) -> Plane:
    projection = ccrs.Stereographic(centre[1], centre[0], globe=_SPHERE)
    return Plane(projection, middle - half, middle + half, radius, centre=centre)


def _stereographic(longitude: Array, latitude: Array, centre: tuple[float, float]) -> Array:
    """Project places as PROJ does to within a few metres, in a tenth of the time."""
    x, y, z = _unit_vectors((longitude - centre[0]).astype("f4"), latitude.astype("f4"))
    tilt = np.radians(centre[1])
    sine, cosine = float(np.sin(tilt)), float(np.cos(tilt))
    scale = 2 * _EARTH_RADIUS / np.maximum(1 + cosine * x + sine * z, 1e-6)
    return np.array([scale * y, scale * (cosine * z - sine * x)])


def _enclosing_circle(longitude: Array, latitude: Array) -> tuple[tuple[float, float], float]:
    """Return the centre and radius, in degrees, of a small circle around the places.

    The circle is not necessarily the smallest possible.
    """
    points = _unit_vectors(longitude, latitude)
    centre = np.add(*_bounds(points))
    x, y, z = centre
    nearness = (centre.astype(points.dtype) @ points).min() / (np.linalg.norm(centre) or 1)
    east, north, radius = np.degrees(
        [np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)), np.arccos(np.clip(nearness, -1, 1))]
    ).tolist()
    return (east, north), radius


def _unit_vectors(longitude: Array, latitude: Array) -> Array:
    east, north = np.radians(longitude), np.radians(latitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _bounds(points: Array) -> tuple[Array, Array]:
    return points.min(axis=1).astype(float), points.max(axis=1).astype(float)


def _within_half_turn(degrees: Array) -> Array:
    return np.asarray(degrees - 360 * np.rint(degrees / 360))


def _median_steps(steps: Array, axis: int) -> Array:
    """Give each cell the median of three nearby steps, so a misplaced cell stretches no other."""
    count = steps.shape[axis]
    middle = np.arange(count + 1).clip(1, count - 2)
    a, b, c = (steps.take(middle + shift, axis) for shift in (-1, 0, 1))
    # A step to a cell with no position is NaN, which fmin and fmax ignore.
    median: Array = np.fmax(np.fmin(a, b), np.fmin(np.fmax(a, b), c))
    median[np.isnan(median)] = 0
    return median
