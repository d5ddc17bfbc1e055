"""Leave out the products that have no time, and the cells that have no valid position."""

import numpy as np

from ers_wsc._archive.derived import ROW_INTERVAL
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn

ESTIMATE = (
    f"An estimate: the product's start plus {ROW_INTERVAL / np.timedelta64(1, 's')} s for each row."
    " A tape stores no time for a row."
)


def drop_timeless(index: ProductIndex) -> ProductIndex:
    """Drop the products that have no start time, and warn of them."""
    is_timeless = np.isnat(index.times)
    if not is_timeless.any():
        return index
    count = int(is_timeless.sum())
    message = f"{count:,} of the products left out, for want of a readable start time"
    warn([index.issue("warning", int(is_timeless.argmax()), "mph.start_time", message, 1)])
    return index.take(~is_timeless)


def drop_unplaced(index: ProductIndex, latitude: Array, is_wanted: Array) -> list[Issue]:
    """Clear `is_wanted` for the cells past a pole, and return an issue if there are any.

    Only damage can put a cell there.
    """
    is_lost = is_wanted & (abs(latitude) > 90)
    if not is_lost.any():
        return []
    is_wanted &= ~is_lost
    message = f"{is_lost.sum():,} of the winds left out, for a latitude outside -90 to 90"
    return [index.issue("warning", int(is_lost.any(axis=(1, 2)).argmax()), "latitude", message, 1)]
