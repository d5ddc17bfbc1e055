"""Find every tape in one input, and determine the outcome of every file."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ers_wsc._files import Source
from ers_wsc._issues import FormatError, Issue
from ers_wsc._records import Role
from ers_wsc._sources import urls
from ers_wsc._sources.examine import examine
from ers_wsc._sources.files import ByteSource, Place, UnreachableSource
from ers_wsc._sources.grouping import Folder, Group
from ers_wsc._sources.listing import FileListing
from ers_wsc._sources.location import TapeLocation, WalkCache, sources_of
from ers_wsc._sources.outcomes import FileFindings, Outcome, each_once, without_replaced
from ers_wsc._sources.peek import is_tape_file
from ers_wsc._sources.resolve import resolve

_LISTED = 10


@dataclass
class SearchResult:
    """The tapes and files found in one input."""

    name: str
    tapes: list[TapeLocation]
    files: list[FileFindings]
    """Every file and member in the input, and the neighbouring files that belong with it."""
    is_folder: bool = False
    parent: Hashable = None
    """The folder that contains the input."""

    @property
    def folders(self) -> set[Hashable]:
        """The folders that contain a file of one of the input's tapes."""
        return {file.source.place.folder for file in self.files if file.outcome is Outcome.TAPE}

    @property
    def file_issues(self) -> list[Issue]:
        """The issues of all files. A fault in a file is listed before its consequences."""
        files = [file for file in self.files if file.errors or file.warnings]
        files.sort(key=lambda file: (not _is_other_product(file), bool(file.parts)))
        return list(dict.fromkeys(issue for file in files for issue in file.issues))

    @property
    def issues(self) -> list[Issue]:
        """The issues of all files. A named file with no tape and no issue gets `no_tape`."""
        if self.tapes or self.is_folder:
            return self.file_issues
        return self.file_issues or [self.no_tape()]

    def no_tape(self) -> Issue:
        if self.is_folder:
            return Issue("error", self.name, "holds no WSC.FDC tape")
        if self.files[0].is_empty:
            return Issue("error", self.name, "is empty")
        what = "holds no" if self.files[0].is_container else "is not part of a"
        cause = f"{what} WSC.FDC tape: no CEOS record or UWI product was found in it"
        return Issue("error", self.name, cause)

    def refusal(self) -> FormatError:
        """Return the error for an input that contains no tape."""
        first, *others = self.file_issues or [self.no_tape()]
        return FormatError(replace(first, severity="error"), *map(str, others[:_LISTED]))

    def require_reachable(self) -> None:
        """If the input itself could not be read, raise the system's or the server's error."""
        if self.is_folder or self.tapes:
            return
        for error in self.files[0].errors:
            if isinstance(error, OSError):
                raise error

    def require_tapes(self) -> list[TapeLocation]:
        self.require_reachable()
        if not self.tapes:
            raise self.refusal()
        return self.tapes


class _Neighbours:
    """The files in one folder that may belong to a tape, shared by all inputs in that folder."""

    def __init__(self, folder: Hashable, files: list[FileFindings]) -> None:
        self._folder, self._files = folder, files
        self._grouped: Folder | None = None
        self._suspects = self._unreadable = listed = self._in_folder(files)
        self._positions = {file: position for position, file in enumerate(listed)}
        self._by_stem: dict[str, list[FileFindings]] = defaultdict(list)
        for file in listed:
            self._by_stem[_stem(file.name)].append(file)

    def grouped_with(self, named: FileFindings) -> Folder:
        """Group these files together with `named`, which is nearly always one of them."""
        if named not in self._positions:
            if any(file.parts for file in self._in_folder([named])):
                self.regroup()
                return self._group([named, *self._files])
            # The named file is not part of a tape in this folder, but it and its neighbours may be
            # pieces of a split file.
            alike = self._by_stem[_stem(named.name)]
            with_parts = [file for file in alike if file.parts]
            _refuse_split_files([named, *alike])
            if not all(file.parts for file in with_parts):
                self.regroup()
        self._grouped = self._grouped or self._group(self._files)
        return self._grouped

    def _group(self, files: list[FileFindings]) -> Folder:
        _refuse_split_files(self._in_folder(files))
        return Folder(self._in_folder(files))  # A file that was refused has lost its members.

    def _in_folder(self, files: list[FileFindings]) -> list[FileFindings]:
        return [*dict.fromkeys(_by_folder(_with_members(files))[self._folder])]

    def regroup(self) -> None:
        self._grouped = None

    def in_order(self, files: Iterable[FileFindings]) -> list[FileFindings]:
        return sorted(
            {file for file in files if file in self._positions}, key=self._positions.__getitem__
        )

    def take_suspects(self) -> list[FileFindings]:
        """Return the files that have an issue. Later calls return none, to avoid duplicates."""
        files, self._suspects = self._suspects, []
        return [file for file in files if file.issues]

    def take_unreadable(self) -> list[FileFindings]:
        """Return the files from which nothing could be read. Later calls return none."""
        files, self._unreadable = self._unreadable, []
        return [file for file in files if file.errors and not file.parts]


