"""Cut any tapes into decoded batches of one size, and write each while the next is decoded."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import ClassVar, TypeVar

import numpy as np

from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc.export._provenance import Coverage

T = TypeVar("T")
Provenance = dict[str, str]
Batch = dict[str, Array]
"""Arrays whose first axis is the product."""

_JOINED_TAPES = 32  # each keeps its file open until it is decoded


class Writer(ABC):
    """One format. Making one checks the variables; None stands for all."""

    batch_size: ClassVar[int]

    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        self.coverage = Coverage(wrap_longitude=wrap_longitude)

    @abstractmethod
    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        """Also adds to `coverage`. `first_tape` is the place of its tapes among all."""

    @abstractmethod
    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        """Every batch but the last is full. There is at least one, which may be empty."""


def batches(
    indexes: Iterable[tuple[int, ProductIndex]],
    writer: Writer,
    report: Callable[[float, int], None],
) -> Iterator[Batch]:
    """`report` is told how many tapes and how many products are done."""
    pieces: list[Batch] = []
    count = 0
    for first_tape, index in _joined(indexes, writer.batch_size):
        if not count:
            pieces = [] if len(index) else [writer.decode(index, first_tape)]
        start = 0
        while start < len(index):
            piece = index.take(slice(start, start + writer.batch_size - count % writer.batch_size))
            pieces.append(writer.decode(piece, first_tape))
            start, count = start + len(piece), count + len(piece)
            report(first_tape + len(index.tapes) * start / len(index), count)
            if count % writer.batch_size == 0:
                yield _drained(pieces)
    if pieces:
        yield _drained(pieces)


def _joined(
    indexes: Iterable[tuple[int, ProductIndex]], size: int
) -> Iterator[tuple[int, ProductIndex]]:
    """Small tapes together, since decoding two products costs about as much as fifty."""
    group: list[ProductIndex] = []
    first = 0
    for first_tape, index in indexes:
        first = first if group else first_tape
        group.append(index)
        if len(group) == _JOINED_TAPES or sum(map(len, group)) >= size:
            yield first, ProductIndex.joined(group) if group[1:] else index
            group.clear()
    if group:
        yield first, ProductIndex.joined(group)


def _drained(pieces: list[Batch]) -> Batch:
    batch = pieces[0]
    if pieces[1:]:
        batch = {name: np.concatenate([piece[name] for piece in pieces]) for name in batch}
    pieces.clear()
    return batch


def overlapped(items: Iterable[T], work: Callable[[int, T], None]) -> None:
    """Call `work` on each item and its number in a thread, while this one makes the next item.

    However this ends, the thread has stopped by then, so that a partial output can be removed.
    """
    with ThreadPoolExecutor(1, "ers-wsc") as thread:
        running: Future[None] | None = None
        for number, item in enumerate(items):
            if running:
                running.result()
            running = thread.submit(work, number, item)
        if running:
            running.result()
