"""The leader file's catalogue, and which of its entries describes which product."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Array, Rows, fixed_strings, text_values
from ers_wsc._issues import Issue, Severity
from ers_wsc._records import RECORD_HEADER_SIZE, Record
from ers_wsc._times import Times
from ers_wsc_generated.layout import CATALOGUE_ENTRY, CATALOGUE_RECORD, PRODUCT, SIZE

ENTRY_SIZE = SIZE["catalogue_entry"]
SLOTS_START = CATALOGUE_RECORD["entries.dataset_id"].offset
"""The offset of the slots in the body of a catalogue record. Each slot may hold an entry."""
SLOTS_PER_RECORD = (SIZE["catalogue_record"] - SLOTS_START) // ENTRY_SIZE
NO_ENTRY = -1
"""The slot of a product that has no entry."""

_SECOND = np.timedelta64(1, "s")
# This is less than the time between products. Ids alone are not enough, as tapes may share them.
_CLOCK_SLACK = 60 * _SECOND


class Catalogue:
    """The slots of all catalogue records, as rows of bytes."""

    def __init__(self, file: str, records: Sequence[Record]) -> None:
        self.file = file
        self.offsets = np.array([record.offset for record in records], np.int64)
        self.numbers = np.array([record.number for record in records], np.int64)
        self.prefixes = _rows([record.body[:SLOTS_START] for record in records], SLOTS_START)
        """Each record's body before its slots."""
        self.slot_bytes = _rows([record.body[SLOTS_START:] for record in records], ENTRY_SIZE)
        # An unused slot holds only blanks or zeros, so no bit is set except the bit of a blank.
        self.is_used = (np.bitwise_or.reduce(self.slot_bytes, axis=1) | ord(" ")) != ord(" ")
        self.times = text_values(self.slot_bytes, CATALOGUE_ENTRY["start_time"])

    @property
    def ids(self) -> Array:
        return fixed_strings(self.slot_bytes, CATALOGUE_ENTRY["product_id"])

    def issue(
        self, severity: Severity, slot: int, field: str, message: str, count: int = 1
    ) -> Issue:
        """Make an issue at a field of the entry in `slot`."""
        record, place = divmod(slot, SLOTS_PER_RECORD)
        offset = int(self.offsets[record]) + RECORD_HEADER_SIZE + SLOTS_START + place * ENTRY_SIZE
        if field in CATALOGUE_ENTRY:
            offset += CATALOGUE_ENTRY[field].offset
        return Issue(
            severity, self.file, message, field, int(offset), int(self.numbers[record]), count
        )

    def time_span(self, first: int, last: int) -> str:
        """Format the start times of the products in the slots from `first` to `last`."""
        ends = np.datetime_as_string(self.times[sorted({first, last})], "s", "UTC")
        return " to ".join("an unreadable time" if end == "NaT" else end for end in ends)

    def lists_in_order(self, ids: Array, times: Times) -> bool:
        """Return whether the entries match these products one for one and in order, as is usual."""
        count = len(ids)
        if np.count_nonzero(self.is_used) != count or not self.is_used[:count].all():
            return False
        is_apart = abs(self.times[:count] - times) >= _SECOND  # False for an unreadable time.
        return not is_apart.any() and bool((self.ids[:count] == ids).all())

    def match(self, ids: Array, times: Times) -> NDArray[np.int64]:
        """Find the slot that describes each product, by its id and start time, or NO_ENTRY."""
        slots = np.full(len(ids), NO_ENTRY)
        free = dict.fromkeys(np.flatnonzero(self.is_used).tolist())
        for product_keys, entry_keys, must_be_near in self._pairings(ids.tolist(), times):
            queues: dict[Hashable, deque[int]] = defaultdict(deque)
            for slot in free:
                if entry_keys[slot] is not None:
                    queues[entry_keys[slot]].append(slot)
            for row in np.flatnonzero(slots == NO_ENTRY).tolist():
                queue = queues.get(product_keys[row])
                if not queue:
                    continue
                if not must_be_near or abs(self.times[queue[0]] - times[row]) <= _CLOCK_SLACK:
                    slots[row] = slot = queue.popleft()
                    del free[slot]
        return slots

    def _pairings(
        self, ids: list[bytes], times: Times
    ) -> list[tuple[Sequence[Hashable], Sequence[Hashable], bool]]:
        """List the ways to pair products with entries, the most reliable first.

        Each item has the products' keys, the slots' keys, and whether the times must be close.
        """
        entry_ids, entry_seconds = self.ids.tolist(), self.times.astype("M8[s]").tolist()
        entry_both = list(zip(entry_ids, entry_seconds, strict=True))
        # The catalogue has whole seconds, and its times may have been truncated or rounded.
        down = times.astype("M8[s]").tolist()
        up = (times + np.timedelta64(999, "ms")).astype("M8[s]").tolist()
        return [
            (list(zip(ids, down, strict=True)), entry_both, False),
            (list(zip(ids, up, strict=True)), entry_both, False),
            (down, entry_seconds, False),
            (up, entry_seconds, False),
            (ids, entry_ids, True),
            (_where_timeless(ids, times), entry_ids, False),
            (ids, _where_timeless(entry_ids, self.times), False),
        ]


def ids_and_times(headers: Rows) -> tuple[Array, Times]:
    """Read the ids and start times, which the catalogue repeats, from the products' headers."""
    ids = fixed_strings(headers, PRODUCT["mph.product_id"])
    return ids, text_values(headers, PRODUCT["mph.start_time"])


def runs_of(slots: Iterable[int]) -> list[tuple[int, int]]:
    """Return the first and the last slot of each run of consecutive slots."""
    runs: list[tuple[int, int]] = []
    for slot in slots:
        if runs and runs[-1][1] == slot - 1:
            runs[-1] = runs[-1][0], slot
        else:
            runs.append((slot, slot))
    return runs


def _rows(pieces: list[bytes], width: int) -> Rows:
    return np.frombuffer(b"".join(pieces), np.uint8).reshape(-1, width)


def _where_timeless(ids: list[bytes], times: Times) -> list[Hashable]:
    """Keep each id whose time is unreadable, and replace the other ids with None."""
    return [each if lacks else None for each, lacks in zip(ids, np.isnat(times), strict=True)]
