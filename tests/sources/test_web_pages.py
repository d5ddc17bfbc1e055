"""A web server may send a page in place of a folder's listing, which can hide a tape."""

import functools
import http.server
import sys
import threading
from urllib.parse import quote

import pytest

import ers_wsc
from ers_wsc._sources.remote.web import WebServer
from tests.analysis.stations import said_by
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
        b"<title>Index of /old/</title>",
        b'<title>Reel b</title><a href="notes.txt">',
        b'<title>About</title><pre><a href="notes.txt">',
    ],
)
def test_an_index_page_causes_a_warning(tmp_path, url, files, products, other_files, page, chain):
    write(tmp_path, prefixed("a/", files))
    write(tmp_path / "b", other_files | {"index.html": page, "notes.txt": b"unrelated"})
    with pytest.warns(
        ers_wsc.TapeWarning, match="/b/?: may have files that were not examined"
    ) as caught:
        assert_holds(ers_wsc.open_archive(chain + url), products)
    assert len(caught) == 1
    with pytest.raises(ers_wsc.FormatError, match="may have files that were not examined"):
        ers_wsc.open(f"{chain}{url}b/")


@pytest.mark.parametrize("title", ["Reel 42", "Tapes at https://example.org/", "/ Tapes"])
def test_the_links_of_an_index_page_are_still_followed(tmp_path, url, files, products, title):
    page = f"<title>{title}</title>" + "".join(f'<a href="{name}">a file</a>' for name in files)
    write(tmp_path, files | {"index.html": page.encode()})
    with pytest.warns(ers_wsc.TapeWarning, match="may have files that were not examined"):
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


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize(
    "start",
    [
        "<pre>",
        "<title>{name}</title>",
        "<title>/{path}</title>",
        "<title>Index of {name}/</title>",
    ],
    ids=["Go", "Caddy", "rclone", "static"],
)
def test_stored_listings_are_silent(tmp_path, url, files, products, chain, start):
    """Each page has Last-Modified. The server that made the titles does not know the top folder."""
    links = {"": ["a b/", "empty/", "pages/"], "a b": files, "empty": [], "pages": ["about.html"]}
    write(tmp_path / "top", prefixed("a b/", files) | {"pages/about.html": b"<p>"})
    for path, names in links.items():
        page = start.format(name=path or "/", path=path).replace("//", "/")
        page += "".join(f'<a href="{quote(name)}">' for name in names) + "</pre>"
        write(tmp_path / "top" / path, {"index.html": page.encode()})
    assert_holds(ers_wsc.open_archive(f"{chain}{url}top/"), products)


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize("page", ["index.html", "Default.htm"])
def test_a_link_to_a_subfolders_page_is_followed(tmp_path, url, files, products, chain, page):
    links = "".join(f'<a href="{name}">' for name in (*files, f"../{page}", page))
    pages = {"index.html": f'<a href="sub/about.html"><a href="sub/{page}">'}
    pages |= {f"sub/{page}": links, "sub/about.html": "<pre></pre>"}
    write(tmp_path, prefixed("sub/", files) | {n: text.encode() for n, text in pages.items()})
    assert_holds(ers_wsc.open_archive(chain + url), products)


def test_a_subfolder_that_is_linked_twice_is_listed_as_a_folder(files, products):
    page = b'<a href="sub/index.html"><a href="sub/">'
    with Site(prefixed("sub/", files) | {"": page, "sub/index.html": b"<p>"}) as site:
        assert_holds(ers_wsc.open_archive(f"{site.url}/"), products)


def test_a_script_in_a_subfolder_may_deliver_the_files(files, products):
    page = "".join(f'<a href="get/file.php?{name}">' for name in files)
    served = {"get/file.php": lambda request: files[request.path.partition("?")[2]]}
    with Site(served | {"": b"<title>/</title>" + page.encode()}) as site:
        assert_holds(ers_wsc.open_archive(f"{site.url}/"), products)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow fewer names")
@pytest.mark.parametrize("chain", ["", "simplecache::"])
def test_names_that_are_not_utf_8_stay_apart(
    tmp_path, url, files, products, other_files, other_products, chain
):
    write(tmp_path / "caf\udce9", files)
    write(tmp_path / "caf\udce8", other_files)
    assert_holds(ers_wsc.open_archive(chain + url), products + other_products)


STORED = {"Last-Modified": "Sun, 14 Mar 1993 00:00:00 GMT", "Accept-Ranges": "bytes"}


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize(
    ("page", "headers", "warnings"),
    [
        (b"<title>1993</title>", STORED, 1),
        (b"<title>1993</title>", {"ETag": "a", "Accept-Ranges": "bytes"}, 1),
        (b'<a href="README.txt">', STORED, 1),
        (b"<title>1993</title>", {"Last-Modified": STORED["Last-Modified"]}, 0),  # As Caddy lists.
        (b"<title>Index of /1993/</title>", STORED, 0),
    ],
)
def test_a_stored_page_that_looks_like_a_listing(files, chain, page, headers, warnings):
    with Site(prefixed("a/", files) | {"1993/": page, "1993/README.txt": b"unrelated"}) as site:
        site.headers["1993/"] = headers
        said = said_by(ers_wsc.open_archive, f"{chain}{site.url}/")[1]
    assert ["1993" in each and "not examined" in each for each in said] == [True] * warnings


@pytest.mark.parametrize("link", ["sub/contents.html", "sub/README.txt", "sub/deeper/"])
def test_a_subfolder_that_is_linked_only_through_its_contents_is_named(files, link):
    page = f'<title>/</title><a href="a/"><a href="{link}">'.encode()
    with Site(prefixed("a/", files) | {"": page, link: b"<pre></pre>"}) as site:
        [finding] = ers_wsc.validate(f"{site.url}/")
    assert (finding.severity, "links into sub/," in finding.message) == ("warning", True)


@pytest.mark.parametrize("count", [9_999, 10_000, 10_001])
def test_a_listing_of_exactly_10_000_entries_is_doubted(count):
    with Site({f"{number}.txt": b"" for number in range(count)}) as site:
        doubt = WebServer(f"{site.url}/", {}).list_folder(f"{site.url}/").doubt
    assert ("exactly 10,000 entries" in doubt) == bool(doubt) == (count == 10_000)
