"""Run the manual's recipes for cdo, NCO, GDAL and Zarr, and compare their results with numpy."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.spatial import KDTree

import ers_wsc
from tests.analysis.brute_force import MEANS, MEASURED, cells_of, changed, needs_measured, tape_of
from tests.support import needs
from tools import ROOT
from tools.tapes.orbit_tape import orbit_products

EXAMPLE = ROOT / "examples/tape"
TAPES = [
    pytest.param(EXAMPLE, 2, id="example"),
    pytest.param(MEASURED / "tape", 5, id="measured", marks=needs_measured),
]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def recipe(word, page="outputs.md"):
    """Return the one block of code on a page that contains `word`."""
    blocks = re.findall(r"(?ms)^```\w+\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"))
    [block] = [block for block in blocks if word in block]
    return block


def run(script, tapes=None):
    """Run a recipe in a shell that has our command, where the folder `tapes` is the given one."""
    if tapes:
        Path("tapes").symlink_to(tapes)
    script = f'ers-wsc() {{ "{sys.executable}" -m ers_wsc "$@"; }}\n{script}'
    done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done
    return done.stdout


def pixels_of(image):
    run(f"gdal_translate -of XYZ {image} pixels.xyz")
    pixels = pd.read_csv("pixels.xyz", sep=" ", names=["longitude", "latitude", "value"])
    return pixels[pixels.value < 1e36]  # An empty pixel has NetCDF's default fill value.


def in_km(places):
    north, east = (np.radians(np.ravel(places[axis])) for axis in ("latitude", "longitude"))
    x, y = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east)
    return 6371 * np.column_stack([x, y, np.sin(north)])


@needs("cdo")
@pytest.mark.parametrize(("tape", "count"), TAPES)
def test_cdo_gives_each_pass_its_date_and_its_winds(tmp_path, tape, count):
    run(recipe("mergetime"), tape)
    maps = xr.load_dataset("maps.nc").rename(lat="latitude", lon="longitude")
    swaths = [xr.load_dataset(path) for path in sorted(tmp_path.glob("passes/*"))]
    starts = np.array([swath.time.values[0] for swath in swaths], "M8[s]")
    assert maps.sizes["time"] == len(starts) == count
    assert abs(maps.time.values - starts).max() < np.timedelta64(1, "ms")
    assert run("cdo -s showtimestamp maps.nc").split() == starts.astype(str).tolist()
    for number, swath in enumerate(swaths):
        for name in MEANS:
            boxes = maps[name][number].to_series().dropna().reset_index()
            km, nearest = KDTree(in_km(swath)).query(in_km(boxes), 9)
            around = swath[name].values.ravel()[nearest]
            assert (len(boxes) > 100, km[:, 0].max() < 20) == (True, True)
            low, high = np.nanmin(around, axis=1), np.nanmax(around, axis=1)
            assert boxes[name].between(low - 1e-9, high + 1e-9).all()


@needs("cdo")
def test_cdo_keeps_a_north_wind(tmp_path):
    directions = np.where(np.indices((19, 19)).sum(axis=0) % 2, 1, 179)  # 2° and 358°
    products = [changed(p, wind_speed=50, wind_direction=directions) for p in orbit_products(2)]
    run(recipe("mergetime"), tape_of(tmp_path / "t", products))
    winds = xr.load_dataset("maps.nc")
    assert "wind_direction" not in winds
    np.testing.assert_allclose(winds.northward_wind.to_series().dropna(), -10, atol=0.01)
    assert winds.northward_wind.count() > 100


@needs("ncra")
def test_nco_averages_daily_grids():
    run(recipe("ncra "), EXAMPLE)
    days, mean = xr.load_dataset("days.nc"), xr.load_dataset("mean.nc")
    assert list(mean.time_bounds.values[0]) == list(pd.to_datetime(["1993-03-13", "1993-03-15"]))
    for axis in ("latitude", "longitude"):
        np.testing.assert_array_equal(mean[axis], days[axis])
    for name in MEANS:
        wanted = np.ma.masked_invalid(days[name].values).mean(axis=0).filled(np.nan)
        assert np.isfinite(wanted).sum() > 1000
        np.testing.assert_array_equal(mean[name][0], wanted)


@needs("ncwa")
@pytest.mark.parametrize(("tape", "count"), TAPES)
def test_nco_averages_each_product(tape, count):
    run(recipe("ncwa "), tape)
    tape, means = ers_wsc.open(tape), xr.load_dataset("products.nc")
    assert set(means.variables) == {"time", *MEANS}  # A mean of longitudes could be wrong.
    wanted = cells_of(tape).groupby("product")[MEANS].mean()
    np.testing.assert_array_equal(means.time, tape.read("time")["time"])
    for name in MEANS:
        np.testing.assert_allclose(means[name], wanted[name], atol=1e-12)


@needs("gdalwarp")
@pytest.mark.parametrize(("tape", "count"), TAPES)
def test_gdal_puts_every_wind_of_a_pass_in_its_place(tmp_path, cli, tape, count):
    assert cli("passes", tape, "-o", "passes")[0] == 0
    paths = sorted(tmp_path.glob("passes/*"))
    assert len(paths) == count
    run(recipe("-geoloc"))
    for path in paths:
        swath = xr.load_dataset(path)
        pixels, speeds = pixels_of(path.with_suffix(".tif")), swath.wind_speed.values.ravel()
        km, nearest = KDTree(in_km(swath)).query(in_km(pixels), 4)
        assert km[:, 0].max() < 20
        assert np.isclose(speeds[nearest], pixels[["value"]], atol=1e-5).any(axis=1).all()
        # A lone wind can lie between the centres of pixels, but no stretch may be missing.
        km, _ = KDTree(in_km(pixels)).query(in_km(swath)[~np.isnan(speeds)])
        assert np.mean(km > 60) < 0.001


@needs("gdallocationinfo")
def test_gdal_finds_a_western_longitude_in_a_wrapped_grid():
    *_, speed = run(recipe("gdallocationinfo"), EXAMPLE).split()
    cells = cells_of(ers_wsc.open(EXAMPLE))
    in_box = cells.query("47 <= latitude < 48 and 343 <= longitude < 344")
    assert float(speed) == pytest.approx(in_box.wind_speed.mean())


@needs("gdalwarp")
def test_gdal_warps_a_grid_to_a_polar_map(tmp_path, cli):
    from pyproj import Transformer

    products = orbit_products(6, 58)
    assert cli("grid", tape_of(tmp_path / "t", products), "-o", "GRID.nc", "--period=all")[0] == 0
    run(recipe("EPSG:3031"))
    pixels = pixels_of("south.tif")
    to_degrees = Transformer.from_crs("EPSG:3031", "EPSG:4326")
    north, east = to_degrees.transform(pixels.longitude, pixels.latitude)
    cells = cells_of(products)
    boxes = cells.groupby([cells.latitude // 0.5, cells.longitude // 0.5]).wind_speed.mean()
    wanted = boxes.reindex(zip(north // 0.5, east % 360 // 0.5, strict=True))
    assert len(pixels) > 100
    np.testing.assert_allclose(pixels.value, wanted, rtol=1e-6)


@needs("cdo", "ncra", "gdalwarp")
def test_the_recipes_run_one_after_another():
    page = (ROOT / "docs/outputs.md").read_text("utf-8")
    run("\n".join(re.findall(r"(?ms)^```(?:ba)?sh\n(.*?)^```", page)), EXAMPLE)
    for name in ("maps.nc", "mean.nc", "products.nc"):
        assert xr.load_dataset(name).wind_speed.count()
    assert len(list(Path("passes").glob("*.tif"))) == 2


@pytest.mark.filterwarnings("ignore:.*(Zarr (format 3|V3)|Consolidated metadata)")
@pytest.mark.parametrize("zarr_format", [2, 3])
@pytest.mark.parametrize("first_has_flag", [False, True])
def test_appending_with_and_without_the_flag(zarr_format, first_has_flag):
    def append(store, *datasets):
        datasets[0].to_zarr(store, zarr_format=zarr_format)
        datasets[1].to_zarr(store, append_dim="product")

    tape = ers_wsc.open(EXAMPLE)
    halves = [tape[:6], tape[6:]]
    archives = [ers_wsc.open_archive(half) for half in halves]
    mixed = [archives[0], halves[1]] if first_has_flag else [halves[0], archives[1]]
    append("winds.zarr", *map(xr.open_dataset, mixed))
    with pytest.raises(ValueError, match="conflicting sizes"):
        xr.open_zarr("winds.zarr")
    exec(recipe("consolidate_metadata", "upgrading.md"), {})
    append("without.zarr", *(xr.open_dataset(each, drop_variables="duplicate") for each in mixed))
    append("with.zarr", *map(xr.open_dataset, archives))
    for store in ("winds.zarr", "without.zarr", "with.zarr"):
        speeds = xr.open_zarr(store).wind_speed
        np.testing.assert_array_equal(speeds, tape.read()["wind_speed"])


@pytest.mark.parametrize("longitudes", [[353, 357.5, 2], [-7, -2.5, 2], [2, 357.5, 353]])
def test_the_storm_track_of_the_guide_crosses_greenwich(folder, longitudes):
    lines = re.findall(r">>> (.*)", recipe("np.unwrap", "guide.md"))
    code = "\n".join(lines).replace("[-19, -15.5, -12]", str(longitudes))
    code = code.replace("[47, 48.2, 49]", "[0, 0, 0]").replace("max_km=200", "max_km=400")
    names = {"pd": pd, "np": np, "analysis": ers_wsc.analysis, "tapes": folder}
    exec(code, names)
    eastward = (names["track"].longitude + 180) % 360 - 180
    assert eastward.between(-7, 2).all()
    assert len(names["near"])


def test_daily_deviations_combine_into_that_of_the_whole():
    options = {"variables": ["wind_speed", "wind_speed_std"], "resolution": 90}
    names = {"days": ers_wsc.analysis.grid(EXAMPLE, **options).compute()}
    assert (names["days"]["count"] > 0).all("time").any()
    exec(recipe("weighted", "analysis.md"), names)
    cells = cells_of(ers_wsc.open(EXAMPLE))
    boxes = cells.groupby([cells.latitude // 90, cells.longitude // 90]).wind_speed
    np.testing.assert_allclose(names["std"].to_series().dropna(), boxes.std(ddof=0))
