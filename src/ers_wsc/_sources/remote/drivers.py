"""Any file system that fsspec has a driver for."""

import posixpath
from collections.abc import Hashable, Iterator
from typing import Any

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.remote.server import Server

_LARGE_CHUNK = 16 << 20


class DriverServer(Server):
    def root(self) -> tuple[str, bool]:
        filesystem, path = self._connected()
        is_folder = self.url.endswith("/") or filesystem.info(path)["type"] == "directory"
        return path, is_folder

    def parent(self, path: str) -> str:
        return posixpath.dirname(path)

    def place(self, path: str) -> Place:
        """A driver's paths lack the host and the outer links, so start from the URL as given."""
        _, root = self._connected()
        links = urls.links(self.url)
        at = next(index for index, link in enumerate(links) if urls.is_url(link))
        scheme, _, rest = urls.shown(links[at]).partition("://")
        relative = posixpath.relpath(f"/{path.strip('/')}", f"/{root.strip('/')}")
        link = f"{scheme}://{posixpath.normpath(posixpath.join(rest, relative))}"
        name = "::".join([link, *map(urls.shown, links[at + 1 :])])
        store = (scheme, rest.partition("/")[0], *links[at + 1 :], links[at].partition("?")[2])
        return Place(name, (store, self.parent(path).strip("/")), (store, path.strip("/")))

    def listed(self, folder: str) -> tuple[list[str], list[str]]:
        filesystem, _ = self._connected()
        items = [
            i
            for i in filesystem.ls(folder, detail=True)
            if i["name"].strip("/") != folder.strip("/")
        ]
        subfolders = [item["name"] for item in items if item["type"] == "directory"]
        return [item["name"] for item in items if item["type"] != "directory"], subfolders

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        filesystem, _ = self._connected()
        with filesystem.open(path, "rb") as file:
            size = PEEK_SIZE if head_first else _LARGE_CHUNK
            while True:
                if file.seekable():  # some drivers hand every caller the same object
                    file.seek(start)
                if not (chunk := file.read(size)):
                    return
                yield getattr(file, "size", None), chunk
                start, size = start + len(chunk), _LARGE_CHUNK

    def _connected(self) -> tuple[Any, str]:
        """fsspec keeps one instance for each process."""
        import fsspec

        filesystem, path = fsspec.core.url_to_fs(self.url, **self.options)
        return filesystem, path
