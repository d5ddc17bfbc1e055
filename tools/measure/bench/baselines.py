"""The baselines that a full read is compared with. They all read big-endian data files."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ers_wsc_generated.ers_wsc_data import ErsWscData
from tools.grammar import languages
from tools.tapes.tape_builder import NO_BEAM, NO_WIND, RECORD_LENGTH

HERE = Path(__file__).parent

_BEAM = [("sigma0", ">i4"), ("incidence", ">i2"), ("look", ">i2"), ("kp", "u1"), ("packets", "i1")]
_CELL = [("node", ">i4"), ("lat", ">i4"), ("lon", ">i4"), ("beams", _BEAM, 3)]
_CELL += [("speed", "u1"), ("direction", "u1"), ("confidence", ">u2")]
_RECORD = np.dtype([("headers", "V362"), ("cells", _CELL, (19, 19))])


def hand_written(path: Path, *, lean: bool = False) -> dict[str, np.ndarray]:
    """Read the cells as a user might, with one formula for each variable.

    This function checks nothing and does not read the times. `lean` omits `np.where` for the
    four variables that have no sentinel.
    """
    cells = np.fromfile(path, _RECORD, offset=RECORD_LENGTH)["cells"]
    beams = np.moveaxis(cells["beams"], -1, 1)

    def scaled(raw: np.ndarray, divisor: float, sentinel: int | None = None) -> np.ndarray:
        if sentinel is None and lean:
            return raw / divisor
        sentinel = np.iinfo(raw.dtype).min if sentinel is None else sentinel
        return np.where(raw == sentinel, np.nan, raw / divisor)

    return {
        "node_number": cells["node"].astype(np.int32),
        "latitude": scaled(cells["lat"], 1000),
        "longitude": scaled(cells["lon"], 1000),
        "sigma0": scaled(beams["sigma0"], 1e7, NO_BEAM),
        "incidence_angle": scaled(beams["incidence"], 10),
        "look_angle": scaled(beams["look"], 10),
        "kp": scaled(beams["kp"], 1, 255),
        "missing_packets": beams["packets"].copy(),
        "wind_speed": scaled(cells["speed"], 5, NO_WIND),
        "wind_direction": scaled(cells["direction"], 0.5, NO_WIND),
        "confidence": cells["confidence"].astype(np.uint16),
    }


def each_tape(folder: str) -> dict[str, np.ndarray]:
    """Loop over a folder of tapes as a user might, and concatenate the arrays."""
    tapes = [hand_written(path) for path in sorted(Path(folder).glob("**/DAT_01.001"))]
    return {name: np.concatenate([tape[name] for tape in tapes]) for name in tapes[0]}


def each_product(path: str) -> None:
    """Read each product's wind speeds as a user might. The data descriptor may have any length."""
    with open(path, "rb") as file:
        file.seek(int.from_bytes(file.read(12)[8:]))
        while record := file.read(RECORD_LENGTH):
            raw = np.frombuffer(record, np.uint8)[404::46].reshape(19, 19)
            np.where(raw == NO_WIND, np.nan, raw / 5)


def floor(path: Path, sizes: list[int]) -> list[np.ndarray]:
    """Read the file into a reused buffer and fill fresh arrays of `sizes` bytes, on one thread."""
    buffer = bytearray(1 << 20)
    with path.open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
    return [np.full(size, 1, np.uint8) for size in sizes]


def generated_python(path: Path) -> int:
    """Parse every cell, without scaling any."""
    with ErsWscData.from_file(path) as data:
        cells = 0
        while len(data.records) > 1:
            cells += len(data.records.pop().data.product.cells)
    return cells


def generated(language: str, folder: Path) -> Callable[[Path], tuple[float, int]]:
    """Return a function that parses every cell with the generated Java or Rust parser.

    The program times itself, so its start-up time is not included.
    """
    source = {
        "java": (HERE / "ParseAll.java", "src/main/java"),
        "rust": (HERE / "parse_all.rs", "src/main.rs"),
    }[language]
    command = [
        word.replace("Winds", "ParseAll") for word in languages.build(language, folder, [source])
    ]

    def run(path: Path) -> tuple[float, int]:
        seconds, cells = subprocess.check_output([*command, path], text=True).split()
        return float(seconds), int(cells)

    return run
