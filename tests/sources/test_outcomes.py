"""Every file gets one outcome: part of a tape, unrelated, not examined or unreadable."""

import gzip
import io
import itertools
import json
import os
import pickle
import random
import subprocess
import sys
import tarfile
import warnings
from datetime import datetime, timedelta
from unittest.mock import ANY

import ncompress
import pytest
from backports import zstd

import ers_wsc
from tests.support import (
    assert_holds,
    at,
    needs,
    open_quietly,
    patched,
    prefixed,
    spliced,
    tarred,
    write,
    zipped,
)
from tools.tapes.framings import FRAMES, framed, image, simh
from tools.tapes.tape_builder import DATA, LEADER, SyntheticTape, random_products

SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c\0\4"


def outcomes(cli, folder):
    status, output, _ = cli("validate", folder, "--json")
    report = json.loads(output)
    names = {file["name"].removeprefix(f"{folder}/"): file["outcome"] for file in report["files"]}
    assert len(names) == len(report["files"])
    return status, names, report


def test_each_outcome(tmp_path, files, other_files, cli):
    members = prefixed("t/", other_files) | {"notes": b"text", "more.7z": SEVEN_ZIP}
    write(tmp_path, prefixed("z/", files | {DATA: files[DATA][:60_000]}))
    write(tmp_path, {"a.zip": zipped(members), "b.bz2": b"BZh91AY&SY", "empty": b""})
    (tmp_path / "link").symlink_to("nowhere")
    status, names, report = outcomes(cli, tmp_path)
    in_tapes = ["a.zip", *prefixed("a.zip/t/", files), *prefixed("z/", files)]
    assert names == dict.fromkeys(in_tapes, "part of a tape") | {
        "a.zip/notes": "unrelated",
        "a.zip/more.7z": "not examined",
        "b.bz2": "unreadable",
        "empty": "unrelated",
        "link": "unreadable",
    }
    assert report["tapes"] == [
        {"name": f"{tmp_path}/a.zip/t/{DATA}", "products": 3, "sound": True, "missing": []},
        {"name": f"{tmp_path}/z/{DATA}", "products": 2, "sound": False, "missing": ANY},
    ]
    counts = "14 files: 9 part of a tape, 2 unrelated, 1 not examined, 2 unreadable"
    assert (status, counts in cli("validate", tmp_path)[1]) == (1, True)


def test_not_examined_always_warns(folder, tmp_path, cli):
    write(folder, {"more.7z": SEVEN_ZIP})
    outputs = (["convert", "-o", tmp_path / "a.csv"], ["info"], ["dump"], ["validate"])
    for status, *texts in (cli(*command, folder) for command in outputs):
        assert (status, "more.7z: is packed in the 7z format" in "".join(texts)) == (0, True)
    for function in (ers_wsc.open, ers_wsc.find_tapes, ers_wsc.open_archive):
        with pytest.warns(ers_wsc.TapeWarning, match="not examined"):
            function(folder)


def test_a_missing_extra_is_not_examined(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "ncompress", None)
    [finding] = ers_wsc.validate(write(folder, {"more.Z": b"\x1f\x9d\x90abc"}))
    assert (finding.severity, "ers-wsc[unpack]" in finding.message) == ("warning", True)


def test_packed_data_in_an_unknown_image_is_named(tmp_path, files, other_files):
    write(tmp_path, {"dump": b"?" * 999 + tarred(other_files, "gz") + b"".join(files.values())})
    finding, _ = ers_wsc.validate(tmp_path)
    assert (finding.offset, "was not examined" in finding.message) == (999, True)


@needs("tar")
def test_sparse_files_and_hard_links_in_a_tar(
    tmp_path, files, products, other_files, other_products
):
    folder = write(tmp_path / "in", prefixed("a/", files) | prefixed("c/", other_files))
    with (folder / "b").open("wb") as file:
        file.truncate(8 << 20)
    with (folder / "c" / DATA).open("ab") as file:
        file.truncate(1 << 20)
    (folder / "0").mkdir()
    (folder / "0" / "copy").hardlink_to(folder / "a" / "NUL_DAT.001")
    subprocess.run(["tar", "--sparse", "-cf", tmp_path / "t", "-C", folder, *"0abc"], check=True)
    with tarfile.open(tmp_path / "t") as archive:
        assert sum(member.issparse() for member in archive) == 2
    with pytest.warns(ers_wsc.TapeWarning, match="0/copy|t/b: .*failed read") as caught:
        found = ers_wsc.find_tapes(tmp_path / "t")
    assert len(caught) == 2
    assert_holds(ers_wsc.open_archive(found), products + other_products)
    assert ers_wsc.open(found[0]).null_volume


