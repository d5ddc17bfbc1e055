"""Make the index of a tape from the records of its files, and report any disagreements.

The records that are present are trusted, whatever a descriptor or the catalogue declares.

These irregularities change no value and cause no warning: records of an undefined type, bytes that
are not ASCII in text, numbers that are blank or `*****` (read as None), unknown station codes, a
tape with no products, and times in another common form, such as `3-Mar-93 9:05:07` or ISO 8601.

These cause a warning: wrong counts or sequence numbers, damage outside the data file, node numbers
that follow another consistent scheme, an unreadable start time (read as NaT), a skipped EWII
product, and a catalogue that is missing or disagrees with the products.

Entries are matched to products by id and start time, never by position. If the ids are equal, the
times may differ by up to a minute.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ers_wsc._catalogue import NO_ENTRY, Catalogue, ids_and_times, runs_of
from ers_wsc._fields import GRID, Array, fixed_strings, span, text_field, text_values
from ers_wsc._files import Stream, row_buffer
from ers_wsc._index import BATCH, ProductIndex, TapeContents, TapeFile
from ers_wsc._issues import Hole, Issue, Severity, TotalLoss, damage_error
from ers_wsc._nodes import NODES, USUAL_NUMBERS, node_numbers, own_numberings
from ers_wsc._records import (
    CELL_SIZE,
    DESCRIPTOR_KINDS,
    PRODUCT_HEADERS_SIZE,
    PRODUCT_SIZE,
    CeosFile,
    Kind,
    Role,
    WindRecords,
    is_little_endian,
    pointed_role,
)
from ers_wsc_generated.layout import (
    DATA_DESCRIPTOR,
    FILE_POINTER,
    LEADER_DESCRIPTOR,
    PRODUCT,
    VOLUME_DESCRIPTOR,
)

_SAMPLED_PRODUCTS = 9
_NO_WINDS = WindRecords(
    np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, PRODUCT_HEADERS_SIZE), np.uint8)
)

# The file and the record that declare a count, its field, and the kind of record that it counts.
_DECLARED_COUNTS = (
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


def load(
    name: str,
    places: Mapping[Role, TapeFile],
    files: Mapping[Role, CeosFile],
    stream: Stream,
    *,
    salvage: bool,
) -> tuple[ProductIndex, list[Issue]]:
    """Index the tape that is made of `files`. `stream` is its data file, which stays open.

    Damage in the data file raises an error. With `salvage`, the intact products are kept instead.
    """
    data = files[Role.DATA]
    if data.damage and not salvage:
        raise damage_error(data.damage[0])
    index = _index(name, places, files)
    index.open_files.hold(index.tapes[0], stream)
    issues = [*data.damage]
    for file in files.values():
        issues += [*file.damage, *file.issues]
    issues += [*_wrong_counts(files), *_skipped_products(data), *_unreadable_times(index)]
    index = _with_entries(index, data, issues)
    index = _with_numberings(index, stream, issues)
    if salvage:
        is_intact, damage = check_cells(index)
        index = index.take(is_intact)
        issues += damage
    if catalogue := index.tapes[0].catalogue:
        issues += _missing_products(catalogue, missing_slots(index, data))
    if salvage:
        is_damaged = any(issue.severity == "error" and issue.file == data.name for issue in issues)
        if is_damaged and not len(index):
            issues.append(
                TotalLoss("error", data.name, "no product could be salvaged from this file")
            )
    return index, list(dict.fromkeys(issues))


def _index(
    name: str, places: Mapping[Role, TapeFile], files: Mapping[Role, CeosFile]
) -> ProductIndex:
    data, leader = files[Role.DATA], files.get(Role.LEADER)
    bodies: dict[tuple[Role, int], list[bytes]] = {}
    for role, file in files.items():
        for record in file.records:
            if record.kind in DESCRIPTOR_KINDS or record.kind == Kind.file_pointer:
                bodies.setdefault((role, record.kind), []).append(record.body)
    catalogue = Catalogue(leader.name, leader.of_kind(Kind.catalogue)) if leader else None
    offsets, numbers, headers = map(np.concatenate, zip(_NO_WINDS, *data.winds, strict=True))
    return ProductIndex(
        tapes=(
            TapeContents(name, places, data.stamp, bodies, catalogue, frozenset(data.in_doubt)),
        ),
        tape_index=np.zeros(len(offsets), np.int32),
        offsets=offsets,
        numbers=numbers,
        headers=headers,
        times=text_values(headers, PRODUCT["mph.start_time"]),
        slots=np.full(len(offsets), NO_ENTRY),
    )


def _wrong_counts(files: Mapping[Role, CeosFile]) -> Iterator[Issue]:
    for role, kind, layout, path, counted_kind in _DECLARED_COUNTS:
        for record in files[role].of_kind(kind) if role in files else []:
            counted_role = pointed_role(record.body) if kind == Kind.file_pointer else role
            declared = text_field(record.body, layout[path])
            if not counted_role or counted_role not in files or declared is None:
                continue
            found = files[counted_role].count(counted_kind)
            if found != declared:
                severity: Severity = "error" if found < declared else "warning"
                what = f"{counted_kind.name} records" if counted_kind else "records"
                message = f"declares {declared} {what}, but the {counted_role} has {found}"
                yield files[role].issue(severity, record, path, message)


def _skipped_products(data: CeosFile) -> Iterator[Issue]:
    if skipped := data.skipped_products:
        message = "skipped an EWII product (type 18): it holds instrument headers, not winds"
        yield data.issue("warning", skipped[0], "mph.product_type", message, len(skipped))


def _unreadable_times(index: ProductIndex) -> Iterator[Issue]:
    [rows], column = np.isnat(index.times).nonzero(), PRODUCT["mph.start_time"]
    if len(rows):
        text = index.headers[rows[0], span(column)].tobytes().decode("latin-1")
        message = f"unreadable time {text!r}"
        yield index.issue("warning", rows[0], "mph.start_time", message, len(rows), column.offset)


def _with_entries(index: ProductIndex, data: CeosFile, issues: list[Issue]) -> ProductIndex:
    """Give each product its catalogue entry, and add to `issues` where that fails."""
    catalogue = index.tapes[0].catalogue
    if catalogue is None:
        if not data.is_bare:
            message = "no leader file was found for this data file, so there is no catalogue"
            issues.append(Issue("warning", data.name, message))
        return index
    ids = fixed_strings(index.headers, PRODUCT["mph.product_id"])
    if catalogue.lists_in_order(ids, index.times):
        return replace(index, slots=np.arange(len(index)))
    index = replace(index, slots=catalogue.match(ids, index.times))
    issues += _poor_matches(index, catalogue, ids)
    return index


def _poor_matches(index: ProductIndex, catalogue: Catalogue, ids: Array) -> Iterator[Issue]:
    has_entry = index.slots != NO_ENTRY
    unlisted = np.flatnonzero(~has_entry)
    if len(unlisted):
        message = "the catalogue has no entry for this product"
        if not has_entry.any() and catalogue.is_used.any():
            message += " or any other, so the files beside the data file may belong to another tape"
        yield index.issue("warning", unlisted[0], "catalogue", message, len(unlisted))

    slots = index.slots[has_entry]
    renamed = slots[ids[has_entry] != catalogue.ids[slots]]
    if len(renamed):
        message = "differs from the id of the product that starts at this entry's time"
        yield catalogue.issue("warning", renamed[0], "product_id", message, len(renamed))

    seconds = abs(catalogue.times[slots] - index.times[has_entry]) / np.timedelta64(1, "s")
    late = np.flatnonzero(seconds >= 1)
    if len(late):
        message = f"is {seconds[late[0]]:.1f} s from the start of the product with this entry's id"
        yield catalogue.issue("warning", slots[late[0]], "start_time", message, len(late))


def missing_slots(index: ProductIndex, data: CeosFile) -> list[int]:
    """List the catalogue's entries whose products are missing. Skipped products do not count."""
    catalogue = index.tapes[0].catalogue
    if catalogue is None:
        return []
    is_missing = catalogue.is_used.copy()
    is_missing[index.slots[index.slots != NO_ENTRY]] = False
    if data.skipped_products and is_missing.any():
        bodies = b"".join(record.body for record in data.skipped_products)
        headers = np.frombuffer(bodies, np.uint8).reshape(-1, PRODUCT_HEADERS_SIZE)
        slots = catalogue.match(*ids_and_times(headers))
        is_missing[slots[slots != NO_ENTRY]] = False
    return np.flatnonzero(is_missing).tolist()


