"""Irregular tapes from which every product can still be read."""

import io
import os
import subprocess
import sys
from datetime import timedelta

import numpy as np
import pytest

import ers_wsc
from tests.support import assert_holds, at, bare, open_quietly, patched, spliced, write
from tools.tapes.tape_builder import DATA, LEADER, VOLUME, SyntheticTape, record


def open_with_warning(source, text):
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        tape = ers_wsc.open(source)
    assert [str(warning.message) for warning in caught] == [str(issue) for issue in tape.issues]
    assert any(text in str(issue) for issue in tape.issues), tape.issues
    return tape


@pytest.mark.parametrize("fill", [b"\0", b" "])
@pytest.mark.parametrize("length", [1, 11, 12, 500, 16968, 40_000])
def test_padding(tmp_path, files, products, fill, length):
    write(tmp_path, {name: content + fill * length for name, content in files.items()})
    assert_holds(ers_wsc.open(tmp_path), products)


@pytest.mark.parametrize("codes", [(18, 63, 18, 18), (70, 99, 33, 50)])
@pytest.mark.parametrize("before", [0, 5, 12])
@pytest.mark.parametrize("number", [0, 99])
def test_extra_records(tmp_path, files, products, codes, before, number):
    extra = record(number, codes, 777, {}) * 2
    write(
        tmp_path,
        {name: c + extra for name, c in files.items()}
        | {DATA: spliced(files[DATA], at(before), 0, extra)},
    )
    tape = open_with_warning(tmp_path, "sequence number")
    assert_holds(tape, products)
    assert all(tape.catalogue)
    assert len(tape.file_pointers) == 2


def test_ewii_is_skipped(tmp_path, products):
    products[4].header = {(38, 38): 18}
    tape = open_with_warning(SyntheticTape(products).write(tmp_path), "skipped an EWII")
    others = products[:4] + products[5:]
    assert_holds(tape, others)
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in others]
    assert len(tape.issues) == 1


@pytest.mark.parametrize("framed", [True, False])
def test_ewii_of_another_length(files, products, framed):
    fields = {(38, 38): 18, (39, 39): 1, (91, 94): 0, (95, 98): 4, (99, 102): 100}
    ewii = record(4, (70, 11, 33, 50), 20 + 176 + 400, fields, "big")
    data = (
        spliced(files[DATA], at(2), 0, ewii)
        if framed
        else spliced(bare(files[DATA]), 2 * 16948, 0, ewii[20:])
    )
    assert_holds(open_with_warning(io.BytesIO(data), "skipped an EWII"), products)


def test_unreadable_time(tmp_path, products):
    products[2].header = {(40, 63): "\x1b[2J"}
    tape = open_with_warning(SyntheticTape(products).write(tmp_path), "record 4, byte offset 50943")
    assert np.isnat(tape.read()["time"]).tolist() == [index == 2 for index in range(12)]
    assert tape.catalogue[2].product_id == products[2].id


def test_no_products(tmp_path):
    tape = ers_wsc.open(SyntheticTape([]).write(tmp_path))
    assert_holds(tape, [])
    assert (len(tape), list(tape), list(tape.catalogue), tape.catalogue_records) == (0, [], [], ())
    assert ers_wsc.validate(tmp_path) == []


@pytest.mark.parametrize(
    ("name", "offset", "text"),
    [
        (DATA, 180, b"     5"),
        (DATA, 180, b"999999"),
        (LEADER, 180, b"     9"),
        (VOLUME, 820, b"99999999"),
    ],
)
def test_wrong_counts(tmp_path, files, products, name, offset, text):
    write(tmp_path, files | {name: patched(files[name], offset, text)})
    assert_holds(open_with_warning(tmp_path, f"declares {int(text)} "), products)


@pytest.mark.parametrize("text", [b"      ", b"******"])
def test_unreadable_counts(tmp_path, files, products, text):
    tape = ers_wsc.open(write(tmp_path, files | {DATA: patched(files[DATA], 180, text)}))
    assert_holds(tape, products)
    assert tape.data_descriptor.num_data_records is None


