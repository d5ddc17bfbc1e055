"""Fetch and list remote files: once, and with a few more tries after a passing failure."""

import contextlib
import errno
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ers_wsc._issues import FormatError, file_error
from ers_wsc._sources import urls
from ers_wsc._sources.files import (
    NO_LIMIT,
    Place,
    SequentialFile,
    SourceFile,
    UnreachableFile,
    Write,
)
from ers_wsc._sources.listing import Listing

T = TypeVar("T")

PAUSES = (0.2, 0.6, 1.8)
"""Seconds before each further try."""
_MAX_DEPTH = 32  # of folders; a server may show a link that leads in a circle


class TransientError(OSError):
    """A failure that another try may not meet."""


@dataclass(frozen=True, repr=False)
class Server(ABC):
    """Holds no connection, so that it can be pickled and used after a fork."""

    url: str
    options: Mapping[str, Any]

    @abstractmethod
    def root(self) -> tuple[str, bool]:
        """The path that the URL names, and whether it is a folder."""

    @abstractmethod
    def parent(self, path: str) -> str: ...

    @abstractmethod
    def place(self, path: str) -> Place: ...

    @abstractmethod
    def listed(self, folder: str) -> tuple[list[str], list[str]]:
        """Its files and its subfolders."""

    @abstractmethod
    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        """The bytes from `start`, each chunk with the file's version, where that is known."""

    def retried(self, name: str, attempt: Callable[[], T]) -> T:
        """Whatever goes wrong becomes an OSError that names the file and tells no secret."""
        failures = 0
        while True:
            try:
                return attempt()
            except (FormatError, ImportError):
                raise
            except Exception as error:  # each driver has errors of its own
                is_transient = isinstance(error, TransientError | ConnectionError | TimeoutError)
                if not is_transient or failures == len(PAUSES):
                    failure = self._named(name, error, failures)
                    break
            time.sleep(PAUSES[failures])
            failures += 1
        raise failure  # out here, so that no traceback shows the driver's message

    def _named(self, name: str, error: Exception, failures: int) -> OSError:
        code = errno.ENOENT if isinstance(error, FileNotFoundError) else getattr(error, "errno", 0)
        cause = getattr(error, "strerror", None) or (
            "not found" if code == errno.ENOENT else f"{type(error).__name__}: {error}"
        )
        tries = f" (tried {failures + 1} times)" if failures else ""
        return OSError(code or errno.EIO, urls.scrubbed(cause, self.url) + tries, name)


class RemoteFile(SequentialFile):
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
            chunks = None  # after a failure, ask again for the rest
            found = next(source, None)
            chunks = source
            return found

        try:
            while found := self.server.retried(self.name, next_chunk):
                versions.add(found[0])
                if len(versions) > 1:
                    raise file_error(self.name, "changed on its server while it was fetched")
                write(found[1])
                position += len(found[1])
        finally:
            if isinstance(chunks, Generator):
                chunks.close()


def listing_of(server: Server) -> Listing:
    name = urls.shown(server.url)
    path, is_folder = server.retried(name, server.root)

    def source(found: str) -> SourceFile:
        return RemoteFile(server, found)

    def listed(folder: str) -> tuple[list[str], list[str]]:
        return server.retried(server.place(folder).name, lambda: server.listed(folder))

    def under(files: list[str], subfolders: list[str], depth: int) -> Iterator[SourceFile]:
        yield from map(source, sorted(files))
        for folder in sorted(subfolders):
            try:
                if depth > _MAX_DEPTH:
                    raise OSError(errno.ELOOP, f"has folders deeper than {_MAX_DEPTH}, or a circle")
                yield from under(*listed(folder), depth + 1)
            except OSError as error:
                if error.errno == errno.ELOOP and depth > 1:
                    raise  # its other branches would be as endless
                yield UnreachableFile(server.place(folder), error)

    def siblings() -> list[SourceFile]:
        with contextlib.suppress(OSError):  # a server need not list its folders
            return [source(found) for found in sorted(listed(server.parent(path))[0])]
        return []

    if is_folder:
        return Listing(name, True, under(*listed(path), 1))
    return Listing(name, False, [source(path)], siblings, server.place(path).folder)
