"""Choose products by time and place."""

import math
from collections.abc import Sized
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ers_wsc._decode.columns import Array
from ers_wsc._model.stack import Stack

Instant = str | date | np.datetime64 | None
Period = tuple[Instant, Instant]
Box = tuple[float, float, float, float]

_MICRO = 1_000_000


@dataclass(frozen=True)
class TimeTest:
    start: np.datetime64 | None
    end: np.datetime64 | None

    @classmethod
    def of(cls, period: Period) -> "TimeTest":
        if isinstance(period, str) or not isinstance(period, Sized) or len(period) != 2:
            raise ValueError(f"time must be (start, end), not {period!r}")
        start, end = map(_instant, period)
        if start is not None and end is not None and start > end:
            raise ValueError(f"time starts at {start}, after its end at {end}")
        return cls(start, end)

    def __call__(self, times: Array) -> NDArray[np.bool_]:
        is_inside = ~np.isnat(times)
        if self.start is not None:
            is_inside &= times >= self.start
        if self.end is not None:
            is_inside &= times <= self.end
        return is_inside


def _instant(value: Instant) -> np.datetime64 | None:
    if value is None:
        return None
    if hasattr(value, "dtype"):  # such as one element of a dataset's times
        value = cast(Instant, np.asarray(value)[()])
    if isinstance(value, str):
        try:
            value = datetime.fromisoformat(value)
        except ValueError:
            raise ValueError(
                f"{value!r} is not a time like 1993-03-14 or 1993-03-14T06:30"
            ) from None
    if isinstance(value, datetime) and value.tzinfo:
        return np.datetime64(value.replace(tzinfo=None), "us") - np.timedelta64(
            value.utcoffset() or timedelta()
        )
    if not isinstance(value, date | np.datetime64) or np.isnat(np.datetime64(value)):
        raise ValueError(f"{value!r} is not a time")
    instant: np.datetime64 = np.datetime64(value).astype("datetime64[us]")
    return instant


@dataclass(frozen=True)
class BoxTest:
    """Longitudes are whole microdegrees, so that an edge is exact in either convention."""

    west: int
    width: int
    south: float
    north: float

    @classmethod
    def of(cls, box: Box) -> "BoxTest":
        if len(box) != 4 or not all(map(math.isfinite, box)):
            raise ValueError(f"bbox must be four numbers (west, south, east, north), not {box!r}")
        west, south, east, north = box
        if not -90 <= south <= north <= 90:
            raise ValueError(f"bbox needs -90 <= south <= north <= 90, not {south} and {north}")
        if max(abs(west), abs(east)) > 360:
            raise ValueError(f"bbox longitudes must lie within ±360, not {west} and {east}")
        width = round(east * _MICRO) - round(west * _MICRO)
        return cls(
            round(west * _MICRO), width if width >= 0 else width % (360 * _MICRO), south, north
        )

    def __call__(self, latitude: Array, longitude: Array) -> NDArray[np.bool_]:
        """Which products have a cell in the box."""
        eastward = (np.rint(longitude * _MICRO).astype(np.int64) - self.west) % (360 * _MICRO)
        is_inside = (eastward <= self.width) & (latitude >= self.south) & (latitude <= self.north)
        result: NDArray[np.bool_] = is_inside.any(axis=(1, 2))
        return result


@dataclass(frozen=True)
class Selection:
    time: TimeTest | None
    bbox: BoxTest | None

    @classmethod
    def of(cls, *, time: Period | None = None, bbox: Box | None = None) -> "Selection":
        return cls(
            None if time is None else TimeTest.of(time), None if bbox is None else BoxTest.of(bbox)
        )

    def __call__(self, stack: Stack) -> Stack:
        if self.time:
            stack = stack.take(self.time(stack.times))
        if self.bbox and len(stack):
            hits = [self.bbox(**batch.read(["latitude", "longitude"])) for batch in stack.batches()]
            stack = stack.take(np.concatenate(hits))
        return stack
