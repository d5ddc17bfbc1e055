"""Find every tape in one input, and settle the outcome of every file."""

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
    """What one input holds."""

    name: str
    tapes: list[TapeLocation]
    files: list[FileFindings]
    """Every file and member in the input, and the neighbours that belong with it."""
    is_folder: bool = False
    parent: Hashable = None
    """The folder that the input lies in."""

    @property
    def folders(self) -> set[Hashable]:
        """The folders that hold a file of its tapes."""
        return {file.source.place.folder for file in self.files if file.outcome is Outcome.TAPE}

    @property
    def passed_over(self) -> list[Issue]:
        """The files' issues. A file's own fault comes before what follows from it."""
        files = [file for file in self.files if file.errors or file.warnings]
        files.sort(key=lambda file: (not _is_other_product(file), bool(file.parts)))
        return list(dict.fromkeys(issue for file in files for issue in file.issues))

    @property
    def issues(self) -> list[Issue]:
        """All that was passed over, or else that a file which was named holds no tape."""
        if self.tapes or self.is_folder:
            return self.passed_over
        return self.passed_over or [self.no_tape()]

    def no_tape(self) -> Issue:
        if self.is_folder:
            return Issue("error", self.name, "holds no WSC.FDC tape")
        if self.files[0].is_empty:
            return Issue("error", self.name, "is empty")
        what = "holds no" if self.files[0].is_container else "is no part of a"
        cause = f"{what} WSC.FDC tape: no CEOS record or UWI product was found in it"
        return Issue("error", self.name, cause)

    def refusal(self) -> FormatError:
        """Make the error for an input with no tape."""
        first, *others = self.passed_over or [self.no_tape()]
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
    """The files of one folder that may belong to a tape. All named files there share them."""

    def __init__(self, folder: Hashable, files: list[FileFindings]) -> None:
        self._folder, self._files = folder, files
        self._grouped: Folder | None = None
        self._suspects = self._unreadable = listed = self._in_folder(files)
        self._positions = {file: position for position, file in enumerate(listed)}
        self._by_stem: dict[str, list[FileFindings]] = defaultdict(list)
        for file in listed:
            self._by_stem[_stem(file.name)].append(file)

    def grouped_with(self, named: FileFindings) -> Folder:
        """Group them with a named file, which is nearly always one of them."""
        if named not in self._positions:
            if any(file.parts for file in self._in_folder([named])):
                self.regroup()
                return self._group([named, *self._files])
            # It joins no tape here, but it may be a piece of a split file, and so may a neighbour.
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
        """Give those that have an issue, but only once, since one mention of each is enough."""
        files, self._suspects = self._suspects, []
        return [file for file in files if file.issues]

    def take_unreadable(self) -> list[FileFindings]:
        """Give those of which nothing could be read, likewise only once."""
        files, self._unreadable = self._unreadable, []
        return [file for file in files if file.errors and not file.parts]


class TapeFinder:
    """Searches many inputs. It examines each file once, and keeps few open."""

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
                if folder in self._neighbours:  # Some may now have proved to be pieces.
                    self._neighbours[folder].regroup()
        else:
            groups, files = self._search_file(listing)
        return SearchResult(
            listing.name, self._locations(groups), files, listing.is_folder, listing.parent
        )

    def _search_file(self, listing: FileListing) -> tuple[list[Group], list[FileFindings]]:
        """Find the tapes that a named file holds or belongs to, and the files that matter."""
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
        # Of the neighbours, those in the tape count, and without one those that might have been.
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
        # A named file is searched farther, so it may hold a tape that an earlier look missed.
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
    """Tell whether a file is only some of a tape, or may be the first piece of a split one."""
    if not named.is_whole or (named.errors and named.is_container):
        return True
    folder = named.source.place.folder
    parts = [p for f in named.with_members() if f.source.place.folder == folder for p in f.parts]
    has_all_four = {part.role for part in parts} == set(Role)
    return not has_all_four and any(not part.is_bare for part in parts)


def _may_be_piece(source: ByteSource, named: FileFindings) -> bool:
    return not named.is_sound and _stem(source.name) == _stem(named.name)


def _stem(name: str) -> str:
    """The names of a split file's pieces differ in their last two characters."""
    return name[:-2]


def _warn_of_unreadable_neighbours(named: FileFindings, unreadable: list[FileFindings]) -> None:
    own = set(named.with_members())
    for file in unreadable:
        for issue in [] if file in own else file.issues:
            message = (
                f"{issue.message}; if it is part of the tape beside it, that is read without it"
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
