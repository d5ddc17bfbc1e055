"""Access any file system for which fsspec has a driver."""

import contextlib
import posixpath
import re
from collections.abc import Hashable, Iterator
from typing import Any
from urllib.parse import urlsplit

import fsspec

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.remote.server import Entries, Server
from ers_wsc._sources.remote.web import INDEX_PAGE, WebServer

_LARGE_CHUNK = 16 << 20
_NO_NAME = "\uffff"  # This is put between two slashes, which posixpath would otherwise merge.


class DriverServer(Server):
    def root(self) -> tuple[str, bool]:
        filesystem, path = self._connect()
        # A driver lives as long as the process, and would otherwise reuse its earlier listings.
        filesystem.invalidate_cache()
        is_folder = self.url.endswith("/") or filesystem.info(path)["type"] == "directory"
        return path, is_folder

    def list_folder(self, folder: str) -> Entries:
        if not urls.is_web(folder):
            return self._listed_by_driver(folder)
        # fsspec would take any web page for a listing.
        parts = urlsplit(folder)
        end = "" if INDEX_PAGE.search(parts.path) else "/"
        url = parts._replace(path=parts.path.removesuffix("/") + end).geturl()
        entries = WebServer(url, self.options.get(parts.scheme, {})).list_folder(url)
        if entries.doubt:  # fsspec may find more links on such a page, so it is asked too.
            with contextlib.suppress(FileNotFoundError):
                more = self._listed_by_driver(folder)
                entries.files.extend(set(more.files) - {*entries.files, *entries.subfolders})
                entries.subfolders.extend(set(more.subfolders) - set(entries.subfolders))
        return entries

    def _listed_by_driver(self, folder: str) -> Entries:
        filesystem, _ = self._connect()
        files, subfolders = [], []
        for item in filesystem.ls(folder, detail=True):
            if item["name"].strip("/") == folder.strip("/"):
                if item["type"] == "directory" and item["name"].endswith("/"):
                    files += _under_doubled_slash(filesystem, folder)
            elif item["type"] == "directory":
                subfolders.append(item["name"])
            else:
                files.append(item["name"])
        return Entries(files, subfolders)

    def place(self, path: str) -> Place:
        """A driver's paths lack the host and the outer links, so start from the URL as given."""
        _, root = self._connect()
        links = urls.links(self.url)
        at = next(index for index, link in enumerate(links) if urls.is_url(link))
        scheme, _, rest = urls.shown(links[at]).partition("://")
        link = f"{scheme}://{_moved(rest, root, path)}"
        name = "::".join([link, *map(urls.shown, links[at + 1 :])])
        store = (scheme, rest.partition("/")[0], *links[at + 1 :], urls.query(links[at]))
        key = path.strip("/")
        return Place(name, (store, key.rpartition("/")[0]), (store, key))

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        filesystem, _ = self._connect()
        # A driver reads a block ahead, which is 50 MiB on S3 unless we say otherwise.
        with filesystem.open(path, "rb", block_size=PEEK_SIZE) as file:
            size = PEEK_SIZE if head_first else _LARGE_CHUNK
            end = getattr(file, "size", None)
            while True:
                # fsspec's block cache fails on a read that goes past the end of the file. It also
                # fails on a read that stops at the end if all blocks are already cached. The last
                # block is therefore fetched as part of the previous read.
                if isinstance(end, int) and 0 < end - start <= size + PEEK_SIZE:
                    size = end - start
                if file.seekable():  # Some drivers return the same object to every caller.
                    file.seek(start)
                if not (chunk := file.read(size)):
                    return
                yield getattr(file, "size", None), chunk
                start, size = start + len(chunk), _LARGE_CHUNK

    def _connect(self) -> tuple[Any, str]:
        """Return the driver, which fsspec caches for each process, and the URL's path."""
        options = dict(self.options)
        for link in filter(urls.is_web, urls.links(self.url)):
            # Imported here, so that the other drivers work without aiohttp.
            from ers_wsc._sources.remote.request import driver_options

            scheme = urlsplit(link).scheme
            options[scheme] = driver_options(link, options.get(scheme, {}))
        filesystem, path = fsspec.core.url_to_fs(self.url, **options)
        return filesystem, path


def _under_doubled_slash(filesystem: Any, folder: str) -> list[str]:
    """List keys such as `folder//a`, whose unnamed subfolder a driver mistakes for `folder`."""
    keys = filesystem.find(folder)
    filesystem.invalidate_cache()  # `find` has just cached those keys under the wrong folders.
    start = f"{folder.strip('/')}//"
    return [key for key in keys if key.lstrip("/").startswith(start) and not key.endswith("/")]


def _moved(address: str, root: str, path: str) -> str:
    """Derive the address of `path` from the address of `root`, keeping any doubled slashes."""

    def marked(text: str) -> str:
        return re.sub("/(?=/)", f"/{_NO_NAME}", text.rstrip("/"))

    relative = posixpath.relpath(f"/{marked(path.lstrip('/'))}", f"/{marked(root.lstrip('/'))}")
    return posixpath.normpath(posixpath.join(marked(address) or address, relative)).replace(
        _NO_NAME, ""
    )
