"""Read times that are written as text, many at once."""

import functools
import re
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.datetime64]

_MONTH_NAMES = b"""JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER
DECEMBER""".split()
# A name may be cut to its first three letters or more.
_MONTHS = {
    name[:length]: month
    for month, name in enumerate(_MONTH_NAMES, 1)
    for length in range(3, len(name) + 1)
}
_CLOCK = rb"[-T_/,: ] *(?P<h>\d\d?):(?P<m>\d\d?):(?P<s>\d\d|\d(?=\.))"
_SPELLINGS = [
    re.compile(spelling + rb"(?:[.,:](?P<f>\d*))? *(?:Z|UTC?|\+00(?::?00)?)?")
    for spelling in (
        rb"(?P<D>\d\d?)[-/. ]*(?P<M>[A-Z]{3,})[-/. ]*(?P<Y>\d{4}|\d\d)" + _CLOCK,
        rb"(?P<D>\d\d?)[-/.](?P<M>\d\d?)[-/.](?P<Y>\d{4})" + _CLOCK,
        rb"(?P<Y>\d{4})[-/.](?P<M>\d\d?|[A-Z]{3,})[-/.](?P<D>\d\d?)" + _CLOCK,
        rb"(?P<Y>\d{4})(?P<M>\d\d)(?P<D>\d\d)T(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)",
    )
]
# A year outside these is a damaged digit, and could overflow nanosecond times downstream.
_FIRST_YEAR, _LAST_YEAR = 1900, 2199
_FEW = 10  # Up to this many times are quicker to read one by one than with numpy.
# In days since 1970. A look-up is several times faster than numpy's calendar.
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


def parse_times(characters: NDArray[np.uint8], time_format: str) -> Times:
    """Read a time from each row of `characters`, or NaT where it is unreadable.

    In the format, runs of Y, M, D, h, m, s and f (fraction) are digits, MMM is a month's name,
    and anything else matches any one character. 23:59:60 becomes the next midnight.
    """
    if len(characters) <= _FEW:
        width, content = characters.shape[1], characters.tobytes()
        texts = [content[start : start + width] for start in range(0, len(content), width)]
        few = [_in_any_spelling(text) for text in texts]
        if all(time or text.isspace() for time, text in zip(few, texts, strict=True)):
            return np.array(few, "datetime64[ms]")
    times, is_valid = _in_format(characters, time_format)
    for row in np.flatnonzero(~is_valid).tolist():
        times[row] = np.datetime64(_in_any_spelling(characters[row].tobytes()), "ms")
    return times


def _in_format(characters: NDArray[np.uint8], time_format: str) -> tuple[Times, NDArray[np.bool_]]:
    """Read all rows at once, and return the times and a mask of the rows in this format."""
    positions = np.ascontiguousarray(characters.T)
    is_valid = np.ones(len(characters), bool)
    parts = {"f": np.zeros(len(characters), np.int32)}
    for run in re.finditer(r"([YMDhmsf])\1*", time_format):
        group = positions[run.start() : run.end()]
        if run[0] == "MMM":
            parts["M"] = _month_number(group)
        elif run[1] == "f":
            is_blank = (group == ord(" ")) | (group == 0)
            digits = _number(np.where(is_blank, ord("0"), group), is_valid)
            sign = positions[run.start() - 1]  # After a sign comes an offset from UTC.
            is_valid &= (sign != ord("+")) & (sign != ord("-"))
            parts["f"] = digits * 1000 // 10 ** len(group)
        else:
            parts[run[1]] = _number(group, is_valid)
    year, month, day, hour, minute, second, millisecond = (parts[key] for key in "YMDhmsf")
    is_leap_second = (hour == 23) & (minute == 59) & (second == 60)
    is_valid &= (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12)
    is_valid &= (hour < 24) & (minute < 60) & ((second < 60) | is_leap_second)

    months = np.where(is_valid, (year - _FIRST_YEAR) * 12 + month - 1, 0)
    days = _MONTH_STARTS[months] + (day - 1)
    is_valid &= (day >= 1) & (days < _MONTH_STARTS[months + 1])
    milliseconds = days * 86_400_000 + (((hour * 60 + minute) * 60 + second) * 1000 + millisecond)
    return milliseconds.view("datetime64[ms]"), is_valid


@functools.lru_cache(maxsize=64)
def _in_any_spelling(text: bytes) -> datetime | None:
    """Read one time. Every spelling has the seconds, so a truncated time is never misread."""
    spelt = text.replace(b"\0", b" ").strip().upper()
    for pattern in _SPELLINGS:
        if found := pattern.fullmatch(spelt):
            return _from_parts(found.groupdict(b""))
    return None


def _from_parts(parts: dict[str, bytes]) -> datetime | None:
    month = int(parts["M"]) if parts["M"].isdigit() else _MONTHS.get(parts["M"], 0)
    year = int(parts["Y"])
    if len(parts["Y"]) == 2:
        year += 1900 if year >= 50 else 2000
    if not _FIRST_YEAR <= year <= _LAST_YEAR:
        return None
    day, hour, minute, second = (int(parts[key]) for key in "Dhms")
    microsecond = 1000 * int(parts["f"][:3].ljust(3, b"0"))
    try:
        if (hour, minute, second) == (23, 59, 60):
            return datetime(year, month, day, microsecond=microsecond) + timedelta(days=1)
        return datetime(year, month, day, hour, minute, second, microsecond)
    except ValueError:
        return None


def _number(group: NDArray[np.uint8], is_valid: NDArray[np.bool_]) -> NDArray[np.int32]:
    """Read digits after optional blanks, and clear `is_valid` for anything else."""
    value = np.zeros(group.shape[1], np.int32)
    has_started = np.zeros(group.shape[1], bool)
    for codes in group:
        digit = codes - np.uint8(ord("0"))
        is_digit = digit < 10
        is_valid &= is_digit | ((codes == ord(" ")) & ~has_started)
        has_started |= is_digit
        value *= 10
        value += digit * is_digit
    is_valid &= has_started
    return value


def _month_number(group: NDArray[np.uint8]) -> NDArray[np.int32]:
    capitals = (group & np.uint8(0b1101_1111)).astype(np.int32)
    names = capitals[0] << 16 | capitals[1] << 8 | capitals[2]
    number = np.zeros(len(names), np.int32)
    for month, name in enumerate(_MONTH_NAMES, 1):
        number[names == int.from_bytes(name[:3])] = month
    return number
