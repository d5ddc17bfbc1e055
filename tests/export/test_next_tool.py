"""Other tools read the outputs correctly. Each entry of the table in docs/outputs.md is tested."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace

import cf_xarray  # noqa: F401
import duckdb
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ers_wsc.export import convert
from tests.support import expected, may_skip
from tools.tapes.tape_builder import SyntheticTape, random_products

SUFFIXES = [".nc", ".zarr", ".parquet", ".csv"]
PRODUCTS = random_products(5)
for each in PRODUCTS:
    each.cells["confidence"][:] = 0
PRODUCTS[3:] = [replace(each, entry={(113, 114): "MS"}) for each in PRODUCTS[3:]]
pytestmark = pytest.mark.filterwarnings("ignore:String dimension length mismatch")
WANTED = expected(PRODUCTS)
STATIONS = ["Kiruna"] * 3 + ["Maspalomas"] * 2


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """Return a folder with tapes a and b, the outputs of each, and all.SUFFIX made from both."""
    folder = tmp_path_factory.mktemp("outputs")
    SyntheticTape(PRODUCTS[:3], volume_id="A").write(folder / "a")
    SyntheticTape(PRODUCTS[3:], volume_id="LONGER").write(folder / "b")
    for suffix in SUFFIXES:
        for name, tapes in (("a", "a"), ("b", "b"), ("all", "ab")):
            convert([folder / tape for tape in tapes], folder / f"{name}{suffix}")
    return folder


def run(*command):
    if may_skip(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done
    return done.stdout


def joined(first, second):
    return xr.concat([first, second], "product")


def with_gaps(dataset):
    cells = dataset.stack(point=("product", "row", "cell"))
    return cells.dropna("point", subset=["wind_speed"]).unstack()


STEPS = {
    "join": joined,
    "subset": lambda first, _: first.isel(product=[2, 0], beam=1),
    "mask": lambda first, _: first.where(first.wind_speed > 20),
    "stack": lambda first, _: with_gaps(first),
    "average": lambda first, _: first.coarsen(row=2, boundary="trim").mean(),
    "sum": lambda first, _: first.coarsen(row=19).sum(),
}
SAVES = {
    "netcdf": lambda dataset, path: dataset.to_netcdf(path),
    "zarr2": lambda dataset, path: dataset.to_zarr(path, zarr_format=2),
    "zarr3": lambda dataset, path: dataset.to_zarr(path, zarr_format=3),
}


def assert_saves(dataset, save, folder):
    path = folder / ("saved.nc" if save == "netcdf" else "saved.zarr")
    SAVES[save](dataset, path)
    saved = xr.load_dataset(path)
    for name, variable in dataset.variables.items():
        values = saved[name].values
        if variable.dtype.kind == "f":
            np.testing.assert_allclose(values, variable, rtol=1e-15, err_msg=name)
        elif variable.dtype.kind in "OU":  # A gap in text is saved as an empty string.
            np.testing.assert_array_equal(values, np.where(variable.isnull(), "", variable), name)
        else:
            np.testing.assert_array_equal(values, variable, name)
    return saved


@pytest.mark.filterwarnings("error::xarray.SerializationWarning", "ignore:.*Zarr (format 3|V3)")
@pytest.mark.parametrize(
    ("step", "save"), [*((step, "netcdf") for step in STEPS), ("stack", "zarr2"), ("sum", "zarr3")]
)
def test_what_is_computed_from_the_engine_is_saved_as_computed(outputs, tmp_path, step, save):
    assert_saves(STEPS[step](*(xr.open_dataset(outputs / n) for n in "ab")), save, tmp_path)


@pytest.mark.filterwarnings("ignore:.*Zarr (format 3|V3)")
@pytest.mark.parametrize(
    ("suffix", "save"),
    [
        (".nc", "netcdf"),
        (".nc", "zarr2"),
        (".nc", "zarr3"),
        (".zarr", "netcdf"),
        (".zarr", "zarr2"),
    ],
)
def test_joined_outputs_are_saved_whole(outputs, tmp_path, suffix, save):
    both = joined(*(xr.open_dataset(outputs / f"{name}{suffix}") for name in "ab"))
    saved = assert_saves(both, save, tmp_path)
    assert saved.station.values.tolist() == STATIONS
    assert saved.volume_id.values.tolist() == ["A"] * 3 + ["LONGER"] * 2


@pytest.mark.filterwarnings("ignore::xarray.SerializationWarning")
@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_gaps_in_physical_values_are_saved_as_gaps(outputs, tmp_path, suffix):
    dataset = xr.open_dataset(outputs / f"a{suffix}")
    others = [name for name, variable in dataset.data_vars.items() if variable.dtype.kind != "f"]
    saved = assert_saves(with_gaps(dataset.drop_vars(others)), "netcdf", tmp_path)
    for name in ("latitude", "longitude"):
        np.testing.assert_array_equal(saved[name].isnull(), np.isnan(WANTED["wind_speed"][:3]))


@pytest.mark.filterwarnings("ignore:.*Zarr (format 3|V3)")
@pytest.mark.parametrize(
    ("suffix", "step", "save"),
    [(".nc", "sum", "netcdf"), (".nc", "stack", "netcdf"), (".zarr", "stack", "zarr3")],
)
def test_after_drop_encoding_anything_is_saved_as_computed(outputs, tmp_path, suffix, step, save):
    dataset = xr.open_dataset(outputs / f"a{suffix}").drop_encoding()
    assert_saves(STEPS[step](dataset, None), save, tmp_path)


@pytest.mark.parametrize("step", ["average", "sum"])
def test_what_is_computed_from_netcdf_is_saved_as_computed(outputs, tmp_path, step):
    dataset = xr.open_dataset(outputs / "a.nc")[["wind_speed", "sigma0", "kp", "eastward_wind"]]
    assert_saves(STEPS[step](dataset, None), "netcdf", tmp_path)


@pytest.mark.parametrize("chunks", [None, {}])
def test_a_mean_over_products_keeps_its_time(outputs, tmp_path, chunks):
    winds = xr.open_dataset(outputs / "a", chunks=chunks)[["wind_speed", "start_time"]]
    assert_saves(winds.coarsen(product=2, boundary="trim").mean(), "netcdf", tmp_path)


def test_a_lazy_zarr_store_is_saved_again(outputs, tmp_path):
    assert_saves(xr.open_zarr(outputs / "all.zarr"), "zarr2", tmp_path)


@pytest.mark.parametrize("name", ["a", "a.nc", "a.zarr"])
def test_cf_xarray_finds_the_cells(outputs, name):
    with xr.open_dataset(outputs / name) as dataset:
        for key in ("latitude", "longitude", "time", "wind_speed"):
            assert dataset.cf[key].name == key


def test_zarr_has_every_chunk(tmp_path):
    """The specification leaves a missing chunk undefined where there is no fill value."""
    products = random_products(130)
    for product in products:
        product.cells["confidence"][:] = 0
    convert(SyntheticTape(products).write(tmp_path / "tape"), tmp_path / "a.zarr")
    arrays = list(tmp_path.glob("a.zarr/*/.zarray"))
    assert len(arrays) > 40
    for path in arrays:
        array = json.loads(path.read_text())
        counts = -(-np.array(array["shape"]) // array["chunks"])
        keys = {".".join(map(str, index)) for index in np.ndindex(*counts)}
        assert set(os.listdir(path.parent)) == keys | {".zarray", ".zattrs"}


@pytest.mark.package
def test_zarr_2(outputs, tmp_path):
    install = ["install", "--quiet", "--target", tmp_path, "zarr>=2.18,<3", "numcodecs<0.16"]
    run(sys.executable, "-m", "pip", *install)
    code = f"""
