"""Check the recipes of the guide and the analysis page against brute force, on measured winds.

Each recipe runs on the tape alone, and again with a second station's products for the first pass.
"""

import warnings

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc import analysis
from tests.analysis.brute_force import (
    MEASURED,
    assert_grid,
    assert_matches,
    cells_of,
    needs_measured,
)
from tests.analysis.stations import quietly, second_station

pytestmark = needs_measured
DAY, BOX = "2015-07-02", (-40, 10, -30, 20)


@pytest.fixture(scope="module", params=["alone", "overlapped"])
def run(request, tmp_path_factory):
    """Return a function that runs an analysis on the archive and checks its warnings."""
    inputs, expected_warnings = [MEASURED / "tape"], 0
    if request.param == "overlapped":
        inputs.append(tmp_path_factory.mktemp("station") / "second.dat")
        inputs[1].write_bytes(second_station(range(29), 9))
        expected_warnings = 1
    archive = quietly(ers_wsc.open_archive, inputs)
    assert len(archive) == 171 + 29 * expected_warnings

    def run(function, *arguments, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ers_wsc.TapeWarning)
            result = function(archive, *arguments, **options)
        said = [str(each.message) for each in caught if each.category is ers_wsc.TapeWarning]
        assert len(said) <= expected_warnings
        assert all("overlap" in message for message in said)
        return result

    return run


@pytest.fixture(scope="module")
def cells():
    """Return the cells of the first tape, with products numbered as on that tape alone."""
    tape = ers_wsc.open(MEASURED / "tape")
    cells = cells_of(tape)
    quality = np.array([entry.quality for entry in tape.catalogue])
    return cells.assign(quality=quality[cells["product"]])


def in_box(cells):
    west, south, east, north = BOX
    return cells[cells.latitude.between(south, north) & (cells.longitude - 360).between(west, east)]


def assert_same_winds(table, cells):
    assert len(cells)
    for name in ("latitude", "longitude", "wind_speed"):
        np.testing.assert_array_equal(table[name], cells[name], name)
    np.testing.assert_array_equal(table.row_time.dt.tz_localize(None), cells.row_time)


def renumbered(matches, cells):
    """Return the matches with the product numbers of the first tape alone."""
    numbers = cells.drop_duplicates("row_time").set_index("row_time")["product"]
    return matches.assign(product=numbers[matches.row_time.dt.tz_localize(None)].to_numpy())


def test_a_storm(run, cells):
    storm = run(analysis.to_dataframe, during=DAY, bbox=BOX)
    assert_same_winds(storm, in_box(cells))
    peak = storm.loc[storm.wind_speed.idxmax()]
    assert peak.wind_speed == in_box(cells).wind_speed.max()


def test_every_wind_counts_once(run, cells):
    assert_same_winds(run(analysis.to_dataframe, during=DAY), cells)


def test_quality_control(run, cells):
    where = "quality <= 3 and 3 < wind_speed < 25"
    assert_same_winds(run(analysis.to_dataframe, during=DAY, where=where), cells.query(where))
    assert_grid(run(analysis.grid, where=where), cells.query(where))


def test_a_buoy(run, cells):
    place = cells[cells["product"] < 29].dropna().iloc[2000]
    hours = pd.date_range(DAY, periods=48, freq="h")
    buoy = pd.DataFrame({"time": hours, "latitude": place.latitude, "longitude": place.longitude})
    matches = run(analysis.collocate, buoy, max_km=25, max_minutes=30, nearest=True)
    assert_matches(renumbered(matches, cells), cells, buoy, nearest=True)
    joined = matches.join(buoy.add_prefix("point_"), on="point")
    assert (joined.point_latitude == place.latitude).all()


def test_a_storm_track(run, cells):
    times = pd.date_range(f"{DAY} 06:00", periods=3, freq="6h", name="time")
    fixes = pd.DataFrame({"latitude": [11, 12.6, 14], "longitude": [-28, -31, -34]}, times)
    fixes["longitude"] = np.unwrap(fixes.longitude, period=360)
    track = fixes.resample("10min").interpolate()
    near = run(analysis.collocate, track, max_km=200, max_minutes=5)
    assert_matches(renumbered(near, cells), cells, track.assign(time=track.index), 200, 5)


def test_a_month(run, cells):
    means = run(analysis.grid, during=DAY[:7], period="month", resolution=1, bbox=BOX, crop=True)
    inside = in_box(cells).query(f"latitude < {BOX[3]} and longitude < {BOX[2] + 360}")
    assert_grid(means, inside, "1", "month", wrap=True)


def test_a_weighted_mean_of_periods(run, cells):
    means = run(analysis.grid, resolution=2)
    mean = means.wind_speed.weighted(means["count"]).mean()
    assert float(mean) == pytest.approx(cells.wind_speed.mean())


def test_passes(run, cells):
    found = run(analysis.passes)
    assert [each.ascending for each in found] == [1, 0, 1, 0, 1]
    speeds = np.concatenate([each.wind_speed for each in found])
    np.testing.assert_array_equal(speeds.ravel(), cells.wind_speed)
