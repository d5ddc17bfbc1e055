"""Report problems. Each is an `Issue`, which becomes a `FormatError` or a warning."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from types import FrameType
from typing import Literal

Severity = Literal["error", "warning"]


def printable(text: str) -> str:
    """Return `text` with control characters escaped, so that a file cannot control a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


@dataclass(frozen=True)
class Issue:
    """A problem with a tape, and its location. ``str(issue)`` is the whole message.

    Attributes
    ----------
    severity : {"error", "warning"}
        An error means that something is lost or breaks the specification.
    file : str
    message : str
    field : str or None
        The field concerned. A finding about a whole file has no field, offset or record.
    offset : int or None
        The bytes from the start of the unpacked file, counted from 0.
    record : int or None
        The record's number in its file, counted from 1.
    count : int
        How often the problem was found. The other attributes describe the first occurrence.
    """

    severity: Severity
    file: str
    message: str
    field: str | None = None
    offset: int | None = None
    record: int | None = None
    count: int = 1

    def __str__(self) -> str:
        place = [self.file]
        if self.record is not None:
            place.append(f"record {self.record}")
        if self.offset is not None:
            place.append(f"byte offset {self.offset}")
        if self.field is not None:
            place.append(self.field)
        repeats = f" (and {self.count - 1:,} more like it)" if self.count > 1 else ""
        return printable(f"{', '.join(place)}: {self.message}{repeats}")


class Hole(Issue):
    """An issue that reports a loss at one place. It is never merged with other issues."""

    @classmethod
    def of(cls, issue: Issue) -> Hole:
        return cls(**vars(issue))


class TotalLoss(Issue):
    """An issue that reports that a salvage recovered nothing from a damaged data file."""


class FormatError(ValueError):
    """The input is not one readable WSC.FDC tape. This is a `ValueError`.

    Attributes
    ----------
    issue : Issue
        Where the problem is, and its cause.
    """

    def __init__(self, issue: Issue, *advice: str) -> None:
        super().__init__(issue, *advice)
        self.issue = issue

    def __str__(self) -> str:
        return "\n".join(printable(str(line)) for line in self.args)


class LimitError(FormatError):
    """A file exceeds one of the documented limits."""

    @classmethod
    def of(cls, file: str, cause: str) -> LimitError:
        return cls(Issue("error", file, cause))


class TapeWarning(UserWarning):
    """Something is wrong with a tape that could still be read.

    A warning about an argument, such as `where` or `points`, is a plain `UserWarning` instead.
    """


class TotalLossWarning(TapeWarning):
    """The warning for a `TotalLoss`. A command then exits with status 1."""


def file_error(file: str, cause: str) -> FormatError:
    """Make the error for a file that cannot be read as a whole."""
    return FormatError(Issue("error", file, cause))


def damage_error(issue: Issue) -> FormatError:
    """Make the error for damage that a salvage could skip."""
    advice = 'To read the intact products, pass errors="warn" (--salvage on the command line).'
    return FormatError(issue, advice)


def summarised(issues: Iterable[Issue]) -> list[Issue]:
    """Merge the issues for each field of each file, except holes and issues with no field."""
    merged: dict[object, Issue] = {}
    for issue in issues:
        is_merged = issue.field and not isinstance(issue, Hole)
        key = (issue.severity, issue.file, issue.field) if is_merged else issue
        first = merged.get(key)
        merged[key] = issue if first is None else replace(first, count=first.count + issue.count)
    return list(merged.values())


def warn(issues: Iterable[Issue]) -> None:
    """Emit a warning for each issue, attributed to the first caller outside this package."""
    for issue in issues:
        category = TotalLossWarning if isinstance(issue, TotalLoss) else TapeWarning
        warn_user(str(issue), category)


def warn_user(message: str, category: type[Warning] = UserWarning) -> None:
    warnings.warn(message, category, stacklevel=_levels_to_caller())


def _levels_to_caller() -> int:
    frame: FrameType | None = inspect.currentframe()
    levels = 0
    skipped = __package__, "contextlib"  # contextlib runs our context managers.
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in skipped:
        frame, levels = frame.f_back, levels + 1
    return levels
