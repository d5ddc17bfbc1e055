"""Choose the products that every analysis works on."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ers_wsc._archive.derived import ROW_INTERVAL
from ers_wsc._archive.periods import During
from ers_wsc._archive.selection import Box
from ers_wsc._index import ProductIndex
from ers_wsc._issues import warn
from ers_wsc._open import Errors
from ers_wsc._sources.inputs import Inputs, Sources
from ers_wsc._tape import index_of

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


def analysed_products(
    sources: Sources,
    during: During,
    bbox: Box | None,
    errors: Errors,
    storage_options: Mapping[str, Any] | None,
) -> ProductIndex:
    """Index the selected products in time order, without repeats and overlaps."""
    inputs = Inputs(
        sources, errors=errors, during=during, bbox=bbox, storage_options=storage_options
    )
    return index_of(inputs.archive(drop_overlaps=True))
