"""Where a tape is, and how to load it from there."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from ers_wsc._files import LocalFile, Openable, Stream
from ers_wsc._index import ProductIndex, TapeFile
from ers_wsc._issues import FormatError, Issue, file_error
from ers_wsc._load import load
from ers_wsc._records import CeosFile, Role
from ers_wsc._sources.files import DiskFile, Place, SourceFile
from ers_wsc._sources.outcomes import broken_off, issue_of
from ers_wsc._sources.walks import WalkCache

EBCDIC = "is written in EBCDIC; only ASCII tapes can be read"


@dataclass(frozen=True, eq=False)
class TapeLocation:
    """Where one tape is. Pass it to `ers_wsc.open`; it can be pickled."""

    name: str
    """The data file's path, continued into any archive."""
    _files: Mapping[Role, TapeFile] = field(repr=False)
    _walks: WalkCache = field(repr=False, default_factory=WalkCache)

    def __str__(self) -> str:
        return self.name


class LoadedTape(NamedTuple):
    products: ProductIndex
    issues: list[Issue]
    files: dict[Role, CeosFile]


def load_location(location: TapeLocation, *, salvage: bool) -> LoadedTape:
    """Index a tape that was found. It can do without any file but its data file."""
    places, walks = location._files, location._walks  # noqa: SLF001
    streams: dict[Role, Stream] = {}
    files: dict[Role, CeosFile] = {}
    unreadable: list[Issue] = []
    for role, place in places.items():
        try:
            streams[role], files[role] = walks.reopen(place, role)
        except (FormatError, OSError) as error:
            if role is Role.DATA:
                raise
            unreadable.append(issue_of(place.source.name, error))
        if role in files and files[role].is_ebcdic:
            raise file_error(place.source.name, EBCDIC)
    stream, data = streams[Role.DATA], files[Role.DATA]
    if data.winds and (data.in_doubt or data.lacks_products):
        from ers_wsc._recovery.evidence import without_disproved

        data = without_disproved(data, files.get(Role.LEADER), stream)
    if stream.is_cut:
        data = replace(data, damage=[*data.damage, broken_off(stream)])
    files[Role.DATA] = data
    index, issues = load(location.name, places, files, stream, salvage=salvage)
    return LoadedTape(index, issues + unreadable, files)


def sources_of(location: TapeLocation) -> list[SourceFile]:
    """List the files that a tape lies in, with its data file first."""
    places = location._files  # noqa: SLF001
    roles = sorted(places, key=lambda role: role is not Role.DATA)
    return [_as_source_file(places[role].source) for role in roles]


def identity_of(location: TapeLocation) -> Hashable:
    """Return what is equal for one tape, by whichever path it was reached."""
    data = location._files[Role.DATA]  # noqa: SLF001
    return _as_source_file(data.source).place.identity, data.position


def _as_source_file(source: Openable) -> SourceFile:
    """A tape that the core opened by itself has files that no search has seen."""
    if isinstance(source, LocalFile):
        real = os.path.realpath(source.path)
        return DiskFile(Place(source.name, os.path.dirname(real), real), source.path)
    return cast(SourceFile, source)
