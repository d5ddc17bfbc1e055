"""Define `Archive`, which presents many tapes as one sequence of products."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from ers_wsc._archive.overlap_counter import USE_THE_FLAG, OverlapCounter
from ers_wsc._fields import Array
from ers_wsc._index import DUPLICATE
from ers_wsc._issues import Issue, warn
from ers_wsc._product import Product
from ers_wsc._tape import Products, index_of


class Archive(Products):
    """The products of many tapes, in time order and without repeats. Get one from `open_archive`.

    An archive is indexed, selected, read and closed in the same way as a `Tape`. If its products
    overlap, a loop over them causes a warning, and so does `read` unless you ask for `duplicate`.

    Attributes
    ----------
    name : str
        The name of the input, or the number of inputs.
    catalogue : sequence of CatalogueEntry or None
        The entry of each product. The sequence is empty if there is no leader file.
    issues : tuple of Issue
        Every problem that caused a warning on opening.
    """

    def read(
        self, variables: Iterable[str] | None = None, *, stored: bool = False
    ) -> dict[str, Array]:
        arrays = super().read(variables, stored=stored)
        if DUPLICATE not in arrays:
            self._warn_of_overlaps()
        return arrays

    def __iter__(self) -> Iterator[Product]:
        self._warn_of_overlaps()
        yield from super().__iter__()

    def _warn_of_overlaps(self) -> None:
        try:
            issues = self._overlaps
        except (ValueError, OSError):
            # The times can be read even if the cells cannot. Reading the cells raises this error.
            return
        warn(issues)

    @cached_property
    def _overlaps(self) -> list[Issue]:
        overlaps = OverlapCounter()
        if len(self) > 1:
            overlaps.add_whole(index_of(self))
        return overlaps.issues(f"all their rows are returned; {USE_THE_FLAG}")
