"""Turn values into JSON or text that is safe for a terminal."""

import dataclasses
import json
import math
import sys
from collections.abc import Iterator, Mapping
from datetime import datetime
from enum import Enum
from typing import Any

import numpy as np

from ers_wsc._cli import progress
from ers_wsc._headers import letters
from ers_wsc._issues import FormatError, printable


def plain(value: Any, *, units: bool = False) -> Any:
    """Convert `value` to JSON's types. With `units`, a header's numbers become text with a unit."""
    if dataclasses.is_dataclass(value):
        return {
            f.name: _field(getattr(value, f.name), f.metadata, units)
            for f in dataclasses.fields(value)
        }
    match value:
        case dict():
            return {key: plain(item, units=units) for key, item in value.items()}
        case list() | tuple():
            return [plain(item, units=units) for item in value]
        case np.ndarray() | np.generic():
            return plain(value.tolist())
    return _plain_scalar(value)


def _plain_scalar(value: Any) -> Any:
    match value:
        case datetime():
            return value.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"
        case bytes():
            return value.hex()
        case float() if math.isnan(value):
            return None
    return value


def _field(value: Any, metadata: Mapping[str, Any], units: bool) -> Any:
    if isinstance(value, Enum):
        # The code is shown beside the name, since sources disagree on what some of them mean.
        code = letters(value.value) if "letters" in metadata else value.value
        return f"{code} ({value.name})" if units else {"code": code, "name": value.name}
    if units and "unit" in metadata and value is not None:
        return f"{value} {metadata['unit']}"
    return plain(value, units=units)


def print_json(document: Any) -> None:
    json.dump(plain(document), sys.stdout, indent=2)
    print()


def print_fields(document: Any) -> None:
    """Print a line for each field, under its whole path, so that `grep` finds it."""
    for path, value in _flattened(plain(document, units=True), ""):
        print(printable(f"{path} = {'-' if value is None else value}"))


def _flattened(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _flattened(item, f"{path}[{index}]")
    else:
        yield path, value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def report(level: str, message: object) -> None:
    """Print an escaped message to standard error. A `FormatError` escapes its own text."""
    progress.clear()
    text = message if isinstance(message, FormatError) else printable(str(message))
    print(f"ers-wsc: {level}: {text}", file=sys.stderr)
