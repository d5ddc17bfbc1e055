"""Damage raises by default; salvage returns what is intact and nothing else."""

import gzip
import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from tests.support import (
    assert_holds,
    at,
    bare,
    expected,
    open_quietly,
    patched,
    spliced,
    tarred,
    write,
    zipped,
)
from tools.tapes.tape_builder import DATA, RECORD_LENGTH, SyntheticTape, random_products

JUNK = random.Random(0).randbytes(40_000)

# How the data file is changed, and which products are lost as a result.
DAMAGE = {
    "cut in a record": (lambda d: d[: at(9, 7000)], [9, 10, 11]),
    "cut in a header": (lambda d: d[: at(9, 7)], [9, 10, 11]),
    "cut in a sequence number": (lambda d: d[: at(9, 3)], [9, 10, 11]),
    "cut in the descriptor": (lambda d: d[:400], range(12)),
    "cut and padded": (lambda d: d[: at(11, 7000)].ljust(len(d), b"\0"), [11]),
    "byte dropped": (lambda d: spliced(d, at(4, 5000), 1), [4]),
    "cell dropped": (lambda d: spliced(d, at(4, 363), 46), [4]),
    "dropped in the last cell": (lambda d: spliced(d, at(4, 16960), 1), [4]),
    "dropped across records": (lambda d: spliced(d, at(4, 16960), 20_000), [4, 5, 6]),
    "byte inserted": (lambda d: spliced(d, at(4, 5000), 0, b"x"), [4]),
    "inserted in the last cell": (lambda d: spliced(d, at(4, 16960), 0, b"x"), [4]),
    "inserted in the last record": (lambda d: spliced(d, at(11, 16960), 0, b"xyz"), [11]),
    "zeros inserted in the last cell": (lambda d: spliced(d, at(5) - 42, 0, bytes(512)), [4]),
    "wiped from the last cell on": (lambda d: patched(d, at(5) - 42, bytes(4096)), [4, 5]),
    "a record's worth inserted": (lambda d: spliced(d, at(4, 900), 0, JUNK[:RECORD_LENGTH]), [4]),
    "inserted in a header": (lambda d: spliced(d, at(4, 7), 0, b"x"), [4]),
    "shifted and shifted back": (
        lambda d: spliced(spliced(d, at(4, 9000), 0, b"xy"), at(4, 800), 2),
        [4],
    ),
    "zeroed record": (lambda d: patched(d, at(4), bytes(RECORD_LENGTH)), [4]),
    "zeroed last record": (lambda d: patched(d, at(11), bytes(RECORD_LENGTH)), [11]),
    "zeroed descriptor": (lambda d: patched(d, 0, bytes(RECORD_LENGTH)), []),
    "zeroed cells": (lambda d: patched(d, at(4, 363), bytes(361 * 46)), [4]),
    "overwritten records": (lambda d: patched(d, at(4), JUNK[: 2 * RECORD_LENGTH]), [4, 5]),
    "zeros between records": (lambda d: spliced(d, at(4), 0, bytes(512)), []),
    "huge length": (lambda d: patched(d, at(4, 9), b"\xff" * 4), [4]),
    "zero length": (lambda d: patched(d, at(0, 9), bytes(4)), [0]),
    "descriptor swallows a product": (lambda d: patched(d, 8, (2 * RECORD_LENGTH).to_bytes(4)), []),
    "huge cell count": (lambda d: patched(d, at(4, 95), b"\x7f" * 4), [4]),
    "wrong type code": (lambda d: patched(d, at(4, 6), b"\x0c"), [4]),
    "wrong product type": (lambda d: patched(d, at(4, 38), b"\x09"), [4]),
    "two places": (lambda d: spliced(spliced(d, at(8, 999), 3), at(1, 999), 0, b"x"), [1, 8]),
}


@pytest.mark.parametrize("joined", [False, True])
@pytest.mark.parametrize("kind", DAMAGE)
def test_damage(tmp_path, files, products, kind, joined):
    change, lost = DAMAGE[kind]
    files[DATA] = change(files[DATA])
    write(tmp_path, {DATA: b"".join(files.values())} if joined else files)
    with pytest.raises(
        ers_wsc.FormatError,
        match=r'(?s)DAT_01.001, record \d+, byte offset \d+.*expected.*found.*errors="warn"',
    ):
        open_quietly(tmp_path).read()

    with pytest.warns(ers_wsc.TapeWarning) as caught:
        tape = ers_wsc.open(tmp_path, errors="warn")
    intact = [product for index, product in enumerate(products) if index not in lost]
    assert_holds(tape, intact)
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in intact]
    assert [str(warning.message) for warning in caught] == [str(issue) for issue in tape.issues]
    assert any(issue.severity == "error" for issue in tape.issues)


def test_each_loss_is_listed_with_its_place(tmp_path, files):
    data = patched(spliced(files[DATA], at(8, 999), 3), at(1, 363 + 46), b"\x01")
    tape = open_quietly(write(tmp_path, files | {DATA: data}), errors="warn")
    losses = {
        (i.record, i.offset, i.field) for i in tape.issues if i.message.startswith("expected")
    }
    assert losses == {(3, at(1, 363 + 46), "node_number"), (10, at(8), "len_record")}


def test_shifted_cells_raise_on_every_way_to_them(tmp_path, files):
    tape = ers_wsc.open(
        write(tmp_path, files | {DATA: DAMAGE["shifted and shifted back"][0](files[DATA])})
    )
    for use in (
        lambda: tape[4],
        lambda: tape.read(["kp"], stored=True),
        lambda: tape.select(bbox=(0, 0, 1, 1)),
    ):
        with pytest.raises(ers_wsc.FormatError, match="record 6"):
            use()


