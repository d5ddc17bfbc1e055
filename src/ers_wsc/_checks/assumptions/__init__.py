"""Test our assumptions about the format against the user's data.

Each test has two functions. The first counts the evidence in a batch of products, and the second
judges the total of those counts. The thresholds are constants in each test's module.
"""

from collections import Counter
from collections.abc import Callable, Iterable

from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._checks.assumptions import codes, confidence, geometry, wind
from ers_wsc._checks.assumptions.findings import Finding, Tally
from ers_wsc._index import ProductIndex
from ers_wsc._issues import warn
from ers_wsc_generated.layout import PRODUCT

_TESTS = {
    "wind_direction": (wind.count, wind.judge),
    "node_numbers": (codes.count_node_numbers, codes.judge_node_numbers),
    "cell_order": (geometry.count_cell_order, geometry.judge_cell_order),
    "kp_sentinel": (codes.count_kp, codes.judge_kp),
    "station_codes": (codes.count_stations, codes.judge_stations),
    "byte_order": (codes.count_byte_orders, codes.judge_byte_orders),
    "look_angle": (geometry.count_look_angles, geometry.judge_look_angles),
    "confidence_bits": (confidence.count, confidence.judge),
}
_COLUMNS = {
    path.rpartition(".")[2]: column
    for path, column in PRODUCT.items()
    if path.startswith("cells.") or path == "sph.heading"
}
_BATCH = 128  # This many products stay in the processor's cache while the tests read them.


def weigh_evidence(
    tapes: Iterable[tuple[ProductIndex, Callable[[], ProductIndex]]],
) -> tuple[int, dict[str, Finding]]:
    """Return the number of products and each test's finding. A repeated product counts once."""
    tallies: dict[str, Tally] = {name: Counter() for name in _TESTS}
    products, repeats, overlaps = 0, RepeatCounter(), OverlapCounter()
    for index, reopen in tapes:
        is_new = repeats.add(index)
        overlaps.add(index, is_new, reopen)
        for batch in index.take(is_new).batches(_BATCH):
            products += len(batch)
            arrays = batch.decode(_COLUMNS)
            for name, (count, _) in _TESTS.items():
                tallies[name].update(count(batch, arrays))
    warn(repeats.issues("only the first copy of each product is counted"))
    warn(overlaps.issues("the cells that they share are counted twice"))
    return products, {name: judge(tallies[name]) for name, (_, judge) in _TESTS.items()}
