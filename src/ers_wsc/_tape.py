"""An open tape: a sequence of products, with the headers of its files."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from ers_wsc._catalogue import NO_ENTRY
from ers_wsc._fields import Array
from ers_wsc._headers import H, read_header
from ers_wsc._index import DUPLICATE, READ_VARIABLES, ProductIndex, variable_names
from ers_wsc._issues import Issue, damage_error, printable
from ers_wsc._product import Product
from ers_wsc._records import Kind, Role
from ers_wsc_generated import headers

if TYPE_CHECKING:
    from ers_wsc._archive.periods import During, Period
    from ers_wsc._archive.selection import Box

_READ_AHEAD = 64


class Products:
    """What a `Tape` and an `Archive` have in common."""

    def __init__(self, name: str, index: ProductIndex, issues: Iterable[Issue]) -> None:
        self._name, self._index, self._issues = name, index, tuple(issues)
        self._is_closed = False

    @property
    def name(self) -> str:
        """For a tape, the path of its data file, including the path within any zip or tar file."""
        return self._name

    @property
    def issues(self) -> tuple[Issue, ...]:
        """The problems that were reported as warnings on opening, including every loss."""
        return self._issues

    @property
    def catalogue(self) -> Sequence[headers.CatalogueEntry | None]:
        """Each product's entry, or None where it has none. Empty without a leader file."""
        has_any = any(tape.catalogue for tape in self._index.tapes)
        return _Entries(self._index.detached()) if has_any else ()

    def read(
        self, variables: Iterable[str] | None = None, *, stored: bool = False
    ) -> dict[str, Array]:
        """Read variables of every product, as numpy arrays.

        Parameters
        ----------
        variables : str or list of str, optional
            Names from the table below. The default is all of them except `duplicate`.
        stored : bool, default False
            Whether to return the integers on the tape, unscaled and with their sentinels.

        Returns
        -------
        dict of str to ndarray
            Each float is exactly the stored integer divided by its divisor, or NaN if it is
            missing. The axes are (product, row, cell), or (product, beam, row, cell) for the
            variables of the beams: fore, mid and aft. We assume that rows follow the satellite's
            track, and that cell 0 is nearest to the track.

            ===============  =============  ======================================================
            Variable         Unit or type   Meaning
            ===============  =============  ======================================================
            time             datetime64     Start of the product in UTC, with the axis (product,)
            latitude         degrees_north
            longitude        degrees_east   From 0 to 360
            wind_speed       m s-1          Equivalent neutral wind at 10 m
            wind_direction   degree         Where the wind blows from (an assumption), clockwise
                                            from north
            node_number      int32          Number of the cell, normally from 1 to 361
            confidence       uint16         Quality flags, whose bits we cannot name
            sigma0           dB             Backscatter of each beam
            incidence_angle  degree         For each beam
            look_angle       degree         For each beam, clockwise from north
            kp               percent        Relative noise of each sigma0
            missing_packets  int32          Count of each beam's corrupted or missing packets
            duplicate        int32          1 for a row that an overlapping row replaces, and
                                            otherwise 0, with the axes (product, row)
            ===============  =============  ======================================================

        Notes
        -----
        In an `Archive`, the wind, sigma0 and kp are missing wherever `duplicate` is 1, so each wind
        counts once. A `Tape` returns every row as it is stored.

        Examples
        --------
        >>> tape = ers_wsc.open("examples/tape")
        >>> speed, sigma0 = tape.read(["wind_speed", "sigma0"]).values()
        >>> speed[3, 9, :4]
        array([18.8, 19.8, 20.4, 20.4])
        >>> sigma0.shape  # product, beam, row, cell
        (12, 3, 19, 19)
        """
        index, choices = index_of(self), (*READ_VARIABLES, DUPLICATE)
        names = READ_VARIABLES if variables is None else variable_names(variables)
        for name in names:
            if name not in choices:
                raise ValueError(f"no variable {name!r}; choose from {', '.join(choices)}")
        arrays = index.read([name for name in names if name != DUPLICATE], stored=stored)
        if DUPLICATE in names:
            from ers_wsc._archive.duplicates import duplicate_flags

            arrays[DUPLICATE] = duplicate_flags(index)
        return {name: arrays[name] for name in names}

    def select(
        self, *, time: Period | None = None, during: During = None, bbox: Box | None = None
    ) -> Self:
        """Choose whole products by time and place.

        Times are in UTC unless they have a time zone. In a pair, None leaves that end open. A
        product with no readable time is in no period.

        Parameters
        ----------
        time : (start, end), optional
            Keeps the products that start between two instants, both included. A date alone means
            00:00. If that leaves out products of the last day, a warning is issued.
        during : period or (first, last), optional
            Keeps the products with a row in a period such as "1993", "1993-03", "1993-03-14" or
            "1993-03-14T06". A pair runs from the start of the first period to the end of the last.
            Text and a `date` mean a whole period, but a `datetime` or a pandas `Timestamp` means an
            instant. To include the whole day of a `Timestamp`, pass its ``date()``.
        bbox : (west, south, east, north), optional
            Keeps the products with a cell in this box, edges included. The box is in degrees and
            runs eastward from west, so ``(170, -10, -170, 10)`` crosses the date line.

        Returns
        -------
        Tape or Archive
            The products that meet every condition.

        Examples
        --------
        >>> tape = ers_wsc.open("examples/tape")
        >>> len(tape.select(during="1993-03-13", bbox=(-20, 48, 10, 52)))
        2
        >>> len(tape.select(time=("1993-03-14T00:33", None)))
        3
        """
        from ers_wsc._archive.selection import Selection

        return self._with(Selection.of(time=time, during=during, bbox=bbox)(index_of(self)))

    def close(self) -> None:
        """Release the files. Products, headers and selections already made stay usable."""
        self._index, self._is_closed = self._index.detached(), True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self._index)

    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> Product: ...
    @overload
    def __getitem__(self, key: slice | Sequence[int] | Array) -> Self: ...
    def __getitem__(self, key: Any) -> Product | Self:
        index = index_of(self)
        if isinstance(key, slice):
            return self._with(index.take(key))
        rows = _checked_rows(key, len(self))
        if rows.ndim:
            return self._with(index.take(rows))
        return next(_each_product(index.take(rows.reshape(1))))

    def __iter__(self) -> Iterator[Product]:
        for batch in index_of(self).batches(_READ_AHEAD):
            index_of(self)  # This raises after `close`.
            yield from _each_product(batch)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._name, self._index, self._issues)

    def __repr__(self) -> str:
        return f"<ers_wsc.{type(self).__name__} {printable(self.name)}: {len(self)} products>"

    def _repr_html_(self) -> str:
        from ers_wsc._archive.summary import as_html

        return as_html(type(self).__name__, self.name, self._index, self.issues)

    def _with(self, index: ProductIndex) -> Self:
        return type(self)(self._name, index, self._issues)


