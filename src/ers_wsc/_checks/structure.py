"""Hold the pointers and descriptors against the files. Counts are checked on opening."""

from collections.abc import Callable, Iterator, Mapping

from ers_wsc._contents import TapeContents
from ers_wsc._fields import GRID, text_field
from ers_wsc._issues import Issue
from ers_wsc._records import BARE, CATALOGUE_SIZE, CEOS, KNOWN_KINDS, PRODUCT_SIZE, Kind
from ers_wsc._recovery.sections import Role, Section
from ers_wsc._sources.parts import pointed_role
from ers_wsc_generated.layout import (
    DATA_DESCRIPTOR,
    FILE_POINTER,
    LEADER_DESCRIPTOR,
    RECORD_HEADER,
    SIZE,
    VOLUME_DESCRIPTOR,
    Column,
)

_IDS = ("logical_volume_id", "volume_set_id")
_LEADER_SIZES = {"len_catalogue_record": CATALOGUE_SIZE}
_DATA_SIZES = {
    "len_data_record": CEOS.product_length,
    "len_product": PRODUCT_SIZE,
    "num_lines": GRID[0],
    "num_cells_per_line": GRID[1],
    "len_line": GRID[1] * SIZE["ers_wsc_cell"],
    "len_cell": SIZE["ers_wsc_cell"],
    "len_mph": SIZE["main_product_header"],
    "len_sph": SIZE["specific_product_header"],
}


def check(contents: TapeContents, files: Mapping[Role, Section]) -> Iterator[Issue]:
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

    def compare(
        role: Role,
        kind: int,
        layout: Mapping[str, Column],
        actual: Callable[[bytes], Mapping[str, object]],
    ) -> Iterator[Issue]:
        """Only warnings: the specification contradicts itself on some lengths, and none is used."""
        runs = files[role].of_kind(kind) if role in files else []
        for run, body in zip(runs, contents.bodies.get((role, kind), []), strict=True):
            for field, value in actual(body).items():
                if (declared := text_field(body, layout[field])) not in (None, value):
                    message = f"declares {declared}, but it is {value}"
                    yield files[role].issue("warning", run, field, message)

    def pointed_lengths(pointer: bytes) -> dict[str, int]:
        target = pointed_role(pointer)
        runs = files[target].runs if target and target in files else []
        lengths = [run.header.length for run in runs]
        return (
            {"len_first_record": lengths[0], "len_longest_record": max(lengths)} if runs[1:] else {}
        )

    volumes = contents.bodies.get((Role.VOLUME, Kind.volume_descriptor), [])
    ids = {name: text_field(body, VOLUME_DESCRIPTOR[name]) for body in volumes for name in _IDS}
    yield from compare(Role.NULL, Kind.null_volume_descriptor, VOLUME_DESCRIPTOR, lambda _: ids)
    yield from compare(Role.DATA, Kind.file_descriptor, DATA_DESCRIPTOR, lambda _: _DATA_SIZES)
    yield from compare(
        Role.LEADER, Kind.file_descriptor, LEADER_DESCRIPTOR, lambda _: _LEADER_SIZES
    )
    yield from compare(Role.VOLUME, Kind.file_pointer, FILE_POINTER, pointed_lengths)
