"""Read a user's table of points."""

import warnings

import numpy as np
import pandas as pd

from ers_wsc._fields import Array


def usable_points(points: pd.DataFrame) -> tuple[Array, Array, Array, Array]:
    """Return the row number, time, latitude and longitude of each point that lacks none."""
    if not isinstance(points, pd.DataFrame):
        raise TypeError(f"points must be a pandas DataFrame, not {type(points).__name__}")
    times = _times(points)
    latitude = _degrees(points, "latitude", 90)
    longitude = _degrees(points, "longitude", 360)
    is_lacking = np.isnat(times) | np.isnan(latitude) | np.isnan(longitude)
    if is_lacking.any():
        message = f"{is_lacking.sum():,} of the points left out, for want of a time or a position"
        warnings.warn(f"{message}; the first is {points.index[is_lacking.argmax()]}", stacklevel=4)
    rows = np.flatnonzero(~is_lacking)
    return rows, microseconds(times[rows]), latitude[rows], longitude[rows]


def _column(points: pd.DataFrame, name: str) -> pd.Series:
    if name in points.columns:
        return points[name]
    if name in points.index.names:
        return pd.Series(points.index.get_level_values(name))
    raise ValueError(f"points has no column {name!r}; it needs time, latitude and longitude")


def _degrees(points: pd.DataFrame, name: str, limit: int) -> Array:
    values: Array = pd.to_numeric(_column(points, name)).to_numpy(float, na_value=np.nan)
    outside = np.flatnonzero(abs(values) > limit)
    if len(outside):
        row = outside[0]
        raise ValueError(f"point {points.index[row]} has {name} {values[row]}, outside ±{limit}")
    return values


def _times(points: pd.DataFrame) -> Array:
    """Return the time of each point in UTC, or NaT where it has none."""
    given = _column(points, "time")
    if pd.api.types.is_numeric_dtype(given.infer_objects()) and given.notna().any():
        raise TypeError("the time of points must be datetimes or ISO 8601 text, not numbers")
    parsed = pd.to_datetime(given, utc=True, format="ISO8601", errors="coerce")
    unreadable = np.flatnonzero(parsed.isna() & given.notna())
    if len(unreadable):
        row = unreadable[0]
        cause = f"has time {given.iloc[row]!r}, which is no datetime and no ISO 8601 text"
        raise ValueError(f"point {points.index[row]} {cause}")
    times: Array = parsed.dt.tz_localize(None).to_numpy()
    return times


def microseconds(times: Array) -> Array:
    return times.astype("M8[us]").view(np.int64)
