"""List files on this machine."""

import contextlib
import io
import os
import stat
from collections.abc import Iterator
from pathlib import Path

from ers_wsc._sources.files import DiskFile, Pipe, Place, SourceFile, SpecialFile, UnreachableFile
from ers_wsc._sources.listing import PARTIAL_PREFIX, Listing, partial_folder, unlisted_folder


def local_input(path: str, prefix: str = "") -> Listing:
    """List a file or a folder. `prefix` goes before every name, as `file://` does."""
    is_folder = stat.S_ISDIR(os.stat(path).st_mode)
    parent = os.path.dirname(os.path.abspath(path) if is_folder else path)
    real_parent = os.path.realpath(parent)
    if is_folder:
        return Listing(prefix + path, True, _walk_folder(path, prefix), parent=real_parent)

    def siblings() -> list[SourceFile]:
        with contextlib.suppress(OSError):
            if os.path.isfile(path):
                files, _ = _list_folder(parent, real_parent, prefix)
                return files
        return []

    file = _named_file(Place(prefix + path, real_parent, os.path.realpath(path)), path)
    return Listing(file.name, False, [file], siblings, real_parent)


def _named_file(place: Place, path: str) -> SourceFile:
    """Make the source for a file that the user names.

    A pipe is read here and kept, since it gives its bytes only once.
    """
    if not os.path.isfile(path):
        with io.FileIO(path) as file:
            if not file.seekable():
                pipe = Pipe(place, file)
                pipe.keep()
                return pipe
    return DiskFile(place, os.path.abspath(path))


def _walk_folder(top: str, prefix: str) -> Iterator[SourceFile]:
    """List all under a folder. Links are followed, unless they lead to what is listed anyway."""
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
            yield unlisted_folder(place, error, Path(folder).relative_to(top).parts)
            continue
        yield from files
        for path in reversed(subfolders):
            if not os.path.islink(path):
                pending.append((path, os.path.join(real, os.path.basename(path))))
            elif leads_away(path):
                pending.append((path, os.path.realpath(path)))


def _list_folder(folder: str, real: str, prefix: str) -> tuple[list[SourceFile], list[str]]:
    """Return the files and the subfolders of one folder, whose real path is `real`."""
    absolute = os.path.abspath(folder)
    with os.scandir(folder or ".") as scan:
        entries = sorted(scan, key=lambda entry: entry.name)
    files: list[SourceFile] = []
    subfolders = []
    for entry in entries:
        path, identity = os.path.join(folder, entry.name), os.path.join(real, entry.name)
        place = Place(prefix + path, real, identity)
        try:
            if entry.is_symlink():
                entry.stat()  # A link to nothing may stand for a file on another disk.
                place = place._replace(identity=os.path.realpath(path))
            if entry.is_dir():
                subfolders.append(path)
            elif entry.is_file():
                files.append(DiskFile(place, os.path.join(absolute, entry.name)))
            else:
                files.append(SpecialFile(place))
        except OSError as error:
            files.append(UnreachableFile(place, error))
    return files, subfolders
