"""The ways in which a dataset variable gets its values from a tape."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ers_wsc._model import (
    Array,
    Stack,
    station_names,
    stored_dtype,
    text_values,
    view,
    volume_ids,
    wind_components,
)
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT


class Reader(ABC):
    """Gives a variable as a CF file would hold it, for xarray to decode."""

    @abstractmethod
    def read(self, stack: Stack) -> Array: ...

    def attrs(self) -> dict[str, Any]:
        return {}

    def encoding(self) -> dict[str, Any]:
        return {}

    def unpacked(self) -> "Reader":
        """The reader to use when the user wants physical values."""
        return self


def signed(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Widen unsigned integers: CF tools want them signed, and netCDF4 masks their top value."""
    return np.promote_types(dtype, np.int8)


@dataclass(frozen=True)
class Stored(Reader):
    """A binary field of the product."""

    path: str
    is_packed: bool = True

    def read(self, stack: Stack) -> Array:
        return stack.columns({"": PRODUCT[self.path]}, stored=self.is_packed)[""]

    def attrs(self) -> dict[str, Any]:
        unit = PRODUCT[self.path].unit
        return ({"units": unit} if unit else {}) | (self._packing() if self.is_packed else {})

    def encoding(self) -> dict[str, Any]:
        if self.is_packed or not self._packing():
            return {}
        dtype = signed(stored_dtype(PRODUCT[self.path]))
        # Masking can put NaN anywhere, so writing needs a fill value even with no sentinel.
        fill = dtype.type(self._packing().get("_FillValue", np.iinfo(dtype).min))
        return self._packing() | {"dtype": dtype, "_FillValue": fill}

    def unpacked(self) -> Self:
        # xarray would multiply by scale_factor, which is often a bit off from `Tape.read()`.
        return replace(self, is_packed=False)

    def _packing(self) -> dict[str, Any]:
        column = PRODUCT[self.path]
        packing: dict[str, Any] = {}
        if column.scale:
            packing["scale_factor"] = column.scale[0] / column.scale[1]
        if column.missing is not None:
            packing["_FillValue"] = stored_dtype(column).type(column.missing)
        return packing


@dataclass(frozen=True)
class Time(Reader):
    path: str

    def read(self, stack: Stack) -> Array:
        return text_values(stack.headers, PRODUCT[self.path]).view(np.int64)

    def attrs(self) -> dict[str, Any]:
        return {
            "units": "milliseconds since 1970-01-01",
            "units_metadata": "leap_seconds: none",
            "calendar": "proleptic_gregorian",
            "_FillValue": np.int64(np.iinfo(np.int64).min),  # the bits of NaT
        }


@dataclass(frozen=True)
class WindComponent(Reader):
    axis: int

    def read(self, stack: Stack) -> Array:
        return wind_components(**stack.read(["wind_speed", "wind_direction"]))[self.axis]

    def attrs(self) -> dict[str, Any]:
        return {"units": PRODUCT["cells.wind_speed"].unit, "_FillValue": np.nan}


@dataclass(frozen=True)
class Listed(Reader):
    """A whole number in the product's catalogue entry."""

    path: str
    FILL = np.int32(np.iinfo(np.int32).min)

    def read(self, stack: Stack) -> Array:
        values = text_values(stack.entries(), CATALOGUE_ENTRY[self.path])
        return np.where(np.isnan(values), self.FILL, values).astype(np.int32)

    def attrs(self) -> dict[str, Any]:
        return {"_FillValue": self.FILL}


class Ascending(Reader):
    def read(self, stack: Stack) -> Array:
        letters = view(stack.entries(), CATALOGUE_ENTRY["orbit_sense"])
        sense = ErsWscLeader.OrbitSense
        is_sense = [letters == int(sense.descending), letters == int(sense.ascending)]
        return np.select(is_sense, [0, 1], -1).astype(np.int8)

    def attrs(self) -> dict[str, Any]:
        flags = {"flag_values": np.array([0, 1], np.int8), "flag_meanings": "descending ascending"}
        return flags | {"_FillValue": np.int8(-1)}


class Station(Reader):
    def read(self, stack: Stack) -> Array:
        return np.array([name or "" for name in station_names(stack)], "U16")


class VolumeId(Reader):
    def read(self, stack: Stack) -> Array:
        return np.array([text or "" for text in volume_ids(stack)], "U64")  # room for every escape
