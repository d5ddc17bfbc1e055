"""Read a file's bytes at any position, from many threads or forked processes at once."""

import io
import os
import socket
import threading
import weakref
from typing import IO, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ers_wsc._issues import file_error

Source = str | os.PathLike[str] | IO[bytes]
"""A path, a URL or a binary file."""

IS_WINDOWS = os.name == "nt"

FILL = b"\0 "
"""The bytes that records and files are padded with."""

# Reading up to this many bytes between rows is cheaper than skipping them.
_MAX_SKIPPED = 4096
_MAX_STRETCH = 8 << 20


class Stamp(NamedTuple):
    """A file's size and modification time, which show whether it has been written to."""

    size: int
    machine: str | None = None
    modified: int | None = None

    def matches(self, other: "Stamp") -> bool:
        # A worker on another machine may have a copy, with a time of its own.
        is_rewritten = self.machine == other.machine and self.modified != other.modified
        return self.size == other.size and not is_rewritten


class Handle:
    """An open file. If we opened the file, it is closed when its last stream is dropped."""

    def __init__(self, file: IO[bytes], *, owned: bool, is_temporary: bool = False) -> None:
        self.file, self.is_temporary = file, is_temporary
        self.lock = threading.Lock()
        self.is_on_disk = isinstance(getattr(file, "raw", file), io.FileIO)
        # A forked process shares the file's position, so `pread`, which needs none, is safest.
        self.can_pread = self.is_on_disk and hasattr(os, "preadv")
        if owned:
            weakref.finalize(self, file.close)

    def read(self, position: int, count: int) -> bytes:
        if self.can_pread:
            return os.pread(self.file.fileno(), count, position)
        with self.lock:
            self.file.seek(position)
            return self.file.read(count)

    def read_into(self, position: int, buffer: memoryview) -> int:
        if self.can_pread:
            return os.preadv(self.file.fileno(), [buffer], position)
        data = self.read(position, len(buffer))
        buffer[: len(data)] = data
        return len(data)


class Stream:
    """The bytes of an open file, or of one stretch of it.

    A file is never mapped into memory, because Python would crash if a mapped file shrank.
    """

    def __init__(self, name: str, handle: Handle, start: int, size: int) -> None:
        self.name, self.handle, self.start, self.size = name, handle, start, size
        self.is_cut = False
        """Whether the stream comes from a truncated container."""
        self.parent: Stream | None = None
        """The container that the stream comes from. It stays open for the other members."""

    @classmethod
    def of_file(cls, name: str, file: IO[bytes], *, owned: bool) -> "Stream":
        handle = Handle(file, owned=owned)
        file.seek(0, os.SEEK_END)
        return cls(name, handle, 0, file.tell())

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> "Stream":
        return cls.of_file(name, io.BytesIO(content), owned=False)

    def stamp(self) -> Stamp:
        if self.handle.is_temporary or not self.handle.is_on_disk:
            return Stamp(self.size)
        status = os.fstat(self.handle.file.fileno())
        # On Windows, `platform.node` would query WMI, a service that may be absent.
        return Stamp(status.st_size, socket.gethostname(), status.st_mtime_ns)

    def require_unchanged(self, stamp: Stamp) -> None:
        if not stamp.matches(self.stamp()):
            raise file_error(self.name, "has changed since it was opened; open it again")

    def read(self, offset: int, count: int) -> bytes:
        """Read `count` bytes, or fewer at the end."""
        count = max(0, min(count, self.size - offset))
        try:
            content = self.handle.read(self.start + offset, count)
            if len(content) == count:
                return content
        except OSError:
            pass  # The slower way below reports the offset of the error.
        buffer = bytearray(count)
        self._read_into(offset, memoryview(buffer))
        return bytes(buffer)

    def read_rows(
        self, offsets: NDArray[np.int64], width: int, buffer: NDArray[np.uint8] | None = None
    ) -> NDArray[np.uint8]:
        """Read `width` bytes at each offset, as the rows of an array that may lie in `buffer`."""
        count, step = len(offsets), _even_step(offsets, width)
        if step and (buffer is not None or count * step < _MAX_STRETCH):
            size = step * (count - 1) + width
            stretch = np.empty(size, np.uint8) if buffer is None else buffer[:size]
            self._read_into(int(offsets[0]), stretch.data)
            return np.ndarray((count, width), np.uint8, stretch, strides=(step, 1))
        if self.handle.can_pread and width < _MAX_SKIPPED:
            # Opening a tape spends most of its time here, on the products' headers.
            descriptor, places = self.handle.file.fileno(), (offsets + self.start).tolist()
            try:
                content = bytearray().join([os.pread(descriptor, width, at) for at in places])
                return np.frombuffer(content, np.uint8).reshape(count, width)
            except (OSError, ValueError):
                pass  # The slower way below reports the offset of the error.
        rows = np.empty((count, width), np.uint8)
        for offset, row in zip(offsets.tolist(), rows, strict=True):
            self._read_into(offset, row.data)
        return rows

    def skip_fill(self, start: int, stop: int, fill: bytes = FILL) -> int:
        """Return the offset of the first byte in the range that is not `fill`, or else `stop`."""
        chunk_size = 64
        while start < stop:
            chunk = self.read(start, min(chunk_size, stop - start))
            if chunk.translate(None, fill):  # This is much faster than lstrip.
                return start + len(chunk) - len(chunk.lstrip(fill))
            start, chunk_size = start + chunk_size, min(2 * chunk_size, 1 << 20)
        return stop

    def _read_into(self, offset: int, buffer: memoryview) -> None:
        while len(buffer):
            try:
                count = self.handle.read_into(self.start + offset, buffer)
            except OSError as error:
                cause = f"cannot be read at byte offset {offset}: {error.strerror or error}"
                raise file_error(self.name, cause) from error
            if not count:
                cause = f"ends at byte offset {offset}; the file has shrunk since it was opened"
                raise file_error(self.name, cause)
            offset, buffer = offset + count, buffer[count:]


def row_buffer(count: int, width: int) -> NDArray[np.uint8]:
    """Make a buffer for `Stream.read_rows`. Reusing a buffer is faster than allocating memory."""
    return np.empty(count * (width + _MAX_SKIPPED), np.uint8)


def _even_step(offsets: NDArray[np.int64], width: int) -> int | None:
    """Return the distance from row to row, if it is constant and short enough for one read."""
    if len(offsets) < 2:
        return width if len(offsets) else None
    step = int(offsets[1] - offsets[0])
    if width <= step <= width + _MAX_SKIPPED and (offsets[1:] - offsets[:-1] == step).all():
        return step
    return None


class Openable(Protocol):
    """A file that can be opened whenever it is needed: on disk, in a container or on a server."""

    @property
    def name(self) -> str: ...

    def open(self) -> Stream: ...


class LocalFile:
    """A file on disk. It holds nothing open, so it can be pickled."""

    def __init__(self, name: str) -> None:
        self.name, self.path = name, os.path.abspath(name)

    def open(self) -> Stream:
        return Stream.of_file(self.name, io.FileIO(self.path), owned=True)
