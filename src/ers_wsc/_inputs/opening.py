"""Open an archive, list the tapes in an input, or load an input's only tape."""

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
    """Open every tape in `sources` as one sequence of products, in time order, without repeats.

    If several products have the same spacecraft and start time, the product with the most winds is
    kept. In a tie, the product with the most σ° values is kept.

    A damaged tape or an unreadable file raises `FormatError`, unless `errors` is "warn".
    """
    return Inputs(sources, errors=errors, storage_options=storage_options).archive()


def find_tapes(
    source: Source, *, storage_options: Mapping[str, Any] | None = None
) -> list[TapeLocation]:
    """List every tape in a folder, archive or URL, sorted by path.

    Each item can be passed to `open`. A warning is issued for what is skipped: unreadable files,
    other CEOS products, and tape files that could not be assigned to a tape.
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
