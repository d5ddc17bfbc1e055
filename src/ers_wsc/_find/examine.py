"""Examine one file, and all that is packed in it."""

from collections.abc import Iterator

from ers_wsc._find import causes, peek
from ers_wsc._find.outcomes import File
from ers_wsc._find.parts import describe_all
from ers_wsc._find.recent import Recent
from ers_wsc._issues import FormatError, Issue, LimitError, refusal
from ers_wsc._unpack import containers
from ers_wsc._unpack.blobs import HEAD_SIZE, Blob, Packed, too_large
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.records import CEOS, Form
from ers_wsc._walk.scan import detect_form
from ers_wsc._walk.sections import Walked
from ers_wsc._walk.walk import walk

_PROBE = 4 * CEOS.product_length
_NAMED_HEAD = 64 << 20
_MAX_OVERSIZED = 4  # members past the limit, each of which took that much unpacking
_PLAIN_ARCHIVES = {"cpio": (b"070701", b"070702", b"070707"), "ar": (b"!<arch>\n",)}


def examine(blob: Blob, recent: Recent, *, is_named: bool = False) -> File:
    """A file that the user named is searched much farther than one among others."""
    examiner = _Examiner(recent, is_named)
    file = File(blob)
    examiner.look(file, blob, 0)
    return file


def _is_of_interest(head: bytes) -> bool:
    kind = containers.container_kind(head)
    if kind and containers.is_compression(kind):
        return not peek.packs_something_else(head, kind)
    return containers.can_open(kind) if kind else detect_form(Stream.of_bytes("", head)) is not None


def broken_off(stream: Stream) -> Issue:
    message = "the archive or compressed data that holds it breaks off here"
    return Issue("error", stream.name, message, offset=stream.size)


class _Examiner:
    def __init__(self, recent: Recent, is_named: bool) -> None:
        self.recent, self.is_named = recent, is_named
        self.limit = self.unpacked = self.oversized = 0

    def look(self, file: File, blob: Blob, depth: int) -> None:
        """`blob` is the file itself, or what a layer of compression holds."""
        head = b""
        try:
            if depth > containers.MAX_NESTING:
                cause = f"is nested deeper than the limit of {containers.MAX_NESTING} layers"
                raise LimitError.of(blob.name, cause)
            if self.is_named and not depth:
                held = blob.open()  # noqa: F841 (in one request, since all of it is wanted)
            head, stream = blob.glance(_is_of_interest)
            if not depth:
                file.is_empty = not head
                self.limit = containers.unpack_limit(stream.size if stream else 0)
            self.unpacked += (stream.size if stream else len(head)) * isinstance(blob, Packed)
            if kind := containers.container_kind(head):
                file.is_container = True
                self._open_container(file, blob, stream, kind, depth)
            else:
                self._read_plain(file, blob, head, stream)
        except LimitError as failure:
            self.oversized += 1
            file.refuse(failure.with_traceback(None))
        except (FormatError, OSError) as failure:
            file.failures.append(failure.with_traceback(None))
        if file.failures and file.is_container and causes.is_text_mode(head, is_packed=True):
            file.refuse(refusal(file.name, causes.TEXT_MODE))

    def _open_container(
        self, file: File, blob: Blob, stream: Stream | None, kind: str, depth: int
    ) -> None:
        if stream is None and containers.is_compression(kind):
            return  # its head has shown that it holds something else
        if stream is None:
            raise containers.unopened(blob.name, kind)
        for member in containers.members(blob, stream, kind, self.limit):
            if self.unpacked > self.limit or self.oversized >= _MAX_OVERSIZED:
                raise too_large(blob.name, self.limit)
            if member.place == blob.place:
                self.look(file, member, depth + 1)
            else:
                file.members.append(File(member))
                self.look(file.members[-1], member, depth + 1)
        if stream.is_cut:
            file.failures.insert(0, FormatError(broken_off(stream)))

    def _read_plain(self, file: File, blob: Blob, head: bytes, stream: Stream | None) -> None:
        if causes.is_text_mode(head):
            raise refusal(blob.name, causes.TEXT_MODE)
        form = self._form(stream) if stream else None
        if stream and form:
            walked = walk(stream, form)
            damage = [issue for section in walked.sections for issue in section.damage]
            is_odd = (damage or walked.other_matter) and not any(s.winds for s in walked.sections)
            if is_odd and (cause := causes.spoilt(head)):
                raise refusal(blob.name, cause)
            file.parts = describe_all(blob, stream, walked)
            file.is_whole = not (stream.is_cut or damage)
            file.remarks += _embedded(stream, walked)
            self.recent.keep(blob, stream, walked)
            if damage and not file.parts:
                raise FormatError(damage[0])
        elif cause := causes.spoilt(head):
            raise refusal(blob.name, cause)
        elif stream and stream.is_cut:
            raise FormatError(broken_off(stream))
        for kind, signatures in _PLAIN_ARCHIVES.items():
            if not form and head.startswith(signatures):
                raise containers.unopened(blob.name, kind)

    def _form(self, stream: Stream) -> Form | None:
        """Past the head, probes find a data file behind a long header or a wiped start."""
        form = detect_form(stream, 0, _NAMED_HEAD if self.is_named else HEAD_SIZE)
        if form or stream.size <= HEAD_SIZE:
            return form
        doublings = (HEAD_SIZE << power for power in range((stream.size // HEAD_SIZE).bit_length()))
        starts = [stream.skip_fill(0, stream.size), *doublings, stream.size - _PROBE]
        return next(filter(None, (detect_form(stream, at, at + _PROBE) for at in starts)), None)


def _embedded(stream: Stream, walked: Walked) -> Iterator[Issue]:
    """An archive or image that we do not know may hold packed tapes beside the plain one."""
    for matter in walked.other_matter:
        for start in range(matter.start, matter.stop, HEAD_SIZE):
            chunk = stream.read(start, min(HEAD_SIZE + 16, matter.stop - start))
            if found := containers.EMBEDDED.search(chunk):
                message = "packed data beside the tape's files was not examined; unpack it yourself"
                yield Issue("warning", stream.name, message, offset=start + found.start())
                return
