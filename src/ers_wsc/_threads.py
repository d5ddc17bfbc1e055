"""Spread work over a few threads, unless the caller is itself one of many workers."""

import contextlib
import multiprocessing
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

MAX_THREADS = 4


def share_out(items: Sequence[T], work: Callable[[Iterable[T]], None], most_threads: int) -> None:
    """Call `work` once in each thread, with the items that fall to it."""
    threads = min(most_threads, _limit())
    if threads < 2:
        work(items)
        return
    # A stretch each, so that no two threads wait for the same page of output to be mapped.
    edges = [len(items) * thread // threads for thread in range(threads + 1)]
    stretches = [deque(items[edges[thread] : edges[thread + 1]]) for thread in range(threads)]

    def share(own: deque[T]) -> Iterator[T]:
        for take in (own.popleft, *(stretch.pop for stretch in stretches)):
            with contextlib.suppress(IndexError):
                while True:
                    yield take()

    with ThreadPoolExecutor(threads, "ers-wsc") as pool:
        try:
            list(pool.map(work, map(share, stretches)))
        finally:
            for stretch in stretches:  # after an error or Ctrl-C, stop the others
                stretch.clear()


def _limit() -> int:
    """One in a worker thread or process, such as Dask's: its scheduler already fills the cores."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or multiprocessing.parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(MAX_THREADS, cores or 1)