@needs("genisoimage")
def test_a_cd_with_folders_and_packed_tapes(tmp_path, files, products, other_files, other_products):
    content = prefixed("a/b/", files) | {"c/t.tgz": tarred(other_files, "gz")}
    folder = write(tmp_path / "in", content | {f"c/note{n}": b"text" for n in range(99)})
    subprocess.run(["genisoimage", "-quiet", "-R", "-o", tmp_path / "cd", folder], check=True)
    assert_holds(ers_wsc.open_archive(tmp_path / "cd"), products + other_products)


BAD_MEMBERS = {
    "tar header": lambda members: patched(c := tarred(members), c.index(b"bad"), b"?" * 200),
    "shifted tar": lambda members: spliced(c := tarred(members), c.index(b"bad"), 77),
    "zip data": lambda members: patched(c := zipped(members), c.index(b"bad") + 9, b"?" * 9),
    "zip header": lambda members: patched(c := zipped(members), c.index(b"bad") - 30, b"??"),
    "encrypted": lambda members: patched(c := zipped(members), c.rindex(b"bad") - 38, b"\1"),
    "cut gzip": lambda members: tarred(members | {"bad": b"\x1f\x8b\x08\0"}),
    "bad zip": lambda members: tarred(members | {"bad": b"PK\3\4"}),
}


@pytest.mark.parametrize("kind", BAD_MEMBERS)
def test_a_bad_member_never_hides_the_next(files, products, other_files, other_products, kind):
    members = prefixed("a/", files) | {"bad": b"some text " * 99} | prefixed("c/", other_files)
    with pytest.warns(ers_wsc.TapeWarning):
        archive = ers_wsc.open_archive(io.BytesIO(BAD_MEMBERS[kind](members)), errors="warn")
    assert_holds(archive, products + other_products)


def test_a_compressed_file_with_an_erased_start(tmp_path):
    products = random_products(40)
    data = patched(SyntheticTape(products).files()[DATA], 0, bytes(at(37)))
    with pytest.warns(ers_wsc.TapeWarning):
        archive = ers_wsc.open_archive(write(tmp_path, {"d": gzip.compress(data)}), errors="warn")
    assert_holds(archive, products[37:])


def test_a_salvage_that_recovers_nothing_exits_1(tmp_path, folder, other_files, cli):
    lost = write(tmp_path / "lost", other_files | {DATA: other_files[DATA][:20_000]})
    output = tmp_path / "a.csv"
    for command in (["info"], ["dump"], ["convert", "-o", output]):
        status, _, error = cli(*command, lost, "--salvage")
        assert (status, "no product could be salvaged" in error, output.exists()) == (
            1,
            True,
            False,
        )
    assert cli("convert", folder, lost, "-o", output, "--salvage")[:2] == (
        1,
        f"Wrote 12 products to {output}\n",
    )


def test_info_goes_on_past_a_bad_tape(tmp_path, files, other_files, cli):
    write(tmp_path, prefixed("a/", files | {DATA: files[DATA][:60_000]}) | prefixed("b/", files))
    write(tmp_path, prefixed("c/", other_files))
    status, output, error = cli("info", tmp_path, "--json")
    tapes = json.loads(output)["tapes"]
    assert (status, [tape["products"] for tape in tapes]) == (1, [None, 12, 3])
    assert tapes[0]["error"] in error
    assert cli("info", tmp_path)[1].count("Products") == 2
    status, output, _ = cli("info", tmp_path, "--table")
    _, bad, first, _, total = output.splitlines()
    assert (status, "not read" in bad, first.split()[:3]) == (
        1,
        True,
        ["12", "1993-03-13", "23:55:07"],
    )
    assert total.split()[:5] == ["15", "1993-03-13", "23:55:07", "1993-04-02", "06:02:22"]
    assert total.endswith("Total of 2 tapes, and 1 not read")


