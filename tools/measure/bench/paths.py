"""Time the common ways to read the data, and compare them with the last release.

The release is taken from this repository's history. Each run is a new process, in which the job
first runs untimed on a small tape, so that imports are not counted. Measuring the peak memory
needs Linux.

A second table shows the times for many tapes in one folder. The input is either the folder or a
list of its files.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tools import ROOT
from tools.measure import releases
from tools.measure.bench.timing import cache_as_if_read, table
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

RELEASE = list(releases.COMMITS)[-1]
SMALL_TAPES = 500
SETUP = """
import contextlib, io, sys, time
from glob import glob
import ers_wsc, xarray
from ers_wsc._cli import main
from ers_wsc.export import convert
from ers_wsc.plot import plot_map
from tools.measure.bench import baselines
def quiet_info(inputs):
    with contextlib.redirect_stdout(io.StringIO()):
        return main(["info", *inputs])
def job(tape, out): {}
job(sys.argv[1], sys.argv[3] + "/warm")
start = time.perf_counter()
job(sys.argv[2], sys.argv[3] + "/out")
print(time.perf_counter() - start)
print(next(line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line))
"""
VALIDATE, MAP = "assert not ers_wsc.validate(tape)", "plot_map(tape).savefig(out + '.png')"
JOBS = {
    "one": {
        "Hand-written `np.frombuffer` loop": "baselines.each_product(tape + '/DAT_01.001')",
        "`for product in tape: product.wind_speed`": (
            "all(product.wind_speed.size for product in ers_wsc.open(tape))"
        ),
        "`open` and full `read()`": "ers_wsc.open(tape).read()",
        "`xr.open_dataset(...).load()`": "xarray.open_dataset(tape, engine='ers_wsc').load()",
        "`validate`": VALIDATE,
        **{
            f"`convert` to `{suffix}`": f"convert(tape, out + '{suffix}')"
            for suffix in (".zarr", ".nc", ".parquet", ".csv")
        },
        "A map of the world, to PNG": MAP,
    },
    "region": {"A map of one region, to PNG": MAP},
    "many": {
        "Small tapes: hand-written loop": "baselines.each_tape(tape)",
        "Small tapes: `open_archive(...).read()`": "ers_wsc.open_archive(tape).read()",
        "Small tapes: `validate`": VALIDATE,
        "Small tapes: `convert` to `.nc`": "convert(tape, out + '.nc')",
    },
}

CROWDS = (50, 500)
CROWD_JOBS = {
    "`validate`": "assert not ers_wsc.validate({})",
    "`info`": "assert not quiet_info({})",
    "`open_archive`": "ers_wsc.open_archive({})",
    "`convert` to `.nc`": "convert({}, out + '.nc')",
}
CROWD_INPUTS = {
    "`folder`": "[tape]",
    "`folder/*DAT_01*`": "sorted(glob(tape + '/*DAT_01*'))",
    "`folder/*`": "sorted(glob(tape + '/*'))",
}


def run(code: str, checkout: Path, tape: Path) -> tuple[float, float, float]:
    """Return the seconds, the peak MB of memory, and the MB written."""
    with tempfile.TemporaryDirectory(dir=tape.parent) as out:
        command = [sys.executable, "-c", SETUP.format(code), ROOT / "examples/tape", tape, out]
        seconds, peak = subprocess.check_output(command, env=releases.environment(checkout)).split()
        written = [path for top in Path(out).glob("out*") for path in (top, *top.rglob("*"))]
        size = sum(path.stat().st_size for path in written if path.is_file())
        return float(seconds), int(peak) * 1024 / 1e6, size / 1e6


def measure(scratch: Path, products: int, rounds: int) -> None:
    release = releases.unpack(RELEASE, scratch / "release")
    cache_as_if_read(SyntheticTape(orbit_products(products)).write(scratch / "one") / DATA)
    SyntheticTape(random_products(products)).write(scratch / "region")
    for number in range(SMALL_TAPES):
        SyntheticTape(orbit_products(2, first=2 * number)).write(scratch / "many" / f"{number:04}")

    rows = []
    for tape, jobs in JOBS.items():
        for name, code in jobs.items():
            runs = [[run(code, c, scratch / tape) for c in (ROOT, release)] for _ in range(rounds)]
            now, then = np.median(runs, axis=0)
            figures = [f"{now[0]:.3f}", f"{now[1]:.0f}", f"{now[2]:.0f}" if now[2] else ""]
            ratios = [f"{new / old:.2f}" for new, old in zip(now, then, strict=True) if old]
            rows.append((name, *figures, ", ".join(ratios)))
    heading = f"{products:,} products, or {SMALL_TAPES} small tapes of two"
    table((heading, "s", "Peak MB", "Output MB", f"Ratios to {RELEASE}"), *rows)


def write_crowd(folder: Path, tapes: int, *, are_alike: bool) -> Path:
    """Write many tapes into one folder.

    With `are_alike`, the volume files of the tapes differ only in their file names.
    """
    folder.mkdir()
    for number in range(tapes):
        count, volume_id = (2, "ALIKE") if are_alike else (1 + number % 3, f"REEL{number}")
        tape = SyntheticTape(orbit_products(count, first=3 * number), volume_id=volume_id)
        for name, content in tape.files().items():
            (folder / f"{number:04}_{name}").write_bytes(content)
    return folder


def measure_crowds(scratch: Path, rounds: int) -> None:
    """Time many tapes in one folder.

    The last release is omitted, because it takes minutes to read a list of that many files.
    """
    rows = []
    for kind, are_alike in {"Own ids, 1 to 3 products": False, "One id, 2 products": True}.items():
        folders = [write_crowd(scratch / f"{are_alike}{n}", n, are_alike=are_alike) for n in CROWDS]
        for name, code in CROWD_JOBS.items():
            seconds = [
                np.median([run(code.format(inputs), ROOT, folder)[0] for _ in range(rounds)])
                for inputs in CROWD_INPUTS.values()
                for folder in folders
            ]
            rows.append((kind, name, *(f"{each:.2f}" for each in seconds)))
    columns = [f"{given}, {tapes} tapes" for given in CROWD_INPUTS for tapes in CROWDS]
    table(("Tapes in one folder", "Job (times in seconds)", *columns), *rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=("jobs", "folders"), help="make only one of the tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only != "folders":
            measure(Path(scratch), arguments.products, arguments.rounds)
        if arguments.only != "jobs":
            measure_crowds(Path(scratch), arguments.rounds)


if __name__ == "__main__":
    main()