class Tape(Products):
    """The wind products of one tape, in their stored order. Get one from `ers_wsc.open`.

    ``tape[i]`` is a `Product`. A slice, a mask or a list of indices gives a new `Tape`. Use `read`
    for arrays and `select` to choose products. A tape is a context manager, and can be read from
    several threads or forked processes. It can be pickled for the same version of ers-wsc, unless
    it was opened from a file object that cannot be pickled.

    Attributes
    ----------
    name : str
        The path of the data file.
    catalogue : sequence of CatalogueEntry or None
        The entry of each product. The sequence is empty if there is no leader file.
    issues : tuple of Issue
        Every problem that caused a warning on opening.
    volume, null_volume : CeosVolumeDescriptor or None
        The records that start and end the tape. A header is None if it is missing or damaged.
    file_pointers : tuple of FilePointer
        The volume directory's records about the leader and the data file.
    leader_descriptor, data_descriptor : LeaderDescriptor, DataDescriptor or None
        The first records of those two files.
    catalogue_records : tuple of CatalogueRecord
        The catalogue as stored, including unused entries and entries that match no product.
    """

    def __init__(self, name: str, index: ProductIndex, issues: Iterable[Issue]) -> None:
        super().__init__(name, index, issues)
        [self._contents] = index.tapes
        index.open_files.stream(self._contents)  # Open now, in case the file is moved or deleted.

    @cached_property
    def volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.VOLUME, Kind.volume_descriptor)

    @cached_property
    def file_pointers(self) -> tuple[headers.FilePointer, ...]:
        bodies = self._contents.bodies.get((Role.VOLUME, Kind.file_pointer), [])
        return tuple(read_header(headers.FilePointer, body) for body in bodies)

    @cached_property
    def leader_descriptor(self) -> headers.LeaderDescriptor | None:
        return self._header(headers.LeaderDescriptor, Role.LEADER, Kind.file_descriptor)

    @cached_property
    def data_descriptor(self) -> headers.DataDescriptor | None:
        return self._header(headers.DataDescriptor, Role.DATA, Kind.file_descriptor)

    @cached_property
    def null_volume(self) -> headers.CeosVolumeDescriptor | None:
        return self._header(headers.CeosVolumeDescriptor, Role.NULL, Kind.null_volume_descriptor)

    @cached_property
    def catalogue_records(self) -> tuple[headers.CatalogueRecord, ...]:
        """The catalogue as stored in the leader file, including unused and unmatched entries."""
        catalogue = self._contents.catalogue
        if catalogue is None or not len(catalogue.prefixes):
            return ()
        bodies = np.hstack(
            [catalogue.prefixes, catalogue.slot_bytes.reshape(len(catalogue.prefixes), -1)]
        )
        return tuple(read_header(headers.CatalogueRecord, body.tobytes()) for body in bodies)

    def _header(self, header_type: type[H], role: Role, kind: int) -> H | None:
        bodies = self._contents.bodies.get((role, kind))
        return read_header(header_type, bodies[0]) if bodies else None


