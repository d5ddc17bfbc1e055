"""Uses each name, argument and flag that release 0.3.0 added, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import xarray as xr

from ers_wsc.analysis import collocate, grid, to_dataframe
from ers_wsc.export import convert
from ers_wsc.plot import plot_map

TAPE = Path(sys.argv[1])
GOOD, BOX = "num_beams == 3 and quality <= 3 and kp_mid < 8", (-25, 45, -10, 55)
warnings.simplefilter("error", UserWarning)


def command(*arguments):
    words = [sys.executable, "-m", "ers_wsc", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


table = to_dataframe(TAPE, during="1993-03-13", bbox=BOX, where=GOOD)
assert (len(table), table.attrs["where"]) == (678, GOOD)
assert len(to_dataframe(TAPE, where="-180 <= longitude <= 360")) == 12 * 361
assert len(to_dataframe(TAPE, where="longitude > 300")) == 12 * 361
assert len(to_dataframe(TAPE, where="0 <= longitude < 355")) == 12 * 361

buoy = pd.DataFrame({"time": ["1993-03-13T23:00"], "latitude": 47.5, "longitude": -16.0})
assert list(collocate(TAPE, buoy, nearest=True, where="wind_speed > 3").wind_speed) == [21.4]

means = grid(
    TAPE, period="month", resolution=1, bbox=(-25, 45, -9.999, 55.001), crop=True, where=GOOD
)
assert dict(means.sizes) == {"time": 1, "latitude": 11, "longitude": 16}
assert (means.longitude[0], means.crs.grid_mapping_name) == (-24.5, "latitude_longitude")
assert f"where {GOOD}" in " ".join(plot_map(TAPE, where=GOOD).axes[0].get_title().split())

convert(TAPE, "winds.parquet")
assert "row_time" in pd.read_parquet("winds.parquet")

command("grid", TAPE, "-o", "means.nc", "--where", GOOD, "--crop", "--bbox", *BOX)
assert xr.load_dataset("means.nc").attrs["where"] == GOOD
command("plot", TAPE, "-o", "map.png", "--where", GOOD)
[tape] = json.loads(command("validate", TAPE, "--json"))["tapes"]
assert (tape["products"], tape["sound"], tape["missing"]) == (12, True, [])
