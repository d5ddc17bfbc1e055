"""A program written against release 0.1.0 (dc20a19) goes on working."""

import subprocess
import sys
from pathlib import Path

from tools import ROOT


def test_a_program_for_the_first_release(tmp_path):
    program = Path(__file__).with_name("program_0_1_0.py")
    command = [sys.executable, program, ROOT / "examples/tape"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
