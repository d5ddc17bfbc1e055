"""HTTP, through fsspec's session. Its file objects need sizes and ranges; we need neither."""

import contextlib
import errno
import re
from collections.abc import Callable, Hashable, Iterator
from html.parser import HTMLParser
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from ers_wsc._unpack import urls
from ers_wsc._unpack.blobs import HEAD_SIZE, Place
from ers_wsc._unpack.remote import PassingError, Server

_PASSING = (408, 425, 429, 500, 502, 503, 504)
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
        found: dict[str, str] = {}
        for link in (urlsplit(urljoin(final, target)) for target in parser.targets):
            inner = link.path.removeprefix(base.path.rpartition("/")[0] + "/")
            if link.netloc.rpartition("@")[2] == base.netloc and inner not in ("", link.path):
                path = f"{asked.path.rstrip('/')}/{inner}"
                url = asked._replace(path=path, query=link.query or asked.query).geturl()
                found.setdefault(unquote(inner), url)
        subfolders = [url for inner, url in found.items() if inner.endswith("/")]
        return [url for inner, url in found.items() if not inner.endswith("/")], subfolders

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        """A server that ignores ranges sends all, and the connection is dropped if unwanted."""
        stop = HEAD_SIZE - 1 if head_first and not start else ""
        with self._get(path, f"bytes={start}-{stop}" if start or stop else None) as (
            response,
            read,
        ):
            headers = response.headers
            if response.status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                return  # it is empty, or ends at `start`
            if response.history and response.url.path.endswith("/"):
                raise OSError(
                    errno.EISDIR, "leads to a folder or a page; end a folder's URL with /"
                )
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
            raise PassingError(errno.EIO, f"the server stopped at byte offset {position}")
        if is_part and str(position) != size:
            yield from self.chunks(path, position, head_first=False)

    @contextlib.contextmanager
    def _get(self, url: str, part: str | None) -> Iterator[tuple[Any, Callable[[], bytes]]]:
        import aiohttp
        import fsspec

        filesystem = fsspec.filesystem("http", **self.options)
        options = dict(filesystem.kwargs)
        options["headers"] = {"Accept-Encoding": "identity", **options.get("headers", {})}
        options["headers"] |= {"Range": part} if part else {}
        if "timeout" not in filesystem.client_kwargs:  # the default would cut a long download off
            options.setdefault("timeout", aiohttp.ClientTimeout(None, None, _SILENCE, _SILENCE))

        async def request() -> Any:
            session = await filesystem.set_session()
            # A file that is sent gzipped is unpacked like any other; a range of it could not be.
            return await session.get(
                filesystem.encode_url(url),
                auto_decompress=urlsplit(url).path.endswith("/"),
                **options,
            )

        async def close() -> None:
            response.close()

        def wait(work: Callable[..., Any], *arguments: object) -> Any:
            try:
                return fsspec.asyn.sync(filesystem.loop, work, *arguments)
            except (aiohttp.ClientSSLError, aiohttp.InvalidURL):
                raise
            except (aiohttp.ClientConnectionError, aiohttp.ClientPayloadError) as error:
                raise PassingError(errno.EIO, f"the connection failed: {error}") from None

        response = wait(request)
        try:
            _require_success(response.status, is_range=bool(part))
            yield response, lambda: wait(response.content.read, HEAD_SIZE)
        finally:
            if not response.closed:
                wait(close)


def _require_success(status: int, *, is_range: bool) -> None:
    if status < 300 or (is_range and status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE):
        return
    phrase = {known.value: known.phrase for known in HTTPStatus}.get(status, "")
    kind = PassingError if status in _PASSING else OSError
    raise kind(_ERRNO.get(status, errno.EIO), f"the server answered {status} {phrase}".strip())


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for key, value in attrs if (tag, key) == ("a", "href") and value]