@pytest.mark.parametrize(
    ("change", "listed"),
    [
        (lambda leader: leader[:2500], range(10)),
        (lambda leader: leader[:2172], range(10)),
        (lambda leader: patched(leader, 512, bytes(1660)), [10, 11]),
        (lambda leader: spliced(leader, 900, 1), [10, 11]),
        (lambda leader: patched(leader, 532 + 164, b" " * 164), {*range(12)} - {1}),
        (lambda leader: leader[:512], []),
    ],
    ids=["cut", "last record missing", "zeroed", "byte dropped", "entry blanked", "no records"],
)
def test_damaged_catalogue(tmp_path, files, products, change, listed):
    tape = open_with_warning(
        write(tmp_path, files | {LEADER: change(files[LEADER])}), "has no entry"
    )
    assert_holds(tape, products)
    ids = [entry and entry.product_id for entry in tape.catalogue]
    assert ids == [
        product.id if index in listed else None for index, product in enumerate(products)
    ]


def test_another_tapes_catalogue_is_not_used(tmp_path, files, other_files):
    tape = open_with_warning(
        write(tmp_path, files | {LEADER: other_files[LEADER]}), "no product matches"
    )
    assert list(tape.catalogue) == [None] * 12


def test_catalogue_in_another_order_with_rounded_times(tmp_path, files, products):
    for product in products:
        product.start += timedelta(seconds=0.5)
    leader = SyntheticTape(products[::-1]).files()[LEADER]
    tape = ers_wsc.open(write(tmp_path, files | {LEADER: leader}))
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in products]


def test_catalogue_with_another_id(tmp_path, products):
    products[3].entry = {(115, 131): "something else"}
    tape = open_with_warning(SyntheticTape(products).write(tmp_path), "differs from the id")
    assert tape.catalogue[3].dataset_id == 8712.0004


def test_an_entry_with_no_time_is_matched_by_its_id(tmp_path, files, products):
    products[3].entry = {(93, 112): ""}
    leader = SyntheticTape(products[::-1]).files()[LEADER]
    tape = open_quietly(write(tmp_path, files | {LEADER: leader}))
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in products]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_beside_a_tape_is_not_waited_for(tmp_path, files):
    write(tmp_path, {DATA: files[DATA]})
    os.mkfifo(tmp_path / "a pipe")
    script = "import ers_wsc, sys; print(len(ers_wsc.open(sys.argv[1], errors='warn')))"
    command = [sys.executable, "-W", "ignore", "-c", script, tmp_path]
    assert subprocess.check_output(command, timeout=60).strip() == b"12"


def test_a_whole_record_is_missing(tmp_path, files, products):
    write(tmp_path, files | {DATA: spliced(files[DATA], at(3), 16968)})
    assert_holds(
        open_with_warning(tmp_path, "expected sequence number 5, found 6"),
        products[:3] + products[4:],
    )


def test_a_wrong_count_with_short_padding(tmp_path, files, products):
    write(tmp_path, files | {DATA: patched(files[DATA], 180, b"    13") + bytes(100)})
    assert_holds(open_with_warning(tmp_path, "declares 13"), products)


def test_node_numbers_from_zero(tmp_path, products):
    products[0].cells["node_number"] -= 1
    assert_holds(ers_wsc.open(SyntheticTape(products).write(tmp_path)), products)


def test_equal_ids_and_unreadable_times_keep_their_order(tmp_path, products):
    for product in products:
        product.header, product.entry = {(21, 37): "same"}, {(115, 131): "same"}
    products[1].entry[93, 112] = products[3].header[40, 63] = ""
    tape = open_with_warning(SyntheticTape(products).write(tmp_path), "unreadable time")
    assert [round(entry.dataset_id % 1 * 10_000) for entry in tape.catalogue] == list(range(1, 13))
