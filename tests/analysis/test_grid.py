from dataclasses import replace
from datetime import datetime

import dask
import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc.analysis import _grid, grid
from tests.analysis.brute_force import assert_grid, cells_of, changed, of_ers_2, tape_of, timeless
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import NO_WIND, random_products


@pytest.fixture(scope="module")
def orbit(tmp_path_factory):
    """Return the folder and the cells of an orbit in which March ends during product 30."""
    products = orbit_products(90)
    shift = datetime(1993, 3, 31, 23, 59, 30) - products[30].start
    products = [replace(product, start=product.start + shift) for product in products]
    return tape_of(tmp_path_factory.mktemp("orbit"), products), cells_of(products)


@pytest.mark.parametrize(
    ("resolution", "period", "by_direction", "wrap"),
    [
        ("0.5", "day", False, False),
        ("1", "month", True, True),
        ("2.5", "all", True, False),
        ("1/3", "all", False, True),
        ("20", "day", False, True),
        ("180", "month", False, False),
    ],
)
def test_equals_brute_force(orbit, resolution, period, by_direction, wrap):
    degrees = 1 / 3 if resolution == "1/3" else float(resolution)
    means = grid(
        orbit[0], resolution=degrees, period=period, by_direction=by_direction, wrap_longitude=wrap
    )
    assert means["count"].dims == ("time", *["ascending"] * by_direction, "latitude", "longitude")
    assert_grid(means, orbit[1], resolution, period, wrap=wrap)


def test_the_default_layout(orbit):
    means = grid(orbit[0])
    assert list(means) == ["wind_speed", "eastward_wind", "northward_wind", "count"]
    assert list(means.time.dt.strftime("%F %R")) == ["1993-03-31 00:00", "1993-04-01 00:00"]
    np.testing.assert_array_equal(means.latitude, np.arange(-89.75, 90, 0.5))
    np.testing.assert_array_equal(means.longitude, np.arange(0.25, 360, 0.5))
    assert "estimate" in means.time.attrs["comment"]


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize("resolution", ["0.3", "0.6"])
def test_cells_on_an_edge(tmp_path, products, resolution, wrap):
    north = [-90_000, -89_999, -89_700, -300, -1, 0, 300, 900, 2100, 89_700, 89_999, 90_000]
    east = [0, 1, 299, 300, 900, 179_999, 180_000, 180_300, 359_700, 359_999, 360_000, -300]
    latitude, longitude = np.meshgrid(np.resize(north, 19), np.resize(east, 19))
    edges = [changed(products[0], latitude=latitude, longitude=longitude, wind_speed=50)]
    means = grid(tape_of(tmp_path, edges), resolution=float(resolution), wrap_longitude=wrap)
    assert_grid(means, cells_of(edges), resolution, wrap=wrap)
    assert means["count"].sum() == 361


@pytest.mark.parametrize("period", ["day", "month", "all"])
@pytest.mark.parametrize("month", [3, 4])
def test_a_month_has_no_sliver_of_its_neighbour(orbit, month, period):
    folder, cells = orbit
    assert cells[cells["product"] == 30].dropna().row_time.dt.month.nunique() == 2
    means = grid(folder, during=f"1993-0{month}", period=period)
    assert list(means.time.dt.month) == [month]
    assert_grid(means, cells[cells.row_time.dt.month == month], period=period)


@pytest.mark.parametrize("bbox", [(150, -60, -150, 70), (150, -60, 210, 70)])
def test_only_the_cells_in_the_box_count(orbit, bbox):
    folder, cells = orbit
    inside = cells[cells.longitude.between(150, 210) & cells.latitude.between(-60, 70)]
    assert_grid(grid(folder, bbox=bbox), inside)


def test_repeats_count_once_and_two_spacecraft_twice(tmp_path, products):
    others = [of_ers_2(product) for product in products[:4]]
    for name, some in {"a": products[5:], "b": products[:8], "c": others}.items():
        tape_of(tmp_path / name, some)
    with pytest.warns(ers_wsc.TapeWarning, match="3 products repeat"):
        assert_grid(grid(tmp_path), cells_of(products + others))


