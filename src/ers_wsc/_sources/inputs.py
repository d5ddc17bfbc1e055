"""Work through many inputs, a tape at a time or as one archive."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ers_wsc._archive.archive import Archive, merged
from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._archive.selection import Box, Selection
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, Issue, damage_error, warn
from ers_wsc._open import Errors, open, searcher_for, total_loss, wants_salvage
from ers_wsc._sequence import Products, index_of
from ers_wsc._sources.resolve import Source
from ers_wsc._sources.search import TapeLocation, distinct_findings, whereabouts
from ers_wsc._sources.urls import is_url

AnySource = Source | TapeLocation | Products
Sources = AnySource | Iterable[AnySource]


def open_archive(
    sources: Sources, *, errors: Errors = "raise", storage_options: Mapping[str, Any] | None = None
) -> Archive:
    """Open every tape in `sources` as one sequence: in time order, and each product once.

    Of products with the same spacecraft and start time, the one with most winds is kept.
    A damaged tape or an unreadable file raises `FormatError`, unless `errors` is "warn".
    """
    return Inputs(sources, errors=errors, storage_options=storage_options).archive()


class Inputs:
    """Every tape in `sources`, each once, however many of its files are named.

    An unreadable file counts as damage, unless `allow_unreadable` says only to warn of it.
    """

    def __init__(
        self,
        sources: Sources,
        *,
        errors: Errors = "raise",
        time: Period | None = None,
        during: During = None,
        bbox: Box | None = None,
        storage_options: Mapping[str, Any] | None = None,
        allow_unreadable: bool = False,
    ) -> None:
        salvage, listed = wants_salvage(errors), _as_list(sources)
        self._errors = errors
        self.selection = Selection.of(time=time, during=during, bbox=bbox)
        found: dict[object, TapeLocation | Products] = {}
        results, searcher = [], searcher_for(listed, storage_options)
        for source in listed:
            if isinstance(source, Products):
                found[source] = source
                continue
            results.append(result := searcher.search(source))
            for location in result.tapes if salvage else result.require_tapes():
                found.setdefault(whereabouts(location).identity, location)
        if not found:
            results[0].require_tapes()
        self._issues = distinct_findings(results)
        for issue in self._issues:
            if issue.severity == "error" and not (salvage or allow_unreadable):
                raise damage_error(issue)
        warn(self._issues)
        self._found = list(found.values())
        given = [result.name for result in results] or [item.name for item in self._found]
        self._name = given[0] if len(listed) == 1 else f"{len(listed):,} inputs"
        self.names = [name for item in self._found for name in _tape_names(item)]
        """Of every tape, those within an archive included."""

    def __iter__(self) -> Iterator[Products]:
        """The selected products of each tape, or of each archive that was given."""
        return self._opened(self.selection)

    def archive(self) -> Archive:
        """All selected products. The tapes of its index are those of `names`."""
        indexes: list[ProductIndex] = []
        issues = list(self._issues)
        for products in self._opened(replace(self.selection, bbox=None)):
            indexes.append(index_of(products).detached())
            issues += products.issues
        # Repeats may lie in different places, so the box comes after the choice among them.
        archive = merged(self._name, indexes, issues)
        index = Selection(bbox=self.selection.bbox)(index_of(archive))
        return Archive(archive.name, index, archive.issues)

    def indexes(self, *, merge: bool) -> Iterator[tuple[int, ProductIndex]]:
        """The selected products, each index with the place of its first tape in `names`.

        Without `merge` they come as given, and repeats are warned of at the end.
        """
        if merge:
            yield 0, index_of(self.archive())
            return
        first, repeats = 0, RepeatCounter()
        for index in map(index_of, self):
            repeats.add(index)
            yield first, index
            first += len(index.tapes)
        warn(repeats.issues("all are kept; to keep each once, pass --merge (merge=True in Python)"))

    def _opened(self, selection: Selection) -> Iterator[Products]:
        losses: list[Issue] = []
        for item in self._found:
            products = item if isinstance(item, Products) else open(item, errors=self._errors)
            losses += [] if products is item else total_loss(products.issues)
            if len(losses) == len(self._found):
                raise FormatError(losses[0])
            yield type(products)(products.name, selection(index_of(products)), products.issues)


def _tape_names(item: TapeLocation | Products) -> list[str]:
    return [t.name for t in index_of(item).tapes] if isinstance(item, Products) else [item.name]


def _is_source(value: object) -> bool:
    is_file = hasattr(value, "read") and hasattr(value, "seekable")
    return is_file or isinstance(value, str | os.PathLike | TapeLocation | Products)


def _as_list(sources: Any) -> list[AnySource]:
    # A dataset, a dict of arrays and a table all iterate over names, which would pass for paths.
    is_many = isinstance(sources, Iterable) and not (
        _is_source(sources) or isinstance(sources, bytes)
    )
    if isinstance(sources, Mapping) or hasattr(sources, "columns"):
        is_many = any(not isinstance(n, str) or is_url(n) or os.path.exists(n) for n in sources)
    listed = list(sources) if is_many else [sources]
    for source in listed:
        if not _is_source(source):
            raise TypeError(
                "sources must be one or a list of: a path, a URL, a binary file, a TapeLocation, "
                f"a Tape or an Archive; not {type(source).__name__}"
            )
    if not listed:
        raise ValueError("no input was given")
    return listed
