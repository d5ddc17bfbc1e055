"""Open an archive, list the tapes of an input, or load its only one."""

from collections.abc import Mapping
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
    """Open every tape in `sources` as one sequence: in time order, and each product once.

    Of products with the same spacecraft and start time, the one with the most winds is kept, or
    else the one with the most σ° values.
    A damaged tape or an unreadable file raises `FormatError`, unless `errors` is "warn".
    """
    return Inputs(sources, errors=errors, storage_options=storage_options).archive()


def find_tapes(
    source: Source, *, storage_options: Mapping[str, Any] | None = None
) -> list[TapeLocation]:
    """List every tape under a folder, archive or URL, in order of path. Each goes to `open`.

    Warns of what it passes over: unreadable files, other CEOS products, and parts of no tape.
    """
    [found] = Inventory([plain(source)], storage_options).results
    found.require_reachable()
    warn(found.issues)
    return found.tapes


def load_only_tape(
    source: Source | TapeLocation, storage_options: Mapping[str, Any] | None, *, salvage: bool
) -> tuple[ProductIndex, list[Issue]]:
    """Index the tape in `source`, and raise unless there is exactly one."""
    if isinstance(source, Products):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    [found] = Inventory([source], storage_options).results
    tapes = found.require_tapes()
    if len(tapes) > 1:
        raise FormatError(
            Issue("error", found.name, f"holds {len(tapes)} tapes"),
            *(f"  {tape}" for tape in tapes[:_LISTED]),
            *(["  ..."] if len(tapes) > _LISTED else []),
            *map(str, found.issues[:_LISTED]),
            "ers_wsc.open_archive() opens them as one, and ers_wsc.find_tapes() gives each.",
        )
    index, issues, _ = load_location(tapes[0], salvage=salvage)
    return index, issues + found.issues
