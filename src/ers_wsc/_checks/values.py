"""Check the products' values against the ranges that the grammars give."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Array, offset_of, text_values
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, Severity
from ers_wsc._variables.entries import out_of_range
from ers_wsc._variables.positions import are_zeros
from ers_wsc_generated.layout import PRODUCT

COLUMNS = {
    path: column
    for path, column in PRODUCT.items()
    if column.range or column.expected_range or path in ("cells.wind_speed", "cells.node_number")
}
_OTHER_TIMES = [path for path, c in PRODUCT.items() if c.time_format and path != "mph.start_time"]


def check(index: ProductIndex, arrays: Mapping[str, Array]) -> Iterator[Issue]:
    """Yield an issue for each field that has an impossible or unexpected value."""

    def flag(
        severity: Severity, path: str, is_wrong: NDArray[np.bool_], message: str
    ) -> Iterator[Issue]:
        count = int(np.count_nonzero(is_wrong))
        if count:
            row, *place = map(int, np.unravel_index(is_wrong.argmax(), is_wrong.shape))
            field = path.rpartition(".")[2] if path.startswith("cells.") else path
            within = offset_of(PRODUCT[path], place)
            yield index.issue(severity, row, field, message, count, within)

    for path, column in COLUMNS.items():
        for severity, is_outside, message in out_of_range(arrays[path], column):
            yield from flag(severity, path, is_outside, message)

    is_half = np.isnan(arrays["cells.wind_speed"]) != np.isnan(arrays["cells.wind_direction"])
    yield from flag(
        "warning",
        "cells.wind_speed",
        is_half,
        "a cell has a wind speed or a wind direction, but not both",
    )
    paths = "cells.latitude", "cells.longitude", "cells.beams.incidence_angle"
    message = "a cell's position and angles are all zero; the cell is returned as stored"
    yield from flag("warning", "cells.latitude", are_zeros(*(arrays[p] for p in paths)), message)
    if not index.tapes[0].numberings:
        is_not_one = arrays["cells.node_number"][:, :1, :1] != 1
        yield from flag(
            "warning", "cells.node_number", is_not_one, "the first node is not number 1"
        )

    for path in _OTHER_TIMES:
        is_unreadable = np.isnat(text_values(index.headers, PRODUCT[path]))
        yield from flag("warning", path, is_unreadable, "the time is blank or unreadable")
