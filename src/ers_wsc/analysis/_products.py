"""Choose the products and rows that every analysis works on."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ers_wsc._archive.periods import During
from ers_wsc._archive.rows import UsedRows
from ers_wsc._archive.selection import Box
from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.loop import Inputs
from ers_wsc._issues import warn
from ers_wsc._open import Errors
from ers_wsc._variables.derived import ROW_INTERVAL
from ers_wsc._variables.where import Where

ESTIMATE = (
    f"An estimate: the product's start plus {ROW_INTERVAL / np.timedelta64(1, 's')} s for each row."
    " A tape stores no time for a row."
)


def drop_timeless(rows: UsedRows) -> UsedRows:
    """Drop the products that have no readable start time, with a warning."""
    is_timeless = np.isnat(rows.index.times)
    if not is_timeless.any():
        return rows
    count = int(is_timeless.sum())
    subject = "1 product is" if count == 1 else f"{count:,} products are"
    message = f"{subject} left out because the start time is unreadable"
    warn([rows.index.issue("warning", int(is_timeless.argmax()), "mph.start_time", message, 1)])
    return rows.take(~is_timeless)


def analysed_rows(
    sources: Sources,
    during: During,
    bbox: Box | None,
    errors: Errors,
    storage_options: Mapping[str, Any] | None,
    where: Where | None = None,
) -> UsedRows:
    """Index the selected products in time order, and keep only the best of overlapping rows."""
    inputs = Inputs(
        sources, errors=errors, during=during, bbox=bbox, storage_options=storage_options
    )
    return inputs.used_rows(where)
