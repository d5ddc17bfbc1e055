"""A sound tape that was packed with common tools is read exactly and without warnings."""

import bz2
import io
import json
import tarfile
import zipfile

import pytest

import ers_wsc
from tests.support import assert_holds, assert_whole, prefixed, tarred, write, zipped
from tools.tapes.tape_builder import DATA, LEADER, SyntheticTape

APPLE_DOUBLE = b"\0\5\x16\7\0\2\0\0Mac OS X        " + bytes(150)


@pytest.mark.parametrize("step", [1, -1])
def test_each_file_zipped_by_the_finder(tmp_path, files, products, step):
    for name, content in files.items():
        members = [(name, content), ("__MACOSX/", b""), (f"__MACOSX/._{name}", APPLE_DOUBLE)]
        write(tmp_path, {f"{name}.zip": zipped(dict(members[::step]))})
    for source in (tmp_path, *tmp_path.iterdir()):
        assert_whole(source, products)
        assert ers_wsc.validate(source) == []


def appended(path, *generations):
    """Append each set of files to a tar archive in turn, as `tar -r` does."""
    for files in generations:
        with tarfile.open(path, "a") as archive:
            for name, content in prefixed("tape/", files).items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    return path


def test_a_tape_that_was_added_to_a_tar_again(tmp_path, files, products):
    path = appended(tmp_path / "t.tar", files, files)
    for source in (path, f"tar://tape::file://{path}"):
        assert_whole(source, products)
        assert ers_wsc.validate(source) == []


def test_the_later_member_replaces_the_earlier(tmp_path, files, products):
    products[3].cells["kp"][:] = 7
    corrected = {DATA: SyntheticTape(products).files()[DATA]}
    assert_whole(appended(tmp_path / "a.tar", files, corrected), products)
    cut = {DATA: files[DATA][:60_000], LEADER: b""}
    assert_whole(appended(tmp_path / "b.tar", cut, files | corrected), products)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_tape_that_was_added_to_a_zip_again(files, products):
    content = io.BytesIO(zipped(files))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr(DATA, files[DATA])
    assert_whole(content, products)


def test_another_tape_of_the_same_names_replaces_nothing(
    tmp_path, files, products, other_files, other_products
):
    for source in (
        appended(tmp_path / "t.tar", files, other_files),
        io.BytesIO(tarred(files) + tarred(other_files)),
    ):
        assert_holds(ers_wsc.open_archive(source), products + other_products)


@pytest.mark.parametrize("place", [0, 2, 4])
def test_an_empty_bzip2_stream(files, products, place):
    pieces = list(files.values())
    pieces.insert(place, b"")
    assert_whole(io.BytesIO(b"".join(map(bz2.compress, pieces))), products)


@pytest.mark.parametrize("name", ["my tapes", "bandes d'été #1", "100%", "a%20b"])
def test_a_path_as_a_url(tmp_path, files, products, name):
    folder = write(tmp_path / name, files)
    archive = write(tmp_path, {f"{name}.zip": zipped(files)}) / f"{name}.zip"
    url = folder.as_uri()
    for source in (url, url.replace("//", "//localhost"), f"file://{folder}"):
        assert_whole(source, products)
    assert_whole(f"zip://::{archive.as_uri()}", products)


def test_validate_takes_what_other_functions_take(tmp_path, folder, other_files):
    cut = write(tmp_path / "cut", other_files | {DATA: other_files[DATA][:60_000]})
    findings = ers_wsc.validate(folder, cut)
    assert findings
    assert ers_wsc.validate([folder, cut]) == ers_wsc.validate([folder], iter([cut])) == findings
    assert ers_wsc.validate(ers_wsc.open(folder), ers_wsc.open_archive(folder), folder) == []
    with pytest.warns(ers_wsc.TapeWarning):
        assert ers_wsc.validate(ers_wsc.open(cut, errors="warn")) == findings


@pytest.mark.parametrize("command", ["validate", "info", "convert", "extract"])
def test_a_pattern_that_also_names_a_readme(tmp_path, folder, cli, command):
    write(folder, {"README": b"Reel 42", "notes/a.txt": b"text"})
    output = ["-o", tmp_path / "out.csv"] if command in ("convert", "extract") else []
    status, *texts = cli(command, *sorted(folder.iterdir()), *output)
    assert status == 0
    for name in ("README", "notes"):
        assert f"warning: {folder / name}: " in "".join(texts)


def test_a_readme_elsewhere_is_still_an_error(tmp_path, folder, cli):
    write(tmp_path, {"other/README": b"Reel 42"})
    assert cli("validate", *folder.iterdir(), tmp_path / "other/README")[0] == 1


def test_copies_with_unreadable_times_repeat_alike_everywhere(tmp_path, products, cli):
    for product in products:
        product.header = {(21, 37): "same", (40, 63): "", (67, 90): "", (105, 128): ""}
    for name in "ab":
        SyntheticTape(products).write(tmp_path / "in" / name)
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        assert len(ers_wsc.open_archive(tmp_path / "in")) == 12
    assert "12 products repeat" in str(caught[-1].message)
    findings = json.loads(cli("validate", tmp_path / "in", "--json")[1])["findings"]
    assert "12 products repeat" in findings[-1]["message"]
    for command in (["convert", "-o", tmp_path / "a.csv"], ["assumptions"]):
        assert "12 products repeat" in cli(*command, tmp_path / "in")[2]
