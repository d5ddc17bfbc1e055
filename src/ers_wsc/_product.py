"""One product. Its cells come from the generated layout, and its headers from the parsers."""

from enum import Enum
from functools import cached_property
from typing import Any, Self, overload

import numpy as np

from ers_wsc._fields import CELL_COLUMNS, Array, field_reader
from ers_wsc._headers import read_header, typed
from ers_wsc._records import is_little_endian
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.headers import CatalogueEntry, MainProductHeader, SpecificProductHeader


class _CellField:
    """An attribute that decodes the cell field of the same name when it is first used."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.read = name, field_reader(CELL_COLUMNS[name])

    @overload
    def __get__(self, product: None, owner: type) -> Self: ...
    @overload
    def __get__(self, product: "Product", owner: type) -> Array: ...
    def __get__(self, product: "Product | None", owner: type) -> Array | Self:
        if product is None:
            return self
        content, _ = bytes_of(product)
        array = self.read(content, is_little_endian(content))
        product.__dict__[self.name] = array  # Later look-ups find this and bypass `__get__`.
        return array


class Product:
    """A 19 × 19 grid of winds with its headers. Get one by indexing a `Tape` or an `Archive`.

    The cell attributes are those of `Tape.read()`, without the first axis.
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

    def __init__(
        self, content: bytes, time: np.datetime64, entry: CatalogueEntry | bytes | None
    ) -> None:
        self._content, self._entry = content, entry
        self.time = time
        """Start of the product, UTC."""

    @cached_property
    def kaitai(self) -> Any:
        """The generated parser's object, which has the stored integers."""
        return ErsWscProduct.from_bytes(self._content)

    @cached_property
    def catalogue_entry(self) -> CatalogueEntry | None:
        entry = self._entry
        return read_header(CatalogueEntry, entry) if isinstance(entry, bytes) else entry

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
    entry = product._entry  # noqa: SLF001
    return product._content, entry if isinstance(entry, bytes) else None  # noqa: SLF001


def station_name(*codes: object) -> str | None:
    """Return the name of the first code that has one."""
    for code in codes:
        if isinstance(code, Enum):
            return code.name.replace("_", " ").title()
    return None
