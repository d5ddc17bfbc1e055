"""Find which bits of a cell's confidence word are correlated with a missing beam or wind."""

import math
from collections import Counter

import numpy as np

from ers_wsc._checks.assumptions.findings import NO_PRODUCT, Arrays, Finding, Tally, share
from ers_wsc._fields import BEAMS, CELL_COLUMNS
from ers_wsc._index import ProductIndex

_BITS = range(8 * CELL_COLUMNS["confidence"].size)  # Bit 0 is the least significant.
_GAPS = (*(f"{beam} beam" for beam in BEAMS), "wind")
_LEAST_CORRELATION = 0.3
_LEAST_CELLS = 30


def count(_: ProductIndex, arrays: Arrays) -> Tally:
    """Count the cells by (what is missing, which bit is set). In a key, None means any."""
    words = arrays["confidence"]
    gaps = (*np.isnan(arrays["sigma0"]).swapaxes(0, 1), np.isnan(arrays["wind_speed"]))
    groups = [(gap, words[cells]) for gap, cells in zip(_GAPS, gaps, strict=True)]
    tally: Tally = Counter()
    for gap, group in [(None, words), *groups]:
        tally[gap, None] = group.size
        tally.update({(gap, bit): int(np.count_nonzero(group & 1 << bit)) for bit in _BITS})
    return tally


def judge(tally: Tally) -> Finding:
    cells = tally[None, None]
    if not cells:
        return Finding(None, "no evidence", [NO_PRODUCT])
    evidence = []
    unexplained: dict[str, list[int]] = {}
    for bit in _BITS:
        strengths = {gap: abs(_correlation(tally, gap, bit)) for gap in _GAPS}
        least = max(*strengths.values(), _LEAST_CORRELATION)
        closest = [gap for gap in _GAPS if strengths[gap] >= least]
        for gap in closest:
            both, missing = tally[gap, bit], tally[gap, None]
            evidence.append(
                f"Bit {bit} is set in {share(both, missing, 'cell')} with no {gap}, and in "
                f"{share(tally[None, bit] - both, cells - missing, 'other')}."
            )
        if not closest:
            kinds = {cells: "Always 1", 0: "Always 0"}
            kind = kinds.get(
                tally[None, bit], "Sometimes 1, with no clear relation to a missing beam or wind"
            )
            unexplained.setdefault(kind, []).append(bit)
    for kind, bits in unexplained.items():
        evidence.append(f"{kind}: {_name_bits(bits)}.")
    return Finding(None, "no evidence", evidence)


def _name_bits(bits: list[int]) -> str:
    if len(bits) == len(_BITS):
        return "every bit"
    noun = "bit" if len(bits) == 1 else "bits"
    return f"{noun} {', '.join(map(str, bits))}"


def _correlation(tally: Tally, gap: str, bit: int) -> float:
    """Return Pearson's correlation of a gap and a bit, or 0 if either is too rare or common."""
    cells, missing, flagged = tally[None, None], tally[gap, None], tally[None, bit]
    margins = (missing, cells - missing, flagged, cells - flagged)
    if min(margins) < _LEAST_CELLS:
        return 0
    return (cells * tally[gap, bit] - missing * flagged) / math.sqrt(math.prod(margins))
