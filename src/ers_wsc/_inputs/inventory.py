"""Search all inputs together, so that a tape or a file that several lead to stands once."""

import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ers_wsc._files import Source
from ers_wsc._inputs.given import AnySource
from ers_wsc._issues import Issue
from ers_wsc._sources.listing import is_system_folder
from ers_wsc._sources.location import TapeLocation, identity_of
from ers_wsc._sources.outcomes import FileFindings, each_once
from ers_wsc._sources.search import SearchResult, TapeFinder
from ers_wsc._sources.urls import is_url, shown
from ers_wsc._tape import Products, index_of


class Inventory:
    """The tapes, files and issues of some inputs. Each stands once, however often it was named."""

    def __init__(
        self,
        sources: Sequence[AnySource],
        storage_options: Mapping[str, Any] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if storage_options and not any(is_url(s) or isinstance(s, TapeLocation) for s in sources):
            raise ValueError("storage_options apply only to a URL")
        finder = TapeFinder(storage_options, progress)
        self.results: list[SearchResult] = []
        tapes: dict[Hashable, TapeLocation | Products] = {}
        for source in sources:
            if isinstance(source, Products):
                tapes[source] = source
                continue
            self.results.append(_search(finder, source))
            for location in self.results[-1].tapes:
                tapes.setdefault(identity_of(location), location)
        self.tapes = list(tapes.values())
        """In the order given. A tape or an archive that was given open stands here as it is."""

        self.without_tape: list[SearchResult] = []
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
            elif self.tapes and _is_system_folder(found):
                issues += found.passed_over or [replace(found.no_tape(), severity="warning")]
            else:
                self.without_tape.append(found)
                issues += [found.refusal().issue, *found.issues[1:]]
        self.issues = list(dict.fromkeys(issues))

    @property
    def locations(self) -> list[TapeLocation]:
        """Where each tape is, those that were given open included."""
        unique: dict[Hashable, TapeLocation] = {}
        for tape in self.tapes:
            for location in locations_of(tape):
                unique.setdefault(identity_of(location), location)
        return list(unique.values())

    @property
    def files(self) -> list[FileFindings]:
        return each_once(file for found in self.results for file in found.files)

    def _is_beside_a_tape(self, found: SearchResult) -> bool:
        """Tell whether an input is unrelated, and probably only named by a pattern like tape/*."""
        if found.passed_over or found.parent is None:
            return False
        return found.parent in self._tape_folders


def _is_system_folder(found: SearchResult) -> bool:
    """Tell whether an input is a folder such as lost+found, which a pattern like disk/* names."""
    name = os.path.basename(os.path.normpath(found.name))
    has_error = any(issue.severity == "error" for issue in found.passed_over)
    return found.is_folder and is_system_folder(name) and not has_error


def _search(finder: TapeFinder, source: Source | TapeLocation) -> SearchResult:
    try:
        return finder.search(source)
    except FileNotFoundError as error:
        if error.strerror and any(mark in shown(str(source)) for mark in "*?"):
            error.strerror += (
                " (ers-wsc does not expand wildcards; pass the folder that holds the tapes, "
                "or a list of paths, as from glob.glob)"
            )
        raise


def locations_of(tape: TapeLocation | Products) -> list[TapeLocation]:
    if isinstance(tape, TapeLocation):
        return [tape]
    return [TapeLocation(contents.name, contents.places) for contents in index_of(tape).tapes]
