"""Choose the kind of server that a URL needs."""

import errno
from typing import Any
from urllib.parse import unquote

import fsspec

from ers_wsc._sources import urls
from ers_wsc._sources.listing import FileListing
from ers_wsc._sources.remote.drivers import DriverServer
from ers_wsc._sources.remote.ftp import FtpServer
from ers_wsc._sources.remote.server import Server, listing_of
from ers_wsc._sources.remote.web import WebServer

_SERVERS: dict[str, type[Server]] = {"http": WebServer, "https": WebServer, "ftp": FtpServer}
# The drivers for these schemes do not decode the escapes in a URL's user name and password.
_SCHEMES_WITH_LOGIN = ("ftp", "sftp", "ssh", "smb")


def remote_input(url: str, options: dict[str, Any]) -> FileListing:
    scheme = urls.links(url)[0].partition("://")[0].lower()
    if any(map(urls.is_web, urls.links(url))):
        import aiohttp  # noqa: F401 (fsspec's own error would not name our extra)
    # An unknown scheme raises a usage error here, rather than counting as an unreadable file.
    fsspec.get_filesystem_class(scheme)
    if scheme in _SERVERS:
        # Options may also be given for each link of a chain, under its scheme.
        own = options.pop(scheme, {})
        options = {key: value for key, value in options.items() if key not in ("zip", "tar")} | own
    server = _SERVERS.get(scheme, DriverServer)
    if server is DriverServer:
        _refuse_unchecked_driver(url, options)
    if scheme not in _SCHEMES_WITH_LOGIN:
        return listing_of(server(url, options))
    as_written = urls.login(url)
    decoded = {key: unquote(text) for key, text in as_written.items()}
    try:
        return listing_of(server(urls.shown(url), options | decoded))
    except OSError as error:
        if decoded == as_written or error.errno in (errno.ENOENT, errno.EPROTO):
            raise
    # The % may be a literal character rather than an escape.
    return listing_of(server(urls.shown(url), options | as_written))


def _refuse_unchecked_driver(url: str, options: dict[str, Any]) -> None:
    """Refuse a chain in which fsspec could send a secret to the wrong server."""
    nested = [options, *(value for value in options.values() if isinstance(value, dict))]
    if any(each.get("target_protocol") in _SERVERS for each in nested):
        raise ValueError(
            f"{urls.shown(url)}: the storage option target_protocol cannot name a web or FTP "
            "server; write a chained URL instead, such as simplecache::https://host/tapes/"
        )
    has_ftp = any(link.lower().startswith("ftp://") for link in urls.links(url))
    own = fsspec.config.conf.get("ftp", {}) | options.get("ftp", {})
    is_waived = own.get("tls") and own.get("verify") is False
    if has_ftp and any(each.get("tls") for each in (own, *nested)) and not is_waived:
        raise ValueError(
            f"{urls.shown(url)}: in this chained URL, fsspec would not check the FTP server's "
            "certificate; use the ftp:// URL alone, which is downloaded only once in any case, or "
            'accept any server with the storage options {"ftp": {"tls": True, "verify": False}}'
        )
