"""Read a user's table of points."""

import re

import numpy as np
import pandas as pd

from ers_wsc._archive.periods import HOW_TO_WRITE_A_TIME, has_doubtful_zone
from ers_wsc._fields import Array
from ers_wsc._issues import warn_user
from ers_wsc._variables.where import Where

_OFFSET = re.compile(r"\d[T ]\d.*[Z+-]", re.IGNORECASE)
_SPELLINGS = {"time": ("time",), "latitude": ("latitude", "lat"), "longitude": ("longitude", "lon")}


def usable_points(points: pd.DataFrame) -> tuple[Array, Array, Array, Array]:
    """Return the row number, time, latitude and longitude of each point with no missing value."""
    if not isinstance(points, pd.DataFrame):
        raise TypeError(f"points must be a pandas DataFrame, not {type(points).__name__}")
    times = _times(points)
    latitude = _degrees(points, "latitude", 90)
    longitude = _degrees(points, "longitude", 360)
    is_lacking = np.isnat(times) | np.isnan(latitude) | np.isnan(longitude)
    if is_lacking.any():
        count = int(is_lacking.sum())
        subject = "1 point is" if count == 1 else f"{count:,} points are"
        warn_user(
            f"{subject} left out because the time or the position is missing; "
            f"the first such point has the label {points.index[is_lacking.argmax()]}"
        )
    if not points.index.is_unique:
        label = points.index[points.index.duplicated()][0]
        warn_user(
            f"the index labels of the points are not unique (the first repeated label is {label}), "
            "so a join on the column `point` would pair a match with every point that has its "
            "label; use points.reset_index()"
        )
    rows = np.flatnonzero(~is_lacking)
    return rows, microseconds(times[rows]), latitude[rows], longitude[rows]


def warn_of_no_match(point_times: Array, start_times: Array, where: Where | None) -> None:
    """Warn that nothing matched, and report the time spans of the points and of the products.

    The usual cause is a wrong date, or points that are too far apart in time.
    """
    if len(point_times) and len(start_times):
        wind = f"wind, with or without where={where.text!r}," if where else "wind"
        warn_user(
            f"no {wind} is within max_km and max_minutes of any point. The points run from "
            f"{_span(point_times)}, and the products from {_span(start_times)}. If the points are "
            "hours apart, interpolate between them or increase max_minutes"
        )


def _span(times: Array) -> str:
    return " to ".join(np.datetime_as_string(np.array([times.min(), times.max()]), "m", "UTC"))


def _column(points: pd.DataFrame, name: str) -> pd.Series:
    """Find a column or an index level by its exact name, or else by any accepted spelling."""
    labels = [*points.columns, *(level for level in points.index.names if level is not None)]
    found = [name]
    if name not in points.columns and name not in points.index.names:
        spelt = [label for label in labels if str(label).strip().lower() in _SPELLINGS[name]]
        found = list(dict.fromkeys(spelt))
    if not found:
        raise ValueError(
            f"points has no column {name!r}; it needs time, latitude (or lat) and longitude "
            f"(or lon), in any letter case, but its columns are {labels}"
        )
    label = found[0]
    if label in points.columns:
        column = points[label]
    else:
        column = pd.Series(points.index.get_level_values(label), name=label)
    if len(found) > 1 or column.ndim > 1:
        raise ValueError(
            f"points has more than one column for the {name}: {', '.join(map(repr, found))}; "
            f"make sure that exactly one column is named {name!r}"
        )
    return column


def _degrees(points: pd.DataFrame, name: str, limit: int) -> Array:
    given = _column(points, name)
    try:
        values: Array = pd.to_numeric(given).to_numpy(float, na_value=np.nan)
    except ValueError as error:
        raise ValueError(f"the column {given.name!r} of points must be numbers: {error}") from None
    outside = np.flatnonzero(abs(values) > limit)
    if len(outside):
        row = outside[0]
        cause = f"has {given.name} {values[row]}, outside ±{limit}"
        raise ValueError(f"point {points.index[row]} {cause}")
    return values


def _times(points: pd.DataFrame) -> Array:
    """Return the time of each point in UTC, or NaT where it has none."""
    given = _column(points, "time")
    if pd.api.types.is_numeric_dtype(given.infer_objects()) and given.notna().any():
        cause = "must be datetimes or ISO 8601 text, not numbers"
        raise TypeError(f"the column {given.name!r} of points {cause}")
    # pandas 2 gives a time without a UTC offset the offset of the previous time, so times with and
    # without an offset are parsed separately.
    has_offset = np.zeros(len(given), bool)
    if not pd.api.types.is_datetime64_any_dtype(given):
        has_offset[:] = [_OFFSET.search(str(time).strip()) is not None for time in given]
    times = np.empty(len(given), "M8[us]")
    for kind in (has_offset, ~has_offset):
        parsed = pd.to_datetime(given[kind], utc=True, format="ISO8601", errors="coerce")
        times[kind] = pd.DatetimeIndex(parsed).tz_localize(None).to_numpy()
    unreadable = np.flatnonzero(np.isnat(times) & given.notna().to_numpy())
    if len(unreadable):
        row = unreadable[0]
        cause = f"has {given.name} {given.iloc[row]!r}, which is not a datetime or ISO 8601 text"
        raise ValueError(f"point {points.index[row]} {cause}")
    for label, time in zip(points.index[has_offset], given[has_offset], strict=True):
        if isinstance(time, str) and has_doubtful_zone(time):
            cause = f"has {given.name} {time!r}, whose last part may not be a time zone"
            raise ValueError(f"point {label} {cause}. {HOW_TO_WRITE_A_TIME}")
    return times


def microseconds(times: Array) -> Array:
    return times.astype("M8[us]").view(np.int64)
