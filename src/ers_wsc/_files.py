"""Bytes that many threads, and forked processes, can read at any position."""

import io
import os
import platform
import threading
import weakref
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ers_wsc._issues import refusal

FILL = b"\0 "

_DENSE = 4096  # bytes from row to row, below which it is cheaper to read the gaps too
_GATHER_BYTES = 8 << 20


class Stamp(NamedTuple):
    """Tells whether a file has been written to."""

    size: int
    machine: str | None = None
    modified: int | None = None

    def matches(self, other: "Stamp") -> bool:
        """A worker on another machine may have a copy, with a time of its own."""
        is_rewritten = self.machine == other.machine and self.modified != other.modified
        return self.size == other.size and not is_rewritten


class Handle:
    """An open file. One of our own closes when the last stream on it is dropped."""

    def __init__(self, file: IO[bytes], *, owned: bool, is_spool: bool = False) -> None:
        self.file, self.is_spool = file, is_spool
        self.lock = threading.Lock()
        # A forked process shares the file's position, so it is best never to use that.
        self.is_plain = isinstance(getattr(file, "raw", file), io.FileIO) and hasattr(os, "preadv")
        if owned:
            weakref.finalize(self, file.close)

    def read(self, position: int, count: int) -> bytes:
        if self.is_plain:
            return os.pread(self.file.fileno(), count, position)
        with self.lock:
            self.file.seek(position)
            return self.file.read(count)

    def read_into(self, position: int, buffer: memoryview) -> int:
        if self.is_plain:
            return os.preadv(self.file.fileno(), [buffer], position)
        data = self.read(position, len(buffer))
        buffer[: len(data)] = data
        return len(data)


class Stream:
    """A range of an open file. It is never mapped: a file that shrank would then kill Python."""

    def __init__(self, name: str, handle: Handle, start: int, size: int) -> None:
        self.name, self.size = name, size
        self._handle, self._start = handle, start
        self.is_cut = False
        """Whether its container broke off before it did."""
        self.parent: Stream | None = None
        """An unpacked container, kept for the sake of its other members."""

    @classmethod
    def over(cls, name: str, file: IO[bytes], *, owned: bool) -> "Stream":
        handle = Handle(file, owned=owned)
        file.seek(0, os.SEEK_END)
        return cls(name, handle, 0, file.tell())

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> "Stream":
        return cls.over(name, io.BytesIO(content), owned=False)

    @property
    def is_spooled(self) -> bool:
        """Whether it took unpacking or fetching to get."""
        return self._handle.is_spool

    def stamp(self) -> Stamp:
        if self.is_spooled or not self._handle.is_plain:
            return Stamp(self.size)
        status = os.fstat(self._handle.file.fileno())
        return Stamp(status.st_size, platform.node(), status.st_mtime_ns)

    def require(self, stamp: Stamp) -> None:
        if not stamp.matches(self.stamp()):
            raise refusal(self.name, "has changed since it was opened; open it again")

    def window(self, name: str, start: int, size: int) -> "Stream":
        window = Stream(
            name, self._handle, self._start + start, max(0, min(size, self.size - start))
        )
        window.is_cut, window.parent = window.size < size, self
        return window

    def read(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes; fewer only at the end."""
        count = max(0, min(count, self.size - offset))
        try:
            if len(content := self._handle.read(self._start + offset, count)) == count:
                return content
        except OSError:
            pass  # the slower way below names the place
        buffer = bytearray(count)
        self.read_into(offset, memoryview(buffer))
        return bytes(buffer)

    def read_into(self, offset: int, buffer: memoryview) -> None:
        while len(buffer):
            try:
                count = self._handle.read_into(self._start + offset, buffer)
            except OSError as error:
                cause = f"cannot be read at byte offset {offset}: {error.strerror or error}"
                raise refusal(self.name, cause) from error
            if not count:
                cause = f"ends at byte offset {offset}: it has shrunk since it was opened"
                raise refusal(self.name, cause)
            offset, buffer = offset + count, buffer[count:]

    def skip_fill(self, start: int, stop: int, fill: bytes = FILL) -> int:
        """The first byte in the range that is neither zero nor blank, or else `stop`."""
        chunk_size = 64
        while start < stop:
            chunk = self.read(start, min(chunk_size, stop - start))
            if chunk.translate(None, fill):  # much faster than lstrip
                return start + len(chunk) - len(chunk.lstrip(fill))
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
        count = len(offsets)
        step = int(offsets[1] - offsets[0]) if count > 1 else width
        is_dense = count and width <= step <= width + _DENSE and (np.diff(offsets) == step).all()
        if is_dense and (scratch is not None or step < 2 * width or count * step < _GATHER_BYTES):
            size = step * (count - 1) + width
            stretch = np.empty(size, np.uint8) if scratch is None else scratch[:size]
            self.read_into(int(offsets[0]), stretch.data)
            return np.ndarray((count, width), np.uint8, stretch, 0, (step, 1))
        if self._handle.is_plain and width < _DENSE and count:
            descriptor, places = self._handle.file.fileno(), (offsets + self._start).tolist()
            try:
                content = bytearray().join([os.pread(descriptor, width, at) for at in places])
                return np.frombuffer(content, np.uint8).reshape(count, width)
            except (OSError, ValueError):
                pass  # the slower way below names the place
        rows = np.empty((count, width), np.uint8)
        for offset, row in zip(offsets.tolist(), rows, strict=True):
            self.read_into(offset, row.data)
        return rows

    def file(self, position: int = 0) -> IO[bytes]:
        """As the file object that archive readers want, with a position of its own."""
        file: Any = _StreamFile(self, position)
        return file  # type: ignore[no-any-return]


class _StreamFile(io.RawIOBase):
    def __init__(self, stream: Stream, position: int) -> None:
        self._stream, self._position = stream, position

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
