"""Parse one record with the generated parsers, and present it as a typed header."""

import dataclasses
import io
from collections.abc import Mapping
from datetime import UTC, datetime
from enum import Enum
from typing import Any, TypeVar

import numpy as np
from kaitaistruct import KaitaiStream, KaitaiStruct

from ers_wsc._fields import number
from ers_wsc._times import parse_times
from ers_wsc_generated import headers
from ers_wsc_generated.ceos_decimal import CeosDecimal
from ers_wsc_generated.ceos_integer import CeosInteger
from ers_wsc_generated.ceos_volume_descriptor import CeosVolumeDescriptor
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory
from ers_wsc_generated.layout import SIZE

H = TypeVar("H", bound=headers.Header)

_PARSERS: dict[type[headers.Header], Any] = {
    headers.CeosVolumeDescriptor: CeosVolumeDescriptor,
    headers.FilePointer: ErsWscVolumeDirectory.FilePointer,
    headers.LeaderDescriptor: ErsWscLeader.LeaderDescriptor,
    headers.CatalogueRecord: ErsWscLeader.CatalogueRecord,
    headers.CatalogueEntry: ErsWscLeader.CatalogueEntry,
    headers.DataDescriptor: ErsWscData.DataDescriptor,
}


def read_header(kind: type[H], body: bytes) -> H:
    """Parse a record's body. Fields past the end of a short record are None."""
    if kind is not headers.CatalogueEntry:
        body = body.ljust(SIZE["leader_descriptor"], b"\0")  # No descriptor or pointer is longer.
    return typed(kind, _PARSERS[kind](KaitaiStream(io.BytesIO(body))))


def typed(kind: type[H], parsed: Any) -> H:
    """Copy the fields of a generated parser's object into the dataclass `kind`."""
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    header = kind(**{f.name: _value(getattr(parsed, f.name), f.metadata) for f in fields})
    object.__setattr__(header, "kaitai", parsed)
    return header


def _text(stored: str) -> str | None:
    return stored.strip(" \0") or None


def letters(code: int) -> str | None:
    """Spell a code that a tape stores as letters, such as a station's."""
    return _text(code.to_bytes((code.bit_length() + 7) // 8).decode("latin-1"))


def _value(stored: Any, meaning: Mapping[str, Any]) -> Any:
    match stored:
        case list():
            return tuple(_value(item, meaning) for item in stored)
        case CeosInteger() | CeosDecimal():
            kind = "integer" if isinstance(stored, CeosInteger) else "decimal"
            return number(stored.text.encode("latin-1"), kind)
        case KaitaiStruct():
            return typed(getattr(headers, type(stored).__name__), stored)
        case str() if "time_format" in meaning:
            return _time(stored, meaning["time_format"])
        case str():
            return _text(stored)
        case bytes():
            return stored if stored.strip(b" ") else None
        case int() if "letters" in meaning and not isinstance(stored, Enum):
            return letters(stored)
    return stored


def _time(stored: str, time_format: str) -> datetime | None:
    characters = np.frombuffer(stored.ljust(len(time_format)).encode("latin-1"), np.uint8)
    time = parse_times(characters[np.newaxis], time_format).item()
    return time.replace(tzinfo=UTC) if isinstance(time, datetime) else None
