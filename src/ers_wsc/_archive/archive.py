"""Many tapes as one."""

from collections.abc import Iterable, Sequence

from ers_wsc._archive.repeats import without_repeats
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, warn
from ers_wsc._sequence import Products


class Archive(Products):
    """Every product of many tapes, in time order, each once. Get one from `open_archive`."""


def merged(name: str, indexes: Sequence[ProductIndex], issues: Iterable[Issue]) -> Archive:
    """Warns of the repeats. `issues` have been warned of."""
    index, repeats = without_repeats(ProductIndex.joined(indexes))
    warn(repeats)
    return Archive(name, index, dict.fromkeys([*issues, *repeats]))
