"""Group the files of one folder into tapes without guessing, and explain any files left over.

A part is one of a tape's four files. A link is a fact, such as a volume id or a product's start
time, that two parts of the same tape have in common (see `Part.links`).

A leader belongs to the data file whose products match its catalogue, by start time or by id. A
volume directory belongs to the data file whose number of records it states. A null volume belongs
to the volume directory with the same volume ids. In a tie, the files whose names share the most
words are paired. A file that still fits two tapes is attached to neither, with a warning.
"""

import os
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from ers_wsc._issues import Issue
from ers_wsc._records import Role
from ers_wsc._sources.location import EBCDIC
from ers_wsc._sources.outcomes import FileFindings, Part

_NAMED_AS_DATA = re.compile(r"(?i)(?<![a-z])data?(?![a-z])")

Group = dict[Role, Part]

_MAX_PAIRS = 250_000  # A link shared by more pairs of files than this does not identify a tape.


class Folder:
    """The files of one folder, grouped once so that a query costs only the tapes it involves."""

    def __init__(self, files: list[FileFindings]) -> None:
        self._owner = {part: file for file in files for part in file.parts}
        self._groups, _ = group(list(self._owner))
        self._number = {part: n for n, found in enumerate(self._groups) for part in found.values()}
        """For each part that is in a group, the position of that group in `_groups`."""
        self._lacks_a_leader = any(Role.LEADER not in found for found in self._groups)
        blanks = (file for file in files if file.is_blank)
        self._blank = max(blanks, key=_looks_like_data_file, default=None)

    def claim(self, wanted: Iterable[FileFindings]) -> tuple[list[Group], list[FileFindings]]:
        """Find the tapes that include a `wanted` file, and record the result on each file.

        Return the tapes, and every file that belongs to one of them or received an issue.
        """
        parts = [part for file in wanted for part in file.parts if part in self._owner]
        skipped = [part for part in parts if part not in self._number]
        tapes = []
        for number in sorted({self._number[part] for part in parts if part in self._number}):
            found = self._groups[number]
            if found[Role.DATA].other_product:
                skipped.append(found[Role.DATA])
            else:
                tapes.append(found)
        in_tapes = [self._owner[part] for found in tapes for part in found.values()]
        for file in in_tapes:
            file.is_in_tape = True
        return tapes, in_tapes + [file for part in skipped for file in self._explain(part)]

    def _explain(self, part: Part) -> list[FileFindings]:
        """Record why a part is not in any tape, and return the files that received the issue."""
        file, blank = self._owner[part], self._blank
        issue = self._why_skipped(part)
        if blank is None or part.other_product or part.is_ebcdic:
            file.note(issue)
            return [file]
        what = "is empty" if blank.is_empty else "has only zeros or blanks"
        if not _looks_like_data_file(blank):
            message = f"{issue.message}; {os.path.basename(blank.name)} in its folder {what}"
            file.note(Issue(issue.severity, file.name, message))
            return [file]
        message = (
            f"{what}; it may be a failed copy of the data file, which is missing from the tape in "
            "this folder"
        )
        issue = Issue(issue.severity, blank.name, message)
        blank.warnings = []  # The new issue is more specific than the warning about a failed read.
        blank.note(issue)
        file.note(issue)
        return [blank, file]

    def _why_skipped(self, part: Part) -> Issue:
        file = self._owner[part]
        if part.is_ebcdic:
            return Issue("error", file.name, EBCDIC)
        if part.other_product:
            message = (
                f"is another CEOS product, {part.other_product}, not WSC.FDC, so it was skipped"
            )
            return Issue("warning", file.name, message)
        could_fit = bool(self._groups)
        if part.role is Role.LEADER and len(file.parts) > 1:
            # In a tape image, an unmatched leader means that its data file was lost, unless a data
            # file here still lacks a leader.
            could_fit = self._lacks_a_leader
        if could_fit and (file.is_whole or not file.is_container):
            message = (
                f"is a {part.role} that could not be paired unambiguously with a data file in its "
                "folder, so it was not used"
            )
            return Issue("warning", file.name, message)
        message = (
            f"is a {part.role}, but its data file was not found in the same folder or is unreadable"
        )
        return Issue("error", file.name, message)


def _looks_like_data_file(blank: FileFindings) -> bool:
    """Return whether a blank file looks like a failed copy, not a marker such as .gitkeep.

    The result affects only how the problem is reported.
    """
    return bool(blank.issues or _NAMED_AS_DATA.search(os.path.basename(blank.name)))


