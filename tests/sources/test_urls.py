"""Remote files are fetched once, from any kind of server, and no secret is shown."""

import base64
import gzip
import json
import multiprocessing
import os
import pickle
import random
import subprocess
import sys
import traceback
import warnings

import fsspec
import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc._sources import urls
from ers_wsc._sources.remote import server as remote
from tests.sources.server import Site
from tests.support import assert_holds, assert_whole, expected, prefixed, tarred, write, zipped
from tools.tapes.framings import image
from tools.tapes.tape_builder import DATA, LEADER, VOLUME, SyntheticTape, random_products

PRODUCTS = random_products(60)
FILES = SyntheticTape(PRODUCTS).files()
SERVERS = [{}, {"ranges": False}, {"ranges": False, "lengths": False}]


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr(remote, "PAUSES", (0, 0, 0))


@pytest.mark.parametrize("abilities", SERVERS, ids=str)
@pytest.mark.parametrize("path", ["a b/", f"a%20b/{DATA}", "t.tap.gz", ""])
def test_each_file_is_fetched_once(abilities, path):
    files = {"t.tap.gz": gzip.compress(image(FILES))} if "gz" in path else prefixed("a b/", FILES)
    with Site(files, **abilities) as site:
        with xr.open_dataset(f"{site.url}/{path}", engine="ers_wsc") as dataset:
            np.testing.assert_array_equal(dataset.load().sigma0, expected(PRODUCTS)["sigma0"])
            assert dataset.revolution.notnull().all()
        assert {name: site.sent[name] for name in files} == {n: len(c) for n, c in files.items()}
        assert max(site.requests.values()) <= 2


def test_many_tapes_are_fetched_once(tmp_path, cli):
    files = {
        f"{n}/{name}": content
        for n in range(20)
        for name, content in SyntheticTape(PRODUCTS[3 * n : 3 * n + 3]).files().items()
    }
    with Site(files) as site:
        assert cli("convert", f"{site.url}/", "-o", tmp_path / "a.parquet")[::2] == (0, "")
        assert max(site.requests.values()) == 1


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"f": content})])
@pytest.mark.parametrize("abilities", SERVERS[:2], ids=str)
def test_unrelated_neighbours_are_not_downloaded(abilities, pack):
    unrelated = {"film": random.Random(0).randbytes(1 << 20) * 40, "blank": bytes(40 << 20)}
    unrelated["film.gz"] = gzip.compress(unrelated["film"][: 1 << 20], 1) * 40
    with Site({name: pack(c) for name, c in FILES.items()} | unrelated, **abilities) as site:
        for path in ("", VOLUME):
            assert_whole(f"{site.url}/{path}", PRODUCTS)
        assert max(site.sent[name] for name in unrelated) < 20 << 20


@pytest.mark.parametrize("abilities", SERVERS[:2], ids=str)
def test_transient_failures_are_retried(abilities):
    with Site(FILES, **abilities) as site:
        site.faults.update({"": [503], DATA: [502, "drop", "drop"], LEADER: [429, 500]})
        assert_whole(f"{site.url}/", PRODUCTS)
        assert not any(site.faults.values())


@pytest.mark.parametrize(
    ("status", "error", "exit_status", "requests"),
    [(401, PermissionError, 1, 1), (404, FileNotFoundError, 2, 1), (503, OSError, 1, 4)],
)
def test_a_status_is_reported_as_what_it_is(cli, status, error, exit_status, requests):
    with Site(FILES) as site:
        site.faults[DATA] = [status] * 99
        with pytest.raises(error, match=f"answered {status}.*{DATA}"):
            ers_wsc.open(f"{site.url}/{DATA}")
        assert site.requests[DATA] == requests
        for command in ("info", "dump", "validate"):
            done, *texts = cli(command, f"{site.url}/{DATA}")
            assert (done, f"answered {status}" in "".join(texts)) == (exit_status, True)


def test_a_file_whose_folder_is_forbidden():
    with Site(FILES) as site:
        site.faults[""] = [403]
        with pytest.warns(ers_wsc.TapeWarning, match="no leader"):
            assert_holds(ers_wsc.open(f"{site.url}/{DATA}"), PRODUCTS)


