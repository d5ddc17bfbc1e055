"""Write an output as a hidden draft, and move it into place only when it is complete."""

import errno
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ers_wsc._arguments import plain
from ers_wsc._files import IS_WINDOWS
from ers_wsc._issues import Issue, warn
from ers_wsc._sources import urls
from ers_wsc._sources.listing import PARTIAL_PREFIX, finished_entries
from ers_wsc.export._interrupts import held, interruptible, raise_if_interrupted
from ers_wsc.export._permissions import keep_permissions

Output = str | os.PathLike[str]
Ours = Callable[[str], bool]
"""A test of whether a name in a folder belongs to an earlier output, which may be replaced."""

_ZARR_MARKERS = (".zgroup", "zarr.json")


def as_target(output: Output) -> Path:
    output = plain(output)
    if not isinstance(output, str | os.PathLike):
        raise TypeError(f"the output must be a path, not {type(output).__name__}")
    name = os.fsdecode(output)
    if not name:
        raise ValueError("the output path is empty")
    target = Path(os.path.expanduser(name))  # Path.expanduser would refuse a file named ~x.
    url = re.sub(":/(?!/)", "://", name, count=1)  # A `Path` keeps only one of the two slashes.
    if urls.is_url(url) and not target.parent.is_dir():
        cause = "is a URL, but the output must be a local path"
        raise FileNotFoundError(errno.ENOENT, cause, urls.shown(url))
    return target


def check_target(output: Output, *, overwrite: bool, ours: Ours | None = None) -> Path:
    """Return `output` as a path, or raise an error if it may not be written.

    If `ours` is given, the output is a folder of files. Otherwise it is one file or a Zarr store.
    """
    target = as_target(output)
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder", str(target.parent))
    try:
        target.lstat()
    except FileNotFoundError:
        return target
    if ours is not None:
        if not target.is_dir():
            cause = "exists and is not a folder; name a new or empty folder"
            raise FileExistsError(errno.EEXIST, cause, str(target))
        entries = finished_entries(target)
        if not entries:
            return target
        _refuse_other_files(target, entries, ours)
    elif target.is_dir() and not _is_zarr_store(target):
        cause = "is a folder but not a Zarr store, so it is not replaced; name another output"
        raise IsADirectoryError(errno.EISDIR, cause, str(target))
    if not overwrite:
        cause = "already exists; to replace it, pass --overwrite (overwrite=True in Python)"
        raise FileExistsError(errno.EEXIST, cause, str(target))
    return target


def _refuse_other_files(target: Path, entries: list[Path], ours: Ours) -> None:
    """Raise an error if the folder contains anything other than earlier outputs."""
    others = [entry.name for entry in entries if not _is_ours(entry, ours)]
    if others:
        more = f" and {len(others) - 1:,} more" if len(others) > 1 else ""
        cause = f"contains {others[0]}{more}, and a folder with unrelated files is never replaced"
        raise FileExistsError(errno.ENOTEMPTY, f"{cause}; name a new or empty folder", str(target))


def _is_zarr_store(path: Path) -> bool:
    return any((path / marker).exists() for marker in _ZARR_MARKERS)


@contextmanager
def staged(output: Output, *, overwrite: bool, ours: Ours | None = None) -> Iterator[Path]:
    """Yield the path of a draft, which becomes `output` only if the block succeeds.

    The path is absolute, has the output's suffix and does not exist yet. If the output is a folder,
    the caller must create it. The block runs inside `held`, so that a signal cannot interrupt the
    closing of its files or the clean-up. See the example in `_interrupts`.
    """
    target = check_target(output, overwrite=overwrite, ours=ours)
    # An existing folder is kept and filled, because it may be a link, a mount or the current one.
    is_filled = ours is not None and target.is_dir()
    place = Path(os.path.realpath(target))  # A link is kept, and its destination is replaced.
    home = place if is_filled else place.parent
    with (
        held(),
        _errors_naming(target, home),
        _HiddenFolder(prefix=PARTIAL_PREFIX, dir=home) as folder,
    ):
        # The temporary folder is private, which hides the draft of a private output. But on
        # Windows, and with the ACLs of some file servers, a file stays private after it is moved
        # out. So on Windows, and for a new output, the folder is recreated with normal permissions.
        if IS_WINDOWS or not place.exists():
            Path(folder).rmdir()
            Path(folder).mkdir()
        # A one-letter stem is never too long, and has no characters that a library could misread.
        draft, replaced = Path(folder, f"d{target.suffix}"), Path(folder, "replaced")
        yield draft
        interruptible(_sync, draft)
        check_target(target, overwrite=overwrite, ours=ours)
        lost = keep_permissions(place, draft, only_within=is_filled)
        raise_if_interrupted()
        if is_filled:
            replaced.mkdir()
            moves = [(old, replaced / old.name) for old in finished_entries(place)]
            _move_all(moves + [(new, place / new.name) for new in finished_entries(draft)])
        elif os.path.lexists(place) and (place.is_dir() or draft.is_dir()):
            # A folder cannot be replaced in one step.
            _move_all([(place, replaced), (draft, place)])
        else:
            draft.replace(place)
    if lost:
        message = f"was written without the earlier output's {' and '.join(sorted(lost))}"
        warn([Issue("warning", str(target), f"{message}; check who can read the new output")])
    if os.path.exists(folder):
        message = f"was written, but {folder} could not be deleted and may hold the earlier output"
        warn([Issue("warning", str(target), f"{message}; delete that folder yourself")])


class _HiddenFolder(tempfile.TemporaryDirectory[str]):
    """A failure to delete this folder changes neither the result nor the error of a write."""

    def cleanup(self) -> None:
        with suppress(OSError):
            super().cleanup()


def _is_ours(entry: Path, ours: Ours) -> bool:
    """Return whether an entry is an earlier output. A subfolder must also be a Zarr store."""
    is_store = _is_zarr_store(entry)
    return ours(entry.name) and (is_store or not entry.is_dir())


@contextmanager
def _errors_naming(target: Path, home: Path) -> Iterator[None]:
    """Make a write error name the target instead of the draft."""
    try:
        yield
    except OSError as error:
        if error.filename and str(home / PARTIAL_PREFIX) not in str(error.filename):
            raise
        cause = f"was not written: {os.strerror(error.errno) if error.errno else error}"
        raise OSError(error.errno, cause, str(target)) from error


def _sync(draft: Path) -> None:
    """Flush the draft's files to disk, since some file systems report a full disk only then."""
    for path in (draft, *draft.rglob("*")):
        if path.is_file():
            with path.open("r+b") as file:
                os.fsync(file.fileno())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Perform all the moves. If one fails, undo those that were already made."""
    begun = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.rename(source)
        raise