@pytest.mark.parametrize("command", ["info", "validate"])
def test_progress_on_a_terminal(folder, cli, monkeypatch, command):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    error = cli(command, folder)[2]
    assert error.startswith("\rFiles examined: 1")
    assert error.endswith("\r\x1b[K")


def test_validate_reports_repeats(folder, files):
    [finding] = ers_wsc.validate(write(folder, {"copy.zip": zipped(files)}))
    assert (finding.severity, finding.message[:18]) == ("warning", "12 products repeat")


@pytest.mark.parametrize("new", [b"", None], ids=["emptied", "same size"])
def test_a_file_that_is_copied_over_while_it_is_opened(tmp_path, monkeypatch, new):
    path = SyntheticTape(random_products(200)).write(tmp_path) / DATA
    pread, reads = os.pread, itertools.count()

    def overwrite_midway(*arguments):
        if next(reads) == 100:  # By this read, the reader has reached the product headers.
            path.write_bytes(path.read_bytes() if new is None else new)
            os.utime(path, (0, 0))
        return pread(*arguments)

    monkeypatch.setattr(os, "pread", overwrite_midway)
    with pytest.raises(ers_wsc.FormatError, match="since it was opened"):
        ers_wsc.open(tmp_path)


def with_limit(resource, limit, code, *arguments):
    code = f"import resource, sys; resource.setrlimit(resource.{resource}, ({limit},) * 2)\n{code}"
    return subprocess.run(
        [sys.executable, "-B", "-c", code, *arguments], capture_output=True, text=True, check=False
    )


def test_many_compressed_tapes_need_few_descriptors(tmp_path):
    for index, product in enumerate(random_products(130)):
        write(
            tmp_path,
            {f"{index}.gz": gzip.compress(b"".join(SyntheticTape([product]).files().values()), 1)},
        )
    code = """if True:
        import ers_wsc, xarray
        tapes = ers_wsc.find_tapes(sys.argv[1])
        print(len([ers_wsc.open(tape) for tape in tapes]))
        print(len(ers_wsc.open_archive(tapes).read()["kp"]))
        many = xarray.open_mfdataset(tapes, combine="nested", concat_dim="product")
        print(len(many.wind_speed.values))
    """
    done = with_limit("RLIMIT_NOFILE", 64, code, tmp_path)
    assert done.stdout.split() == ["130"] * 3, done.stderr


def test_no_room_in_the_temporary_folder(tmp_path, files):
    """A limit on file size simulates a full disk."""
    write(tmp_path, {"t.tgz": tarred(files, "gz")})
    done = with_limit("RLIMIT_FSIZE", 50_000, "import ers_wsc.__main__", "info", tmp_path / "t.tgz")
    assert done.returncode == 1
    assert done.stderr.startswith(f"ers-wsc: error: {tmp_path}/t.tgz: cannot be unpacked")
    assert "TMPDIR" in done.stderr


def scattered(rng, tapes, depth=0):
    """Return files that contain `tapes`. Every name in a tape's path includes its number."""
    files = {}
    while tapes:
        some, tapes = tapes[: (count := rng.randint(1, 3))], tapes[count:]
        label = "".join(f"[{number}]" for number, _ in some)
        if depth < 2 and rng.random() < 0.5:
            inner = scattered(rng, some, depth + 1)
            pack = rng.choice(
                [zipped, tarred, lambda f: tarred(f, "gz"), lambda f: tarred(f, "bz2"), None]
            )
            files |= {label: pack(inner)} if pack else prefixed(f"{label}/", inner)
        elif rng.random() < 0.3:
            files[label] = b"".join(image(tape, labelled=True) for _, tape in some)
        else:
            frame = rng.choice([*FRAMES.values(), *[lambda r, _: r] * 15])
            for number, tape in some:
                kept = rng.choice([tape, {DATA: tape[DATA]}, {n: tape[n] for n in (LEADER, DATA)}])
                files |= {f"[{number}]/{name}": framed(c, frame) for name, c in kept.items()}
    for name, content in files.items():
        if rng.random() < 0.25:
            content = rng.choice([gzip.compress, zstd.compress, ncompress.compress])(content)
        files[name] = corrupted(rng, content) if rng.random() < 0.15 else content
    return files | {f"notes{depth}": b"unrelated"}


