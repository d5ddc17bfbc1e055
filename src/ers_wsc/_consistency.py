"""Hold what a tape declares against the records that it has. The records are trusted."""

from collections.abc import Iterator, Mapping

import numpy as np

from ers_wsc._catalogue import entry_ids, stored_ids
from ers_wsc._contents import NO_ENTRY, TapeContents
from ers_wsc._fields import span, text_field
from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, Severity
from ers_wsc._records import BARE, PRODUCT_SIZE, Kind
from ers_wsc._recovery.sections import Role, Section, count_records, joined
from ers_wsc._sources.parts import pointed_role
from ers_wsc_generated.layout import (
    CATALOGUE_ENTRY,
    DATA_DESCRIPTOR,
    FILE_POINTER,
    LEADER_DESCRIPTOR,
    PRODUCT,
    RECORD_HEADER,
    VOLUME_DESCRIPTOR,
)

# Where a count is declared, and the kind of record that it counts; None for all.
_DECLARATIONS = (
    (Role.DATA, Kind.file_descriptor, DATA_DESCRIPTOR, "num_data_records", Kind.product),
    (Role.LEADER, Kind.file_descriptor, LEADER_DESCRIPTOR, "num_catalogue_records", Kind.catalogue),
    (
        Role.VOLUME,
        Kind.volume_descriptor,
        VOLUME_DESCRIPTOR,
        "num_file_pointers",
        Kind.file_pointer,
    ),
    (Role.VOLUME, Kind.volume_descriptor, VOLUME_DESCRIPTOR, "num_records", None),
    (Role.VOLUME, Kind.file_pointer, FILE_POINTER, "num_records", None),
)


def check(index: ProductIndex, files: Mapping[Role, Section]) -> Iterator[Issue]:
    [contents] = index.tapes
    yield from _counts(contents, files)
    for section in files.values():
        yield from _sequence(section)
    yield from _skipped_products(files[Role.DATA])
    yield from _unreadable_times(index)
    if contents.catalogue:
        yield from _catalogue(index, files)
    elif files[Role.DATA].form is not BARE:
        message = "no leader file was found for it, so there is no catalogue"
        yield Issue("warning", contents.data.name, message)


def lost_end(contents: TapeContents, data: Section) -> Iterator[Issue]:
    """Padding or framing in the place of declared records is what is left of them."""
    size, found = len(data.tail), count_records(data.runs) - 1
    is_cut_number = size < RECORD_HEADER["sequence_number"].size  # which begins with zeros
    is_wiped = data.form is BARE and size % PRODUCT_SIZE == 0
    if not size or (data.is_tail_blank and not is_cut_number and size < data.form.product_length):
        return
    bodies = contents.bodies[Role.DATA, Kind.file_descriptor]
    declared = text_field(bodies[0], DATA_DESCRIPTOR["num_data_records"]) if bodies else None
    what = f"{size} {'zero or blank' if data.is_tail_blank else 'other'} bytes"
    if declared is not None and found < declared:
        message = f"expected {declared} data records, found {found} and then {what}"
    elif declared is None and (is_wiped or (size >= PRODUCT_SIZE and not data.is_tail_blank)):
        message = f"expected a record or the end of the file, found {what}"
    else:
        return
    number = int(data.runs[-1].numbers[-1]) + 1 if data.runs else None
    yield Issue("error", data.file, message, "header", data.tail.start, number)


def _counts(contents: TapeContents, files: Mapping[Role, Section]) -> Iterator[Issue]:
    for role, kind, layout, field, counted_kind in _DECLARATIONS:
        if role not in files:
            continue
        for run, body in zip(files[role].of_kind(kind), contents.bodies[role, kind], strict=True):
            target = pointed_role(body) if kind == Kind.file_pointer else role
            if target is None or target not in files:
                continue
            declared = text_field(body, layout[field])
            found = count_records(
                files[target].of_kind(counted_kind) if counted_kind else files[target].runs
            )
            if declared not in (None, found):
                severity: Severity = "error" if found < declared else "warning"
                what = f"{counted_kind.name} records" if counted_kind else "records"
                message = f"declares {declared} {what}, but the {target} has {found}"
                yield files[role].issue(severity, run, field, message)


def _sequence(section: Section) -> Iterator[Issue]:
    offsets = joined(run.offsets for run in section.runs)
    numbers = joined(run.numbers for run in section.runs)
    # A record after damage may have any number: that loss is already reported.
    is_adjacent = np.ones(len(numbers), bool)
    firsts = np.cumsum([0, *(len(run.numbers) for run in section.runs)])[:-1]
    is_adjacent[firsts] = [not run.follows_damage for run in section.runs]
    expected = np.append(0, numbers)[:-1] + 1
    wrong = np.flatnonzero(is_adjacent & (numbers != expected))
    for row in wrong[:1]:
        message = f"expected sequence number {expected[row]}, found {numbers[row]}"
        if numbers[row] > expected[row] and row:
            message += f"; if the gap began within record {numbers[row - 1]}, that one is spliced"
        place = int(offsets[row]), int(expected[row])
        yield Issue("error", section.file, message, "sequence_number", *place, len(wrong))


def _skipped_products(data: Section) -> Iterator[Issue]:
    skipped = [run for run in data.of_kind(Kind.product) if not run.header.is_wind]
    for run in skipped[:1]:
        message = "skipped an EWII product (type 18): it holds instrument headers, not winds"
        yield data.issue("warning", run, "mph.product_type", message, len(skipped))


def _unreadable_times(index: ProductIndex) -> Iterator[Issue]:
    column = PRODUCT["mph.start_time"]
    rows = np.flatnonzero(np.isnat(index.times))
    for row in rows[:1]:
        message = f"unreadable time {bytes(index.headers[row, span(column)]).decode('latin-1')!r}"
        yield index.issue("warning", row, "mph.start_time", message, len(rows), column.offset)


def _catalogue(index: ProductIndex, files: Mapping[Role, Section]) -> Iterator[Issue]:
    catalogue = index.tapes[0].catalogue
    assert catalogue is not None
    has_entry = index.slots != NO_ENTRY
    unlisted = np.flatnonzero(~has_entry)
    for row in unlisted[:1]:
        message = "the catalogue has no entry for this product"
        if not has_entry.any() and catalogue.is_used.any():
            message += " or any other, so the files beside it may be another tape's"
        yield index.issue("warning", row, "catalogue", message, len(unlisted))

    slots = index.slots[has_entry]
    renamed = slots[stored_ids(index.headers)[has_entry] != entry_ids(catalogue.slots)[slots]]
    for slot in renamed[:1]:
        message = "differs from the id of the product that starts at this entry's time"
        within = CATALOGUE_ENTRY["product_id"].offset
        yield catalogue.issue("warning", slot, "product_id", message, len(renamed), within)

    listed = catalogue.times[slots]
    apart = abs(listed - index.times[has_entry]) / np.timedelta64(1, "s")
    for row in (late := np.flatnonzero(apart >= 1))[:1]:
        message = f"is {apart[row]:.1f} s from the start of the product with this entry's id"
        within = CATALOGUE_ENTRY["start_time"].offset
        yield catalogue.issue("warning", slots[row], "start_time", message, len(late), within)

    is_spare = catalogue.is_used.copy()
    is_spare[slots] = False
    spare = np.flatnonzero(is_spare)
    if len(spare) > count_records(files[Role.DATA].of_kind(Kind.product)) - len(index):
        message = "no product matches this catalogue entry"
        yield catalogue.issue("warning", spare[0], "entries", message, len(spare))
