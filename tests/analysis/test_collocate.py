from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc.analysis import collocate, to_dataframe
from tests.analysis.brute_force import (
    assert_matches,
    cells_of,
    changed,
    points_near,
    tape_of,
    timeless,
)
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import START


@pytest.fixture(scope="module")
def orbit(tmp_path_factory):
    products = orbit_products(300)
    return tape_of(tmp_path_factory.mktemp("orbit"), products), cells_of(products)


@pytest.fixture
def windy(tmp_path, products):
    """Write one product that starts at 12°S 358°E, with cells 0.2° apart that all have a wind."""
    return tape_of(tmp_path, [changed(products[0], wind_speed=50, wind_direction=0)])


def at(time=START, latitude=-12.0, longitude=358.0, index=(0,)):
    return pd.DataFrame({"time": time, "latitude": latitude, "longitude": longitude}, index=index)


@pytest.mark.parametrize("nearest", [False, True])
@pytest.mark.parametrize("limits", [(25, 30), (8, 1), (700, 200), (60, np.inf), (np.inf, 0.1)])
def test_equals_brute_force(orbit, limits, nearest):
    folder, cells = orbit
    seams = cells[(cells.longitude % 180 < 0.3) | (cells.latitude > 75)].dropna()
    points = pd.concat([points_near(cells, 25), points_near(seams, 15)], ignore_index=True)
    points.loc[40] = cells.dropna().iloc[5][["row_time", "latitude", "longitude"]].to_numpy()
    matches = collocate(folder, points, max_km=limits[0], max_minutes=limits[1], nearest=nearest)
    assert_matches(matches, cells, points, *limits, nearest=nearest)


def test_a_match_is_a_row_of_the_table(orbit):
    folder, cells = orbit
    options = {"bbox": (100, -60, -20, 60), "during": "1993-03-14", "wrap_longitude": True}
    points = points_near(cells, 200)
    matches, table = collocate(folder, points, **options), to_dataframe(folder, **options)
    assert list(matches) == ["point", "distance_km", "minutes", *table]
    assert len(matches.merge(table, on=list(table))) == len(matches) > 50
    inside = table.assign(row_time=table.row_time.dt.tz_localize(None))
    assert_matches(matches, inside, points)


def test_a_product_with_scattered_cells(tmp_path, products):
    rng = np.random.default_rng(0)
    north, east = rng.integers(-90_000, 90_000, (19, 19)), rng.integers(0, 360_000, (19, 19))
    scattered = [changed(products[0], latitude=north, longitude=east)]
    points = points_near(cells := cells_of(scattered), 60)
    assert_matches(collocate(tape_of(tmp_path, scattered), points), cells, points)


def test_the_limits_are_included(windy):
    assert len(collocate(windy, at(longitude=-2.0), max_km=0, max_minutes=0)) == 1
    assert len(collocate(windy, at(longitude=-1.8), max_km=0, max_minutes=0)) == 1
    for sign in (-1, 1):
        limit = START + sign * timedelta(minutes=30)
        assert list(collocate(windy, at(limit), max_km=1).minutes) == [-30 * sign]
        assert collocate(windy, at(limit + sign * timedelta(microseconds=1)), max_km=1).empty


@pytest.mark.parametrize(
    "time",
    [
        pd.Timestamp(START, tz="UTC").tz_convert("Asia/Tokyo"),
        np.datetime64(START, "ns"),
        "1993-03-13T23:55:07.123",
        "1993-03-14 00:55:07.123+01:00",
    ],
)
def test_ways_to_give_a_time(windy, time):
    for points in (at(time), at(time).set_index("time")):
        assert list(collocate(windy, points, max_km=1).minutes) == [0]


@pytest.mark.parametrize(
    "index",
    [["b", "a", "b"], [7, 7, 2], [0.5, 0.5, 0.1], pd.MultiIndex.from_tuples([(1, "a")] * 3)],
    ids=["text", "integers", "floats", "levels"],
)
def test_labels_may_be_anything_and_repeat(windy, index):
    points = at(longitude=[359.0, 358.0, 0.0], index=index)
    matches = collocate(windy, points, nearest=True)
    assert (list(matches.point), list(matches.cell)) == (list(index), [5, 0, 10])


def test_incomplete_points_are_warned_of(windy):
    points = at([pd.NaT, START, START, START], [-12, None, -12, -12], index=list("abcd"))
    points["longitude"] = pd.array([358, 358, None, 358], "Int64")
    with pytest.warns(UserWarning, match="3 points are left out.* has the label a$") as caught:
        assert set(collocate(windy, points).point) == {"d"}
    assert caught[0].filename == __file__


def test_a_product_without_a_time_is_warned_of(tmp_path, products):
    folder = tape_of(tmp_path, [timeless(products[0]), products[1]])
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        assert collocate(folder, at(), max_minutes=np.inf).empty
    assert any("1 product is left out" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("nearest", [False, True])
def test_no_match_gives_the_same_columns(windy, nearest):
    types = collocate(windy, at()).dtypes.astype(str)
    for points, during in ((at(latitude=50.0), None), (at()[:0], None), (at(), "1980")):
        matches = collocate(windy, points, nearest=nearest, during=during)
        assert matches.empty
        pd.testing.assert_series_equal(matches.dtypes.astype(str), types)


@pytest.mark.parametrize(
    ("points", "options", "error", "message"),
    [
        (at().to_dict(), {}, TypeError, "DataFrame, not dict"),
        (at().drop(columns="latitude"), {}, ValueError, "no column 'latitude'"),
        (at(latitude=120), {}, ValueError, "point 0 has latitude 120.0, outside ±90"),
        (at(longitude=-999), {}, ValueError, "longitude -999"),
        (at(732066907), {}, TypeError, "not numbers"),
        (at("03/04/1993"), {}, ValueError, "ISO 8601"),
        (at(), {"max_km": -1}, ValueError, "max_km must be 0 or more"),
        (at(), {"max_minutes": np.nan}, ValueError, "max_minutes must be 0 or more"),
        (at(), {"max_minutes": np.timedelta64(1, "h")}, TypeError, "must be a number"),
    ],
)
def test_refusals(windy, points, options, error, message):
    with pytest.raises(error, match=message):
        collocate(windy, points, **options)


@pytest.mark.parametrize(("name", "limit"), [("latitude", 90), ("longitude", 360)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_point_must_lie_on_earth(folder, name, limit, sign):
    points = pd.DataFrame({"time": ["1999-01-01"], "latitude": 0.0, "longitude": 0.0})
    with pytest.warns(UserWarning, match="no wind is within"):
        collocate(folder, points.assign(**{name: sign * limit}))
    with pytest.raises(ValueError, match=f"outside ±{limit}"):
        collocate(folder, points.assign(**{name: sign * (limit + 0.001)}))
