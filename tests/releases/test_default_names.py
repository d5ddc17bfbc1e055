"""A new variable or column comes only on request, since it would break an append to a store."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tools import ROOT
from tools.measure import releases

SCRIPT = Path(__file__).with_name("default_names.py")
RELEASED = json.loads(SCRIPT.with_suffix(".json").read_text("utf-8"))


def default_names(checkout, folder):
    command, environment = [sys.executable, SCRIPT, ROOT / "examples/tape"], releases.environment
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment(checkout)))


def test_the_default_names_are_those_of_0_5_0(tmp_path):
    assert default_names(ROOT, tmp_path) == RELEASED


@pytest.mark.releases
def test_the_stored_names_came_from_0_5_0(tmp_path):
    assert default_names(releases.unpack("0.5.0", tmp_path / "release"), tmp_path) == RELEASED
