"""Define what a user may pass as `sources`, and convert it to a list."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ers_wsc._arguments import plain
from ers_wsc._files import Source
from ers_wsc._sources.location import TapeLocation
from ers_wsc._sources.urls import is_url
from ers_wsc._tape import Products

AnySource = Source | TapeLocation | Products
Sources = AnySource | Iterable[AnySource]


def as_list(sources: Any) -> list[AnySource]:
    """Return one source or many as a list. Raise TypeError for anything that is not a source."""
    sources = plain(sources)
    listed = list(map(plain, sources)) if _is_many(sources) else [sources]
    for source in listed:
        if not _is_source(source):
            raise TypeError(
                "sources must be a path, a URL, a binary file, a TapeLocation, a Tape or an "
                f"Archive, or a list of these, not {type(source).__name__}"
            )
    if not listed:
        raise ValueError("no input was given; sources must contain at least one item")
    return listed


def _is_many(sources: Any) -> bool:
    if isinstance(sources, Mapping) or hasattr(sources, "columns"):
        # A dataset, a dict of arrays and a table all iterate over names, which look like paths.
        return any(not isinstance(n, str) or is_url(n) or os.path.exists(n) for n in sources)
    return isinstance(sources, Iterable) and not (_is_source(sources) or isinstance(sources, bytes))


def _is_source(value: object) -> bool:
    is_file = hasattr(value, "read") and hasattr(value, "seekable")
    return is_file or isinstance(value, str | os.PathLike | TapeLocation | Products)
