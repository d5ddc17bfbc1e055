"""Is a direction where the wind blows from? The steadiest winds on Earth tell."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from ers_wsc._checks.assumptions.findings import Arrays, Finding, Tally, Verdict, share
from ers_wsc._index import ProductIndex


class Belt(NamedTuple):
    name: str
    latitudes: tuple[tuple[int, int], ...]
    blows_from: str


_BELTS = (
    Belt("Trade winds (10–20°N and S)", ((10, 20), (-20, -10)), "east"),
    Belt("Southern Ocean (40–60°S)", ((-60, -40),), "west"),
)
_LEAST_SPEED = 3  # m/s; a lighter wind has no steady direction
_LEAST_CELLS = 50  # of a product within a belt
_LEAST_PRODUCTS = 8  # in each belt: more than one crossing gives
_MAJORITY = 2 / 3
_LEAD = 3.3  # standard deviations of tossed coins, which chance passes once in 1,000


def count(_: ProductIndex, arrays: Arrays) -> Tally:
    """Neighbouring cells share their weather, so a product counts as one witness."""
    latitude, direction = arrays["latitude"], arrays["wind_direction"]
    is_strong = arrays["wind_speed"] >= _LEAST_SPEED
    is_east, is_west = (direction > 0) & (direction < 180), (direction > 180) & (direction < 360)
    tally: Tally = Counter()
    for belt in _BELTS:
        is_within = np.any([(latitude >= s) & (latitude <= n) for s, n in belt.latitudes], axis=0)
        east, west = (
            (is_strong & is_within & side).sum(axis=(1, 2)) for side in (is_east, is_west)
        )
        usual, opposite = (east, west) if belt.blows_from == "east" else (west, east)
        counts = east + west >= _LEAST_CELLS
        tally[belt, "products"] = int(counts.sum())
        tally[belt, "cells"] = int((east + west)[counts].sum())
        tally[belt, "usual cells"] = int(usual[counts].sum())
        tally["lead"] += int(np.sign(usual - opposite)[counts].sum())
    return tally


def judge(tally: Tally) -> Finding:
    verdict, reason = _verdict(tally)
    evidence = [
        f"{belt.name}: from the {belt.blows_from}, if we are right, in "
        f"{share(tally[belt, 'usual cells'], tally[belt, 'cells'], 'cell')} of "
        f"{tally[belt, 'products']:,} product{'' if tally[belt, 'products'] == 1 else 's'}."
        if tally[belt, "products"]
        else f"{belt.name}: no product has enough winds there."
        for belt in _BELTS
    ]
    return Finding("A direction is where the wind blows from.", verdict, evidence + reason)


def _verdict(tally: Tally) -> tuple[Verdict, list[str]]:
    """Both belts must concur, so that neither a monsoon nor a storm can decide."""
    products = [tally[belt, "products"] for belt in _BELTS]
    if min(products) < _LEAST_PRODUCTS:
        return "no evidence", [f"A verdict takes {_LEAST_PRODUCTS} products in each belt."]
    shares = [tally[belt, "usual cells"] / tally[belt, "cells"] for belt in _BELTS]
    lead = tally["lead"] / math.sqrt(sum(products))
    if min(shares) >= _MAJORITY and lead >= _LEAD:
        return "agrees", []
    if max(shares) <= 1 - _MAJORITY and lead <= -_LEAD:
        return "disagrees", ["So these directions are where the wind blows towards."]
    return "no evidence", ["The two belts do not both lean clearly the same way."]
