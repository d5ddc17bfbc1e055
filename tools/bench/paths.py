"""Time the ways in which people reach the data, side by side with release 0.1.0.

The release comes from this repository's history. Each run is a new process, in which the job first
runs untimed on a small tape, so that imports are not counted.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import ROOT, releases
from tools.bench.timing import cache_as_if_read, table, verdict
from tools.orbit_tape import orbit_products
from tools.tape_builder import DATA, SyntheticTape, random_products

SMALL_TAPES = 2000
SUFFIXES = (".zarr", ".nc", ".parquet", ".csv")
SETUP = """
import sys, time
import ers_wsc, xarray
from ers_wsc.export import convert
from ers_wsc.plot import plot_map
from tools.bench import baselines
def job(tape, out): {}
job(sys.argv[1], sys.argv[3] + "/warm")
start = time.perf_counter()
job(sys.argv[2], sys.argv[3] + "/out")
print(time.perf_counter() - start)
"""
LOOP, BY_HAND = "`for product in tape: product.wind_speed`", "Hand-written `np.frombuffer` loop"
LOAD, READ = "`xr.open_dataset(...).load()`", "`open` and full `read()`"
ONE_TAPE = {
    BY_HAND: "baselines.each_product(tape + '/DAT_01.001')",
    LOOP: "all(product.wind_speed.size for product in ers_wsc.open(tape))",
    READ: "ers_wsc.open(tape).read()",
    LOAD: "xarray.open_dataset(tape, engine='ers_wsc').load()",
    "`validate`": "assert not ers_wsc.validate(tape)",
    **{f"`convert` to `{s}`": f"convert(tape, out + '{s}')" for s in SUFFIXES},
    "`plot_map`, the world, to PNG": "plot_map(tape).savefig(out + '.png')",
}
MANY_TAPES = {
    f"`validate`, {SMALL_TAPES:,} small tapes": ONE_TAPE["`validate`"],
    f"`convert` to `.nc`, {SMALL_TAPES:,} small tapes": ONE_TAPE["`convert` to `.nc`"],
}
REGION = {"`plot_map`, one region, to PNG": ONE_TAPE["`plot_map`, the world, to PNG"]}
OF_RELEASE = {
    **{name: [0.2] for name in (*ONE_TAPE, *REGION) if "plot_map" in name},
    "`convert` to `.zarr`": [0.5],
    "`convert` to `.nc`": [0.7, 0.5],
    "`convert` to `.parquet`": [0.7, 0.5],
    **{name: [0.5] for name in MANY_TAPES},
}


def run(code: str, checkout: Path, tape: Path) -> tuple[float, int]:
    """Seconds, and the bytes written."""
    with tempfile.TemporaryDirectory(dir=tape.parent) as out:
        command = [sys.executable, "-c", SETUP.format(code), ROOT / "examples/tape", tape, out]
        seconds = float(subprocess.check_output(command, env=releases.environment(checkout)))
        written = [path for top in Path(out).glob("out*") for path in (top, *top.rglob("*"))]
        return seconds, sum(path.stat().st_size for path in written if path.is_file())


def measure(scratch: Path, products: int, rounds: int) -> None:
    release = releases.unpack("0.1.0", scratch / "release")
    one, many = scratch / "one", scratch / "many"
    cache_as_if_read(SyntheticTape(orbit_products(products)).write(one) / DATA)
    region = SyntheticTape(random_products(products)).write(scratch / "region")
    for index in range(SMALL_TAPES):
        SyntheticTape(orbit_products(2, first=2 * index)).write(many / f"{index:04}")

    before, now, rows, targets = {}, {}, [], []
    for name, code in (ONE_TAPE | REGION | MANY_TAPES).items():
        tape = one if name in ONE_TAPE else region if name in REGION else many
        runs = [[run(code, checkout, tape) for checkout in (release, ROOT)] for _ in range(rounds)]
        before[name], now[name] = (statistics.median(r[side][0] for r in runs) for side in (0, 1))
        (_, old_size), (_, size) = runs[0]
        rows.append(
            (name, f"{before[name]:.3f}", f"{now[name]:.3f}", f"{size / 1e6:.1f}" * bool(size))
        )
        ratio = now[name] / before[name]
        targets += [(f"{name} / release", ratio, goal) for goal in OF_RELEASE.get(name, ())]
        targets += [(f"{name}, size / release", size / old_size, 1.1)] if "convert" in name else []
    table((f"{products:,} products", "0.1.0 (s)", "Now (s)", "Output (MB)"), *rows)
    targets[:0] = [
        ("Each product / hand-written loop", now[LOOP] / now[BY_HAND], 5),
        *(("xarray / full read", now[LOAD] / now[READ], goal) for goal in (4, 2)),
    ]
    results = [(n, f"{r:.2f}", f"at most {g}", verdict(r, "at most", g)) for n, r, g in targets]
    table(("Ratio", "Measured", "Target", "Result"), *results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), arguments.products, arguments.rounds)


if __name__ == "__main__":
    main()
