"""Scripts, in a folder for each job. Run each from the checkout as `python -m tools.JOB.NAME`."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
