"""Define the ways in which a variable gets its values from a tape."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ers_wsc._fields import Array, stored_dtype, text_values
from ers_wsc._index import ProductIndex
from ers_wsc._variables.derived import (
    ambiguity_removal,
    ascending,
    listed,
    wind_components,
)
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.layout import PRODUCT, Column

NO_TIME = np.int64(np.iinfo(np.int64).min)  # NaT has these bits.
# `ncdump -t` prints a fill value as a date, and fails if it is too large. This one is in 1901.
_NO_SECOND = np.int64(-2147483647)
_NO_NUMBER = np.int32(np.iinfo(np.int32).min)
_NO_FLAG = np.int32(-1)


class Field(NamedTuple):
    """A binary field of the product, as physical values or as the stored integers."""

    path: str
    is_stored: bool


class Reader(ABC):
    """Reads a variable in the form in which a CF file would store it, for xarray to decode."""

    def fields(self) -> Sequence[Field]:
        """List the binary fields that are decoded and passed to `values`."""
        return ()

    @abstractmethod
    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array: ...

    def read(self, index: ProductIndex) -> Array:
        return read_together(index, {"": self})[""]

    def attrs(self) -> dict[str, Any]:
        return {}

    def unpacked(self) -> "Reader":
        """Return the reader to use when the user wants physical values."""
        return self

    def decoded(self, values: Array) -> Array:
        """Convert unpacked values for use without xarray: decode times, and use NaN if missing."""
        return values


def read_together(index: ProductIndex, readers: Mapping[str, Reader]) -> dict[str, Array]:
    """Read several variables in one pass over the products, decoding each field only once."""
    columns = {field: PRODUCT[field.path] for each in readers.values() for field in each.fields()}
    arrays = index.decode(columns, stored=[field for field in columns if field.is_stored])
    return {
        name: reader.values(index, [arrays[field] for field in reader.fields()])
        for name, reader in readers.items()
    }


@dataclass(frozen=True)
class Stored(Reader):
    """Reads a binary field of the product."""

    path: str
    is_packed: bool = True

    def fields(self) -> Sequence[Field]:
        return [Field(self.path, is_stored=self.is_packed)]

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return fields[0]

    def attrs(self) -> dict[str, Any]:
        column = PRODUCT[self.path]
        attrs: dict[str, Any] = {"units": column.unit} if column.unit else {}
        if self.is_packed and column.scale:
            attrs["scale_factor"] = column.scale[0] / column.scale[1]
        if self.is_packed and column.missing is not None:
            attrs["_FillValue"] = stored_dtype(column).type(column.missing)
        return attrs

    def unpacked(self) -> Self:
        # xarray would multiply by scale_factor, and the result would often differ slightly from the
        # value that `Tape.read()` returns.
        return replace(self, is_packed=False)


def time_attributes(unit: str) -> dict[str, Any]:
    return {
        "units": f"{unit} since 1970-01-01",
        "units_metadata": "leap_seconds: none",
        "calendar": "proleptic_gregorian",
    }


@dataclass(frozen=True)
class Time(Reader):
    path: str

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        if self.path == "mph.start_time":  # The index has parsed these already.
            return index.times.copy().view(np.int64)
        return text_values(index.headers, PRODUCT[self.path]).view(np.int64)

    def attrs(self) -> dict[str, Any]:
        return time_attributes("milliseconds") | {"_FillValue": NO_TIME}

    def decoded(self, values: Array) -> Array:
        return values.view("datetime64[ms]")


@dataclass(frozen=True)
class Seconds(Reader):
    """Reads the start time in whole seconds, since xarray decodes a fraction inexactly."""

    fill: np.int64 = NO_TIME
    """xarray decodes NO_TIME as NaT even without masking."""

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return np.where(
            np.isnat(index.times), self.fill, index.times.astype("M8[s]").view(np.int64)
        )

    def attrs(self) -> dict[str, Any]:
        return time_attributes("seconds") | {"_FillValue": self.fill}

    def unpacked(self) -> Self:
        return replace(self, fill=_NO_SECOND)

    def decoded(self, values: Array) -> Array:
        return np.where(values == self.fill, NO_TIME, values * 1000).view("M8[ms]")


_WIND = ("cells.wind_speed", "cells.wind_direction")


@functools.cache
def _component_tables() -> tuple[Array, Array]:
    """Tabulate both components for every stored wind, because a look-up is faster than a sine."""

    def every_value(column: Column) -> Array:
        stored = np.arange(np.iinfo(stored_dtype(column)).max + 1)
        multiplier, divisor = column.scale or (1, 1)
        return np.where(stored == column.missing, np.nan, stored * multiplier / divisor)

    speeds, directions = (every_value(PRODUCT[path]) for path in _WIND)
    return wind_components(speeds[:, np.newaxis], directions)


@dataclass(frozen=True)
class WindComponent(Reader):
    axis: int

    def fields(self) -> Sequence[Field]:
        return [Field(path, is_stored=True) for path in _WIND]

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        table = _component_tables()[self.axis]
        speed, direction = fields
        codes = speed.astype(np.min_scalar_type(table.size - 1))
        codes *= table.shape[1]
        codes += direction
        components: Array = table.ravel()[codes]
        return components

    def attrs(self) -> dict[str, Any]:
        return {"units": PRODUCT["cells.wind_speed"].unit, "_FillValue": np.nan}


class NumBeams(Reader):
    _PATH = "cells.beams.sigma0"

    def fields(self) -> Sequence[Field]:
        return [Field(self._PATH, is_stored=True)]

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        is_present: Array = fields[0] != PRODUCT[self._PATH].missing
        counts: Array = is_present.view(np.int8).sum(axis=1, dtype=np.int8)
        return counts.astype(np.int32)  # numpy sums bytes faster than it sums wider integers.


def _filled(values: Array, fill: np.integer[Any]) -> Array:
    return np.where(np.isnan(values), fill, values).astype(fill.dtype)


def _flags(meanings: Mapping[int, str]) -> dict[str, Any]:
    return {
        "flag_values": np.array(list(meanings), np.int32),
        "flag_meanings": " ".join(meanings.values()),
        "_FillValue": _NO_FLAG,
    }


@dataclass(frozen=True)
class Listed(Reader):
    """Reads a whole number from the product's catalogue entry."""

    path: str

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return _filled(listed(index, self.path), _NO_NUMBER)

    def attrs(self) -> dict[str, Any]:
        return {"_FillValue": _NO_NUMBER}

    def decoded(self, values: Array) -> Array:
        return np.where(values == _NO_NUMBER, np.nan, values)


class Ascending(Reader):
    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return ascending(index)

    def attrs(self) -> dict[str, Any]:
        return _flags({0: "descending", 1: "ascending"})


class AmbiguityRemoval(Reader):
    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return _filled(ambiguity_removal(index), _NO_FLAG)

    def attrs(self) -> dict[str, Any]:
        return _flags({int(code): code.name for code in ErsWscLeader.AmbiguityRemoval})

    def decoded(self, values: Array) -> Array:
        return np.where(values == _NO_FLAG, np.nan, values)


@dataclass(frozen=True)
class Text(Reader):
    """Reads text with the same width for every tape, so that joining outputs truncates nothing."""

    texts: Callable[[ProductIndex], Sequence[str | None]]
    width: int

    def values(self, index: ProductIndex, fields: Sequence[Array]) -> Array:
        return np.array([text or "" for text in self.texts(index)], f"U{self.width}")
