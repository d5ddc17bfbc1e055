"""By default, the analyses handle invalid positions, missing directions and unusual points."""

import shutil
import warnings

import dask
import pandas as pd
import pytest

import ers_wsc
from ers_wsc import analysis
from ers_wsc.plot import plot_map
from tests.analysis.brute_force import (
    assert_grid,
    assert_matches,
    cells_of,
    points_near,
    tape_of,
    zeroed,
)
from tests.support import assert_holds, open_quietly
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, random_products


def with_one_warning(match, function, *arguments, **options):
    with pytest.warns(ers_wsc.TapeWarning, match=match) as caught:
        [result] = dask.compute(function(*arguments, **options), traverse=False)
    assert len(caught) == 1
    return result


@pytest.fixture
def unplaced(tmp_path, products):
    """Return a tape on which 22 winds over two days have no valid position, and its other cells."""
    products[1], products[8] = zeroed(products[1], 7), zeroed(products[8], slice(0))
    for cell, name, value in (
        (0, "longitude", -999_999_999),
        (1, "latitude", 90_001),
        (2, "longitude", 360_001),
    ):
        products[8].cells[name][5, cell] = value
        products[8].cells["wind_speed"][5, cell] = 50
    cells = cells_of(products)
    is_zero = (cells["product"] == 1) & (cells.row == 7)
    is_wild = (cells["product"] == 8) & (cells.row == 5) & (cells.cell < 3)
    return tape_of(tmp_path / "unplaced", products), cells[~is_zero & ~is_wild]


@pytest.mark.parametrize("bbox", [None, (-180, -90, 180, 90)])
def test_cells_with_no_usable_position(unplaced, products, bbox):
    folder, cells = unplaced
    said = "22 (winds|cells) have no valid position and are left out"
    assert_grid(
        with_one_warning(said, analysis.grid, folder, bbox=bbox, period="all"), cells, period="all"
    )
    assert_grid(with_one_warning("no valid position", analysis.grid, folder, bbox=bbox), cells)
    # A real cell also lies at 0°N 0°E.
    points = pd.DataFrame({"time": [products[3].start], "latitude": 0.0, "longitude": 0.0})
    matches = with_one_warning(said, analysis.collocate, folder, points, bbox=bbox)
    assert_matches(matches, cells, points)
    axes = with_one_warning(said, plot_map, folder, bbox=bbox).axes[0]
    assert "12 products" in axes.get_title()


def test_a_box_holds_no_cell_without_a_position(unplaced, products, tmp_path, cli):
    folder, cells = unplaced
    said, tape = "22 cells have no valid position and are left out", ers_wsc.open(folder)
    table = with_one_warning(said, analysis.to_dataframe, folder, bbox=(-180, -90, 180, 90))
    assert len(table) == len(cells)
    assert_holds(with_one_warning(said, tape.select, bbox=(-0.1, -0.1, 0.1, 0.1)), products[3:4])
    assert not len(with_one_warning(said, tape.select, bbox=(80, -90, 90, 90)))
    assert_holds(tape, products)
    assert cli("convert", folder, "-o", tmp_path / "a.csv")[::2] == (0, "")


def test_longitudes_from_minus_180_are_usable(tmp_path, products):
    for product in products:
        product.cells["longitude"] = (product.cells["longitude"] + 180_000) % 360_000 - 180_000
    assert_grid(analysis.grid(tape_of(tmp_path, products)), cells_of(products))


def test_the_direction_without_a_catalogue_or_a_heading(tmp_path):
    products = orbit_products(170)
    wanted = [
        (each.ascending, each.sizes["row"])
        for each in analysis.passes(tape_of(tmp_path / "a", products))
    ]
    for product in products:
        product.header = {**product.header, (207, 210): 0}
    (tmp_path / "b").mkdir()
    shutil.copy(tape_of(tmp_path / "c", products) / DATA, tmp_path / "b")
    found = analysis.passes(open_quietly(tmp_path / "b"))
    assert [direction for direction, _ in wanted] == [1, 0, 1, 0, 1]
    for each, (direction, rows) in zip(found, wanted, strict=True):
        assert each.ascending == direction
        assert abs(each.sizes["row"] - rows) <= 19  # A product at the turn may go either way.


def test_repeated_labels_are_warned_of(folder, products):
    buoy = points_near(cells_of(products), 5)
    with pytest.warns(UserWarning, match="points are not unique.*reset_index") as caught:
        analysis.collocate(folder, pd.concat([buoy, buoy]))
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        analysis.collocate(folder, pd.concat([buoy, buoy]).reset_index())


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_text_times_with_and_without_an_offset(folder, dtype):
    times = ["1993-03-14T02:00+02:00", "1993-03-14T00:00", "1993-03-13 19:00-0500", "1993-03-14"]
    points = pd.DataFrame(
        {"time": pd.Series(times, dtype=dtype), "latitude": 4.0, "longitude": 0.0}
    )
    matches = analysis.collocate(folder, points, nearest=True)
    assert list(matches.point) == [0, 1, 2, 3]
    assert matches.minutes.nunique() == 1


@pytest.mark.parametrize("year", [1993, 2093])
def test_no_match_gives_both_spans_of_time(tmp_path, year):
    times = pd.date_range(f"{year}-03-13 15:00", periods=3, freq="6h")
    points = pd.DataFrame({"time": times, "latitude": 0.0, "longitude": 0.0})
    spans = f"{year}-03-13T15:00Z to {year}-03-14T03:00Z.*1993-03-13T23:55Z to 1993-03-14T00:08Z"
    with pytest.warns(UserWarning, match=spans):
        assert not len(analysis.collocate(tape_of(tmp_path, random_products(12)), points))


def test_a_map_has_no_tile_where_a_row_is_zeros(tmp_path, products):
    def painted(some):
        image = plot_map(tape_of(tmp_path, some), bbox=(-3, -13, 3, -8)).axes[0].images[-1]
        return image.get_array().count()

    products[0].cells["wind_speed"][:] = 50
    whole = painted(products[:1])
    holed = with_one_warning("19 cells have no valid position", painted, [zeroed(products[0], 7)])
    assert holed / whole == pytest.approx(18 / 19, abs=0.005)
