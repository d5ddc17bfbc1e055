"""Represent files on disk, in containers and on servers.

A `ByteSource` keeps no file open, so thousands of them can be stored or pickled.
"""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import re
import tempfile
import uuid
import weakref
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import IO, Any, ClassVar, NamedTuple, Self

from ers_wsc._files import FILL, Handle, Stream
from ers_wsc._issues import FormatError, Issue, LimitError, file_error

PEEK_SIZE = 256 << 10
"""The number of bytes at the start of a file that are used to identify it."""
MAX_UNPACKED = 16 << 30
NO_LIMIT = 1 << 62
MAX_LEADING_BLANKS = 256 << 20
"""How many leading zeros or blanks to unpack in search of a tape. A full tape is 170 MB."""
UNPACK_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
)
# These are the whole messages of xz and zstd. Other messages may quote any file's name.
_DICTIONARY_TOO_LARGE = re.compile(
    r"Memory usage limit (was )?exceeded|[\w :]*Frame requires too much memory for decoding"
)

Write = Callable[[bytes], None]
IsWanted = Callable[[bytes], bool]
"""A function that decides from some of a file's bytes whether the rest is needed."""

# Streams that were expensive to create are shared for as long as any reference to them exists.
_open_streams: weakref.WeakValueDictionary[uuid.UUID, Stream] = weakref.WeakValueDictionary()
# A Dask worker receives new copies of its sources with each task, so it keeps the last few streams
# here.
_kept_for_tasks: deque[Stream] = deque(maxlen=4)

_SHARED_UP_TO = 64 << 20
"""Small streams share a temporary file up to this size, so that thousands can be open.

The file is deleted when its last stream is released. Streams are kept by a search (`WalkCache`), by
an index (`OpenFiles`), and by a remote file, which is therefore downloaded only once.
"""

