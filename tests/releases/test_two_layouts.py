"""Stored outputs of layout 1 can be used together with today's, as docs/upgrading.md says."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from tests.releases.test_outputs_0_2_0 import COMMANDS, FIXTURES, PRODUCTS
from tests.support import expected

WANTED = expected(PRODUCTS)
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*no catalogue:ers_wsc.TapeWarning", "ignore:String dimension length mismatch"
)


@pytest.fixture
def old_and_new(tmp_path, cli):
    """Gives the paths of the output of layout 1 and of today's, by name."""
    shutil.unpack_archive(FIXTURES / "outputs.zip", tmp_path / "old")

    def paths(name):
        command, *flags = COMMANDS[name].split()
        assert cli(command, FIXTURES / "tapes", "-o", tmp_path / name, *flags)[0] == 0
        return [tmp_path / "old" / name, tmp_path / name]

    return paths


def assert_twice(dataset):
    for name, values in WANTED.items():
        twice = np.concatenate([values, values])
        if values.dtype.kind == "f":  # Unpacking layout 1 can change the last bit.
            np.testing.assert_allclose(dataset[name], twice, rtol=1e-15, err_msg=name)
        else:
            np.testing.assert_array_equal(dataset[name], twice, name)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", ["winds.nc", "winds.zarr"])
def test_xarray_joins_the_outputs_of_convert(old_and_new, tmp_path, name, order):
    both = xr.concat([xr.open_dataset(path) for path in old_and_new(name)[::order]], "product")
    assert_twice(both)
    both.drop_encoding().to_netcdf(tmp_path / "both.nc")
    assert_twice(xr.load_dataset(tmp_path / "both.nc"))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", ["grid.nc", "grid.zarr", "passes"])
def test_xarray_joins_grids_and_passes(old_and_new, name, order):
    paths = [min(path.iterdir()) if name == "passes" else path for path in old_and_new(name)]
    parts = [xr.load_dataset(path, decode_coords="all") for path in paths[::order]]
    options = {"data_vars": "minimal", "coords": "minimal", "compat": "equals"}
    both = xr.concat(parts, "row" if name == "passes" else "time", **options)
    assert both.wind_speed.count() == 2 * parts[0].wind_speed.count() > 0
    assert both.wind_speed.mean() == pytest.approx(parts[0].wind_speed.mean())


def test_a_new_dataset_is_appended_to_an_old_store(old_and_new):
    old, new = old_and_new("winds.zarr")
    xr.load_dataset(new).drop_encoding().to_zarr(old, append_dim="product")
    assert_twice(xr.load_dataset(old))


def test_the_dataset_of_a_tape_is_appended_to_an_old_store(old_and_new):
    old, _ = old_and_new("winds.zarr")
    dataset = xr.open_dataset(ers_wsc.open_archive(FIXTURES / "tapes"), drop_variables="duplicate")
    dataset["source_index"] = "product", np.array([0, 0, 1], np.int32)
    dataset.to_zarr(old, append_dim="product")
    assert_twice(xr.load_dataset(old))


def test_a_new_grid_is_appended_to_an_old_store(tmp_path):
    """The store stands for a grid that an earlier release made in Python, with no encoding."""
    means = analysis.grid(FIXTURES / "tapes", resolution=10)
    means.drop_encoding().to_zarr(tmp_path / "old.zarr", zarr_format=2)
    means.to_zarr(tmp_path / "old.zarr", append_dim="time")
    both = xr.load_dataset(tmp_path / "old.zarr")
    np.testing.assert_array_equal(both.wind_speed, np.concatenate([means.wind_speed] * 2))
    np.testing.assert_array_equal(both.time, np.concatenate([means.time] * 2))


@pytest.mark.parametrize("order", [1, -1])
def test_pandas_and_duckdb_read_both_layouts(old_and_new, order):
    paths = [str(path) for path in old_and_new("winds.parquet")[::order]]
    names = "wind_speed, missing_packets_mid, num_beams, quality"
    in_sql = duckdb.sql(f"SELECT {names} FROM read_parquet({paths})").df()
    for table in (pd.read_parquet(paths), in_sql):
        beams = (~np.isnan(WANTED["sigma0"])).sum(axis=1)
        for name, values in (
            ("wind_speed", WANTED["wind_speed"]),
            ("missing_packets_mid", WANTED["missing_packets"][:, 1]),
            ("num_beams", beams),
        ):
            np.testing.assert_array_equal(table[name], np.tile(values.ravel(), 2), name)
        assert table.quality.count() == 2 * 2 * 361  # The second tape has no catalogue.
