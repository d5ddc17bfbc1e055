"""Recipes for byte streams. A source holds no file open, so thousands can be kept or pickled."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import uuid
import weakref
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any, ClassVar, NamedTuple

from ers_wsc._files import FILL, Stream
from ers_wsc._issues import FormatError, LimitError, NotExaminedError, refusal
from ers_wsc._sources.spool import Spool

HEAD_SIZE = 256 << 10
"""How much of a file decides what it is."""
MAX_UNPACKED = 16 << 30
MAX_WIPED = 256 << 20
"""How far to unpack zeros in the hope of a tape. A full one has 170 MB."""
UNPACK_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
)

Write = Callable[[bytes], None]
Interest = Callable[[bytes], object]
"""Tells from a file's head whether the rest is wanted."""

_open_streams: weakref.WeakValueDictionary[uuid.UUID, Stream] = weakref.WeakValueDictionary()
_kept_for_tasks: deque[Stream] = deque(maxlen=4)


class Place(NamedTuple):
    name: str
    """What is shown. It never holds a password or a query string."""
    folder: Hashable
    """Blobs in one folder may be the files of one tape."""
    identity: Hashable
    """Equal for one file by whichever path it was reached, and for no other."""


@dataclass(frozen=True, eq=False, repr=False)
class SourceFile(ABC):
    place: Place
    token: uuid.UUID = field(default_factory=uuid.uuid4, kw_only=True)
    process: int = field(default_factory=os.getpid, kw_only=True)

    @property
    def name(self) -> str:
        return self.place.name

    def open(self) -> Stream:
        """The bytes. What had to be spooled is shared with whoever else has it open."""
        return _open_streams.get(self.token) or self._shared(self._open())

    def peek(self, is_wanted: Interest, search_limit: int = 0) -> tuple[bytes, Stream | None]:
        """The head, and the bytes unless they are unwanted and would be costly to get.

        `search_limit` is how many bytes to unpack in search of something that is wanted.
        """
        stream = self.open()
        return stream.read(0, HEAD_SIZE), stream

    @abstractmethod
    def _open(self) -> Stream: ...

    def _shared(self, stream: Stream) -> Stream:
        if stream.is_spooled:
            _open_streams[self.token] = stream
            if self.process != os.getpid():  # a worker gets the source anew with each task
                _kept_for_tasks.append(stream)
        return stream


@dataclass(frozen=True, eq=False, repr=False)
class UnreachableFile(SourceFile):
    """Stands for what a listing could not reach, so that it gets an outcome like any file."""

    error: OSError | FormatError

    def _open(self) -> Stream:
        raise self.error


@dataclass(frozen=True, eq=False, repr=False)
class SpecialFile(SourceFile):
    """A device, a pipe or a link in an archive: there is nothing in it to read."""

    def _open(self) -> Stream:
        return Stream.of_bytes(self.name, b"")


@dataclass(frozen=True, eq=False, repr=False)
class StoredMember(SourceFile):
    """A member that its archive stores as it is."""

    parent: SourceFile
    start: int
    size: int

    def _open(self) -> Stream:
        return self.parent.open().window(self.name, self.start, self.size)


class _UnwantedError(Exception):
    pass


