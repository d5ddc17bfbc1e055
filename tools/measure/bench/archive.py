"""Measure the analyses on a synthetic archive, and print Markdown tables.

This benchmark needs Linux, the git history and 3.5 GB of disk space.
The full read needs 6 GB of memory.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import ers_wsc
from ers_wsc import analysis
from ers_wsc._index import ProductIndex
from tools import ROOT
from tools.measure import releases
from tools.measure.bench.timing import seconds_and_peak, table
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import SyntheticTape

SHARE = 5
"""Growth is measured against a small archive, which has 1/SHARE of the tapes."""
OVERLAP = 10
COMMAND = "from ers_wsc._cli import main; assert not main([{!r}, *tapes, '-o', out + {!r}])"
ALL_SIX = [
    *("wind_speed", "eastward_wind", "northward_wind"),
    *("wind_speed_std", "eastward_pseudo_stress", "northward_pseudo_stress"),
]
PROCESSES = {
    "`passes`, loading each": "for each in ers_wsc.analysis.passes(tapes): each.load()",
    "`ers-wsc passes`": COMMAND.format("passes", ""),
    '`grid(period="month")`': "ers_wsc.analysis.grid(tapes, period='month').compute()",
    '`grid(period="month")`, all six variables': (
        f"ers_wsc.analysis.grid(tapes, period='month', variables={ALL_SIX}).compute()"
    ),
    "`ers-wsc grid`, days to `.nc`": COMMAND.format("grid", ".nc"),
    "`ers-wsc grid`, days to `.nc`, all six variables": COMMAND.format("grid", ".nc").replace(
        "*tapes", f"*tapes, '--variables', *{ALL_SIX}"
    ),
    "`ers-wsc grid`, days to `.zarr`": COMMAND.format("grid", ".zarr"),
}


def by_hand(tapes: list[Path]) -> np.ndarray:
    """Compute the sums that `grid(period="all")` needs, with code that a user might write."""
    sums = np.zeros((4, 360 * 720))
    for tape in tapes:
        cells = ers_wsc.open(tape).read(["latitude", "longitude", "wind_speed", "wind_direction"])
        has_wind = ~np.isnan(cells["wind_speed"])
        latitude, longitude, speed, direction = (array[has_wind] for array in cells.values())
        box = ((latitude + 90) * 2).astype(int) * 720 + (longitude * 2).astype(int)
        angle = np.radians(direction)
        weights = None, speed, -speed * np.sin(angle), -speed * np.cos(angle)
        for total, weight in zip(sums, weights, strict=True):
            total += np.bincount(box, weight, len(total))
    return sums.reshape(4, 360, 720)


def points_on_the_swath(archive: ers_wsc.Archive, count: int) -> pd.DataFrame:
    """Return points that are all near a cell. This is the hard case, as most products match."""
    rng, cells = np.random.default_rng(0), archive.read(["time", "latitude", "longitude"])
    at = rng.integers(0, len(archive), count), *rng.integers(0, 19, (2, count))
    return pd.DataFrame(
        {
            "time": cells["time"][at[0]] + rng.integers(-1200, 1200, count).astype("m8[s]"),
            "latitude": np.clip(cells["latitude"][at] + rng.normal(0, 0.1, count), -90, 90),
            "longitude": cells["longitude"][at],
        }
    )


def products_read(tapes: list[Path]) -> int:
    """Count the different products whose cells are read while the archive opens."""
    with (
        mock.patch.object(
            ProductIndex, "product_bytes", autospec=True, side_effect=ProductIndex.product_bytes
        ) as spy,
        warnings.catch_warnings(action="ignore", category=ers_wsc.TapeWarning),
    ):
        ers_wsc.open_archive(tapes)
    indexes = [call.args[0] for call in spy.call_args_list]
    return len({time for index in indexes for time in index.times.tolist()})


def best_seconds(jobs: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Return each job's best time. The jobs take turns, so that system load affects all of them."""
    seconds = dict.fromkeys(jobs, np.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            result = job()
            seconds[name] = min(seconds[name], time.perf_counter() - start)
            del result
    return seconds


def in_new_process(code: str, tapes: list[Path]) -> tuple[float, float]:
    """Return the time in seconds, including imports, and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as scratch:
        names = f"tapes, out = {[str(tape) for tape in tapes]}, {f'{scratch}/out'!r}"
        return seconds_and_peak(f"{names}\n{code}")


def beside_the_release(tapes: list[Path], rounds: int) -> None:
    """Time an archive without overlaps beside the latest release, and compare their results."""
    code = """if True:
        import hashlib, sys, time
        from ers_wsc import open_archive
        start = time.perf_counter()
        speeds = open_archive(sys.argv[1:]).read("wind_speed")["wind_speed"]
        print(time.perf_counter() - start, hashlib.sha256(speeds).hexdigest())
    """
    *_, latest = releases.COMMITS
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = {latest: releases.unpack(latest, Path(scratch)), "Now": ROOT}
        seconds, digests = dict.fromkeys(checkouts, np.inf), set()
        for _ in range(rounds):
            for name, checkout in checkouts.items():
                command, environment = [sys.executable, "-c", code], releases.environment(checkout)
                taken, digest = subprocess.check_output([*command, *tapes], env=environment).split()
                seconds[name] = min(seconds[name], float(taken))
                digests.add(digest)
    assert len(digests) == 1, f"the wind speeds differ from those of release {latest}"
    heading = '`open_archive` and `read("wind_speed")`'
    table((heading, "s"), *((name, f"{taken:.2f}") for name, taken in seconds.items()))


def measure(tapes: list[Path], repeats: Path, point_count: int, rounds: int) -> None:
    archive = ers_wsc.open_archive(tapes)
    points = points_on_the_swath(archive, point_count)
    means, sums = analysis.grid(archive, period="all").compute(), by_hand(tapes)
    np.testing.assert_array_equal(means["count"][0], sums[0])
    np.testing.assert_allclose(means.eastward_wind[0].fillna(0) * sums[0], sums[2], atol=1e-8)

    hand, full, collocate = "Hand-written `np.bincount` loop", "Full `read()`", "`collocate`"
    grids, six = {}, ", all six variables"
    for period in ("all", "month", "day"):
        name = f'`grid(period="{period}")`'
        grids[name] = {"period": period}
        grids[name + six] = {"period": period, "variables": ALL_SIX}
    defaults = [name for name in grids if not name.endswith(six)]
    seconds = best_seconds(
        {
            "`open_archive`": lambda: ers_wsc.open_archive(tapes),
            full: lambda: ers_wsc.open_archive(tapes).read(),
            hand: lambda: by_hand(tapes),
            **{n: lambda o=o: analysis.grid(tapes, **o).compute() for n, o in grids.items()},
            collocate: lambda: analysis.collocate(tapes, points),
        },
        rounds,
    )
    heading = f"{len(tapes):,} tapes, {len(archive):,} products, {point_count:,} points"
    table((heading, "s, opening included"), *((n, f"{s:.2f}") for n, s in seconds.items()))
    figures = {
        f"Products read on opening, with {OVERLAP} repeats": products_read([*tapes, repeats]),
        **{f"{name} / hand-written loop": seconds[name] / seconds[hand] for name in defaults},
        **{f"{name}{six} / default": seconds[name + six] / seconds[name] for name in defaults},
        f"{collocate} / full read": seconds[collocate] / seconds[full],
    }

    few, rows = tapes[: max(1, len(tapes) // SHARE)], []
    for name, code in PROCESSES.items():
        small, large = in_new_process(code, few), in_new_process(code, tapes)
        rows.append((name, *(f"{s:.1f} s, {mb:,.0f} MB" for s, mb in (small, large))))
        growth = large[0] / len(tapes) / (small[0] / len(few))
        figures[f"{name}: time for each tape, large / small"] = growth
    table(("In a new process", f"{len(few):,} tapes", f"{len(tapes):,} tapes"), *rows)
    table(("", "Measured"), *((name, f"{figure:.3g}") for name, figure in figures.items()))


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tapes", type=int, default=100)
    parser.add_argument("--products", type=int, default=1000, help="products on each tape")
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        count = arguments.products
        tapes = [
            SyntheticTape(orbit_products(count, index * count)).write(Path(scratch, str(index)))
            for index in range(arguments.tapes)
        ]
        repeats = SyntheticTape(orbit_products(OVERLAP)).write(Path(scratch, "repeats"))
        measure(tapes, repeats, arguments.points, arguments.rounds)
        beside_the_release(tapes, arguments.rounds)


if __name__ == "__main__":
    main()
