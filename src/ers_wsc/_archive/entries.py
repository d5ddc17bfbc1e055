"""What a product's cells say of the figures in its catalogue entry, and how closely."""

import numpy as np

from ers_wsc._archive.derived import num_beams
from ers_wsc._fields import GRID, Array

CORNERS = ("south_west", "south_east", "north_west", "north_east")
POSITION_TOLERANCE = 0.011  # degrees; the catalogue has two decimals
SPEED_TOLERANCES = dict.fromkeys(("max_wind_speed", "mean_wind_speed"), 0.11)  # half a stored step


def entry_figures(wind_speed: Array, sigma0: Array) -> dict[str, Array]:
    speed, beams = wind_speed.reshape(len(wind_speed), -1), num_beams(sigma0)
    winds = (~np.isnan(speed)).sum(axis=1)
    return {
        "num_lines": np.full(len(speed), GRID[0]),
        "num_invalid_cells": speed.shape[1] - winds,
        "num_three_beam_cells": (beams == 3).sum(axis=(1, 2)),
        "num_two_beam_cells": (beams == 2).sum(axis=(1, 2)),
        "max_wind_speed": np.fmax.reduce(speed, axis=1),
        "mean_wind_speed": np.nansum(speed, axis=1) / np.where(winds, winds, np.nan),
    }
