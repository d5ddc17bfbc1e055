"""Synthetic products that look like ERS-1's: an unbroken swath over any number of orbits.

The swath follows a circular orbit over a spherical Earth. The winds and the windless "land" are
made up, and the backscatter is a toy formula with a plausible shape, not a model function.

    SyntheticTape(orbit_products(1000)).write(folder)
"""

import functools
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from tools.tapes.tape_builder import CELL_FIELDS, NO_BEAM, NO_WIND, Cells, Fields, Product

EARTH_RADIUS, ALTITUDE = 6371.0, 785.0  # km
INCLINATION = np.radians(98.52)
PERIOD, SIDEREAL_DAY = 6028.0, 86164.0  # s
ROW_INTERVAL = 25 / (2 * np.pi * EARTH_RADIUS) * PERIOD
GROUND_RANGE = 250 + 25 * np.arange(19)  # km to the right of the track
FIRST_NODE_TIME, FIRST_NODE_LONGITUDE = datetime(1993, 3, 13, 22, 41), np.radians(-9.5)
SQUINT = np.array([-45, 0, 45])[:, None, None]
BLOCK = 32


class Swath(NamedTuple):
    """The geometry of a swath, in degrees.

    The last two axes of each array are (row, cell), except for `heading`, which is the heading
    at the middle row.
    """

    latitude: np.ndarray
    longitude: np.ndarray
    look: np.ndarray
    incidence: np.ndarray
    heading: np.ndarray


def subsatellite(seconds: np.ndarray) -> np.ndarray:
    """Return the sub-satellite points as Earth-fixed unit vectors.

    `seconds` is the time after the first ascending node.
    """
    along = 2 * np.pi * seconds / PERIOD
    node = FIRST_NODE_LONGITUDE - 2 * np.pi * seconds / SIDEREAL_DAY
    equatorial = (np.cos(along) + 1j * np.sin(along) * np.cos(INCLINATION)) * np.exp(1j * node)
    return np.stack([equatorial.real, equatorial.imag, np.sin(along) * np.sin(INCLINATION)], -1)


def bearing(position: np.ndarray, direction: np.ndarray) -> np.ndarray:
    (x, y, z), (dx, dy, dz) = np.moveaxis(position, -1, 0), np.moveaxis(direction, -1, 0)
    east, north = x * dy - y * dx, (x * x + y * y) * dz - z * (x * dx + y * dy)
    return np.degrees(np.arctan2(east, north)) % 360


def swath(seconds: np.ndarray) -> Swath:
    """Return the positions and the beam angles of the rows that are measured at `seconds`."""
    nadir = subsatellite(seconds)[..., None, :]
    forward = subsatellite(seconds + 1)[..., None, :] - nadir
    right = np.cross(forward, nadir)
    right /= np.linalg.norm(right, axis=-1, keepdims=True)
    across = (GROUND_RANGE / EARTH_RADIUS)[:, None]
    position = nadir * np.cos(across) + right * np.sin(across)
    look = bearing(position, right)[..., None, :, :] + SQUINT
    arc = GROUND_RANGE / EARTH_RADIUS / np.cos(np.radians(SQUINT))
    height_ratio = EARTH_RADIUS / (EARTH_RADIUS + ALTITUDE)
    incidence = np.degrees(np.arctan2(np.sin(arc), np.cos(arc) - height_ratio))
    return Swath(
        latitude=np.degrees(np.arcsin(position[..., 2])),
        longitude=np.degrees(np.arctan2(position[..., 1], position[..., 0])),
        look=look - 360 * np.floor(look / 360),
        incidence=np.broadcast_to(incidence, look.shape),
        heading=bearing(nadir[..., 9, 0, :], forward[..., 9, 0, :]),
    )


