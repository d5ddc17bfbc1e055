"""Read files and folder listings from a web server.

fsspec's file objects need a server that reports sizes and supports ranges. This module needs
neither.
"""

import errno
import functools
import html
import re
from collections.abc import Hashable, Iterator, Mapping
from html.parser import HTMLParser
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.remote.server import Entries, Server, TransientError

_MAX_PAGE_SIZE = 64 << 20
_CADDY_LIMIT = 10_000
_TITLE = re.compile(r"(?i)<title[^>]*>([^<]*)")
_WEB_PAGE_NAME = re.compile(r"(?i)\.(?:html?|php)$")
INDEX_PAGE = re.compile(r"(?i)/(?:index|default)\.html?$")
_NOT_A_LISTING = "the server sent a page that does not look like a listing"
# With the default handling of errors, two names that are not UTF-8 could decode to the same text.
_decoded = functools.partial(unquote, errors="surrogateescape")


class WebServer(Server):
    """A web server. Each path is a complete URL."""

    def root(self) -> tuple[str, bool]:
        parts = urlsplit(self.url)
        return self.url, parts.path.endswith("/") or not (parts.path or parts.query)

    def parent(self, path: str) -> str:
        parts = urlsplit(path)
        return parts._replace(path=parts.path.rpartition("/")[0] + "/").geturl()

    def place(self, path: str) -> Place:
        """The identity includes the query, which may be the only difference between two files."""
        name = urls.shown(path)
        folder = _decoded(name.rpartition("/")[0])
        return Place(name, folder, (_decoded(name), urlsplit(path).query))

    def list_folder(self, folder: str) -> Entries:
        """List the links that point into the folder. They inherit its login and its query.

        A link such as `sub/index.html` stands for its subfolder, unless the subfolder itself is
        linked too. `folder` may therefore be the URL of such a page.
        """
        page, page_url, headers = self._page(folder)
        asked, page_path = urlsplit(folder), urlsplit(page_url).path
        files: dict[tuple[str, str], str] = {}
        subfolders: dict[str, str] = {}
        links = sorted(_links_into_folder(page, page_url), key=lambda link: link[0][-1] != "/")
        for name, query in links:
            path = f"{asked.path.rpartition('/')[0]}/{name}"
            url = asked._replace(path=path, query=query or asked.query).geturl()
            if name.endswith("/") or INDEX_PAGE.search(name):
                subfolders.setdefault(_decoded(name).rpartition("/")[0] + "/", url)
            else:
                files.setdefault((_decoded(name), query), url)
        is_redirected = unquote(page_path) != unquote(asked.path or "/")
        if is_redirected and not (page_path.endswith("/") and (files or subfolders)):
            cause = f"the server redirected the request to {urls.shown(page_url)}"
            raise OSError(errno.EIO, f"{cause}, which does not list the folder's files")
        names = [*subfolders, *(name for name, _ in files)]
        # A link with a query may be a script that delivers a file from anywhere.
        plain_names = [*subfolders, *(name for name, query in files if not query)]
        doubt = _NOT_A_LISTING
        if _is_listing(page, page_path, names, headers):
            doubt = _doubt_of_listing(plain_names)
        return Entries(list(files.values()), list(subfolders.values()), doubt)

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        """Yield the file's bytes from `start`.

        A server that ignores ranges sends the whole file. The connection is then dropped as soon as
        the rest is not needed.
        """
        byte_range = None
        if start:
            byte_range = f"bytes={start}-"
        elif head_first:
            byte_range = f"bytes=0-{PEEK_SIZE - 1}"
        with self._get(path, byte_range) as (response, read):
            _require_no_page_instead(response, path)
            position, size = _first_offset_and_size(response)
            if position > start:
                cause = f"the server sent data from byte offset {position} instead of {start}"
                raise OSError(errno.EIO, cause)
            version = size, response.headers.get("ETag"), response.headers.get("Last-Modified")
            while chunk := read():
                if fresh := chunk[max(0, start - position) :]:
                    yield version, fresh
                position += len(chunk)
        has_more = response.status == HTTPStatus.PARTIAL_CONTENT and str(position) != size
        if position < start or (has_more and position == start):
            raise TransientError(errno.EIO, f"the server stopped sending at byte offset {position}")
        if has_more:
            yield from self.chunks(path, position, head_first=False)

    def _page(self, url: str) -> tuple[str, str, Mapping[str, str]]:
        """Fetch a page. Return its text, its final URL, and the response's headers."""
        page = bytearray()
        with self._get(url, None) as (response, read):
            while chunk := read():
                page += chunk
                if len(page) > _MAX_PAGE_SIZE:
                    limit = f"the limit of {_MAX_PAGE_SIZE >> 20} MiB"
                    raise OSError(errno.EFBIG, f"the folder's listing is larger than {limit}")
        return page.decode(errors="replace"), str(response.url), response.headers

    def _get(self, url: str, byte_range: str | None) -> Any:
        # Imported here, so that the other kinds of server work without aiohttp.
        from ers_wsc._sources.remote.request import get

        return get(url, self.options, byte_range)


