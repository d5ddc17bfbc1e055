"""What a tape and an archive have in common: a sequence of products."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, overload

import numpy as np

from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.selection import Box, Selection
from ers_wsc._archive.summary import as_html
from ers_wsc._contents import NO_ENTRY
from ers_wsc._fields import Array
from ers_wsc._headers import read_header
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, damage_error, printable
from ers_wsc._product import Product
from ers_wsc_generated.headers import CatalogueEntry

_READ_AHEAD = 64


class Products:
    def __init__(self, name: str, index: ProductIndex, issues: Iterable[Issue]) -> None:
        self._name, self._stack, self._issues = name, index, tuple(issues)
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
        return index_of(self).read(variables, stored=stored)

    def select(
        self, *, time: Period | None = None, during: During = None, bbox: Box | None = None
    ) -> Self:
        """The products that have a row in `during`, a cell in `bbox`, and their start in `time`.

        `during` is a whole period ("1993", "1993-03", "1993-03-14") or a pair, both included.
        `time` is a pair of instants. Times are UTC unless they say otherwise; None is an open end.
        `bbox` is (west, south, east, north) and runs eastward from west.
        """
        return self._with(Selection.of(time=time, during=during, bbox=bbox)(index_of(self)))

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
    def __getitem__(self, key: int | np.integer[Any]) -> Product: ...
    @overload
    def __getitem__(self, key: slice | Sequence[int] | Array) -> Self: ...
    def __getitem__(self, key: Any) -> Product | Self:
        index = index_of(self)
        if isinstance(key, slice):
            return self._with(index.take(key))
        rows = np.asarray(key.__index__() if isinstance(key, int) else key)
        if isinstance(key, tuple) or rows.ndim > 1 or (rows.size and rows.dtype.kind not in "biu"):
            raise TypeError(
                "an index must be an integer, a slice, or a one-dimensional mask or array of "
                f"integers, not {type(key).__name__} of shape {rows.shape} and type {rows.dtype}"
            )
        held = f"{len(self)} products"
        if rows.dtype.kind == "b":
            if rows.shape != (len(self),):
                raise IndexError(f"a mask of {rows.size} values does not fit {held}")
            return self._with(index.take(rows))
        for row in rows[(rows < -len(self)) | (rows >= len(self))][:1]:
            raise IndexError(f"no product {row} among {held}")
        chosen = index.take(rows.astype(np.int64).ravel())
        return self._with(chosen) if rows.ndim else next(_each_product(chosen))

    def __iter__(self) -> Iterator[Product]:
        for batch in index_of(self).batches(_READ_AHEAD):
            index_of(self)  # refuses to go on after `close`
            yield from _each_product(batch)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._name, self._stack, self._issues)

    def __repr__(self) -> str:
        return f"<ers_wsc.{type(self).__name__} {printable(self.name)}: {len(self)} products>"

    def _repr_html_(self) -> str:
        return as_html(type(self).__name__, self.name, self._stack, self.issues)

    def _with(self, index: ProductIndex) -> Self:
        return type(self)(self._name, index, self._issues)


def index_of(products: Products) -> ProductIndex:
    """The way in for this package's own layers, which keeps it off the public class."""
    if products._is_closed:  # noqa: SLF001
        kind = type(products).__name__.lower()
        raise ValueError(f"{printable(products.name)}: the {kind} is closed")
    return products._stack  # noqa: SLF001


def _each_product(index: ProductIndex) -> Iterator[Product]:
    """A damaged product raises only in its turn."""
    (products, shifted), entries = index.examined(), index.entries()
    for row, (time, slot) in enumerate(zip(index.times, index.slots.tolist(), strict=True)):
        if row in shifted:
            raise damage_error(shifted[row])
        entry = None if slot == NO_ENTRY else entries[row].tobytes()
        yield Product(products[row].tobytes(), time, entry)


class _Entries(Sequence[CatalogueEntry | None]):
    """Parses an entry when it is asked for; a full tape has thousands."""

    def __init__(self, index: ProductIndex) -> None:
        self._stack = index

    def __len__(self) -> int:
        return len(self._stack)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return _Entries(self._stack.take(key))
        row = operator.index(key)
        slot, tape = self._stack.slots[row], self._stack.tapes[self._stack.tape_index[row]]
        if tape.catalogue is None or slot == NO_ENTRY:
            return None
        return read_header(CatalogueEntry, tape.catalogue.slots[slot].tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<catalogue of {len(self)} entries>"
