"""Any file system that fsspec has a driver for."""

import posixpath
from collections.abc import Hashable, Iterator
from typing import Any

import fsspec

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.remote.server import Server

_LARGE_CHUNK = 16 << 20


class DriverServer(Server):
    def root(self) -> tuple[str, bool]:
        filesystem, path = self._connect()
        # A driver lives as long as the process, and would remember what an earlier open listed.
        filesystem.invalidate_cache()
        is_folder = self.url.endswith("/") or filesystem.info(path)["type"] == "directory"
        return path, is_folder

    def list_folder(self, folder: str) -> tuple[list[str], list[str]]:
        filesystem, _ = self._connect()
        files, subfolders = [], []
        for item in filesystem.ls(folder, detail=True):
            if item["name"].strip("/") == folder.strip("/"):
                continue
            if item["type"] == "directory":
                subfolders.append(item["name"])
            else:
                files.append(item["name"])
        return files, subfolders

    def place(self, path: str) -> Place:
        """A driver's paths lack the host and the outer links, so start from the URL as given."""
        _, root = self._connect()
        links = urls.links(self.url)
        at = next(index for index, link in enumerate(links) if urls.is_url(link))
        scheme, _, rest = urls.shown(links[at]).partition("://")
        relative = posixpath.relpath(f"/{path.strip('/')}", f"/{root.strip('/')}")
        link = f"{scheme}://{posixpath.normpath(posixpath.join(rest, relative))}"
        name = "::".join([link, *map(urls.shown, links[at + 1 :])])
        store = (scheme, rest.partition("/")[0], *links[at + 1 :], urls.query(links[at]))
        return Place(name, (store, self.parent(path).strip("/")), (store, path.strip("/")))

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        filesystem, _ = self._connect()
        # A driver reads a block ahead, which is 50 MiB on S3 unless we say otherwise.
        with filesystem.open(path, "rb", block_size=PEEK_SIZE) as file:
            size = PEEK_SIZE if head_first else _LARGE_CHUNK
            while True:
                if file.seekable():  # Some drivers hand every caller the same object.
                    file.seek(start)
                if not (chunk := file.read(size)):
                    return
                yield getattr(file, "size", None), chunk
                start, size = start + len(chunk), _LARGE_CHUNK

    def _connect(self) -> tuple[Any, str]:
        """Return the driver, of which fsspec keeps one for each process, and the URL's path."""
        filesystem, path = fsspec.core.url_to_fs(self.url, **self.options)
        return filesystem, path
