"""Parse the times and periods that users pass as `time` and `during`.

Text with more than one possible meaning is handled as follows:

1993-03-14/15, 1993-03/04
    Refused, because it looks like a range.
1993-03-31/01, 19930314/0315
    Read as one time, 01:00 or 03:15, with a warning, because a range may be meant.
1993-03-14_06-10
    Refused, because its last part could be minutes or a time zone.
1993-03-14T06-10
    Read as an hour in the time zone -10:00, as ISO 8601 says, with a warning.
1993-03-14_06-00
    Read as 06:00. At the end of `during` it means that whole hour, with a warning.
"""

import contextlib
import re
from collections.abc import Sequence, Sized
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ers_wsc._arguments import plain
from ers_wsc._issues import WrongKindError, warn_user

Instant = str | date | np.datetime64 | None
Period = tuple[Instant, Instant]
During = Instant | Sequence[Instant]

TICK = np.timedelta64(1, "us")
_SECOND = np.timedelta64(1, "s")
_CALENDAR = re.compile(r"(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?")
_TWO_MONTHS = re.compile(r"\d{4}(?:-\d\d?/|/\d\d?-)\d\d?")
# The end of 19930314/0315 may be the time 03:15, or 15 March as the end of a range.
_SLASH_MONTH_AND_DAY = re.compile(r"\d{8}/(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$")
# `datetime.fromisoformat` accepts more than this pattern, but misreads some of it. It reads a UTC
# offset after a date as the time of day, and a fraction of an hour as a fraction of a second.
_ISO_8601 = re.compile(
    r"""
    \d{4} -? (?: \d\d -? \d\d | W\d\d -? \d | (?P<week> W\d\d) )
    (?: (?P<separator> [^\d+] ) (?P<hour> \d\d)
        (?: :? (?P<minute> \d\d)
            (?: :? (?P<second> \d\d) (?: [.,:] (?P<fraction> \d+) )? )?
        )?
        (?P<zone> \s? (?: Z | [+-] [\d:.]+ ) )?
    )?
    """,
    re.VERBOSE,
)
_HOUR_SEPARATOR = re.compile(r"[\w\s:.@-]")
"""The usual separators between a date and its hour. Any other character may separate two dates."""
_WESTERN_ZONE = re.compile(r"-(?:0\d|1[01])(?::?[03]0){0,2}|-12(?::?00){0,2}")
_TIME_AND_HYPHEN = re.compile(
    r"\d(?P<separator>[Tt ])\d\d?(?P<minute>:\d\d?|\d\d)?\s*(?P<zone>-[\d:]+)$"
)
_RANGE_ADVICE = (
    'Give a range as two values, as in during=("1993-03-14", "1993-03-15") '
    "or --during 1993-03-14 1993-03-15"
)


class Span(NamedTuple):
    """The first and last instant of a time or period. For example, "1993-03" spans a month."""

    first: np.datetime64
    last: np.datetime64


