"""Flag the rows that the analyses would leave out, for outputs that keep whole products."""

import numpy as np

from ers_wsc._archive.overlaps import ROWS
from ers_wsc._archive.rows import choose_rows
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, warn
from ers_wsc._load import check_cells


def duplicate_flags(index: ProductIndex) -> Array:
    """Return 1 for each row that is replaced by another row of `index`, and 0 for other rows.

    A warning is issued if any row is flagged.
    """
    try:
        flags = _flags(index)
    except FormatError:
        # A dataset must still open when a product has damaged cells, because such cells raise an
        # error only when they are read. A damaged product never replaces another product's rows.
        is_intact, _ = check_cells(index)
        flags = np.zeros((len(index), ROWS), np.int8)
        flags[is_intact] = _flags(index.take(is_intact))
    if count := np.count_nonzero(flags):
        subject = "1 row covers" if count == 1 else f"{count:,} rows cover"
        message = (
            f"{subject} the same time and place as another row, so `duplicate` is 1 there; "
            "to count each wind once, use only the rows where `duplicate` is 0"
        )
        warn([index.issue("warning", int(flags.any(axis=1).argmax()), "overlaps", message)])
    return flags


def _flags(index: ProductIndex) -> Array:
    choice = choose_rows(index, during=None, where=None)
    flags = np.ones((len(index), ROWS), np.int8)
    flags[choice.products] = ~choice.is_used
    return flags
