"""Iterate over the selected products of all inputs, one tape at a time or as one archive."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ers_wsc._archive.archive import Archive
from ers_wsc._archive.duplicates import settled
from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.repeats import RepeatCounter, without_repeats
from ers_wsc._archive.rows import REACH, UsedRows, choose_rows
from ers_wsc._archive.selection import Box, Selection
from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._inputs.given import AnySource, Sources, as_list
from ers_wsc._inputs.inventory import Inventory, locations_of
from ers_wsc._issues import FormatError, Issue, TotalLoss, damage_error, warn
from ers_wsc._open import Errors, wants_salvage
from ers_wsc._sources.files import ByteSource
from ers_wsc._sources.location import TapeLocation, load_location, sources_of
from ers_wsc._tape import Products, Tape, index_of
from ers_wsc._variables.positions import Unplaced
from ers_wsc._variables.where import Where


@dataclass(frozen=True)
class Watched:
    """Sources bundled with two callbacks, which `Inputs` calls as it works.

    An instance can be passed to any function that accepts sources.
    """

    sources: Sources
    on_found: Callable[[Iterable[ByteSource]], None] = lambda files: None
    """Called with the files that contain tapes or parts of tapes, before any tape is loaded."""
    progress: Callable[[str], None] = lambda text: None

    def __iter__(self) -> Iterator[AnySource]:
        return iter(as_list(self.sources))


class Inputs:
    """The selected products of every tape in `sources`, one tape at a time or as one archive.

    An unreadable file is treated as damage. With `allow_unreadable`, it only causes a warning.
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
        self._salvage, listed = wants_salvage(errors), as_list(sources)
        self.selection = Selection.of(time=time, during=during, bbox=bbox)
        watched = sources if isinstance(sources, Watched) else Watched(listed)
        self.progress = watched.progress
        search = Inventory(listed, storage_options, self.progress)
        if search.without_tape and not (self._salvage and search.tapes):
            search.without_tape[0].require_tapes()
        for issue in search.issues:
            if issue.severity == "error" and not (self._salvage or allow_unreadable):
                raise damage_error(issue)
        watched.on_found(_files_with_tapes(search))
        warn(search.issues)
        self._tapes, self._issues = search.tapes, search.issues
        self._name = f"{len(listed):,} inputs"
        if len(listed) == 1:
            self._name = search.results[0].name if search.results else search.tapes[0].name
        self.names = [location.name for tape in self._tapes for location in locations_of(tape)]
        """The name of every tape, including the tapes within an archive."""
        self.time_span = np.full(2, np.datetime64("NaT", "ms"))
        """The first and last start time on the tapes that were loaded, whatever is selected."""

    def __iter__(self) -> Iterator[Products]:
        """Yield the selected products of each tape, or of each archive that was passed in."""
        for _, products in self._selected():
            yield products

    def reopenable(self) -> Iterator[tuple[ProductIndex, Callable[[], ProductIndex]]]:
        """Yield the index of each item of `__iter__`, and a function that returns it again."""
        for tape, products in self._selected():
            index = index_of(products)
            yield index, self._reopener(tape, index)

    def archive(self) -> Archive:
        """Merge all selected products. The tapes in the archive's index correspond to `names`."""
        index, is_selected, issues = self._merged(REACH)
        index, overlaps = settled(index, is_selected)
        warn(overlaps)
        return Archive(self._name, index, dict.fromkeys(issues + overlaps))

    def used_rows(self, where: Where | None) -> UsedRows:
        """Merge the products within `during` and `bbox` row by row, so each row counts once."""
        during = self.selection.during
        index, _ = self._joined(self.selection.widened(REACH))
        choice = choose_rows(index, during, where)
        warn(choice.issues)
        rows = UsedRows(index.as_stored().take(choice.products), choice.is_used, choice.lags)
        # The box comes first, so that the passes of two periods add up to the passes of both.
        return rows.in_box(self.selection.bbox).in_period(during)

    def indexes(
        self, *, overlaps: OverlapCounter | None = None, as_stored: bool = False
    ) -> Iterator[tuple[int, ProductIndex]]:
        """Yield indexes of the selected products, each with its first tape's position in `names`.

        The products come in input order, and a warning about repeats is issued at the end. They are
        also added to `overlaps`, if it is given. With `as_stored`, an archive hides no rows.
        """
        first, repeats = 0, RepeatCounter()
        for index, reopen in self.reopenable():
            if as_stored:
                index = index.as_stored()
            is_new = repeats.add(index)
            if overlaps:
                overlaps.add(index, is_new, reopen)
            yield first, index
            first += len(index.tapes)
        outcome = (
            "all are kept; to keep only one copy of each product, pass --merge (merge=True in "
            "Python)"
        )
        warn(repeats.issues(outcome))

    def sorted_copies(self) -> ProductIndex:
        """Return the products of `archive`, but with every row as it is stored."""
        index, is_selected, _ = self._merged(np.timedelta64(0, "s"))
        return index.as_stored().take(is_selected)

    def _merged(self, margin: np.timedelta64) -> tuple[ProductIndex, Array, list[Issue]]:
        """Join the selected products and those within `margin`, in time order and without repeats.

        Return their index, a mask of the selected products, and all the issues.
        """
        index, issues = self._joined(self.selection.widened(margin))
        index, is_selected, dropped = without_repeats(index, self.selection.in_time(index))
        warn(dropped)
        # Repeats of a product may have different positions, so the bounding box is applied only
        # after one of them has been chosen.
        if self.selection.bbox:
            is_selected[is_selected] = self.selection.in_box(index.take(is_selected))
        return index, is_selected, issues + dropped

    def _selected(self) -> Iterator[tuple[TapeLocation | Products, Products]]:
        unplaced = Unplaced()
        for tape, index, issues in self._loaded():
            kind = Tape if isinstance(tape, TapeLocation) else type(tape)
            yield tape, kind(tape.name, self.selection(index, unplaced), issues)
        warn(unplaced.issues())

    def _reopener(
        self, tape: TapeLocation | Products, index: ProductIndex
    ) -> Callable[[], ProductIndex]:
        """Return a function that returns `index` again.

        If this object opened the tape, the function reloads it, so that the tape's headers need not
        stay in memory.
        """
        if isinstance(tape, Products):
            return lambda: index
        return functools.partial(load_again, tape, index.offsets, salvage=self._salvage)

    def _joined(self, selection: Selection) -> tuple[ProductIndex, list[Issue]]:
        """Join the selected products of every tape into one index, and list all the issues."""
        indexes, issues = [], list(self._issues)
        for _, index, tape_issues in self._loaded():
            indexes.append(selection(index).detached())
            issues += tape_issues
        return ProductIndex.joined(indexes), issues

    def _loaded(self) -> Iterator[tuple[TapeLocation | Products, ProductIndex, Sequence[Issue]]]:
        total_losses: list[Issue] = []
        for number, tape in enumerate(self._tapes, 1):
            self.progress(f"Tape {number:,} of {len(self._tapes):,}")
            if isinstance(tape, Products):
                yield tape, self._noting_times(index_of(tape)), tape.issues
                continue
            index, issues, _ = load_location(tape, salvage=self._salvage)
            warn(issues)
            total_losses += [issue for issue in issues if isinstance(issue, TotalLoss)]
            if len(total_losses) == len(self._tapes):
                raise FormatError(total_losses[0])
            yield tape, self._noting_times(index), issues

    def _noting_times(self, index: ProductIndex) -> ProductIndex:
        times = np.concatenate([self.time_span, index.times])
        self.time_span[:] = np.fmin.reduce(times), np.fmax.reduce(times)
        return index


def load_again(tape: TapeLocation, offsets: Array, *, salvage: bool) -> ProductIndex:
    """Index the products at `offsets` of a tape, without repeating the tape's warnings."""
    index = load_location(tape, salvage=salvage).products
    return index.take(np.isin(index.offsets, offsets))


def _files_with_tapes(search: Inventory) -> Iterator[ByteSource]:
    for location in search.locations:
        yield from sources_of(location)
    for file in search.files:
        if file.parts or (file.is_container and file.errors):
            yield file.source
