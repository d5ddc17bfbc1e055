"""Record what became of each file. Messages, exit statuses and `validate` derive from this."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, Issue
from ers_wsc._sources.errors import NotExaminedError
from ers_wsc._sources.files import SourceFile
from ers_wsc._sources.parts import Part


class Outcome(StrEnum):
    TAPE = "part of a tape"
    UNRELATED = "unrelated"
    NOT_EXAMINED = "not examined"
    UNREADABLE = "unreadable"


@dataclass(eq=False)
class File:
    """Records what was found in a file or an archive's member, from which its outcome follows."""

    source: SourceFile
    parts: list[Part] = field(default_factory=list)
    members: list["File"] = field(default_factory=list)
    errors: list[FormatError | OSError] = field(default_factory=list)
    warnings: list[Issue] = field(default_factory=list)
    """Warnings that leave its outcome as it is."""
    is_container: bool = False
    is_empty: bool = False
    is_blank: bool = False
    """Whether it is empty, or has only zeros or blanks, as a failed copy may."""
    is_whole: bool = True
    """This is false if it is damaged, even where a salvage could use it."""
    is_in_tape: bool = False

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def is_sound(self) -> bool:
        return self.is_whole and not self.errors

    @property
    def outcome(self) -> Outcome:
        """Work out what became of the file.

        A sound archive is part of a tape if a member is, and else has its members' worst outcome.
        """
        if any(not isinstance(error, NotExaminedError) for error in self.errors):
            return Outcome.UNREADABLE
        found = {member.outcome for member in self.members}
        if self.is_in_tape or Outcome.TAPE in found:
            return Outcome.TAPE
        if Outcome.UNREADABLE in found:
            return Outcome.UNREADABLE
        if self.errors or Outcome.NOT_EXAMINED in found:
            return Outcome.NOT_EXAMINED
        return Outcome.UNRELATED

    @property
    def issues(self) -> list[Issue]:
        return [*(issue_of(self.name, error) for error in self.errors), *self.warnings]

    def note(self, issue: Issue) -> None:
        """Add an error or a warning, unless it is there already."""
        if issue in self.issues:
            return
        if issue.severity == "error":
            self.errors.append(FormatError(issue))
        else:
            self.warnings.append(issue)

    def refuse(self, error: FormatError | OSError) -> None:
        """Forget what was found in the file, and keep only this error."""
        self.parts = []
        self.members = []
        self.errors = [error]
        self.warnings = []

    def with_members(self) -> Iterator["File"]:
        yield self
        for member in self.members:
            yield from member.with_members()


def issue_of(name: str, error: FormatError | OSError) -> Issue:
    if isinstance(error, FormatError):
        return error.issue
    return Issue("error", name, f"cannot be read: {error.strerror or error}")


def broken_off(stream: Stream) -> Issue:
    message = "the archive or compressed data that holds it breaks off here"
    return Issue("error", stream.name, message, offset=stream.size)


def without_replaced(members: list[File]) -> list[File]:
    """Drop each member of an archive that a later one of its name replaces, as `tar -r` means.

    Tapes often have the same file names. So if that would lose products, its folder keeps all.
    """
    latest = {member.name: member for member in members}
    keeping_all = set()
    for member in members:
        if latest[member.name] is not member and _has_other_products(member, latest[member.name]):
            keeping_all.add(member.source.place.folder)
    return [m for m in members if latest[m.name] is m or m.source.place.folder in keeping_all]


def _has_other_products(earlier: File, later: File) -> bool:
    """Tell whether a data file in `earlier` begins otherwise, or is longer, than all in `later`."""
    replacements = [part for file in later.with_members() for part in file.parts]
    for part in (part for file in earlier.with_members() for part in file.parts):
        is_replaced = any(
            other.num_products >= part.num_products and other.first_products & part.first_products
            for other in replacements
        )
        if part.num_products and not is_replaced:
            return True
    return False


def each_once(files: Iterable[File]) -> list[File]:
    """Keep each file once, by whichever path and however often it was reached."""
    unique: dict[Hashable, File] = {}
    for file in files:
        unique.setdefault(file.source.place.identity, file)
    return list(unique.values())