import sys; sys.path.insert(0, {str(tmp_path)!r})
import numpy, zarr
assert zarr.__version__.startswith("2.")
group = getattr(zarr, sys.argv[1])(sys.argv[2], mode="r")
numpy.savez(sys.argv[3], **{{name: array[:] for name, array in group.arrays()}})
"""
    for opener in ("open_group", "open_consolidated"):
        run(sys.executable, "-c", code, opener, outputs / "all.zarr", tmp_path / "read.npz")
        with np.load(tmp_path / "read.npz") as arrays:
            for name, values in WANTED.items():
                np.testing.assert_array_equal(arrays[name].astype(values.dtype), values, name)
            assert arrays["source_index"].tolist() == [0, 0, 0, 1, 1]
            assert arrays["station"].tolist() == STATIONS


def test_ncdump_shows_dates(outputs):
    data = run("ncdump", "-t", "-v", "start_time", outputs / "all.nc").partition("data:")[2]
    shown = pd.to_datetime(re.findall(r'"(.*?)"', data), format="mixed")
    np.testing.assert_array_equal(shown, WANTED["time"].astype("M8[s]"))


def test_cdo_treats_each_product_as_a_time_step(outputs):
    speed = ["-selname,wind_speed", outputs / "all.nc"]
    times = np.array(run("cdo", "-s", "showtimestamp", *speed).split(), "M8[s]")
    np.testing.assert_array_equal(times, WANTED["time"].astype("M8[s]"))
    values = run("cdo", "-s", "outputf,%.1f", "-setmisstoc,-1", *speed).split()
    wanted = np.nan_to_num(WANTED["wind_speed"], nan=-1)
    np.testing.assert_array_equal(np.array(values, float), wanted.ravel())


def test_nco_joins_and_cuts(outputs, tmp_path):
    run("ncrcat", outputs / "a.nc", outputs / "b.nc", tmp_path / "both.nc")
    both, wanted = xr.load_dataset(tmp_path / "both.nc"), xr.load_dataset(outputs / "all.nc")
    xr.testing.assert_equal(both.drop_vars("source_index"), wanted.drop_vars("source_index"))
    assert "joined" in both.source_index.comment

    run("ncks", "-d", "product,1,3", "-v", "sigma0", tmp_path / "both.nc", tmp_path / "cut.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "cut.nc").sigma0, wanted.sigma0[1:4])


@pytest.mark.parametrize(
    "name", ['NETCDF:"{}/all.nc":wind_speed', 'ZARR:"{}/all.zarr":/wind_speed']
)
def test_gdal_reads_a_product_as_a_band(outputs, tmp_path, name):
    choice = [name.format(outputs) + ":3"] if "ZARR" in name else ["-b", 4, name.format(outputs)]
    options = ["--config", "GDAL_NETCDF_BOTTOMUP", "NO", "-unscale", "-ot", "Float64"]
    run("gdal_translate", *options, "-of", "ENVI", *choice, tmp_path / "band")
    band = np.fromfile(tmp_path / "band").reshape(19, 19)
    missing = float(re.search(r"ignore value = (.*)", (tmp_path / "band.hdr").read_text())[1])
    np.testing.assert_allclose(np.where(band == missing, np.nan, band), WANTED["wind_speed"][3])


def test_gdal_reads_csv_as_points(outputs):
    options = ["X_POSSIBLE_NAMES=longitude", "-oo", "Y_POSSIBLE_NAMES=latitude"]
    shown = run("ogrinfo", "-al", "-fid", 1, "-oo", *options, outputs / "all.csv")
    assert ("Feature Count: 1805" in shown, "POINT (358 -12)" in shown) == (True, True)


@pytest.mark.parametrize("suffix", [".parquet", ".csv"])
@pytest.mark.parametrize("tool", ["pandas", "duckdb"])
def test_tables(outputs, tool, suffix):
    path = outputs / f"all{suffix}"
    if tool == "duckdb":
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
            table = database.sql(f"from '{path}'").to_arrow_table().to_pandas()
    elif suffix == ".csv":
        table = pd.read_csv(path, parse_dates=["time"])
    else:
        table = pd.read_parquet(path)
    np.testing.assert_array_equal(table.wind_speed, WANTED["wind_speed"].ravel())
    np.testing.assert_array_equal(table.sigma0_mid, WANTED["sigma0"][:, 1].ravel())
    np.testing.assert_array_equal(table.time[::361].dt.tz_convert(None), WANTED["time"])
    assert table.station[::361].tolist() == STATIONS
    assert table.product_id[::361].tolist() == [product.id.hex() for product in PRODUCTS]
