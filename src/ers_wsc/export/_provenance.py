"""Make the attributes that say where an output comes from, and what time and area it covers."""

import json
from collections.abc import Iterable

import numpy as np

from ers_wsc._fields import CELL_COLUMNS, Array
from ers_wsc._issues import printable
from ers_wsc._version import __version__

LAYOUT_VERSION = 2
SOURCE_INDEX = {"long_name": "place of the product's tape in the attribute source_files, from 0"}
_, _STEPS_PER_DEGREE = CELL_COLUMNS["longitude"].scale or (1, 1)
_TURN = 360 * _STEPS_PER_DEGREE


def provenance(names: Iterable[str]) -> dict[str, str]:
    """Return the attributes of an output that is made from the tapes called `names`."""
    return {
        "source_files": json.dumps([printable(name) for name in names]),
        "ers_wsc_version": __version__,
        "ers_wsc_layout_version": str(LAYOUT_VERSION),
    }


class Coverage:
    """Tracks the time and area that an output covers, batch by batch in constant memory."""

    def __init__(self, *, wrap_longitude: bool = False) -> None:
        """`add` accepts either longitude convention. `wrap_longitude` selects the reported one."""
        self._seam = -_TURN // 2 if wrap_longitude else 0
        self._times = np.empty(0, "M8[ms]")
        self._latitudes = np.empty(0)
        self._has_longitude = np.zeros(_TURN, bool)

    def add(self, times: Array, latitudes: Array, longitudes: Array) -> None:
        """Add times and positions of any shape. NaT and NaN are ignored."""
        self._times = _extremes(self._times, np.asarray(times, "M8[ms]"))
        self._latitudes = _extremes(self._latitudes, latitudes)
        steps = np.rint(longitudes[np.isfinite(longitudes)] * _STEPS_PER_DEGREE).astype(np.int64)
        self._has_longitude[(steps - self._seam) % _TURN] = True

    def attributes(self) -> dict[str, str | float]:
        """Return the coverage as ACDD (Attribute Convention for Data Discovery) attributes.

        The area runs eastward from lon_min, which can exceed lon_max.
        """
        attrs: dict[str, str | float] = {}
        if self._times.size:
            start, end = np.datetime_as_string(self._times, timezone="UTC").tolist()
            attrs |= {"time_coverage_start": start, "time_coverage_end": end}
        for axis, ends, units in (
            ("lat", self._latitudes, "degrees_north"),
            ("lon", self._west_and_east(), "degrees_east"),
        ):
            if ends.size:
                attrs[f"geospatial_{axis}_min"], attrs[f"geospatial_{axis}_max"] = ends.tolist()
                attrs[f"geospatial_{axis}_units"] = units
        return attrs

    def _west_and_east(self) -> Array:
        """Return the longitudes on either side of the widest gap between the added longitudes."""
        steps = np.flatnonzero(self._has_longitude)
        if not steps.size:
            return steps
        gaps = np.diff(steps, prepend=steps[-1] - _TURN)
        # Favour the gap at the seam (0° or ±180°), so that global data run from seam to seam.
        gaps[0] += _STEPS_PER_DEGREE
        west = gaps.argmax()
        ends: Array = (steps[[west, west - 1]] + self._seam) / _STEPS_PER_DEGREE
        return ends


def _extremes(ends: Array, values: Array) -> Array:
    """Return the minimum and maximum over both arrays, or an empty array if all are missing."""
    if values.size:
        ends = np.append(ends, [np.fmin.reduce(values, None), np.fmax.reduce(values, None)])
    ends = np.sort(ends[~np.isnan(ends)])
    return ends[[0, -1]] if ends.size else ends
