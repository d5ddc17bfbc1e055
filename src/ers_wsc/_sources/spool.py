"""Keep unpacked and fetched bytes in nameless temporary files, which gives them random access."""

import contextlib
import os
import tempfile
import weakref
from collections.abc import Iterator
from typing import Self

from ers_wsc._files import Handle, Stream
from ers_wsc._issues import file_error

_SHARED_UP_TO = 64 << 20
"""Small streams share a file, so that thousands can be open. It goes when the last of them does."""

_idle: list[weakref.ref[Handle]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class Spool:
    """Stores one stream. Unless `stream` is called, leaving the block frees its space."""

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
        del self._handle  # A traceback may keep this object, and must not keep the file.

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = (
                f"cannot be unpacked or fetched into the temporary folder {tempfile.tempdir}: "
                f"{error.strerror}. Set TMPDIR to a folder with room"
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
