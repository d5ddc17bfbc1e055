"""Choose the kind of server that a URL needs."""

from typing import Any

import fsspec

from ers_wsc._sources.listing import Listing
from ers_wsc._sources.remote.drivers import DriverServer
from ers_wsc._sources.remote.server import listing_of
from ers_wsc._sources.remote.web import WebServer
from ers_wsc._sources.urls import links


def remote_input(url: str, options: dict[str, Any]) -> Listing:
    scheme = links(url)[0].partition("://")[0].lower()
    fsspec.get_filesystem_class(scheme)  # An unknown scheme is misuse, not a failure.
    if scheme not in ("http", "https"):
        return listing_of(DriverServer(url, options))
    # Options may also be given for each link of a chain, under its scheme.
    own = options.pop(scheme, {})
    shared = {key: value for key, value in options.items() if key not in ("zip", "tar")}
    return listing_of(WebServer(url, shared | own))
