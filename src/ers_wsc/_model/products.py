"""What a tape and an archive have in common: a sequence of products."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, SupportsIndex, overload

import numpy as np

from ers_wsc._decode.columns import Array
from ers_wsc._decode.headers import read_header
from ers_wsc._issues import Issue, printable
from ers_wsc._model.index.contents import NO_ENTRY
from ers_wsc._model.product import Product
from ers_wsc._model.selection import Box, Period, Selection
from ers_wsc._model.stack import Stack
from ers_wsc_generated.headers import CatalogueEntry


class Products:
    def __init__(self, name: str, stack: Stack, issues: Iterable[Issue]) -> None:
        self._name, self._stack, self._issues = name, stack, tuple(issues)
        self._is_closed = False

    @property
    def name(self) -> str:
        """For a tape, its data file's path, continued into any archive."""
        return self._name

    @property
    def issues(self) -> tuple[Issue, ...]:
        """All that was warned of on opening, each loss included."""
        return self._issues

    @property
    def catalogue(self) -> Sequence[CatalogueEntry | None]:
        """Each product's entry, or None where it has none. Empty without a leader file."""
        has_any = any(tape.catalogue for tape in self._stack.tapes)
        return _Entries(self._stack.detached()) if has_any else ()

    def read(
        self, variables: Iterable[str] | None = None, *, stored: bool = False
    ) -> dict[str, Array]:
        """Decode `variables`, or all of them, for every product.

        With `stored`, cells are the integers on the tape: unscaled, sentinels included.
        """
        return stack_of(self).read(variables, stored=stored)

    def select(self, *, time: Period | None = None, bbox: Box | None = None) -> Self:
        """The products that start in `time` and have a cell in `bbox`, edges included.

        `time` is (start, end): ISO 8601 text, datetimes or None; UTC unless they say otherwise.
        `bbox` is (west, south, east, north) and runs eastward from west.
        """
        return self._with(Selection.of(time=time, bbox=bbox)(stack_of(self)))

    def close(self) -> None:
        """Release the files. Products, headers and selections already made stay usable."""
        self._stack, self._is_closed = self._stack.detached(), True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self._stack)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Product: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Product | Self:
        if isinstance(index, slice):
            return self._with(stack_of(self).take(index))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"no product {index} on a tape of {len(self)} products")
        one = stack_of(self).take(np.array([operator.index(index)]))
        return Product(one.products().tobytes(), one.times[0], _Entries(one)[0])

    def __iter__(self) -> Iterator[Product]:
        return (self[row] for row in range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._name, self._stack, self._issues)

    def __repr__(self) -> str:
        return f"<ers_wsc.{type(self).__name__} {printable(self.name)}: {len(self)} products>"

    def _with(self, stack: Stack) -> Self:
        return type(self)(self._name, stack, self._issues)


def stack_of(products: Products) -> Stack:
    """The way in for this package's own layers, which keeps it off the public class."""
    if products._is_closed:  # noqa: SLF001
        kind = type(products).__name__.lower()
        raise ValueError(f"{printable(products.name)}: the {kind} is closed")
    return products._stack  # noqa: SLF001


class _Entries(Sequence[CatalogueEntry | None]):
    """Parses an entry when it is asked for; a full tape has thousands."""

    def __init__(self, stack: Stack) -> None:
        self._stack = stack

    def __len__(self) -> int:
        return len(self._stack)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Entries(self._stack.take(index))
        row = operator.index(index)
        slot, tape = self._stack.slots[row], self._stack.tapes[self._stack.tape_index[row]]
        if tape.catalogue is None or slot == NO_ENTRY:
            return None
        return read_header(CatalogueEntry, tape.catalogue.slots[slot].tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<catalogue of {len(self)} entries>"
