"""Refuse an output that would replace one of its own inputs."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.loop import Watched
from ers_wsc._sources.files import ByteSource, DiskSource


def kept_apart(sources: Sources, target: Path) -> Watched:
    """Return the sources such that opening them raises if `target` would replace one."""
    watched = sources if isinstance(sources, Watched) else Watched(sources)
    return replace(watched, on_found=lambda files: _refuse_to_replace(target, files))


def _refuse_to_replace(target: Path, inputs: Iterable[ByteSource]) -> None:
    """Raise if `target` is an input, or a folder that holds one.

    An output lacks whatever was damaged or not selected, so the original has to stay.
    """
    if not target.exists():
        return
    place = Path(os.path.realpath(target))
    paths = {path for source in inputs for path in _local_paths(source)}
    if place.is_dir():
        # An input that is named through a link in the folder would go too.
        paths = {path.parent for path in paths} | {path.resolve().parent for path in paths}
        folders = {folder for path in map(Path.resolve, paths) for folder in (path, *path.parents)}
        if any(map(place.samefile, folders)):
            advice = "name a new or empty folder"
            raise ValueError(f"{target}: holds one of the inputs, so it is not replaced; {advice}")
    elif any(_is_same_entry(place, path) for path in paths):
        advice = "name another output"
        raise ValueError(f"{target}: is one of the inputs, so it is not replaced; {advice}")


def _is_same_entry(place: Path, path: Path) -> bool:
    """Tell whether two paths are one name of a file. Replacing one hard link spares the others."""
    if not place.samefile(path):
        return False
    real = path.resolve()
    is_alike = place.name.casefold() == real.name.casefold() and place.parent.samefile(real.parent)
    return is_alike or place.stat().st_nlink == 1


def _local_paths(source: ByteSource) -> list[Path]:
    """List the file on this machine that `source` is or lies in, if there is one."""
    while hasattr(source, "parent"):
        source = source.parent
    if isinstance(source, DiskSource):
        names = [source.path]
    else:  # An open file has its path as its name, and a chain of URLs ends in one.
        last = source.name.rpartition("::")[2].removeprefix("file://").removeprefix("local://")
        names = [source.name, last, unquote(last)]
    return [Path(name) for name in names if os.path.isfile(name)]
