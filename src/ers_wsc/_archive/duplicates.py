"""Flag the rows that the analyses would leave out, for results that keep whole products."""

from dataclasses import replace

import numpy as np

from ers_wsc._archive.clocks import origins_of
from ers_wsc._archive.overlap_counter import close_in_time
from ers_wsc._archive.overlaps import ROWS
from ers_wsc._archive.rows import choose_rows, overlap_warning
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, Issue
from ers_wsc._load import check_cells


def duplicate_flags(index: ProductIndex) -> Array:
    """Return 1 for each row that is replaced by another row, and 0 for other rows."""
    is_duplicate = _judged(index)[0] if index.duplicates is None else index.duplicates
    return is_duplicate.astype(np.int32)


def settled(index: ProductIndex, is_selected: Array) -> tuple[ProductIndex, list[Issue]]:
    """Return the selected products with their duplicate rows hidden, and a warning for those rows.

    `index` must have no repeats. The products that are not selected still take part in the choice,
    so that a selection hides the same rows as the whole.
    """
    is_duplicate = index.hidden_rows()
    issues = []
    if len(close_in_time(index.times, origins_of(index))):
        is_duplicate, has_other_winds = _judged(index)
        is_new = is_duplicate & ~index.hidden_rows() & is_selected[:, np.newaxis]
        if is_new.any():
            issues.append(_warning(index, is_new, int(has_other_winds[is_new].sum())))
    index = replace(index, duplicates=is_duplicate)
    return index if is_selected.all() else index.take(is_selected), issues


def _judged(index: ProductIndex) -> tuple[Array, Array]:
    """Mark the duplicate rows, and those of them whose winds differ from the row that is kept.

    A product with damaged cells is never marked, and never causes another row to be marked. Its
    cells raise an error only when they are read, so an archive must still open.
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
        is_duplicate, has_other_winds = np.zeros((2, len(index), ROWS), bool)
        is_duplicate[is_intact], has_other_winds[is_intact] = _judged(index.take(is_intact))
        return is_duplicate, has_other_winds
    is_duplicate = np.ones((len(index), ROWS), bool)
    is_duplicate[choice.products] = ~choice.is_used
    return is_duplicate, choice.has_other_winds


def _warning(index: ProductIndex, is_hidden: Array, differing: int) -> Issue:
    outcome = (
        "so that each wind counts once, the wind, sigma0 and Kp read as missing there, "
        "and `duplicate` is 1"
    )
    if differing:
        outcome += f"; {differing:,} of them had different winds, and the better row is kept"
    first = int(is_hidden.any(axis=1).argmax())
    return overlap_warning(index, first, int(is_hidden.sum()), outcome)
