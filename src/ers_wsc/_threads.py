"""Spread work over a few threads, unless the caller is itself one of many workers."""

import itertools
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

MAX_THREADS = 4


def share_out(items: Sequence[T], work: Callable[[Iterable[T]], None], most_threads: int) -> None:
    """Call `work` once in each thread, with that thread's share of the items."""
    threads = min(most_threads, _limit())
    if threads < 2:
        work(items)
        return
    # Each thread has a stretch of its own, so that no two wait for the same page of output.
    edges = [len(items) * thread // threads for thread in range(threads + 1)]
    has_ended = threading.Event()
    stretches = [
        itertools.takewhile(lambda _: not has_ended.is_set(), items[start:stop])
        for start, stop in itertools.pairwise(edges)
    ]
    with ThreadPoolExecutor(threads, "ers-wsc") as pool:
        try:
            list(pool.map(work, stretches))  # If several items fail, the earliest one raises.
        finally:
            has_ended.set()  # After an error or Ctrl-C, the other threads stop.


def _limit() -> int:
    """Allow one thread in a worker, such as Dask's, whose scheduler already uses every core."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or multiprocessing.parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(MAX_THREADS, cores or 1)