def corrupted(rng, content):
    """Damage `content` after its first bytes, without which it would look unrelated."""
    offset, size = (
        rng.randrange(min(len(content) - 1, 600), len(content)),
        rng.choice([1, 99, 20_000]),
    )
    return rng.choice(
        [
            content[:offset],
            spliced(content, offset, size),
            spliced(content, offset, 0, rng.randbytes(size)),
            patched(content, offset, bytes(size))[: len(content)],
            SEVEN_ZIP + content,
            content.replace(b"\n", b"\r\n"),
        ]
    )


TAPES = []
for _number in range(6):
    _products = random_products(2, 0, datetime(1993, 3, 1) + timedelta(_number))
    TAPES.append(
        (
            _products,
            SyntheticTape(_products, volume_id=str(_number), data_descriptor_length=360).files(),
        )
    )


@pytest.mark.parametrize("seed", range(60))
def test_every_product_is_returned_or_covered_by_an_issue(tmp_path, seed):
    rng = random.Random(seed)
    write(tmp_path, scattered(rng, [(number, files) for number, (_, files) in enumerate(TAPES)]))
    with warnings.catch_warnings(action="ignore", category=ers_wsc.TapeWarning):
        try:
            archive = ers_wsc.open_archive(tmp_path, errors="warn")
            times, issues = archive.read()["time"].tolist(), archive.issues
        except ers_wsc.FormatError:
            times, issues = [], ers_wsc.validate(tmp_path)
    losses = [i for i in issues if i.severity == "error" or "not examined" in i.message]
    for number, (products, _) in enumerate(TAPES):
        if any(product.start not in times for product in products):
            assert any(f"[{number}]" in issue.file for issue in losses), (number, issues)


@pytest.mark.parametrize(
    "hide",
    [
        lambda f: patched(tarred({"a.tgz": tarred(f, "gz")}), 3, b"?"),
        lambda f: b"MZ" + bytes(range(256)) * 2000 + zipped(f),
        lambda f: b"".join(simh(tarred(f, "gz")[at : at + 512]) for at in range(0, 9999, 512)),
    ],
    ids=["broken tar", "self-extracting", "image"],
)
def test_a_packed_tape_in_an_unknown_file_is_not_examined(tmp_path, files, cli, hide):
    write(tmp_path, {"a": hide(files), "b": b"chunk" + zstd.compress(bytes(range(99)) * 99)})
    assert outcomes(cli, tmp_path)[1] == {"a": "not examined", "b": "unrelated"}


def test_joined_zips(files, products, other_files, other_products):
    archive = ers_wsc.open_archive(io.BytesIO(zipped(files) + zipped(other_files)))
    assert_holds(archive, products + other_products)


def test_a_link_to_a_folder_after_one_to_its_subfolder(tmp_path, files, other_files):
    write(
        tmp_path, prefixed("store/03/", files) | prefixed("store/04/", other_files) | {"in/x": b""}
    )
    (tmp_path / "in/a").symlink_to(tmp_path / "store/03")
    (tmp_path / "in/b").symlink_to(tmp_path / "store")
    assert len(ers_wsc.open_archive(tmp_path / "in")) == 15


def test_a_file_that_is_replaced_by_another_like_it(folder, files):
    frozen = pickle.dumps(ers_wsc.open(folder))
    write(folder, {"new": patched(files[DATA], at(0, 405), b"\1")})
    os.utime(folder / "new", (0, 0))
    (folder / "new").replace(folder / DATA)
    with pytest.raises(ers_wsc.FormatError, match="has changed"):
        pickle.loads(frozen).read()


def test_an_unreadable_neighbour_that_a_tape_may_lack(tmp_path, files):
    write(tmp_path, files | {LEADER: gzip.compress(files[LEADER])[:-8] + bytes(8)})
    issues = open_quietly(tmp_path / DATA).issues
    assert [issue.severity for issue in issues if "incorrect data check" in issue.message] == [
        "warning"
    ]
