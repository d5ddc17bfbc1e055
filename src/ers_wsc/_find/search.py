"""Find every tape in an input."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ers_wsc._find.grouping import Group, group
from ers_wsc._find.parts import EBCDIC, Part, describe_all, looks_ebcdic
from ers_wsc._find.peek import in_memory, peek
from ers_wsc._issues import FormatError, Issue, LimitError
from ers_wsc._unpack.blobs import Blob, Packed, too_large
from ers_wsc._unpack.containers import MAX_NESTING, container_kind, members, unpack_limit
from ers_wsc._unpack.inputs import Input, Source, resolve
from ers_wsc._unpack.streams import Stream
from ers_wsc._walk.sections import Role
from ers_wsc._walk.walk import detect_form


class RecentStreams(deque[Stream]):
    """Keeps the last few streams open, so that a tape is not unpacked and walked twice."""

    def __init__(self) -> None:
        super().__init__(maxlen=8)

    def __reduce__(self) -> tuple[Any, ...]:
        return RecentStreams, ()


class Whereabouts(NamedTuple):
    identity: object
    """Equal for one tape, by whichever path it was reached."""
    parts: Group
    recent: RecentStreams


@dataclass(frozen=True, eq=False)
class TapeLocation:
    """Where one tape is. Pass it to `ers_wsc.open`; it can be pickled."""

    name: str
    """The data file's path, continued into any archive."""
    _whereabouts: Whereabouts = field(repr=False)

    def __str__(self) -> str:
        return self.name


def whereabouts(location: TapeLocation) -> Whereabouts:
    """The way in for this package's own layers, which keeps it off the public class."""
    return location._whereabouts  # noqa: SLF001


@dataclass
class Found:
    name: str
    tapes: list[TapeLocation]
    issues: list[Issue]
    """What was passed over: unreadable files, other products, and parts of no tape."""

    def require_tapes(self) -> list[TapeLocation]:
        if not self.tapes:
            first, *others = self.issues or [Issue("error", self.name, "holds no WSC.FDC tape")]
            raise FormatError(Issue("error", first.file, first.message), *map(str, others[:10]))
        return self.tapes


class Searcher:
    """Searches many inputs. It looks at each neighbour once, and keeps few files open in all."""

    def __init__(self, storage_options: Mapping[str, Any] | None = None) -> None:
        self._storage_options = storage_options
        self._recent = RecentStreams()
        self._peeked: dict[str, list[Part]] = {}

    def search(self, source: Source | TapeLocation) -> Found:
        if isinstance(source, TapeLocation):
            return Found(source.name, [source], [])
        return _Search(resolve(source, self._storage_options), self._recent, self._peeked).run()


