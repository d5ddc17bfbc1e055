"""Test the analyses on measured winds that are split over shuffled and overlapping tapes."""

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from tests.analysis.brute_force import (
    MEASURED,
    assert_grid,
    assert_matches,
    cells_of,
    needs_measured,
    points_near,
)
from tests.analysis.stations import measured_products, second_station

pytestmark = needs_measured


@pytest.fixture(scope="module")
def original():
    return ers_wsc.open(MEASURED / "tape")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Open an archive of bare products, so that the direction must come from the heading."""
    folder = tmp_path_factory.mktemp("measured")
    products = measured_products()
    for index, (start, stop) in enumerate([(120, 171), (0, 50), (85, 130), (40, 90)]):
        (folder / f"{index}.dat").write_bytes(products[start:stop].tobytes())
    with pytest.warns(ers_wsc.TapeWarning, match="25 products repeat"):
        return ers_wsc.open_archive(folder)


def test_five_passes_with_true_row_times(archive, original):
    found = analysis.passes(archive)
    assert [each.ascending for each in found] == [1, 0, 1, 0, 1]
    times = np.concatenate([each.time for each in found])
    assert abs(times - np.load(MEASURED / "row-times.npy").ravel()).max() <= np.timedelta64(2, "s")
    speeds = np.concatenate([each.wind_speed for each in found])
    np.testing.assert_array_equal(speeds.ravel(), cells_of(original).wind_speed)


@pytest.mark.parametrize("wrap", [False, True])
def test_grids_equal_brute_force(archive, original, wrap):
    means = analysis.grid(archive, by_direction=wrap, wrap_longitude=wrap)
    assert_grid(means, cells_of(original), wrap=wrap)


@pytest.mark.parametrize("nearest", [False, True])
def test_matches_equal_brute_force(archive, original, nearest):
    cells = cells_of(original)
    on_date_line = cells[abs(cells.longitude - 180) < 0.3].dropna()
    for points in (points_near(cells, 100), points_near(on_date_line, 30)):
        matches = analysis.collocate(archive, points, nearest=nearest)
        assert_matches(matches, cells, points, nearest=nearest)
    assert matches.longitude.min() < 180 < matches.longitude.max()


@pytest.mark.parametrize("offset", range(1, 19))
def test_a_handover_at_each_offset(tmp_path, original, offset):
    products = measured_products()
    (tmp_path / "first.dat").write_bytes(np.delete(products, range(30, 35), axis=0).tobytes())
    (tmp_path / "second.dat").write_bytes(second_station(range(29, 35), offset))
    with pytest.warns(ers_wsc.TapeWarning, match="19 rows overlap.*identical"):
        found = analysis.passes(tmp_path)
    assert [each.ascending for each in found] == [1, 0, 1, 0, 1]
    speeds = np.concatenate([each.wind_speed for each in found])
    np.testing.assert_array_equal(speeds.ravel(), original.read("wind_speed")["wind_speed"].ravel())
    with pytest.warns(ers_wsc.TapeWarning, match="19 rows overlap"):
        dataset = xr.open_dataset(ers_wsc.open_archive(tmp_path))
    assert dataset.wind_speed.count() == 39_625
    assert dataset.wind_speed.where(dataset.duplicate == 0).count() == 39_625
