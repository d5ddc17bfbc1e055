"""Find every tape in an input, and settle the outcome of every file."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ers_wsc._issues import FormatError, Issue
from ers_wsc._recovery.sections import Role
from ers_wsc._sources import urls
from ers_wsc._sources.causes import refuse_pieces
from ers_wsc._sources.examine import examine
from ers_wsc._sources.files import Place, SourceFile, UnreachableFile
from ers_wsc._sources.grouping import Group, group
from ers_wsc._sources.listing import Listing
from ers_wsc._sources.outcomes import File, each_once
from ers_wsc._sources.parts import EBCDIC, Part
from ers_wsc._sources.peek import is_tape_file
from ers_wsc._sources.resolve import Source, resolve
from ers_wsc._sources.walks import WalkCache

_LISTED = 10


class Whereabouts(NamedTuple):
    identity: Hashable
    """Equal for one tape, by whichever path it was reached."""
    parts: Group
    walks: WalkCache


@dataclass(frozen=True, eq=False)
class TapeLocation:
    """Where one tape is. Pass it to `ers_wsc.open`; it can be pickled."""

    name: str
    """The data file's path, continued into any archive."""
    _whereabouts: Whereabouts = field(repr=False)

    def __str__(self) -> str:
        return self.name


def whereabouts(location: TapeLocation) -> Whereabouts:
    """The way in for this package's own layers, which keeps it off the public class."""
    return location._whereabouts  # noqa: SLF001


@dataclass
class Found:
    name: str
    tapes: list[TapeLocation]
    files: list[File]
    """Every file and member in the input, and the neighbours that belong with it."""
    is_folder: bool = False

    @property
    def issues(self) -> list[Issue]:
        """All that was passed over. A file's own fault comes before what follows from it."""
        ranked = sorted(
            self.files, key=lambda file: (not _is_other_product(file), bool(file.parts))
        )
        issues = list(dict.fromkeys(issue for file in ranked for issue in file.issues))
        return issues if issues or self.tapes or self.is_folder else [self._nothing()]

    @property
    def findings(self) -> list[Issue]:
        """The issues, of which the first is an error if there is no tape."""
        return self.issues if self.tapes else [self.refusal().issue, *self.issues[1:]]

    def refusal(self) -> FormatError:
        """For an input with no tape."""
        first, *others = self.issues or [self._nothing()]
        error = Issue("error", first.file, first.message, first.field, first.offset, first.record)
        return FormatError(error, *map(str, others[:_LISTED]))

    def require_reachable(self) -> None:
        """If the input itself could not be read, raise the system's or the server's error."""
        for failure in self.files[0].failures if not (self.is_folder or self.tapes) else ():
            if isinstance(failure, OSError):
                raise failure

    def require_tapes(self) -> list[TapeLocation]:
        self.require_reachable()
        if not self.tapes:
            raise self.refusal()
        return self.tapes

    def _nothing(self) -> Issue:
        if self.is_folder:
            return Issue("error", self.name, "holds no WSC.FDC tape")
        what = "holds no" if self.files[0].is_container else "is no part of a"
        cause = f"{what} WSC.FDC tape: no CEOS record or UWI product was found in it"
        return Issue("error", self.name, "is empty" if self.files[0].is_empty else cause)


def distinct_tapes(results: Iterable[Found]) -> list[TapeLocation]:
    """Each once, however many of its files were named."""
    unique: dict[Hashable, TapeLocation] = {}
    for location in (location for result in results for location in result.tapes):
        unique.setdefault(whereabouts(location).identity, location)
    return list(unique.values())


def distinct_findings(results: Iterable[Found]) -> list[Issue]:
    return list(dict.fromkeys(issue for result in results for issue in result.findings))


