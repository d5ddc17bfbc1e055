"""Examine one file and everything that is packed inside it."""

from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, LimitError
from ers_wsc._sources.files import MAX_UNPACKED, PEEK_SIZE, ByteSource, SequentialSource, too_large
from ers_wsc._sources.location import WalkCache
from ers_wsc._sources.outcomes import FileFindings, broken_off, parts_of, without_replaced
from ers_wsc._sources.peek import is_worth_reading
from ers_wsc._sources.signatures import COMPRESSIONS, can_open, container_kind, unopened
from ers_wsc._walk import walk_plain

MAX_NESTING = 8
SEARCHED, SEARCHED_IF_NAMED = 16 << 20, 256 << 20
"""How many bytes of an unrecognised file are searched for a tape."""
_MAX_RATIO, _ALWAYS_ALLOWED = 100, 256 << 20
_MAX_OVERSIZED = 4  # Few members may exceed the limit, because each is unpacked up to the limit.


def examine(source: ByteSource, walks: WalkCache, *, is_named: bool = False) -> FileFindings:
    """Find the CEOS files in `source`. A file that the user named is searched much further."""
    file = FileFindings(source)
    _Examiner(walks, is_named).look(file, source, depth=0)
    return file


class _Examiner:
    """Examines one file, within limits that apply to all its layers and members together."""

    def __init__(self, walks: WalkCache, is_named: bool) -> None:
        self.walks, self.is_named = walks, is_named
        self.limit = 0
        """The limit in bytes, which applies to `unpacked` and to `searched` separately."""
        self.unpacked = 0
        """The bytes unpacked for tapes and containers. Past the limit, the file is refused."""
        self.searched = 0
        """The bytes unpacked to search other members.

        Past the limit, only the start of each member is searched.
        """
        self.oversized = 0
        """The number of members that exceeded a limit."""

    def look(self, file: FileFindings, source: ByteSource, depth: int) -> None:
        """Record in `file` what `source` contains. `source` is the file or its unpacked form."""
        head = b""
        try:
            stream, is_whole, cost = self._open(source, depth)
            if not depth:
                file.is_empty = not stream.size
            if is_whole and (plain := walk_plain(stream)):
                file.parts, repeated = parts_of(source, plain)
                file.warnings += repeated
                file.is_whole = not stream.is_cut
                self.walks.keep(source, stream, plain)
                self.unpacked += cost
                return
            head = stream.read(0, PEEK_SIZE)
            if kind := container_kind(head):
                file.is_container = True
                self.unpacked += cost
                self._look_into(file, source, stream if is_whole else None, kind, depth)
            else:
                self._search(file, source, stream, cost, is_whole=is_whole)
        except LimitError as error:
            self.oversized += 1
            file.refuse(error.with_traceback(None))
        except (FormatError, OSError) as error:
            file.errors.append(error.with_traceback(None))
        if file.errors and file.is_container:
            from ers_wsc._sources.spoilt import refuse_if_text_mode

            refuse_if_text_mode(file, head)

    def _open(self, source: ByteSource, depth: int) -> tuple[Stream, bool, int]:
        """Return a stream, whether it is the whole file, and its cost in bytes unpacked.

        The caller counts the cost once it knows what the stream is: as `unpacked` for a plain tape
        file or a container, and otherwise as `searched`, in `_search`. There are two counters so
        that large unrelated members do not use up the limit that the tapes next to them need.
        """
        if depth > MAX_NESTING:
            cause = (
                f"is nested deeper than the limit of {MAX_NESTING} layers of compression or "
                "archiving; unpack the outer layers with another tool and read the result"
            )
            raise LimitError.of(source.name, cause)
        search_limit = SEARCHED if self.searched < self.limit else 0
        if self.is_named and not depth:
            stream, is_whole = source.open(), True
        else:
            stream, is_whole = source.peek(is_worth_reading, search_limit)
        if not depth:
            self.limit = min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, stream.size * _MAX_RATIO))
        if not depth or not isinstance(source, SequentialSource):
            return stream, is_whole, 0  # The outermost file and stored members are not unpacked.
        # A search that was stopped returns only the start, but it unpacked as far as its limit.
        return stream, is_whole, stream.size if is_whole else max(search_limit, stream.size)

    def _look_into(
        self, file: FileFindings, source: ByteSource, stream: Stream | None, kind: str, depth: int
    ) -> None:
        if stream is None and kind in COMPRESSIONS:
            return  # The unpacked start of the file has shown that it is not a tape.
        if stream is None or not can_open(kind):
            raise unopened(source.name, kind)
        from ers_wsc._sources.containers.members import members

        try:
            for member in members(source, stream, kind, self.limit):
                if self.unpacked > self.limit or self.oversized >= _MAX_OVERSIZED:
                    raise too_large(source.name, self.limit)
                if member.place == source.place:
                    self.look(file, member, depth + 1)
                else:
                    file.members.append(FileFindings(member))
                    self.look(file.members[-1], member, depth + 1)
        finally:
            file.members = without_replaced(file.members)
            _join_neighbours(file)
        if stream.is_cut:
            file.errors.insert(0, FormatError(broken_off(stream)))

    def _search(
        self, file: FileFindings, source: ByteSource, stream: Stream, cost: int, *, is_whole: bool
    ) -> None:
        from ers_wsc._sources.irregular import search_irregular

        self.searched += cost
        reach = SEARCHED_IF_NAMED if self.is_named else SEARCHED
        if files := search_irregular(file, source, stream, reach if is_whole else 0):
            self.walks.keep(source, stream, files)
        # An unrelated member counts fully as searched, but only its start counts as unpacked.
        self.unpacked += cost if file.parts else min(cost, PEEK_SIZE)


def _join_neighbours(archive: FileFindings) -> None:
    """Treat a tape file that was packed individually as if it were in its archive's folder.

    Unrelated members are ignored, because jar adds a manifest and macOS adds a file of attributes.
    """
    inner = [file for member in archive.members for file in member.with_members()]
    related = [file for file in inner if file.parts or file.errors]
    if len(related) == 1:
        source = related[0].source
        source.place = source.place._replace(folder=archive.source.place.folder)
