"""Cut any tapes into decoded batches of one size, and write each while the next is decoded."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import ClassVar, TypeVar

import numpy as np

from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._variables.positions import AS_STORED, Unplaced
from ers_wsc.export._provenance import Coverage

T = TypeVar("T")
Provenance = dict[str, str]
Batch = dict[str, Array]
"""A batch holds arrays whose first axis is the product."""

_JOINED_TAPES = 32  # Each tape keeps its file open until it is decoded.


class Writer(ABC):
    """Writes one format. Making one checks the variables, of which None stands for all."""

    batch_size: ClassVar[int]

    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        self.wrap_longitude = wrap_longitude
        self.coverage = Coverage(wrap_longitude=wrap_longitude)
        self.unwrapped = Unplaced(outcome=AS_STORED)

    def note_positions(self, index: ProductIndex, latitude: Array, longitude: Array) -> None:
        """Add a batch to `coverage`, and count the cells whose position cannot be wrapped."""
        self.coverage.add(index.times, latitude, longitude)
        if self.wrap_longitude:
            self.unwrapped.usable(index, latitude, longitude)

    @abstractmethod
    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        """Decode a batch, and note its positions.

        `first_tape` is the position of the first tape of `index` among all the tapes.
        """

    @abstractmethod
    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        """Write the batches to `path`.

        Every batch but the last is full. There is at least one, which may be empty.
        """


def batches(
    indexes: Iterable[tuple[int, ProductIndex]],
    writer: Writer,
    report: Callable[[float, int], None],
) -> Iterator[Batch]:
    """Yield decoded batches, and tell `report` how many tapes and products are done."""
    pieces: list[Batch] = []
    count = 0
    for first_tape, index in _join_small_tapes(indexes, writer.batch_size):
        if not count:
            # Until a product comes, an empty piece stands by to give the output its variables.
            pieces = [] if len(index) else [writer.decode(index, first_tape)]
        start = 0
        while start < len(index):
            piece = index.take(slice(start, start + writer.batch_size - count % writer.batch_size))
            pieces.append(writer.decode(piece, first_tape))
            start += len(piece)
            count += len(piece)
            report(first_tape + len(index.tapes) * start / len(index), count)
            if count % writer.batch_size == 0:
                yield _pop_batch(pieces)
    if pieces:
        yield _pop_batch(pieces)


def _join_small_tapes(
    indexes: Iterable[tuple[int, ProductIndex]], size: int
) -> Iterator[tuple[int, ProductIndex]]:
    """Join the indexes of small tapes, since decoding two products costs about as much as fifty."""
    group: list[ProductIndex] = []
    first = 0
    for first_tape, index in indexes:
        if not group:
            first = first_tape
        group.append(index)
        if len(group) == _JOINED_TAPES or sum(map(len, group)) >= size:
            yield first, ProductIndex.joined(group) if len(group) > 1 else index
            group.clear()
    if group:
        yield first, ProductIndex.joined(group)


def _pop_batch(pieces: list[Batch]) -> Batch:
    """Join the pieces into one batch, and empty the list."""
    batch = pieces[0]
    if len(pieces) > 1:
        batch = {name: np.concatenate([piece[name] for piece in pieces]) for name in batch}
    pieces.clear()
    return batch


def run_in_background(items: Iterable[T], work: Callable[[int, T], None]) -> None:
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
