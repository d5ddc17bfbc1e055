"""Spare a tape that was just found from being unpacked and walked again when it is opened."""

import threading
from typing import Any, NamedTuple

from ers_wsc._files import Openable, Stream
from ers_wsc._index import TapeFile
from ers_wsc._issues import file_error
from ers_wsc._records import CeosFile, Role
from ers_wsc._walk import walk_plain

_BUDGET = 64 << 20  # Bytes, in memory and in temporary files.
_ALWAYS_KEPT = 8
_OVERHEAD = 2048


class _Walk(NamedTuple):
    files: list[CeosFile]
    stream: Stream | None
    """Only a temporary copy is held. A file on disk is cheap to open, and descriptors are few."""
    size: int


class WalkCache:
    """The latest walks of one search. It is empty after pickling."""

    def __init__(self) -> None:
        self._walks: dict[Openable, _Walk] = {}
        self._size = 0
        self._lock = threading.Lock()

    def keep(self, source: Openable, stream: Stream, files: list[CeosFile]) -> None:
        held = stream if stream.handle.is_temporary else None
        size = _OVERHEAD + (held.size if held else 0)
        for file in files:
            size += sum(winds.headers.nbytes for winds in file.winds)
            size += sum(len(record.body) for record in file.records)
        with self._lock:
            self._drop(source)
            self._walks[source] = _Walk(files, held, size)
            self._size += size
            while self._size > _BUDGET and len(self._walks) > _ALWAYS_KEPT:
                self._drop(next(iter(self._walks)))

    def reopen(self, place: TapeFile, role: Role) -> tuple[Stream, CeosFile]:
        """Open one of a tape's files again, and walk it again unless its walk is still here."""
        stream, kept = place.source.open(), self._walks.get(place.source)
        if kept and kept.files and kept.files[0].stamp == stream.stamp():
            files = kept.files
        else:
            files = walk_plain(stream) or _recovered(stream, is_bare=place.is_bare)
            self.keep(place.source, stream, files)
        if place.position >= len(files) or files[place.position].role not in (None, role):
            raise file_error(stream.name, "has changed since it was found")
        return stream, files[place.position]

    def _drop(self, source: Openable) -> None:
        if walk := self._walks.pop(source, None):
            self._size -= walk.size

    def __reduce__(self) -> tuple[Any, ...]:
        return WalkCache, ()


def _recovered(stream: Stream, *, is_bare: bool) -> list[CeosFile]:
    from ers_wsc._recovery.forms import BARE, CEOS
    from ers_wsc._recovery.walk import recover

    return recover(stream, BARE if is_bare else CEOS).files
