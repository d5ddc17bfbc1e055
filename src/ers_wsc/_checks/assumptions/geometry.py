"""Test how the grid and the beams are oriented relative to the satellite's track."""

from collections import Counter

import numpy as np

from ers_wsc._checks.assumptions.findings import Arrays, Finding, Tally, Verdict, share, verdict_of
from ers_wsc._fields import BEAMS, GRID, Array
from ers_wsc._index import ProductIndex

_LEAST_PRODUCTS = 3
_LEAST_STEPS = 50  # A product needs this many steps from cell to cell to count.
_NEARLY_ALL = 0.9
_POLAR = 70  # Past this latitude, one heading does not hold for a whole product.
_SPREAD = 15  # A look angle within this many degrees of the mean counts as near it.
_LEAST_BEAMS = 1000
_SQUINTS = (45, 90, 135)  # ERS-1's antennas point this many degrees right of the track.


def count_cell_order(_: ProductIndex, arrays: Arrays) -> Tally:
    tally: Tally = Counter()
    incidence = np.where(arrays["incidence_angle"] > 0, arrays["incidence_angle"], np.nan)
    across, along = np.diff(incidence, axis=-1), np.diff(incidence, axis=-2)
    is_given = ~np.isnan(across)
    rises = _nearly_all(across > 0, is_given)
    is_otherwise = _nearly_all(across < 0, is_given)
    for is_step in (along > 0, along < 0):
        is_otherwise |= _nearly_all(is_step, ~np.isnan(along)) & ~rises
    tally["incidence"] = int(_nearly_all(is_given, is_given).sum())
    tally["rises"], tally["incidence otherwise"] = int(rises.sum()), int(is_otherwise.sum())

    ahead, right, is_given = _steps(arrays, axis=1)
    tally["heading"] = int(_nearly_all(is_given, is_given).sum())
    tally["follows"] = int(_nearly_all(ahead > abs(right), is_given).sum())
    ahead, right, is_given = _steps(arrays, axis=2)
    tally["rightward"] = int(_nearly_all(right > abs(ahead), is_given).sum())
    return tally


def _steps(arrays: Arrays, axis: int) -> tuple[Array, Array, Array]:
    """Return how far ahead and to the right each next cell lies, and whether that is known."""
    latitude = arrays["latitude"].take(range(1, GRID[axis - 1]), axis)
    north = np.diff(arrays["latitude"], axis=axis)
    east = np.diff(arrays["longitude"], axis=axis)
    east = (east - 360 * np.rint(east / 360)) * np.cos(np.radians(latitude))
    heading = np.radians(arrays["heading"])[:, None, None]
    # ERS-1 never heads due north, so a heading of 0 was not filled in.
    is_given = (abs(latitude) <= _POLAR) & ((north != 0) | (east != 0)) & (heading != 0)
    sine, cosine = np.sin(heading), np.cos(heading)
    return north * cosine + east * sine, east * cosine - north * sine, is_given


def _nearly_all(holds: Array, is_given: Array) -> Array:
    """Mark the products that have enough known steps, with `holds` true for nearly all of them."""
    holding = (holds & is_given).reshape(len(is_given), -1).sum(axis=1)
    given = is_given.reshape(len(is_given), -1).sum(axis=1)
    result: Array = (given >= _LEAST_STEPS) & (holding >= _NEARLY_ALL * given)
    return result


def judge_cell_order(tally: Tally) -> Finding:
    angled, placed = tally["incidence"], tally["heading"]
    rises, otherwise, follows = tally["rises"], tally["incidence otherwise"], tally["follows"]
    evidence = ["No product has incidence angles."]
    if angled:
        counts = {
            "rises from the first cell to the last": rises,
            "falls from the first cell to the last, or runs along the rows instead,": otherwise,
            "has no consistent order": angled - rises - otherwise,
        }
        evidence = [
            f"Incidence {how} in {share(n, angled, 'product')}." for how, n in counts.items() if n
        ]
    if placed:
        evidence.append(
            f"Rows advance in the direction of flight in {share(follows, placed, 'product')}. "
            f"Cell numbers increase to the right of that direction in {tally['rightward']:,}."
        )
    else:
        evidence.append(f"No product within {_POLAR}° of the equator has a heading and positions.")
    halves = [verdict_of(follows, placed - follows, _LEAST_PRODUCTS)]
    # If most angles have no order, they are probably not incidence angles, and are not evidence.
    is_orderly = 2 * (rises + otherwise) > angled
    halves.append(verdict_of(rises, otherwise, _LEAST_PRODUCTS) if is_orderly else "no evidence")
    order: tuple[Verdict, ...] = ("disagrees", "no evidence", "agrees")
    verdict = min(halves, key=order.index)
    if verdict == "no evidence":
        evidence.append(
            f"To confirm the assumption, the test needs at least {_LEAST_PRODUCTS} products in "
            f"which the incidence angle rises along each row, and at least {_LEAST_PRODUCTS} in "
            "which the rows follow the satellite's heading."
        )
    return Finding(
        "Rows follow the track, and a row's first cell is nearest to it.", verdict, evidence
    )


def count_look_angles(_: ProductIndex, arrays: Arrays) -> Tally:
    """Count the cells by beam, and by look angle in whole degrees clockwise from the heading."""
    heading = arrays["heading"][:, None, None]
    is_placed = (abs(arrays["latitude"]) <= _POLAR) & (heading != 0)
    tally: Tally = Counter()
    for number, beam in enumerate(BEAMS):
        is_given = is_placed & ~np.isnan(arrays["sigma0"][:, number])
        degrees = np.rint(arrays["look_angle"][:, number] - heading)[is_given].astype(int) % 360
        for degree, count in enumerate(np.bincount(degrees).tolist()):
            if count:
                tally[beam, degree] = count
    return tally


def judge_look_angles(tally: Tally) -> Finding:
    evidence, deviations, degrees = [], [], np.arange(360)
    for beam, squint in zip(BEAMS, _SQUINTS, strict=True):
        counts = np.array([tally[beam, at] for at in range(360)])
        total = int(counts.sum())
        if total < _LEAST_BEAMS:
            continue
        mean = round(float(np.angle(counts @ np.exp(1j * np.radians(degrees)), deg=True))) % 360
        near = int(counts[_degrees_apart(degrees, mean) <= _SPREAD].sum())
        if 2 * near > total:
            deviations.append(_degrees_apart(np.array(mean), squint))
            evidence.append(
                f"The {beam} beam's look angle is within {_SPREAD}° of the heading plus {mean}° in "
                f"{share(near, total, 'cell')}."
            )
        else:
            evidence.append(
                f"The {beam} beam's look angle does not follow the heading ({total:,} cells)."
            )
    if len(deviations) == len(BEAMS) and (
        max(deviations) <= _SPREAD or min(deviations) >= 180 - _SPREAD
    ):
        sense = "away from" if max(deviations) <= _SPREAD else "towards"
        evidence.append(
            f"Since ERS looks to the right, the look angle points {sense} the satellite."
        )
    lack = (
        f"No beam has a σ° and a heading in {_LEAST_BEAMS:,} cells within {_POLAR}° of the equator."
    )
    return Finding(None, "no evidence", evidence or [lack])


def _degrees_apart(degrees: Array, other: int) -> Array:
    result: Array = abs((degrees - other + 180) % 360 - 180)
    return result