def test_a_subfolder_that_cannot_be_listed(tmp_path, files, other_files, cli):
    with Site(prefixed("a/", files) | prefixed("b/", other_files)) as site:
        site.faults["a/"] = [404] * 9
        status, _, error = cli("convert", f"{site.url}/", "-o", tmp_path / "a.csv")
        assert (status, f"{site.url}/a/: cannot be read: the server answered 404" in error) == (
            1,
            True,
        )
        report = json.loads(cli("validate", f"{site.url}/", "--json")[1])
    assert {"name": f"{site.url}/a/", "outcome": "unreadable"} in report["files"]
    assert [tape["products"] for tape in report["tapes"]] == [3]


def test_a_file_that_changes_on_its_server():
    versions = iter([FILES[DATA], FILES[DATA] + b" "])
    with Site({DATA: lambda _: next(versions)}) as site:
        [finding] = ers_wsc.validate(f"{site.url}/")
    assert "changed on the server" in finding.message


def is_authorised(request):
    basic = "Basic " + base64.b64encode(b"archivist:s3cret").decode()
    return request.headers["Authorization"] == basic or request.path.endswith("token=s3cret")


@pytest.mark.parametrize("form", ["http://archivist:s3cret@{}/{}", "http://{}/{}?token=s3cret"])
def test_secrets_are_never_shown_or_stored(tmp_path, cli, form):
    files = FILES | {DATA: FILES[DATA][:99_000], "t.zip": zipped(prefixed("t/", FILES))}
    with Site(files, guard=is_authorised) as site:
        host, seen = site.url.removeprefix("http://"), []
        for url in (
            form.format(host, ""),
            form.format(host, DATA),
            "zip://t::" + form.format(host, "t.zip"),
        ):
            assert cli("convert", url, "-o", tmp_path / "a.csv", "--salvage", "--overwrite")[0] == 0
            seen += [(tmp_path / "a.csv").read_text(), repr(ers_wsc.find_tapes(url))]
            seen += [text for c in ("info", "validate") for text in cli(c, url, "--json")[1:]]
        site.faults[DATA] = [503] * 99
        for path in ("absent", DATA):
            with pytest.raises(OSError, match=path) as raised:
                ers_wsc.open(form.format(host, path))
            seen += traceback.format_exception(raised.value)
    assert host in "".join(seen)
    assert "s3cret" not in "".join(seen)


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("sftp://me:p@ss@host:22/a", "sftp://host:22/a"),
        ("ftp://me:pa/ss@host/a", "ftp://host/a"),
        ("ftp://me:pa?ss@host/a", "ftp://host/a"),
        ("http://[::1]:80/a@b?x=a@b#c", "http://[::1]:80/a@b"),
        ("zip://t::s3://key:secret@bucket/a.zip?versionId=1", "zip://t::s3://bucket/a.zip"),
    ],
)
def test_what_is_shown_of_a_url(url, name):
    assert urls.shown(url) == name


def test_storage_options_reach_the_server(files, products):
    with Site(files, guard=lambda request: request.headers["Key"] == "k") as site:
        archive = ers_wsc.open_archive(f"{site.url}/", storage_options={"headers": {"Key": "k"}})
    assert_holds(archive, products)


def test_a_tapes_identity_has_its_host_query_and_archive(
    tmp_path, files, products, other_files, other_products
):
    first, second = (zipped(prefixed("t/", tape)) for tape in (files, other_files))
    write(tmp_path, {"A.zip": first, "B.zip": second, "A.tgz": tarred(prefixed("t/", files), "gz")})
    by_query = {"get": lambda request: first if request.path.endswith("1") else second}
    with Site({"t": first} | by_query) as one, Site({"t": second}) as two:
        for sources in (
            [f"zip://t::{tmp_path}/A.zip", f"zip://t::{tmp_path}/B.zip", tmp_path / "A.zip"],
            [f"tar://t/{LEADER}::{tmp_path}/A.tgz", f"zip://::{two.url}/t"],
            [f"{one.url}/t", f"{two.url}/t"],
            [f"{one.url}/get?id=1", f"{one.url}/get?id=2"],
        ):
            assert_holds(ers_wsc.open_archive(sources), products + other_products)


