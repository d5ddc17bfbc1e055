"""Test realistic folders, with many tapes, marker files and the operating system's folders."""

import errno
import os
import random
import sys
from types import SimpleNamespace

import pytest

import ers_wsc
from ers_wsc._inputs.inventory import Inventory
from ers_wsc._records import Role
from ers_wsc._sources import grouping
from ers_wsc._sources.listing import PARTIAL_PREFIX
from tests.support import assert_holds, prefixed, write
from tools.tapes.tape_builder import DATA, LEADER, VOLUME, SyntheticTape, random_products


@pytest.mark.parametrize("marker", [".gitkeep", "metadata.lock", "README"])
def test_an_empty_marker_is_not_blamed_for_a_missing_data_file(tmp_path, files, marker):
    del files[DATA]
    write(tmp_path, files | {marker: b""})
    for source in (tmp_path, tmp_path / LEADER):
        with pytest.raises(ers_wsc.FormatError) as raised:
            ers_wsc.open(source)
        assert str(raised.value).splitlines()[0] == (
            f"{tmp_path / LEADER}: is a leader file, but its data file was not found in the same "
            f"folder or is unreadable; {marker} in its folder is empty"
        )


@pytest.mark.parametrize(("name", "content"), [(DATA, b""), ("file3", bytes(20_000))], ids="ab")
def test_a_failed_copy_is_blamed_before_a_marker(tmp_path, files, name, content):
    del files[DATA]
    [finding] = ers_wsc.validate(write(tmp_path, files | {".gitkeep": b"", name: content}))
    assert (finding.severity, finding.file) == ("error", str(tmp_path / name))


@pytest.fixture
def forbid(monkeypatch):
    """Return a function that creates a folder that cannot be listed, even by root."""
    scandir, codes = os.scandir, {}

    def guarded(path):
        if code := codes.get(str(path)):
            raise OSError(code, os.strerror(code), path)
        return scandir(path)

    def make(folder, code=errno.EACCES):
        folder.mkdir(parents=True)
        codes[str(folder)] = code

    monkeypatch.setattr(os, "scandir", guarded)
    return make


@pytest.mark.parametrize(
    "name",
    [
        *("lost+found", ".Trash-1001", ".Trashes/502", ".Spotlight-V100", ".fseventsd"),
        *("System Volume Information", "$Recycle.Bin/S-1-5-18", "disk2/lost+found"),
    ],
)
def test_a_forbidden_system_folder_only_warns(folder, forbid, cli, tmp_path, name):
    forbid(folder / name)
    status, _, error = cli("convert", folder, "-o", tmp_path / "a.csv")
    assert (status, f"warning: {folder / name}: is a folder of the operating" in error) == (0, True)


@pytest.mark.parametrize(
    ("name", "code"),
    [("reel2", errno.EACCES), ("lost+found2", errno.EACCES), ("lost+found", errno.EIO)],
)
def test_any_other_unreadable_folder_stops_a_write(tmp_path, files, forbid, cli, name, code):
    top = write(tmp_path / "lost+found", files)  # Only the names below the input count.
    forbid(top / name, code)
    status, _, error = cli("convert", top, "-o", tmp_path / "a.csv")
    assert (status, f"{top / name}: cannot be read" in error) == (1, True)
    assert not (tmp_path / "a.csv").exists()


@pytest.mark.parametrize("is_forbidden", [True, False])
@pytest.mark.parametrize("prefix", ["", "reel1/"])
def test_a_folder_of_the_system_that_a_pattern_names(
    tmp_path, files, forbid, cli, is_forbidden, prefix
):
    disk = write(tmp_path / "disk", prefixed(prefix, files))
    (forbid if is_forbidden else os.mkdir)(disk / "lost+found")
    status, _, error = cli("extract", *disk.iterdir(), "-o", tmp_path / "out")
    assert (status, f"warning: {disk / 'lost+found'}" in error) == (0, True)
    assert cli("extract", disk / "lost+found", "-o", tmp_path / "none")[0] == 1


def test_a_tape_in_an_open_folder_of_the_system_is_read(tmp_path, files, products):
    assert_holds(ers_wsc.open_archive(write(tmp_path, prefixed("lost+found/", files))), products)