class EarlyStop:
    """Stop unpacking if no tape data appears within `search_limit` bytes."""

    def __init__(self, name: str, is_wanted: Interest, search_limit: int | None) -> None:
        self.name, self.is_wanted, self.search_limit = name, is_wanted, search_limit
        self.head, self.is_satisfied = b"", False
        self._window, self._seen, self._is_blank = bytearray(), 0, search_limit is not None

    def write(self, chunk: bytes) -> None:
        self._window += chunk
        if len(self._window) < HEAD_SIZE:
            return
        window = bytes(self._window)
        self.head, self._seen = self.head or window[:HEAD_SIZE], self._seen + len(window)
        self._window.clear()
        is_blank = not window.translate(None, FILL)
        self.is_satisfied = not is_blank and bool(self.is_wanted(window))
        # A wiped start is no sign either way, and the window that ends it may be too short.
        if self._is_blank and not window[: HEAD_SIZE // 2].translate(None, FILL):
            if self._seen > MAX_WIPED:
                raise NotExaminedError.of(
                    self.name,
                    f"holds no WSC.FDC tape in its first {MAX_WIPED >> 20} MiB, which are all "
                    "zeros or blanks, and the rest was not examined; unpack it yourself",
                )
        elif not self.is_satisfied and self._seen > (self.search_limit or 0):
            raise _UnwantedError
        else:
            self._is_blank = False


@dataclass(frozen=True, eq=False, repr=False)
class SequentialFile(SourceFile):
    """Bytes that come only from their start, and go into the spool."""

    limit: int = field(default=MAX_UNPACKED, kw_only=True)
    _pinned: list[Stream] = field(default_factory=list, kw_only=True)
    IS_REPEATABLE: ClassVar[bool] = True
    """Whether pouring again is a small cost. If not, the bytes stay for as long as the source."""

    @abstractmethod
    def copy_to(self, write: Write, *, head_first: bool) -> None:
        """EOFError marks a break, with all that came before it sound."""

    def peek(self, is_wanted: Interest, search_limit: int = 0) -> tuple[bytes, Stream | None]:
        if self.token in _open_streams:
            return super().peek(is_wanted)
        early_stop = EarlyStop(self.name, is_wanted, search_limit if self.IS_REPEATABLE else None)
        try:
            stream = self._shared(self._spooled(early_stop))
        except _UnwantedError:
            return early_stop.head, None
        return stream.read(0, HEAD_SIZE), stream

    def _open(self) -> Stream:
        return self._spooled(None)

    def _spooled(self, early_stop: EarlyStop | None) -> Stream:
        def write(chunk: bytes) -> None:
            if early_stop and not early_stop.is_satisfied:
                early_stop.write(chunk)
            if spool.size + len(chunk) > self.limit:
                raise too_large(self.name, self.limit)
            spool.write(chunk)

        is_cut = False
        with Spool(self.name) as spool:
            try:
                self.copy_to(write, head_first=early_stop is not None)
            except EOFError:
                is_cut = True
            stream = spool.stream()
        stream.is_cut = is_cut
        if not self.IS_REPEATABLE:
            self._pinned.append(stream)
        return stream

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_pinned": []}


@dataclass(frozen=True, eq=False, repr=False)
class CompressedFile(SequentialFile):
    parent: SourceFile
    unpack: Callable[[Stream, Write], None]

    def copy_to(self, write: Write, *, head_first: bool) -> None:
        packed = self.parent.open()
        stamp = packed.stamp()
        with _unpacking(self.name):
            self.unpack(packed, write)
        packed.require(stamp)

    def _spooled(self, early_stop: EarlyStop | None) -> Stream:
        packed = (
            self.parent.open() if isinstance(self.parent, SequentialFile | StoredMember) else None
        )
        stream = super()._spooled(early_stop)
        stream.parent = packed if packed and packed.is_spooled else None
        return stream


@dataclass(frozen=True, eq=False, repr=False)
class Pipe(SequentialFile):
    """A file object that cannot go back, or only by unpacking again."""

    file: IO[bytes]
    IS_REPEATABLE = False

    def peek(self, is_wanted: Interest, search_limit: int = 0) -> tuple[bytes, Stream | None]:
        return SourceFile.peek(self, is_wanted)

    def copy_to(self, write: Write, *, head_first: bool) -> None:
        with _unpacking(self.name):
            if self.file.seekable():
                self.file.seek(0)
            copy(self.file, write)


@dataclass(frozen=True, eq=False, repr=False)
class DiskFile(SourceFile):
    path: str

    def _open(self) -> Stream:
        file = io.FileIO(self.path)
        if file.seekable():
            return Stream.over(self.name, file, owned=True)
        with file:
            return Pipe(self.place, file).open()


@dataclass(frozen=True, eq=False, repr=False)
class FileObject(SourceFile):
    file: IO[bytes]

    @classmethod
    def of(cls, place: Place, file: IO[bytes]) -> SourceFile:
        unpacking = gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile | zipfile.ZipExtFile
        if isinstance(file, unpacking) or not file.seekable():
            return Pipe(place, file)
        return cls(place, file)

    def _open(self) -> Stream:
        return _open_streams.setdefault(self.token, Stream.over(self.name, self.file, owned=False))


def copy(file: IO[bytes], write: Write) -> None:
    read = getattr(file, "read1", file.read)  # `read` would drop what precedes a cut
    while chunk := read(HEAD_SIZE):
        write(chunk)


def too_large(name: str, limit: int) -> LimitError:
    return LimitError.of(
        name, f"unpacks to more than the limit of {limit >> 20:,} MiB; unpack it yourself"
    )


@contextlib.contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except (EOFError, FormatError):
        raise
    except UNPACK_ERRORS as error:
        raise refusal(name, f"cannot be unpacked: {error}") from error
