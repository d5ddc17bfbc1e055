"""Record the contents and outcome of each file, which determine messages and exit statuses.

An unrelated file causes a warning only if it is another CEOS product, a tape's file that fits no
data file, or a blank file that is large enough to hold a product.

A file is not examined if it is a container that we recognise but cannot open, an encrypted member
of a zip, packed data inside a file of an unknown kind, an unfinished output of ours, or a folder of
the operating system that we may not read, such as lost+found.

Each member of a container has its own outcome, and a bad member does not hide the next.
"""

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
    """One of a tape's four files. It stores little, because a search may find thousands."""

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
        """The facts that this file would have in common with another file of the same tape."""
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
        """The first products' start times, and their ids paired with the minute.

        The pairs still match if a clock was slightly wrong.
        """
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
    """Return a `Part` for each CEOS file in `source` whose role can still be determined.

    If the first block of a data file was read twice, the first copy is not treated as a separate
    file, and a warning is returned for it.
    """
    parts, issues = [], []
    for position, (file, following) in enumerate(itertools.zip_longest(files, files[1:])):
        if following and _is_read_again(file, following):
            message = "the first records of the data file appear twice; the second copy is used"
            issues.append(Issue("warning", file.name, message, offset=file.start))
        elif role := file.role:
            parts.append(Part(source, position, file, role))
    return parts, issues


def _is_read_again(file: CeosFile, following: CeosFile) -> bool:
    """Return whether a data file ends early and the next file begins with the same records."""
    if file.role is not Role.DATA or file.descriptor != following.descriptor:
        return False
    if any(issue.field != "header" for issue in file.damage):
        return False  # It has remains of other records, which may belong to another tape.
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
    """What was found in a file or an archive member. These findings determine its outcome."""

    source: ByteSource
    parts: list[Part] = field(default_factory=list)
    members: list["FileFindings"] = field(default_factory=list)
    errors: list[FormatError | OSError] = field(default_factory=list)
    warnings: list[Issue] = field(default_factory=list)
    """Warnings that do not affect the file's outcome."""
    is_container: bool = False
    is_empty: bool = False
    is_blank: bool = False
    """Whether the file is empty or contains only zeros or blanks, as a failed copy may."""
    is_whole: bool = True
    """False if the file is damaged, even if it could be salvaged."""
    is_in_tape: bool = False

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def is_sound(self) -> bool:
        return self.is_whole and not self.errors

    @property
    def outcome(self) -> Outcome:
        """The file's outcome.

        A sound archive is part of a tape if any of its members is. Otherwise it has the worst
        outcome among its members.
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
        """Add an error or a warning, unless it is already recorded."""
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
    message = "the archive or compressed data breaks off here, so the rest cannot be read"
    return Issue("error", stream.name, message, offset=stream.size)


def without_replaced(members: list[FileFindings]) -> list[FileFindings]:
    """Drop each archive member that a later member of the same name replaces, as with `tar -r`.

    Different tapes often use the same file names. If dropping a member would lose products, all
    members in its folder are therefore kept.
    """
    latest = {member.name: member for member in members}
    keeping_all = set()
    for member in members:
        if latest[member.name] is not member and _has_other_products(member, latest[member.name]):
            keeping_all.add(member.source.place.folder)
    return [m for m in members if latest[m.name] is m or m.source.place.folder in keeping_all]


def _has_other_products(earlier: FileFindings, later: FileFindings) -> bool:
    """Return whether `earlier` has a data file that no data file in `later` replaces.

    A replacement must begin with the same products and have at least as many.
    """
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
    """Return each file once, even if it was reached repeatedly or by different paths."""
    unique: dict[Hashable, FileFindings] = {}
    for file in files:
        unique.setdefault(file.source.place.identity, file)
    return list(unique.values())
