"""Define the tallies, verdicts and wording that the tests of our assumptions share."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from ers_wsc._fields import Array

Verdict = Literal["agrees", "disagrees", "no evidence"]
Arrays = Mapping[str, Array]
Tally = Counter[Any]
"""A tally holds counts under a bounded set of keys. The counts of all batches are added."""

NO_PRODUCT = "There are no products."
_STRAY_SHARE = 0.05  # This share of the cases may contradict an assumption that still agrees.


class Finding(NamedTuple):
    assumption: str | None
    """The assumption, or None if we assume nothing and only show the evidence."""
    verdict: Verdict
    evidence: list[str]


def verdict_of(supporting: int, opposing: int, least: int) -> Verdict:
    """Judge an assumption by the cases for and against it.

    Both "agrees" and "disagrees" require at least `least` cases. A small share of opposing cases
    is ignored, because damage can cause them.
    """
    if opposing > _STRAY_SHARE * (supporting + opposing):
        return "disagrees" if opposing >= least else "no evidence"
    return "agrees" if supporting >= least else "no evidence"


def share(part: int, whole: int, noun: str) -> str:
    """Describe a part of a whole, as in "1 of 4 cells (25%)"."""
    percent = f" ({1000 * part // whole / 10:g}%)" if 0 < part < whole else ""
    return f"{part:,} of {whole:,} {noun}{'' if whole == 1 else 's'}{percent}"
