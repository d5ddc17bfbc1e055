"""`where` tests the bits of the confidence words, and the values of a product's headers."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from ers_wsc import analysis
from ers_wsc.plot import plot_map
from tests.analysis.brute_force import assert_grid, cells_of, of_ers_2, tape_of
from tests.support import stored

REVOLUTION = (88, 92)  # This comes from the specification's table of a catalogue entry.


@pytest.mark.parametrize(
    ("where", "passes"),
    [
        ("confidence & 256 == 0", lambda word: word // 256 % 2 == 0),
        ("(confidence & 0x0180) != 0", lambda word: word // 128 % 4 != 0),
        ("0b10 == 3 & confidence", lambda word: word % 4 == 2),
        ("0 < confidence & 0xC000 < 0xC000", lambda word: np.isin(word // 16384, [1, 2])),
        ("confidence&1==1 and confidence < 9999", lambda word: (word % 2 == 1) & (word < 9999)),
    ],
)
def test_the_bits_of_a_cell(tmp_path, products, where, passes):
    for product in products:
        product.cells["confidence"][:] = np.random.default_rng(0).integers(0, 65536, (19, 19))
    folder = tape_of(tmp_path, products)
    cells = cells_of(products)[passes(stored(products, "confidence")).ravel()]
    with warnings.catch_warnings(action="error", category=UserWarning):
        table = analysis.to_dataframe(folder, where=where)
    np.testing.assert_array_equal(table.latitude, cells.latitude)
    assert_grid(analysis.grid(folder, where=where), cells)


@pytest.mark.parametrize(
    ("where", "numbers"),
    [
        ("product_confidence & 0x8000 != 0", [1]),
        ("spacecraft == 2", [2]),
        ("station_code == 4", [3]),
        ("revolution > 90000", [4]),
        ("heading < 10 and node_spacing > 0", [5]),
    ],
)
def test_the_headers(tmp_path, products, where, numbers):
    changes = {1: {(65, 66): -0x7FFF}, 3: {(64, 64): 4}, 5: {(207, 210): 9000}}
    for number, header in changes.items():
        products[number] = replace(products[number], header=header)
    products[2], products[4].entry = of_ers_2(products[2]), {REVOLUTION: "90001"}
    folder = tape_of(tmp_path, products)
    assert analysis.to_dataframe(folder, where=where)["product"].unique().tolist() == numbers
    assert ", 1 product\n" in plot_map(folder, where=where).axes[0].get_title()


def test_every_number_that_a_table_has_for_a_product_can_be_tested(folder):
    dataset = xr.open_dataset(folder)
    names = [n for n, v in dataset.items() if v.dims == ("product",) and v.dtype.kind in "iuf"]
    assert len(names) > 15
    table = analysis.to_dataframe(folder, variables=names)
    for name in names:
        where = f"{name} >= {table[name].median()}"
        assert len(analysis.to_dataframe(folder, where=where, variables=[])) == sum(
            table.eval(where)
        )


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize("where", ["-1 < centre_longitude < 0", "359 < centre_longitude"])
def test_the_limits_choose_the_convention_of_the_centre_too(folder, where, wrap):
    """Every product's centre lies at 359.8°."""
    assert len(analysis.to_dataframe(folder, where=where, wrap_longitude=wrap)) == 12 * 361


@pytest.mark.parametrize(
    ("where", "has_hint"),
    [
        ("(confidence == 0) & (row < 3)", True),
        ("row < 3 & confidence > 5", True),
        ("confidence & 1 == 0 & row < 3", True),
        ("quality & 1 == 0", True),
        ("confidence & 256", False),
        ("confidence & 65536 == 0", False),
        ("confidence & 1.0 == 0", False),
        ("confidence & 1 & 2 == 0", True),
        ("confidence | 1 == 0", False),
        ("confidence & 1 == 0 and speed > 3", False),
    ],
)
def test_other_uses_of_the_sign_are_refused(where, has_hint):
    with pytest.raises(ValueError, match=r"cannot be read.*confidence & 256 == 0") as caught:
        analysis.to_dataframe("absent", where=where)
    assert ("Write `and`" in str(caught.value)) == has_hint


def test_a_value_that_the_bits_cannot_have_is_warned_of(folder):
    with pytest.warns(UserWarning, match="can never equal; write `& 256 != 0`"):
        assert len(analysis.to_dataframe(folder, where="confidence & 256 != 1")) == 12 * 361


@pytest.mark.parametrize(
    ("where", "mask", "value"),
    [
        ("confidence & (1 << 8) == 0", 256, 0),
        ("(1 << 15) & confidence == 1 << 15", 0x8000, 0x8000),
        ("confidence & (1 << 8 | 1) == 1", 257, 1),
    ],
)
def test_bits_may_be_written_as_shifts(folder, products, where, mask, value):
    words = np.ravel([product.cells["confidence"] for product in products])
    table = analysis.to_dataframe(folder, where=where)
    assert table.confidence.tolist() == words[words & mask == value].tolist() != []


@pytest.mark.parametrize("shift", [16, 10**12])
def test_a_shift_beyond_the_word_is_refused(shift):
    with pytest.raises(ValueError, match=r"from 0 to 65535\. `where` takes"):
        analysis.to_dataframe("absent", where=f"confidence & (1 << {shift}) == 0")
