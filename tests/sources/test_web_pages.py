"""A web server may send a page in place of a folder's listing, which can hide a tape."""

import functools
import http.server
import threading

import pytest

import ers_wsc
from tests.sources.server import Site
from tests.support import assert_holds, prefixed, write


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def url(tmp_path):
    """The address at which Python's own server serves `tmp_path`."""
    handler = functools.partial(QuietHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize(
    "page",
    [
        b"",
        b"<title>Tapes / Reel 2</title>",
        b"<title>Index of /old/b</title>",
        b'<a href="notes.txt">',
    ],
)
def test_an_index_page_causes_a_warning(tmp_path, url, files, products, other_files, page, chain):
    write(tmp_path, prefixed("a/", files))
    write(tmp_path / "b", other_files | {"index.html": page, "notes.txt": b"unrelated"})
    with pytest.warns(ers_wsc.TapeWarning, match="/b/?: could not be listed") as caught:
        assert_holds(ers_wsc.open_archive(chain + url), products)
    assert len(caught) == 1
    with pytest.raises(ers_wsc.FormatError, match="could not be listed"):
        ers_wsc.open(f"{chain}{url}b/")


def test_the_links_of_an_index_page_are_still_followed(tmp_path, url, files, products):
    page = "".join(f'<a href="{name}">a file</a>' for name in files)
    write(tmp_path, files | {"index.html": page.encode()})
    with pytest.warns(ers_wsc.TapeWarning, match="could not be listed"):
        assert_holds(ers_wsc.open(url), products)


@pytest.mark.parametrize("title", ["Index of /a &amp; b", "Index of /a%20&amp;%20b/"])
def test_a_listing_with_a_date_is_silent(tmp_path, url, files, products, title):
    """Apache sends Last-Modified with its listings if it has the option TrackModified."""
    write(
        tmp_path, prefixed("a/", files) | {"a & b/index.html": f"<title>{title}</title>".encode()}
    )
    assert_holds(ers_wsc.open_archive(url), products)


@pytest.mark.parametrize("chain", ["", "simplecache::"])
def test_real_listings_are_silent(tmp_path, url, files, products, chain):
    write(tmp_path, prefixed("a/", files) | {"pages/about.html": b"<p>"})
    (tmp_path / "empty").mkdir()
    assert_holds(ers_wsc.open_archive(chain + url), products)


@pytest.mark.parametrize(
    ("page", "is_listing"),
    [
        (b'<head><title>Index of /b/</title></head><pre><a href="../">../</a></pre>', True),
        (b'<head>\n <title>Index of /b</title>\n</head><a href="/">Parent Directory</a>', True),
        (b'<title>Reel 2</title><a href="about.php">About</a>', False),
        (b"[]", False),
    ],
)
def test_pages_that_are_made_on_request(files, page, is_listing):
    with Site(prefixed("a/", files) | {"b/": page, "b/about.php": b"<p>"}) as site:
        findings = ers_wsc.validate(f"{site.url}/")
    assert [each.severity for each in findings] == ([] if is_listing else ["warning"])
