"""Reduce the passes over a tape for `Dataset.load()`, which requests one variable at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._variables.readers import Reader, read_together

# Latitude and longitude are requested first, and are often the only variables that are needed.
_LEAD_IN = 2
_GROWTH = 2


@dataclass
class _Run:
    """Tracks a series of requests for the same products, each for the next variable."""

    rows: slice | Array
    position: int
    """The variable at this position would continue the run."""
    length: int = 0
    nbytes: int = 0
    ahead: dict[str, Array] = field(default_factory=dict)


class ReadAhead:
    """Decodes the next variables in the same pass, when variables are being requested in order.

    It reads ahead at most twice as many bytes as the run has requested so far, so a wrong guess
    costs little.
    """

    def __init__(self, variables: Mapping[str, tuple[Reader, int]]) -> None:
        """`variables` maps each cell variable to its reader and its size in bytes per product."""
        self._variables = variables
        self._run: _Run | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadAhead, (self._variables,)

    def forget(self) -> None:
        self._run = None

    def read(self, name: str, index: ProductIndex, rows: slice | Array) -> Array:
        """Return one variable of `index`, which holds the dataset's products at `rows`."""
        names = list(self._variables)
        position = names.index(name)
        # The run is removed from `self` while it is in use. With several threads a run may be lost,
        # but no array is ever returned twice.
        run, self._run = self._run, None
        if not (run and run.position == position and _same(run.rows, rows)):
            run = _Run(rows, position)
        run.nbytes += self._variables[name][1]
        values = run.ahead.pop(name, None)
        if values is None:
            later = names[position + 1 :] if run.length >= _LEAD_IN else []
            totals = np.cumsum([self._variables[each][1] for each in later])
            wanted = (name, *later[: (totals <= _GROWTH * run.nbytes).sum()])
            arrays = read_together(index, {each: self._variables[each][0] for each in wanted})
            values = arrays.pop(name)
            run.ahead = arrays
        run.position = position + 1
        run.length += 1
        self._run = run
        return values


def _same(first: slice | Array, second: slice | Array) -> bool:
    if isinstance(first, slice) and isinstance(second, slice):
        return first == second
    return np.array_equal(first, second)  # type: ignore[arg-type]
