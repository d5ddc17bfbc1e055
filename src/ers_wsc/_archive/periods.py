"""Parse the times and periods that users pass as `time` and `during`.

A time is read or refused, and never guessed. The text is a year, a month, or an ISO 8601 date with
an optional time of day.
"""

import contextlib
import re
from collections.abc import Sequence, Sized
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ers_wsc._arguments import plain

Instant = str | date | np.datetime64 | None
Period = tuple[Instant, Instant]
During = Instant | Sequence[Instant]

TICK = np.timedelta64(1, "us")
_SECOND = np.timedelta64(1, "s")
_YEAR_OR_MONTH = re.compile(r"\d{4}(?:-\d\d)?")
# `datetime.fromisoformat` accepts more than this pattern, but misreads some of it. It reads a UTC
# offset after a date as the time of day, and a fraction of an hour as a fraction of a second.
_ISO_8601 = re.compile(
    r"""
    \d{4} -? (?: \d\d -? \d\d | W\d\d -? \d | (?P<week> W\d\d) )
    (?: [Tt _] (?P<hour> \d\d)
        (?: :? (?P<minute> \d\d)
            (?: :? (?P<second> \d\d) (?: [.,] (?P<fraction> \d+) )? )?
        )?
        (?: \s? (?: Z | [+-] \d\d (?: :? [0-5]\d ){0,2} ) )?
    )?
    """,
    re.VERBOSE,
)
_WESTERN_ZONE = re.compile(r"\d[Tt _]\s*(?P<clock>\d[\d:.,]*)\s*-(?P<hours>\d\d?)(?P<rest>[\d:]*)$")
HOW_TO_WRITE_A_TIME = (
    "Write minutes after a colon, and a time zone after the minutes, as in 1993-03-14T06:30-03:00"
)


class Span(NamedTuple):
    """The first and last instant of a time or period. For example, "1993-03" spans a month."""

    first: np.datetime64
    last: np.datetime64


def instants(period: Period) -> tuple[Span | None, Span | None]:
    """Parse the start and end of the argument `time`. Only the first instant of each is used."""
    if isinstance(period, str) or not isinstance(period, Sized) or len(period) != 2:
        raise TypeError(
            f"time must be (start, end), not {period!r}; to select one period, use during"
        )
    for end in period:
        if _is_year_or_month(end):
            raise ValueError(f"{end!r} is a period, not a time; pass it as during (--during)")
    start, end_ = map(_span, period)
    if start and end_ and start.first > end_.first:
        raise ValueError(f"the start of `time` ({start.first}) is after its end ({end_.first})")
    return start, end_


def _is_year_or_month(value: Instant) -> bool:
    value = plain(value)
    return isinstance(value, str) and _YEAR_OR_MONTH.fullmatch(value.strip()) is not None


def whole_periods(during: During) -> tuple[np.datetime64 | None, np.datetime64 | None]:
    """Return the first and last instant of a period, or of the range from one period to another."""
    ends = _one_or_two_ends(during)
    start, end = _span(ends[0]), _span(ends[-1])
    is_one_object = len(ends) == 1 and not isinstance(plain(ends[0]), str)
    if is_one_object and start and start.last - start.first < _SECOND:
        raise TypeError(
            f"`during` must be a period, but {ends[0]!r} is an instant; pass its date instead"
        )
    if start and end and start.first > end.last:
        raise ValueError(f"the start of `during` ({start.first}) is after its end ({end.last})")
    return start.first if start else None, end.last if end else None


def _one_or_two_ends(during: During) -> list[Any]:
    given: Any = (during.start, during.stop) if isinstance(during, slice) else during
    ends = list(given) if isinstance(given, list | tuple) or np.ndim(given) else [given]
    if len(ends) not in (1, 2):
        raise ValueError(
            f'during must be a period such as "1993-03", or a pair (start, end), not {during!r}'
        )
    return ends


def _span(value: Any) -> Span | None:
    """Return the first and last instant that a value covers, or None for an open end."""
    if value is None:
        return None
    if hasattr(value, "end_time"):  # The value is a pandas Period.
        first = np.datetime64(value.start_time.to_datetime64(), "us")
        last = np.datetime64(value.end_time.to_datetime64(), "us")
        return Span(first, last)
    if hasattr(value, "dtype"):  # The value may be one element of a dataset's times.
        value = np.asarray(value)[()]
    length = None
    if isinstance(value, str):
        value, length = _parse(value.strip())
    start = _to_utc(value)
    length = length or np.timedelta64(1, np.datetime_data(start.dtype))  # type: ignore[arg-type]
    first = start.astype("datetime64[us]")
    after = (start + length).astype("datetime64[us]")
    return Span(first, max(first, after - TICK))


def _to_utc(value: Any) -> np.datetime64:
    """Convert a date or a time to `datetime64` in UTC, and raise an error for any other value."""
    if isinstance(value, datetime) and value.tzinfo:
        offset = np.timedelta64(value.utcoffset() or timedelta())
        value = np.datetime64(value.replace(tzinfo=None), "us") - offset
    if not isinstance(value, date | np.datetime64):
        raise TypeError(f"{value!r} is not a time; pass text, a date or a datetime")
    time: np.datetime64 = np.datetime64(value)
    if np.isnat(time):
        raise ValueError(f"{value!r} is not a time")
    return time


def is_time(text: str) -> bool:
    """Return whether `text` can be parsed as a time or a period."""
    try:
        _parse(text.strip())
    except ValueError:
        return False
    return True


def _parse(text: str) -> tuple[datetime | np.datetime64, np.timedelta64 | None]:
    """Parse `text`, and return the time and the length of its last written part, such as an hour.

    The length is None if the time is a `datetime64`, whose unit already gives the length.
    """
    with contextlib.suppress(ValueError):
        if _YEAR_OR_MONTH.fullmatch(text):
            return np.datetime64(text), None
        if (parts := _ISO_8601.fullmatch(text)) and not has_doubtful_zone(text):
            return datetime.fromisoformat(text), _length(parts)
    raise ValueError(
        f"{text!r} is not a time like 1993-03, 1993-03-14 or 1993-03-14T06:30. "
        f"{HOW_TO_WRITE_A_TIME}. Give a range as two values, as in "
        'during=("1993-03-14", "1993-03-15") or --during 1993-03-14 1993-03-15'
    )


def has_doubtful_zone(text: str) -> bool:
    """Return whether a time ends with a hyphen and a number that need not be a time zone.

    After an hour alone, the number could be minutes. Above 12 hours, it is the end of a range.
    """
    parts = _WESTERN_ZONE.search(text.strip())
    if not parts:
        return False
    has_minutes = len(parts["clock"]) > len("00")
    hours, has_rest = int(parts["hours"]), bool(parts["rest"].strip("0:"))
    return not has_minutes or hours > 12 or (hours == 12 and has_rest)


def _length(parts: re.Match[str]) -> np.timedelta64:
    if parts["fraction"]:
        return np.timedelta64(10 ** max(0, 6 - len(parts["fraction"])), "us")
    if parts["second"]:
        return np.timedelta64(1, "s")
    if parts["minute"]:
        return np.timedelta64(1, "m")
    if parts["hour"]:
        return np.timedelta64(1, "h")
    return np.timedelta64(7 if parts["week"] else 1, "D")
