"""Find each product's entry in the catalogue, by its id and start time."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ers_wsc._contents import NO_ENTRY, Catalogue
from ers_wsc._fields import Array, Rows, fixed_strings
from ers_wsc._times import Times
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT

CLOCK_SLACK = np.timedelta64(60, "s")
"""Less than from one product to the next. Ids alone will not do: another tape may repeat them."""


def used_slots(slots: Rows) -> NDArray[np.bool_]:
    """Blanks mark an unused slot. Zeros are taken alike: a blank has only the one bit."""
    words = slots.view(np.uint32)
    blanks = np.uint32(int.from_bytes(b" " * words.itemsize))
    result: NDArray[np.bool_] = (np.bitwise_or.reduce(words, axis=1) & ~blanks) != 0
    return result


def stored_ids(products: Rows) -> Array:
    return fixed_strings(products, PRODUCT["mph.product_id"])


def entry_ids(slots: Rows) -> Array:
    return fixed_strings(slots, CATALOGUE_ENTRY["product_id"])


def match(products: Rows, times: Times, catalogue: Catalogue) -> NDArray[np.int64]:
    """For each product the slot that describes it, or NO_ENTRY."""
    used, slots, entry_times = np.flatnonzero(catalogue.is_used), catalogue.slots, catalogue.times
    count, ids = len(products), (stored_ids(products), entry_ids(slots))
    if np.array_equal(used, np.arange(count)):
        is_apart = abs(entry_times[:count] - times) >= np.timedelta64(1, "s")  # never with NaT
        if not is_apart.any() and np.array_equal(ids[0], ids[1][:count]):
            return used

    matches = np.full(count, NO_ENTRY)
    free = dict.fromkeys(used.tolist())
    id_lists = ids[0].tolist(), ids[1].tolist()
    for product_keys, entry_keys, is_near in _keys(*id_lists, times, entry_times):
        candidates: dict[Hashable, deque[int]] = defaultdict(deque)
        for slot in free:
            candidates[entry_keys[slot]].append(slot)
        candidates.pop(None, None)
        for row in np.flatnonzero(matches == NO_ENTRY).tolist():
            queue = candidates.get(product_keys[row])
            if queue and (not is_near or abs(entry_times[queue[0]] - times[row]) <= CLOCK_SLACK):
                matches[row] = slot = queue.popleft()
                del free[slot]
    return matches


def _keys(
    ids: list[bytes], entry_ids: list[bytes], times: Times, entry_times: Times
) -> Iterator[tuple[Sequence[Hashable], Sequence[Hashable], bool]]:
    """Ways to pair products with entries, surest first. None pairs with nothing.

    The flag says that their times must also be close.
    """
    entry_seconds = entry_times.astype("datetime64[s]").tolist()
    # The catalogue has whole seconds, and may have cut or rounded them.
    down, up = (
        (times + np.timedelta64(n, "ms")).astype("datetime64[s]").tolist() for n in (0, 999)
    )
    for seconds in (down, up):
        yield (
            list(zip(ids, seconds, strict=True)),
            list(zip(entry_ids, entry_seconds, strict=True)),
            False,
        )
    for seconds in (down, up):
        yield seconds, entry_seconds, False
    yield ids, entry_ids, True
    yield _where_timeless(ids, times), entry_ids, False
    yield ids, _where_timeless(entry_ids, entry_times), False


def _where_timeless(ids: list[bytes], times: Times) -> list[Hashable]:
    return [
        key if unreadable else None for key, unreadable in zip(ids, np.isnat(times), strict=True)
    ]
