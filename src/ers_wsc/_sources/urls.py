"""Take URLs apart, and keep their secrets out of sight."""

import re
from urllib.parse import unquote

_URL = re.compile(r"(?i)(\w+::)*[a-z][\w+.-]+://")
_LINK = re.compile(r"::(?![^\[/]*\])")  # not within an IPv6 address
# The second form is a password with a slash in it, which no port could be.
_USER = re.compile(r"(?<=://)(?:[^/?]*@|[^/@:\[]*:(?!\d*(?:[/?#]|$)).*@)")
_QUERY = re.compile(r"(?s)[?#].*")


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None


def links(url: str) -> list[str]:
    """The parts of one of fsspec's chained URLs, innermost first."""
    return [url] if re.match(r"(?i)https?://", url) else _LINK.split(url)


def shown(url: str) -> str:
    """Without user, password and query string."""
    parts = (_QUERY.sub("", _USER.sub("", link)) if is_url(link) else link for link in links(url))
    return "::".join(parts)


def scrubbed(text: str, url: str) -> str:
    """A library's message, without the secrets of `url` or of any that it was redirected to."""
    text = re.sub(r"\w+://[^\s'\"]+", lambda match: shown(match[0]), text)
    for link in filter(is_url, links(url)):
        user, query = _USER.search(link), _QUERY.search(link)
        for secret in (user and user[0][:-1].split(":", 1)[-1], query and query[0][1:]):
            if secret:
                text = text.replace(secret, "...").replace(unquote(secret), "...")
    return text
