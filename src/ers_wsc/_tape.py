"""An open tape."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ers_wsc._headers import H, read_header
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue
from ers_wsc._records import Kind
from ers_wsc._recovery.sections import Role
from ers_wsc._sequence import Products
from ers_wsc_generated import headers


class Tape(Products):
    """The wind products of one tape, as a sequence. Get one from `ers_wsc.open`.

    A header is None where its file is missing or its record damaged.
    """

    def __init__(self, name: str, index: ProductIndex, issues: Iterable[Issue]) -> None:
        super().__init__(name, index, issues)
        [self._contents] = index.tapes
        index.files.stream(self._contents)  # held from now on, whatever becomes of its path

    @cached_property
    def volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.VOLUME, Kind.volume_descriptor)

    @cached_property
    def file_pointers(self) -> tuple[headers.FilePointer, ...]:
        bodies = self._contents.bodies.get((Role.VOLUME, Kind.file_pointer), [])
        return tuple(read_header(headers.FilePointer, body) for body in bodies)

    @cached_property
    def leader_descriptor(self) -> headers.LeaderDescriptor | None:
        return self._header(headers.LeaderDescriptor, Role.LEADER, Kind.file_descriptor)

    @cached_property
    def data_descriptor(self) -> headers.DataDescriptor | None:
        return self._header(headers.DataDescriptor, Role.DATA, Kind.file_descriptor)

    @cached_property
    def null_volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.NULL, Kind.null_volume_descriptor)

    @cached_property
    def catalogue_records(self) -> tuple[headers.CatalogueRecord, ...]:
        """The catalogue as the leader file has it, with unused and unmatched entries."""
        catalogue = self._contents.catalogue
        if catalogue is None or not len(catalogue.prefixes):
            return ()
        bodies = np.hstack(
            [catalogue.prefixes, catalogue.slots.reshape(len(catalogue.prefixes), -1)]
        )
        return tuple(read_header(headers.CatalogueRecord, body.tobytes()) for body in bodies)

    def _header(self, header_type: type[H], role: Role, kind: int) -> H | None:
        bodies = self._contents.bodies.get((role, kind))
        return read_header(header_type, bodies[0]) if bodies else None
