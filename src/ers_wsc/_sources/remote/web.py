"""HTTP, through fsspec's session. Its file objects need sizes and ranges; we need neither."""

import contextlib
import errno
import re
from collections.abc import Callable, Hashable, Iterator
from html.parser import HTMLParser
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.remote.server import Server, TransientError

_TRANSIENT = (408, 425, 429, 500, 502, 503, 504)
_RANGE_REFUSED = (400, 416, 501)
_ERRNO = {401: errno.EACCES, 403: errno.EACCES, 404: errno.ENOENT, 410: errno.ENOENT}
_SILENCE = 60  # seconds
_MAX_LISTING = 64 << 20


class WebServer(Server):
    """A path here is a whole URL."""

    def root(self) -> tuple[str, bool]:
        parts = urlsplit(self.url)
        return self.url, parts.path.endswith("/") or not (parts.path or parts.query)

    def parent(self, path: str) -> str:
        parts = urlsplit(path)
        return parts._replace(path=parts.path.rpartition("/")[0] + "/").geturl()

    def place(self, path: str) -> Place:
        """The query may be all that tells two files apart."""
        name = urls.shown(path)
        folder = unquote(name.rpartition("/")[0])
        return Place(name, folder, (unquote(name), urlsplit(path).query))

    def listed(self, folder: str) -> tuple[list[str], list[str]]:
        """The links that lead into the folder. They inherit its user and its query."""
        page = bytearray()
        with self._get(folder, None) as (response, read):
            final = str(response.url)
            while chunk := read():
                page += chunk
                if len(page) > _MAX_LISTING:
                    raise OSError(errno.EFBIG, "is too long for a folder's listing")
        parser = _Links()
        parser.feed(page.decode(errors="replace"))
        asked, base = urlsplit(folder), urlsplit(final)
        inside = unquote(base.path.rpartition("/")[0]) + "/"
        files: dict[tuple[str, str], str] = {}
        subfolders: dict[tuple[str, str], str] = {}
        for link in (urlsplit(urljoin(final, target)) for target in parser.targets):
            is_here = link.netloc.rpartition("@")[2] == base.netloc
            if is_here and unquote(link.path).startswith(inside) and unquote(link.path) != inside:
                inner = "/".join(link.path.split("/")[inside.count("/") :])
                path, query = f"{asked.path.rstrip('/')}/{inner}", link.query or asked.query
                found, key = (subfolders, "") if inner.endswith("/") else (files, link.query)
                found.setdefault(
                    (unquote(inner), key), asked._replace(path=path, query=query).geturl()
                )
        is_elsewhere = unquote(base.path) != unquote(asked.path or "/")
        if is_elsewhere and not (base.path.endswith("/") and (files or subfolders)):
            raise OSError(
                errno.EIO, f"the server redirected it to {urls.shown(final)}, which lists nothing"
            )
        return list(files.values()), list(subfolders.values())

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        """A server that ignores ranges sends all, and the connection is dropped if unwanted."""
        stop = PEEK_SIZE - 1 if head_first and not start else ""
        with self._get(path, f"bytes={start}-{stop}" if start or stop else None) as answer:
            response, read = answer
            headers = response.headers
            is_page = response.content_type == "text/html" or response.url.path.endswith("/")
            if response.history and is_page and ".htm" not in urlsplit(path).path:
                page = urls.shown(str(response.url))
                advice = "; end a folder's URL with /" * page.endswith("/")
                raise OSError(errno.EIO, f"the server redirected it to the page {page}{advice}")
            part = re.match(r"bytes (\d+)-\d+/(\d+|\*)", headers.get("Content-Range", ""))
            is_part = response.status == HTTPStatus.PARTIAL_CONTENT
            position = int(part[1]) if part and is_part else 0
            size = part[2] if part and is_part else headers.get("Content-Length")
            if position > start:
                raise OSError(errno.EIO, f"the server skipped to byte offset {position}")
            version = size, headers.get("ETag"), headers.get("Last-Modified")
            while chunk := read():
                if fresh := chunk[max(0, start - position) :]:
                    yield version, fresh
                position += len(chunk)
        if position < start or (is_part and position == start and str(position) != size):
            raise TransientError(errno.EIO, f"the server stopped at byte offset {position}")
        if is_part and str(position) != size:
            yield from self.chunks(path, position, head_first=False)

    @contextlib.contextmanager
    def _get(self, url: str, part: str | None) -> Iterator[tuple[Any, Callable[[], bytes]]]:
        import aiohttp
        import fsspec

        filesystem = fsspec.filesystem("http", **self.options)
        options = dict(filesystem.kwargs)
        options["headers"] = {"Accept-Encoding": "identity", **options.get("headers", {})}
        if "timeout" not in filesystem.client_kwargs:  # the default would cut a long download off
            options.setdefault("timeout", aiohttp.ClientTimeout(None, None, _SILENCE, _SILENCE))

        async def request(part: str | None) -> Any:
            session = await filesystem.set_session()
            # A file that is sent gzipped is unpacked like any other; a range of it could not be.
            return await session.get(
                filesystem.encode_url(url),
                auto_decompress=urlsplit(url).path.endswith("/"),
                **options | ({"headers": options["headers"] | {"Range": part}} if part else {}),
            )

        async def close() -> None:
            response.close()

        def wait(work: Callable[..., Any], *arguments: object) -> Any:
            try:
                return fsspec.asyn.sync(filesystem.loop, work, *arguments)
            except (aiohttp.ClientSSLError, aiohttp.InvalidURL):
                raise
            except (aiohttp.ClientConnectionError, aiohttp.ClientPayloadError) as error:
                raise TransientError(errno.EIO, f"the connection failed: {error}") from None

        response = wait(request, part)
        if part and response.status in _RANGE_REFUSED:
            wait(close)
            response = wait(request, None)
        try:
            _require_success(response.status)
            yield response, lambda: wait(response.content.read, PEEK_SIZE)
        finally:
            if not response.closed:
                wait(close)


def _require_success(status: int) -> None:
    if status in (
        HTTPStatus.OK,
        HTTPStatus.NON_AUTHORITATIVE_INFORMATION,
        HTTPStatus.PARTIAL_CONTENT,
    ):
        return
    phrase = {known.value: known.phrase for known in HTTPStatus}.get(status, "")
    kind = TransientError if status in _TRANSIENT else OSError
    raise kind(_ERRNO.get(status, errno.EIO), f"the server answered {status} {phrase}".strip())


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for key, value in attrs if (tag, key) == ("a", "href") and value]
