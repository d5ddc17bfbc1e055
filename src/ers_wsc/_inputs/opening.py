"""Open an archive, list the tapes in an input, or load an input's only tape."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ers_wsc._archive.archive import Archive
from ers_wsc._arguments import plain
from ers_wsc._files import Source
from ers_wsc._index import ProductIndex
from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.inventory import Inventory
from ers_wsc._inputs.loop import Inputs
from ers_wsc._issues import FormatError, Issue, warn
from ers_wsc._open import Errors
from ers_wsc._sources.location import TapeLocation, load_location
from ers_wsc._tape import Products

_LISTED = 20


def open_archive(
    sources: Sources, *, errors: Errors = "raise", storage_options: Mapping[str, Any] | None = None
) -> Archive:
    """Open many tapes as one sequence of products, in time order and with each measurement once.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth. Wildcards are not expanded.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
        With "raise", a damaged tape or an unreadable file raises `FormatError`.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    Archive

    Notes
    -----
    Products with the same spacecraft and start time are repeats. Only the best copy is kept, and
    one warning says how many were left out and whether their cells differed. Each rule below
    decides only if the earlier rules give a tie. Rules 1 to 3 count only cells with a valid
    position.

    1. The most winds.
    2. The most sigma0 values.
    3. The most cells with a position.
    4. The most winds in cells with no valid position.
    5. The copy that has a catalogue entry.
    6. The copy that was given first.

    Where the rows of two products overlap, as when two stations record one pass, the row with the
    most winds is kept. The wind, sigma0 and Kp of the other row read as missing, with one warning.

    Products with no readable time come last. Such a product is a repeat only of an exact copy.

    Examples
    --------
    >>> archive = ers_wsc.open_archive(["examples"])
    >>> len(archive.select(during="1993-03-14"))
    6
    """
    return Inputs(sources, errors=errors, storage_options=storage_options).archive()


def find_tapes(
    source: Source, *, storage_options: Mapping[str, Any] | None = None
) -> list[TapeLocation]:
    """List the tapes in a folder, a container such as a zip, or a URL.

    A warning is issued for what is skipped: unreadable files, other CEOS products, and tape files
    that could not be assigned to a tape.

    Parameters
    ----------
    source : path, URL or binary file
        A folder is searched to any depth.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    list of TapeLocation
        The tapes, sorted by path. Each can be passed to `open`.

    Examples
    --------
    >>> [len(ers_wsc.open(location)) for location in ers_wsc.find_tapes("examples")]
    [12]
    """
    [found] = Inventory([plain(source)], storage_options).results
    found.require_reachable()
    warn(found.issues)
    return found.tapes


def load_only_tape(
    source: Source | TapeLocation, storage_options: Mapping[str, Any] | None, *, salvage: bool
) -> tuple[ProductIndex, list[Issue]]:
    """Index the tape in `source`. Raise `FormatError` unless there is exactly one tape."""
    if isinstance(source, Products):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    if isinstance(source, list | tuple | set | Iterator) and not hasattr(source, "read"):
        raise TypeError(
            f"expected a path, a URL or a binary file, not {type(source).__name__}; "
            "to open a list of inputs, use ers_wsc.open_archive"
        )
    [found] = Inventory([source], storage_options).results
    tapes = found.require_tapes()
    if len(tapes) > 1:
        raise FormatError(
            Issue("error", found.name, f"holds {len(tapes)} tapes, but only one was expected"),
            *(f"  {tape}" for tape in tapes[:_LISTED]),
            *(["  ..."] if len(tapes) > _LISTED else []),
            *map(str, found.issues[:_LISTED]),
            "Use ers_wsc.open_archive() to open the tapes together, or ers_wsc.find_tapes() to "
            "list them so that you can open each separately.",
        )
    index, issues, _ = load_location(tapes[0], salvage=salvage)
    return index, issues + found.issues