def index_of(products: Products) -> ProductIndex:
    """Return the index of a tape or an archive. This is for internal use."""
    if products._is_closed:  # noqa: SLF001
        kind = type(products).__name__.lower()
        raise ValueError(f"{printable(products.name)}: the {kind} is closed")
    return products._index  # noqa: SLF001


def _checked_rows(key: Any, count: int) -> Array:
    """Turn an integer, a mask or a list of integers into an array that fits `count` products."""
    rows = np.asarray(int(key) if isinstance(key, int) else key)
    is_of_integers = rows.size == 0 or rows.dtype.kind in "biu"
    if isinstance(key, tuple) or rows.ndim > 1 or not is_of_integers:
        raise TypeError(
            "an index must be an integer, a slice, or a one-dimensional mask or array of "
            f"integers, not {type(key).__name__} of shape {rows.shape} and type {rows.dtype}"
        )
    if rows.dtype.kind == "b":
        if rows.shape != (count,):
            raise IndexError(f"the mask has {rows.size} values, but there are {count} products")
        return rows
    outside = rows[(rows < -count) | (rows >= count)]
    if outside.size:
        raise IndexError(f"no product {outside[0]}: the index is out of range for {count} products")
    return rows.astype(np.int64)


def _each_product(index: ProductIndex) -> Iterator[Product]:
    """Read several products at once, but raise an error only on reaching a damaged product."""
    products, entries = index.product_bytes(), index.entries()
    damage = index.cell_damage(products)
    for row, (time, slot) in enumerate(zip(index.times, index.slots.tolist(), strict=True)):
        if row in damage:
            raise damage_error(damage[row])
        entry = None if slot == NO_ENTRY else entries[row].tobytes()
        yield Product(products[row].tobytes(), time, entry)


class _Entries(Sequence[headers.CatalogueEntry | None]):
    """The products' entries. Each is parsed when it is asked for, since a tape has thousands."""

    def __init__(self, index: ProductIndex) -> None:
        self._index = index

    def __len__(self) -> int:
        return len(self._index)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return _Entries(self._index.take(key))
        row = operator.index(key)
        slot, tape = self._index.slots[row], self._index.tape_of(row)
        if tape.catalogue is None or slot == NO_ENTRY:
            return None
        return read_header(headers.CatalogueEntry, tape.catalogue.slot_bytes[slot].tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<catalogue of {len(self)} entries>"
