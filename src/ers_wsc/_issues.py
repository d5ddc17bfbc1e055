"""How problems are reported: as issues, which may be raised or warned of."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from types import FrameType
from typing import Literal

Severity = Literal["error", "warning"]


def printable(text: str) -> str:
    """`text` with control characters escaped, so that a file cannot drive a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


@dataclass(frozen=True)
class Issue:
    """One thing that is wrong with a tape, and where."""

    severity: Severity
    """An error means that something is lost or breaks the specification."""
    file: str
    message: str
    field: str | None = None
    offset: int | None = None
    """Bytes from the start of the (unpacked) file."""
    record: int | None = None
    """The record's number in its CEOS file, from 1."""
    count: int = 1
    """How often this was found. The place and the message are those of the first time."""

    def __str__(self) -> str:
        place = [self.file]
        place += [] if self.record is None else [f"record {self.record}"]
        place += [] if self.offset is None else [f"byte offset {self.offset}"]
        place += [] if self.field is None else [self.field]
        repeats = f" (and {self.count - 1:,} more like it)" if self.count > 1 else ""
        return printable(f"{', '.join(place)}: {self.message}{repeats}")


class FormatError(ValueError):
    """The input is not one readable WSC.FDC tape. `issue` says where and why."""

    def __init__(self, issue: Issue, *advice: str) -> None:
        super().__init__(issue, *advice)
        self.issue = issue

    def __str__(self) -> str:
        return "\n".join(printable(str(line)) for line in self.args)


class NotExaminedError(FormatError):
    """A container that is recognised but not opened. Among other files it is only warned of."""

    @classmethod
    def of(cls, file: str, cause: str) -> "NotExaminedError":
        return cls(Issue("warning", file, cause))


class LimitError(FormatError):
    """A file is past one of the documented limits."""

    @classmethod
    def of(cls, file: str, cause: str) -> "LimitError":
        return cls(Issue("error", file, cause))


class WrongKindError(TypeError, ValueError):
    """An argument of the wrong kind. Programs that catch ValueError for it go on working."""


class TapeWarning(UserWarning):
    """Something is wrong with a tape that could still be read."""


class TotalLossWarning(TapeWarning):
    """A salvage recovered nothing from a damaged data file. A command then exits with 1."""


def refusal(file: str, cause: str) -> FormatError:
    return FormatError(Issue("error", file, cause))


def damage_error(issue: Issue) -> FormatError:
    advice = 'To read the intact products, pass errors="warn" (--salvage on the command line).'
    return FormatError(issue, advice)


def summarised(issues: Iterable[Issue]) -> list[Issue]:
    """One issue for each field of each file. Those that name no field all stay."""
    merged: dict[object, Issue] = {}
    for issue in issues:
        key = (issue.severity, issue.file, issue.field) if issue.field else issue
        first = merged.get(key)
        merged[key] = issue if first is None else replace(first, count=first.count + issue.count)
    return list(merged.values())


def warn(issues: Iterable[Issue], category: type[TapeWarning] = TapeWarning) -> None:
    """Warn of each issue, on behalf of the first caller outside this package."""
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    for issue in issues:
        warnings.warn(str(issue), category, stacklevel=level)
