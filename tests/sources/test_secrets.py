"""No secret reaches the wrong server. The secrets are dummies, and the servers are on loopback."""

import ssl

import aiohttp
import fsspec
import pytest
import trustme
from pyftpdlib.handlers import TLS_FTPHandler

import ers_wsc
from tests.sources.server import Site
from tests.sources.test_servers import FILES, PRODUCTS, ftp_server
from tests.support import assert_whole, write, zipped

AUTHORITY = trustme.CA()
LOGIN = "Basic bWU6czNjcmV0"  # This is me:s3cret.
pytestmark = pytest.mark.filterwarnings("ignore:.*(BasicAuth|'auth'):DeprecationWarning")


@pytest.fixture
def trusted(tmp_path):
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    return tmp_path / "authority.pem"


def tls_server(folder, tls, name="127.0.0.1"):
    """Return an FTP server that requires TLS. With text as `tls`, TLS is implicit."""
    AUTHORITY.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")

    class Handler(TLS_FTPHandler):
        certfile, ssl_context, connections = str(folder / "server.pem"), None, []
        tls_control_required = tls_data_required = True

        def handle(self):
            self.connections.append(self)
            if tls is True:
                super().handle()
            else:
                self.secure_connection(self.ssl_context)

        def handle_ssl_established(self):
            if tls is not True:
                super().handle()

    return ftp_server(write(folder / "tape", FILES), base=Handler)


@pytest.mark.parametrize("tls", [True, "tls", "tlsv1_2"])
@pytest.mark.parametrize("is_checked", [True, False])
def test_ftp_with_a_trusted_or_waived_certificate(tmp_path, trusted, tls, is_checked):
    with tls_server(tmp_path, tls) as (url, server):
        options = {"tls": tls, "verify": is_checked and trusted}
        assert_whole(url, PRODUCTS, storage_options=options)
    assert server.commands["PASS"] == 1


@pytest.mark.parametrize("tls", [True, "tls"])
@pytest.mark.parametrize("chain", ["", "zip://::"])
@pytest.mark.parametrize("fault", ["unknown authority", "another name", "no such file"])
def test_ftp_sends_no_password_to_an_unconfirmed_server(tmp_path, trusted, tls, chain, fault):
    name = "tapes.example" if fault == "another name" else "127.0.0.1"
    verify = {"another name": {"verify": trusted}, "no such file": {"verify": "absent.pem"}}
    options = {"ftp": {"tls": tls, **verify.get(fault, {})}}
    with tls_server(tmp_path, tls, name) as (url, server), pytest.raises(OSError, match="`verify`"):
        ers_wsc.open(f"{chain}{url}/t.zip", storage_options=options)
    assert server.commands["USER"] == server.commands["PASS"] == 0
    assert len(server.connections) <= 1


@pytest.mark.parametrize(
    "options",
    [
        {"ftp": {"tls": True}},
        {"ftp": {"tls": "tls", "verify": "authority.pem"}},
        {"tls": True, "verify": False},  # fsspec would not give these to its FTP driver at all.
        {"target_protocol": "ftp"},
    ],
)
def test_a_cache_in_front_of_ftp_with_tls_is_refused(tmp_path, options):
    with tls_server(tmp_path, True) as (url, server), pytest.raises(ValueError, match="URL"):
        ers_wsc.open(f"simplecache::{url}/", storage_options=options)
    assert not server.connections


def test_a_cache_in_front_of_ftp_works_if_the_check_is_waived(tmp_path):
    with tls_server(tmp_path, True) as (url, _):
        options = {"ftp": {"tls": True, "verify": False}}
        assert_whole(f"simplecache::{url.replace('%40', '@')}/", PRODUCTS, storage_options=options)


async def own_session(loop, **_):
    return aiohttp.ClientSession(headers={"X-Api-Key": "s3cret"}, cookies={"a": "s3cret"})


SECRETS = {
    "header": lambda: {"headers": {"X-Api-Key": "s3cret"}},
    "authorization": lambda: {"headers": {"Authorization": "Bearer s3cret"}},
    "cookie header": lambda: {"headers": {"Cookie": "a=s3cret"}},
    "cookies": lambda: {"cookies": {"a": "s3cret"}},
    "login": lambda: {"auth": aiohttp.BasicAuth("me", "s3cret")},
    "session header": lambda: {"client_kwargs": {"headers": {"X-Api-Key": "s3cret"}}},
    "session cookies": lambda: {"client_kwargs": {"cookies": {"a": "s3cret"}}},
    "session login": lambda: {"client_kwargs": {"auth": aiohttp.BasicAuth("me", "s3cret")}},
    "own session": lambda: {"get_client": own_session},
}


def has_secret(request):
    return "s3cret" in str(request.headers) or LOGIN in str(request.headers)


def recording(content, seen):
    """Return a file for `Site` that records the requests for it."""
    return lambda request: seen.append(request) or content


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize("secret", SECRETS)
def test_a_secret_stays_within_its_origin(chain, secret):
    at_first, at_other = [], []
    with Site({"t": recording(zipped(FILES), at_other)}) as other, Site({"t": "/moved"}) as first:
        first.files["moved"] = recording(f"{other.url}/t", at_first)
        options = SECRETS[secret]()
        options["headers"] = options.get("headers", {}) | {"User-Agent": "reader"}
        assert_whole(f"{chain}{first.url}/t", PRODUCTS, storage_options={"http": options})
    assert set(map(has_secret, at_first)) == {True}
    assert set(map(has_secret, at_other)) == {False}
    assert {request.headers["User-Agent"] for request in at_other} == {"reader"}