class Searcher:
    """Searches many inputs. It examines each file once, and keeps few open."""

    def __init__(
        self,
        storage_options: Mapping[str, Any] | None = None,
        progress: Callable[[str], None] = lambda text: None,
    ) -> None:
        self._storage_options, self._progress = storage_options, progress
        self._walks = WalkCache()
        self._examined: dict[Hashable, File] = {}
        self._neighbours: dict[Hashable, list[File]] = {}

    def search(self, given: Source | TapeLocation) -> Found:
        if isinstance(given, TapeLocation):
            sources = (part.source for part in whereabouts(given).parts.values())
            return Found(given.name, [given], each_once(File(b, is_in_tape=True) for b in sources))
        listing = self._resolve(given)
        tops = [self._examine(source, is_named=not listing.is_folder) for source in listing.sources]
        for failure in () if listing.is_folder else tops[0].failures:
            if isinstance(failure, FileNotFoundError):
                raise failure
        beside = [] if listing.is_folder else self._beside(tops[0], listing)
        for files in _by_folder([*_with_members(tops), *beside]):
            refuse_pieces(files)
        own = _with_members(tops)
        wanted = set(own)
        groups = [
            tape for files in _by_folder([*own, *beside]) for tape in _tapes_in(files, wanted)
        ]
        # Of the neighbours, those in the tape count, and without one those that might have been.
        used = {part for found in groups for part in found.values()}
        files = own + [f for f in beside if used.intersection(f.parts) or (not groups and f.issues)]
        if any(len(found) < len(Role) for found in groups):
            doubts = (i for f in beside if f.failures and not f.parts for i in f.issues)
            lacking = "; if it is part of the tape beside it, that is read without it"
            tops[0].warnings += [
                replace(i, severity="warning", message=i.message + lacking) for i in doubts
            ]
        return Found(listing.name, list(self._locations(groups)), files, listing.is_folder)

    def _resolve(self, source: Source) -> Listing:
        try:
            return resolve(source, self._storage_options)
        except FileNotFoundError:
            raise
        except (OSError, FormatError) as failure:
            name = urls.shown(str(source))
            return Listing(name, False, [UnreachableFile(Place(name, name, str(source)), failure)])

    def _examine(self, source: SourceFile, *, is_named: bool = False) -> File:
        key = source.place.folder, source.place.identity, source.name.rpartition("/")[2]
        known = self._examined.get(key)
        if known is None or (is_named and not (known.parts or known.members or known.failures)):
            known = self._examined[key] = examine(source, self._walks, is_named=is_named)
            self._progress(f"Files examined: {len(self._examined):,}")
        return known

    def _beside(self, named: File, listing: Listing) -> list[File]:
        """The tape files beside a file that is not a whole tape."""
        folder, own = named.source.place.folder, list(named.with_members())
        parts = [part for file in own for part in file.parts if part.source.place.folder == folder]
        is_partial = any(not p.is_bare for p in parts) and {p.role for p in parts} != set(Role)
        if not (is_partial or not named.is_whole or (named.failures and named.is_container)):
            return []
        if folder not in self._neighbours:
            siblings = [source for source in listing.siblings() if source.name != named.name]
            stem = (
                None if named.is_whole and not named.failures else named.name[:-2]
            )  # of what may be its other pieces
            chosen = [
                source for source in siblings if source.name[:-2] == stem or is_tape_file(source)
            ]
            self._neighbours[folder] = [named, *map(self._examine, chosen)]
        tops = (file for file in self._neighbours[folder] if file is not named)
        return [file for file in _with_members(tops) if file.source.place.folder == folder]

    def _locations(self, groups: list[Group]) -> Iterator[TapeLocation]:
        totals = Counter(found[Role.DATA].source.name for found in groups)
        seen: Counter[str] = Counter()
        for found in groups:
            data = found[Role.DATA]
            name = data.source.name
            seen[name] += 1
            place = Whereabouts((data.source.place.identity, data.index), found, self._walks)
            yield TapeLocation(f"{name}#{seen[name]}" if totals[name] > 1 else name, place)


def _with_members(files: Iterable[File]) -> list[File]:
    return [inner for file in files for inner in file.with_members()]


def _by_folder(files: Iterable[File]) -> Iterable[list[File]]:
    folders: dict[Hashable, list[File]] = defaultdict(list)
    for file in files:
        folders[file.source.place.folder].append(file)
    return folders.values()


def _tapes_in(files: list[File], wanted: set[File]) -> list[Group]:
    """The tapes in one folder that have a wanted file. Notes on each file what became of it."""
    owner = {part: file for file in files for part in file.parts}
    groups, loose = group(list(owner))
    passed_over = [part for part in loose if owner[part] in wanted]
    tapes = []
    for found in groups:
        if found[Role.DATA].other_product and any(owner[p] in wanted for p in found.values()):
            passed_over.append(found[Role.DATA])
        elif any(owner[part] in wanted for part in found.values()):
            tapes.append(found)
            for part in found.values():
                owner[part].is_in_tape = True
    for part in passed_over:
        # In an image, a leader that no data file wants has lost its own.
        file = owner[part]
        is_joined = part.role is Role.LEADER and len(file.parts) > 1
        rivals = [found for found in groups if not (is_joined and Role.LEADER in found)]
        issue = _passed_over(part, bool(rivals) and (file.is_whole or not file.is_container))
        if issue not in file.issues:
            if issue.severity == "error":
                file.failures.append(FormatError(issue))
            else:
                file.warnings.append(issue)
    return tapes


def _is_other_product(file: File) -> bool:
    return any(part.other_product for part in file.parts)


def _passed_over(part: Part, has_data_beside_it: bool) -> Issue:
    name = part.source.name
    if part.is_ebcdic:
        return Issue("error", name, EBCDIC)
    if part.other_product:
        return Issue("warning", name, f"is another CEOS product, {part.other_product}, not WSC.FDC")
    if has_data_beside_it:
        return Issue("warning", name, f"is a {part.role} that fits no single data file beside it")
    return Issue(
        "error", name, f"is a {part.role}, but its data file was not found or is unreadable"
    )
