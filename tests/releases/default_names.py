"""Print the names in every default dataset, table and output, as JSON.

Run it in an empty folder, with the example tape's path. It uses whichever version of the package
Python imports. `default_names.json` is what it prints with release 0.5.0 (2f8710b).
"""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from ers_wsc.export import convert


def names_in(result):
    if isinstance(result, Path):
        readers = {".csv": pd.read_csv, ".parquet": pd.read_parquet}
        result = readers.get(result.suffix, xr.open_dataset)(result)
    if isinstance(result, xr.Dataset):
        return " ".join(sorted(result.variables))
    return " ".join(result)  # The order of a table's columns matters too.


def results(tape):
    archive, tables = ers_wsc.open_archive(tape), (".nc", ".zarr", ".parquet", ".csv")
    points = pd.DataFrame({"time": ["1993-03-13 22:50"], "lat": 47.5, "lon": -16})
    yield "Tape.read", ers_wsc.open(tape).read()
    yield "Archive.read", archive.read()
    yield "dataset of a tape", xr.open_dataset(tape)
    yield "dataset of an archive", xr.open_dataset(archive)
    yield "to_dataframe", analysis.to_dataframe(tape)
    yield "collocate", analysis.collocate(tape, points)
    yield "passes", analysis.passes(tape)[0]
    yield "grid", analysis.grid(tape)
    yield "grid by direction", analysis.grid(tape, by_direction=True)
    for stem, merge in (("convert", False), ("merged", True)):
        for path in (Path(stem + suffix) for suffix in tables):
            convert(tape, path, merge=merge)
            yield path.name, path
    for command, output in (("grid", "grid.nc"), ("grid", "grid.zarr"), ("passes", "passes")):
        words = [sys.executable, "-m", "ers_wsc", command, tape, "-o", output]
        subprocess.run(words, check=True, capture_output=True)
    yield from ((name, Path(name)) for name in ("grid.nc", "grid.zarr"))
    yield "a file of passes", min(Path("passes").iterdir())


if __name__ == "__main__":
    print(json.dumps({key: names_in(result) for key, result in results(sys.argv[1])}, indent=2))
