"""The box that a map is asked to show."""

import numpy as np

from ers_wsc._archive.selection import Box, BoxTest

SMALLEST_VIEW = 0.01
CELL_DIAGONAL = 0.32
"""Degrees of arc. A box of this size within a swath holds the middle of a cell."""


def eastward(box: Box) -> Box:
    """The same box with 0 <= east - west <= 360. Refuses what `Tape.select` refuses."""
    BoxTest.of(box)
    west, south, east, north = map(float, box)
    return (
        west,
        south,
        west + (min(east - west, 360) if east >= west else (east - west) % 360),
        north,
    )


def at_least(box: Box, size: float) -> Box:
    """An eastward box, grown about its middle until each side is `size` degrees of arc."""
    west, south, east, north = box
    if north - south < size:
        middle = float(np.clip((south + north) / 2, size / 2 - 90, 90 - size / 2))
        south, north = max(middle - size / 2, -90), min(middle + size / 2, 90)
    width = min(size / np.cos(np.radians(np.clip(0, south, north))), 360)
    if east - west < width:
        west, east = (west + east - width) / 2, (west + east + width) / 2
    turns = 360 if east > 360 else -360 if west < -360 else 0
    return west - turns, south, east - turns, north
