"""Spread work over a few threads, unless the caller is itself one of many workers."""

import contextlib
import itertools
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
    # Each thread starts on a stretch of its own, so that no two wait for the same page of output.
    edges = [len(items) * thread // threads for thread in range(threads + 1)]
    stretches = [deque(items[start:stop]) for start, stop in itertools.pairwise(edges)]

    def share(own: deque[T]) -> Iterator[T]:
        """Take from the front of one's own stretch, and then from the back of the others."""
        for take in (own.popleft, *(stretch.pop for stretch in stretches)):
            with contextlib.suppress(IndexError):
                while True:
                    yield take()

    with ThreadPoolExecutor(threads, "ers-wsc") as pool:
        try:
            list(pool.map(work, map(share, stretches)))
        finally:
            for stretch in stretches:  # After an error or Ctrl-C, this stops the others.
                stretch.clear()


def _limit() -> int:
    """Allow one thread in a worker, such as Dask's, whose scheduler already fills the cores."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or multiprocessing.parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(MAX_THREADS, cores or 1)
