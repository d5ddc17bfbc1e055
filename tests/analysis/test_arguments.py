"""Arguments have the same meaning as plain values and as numpy, pandas or xarray objects."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from ers_wsc.export import convert
from ers_wsc.plot import plot_map
from tests.analysis.brute_force import assert_grid, cells_of, changed, points_near, tape_of, zeroed
from tools.tapes.tape_builder import DATA

# The products run from 358°E to 1.6°E.
LONGITUDES = {
    "-1 < longitude < 1": lambda east: (east > 359) | (east < 1),
    "longitude >= -0.4": lambda east: (east >= 359.6) | (east < 180),
    "longitude == -1.8": lambda east: east == 358.2,
    "359 <= longitude < 360": lambda east: east >= 359,
    "longitude < 180.001": lambda east: east < 180,
    "longitude < 0": lambda east: east >= 180,
    "0 >= longitude": lambda east: (east >= 180) | (east == 0),
    "-999 < longitude < 0": lambda east: east >= 180,
    "longitude > 180": lambda east: east > 180,
    "180 <= longitude < 999": lambda east: east >= 180,
    "-180 <= longitude <= 360": lambda east: east >= 0,
}


@pytest.mark.parametrize("where", LONGITUDES)
@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize("is_stored_from_180", [False, True])
def test_the_limits_choose_the_convention(tmp_path, products, where, wrap, is_stored_from_180):
    cells = cells_of(products)
    cells = cells[LONGITUDES[where](cells.longitude)]
    for product in products if is_stored_from_180 else []:
        product.cells["longitude"] = (product.cells["longitude"] + 180_000) % 360_000 - 180_000
    folder = tape_of(tmp_path, products)
    table = analysis.to_dataframe(folder, where=where, wrap_longitude=wrap)
    np.testing.assert_array_equal(table.wind_speed, cells.wind_speed)
    assert (table.longitude > 180).any() == (
        (cells.longitude > 180).any() and not (wrap or is_stored_from_180)
    )
    assert_grid(analysis.grid(folder, where=where, wrap_longitude=wrap), cells, wrap=wrap)


@pytest.mark.parametrize(("wrap", "share"), [(False, 9), (True, 19)])
def test_limits_from_0_to_180_use_the_tables_longitudes(folder, wrap, share):
    table = analysis.to_dataframe(folder, where="longitude <= 180", wrap_longitude=wrap)
    assert len(table) == 12 * 19 * share


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize(
    "where", ["-1 < longitude < 200", "350 < longitude < 0", "-9 < centre_longitude < 350"]
)
def test_both_conventions_at_once_are_an_error(where, wrap):
    with pytest.raises(ValueError, match="mixes two longitude conventions"):
        analysis.to_dataframe("absent", where=where, wrap_longitude=wrap)


@pytest.mark.parametrize(("command", "output"), [("grid", "a.nc"), ("plot", "a.png")])
def test_a_command_refuses_both_conventions(folder, tmp_path, cli, command, output):
    where = "-10 < longitude < 350"
    status, _, error = cli(command, folder, "-o", tmp_path / output, "--where", where)
    assert (status, error.count("from -180 to 180, or all from 0 to 360")) == (2, 1)


def test_a_map_shows_both_sides_of_greenwich(folder):
    def painted(where):
        axes = plot_map(folder, where=where, sigma0="mid", bbox=(-3, -13, 3, -8)).axes[0]
        return sum(image.get_array().count() for image in axes.images)

    assert painted("-10 < longitude < 10") == painted(None)


def test_a_value_may_start_with_a_minus(folder, tmp_path, cli):
    options = "--where", "-3<latitude<3", "--bbox", "-1e1", "-10.", "1e1", "10"
    assert cli("grid", folder, "-o", tmp_path / "a.nc", *options)[::2] == (0, "")
    assert xr.load_dataset(tmp_path / "a.nc").attrs["where"] == "-3<latitude<3"
    options = "--title", "-5°C", "--sigma0", "mid", "--limits", "-3e1", "-1e0"
    assert cli("plot", folder, "-o", tmp_path / "a.png", *options)[::2] == (0, "")


def test_no_match_names_where_if_that_is_the_cause(folder, products):
    points = points_near(cells_of(products), 20)
    with pytest.warns(UserWarning, match="^where='quality > 3' rejects every wind") as caught:
        assert analysis.collocate(folder, points, where="quality > 3").empty
    assert "minutes" not in str(caught[0].message)
    with pytest.warns(UserWarning, match="with or without where='quality > 3'.*max_minutes"):
        analysis.collocate(folder, points.assign(latitude=80), where="quality > 3")


ONE = [np.array, xr.DataArray, lambda value: np.array([value])[0], lambda v: pd.Series([v])[0]]
MANY = [np.array, xr.DataArray, pd.Series, pd.Index, lambda values: [*map(xr.DataArray, values)]]


@pytest.mark.parametrize("one", ONE)
def test_single_values_in_any_form(folder, products, tmp_path, one):
    def results(given):
        common = {"where": "wind_speed > 3", "during": "1993-03-14", "errors": "warn"}
        common = {name: given(value) for name, value in common.items()}
        source, wrap = given(str(folder)), {"wrap_longitude": given(True)}
        points = points_near(cells_of(products), 20)
        limits = {"max_km": given(30), "max_minutes": given(20.5), "nearest": given(True)}
        boxes = {"resolution": given(2.5), "period": given("month"), "by_direction": given(True)}
        figure = plot_map(source, sigma0=given("mid"), title=given("Storm"), **common)
        assert len(ers_wsc.open(source)) == 12 * len(ers_wsc.find_tapes(source)) == 12
        return (
            analysis.to_dataframe(source, variables=given("kp"), **common, **wrap),
            analysis.collocate(source, points, **limits, **common, **wrap),
            analysis.grid(source, **boxes, **common, **wrap).to_dataframe(),
            pd.Series(figure.axes[0].get_title()),
        )

    for result, wanted in zip(results(one), results(lambda value: value), strict=True):
        assert len(wanted)
        assert result.equals(wanted)
    assert convert(folder, one(str(tmp_path / "a.csv"))) == 12


@pytest.mark.parametrize("many", MANY)
def test_lists_in_any_form(folder, many):
    def results(given):
        times = np.array(["1993-03-13T23:58", "1993-03-14T00:03"], "M8[ns]")
        common = {"bbox": given([-1.2, -4.6, 0.4, 9.0]), "during": given(times)}
        sources = given([str(folder)])
        figure = plot_map(sources, limits=given([2.0, 9.0]), time=given(times), **common)
        return (
            analysis.to_dataframe(sources, variables=given(["kp", "quality"]), **common),
            analysis.grid(sources, crop=True, **common).to_dataframe(),
            analysis.passes(sources, **common)[0].wind_speed.to_pandas(),
            pd.Series([figure.axes[0].get_title(), figure.axes[0].get_xlim()]),
        )

    for result, wanted in zip(results(many), results(list), strict=True):
        assert len(wanted)
        assert result.equals(wanted)


@pytest.mark.parametrize("kind", ["f8", "f4", "i2"])
def test_a_box_made_of_a_datasets_own_extremes(folder, products, kind):
    cells = xr.open_dataset(folder).isel(product=1, cell=slice(0, 6), row=slice(0, 6))
    if kind != "i2":
        cells = cells.isel(cell=slice(1, 5), row=slice(1, 5))
    east, north = cells.longitude.astype(kind), cells.latitude.astype(kind)
    table = analysis.to_dataframe(folder, bbox=(east.min(), north.min(), east.max(), north.max()))
    assert len(table) == cells.wind_speed.size


def test_a_pair_of_timestamps_ends_at_its_second_instant(folder):
    days = pd.date_range("1993-03-13", periods=2)
    assert len(ers_wsc.open(folder).select(during=(days[0], days[1]))) == 5
    assert len(ers_wsc.open(folder).select(during=(days[0], days[1].date()))) == 12


def test_an_edit_of_a_pass_is_kept(folder):
    [swath], [untouched] = analysis.passes(folder), analysis.passes(folder, wrap_longitude=True)
    swath.wind_speed.values[swath.wind_speed.values > 10] = np.nan
    swath["sigma0"][0, 0, 0] = 1
    swath["longitude"][1] = 7
    assert (swath.wind_speed.max(), swath.sigma0[0, 0, 0], swath.longitude[1, 5]) == (10, 1, 7)
    assert untouched.wind_speed.max() > 10


def test_a_pass_from_a_file_object_can_be_copied(folder):
    with (folder / DATA).open("rb") as file, warnings.catch_warnings(action="ignore"):
        [swath] = analysis.passes(io.BufferedReader(file))
        copy = swath.copy(deep=True)
        xr.testing.assert_identical(copy, swath)
    copy["wind_speed"][0, 0] = -1
    assert (copy.wind_speed[0, 0], swath.wind_speed[0, 0] == -1) == (-1, False)


@pytest.mark.parametrize("stored", [-999_999_999, -180_001, 360_001])
def test_a_longitude_out_of_range_is_not_wrapped(tmp_path, products, cli, stored):
    products[2].cells["longitude"][3, 4] = stored
    folder = tape_of(tmp_path / "tape", products)
    said = "1 cell has no valid position and is kept as stored"

    def converted(name, read):
        convert(folder, tmp_path / name, wrap_longitude=True)
        return read(tmp_path / name)

    for make in (
        lambda: analysis.to_dataframe(folder, wrap_longitude=True),
        lambda: analysis.passes(folder, wrap_longitude=True)[0].load(),
        lambda: converted("a.parquet", pd.read_parquet),
        lambda: converted("a.nc", xr.load_dataset),
    ):
        with pytest.warns(ers_wsc.TapeWarning, match=f"record 4.*{said}") as caught:
            longitudes = make().longitude.to_numpy().ravel()
        assert len(caught) == 1
        assert longitudes[2 * 361 + 3 * 19 + 4] == pytest.approx(stored / 1000, rel=1e-12)
        assert np.count_nonzero(abs(longitudes) > 2) == 1
    status, _, error = cli("passes", folder, "-o", tmp_path / "passes", "--wrap-longitude")
    assert (status, error.count(said)) == (0, 1)


@pytest.mark.parametrize("axis", ["latitude", "longitude"])
def test_a_cell_with_no_angles_may_lie_on_the_equator_or_the_meridian(tmp_path, products, axis):
    steps = 10 * np.arange(361).reshape(19, 19)  # Only the first cell is all zeros.
    position = {"latitude": steps, "longitude": steps, axis: 0}
    folder = tape_of(tmp_path, [changed(products[0], wind_speed=50, incidence_angle=0, **position)])
    with pytest.warns(ers_wsc.TapeWarning, match="1 cell has no valid position and is left out"):
        assert len(analysis.to_dataframe(folder, bbox=(0, 0, 10, 10))) == 360


def test_a_table_warns_of_a_row_of_zeros_that_it_holds(tmp_path, products):
    folder = tape_of(tmp_path, [products[0], zeroed(products[1], 7)])
    with pytest.warns(ers_wsc.TapeWarning, match="19 cells have no valid .* kept as stored"):
        assert len(analysis.to_dataframe(folder)) == 2 * 361
    assert len(analysis.to_dataframe(folder, where="row != 7")) == 2 * 18 * 19
