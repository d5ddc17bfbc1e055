"""Tell which of a tape's files a section is, and what links it to the others."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from ers_wsc._fields import Rows, fixed_strings, text_field, text_values
from ers_wsc._files import Stream
from ers_wsc._records import (
    BARE,
    CATALOGUE_SIZE,
    ENTRY_SIZE,
    HEADER_SIZE,
    SLOTS_PER_RECORD,
    SLOTS_START,
    Kind,
)
from ers_wsc._recovery.sections import Role, Section, Walked
from ers_wsc._sources.files import SourceFile
from ers_wsc_generated.layout import (
    CATALOGUE_ENTRY,
    DATA_DESCRIPTOR,
    FILE_POINTER,
    PRODUCT,
    VOLUME_DESCRIPTOR,
)

EBCDIC = "is written in EBCDIC; only ASCII tapes can be read"
_EBCDIC_FLAG = re.compile("[E\xc5\x40]")  # E in either code, or EBCDIC's blank
_OTHER_ERS_PRODUCT = re.compile(r"(?i)ERS.\.(?!WSC\.FDC)[A-Z]{3}\.[A-Z]{3}")
_OURS = re.compile(r"(?i)WSC.FDC")
_VOLUME_IDS = ("physical_volume_id", "logical_volume_id", "volume_set_id")
_DESCRIBING = ("fixed.ascii_flag", "fixed.file_name", "fixed.file_number", "num_data_records")
_LINKED_PRODUCTS = 10
_HALF_MINUTES = (timedelta(0), timedelta(seconds=30))


@dataclass(frozen=True, eq=False)
class Part:
    """One file of a tape: the `index`th section of `source`."""

    source: SourceFile
    index: int
    role: Role
    links: frozenset[Hashable]
    """Facts that another file of the same tape would repeat."""
    is_bare: bool = False
    other_product: str | None = None
    is_ebcdic: bool = False


def bodies(stream: Stream, section: Section, kind: int) -> list[bytes]:
    """What follows the header in each record of one kind."""
    return [
        stream.read(offset + HEADER_SIZE, run.header.length - HEADER_SIZE)
        for run in section.of_kind(kind)
        for offset in run.offsets.tolist()
    ]


def read_slots(stream: Stream, record_offsets: NDArray[np.int64]) -> Rows:
    slots = stream.gather(record_offsets + SLOTS_START, SLOTS_PER_RECORD * ENTRY_SIZE)
    return np.ascontiguousarray(slots).reshape(-1, ENTRY_SIZE)


def describe_all(source: SourceFile, stream: Stream, walked: Walked) -> list[Part]:
    found = enumerate(walked.sections)
    return [part for index, section in found if (part := _describe(source, index, stream, section))]


def _describe(source: SourceFile, index: int, stream: Stream, section: Section) -> Part | None:
    """None for a section of which too little is left to tell."""
    opening = b""
    if section.opening_kind:
        opening = stream.read(section.start + HEADER_SIZE, CATALOGUE_SIZE)
    links: set[Hashable] = set()
    role, other_product = section.role, None
    if role in (Role.VOLUME, Role.NULL):
        flag = text_field(opening, VOLUME_DESCRIPTOR["ascii_flag"])
        links.add(tuple(text_field(opening, VOLUME_DESCRIPTOR[name]) for name in _VOLUME_IDS))
        for body in bodies(stream, section, Kind.file_pointer):
            links.add((pointed_role(body), text_field(body, FILE_POINTER["num_records"])))
            if _OTHER_ERS_PRODUCT.match(name := text_field(body, FILE_POINTER["file_name"]) or ""):
                other_product = name
    else:
        flag, name, number, declared = (
            text_field(opening, DATA_DESCRIPTOR[f]) for f in _DESCRIBING
        )
        # Names vary on real tapes, so records outweigh all but another ERS product's name.
        if name and not section.winds and not _OURS.search(name):
            has_catalogue = section.of_kind(Kind.catalogue) and not _OTHER_ERS_PRODUCT.match(name)
            other_product = None if has_catalogue else name
        role = role or _named_role(name, number) or (Role.DATA if other_product else None)
        if role is Role.DATA and declared is not None:
            links.add((role, declared + 1))
        links |= _first_products(stream, section)
    if role is None:
        return None
    is_ebcdic = _EBCDIC_FLAG.search(flag or "") is not None
    return Part(
        source, index, role, frozenset(links), section.form is BARE, other_product, is_ebcdic
    )


def pointed_role(pointer: bytes) -> Role | None:
    """The file that a pointer's body speaks of."""
    return _named_role(
        *(text_field(pointer, FILE_POINTER[f]) for f in ("file_name", "file_number"))
    )


def _named_role(name: str | None, number: int | None) -> Role | None:
    if name and name.upper().endswith(("LEAD", "TOP")):
        return Role.LEADER if name.upper().endswith("LEAD") else Role.DATA
    return {1: Role.LEADER, 2: Role.DATA}.get(number or 0)


def _first_products(stream: Stream, section: Section) -> set[Hashable]:
    """Their start times, and their ids with the minute, in case the catalogue's clock was off."""
    if section.winds:
        rows = section.winds[0].heads[:_LINKED_PRODUCTS, section.form.product_start :]
        time, product_id = PRODUCT["mph.start_time"], PRODUCT["mph.product_id"]
    elif runs := section.of_kind(Kind.catalogue):
        rows = read_slots(stream, runs[0].offsets[:1])
        time, product_id = CATALOGUE_ENTRY["start_time"], CATALOGUE_ENTRY["product_id"]
    else:
        return set()
    times = text_values(rows, time).astype("datetime64[s]").tolist()
    pairs = [
        (t, i) for t, i in zip(times, fixed_strings(rows, product_id).tolist(), strict=True) if t
    ]
    minutes = {(i, (t + s).replace(second=0)) for t, i in pairs for s in _HALF_MINUTES}
    return {time for time, _ in pairs} | minutes
