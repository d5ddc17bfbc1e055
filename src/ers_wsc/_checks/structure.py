"""Compare the pointers and descriptors with the files. Counts are checked on opening."""

from collections.abc import Iterator, Mapping

from ers_wsc._fields import text_field
from ers_wsc._issues import Issue
from ers_wsc._records import (
    CATALOGUE_RECORD_SIZE,
    DECLARED_SIZES,
    KNOWN_KINDS,
    PRODUCT_RECORD_SIZE,
    CeosFile,
    Kind,
    Record,
    Role,
    pointed_role,
)
from ers_wsc_generated.layout import (
    DATA_DESCRIPTOR,
    FILE_POINTER,
    LEADER_DESCRIPTOR,
    RECORD_HEADER,
    VOLUME_DESCRIPTOR,
    Column,
)

_IDS = ("logical_volume_id", "volume_set_id")
_LEADER_SIZES = {"len_catalogue_record": CATALOGUE_RECORD_SIZE}


def check(files: Mapping[Role, CeosFile]) -> Iterator[Issue]:
    data = files[Role.DATA]
    if data.is_bare:
        return
    for role in (Role.VOLUME, Role.NULL):
        if role not in files:
            yield Issue("warning", data.name, f"no {role} was found for this data file")
    for role, file in files.items():
        if file.descriptor is None:
            yield Issue("error", file.name, f"the {role} has no descriptor", "header", file.start)
        for record in file.records:
            if record.kind not in KNOWN_KINDS:
                codes = tuple(record.kind.to_bytes(RECORD_HEADER["type_codes"].size))
                yield file.issue(
                    "warning", record, "type_codes", f"skipped a record of unknown type {codes}"
                )
    yield from _declarations(files)


def _declarations(files: Mapping[Role, CeosFile]) -> Iterator[Issue]:
    """Compare the declared sizes and identifiers with the actual ones.

    A difference is only a warning, because the specification contradicts itself and the reader
    does not rely on these fields.
    """

    def records(role: Role, kind: int) -> list[Record]:
        return files[role].of_kind(kind) if role in files else []

    ids = {}
    for volume in records(Role.VOLUME, Kind.volume_descriptor):
        ids = {name: text_field(volume.body, VOLUME_DESCRIPTOR[name]) for name in _IDS}
    for record in records(Role.NULL, Kind.null_volume_descriptor):
        yield from _compare(files[Role.NULL], record, VOLUME_DESCRIPTOR, ids)
    for record in records(Role.DATA, Kind.file_descriptor):
        yield from _compare(files[Role.DATA], record, DATA_DESCRIPTOR, DECLARED_SIZES)
    for record in records(Role.LEADER, Kind.file_descriptor):
        yield from _compare(files[Role.LEADER], record, LEADER_DESCRIPTOR, _LEADER_SIZES)
    for record in records(Role.VOLUME, Kind.file_pointer):
        role = pointed_role(record.body)
        if role and role in files:
            yield from _compare(files[Role.VOLUME], record, FILE_POINTER, _lengths(files[role]))


def _compare(
    file: CeosFile, record: Record, layout: Mapping[str, Column], actual: Mapping[str, object]
) -> Iterator[Issue]:
    for path, value in actual.items():
        declared = text_field(record.body, layout[path])
        if declared is not None and declared != value:
            yield file.issue(
                "warning", record, path, f"declares {declared}, but {value} is expected"
            )


def _lengths(file: CeosFile) -> dict[str, int]:
    """Return the lengths that a file's pointer should declare, if the file has several records."""
    if file.count() < 2:
        return {}
    lengths = [record.length for record in file.records]
    if file.winds:
        lengths.append(PRODUCT_RECORD_SIZE)
    return {"len_first_record": lengths[0], "len_longest_record": max(lengths)}
