"""Search all inputs together, so that a tape or file found through several is listed once.

An input that holds no tape is an error, except in two cases that shell wildcards often produce. It
causes only a warning if it lies beside the files of a tape that was also passed, or if it is a
folder of the operating system and another input has a tape. In a salvage, `Inputs` only warns about
any such input, if another input has a tape.
"""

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
    """The tapes, files and issues of the inputs. Each is listed once, even if named repeatedly."""

    def __init__(
        self,
        sources: Sequence[AnySource],
        storage_options: Mapping[str, Any] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if storage_options and not any(is_url(s) or isinstance(s, TapeLocation) for s in sources):
            raise ValueError("storage_options apply only to a URL, and no input is a URL")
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
        """The tapes in input order. A `Tape` or an `Archive` that was passed in is kept as is."""

        self.without_tape: list[SearchResult] = []
        """The inputs that were expected to contain a tape but do not."""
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
                issues += found.file_issues or [replace(found.no_tape(), severity="warning")]
            else:
                self.without_tape.append(found)
                issues += [found.refusal().issue, *found.issues[1:]]
        self.issues = list(dict.fromkeys(issues))

    @property
    def locations(self) -> list[TapeLocation]:
        """The location of every tape, including tapes that were already open when passed in."""
        unique: dict[Hashable, TapeLocation] = {}
        for tape in self.tapes:
            for location in locations_of(tape):
                unique.setdefault(identity_of(location), location)
        return list(unique.values())

    @property
    def files(self) -> list[FileFindings]:
        return each_once(file for found in self.results for file in found.files)

    def _is_beside_a_tape(self, found: SearchResult) -> bool:
        """Return whether an input is an unrelated file or folder next to the files of a tape.

        Such an input was probably only matched by a pattern such as tape/*.
        """
        if found.file_issues or found.parent is None:
            return False
        return found.parent in self._tape_folders


def _is_system_folder(found: SearchResult) -> bool:
    """Return whether an input is a system folder, such as lost+found matched by disk/*."""
    name = os.path.basename(os.path.normpath(found.name))
    has_error = any(issue.severity == "error" for issue in found.file_issues)
    return found.is_folder and is_system_folder(name) and not has_error


def _search(finder: TapeFinder, source: Source | TapeLocation) -> SearchResult:
    try:
        return finder.search(source)
    except FileNotFoundError as error:
        if error.strerror and any(mark in shown(str(source)) for mark in "*?"):
            error.strerror += (
                " (ers-wsc does not expand wildcards; pass the folder that holds the tapes, "
                "or a list of paths, for example from glob.glob)"
            )
        raise


def locations_of(tape: TapeLocation | Products) -> list[TapeLocation]:
    if isinstance(tape, TapeLocation):
        return [tape]
    return [TapeLocation(contents.name, contents.places) for contents in index_of(tape).tapes]
