"""What a path, a URL or a file object turns out to hold."""

import errno
import re
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from ers_wsc._sources.errors import NotExaminedError
from ers_wsc._sources.files import Place, SourceFile, UnreachableFile

PARTIAL_PREFIX = ".ers-wsc-partial-"
"""How the name begins of a folder in which we write an output until it is whole."""

# Linux, macOS and Windows keep these at the root of a disk, and shut ordinary users out.
_SYSTEM_FOLDERS = (
    *(r"lost\+found", r"\.Trash(-\d+)?"),
    *(r"\.Trashes", r"\.Spotlight-V\d+", r"\.fseventsd", r"\.DocumentRevisions-V\d+(-bad-\d+)?"),
    *(r"\.TemporaryItems", r"\.MobileBackups", r"\.PKInstallSandboxManager(-SystemSoftware)?"),
    r"\.HFS\+ Private Directory Data\r?",
    *("System Volume Information", r"\$RECYCLE\.BIN", "RECYCLE[RD]", r"found\.\d{3}"),
    *(r"Config\.Msi", "MSOCache", "PerfLogs", r"\$SysReset", r"\$WinREAgent"),
)
# FTP has one reply for a folder that is forbidden and for one that is not there.
_REFUSALS = (errno.EACCES, errno.EPERM, errno.ENOENT)


class Listing(NamedTuple):
    name: str
    is_folder: bool
    sources: Iterable[SourceFile]
    """The one file, or every file under the folder, a folder at a time."""
    siblings: Callable[[], list[SourceFile]] = list
    """The files in the one file's folder."""
    parent: Hashable = None
    """The folder that the input itself lies in, where that is known."""
    is_in_archive: bool = False
    """Whether they are an archive's members, of which a later one can replace an earlier."""


def is_system_folder(name: str) -> bool:
    return re.fullmatch("|".join(_SYSTEM_FOLDERS), name, re.IGNORECASE) is not None


def unlisted_folder(place: Place, error: OSError, names: Iterable[str]) -> SourceFile:
    """Stand in for a folder that cannot be listed. `names` lead to it from the input."""
    if error.errno in _REFUSALS and any(map(is_system_folder, names)):
        cause = f"is a folder of the operating system, and was not examined: {error.strerror}"
        return UnreachableFile(place, NotExaminedError.of(place.name, cause))
    return UnreachableFile(place, error)


def partial_folder(place: Place) -> SourceFile:
    """Stand in for one of our own unfinished outputs, which would read as a damaged tape."""
    cause = (
        "is an unfinished output of ers-wsc, and was not examined; "
        "delete it unless a write is still running"
    )
    return UnreachableFile(place, NotExaminedError.of(place.name, cause))
