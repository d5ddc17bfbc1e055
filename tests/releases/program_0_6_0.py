"""Uses the behaviour that release 0.6.0 added, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import ers_wsc
from ers_wsc.analysis import grid, to_dataframe
from ers_wsc.plot import plot_map

TAPE = Path(sys.argv[1])
warnings.simplefilter("error", UserWarning)

archive = ers_wsc.open_archive(TAPE)
speed, duplicate = archive.read(["wind_speed", "duplicate"]).values()
assert np.isfinite(speed[duplicate == 0]).sum() == 4183
assert len(to_dataframe(TAPE, where="confidence & 0x0180 == 0 and spacecraft == 1")) == 12 * 361

names = ["wind_speed_std", "eastward_pseudo_stress"]
box = grid(TAPE, variables=names, period="month", resolution=1).sel(latitude=47.5, longitude=343.5)
assert round(box.wind_speed_std.to_numpy().item(), 2) == 0.79

assert plot_map(archive, size=(3.3, 3)).get_size_inches().tolist() == [3.3, 3]
figure = Figure(figsize=(7, 3.5))
left, right = figure.subfigures(1, 2)
plot_map(archive, figure=left, title="(a) Wind")
plot_map(archive, figure=right, title="(b) Backscatter", sigma0="mid")
figure.savefig("figure.pdf", dpi=300)
