"""Test what the numbers, sentinels and codes of a product mean."""

from collections import Counter

import numpy as np

from ers_wsc._checks.assumptions.findings import (
    NO_PRODUCT,
    Arrays,
    Finding,
    Tally,
    Verdict,
    share,
    verdict_of,
)
from ers_wsc._fields import CELL_COLUMNS, GRID, view
from ers_wsc._headers import letters
from ers_wsc._index import ProductIndex
from ers_wsc._nodes import USUAL_NUMBERS
from ers_wsc._records import are_little_endian
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT

_NODES = USUAL_NUMBERS.reshape(GRID)
_USUAL_NODES = f"run from 1 to {_NODES.size}"
_NO_KP = CELL_COLUMNS["kp"].missing
_LEAST_BEAMS = 30
_LEAST_PRODUCTS = 3
_CODED = {int(station): station.name for station in ErsWscProduct.StationCode}
_LISTED = {int(station): station.name for station in ErsWscLeader.CatalogueStation}
_DISPUTED = (int(ErsWscProduct.StationCode.maspalomas), int(ErsWscProduct.StationCode.gatineau))


def count_node_numbers(_: ProductIndex, arrays: Arrays) -> Tally:
    nodes = arrays["node_number"]
    patterns = {
        _USUAL_NODES: nodes == _NODES,
        f"run from 0 to {_NODES.size - 1}": nodes == _NODES - 1,
        "count up from another start": nodes - nodes[:, :1, :1] == _NODES - 1,
        f"run from 1 to {GRID[1]} in each row": nodes == _NODES[0],
        "run down the columns": nodes == _NODES.T,
        "are all 0": nodes == 0,
    }
    fits = [is_so.all(axis=(1, 2)) for is_so in patterns.values()]
    return Counter(np.select(fits, list(patterns), "follow another pattern").tolist())


def judge_node_numbers(tally: Tally) -> Finding:
    total, usual = tally.total(), tally[_USUAL_NODES]
    evidence = [
        f"Node numbers {how} in {share(n, total, 'product')}." for how, n in tally.most_common()
    ]
    verdict = verdict_of(usual, total - usual, least=1)  # One product has hundreds of numbers.
    return Finding(f"Node numbers {_USUAL_NODES}.", verdict, evidence or [NO_PRODUCT])


def count_kp(_: ProductIndex, arrays: Arrays) -> Tally:
    """Count the beams with and without a σ°, and the Kp values of the beams without a σ°."""
    kp, is_lost = arrays["kp"], np.isnan(arrays["sigma0"])
    is_marked = np.isnan(kp)
    values, counts = np.unique(kp[is_lost & ~is_marked], return_counts=True)
    tally: Tally = Counter(dict(zip(values.tolist(), counts.tolist(), strict=True)))
    for name, is_so in (("lost", is_lost), ("measured", ~is_lost)):
        tally[name] = int(np.count_nonzero(is_so))
        tally[f"{name} and marked"] = int(np.count_nonzero(is_so & is_marked))
    return tally


def judge_kp(tally: Tally) -> Finding:
    lost, marked = tally["lost"], tally["lost and marked"]
    measured, marked_anyway = tally["measured"], tally["measured and marked"]
    evidence = [
        _kp_evidence(marked, lost, "without"),
        _kp_evidence(marked_anyway, measured, "with"),
    ]
    others = [(kp, n) for kp, n in tally.most_common() if isinstance(kp, float)]
    if others:
        kp, count = others[0]
        evidence.append(
            f"Among the beams without a σ°, the most common Kp other than {_NO_KP} is {kp:g}, in "
            f"{count:,} of them."
        )
    verdict = verdict_of(marked, lost - marked, _LEAST_BEAMS)
    # If Kp is the sentinel everywhere, it was never filled in, and it is not evidence.
    if verdict == "agrees" and measured - marked_anyway < max(_LEAST_BEAMS, marked_anyway):
        verdict = "no evidence"
    if verdict == "no evidence":
        evidence.append(
            f"To confirm the assumption, the test needs at least {_LEAST_BEAMS} beams without a "
            f"σ°, and at least {_LEAST_BEAMS} beams with both a σ° and a Kp (noise level)."
        )
    return Finding(
        f"A beam without a σ° has a Kp of {_NO_KP}, which means missing.", verdict, evidence
    )


def _kp_evidence(marked: int, beams: int, how: str) -> str:
    if not beams:
        return f"There is no beam {how} a σ°."
    return f"Kp is {_NO_KP} in {share(marked, beams, 'beam')} {how} a σ°."


def count_stations(index: ProductIndex, _: Arrays) -> Tally:
    """Count the products by station code and catalogue letters. Invalid letters count as 0."""
    codes = view(index.headers, PRODUCT["mph.station_code"]).tolist()
    listed = view(index.entries(), CATALOGUE_ENTRY["station"]).tolist()
    pairs = zip(codes, listed, strict=True)
    return Counter((code, name if _is_name(name) else 0) for code, name in pairs)


def _is_name(listed: int) -> bool:
    stored = listed.to_bytes(CATALOGUE_ENTRY["station"].size)
    return stored.isalpha() and stored.isupper()


def judge_stations(tally: Tally) -> Finding:
    evidence = []
    # Products are counted by whether their code is disputed, and whether the catalogue agrees.
    votes: Counter[tuple[bool, bool]] = Counter()
    for (code, listed), count in sorted(tally.items()):
        ours, theirs = _CODED.get(code), _LISTED.get(listed)
        if ours and theirs:
            votes[code in _DISPUTED, ours == theirs] += count
        beside = f"{letters(listed)}{_named(theirs)}" if listed else "no letters"
        products = share(count, tally.total(), "product")
        evidence.append(f"Code {code}{_named(ours)} has {beside} in the catalogue in {products}.")
    disputed = verdict_of(votes[True, True], votes[True, False], _LEAST_PRODUCTS)
    others = verdict_of(votes[False, True], votes[False, False], _LEAST_PRODUCTS)
    verdict: Verdict = "disagrees" if others == "disagrees" else disputed
    if verdict == "no evidence":
        evidence.append(
            f"To confirm the assumption, the test needs at least {_LEAST_PRODUCTS} products that "
            f"have a catalogue entry and the station code {' or '.join(map(str, _DISPUTED))}."
        )
    named = " and ".join(f"{code} is {_CODED[code].title()}" for code in _DISPUTED)
    return Finding(f"Station codes follow the specification, so {named}.", verdict, evidence)


def _named(station: str | None) -> str:
    return f" ({station.replace('_', ' ').title()})" if station else ""


def count_byte_orders(index: ProductIndex, _: Arrays) -> Tally:
    return Counter(np.where(are_little_endian(index.headers), "Little", "Big").tolist())


def judge_byte_orders(tally: Tally) -> Finding:
    total = tally.total()
    evidence = [f"{end}-endian in {share(n, total, 'product')}." for end, n in tally.most_common()]
    return Finding(None, "no evidence", evidence or [NO_PRODUCT])
