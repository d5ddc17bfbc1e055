"""Read the ways in which people name a time or a period."""

import re
from collections.abc import Sequence, Sized
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ers_wsc._issues import WrongKindError

Instant = str | date | np.datetime64 | None
Period = tuple[Instant, Instant]
During = Instant | Sequence[Instant]

TICK = np.timedelta64(1, "us")
_SECOND = np.timedelta64(1, "s")
_CALENDAR = re.compile(r"(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?")
_CLOCK = re.compile(r"\d[T ](\d\d)(:?\d\d)?(:?\d\d)?(?:[.,](\d+))?")


class Span(NamedTuple):
    """What a time names: "1993-03" is a month, and a datetime an instant."""

    first: np.datetime64
    last: np.datetime64


def instants(period: Period) -> tuple[Span | None, Span | None]:
    """The ends of `time`, each of which stands for its first instant."""
    if isinstance(period, str) or not isinstance(period, Sized) or len(period) != 2:
        raise WrongKindError(f"time must be (start, end), not {period!r}; or use during")
    for end in period:
        if isinstance(end, str) and (parts := _CALENDAR.fullmatch(end)) and not parts[3]:
            raise ValueError(f"{end!r} is not a time but a period; pass it as during (--during)")
    start, end_ = map(_span, period)
    if start and end_ and start.first > end_.first:
        raise ValueError(f"time starts at {start.first}, after its end at {end_.first}")
    return start, end_


def whole_periods(during: During) -> tuple[np.datetime64 | None, np.datetime64 | None]:
    """The first and last instant of one period, or of a pair and all between."""
    ends: Any = (during.start, during.stop) if isinstance(during, slice) else during
    ends = list(ends) if np.ndim(ends) else [ends]
    if len(ends) not in (1, 2):
        raise WrongKindError(f'during must be a period such as "1993-03" or a pair, not {during!r}')
    start, end = _span(ends[0]), _span(ends[-1])
    if (
        len(ends) == 1
        and start
        and not isinstance(ends[0], str)
        and start.last - start.first < _SECOND
    ):
        raise WrongKindError(
            f"during must be a period, but {ends[0]!r} is an instant; pass its date"
        )
    if start and end and start.first > end.last:
        raise ValueError(f"during starts at {start.first}, after its end at {end.last}")
    return start.first if start else None, end.last if end else None


def _span(value: Any) -> Span | None:
    if value is None:
        return None
    if hasattr(value, "end_time"):  # a pandas Period
        return Span(
            *(np.datetime64(t.to_datetime64(), "us") for t in (value.start_time, value.end_time))
        )
    if hasattr(value, "dtype"):  # such as one element of a dataset's times
        value = np.asarray(value)[()]
    length = None
    if isinstance(value, str):
        value, length = _parsed(value)
    if isinstance(value, datetime) and value.tzinfo:
        offset = np.timedelta64(value.utcoffset() or timedelta())
        value = np.datetime64(value.replace(tzinfo=None), "us") - offset
    if not isinstance(value, date | np.datetime64):
        raise WrongKindError(f"{value!r} is not a time; pass text, a date or a datetime")
    start = np.datetime64(value)
    if np.isnat(start):
        raise ValueError(f"{value!r} is not a time")
    length = length or np.timedelta64(1, np.datetime_data(start.dtype))  # type: ignore[arg-type]
    first, after = (time.astype("datetime64[us]") for time in (start, start + length))
    return Span(first, max(first, after - TICK))


def _parsed(text: str) -> tuple[datetime | np.datetime64, np.timedelta64 | None]:
    """The time, and the length of its last written part where its type does not tell that."""
    try:
        if calendar := _CALENDAR.fullmatch(text.strip()):
            return np.datetime64("-".join(p.zfill(2) for p in calendar.groups() if p)), None
        time = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text!r} is not a time like 1993-03-14 or 1993-03-14T06:30") from None
    clock = _CLOCK.search(text)
    if clock is None:
        return time, np.timedelta64(1, "D")
    if clock[4]:
        return time, TICK * 10 ** max(0, 6 - len(clock[4]))
    return time, np.timedelta64(1 if clock[3] else 60 if clock[2] else 3600, "s")
