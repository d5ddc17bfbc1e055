"""What `help`, `dir` and a type checker show of the package."""

import subprocess
import sys

import pytest

import ers_wsc
from tools import ROOT

SCRIPT = """
import ers_wsc

tape = ers_wsc.open("tape").select(bbox=[-20, 48.5, 10, 52])
ers_wsc.analysis.grid(tape, bbox=[-20, 48, 10, 52])
count: int = ers_wsc.export.convert(tape, "winds.nc")
ers_wsc.plot.plot_map(tape, bbox=(-20, 48, 10, 52))
ers_wsc.open_archve("tapes")
ers_wsc.analysis.gird(tape)
ers_wsc.export.convret(tape)
"""


def test_dir_lists_the_public_names_alone():
    classes = "Archive FormatError Issue Product Tape TapeLocation TapeWarning"
    others = "__version__ analysis export find_tapes open open_archive plot validate"
    assert dir(ers_wsc) == f"{classes} {others}".split()


@pytest.mark.parametrize("absent", ["nothing", "matplotlib", "cartopy"])
def test_help_starts_with_how_to_open_a_tape(absent):
    code = f"import sys; sys.modules[{absent!r}] = None; import ers_wsc; help(ers_wsc)"
    text = subprocess.check_output([sys.executable, "-X", "utf8", "-c", code], encoding="utf-8")
    assert 0 < text.index("ers_wsc.open(") < text.index("PACKAGE CONTENTS")
    assert "the core" not in text


@pytest.mark.package
def test_mypy_knows_the_parts_and_catches_a_misspelt_name(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    errors = [line.partition("script.py:")[2] for line in said.splitlines() if ": error" in line]
    assert [error.partition(":")[0] for error in errors] == ["8", "9", "10"], said
    assert all("has no attribute" in error for error in errors)


def test_open_given_many_inputs_names_open_archive(folder):
    for inputs in ([folder], folder.parent.glob("*")):
        with pytest.raises(TypeError, match=r"use ers_wsc\.open_archive"):
            ers_wsc.open(inputs)
