"""A program written against a release works on that release, and goes on working."""

import subprocess
import sys
from pathlib import Path

import pytest

from tools import ROOT
from tools.measure import releases


def assert_runs(version, checkout, folder):
    program = Path(__file__).with_name(f"program_{version.replace('.', '_')}.py")
    done = subprocess.run(
        [sys.executable, program, ROOT / "examples/tape"],
        cwd=folder,
        env=releases.environment(checkout),
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_on_todays_code(version, tmp_path):
    assert_runs(version, ROOT, tmp_path)


@pytest.mark.releases
def test_on_its_own_release(version, release, tmp_path):
    assert_runs(version, release, tmp_path)