def test_a_range_follows_a_redirect():
    seen = []
    with (
        Site({"t": recording(zipped(FILES), seen)}) as other,
        Site({"t": f"{other.url}/t"}) as first,
    ):
        assert_whole(f"{first.url}/", PRODUCTS)
    assert seen[0].headers["Range"].startswith("bytes=0-")


def test_the_password_of_a_url_stays_within_its_origin():
    seen = []
    other = Site({"t": recording(zipped(FILES), seen)})
    with other, Site({"t": f"{other.url}/t"}) as first:
        assert_whole(first.url.replace("//", "//me:s3cret@") + "/t", PRODUCTS)
    assert set(map(has_secret, seen)) == {False}


@pytest.mark.parametrize("secret", ["header", "session cookies", "session login"])
@pytest.mark.parametrize("is_upgrade", [True, False])
def test_a_secret_follows_to_https_but_not_back(secret, is_upgrade):
    plain, secure, seen = Site({}), Site({}), []
    serving, trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context()
    AUTHORITY.issue_cert("127.0.0.1").configure_cert(serving)
    AUTHORITY.configure_trust(trusting)
    secure.socket = serving.wrap_socket(secure.socket, server_side=True)
    secure.url = secure.url.replace("http", "https")
    first, second = (plain, secure) if is_upgrade else (secure, plain)
    first.files["t"], second.files["t"] = f"{second.url}/t", recording(zipped(FILES), seen)
    with plain, secure:
        options = SECRETS[secret]() | {"ssl": trusting}
        assert_whole(f"{first.url}/t", PRODUCTS, storage_options=options)
    assert set(map(has_secret, seen)) == {is_upgrade}


@pytest.mark.parametrize("chain", ["", "simplecache::"])
@pytest.mark.parametrize("secret", ["header", "session login"])
def test_a_login_host_gets_its_login_from_netrc_and_its_own_cookie(
    tmp_path, monkeypatch, chain, secret
):
    (tmp_path / "netrc").write_text("machine localhost login you password other")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    seen = []
    with Site({"in": "/t", "t": recording(zipped(FILES), seen)}) as login:
        login.headers["in"] = {"Set-Cookie": "visit=1"}
        with Site({"t": f"http://localhost:{login.server_port}/in"}) as first:
            options = {"http": SECRETS[secret]() | {"trust_env": True}}
            assert_whole(f"{chain}{first.url}/t", PRODUCTS, storage_options=options)
    sent = {(each.headers["Authorization"], each.headers["Cookie"]) for each in seen}
    assert sent == {("Basic eW91Om90aGVy", "visit=1")}  # This is you:other.


def test_a_client_that_cannot_be_guarded_is_refused():
    class Wrapper:
        async def close(self):
            pass

    async def get_client(**_):
        return Wrapper()

    with Site(FILES) as site, pytest.raises(OSError, match="client_kwargs"):
        ers_wsc.open(f"{site.url}/", storage_options={"get_client": get_client})
    assert not site.requests


def test_the_configuration_of_fsspec_asks_for_tls_too(tmp_path, trusted, monkeypatch):
    with tls_server(tmp_path, True) as (url, server):
        monkeypatch.setitem(fsspec.config.conf, "ftp", {"tls": True})
        with pytest.raises(OSError, match="`verify`"):
            ers_wsc.open(url)
        with pytest.raises(ValueError, match="would not check"):
            ers_wsc.open(f"simplecache::{url}/")
        assert server.commands["USER"] == 0
        configured = {"tls": True, "verify": str(trusted), "username": "me", "password": "p@ss"}
        monkeypatch.setitem(fsspec.config.conf, "ftp", configured)
        assert_whole(url.replace("me:p%40ss@", ""), PRODUCTS)


@pytest.mark.parametrize("chain", ["", "simplecache::"])
def test_a_secret_in_the_configuration_of_fsspec_stays_within_its_origin(monkeypatch, chain):
    monkeypatch.setitem(fsspec.config.conf, "http", SECRETS["session header"]())
    at_first, at_other = [], []
    other = Site({"t": recording(zipped(FILES), at_other)})
    with other, Site({"t": recording(f"{other.url}/t", at_first)}) as first:
        assert_whole(f"{chain}{first.url}/t", PRODUCTS)
    assert (set(map(has_secret, at_first)), set(map(has_secret, at_other))) == ({True}, {False})


@pytest.mark.skipif(not hasattr(aiohttp, "DigestAuthMiddleware"), reason="needs aiohttp 3.12")
@pytest.mark.parametrize("is_for_session", [False, True])
def test_a_middleware_is_not_taken_to_another_origin(is_for_session):
    async def add_key(request, send):
        request.headers["X-Api-Key"] = "s3cret"
        return await send(request)

    options = {"middlewares": (add_key,)}
    options = {"client_kwargs": options} if is_for_session else options
    with Site({}) as other, Site({"t": f"{other.url}/t", "here": zipped(FILES)}) as first:
        assert_whole(f"{first.url}/here", PRODUCTS, storage_options=options)
        with pytest.raises(OSError, match="instead of `middlewares`"):
            ers_wsc.open(f"{first.url}/t", storage_options=options)
    assert not other.requests
