"""A CEOS file that was found, and the facts that link it to the other files of its tape."""

import itertools
from collections.abc import Hashable, Sequence
from datetime import timedelta
from functools import cached_property

from ers_wsc._catalogue import Catalogue, ids_and_times
from ers_wsc._fields import text_field
from ers_wsc._index import TapeFile
from ers_wsc._issues import Issue
from ers_wsc._records import CeosFile, Kind, Role, pointed_role
from ers_wsc._sources.files import SourceFile
from ers_wsc_generated.layout import DATA_DESCRIPTOR, FILE_POINTER, SIZE, VOLUME_DESCRIPTOR

_VOLUME_IDS = ("physical_volume_id", "logical_volume_id", "volume_set_id")
_LINKED_PRODUCTS = 10
_HALF_MINUTES = (timedelta(0), timedelta(seconds=30))


class Part:
    """One of a tape's four files. A search may find thousands, so it keeps little of each."""

    def __init__(self, source: SourceFile, position: int, file: CeosFile, role: Role) -> None:
        self.source, self.role = source, role
        self.place = TapeFile(source, position, file.is_bare)
        self.is_bare, self.is_ebcdic = file.is_bare, file.is_ebcdic
        self.other_product = file.other_product
        self.num_products = file.count(Kind.product)
        self._descriptor = (file.descriptor or b"")[: SIZE["ceos_volume_descriptor"]]
        self._pointers = file.of_kind(Kind.file_pointer)
        self._first_catalogue = file.of_kind(Kind.catalogue)[:1]
        self._first_headers = (
            file.winds[0].headers[:_LINKED_PRODUCTS].copy() if file.winds else None
        )

    @cached_property
    def links(self) -> set[Hashable]:
        """The facts that another file of the same tape would repeat."""
        if self.role in (Role.VOLUME, Role.NULL):
            ids = tuple(text_field(self._descriptor, VOLUME_DESCRIPTOR[n]) for n in _VOLUME_IDS)
            counts = {
                (pointed_role(pointer.body), text_field(pointer.body, FILE_POINTER["num_records"]))
                for pointer in self._pointers
            }
            return {ids, *counts}
        declared = text_field(self._descriptor, DATA_DESCRIPTOR["num_data_records"])
        if self.role is Role.DATA and declared is not None:
            return {(Role.DATA, declared + 1), *self.first_products}
        return self.first_products

    @cached_property
    def first_products(self) -> set[Hashable]:
        """Their start times, and their ids with the minute, in case a clock was off."""
        if self._first_headers is not None:
            ids, times = ids_and_times(self._first_headers)
        else:
            catalogue = Catalogue(self.source.name, self._first_catalogue)
            times, ids = catalogue.times, catalogue.ids
        links: set[Hashable] = set()
        for time, product_id in zip(times.astype("M8[s]").tolist(), ids.tolist(), strict=True):
            if time:
                links.add(time)
                links.update((product_id, (time + s).replace(second=0)) for s in _HALF_MINUTES)
        return links


def parts_of(source: SourceFile, files: Sequence[CeosFile]) -> tuple[list[Part], list[Issue]]:
    """Describe each of the CEOS files in `source` of which enough is left to tell its role.

    A file's first block that was read twice is no file of its own, and gets a warning.
    """
    parts, issues = [], []
    for position, (file, following) in enumerate(itertools.zip_longest(files, files[1:])):
        if following and _is_read_again(file, following):
            message = "the first records of a data file stand twice; the second copy is read"
            issues.append(Issue("warning", file.name, message, offset=file.start))
        elif role := file.role:
            parts.append(Part(source, position, file, role))
    return parts, issues


def _is_read_again(file: CeosFile, following: CeosFile) -> bool:
    """Tell whether a data file ends early, and the next begins with all that it has."""
    if file.role is not Role.DATA or file.descriptor != following.descriptor:
        return False
    if any(issue.field != "header" for issue in file.damage):
        return False  # It has remains of other records, which may be another tape's.
    if file.count(Kind.product) >= (file.declared_products or 0):
        return False
    ours, theirs = (b"".join(w.headers.tobytes() for w in each.winds) for each in (file, following))
    return theirs.startswith(ours)
