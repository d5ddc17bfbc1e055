"""Settle what becomes of the files of one folder: which form tapes, and why the rest do not."""

import os
import re
from collections.abc import Iterable

from ers_wsc._issues import Issue
from ers_wsc._records import Role
from ers_wsc._sources.grouping import Group, group
from ers_wsc._sources.location import EBCDIC
from ers_wsc._sources.outcomes import File
from ers_wsc._sources.parts import Part

_NAMED_AS_DATA = re.compile(r"(?i)(?<![a-z])data?(?![a-z])")


class Folder:
    """The files of one folder, grouped once. Asking about a file then costs only its own tapes."""

    def __init__(self, files: list[File]) -> None:
        self._owner = {part: file for file in files for part in file.parts}
        self._groups, _ = group(list(self._owner))
        self._number = {part: n for n, found in enumerate(self._groups) for part in found.values()}
        """The place in `_groups` of each part that is in one."""
        self._lacks_a_leader = any(Role.LEADER not in found for found in self._groups)
        blanks = (file for file in files if file.is_blank)
        self._blank = max(blanks, key=_passes_for_data_file, default=None)

    def claim(self, wanted: Iterable[File]) -> tuple[list[Group], list[File]]:
        """Find the tapes that have a `wanted` file, and note on each file what became of it.

        Return the tapes, and every file that is in one or was given an issue.
        """
        parts = [part for file in wanted for part in file.parts if part in self._owner]
        passed_over = [part for part in parts if part not in self._number]
        tapes = []
        for number in sorted({self._number[part] for part in parts if part in self._number}):
            found = self._groups[number]
            if found[Role.DATA].other_product:
                passed_over.append(found[Role.DATA])
            else:
                tapes.append(found)
        in_tapes = [self._owner[part] for found in tapes for part in found.values()]
        for file in in_tapes:
            file.is_in_tape = True
        return tapes, in_tapes + [file for part in passed_over for file in self._explain(part)]

    def _explain(self, part: Part) -> list[File]:
        """Note why a part is in no tape, and return the files that were given the issue."""
        file, blank = self._owner[part], self._blank
        issue = self._why_passed_over(part)
        if blank is None or part.other_product or part.is_ebcdic:
            file.note(issue)
            return [file]
        what = "is empty" if blank.is_empty else "has only zeros or blanks"
        if not _passes_for_data_file(blank):
            message = f"{issue.message}; {os.path.basename(blank.name)} in its folder {what}"
            file.note(Issue(issue.severity, file.name, message))
            return [file]
        message = f"{what}, and the files of a tape beside it have no data file"
        issue = Issue(issue.severity, blank.name, message)
        blank.warnings = []  # This says more than that it looks like a failed read.
        blank.note(issue)
        file.note(issue)
        return [blank, file]

    def _why_passed_over(self, part: Part) -> Issue:
        file = self._owner[part]
        if part.is_ebcdic:
            return Issue("error", file.name, EBCDIC)
        if part.other_product:
            message = f"is another CEOS product, {part.other_product}, not WSC.FDC"
            return Issue("warning", file.name, message)
        could_fit = bool(self._groups)
        if part.role is Role.LEADER and len(file.parts) > 1:
            # In an image, a leader that no data file wants has lost its own.
            could_fit = self._lacks_a_leader
        if could_fit and (file.is_whole or not file.is_container):
            message = f"is a {part.role} that fits no single data file beside it"
            return Issue("warning", file.name, message)
        message = f"is a {part.role}, but its data file was not found or is unreadable"
        return Issue("error", file.name, message)


def _passes_for_data_file(blank: File) -> bool:
    """Tell a failed copy from a marker such as .gitkeep. This chooses only a message's words."""
    return bool(blank.issues or _NAMED_AS_DATA.search(os.path.basename(blank.name)))
