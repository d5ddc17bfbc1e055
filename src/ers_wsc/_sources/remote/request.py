"""Send one HTTP request, through the aiohttp session that fsspec sets up from the options."""

import contextlib
import email.utils
import errno
import re
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, urlsplit

import aiohttp
import fsspec
from yarl import URL

from ers_wsc._sources import urls
from ers_wsc._sources.files import PEEK_SIZE
from ers_wsc._sources.remote.redirects import with_guarded_client
from ers_wsc._sources.remote.server import TransientError

_SUCCESS = (200, 203, 206)
_TRANSIENT = (408, 425, 429, 500, 502, 503, 504)
_RANGE_REFUSED = (400, 416, 501)
_ERRNO = {401: errno.EACCES, 403: errno.EACCES, 404: errno.ENOENT, 410: errno.ENOENT}
_MAX_SILENCE = 60  # seconds


@dataclass
class _Route:
    """The proxy settings of one request. The proxy may change at each redirect."""

    follows_environment: bool
    proxy: URL | str | None


# aiohttp cannot pass extra arguments to a `_Request`, but creates it in the calling task, so a
# context variable carries the route.
_route: ContextVar[_Route] = ContextVar("route")


class _Request(aiohttp.ClientRequest):
    """The request that aiohttp creates for the first URL and for each redirect."""

    def __init__(self, method: str, url: URL, **options: Any) -> None:
        route = _route.get()
        if route.follows_environment and not options.get("proxy"):
            options["proxy"] = _proxy_of_environment(url)
        route.proxy = options.get("proxy")
        super().__init__(method, _as_given(str(url)), **options)


def _proxy_of_environment(url: URL) -> URL | None:
    """Return the proxy that the environment sets for `url`.

    aiohttp's `trust_env` is not used, because it also reads .netrc and then refuses a token.
    """
    proxy = urllib.request.getproxies().get(url.scheme)
    if not proxy or urllib.request.proxy_bypass(f"{url.host}:{url.port}"):
        return None
    return URL(_with_scheme(proxy))


def _with_scheme(proxy: str) -> str:
    return proxy if "://" in proxy else f"http://{proxy}"


def _as_given(url: str) -> URL:
    """Escape only what cannot be sent, because any other change would invalidate a signed URL."""

    def escaped(text: str) -> str:
        return quote(re.sub("%(?![0-9A-Fa-f]{2})", "%25", text), safe="%/:?@!$&'()*+,;=[]")

    given, normal = urlsplit(url), URL(url)
    path = normal.raw_path if "./" in given.path else escaped(given.path)
    parts = given._replace(netloc=normal.raw_authority, path=path, query=escaped(given.query))
    return URL(parts._replace(fragment="").geturl(), encoded=True)


def _split_options(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any], _Route]:
    """Return the options for fsspec, the options for aiohttp's session, and the route."""
    configured = fsspec.config.conf
    storage_options = {**configured.get("http", {}), **configured.get("https", {}), **given}
    client = dict(storage_options.get("client_kwargs") or {})
    if "trust_env" in storage_options:  # aiohttp takes this only for a whole session.
        client["trust_env"] = storage_options.pop("trust_env")
    chosen = client | storage_options
    route = _Route("proxy" not in chosen and chosen.get("trust_env", True), chosen.get("proxy"))
    return storage_options, client, route


def driver_options(url: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Give fsspec's own HTTP driver the environment's proxy, and our rule for redirects."""
    storage_options, client, route = _split_options(given)
    may_add = route.follows_environment and "get_client" not in storage_options
    if may_add and (proxy := _proxy_of_environment(URL(url))):
        storage_options["proxy"] = str(proxy)
    return with_guarded_client(url, storage_options) | {"client_kwargs": client}


@contextlib.contextmanager
def get(
    url: str, storage_options: Mapping[str, Any], byte_range: str | None = None
) -> Iterator[tuple[aiohttp.ClientResponse, Callable[[], bytes]]]:
    """Yield the response, and a function that reads the next chunk of its body."""
    storage_options, client, route = _split_options(storage_options)
    try:
        with _get(url, storage_options, client, byte_range, route) as answer:
            yield answer
    except Exception as error:
        if route.proxy:
            error.add_note(f"through the proxy {urls.shown(_with_scheme(str(route.proxy)))}")
        raise


@contextlib.contextmanager
def _get(
    url: str,
    storage_options: Mapping[str, Any],
    client: dict[str, Any],
    byte_range: str | None,
    route: _Route,
) -> Iterator[tuple[aiohttp.ClientResponse, Callable[[], bytes]]]:
    if "get_client" not in storage_options:
        client = {"request_class": _Request, "requote_redirect_url": False} | client
    storage_options = with_guarded_client(url, storage_options)
    filesystem = fsspec.filesystem("http", **storage_options | {"client_kwargs": client})
    options = dict(filesystem.kwargs)
    headers = {"Accept-Encoding": "identity", **options.pop("headers", {})}
    if "timeout" not in client:  # The default timeout would interrupt a long download.
        silence = aiohttp.ClientTimeout(sock_read=_MAX_SILENCE, sock_connect=_MAX_SILENCE)
        options.setdefault("timeout", silence)
    # A file sent with gzip encoding is unpacked later, like any other gzip file, because aiohttp
    # could not decompress a range of it.
    options["auto_decompress"] = urlsplit(url).path.endswith("/")

    async def request(more_headers: dict[str, str]) -> Any:
        _route.set(route)
        session = await filesystem.set_session()
        return await session.get(_as_given(url), headers=headers | more_headers, **options)

    async def close() -> None:
        response.close()

    def wait(work: Callable[..., Any], *arguments: object) -> Any:
        try:
            return fsspec.asyn.sync(filesystem.loop, work, *arguments)
        except (aiohttp.ClientSSLError, aiohttp.InvalidURL):
            raise
        except (aiohttp.ClientConnectionError, aiohttp.ClientPayloadError) as error:
            raise TransientError(errno.EIO, f"the connection failed: {error}") from None

    response = wait(request, {"Range": byte_range} if byte_range else {})
    if byte_range and response.status in _RANGE_REFUSED:
        wait(close)
        response = wait(request, {})
    try:
        _require_success(response)
        yield response, lambda: wait(response.content.read, PEEK_SIZE)
    finally:
        if not response.closed:
            wait(close)


def _require_success(response: aiohttp.ClientResponse) -> None:
    status = response.status
    if status in _SUCCESS:
        return
    phrase = {known.value: known.phrase for known in HTTPStatus}.get(status, "")
    cause = f"the server answered {status} {phrase}".strip()
    if status not in _TRANSIENT:
        raise OSError(_ERRNO.get(status, errno.EIO), cause)
    error = TransientError(errno.EIO, cause)
    error.retry_after = _seconds_to_wait(response.headers.get("Retry-After", ""))
    raise error


def _seconds_to_wait(retry_after: str) -> float:
    """Parse a Retry-After header, which contains a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return int(retry_after)
    if date := email.utils.parsedate_tz(retry_after):
        return email.utils.mktime_tz(date) - time.time()
    return 0
