"""Put what we assume of the format to the test of someone's data.

Each test is two functions: one counts what a batch of products shows, and one judges the sum.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ers_wsc._checks.assumptions import codes, confidence, geometry, wind
from ers_wsc._checks.assumptions.findings import Finding, Tally
from ers_wsc._fields import Array, view
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc._sequence import Products, index_of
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
_BATCH = 128  # small enough for the tests' passes over it to stay in the processor's cache


def weigh_evidence(tapes: Iterable[Products]) -> tuple[int, dict[str, Finding]]:
    """The number of products, and what they show. Of repeats only the first counts."""
    tallies: dict[str, Tally] = {name: Counter() for name in _TESTS}
    seen, repeats = np.empty(0, np.int64), list[tuple[str, int]]()
    for tape in tapes:
        index = index_of(tape)
        keys, rows = np.unique(_keys(index), return_index=True)
        places = np.searchsorted(seen, keys)
        is_new = places == np.searchsorted(seen, keys, "right")
        seen = np.insert(seen, places[is_new], keys[is_new])
        if repeated := len(index) - int(is_new.sum()):
            repeats.append((tape.name, repeated))
        for batch in index.take(np.sort(rows[is_new])).batches(_BATCH):
            arrays = batch.columns(_COLUMNS)
            for name, (count, _) in _TESTS.items():
                tallies[name].update(count(batch, arrays))
    for first, _ in repeats[:1]:
        message = "repeats the spacecraft and start time of another, so it is not counted again"
        total = sum(repeated for _, repeated in repeats)
        warn([Issue("warning", first, f"a product {message}", "repeats", count=total)])
    return len(seen), {name: judge(tallies[name]) for name, (_, judge) in _TESTS.items()}


def _keys(index: ProductIndex) -> Array:
    """Equal for repeats. An archive would hold every header in memory; this holds 8 bytes."""
    keys: Array = index.times.view(np.int64) << 8 | view(index.headers, PRODUCT["mph.spacecraft"])
    for row in np.flatnonzero(np.isnat(index.times)):
        digest = hashlib.blake2b(index.headers[row].tobytes(), digest_size=keys.itemsize).digest()
        keys[row] = int.from_bytes(digest, signed=True)
    return keys