class TapeFinder:
    """Searches many inputs, examining each file once and keeping few files open."""

    def __init__(
        self,
        storage_options: Mapping[str, Any] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self._storage_options, self._progress = storage_options, progress
        self._walks = WalkCache()
        self._examined: dict[Hashable, FileFindings] = {}
        self._neighbours: dict[Hashable, _Neighbours] = {}

    def search(self, given: Source | TapeLocation) -> SearchResult:
        if isinstance(given, TapeLocation):
            files = each_once(FileFindings(source, is_in_tape=True) for source in sources_of(given))
            return SearchResult(given.name, [given], files)
        listing = self._resolve(given)
        if listing.is_folder:
            examined = [self._examine(source) for source in listing.sources]
            if listing.is_in_archive:
                examined = without_replaced(examined)
            _refuse_split_files(_with_members(examined))
            files = _with_members(examined)
            groups = []
            for folder, in_folder in _by_folder(files).items():
                groups += Folder(in_folder).claim(in_folder)[0]
                # Some may have turned out to be pieces of a split file.
                if folder in self._neighbours:
                    self._neighbours[folder].regroup()
        else:
            groups, files = self._search_file(listing)
        return SearchResult(
            listing.name, self._locations(groups), files, listing.is_folder, listing.parent
        )

    def _search_file(self, listing: FileListing) -> tuple[list[Group], list[FileFindings]]:
        """Find the tapes that a named file contains or belongs to, and the relevant files."""
        [source] = listing.sources
        named = self._examine(source, is_named=True)
        for error in named.errors:
            if isinstance(error, FileNotFoundError):
                raise error
        home = named.source.place.folder
        neighbours = _Neighbours(home, [named])
        if _needs_neighbours(named):
            neighbours = self._beside(named, listing)
        _refuse_split_files(_with_members(named.members))
        at_home = neighbours.grouped_with(named)
        groups, concerned = [], []
        for folder, own in _by_folder(named.with_members()).items():
            tapes, files = (at_home if folder == home else Folder(own)).claim(own)
            groups += tapes
            concerned += files
        if any(len(found) < len(Role) for found in groups):
            _warn_of_unreadable_neighbours(named, neighbours.take_unreadable())
        # If a tape was found, report only the neighbours that belong to it. Otherwise, also report
        # those with an issue, because they might have belonged to a tape.
        if groups:
            concerned = [file for file in concerned if file.is_in_tape]
        else:
            concerned += neighbours.take_suspects()
        return groups, list(dict.fromkeys([*named.with_members(), *neighbours.in_order(concerned)]))

    def _resolve(self, given: Source) -> FileListing:
        try:
            return resolve(given, self._storage_options)
        except FileNotFoundError:
            raise
        except (OSError, FormatError) as error:
            name = urls.shown(str(given))
            return FileListing(
                name, False, [UnreachableSource(Place(name, name, str(given)), error)]
            )

    def _examine(self, source: ByteSource, *, is_named: bool = False) -> FileFindings:
        key = source.place.folder, source.place.identity, os.path.basename(source.name)
        file = self._examined.get(key)
        # A named file is searched further, so it may contain a tape that an earlier search missed.
        if file is None or (is_named and not (file.parts or file.members or file.errors)):
            file = self._examined[key] = examine(source, self._walks, is_named=is_named)
            if self._progress:
                self._progress(f"Files examined: {len(self._examined):,}")
        return file

    def _beside(self, named: FileFindings, listing: FileListing) -> _Neighbours:
        """Examine the files in the folder of `named` that may belong with it."""
        folder = named.source.place.folder
        if folder not in self._neighbours:
            chosen = [
                source
                for source in listing.siblings()
                if source.name != named.name
                and (_may_be_piece(source, named) or is_tape_file(source))
            ]
            self._neighbours[folder] = _Neighbours(folder, [named, *map(self._examine, chosen)])
        return self._neighbours[folder]

    def _locations(self, groups: list[Group]) -> list[TapeLocation]:
        """Name each tape after its data file, with a number if that file holds several."""
        totals = Counter(found[Role.DATA].source.name for found in groups)
        seen: Counter[str] = Counter()
        locations = []
        for found in groups:
            name = found[Role.DATA].source.name
            seen[name] += 1
            if totals[name] > 1:
                name += f"#{seen[name]}"
            tape_files = {role: part.tape_file for role, part in found.items()}
            locations.append(TapeLocation(name, tape_files, self._walks))
        return locations


def _needs_neighbours(named: FileFindings) -> bool:
    """Return whether a file is only part of a tape, or may be the first piece of a split file."""
    if not named.is_whole or (named.errors and named.is_container):
        return True
    folder = named.source.place.folder
    parts = [p for f in named.with_members() if f.source.place.folder == folder for p in f.parts]
    has_all_four = {part.role for part in parts} == set(Role)
    return not has_all_four and any(not part.is_bare for part in parts)


def _may_be_piece(source: ByteSource, named: FileFindings) -> bool:
    return not named.is_sound and _stem(source.name) == _stem(named.name)


def _stem(name: str) -> str:
    """Drop the last two characters, in which the names of a split file's pieces differ."""
    return name[:-2]


def _warn_of_unreadable_neighbours(named: FileFindings, unreadable: list[FileFindings]) -> None:
    own = set(named.with_members())
    for file in unreadable:
        for issue in [] if file in own else file.issues:
            message = (
                f"{issue.message}; if this file belongs to the tape in the same folder, the tape "
                "is read without it"
            )
            named.warnings.append(replace(issue, severity="warning", message=message))


def _with_members(files: Iterable[FileFindings]) -> list[FileFindings]:
    return [inner for file in files for inner in file.with_members()]


def _by_folder(files: Iterable[FileFindings]) -> dict[Hashable, list[FileFindings]]:
    folders: dict[Hashable, list[FileFindings]] = defaultdict(list)
    for file in files:
        folders[file.source.place.folder].append(file)
    return folders


def _refuse_split_files(files: list[FileFindings]) -> None:
    if all(file.is_sound for file in files):
        return
    from ers_wsc._sources.spoilt import refuse_pieces

    for in_folder in _by_folder(files).values():
        refuse_pieces(in_folder)


def _is_other_product(file: FileFindings) -> bool:
    return any(part.other_product for part in file.parts)
