"""Bytes that many threads can read at any position."""

import contextlib
import io
import mmap
import os
import threading
import weakref
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ers_wsc._issues import refusal

FILL = b"\0 "

_GATHER_BATCH = 2048  # rows; the pages mapped for them count as memory in use
_WORTH_MAPPING = 32  # rows
_DENSE = 4096  # bytes from row to row, below which it is cheaper to read the gaps too


class Handle:
    """An open file. One of our own closes when the last stream on it is dropped."""

    def __init__(self, file: IO[bytes], *, owned: bool) -> None:
        self.file = file
        self.lock = threading.Lock()
        is_plain = owned and isinstance(file, io.FileIO | io.BufferedRandom)
        self.descriptor = file.fileno() if is_plain and hasattr(os, "preadv") else None
        if owned:
            weakref.finalize(self, file.close)

    def read_into(self, position: int, buffer: memoryview) -> int:
        if self.descriptor is not None:
            return os.preadv(self.descriptor, [buffer], position)
        with self.lock:
            self.file.seek(position)
            data = self.file.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


class Stream:
    """A range of an open file."""

    def __init__(self, name: str, handle: Handle, start: int, size: int) -> None:
        self.name, self.size = name, size
        self._handle, self._start = handle, start
        self.is_cut = False
        """Whether its container broke off before it did."""
        self.parent: Stream | None = None
        """The container, kept open for the sake of its other members."""
        self.index: object = None
        """What a reader has learnt of its structure. It must not refer back to the stream."""

    @classmethod
    def over(cls, name: str, file: IO[bytes], *, owned: bool) -> "Stream":
        handle = Handle(file, owned=owned)
        file.seek(0, os.SEEK_END)
        return cls(name, handle, 0, file.tell())

    def window(self, name: str, start: int, size: int) -> "Stream":
        window = Stream(
            name, self._handle, self._start + start, max(0, min(size, self.size - start))
        )
        window.is_cut, window.parent = window.size < size, self
        return window

    def alone(self) -> "Stream":
        """The same bytes, without what has been learnt of them."""
        return Stream(self.name, self._handle, self._start, self.size)

    def read(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes; fewer only at the end."""
        buffer = bytearray(max(0, min(count, self.size - offset)))
        self.read_into(offset, memoryview(buffer))
        return bytes(buffer)

    def read_into(self, offset: int, buffer: memoryview) -> None:
        while len(buffer):
            count = self._handle.read_into(self._start + offset, buffer)
            if not count:
                cause = f"ends at byte offset {offset}: it has shrunk since it was opened"
                raise refusal(self.name, cause)
            offset, buffer = offset + count, buffer[count:]

    def skip_fill(self, start: int, stop: int) -> int:
        """The first byte in the range that is neither zero nor blank, or else `stop`."""
        chunk_size = 64
        while start < stop:
            chunk = self.read(start, min(chunk_size, stop - start))
            if chunk.translate(None, FILL):  # much faster than lstrip
                return start + len(chunk) - len(chunk.lstrip(FILL))
            start, chunk_size = start + chunk_size, min(2 * chunk_size, 1 << 20)
        return stop

    @staticmethod
    def scratch(count: int, width: int) -> NDArray[np.uint8]:
        """A buffer for `gather` to use again and again, which spares mapping fresh pages."""
        return np.empty(count * (width + _DENSE), np.uint8)

    def gather(
        self, offsets: NDArray[np.int64], width: int, scratch: NDArray[np.uint8] | None = None
    ) -> NDArray[np.uint8]:
        """A row of `width` bytes from each offset; perhaps a view of `scratch`."""
        steps = np.diff(offsets)
        step = int(steps[0]) if len(steps) else width
        if len(offsets) and width <= step <= width + _DENSE and (steps == step).all():
            size = step * len(steps) + width
            stretch = np.empty(size, np.uint8) if scratch is None else scratch[:size]
            self.read_into(int(offsets[0]), stretch.data)
            return np.ndarray((len(offsets), width), np.uint8, stretch, 0, (step, 1))
        if len(offsets) <= _GATHER_BATCH:
            return self._gather(offsets, width)
        rows = np.empty((len(offsets), width), np.uint8)
        for at in range(0, len(offsets), _GATHER_BATCH):
            rows[at : at + _GATHER_BATCH] = self._gather(offsets[at : at + _GATHER_BATCH], width)
        return rows

    def _gather(self, offsets: NDArray[np.int64], width: int) -> NDArray[np.uint8]:
        if len(offsets) and np.ptp(offsets) < len(offsets) * _DENSE:
            stretch = np.empty(np.ptp(offsets) + width, np.uint8)
            self.read_into(int(offsets.min()), stretch.data)
            return _rows(stretch.data, offsets - offsets.min(), width)
        descriptor, end = self._handle.descriptor, self._start + self.size
        if descriptor is not None and len(offsets) >= _WORTH_MAPPING:
            with (
                contextlib.suppress(OSError, ValueError),  # not every file can be mapped
                mmap.mmap(descriptor, end, access=mmap.ACCESS_READ) as mapped,
            ):
                return _rows(mapped, offsets + self._start, width)
        rows = np.empty((len(offsets), width), np.uint8)
        for offset, row in zip(offsets.tolist(), rows, strict=True):
            self.read_into(offset, row.data)
        return rows


def _rows(
    buffer: memoryview | mmap.mmap, offsets: NDArray[np.int64], width: int
) -> NDArray[np.uint8]:
    """Copies, by way of a view with a row at every byte."""
    return np.ndarray((len(buffer) - width + 1, width), np.uint8, buffer, 0, (1, 1))[offsets]


class StreamFile(io.RawIOBase):
    """A stream as the file object that the standard library's archive readers want."""

    def __init__(self, stream: Stream) -> None:
        # A copy, so that an archive reader kept as the stream's index makes no cycle.
        self._stream = stream.alone()
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (0, self._position, self._stream.size)[whence]
        if position < 0:
            raise OSError("seek before the start of the file")
        self._position = position
        return position

    def read(self, size: int = -1) -> Any:
        # Not readinto: the base class would allocate whatever size an archive claims.
        data = self._stream.read(self._position, self._stream.size if size < 0 else size)
        self._position += len(data)
        return data