@pytest.mark.parametrize(
    "pack", [lambda f: gzip.compress(f[DATA]), tarred, lambda f: tarred(f, "gz")]
)
def test_cut_archive(files, products, pack):
    content = pack(files)
    source = io.BytesIO(content[: len(content) // 2])
    with pytest.raises(ers_wsc.FormatError, match="salvage"):
        open_quietly(source)
    tape = open_quietly(source, errors="warn")
    assert len(tape) in (4, 5, 6)
    assert_holds(tape, products[: len(tape)])


def test_cut_compressed_file_however_it_is_reached(tmp_path, files):
    write(tmp_path, files | {DATA: gzip.compress(files[DATA])[:-4]})
    for source in (tmp_path, *tmp_path.iterdir()):
        with pytest.raises(ers_wsc.FormatError, match="breaks off"):
            ers_wsc.open(source)


@pytest.mark.parametrize(
    "change", [lambda tar, at: patched(tar, at, bytes(512)), lambda tar, at: tar[:at]]
)
def test_a_tar_that_hides_members_is_reported(files, products, change):
    content = tarred(files | {"second/data": files[DATA]})
    with pytest.warns(ers_wsc.TapeWarning, match="damaged tar"):
        tape = ers_wsc.open(io.BytesIO(change(content, content.index(b"second/"))))
    assert_holds(tape, products)


def test_a_long_wiped_start():
    products = random_products(20)
    data = patched(SyntheticTape(products).files()[DATA], 0, bytes(at(17)))
    assert_holds(open_quietly(io.BytesIO(data), errors="warn"), products[17:])


def test_salvage_reads_each_byte_a_bounded_number_of_times():
    class Counting(io.BytesIO):
        count = 0

        def read(self, size=-1):
            self.count += size
            return super().read(size)

    def bytes_read(count):
        data = SyntheticTape(random_products(count)).files()[DATA]
        pieces = [data[at(index) : at(index + 1) - index % 2] for index in range(count)]
        file = Counting(b"".join(pieces))
        assert len(open_quietly(file, errors="warn")) == count // 2
        return file.count

    assert bytes_read(400) < 4.2 * bytes_read(100)


PRODUCTS = random_products(5)
WANTED = expected(PRODUCTS)
FILES = SyntheticTape(PRODUCTS).files()
FORMS = {"CEOS": (FILES[DATA], at(0), RECORD_LENGTH), "bare": (bare(FILES[DATA]), 0, 16948)}


@st.composite
def edits(draw, size, start=0, length=RECORD_LENGTH):
    """Draw an offset, often near a record's edge, a count to remove, and the bytes to insert."""
    near_edge = st.builds(
        lambda n, d: start + n * length + d, st.integers(0, 5), st.integers(-60, 120)
    )
    offset = min(max(draw(st.integers(0, size - 1) | near_edge), 0), size - 1)
    count = draw(st.integers(1, 50) | st.integers(1, 30_000))
    junk = JUNK[(skip := draw(st.integers(0, 9999))) : skip + count]
    return offset, *draw(st.sampled_from([(size, b""), (1, junk[:1]), (count, b""), (0, junk)]))


@settings(max_examples=600)
@given(form=st.sampled_from(list(FORMS)), data=st.data())
def test_untouched_products_are_exact_and_shifted_ones_are_gone(form, data):
    content, start, length = FORMS[form]
    offset, removed, inserted = data.draw(edits(len(content), start, length))
    is_flip = removed == len(inserted)
    first, last = ((place - start) // length for place in (offset, offset + max(removed, 1) - 1))
    source = io.BytesIO(spliced(content, offset, removed, inserted))
    try:
        arrays = open_quietly(source, errors="warn").read()
    except ers_wsc.FormatError:
        assert first <= 0
        assert removed > 1
        return

    def original(row):
        names = WANTED.keys() - {"time"}
        matches = (
            n
            for n in range(5)
            if all(np.array_equal(arrays[k][row], WANTED[k][n], equal_nan=True) for k in names)
        )
        return next(matches, None)

    found = [original(row) for row in range(len(arrays["time"]))]
    # Damage to what marks a record's start leaves the end of the previous record in doubt.
    in_doubt = not is_flip and (offset - start) % length < (4 if form == "CEOS" else 19)
    assert set(found) >= {n for n in range(5) if not first - in_doubt <= n <= last}
    # With no checksum these cannot be seen: a changed value, a shift by whole records, and an
    # insertion that pushes only what looks like padding out of the last record. A shift in the last
    # cell of a product is reported, but may be mistaken for stray bytes after it.
    is_near_end = (offset - start) % length > length - 46
    is_whole = (removed or len(inserted)) % length == 0
    excess = source.getvalue()[len(content) :]
    is_padding = bool(excess and not excess.strip(b"\0 "))
    assert found.count(None) <= (is_flip or is_whole or is_near_end or is_padding)


@settings(max_examples=300)
@given(
    pack=st.sampled_from(
        [zipped, tarred, lambda f: tarred(f, "gz"), lambda f: b"".join(f.values())]
    ),
    data=st.data(),
)
def test_any_damage_ends_in_a_result_or_a_format_error(pack, data):
    content = pack(FILES)
    source = io.BytesIO(spliced(content, *data.draw(edits(len(content), 0, 360))))
    findings = ers_wsc.validate(source)
    try:
        tape = open_quietly(source, errors=data.draw(st.sampled_from(["raise", "warn"])))
        assert len(tape.read()["time"]) == len(tape) <= 5
    except ers_wsc.FormatError:
        assert any(finding.severity == "error" for finding in findings)
