"""What every writer is given."""

from typing import NamedTuple

from ers_wsc._model import Stack

Provenance = dict[str, str]


class Batch(NamedTuple):
    stack: Stack
    """Some hundred products of one tape."""
    source_index: int
    first_product: int
    """Where its products start in the output."""