def test_our_partial_folder_is_skipped_unless_it_is_named(
    folder, products, other_files, other_products
):
    partial = write(folder / f"{PARTIAL_PREFIX}x1", prefixed("d/", other_files))
    with pytest.warns(ers_wsc.TapeWarning, match=f"{partial.name}: is an unfinished output"):
        assert_holds(ers_wsc.open_archive(folder), products)
    assert_holds(ers_wsc.open_archive(partial), other_products)


class Clues:
    """The attributes of a `Part` that pairing uses."""

    role, other_product = Role.LEADER, None

    def __init__(self, rng):
        self.links = set(rng.sample(range(6), rng.randint(0, 3)))
        self.source = SimpleNamespace(name="_".join(rng.choices("ab12", k=rng.randint(1, 4))))


def pairs_by_scoring_all(anchors, candidates, max_pairs):
    def is_informative(link):
        ours, theirs = (sum(link in part.links for part in side) for side in (anchors, candidates))
        return ours * theirs <= max_pairs

    def best(part, others):
        scores = {
            other: (len(shared), len(grouping._words(part) & grouping._words(other)))
            for other in others
            if any(map(is_informative, shared := part.links & other.links))
        }
        return [other for other, score in scores.items() if score == max(scores.values())]

    return [
        (anchor, match[0])
        for anchor in anchors
        if len(match := best(anchor, candidates)) == 1 and best(match[0], anchors) == [anchor]
    ]


@pytest.mark.parametrize("max_pairs", [4, 250_000])
def test_pairing_gives_what_scoring_every_pair_would(monkeypatch, max_pairs):
    monkeypatch.setattr(grouping, "_MAX_PAIRS", max_pairs)
    rng, paired = random.Random(0), 0
    for _ in range(400):
        anchors, candidates = ([Clues(rng) for _ in range(rng.randint(2, 8))] for _ in "ab")
        pairs = grouping._pairs(anchors, candidates)
        assert pairs == pairs_by_scoring_all(anchors, candidates, max_pairs)
        paired += len(pairs)
    assert paired > 200


TAPES = [
    SyntheticTape([product], data_descriptor_length=360).files() for product in random_products(48)
]
LAYOUTS = {
    "distinctive names": lambda number, files: prefixed(f"{number}_", files),
    "names that tie": lambda number, files: {
        f"f{4 * number + place}": content for place, content in enumerate(files.values())
    },
    "no data files": lambda number, files: {
        f"{number}l": files[LEADER],
        f"{number}v": files[VOLUME],
    },
    "a note with each": lambda number, files: prefixed(f"{number}/", files | {"note": b"text"}),
    "broken data files": lambda number, files: prefixed(f"{number}_", files | {DATA: b"PK\3\4"}),
}


def lines_run(sources):
    """Count the lines in `_sources` that a search runs. Unlike a timing, this is repeatable."""
    count, before = 0, sys.gettrace()

    def trace(frame, event, _):
        nonlocal count
        count += 1
        return trace if "_sources" in frame.f_code.co_filename else None

    sys.settrace(trace)
    try:
        Inventory(sources)
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_work_of_a_search_is_linear_in_the_tapes(tmp_path, layout):
    work = []
    for count in (1, 12, 48):  # The first run is discarded, because it also imports modules.
        folder = tmp_path / str(count)
        for number, files in enumerate(TAPES[:count]):
            write(folder, LAYOUTS[layout](number, files))
        named = sorted(path for path in folder.rglob("*") if path.is_file())
        work.append((lines_run([folder]), lines_run(named)))
    for few, many in zip(*work[1:], strict=True):
        assert many < 4.2 * few


def test_named_files_give_the_tapes_of_their_folder(tmp_path):
    for number, files in enumerate(TAPES[:9]):
        write(tmp_path, prefixed(f"{number}_", files))
    wanted = [(f"{tmp_path}/{number}_{DATA}", 4) for number in range(9)]
    for pattern in ("*", "*LEA*", "*NUL*"):
        search = Inventory(sorted(tmp_path.glob(pattern)))
        assert [(tape.name, len(tape._files)) for tape in search.tapes] == wanted
        assert (search.issues, len(search.files)) == ([], 36)
