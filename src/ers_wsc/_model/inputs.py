"""Work through many inputs a tape at a time, as the commands, exports and maps do."""

import os
from collections.abc import Iterable, Iterator

from ers_wsc._find.search import Searcher, TapeLocation, whereabouts
from ers_wsc._issues import damage_error, warn
from ers_wsc._model.opening import Errors, open, wants_salvage
from ers_wsc._model.products import stack_of
from ers_wsc._model.selection import Box, Period, Selection
from ers_wsc._model.tape import Tape
from ers_wsc._unpack.inputs import Source

AnySource = Source | TapeLocation | Tape
Sources = AnySource | Iterable[AnySource]


class Inputs:
    """Every tape in `sources`, each once, however many of its files are named.

    A file that might be a tape but cannot be read is warned of. Without `allow_unreadable`
    it counts as damage.
    """

    def __init__(
        self,
        sources: Sources,
        *,
        errors: Errors = "raise",
        time: Period | None = None,
        bbox: Box | None = None,
        allow_unreadable: bool = True,
    ) -> None:
        salvage = wants_salvage(errors)
        self._errors = errors
        self._selection = Selection.of(time=time, bbox=bbox)  # refused before a long search
        found: dict[object, TapeLocation | Tape] = {}
        results, searcher = [], Searcher()
        for source in _as_list(sources):
            if isinstance(source, Tape):
                found[source] = source
                continue
            results.append(result := searcher.search(source))
            for location in result.tapes if salvage else result.require_tapes():
                found.setdefault(whereabouts(location).identity, location)
        if not found and not results:
            raise ValueError("no input was given")
        if not found:
            results[0].require_tapes()
        for issue in (issue for result in results for issue in result.issues):
            if issue.severity == "error" and not (salvage or allow_unreadable):
                raise damage_error(issue)
            warn([issue])
        self._found = list(found.values())
        self.names = [item.name for item in self._found]

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Tape]:
        for item in self._found:
            tape = item if isinstance(item, Tape) else open(item, errors=self._errors)
            yield Tape(tape.name, self._selection(stack_of(tape)), tape.issues)


def _as_list(sources: Sources) -> list[AnySource]:
    if isinstance(sources, str | os.PathLike | TapeLocation | Tape) or hasattr(sources, "read"):
        return [sources]  # type: ignore[list-item]
    return list(sources)
