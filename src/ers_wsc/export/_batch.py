"""Decode tapes in batches of equal size, and write each batch while the next is decoded."""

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
    """Writes one format. The constructor checks `variables`, where None means all variables."""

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
        """Decode a batch, and pass its positions to `note_positions`.

        `first_tape` is the position of the first tape of `index` among all the tapes.
        """

    @abstractmethod
    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        """Write the batches to `path`.

        Every batch except the last is full. There is at least one batch, which may be empty.
        """


def batches(
    indexes: Iterable[tuple[int, ProductIndex]],
    writer: Writer,
    report: Callable[[float, int], None],
) -> Iterator[Batch]:
    """Yield decoded batches, and call `report` with the numbers of tapes and products done."""
    pieces: list[Batch] = []
    count = 0
    for first_tape, index in _join_small_tapes(indexes, writer.batch_size):
        if not count:
            # If there are no products at all, an empty piece defines the output's variables.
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
    """Call `work` on each number and item in a second thread, while the next item is computed.

    The thread has always stopped when this function returns or raises, so that the caller can
    remove a partial output.
    """
    with ThreadPoolExecutor(1, "ers-wsc") as thread:
        running: Future[None] | None = None
        for number, item in enumerate(items):
            if running:
                running.result()
            running = thread.submit(work, number, item)
        if running:
            running.result()
