"""Adjust the box that a map is asked to show.

A map is at least 0.01° wide and high. The area that is searched for cells is at least 0.32° (36 km)
each way, so that a box between the centres of cells still finds those cells.
"""

import numpy as np

from ers_wsc._archive.selection import Box, BoxTest
from ers_wsc._arguments import plain

SMALLEST_VIEW = 0.01
CELL_DIAGONAL = 0.32
"""Within a swath, a box of this size, in degrees of arc, always contains the centre of a cell."""


def eastward(box: Box) -> Box:
    """Return the same box with 0 <= east - west <= 360. Validate it as `Tape.select` does."""
    BoxTest.of(box)
    west, south, east, north = (float(plain(edge)) for edge in box)
    width = min(east - west, 360) if east >= west else (east - west) % 360
    return west, south, west + width, north


def at_least(box: Box, size: float) -> Box:
    """Grow an eastward box about its middle until each side is at least `size` degrees of arc."""
    west, south, east, north = box
    if north - south < size:
        middle = float(np.clip((south + north) / 2, size / 2 - 90, 90 - size / 2))
        south, north = max(middle - size / 2, -90), min(middle + size / 2, 90)
    width = min(size / np.cos(np.radians(np.clip(0, south, north))), 360)
    if east - west < width:
        west, east = (west + east - width) / 2, (west + east + width) / 2
    if east > 360:
        west, east = west - 360, east - 360
    elif west < -360:
        west, east = west + 360, east + 360
    return west, south, east, north
