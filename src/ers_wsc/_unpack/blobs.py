"""Recipes for byte streams. A blob holds nothing open, so thousands can be kept or pickled."""

import bz2
import contextlib
import gzip
import io
import lzma
import tempfile
import uuid
import weakref
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from ers_wsc._issues import FormatError, LimitError, refusal
from ers_wsc._unpack.streams import Stream

HEAD_SIZE = 256 << 10
"""How much of a file decides what it is."""
MAX_UNPACKED = 16 << 30
UNPACK_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
)

_open_streams: weakref.WeakValueDictionary[uuid.UUID, Stream] = weakref.WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Blob(ABC):
    name: str
    folder: str
    """Blobs in one folder may be the files of one tape."""
    token: uuid.UUID = field(default_factory=uuid.uuid4, kw_only=True, repr=False)

    def open(self) -> Stream:
        """The bytes, shared with whoever else has them open."""
        stream = _open_streams.get(self.token)
        if stream is None:
            stream = _open_streams[self.token] = self._open()
        return stream

    def head(self) -> bytes:
        """The first bytes, or the first after a long wiped stretch."""
        stream = self.open()
        start = stream.skip_fill(0, stream.size)
        return stream.read(start if HEAD_SIZE // 2 < start < stream.size else 0, HEAD_SIZE)

    @abstractmethod
    def _open(self) -> Stream: ...

    def _from_file(self, file: IO[bytes], *, owned: bool) -> Stream:
        unpacking = gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile | zipfile.ZipExtFile
        if file.seekable() and not isinstance(file, unpacking):
            return Stream.over(self.name, file, owned=owned)
        with file if owned else contextlib.nullcontext():
            if file.seekable():
                file.seek(0)
            return self._spool(self._guarded(chunks_of(file)), MAX_UNPACKED)

    def _guarded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """EOFError stays: it marks a break, with all that came before it sound."""
        try:
            yield from chunks
        except (EOFError, FormatError):
            raise
        except UNPACK_ERRORS as error:
            raise refusal(self.name, f"cannot be unpacked: {error}") from error

    def _spool(self, chunks: Iterator[bytes], limit: int) -> Stream:
        """Copy to a nameless temporary file, for the sake of random access."""
        with contextlib.ExitStack() as on_failure:
            file = on_failure.enter_context(tempfile.TemporaryFile())
            is_cut = False
            try:
                for chunk in chunks:
                    file.write(chunk)
                    if file.tell() > limit:
                        raise too_large(self.name, limit)
            except EOFError:
                is_cut = True
            file.flush()
            on_failure.pop_all()
        stream = Stream.over(self.name, file, owned=True)
        stream.is_cut = is_cut
        return stream


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    read = getattr(file, "read1", file.read)  # `read` would drop what precedes a cut
    while chunk := read(HEAD_SIZE):
        yield chunk


def too_large(name: str, limit: int) -> LimitError:
    return LimitError.of(
        name, f"unpacks to more than the limit of {limit >> 20:,} MiB; unpack it yourself"
    )


@dataclass(frozen=True, eq=False)
class LocalFile(Blob):
    path: str

    def _open(self) -> Stream:
        return self._from_file(io.FileIO(self.path), owned=True)


@dataclass(frozen=True, eq=False)
class RemoteFile(Blob):
    filesystem: Any
    path: str

    def _open(self) -> Stream:
        file = self.filesystem.open(self.path, "rb")
        # Some file systems hand every caller the same object, so it is not ours to close.
        return self._from_file(file, owned=not isinstance(file, io.BytesIO))


@dataclass(frozen=True, eq=False)
class FileObject(Blob):
    file: IO[bytes]

    def _open(self) -> Stream:
        return self._from_file(self.file, owned=False)


@dataclass(frozen=True, eq=False)
class Window(Blob):
    """A member that its archive stores as it is."""

    parent: Blob
    start: int
    size: int

    def _open(self) -> Stream:
        return self.parent.open().window(self.name, self.start, self.size)


@dataclass(frozen=True, eq=False)
class Packed(Blob):
    """Bytes that must be unpacked from their start."""

    parent: Blob
    unpack: Callable[[Stream], Iterator[bytes]]
    """Generates the bytes from the parent's stream."""
    limit: int

    def head(self) -> bytes:
        """Unpacks no more than that, so that unrelated files and bombs cost nothing."""
        head = bytearray()
        parent = self.parent.open()
        with contextlib.suppress(EOFError):
            for chunk in self._guarded(self.unpack(parent)):
                head += chunk
                if len(head) >= HEAD_SIZE:
                    break
        return bytes(head[:HEAD_SIZE])

    def _open(self) -> Stream:
        parent = self.parent.open()
        stream = self._spool(self._guarded(self.unpack(parent)), self.limit)
        stream.parent = parent
        return stream
