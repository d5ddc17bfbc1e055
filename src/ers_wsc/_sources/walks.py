"""Spare a tape that was just found from being unpacked and walked again when it is opened."""

import threading
import uuid
from typing import Any, NamedTuple

from ers_wsc._files import Stream
from ers_wsc._records import Form
from ers_wsc._recovery.sections import Walked
from ers_wsc._recovery.walk import walk
from ers_wsc._sources.files import SourceFile

_BUDGET = 64 << 20  # bytes, in memory and in the spool
_ALWAYS_KEPT = 8
_OVERHEAD = 2048


class _Kept(NamedTuple):
    walked: Walked
    spooled: Stream | None
    """A plain file is cheap to open again, and would use up a descriptor."""
    weight: int


class WalkCache:
    def __init__(self) -> None:
        self._kept: dict[uuid.UUID, _Kept] = {}
        self._weight = 0
        self._lock = threading.Lock()

    def keep(self, source: SourceFile, stream: Stream, walked: Walked) -> None:
        weight = _OVERHEAD + stream.size * stream.is_spooled
        weight += sum(run.heads.nbytes for section in walked.sections for run in section.runs)
        with self._lock:
            self._drop(source.token)
            self._kept[source.token] = _Kept(walked, stream if stream.is_spooled else None, weight)
            self._weight += weight
            while self._weight > _BUDGET and len(self._kept) > _ALWAYS_KEPT:
                self._drop(next(iter(self._kept)))

    def walked(self, source: SourceFile, form: Form) -> tuple[Stream, Walked]:
        stream, kept = source.open(), self._kept.get(source.token)
        if kept and kept.walked.stamp == stream.stamp():
            return stream, kept.walked
        walked = walk(stream, form)
        self.keep(source, stream, walked)
        return stream, walked

    def _drop(self, token: uuid.UUID) -> None:
        if kept := self._kept.pop(token, None):
            self._weight -= kept.weight

    def __reduce__(self) -> tuple[Any, ...]:
        return WalkCache, ()