def _read_often(tape, seed):
    wanted, rng = expected(PRODUCTS)["wind_speed"], random.Random(seed)
    for row in (rng.randrange(len(PRODUCTS)) for _ in range(300)):
        np.testing.assert_array_equal(tape[row].wind_speed, wanted[row])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("way", ["file", "object", "gzip", "http", "pickled http", "memory"])
def test_forked_workers(tmp_path, way):
    joined = b"".join(FILES.values())
    write(tmp_path, {"t": joined, "t.gz": gzip.compress(joined)})
    fsspec.filesystem("memory").pipe(f"/{tmp_path.name}/t", joined)
    with Site({"t": joined}) as site, (tmp_path / "t").open("rb") as file:
        sources = {"file": f"file://{tmp_path}/t", "object": file, "gzip": tmp_path / "t.gz"}
        sources["memory"] = f"memory://{tmp_path.name}/t"
        tape = ers_wsc.open(sources.get(way, f"{site.url}/t"))
        if way == "pickled http":
            frozen, tape = pickle.dumps(tape), None

        def work(seed):
            _read_often(tape or pickle.loads(frozen), seed)

        fork = multiprocessing.get_context("fork")
        workers = [fork.Process(target=work, args=(seed,)) for seed in range(3)]
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            for worker in workers:
                worker.start()
        for worker in workers:
            worker.join()
    assert [worker.exitcode for worker in workers] == [0, 0, 0]


@pytest.mark.parametrize("status", [400, 416, 501])
def test_a_server_that_refuses_ranges(status):
    with Site(FILES, ranges=status) as site:
        assert_whole(f"{site.url}/", PRODUCTS)


def test_answers_that_are_not_the_file():
    with Site({"in/a": "/login", "in/b/": "/login", "in/c": b"", "login": b"<p>Who?"}) as site:
        site.faults["in/c"] = [202]
        findings = ers_wsc.validate(f"{site.url}/in/")
    causes = {finding.file[-2:].strip("/"): finding.message for finding in findings}
    assert ("/login" in causes["a"], "/login" in causes["b"], "202" in causes["c"]) == (True,) * 3


def test_links_with_queries_and_escapes(files, other_files):
    page = b'<a href="get?1"></a><a href="/%7Ej/get?2"></a>'
    tapes = [zipped(files), zipped(other_files)]
    with Site({"~j/": page, "~j/get": lambda request: tapes[int(request.path[-1]) - 1]}) as site:
        assert len(ers_wsc.open_archive(f"{site.url}/~j/")) == 15


def test_folders_in_a_loop():
    with Site({}) as site:
        site.page = lambda folder: b'<a href="x/"></a><a href="y/"></a>'
        findings = ers_wsc.validate(f"{site.url}/")
    assert ["in a loop" in finding.message for finding in findings] == [True] * 2


def test_a_mistyped_command_shows_no_secret(cli):
    status, _, error = cli("http://me:s3cret@127.0.0.1/?token=s3cret")
    assert (status, "s3cret" in error) == (2, False)


@pytest.mark.parametrize("links", ["", "./", "/{}"], ids=["relative", "dotted", "absolute"])
@pytest.mark.parametrize("folder", ["x//tape/", "x//", "x///y//tape/"])
def test_a_folder_with_doubled_slashes(files, products, folder, links):
    targets = ["../", "./", "?C=N", *(links.format(folder) + name for name in files)]
    page = "".join(f'<a href="{target}"></a>' for target in targets).encode()
    with Site(prefixed(folder, files) | {folder: page}) as site:
        for path in (folder, folder + LEADER):
            assert_whole(f"{site.url}/{path}", products)


def test_a_web_url_without_aiohttp_names_the_extra():
    code = """if True:
        import sys, ers_wsc
        sys.modules["aiohttp"] = None
        for url in sys.argv[1:]:
            try:
                ers_wsc.open(url)
            except ImportError as error:
                print(error)
    """
    with Site({}) as site:
        given = [f"{site.url}/", f"{site.url}/t", f"simplecache::{site.url}/t"]
        said = subprocess.check_output([sys.executable, "-c", code, *given], text=True)
    assert said.count('pip install "ers-wsc[remote]"') == len(given)
