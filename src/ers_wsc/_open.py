"""Open one tape. The core handles a folder of plain files, and `_inputs` handles other input."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from ers_wsc._arguments import plain
from ers_wsc._files import LocalFile, Source, Stream
from ers_wsc._index import ProductIndex, TapeFile
from ers_wsc._issues import Issue, warn
from ers_wsc._load import load
from ers_wsc._records import CeosFile, Role
from ers_wsc._tape import Tape
from ers_wsc._walk import walk_plain

if TYPE_CHECKING:
    from ers_wsc._sources.location import TapeLocation

Errors = Literal["raise", "warn"]


def open(
    source: Source | TapeLocation,
    *,
    errors: Errors = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Tape:
    """Open one tape.

    Parameters
    ----------
    source : path, URL, binary file or TapeLocation
        A folder, one of the tape's files, a tape image, or a container such as a zip. It must hold
        exactly one tape. For several tapes, use `open_archive`.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    Tape
        The tape's products. Their cells are read only when you ask for them.

    Raises
    ------
    FormatError
        If `source` is not exactly one readable tape, or if a record of the data file is broken and
        `errors` is "raise". Damaged cells raise this error only when they are read. A record that
        is missing entirely causes only a warning. Every warning is also listed in `Tape.issues`.

    Examples
    --------
    >>> with ers_wsc.open("examples/tape") as tape:
    ...     print(len(tape), tape.volume.logical_volume_id)
    12 SYNTHETIC01
    """
    source, salvage = plain(source), wants_salvage(errors)
    loaded = None
    if isinstance(source, str | os.PathLike) and not storage_options:
        loaded = _load_plain(os.fsdecode(source), salvage=salvage)
    if loaded is None:
        from ers_wsc._inputs.opening import load_only_tape

        loaded = load_only_tape(source, storage_options, salvage=salvage)
    index, issues = loaded
    warn(issues)
    return Tape(index.tapes[0].name, index, issues)


def wants_salvage(errors: Errors) -> bool:
    if errors not in ("raise", "warn"):
        raise ValueError(f'errors must be "raise" or "warn", not {errors!r}')
    return bool(errors == "warn")


def _load_plain(path: str, *, salvage: bool) -> tuple[ProductIndex, list[Issue]] | None:
    """Index the tape at `path`, if its folder holds the plain files of one tape and no others."""
    places: dict[Role, TapeFile] = {}
    files: dict[Role, CeosFile] = {}
    streams: dict[Role, Stream] = {}
    for source in _files_at(os.path.expanduser(path)):
        try:
            stream = source.open()
        except OSError:
            return None
        walked = walk_plain(stream)
        if walked is None:
            return None
        for position, file in enumerate(walked):
            role = file.role
            if role is None or role in files or file.other_product or file.is_ebcdic:
                return None
            places[role], files[role], streams[role] = TapeFile(source, position), file, stream
    # If products are missing, the last may be spliced from two products. `_recovery` checks that.
    if Role.DATA not in files or files[Role.DATA].lacks_products:
        return None
    return load(files[Role.DATA].name, places, files, streams[Role.DATA], salvage=salvage)


def _files_at(path: str) -> list[LocalFile]:
    """List the files in a folder, or in the folder that contains a file.

    Return an empty list if the folder has a subfolder or more than four files.
    """
    if not (os.path.isdir(path) or os.path.isfile(path)):
        return []
    folder = path if os.path.isdir(path) else os.path.dirname(path)
    try:
        paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder or "."))]
    except OSError:
        return []
    if len(paths) > len(Role) or not all(map(os.path.isfile, paths)):
        return []
    return [LocalFile(path) for path in paths]