def test_periods_without_a_row_are_left_out(tmp_path):
    starts = datetime(1991, 8, 5), datetime(1996, 2, 29, 12)
    products = [p for start in starts for p in random_products(2, start=start)]
    means = grid(tape_of(tmp_path, products))
    assert list(means.time.to_index()) == [pd.Timestamp(start.date()) for start in starts]
    assert_grid(means, cells_of(products))


def test_a_period_of_many_tasks(orbit, monkeypatch):
    monkeypatch.setattr(_grid, "_PRODUCTS_PER_TASK", 13)
    assert_grid(grid(orbit[0], resolution=1, period="month"), orbit[1], "1", "month")


def test_reads_no_cell_until_it_is_computed(tmp_path, products):
    def refuse(*arguments, **options):
        raise AssertionError("computed")

    archive = ers_wsc.open_archive(tape_of(tmp_path, products))
    with dask.config.set(scheduler=refuse), pytest.MonkeyPatch.context() as patch:
        patch.setattr("ers_wsc._index.ProductIndex.product_bytes", refuse)
        means = grid(archive, bbox=(0, -90, 360, 90))
    archive.close()
    assert_grid(means, cells_of(products))


def test_a_speed_without_a_direction_does_not_affect_the_components(tmp_path, products):
    direction = np.where(np.arange(19) % 2, NO_WIND, 45)
    halves = [changed(products[0], wind_speed=50, wind_direction=direction)]
    means = grid(tape_of(tmp_path, halves), resolution=180, wrap_longitude=True).compute()
    assert means["count"].sum() == 361
    np.testing.assert_allclose(means.eastward_wind[0, 0], [-10, -10])


def test_what_cannot_be_placed_is_warned_of(tmp_path, products):
    past_pole = changed(products[1], latitude=90_001, wind_speed=50)
    folder = tape_of(tmp_path, [products[0], past_pole, timeless(products[2])])
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        means = grid(folder).compute()
    said = "\n".join(str(warning.message) for warning in caught)
    assert "1 product is left out because the start time is unreadable" in said
    assert "latitude: 361 winds have no valid position and are left out" in said
    assert_grid(means, cells_of(products[:1]))


@pytest.mark.parametrize("period", ["day", "month", "all"])
def test_nothing_selected(folder, period):
    means = grid(folder, during="1980", period=period, resolution=10).compute()
    assert {name: array.shape for name, array in means.items()} == dict.fromkeys(means, (0, 18, 36))
    assert means.time.dtype.kind == "M"


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"resolution": 0.7}, ValueError, "must divide 180.* 0.69767442 and 0.70038911"),
        ({"resolution": 0}, ValueError, "from 0.05 to 180"),
        ({"resolution": np.nan}, ValueError, "from 0.05 to 180"),
        ({"resolution": "1"}, TypeError, "a number"),
        ({"period": "week"}, ValueError, '"day", "month" or "all"'),
    ],
)
def test_refusals(folder, options, error, message):
    with pytest.raises(error, match=message):
        grid(folder, **options)


def test_the_coarsest_grid_has_two_boxes(orbit):
    assert grid(orbit[0], resolution=180, period="all")["count"].shape == (1, 1, 2)
    with pytest.raises(ValueError, match="to 180 degrees"):
        grid(orbit[0], resolution=180.5)


@pytest.mark.parametrize("count", [1, 3])
def test_products_with_no_time_are_counted_once(tmp_path, count):
    products = orbit_products(5)
    products[:count] = map(timeless, products[:count])
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        grid(tape_of(tmp_path, products))
    subject = {1: "1 product is", 3: "3 products are"}[count]
    wanted = f"{subject} left out because the start time is unreadable"
    assert sum(str(each.message).endswith(wanted) for each in caught) == 1


def test_the_coordinate_system_is_wgs_84(orbit):
    attrs = grid(orbit[0]).crs.attrs
    numbers = [
        attrs[n] for n in ("semi_major_axis", "inverse_flattening", "longitude_of_prime_meridian")
    ]
    assert numbers == [6378137, 298.257223563, 0]
