"""`where` keeps the cells that pass, and `crop` keeps the boxes that a `bbox` touches."""

import tracemalloc

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from ers_wsc.plot import plot_map
from tests.analysis.brute_force import (
    assert_grid,
    assert_matches,
    cells_of,
    changed,
    points_near,
    tape_of,
)
from tests.support import expected
from tools.tapes.orbit_tape import orbit_products

# Each filter has a function that marks the passing cells, using the builder's own values.
TESTS = {
    "num_beams == 3 and quality <= 3 and kp_mid < 100": lambda a: (
        ~np.isnan(a["sigma0"]).any(axis=1) & (a["kp"][:, 1] < 100)
    ),
    "wind_speed != 6.8": lambda a: (a["wind_speed"] < 6.7) | (a["wind_speed"] > 6.9),
    " 3 <= wind_speed < 2.5e1\n and (sigma0_aft > -20)": lambda a: (
        (a["wind_speed"] >= 3) & (a["wind_speed"] < 25) & (a["sigma0"][:, 2] > -20)
    ),
    "product >= 2 and product < 9 and cell > 4": lambda a: (
        np.isin(np.arange(12), range(2, 9))[:, None, None] & (np.indices((19, 19))[1] > 4)
    ),
}


@pytest.mark.parametrize("where", TESTS)
def test_only_the_cells_that_pass(folder, products, where):
    cells = cells_of(products)[TESTS[where](expected(products)).ravel()]
    table = analysis.to_dataframe(folder, where=where, variables=["wind_speed"])
    for name in ("product", "row", "cell", "wind_speed"):
        np.testing.assert_array_equal(table[name], cells[name])
    means = analysis.grid(folder, where=where)
    assert_grid(means, cells)
    points = points_near(cells_of(products), 40)
    matches = analysis.collocate(folder, points, where=where, nearest=True)
    assert_matches(matches, cells, points, nearest=True)
    assert {each.attrs["where"] for each in (table, means, matches)} == {" ".join(where.split())}


@pytest.mark.parametrize("where", ["longitude < 0", "product == 1", "eastward_wind > 0"])
def test_a_filtered_grid_is_the_grid_of_the_filtered_table(folder, where):
    options = {"where": where, "bbox": (-1, -5, 1.1, 20.1), "wrap_longitude": True}
    table = analysis.to_dataframe(folder, **options)
    unfiltered = analysis.to_dataframe(folder, **options | {"where": None})
    assert table.wind_speed.sum() == unfiltered.query(where).wind_speed.sum()
    cells = table.assign(row_time=table.row_time.dt.tz_localize(None))
    assert_grid(analysis.grid(folder, **options), cells, wrap=True)


def test_a_missing_entry_fails_every_comparison(tmp_path, products):
    products[2].entry = {(170, 170): " "}
    table = analysis.to_dataframe(tape_of(tmp_path, products), where="quality != 9")
    assert set(table["product"]) == set(range(12)) - {2}


@pytest.mark.parametrize(
    "where",
    [
        *("", "speed > 3", "wind_speed", "wind_speed = 3", "wind_speed > kp_mid", "3 < 4"),
        *(
            "row < 3 or row > 5",
            "row < 3 & cell > 5",
            "not row < 3",
            "row in (1, 2)",
            "row < 3 # x",
        ),
        *("station == 'Kiruna'", "time > 3", "kp < 3", "ascending == True", "row < 1 + 2"),
        *("row < __import__('os').getpid()", "row < 1j", "row < 3\0"),
        pytest.param("(" * 999, id="deep"),
    ],
)
def test_a_mistake_lists_the_columns(where):
    with pytest.raises(ValueError, match=r"cannot be read.*num_beams, ascending, quality"):
        analysis.to_dataframe("absent", where=where)


@pytest.mark.parametrize(("command", "name"), [("grid", "a.nc"), ("plot", "a.png")])
def test_a_mistake_is_misuse(folder, tmp_path, cli, command, name):
    status, _, error = cli(command, folder, "-o", tmp_path / name, "--where", "speed > 3")
    assert (status, "kp_mid" in error, (tmp_path / name).exists()) == (2, True, False)


def test_a_map_draws_only_what_passes(folder, products):
    def painted(source, where):
        axes = plot_map(source, where=where, sigma0="mid", bbox=(-3, -13, 3, -8)).axes[0]
        assert ("where " + str(where) in axes.get_title()) == bool(where)
        return sum(image.get_array().count() for image in axes.images)

    product = ers_wsc.open(folder)[0]
    share = painted(product, "row < 5 and quality == 3") / painted(product, None)
    assert share == pytest.approx(5 / 19, abs=0.01)
    with pytest.raises(ValueError, match="no cell satisfies quality > 3"):
        plot_map(folder, where="quality > 3")


