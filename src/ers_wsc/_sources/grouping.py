"""Sort the files found in one folder into tapes, without ever guessing between two."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from ers_wsc._records import Role
from ers_wsc._sources.parts import Part

Group = dict[Role, Part]

_MAX_PAIRS = 250_000  # A link that joins so many pairs of files tells nothing.


def group(parts: Sequence[Part]) -> tuple[list[Group], list[Part]]:
    """Make a group for each data file, and list the parts that fit none."""
    groups, loose = _joined_groups(parts)
    for role, anchor in (
        (Role.LEADER, Role.DATA),
        (Role.VOLUME, Role.DATA),
        (Role.NULL, Role.VOLUME),
    ):
        wanting = {
            found.get(anchor, found[Role.DATA]): found
            for found in groups
            if role not in found and not found[Role.DATA].is_bare
        }
        for anchor_part, part in _pairs(list(wanting), [p for p in loose if p.role is role]):
            wanting[anchor_part][role] = part
    used = {part for found in groups for part in found.values()}
    return groups, [part for part in loose if part not in used]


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
            starts = range(0, len(joined), period)
            groups += [{part.role: part for part in joined[at : at + period]} for at in starts]
        else:
            groups += [{Role.DATA: part} for part in joined if part.role is Role.DATA]
            loose += [part for part in joined if part.role is not Role.DATA]
    return groups, loose


def _pairs(anchors: list[Part], candidates: list[Part]) -> list[tuple[Part, Part]]:
    """Pair files that are each other's best fit. Contents must agree; names only break a tie."""
    if not anchors or not candidates:
        return []
    if len(anchors) == 1 and len(candidates) == 1:
        is_same_product = bool(anchors[0].other_product) == bool(candidates[0].other_product)
        if is_same_product or candidates[0].role is Role.NULL:
            return [(anchors[0], candidates[0])]
    best = {part: _sole_best(rivals) for part, rivals in _scores(anchors, candidates).items()}
    return [(a, mate) for a in anchors if (mate := best.get(a)) and best[mate] is a]


def _scores(anchors: list[Part], candidates: list[Part]) -> dict[Part, dict[Part, tuple[int, int]]]:
    """For each two files that share a link, count the links and the words that they share."""
    by_link: dict[Hashable, list[Part]] = defaultdict(list)
    for part in candidates:
        for link in part.links:
            by_link[link].append(part)
    for link, count in Counter(link for anchor in anchors for link in anchor.links).items():
        if count * len(by_link[link]) > _MAX_PAIRS:
            by_link[link].clear()
    words = {part: _words(part) for part in (*anchors, *candidates)}
    scores: dict[Part, dict[Part, tuple[int, int]]] = defaultdict(dict)
    for anchor in anchors:
        for part in {part for link in anchor.links for part in by_link[link]}:
            score = len(anchor.links & part.links), len(words[anchor] & words[part])
            scores[anchor][part] = scores[part][anchor] = score
    return scores


def _words(part: Part) -> set[tuple[int, str]]:
    """Split a name into words, each with its place, so that tape1_file3 is unlike tape3_file1."""
    words = re.findall(r"[a-z]+|[0-9]+", posixpath.basename(part.source.name).lower())
    return {*enumerate(words), *enumerate(words, -len(words))}


def _sole_best(scores: dict[Part, tuple[int, int]]) -> Part | None:
    top = max(scores.values())
    winners = [part for part, score in scores.items() if score == top]
    return winners[0] if len(winners) == 1 else None
