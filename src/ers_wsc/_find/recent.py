"""Spare a tape that was just found from being unpacked and walked again when it is opened."""

import threading
import uuid
from typing import Any, NamedTuple

from ers_wsc._unpack.blobs import Blob
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.records import Form
from ers_wsc._walk.sections import Walked
from ers_wsc._walk.walk import walk

_BUDGET = 64 << 20  # bytes, in memory and in the spool
_ALWAYS_KEPT = 8
_OVERHEAD = 2048


class _Kept(NamedTuple):
    walked: Walked
    spooled: Stream | None
    """A plain file is cheap to open again, and would use up a descriptor."""
    weight: int


class Recent:
    def __init__(self) -> None:
        self._kept: dict[uuid.UUID, _Kept] = {}
        self._weight = 0
        self._lock = threading.Lock()

    def keep(self, blob: Blob, stream: Stream, walked: Walked) -> None:
        weight = _OVERHEAD + stream.size * stream.is_spooled
        weight += sum(run.heads.nbytes for section in walked.sections for run in section.runs)
        with self._lock:
            self._drop(blob.token)
            self._kept[blob.token] = _Kept(walked, stream if stream.is_spooled else None, weight)
            self._weight += weight
            while self._weight > _BUDGET and len(self._kept) > _ALWAYS_KEPT:
                self._drop(next(iter(self._kept)))

    def walked(self, blob: Blob, form: Form) -> tuple[Stream, Walked]:
        stream, kept = blob.open(), self._kept.get(blob.token)
        if kept and kept.walked.stamp == stream.stamp():
            return stream, kept.walked
        walked = walk(stream, form)
        self.keep(blob, stream, walked)
        return stream, walked

    def _drop(self, token: uuid.UUID) -> None:
        if kept := self._kept.pop(token, None):
            self._weight -= kept.weight

    def __reduce__(self) -> tuple[Any, ...]:
        return Recent, ()