def _is_listing(page: str, path: str, names: list[str], headers: Mapping[str, str]) -> bool:
    """Return whether a page is a folder's listing rather than a page such as index.html.

    A stored page has Last-Modified or ETag. No server is known to send one of these together with
    Accept-Ranges for a listing, so such a page needs a slash in its title.

    Apart from that, a page is a listing if its title names the folder as a path does, as in "Index
    of /tapes/" or "tapes". "Reel 42" does not name the folder 42. Any other page must link to
    something other than web pages, and must not be a stored page that has a title. A page with no
    title may instead have a <pre> block of any links, or of none, as in Go's listings.
    """
    found = _TITLE.search(page)
    title = unquote(html.unescape(found[1])).strip() if found else ""
    name = unquote(unquote(path)).rpartition("/")[0].rpartition("/")[2]
    has_files = not all(map(_WEB_PAGE_NAME.search, names))
    is_stored = "Last-Modified" in headers or "ETag" in headers
    if is_stored and "Accept-Ranges" in headers and "/" not in title:
        return False
    if not title:
        return has_files or re.search(r"<pre>\s*(<a |</pre>)", page) is not None
    # Behind a proxy, the top folder may have a name that the server does not know.
    ends_with_path = f" {title}".endswith((" /", f" {name}/"))
    return ends_with_path or name in filter(None, title.split("/")) or (has_files and not is_stored)


def _doubt_of_listing(names: list[str]) -> str:
    """Return a reason to suspect that a listing with these relative links is incomplete."""
    unlisted = {name.partition("/")[0] + "/" for name in names if "/" in name} - set(names)
    if unlisted:
        return f"its listing links into {', '.join(sorted(unlisted))}, but not to the folder itself"
    if len(names) == _CADDY_LIMIT:
        return f"its listing has exactly {_CADDY_LIMIT:,} entries, where the server Caddy stops"
    return ""


def _require_no_page_instead(response: Any, url: str) -> None:
    """Raise if the request for a file was redirected to a web page.

    A server may redirect a file to its login page, or a folder to the same URL with a final slash.
    """
    is_page = response.content_type == "text/html" or response.url.path.endswith("/")
    if response.history and is_page and ".htm" not in urlsplit(url).path:
        page = urls.shown(str(response.url))
        advice = "; if this is a folder, end its URL with /" if page.endswith("/") else ""
        raise OSError(errno.EIO, f"the server redirected the request to the page {page}{advice}")


def _first_offset_and_size(response: Any) -> tuple[int, str | None]:
    """Return the body's offset in the file, and the file's size as the server reports it."""
    part = re.match(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
    if part and response.status == HTTPStatus.PARTIAL_CONTENT:
        return int(part[1]), part[2]
    return 0, response.headers.get("Content-Length")


def _links_into_folder(page: str, page_url: str) -> Iterator[tuple[str, str]]:
    """Yield the relative path and the query of each link that points into the page's folder."""
    parser = _LinkParser()
    parser.feed(page)
    base = urlsplit(page_url)
    folder = _decoded(base.path.rpartition("/")[0]) + "/"
    # A doubled slash stays in an absolute link, but `urljoin` drops it for a relative one.
    spellings = folder, re.sub("/+", "/", folder)
    for target in parser.targets:
        link = urlsplit(urljoin(page_url, target))
        path = _decoded(link.path)
        start = next(filter(path.startswith, spellings), None)
        is_same_host = link.netloc.rpartition("@")[2] == base.netloc
        if is_same_host and start and path != start:
            yield "/".join(link.path.split("/")[start.count("/") :]), link.query


class _LinkParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for key, value in attrs if (tag, key) == ("a", "href") and value]