_idle: list[weakref.ref[Handle]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class NotExaminedError(FormatError):
    """A container is recognised but not opened. Among other files, this is only a warning."""

    @classmethod
    def of(cls, file: str, cause: str) -> "NotExaminedError":
        return cls(Issue("warning", file, cause))


class Place(NamedTuple):
    name: str
    """The name shown to the user. It never contains a password or a query string."""
    folder: Hashable
    """Identifies the file's folder. Files in the same folder may belong to the same tape."""
    identity: Hashable
    """Uniquely identifies the file, regardless of the path by which it was reached."""


class ByteSource(ABC):
    """A file on disk, in a container or on a server."""

    def __init__(self, place: Place) -> None:
        self.place, self.name = place, place.name

    @abstractmethod
    def open(self) -> Stream: ...

    def peek(self, is_wanted: IsWanted, search_limit: int = 0) -> tuple[Stream, bool]:
        """Open the file, or only its start if the rest is unwanted and expensive to get.

        Up to `search_limit` bytes are unpacked in search of wanted data. The returned flag is true
        if the stream is the whole file.
        """
        return self.open(), True

    def keep(self) -> Stream:
        """Open the file, and keep what was unpacked for as long as this object lives."""
        return self.open()


class DiskSource(ByteSource):
    def __init__(self, place: Place, path: str) -> None:
        super().__init__(place)
        self.path = path

    def open(self) -> Stream:
        return Stream.of_file(self.name, io.FileIO(self.path), owned=True)


class UnreachableSource(ByteSource):
    """A placeholder for something that a listing could not reach, so that it gets an outcome."""

    def __init__(self, place: Place, error: OSError | FormatError) -> None:
        super().__init__(place)
        self.error = error

    def open(self) -> Stream:
        raise self.error


class EmptySource(ByteSource):
    """A device, a pipe in a folder, or a link in an archive. It is treated as an empty file."""

    def open(self) -> Stream:
        return Stream.of_bytes(self.name, b"")


class SeekableSource(ByteSource):
    """A seekable file object that the user opened."""

    def __init__(self, place: Place, file: IO[bytes]) -> None:
        super().__init__(place)
        self.file, self._key = file, uuid.uuid4()

    def open(self) -> Stream:
        # All readers must share one stream, because its lock protects the file's position.
        stream = _open_streams.get(self._key) or Stream.of_file(self.name, self.file, owned=False)
        return _open_streams.setdefault(self._key, stream)


class SequentialSource(ByteSource):
    """A file that can only be read from its start, and so is copied to a temporary file."""

    CAN_REPEAT: ClassVar[bool] = True
    """Whether copying the file again is cheap. If it is not, the copy is kept."""

    def __init__(self, place: Place, limit: int = MAX_UNPACKED) -> None:
        super().__init__(place)
        self.limit = limit
        self._key, self._process = uuid.uuid4(), os.getpid()
        self._kept: Stream | None = None

    @abstractmethod
    def copy_to(self, write: Write, *, may_stop_early: bool) -> None:
        """Pass all the file's bytes to `write`.

        EOFError means that the data ended early, and that the bytes written so far are valid.
        """

    def open(self) -> Stream:
        return _open_streams.get(self._key) or self._copy(None)

    def peek(self, is_wanted: IsWanted, search_limit: int = 0) -> tuple[Stream, bool]:
        early_stop = EarlyStop(self.name, is_wanted, search_limit if self.CAN_REPEAT else None)
        try:
            return _open_streams.get(self._key) or self._copy(early_stop), True
        except UnwantedError:
            return Stream.of_bytes(self.name, early_stop.head), False

    def keep(self) -> Stream:
        self._kept = self.open()
        return self._kept

    def _copy(self, early_stop: "EarlyStop | None") -> Stream:
        def write(chunk: bytes) -> None:
            if early_stop:
                early_stop.look_at(chunk)
            if spool.size + len(chunk) > self.limit:
                raise too_large(self.name, self.limit)
            spool.write(chunk)

        is_cut = False
        with Spool(self.name) as spool:
            try:
                self.copy_to(write, may_stop_early=early_stop is not None)
            except EOFError:
                is_cut = True
            stream = spool.stream()
        stream.is_cut = is_cut
        _open_streams[self._key] = stream
        if not self.CAN_REPEAT:
            self._kept = stream
        if self._process != os.getpid():
            _kept_for_tasks.append(stream)
        return stream

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_kept": None}


class PipeSource(SequentialSource):
    """An open file that cannot seek backwards, or can do so only by unpacking again."""

    CAN_REPEAT = False

    def __init__(self, place: Place, file: IO[bytes]) -> None:
        super().__init__(place)
        self.file = file

    def peek(self, is_wanted: IsWanted, search_limit: int = 0) -> tuple[Stream, bool]:
        return self.open(), True

    def copy_to(self, write: Write, *, may_stop_early: bool) -> None:
        with unpacking(self.name):
            if self.file.seekable():
                self.file.seek(0)
            copy_file(self.file, write)


class UnwantedError(Exception):
    """Raised by `EarlyStop` to stop a copy."""


class EarlyStop:
    """Stop a copy if no tape data appears within `search_limit` bytes.

    Zeros or blanks at the start do not count towards the limit, because they may be the erased
    start of a tape. If the limit is None, only the first `PEEK_SIZE` bytes are searched, whatever
    they contain.
    """

    def __init__(self, name: str, is_wanted: IsWanted, search_limit: int | None) -> None:
        self.name, self.is_wanted, self.search_limit = name, is_wanted, search_limit or 0
        self.head = b""
        self._window, self._seen, self._is_satisfied = bytearray(), 0, False
        self._skips_blanks = search_limit is not None

    def look_at(self, chunk: bytes) -> None:
        if self._is_satisfied:
            return
        self._window += chunk
        if len(self._window) < PEEK_SIZE:
            return
        window = bytes(self._window)
        self._window.clear()
        self._seen += len(window)
        self.head = self.head or window[:PEEK_SIZE]
        self._is_satisfied = not is_blank(window) and self.is_wanted(window)
        # The window in which the blanks end may contain too little data to recognise a tape.
        self._skips_blanks = self._skips_blanks and is_blank(window[: PEEK_SIZE // 2])
        if self._skips_blanks and self._seen > MAX_LEADING_BLANKS:
            raise NotExaminedError.of(
                self.name,
                f"holds no WSC.FDC tape in its first {MAX_LEADING_BLANKS >> 20} MiB, which are all "
                "zeros or blanks, so the rest was not examined; unpack it with another tool "
                "and read the result",
            )
        if not (self._skips_blanks or self._is_satisfied) and self._seen > self.search_limit:
            raise UnwantedError


def is_blank(content: bytes) -> bool:
    return not content.translate(None, FILL)


def from_file_object(place: Place, file: IO[bytes]) -> ByteSource:
    is_unpacking = isinstance(
        file, gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile | zipfile.ZipExtFile
    )
    return (
        PipeSource(place, file)
        if is_unpacking or not file.seekable()
        else SeekableSource(place, file)
    )


def in_memory(content: bytes) -> ByteSource:
    return SeekableSource(Place("", "", ""), io.BytesIO(content))


def copy_file(file: IO[bytes], write: Write) -> None:
    read = getattr(file, "read1", file.read)  # `read` would discard the data before a truncation.
    while chunk := read(PEEK_SIZE):
        write(chunk)


def too_large(name: str, limit: int) -> LimitError:
    cause = (
        f"unpacks to more than the limit of {limit >> 20:,} MiB; unpack it with another tool and "
        "read the result"
    )
    return LimitError.of(name, cause)


@contextlib.contextmanager
def unpacking(name: str) -> Iterator[None]:
    """Convert the errors of a decompressor into a `FormatError` that names the file."""
    try:
        yield
    except (EOFError, FormatError):
        raise
    except UNPACK_ERRORS as error:
        cause = f"cannot be unpacked: {error}"
        if _DICTIONARY_TOO_LARGE.fullmatch(str(error)):
            cause += "; unpack it with `xz -d` or `zstd -d --long=31`, and open the result"
        raise file_error(name, cause) from error


def start_of(source: ByteSource) -> bytes:
    """Read the first `PEEK_SIZE` bytes of a file, and unpack or fetch no more."""
    stream, _ = source.peek(lambda _: False)
    return stream.read(0, PEEK_SIZE)


class Spool:
    """Stores one stream in a temporary file.

    Leaving the `with` block frees the space, unless `stream` has been called.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self.size = 0
        self._kept = 0
        with self._explained():
            self._handle = _take_idle() or Handle(
                tempfile.TemporaryFile(buffering=0),  # noqa: SIM115 (the handle closes it)
                owned=True,
                is_temporary=True,
            )
        with self._handle.lock:
            self._start = self._handle.file.seek(0, os.SEEK_END)

    def write(self, chunk: bytes) -> None:
        rest = memoryview(chunk)
        with self._explained(), self._handle.lock:
            self._handle.file.seek(self._start + self.size)
            while rest:
                rest = rest[self._handle.file.write(rest) :]
        self.size += len(chunk)

    def stream(self) -> Stream:
        self._kept = self.size
        return Stream(self._name, self._handle, self._start, self.size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._handle.lock:
            self._handle.file.truncate(self._start + self._kept)
        if self._start + self._kept < _SHARED_UP_TO:
            _idle.append(weakref.ref(self._handle))
        del self._handle  # A traceback may keep this object alive, but must not keep the file open.

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = (
                f"cannot be unpacked or fetched into the temporary folder {tempfile.tempdir}: "
                f"{error.strerror}. Set TMPDIR to a folder with enough free space"
            )
            raise file_error(self._name, cause) from error


def _take_idle() -> Handle | None:
    """Take a shared file that is still open and that no spool is writing to, if there is one."""
    with contextlib.suppress(IndexError):
        while True:
            reference = _idle.pop()
            handle = reference()
            if handle:
                return handle
    return None
