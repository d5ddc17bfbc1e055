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
    """Wrap `sources` so that opening them raises an error if `target` would replace an input."""
    watched = sources if isinstance(sources, Watched) else Watched(sources)
    return replace(watched, on_found=lambda files: _refuse_to_replace(target, files))


def _refuse_to_replace(target: Path, inputs: Iterable[ByteSource]) -> None:
    """Raise an error if `target` is an input, or is a folder that contains an input.

    An output lacks whatever was damaged or not selected, so the original must be kept.
    """
    if not target.exists():
        return
    place = Path(os.path.realpath(target))
    paths = {path for source in inputs for path in _local_paths(source)}
    if place.is_dir():
        # An input that is named through a link in the folder would be lost too.
        paths = {path.parent for path in paths} | {path.resolve().parent for path in paths}
        folders = {folder for path in map(Path.resolve, paths) for folder in (path, *path.parents)}
        if any(map(place.samefile, folders)):
            advice = "name a new or empty folder"
            raise ValueError(
                f"{target}: contains one of the inputs, so it is not replaced; {advice}"
            )
    elif any(_is_same_entry(place, path) for path in paths):
        advice = "name another output"
        raise ValueError(f"{target}: is one of the inputs, so it is not replaced; {advice}")


def _is_same_entry(place: Path, path: Path) -> bool:
    """Return whether two paths refer to the same directory entry.

    Two hard links to a file are different entries: replacing one leaves the other intact.
    """
    if not place.samefile(path):
        return False
    real = path.resolve()
    is_alike = place.name.casefold() == real.name.casefold() and place.parent.samefile(real.parent)
    return is_alike or place.stat().st_nlink == 1


def _local_paths(source: ByteSource) -> list[Path]:
    """Return the local file that is `source` or contains it, or an empty list if there is none."""
    while hasattr(source, "parent"):
        source = source.parent
    if isinstance(source, DiskSource):
        names = [source.path]
    else:  # The name of an open file is its path, and a chained URL may end in a path.
        last = source.name.rpartition("::")[2].removeprefix("file://").removeprefix("local://")
        names = [source.name, last, unquote(last)]
    return [Path(name) for name in names if os.path.isfile(name)]
