"""Read times that are written as text, many at once."""

import contextlib
import functools
import re
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.datetime64]

_MONTH_NAMES = b"""JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER
DECEMBER""".split()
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
_FEW = 10
# In days since 1970. A look-up is several times faster than numpy's calendar.
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


def parse_times(characters: NDArray[np.uint8], time_format: str) -> Times:
    """One time for each row of `characters`, or NaT where it is unreadable.

    In the format, runs of Y, M, D, h, m, s and f (fraction) are digits, MMM is a month's name,
    and anything else stands for any one character. 23:59:60 becomes the next midnight.
    """
    if len(characters) <= _FEW:  # for which numpy's many steps cost more than they save
        texts = [row.tobytes() for row in characters]
        if not any(np.isnat(_loosely(text)) for text in texts if text.strip()):
            return np.array([_loosely(text) for text in texts], "datetime64[ms]")
    positions = np.ascontiguousarray(characters.T)
    is_valid = np.ones(len(characters), bool)
    parts = {"f": np.zeros(len(characters), np.int32)}
    for run in re.finditer(r"([YMDhmsf])\1*", time_format):
        group = positions[run.start() : run.end()]
        if run[0] == "MMM":
            parts["M"] = _month_number(group)
        elif run[1] == "f":
            digits = _number(
                np.where((group == ord(" ")) | (group == 0), ord("0"), group), is_valid
            )
            sign = positions[run.start() - 1]  # of an offset from UTC, which is no fraction
            is_valid &= (sign != ord("+")) & (sign != ord("-"))
            parts["f"] = digits * 1000 // 10 ** len(group)
        else:
            parts[run[1]] = _number(group, is_valid)
    year, month, day, hour, minute, second, millisecond = (parts[key] for key in "YMDhmsf")
    is_valid &= (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12)
    is_valid &= (hour < 24) & (minute < 60) & (second < 60 + ((hour == 23) & (minute == 59)))

    months = np.where(is_valid, (year - _FIRST_YEAR) * 12 + month - 1, 0)
    days = _MONTH_STARTS[months] + (day - 1)
    is_valid &= (day >= 1) & (days < _MONTH_STARTS[months + 1])
    milliseconds = days * 86_400_000 + (((hour * 60 + minute) * 60 + second) * 1000 + millisecond)
    times: Times = milliseconds.view("datetime64[ms]")
    for row in np.flatnonzero(~is_valid).tolist() if not is_valid.all() else ():
        times[row] = _loosely(characters[row].tobytes())
    return times


@functools.lru_cache(maxsize=64)
def _loosely(text: bytes) -> np.datetime64:
    """Any ordinary spelling. All have the seconds, so that a cut time is never misread."""
    spelt = text.replace(b"\0", b" ").strip().upper()
    for pattern in _SPELLINGS:
        if found := pattern.fullmatch(spelt):
            part = found.groupdict(b"")
            names = (n for n, name in enumerate(_MONTH_NAMES, 1) if name.startswith(part["M"]))
            month = int(part["M"]) if part["M"].isdigit() else next(names, 0)
            year = int(part["Y"]) if len(part["Y"]) == 4 else (int(part["Y"]) - 50) % 100 + 1950
            day, hour, minute, second = (int(part[key]) for key in "Dhms")
            is_leap = (hour, minute, second) == (23, 59, 60)
            with contextlib.suppress(ValueError):
                time = datetime(year, month, day, hour, minute, second - is_leap)
                rest = 1000 * is_leap + int(part["f"][:3].ljust(3, b"0"))
                if _FIRST_YEAR <= year <= _LAST_YEAR:
                    return np.datetime64(time, "ms") + np.timedelta64(rest, "ms")
    return np.datetime64("NaT", "ms")


def _number(group: NDArray[np.uint8], is_valid: NDArray[np.bool_]) -> NDArray[np.int32]:
    """Digits after optional blanks. Clears `is_valid` for anything else."""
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
    for index, name in enumerate(_MONTH_NAMES, 1):
        number[names == int.from_bytes(name[:3])] = index
    return number
