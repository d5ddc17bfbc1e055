"""Index one tape: from its location to its contents."""

from typing import NamedTuple

import numpy as np

from ers_wsc import _catalogue as catalogue
from ers_wsc import _consistency as consistency
from ers_wsc import _numbering as numbering
from ers_wsc._contents import NO_ENTRY, Catalogue, TapeContents
from ers_wsc._fields import text_values
from ers_wsc._files import Stamp, Stream
from ers_wsc._index import ProductIndex
from ers_wsc._issues import FormatError, Issue, damage_error, refusal
from ers_wsc._records import BARE, CEOS, HEADER_SIZE, OPENING_KINDS, SLOTS_START, Kind
from ers_wsc._recovery.sections import Role, Section, joined
from ers_wsc._sources.examine import broken_off
from ers_wsc._sources.outcomes import issue_of
from ers_wsc._sources.parts import EBCDIC, Part, bodies, read_slots
from ers_wsc._sources.search import TapeLocation, whereabouts
from ers_wsc._sources.walks import WalkCache
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT

NOTHING_SALVAGED = "no product could be salvaged from it"


class Loaded(NamedTuple):
    products: ProductIndex
    issues: tuple[Issue, ...]
    files: dict[Role, Section]


def load(location: TapeLocation, *, salvage: bool) -> Loaded:
    """Damage in the data file raises, unless `salvage` says to keep the intact products."""
    place = whereabouts(location)
    streams: dict[Role, Stream] = {}
    files: dict[Role, Section] = {}
    stamps: dict[Role, Stamp] = {}
    issues: list[Issue] = []
    for role, part in place.parts.items():
        if part.is_ebcdic:
            raise refusal(part.source.name, EBCDIC)
        try:
            streams[role], files[role], stamps[role] = _reopen(part, place.walks)
        except (FormatError, OSError) as error:
            if role is Role.DATA:
                raise
            issues.append(issue_of(part.source.name, error))

    data = files[Role.DATA]
    start = data.form.product_start
    no_heads = np.empty((0, data.form.head_size), np.uint8)
    heads = np.concatenate([no_heads, *(run.heads for run in data.winds)])[:, start:]
    times = text_values(heads, PRODUCT["mph.start_time"])
    leader = _catalogue(streams[Role.LEADER], files[Role.LEADER]) if Role.LEADER in files else None
    contents = TapeContents(
        name=location.name,
        data=place.parts[Role.DATA].source,
        bodies={
            (role, kind): bodies(streams[role], section, kind)
            for role, section in files.items()
            for kind in (*OPENING_KINDS, Kind.file_pointer)
        },
        catalogue=leader,
        stamp=stamps[Role.DATA],
    )
    index = ProductIndex(
        (contents,),
        tape_index=np.zeros(len(heads), np.int32),
        offsets=joined(run.offsets for run in data.winds) + start,
        numbers=joined(run.numbers for run in data.winds),
        headers=heads,
        times=times,
        slots=(catalogue.match(heads, times, leader) if leader else np.full(len(heads), NO_ENTRY)),
    )

    for role, stream in streams.items():
        stream.require(stamps[role])
    index.files.hold(contents, streams[Role.DATA])
    index, renumbered = numbering.with_own_numbering(index)

    damage = [*data.damage, *consistency.lost_end(contents, data)]
    damage += [broken_off(streams[Role.DATA])] if streams[Role.DATA].is_cut else []
    if damage and not salvage:
        raise damage_error(damage[0])
    issues += [issue for section in files.values() for issue in (*section.damage, *section.doubts)]
    issues += [*consistency.check(index, files), *renumbered]
    if salvage:
        index, shifted = index.without_shifted()
        issues += shifted
        is_damaged = any((i.severity, i.file) == ("error", data.file) for i in damage + issues)
        if is_damaged and not len(index):
            issues.append(Issue("error", data.file, NOTHING_SALVAGED))
    return Loaded(index, tuple(dict.fromkeys(damage + issues)), files)


def _reopen(part: Part, walks: WalkCache) -> tuple[Stream, Section, Stamp]:
    stream, (found, _, stamp) = walks.walked(part.source, BARE if part.is_bare else CEOS)
    if part.index >= len(found) or found[part.index].role not in (None, part.role):
        raise refusal(stream.name, "has changed since it was found")
    return stream, found[part.index], stamp


def _catalogue(stream: Stream, leader: Section) -> Catalogue:
    runs = leader.of_kind(Kind.catalogue)
    offsets = joined(run.offsets for run in runs)
    prefixes = stream.gather(offsets + HEADER_SIZE, SLOTS_START - HEADER_SIZE).copy()
    numbers = joined(run.numbers for run in runs)
    slots = read_slots(stream, offsets)
    times = text_values(slots, CATALOGUE_ENTRY["start_time"])
    return Catalogue(
        leader.file, offsets, numbers, prefixes, slots, catalogue.used_slots(slots), times
    )
