"""Write synthetic WSC.FDC tapes.

Every byte position here is taken from the specification's tables and none from the grammars,
so that the two check each other. Positions count from 1 and include both ends, as printed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal

import numpy as np

ByteOrder = Literal["big", "little"]
Fields = Mapping[tuple[int, int], int | str | bytes]
Cells = dict[str, np.ndarray]

VOLUME, LEADER, DATA, NULL = "VDF_DAT.001", "LEA_01.001", "DAT_01.001", "NUL_DAT.001"
RECORD_LENGTH = 16968
NO_BEAM, NO_WIND = -999_999_999, 255
START = datetime(1993, 3, 13, 23, 55, 7, 123000)
PRODUCT_INTERVAL = timedelta(seconds=71.25)

# From table 4.3: the type of each field, and its first byte in the first cell. A beam's field has
# three positions, for the fore, mid and aft beams.
CELL_FIELDS = {
    "node_number": ("i4", [363]),
    "latitude": ("i4", [367]),
    "longitude": ("i4", [371]),
    "sigma0": ("i4", [375, 385, 395]),
    "incidence_angle": ("i2", [379, 389, 399]),
    "look_angle": ("i2", [381, 391, 401]),
    "kp": ("u1", [383, 393, 403]),
    "missing_packets": ("i1", [384, 394, 404]),
    "wind_speed": ("u1", [405]),
    "wind_direction": ("u1", [406]),
    "confidence": ("u2", [407]),
}
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


@dataclass
class Product:
    """One product as stored integers. `header` and `entry` override single fields."""

    number: int
    start: datetime
    cells: Cells
    header: Fields = field(default_factory=dict)
    entry: Fields = field(default_factory=dict)

    @property
    def id(self) -> bytes:
        return b"M" + self.number.to_bytes(16, "big")


def random_cells(rng: np.random.Generator, south: float = -12, west: float = 358) -> Cells:
    """Return a regular 0.2° grid with random measurements, some of them missing."""

    def draw(low: int, high: int, *beams: int, missing: int | None = None) -> np.ndarray:
        values = rng.integers(low, high, (*beams, 19, 19))
        return (
            values if missing is None else np.where(rng.random(values.shape) < 0.1, missing, values)
        )

    row, cell = np.mgrid[:19, :19]
    speed = draw(0, 255, missing=NO_WIND)
    return {
        "node_number": row * 19 + cell + 1,
        "latitude": round(south * 1000) + row * 200,
        "longitude": (round(west * 1000) + cell * 200) % 360_000,
        "sigma0": draw(-350_000_000, 30_000_000, 3, missing=NO_BEAM),
        "incidence_angle": draw(180, 590, 3),
        "look_angle": draw(0, 3600, 3),
        "kp": draw(1, 200, 3, missing=255),
        "missing_packets": draw(-40, 40, 3),
        "wind_speed": speed,
        "wind_direction": np.where(speed == NO_WIND, NO_WIND, draw(0, 180)),
        "confidence": draw(1, 65536),
    }


def random_products(count: int, seed: int = 0, start: datetime = START) -> list[Product]:
    """Return products that step north from 12°S across Greenwich.

    The cells repeat after 24 products.
    """
    rng = np.random.default_rng(seed)
    pool = [random_cells(rng, south=-12 + 4 * index) for index in range(min(count, 24))]
    return [Product(n + 1, start + n * PRODUCT_INTERVAL, pool[n % 24]) for n in range(count)]


def fill(length: int, fields: Fields, order: ByteOrder | None = None) -> bytearray:
    """Return `length` blanks with `fields` written into them.

    Integers are written as binary if a byte order is given, and otherwise as text.
    """
    content = bytearray(b" " * length)
    for (first, last), value in fields.items():
        width = last - first + 1
        if isinstance(value, int) and order:
            stored = value.to_bytes(width, order, signed=value < 0)
        elif isinstance(value, bytes):
            stored = value
        else:
            stored = format(value, str(width)).encode("latin-1")
        if len(stored) != width:
            raise ValueError(f"{value!r} does not fit bytes {first}-{last}")
        content[first - 1 : last] = stored
    return content


def record(
    number: int, codes: Sequence[int], length: int, fields: Fields, order: ByteOrder | None = None
) -> bytearray:
    header = number.to_bytes(4, "big") + bytes(codes) + length.to_bytes(4, "big")
    return fill(length, {(1, 12): header, **fields}, order)


def _mph_time(time: datetime) -> str:
    return f"{time:%d}-{_MONTHS[time.month - 1]}-{time:%Y %H:%M:%S.%f}"[:24]


def _catalogue_time(time: datetime) -> str:
    return f"{time:%d}/{_MONTHS[time.month - 1]}/{time:%Y-%H:%M:%S}"


def product_record(product: Product, number: int, order: ByteOrder = "big") -> bytearray:
    start, cells = product.start, product.cells
    fields: dict[tuple[int, int], Any] = {
        (21, 37): product.id, (38, 38): 8, (39, 39): 1, (40, 63): _mph_time(start),
        (64, 64): 1, (65, 66): 0, (67, 90): _mph_time(start + timedelta(hours=2)),
        (91, 94): 166, (95, 98): 361, (99, 102): 46, (103, 103): 2, (104, 104): 0,
        (105, 128): _mph_time(start - timedelta(hours=1)),
        (129, 132): 4_000_000_000, (133, 136): 3_906_249,
        (137, 138): 2, (139, 140): 5, (141, 142): 0, (143, 144): 1, (145, 146): 7, (147, 148): 0,
        (149, 172): _mph_time(start - timedelta(minutes=7)),
        (173, 176): 716_312_345, (177, 180): -1_234_567, (181, 184): -2779,
        (185, 188): -281_234, (189, 192): -162_712_345, (193, 196): 737_706_727,
        (197, 198): 0, (199, 202): int(cells["latitude"][9, 9]),
        (203, 206): int(cells["longitude"][9, 9]), (207, 210): 348_000, (211, 212): 25_013,
        (213, 214): -6, (215, 216): 7, (217, 218): -5, (219, 220): 1, (221, 222): 4, (223, 224): 3,
        (261, 262): 0,
    }  # fmt: skip
    fields |= {(first, first + 3): first * 1001 for first in range(225, 261, 4)}
    fields |= {(first, first + 1): first for first in range(263, 363, 2)}
    content = record(number, (70, 11, 33, 50), RECORD_LENGTH, {**fields, **product.header}, order)
    for name, (code, firsts) in CELL_FIELDS.items():
        dtype = np.dtype(code).newbyteorder(">" if order == "big" else "<")
        for first, values in zip(firsts, cells[name].reshape(-1, 361), strict=True):
            np.ndarray(361, dtype, content, first - 1, 46)[:] = values
    return content


def catalogue_entry(product: Product) -> bytes:
    cells = product.cells
    has_wind = cells["wind_speed"] != NO_WIND
    beams = (cells["sigma0"] != NO_BEAM).sum(axis=0)
    fields: dict[tuple[int, int], Any] = {
        (21, 30): f"{8712 + product.number % 10_000 / 10_000:10.4f}", (31, 31): 0,
        (80, 82): 84, (83, 83): "A", (84, 87): 27, (88, 92): 8712,
        (93, 112): _catalogue_time(product.start), (113, 114): "KS", (115, 131): product.id,
        (132, 133): 19, (134, 136): int((~has_wind).sum()), (137, 139): int((beams == 3).sum()),
        (140, 142): int((beams == 2).sum()), (143, 145): 0,
        (146, 165): _catalogue_time(product.start + timedelta(hours=2)),
        (166, 169): " 2.5", (170, 170): 3, (171, 171): "0",
    }  # fmt: skip
    for first, corner in {32: (0, 0), 44: (0, 18), 56: (18, 0), 68: (18, 18)}.items():
        fields[first, first + 5] = f"{cells['latitude'][corner] / 1000:6.2f}"[:6]
        fields[first + 6, first + 11] = f"{cells['longitude'][corner] / 1000:6.2f}"[:6]
    if has_wind.any():
        speeds = cells["wind_speed"][has_wind] / 5
        mean_vector = np.exp(2j * np.radians(cells["wind_direction"][has_wind])).mean()
        fields[172, 176] = f"{speeds.max():5.2f}"
        fields[177, 181] = f"{speeds.mean():5.2f}"
        fields[182, 184] = round(np.angle(mean_vector, deg=True)) % 360
    return bytes(fill(184, {**fields, **product.entry})[20:])


def _volume_fields(volume_id: str) -> Fields:
    return {
        (13, 14): "A", (17, 28): "CCB-LBR-0001", (29, 30): "A", (31, 32): "A",
        (33, 44): "SYNTHETIC 1", (45, 60): "REEL0001", (61, 76): volume_id,
        (77, 92): "1993031811223344", (93, 94): 1, (95, 96): 1, (97, 98): 1, (99, 100): 1,
        (101, 104): 1, (105, 108): 1, (109, 112): 1, (113, 120): "19930319",
        (121, 128): "08091011", (129, 140): "NOWHERE", (141, 148): "NONE", (149, 160): "SYNTHETIC",
    }  # fmt: skip


def _pointer(number: int, names: Sequence[str], count: int, first: int, longest: int) -> bytearray:
    fields: Fields = {
        (13, 14): "A", (17, 20): number, (21, 36): names[0], (37, 64): names[1],
        (65, 68): names[2], (69, 96): "MIXED BINARY AND ASCII", (97, 100): "MBAA",
        (101, 108): count, (109, 116): first, (117, 124): longest, (125, 136): "VARIABLE LEN",
        (137, 140): "VARE", (141, 142): 1, (143, 144): 1, (145, 152): 1, (153, 160): count,
    }  # fmt: skip
    return record(number + 1, (219, 192, 18, 18), 360, fields)


def _descriptor(number: int, name: str, length: int, variable: Fields) -> bytearray:
    fixed: Fields = {
        (13, 14): " A", (17, 28): "CEOS-LBR-CCT", (29, 30): " A", (31, 32): " A",
        (33, 44): "SYNTHETIC 1", (45, 48): number, (49, 64): name,
        (65, 68): "FSEQ", (69, 76): 1, (77, 80): 4, (81, 84): "FTYP", (85, 92): 5, (93, 96): 4,
        (97, 100): "FLGT", (101, 108): 9, (109, 112): 4,
    }  # fmt: skip
    return record(1, (63, 192, 18, 18), length, {**fixed, **variable})


@dataclass
class SyntheticTape:
    products: Sequence[Product]
    order: ByteOrder = "big"
    volume_id: str = "SYNTHETIC01"
    leader_descriptor_length: int = 512
    data_descriptor_length: int = RECORD_LENGTH

    def files(self) -> dict[str, bytes]:
        """Return the four files in tape order, by name."""
        return {name: b"".join(records) for name, records in self._records().items()}

    def write(self, folder: Path) -> Path:
        folder.mkdir(parents=True, exist_ok=True)
        for name, records in self._records().items():
            with (folder / name).open("wb") as file:
                file.writelines(records)
        return folder

    def _records(self) -> dict[str, Iterator[bytearray]]:
        return {
            VOLUME: self._volume(),
            LEADER: self._leader(),
            DATA: self._data(),
            NULL: self._null(),
        }

    @property
    def _catalogue_records(self) -> int:
        return -(-len(self.products) // 10)

    def _volume(self) -> Iterator[bytearray]:
        counts = {(161, 164): 2, (165, 168): 3}
        yield record(1, (192, 192, 18, 18), 360, {**_volume_fields(self.volume_id), **counts})
        names = "ERS1.WSC.FDCLEAD", "WSCLEADER FILE", "WSCL"
        yield _pointer(1, names, self._catalogue_records + 1, self.leader_descriptor_length, 1660)
        names = "ERS1.WSC.FDCDTOP", "DATA TYPE OPTIONS FILE", "DTOP"
        yield _pointer(2, names, len(self.products) + 1, self.data_descriptor_length, RECORD_LENGTH)

    def _leader(self) -> Iterator[bytearray]:
        zeros = (205, 211, 217, 223, 241, 247, 265, 271, 277, 283, 349, 355)
        fields = {(181, 186): self._catalogue_records, (187, 192): 1660}
        fields |= {(first, first + 5): 0 for first in zeros}
        yield _descriptor(1, "ERS1.WSC.FDCLEAD", self.leader_descriptor_length, fields)
        for index in range(self._catalogue_records):
            batch = self.products[index * 10 : index * 10 + 10]
            entries = b"".join(map(catalogue_entry, batch)).ljust(1640)
            body: Fields = {
                (13, 16): (index + 1) % 10_000,
                (17, 20): len(batch),
                (21, 1660): entries,
            }
            yield record(index + 2, (10, 11, 33, 50), 1660, body)

    def _data(self) -> Iterator[bytearray]:
        fields: Fields = {
            (181, 186): len(self.products), (187, 192): RECORD_LENGTH, (217, 220): 1,
            (221, 228): 16948, (237, 240): 19, (241, 244): 19, (249, 254): 874, (255, 260): 46,
            (269, 272): "BIL", (273, 276): 176, (277, 280): 166, (289, 292): 0, (293, 296): 0,
        }  # fmt: skip
        yield _descriptor(2, "ERS1.WSC.FDCDTOP", self.data_descriptor_length, fields)
        for number, product in enumerate(self.products, 2):
            yield product_record(product, number, self.order)

    def _null(self) -> Iterator[bytearray]:
        counts = {(161, 164): 0, (165, 168): 1}
        yield record(1, (192, 192, 63, 18), 360, {**_volume_fields(self.volume_id), **counts})
