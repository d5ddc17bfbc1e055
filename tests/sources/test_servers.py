"""Test real FTP and S3 servers on loopback, and the requirements of web servers and proxies."""

import contextlib
import email.utils
import logging
import pickle
import random
import threading
import time
import traceback
from collections import Counter

import pytest
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

import ers_wsc
from ers_wsc._sources.remote import server as remote
from tests.sources.server import Site
from tests.support import assert_holds, assert_whole, prefixed, write, zipped
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

PRODUCTS = random_products(40)
FILES = SyntheticTape(PRODUCTS).files()
EIGHT_TAPES = {
    f"{reel}/{name}": content
    for reel in range(8)
    for name, content in SyntheticTape(PRODUCTS[5 * reel : 5 * reel + 5]).files().items()
}
FILM = random.Random(0).randbytes(1 << 20) * 60
SIGNATURE = "?sig=a%2Fb%3D%7E%3Ac&x=a+b,c"


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Record the length of each pause before a retry, without actually waiting."""

    class Clock:
        sleep = (taken := []).append

    monkeypatch.setattr(remote, "time", Clock)
    return Clock.taken


@contextlib.contextmanager
def ftp_server(folder, password="p@ss", lacks=(), base=FTPHandler):
    """Yield the server's root URL and its handler class, whose `faults` replace the next replies.

    A folder in the handler's `hollow` is listed as empty, with the given final reply.
    """

    class Handler(base):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0.001
        commands, faults, hollow, sent = Counter(), {}, {}, Counter()
        last_reply = None

        def respond(self, reply, *arguments, **options):
            if reply.startswith("226") and self.last_reply:
                reply, self.last_reply = self.last_reply, None
            super().respond(reply, *arguments, **options)

        def process_command(self, command, *arguments, **options):
            self.commands[command] += 1
            name = str(arguments[0]).rpartition("/")[2]
            if replies := self.faults.get((command, name)):
                self.respond(reply := replies.pop(0))
                if reply.startswith("421"):
                    self.close_when_done()
            elif command in ("MLSD", "NLST") and name in self.hollow:
                self.last_reply = self.hollow[name]
                self.push_dtp_data(b"", cmd=command)
            else:
                super().process_command(command, *arguments, **options)

        def log_transfer(self, filename, bytes, **_):
            self.sent[filename.rpartition("/")[2]] += bytes

    Handler.proto_cmds = {name: c for name, c in Handler.proto_cmds.items() if name not in lacks}
    Handler.authorizer.add_user("me", password, str(folder))
    logging.getLogger("pyftpdlib").addHandler(logging.NullHandler())
    server, is_over = FTPServer(("127.0.0.1", 0), Handler, IOLoop()), threading.Event()

    def serve():
        while not is_over.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield f"ftp://me:p%40ss@127.0.0.1:{server.address[1]}", Handler
    finally:
        is_over.set()
        thread.join()


@pytest.mark.parametrize("lacks", [(), ("MLSD", "SIZE")], ids=["new server", "old server"])
def test_ftp_logs_in_once_and_fetches_once(tmp_path, lacks):
    write(tmp_path, EIGHT_TAPES | {"3/film": FILM})
    (tmp_path / "empty").mkdir()
    with ftp_server(tmp_path, lacks=lacks) as (url, server):
        assert_holds(ers_wsc.open_archive(url), PRODUCTS)
        assert server.commands["RETR"] == 33
        assert server.sent["film"] < len(FILM) / 4
        assert_holds(ers_wsc.open_archive([f"{url}/{n}/{DATA}" for n in range(8)]), PRODUCTS)
        assert server.commands["PASS"] == 1


@pytest.mark.parametrize("fault", [("PASS", "p@ss"), ("CWD", "2"), ("MLSD", "2"), ("RETR", DATA)])
def test_ftp_tries_again_after_421(tmp_path, fault):
    write(tmp_path, EIGHT_TAPES)
    with ftp_server(tmp_path) as (url, server):
        server.faults[fault] = ["421 Too many users"]
        assert_holds(ers_wsc.open_archive(url), PRODUCTS)
        assert (server.faults[fault], server.commands["PASS"]) == ([], 2)


def test_an_ftp_folder_that_cannot_be_listed_is_an_error(tmp_path):
    write(tmp_path, EIGHT_TAPES)
    with ftp_server(tmp_path) as (url, server):
        server.faults.update({("MLSD", "2"): ["550 Denied"], ("NLST", "2"): ["550 Denied"]})
        [finding] = ers_wsc.validate(url)
    assert (finding.file[-2:], "550 Denied" in finding.message) == ("/2", True)


@pytest.mark.parametrize("password", ["p@ss", "p%40ss"])
@pytest.mark.parametrize("path", ["reel#1 a", "reel%231%20a/", f"reel#1 a/{DATA}"])
def test_ftp_names_and_passwords(tmp_path, password, path):
    write(tmp_path, prefixed("reel#1 a/", FILES))
    with ftp_server(tmp_path, password) as (url, _):
        tape = ers_wsc.open(f"{url}/{path}")
        assert_holds(pickle.loads(pickle.dumps(tape)), PRODUCTS)
        assert f"/reel#1 a/{DATA}" in repr(ers_wsc.find_tapes(f"{url}/{path}"))


@pytest.mark.parametrize("lacks", [(), ("MLSD",)], ids=["new server", "old server"])
def test_ftp_names_that_are_not_utf_8(tmp_path, lacks):
    """This server sends its names in Latin-1, as old ones do."""
    write(tmp_path, prefixed("réel/", FILES | {"café.txt": b"unrelated"}))
    with ftp_server(tmp_path, lacks=lacks) as (url, server):
        server.encoding = "latin-1"
        for path in ("", "r%E9el/", f"r%E9el/{DATA}"):
            assert_whole(f"{url}/{path}", PRODUCTS)
        [tape] = ers_wsc.find_tapes(url, storage_options={"encoding": "latin-1"})
        assert tape.name.endswith(f"/réel/{DATA}")


def test_ftp_failures_are_clear_and_keep_the_password(tmp_path):
    with ftp_server(tmp_path) as (url, _):
        with pytest.raises(FileNotFoundError, match=r"550.*/absent"):
            ers_wsc.open(f"{url}/absent")
        with pytest.raises(PermissionError, match="530") as raised:
            ers_wsc.open(url.replace("p%40ss", "s3" + "cret"))
    assert "s3cret" not in "".join(traceback.format_exception(raised.value))


def test_ftp_options_and_fresh_listings(tmp_path):
    write(tmp_path, {"0/t.zip": zipped(FILES)})
    with ftp_server(tmp_path) as (url, _):
        url, options = url.replace("me:p%40ss@", ""), {"username": "me", "password": "p@ss"}
        tape = ers_wsc.open(f"zip://::{url}/0/t.zip", storage_options={"ftp": options})
        assert_holds(tape, PRODUCTS)
        assert len(ers_wsc.find_tapes(url, storage_options=options)) == 1
        write(tmp_path, prefixed("1/", FILES))
        assert len(ers_wsc.find_tapes(url, storage_options=options)) == 2


@pytest.fixture
def s3(monkeypatch, tmp_path):
    """Yield a function that stores files, the storage options, and the bytes sent per file."""
    import boto3
    from moto.moto_server.werkzeug_app import create_backend_app
    from werkzeug.serving import make_server

    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"):
        monkeypatch.setenv(name, str(tmp_path / "none"))
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    mock, sent = create_backend_app("s3"), Counter()

    def counting(request, respond):
        body = b"".join(mock(request, respond))
        sent[request["PATH_INFO"].rpartition("/")[2]] += len(body)
        return [body]

    server = make_server("127.0.0.1", 0, counting, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    endpoint = f"http://127.0.0.1:{server.port}"
    keys = {"aws_access_key_id": "dummy", "aws_secret_access_key": "dummy"}
    client = boto3.client("s3", "us-east-1", endpoint_url=endpoint, **keys)
    client.create_bucket(Bucket="tapes")

    def store(files):
        for key, content in files.items():
            client.put_object(Bucket="tapes", Key=key, Body=content)

    yield store, {"endpoint_url": endpoint, "key": "dummy", "secret": "dummy"}, sent
    client.close()
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("chain", ["", "simplecache::"])
def test_an_s3_folder_is_listed_afresh(s3, chain):
    store, options, _ = s3
    top, options = f"fresh{len(chain)}", {"s3": options} if chain else options
    for count in (1, 2):
        store(prefixed(f"{top}/{count}/", FILES))
        assert len(ers_wsc.find_tapes(f"{chain}s3://tapes/{top}", storage_options=options)) == count


@pytest.mark.parametrize("folder", ["reel#1", "which?", "a b%20c"])
def test_an_s3_key_is_kept_whole(s3, folder):
    store, options, _ = s3
    store(prefixed(f"{folder}/", FILES))
    url = f"s3://tapes/{folder}/"
    assert_holds(ers_wsc.open(url, storage_options=options), PRODUCTS)
    assert url + DATA in repr(ers_wsc.find_tapes(url, storage_options=options))


def test_s3_sends_a_tape_once_and_only_the_start_of_other_files(s3):
    store, options, sent = s3
    store(prefixed("once/", FILES | {"film": FILM}))
    assert_holds(ers_wsc.open("s3://tapes/once/", storage_options=options), PRODUCTS)
    assert sent[DATA] == len(FILES[DATA])
    assert sent["film"] < 1 << 20


@pytest.mark.parametrize("path", [f"a%3Ab%20c{SIGNATURE}", f"a%3Ab c{SIGNATURE}", "moved"])
def test_a_signed_url_is_sent_as_given(path):
    def is_signed(request):
        return request.path == f"/a%3Ab%20c{SIGNATURE}"

    files = {"a:b c": zipped(FILES), "moved": f"/a%3Ab c{SIGNATURE}"}
    with Site(files, guard=is_signed) as site:
        assert_whole(f"{site.url}/{path}", PRODUCTS)


@pytest.mark.parametrize("path", ["a/../é 100%", "./%C3%A9%20100%25#top"])
def test_a_loosely_written_url(path):
    with Site({"é 100%": zipped(FILES)}) as site:
        assert_whole(f"{site.url}/{path}", PRODUCTS)


@pytest.mark.parametrize("form", ["http://me:s3cret@{}", "{}"])
def test_the_proxy_of_the_environment(monkeypatch, form):
    with Site(FILES) as proxy, Site({}) as origin:
        monkeypatch.setenv("http_proxy", form.format(proxy.url.removeprefix("http://")))
        monkeypatch.setenv("no_proxy", "")
        proxy.guard = lambda request: ("Proxy-Authorization" in request.headers) == ("@" in form)
        assert_whole(f"{origin.url}/", PRODUCTS)
        assert not origin.requests
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(FileNotFoundError):
            ers_wsc.open(f"{origin.url}/")


@pytest.mark.parametrize("options", [{}, {"proxy": None}, {"trust_env": False}])
def test_a_cached_url_follows_the_same_proxy_rules(monkeypatch, options):
    with Site({"t": zipped(FILES)}) as proxy, Site({"t": zipped(FILES)}) as origin:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        assert_whole(f"simplecache::{origin.url}/t", PRODUCTS, storage_options={"http": options})
    assert (bool(proxy.requests), bool(origin.requests)) == (not options, bool(options))


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_waited_for(pauses, as_date):
    with Site(FILES) as site:
        header = email.utils.formatdate(time.time() + 50, usegmt=True) if as_date else "50"
        site.faults[""] = [(429, header)]
        assert_whole(f"{site.url}/", PRODUCTS)
    assert pauses == [pytest.approx(50, abs=20 if as_date else 0)]


def test_too_long_a_wait_is_reported_at_once(pauses):
    with Site(FILES) as site:
        site.faults[""] = [(503, "3600")]
        with pytest.raises(OSError, match=r"503.*wait 3600 s.*limit of 60 s"):
            ers_wsc.open(f"{site.url}/")
    assert not pauses


def test_the_options_of_fsspecs_web_client():
    import aiohttp

    async def get_client(loop):
        return aiohttp.ClientSession(headers={"Key": "k"})

    def has_key(request):
        return "k" in (request.headers["Key"], request.path[-1]) or request.headers["Cookie"]

    with Site(FILES, guard=has_key) as site:
        for options in (
            {"client_kwargs": {"headers": {"Key": "k"}, "timeout": aiohttp.ClientTimeout(60)}},
            {"http": {"cookies": {"a": "b"}}},
            {"params": {"key": "k"}, "encoded": True},
            {"get_client": get_client},
        ):
            assert_holds(ers_wsc.open(f"{site.url}/", storage_options=options), PRODUCTS)


@pytest.mark.parametrize("command", ["MLSD", "NLST"])
def test_an_ftp_listing_that_fails_with_a_code_of_success(tmp_path, command):
    """vsftpd replies like this for a folder that can be entered but not read."""
    write(tmp_path, EIGHT_TAPES)
    (tmp_path / "empty").mkdir()
    with ftp_server(tmp_path, lacks={"MLSD"} - {command}) as (url, server):
        server.hollow["2"] = "226 Transfer done (but failed to open directory)."
        [finding] = ers_wsc.validate(url)
        assert (finding.severity, finding.file[-2:]) == ("error", "/2")
        assert "failed to open directory" in finding.message
        assert server.commands["PASS"] == 1


@pytest.mark.parametrize("lacks", [(), ("MLSD",)], ids=["new server", "old server"])
def test_system_and_partial_folders_on_a_server(tmp_path, lacks):
    write(tmp_path, FILES | {"lost+found/a": b"", f".ers-wsc-partial-a/{DATA}": FILES[DATA][:999]})
    with ftp_server(tmp_path, lacks=lacks) as (url, server):
        server.faults["CWD", "lost+found"] = ["550 Failed to change directory."] * 9
        server.faults["RETR", "lost+found"] = ["550 Failed to open file."] * 9
        findings = ers_wsc.validate(url)
    assert [(finding.severity, finding.file.rpartition("/")[2]) for finding in findings] == [
        ("warning", ".ers-wsc-partial-a"),
        ("warning", "lost+found"),
    ]


@pytest.mark.parametrize("odd", ["//b/", "//", "///b//c/", "/a//"])
def test_s3_keys_with_doubled_slashes(s3, odd):
    store, options, _ = s3
    top = f"doubled{odd.encode().hex()}"
    folders = [f"{top}/", f"{top}/a/", top + odd]
    for reel, folder in enumerate(folders):
        store({folder: b""} | {folder + name: EIGHT_TAPES[f"{reel}/{name}"] for name in FILES})
    tapes = ers_wsc.find_tapes(f"s3://tapes/{top}", storage_options=options)
    assert {tape.name for tape in tapes} == {f"s3://tapes/{folder}{DATA}" for folder in folders}
    assert_holds(ers_wsc.open_archive(tapes), PRODUCTS[:15])
    assert_whole(f"s3://tapes/{top}{odd}{DATA}", PRODUCTS[10:15], storage_options=options)


@pytest.mark.filterwarnings("ignore::ResourceWarning")  # fsspec leaves its cache's file open.
@pytest.mark.parametrize("size", [256 << 10, 300_000, 512 << 10, 600_000, 768 << 10])
def test_a_block_cache_is_never_read_past_the_end(s3, tmp_path, size):
    store, options, _ = s3
    store({f"blocks{size}": b"".join(SyntheticTape(PRODUCTS[:5]).files().values()).ljust(size)})
    options = {"s3": options, "blockcache": {"cache_storage": str(tmp_path / "cache")}}
    for _ in range(2):
        assert_whole(f"blockcache::s3://tapes/blocks{size}", PRODUCTS[:5], storage_options=options)


@pytest.mark.parametrize(
    "options", [{"proxy": None}, {"trust_env": False}, {"client_kwargs": {"trust_env": False}}]
)
def test_the_options_turn_the_proxy_of_the_environment_off(monkeypatch, options):
    with Site({}) as proxy, Site(FILES) as origin:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        assert_whole(f"{origin.url}/", PRODUCTS, storage_options=options)
        with pytest.raises(FileNotFoundError) as raised:
            ers_wsc.open(f"{origin.url}/absent", storage_options=options)
    assert not proxy.requests
    assert "proxy" not in str(raised.value)


@pytest.mark.parametrize("is_option", [False, True])
@pytest.mark.parametrize("failure", ["status", "tunnel", "connection"])
def test_an_error_names_the_proxy_but_not_its_password(monkeypatch, failure, is_option):
    with Site({}) as proxy, Site(FILES) as origin:
        if failure == "connection":
            proxy.verify_request = lambda *_: False  # It hangs up at once.
        scheme, address = "https" if failure == "tunnel" else "http", proxy.url.partition("//")[2]
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv(f"{scheme}_proxy", origin.url)
        options = {"proxy": f"http://me:s3cret@{address}"}
        if not is_option:
            monkeypatch.setenv(f"{scheme}_proxy", options.pop("proxy"))
        with pytest.raises(OSError, match=f"through the proxy {proxy.url}") as raised:
            ers_wsc.open(f"{origin.url.replace('http', scheme)}/{DATA}", storage_options=options)
    assert "s3cret" not in str(raised.value)
    assert not origin.requests


def test_a_truncated_ftp_listing_is_warned_of(tmp_path):
    write(tmp_path, prefixed("a/", FILES) | {"b/hidden": b""})
    with ftp_server(tmp_path) as (url, handler):
        handler.hollow["b"] = "226 Output truncated to 10000 matches"
        [finding] = ers_wsc.validate(url)
    assert (finding.severity, finding.file[-2:]) == ("warning", "/b")
    assert "not examined, because the server answered 226 Output truncated" in finding.message