class _Search:
    def __init__(self, source: Input, recent: RecentStreams, peeked: dict[str, list[Part]]) -> None:
        self.source, self.recent, self.peeked = source, recent, peeked
        self.issues = [_unreadable(error.filename, error) for error in source.unlisted]
        self.damage: dict[str, Issue] = {}  # by the name of the container
        self.limit = self.unpacked = 0  # for the file being searched

    def run(self) -> Found:
        own = [part for blob in self.source.blobs for part in self._parts_of_file(blob)]
        folders: dict[str, list[Part]] = defaultdict(list)
        for part in own + self._sibling_parts(own):
            folders[part.blob.folder].append(part)
        wanted = set(own)
        groups: list[Group] = []
        for parts in folders.values():
            found, loose = group(parts)
            groups += [tape for tape in found if wanted.intersection(tape.values())]
            self.issues += [_passed_over(part, bool(found)) for part in loose if part in wanted]
        others = [found[Role.DATA] for found in groups if found[Role.DATA].other_product]
        groups = [found for found in groups if not found[Role.DATA].other_product]
        tapes = list(self._locations(groups))
        return Found(
            self.source.name,
            tapes,
            [*map(_passed_over, others), *self.damage.values(), *self.issues],
        )

    def _locations(self, groups: list[Group]) -> Iterator[TapeLocation]:
        totals = Counter(found[Role.DATA].blob.name for found in groups)
        seen: Counter[str] = Counter()
        for found in groups:
            name = found[Role.DATA].blob.name
            seen[name] += 1
            label = f"{name}#{seen[name]}" if totals[name] > 1 else name
            yield TapeLocation(label, Whereabouts(self.source.identify(label), found, self.recent))

    def _parts_of_file(self, blob: Blob) -> list[Part]:
        parts: list[Part] = []
        try:
            stream = blob.open()
            self.limit, self.unpacked = unpack_limit(stream.size), 0
            self._collect(blob, 0, parts)
        except FormatError as error:
            self.issues.append(error.issue)
            return []
        except OSError as error:
            if not self.source.is_folder:
                raise
            self.issues.append(_unreadable(blob.name, error))
        if not (parts or self.issues or self.damage or self.source.is_folder):
            what = "holds no" if container_kind(blob.head()) else "is no part of a"
            cause = f"{what} WSC.FDC tape: no CEOS record or UWI product was found in it"
            self.issues.append(Issue("error", blob.name, cause if stream.size else "is empty"))
        return parts

    def _collect(self, blob: Blob, depth: int, parts: list[Part]) -> None:
        if depth > MAX_NESTING:
            raise LimitError.of(
                blob.name, f"is nested deeper than the limit of {MAX_NESTING} layers"
            )
        try:
            head = blob.head()
            kind = container_kind(head)
            form = None if kind else detect_form(in_memory(blob, head))
            stream = blob.open() if kind or form else None
        except FormatError as error:
            self._note_damage(blob, error)
            return
        self._spend(blob, stream.size if stream else len(head))
        if stream is None:
            if looks_ebcdic(head):
                self.issues.append(Issue("error", blob.name, EBCDIC))
            return
        if kind:
            if stream.is_cut:
                self.damage[blob.name] = broken_off(stream)
            for member in self._members(blob, kind):
                self._collect(member, depth + 1, parts)
        elif form:
            self.recent.append(stream)
            parts += describe_all(blob, stream, form)

    def _members(self, blob: Blob, kind: str) -> Iterator[Blob]:
        try:
            yield from members(blob, kind, self.limit)
        except FormatError as error:
            self._note_damage(blob, error)

    def _note_damage(self, blob: Blob, error: FormatError) -> None:
        """One broken member need not hide the others."""
        if isinstance(error, LimitError):
            raise error
        self.damage.setdefault(blob.name, error.issue)

    def _spend(self, blob: Blob, size: int) -> None:
        self.unpacked += size if isinstance(blob, Packed) else 0
        if self.unpacked > self.limit:
            raise too_large(blob.name, self.limit)

    def _sibling_parts(self, own: list[Part]) -> list[Part]:
        """The tape files beside a file that is not a whole tape, known from their heads alone."""
        if self.source.is_folder or {part.role for part in own} == set(Role):
            return []
        if all(part.is_bare or part.blob.folder != self.source.blobs[0].folder for part in own):
            return []
        return [part for blob in self.source.siblings() for part in self._peek(blob)]

    def _peek(self, blob: Blob) -> list[Part]:
        if blob.name not in self.peeked:
            self.peeked[blob.name] = peek(blob)
        return self.peeked[blob.name]


def broken_off(stream: Stream) -> Issue:
    message = "the archive or compressed data that holds it breaks off here"
    return Issue("error", stream.name, message, offset=stream.size)


def _unreadable(name: str, error: OSError) -> Issue:
    return Issue("error", name, f"cannot be read: {error.strerror or error}")


def _passed_over(part: Part, has_data_beside_it: bool = False) -> Issue:
    name = part.blob.name
    if part.is_ebcdic:
        return Issue("error", name, EBCDIC)
    if part.other_product:
        return Issue("warning", name, f"is another CEOS product, {part.other_product}, not WSC.FDC")
    if has_data_beside_it:
        return Issue("warning", name, f"is a {part.role} that fits no single data file beside it")
    return Issue(
        "error", name, f"is a {part.role}, but its data file was not found or is unreadable"
    )