def instants(period: Period) -> tuple[Span | None, Span | None]:
    """Parse the start and end of the argument `time`. Only the first instant of each is used."""
    if isinstance(period, str) or not isinstance(period, Sized) or len(period) != 2:
        raise WrongKindError(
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
    if not isinstance(value, str):
        return False
    parts = _CALENDAR.fullmatch(value)
    return parts is not None and not parts[3]


def whole_periods(during: During) -> tuple[np.datetime64 | None, np.datetime64 | None]:
    """Return the first and last instant of a period, or of the range from one period to another."""
    ends = _one_or_two_ends(during)
    start, end = _span(ends[0]), _span(ends[-1])
    is_one_object = len(ends) == 1 and not isinstance(plain(ends[0]), str)
    if is_one_object and start and start.last - start.first < _SECOND:
        raise WrongKindError(
            f"`during` must be a period, but {ends[0]!r} is an instant; pass its date instead"
        )
    if _ends_with_hour_and_zeros(ends[-1]):
        warn_user(
            f"{ends[-1]!r} is read as a whole hour in UTC. If its last part means minutes, write "
            "the minutes after a colon"
        )
    if start and end and start.first > end.last:
        raise ValueError(f"the start of `during` ({start.first}) is after its end ({end.last})")
    return start.first if start else None, end.last if end else None


def _ends_with_hour_and_zeros(value: Any) -> bool:
    """Return whether `value` is text such as 1993-03-14_06-00, which may be an hour or a minute."""
    value = plain(value)
    parts = _ISO_8601.fullmatch(value.strip()) if isinstance(value, str) else None
    return parts is not None and not parts["minute"] and (parts["zone"] or "").strip() == "-00"


def _one_or_two_ends(during: During) -> list[Any]:
    given: Any = (during.start, during.stop) if isinstance(during, slice) else during
    ends = list(given) if isinstance(given, list | tuple) or np.ndim(given) else [given]
    if len(ends) not in (1, 2):
        raise WrongKindError(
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
        text = value
        value, length = _parse(text)
        _require_one_meaning(text.strip())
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
        raise WrongKindError(f"{value!r} is not a time; pass text, a date or a datetime")
    time: np.datetime64 = np.datetime64(value)
    if np.isnat(time):
        raise ValueError(f"{value!r} is not a time")
    return time


def is_time(text: str) -> bool:
    """Return whether `text` can be parsed as a time or a period."""
    try:
        _parse(text)
    except ValueError:
        return False
    return True


def _parse(text: str) -> tuple[datetime | np.datetime64, np.timedelta64 | None]:
    """Parse `text`, and return the time and the length of its last written part, such as an hour.

    The length is None if the time is a `datetime64`, whose unit already gives the length.
    """
    with contextlib.suppress(ValueError):
        if calendar := _CALENDAR.fullmatch(text.strip()):
            return np.datetime64("-".join(p.zfill(2) for p in calendar.groups() if p)), None
        if parts := _ISO_8601.fullmatch(text.strip()):
            return datetime.fromisoformat(text.strip()), _length(parts)
    raise ValueError(f"{text!r} is not a time like 1993-03-14 or 1993-03-14T06:30. {_RANGE_ADVICE}")


def _require_one_meaning(text: str) -> None:
    """Reject text that `_parse` reads as one time, but that probably means something else.

    Text that could well mean what `_parse` reads only causes a warning, because existing programs
    may rely on it.
    """
    parts = _ISO_8601.fullmatch(text)
    ends = _ends_of_range(text, parts)
    if ends and ends[0] <= ends[1]:
        raise ValueError(f"{text!r} looks like a range, not one time. {_RANGE_ADVICE}")
    if ends or _SLASH_MONTH_AND_DAY.search(text):
        warn_user(f"{text!r} is read as one time, {_parse(text)[0]}. {_RANGE_ADVICE}")
    if parts and parts["zone"] and parts["zone"].strip().startswith("-"):
        _require_real_zone(text, parts)


def _ends_of_range(text: str, parts: re.Match[str] | None) -> tuple[int, int] | None:
    """Return the two months of 1993-03/04 or the two days of 1993-03-14/15, or else None.

    A date uses the same separator twice, and the minutes of a time usually follow a colon.
    """
    if _TWO_MONTHS.fullmatch(text):
        _, first, last = map(int, re.split("[-/]", text))
        return (first, last) if last <= 12 else None
    if not (parts and parts["hour"]) or _HOUR_SEPARATOR.match(parts["separator"]):
        return None
    if parts["minute"] or parts["zone"] or parts["hour"] == "00":
        return None
    day = text[: parts.start("separator")][-2:]
    return int(day), int(parts["hour"])


def _require_real_zone(text: str, parts: re.Match[str]) -> None:
    """Check a time zone that starts with a hyphen, which could also be minutes or an end time."""
    zone = parts["zone"].strip()
    if zone == "-00":  # As minutes, as seconds or as a zone, this gives the same instant.
        return
    could_be_minutes = not parts["minute"] and len(zone) == len("-00")
    advice = (
        "Write minutes after a colon, and a time zone in full, as in 1993-03-14T06:10-03:00. "
        + _RANGE_ADVICE
    )
    # A printed datetime always includes seconds, and it may have any historical time zone.
    is_zone = _WESTERN_ZONE.fullmatch(zone) or (parts["second"] and zone < "-12")
    is_standard = parts["separator"] in "Tt"
    if not is_zone or (could_be_minutes and not is_standard):
        raise ValueError(f"{text!r} is ambiguous: {zone} is probably not a time zone. {advice}")
    if could_be_minutes:
        warn_user(f"{text!r} is read as an hour in the time zone {zone}:00. {advice}")
    elif not is_standard and not parts["second"] and ":" not in text:
        warn_user(f"{text!r} is read as one time in the time zone {zone}. {advice}")


def doubtful_zone(text: str) -> str | None:
    """Return the time zone at the end of `text`, if it could also be minutes or an end time.

    This is for text that pandas parses. pandas accepts more forms of a date than `_parse` does, so
    only the time of day is examined. A time with seconds is never doubtful.
    """
    parts = _TIME_AND_HYPHEN.search(text.strip())
    if not parts or not parts["zone"].strip("-0:"):
        return None
    if not parts["minute"]:
        is_clear = ":" in parts["zone"]
    else:
        is_clear = parts["separator"] in "Tt" or ":" in parts[0]
    return None if is_clear and _WESTERN_ZONE.fullmatch(parts["zone"]) else parts["zone"]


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
