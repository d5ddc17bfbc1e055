"""Test input that is not a tape or that exceeds a limit."""

import gzip
import io
import lzma
import pickle
import tracemalloc
import zipfile

import pytest

import ers_wsc
from ers_wsc._recovery import scan
from ers_wsc._sources import examine
from ers_wsc._sources.containers import members as containers
from ers_wsc._sources.containers import unpack
from tests.support import assert_holds, at, patched, tarred, write, zipped
from tools.tapes.tape_builder import DATA, LEADER, VOLUME, record


def refusal(source, **options):
    with pytest.raises(ers_wsc.FormatError) as raised:
        ers_wsc.open(source, **options)
    return str(raised.value)


def sar(files):
    data = patched(files[DATA][: at(0)], 48, b"ERS1.SAR.RAWIMGY") + record(
        2, (50, 10, 18, 20), 11644, {}
    )
    return {"sar.dat": data, "sar.vdf": files[VOLUME].replace(b"WSC.FDC", b"SAR.RAW")}


@pytest.mark.parametrize("errors", ["raise", "warn"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda _: b"", "is empty"),
        (lambda _: b"wind speeds\n" * 99, "no CEOS record or UWI product"),
        (lambda _: bytes(20_000), "no CEOS record or UWI product"),
        (lambda _: zipped({"a": b"a", "b": b"b"}), "holds no WSC.FDC tape"),
        (lambda _: b"\x1f\x9d\x90abc", "Unix compress"),
        (lambda files: zipped(files, zipfile.ZIP_LZMA), "a zip method other than deflate"),
        (lambda files: files[LEADER], "leader file, but its data file was not found"),
        (lambda files: sar(files)["sar.dat"], "another CEOS product, ERS1.SAR.RAWIMGY"),
        (lambda files: sar(files)["sar.vdf"], "another CEOS product, ERS1.SAR.RAW"),
        (lambda files: patched(files[DATA], 12, b"E "), "EBCDIC"),
        (
            lambda files: patched(files[DATA], 12, files[DATA][12:360].decode().encode("cp037")),
            "EBCDIC",
        ),
        (lambda files: files[DATA].decode("latin-1").encode("cp037"), "EBCDIC"),
        (lambda files: gzip.compress(files[DATA])[:-8] + bytes(8), "incorrect data check"),
    ],
)
def test_the_cause_is_named(tmp_path, files, content, cause, errors):
    message = refusal(write(tmp_path, {"input": content(files)}) / "input", errors=errors)
    assert message.startswith(str(tmp_path / "input"))
    assert cause in message


def test_folder_with_no_tape(tmp_path):
    assert refusal(write(tmp_path, {"notes": b"none"})) == f"{tmp_path}: holds no WSC.FDC tape"
    assert ers_wsc.find_tapes(tmp_path) == []


def test_another_product_beside_a_tape(folder, files, products):
    with pytest.warns(ers_wsc.TapeWarning, match="another CEOS product"):
        tape = ers_wsc.open(write(folder, sar(files)))
    assert_holds(tape, products)
    assert all("SAR" not in pointer.file_name for pointer in tape.file_pointers)


def test_what_cannot_be_unpacked_beside_a_tape_is_only_a_warning(folder):
    [finding] = ers_wsc.validate(write(folder, {"README.rar": b"Rar!\x1a\x07\0abc"}))
    assert (finding.severity, finding.file) == ("warning", str(folder / "README.rar"))


@pytest.mark.parametrize("scheme", ["zip", "tar"])
def test_a_chained_url_to_a_file_that_is_not_an_archive(folder, scheme):
    assert f"is not a readable {scheme} archive" in refusal(f"{scheme}://::file://{folder / DATA}")


def test_misuse(tmp_path, folder):
    with pytest.raises(FileNotFoundError):
        ers_wsc.open(tmp_path / "absent")
    with pytest.raises(ValueError, match="errors must be"):
        ers_wsc.open(folder, errors="ignore")
    with pytest.raises(ValueError, match="only to a URL"):
        ers_wsc.open(folder, storage_options={"anon": True})


def test_an_error_pickles(tmp_path):
    with pytest.raises(ers_wsc.FormatError) as raised:
        ers_wsc.open(tmp_path)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.issue) == (str(raised.value), raised.value.issue)


def test_nesting_limit(files, products):
    content = b"".join(files.values())
    for _ in range(8):
        content = gzip.compress(content, 1)
    assert_holds(ers_wsc.open(io.BytesIO(content)), products)
    assert "limit of 8 layers" in refusal(io.BytesIO(gzip.compress(content)))


@pytest.mark.parametrize(
    "pack",
    [
        lambda content: gzip.compress(content * 9),
        lambda content: zipped({"a": content * 9}),
        lambda content: tarred({f"{n}/a": gzip.compress(content) for n in range(9)}),
    ],
    ids=["gzip", "zip", "many members"],
)
def test_unpacked_size_limit(files, monkeypatch, pack):
    monkeypatch.setattr(examine, "_ALWAYS_ALLOWED", 8 << 20)
    assert "limit of 8 MiB" in refusal(io.BytesIO(pack(files[DATA][: at(0)] + bytes(1 << 20))))


def test_an_unrelated_bomb_is_not_unpacked():
    bomb = gzip.compress(bytes(10 << 20)) * 2000  # 20 GB
    assert "holds no WSC.FDC tape" in refusal(io.BytesIO(bomb))


def test_xz_dictionary_limit(files, monkeypatch):
    monkeypatch.setattr(unpack, "MAX_DICTIONARY", 1 << 20)
    assert "Memory usage limit" in refusal(io.BytesIO(lzma.compress(files[DATA])))


def test_member_and_record_limits(files, monkeypatch):
    monkeypatch.setattr(containers, "MAX_MEMBERS", 3)
    assert "more members than the limit of 3;" in refusal(io.BytesIO(tarred(files)))
    monkeypatch.setattr(scan, "MAX_STEPS", 50)
    flood = files[DATA] + record(1, (18, 63, 18, 18), 12, {}) * 60
    assert "limit of 50 irregular" in refusal(io.BytesIO(flood))


def test_an_absurd_length_allocates_nothing(files):
    source = io.BytesIO(patched(files[DATA], 8, b"\xff\xff\xff\xf0"))
    tracemalloc.start()
    try:
        assert "4294967280" in refusal(source)
        assert tracemalloc.get_traced_memory()[1] < 8 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_member_names_write_nothing(tmp_path, files, products, monkeypatch, pack):
    write(tmp_path, {"in/archive": pack({f"../../escaped/{name}": c for name, c in files.items()})})
    (tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "a" / "b")
    assert_holds(ers_wsc.open(tmp_path / "in"), products)
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["archive"]
