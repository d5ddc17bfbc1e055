"""List the files in an input, and walk local folders."""

import contextlib
import errno
import io
import os
import re
import stat
from collections.abc import Callable, Hashable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ers_wsc._sources.files import (
    ByteSource,
    DiskSource,
    EmptySource,
    NotExaminedError,
    PipeSource,
    Place,
    UnreachableSource,
)

PARTIAL_PREFIX = ".ers-wsc-partial-"
"""The prefix of the temporary folder in which an output is written until it is complete."""

# Linux, macOS and Windows keep these at the root of a disk, and deny access to ordinary users.
_SYSTEM_FOLDERS = (
    *(r"lost\+found", r"\.Trash(-\d+)?"),
    *(r"\.Trashes", r"\.Spotlight-V\d+", r"\.fseventsd", r"\.DocumentRevisions-V\d+(-bad-\d+)?"),
    *(r"\.TemporaryItems", r"\.MobileBackups", r"\.PKInstallSandboxManager(-SystemSoftware)?"),
    r"\.HFS\+ Private Directory Data\r?",
    *("System Volume Information", r"\$RECYCLE\.BIN", "RECYCLE[RD]", r"found\.\d{3}"),
    *(r"Config\.Msi", "MSOCache", "PerfLogs", r"\$SysReset", r"\$WinREAgent"),
)
# FTP sends the same reply for a forbidden folder as for a missing folder.
_REFUSALS = (errno.EACCES, errno.EPERM, errno.ENOENT)


class FileListing(NamedTuple):
    name: str
    is_folder: bool
    sources: Iterable[ByteSource]
    """The input file, or every file under the input folder, one folder at a time."""
    siblings: Callable[[], list[ByteSource]] = list
    """Returns the files that are in the same folder as the input file."""
    parent: Hashable = None
    """The folder that contains the input, if it is known."""
    is_in_archive: bool = False
    """Whether the files are archive members. A later member can then replace an earlier one."""


def is_system_folder(name: str) -> bool:
    return re.fullmatch("|".join(_SYSTEM_FOLDERS), name, re.IGNORECASE) is not None


def unlisted_folder(place: Place, error: OSError, names: Iterable[str]) -> ByteSource:
    """Return a placeholder for a folder that cannot be listed.

    `names` are the components of the path from the input to the folder.
    """
    if error.errno in _REFUSALS and any(map(is_system_folder, names)):
        cause = (
            "is a folder of the operating system that could not be listed, so it was not "
            f"examined: {error.strerror}"
        )
        return UnreachableSource(place, NotExaminedError.of(place.name, cause))
    return UnreachableSource(place, error)


def partial_folder(place: Place) -> ByteSource:
    """Return a placeholder for an unfinished output, which would look like a damaged tape."""
    cause = (
        "is an unfinished output of ers-wsc, so it was not examined; "
        "delete it unless ers-wsc is still writing to it"
    )
    return UnreachableSource(place, NotExaminedError.of(place.name, cause))


def finished_entries(folder: Path) -> list[Path]:
    """List a local folder in order of name, without the folders of unfinished outputs."""
    return sorted(entry for entry in folder.iterdir() if not entry.name.startswith(PARTIAL_PREFIX))


def local_input(path: str, prefix: str = "") -> FileListing:
    """List a file or a folder. `prefix`, such as `file://`, is prepended to every name."""
    is_folder = stat.S_ISDIR(os.stat(path).st_mode)
    parent = os.path.dirname(os.path.abspath(path) if is_folder else path)
    real_parent = os.path.realpath(parent)
    if is_folder:
        return FileListing(prefix + path, True, _walk_folder(path, prefix), parent=real_parent)

    def siblings() -> list[ByteSource]:
        with contextlib.suppress(OSError):
            if os.path.isfile(path):
                files, _ = _list_folder(parent, real_parent, prefix)
                return files
        return []

    file = _named_file(Place(prefix + path, real_parent, os.path.realpath(path)), path)
    return FileListing(file.name, False, [file], siblings, real_parent)


def _named_file(place: Place, path: str) -> ByteSource:
    """Return the source for a file that the user named.

    A pipe is read immediately and its contents are kept, because it can be read only once.
    """
    if not os.path.isfile(path):
        with io.FileIO(path) as file:
            if not file.seekable():
                pipe = PipeSource(place, file)
                pipe.keep()
                return pipe
    return DiskSource(place, os.path.abspath(path))


def _walk_folder(top: str, prefix: str) -> Iterator[ByteSource]:
    """Yield every file under a folder.

    A link to a folder is followed, unless its target is listed anyway or contains the link.
    """
    root = Path(top).resolve()
    pending = [(top, str(root))]
    seen: set[str] = set()

    def leads_away(link: str) -> bool:
        target, home = Path(link).resolve(), Path(link).parent.resolve()
        leads_up = root.is_relative_to(target) or home.is_relative_to(target)
        return not (target.is_relative_to(root) or leads_up)

    while pending:
        folder, real = pending.pop()
        if real in seen:
            continue
        seen.add(real)
        place = Place(prefix + folder, folder, real)
        if folder != top and os.path.basename(folder).startswith(PARTIAL_PREFIX):
            yield partial_folder(place)
            continue
        try:
            files, subfolders = _list_folder(folder, real, prefix)
        except OSError as error:
            names = Path(folder).relative_to(top).parts or [Path(top).name]
            yield unlisted_folder(place, error, names)
            continue
        yield from files
        for path in reversed(subfolders):
            if not os.path.islink(path):
                pending.append((path, os.path.join(real, os.path.basename(path))))
            elif leads_away(path):
                pending.append((path, os.path.realpath(path)))


def _list_folder(folder: str, real: str, prefix: str) -> tuple[list[ByteSource], list[str]]:
    """Return the files and the subfolders of one folder, whose real path is `real`."""
    absolute = os.path.abspath(folder)
    with os.scandir(folder or ".") as scan:
        entries = sorted(scan, key=lambda entry: entry.name)
    files: list[ByteSource] = []
    subfolders = []
    for entry in entries:
        path, identity = os.path.join(folder, entry.name), os.path.join(real, entry.name)
        place = Place(prefix + path, real, identity)
        try:
            if entry.is_symlink():
                # A broken link is an error, because its target may be a file on another disk.
                entry.stat()
                place = place._replace(identity=os.path.realpath(path))
            if entry.is_dir():
                subfolders.append(path)
            elif entry.is_file():
                files.append(DiskSource(place, os.path.join(absolute, entry.name)))
            else:
                files.append(EmptySource(place))
        except OSError as error:
            files.append(UnreachableSource(place, error))
    return files, subfolders
