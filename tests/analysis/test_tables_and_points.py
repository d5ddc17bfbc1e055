"""Test optional columns, the names of the points' columns, and hints for common mistakes."""

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc import analysis
from ers_wsc.export import convert
from tests.analysis.brute_force import cells_of, of_ers_2
from tests.analysis.stations import station_products, write_station
from tests.archive.test_select import CLEAR_ZONES, DOUBTFUL_ZONES

EXTRA = ["spacecraft", "revolution", "heading"]
PLACE = ["product", "row", "cell", "time", "latitude", "longitude"]


@pytest.fixture
def swath():
    first, second = station_products(0, 2)
    return [first, of_ers_2(second)]


@pytest.fixture
def tape(tmp_path, swath):
    return write_station(tmp_path / "tape", swath)


@pytest.fixture
def point(swath):
    cell = cells_of(swath).iloc[[400]]
    return cell[["row_time", "latitude", "longitude"]].rename(columns={"row_time": "time"})


@pytest.mark.parametrize("route", ["to_dataframe", ".parquet", ".csv"])
def test_variables_with_one_value_for_a_product(tape, swath, tmp_path, route):
    if route == "to_dataframe":
        table = analysis.to_dataframe(tape, variables=EXTRA)
    else:
        convert(tape, path := tmp_path / f"out{route}", variables=EXTRA)
        table = pd.read_csv(path) if route == ".csv" else pd.read_parquet(path)
    wanted = {
        "spacecraft": [1, 2],
        "revolution": [product.entry[88, 92] for product in swath],
        "heading": [product.header[207, 210] / 1000 for product in swath],
    }
    for name, values in wanted.items():
        assert table[name].tolist() == np.repeat(values, 361).tolist()
    assert not set(EXTRA) & set(analysis.to_dataframe(tape))


def test_a_products_times_are_times_and_its_longitude_is_wrapped(tape, swath):
    names = ["start_time", "centre_longitude"]
    stored, wrapped = (
        analysis.to_dataframe(tape, variables=names, wrap_longitude=wrap) for wrap in (False, True)
    )
    assert stored.start_time[0] == pd.Timestamp(swath[0].start, tz="UTC").floor("s")
    np.testing.assert_allclose(
        wrapped.centre_longitude, (stored.centre_longitude + 180) % 360 - 180
    )


def test_a_variable_over_beams_alone_is_refused(tape):
    with pytest.raises(ValueError, match=r"no variable 'spectrum_width'.*revolution"):
        analysis.to_dataframe(tape, variables=["spectrum_width"])


def test_collocate_takes_variables(tape, point):
    matches = analysis.collocate(tape, point, nearest=True, variables=["spacecraft"])
    assert set(matches) == {"point", "distance_km", "minutes", *PLACE, "row_time", "spacecraft"}
    assert matches.spacecraft.tolist() == [2]


@pytest.mark.parametrize("names", [("Time", "Lat", "Lon"), ("TIME", " Latitude", "LONGITUDE ")])
@pytest.mark.parametrize("in_index", [False, True])
def test_the_columns_of_points_in_any_case(tape, point, names, in_index):
    points = point.set_axis(names, axis=1)
    if in_index:
        points = points.set_index(names[0])
    matches = analysis.collocate(tape, points, nearest=True)
    assert matches[["product", "row", "cell"]].to_numpy().tolist() == [[1, 2, 1]]


def test_an_exact_name_wins(tape, point):
    assert len(analysis.collocate(tape, point.assign(Lat=0, Time="noon"), nearest=True)) == 1


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Y": 1}, r"no column 'latitude'.*\['time', 'longitude', 'Y'\]"),
        ({"Lat": 1, "LAT": 2}, "more than one column for the latitude: 'Lat', 'LAT'"),
        ({"Lat": "47N"}, "column 'Lat' of points must be numbers"),
        ({"Lat": 95}, "has Lat 95"),
    ],
)
def test_an_error_names_the_column(tape, point, columns, message):
    with pytest.raises(ValueError, match=message):
        analysis.collocate(tape, point.drop(columns="latitude").assign(**columns))


@pytest.mark.parametrize("marker", [-999, 999, 9999.9])
def test_a_marker_of_missing_values_chooses_no_longitude_convention(folder, products, marker):
    longitudes = cells_of(products).longitude
    for wrap, count in ((False, (longitudes > 100).sum()), (True, 0)):
        where = f"longitude != {marker} and longitude > 100"
        assert len(analysis.to_dataframe(folder, where=where, wrap_longitude=wrap)) == count


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize(
    ("low", "high"), [(-181, 0), (-200, 1), (-999, 0), (180, 361), (170, 400), (180, 999)]
)
def test_a_loose_limit_still_chooses_the_longitude_convention(folder, products, low, high, wrap):
    longitudes = cells_of(products).longitude
    if low < 0:
        longitudes = longitudes.where(longitudes < 180, longitudes - 360)
    table = analysis.to_dataframe(folder, where=f"{low} < longitude < {high}", wrap_longitude=wrap)
    assert len(table) == longitudes.between(low, high, inclusive="neither").sum() > 0


@pytest.mark.parametrize(
    ("where", "hint"),
    [
        ("quality < 3 AND row > 1", "Write `and`"),
        ("(quality < 3) & (row > 1)", "Write `and`"),
        ("num_beams = 3", "Write `==`"),
    ],
)
def test_where_hints_at_the_right_spelling(folder, where, hint):
    with pytest.raises(ValueError, match=hint):
        analysis.to_dataframe(folder, where=where)


def test_a_wildcard_gets_a_hint(folder):
    with pytest.raises(FileNotFoundError, match=r"No such file.*does not expand wildcards"):
        ers_wsc.open_archive(folder.parent / "ta*")
    with pytest.raises(FileNotFoundError) as caught:
        ers_wsc.open_archive(folder.parent / "absent")
    assert "expand" not in str(caught.value)


def test_products_with_the_same_bytes_are_equal(folder):
    tape, again = ers_wsc.open(folder), ers_wsc.open(folder)
    assert tape[0] == again[0]
    assert tape[0] != tape[1]
    assert tape[0] != "a product"
    assert tape[5] in again
    assert len({*tape, *again}) == 12


@pytest.mark.parametrize("time", [*DOUBTFUL_ZONES, "1993/3/4 06-15"])
def test_a_point_with_a_doubtful_time_zone_is_refused_as_in_select(folder, time):
    points = pd.DataFrame({"time": ["1993-03-04", time, time], "lat": 0, "lon": 0}, [*"abc"])
    with pytest.raises(ValueError, match=r"point b has time .*minutes after a colon"):
        analysis.collocate(folder, points)


def test_a_point_with_a_clear_time_zone_is_read_as_in_select(folder):
    points = pd.DataFrame({"time": CLEAR_ZONES, "lat": 15, "lon": 0})
    matches = analysis.collocate(folder, points, nearest=True)
    times = matches.row_time - pd.to_timedelta(matches.minutes, "min")
    assert times.dt.round("s").tolist() == [pd.Timestamp("1993-03-14T00:03Z")] * len(points)
