"""Read a user's table of points."""

import warnings

import numpy as np
import pandas as pd

from ers_wsc._fields import Array


def usable(points: pd.DataFrame) -> tuple[Array, Array, Array, Array]:
    """The place in `points`, time, latitude and longitude of each point that has all three."""
    if not isinstance(points, pd.DataFrame):
        raise TypeError(f"points must be a pandas DataFrame, not {type(points).__name__}")

    def column(name: str) -> pd.Series:
        if name in points.columns:
            return points[name]
        if name in points.index.names:
            return pd.Series(points.index.get_level_values(name))
        raise ValueError(f"points has no column {name!r}; it needs time, latitude and longitude")

    def degrees(name: str, limit: int) -> Array:
        values: Array = pd.to_numeric(column(name)).to_numpy(float, na_value=np.nan)
        for at in np.flatnonzero(abs(values) > limit)[:1]:
            raise ValueError(f"point {points.index[at]} has {name} {values[at]}, outside ±{limit}")
        return values

    given = column("time")
    if pd.api.types.is_numeric_dtype(given.infer_objects()) and given.notna().any():
        raise TypeError("the time of points must be datetimes or ISO 8601 text, not numbers")
    parsed = pd.to_datetime(given, utc=True, format="ISO8601", errors="coerce")
    for at in np.flatnonzero(parsed.isna() & given.notna())[:1]:
        cause = f"has time {given.iloc[at]!r}, which is no datetime and no ISO 8601 text"
        raise ValueError(f"point {points.index[at]} {cause}")
    times = parsed.dt.tz_localize(None).to_numpy()
    latitude, longitude = degrees("latitude", 90), degrees("longitude", 360)
    is_lacking = np.isnat(times) | np.isnan(latitude) | np.isnan(longitude)
    if is_lacking.any():
        message = f"{is_lacking.sum():,} of the points left out, for want of a time or a position"
        warnings.warn(f"{message}; the first is {points.index[is_lacking.argmax()]}", stacklevel=4)
    places = np.flatnonzero(~is_lacking)
    return places, microseconds(times[places]), latitude[places], longitude[places]


def microseconds(times: Array) -> Array:
    return times.astype("M8[us]").view(np.int64)
