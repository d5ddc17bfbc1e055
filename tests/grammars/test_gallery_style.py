"""Each grammar explains itself, and follows the style of Kaitai's gallery."""

import re

import pytest

from tools import ROOT
from tools.grammar.generate import MERGED
from tools.grammar.grammars import items_in, load_grammar, types_in

SOURCES = sorted((ROOT / "ksy").glob("*.ksy"))
each_grammar = pytest.mark.parametrize("path", [*SOURCES, *MERGED.values()], ids=lambda p: p.name)
each_merged = pytest.mark.parametrize("path", MERGED.values(), ids=lambda p: p.name)
# The names of the product types are from the specification's table 4.3, field 10.
MEANINGS = {
    "UWI": "AMI Wind",
    "EWII": "AMI Wind Instrument Headers",
    "MPH": "main product header",
    "SPH": "specific product header",
    "CEOS": "Committee on Earth Observation Satellites",
}


@each_grammar
def test_abbreviations_are_spelled_out_at_their_first_use(path):
    text = " ".join(path.read_text("utf-8").split())
    for abbreviation, meaning in MEANINGS.items():
        if first := re.search(rf"\b{abbreviation}\b", text):
            assert text[: first.start()].endswith(f"{meaning} ("), abbreviation


@each_grammar
def test_size_comes_before_type(path):
    for spec in types_in(load_grammar(path)).values():
        for name, item in items_in(spec):
            keys = [key for key in item if key in ("size", "size-eos", "type")]
            assert "type" not in keys[:-1], name


@each_merged
def test_a_merged_grammar_has_the_instructions_and_a_url(path):
    grammar = load_grammar(path)
    for words in ("blows from", "--import:floatdiv", "Replace it with ASCII", "has_wind_speed"):
        assert words in grammar["doc"]
    assert any(reference.startswith("https://") for reference in grammar["doc-ref"])


@each_merged
def test_the_cells_are_defined_before_the_helpers(path):
    assert next(iter(load_grammar(path)["types"]["ers_wsc_product"]["instances"])) == "cells"


def test_the_readme_names_every_grammar():
    named = set(re.findall(r"`(\w+\.ksy)`", (ROOT / "ksy/README.md").read_text("utf-8")))
    assert named == {path.name for path in (*SOURCES, *MERGED.values())}
