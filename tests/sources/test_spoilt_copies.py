"""A copy that was byte-swapped, split or transferred as text is refused with the true cause."""

import gzip

import pytest

import ers_wsc
from tests.support import (
    assert_holds,
    bare,
    open_quietly,
    swab,
    tarred,
    write,
)
from tools.tapes.framings import image
from tools.tapes.tape_builder import (
    DATA,
    VOLUME,
)


def in_text_mode(content):
    return content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")


def split(content, size, suffixes=("aa", "ab", "ac", "ad", "ae", "af", "ag", "ah", "ai")):
    starts = range(0, len(content), size)
    return {f"x{end}": content[at : at + size] for end, at in zip(suffixes, starts, strict=False)}


def others(files):
    return {name: content for name, content in files.items() if name != DATA}


SPOILT = {
    "7z": (lambda f: {"t": b"7z\xbc\xaf\x27\x1c\0\4" + f[DATA]}, "7z format.*`7z x`"),
    "RAR": (lambda f: {"t": b"Rar!\x1a\x07\x01\0" + f[DATA]}, "RAR format.*`unrar x`"),
    "swapped": (
        lambda f: {n: swab(c) for n, c in f.items()},
        "swapped in pairs.*conv=swab.*move the original",
    ),
    "swapped image": (lambda f: {"t": swab(image(f))}, "swapped in pairs"),
    "swapped bare": (lambda f: {"t": swab(bare(f[DATA]))}, "swapped in pairs"),
    "swapped gzip": (lambda f: {"t": swab(gzip.compress(f[DATA]))}, "swapped in pairs"),
    "text": (lambda f: {n: in_text_mode(c) for n, c in f.items()}, "text-mode.*binary mode"),
    "text image": (lambda f: {"t": in_text_mode(image(f))}, "text-mode"),
    "text gzip": (lambda f: {"t": in_text_mode(gzip.compress(f[DATA]))}, "text-mode"),
    "old Mac text": (lambda f: {"t": f[DATA].replace(b"\n", b"\r")}, "text-mode"),
    "split": (lambda f: others(f) | split(f[DATA], 30_000), "piece . of 8.*xaa to xah with `cat`"),
    "split in two": (lambda f: split(f[DATA], 215_000, ("09", "10")), "piece . of 2"),
    "split tar": (lambda f: split(tarred(f), 100_000), "piece . of 3"),
    "split tgz": (lambda f: split(tarred(f, "gz"), 50_000, ("001", "002", "003", "004")), "piece"),
}


@pytest.mark.parametrize("kind", SPOILT)
def test_the_true_cause_is_named(tmp_path, files, cli, kind):
    spoil, cause = SPOILT[kind]
    folder = write(tmp_path / "in", spoil(files))
    for source in (folder, min(set(folder.iterdir()) - {folder / name for name in others(files)})):
        with pytest.raises(ers_wsc.FormatError, match=cause):
            open_quietly(source).read()
    assert cli("info", folder, "--salvage")[0] == cli("validate", folder)[0] == 1


def test_the_cause_is_named_from_a_neighbour(tmp_path, files):
    write(tmp_path, {name: in_text_mode(content) for name, content in files.items()})
    with pytest.raises(ers_wsc.FormatError, match=f"^[^\n]*{DATA}: went through a text-mode"):
        ers_wsc.open(tmp_path / VOLUME)


def test_damaged_numbered_files_are_not_mistaken_for_pieces(tmp_path, files, products):
    write(tmp_path, {"reel1": files[DATA][:60_000], "reel2": files[DATA][-60_000:]})
    with pytest.warns(ers_wsc.TapeWarning):
        assert_holds(ers_wsc.open_archive(tmp_path, errors="warn"), products[:2] + products[9:])


def test_a_sound_tape_after_a_truncated_one_is_not_mistaken_for_a_piece(
    tmp_path, files, other_files, other_products
):
    write(
        tmp_path, {"tape1": tarred(files, "gz")[:99_000], "tape2": b"".join(other_files.values())}
    )
    with pytest.warns(ers_wsc.TapeWarning):
        assert_holds(ers_wsc.open_archive(tmp_path, errors="warn")[-3:], other_products)
