"""What became of each file. Messages, exit statuses and `validate` all derive from this."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from ers_wsc._issues import FormatError, Issue, NotExaminedError
from ers_wsc._sources.files import SourceFile
from ers_wsc._sources.parts import Part


class Outcome(StrEnum):
    TAPE = "part of a tape"
    UNRELATED = "unrelated"
    NOT_EXAMINED = "not examined"
    UNREADABLE = "unreadable"


@dataclass(eq=False)
class File:
    """A file or an archive's member. Its outcome follows from what is noted here."""

    source: SourceFile
    parts: list[Part] = field(default_factory=list)
    members: list["File"] = field(default_factory=list)
    failures: list[FormatError | OSError] = field(default_factory=list)
    warnings: list[Issue] = field(default_factory=list)
    """Warnings that leave its outcome as it is."""
    notes: list[Issue] = field(default_factory=list)
    """Warnings that only `validate` gives."""
    is_container: bool = False
    is_empty: bool = False
    is_whole: bool = True
    """False if it is damaged, even where a salvage could use it."""
    is_in_tape: bool = False

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def outcome(self) -> Outcome:
        """A sound archive has the weightiest outcome among its members."""
        if any(not isinstance(failure, NotExaminedError) for failure in self.failures):
            return Outcome.UNREADABLE
        found = {member.outcome for member in self.members}
        if self.is_in_tape or Outcome.TAPE in found:
            return Outcome.TAPE
        if Outcome.UNREADABLE in found:
            return Outcome.UNREADABLE
        return (
            Outcome.NOT_EXAMINED
            if self.failures or Outcome.NOT_EXAMINED in found
            else Outcome.UNRELATED
        )

    @property
    def issues(self) -> list[Issue]:
        return [*(issue_of(self.name, failure) for failure in self.failures), *self.warnings]

    def refuse(self, failure: FormatError | OSError) -> None:
        self.parts, self.members, self.failures, self.warnings = [], [], [failure], []

    def with_members(self) -> Iterator["File"]:
        yield self
        for member in self.members:
            yield from member.with_members()


def issue_of(name: str, failure: FormatError | OSError) -> Issue:
    if isinstance(failure, FormatError):
        return failure.issue
    return Issue("error", name, f"cannot be read: {failure.strerror or failure}")


def each_once(files: Iterable[File]) -> list[File]:
    """By whichever path and however often it was reached."""
    unique: dict[Hashable, File] = {}
    for file in files:
        unique.setdefault(file.source.place.identity, file)
    return list(unique.values())
