"""Functions that the benchmarks share, to measure time and memory and to print Markdown tables."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path


def medians(jobs: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Return the median time of each job, in seconds.

    The jobs take turns, so that system load affects all of them. Freeing a result is not timed.
    Each timed run follows an untimed run, so that no job benefits from memory that another job
    has just freed.
    """
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            job()
            start = time.perf_counter()
            result = job()
            seconds[name].append(time.perf_counter() - start)
            del result
    return {name: statistics.median(values) for name, values in seconds.items()}


def table(*rows: tuple[object, ...]) -> None:
    print()
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def cache_as_if_read(path: Path) -> None:
    """Drop a file from the page cache and read it again.

    Linux caches a file in larger pieces after reading it from disk than after writing it.
    """
    with path.open("rb", buffering=0) as file:
        if hasattr(os, "posix_fadvise"):
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        while file.read(1 << 20):
            pass


def seconds_and_peak(code: str) -> tuple[float, float]:
    """Run code in a new process. Return the seconds, including imports, and the peak memory in MB.

    This needs Linux's /proc, because other measures of peak memory are inherited across a fork.
    """
    peak = "print(next(s.split()[1] for s in open('/proc/self/status') if 'VmHWM' in s))"
    start = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-c", f"import ers_wsc\n{code}\n{peak}"])
    return time.perf_counter() - start, int(output.split()[-1]) * 1024 / 1e6


def in_new_process(code: str) -> str:
    return "{:.1f} s, {:,.0f} MB".format(*seconds_and_peak(code))
