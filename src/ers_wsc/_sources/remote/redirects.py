"""Keep the secrets in `storage_options` from following a redirect to another origin."""

import contextlib
import functools
import netrc
import os
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import aiohttp
from fsspec.implementations.http import get_client
from yarl import URL

_HARMLESS = {"accept", "accept-encoding", "accept-language", "if-range", "range", "user-agent"}


def with_guarded_client(url: str, storage_options: Mapping[str, Any]) -> dict[str, Any]:
    """Return options under which fsspec sends their secrets only to the origin of `url`."""
    make_session = storage_options.get("get_client", get_client)
    has_middleware = bool(storage_options.get("middlewares"))
    guarded = functools.partial(_guarded_session, make_session, URL(url).origin(), has_middleware)
    return {**storage_options, "get_client": guarded}


async def _guarded_session(
    make_session: Callable[..., Awaitable[Any]], origin: URL, has_middleware: bool, **options: Any
) -> Any:
    session = await make_session(**options)
    if not isinstance(session, aiohttp.ClientSession):
        await session.close()
        raise TypeError(
            "get_client must return an aiohttp.ClientSession, so that ers-wsc can keep secrets "
            "from other hosts; or pass the session's options as client_kwargs"
        )
    # aiohttp calls this for the first URL and for each redirect. It has no public hook for that in
    # a session that already exists.
    make_request = session._request_class  # noqa: SLF001
    has_middleware |= bool(getattr(session, "_middlewares", None))
    guarded = functools.partial(_guarded_request, make_request, origin, has_middleware)
    session._request_class = guarded  # type: ignore[assignment]  # noqa: SLF001
    return session


def _guarded_request(
    make_request: Callable[..., Any],
    origin: URL,
    has_middleware: bool,
    method: str,
    url: URL,
    **options: Any,
) -> Any:
    is_upgrade = (origin.scheme, url.scheme) == ("http", "https")
    is_same_port = (origin.scheme, origin.port) == (url.scheme, url.port)
    if url.host == origin.host and (is_same_port or is_upgrade):
        return make_request(method, url, **options)
    if has_middleware:
        raise ValueError(
            f"the server redirected the request to {url.origin()}, where a middleware could send "
            "a secret; use the storage option `headers` or `auth` instead of `middlewares`"
        )
    session = options["session"]
    options["headers"] = {k: v for k, v in options["headers"].items() if k.lower() in _HARMLESS}
    # A login host needs the cookies that it has set. Those from the options fit any host.
    of_any_host = session.cookie_jar.filter_cookies(url.with_host("elsewhere.invalid"))
    cookies = session.cookie_jar.filter_cookies(url)
    options["cookies"] = {name: cookies[name] for name in cookies if name not in of_any_host}
    # aiohttp drops a request's own login, but not the session's, which also hides .netrc.
    if session.auth is not None and options["auth"] is session.auth:
        options["auth"] = _netrc_login(url.host) if session.trust_env else None
    return make_request(method, url, **options)


def _netrc_login(host: str | None) -> aiohttp.BasicAuth | None:
    with contextlib.suppress(OSError, netrc.NetrcParseError):
        if found := netrc.netrc(os.environ.get("NETRC")).authenticators(host or ""):
            return aiohttp.BasicAuth(found[0], found[2])
    return None
