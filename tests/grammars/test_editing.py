"""`make generate` takes the edits that the manual shows, and refuses others in a few words."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.export.interrupting import contents
from tools import ROOT
from tools.grammar import generate, grammars

CELL = "ksy/ers_wsc_cell.ksy"


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """Make the build read and write copies of ksy/ and generated/."""
    for name in ("ksy", "generated"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    merged = {name: tmp_path / "generated" / path.name for name, path in generate.MERGED.items()}
    monkeypatch.setattr(grammars, "ROOT", tmp_path)
    monkeypatch.setattr(generate, "PACKAGE", tmp_path / "generated" / generate.PACKAGE.name)
    monkeypatch.setattr(generate, "MERGED", merged)
    return tmp_path


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("type: u2", "type: b1", "field confidence .*type b1. It accepts u1, u2"),
        ("type: u2", "type: f4", "field confidence .*type f4"),
        ("type: u2", "type: {switch-on: 1}", "field confidence .*switch-on"),
        ("type: u2", "size: node_number", "field confidence .*size node_number.*whole number"),
        ("type: u2", "type: strz\n    terminator: 0", "field confidence .*key terminator"),
        ("repeat-expr: 3", "repeat-expr: node_number", "field beams .*whole number"),
        ("speed_raw != 255", "speed_raw != 255 and true", "field has_wind_speed .*one test"),
        (
            "if: has_wind_speed",
            "if: wind_speed_raw != 255",
            "field wind_speed .*if: has_wind_speed",
        ),
        (
            "<f8> * 2.0",
            "<f8> * 2.0 + 180",
            r"field wind_direction .*\+ 180`. It accepts an instance",
        ),
        ("  wind_speed:", "  speed:", "field wind_speed .*missing instance"),
        ("id: confidence", "id: flags", "has no field cells.confidence, which src/"),
        ("  - id: confidence", "- id: confidence: [", r"line \d+"),
    ],
)
def test_a_refusal_names_the_place_and_changes_no_file(clone, old, new, said):
    edit(clone / CELL, old, new)
    before = contents(clone)
    with pytest.raises(SystemExit) as raised:
        generate.main()
    assert re.search(rf"(?s){CELL}.*{said}.*No file was changed", raised.value.code)
    assert len(raised.value.code) < 500
    assert contents(clone) == before


def test_the_compilers_own_refusal_changes_no_file(clone):
    edit(clone / CELL, "instances:\n", "instances:\n  typo:\n    value: confidense\n")
    before = contents(clone)
    with pytest.raises(
        SystemExit, match=r"(?s)ers_wsc_cell.ksy.*typo.*confidense.*No file was changed"
    ):
        generate.main()
    assert contents(clone) == before


def test_the_manuals_edit_names_a_confidence_bit(clone, folder, products):
    page = (ROOT / "docs/contributing.md").read_text("utf-8")
    [instances] = re.findall(r"(?s)```yaml\n(.*?)```", page)
    edit(clone / CELL, "instances:\n", instances)
    generate.main()
    code = f"""if True:
        import sys
        sys.path.insert(0, {str(clone / "generated")!r})
        import ers_wsc
        print([cell.is_flagged for cell in ers_wsc.open(sys.argv[1])[0].kaitai.cells])
    """
    wanted = (products[0].cells["confidence"].ravel() // 8 % 2 == 1).tolist()
    assert subprocess.check_output([sys.executable, "-c", code, folder], text=True) == f"{wanted}\n"
    for name in ("ers_wsc.ksy", "ers_uwi.ksy"):
        assert "is_flagged" in (clone / "generated" / name).read_text("utf-8")
