"""List remote files and fetch each once, retrying a few times after a transient failure.

A request is tried three more times after a dropped connection, a timeout, an FTP reply of 4xx, or
the HTTP status 408, 425, 429, 500, 502, 503 or 504. We wait as long as `Retry-After` asks, up to
60 s each time. A longer wait, or any other status, is reported at once.
"""

import contextlib
import errno
import posixpath
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote

from ers_wsc._issues import FormatError, file_error
from ers_wsc._sources import urls
from ers_wsc._sources.files import (
    NO_LIMIT,
    ByteSource,
    NotExaminedError,
    Place,
    SequentialSource,
    UnreachableSource,
    Write,
)
from ers_wsc._sources.listing import PARTIAL_PREFIX, FileListing, partial_folder, unlisted_folder

T = TypeVar("T")

PAUSES = (0.2, 0.6, 1.8)
"""The seconds to wait before each retry, unless the server asks for longer."""
MAX_PAUSE = 60
_MAX_DEPTH = 32  # A server's folders may link to each other in a loop.


class TransientError(OSError):
    """A failure that may not happen again on a retry."""

    retry_after = 0.0
    """The seconds that the server asks us to wait."""


class Entries(NamedTuple):
    """The paths of a folder's files and of its subfolders."""

    files: list[str]
    subfolders: list[str]
    doubt: str = ""
    """The reason to suspect that the folder has more entries, if there is one."""


@dataclass(frozen=True, repr=False)
class Server(ABC):
    """One kind of server. It holds no connection, so it can be pickled and used after a fork."""

    url: str
    options: Mapping[str, Any]

    @abstractmethod
    def root(self) -> tuple[str, bool]:
        """Return the path that the URL names, and whether it is a folder."""

    def parent(self, path: str) -> str:
        return posixpath.dirname(path)

    @abstractmethod
    def place(self, path: str) -> Place: ...

    @abstractmethod
    def list_folder(self, folder: str) -> Entries: ...

    @abstractmethod
    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        """Yield the bytes from `start` in chunks, each with the file's version if it is known.

        `head_first` means that only the start of the file may be needed.
        """

    def with_retries(self, name: str, attempt: Callable[[], T]) -> T:
        """Call `attempt`. A failure becomes an OSError that names the file and hides secrets."""
        for tries, pause in enumerate([*PAUSES, None], start=1):
            try:
                return attempt()
            except (FormatError, ImportError):
                raise
            except Exception as error:  # Each driver has errors of its own.
                failure = self._describe(name, error, tries)
                is_transient = isinstance(error, TransientError | ConnectionError | TimeoutError)
                asked = getattr(error, "retry_after", 0)
            if not is_transient or pause is None or asked > MAX_PAUSE:
                break
            time.sleep(max(pause, asked))
        # Raising outside the except block keeps the driver's message out of the traceback.
        raise failure

    def _describe(self, name: str, error: Exception, tries: int) -> OSError:
        code = errno.ENOENT if isinstance(error, FileNotFoundError) else getattr(error, "errno", 0)
        cause = getattr(error, "strerror", None)
        if not cause:
            cause = "not found" if code == errno.ENOENT else f"{type(error).__name__}: {error}"
        cause = urls.scrubbed(", ".join([cause, *getattr(error, "__notes__", [])]), self.url)
        if password := self.options.get("password"):
            cause = cause.replace(str(password), "...")
        if (asked := getattr(error, "retry_after", 0)) > MAX_PAUSE:
            cause += (
                f"; the server asked ers-wsc to wait {asked:.0f} s, which exceeds the limit of "
                f"{MAX_PAUSE} s; try again later"
            )
        if tries > 1:
            cause += f" (tried {tries} times)"
        return OSError(code or errno.EIO, cause, name)


class RemoteSource(SequentialSource):
    CAN_REPEAT = False

    def __init__(self, server: Server, path: str) -> None:
        super().__init__(server.place(path), NO_LIMIT)
        self.server, self.path = server, path

    def copy_to(self, write: Write, *, may_stop_early: bool) -> None:
        position, versions = 0, set[Hashable]()
        chunks: Iterator[tuple[Hashable, bytes]] | None = None

        def next_chunk() -> tuple[Hashable, bytes] | None:
            nonlocal chunks
            source = chunks or self.server.chunks(self.path, position, head_first=may_stop_early)
            chunks = None  # If this fails, the next try asks for the rest.
            found = next(source, None)
            chunks = source
            return found

        try:
            while found := self.server.with_retries(self.name, next_chunk):
                version, chunk = found
                versions.add(version)
                if len(versions) > 1:
                    cause = "changed on the server during the download; try again"
                    raise file_error(self.name, cause)
                write(chunk)
                position += len(chunk)
        finally:
            if isinstance(chunks, Generator):
                chunks.close()


def listing_of(server: Server) -> FileListing:
    name = urls.shown(server.url)
    path, is_folder = server.with_retries(name, server.root)
    if is_folder:
        return FileListing(name, True, _walk(server, path, _list_folder(server, path), names=()))

    def siblings() -> list[ByteSource]:
        with contextlib.suppress(OSError):  # A server need not list its folders.
            files = _list_folder(server, server.parent(path)).files
            return [RemoteSource(server, file) for file in sorted(files)]
        return []

    return FileListing(
        name, False, [RemoteSource(server, path)], siblings, server.place(path).folder
    )


def _list_folder(server: Server, folder: str) -> Entries:
    return server.with_retries(server.place(folder).name, lambda: server.list_folder(folder))


def _walk(
    server: Server, top: str, entries: Entries, names: tuple[str, ...]
) -> Iterator[ByteSource]:
    """Yield a folder's files, and then everything in its subfolders.

    `names` are the components of the path from the input to the folder.
    """
    if entries.doubt:
        place, advice = server.place(top), "if a tape is missing, pass its URL directly"
        cause = f"may have files that were not examined, because {entries.doubt}; {advice}"
        yield UnreachableSource(place, NotExaminedError.of(place.name, cause))
    for file in sorted(entries.files):
        yield RemoteSource(server, file)
    for folder in sorted(entries.subfolders):
        place = server.place(folder)
        name = unquote(posixpath.basename(urls.links(place.name)[0].rstrip("/")))
        if name.startswith(PARTIAL_PREFIX):
            yield partial_folder(place)
            continue
        try:
            if len(names) >= _MAX_DEPTH:
                cause = (
                    f"its subfolders are nested more than {_MAX_DEPTH} levels deep, or link to "
                    "each other in a loop"
                )
                raise OSError(errno.ELOOP, cause)
            yield from _walk(server, folder, _list_folder(server, folder), (*names, name))
        except OSError as error:
            if error.errno == errno.ELOOP and names:
                raise  # The other branches of the loop would also be endless.
            yield unlisted_folder(place, error, (*names, name))
