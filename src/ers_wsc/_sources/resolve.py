"""Turn what a user passes (a path, a URL, a file object) into sources."""

import errno
import io
import os
import posixpath
from collections.abc import Mapping
from typing import IO, Any

from ers_wsc._extras import needs_extra
from ers_wsc._issues import refusal
from ers_wsc._sources import urls
from ers_wsc._sources.containers import members as containers
from ers_wsc._sources.files import HEAD_SIZE, FileObject, Place, SourceFile
from ers_wsc._sources.listing import Listing
from ers_wsc._sources.local import local_input

Source = str | os.PathLike[str] | IO[bytes]


def resolve(source: Source, storage_options: Mapping[str, Any] | None = None) -> Listing:
    if isinstance(source, str) and urls.is_url(source):
        return _from_url(str(source), dict(storage_options or {}))
    if isinstance(source, str | os.PathLike):
        return local_input(os.path.expanduser(str(os.fsdecode(source))))
    if isinstance(source, io.TextIOBase) or not hasattr(source, "seekable"):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    name = getattr(source, "name", None)
    name = urls.shown(name) if name and isinstance(name, str) else "<file object>"
    return Listing(name, False, [FileObject.of(Place(name, id(source), id(source)), source)])


def _from_url(url: str, options: dict[str, Any]) -> Listing:
    first, *outer = urls.links(url)
    scheme, _, path = first.partition("://")
    if scheme in ("zip", "tar") and outer:
        return _within(resolve("::".join(outer), options), scheme, path.strip("/"))
    if scheme in ("file", "local") and not outer:
        return local_input(os.path.abspath(os.path.expanduser(path)), "file://")
    with needs_extra("remote"):
        import fsspec

        from ers_wsc._sources.remote.drivers import DriverServer
        from ers_wsc._sources.remote.server import remote_input
        from ers_wsc._sources.remote.web import WebServer

        fsspec.get_filesystem_class(scheme.lower())  # an unknown scheme is misuse, not a failure
    if scheme.lower() in ("http", "https"):
        own = options.pop(scheme.lower(), {})  # as they are given for one link of a chain
        return remote_input(
            WebServer(url, {k: v for k, v in options.items() if k not in ("zip", "tar")} | own)
        )
    return remote_input(DriverServer(url, options))


def _within(outer: Listing, kind: str, path: str) -> Listing:
    """A file or folder in an archive, as in zip://path::archive. No limit on size applies."""
    if outer.is_folder:
        raise refusal(outer.name, "is no readable archive: it is a folder")
    [source] = outer.sources
    stream = source.open()
    found = containers.container_kind(stream.read(0, HEAD_SIZE))
    if kind == "tar" and found and containers.is_compression(found):
        source = containers.decompressed(source, found, containers.NO_LIMIT)
        stream = source.open()
        found = containers.container_kind(stream.read(0, HEAD_SIZE))
    if found != kind:
        raise refusal(outer.name, f"is no readable archive: it does not begin like a {kind} file")
    name = f"{outer.name}/{path}".rstrip("/")
    listed = list(containers.members(source, stream, kind, containers.NO_LIMIT))
    if named := [member for member in listed if member.name == name and path]:
        beside = [m for m in listed if posixpath.dirname(m.name) == posixpath.dirname(name)]
        return Listing(name, False, named[-1:], lambda: beside, stream)
    # Damage to the archive itself may have hidden some of the folder.
    under: list[SourceFile] = [
        m for m in listed if m.name.startswith(f"{name}/") or m.place == source.place
    ]
    if not under:
        raise FileNotFoundError(errno.ENOENT, "no such member", name)
    return Listing(name, True, under, held=stream)
