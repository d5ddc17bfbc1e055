"""Test our assumptions about the format against the user's data.

Each test has two functions. The first counts the evidence in a batch of products, and the second
judges the total of those counts.

wind_direction
    Agrees if the wind blows from the east in two thirds of the cells at 10–20°N and S, and from the
    west in two thirds of those at 40–60°S. Disagrees if both belts show the opposite. Each belt
    needs 8 products with 50 winds of at least 3 m/s. Neighbouring cells share their weather, so the
    products must also have a majority that chance gives less than once in 1,000 times.
node_numbers
    Agrees if they run from 1 to 361. One product is enough.
cell_order
    Agrees if the incidence angle rises along a row, and the rows advance within 45° of the heading,
    each for nine tenths of a product's neighbouring pairs. It needs 3 products. The heading is
    tested only within 70° of the equator.
kp_sentinel
    Agrees if Kp is 255 where σ° is missing, and mostly not elsewhere. It needs 30 measurements
    without a σ° and, to agree, 30 with a σ°.
station_codes
    Agrees if products with the codes 3 and 4 have the letters MS and GS in the catalogue. Disagrees
    if any code has the letters of another station. It needs 3 products.

The last four tests allow 5% of the cases to contradict the assumption. `confidence_bits` names the
beam or wind whose absence correlates most with each bit, if the correlation is at least 0.3. Bit 0
is the least significant.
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
