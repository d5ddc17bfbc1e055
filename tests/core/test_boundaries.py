"""An impossible position reveals a shift where the node numbers cannot."""

import pytest

import ers_wsc
from tests.support import assert_holds, open_quietly
from tools.tapes.tape_builder import SyntheticTape


def tape_with(folder, products, name, stored):
    """All node numbers are 0, and one cell of product 5 has the given stored position."""
    for product in products:
        product.cells["node_number"][:] = 0
    products[5].cells[name][7, 7] = stored
    return open_quietly(SyntheticTape(products).write(folder))


@pytest.mark.parametrize(
    ("name", "stored"), [("latitude", 90_001), ("latitude", -90_001), ("longitude", 360_001)]
)
def test_a_position_beyond_the_limit_is_damage(tmp_path, products, name, stored):
    with pytest.raises(ers_wsc.FormatError, match="impossible position"):
        tape_with(tmp_path, products, name, stored).read()


@pytest.mark.parametrize(
    ("name", "stored"), [("latitude", 90_000), ("latitude", -90_000), ("longitude", 360_000)]
)
def test_a_position_at_the_limit_is_read(tmp_path, products, name, stored):
    assert_holds(tape_with(tmp_path, products, name, stored), products)
