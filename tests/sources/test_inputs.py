"""A tape has the same values in every form in which a data archive may store it."""

import bz2
import functools
import gzip
import http.server
import io
import itertools
import lzma
import pickle
import threading
import zipfile

import fsspec
import pytest

import ers_wsc
from tests.layouts import PACKINGS, SEVERAL, UNRELATED
from tests.support import (
    assert_holds,
    assert_whole,
    bare,
    open_quietly,
    prefixed,
    tarred,
    write,
    zipped,
)
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape


def test_any_names_among_unrelated_files(tmp_path, files, products):
    renamed = dict(zip(["z.dat", "null.zip", "a b.gz", "1"], files.values(), strict=True))
    write(tmp_path, renamed | UNRELATED | {"notes.zip": zipped(UNRELATED)})
    before = sorted(tmp_path.iterdir())
    for source in (tmp_path, *(tmp_path / name for name in renamed)):
        assert_whole(source, products)
    assert sorted(tmp_path.iterdir()) == before


def test_bare_file_name(folder, products, monkeypatch):
    monkeypatch.chdir(folder)
    assert_whole(NULL, products)


def test_data_file_alone(tmp_path, files, products):
    with pytest.warns(ers_wsc.TapeWarning, match="no catalogue"):
        tape = ers_wsc.open(write(tmp_path, {DATA: files[DATA]}))
    assert_holds(tape, products)
    assert (tape.volume, tape.catalogue, tape.catalogue_records, tape[0].catalogue_entry) == (
        None,
        (),
        (),
        None,
    )


@pytest.mark.parametrize("padding", [b"", b"\0" * 7, b" " * 3000])
def test_joined_in_any_order(files, products, padding):
    for order in itertools.permutations(files.values()):
        assert_whole(io.BytesIO(padding.join(order) + padding), products)


@pytest.mark.parametrize("packing", PACKINGS)
def test_archives(tmp_path, files, products, packing):
    content = PACKINGS[packing](files)
    write(tmp_path, {"archive": content})
    for source in (tmp_path / "archive", tmp_path, io.BytesIO(content)):
        assert_whole(source, products)
    assert [path.name for path in tmp_path.iterdir()] == ["archive"]


def test_a_zip_that_starts_with_a_folder_entry(folder, products):
    archive = folder.with_suffix(".zip")
    zipfile.main(["-c", str(archive), str(folder)])
    assert_whole(archive, products)
    assert ers_wsc.validate(archive) == []


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda c: zipped({"f": c})]
)
def test_each_file_compressed(tmp_path, files, products, pack):
    write(tmp_path, {name: pack(content) for name, content in files.items()})
    for source in (tmp_path, tmp_path / LEADER):
        assert_whole(source, products)


def test_file_objects(tmp_path, files, products):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

        def seek(self, *_):
            raise io.UnsupportedOperation

    joined = b"".join(files.values())
    write(tmp_path, {"joined": joined, "packed": gzip.compress(joined)})
    with (tmp_path / "joined").open("rb") as plain, gzip.open(tmp_path / "packed") as packed:
        for file in (plain, packed, Pipe(joined)):
            assert_whole(file, products)
            assert not file.closed
    with (tmp_path / "joined").open() as text, pytest.raises(TypeError, match="binary"):
        ers_wsc.open(text)


def test_fsspec_urls(tmp_path, files, products):
    root = f"memory://{tmp_path.name}"
    fsspec.filesystem("memory").pipe(
        prefixed(f"{root}/tape/", files) | {f"{root}/t.zip": zipped(files)}
    )
    write(tmp_path, {"t.zip": zipped(files)})
    for url in (
        f"{root}/tape",
        f"{root}/tape/{VOLUME}",
        f"{root}/t.zip",
        f"file://{tmp_path}/t.zip",
        f"zip://::file://{tmp_path}/t.zip",
    ):
        assert_whole(url, products)
    with pytest.raises(FileNotFoundError):
        ers_wsc.open(f"{root}/absent")


def test_http_on_loopback(folder, files, products):
    write(folder.parent, {"t.tgz": tarred(files, "gz")})
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            for path in ("t.tgz", "tape/", f"tape/{DATA}"):
                assert_whole(f"http://127.0.0.1:{server.server_port}/{path}", products)
        finally:
            server.shutdown()


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("padding", [b"", b"\0" * 12, b" " * 20_000])
def test_bare_products(products, order, padding):
    tape = ers_wsc.open(io.BytesIO(bare(SyntheticTape(products, order).files()[DATA]) + padding))
    assert_holds(tape, products)
    assert tape[3].mph.product_id == products[3].id


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_tapes_are_never_mixed(
    tmp_path, files, products, other_files, other_products, layout
):
    write(tmp_path, SEVERAL[layout](files, other_files))
    first, second = pickle.loads(pickle.dumps(ers_wsc.find_tapes(tmp_path)))
    assert_whole(first, products)
    assert_whole(second, other_products, "OTHER")
    with pytest.raises(ers_wsc.FormatError, match="holds 2 tapes") as raised:
        ers_wsc.open(tmp_path)
    assert {first.name, second.name} <= set(str(raised.value).split())


def test_one_file_picks_its_own_tape(tmp_path, files, products, other_files, other_products):
    write(tmp_path, SEVERAL["one folder"](files, other_files))
    for name in files:
        assert_whole(tmp_path / f"a_{name}", products)
        assert_whole(tmp_path / f"b_{name}", other_products, "OTHER")


def test_names_break_a_tie_by_the_place_of_their_words(tmp_path, files, other_products):
    twin = SyntheticTape(other_products * 4, volume_id="TWIN").files()  # as many products
    for reel, contents in {1: files, 3: twin}.items():
        write(tmp_path, {f"tape{reel}_file{n}": c for n, c in enumerate(contents.values(), 1)})
    volumes = [ers_wsc.open(tape).volume.logical_volume_id for tape in ers_wsc.find_tapes(tmp_path)]
    assert volumes == ["SYNTHETIC01", "TWIN"]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_several_compressed_streams_with_padding(files, products, pack):
    assert_whole(
        io.BytesIO(b"".join(pack(c) + b"\0" * 4 for c in files.values()) + b"  "), products
    )


def test_links_are_followed_but_never_in_a_loop(tmp_path, folder):
    (tmp_path / "tree").mkdir()
    for name, target in {"a": folder, "again": folder, "up": tmp_path, "self": "."}.items():
        (tmp_path / "tree" / name).symlink_to(target)
    assert [tape.name for tape in ers_wsc.find_tapes(tmp_path / "tree")] == [
        str(tmp_path / "tree/a" / DATA)
    ]


def test_a_tie_attaches_nothing(tmp_path, files):
    write(tmp_path, {"one": files[DATA], "two": files[DATA], "three": files[VOLUME]})
    with pytest.warns(
        ers_wsc.TapeWarning, match="three: is a volume directory that could not be paired"
    ):
        found = ers_wsc.find_tapes(tmp_path)
    assert [open_quietly(location).volume for location in found] == [None, None]


def test_find_tapes_reports_what_it_skips(tmp_path, files):
    write(
        tmp_path,
        prefixed("good/", files) | {"lost/x": files[LEADER], "bad.zip": zipped(files)[:999]},
    )
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        assert [location.name for location in ers_wsc.find_tapes(tmp_path)] == [
            str(tmp_path / "good" / DATA)
        ]
    assert "bad.zip: is a damaged zip" in str(caught[0].message)
    assert "its data file was not found" in str(caught[1].message)
    assert caught[0].filename == __file__
