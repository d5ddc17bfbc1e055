"""Check that the catalogue is consistent with itself and with the products."""

from collections.abc import Iterator, Mapping

import numpy as np

from ers_wsc._catalogue import SLOTS_PER_RECORD, Catalogue
from ers_wsc._fields import Array, text_values
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._variables.entries import disagreements
from ers_wsc_generated.layout import CATALOGUE_RECORD


def check_records(catalogue: Catalogue) -> Iterator[Issue]:
    declared = text_values(catalogue.prefixes, CATALOGUE_RECORD["num_used"])
    used = catalogue.is_used.reshape(-1, SLOTS_PER_RECORD).sum(axis=1)
    wrong = np.flatnonzero(abs(declared - used) > 0)
    if len(wrong):
        first = wrong[0]
        message = f"declares {declared[first]:.0f} entries, but has {used[first]}"
        offset, number = int(catalogue.offsets[first]), int(catalogue.numbers[first])
        yield Issue("warning", catalogue.file, message, "num_used", offset, number, len(wrong))


def check_entries(
    catalogue: Catalogue, index: ProductIndex, arrays: Mapping[str, Array]
) -> Iterator[Issue]:
    """Compare the entries with `arrays`, which maps full field paths to the products' values."""
    cells = {path.rpartition(".")[2]: values for path, values in arrays.items()}
    for severity, path, is_wrong, message in disagreements(index.entries(), cells):
        slots = index.slots[is_wrong]
        yield catalogue.issue(severity, slots[0], path, message, len(slots))
