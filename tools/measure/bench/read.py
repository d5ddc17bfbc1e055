"""Compare `read` with hand-written numpy and the generated parsers, and measure how it scales."""

import argparse
import statistics
import tempfile
import timeit
from pathlib import Path

import numpy as np
import xarray as xr

import ers_wsc
from tools.grammar import languages
from tools.measure.bench import baselines
from tools.measure.bench.timing import (
    cache_as_if_read,
    in_new_process,
    medians,
    seconds_and_peak,
    table,
)
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape

FULL, BY_HAND, FLOOR = "`open` and full `read()`", "Hand-written numpy", "Floor"
OPEN, ONE_VARIABLE = "`open` and `len`", '`open` and `read(["wind_speed"])`'
LEAN = "Hand-written numpy, lean"
HEADERS = ["heading", "position_x", "noise_in_phase", "station", "revolution"]


def checked_sizes(folder: Path) -> list[int]:
    """Check a full read against the hand-written code, and return the size of each array."""
    arrays = ers_wsc.open(folder).read()
    for name, expected in baselines.hand_written(folder / DATA).items():
        np.testing.assert_array_equal(arrays[name], expected)
    return [array.nbytes for array in arrays.values()]


def compare(folder: Path, count: int, arguments: argparse.Namespace) -> None:
    data, sizes = folder / DATA, checked_sizes(folder)
    jobs = {
        FULL: lambda: ers_wsc.open(folder).read(),
        BY_HAND: lambda: baselines.hand_written(data),
        LEAN: lambda: baselines.hand_written(data, lean=True),
        FLOOR: lambda: baselines.floor(data, sizes),
        OPEN: lambda: len(ers_wsc.open(folder)),
        ONE_VARIABLE: lambda: ers_wsc.open(folder).read(["wind_speed"]),
        "Five header variables in xarray": lambda: xr.open_dataset(folder)[HEADERS].load(),
        "`validate`": lambda: ers_wsc.validate(folder),
    }
    just_written = medians({f"{OPEN}, file just written": jobs[OPEN]}, arguments.rounds)
    cache_as_if_read(data)
    times = medians(jobs, arguments.rounds) | just_written
    if not arguments.quick:
        runs = timeit.repeat(
            lambda: baselines.generated_python(data), "gc.enable()", number=1, repeat=3
        )
        times["Generated Python"] = statistics.median(runs)
        for language in ("java", "rust"):
            if reason := languages.obstacle(language):
                print(f"Generated {language.title()} is not measured: {reason}")
                continue
            run = baselines.generated(language, folder.parent / language)
            seconds, cells = zip(*(run(data) for _ in range(3)), strict=True)
            if set(cells) != {count * 361}:
                raise RuntimeError(f"{language} parsed {cells} cells, but expected {count * 361}")
            times[f"Generated {language.title()}"] = statistics.median(seconds)

    megabytes = data.stat().st_size / 1e6
    rows = [(name, f"{s * 1000:,.1f}", f"{megabytes / s:,.0f}") for name, s in times.items()]
    table((f"{count:,} products, {megabytes:,.0f} MB", "ms", "MB/s"), *rows)
    compare_new_processes(folder, arguments.rounds)
    ratios = {
        "Hand-written numpy / full read": times[BY_HAND] / times[FULL],
        "Full read / floor": times[FULL] / times[FLOOR],
        "`open` and `len` / full read": times[OPEN] / times[FULL],
        "One variable / full read": times[ONE_VARIABLE] / times[FULL],
    }
    table(("Ratio", "Measured"), *((name, f"{ratio:.3g}") for name, ratio in ratios.items()))


def compare_new_processes(folder: Path, rounds: int) -> None:
    """Time whole scripts, which includes Python's start-up, the imports and allocating memory."""
    by_hand = "from tools.measure.bench.baselines import hand_written; hand_written"
    scripts = {
        FULL: f"ers_wsc.open({str(folder)!r}).read()",
        BY_HAND: f"{by_hand}({str(folder / DATA)!r})",
    }
    runs = [[seconds_and_peak(code)[0] for code in scripts.values()] for _ in range(rounds)]
    seconds = (f"{each:.2f}" for each in np.median(runs, axis=0))
    table(("In a new process, imports included", "s"), *zip(scripts, seconds, strict=True))


def scale(folder: Path, rounds: int) -> dict[str, str]:
    cache_as_if_read(folder / DATA)
    path = repr(str(folder))
    tape = ers_wsc.open(folder)
    jobs = {
        OPEN: lambda: len(ers_wsc.open(folder)),
        FULL: lambda: ers_wsc.open(folder).read(),
        "One product of an open tape": lambda: tape[len(tape) // 2].wind_speed,
    }
    results = {name: f"{s * 1000:,.1f} ms" for name, s in medians(jobs, rounds).items()}
    output = sum(array.nbytes for array in tape[:1].read().values()) * len(tape)
    results["Output of a full read"] = f"{output / 1e6:,.0f} MB"
    results["Process: full read"] = in_new_process(f"ers_wsc.open({path}).read()")
    results["Process: `validate`"] = in_new_process(f"assert not ers_wsc.validate({path})")
    for suffix in (".nc", ".zarr", ".parquet", ".csv"):
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            code = f"from ers_wsc.export import convert; convert({path}, '{scratch}/out{suffix}')"
            results[f"Process: `convert` to `{suffix}`"] = in_new_process(code)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=11)
    parser.add_argument("--quick", action="store_true", help="leave out the generated parsers")
    parser.add_argument(
        "--scale",
        action="store_true",
        help="also measure ten times as many products; needs 7 GB of memory and 12 GB of disk",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        counts = [arguments.products * factor for factor in ((1, 10) if arguments.scale else (1,))]
        folders = [SyntheticTape(orbit_products(n)).write(Path(scratch, str(n))) for n in counts]
        compare(folders[0], counts[0], arguments)
        if arguments.scale:
            small, large = (scale(folder, 5) for folder in folders)
            rows = [(name, small[name], large[name]) for name in small]
            table(("", *(f"{n:,} products" for n in counts)), *rows)


if __name__ == "__main__":
    main()
