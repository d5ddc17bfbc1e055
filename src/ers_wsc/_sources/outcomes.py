"""Record what each file holds and what became of it. Messages and exit statuses follow from it."""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum
from functools import cached_property

from ers_wsc._catalogue import Catalogue, ids_and_times
from ers_wsc._fields import text_field
from ers_wsc._files import Stream
from ers_wsc._index import TapeFile
from ers_wsc._issues import FormatError, Issue
from ers_wsc._records import CeosFile, Kind, Role, pointed_role
from ers_wsc._sources.files import ByteSource, NotExaminedError
from ers_wsc_generated.layout import DATA_DESCRIPTOR, FILE_POINTER, SIZE, VOLUME_DESCRIPTOR

_VOLUME_IDS = ("physical_volume_id", "logical_volume_id", "volume_set_id")
_LINKED_PRODUCTS = 10
_HALF_MINUTES = (timedelta(0), timedelta(seconds=30))


class Part:
    """One of a tape's four files. A search may find thousands, so it keeps little of each."""

    def __init__(self, source: ByteSource, position: int, file: CeosFile, role: Role) -> None:
        self.source, self.role = source, role
        self.tape_file = TapeFile(source, position, file.is_bare)
        self.is_bare, self.is_ebcdic = file.is_bare, file.is_ebcdic
        self.other_product = file.other_product
        self.num_products = file.count(Kind.product)
        self._descriptor = (file.descriptor or b"")[: SIZE["ceos_volume_descriptor"]]
        self._pointers = file.of_kind(Kind.file_pointer)
        self._first_catalogue = file.of_kind(Kind.catalogue)[:1]
        self._first_headers = (
            file.winds[0].headers[:_LINKED_PRODUCTS].copy() if file.winds else None
        )

    @cached_property
    def links(self) -> set[Hashable]:
        """The facts that another file of the same tape would repeat."""
        if self.role in (Role.VOLUME, Role.NULL):
            ids = tuple(text_field(self._descriptor, VOLUME_DESCRIPTOR[n]) for n in _VOLUME_IDS)
            counts = {
                (pointed_role(pointer.body), text_field(pointer.body, FILE_POINTER["num_records"]))
                for pointer in self._pointers
            }
            return {ids, *counts}
        declared = text_field(self._descriptor, DATA_DESCRIPTOR["num_data_records"])
        if self.role is Role.DATA and declared is not None:
            return {(Role.DATA, declared + 1), *self.first_products}
        return self.first_products

    @cached_property
    def first_products(self) -> set[Hashable]:
        """Their start times, and their ids with the minute, in case a clock was off."""
        if self._first_headers is not None:
            ids, times = ids_and_times(self._first_headers)
        else:
            catalogue = Catalogue(self.source.name, self._first_catalogue)
            times, ids = catalogue.times, catalogue.ids
        links: set[Hashable] = set()
        for time, product_id in zip(times.astype("M8[s]").tolist(), ids.tolist(), strict=True):
            if time:
                links.add(time)
                links.update((product_id, (time + s).replace(second=0)) for s in _HALF_MINUTES)
        return links


def parts_of(source: ByteSource, files: Sequence[CeosFile]) -> tuple[list[Part], list[Issue]]:
    """Describe each of the CEOS files in `source` of which enough is left to tell its role.

    A file's first block that was read twice is no file of its own, and gets a warning.
    """
    parts, issues = [], []
    for position, (file, following) in enumerate(itertools.zip_longest(files, files[1:])):
        if following and _is_read_again(file, following):
            message = "the first records of a data file stand twice; the second copy is read"
            issues.append(Issue("warning", file.name, message, offset=file.start))
        elif role := file.role:
            parts.append(Part(source, position, file, role))
    return parts, issues


def _is_read_again(file: CeosFile, following: CeosFile) -> bool:
    """Tell whether a data file ends early, and the next begins with all that it has."""
    if file.role is not Role.DATA or file.descriptor != following.descriptor:
        return False
    if any(issue.field != "header" for issue in file.damage):
        return False  # It has remains of other records, which may be another tape's.
    if file.count(Kind.product) >= (file.declared_products or 0):
        return False
    ours, theirs = (b"".join(w.headers.tobytes() for w in each.winds) for each in (file, following))
    return theirs.startswith(ours)


class Outcome(StrEnum):
    TAPE = "part of a tape"
    UNRELATED = "unrelated"
    NOT_EXAMINED = "not examined"
    UNREADABLE = "unreadable"


@dataclass(eq=False)
class FileFindings:
    """Records what was found in a file or an archive's member, from which its outcome follows."""

    source: ByteSource
    parts: list[Part] = field(default_factory=list)
    members: list["FileFindings"] = field(default_factory=list)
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

    def with_members(self) -> Iterator["FileFindings"]:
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


def without_replaced(members: list[FileFindings]) -> list[FileFindings]:
    """Drop each member of an archive that a later one of its name replaces, as `tar -r` means.

    Tapes often have the same file names. So if that would lose products, its folder keeps all.
    """
    latest = {member.name: member for member in members}
    keeping_all = set()
    for member in members:
        if latest[member.name] is not member and _has_other_products(member, latest[member.name]):
            keeping_all.add(member.source.place.folder)
    return [m for m in members if latest[m.name] is m or m.source.place.folder in keeping_all]


def _has_other_products(earlier: FileFindings, later: FileFindings) -> bool:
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


def each_once(files: Iterable[FileFindings]) -> list[FileFindings]:
    """Keep each file once, by whichever path and however often it was reached."""
    unique: dict[Hashable, FileFindings] = {}
    for file in files:
        unique.setdefault(file.source.place.identity, file)
    return list(unique.values())
