"""One product. Its cells come from the generated layout, and its headers from the parsers."""

from __future__ import annotations

from enum import Enum
from functools import cached_property
from typing import Any, Self, overload

import numpy as np

from ers_wsc._fields import CELL_COLUMNS, Array, field_reader, physical_dtype
from ers_wsc._headers import read_header, typed
from ers_wsc._records import is_little_endian
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.headers import CatalogueEntry, MainProductHeader, SpecificProductHeader


class _CellField:
    """An attribute that decodes the cell field of the same name when it is first used."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.read = name, field_reader(CELL_COLUMNS[name])

    def __repr__(self) -> str:
        """Describe the field, because `help` shows this text."""
        column = CELL_COLUMNS[self.name]
        unit = f", in {column.unit}" if column.unit else ""
        return f"<array of {physical_dtype(column)}{unit}>"

    @overload
    def __get__(self, product: None, owner: type) -> Self: ...
    @overload
    def __get__(self, product: Product, owner: type) -> Array: ...
    def __get__(self, product: Product | None, owner: type) -> Array | Self:
        if product is None:
            return self
        content, _ = bytes_of(product)
        array = self.read(content, is_little_endian(content))
        product.__dict__[self.name] = array  # Later look-ups find this and bypass `__get__`.
        return array


class Product:
    """A grid of 19 rows of 19 cells, with its headers. Get one by indexing a `Tape` or `Archive`.

    The arrays have the axes (row, cell), or (beam, row, cell) with the beams fore, mid and aft. A
    missing value is NaN. Two products are equal if they have the same bytes.

    Attributes
    ----------
    time : datetime64
        The start of the product, in UTC.
    latitude : ndarray, in degrees_north
    longitude : ndarray, in degrees_east
        From 0 to 360.
    wind_speed : ndarray, in m s-1
        The equivalent neutral wind at 10 m.
    wind_direction : ndarray, in degree
        Where the wind blows from (an assumption), clockwise from north.
    node_number : ndarray of int32
        The number of each cell, normally from 1 to 361.
    confidence : ndarray of uint16
        Quality flags, whose bits we cannot name.
    sigma0 : ndarray, in dB
        The backscatter of each beam.
    incidence_angle : ndarray, in degree
    look_angle : ndarray, in degree
        For each beam, clockwise from north.
    kp : ndarray, in percent
        The relative noise of each sigma0.
    missing_packets : ndarray of int32
        The count of each beam's corrupted or missing source packets.
    mph, sph : MainProductHeader, SpecificProductHeader
        The two headers, as frozen dataclasses in physical units.
    catalogue_entry : CatalogueEntry or None
        The tape's summary of this product, with fields such as `quality` and `revolution`.
    station : str or None
        The name of the ground station.
    kaitai : object
        The generated parser's object, with the stored integers (`*_raw`) and the reserved bytes.

    Examples
    --------
    >>> product = ers_wsc.open("examples/tape")[3]
    >>> print(product.station, product.catalogue_entry.revolution, product.wind_speed[9, 0])
    Kiruna 8712 18.8
    """

    node_number = _CellField()
    latitude = _CellField()
    longitude = _CellField()
    wind_speed = _CellField()
    wind_direction = _CellField()
    confidence = _CellField()
    sigma0 = _CellField()
    incidence_angle = _CellField()
    look_angle = _CellField()
    kp = _CellField()
    missing_packets = _CellField()

    def __init__(self, content: bytes, time: np.datetime64, entry: bytes | None) -> None:
        self._content, self._entry = content, entry
        self.time = time
        """Start of the product, UTC."""

    @cached_property
    def kaitai(self) -> Any:
        """The generated parser's object, which has the stored integers."""
        return ErsWscProduct.from_bytes(self._content)

    @cached_property
    def catalogue_entry(self) -> CatalogueEntry | None:
        return None if self._entry is None else read_header(CatalogueEntry, self._entry)

    @cached_property
    def mph(self) -> MainProductHeader:
        return typed(MainProductHeader, self.kaitai.mph)

    @cached_property
    def sph(self) -> SpecificProductHeader:
        return typed(SpecificProductHeader, self.kaitai.sph)

    @property
    def station(self) -> str | None:
        """The processing station's name: from the catalogue if possible, or else from the MPH."""
        listed = self.catalogue_entry.station if self.catalogue_entry else None
        return station_name(listed, self.kaitai.mph.station_code)

    def __eq__(self, other: object) -> bool:
        """Products are equal if they have the same bytes, whatever their catalogues say."""
        if not isinstance(other, Product):
            return NotImplemented
        return self._content == other._content

    def __hash__(self) -> int:
        return hash(bytes(self._content))

    def __repr__(self) -> str:
        sph = self.kaitai.sph
        return f"<ers_wsc.Product {self.time} at {sph.centre_latitude}°N {sph.centre_longitude}°E>"


def bytes_of(product: Product) -> tuple[bytes, bytes | None]:
    """Return the bytes of a product and of its catalogue entry. This is for internal use."""
    return product._content, product._entry  # noqa: SLF001


def station_name(*codes: object) -> str | None:
    """Return the name of the first code that has one."""
    for code in codes:
        if isinstance(code, Enum):
            return code.name.replace("_", " ").title()
    return None
