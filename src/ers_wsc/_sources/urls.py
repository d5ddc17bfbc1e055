"""Parse URLs, and keep their secrets out of names and messages."""

import re
from urllib.parse import unquote

_URL = re.compile(r"(?i)(\w+::)*[a-z][\w+.-]+://")
_LINK = re.compile(r"::(?![^\[/]*\])")  # An IPv6 address also contains ::, within brackets.
# The second alternative matches a password that contains a slash and cannot be a port number.
_USER = re.compile(r"(?<=://)(?:[^/?]*@|[^/@:\[]*:(?!\d*(?:[/?#]|$)).*@)")
_WEB = re.compile(r"(?i)https?://")
_WEB_QUERY = re.compile(r"(?s)[?#].*")
# In other schemes a name may contain # or ?, so only ?key=value is treated as a query.
_OTHER_QUERY = re.compile(r"(?s)\?[^/]*=.*")


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None


def is_web(link: str) -> bool:
    return _WEB.match(link) is not None


def links(url: str) -> list[str]:
    """Split one of fsspec's chained URLs into its parts, innermost first."""
    return [url] if is_web(url) else _LINK.split(url)


def shown(url: str) -> str:
    """Return the URL without its user, password and query string."""
    parts = []
    for link in links(url):
        parts.append(_USER.sub("", link).removesuffix(query(link)) if is_url(link) else link)
    return "::".join(parts)


def query(link: str) -> str:
    """Return the query string of one link of a chain, with its ? or #."""
    pattern = _WEB_QUERY if is_web(link) else _OTHER_QUERY
    found = pattern.search(_USER.sub("", link))
    return found[0] if found else ""


def login(link: str) -> dict[str, str]:
    """Return the `username` and `password` in a link, without decoding their escapes."""
    user = _USER.search(link)
    if not user:
        return {}
    return dict(zip(("username", "password"), user[0][:-1].split(":", 1), strict=False))


def scrubbed(text: str, url: str) -> str:
    """Remove the secrets of `url`, and of any URL that it was redirected to, from a message."""
    text = re.sub(r"\w+://[^\s'\"]+", lambda match: shown(match[0]), text)
    for link in filter(is_url, links(url)):
        for secret in _secrets(link):
            text = text.replace(secret, "...").replace(unquote(secret), "...")
    return text


def _secrets(link: str) -> list[str]:
    """List a URL's password (or its user name if it has no password) and its query string."""
    user = login(link)
    secrets = [user.get("password", user.get("username")), query(link)[1:]]
    return [secret for secret in secrets if secret]
