"""Each grammar explains itself, and follows the style of Kaitai's gallery."""

import re

import pytest

from tools import ROOT
from tools.grammar.generate import MERGED
from tools.grammar.grammars import items_in, load_grammar, types_in
from tools.grammar.merge import merged_grammar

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


@pytest.mark.parametrize("root_id", MERGED)
def test_folding_keeps_every_value_and_leaves_no_long_line(root_id):
    assert load_grammar(MERGED[root_id]) == merged_grammar(root_id)
    assert max(map(len, MERGED[root_id].read_text("utf-8").splitlines())) <= 100


@each_merged
def test_a_merged_grammar_explains_its_own_keys_and_terms(path):
    text, doc = path.read_text("utf-8"), load_grammar(path)["doc"]
    keys = set(re.findall(r"(?m)^ *(-(?:webide-|[a-z-]+(?=:)))", text))
    assert len(keys) >= 7
    for word in (*keys, "invalid_", "negative", "WSC.FDC", "CODA is", "SAR is"):
        assert word in doc
