"""Test whether a direction is where the wind blows from, using the steadiest winds on Earth."""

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
_LEAST_SPEED = 3  # A wind below this speed, in m/s, has no steady direction.
_LEAST_CELLS = 50  # A product needs this many winds within a belt to count.
_LEAST_PRODUCTS = 8  # Each belt needs more products than one crossing gives.
_MAJORITY = 2 / 3
_LEAD = 3.3  # Chance gives a lead of this many standard deviations once in 1,000 trials.
_REMEDY = (
    "Please send this output to the maintainers. Until ers-wsc is corrected, add 180° to "
    "wind_direction (modulo 360), change the sign of every eastward and northward value, and read "
    "the arrows of maps backwards. Speeds and backscatter are not affected."
)


def count(_: ProductIndex, arrays: Arrays) -> Tally:
    """Count the winds in each belt, and the products that favour each direction.

    A product has only one vote, since neighbouring cells share their weather.
    """
    latitude, direction = arrays["latitude"], arrays["wind_direction"]
    is_strong = arrays["wind_speed"] >= _LEAST_SPEED
    is_east, is_west = (direction > 0) & (direction < 180), (direction > 180) & (direction < 360)
    tally: Tally = Counter()
    for belt in _BELTS:
        is_within = np.any([(latitude >= s) & (latitude <= n) for s, n in belt.latitudes], axis=0)
        east = (is_strong & is_within & is_east).sum(axis=(1, 2))
        west = (is_strong & is_within & is_west).sum(axis=(1, 2))
        usual, opposite = (east, west) if belt.blows_from == "east" else (west, east)
        is_counted = east + west >= _LEAST_CELLS
        tally[belt, "products"] = int(is_counted.sum())
        tally[belt, "cells"] = int((east + west)[is_counted].sum())
        tally[belt, "usual cells"] = int(usual[is_counted].sum())
        tally["lead"] += int(np.sign(usual - opposite)[is_counted].sum())
    return tally


def judge(tally: Tally) -> Finding:
    verdict, reason = _verdict(tally)
    evidence = [_belt_evidence(tally, belt) for belt in _BELTS]
    return Finding("A direction is where the wind blows from.", verdict, evidence + reason)


def _belt_evidence(tally: Tally, belt: Belt) -> str:
    products = tally[belt, "products"]
    if not products:
        return f"{belt.name}: no product has enough winds there."
    cells = share(tally[belt, "usual cells"], tally[belt, "cells"], "cell")
    noun = "product" if products == 1 else "products"
    return (
        f"{belt.name}: under our assumption, the wind blows from the {belt.blows_from} in "
        f"{cells} of {products:,} {noun}."
    )


def _verdict(tally: Tally) -> tuple[Verdict, list[str]]:
    """Return a verdict and its reason.

    Both belts must agree, so that neither a monsoon nor a storm can decide.
    """
    products = [tally[belt, "products"] for belt in _BELTS]
    if min(products) < _LEAST_PRODUCTS:
        return "no evidence", [
            f"A verdict requires at least {_LEAST_PRODUCTS} products in each belt."
        ]
    shares = [tally[belt, "usual cells"] / tally[belt, "cells"] for belt in _BELTS]
    lead = tally["lead"] / math.sqrt(sum(products))
    if min(shares) >= _MAJORITY and lead >= _LEAD:
        return "agrees", []
    if max(shares) <= 1 - _MAJORITY and lead <= -_LEAD:
        return "disagrees", ["So these directions are where the wind blows towards.", _REMEDY]
    return "no evidence", ["The two belts do not both clearly support the same convention."]
