"""Examine one file, and all that is packed in it."""

from ers_wsc._files import FILL, Stream
from ers_wsc._issues import FormatError, Issue, LimitError, NotExaminedError, refusal
from ers_wsc._records import CEOS, PRODUCT_SIZE, Form
from ers_wsc._recovery.scan import detect_form
from ers_wsc._recovery.walk import walk
from ers_wsc._sources import causes, peek
from ers_wsc._sources.containers import members as containers
from ers_wsc._sources.embedded import packed_within
from ers_wsc._sources.files import HEAD_SIZE, CompressedFile, SourceFile, too_large
from ers_wsc._sources.outcomes import File
from ers_wsc._sources.parts import describe_all
from ers_wsc._sources.walks import WalkCache

_SEARCHED, _SEARCHED_IF_NAMED = 16 << 20, 256 << 20
"""How far into a file of no known kind a tape is looked for."""
_PROBE, _PROBES = 2 * CEOS.product_length, 256
_MAX_OVERSIZED = 4  # members past the limit, each of which took that much unpacking
_PLAIN_ARCHIVES = {"cpio": (b"070701", b"070702", b"070707"), "ar": (b"!<arch>\n",)}


def examine(source: SourceFile, walks: WalkCache, *, is_named: bool = False) -> File:
    """A file that the user named is searched much farther than one among others."""
    examiner = _Examiner(walks, is_named)
    file = File(source)
    examiner.look(file, source, 0)
    return file


def _is_of_interest(head: bytes) -> bool:
    kind = containers.container_kind(head)
    if kind and containers.is_compression(kind):
        inner = peek.unpacked_start(head, kind)
        is_telling = len(inner) > HEAD_SIZE // 2 and inner[: HEAD_SIZE // 2].strip(FILL)
        return not is_telling or peek.may_lead_to_tape(inner)
    return containers.can_open(kind) if kind else detect_form(Stream.of_bytes("", head)) is not None


def broken_off(stream: Stream) -> Issue:
    message = "the archive or compressed data that holds it breaks off here"
    return Issue("error", stream.name, message, offset=stream.size)


class _Examiner:
    def __init__(self, walks: WalkCache, is_named: bool) -> None:
        self.walks, self.is_named = walks, is_named
        self.limit = self.unpacked = self.oversized = self.searched = 0
        self.reach = _SEARCHED_IF_NAMED if is_named else _SEARCHED

    def look(self, file: File, source: SourceFile, depth: int) -> None:
        """`source` is the file itself, or what a layer of compression holds."""
        head = b""
        try:
            if depth > containers.MAX_NESTING:
                cause = f"is nested deeper than the limit of {containers.MAX_NESTING} layers"
                raise LimitError.of(source.name, cause)
            if self.is_named and not depth:
                held = source.open()  # noqa: F841 (in one request, since all of it is wanted)
            search_limit = _SEARCHED * (self.searched < self.limit)
            head, stream = source.peek(_is_of_interest, search_limit)
            if not depth:
                file.is_empty = not head
                self.limit = containers.unpack_limit(stream.size if stream else 0)
            cost = (stream.size if stream else max(search_limit, len(head))) * isinstance(
                source, CompressedFile
            )
            if kind := containers.container_kind(head):
                file.is_container = True
                self.unpacked += cost
                self._open_container(file, source, stream, kind, depth)
            else:
                self.searched += cost
                self._read_plain(file, source, head, stream)
                # Unrelated members use up our search_limit, but hardly the limit.
                self.unpacked += cost if file.parts else min(cost, HEAD_SIZE)
        except LimitError as failure:
            self.oversized += 1
            file.refuse(failure.with_traceback(None))
        except (FormatError, OSError) as failure:
            file.failures.append(failure.with_traceback(None))
        if file.failures and file.is_container and causes.is_text_mode(head, is_packed=True):
            file.refuse(refusal(file.name, causes.TEXT_MODE))

    def _open_container(
        self, file: File, source: SourceFile, stream: Stream | None, kind: str, depth: int
    ) -> None:
        if stream is None and containers.is_compression(kind):
            return  # its head has shown that it holds something else
        if stream is None:
            raise containers.unopened(source.name, kind)
        for member in containers.members(source, stream, kind, self.limit):
            if self.unpacked > self.limit or self.oversized >= _MAX_OVERSIZED:
                raise too_large(source.name, self.limit)
            if member.place == source.place:
                self.look(file, member, depth + 1)
            else:
                file.members.append(File(member))
                self.look(file.members[-1], member, depth + 1)
        if stream.is_cut:
            file.failures.insert(0, FormatError(broken_off(stream)))

    def _read_plain(
        self, file: File, source: SourceFile, head: bytes, stream: Stream | None
    ) -> None:
        if causes.is_text_mode(head):
            raise refusal(source.name, causes.TEXT_MODE)
        if stream and (form := self._form(stream)):
            self._read_records(file, source, head, stream, form)
            return
        if cause := causes.spoilt(head):
            raise refusal(source.name, cause)
        if stream and stream.is_cut:
            raise FormatError(broken_off(stream))
        for kind, signatures in _PLAIN_ARCHIVES.items():
            if head.startswith(signatures):
                raise containers.unopened(source.name, kind)
        known = stream or Stream.of_bytes(source.name, head)
        ends = range(len(head)), range(max(len(head), known.size - HEAD_SIZE), known.size)
        if issue := packed_within(known, ends):
            raise NotExaminedError(issue)

    def _read_records(
        self, file: File, source: SourceFile, head: bytes, stream: Stream, form: Form
    ) -> None:
        walked = walk(stream, form)
        damage = [issue for section in walked.sections for issue in section.damage]
        is_odd = (damage or walked.extra_bytes) and not any(s.winds for s in walked.sections)
        if is_odd and (cause := causes.spoilt(head)):
            raise refusal(source.name, cause)
        file.parts = describe_all(source, stream, walked)
        file.is_whole = not (stream.is_cut or damage)
        self.walks.keep(source, stream, walked)
        if damage and not file.parts:
            raise FormatError(damage[0])
        file.warnings += filter(None, [packed_within(stream, walked.extra_bytes)])
        for matter in walked.extra_bytes:
            if len(matter) < PRODUCT_SIZE:
                continue
            cause = causes.spoilt(stream.read(matter.start, min(len(matter), HEAD_SIZE)))
            message = f"{len(matter):,} bytes beside the tape's files were passed over"
            message += f": what lies there {cause}" if cause else ""
            issue = Issue("warning", source.name, message, offset=matter.start)
            (file.warnings if cause else file.notes).append(issue)

    def _form(self, stream: Stream) -> Form | None:
        """Farther in, probes find a data file that is not small beside the whole."""
        form = detect_form(stream, 0, HEAD_SIZE) or detect_form(stream, HEAD_SIZE, self.reach)
        if form or stream.size <= self.reach:
            return form
        last = stream.size - _PROBE
        starts = [
            stream.skip_fill(0, last),
            *range(last, self.reach, -max(_PROBE, last // _PROBES)),
        ]
        return next(filter(None, (detect_form(stream, at, at + _PROBE) for at in starts)), None)