def group(parts: Sequence[Part]) -> tuple[list[Group], list[Part]]:
    """Make a group for each data file, and list the parts that belong to no group."""
    groups, loose = _joined_groups(parts)
    for role, anchor in (
        (Role.LEADER, Role.DATA),
        (Role.VOLUME, Role.DATA),
        (Role.NULL, Role.VOLUME),
    ):
        _attach(groups, [part for part in loose if part.role is role], role, anchor)
    used = {part for found in groups for part in found.values()}
    return groups, [part for part in loose if part not in used]


def _attach(groups: list[Group], candidates: list[Part], role: Role, anchor: Role) -> None:
    """Add to each group that lacks `role` the candidate that fits its `anchor` or data file."""
    lacking = {}
    for found in groups:
        if role not in found and not found[Role.DATA].is_bare:
            lacking[found.get(anchor, found[Role.DATA])] = found
    for anchor_part, part in _pairs(list(lacking), candidates):
        lacking[anchor_part][role] = part


def _joined_groups(parts: Sequence[Part]) -> tuple[list[Group], list[Part]]:
    """Group files that are concatenated in one stream, if all its tapes have the same order."""
    by_source: dict[object, list[Part]] = defaultdict(list)
    for part in parts:
        by_source[part.source].append(part)
    groups: list[Group] = []
    loose: list[Part] = []
    for joined in by_source.values():
        roles = [part.role for part in joined]
        period = len(set(roles))
        if Role.DATA in roles and roles == roles[:period] * (len(roles) // period):
            for start in range(0, len(joined), period):
                groups.append({part.role: part for part in joined[start : start + period]})
            continue
        for part in joined:
            if part.role is Role.DATA:
                groups.append({Role.DATA: part})
            else:
                loose.append(part)
    return groups, loose


def _pairs(anchors: list[Part], candidates: list[Part]) -> list[tuple[Part, Part]]:
    """Pair files that are each other's best fit. Contents must agree; names only break a tie."""
    if not anchors or not candidates:
        return []
    if len(anchors) == 1 and len(candidates) == 1:
        is_same_product = bool(anchors[0].other_product) == bool(candidates[0].other_product)
        if is_same_product or candidates[0].role is Role.NULL:
            return [(anchors[0], candidates[0])]
    ours, theirs = _Side(anchors), _Side(candidates)
    informative = {
        link
        for anchor in anchors
        for link in anchor.links
        if 0 < len(ours.having[link]) * len(theirs.having.get(link, ())) <= _MAX_PAIRS
    }
    matches = {anchor: theirs.best_fit(anchor, informative) for anchor in anchors}
    back = {match: ours.best_fit(match, informative) for match in set(matches.values()) if match}
    return [(anchor, match) for anchor, match in matches.items() if match and back[match] is anchor]


class _Side:
    """The candidates for one side of a pair, indexed by clue: a link or a word in a file's name."""

    def __init__(self, parts: list[Part]) -> None:
        self._words = {part: _words(part) for part in parts}
        self.having: dict[Hashable, list[Part]] = {}
        for part in parts:
            for clue in (*part.links, *self._words[part]):
                self.having.setdefault(clue, []).append(part)

    def best_fit(self, part: Part, informative: set[Hashable]) -> Part | None:
        """Find the file that shares the most links with `part`, and then the most words.

        Return None for a tie. At least one shared link must be in `informative`. Scoring every file
        would take quadratic time, so the rarest clues are followed first, until the remaining clues
        cannot change the result.
        """
        words = _words(part)
        links_left = {link for link in part.links if link in self.having}
        words_left: set[Hashable] = {word for word in words if word in self.having}
        top, winners = (0, 0), set[Part]()
        for clue in sorted(links_left | words_left, key=lambda clue: len(self.having[clue])):
            # This is the best score that a file not yet seen could reach.
            reachable = len(links_left), len(words_left)
            if reachable < top or informative.isdisjoint(links_left):
                break
            for other in self.having[clue]:
                if len(winners) > 1 and top == reachable:
                    return None
                shared = part.links & other.links
                score = len(shared), len(words & self._words[other])
                if score < top or informative.isdisjoint(shared):
                    continue
                if score > top:
                    top, winners = score, set()
                winners.add(other)
            links_left.discard(clue)
            words_left.discard(clue)
        return winners.pop() if len(winners) == 1 else None


def _words(part: Part) -> set[tuple[int, str]]:
    """Split a name into words with their positions, so that tape1_file3 and tape3_file1 differ."""
    words = re.findall(r"[a-z]+|[0-9]+", os.path.basename(part.source.name).lower())
    return {*enumerate(words), *enumerate(words, -len(words))}
