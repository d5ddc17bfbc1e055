"""Measure `ers-wsc plot` on synthetic tapes, and print a Markdown table. This needs Linux."""

import argparse
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from tools.measure.bench.timing import in_new_process
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import (
    PRODUCT_INTERVAL,
    START,
    Product,
    SyntheticTape,
    random_products,
)

TAPE = 10_000


def strip(count: int, first: int) -> list[Product]:
    return random_products(count, start=START + first * PRODUCT_INTERVAL)


def one_place(count: int, first: int) -> list[Product]:
    [product] = orbit_products(1, 5)
    numbers = range(first, first + count)
    return [replace(product, number=n + 1, start=START + n * PRODUCT_INTERVAL) for n in numbers]


SCENES = {
    "The world, from orbits": (orbit_products, []),
    "The North Atlantic, from the same by `--bbox`": (orbit_products, [-60, 20, 0, 60]),
    "A region: all products in a strip of 96° by 4°": (strip, []),
    "One place: all products on top of each other": (one_place, []),
}


def measure(folder: Path, bbox: Sequence[int]) -> str:
    """Measure the time and peak memory of a new process, from its start until the PNG is saved."""
    options = ["-o", folder / "map.png", "--overwrite", *(["--bbox", *bbox] if bbox else [])]
    arguments = ["plot", *sorted(folder.glob("tape-*")), *options]
    return in_new_process(
        f"import ers_wsc._cli as c; assert not c.main({list(map(str, arguments))})"
    )


def measure_grid(folder: Path) -> str:
    """Measure a map of a world grid of 0.25° in which every box has a wind, from its file."""
    rng, coords = np.random.default_rng(0), {"latitude": 720, "longitude": 1440}
    names = "wind_speed", "eastward_wind", "northward_wind"
    winds = {name: (tuple(coords), rng.uniform(0, 20, tuple(coords.values()))) for name in names}
    centres = {axis: (np.arange(size) + 0.5 - size / 2) / 4 for axis, size in coords.items()}
    xr.Dataset(winds, centres).to_netcdf(folder / "grid.nc")
    grid = f"xarray.open_dataset({str(folder / 'grid.nc')!r})"
    return in_new_process(
        f"import xarray; ers_wsc.plot.plot_map({grid}).savefig({str(folder / 'map.png')!r})"
    )


def main(counts: Sequence[int] = (TAPE, 10 * TAPE)) -> None:
    """Print the table. Each product needs 17 kB of temporary disk space."""
    print("\n| Map |", " | ".join(f"{count:,} products" for count in counts), "|")
    print("| --- " * (len(counts) + 1) + "|")
    for make in dict.fromkeys(make for make, _ in SCENES.values()):
        boxes = {name: bbox for name, (maker, bbox) in SCENES.items() if maker is make}
        results: dict[str, list[str]] = {name: [] for name in boxes}
        for count in counts:
            with tempfile.TemporaryDirectory() as scratch:
                for first in range(0, count, TAPE):
                    products = make(min(TAPE, count - first), first)
                    SyntheticTape(products).write(Path(scratch, f"tape-{first}"))
                for name, bbox in boxes.items():
                    results[name].append(measure(Path(scratch), bbox))
        for name, figures in results.items():
            print("|", " | ".join([name, *figures]), "|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        print("\nA full world grid of 0.25°:", measure_grid(Path(scratch)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, nargs="+", default=[TAPE, 10 * TAPE])
    main(parser.parse_args().products)
