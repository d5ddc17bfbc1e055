"""The core opens a plain tape by itself, and each other part is imported only when needed."""

import io
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from ers_wsc._files import Stream
from ers_wsc._recovery.forms import CEOS
from ers_wsc._recovery.walk import recover
from ers_wsc._walk import walk_plain
from tests.support import assert_holds, at, open_quietly, patched, spliced, write, zipped
from tools.tapes.framings import image, records
from tools.tapes.tape_builder import (
    DATA,
    LEADER,
    NULL,
    VOLUME,
    SyntheticTape,
    random_products,
    record,
)

PARTS = {
    "archive": "ers_wsc._archive",
    "sources": "ers_wsc._sources",
    "recovery": "ers_wsc._recovery",
    "containers": "ers_wsc._sources.containers",
    "remote": "ers_wsc._sources.remote",
}


def parts_imported(code, path):
    program = f"import sys, ers_wsc; path = sys.argv[1]; {code}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program, path], text=True).split()
    return {part for part, module in PARTS.items() if module in modules}


@pytest.mark.parametrize("name", ["", DATA, VOLUME])
def test_a_plain_tape_needs_only_the_core(folder, name):
    code = "tape = ers_wsc.open(path); tape.read(), tape[0].mph, tape.volume, tape.catalogue[0]"
    assert parts_imported(code, folder / name) == set()


@pytest.mark.parametrize(
    ("pack", "needed"),
    [
        (lambda files: files, set()),
        (lambda files: {"all": b"".join(files.values())}, set()),
        (lambda files: {"all": zipped(files)}, {"containers"}),
        (lambda files: {"all": image(files)}, {"recovery"}),
    ],
    ids=["plain", "joined", "zip", "image"],
)
def test_a_search_imports_what_its_input_needs(tmp_path, pack, needed):
    write(tmp_path, pack(SyntheticTape(random_products(40)).files()))
    code = "ers_wsc.open_archive(path).read(); assert ers_wsc.validate(path) == []"
    assert parts_imported(code, tmp_path) == {"archive", "sources"} | needed


def renumbered(listed):
    return b"".join(n.to_bytes(4) + each[4:] for n, each in enumerate(listed, 1))


@st.composite
def plain_files(draw):
    """A tape's files, perhaps with EWII products and with records of other kinds."""
    products = random_products(draw(st.sampled_from([0, 1, 2, 3, 9, 10, 11, 75])))
    for product in products:
        if draw(st.integers(0, 9)) == 0:
            product.header = {(38, 38): 18}
    lengths = draw(st.sampled_from([360, 512])), draw(st.sampled_from([360, 512, 16968]))
    files = SyntheticTape(products, draw(st.sampled_from(["big", "little"])), "V", *lengths).files()
    for name in draw(st.lists(st.sampled_from(list(files)), max_size=2)):
        listed = list(records(files[name]))
        text = record(0, (18, 63, 18, 18), draw(st.sampled_from([12, 360, 777])), {})
        listed.insert(draw(st.integers(1, len(listed))), bytes(text))
        files[name] = renumbered(listed)
    return files


def table_of(file):
    winds = [
        (offset, number, headers.tobytes())
        for batch in file.winds
        for offset, number, headers in zip(*batch, strict=True)
    ]
    return file.start, file.role, file.records, winds, file.damage, file.issues


@settings(max_examples=150)
@given(files=plain_files(), data=st.data())
def test_the_strict_walk_and_recovery_agree_on_every_plain_tape(files, data):
    names = data.draw(st.lists(st.sampled_from(list(files)), min_size=1, max_size=5))
    stream = Stream.of_bytes("joined", b"".join(files[name] for name in names))
    strict, (recovered, extra_bytes) = walk_plain(stream), recover(stream, CEOS)
    assert len(strict) == len(names)
    assert [table_of(file) for file in strict] == [table_of(file) for file in recovered]
    assert extra_bytes == []


@settings(max_examples=40)
@given(files=plain_files(), absent=st.sets(st.sampled_from([VOLUME, LEADER, NULL])))
def test_the_core_and_a_search_open_a_plain_tape_alike(tmp_path_factory, files, absent):
    folder = write(
        tmp_path_factory.mktemp("t"), {n: c for n, c in files.items() if n not in absent}
    )
    by_core, by_search = open_quietly(folder), open_quietly(*ers_wsc.find_tapes(folder))
    for name in ("name", "issues", "volume", "null_volume", "file_pointers", "catalogue"):
        assert getattr(by_core, name) == getattr(by_search, name)
    assert by_core.read("kp")["kp"].tobytes() == by_search.read("kp")["kp"].tobytes()


NOT_PLAIN = {
    "empty": lambda data: b"",
    "cut": lambda data: data[:-1],
    "padded": lambda data: data + b"\0",
    "no descriptor": lambda data: data[at(0) :],
    "a record missing": lambda data: spliced(data, at(3), 16968),
    "a wrong number": lambda data: patched(data, at(11, 4), b"\x63"),
    "a wrong length": lambda data: patched(data, at(11, 12), b"\0"),
    "a wrong cell size": lambda data: patched(data, at(11, 102), b"\x2f"),
    "a wrong type code": lambda data: patched(data, at(11, 6), b"\x0c"),
    "a wrong product type": lambda data: patched(data, at(11, 38), b"\x09"),
    "a descriptor that swallows all": lambda data: patched(data, 8, len(data).to_bytes(4)),
}


@pytest.mark.parametrize("kind", NOT_PLAIN)
def test_the_strict_walk_takes_nothing_else(files, kind):
    assert walk_plain(Stream.of_bytes("", NOT_PLAIN[kind](files[DATA]))) is None


def test_winds_between_other_products(products):
    for product in products[::2]:
        product.header = {(38, 38): 18}
    data = SyntheticTape(products).files()[DATA]
    assert_holds(open_quietly(io.BytesIO(data)), products[1::2])
