"""Choose a projection that suits the cells."""

from dataclasses import dataclass
from typing import Any

import cartopy.crs as ccrs
import numpy as np

from ers_wsc._model import Array

_SPHERE = ccrs.Globe(ellipse=None, semimajor_axis=6_371_000, semiminor_axis=6_371_000)
_GEOGRAPHIC = ccrs.PlateCarree(globe=_SPHERE)
_WIDEST_REGION = 60  # degrees from its centre


@dataclass(frozen=True)
class Frame:
    """A conformal map centred on the cells or, if they are far apart, part of a world map."""

    projection: Any
    radius: float
    """Degrees from the centre to the farthest cell."""
    central_longitude: int = 0
    """Of the world map: Greenwich, or the date line if that makes the map narrower."""

    @classmethod
    def around(cls, longitude: Array, latitude: Array) -> "Frame":
        points = _unit_vectors(longitude, latitude)
        centre = points.min(axis=0) + points.max(axis=0)
        centre /= np.linalg.norm(centre) or 1
        radius = float(np.degrees(np.arccos(np.clip((points @ centre).min(), -1, 1))))
        if radius > _WIDEST_REGION:
            is_pacific = np.ptp(longitude % 360) + 10 < np.ptp((longitude + 180) % 360)
            middle = 180 if is_pacific else 0
            return cls(ccrs.PlateCarree(middle, globe=_SPHERE), radius, middle)
        x, y, z = centre
        north, east = np.degrees([np.arcsin(z), np.arctan2(y, x)]).tolist()
        return cls(ccrs.Stereographic(north, east, globe=_SPHERE), radius)

    @property
    def is_world(self) -> bool:
        return self.radius > _WIDEST_REGION

    def project(self, longitude: Array, latitude: Array) -> Array:
        """Map coordinates, on a new last axis."""
        if self.is_world:
            return np.stack([(longitude - self.central_longitude + 180) % 360 - 180, latitude], -1)
        flat = self.projection.transform_points(_GEOGRAPHIC, longitude.ravel(), latitude.ravel())
        return np.asarray(flat[:, :2]).reshape(*latitude.shape, 2)

    def directions(self, longitude: Array, latitude: Array, east: Array, north: Array) -> Array:
        """Unit vectors on the map. On the world map, north is up and angles are kept."""
        if self.is_world:
            steps = np.stack([east, north], axis=-1)
        else:
            here = _unit_vectors(longitude, latitude)
            eastward = _unit_vectors(longitude + 90, np.zeros_like(latitude))
            moved = here + 1e-4 * (
                east[:, None] * eastward + north[:, None] * np.cross(here, eastward)
            )
            x, y, z = moved.T
            ahead = np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))
            steps = self.project(*ahead) - self.project(longitude, latitude)
        return np.asarray(steps / np.linalg.norm(steps, axis=-1, keepdims=True))


def _unit_vectors(longitude: Array, latitude: Array) -> Array:
    east, north = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
