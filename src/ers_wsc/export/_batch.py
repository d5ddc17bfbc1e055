"""What every writer is given."""

from typing import NamedTuple

from ers_wsc._model.tape import Tape

Provenance = dict[str, str]


class Batch(NamedTuple):
    tape: Tape
    """Some hundred products of one tape."""
    source_index: int
    first_product: int
    """Where its products start in the output."""
