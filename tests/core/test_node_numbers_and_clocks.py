"""A tape is never rejected only because it breaks one of our assumptions."""

from datetime import timedelta

import numpy as np
import pytest

import ers_wsc
from tests.layouts import CELL, NUMBERINGS, ROW, renumbered
from tests.support import assert_holds, at, open_quietly, patched, spliced, write
from tools.tapes.tape_builder import DATA, LEADER, SyntheticTape


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("numbering", NUMBERINGS)
def test_other_node_numbers(tmp_path, numbering, order):
    for count in (12, 2, 1)[: 2 if numbering == "to and fro" else 3]:
        products = renumbered(numbering, count)
        with pytest.warns(ers_wsc.TapeWarning, match="not 1 to 361") as caught:
            tape = ers_wsc.open(SyntheticTape(products, order).write(tmp_path))
        assert len(caught) == 1
        assert_holds(tape, products)
        assert len(list(tape)) == count
        assert [finding.severity for finding in ers_wsc.validate(tmp_path)] == ["warning"]


@pytest.mark.parametrize("hit", [0, 4, 11])
@pytest.mark.parametrize("numbering", NUMBERINGS)
@pytest.mark.parametrize(
    "change",
    [
        lambda d, n: spliced(spliced(d, at(n, 9000), 0, b"xy"), at(n, 800), 2),
        lambda d, n: spliced(spliced(d, at(n, 363 + 46 * 99), 0, bytes(46)), at(n, 363), 46),
        lambda d, n: patched(d, at(n, 5000), bytes(4096)),
    ],
    ids=["by bytes", "by a cell", "wiped"],
)
def test_shifted_cells_are_still_caught(tmp_path, numbering, hit, change):
    products = renumbered(numbering)
    files = SyntheticTape(products).files()
    write(tmp_path, files | {DATA: change(files[DATA], hit)})
    with pytest.raises(ers_wsc.FormatError, match=f"record {hit + 2}"):
        open_quietly(tmp_path).read()
    assert_holds(open_quietly(tmp_path, errors="warn"), products[:hit] + products[hit + 1 :])


def test_the_same_shift_in_every_product_is_not_a_numbering(tmp_path, products):
    data = SyntheticTape([products[0]] * 3).files()[DATA]
    for index in range(3):
        data = spliced(spliced(data, at(index, 16000), 0, b"xy"), at(index, 400), 2)
    assert len(open_quietly(write(tmp_path, {DATA: data}), errors="warn")) == 0


@pytest.mark.parametrize("beside_another", [False, True])
@pytest.mark.parametrize("seconds", [2, -2, 45])
def test_a_catalogue_whose_clock_was_off(
    tmp_path, files, products, other_files, seconds, beside_another
):
    for product in products:
        product.start += timedelta(seconds=seconds)
    write(tmp_path, files | {LEADER: SyntheticTape(products).files()[LEADER]})
    write(tmp_path, {f"other{n}": c for n, c in enumerate(other_files.values()) if beside_another})
    with pytest.warns(ers_wsc.TapeWarning, match=r"start_time: is \d+.\d s from") as caught:
        tape = ers_wsc.open(tmp_path / DATA)
    assert len(caught) == 1
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in products]


def test_a_row_of_zeros(tmp_path, products):
    for name, values in products[2].cells.items():
        if name != "node_number":
            values[..., 7, :] = 0
    assert_holds(ers_wsc.open(SyntheticTape(products).write(tmp_path)), products)
    [finding] = ers_wsc.validate(tmp_path)
    assert (finding.severity, finding.record, finding.count) == ("warning", 4, 19)


@pytest.mark.parametrize(("first", "last"), [(0, 2), (1, 2), (1, 50), (0, 255), (1, 999)])
def test_a_counter_may_wrap_round_to_zero_or_one(tmp_path, products, first, last):
    for number, product in enumerate(products):
        counts = 361 * number + np.arange(361).reshape(19, 19)
        product.cells["node_number"] = first + (counts + 400) % (last - first + 1)
    with pytest.warns(ers_wsc.TapeWarning, match="not 1 to 361") as caught:
        assert_holds(ers_wsc.open(SyntheticTape(products).write(tmp_path)), products)
    assert len(caught) == 1


@pytest.mark.parametrize("numbers", [[5, 2], [1, 0], [1, 1], [5, 7]])
def test_no_other_step_is_mistaken_for_a_wrap(tmp_path, numbers):
    products = renumbered("round and round")
    before, after = numbers
    counts = np.concatenate([np.arange(100, 150), np.arange(before + 1)])
    counts = np.concatenate([counts, after + np.arange(361 - len(counts))])
    products[4].cells["node_number"] = counts.reshape(19, 19)
    tape = open_quietly(SyntheticTape(products).write(tmp_path), errors="warn")
    assert_holds(tape, products[:4] + products[5:])


@pytest.mark.parametrize("cell", [0, 19, 360])
def test_a_numbering_that_agrees_with_the_usual_in_places(tmp_path, products, cell):
    """Opening checks only these three cells, so each must be enough to show the numbering."""
    numbers = 1000 + np.arange(361)
    numbers[[0, 19, 360]] = 1, 20, 361
    numbers[cell] = 7
    for product in products:
        product.cells["node_number"] = numbers.reshape(19, 19)
    with pytest.warns(ers_wsc.TapeWarning, match="not 1 to 361"):
        assert_holds(ers_wsc.open(SyntheticTape(products).write(tmp_path)), products)


def test_the_warning_shows_the_numbering(tmp_path):
    with pytest.warns(ers_wsc.TapeWarning, match=r"numbered 1, 20, 39 \.\.\. 361, not 1 to 361"):
        ers_wsc.open(SyntheticTape(renumbered("by column")).write(tmp_path))


@pytest.mark.parametrize("numbers", [ROW * ROW * 40 + CELL, CELL * CELL * 40 + ROW + 5])
def test_a_lone_products_numbering_must_be_regular_both_ways(tmp_path, products, numbers):
    products[0].cells["node_number"] = numbers
    with pytest.raises(ers_wsc.FormatError, match="expected node number"):
        open_quietly(SyntheticTape(products[:1]).write(tmp_path)).read()
