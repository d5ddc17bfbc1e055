import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc.analysis import to_dataframe
from ers_wsc.export import convert
from tests.analysis.brute_force import cells_of, changed, tape_of, timeless
from tools.tapes.tape_builder import random_products


def test_holds_the_parquet_columns_and_row_times(tmp_path, folder, products):
    table = to_dataframe(folder)
    convert(folder, tmp_path / "a.parquet")
    stored = pd.read_parquet(tmp_path / "a.parquet")
    assert set(table) >= {*stored, "row_time"}
    for name in stored:
        np.testing.assert_array_equal(table[name].to_numpy(), stored[name].to_numpy(), name)
    wanted = cells_of(products).row_time.dt.tz_localize("UTC")
    pd.testing.assert_series_equal(table.row_time, wanted)
    assert "estimate" in table.attrs["row_time"]


def test_many_tapes_and_batches(tmp_path):
    products = random_products(1100)
    tape_of(tmp_path / "a", products[500:]), tape_of(tmp_path / "b", products[:501])
    with pytest.warns(ers_wsc.TapeWarning, match="1 product repeats"):
        table = to_dataframe(tmp_path, variables=["wind_speed", "product_id"])
    wanted = cells_of(products)
    for name in ("product", "row", "cell", "longitude", "wind_speed"):
        np.testing.assert_array_equal(table[name], wanted[name], name)
    assert list(table.product_id[::361]) == [product.id.hex() for product in products]


@pytest.mark.parametrize("bbox", [(-1, -9, 0.4, 3), (359, -9, 0.4, 3)])
def test_a_box_keeps_only_its_cells(folder, products, bbox):
    table, cells = to_dataframe(folder, bbox=bbox, wrap_longitude=True), cells_of(products)
    inside = cells[cells.latitude.between(-9, 3) & ~cells.longitude.between(0.401, 358.999)]
    for name in ("product", "row", "cell", "latitude", "wind_speed"):
        np.testing.assert_array_equal(table[name], inside[name], name)
    assert sorted(set(table.longitude)) == [-1, -0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.4]


def test_during_keeps_the_rows_in_the_period(folder, products):
    days = cells_of(products).row_time.dt.day
    for day in (13, 14):
        table = to_dataframe(folder, during=f"1993-03-{day}")
        assert table.row_time.dt.day.tolist() == days[days == day].tolist()
    assert (days == 13).sum() % 361  # One product crosses midnight.


def test_variables(folder):
    place = ["product", "row", "cell", "time", "row_time", "latitude", "longitude"]
    assert list(to_dataframe(folder, variables="wind_speed")) == [*place, "wind_speed"]
    table = to_dataframe(folder, variables=["kp", "row_time"])
    assert list(table) == [*place, "kp_fore", "kp_mid", "kp_aft"]
    with pytest.raises(ValueError, match=r"no variable 'speed'.* wind_speed, .*sigma0(,|$)"):
        to_dataframe(folder, variables=["speed"])


def test_a_product_without_a_time_stays(tmp_path, products):
    with pytest.warns(ers_wsc.TapeWarning, match="time"):
        table = to_dataframe(tape_of(tmp_path, [timeless(products[0]), products[1]]))
    assert list(table.row_time.isna()) == [False] * 361 + [True] * 361


@pytest.mark.parametrize("options", [{"during": "1980"}, {"bbox": (100, 0, 101, 1)}])
def test_nothing_selected(folder, options):
    table = to_dataframe(folder, **options)
    assert table.empty
    pd.testing.assert_series_equal(
        table.dtypes.astype(str), to_dataframe(folder).dtypes.astype(str)
    )


@pytest.mark.parametrize(("latitude", "longitude"), [(0, 5000), (5000, 0)])
def test_a_cell_on_the_equator_or_at_greenwich_has_a_position(tmp_path, latitude, longitude):
    [product] = random_products(1)
    product = changed(product, latitude=latitude, longitude=longitude, incidence_angle=0)
    assert len(to_dataframe(tape_of(tmp_path, [product]), bbox=(-10, -10, 10, 10))) == 361
