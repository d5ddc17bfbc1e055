"""Turn what a user passes (a path, a URL, a file object) into blobs."""

import contextlib
import io
import os
import posixpath
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ers_wsc._extras import needs_extra
from ers_wsc._issues import refusal
from ers_wsc._unpack.blobs import Blob, FileObject, LocalFile, RemoteFile

Source = str | os.PathLike[str] | IO[bytes]

_URL = re.compile(r"(?i)(\w+::)*[a-z][\w+.-]+://")


@dataclass(frozen=True)
class Input:
    name: str
    is_folder: bool
    blobs: list[Blob]
    """The one file, or every file under the folder."""
    identify: Callable[[str], object]
    """Turns the name of something in it into a key that is the same by every path."""
    siblings: Callable[[], list[Blob]] = list
    """The other files beside the one file."""
    unlisted: tuple[OSError, ...] = ()
    """Why some subfolders could not be listed."""


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None


def resolve(source: Source, storage_options: Mapping[str, Any] | None) -> Input:
    if is_url(source):
        return _remote(str(source), storage_options or {})
    if isinstance(source, str | os.PathLike):
        return _local(os.path.expanduser(os.fsdecode(source)))
    if isinstance(source, io.TextIOBase) or not hasattr(source, "seekable"):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    name = getattr(source, "name", None)
    name = name if name and isinstance(name, str) else "<file object>"
    return Input(name, False, [FileObject(name, name, source)], lambda inner: (id(source), inner))


def _local(path: str) -> Input:
    def blob(name: str) -> Blob:
        return LocalFile(name, os.path.dirname(name), os.path.abspath(name))

    def siblings() -> list[Blob]:
        folder, own_name = os.path.split(path)
        with contextlib.suppress(PermissionError):
            names = [name for name in sorted(os.listdir(folder or ".")) if name != own_name]
            paths = (os.path.join(folder, name) for name in names)
            return [blob(name) for name in paths if os.path.isfile(name)]
        return []

    if os.path.isdir(path):
        errors: list[OSError] = []
        blobs = [blob(name) for name in _files_under(path, errors)]
        return Input(path, True, blobs, os.path.realpath, unlisted=tuple(errors))
    os.stat(path)
    return Input(
        path, False, [blob(path)], os.path.realpath, siblings if os.path.isfile(path) else list
    )


def _files_under(top: str, errors: list[OSError]) -> Iterator[str]:
    """Follows links to folders, except those that lead back to what is walked anyway."""
    roots = [Path(top).resolve()]

    def is_new(folder: Path) -> bool:
        if not folder.is_symlink():
            return True
        target = folder.resolve()
        if any(target.is_relative_to(root) or root.is_relative_to(target) for root in roots):
            return False
        roots.append(target)
        return True

    for folder, subfolders, names in os.walk(top, onerror=errors.append, followlinks=True):
        subfolders[:] = [name for name in sorted(subfolders) if is_new(Path(folder, name))]
        yield from filter(os.path.isfile, (os.path.join(folder, name) for name in sorted(names)))


def _remote(url: str, storage_options: Mapping[str, Any]) -> Input:
    with needs_extra("remote"):
        import fsspec

    try:
        filesystem, path = fsspec.core.url_to_fs(url, **storage_options)
    except (zipfile.BadZipFile, tarfile.TarError) as error:  # zip:// and tar:// open at once
        raise refusal(url, f"is no readable archive: {error}") from error

    def blob(found: str) -> Blob:
        name = filesystem.unstrip_protocol(found)
        return RemoteFile(name, posixpath.dirname(name), filesystem, found)

    def siblings() -> list[Blob]:
        with contextlib.suppress(OSError):  # a web server need not list its folders
            listing = filesystem.ls(posixpath.dirname(path), detail=True)
            names = sorted(item["name"] for item in listing if item["type"] == "file")
            return [blob(name) for name in names if name != path]
        return []

    if url.endswith("/") or filesystem.info(path)["type"] == "directory":
        return Input(url, True, [blob(found) for found in sorted(filesystem.find(path))], str)
    return Input(url, False, [blob(path)], str, siblings)
