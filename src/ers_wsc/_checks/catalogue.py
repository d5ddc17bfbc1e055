"""Hold the catalogue against itself and against the products.

How ESA derived an entry's figures is not specified, so a disagreement is only a warning.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from ers_wsc._archive.entries import CORNERS, POSITION_TOLERANCE, SPEED_TOLERANCES, entry_figures
from ers_wsc._checks.values import out_of_range
from ers_wsc._contents import NO_ENTRY
from ers_wsc._fields import GRID, Array, span, text_values
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, Severity
from ers_wsc._records import SLOTS_PER_RECORD
from ers_wsc_generated.layout import CATALOGUE_ENTRY, CATALOGUE_RECORD


def check_records(index: ProductIndex) -> Iterator[Issue]:
    catalogue = index.tapes[0].catalogue
    if catalogue is None:
        return
    declared = text_values(catalogue.prefixes, CATALOGUE_RECORD["num_used"])
    used = catalogue.is_used.reshape(-1, SLOTS_PER_RECORD).sum(axis=1)
    wrong = np.flatnonzero(abs(declared - used) > 0)
    for row in wrong[:1]:
        message = f"declares {declared[row]:.0f} entries, but has {used[row]}"
        place = int(catalogue.offsets[row]), int(catalogue.numbers[row])
        yield Issue("warning", catalogue.file, message, "num_used", *place, len(wrong))


def check_entries(index: ProductIndex, arrays: Mapping[str, Array]) -> Iterator[Issue]:
    catalogue = index.tapes[0].catalogue
    if catalogue is None:
        return
    entries = index.entries()

    def flag(
        severity: Severity, path: str, is_wrong: NDArray[np.bool_], message: str
    ) -> Iterator[Issue]:
        rows = np.flatnonzero(is_wrong & (index.slots != NO_ENTRY))
        for row in rows[:1]:
            within = CATALOGUE_ENTRY[path].offset
            yield catalogue.issue(severity, index.slots[row], path, message, len(rows), within)

    listed = {}
    for path, column in CATALOGUE_ENTRY.items():
        if column.time_format or column.kind in ("integer", "decimal"):
            listed[path] = values = text_values(entries, column)
            is_written = (entries[:, span(column)] != ord(" ")).any(axis=1)
            yield from flag("warning", path, np.isnan(values) & is_written, "is unreadable")
            for severity, is_outside, message in out_of_range(values, column):
                yield from flag(severity, path, is_outside, message)

    for path, actual in entry_figures(
        arrays["cells.wind_speed"], arrays["cells.beams.sigma0"]
    ).items():
        is_wrong = abs(listed[path] - actual) > SPEED_TOLERANCES.get(path, 0)
        row = is_wrong.argmax()
        message = f"lists {listed[path][row]:g}, but the product has {actual[row]:g}"
        yield from flag("warning", path, is_wrong, message)

    # Which corner of the grid is the south-west one depends on the pass.
    corners = np.s_[:, :: GRID[0] - 1, :: GRID[1] - 1]
    for corner in CORNERS:
        latitude, longitude = (
            listed[f"{corner}.{axis}"][:, None, None] for axis in ("latitude", "longitude")
        )
        north = abs(arrays["cells.latitude"][corners] - latitude)
        east = abs((arrays["cells.longitude"][corners] - longitude + 180) % 360 - 180)
        is_astray = np.maximum(north, east).min(axis=(1, 2)) > POSITION_TOLERANCE
        yield from flag("warning", f"{corner}.latitude", is_astray, "is no corner of the product")
