"""Work through a user's inputs. Every function and command finds its tapes here."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ers_wsc._archive.archive import Archive
from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.repeats import RepeatCounter, without_repeats
from ers_wsc._archive.rows import REACH, UsedRows, each_row_once
from ers_wsc._archive.selection import Box, Selection
from ers_wsc._arguments import plain
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, Issue, TotalLoss, damage_error, warn
from ers_wsc._open import Errors, Source, wants_salvage
from ers_wsc._sources.files import SourceFile
from ers_wsc._sources.location import TapeLocation, identity_of, load_location, sources_of
from ers_wsc._sources.outcomes import File, each_once
from ers_wsc._sources.search import Found, Searcher
from ers_wsc._sources.urls import is_url
from ers_wsc._tape import Products, Tape, index_of
from ers_wsc._variables.positions import Unplaced

AnySource = Source | TapeLocation | Products
Sources = AnySource | Iterable[AnySource]

_LISTED = 20


def open_archive(
    sources: Sources, *, errors: Errors = "raise", storage_options: Mapping[str, Any] | None = None
) -> Archive:
    """Open every tape in `sources` as one sequence: in time order, and each product once.

    Of products with the same spacecraft and start time, the one with most winds is kept.
    A damaged tape or an unreadable file raises `FormatError`, unless `errors` is "warn".
    """
    return Inputs(sources, errors=errors, storage_options=storage_options).archive()


def find_tapes(
    source: Source, *, storage_options: Mapping[str, Any] | None = None
) -> list[TapeLocation]:
    """List every tape under a folder, archive or URL, in order of path. Each goes to `open`.

    Warns of what it passes over: unreadable files, other CEOS products, and parts of no tape.
    """
    [found] = Search([plain(source)], storage_options).results
    found.require_reachable()
    warn(found.issues)
    return found.tapes


def load_only_tape(
    source: Source | TapeLocation, storage_options: Mapping[str, Any] | None, *, salvage: bool
) -> tuple[ProductIndex, list[Issue]]:
    """Index the tape in `source`, and raise unless there is exactly one."""
    if isinstance(source, Products):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    [found] = Search([source], storage_options).results
    tapes = found.require_tapes()
    if len(tapes) > 1:
        raise FormatError(
            Issue("error", found.name, f"holds {len(tapes)} tapes"),
            *(f"  {tape}" for tape in tapes[:_LISTED]),
            *(["  ..."] if len(tapes) > _LISTED else []),
            *map(str, found.issues[:_LISTED]),
            "ers_wsc.open_archive() opens them as one, and ers_wsc.find_tapes() gives each.",
        )
    index, issues, _ = load_location(tapes[0], salvage=salvage)
    return index, issues + found.issues


class Search:
    """The tapes, files and issues of some inputs. Each stands once, however often it was named."""

    def __init__(
        self,
        sources: Sequence[AnySource],
        storage_options: Mapping[str, Any] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if storage_options and not any(is_url(s) or isinstance(s, TapeLocation) for s in sources):
            raise ValueError("storage_options apply only to a URL")
        searcher = Searcher(storage_options, progress)
        self.results: list[Found] = []
        tapes: dict[Hashable, TapeLocation | Products] = {}
        for source in sources:
            if isinstance(source, Products):
                tapes[source] = source
                continue
            self.results.append(searcher.search(source))
            for location in self.results[-1].tapes:
                tapes.setdefault(identity_of(location), location)
        self.tapes = list(tapes.values())
        """In the order given. A tape or an archive that was given open stands here as it is."""

        self.without_tape: list[Found] = []
        """The inputs that should have held a tape."""
        issues: list[Issue] = []
        self._tape_folders = {
            folder for found in self.results if found.tapes for folder in found.folders
        }
        for found in self.results:
            if found.tapes:
                issues += found.issues
            elif self._is_beside_a_tape(found):
                issues.append(replace(found.no_tape(), severity="warning"))
            else:
                self.without_tape.append(found)
                issues += [found.refusal().issue, *found.issues[1:]]
        self.issues = list(dict.fromkeys(issues))

    @property
    def locations(self) -> list[TapeLocation]:
        """Where each tape is, those that were given open included."""
        unique: dict[Hashable, TapeLocation] = {}
        for tape in self.tapes:
            for location in _locations_of(tape):
                unique.setdefault(identity_of(location), location)
        return list(unique.values())

    @property
    def files(self) -> list[File]:
        return each_once(file for found in self.results for file in found.files)

    def _is_beside_a_tape(self, found: Found) -> bool:
        """Tell whether an input is unrelated, and probably only named by a pattern like tape/*."""
        if found.passed_over or found.parent is None:
            return False
        return found.parent in self._tape_folders


@dataclass(frozen=True)
class Watched:
    """Sources that go through any function as they are, and have `Inputs` report on them."""

    sources: Sources
    on_found: Callable[[Iterable[SourceFile]], None] = lambda files: None
    """Gets the files that hold tapes or remains of them, before any is loaded."""
    progress: Callable[[str], None] = lambda text: None

    def __iter__(self) -> Iterator[AnySource]:
        return iter(as_list(self.sources))


class Inputs:
    """The selected products of every tape in `sources`, a tape at a time or as one archive.

    An unreadable file counts as damage, unless `allow_unreadable` says only to warn of it.
    """

    def __init__(
        self,
        sources: Sources,
        *,
        errors: Errors = "raise",
        time: Period | None = None,
        during: During = None,
        bbox: Box | None = None,
        storage_options: Mapping[str, Any] | None = None,
        allow_unreadable: bool = False,
    ) -> None:
        self._salvage, listed = wants_salvage(errors), as_list(sources)
        self.selection = Selection.of(time=time, during=during, bbox=bbox)
        watched = sources if isinstance(sources, Watched) else Watched(listed)
        self.progress = watched.progress
        search = Search(listed, storage_options, self.progress)
        if search.without_tape and not (self._salvage and search.tapes):
            search.without_tape[0].require_tapes()
        for issue in search.issues:
            if issue.severity == "error" and not (self._salvage or allow_unreadable):
                raise damage_error(issue)
        watched.on_found(_files_with_tapes(search))
        warn(search.issues)
        self._tapes, self._issues = search.tapes, search.issues
        self._name = f"{len(listed):,} inputs"
        if len(listed) == 1:
            self._name = search.results[0].name if search.results else search.tapes[0].name
        self.names = [location.name for tape in self._tapes for location in _locations_of(tape)]
        """The name of every tape, those within an archive included."""

    def __iter__(self) -> Iterator[Products]:
        """Give the selected products of each tape, or of each archive that was given."""
        unplaced = Unplaced()
        for tape, index, issues in self._loaded():
            kind = Tape if isinstance(tape, TapeLocation) else type(tape)
            yield kind(tape.name, self.selection(index, unplaced), issues)
        warn(unplaced.issues())

    def archive(self) -> Archive:
        """Merge all selected products. The tapes of its index are those of `names`."""
        # Repeats may lie in different places, so the box comes after the choice among them.
        in_time, in_box = replace(self.selection, bbox=None), Selection(bbox=self.selection.bbox)
        index, issues = self._joined(in_time)
        merged, dropped = without_repeats(index)
        warn(dropped)
        return Archive(self._name, in_box(merged), dict.fromkeys(issues + dropped))

    def used_rows(self) -> UsedRows:
        """Merge the products of `during` and `bbox` row by row, so that each row counts once."""
        during = self.selection.during
        near = Selection(during=during and during.widened(REACH))
        rows, left_out = each_row_once(self._joined(near)[0], during)
        warn(left_out)
        return rows.in_box(self.selection.bbox)

    def indexes(self, *, merge: bool) -> Iterator[tuple[int, ProductIndex]]:
        """Give the selected products, each index with the place of its first tape in `names`.

        Without `merge` they come as given, and repeats are warned of at the end.
        """
        if merge:
            yield 0, index_of(self.archive())
            return
        first, repeats = 0, RepeatCounter()
        for index in map(index_of, self):
            repeats.add(index)
            yield first, index
            first += len(index.tapes)
        warn(repeats.issues("all are kept; to keep each once, pass --merge (merge=True in Python)"))

    def _joined(self, selection: Selection) -> tuple[ProductIndex, list[Issue]]:
        """Index some products of every tape as one, and list all that was warned of."""
        indexes, issues = [], list(self._issues)
        for _, index, tape_issues in self._loaded():
            indexes.append(selection(index).detached())
            issues += tape_issues
        return ProductIndex.joined(indexes), issues

    def _loaded(self) -> Iterator[tuple[TapeLocation | Products, ProductIndex, Sequence[Issue]]]:
        total_losses: list[Issue] = []
        for number, tape in enumerate(self._tapes, 1):
            self.progress(f"Tape {number:,} of {len(self._tapes):,}")
            if isinstance(tape, Products):
                yield tape, index_of(tape), tape.issues
                continue
            index, issues, _ = load_location(tape, salvage=self._salvage)
            warn(issues)
            total_losses += [issue for issue in issues if isinstance(issue, TotalLoss)]
            if len(total_losses) == len(self._tapes):
                raise FormatError(total_losses[0])
            yield tape, index, issues


def _files_with_tapes(search: Search) -> Iterator[SourceFile]:
    for location in search.locations:
        yield from sources_of(location)
    for file in search.files:
        if file.parts or (file.is_container and file.errors):
            yield file.source


def as_list(sources: Any) -> list[AnySource]:
    """Turn one source or many into a list, and raise for anything that is no source."""
    sources = plain(sources)
    listed = list(map(plain, sources)) if _is_many(sources) else [sources]
    for source in listed:
        if not _is_source(source):
            raise TypeError(
                "sources must be one or a list of: a path, a URL, a binary file, a TapeLocation, "
                f"a Tape or an Archive; not {type(source).__name__}"
            )
    if not listed:
        raise ValueError("no input was given")
    return listed


def _is_many(sources: Any) -> bool:
    if isinstance(sources, Mapping) or hasattr(sources, "columns"):
        # A dataset, a dict of arrays and a table all iterate over names, which look like paths.
        return any(not isinstance(n, str) or is_url(n) or os.path.exists(n) for n in sources)
    return isinstance(sources, Iterable) and not (_is_source(sources) or isinstance(sources, bytes))


def _is_source(value: object) -> bool:
    is_file = hasattr(value, "read") and hasattr(value, "seekable")
    return is_file or isinstance(value, str | os.PathLike | TapeLocation | Products)


def _locations_of(tape: TapeLocation | Products) -> list[TapeLocation]:
    if isinstance(tape, TapeLocation):
        return [tape]
    return [TapeLocation(contents.name, contents.places) for contents in index_of(tape).tapes]
