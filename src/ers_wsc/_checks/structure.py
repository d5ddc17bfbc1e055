"""Hold the pointers and descriptors against the files. Counts are checked on opening."""

from collections.abc import Iterator, Mapping

from ers_wsc._issues import Issue
from ers_wsc._model import (
    BARE,
    CATALOGUE_SIZE,
    CEOS,
    GRID,
    KNOWN_KINDS,
    PRODUCT_SIZE,
    Kind,
    Role,
    Run,
    Section,
    Tape,
    pointed_role,
)
from ers_wsc_generated.headers import Header
from ers_wsc_generated.layout import RECORD_HEADER, SIZE

_DATA_DESCRIPTOR = {
    "len_data_record": CEOS.product_length,
    "len_product": PRODUCT_SIZE,
    "num_lines": GRID[0],
    "num_cells_per_line": GRID[1],
    "len_line": GRID[1] * SIZE["ers_wsc_cell"],
    "len_cell": SIZE["ers_wsc_cell"],
    "len_mph": SIZE["main_product_header"],
    "len_sph": SIZE["specific_product_header"],
}


def check(tape: Tape, files: Mapping[Role, Section]) -> Iterator[Issue]:
    data = files[Role.DATA]
    if data.form is BARE:
        return
    for role in (Role.VOLUME, Role.NULL):
        if role not in files:
            yield Issue("warning", data.file, f"no {role} was found for it")
    for role, section in files.items():
        if section.opening_kind is None:
            yield Issue(
                "error", section.file, f"the {role} has no descriptor", "header", section.start
            )
        for run in section.runs:
            if run.header.kind not in KNOWN_KINDS:
                codes = tuple(run.header.kind.to_bytes(RECORD_HEADER["type_codes"].size))
                yield section.issue(
                    "warning", run, "type_codes", f"skipped a record of type {codes}"
                )

    if tape.volume and tape.null_volume:
        ids = {name: getattr(tape.volume, name) for name in ("logical_volume_id", "volume_set_id")}
        yield from _compare(files[Role.NULL], files[Role.NULL].runs[0], tape.null_volume, ids)
    for role, descriptor, actual in (
        (Role.DATA, tape.data_descriptor, _DATA_DESCRIPTOR),
        (Role.LEADER, tape.leader_descriptor, {"len_catalogue_record": CATALOGUE_SIZE}),
    ):
        if descriptor:
            yield from _compare(files[role], files[role].runs[0], descriptor, actual)
    pointer_runs = files[Role.VOLUME].of_kind(Kind.file_pointer) if Role.VOLUME in files else []
    for run, pointer in zip(pointer_runs, tape.file_pointers, strict=True):
        target = pointed_role(pointer.kaitai)
        if target and target in files and len(files[target].runs) > 1:
            lengths = [run.header.length for run in files[target].runs]
            actual = {"len_first_record": lengths[0], "len_longest_record": max(lengths)}
            yield from _compare(files[Role.VOLUME], run, pointer, actual)


def _compare(
    section: Section, run: Run, header: Header, actual: Mapping[str, object]
) -> Iterator[Issue]:
    """Only warnings: the specification contradicts itself on some lengths, and none is used."""
    for field, value in actual.items():
        if (declared := getattr(header, field)) not in (None, value):
            yield section.issue("warning", run, field, f"declares {declared}, but it is {value}")
