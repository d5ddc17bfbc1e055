"""List files on this machine."""

import contextlib
import io
import os
import stat
from collections.abc import Iterator
from pathlib import Path

from ers_wsc._sources.files import DiskFile, Pipe, Place, SourceFile, SpecialFile, UnreachableFile
from ers_wsc._sources.listing import Listing


def local_input(path: str, prefix: str = "") -> Listing:
    """List a file or a folder. `prefix` goes before every name, as `file://` does."""
    is_folder = stat.S_ISDIR(os.stat(path).st_mode)
    parent = os.path.dirname(os.path.abspath(path) if is_folder else path)
    real_parent = os.path.realpath(parent)
    if is_folder:
        return Listing(prefix + path, True, _under(path, prefix), parent=real_parent)

    def siblings() -> list[SourceFile]:
        with contextlib.suppress(OSError):
            return _listed(parent, real_parent, prefix)[0] if os.path.isfile(path) else []
        return []

    file = _named_file(Place(prefix + path, real_parent, os.path.realpath(path)), path)
    return Listing(file.name, False, [file], siblings, real_parent)


def _named_file(place: Place, path: str) -> SourceFile:
    """A file that the user names may be a pipe, which is read here, since it gives all once."""
    if not os.path.isfile(path):
        with io.FileIO(path) as file:
            if not file.seekable():
                pipe = Pipe(place, file)
                pipe.keep()
                return pipe
    return DiskFile(place, os.path.abspath(path))


def _under(top: str, prefix: str) -> Iterator[SourceFile]:
    """List all under a folder. Links are followed, unless they lead to what is listed anyway."""
    root = Path(top).resolve()
    pending, seen = [(top, str(root))], set[str]()

    def leads_away(link: str) -> bool:
        target, home = Path(link).resolve(), Path(link).parent.resolve()
        return not (
            target.is_relative_to(root) or any(p.is_relative_to(target) for p in (root, home))
        )

    while pending:
        folder, real = pending.pop()
        if real in seen:
            continue
        seen.add(real)
        try:
            files, subfolders = _listed(folder, real, prefix)
        except OSError as error:
            yield UnreachableFile(Place(prefix + folder, folder, real), error)
            continue
        yield from files
        for path in reversed(subfolders):
            if not os.path.islink(path):
                pending.append((path, os.path.join(real, os.path.basename(path))))
            elif leads_away(path):
                pending.append((path, os.path.realpath(path)))


def _listed(folder: str, real: str, prefix: str) -> tuple[list[SourceFile], list[str]]:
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
