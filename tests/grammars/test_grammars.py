"""Tests of the grammars and of the code that is generated from them."""

import re

import pytest

from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from tools.grammar.generate import PACKAGE, generate
from tools.grammar.grammar_model import Model
from tools.grammar.grammars import load_grammars
from tools.tapes.tape_builder import product_record

GRAMMARS = load_grammars()


def test_generated_code_is_current():
    on_disk = {path.name: path.read_text("utf-8") for path in PACKAGE.iterdir() if path.is_file()}
    fresh = generate()
    stale = [name for name in on_disk | fresh if on_disk.get(name) != fresh.get(name)]
    assert not stale, "run `make generate`"


@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("2.1", range(1, 32)),
        ("2.2", range(7, 26)),
        ("2.3", range(7, 26)),
        ("3.1", range(7, 29)),
        ("3.2", range(29, 72)),
        ("3.3", range(7, 39)),
        ("4.1", range(7, 29)),
        ("4.2", range(29, 48)),
        ("4.3", set(range(7, 127)) - {27}),
        ("5.1", range(7, 32)),
    ],
)
def test_every_field_of_a_table_is_cited(table, fields):
    model, cited = Model(GRAMMARS), set()
    for spec in model.types.values():
        for item in [*spec["seq"], *spec.get("instances", {}).values()]:
            tables, _, numbers = item.get("doc-ref", "").partition(", field")
            is_container = item.get("type") == "ers_wsc_product" or item.get("id") == "table_ids"
            if table in tables and not is_container and "-shape" not in item:
                for first, last in re.findall(r"(\d+)-?(\d*)", numbers.partition("(")[0]):
                    cited.update(range(int(first), int(last or first) + 1))
    assert cited == set(fields)


def test_sizes_add_up():
    sizes = {"ers_wsc_cell": 46, "main_product_header": 176, "specific_product_header": 166}
    sizes |= {"product_record": 16968 - 12, "catalogue_record": 1660 - 12, "file_pointer": 360 - 12}
    model = Model(GRAMMARS)
    assert {name: model.size(name) for name in sizes} == sizes


@pytest.mark.parametrize(
    "grammar",
    [
        {"seq": [{"id": "a", "type": "str", "terminator": 0}]},
        {"seq": [{"id": "a_raw", "type": "u1"}], "instances": {"a": {"value": "a_raw * 0.2"}}},
    ],
    ids=["variable width", "unknown scale"],
)
def test_layout_is_never_guessed(grammar):
    with pytest.raises(ValueError, match="cannot"):
        Model({"new": grammar}).size("new")


def test_station_6_is_prince_albert(products):
    products[0].header = {(64, 64): 6}
    product = ErsWscProduct.from_bytes(bytes(product_record(products[0], 2)[20:]))
    assert product.mph.station_code.name == "prince_albert"
