"""Describe where a tape is, and load it from there."""

from __future__ import annotations

import os
import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

from ers_wsc._files import LocalFile, Openable, Stream
from ers_wsc._index import ProductIndex, TapeFile
from ers_wsc._issues import FormatError, Issue, file_error
from ers_wsc._load import load
from ers_wsc._records import CeosFile, Role
from ers_wsc._sources.files import ByteSource, DiskSource, Place
from ers_wsc._sources.outcomes import broken_off, issue_of
from ers_wsc._walk import walk_plain

_BUDGET = 64 << 20  # The cache's size in bytes, counting memory and temporary files.
_ALWAYS_KEPT = 8
_OVERHEAD = 2048

EBCDIC = "is written in EBCDIC; only ASCII tapes can be read"


class _Walk(NamedTuple):
    files: list[CeosFile]
    stream: Stream | None
    """Set only for a temporary copy. A file on disk is cheap to reopen, and descriptors are few."""
    size: int


class WalkCache:
    """Caches the results of a search's latest walks through files. It is empty after pickling."""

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

    def reopen(self, tape_file: TapeFile, role: Role) -> tuple[Stream, CeosFile]:
        """Reopen one of a tape's files, and walk through it again unless the result is cached."""
        stream, kept = tape_file.source.open(), self._walks.get(tape_file.source)
        if kept and kept.files and kept.files[0].stamp == stream.stamp():
            files = kept.files
        else:
            files = walk_plain(stream) or _recovered(stream, is_bare=tape_file.is_bare)
            self.keep(tape_file.source, stream, files)
        if tape_file.position >= len(files) or files[tape_file.position].role not in (None, role):
            cause = "has changed since it was found; open the tape again by its path or URL"
            raise file_error(stream.name, cause)
        return stream, files[tape_file.position]

    def _drop(self, source: Openable) -> None:
        if walk := self._walks.pop(source, None):
            self._size -= walk.size

    def __reduce__(self) -> tuple[Any, ...]:
        return WalkCache, ()


def _recovered(stream: Stream, *, is_bare: bool) -> list[CeosFile]:
    from ers_wsc._recovery.forms import BARE, CEOS
    from ers_wsc._recovery.walk import recover

    return recover(stream, BARE if is_bare else CEOS).files


@dataclass(frozen=True, eq=False)
class TapeLocation:
    """The location of one tape, from `find_tapes`. Pass it to `ers_wsc.open`. It can be pickled.

    Attributes
    ----------
    name : str
        The path of the data file, including its path within any container such as a zip.
    """

    name: str
    _files: Mapping[Role, TapeFile] = field(repr=False)
    _walks: WalkCache = field(repr=False, default_factory=WalkCache)

    def __str__(self) -> str:
        return self.name


class LoadedTape(NamedTuple):
    products: ProductIndex
    issues: list[Issue]
    files: dict[Role, CeosFile]


def load_location(location: TapeLocation, *, salvage: bool) -> LoadedTape:
    """Index a tape that a search found. Only its data file is required."""
    tape_files, walks = location._files, location._walks  # noqa: SLF001
    streams: dict[Role, Stream] = {}
    files: dict[Role, CeosFile] = {}
    unreadable: list[Issue] = []
    for role, tape_file in tape_files.items():
        try:
            streams[role], files[role] = walks.reopen(tape_file, role)
        except (FormatError, OSError) as error:
            if role is Role.DATA:
                raise
            unreadable.append(issue_of(tape_file.source.name, error))
        if role in files and files[role].is_ebcdic:
            raise file_error(tape_file.source.name, EBCDIC)
    stream, data = streams[Role.DATA], files[Role.DATA]
    if data.winds and (data.in_doubt or data.lacks_products):
        from ers_wsc._recovery.evidence import without_disproved

        data = without_disproved(data, files.get(Role.LEADER), stream)
    if stream.is_cut:
        data = replace(data, damage=[*data.damage, broken_off(stream)])
    files[Role.DATA] = data
    index, issues = load(location.name, tape_files, files, stream, salvage=salvage)
    return LoadedTape(index, issues + unreadable, files)


def sources_of(location: TapeLocation) -> list[ByteSource]:
    """List the files that contain a tape, with its data file first."""
    tape_files = location._files  # noqa: SLF001
    roles = sorted(tape_files, key=lambda role: role is not Role.DATA)
    return [_as_byte_source(tape_files[role].source) for role in roles]


def identity_of(location: TapeLocation) -> Hashable:
    """Return a key that identifies a tape, regardless of the path by which it was reached."""
    data = location._files[Role.DATA]  # noqa: SLF001
    return _as_byte_source(data.source).place.identity, data.position


def _as_byte_source(source: Openable) -> ByteSource:
    """Convert a `LocalFile`, which the core opens without a search, to a `ByteSource`."""
    if isinstance(source, LocalFile):
        real = os.path.realpath(source.path)
        return DiskSource(Place(source.name, os.path.dirname(real), real), source.path)
    return cast(ByteSource, source)
