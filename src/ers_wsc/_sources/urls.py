"""Take URLs apart, and keep their secrets out of sight."""

import re
from urllib.parse import unquote

_URL = re.compile(r"(?i)(\w+::)*[a-z][\w+.-]+://")
_LINK = re.compile(r"::(?![^\[/]*\])")  # An IPv6 address has :: too, within brackets.
# The second form is a password with a slash in it, which no port could be.
_USER = re.compile(r"(?<=://)(?:[^/?]*@|[^/@:\[]*:(?!\d*(?:[/?#]|$)).*@)")
_QUERY = re.compile(r"(?s)[?#].*")


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None


def links(url: str) -> list[str]:
    """Split one of fsspec's chained URLs into its parts, innermost first."""
    return [url] if re.match(r"(?i)https?://", url) else _LINK.split(url)


def shown(url: str) -> str:
    """Return the URL without its user, password and query string."""
    parts = (_QUERY.sub("", _USER.sub("", link)) if is_url(link) else link for link in links(url))
    return "::".join(parts)


def scrubbed(text: str, url: str) -> str:
    """Remove the secrets of `url`, and of any that it was redirected to, from a message."""
    text = re.sub(r"\w+://[^\s'\"]+", lambda match: shown(match[0]), text)
    for link in filter(is_url, links(url)):
        for secret in _secrets(link):
            text = text.replace(secret, "...").replace(unquote(secret), "...")
    return text


def _secrets(link: str) -> list[str]:
    """List a URL's password, or its user if it has none, and its query string."""
    secrets = []
    if user := _USER.search(link):
        secrets.append(user[0].removesuffix("@").split(":", 1)[-1])
    if query := _QUERY.search(link):
        secrets.append(query[0][1:])
    return [secret for secret in secrets if secret]