def _missing_products(catalogue: Catalogue, slots: list[int]) -> Iterator[Issue]:
    for first, last in runs_of(slots):
        when = catalogue.time_span(first, last)
        message = f"no product matches this catalogue entry, so the product for {when} is missing"
        if last > first:
            message = (
                f"no product matches this catalogue entry or the next {last - first:,}, "
                f"so {last - first + 1:,} products are missing, from {when}"
            )
        yield Hole.of(catalogue.issue("warning", first, "entries", message))


def _with_numberings(index: ProductIndex, stream: Stream, issues: list[Issue]) -> ProductIndex:
    """Learn how the tape numbers its nodes, and add to `issues` if that is not from 1 to 361."""
    if not len(index) or all(_starts_and_ends_as_usual(index, stream, row) for row in (0, -1)):
        return index
    rows = np.unique(np.linspace(0, len(index) - 1, _SAMPLED_PRODUCTS).astype(int))
    sample = index.take(rows).product_bytes()
    numberings, unusual = own_numberings(sample)
    if not numberings:
        return index
    numbers = node_numbers(sample)[unusual[0]]
    shown = f"{numbers[0]}, {numbers[1]}, {numbers[2]} ... {numbers[-1]}"
    message = f"the cells are numbered {shown}, not 1 to 361; they are read in their stored order"
    issues.append(index.issue("warning", rows[unusual[0]], "node_number", message, 1, NODES.offset))
    return replace(index, tapes=(replace(index.tapes[0], numberings=tuple(numberings)),))


def _starts_and_ends_as_usual(index: ProductIndex, stream: Stream, row: int) -> bool:
    """Check three node numbers of a product, so that opening a tape need not read its cells."""
    is_little = is_little_endian(index.headers[row].tobytes())
    first = int(index.offsets[row]) + NODES.offset
    for cell in (0, GRID[1], len(USUAL_NUMBERS) - 1):
        stored = stream.read(first + cell * CELL_SIZE, NODES.size)
        if int.from_bytes(stored, "little" if is_little else "big") != cell + 1:
            return False
    return True


def check_cells(index: ProductIndex) -> tuple[Array, list[Issue]]:
    """Mark the products whose cells are in place, and return an issue for each other product."""
    is_intact, issues = np.ones(len(index), bool), []
    buffer = row_buffer(min(BATCH, len(index)), PRODUCT_SIZE)
    for number, batch in enumerate(index.batches()):
        for row, issue in batch.cell_damage(batch.product_bytes(buffer)).items():
            is_intact[number * BATCH + row] = False
            issues.append(issue)
    return is_intact, issues