@pytest.fixture(scope="module")
def orbits(tmp_path_factory):
    return tape_of(tmp_path_factory.mktemp("orbits"), orbit_products(400))


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize(
    ("bbox", "longitudes", "latitudes"),
    [
        ((-25, 45, -10.2, 54.9), (-24.75, -10.25), (45.25, 54.75)),
        ((-25, 45, -10, 55), (-24.75, -10.25), (45.25, 54.75)),
        ((-25, 45, -9.999, 55.001), (-24.75, -9.75), (45.25, 55.25)),
        ((170, -60.1, -165.1, 90), (170.25, 194.75), (-60.25, 89.75)),
        ((350.1, -90, 10.1, 0.3), (350.25, 370.25), (-89.75, 0.25)),
        ((-180, 70, 180, 89), (-179.75, 179.75), (70.25, 88.75)),
    ],
)
def test_a_crop_is_part_of_the_whole(orbits, bbox, longitudes, latitudes, wrap):
    options = {"bbox": bbox, "by_direction": True}
    part = analysis.grid(orbits, crop=True, wrap_longitude=wrap, **options).compute()
    whole = analysis.grid(orbits, **options).compute()
    for axis, (first, last) in {"longitude": longitudes, "latitude": latitudes}.items():
        np.testing.assert_array_equal(part[axis], np.arange(first, last + 0.1, 0.5))
    assert part["count"].sum() == whole["count"].sum() > 0
    same = whole.sel(longitude=part.longitude.to_numpy() % 360, latitude=part.latitude)
    xr.testing.assert_equal(part, same.assign_coords(longitude=part.longitude))


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_the_command_records_the_box_and_the_test(orbits, tmp_path, cli, suffix):
    options = "--bbox", 170, -60, -165, 60, "--crop", "--where", "num_beams == 3"
    assert cli("grid", orbits, "-o", tmp_path / f"a{suffix}", *options)[::2] == (0, "")
    attrs = xr.load_dataset(tmp_path / f"a{suffix}").attrs
    edges = [attrs[f"geospatial_{axis}_{end}"] for end in ("min", "max") for axis in ("lon", "lat")]
    assert (edges, attrs["where"]) == ([170, -60, 195, 60], "num_beams == 3")
    status, _, error = cli("grid", orbits, "-o", tmp_path / "b.nc", "--crop")
    assert (status, "needs a bbox" in error) == (2, True)


def test_a_fine_crop_takes_little_memory(orbits):
    means = analysis.grid(orbits, resolution=0.05, bbox=(-25, 45, -10, 55), crop=True)
    tracemalloc.start()
    try:
        assert means.compute()["count"].sum() > 0
        assert tracemalloc.get_traced_memory()[1] < 50 << 20  # The globe would take 1 GB.
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("resolution", [1, 0.2, 1 / 3])
def test_tiles_fit_together(folder, products, resolution):
    def tile(*bbox, crop=True):
        options = {"bbox": bbox, "crop": crop, "resolution": resolution}
        return analysis.grid(folder, **options)[["wind_speed", "count"]]

    winds = cells_of(products).dropna(subset="wind_speed")
    winds = winds[(winds.latitude >= -12) & (winds.latitude < 8)]
    assert (winds.longitude == 0).any()  # These winds lie on the edge between two tiles.
    boxes = [(west, south, west + 2, south + 10) for west in (-2, 0) for south in (-12, -2)]
    joined = xr.combine_by_coords([tile(*box) for box in boxes], combine_attrs="drop")
    xr.testing.assert_equal(joined, tile(-2, -12, 2, 8))
    assert joined["count"].sum() == len(winds)
    assert sum(tile(*box, crop=False)["count"].sum() for box in boxes) == len(winds)


@pytest.mark.parametrize(
    ("bbox", "shape", "count"),
    [
        ((0, 80, 360, 90), (10, 360), 361),  # The pole and the full circle stay whole.
        ((-180, 80, 180, 90), (10, 360), 361),
        ((170, 80, 180, 90), (10, 10), 0),
        ((180, 90, 180, 90), (1, 1), 361),
    ],
)
def test_edges_at_the_pole_and_the_date_line(tmp_path, products, bbox, shape, count):
    polar = changed(products[0], latitude=90_000, longitude=180_000, wind_speed=50)
    means = analysis.grid(tape_of(tmp_path, [polar]), bbox=bbox, crop=True, resolution=1)
    assert (means["count"].shape[1:], means["count"].sum()) == (shape, count)


def test_a_north_edge_is_left_out_only_where_a_box_starts(tmp_path, products):
    folder = tape_of(tmp_path, [changed(products[0], latitude=10_500, wind_speed=50)])
    for resolution, count in ((0.5, 0), (1, 361)):
        means = analysis.grid(folder, bbox=(-5, 0, 5, 10.5), resolution=resolution)
        assert means["count"].sum() == count
