"""Flag the rows that the analyses would leave out, for outputs that keep whole products."""

import numpy as np

from ers_wsc._archive.clocks import origins_of
from ers_wsc._archive.overlap_counter import close_in_time
from ers_wsc._archive.overlaps import ROWS
from ers_wsc._archive.rows import choose_rows
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, warn
from ers_wsc._load import check_cells


def duplicate_flags(index: ProductIndex) -> Array:
    """Return 1 for each row that is replaced by another row of `index`, and 0 for other rows.

    A product with damaged cells is never flagged, and never causes another row to be flagged. Its
    cells raise an error only when they are read, so a dataset must still open.
    """
    try:
        choice = choose_rows(index, during=None, where=None)
    except FormatError:
        # Only these products can have been read. Those without a time may be repeats.
        was_read = np.isnat(index.times)
        was_read[close_in_time(index.times, origins_of(index))] = True
        is_intact = np.ones(len(index), bool)
        is_intact[was_read], damage = check_cells(index.take(was_read))
        if not damage:
            raise
        flags = np.zeros((len(index), ROWS), np.int8)
        flags[is_intact] = duplicate_flags(index.take(is_intact))
        return flags
    flags = np.ones((len(index), ROWS), np.int8)
    flags[choice.products] = ~choice.is_used
    return flags


def announced_flags(index: ProductIndex) -> Array:
    """Return `duplicate_flags`, with a warning if any row is flagged."""
    flags = duplicate_flags(index)
    if count := np.count_nonzero(flags):
        subject = "1 row covers" if count == 1 else f"{count:,} rows cover"
        message = (
            f"{subject} the same time and place as another row, so `duplicate` is 1 there; "
            "to count each wind once, use only the rows where `duplicate` is 0"
        )
        warn([index.issue("warning", int(flags.any(axis=1).argmax()), "overlaps", message)])
    return flags