def stored_cells(
    place: Swath,
    wind: np.ndarray,
    *,
    no_wind: np.ndarray,
    lost: np.ndarray,
    kp: np.ndarray,
    noise: np.ndarray | float = 0,
) -> Cells:
    """Return the cells as the integers that a tape stores.

    `wind` is eastward + 1j * northward m/s, and `noise` is added to σ° in dB.
    """
    speed, blows_from = np.abs(wind), (270 - np.angle(wind, deg=True)) % 360
    upwind = np.radians(blows_from[..., None, :, :] - place.look)
    level = 15 * np.log10(speed + 1)[..., None, :, :]
    sigma0 = level - 0.5 * place.incidence - 9 + 2 * np.cos(2 * upwind) + noise
    no_wind = no_wind | lost.any(axis=-3) | (speed < 1.2)
    cells = {
        "node_number": np.broadcast_to(np.arange(1, 362).reshape(19, 19), speed.shape),
        "latitude": place.latitude * 1000,
        "longitude": np.rint(place.longitude * 1000).astype(int) % 360_000,
        "sigma0": np.where(lost, NO_BEAM, sigma0 * 1e7),
        "incidence_angle": place.incidence * 10,
        "look_angle": place.look * 10,
        "kp": np.where(lost, 255, kp),
        "missing_packets": lost * 12,
        "wind_speed": np.where(no_wind, NO_WIND, speed * 5),
        "wind_direction": np.where(no_wind, NO_WIND, np.rint(blows_from / 2).astype(int) % 180),
        "confidence": np.zeros(speed.shape),
    }
    return {name: np.rint(values).astype(CELL_FIELDS[name][0]) for name, values in cells.items()}


@functools.lru_cache
def orbit_fields(orbit: int) -> Fields:
    """Return the time and state vector of the orbit's ascending node."""
    ends = subsatellite(orbit * PERIOD + np.array([0, 1e-3])) * (EARTH_RADIUS + ALTITUDE) * 1000
    stored = [*ends[0] * 100, *(ends[1] - ends[0]) * 1000 * 100_000]
    vector = {(173 + 4 * axis, 176 + 4 * axis): round(value) for axis, value in enumerate(stored)}
    time = FIRST_NODE_TIME + timedelta(seconds=orbit * PERIOD)
    return {(149, 172): f"{time:%d-%b-%Y %H:%M:%S}.000".upper(), **vector}


def product(number: int, seconds: float, cells: Cells, heading: float) -> Product:
    """Return the product whose first row is measured at `seconds`."""
    orbit = int(seconds // PERIOD)
    header = {(207, 210): round(heading * 1000) % 360_000, **orbit_fields(orbit)}
    sense = "D" if 90 <= heading <= 270 else "A"
    entry = {(83, 83): sense, (84, 87): (26 + orbit) % 501 + 1, (88, 92): 8712 + orbit}
    start = FIRST_NODE_TIME + timedelta(seconds=round(seconds, 3))
    return Product(number, start, cells, header, entry)


def orbit_products(count: int, first: int = 0) -> list[Product]:
    """Return `count` products of one endless swath, starting at the index `first`.

    There are about 84 products per orbit and 1,208 per day. A product depends only on its index,
    so calls with overlapping ranges return exact repeats.
    """
    blocks = range(first // BLOCK, -(-(first + count) // BLOCK))
    return [each for block in blocks for each in _block(block)][first % BLOCK :][:count]


def _block(block: int) -> list[Product]:
    rng = np.random.default_rng(block)
    indices = block * BLOCK + np.arange(BLOCK)
    seconds = (indices[:, None] * 19 + np.arange(19)) * ROW_INTERVAL
    place = swath(seconds)
    north, east = (np.radians(a, dtype=np.float32) for a in (place.latitude, place.longitude))
    days = (seconds[..., None] / 86400).astype(np.float32)
    # The winds are trade winds and westerlies, with waves that drift eastward through them.
    wave, strength = 5 * east - 0.9 * days, 2 + 6 * np.sin(2 * north) ** 2
    eastward = -7 * np.cos(4 * north) + strength * np.cos(wave) * np.cos(9 * north)
    northward = strength * np.sin(wave) * np.sin(9 * north) - 2 * np.sin(6 * north)
    noise = rng.standard_normal((5, *north.shape), np.float32)
    land = np.sin(2 * east + 1) * np.cos(2.5 * north) + 0.4 * np.sin(5 * east + 7 * north) > 0.55
    lost = np.zeros(place.look.shape, bool)
    lost[indices % 97 == 50, :2, 8:11] = True
    cells = stored_cells(
        place,
        eastward + 0.35 * noise[0] + 1j * (northward + 0.35 * noise[1]),
        no_wind=land | (np.abs(place.latitude) > 76) | (rng.random(north.shape) < 0.004),
        lost=lost,
        kp=rng.integers(4, 9, lost.shape, np.uint8),
        noise=0.2 * np.moveaxis(noise[2:], 0, 1),
    )
    return [
        product(index + 1, seconds[at, 0], {n: a[at] for n, a in cells.items()}, place.heading[at])
        for at, index in enumerate(indices.tolist())
    ]
