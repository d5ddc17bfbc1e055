"""List files on this machine."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from ers_wsc._sources.files import DiskFile, Place, SourceFile, SpecialFile, UnreachableFile
from ers_wsc._sources.listing import Listing


def local_input(path: str, prefix: str = "") -> Listing:
    """`prefix` goes before every name, as `file://` does."""
    if os.path.isdir(path):
        return Listing(prefix + path, True, _under(path, prefix))
    os.stat(path)
    folder = os.path.dirname(path)
    real = os.path.realpath(folder)
    place = Place(prefix + path, real, os.path.realpath(path))

    def siblings() -> list[SourceFile]:
        with contextlib.suppress(OSError):
            return _listed(folder, real, prefix)[0] if os.path.isfile(path) else []
        return []

    return Listing(place.name, False, [DiskFile(place, os.path.abspath(path))], siblings)


def _under(top: str, prefix: str) -> Iterator[SourceFile]:
    """Follows links to folders, except those that lead back to what is walked anyway."""
    pending, seen, root = [top], set[str](), Path(top).resolve()

    def leads_away(link: str) -> bool:
        target, home = Path(link).resolve(), Path(link).parent.resolve()
        return not (
            target.is_relative_to(root) or any(p.is_relative_to(target) for p in (root, home))
        )

    while pending:
        folder = pending.pop()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            files, subfolders = _listed(folder, real, prefix)
        except OSError as error:
            yield UnreachableFile(Place(prefix + folder, folder, real), error)
            continue
        yield from files
        pending += [
            path for path in subfolders[::-1] if not os.path.islink(path) or leads_away(path)
        ]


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
                entry.stat()  # a link to nothing may stand for a file that is on another disk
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
