"""Make each product's catalogue entry, by correcting the original entry or creating a new one.

A field that is unreadable or disagrees with the product is replaced, with a warning, or left blank
if the product cannot supply it. If one corner is wrong, all four are computed again. The entry of a
product that is in doubt is copied unchanged.

A new entry has the product's id, start time, corners, orbit sense, counts of lines and cells, and
highest and mean wind speed. Its other fields are blank. We assume that a cell is invalid if it has
no wind, and that the southern corners are the two with the lowest latitude.
"""

from collections.abc import Mapping
from datetime import datetime

import numpy as np

from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import Array, Rows, span, text_values, view
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._variables.derived import ascending
from ers_wsc._variables.entries import (
    COMPARED_VARIABLES,
    CORNER_FIELDS,
    cell_figures,
    contradictions,
    corner_figures,
    disagreements,
)
from ers_wsc.export._tape_records import BLANK, field_bytes
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT, Column

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def agreeing_entries(index: ProductIndex) -> tuple[Rows, list[Issue]]:
    """Return the entries, and an issue for each field in which a tape's own entry was changed."""
    entries, cells = index.entries(), index.read(COMPARED_VARIABLES)
    expected = expected_entry_values(index, cells)
    is_wrong = _wrong_fields(entries, cells, expected)
    is_new = index.slots == NO_ENTRY
    has_fault = np.any(list(is_wrong.values()), axis=0) & ~is_new
    doubtful = _in_doubt(index, entries, cells, has_fault)
    issues = []
    for row in doubtful:
        message = (
            "this product disagrees with its catalogue entry and may be damaged, "
            "so the entry is copied unchanged"
        )
        issues.append(index.issue("warning", row, "catalogue", message))
    for path, column in CATALOGUE_ENTRY.items():
        is_wrong[path][doubtful] = False
        stored = entries[:, span(column)]
        before = stored.copy()
        if path in expected:
            rows = is_wrong[path] | is_new
            stored[rows] = _stored(expected[path][rows], column)
        else:
            stored[is_wrong[path]] = BLANK
        changed = np.flatnonzero((before != stored).any(axis=1) & ~is_new)
        if len(changed):
            row = changed[0]
            old, new = _shown(before[row], column), _shown(stored[row], column)
            message = f"{old} is unreadable or disagrees with the product; the copy has {new}"
            catalogue = index.tape_of(row).catalogue
            assert catalogue is not None
            issues.append(catalogue.issue("warning", index.slots[row], path, message, len(changed)))
    return entries, issues


def _in_doubt(
    index: ProductIndex, entries: Rows, cells: Mapping[str, Array], has_fault: Array
) -> list[int]:
    """List the faulty entries for which the product, not the entry, may be damaged.

    Such an entry must not be corrected, because it is the evidence of the damage.
    """
    if not has_fault.any():
        return []
    from ers_wsc._recovery.evidence import why_not_whole

    is_contradicted = np.zeros(len(index), bool)
    for found in contradictions(entries, cells):
        is_contradicted |= found.is_wrong
    rows = []
    for row in np.flatnonzero(has_fault).tolist():
        product = index.take(slice(row, row + 1)).product_bytes().tobytes()
        is_broken = is_contradicted[row] and why_not_whole(product)
        if is_broken or index.offsets[row] in index.tape_of(row).in_doubt:
            rows.append(row)
    return rows


def expected_entry_values(index: ProductIndex, cells: Mapping[str, Array]) -> dict[str, Array]:
    """Compute the catalogue's values from each product.

    The station is left out. The meaning of its code is disputed, and only the letters in original
    catalogues can settle the dispute.
    """
    sense = ErsWscLeader.OrbitSense
    return {
        "orbit_sense": np.where(ascending(index), int(sense.ascending), int(sense.descending)),
        "start_time": index.times,
        "product_id": view(index.headers, PRODUCT["mph.product_id"]),
        **corner_figures(cells),
        **cell_figures(cells),
    }


def _wrong_fields(
    entries: Rows, cells: Mapping[str, Array], expected: Mapping[str, Array]
) -> dict[str, Array]:
    """Mark, for each field, the entries that `validate` would report."""
    is_wrong = {path: np.zeros(len(entries), bool) for path in CATALOGUE_ENTRY}
    for found in disagreements(entries, cells):
        # If one corner is wrong, all four are recomputed.
        paths = CORNER_FIELDS if found.field in CORNER_FIELDS else [found.field]
        for path in paths:
            is_wrong[path] |= found.is_wrong
    # An entry was matched to its product by its ID or its time, but the other field may differ.
    ids = view(entries, CATALOGUE_ENTRY["product_id"])
    times = text_values(entries, CATALOGUE_ENTRY["start_time"])
    is_wrong["product_id"] |= (ids != expected["product_id"]).any(axis=1)
    is_wrong["start_time"] |= abs(times - expected["start_time"]) >= np.timedelta64(1, "s")
    return is_wrong


def _within_range(values: Array, column: Column) -> Array:
    if column.range is None:
        return values
    return np.where((values < column.range[0]) | (values > column.range[1]), np.nan, values)


def _stored(values: Array, column: Column) -> Rows:
    """Write values as the catalogue does, with blanks for what is missing or impossible."""
    if column.kind == "bytes" or column.letters:
        return values.reshape(-1, column.size).astype(np.uint8)
    texts = (_text(value, column) for value in _within_range(values, column).tolist())
    stored = b"".join(field_bytes(text, column) for text in texts)
    return np.frombuffer(stored, np.uint8).reshape(-1, column.size)


def _text(value: datetime | float | int | None, column: Column) -> str | int:
    match value:
        case datetime():  # The month name from strftime would depend on the locale.
            return f"{value:%d}/{_MONTHS[value.month - 1]}/{value:%Y-%H:%M:%S}"
        case float() if not np.isnan(value):
            return f"{value:{column.size}.2f}"
        case int():
            return value
    return ""


def _shown(field: Array, column: Column) -> str:
    stored = bytes(field)
    if not stored.strip(b" "):
        return "a blank"
    return stored.hex() if column.kind == "bytes" else repr(stored.decode("latin-1").strip(" "))
