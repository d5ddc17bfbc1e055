"""Read the files that lie within a container."""

import io
import os
from collections.abc import Callable
from typing import IO, Any, cast

from ers_wsc._files import Stream
from ers_wsc._sources.files import (
    MAX_UNPACKED,
    EarlyStop,
    Place,
    SequentialFile,
    SourceFile,
    Write,
    unpacking,
)


class StoredMember(SourceFile):
    """Reads a member that its archive stores uncompressed."""

    def __init__(self, place: Place, parent: SourceFile, start: int, size: int) -> None:
        super().__init__(place)
        self.parent, self.start, self.size = parent, start, size

    def open(self) -> Stream:
        return part_of(self.parent.open(), self.name, self.start, self.size)

    def keep(self) -> Stream:
        self.parent.keep()
        return self.open()


class CompressedFile(SequentialFile):
    """Reads the bytes of `parent` through `unpack`."""

    def __init__(
        self,
        place: Place,
        parent: SourceFile,
        unpack: Callable[[Stream, Write], None],
        limit: int = MAX_UNPACKED,
    ) -> None:
        super().__init__(place, limit)
        self.parent, self.unpack = parent, unpack

    def copy_to(self, write: Write, *, may_stop_early: bool) -> None:
        packed = self.parent.open()
        stamp = packed.stamp()
        with unpacking(self.name):
            self.unpack(packed, write)
        packed.require_unchanged(stamp)

    def _copy(self, early_stop: EarlyStop | None) -> Stream:
        packed = self.parent.open()
        stream = super()._copy(early_stop)
        if packed.handle.is_temporary:
            stream.parent = packed
        return stream


def part_of(stream: Stream, name: str, start: int, size: int) -> Stream:
    """Return a stretch of `stream` as a stream of its own, which is cut if it passes the end."""
    part = Stream(name, stream.handle, stream.start + start, max(0, min(size, stream.size - start)))
    part.is_cut, part.parent = part.size < size, stream
    return part


def as_file(stream: Stream, position: int = 0) -> IO[bytes]:
    """Return the file object that archive readers want, with a position of its own."""
    return cast(IO[bytes], _StreamFile(stream, position))


class _StreamFile(io.RawIOBase):
    def __init__(self, stream: Stream, position: int) -> None:
        self._stream, self._position = stream, position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._stream.size}
        position = origins[whence] + offset
        if position < 0:
            raise OSError("seek before the start of the file")
        self._position = position
        return position

    def read(self, size: int = -1) -> Any:
        # With readinto, the base class would allocate whatever size an archive claims.
        data = self._stream.read(self._position, self._stream.size if size < 0 else size)
        self._position += len(data)
        return data
