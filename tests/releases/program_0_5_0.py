"""Uses the behaviour that release 0.5.0 added, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import sys
import warnings
from pathlib import Path

import pandas as pd
import xarray as xr

import ers_wsc
from ers_wsc.analysis import to_dataframe
from ers_wsc.export import convert

TAPE = Path(sys.argv[1])
warnings.simplefilter("error", UserWarning)

archive = ers_wsc.open_archive(TAPE)
cells = xr.open_dataset(archive)
assert cells.wind_speed.where(cells.duplicate == 0).count() == 4183
assert "duplicate" not in xr.open_dataset(archive, drop_variables="duplicate")
assert convert(TAPE, "all.parquet", merge=True, variables=["duplicate", "revolution"]) == 12
assert pd.read_parquet("all.parquet").query("duplicate == 0").revolution.nunique() == 2

assert len({*archive, *ers_wsc.open(TAPE)}) == 12
assert len(to_dataframe(TAPE, where="longitude != -999")) == 12 * 361
assert to_dataframe(TAPE, variables=["spacecraft"]).spacecraft.unique().tolist() == [1]
