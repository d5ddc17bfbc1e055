"""A catalogue entry for each product: its own as far as that agrees with it, or else a new one."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

import numpy as np

from ers_wsc._archive.derived import ascending
from ers_wsc._archive.entries import CORNERS, POSITION_TOLERANCE, SPEED_TOLERANCES, entry_figures
from ers_wsc._contents import NO_ENTRY
from ers_wsc._fields import GRID, Array, Rows, span, text_values, view
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc.export._tape_records import BLANK, field_bytes
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT, Column

_AXES = ("latitude", "longitude")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_TOLERANCES: dict[str, Any] = {**SPEED_TOLERANCES, "start_time": np.timedelta64(999, "ms")}


def agreeing_entries(index: ProductIndex) -> tuple[Rows, list[Issue]]:
    """The entries, and an issue for each field in which a tape's own entry was changed."""
    entries, told = index.entries(), _told(index)
    is_new = index.slots == NO_ENTRY
    is_wrong = dict(_disagreements(entries, told))
    issues = []
    for path, column in CATALOGUE_ENTRY.items():
        is_changed = is_wrong.get(path, False) & ~is_new
        rows = np.flatnonzero(is_changed | (is_new & (path in told)))
        before = entries[:, span(column)].copy()
        entries[rows, span(column)] = _stored(told[path][rows], column) if path in told else BLANK
        changed = np.flatnonzero((before != entries[:, span(column)]).any(axis=1) & ~is_new)
        for row in changed[:1]:
            old, new = (
                _shown(field, column) for field in (before[row], entries[row, span(column)])
            )
            message = f"{old} is unreadable or disagrees with the product; the copy has {new}"
            catalogue = index.tapes[index.tape_index[row]].catalogue
            assert catalogue is not None
            slot = int(index.slots[row])
            issues.append(
                catalogue.issue("warning", slot, path, message, len(changed), column.offset)
            )
    return entries, issues


def _told(index: ProductIndex) -> dict[str, Array]:
    """What each product tells of its entry.

    The station is left out, since its code is disputed and the letters are what could settle it.
    """
    cells = index.read(["latitude", "longitude", "wind_speed", "sigma0"])
    sense = ErsWscLeader.OrbitSense
    return _corners(cells["latitude"], cells["longitude"]) | {
        "orbit_sense": np.where(ascending(index), int(sense.ascending), int(sense.descending)),
        "start_time": index.times,
        "product_id": view(index.headers, PRODUCT["mph.product_id"]),
        **entry_figures(cells["wind_speed"], cells["sigma0"]),
    }


def _corners(latitude: Array, longitude: Array) -> dict[str, Array]:
    """The two corners that lie further south and then the others, each pair from the west."""
    north, east = (
        a[:, :: GRID[0] - 1, :: GRID[1] - 1].reshape(-1, 4) for a in (latitude, longitude)
    )
    rows = np.arange(len(north))[:, None, None]
    pairs = np.argsort(north, axis=1, kind="stable").reshape(-1, 2, 2)
    is_westward = np.diff(east[rows, pairs]) % 360 > 180
    order = np.where(is_westward, pairs[..., ::-1], pairs)
    return {
        f"{corner}.{axis}": values[rows, order].reshape(-1, 4)[:, index]
        for index, corner in enumerate(CORNERS)
        for axis, values in zip(_AXES, (north, east), strict=True)
    }


def _disagreements(entries: Rows, told: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    """For each field that `validate` checks, the entries that it would find fault with."""
    ids = view(entries, CATALOGUE_ENTRY["product_id"])
    yield "product_id", (ids != told["product_id"]).any(axis=1)

    listed, is_wrong = {}, {}
    for path, column in CATALOGUE_ENTRY.items():
        if column.time_format or column.kind in ("integer", "decimal"):
            listed[path] = values = text_values(entries, column)
            is_written = (entries[:, span(column)] != BLANK).any(axis=1)
            is_wrong[path] = is_written & np.isnan(_within_range(values, column))

    # Any corner of the product will do for any name. If one is astray, all four are made anew.
    places = [f"{corner}.{axis}" for corner in CORNERS for axis in _AXES]
    ours, theirs = (np.stack([a[path] for path in places], 1) for a in (told, listed))
    apart = theirs.reshape(-1, 4, 1, 2) - ours.reshape(-1, 1, 4, 2)
    apart[..., 1] = (apart[..., 1] + 180) % 360 - 180
    is_astray = (abs(apart).max(axis=3).min(axis=2) > POSITION_TOLERANCE).any(axis=1)
    is_astray |= np.any([is_wrong.pop(path) for path in places], axis=0)
    yield from ((path, is_astray) for path in places)

    for path, is_faulty in is_wrong.items():
        is_off = path in told and abs(listed[path] - told[path]) > _TOLERANCES.get(path, 0)
        yield path, is_faulty | is_off


def _within_range(values: Array, column: Column) -> Array:
    if column.range is None:
        return values
    return np.where((values < column.range[0]) | (values > column.range[1]), np.nan, values)


def _stored(values: Array, column: Column) -> Rows:
    """As the catalogue writes them; blank for what is missing or impossible."""
    if column.kind == "bytes" or column.letters:
        return values.reshape(-1, column.size).astype(np.uint8)
    texts = (_text(value, column) for value in _within_range(values, column).tolist())
    stored = b"".join(field_bytes(text, column) for text in texts)
    return np.frombuffer(stored, np.uint8).reshape(-1, column.size)


def _text(value: datetime | float | int | None, column: Column) -> str | int:
    match value:
        case datetime():  # strftime's month would follow the locale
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
