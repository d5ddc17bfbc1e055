"""Development scripts, with one folder for each job.

Run a script from the root of the repository with `python -m tools.JOB.NAME`.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
