"""What a path, a URL or a file object turns out to hold."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ers_wsc._files import Stream
from ers_wsc._sources.files import SourceFile


class Listing(NamedTuple):
    name: str
    is_folder: bool
    sources: Iterable[SourceFile]
    """The one file, or every file under the folder, a folder at a time."""
    siblings: Callable[[], list[SourceFile]] = list
    """The files in the one file's folder."""
    held: Stream | None = None
    """An archive that they all lie in, kept so that it is unpacked once."""
