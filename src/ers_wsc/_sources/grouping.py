"""Sort the files found in one folder into tapes, without ever guessing between two."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from ers_wsc._records import Role
from ers_wsc._sources.parts import Part

Group = dict[Role, Part]
Scores = dict[Part, dict[Part, tuple[int, int]]]

_MAX_PAIRS = 250_000  # A link that joins so many pairs of files tells nothing.


def group(parts: Sequence[Part]) -> tuple[list[Group], list[Part]]:
    """Make a group for each data file, and list the parts that fit none."""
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
    """Give each group that lacks `role` the candidate that fits its `anchor` or its data file."""
    lacking = {}
    for found in groups:
        if role not in found and not found[Role.DATA].is_bare:
            lacking[found.get(anchor, found[Role.DATA])] = found
    for anchor_part, part in _pairs(list(lacking), candidates):
        lacking[anchor_part][role] = part


def _joined_groups(parts: Sequence[Part]) -> tuple[list[Group], list[Part]]:
    """Group the files that are joined in one stream, if each tape there has the same order."""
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
    return _mutual_best(anchors, _scores(anchors, candidates))


def _mutual_best(anchors: list[Part], scores: Scores) -> list[tuple[Part, Part]]:
    best = {part: _only_best(rivals) for part, rivals in scores.items()}
    pairs = []
    for anchor in anchors:
        match = best.get(anchor)
        if match and best[match] is anchor:
            pairs.append((anchor, match))
    return pairs


def _scores(anchors: list[Part], candidates: list[Part]) -> Scores:
    """For each two files that share a link, count the links and the words that they share."""
    by_link = _candidates_by_link(anchors, candidates)
    words = {part: _words(part) for part in (*anchors, *candidates)}
    scores: Scores = defaultdict(dict)
    for anchor in anchors:
        for part in {part for link in anchor.links for part in by_link[link]}:
            score = len(anchor.links & part.links), len(words[anchor] & words[part])
            scores[anchor][part] = scores[part][anchor] = score
    return scores


def _candidates_by_link(anchors: list[Part], candidates: list[Part]) -> dict[Hashable, list[Part]]:
    """List the candidates that have each link, but none for a link that is too common."""
    by_link: dict[Hashable, list[Part]] = defaultdict(list)
    for part in candidates:
        for link in part.links:
            by_link[link].append(part)
    for link, count in Counter(link for anchor in anchors for link in anchor.links).items():
        if count * len(by_link[link]) > _MAX_PAIRS:
            by_link[link].clear()
    return by_link


def _words(part: Part) -> set[tuple[int, str]]:
    """Split a name into words, each with its place, so that tape1_file3 is unlike tape3_file1."""
    words = re.findall(r"[a-z]+|[0-9]+", os.path.basename(part.source.name).lower())
    return {*enumerate(words), *enumerate(words, -len(words))}


def _only_best(scores: dict[Part, tuple[int, int]]) -> Part | None:
    """Return the part with the highest score, or None if there is a tie."""
    top = max(scores.values())
    winners = [part for part, score in scores.items() if score == top]
    return winners[0] if len(winners) == 1 else None
