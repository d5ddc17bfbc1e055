"""Open one tape, or find many."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from ers_wsc._issues import FormatError, Issue, TapeWarning, TotalLossWarning, WrongKindError, warn
from ers_wsc._load import NOTHING_SALVAGED, load
from ers_wsc._sources.resolve import Source
from ers_wsc._sources.search import Searcher, TapeLocation
from ers_wsc._sources.urls import is_url
from ers_wsc._tape import Tape

Errors = Literal["raise", "warn"]

_LISTED = 20


def open(
    source: Source | TapeLocation,
    *,
    errors: Errors = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Tape:
    """Open the one tape in a folder, file, archive, URL or binary file object.

    A damaged data file raises `FormatError`. With `errors="warn"` its intact products are
    returned instead, and each loss is warned of and listed in `Tape.issues`.
    `storage_options` go to fsspec.
    """
    salvage = wants_salvage(errors)
    found = searcher_for([source], storage_options).search(source)
    tapes = found.require_tapes()
    if len(tapes) > 1:
        raise FormatError(
            Issue("error", found.name, f"holds {len(tapes)} tapes"),
            *(f"  {tape}" for tape in tapes[:_LISTED]),
            *(["  ..."] if len(tapes) > _LISTED else []),
            *map(str, found.issues[:_LISTED]),
            "ers_wsc.open_archive() opens them as one, and ers_wsc.find_tapes() gives each.",
        )
    index, issues, _ = load(tapes[0], salvage=salvage)
    tape = Tape(tapes[0].name, index, (*issues, *found.issues))
    for issue in tape.issues:
        warn([issue], TotalLossWarning if total_loss([issue]) else TapeWarning)
    return tape


def find_tapes(
    source: Source, *, storage_options: Mapping[str, Any] | None = None
) -> list[TapeLocation]:
    """Every tape under a folder, archive or URL, in order of path. Each goes to `open`.

    Warns of what it passes over: unreadable files, other CEOS products, and parts of no tape.
    """
    found = searcher_for([source], storage_options).search(source)
    found.require_reachable()
    warn(found.issues)
    return found.tapes


def searcher_for(sources: Iterable[object], storage_options: Mapping[str, Any] | None) -> Searcher:
    if storage_options and not any(is_url(s) or isinstance(s, TapeLocation) for s in sources):
        raise ValueError("storage_options apply only to a URL")
    return Searcher(storage_options)


def total_loss(issues: Iterable[Issue]) -> list[Issue]:
    return [issue for issue in issues if issue.message == NOTHING_SALVAGED]


def wants_salvage(errors: Errors) -> bool:
    if errors not in ("raise", "warn"):
        raise WrongKindError(f'errors must be "raise" or "warn", not {errors!r}')
    return errors == "warn"
