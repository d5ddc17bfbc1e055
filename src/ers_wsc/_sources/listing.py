"""What a path, a URL or a file object turns out to hold."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from ers_wsc._sources.files import SourceFile


class Listing(NamedTuple):
    name: str
    is_folder: bool
    sources: Iterable[SourceFile]
    """The one file, or every file under the folder, a folder at a time."""
    siblings: Callable[[], list[SourceFile]] = list
    """The files in the one file's folder."""
    parent: Hashable = None
    """The folder that the input itself lies in, where that is known."""
    is_in_archive: bool = False
    """Whether they are an archive's members, of which a later one can replace an earlier."""
