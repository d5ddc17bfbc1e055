"""Index one tape: from its location to its contents."""

from typing import NamedTuple

import numpy as np

from ers_wsc._decode.columns import text_values
from ers_wsc._find.examine import broken_off
from ers_wsc._find.outcomes import issue_of
from ers_wsc._find.parts import EBCDIC, Part, bodies, read_slots
from ers_wsc._find.recent import Recent
from ers_wsc._find.search import TapeLocation, whereabouts
from ers_wsc._issues import FormatError, Issue, damage_error, refusal
from ers_wsc._model.index import catalogue, consistency, numbering
from ers_wsc._model.index.contents import NO_ENTRY, Catalogue, Contents
from ers_wsc._model.stack import Stack
from ers_wsc._unpack.streams import Stamp, Stream
from ers_wsc._walk.records import BARE, CEOS, HEADER_SIZE, OPENING_KINDS, SLOTS_START, Kind
from ers_wsc._walk.sections import Role, Section, joined
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT

NOTHING_SALVAGED = "no product could be salvaged from it"


class Loaded(NamedTuple):
    stack: Stack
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
            raise refusal(part.blob.name, EBCDIC)
        try:
            streams[role], files[role], stamps[role] = _reopen(part, place.recent)
        except (FormatError, OSError) as error:
            if role is Role.DATA:
                raise
            issues.append(issue_of(part.blob.name, error))

    data = files[Role.DATA]
    start = data.form.product_start
    no_heads = np.empty((0, data.form.head_size), np.uint8)
    heads = np.concatenate([no_heads, *(run.heads for run in data.winds)])[:, start:]
    times = text_values(heads, PRODUCT["mph.start_time"])
    leader = _catalogue(streams[Role.LEADER], files[Role.LEADER]) if Role.LEADER in files else None
    contents = Contents(
        name=location.name,
        data=place.parts[Role.DATA].blob,
        bodies={
            (role, kind): bodies(streams[role], section, kind)
            for role, section in files.items()
            for kind in (*OPENING_KINDS, Kind.file_pointer)
        },
        catalogue=leader,
        stamp=stamps[Role.DATA],
    )
    stack = Stack(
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
    stack.files.hold(contents, streams[Role.DATA])
    stack, renumbered = numbering.with_own_numbering(stack)

    damage = [*data.damage, *consistency.lost_end(contents, data)]
    damage += [broken_off(streams[Role.DATA])] if streams[Role.DATA].is_cut else []
    if damage and not salvage:
        raise damage_error(damage[0])
    issues += [issue for section in files.values() for issue in (*section.damage, *section.doubts)]
    issues += [*consistency.check(stack, files), *renumbered]
    if salvage:
        stack, shifted = stack.without_shifted()
        issues += shifted
        is_damaged = any((i.severity, i.file) == ("error", data.file) for i in damage + issues)
        if is_damaged and not len(stack):
            issues.append(Issue("error", data.file, NOTHING_SALVAGED))
    return Loaded(stack, tuple(dict.fromkeys(damage + issues)), files)


def _reopen(part: Part, recent: Recent) -> tuple[Stream, Section, Stamp]:
    stream, (found, _, stamp) = recent.walked(part.blob, BARE if part.is_bare else CEOS)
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
