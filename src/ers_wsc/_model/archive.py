"""Many tapes as one."""

from collections.abc import Iterable, Sequence

from ers_wsc._issues import Issue, warn
from ers_wsc._model.products import Products
from ers_wsc._model.repeats import without_repeats
from ers_wsc._model.stack import Stack


class Archive(Products):
    """Every product of many tapes, in time order, each once. Get one from `open_archive`."""


def merged(name: str, stacks: Sequence[Stack], issues: Iterable[Issue]) -> Archive:
    """Warns of the repeats. `issues` have been warned of."""
    stack, repeats = without_repeats(Stack.joined(stacks))
    warn(repeats)
    return Archive(name, stack, dict.fromkeys([*issues, *repeats]))
