"""Run one benchmark with its options, or run all the benchmarks.

Usage: python -m tools.measure.bench [NAME [OPTION...]]
"""

import os
import platform
import subprocess
import sys

import numpy as np

NAMES = ("read", "paths", "archive", "maps")

if __name__ == "__main__":
    print(f"{platform.platform()}, {os.cpu_count()} cores")
    print(f"Python {platform.python_version()}, numpy {np.__version__}", flush=True)
    name, *options = sys.argv[1:] or [""]
    # Options that do not follow a benchmark name are passed to the `read` benchmark.
    chosen = [(name, options)] if name in NAMES else [("read", sys.argv[1:])]
    for each, words in chosen if name else [(each, []) for each in NAMES]:
        subprocess.run([sys.executable, "-m", f"tools.measure.bench.{each}", *words], check=True)
