"""Test the commands `passes` and `grid`, and read their files with other tools."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

import cf_xarray  # noqa: F401
import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ers_wsc._cli import main
from ers_wsc.analysis import _binning, _outputs, grid, passes
from tests.analysis.brute_force import assert_grid, cells_of, changed, tape_of
from tests.support import needs
from tools import ROOT
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA

EXAMPLE = ROOT / "examples" / "tape"
NAMES = ["19930313T225005.000Z_ers1_ascending.nc", "19930314T003033.000Z_ers1_ascending.nc"]
GRIDS = {
    "day.nc": {},
    "month.nc": {"period": "month", "by_direction": True, "wrap_longitude": True},
    "day.zarr": {"by_direction": True},
}


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert done.returncode == 0, done
    return done.stdout


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    assert main(["passes", str(EXAMPLE), "-o", str(folder / "passes")]) == 0
    for name, options in GRIDS.items():
        flags = [
            f"--{n.replace('_', '-')}{'' if v is True else f'={v}'}" for n, v in options.items()
        ]
        assert main(["grid", str(EXAMPLE), "-o", str(folder / name), *flags]) == 0
    return folder


def test_the_files_hold_the_passes(written):
    assert sorted(os.listdir(written / "passes")) == NAMES
    for name, swath in zip(NAMES, passes(EXAMPLE), strict=True):
        stored = xr.load_dataset(written / "passes" / name)
        xr.testing.assert_equal(stored.drop_vars("wrapped_longitude"), swath)
        assert stored.cf["longitude"].name == "longitude"
        assert stored.attrs.items() >= swath.attrs.items()
        assert json.loads(stored.source_files) == [str(EXAMPLE / DATA)]
        assert stored.geospatial_lat_max == swath.latitude.max()


@pytest.mark.parametrize("name", GRIDS)
def test_the_file_holds_the_grid(written, name):
    stored, means = xr.load_dataset(written / name), grid(EXAMPLE, **GRIDS[name])
    # pandas 2.2.0 treats two time indexes as unequal if their units differ.
    same_unit = stored.assign_coords(time=stored.time.to_numpy().astype(means.time.dtype))
    xr.testing.assert_equal(same_unit[list(means)], means)
    assert stored["count"].dtype == np.int32
    assert stored.attrs.items() >= means.attrs.items()
    assert json.loads(stored.source_files) == [str(EXAMPLE / DATA)]
    assert stored.latitude_bounds[0].to_numpy().tolist() == [-90, -89.5]
    end = "1993-04-01" if name == "month.nc" else "1993-03-15"
    assert stored.time_bounds[-1, 1] == np.datetime64(end)


def test_every_zarr_chunk_is_written(tmp_path, cli):
    assert cli("grid", EXAMPLE, "-o", tmp_path / "a.zarr", "--bbox", 0, 0, 1, 1)[0] == 0
    arrays = list(tmp_path.glob("a.zarr/*/.zarray"))
    assert len(arrays) == 11
    for path in arrays:
        array = json.loads(path.read_text())
        chunks = math.prod(np.ceil(np.divide(array["shape"], array["chunks"])))
        assert len(list(path.parent.glob("[0-9]*"))) == chunks


def test_the_chunks_of_a_fine_grid_tile_the_globe(tmp_path, cli):
    options = ["--resolution", 0.125, "--period", "all"]
    assert cli("grid", EXAMPLE, "-o", tmp_path / "a.zarr", *options)[0] == 0
    array = json.loads((tmp_path / "a.zarr/count/.zarray").read_text())
    assert np.divide(array["shape"], array["chunks"]).tolist() == [1, 2, 2]


def test_a_grids_crs_is_not_a_coordinate_of_a_variable_since_cdo_objects(tmp_path, cli):
    assert cli("grid", EXAMPLE, "-o", tmp_path / "a.zarr", "--resolution", 30)[0] == 0
    attrs = json.loads((tmp_path / "a.zarr/wind_speed/.zattrs").read_text())
    assert (attrs["grid_mapping"], attrs.get("coordinates")) == ("crs", None)


def test_in_many_slabs(tmp_path, folder, products, cli, monkeypatch):
    monkeypatch.setattr(_outputs, "_ROWS_AT_ONCE", 50)
    monkeypatch.setattr(_outputs, "_BYTES_AT_ONCE", 1)
    assert cli("passes", folder, "-o", tmp_path / "p", "--wrap-longitude")[0] == 0
    [swath] = passes(folder, wrap_longitude=True)
    xr.testing.assert_equal(xr.load_dataset(*tmp_path.glob("p/*")), swath)
    assert cli("grid", folder, "-o", tmp_path / "a.nc", "--resolution", 2)[0] == 0
    assert_grid(xr.load_dataset(tmp_path / "a.nc"), cells_of(products), "2")


def test_the_cf_checker_passes_them(written):
    checker = Path(sys.executable).with_name("compliance-checker")
    files = written / "passes" / NAMES[0], written / "day.nc", written / "month.nc"
    assert (
        run(checker, "--test=cf:1.11", "--criteria=strict", *files).count("All tests passed") == 3
    )


def remapped(tool, source, folder):
    """Return the latitude, longitude and speed of every pixel that has a speed."""
    if tool == "cdo":
        run("cdo", "remapbil,r720x360", source, folder / "map.nc")
        speeds = xr.load_dataset(folder / "map.nc").wind_speed.to_series().dropna()
        return speeds.reset_index().to_numpy().T
    run("gdalwarp", "-geoloc", "-tr", 0.25, 0.25, f'NETCDF:"{source}":wind_speed', folder / "a.tif")
    run("gdal_translate", "-of", "XYZ", folder / "a.tif", folder / "a.xyz")
    pixels = pd.read_csv(folder / "a.xyz", sep=" ", header=None)
    return pixels[pixels[2] < 1e36][[1, 0, 2]].to_numpy().T


TOOLS = [pytest.param(tool, marks=needs(tool)) for tool in ("cdo", "gdalwarp")]


@pytest.mark.parametrize("tool", TOOLS)
def test_the_example_storm_lands_where_it_is(written, tmp_path, tool):
    latitude, longitude, speed = remapped(tool, written / "passes" / NAMES[0], tmp_path)
    strongest = np.argsort(speed)[-5:]
    assert latitude[strongest].mean() == pytest.approx(48, abs=0.7)
    assert longitude[strongest].mean() % 360 == pytest.approx(344, abs=1.5)


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("flags", [[], ["--wrap-longitude"]], ids=["plain", "wrapped"])
@pytest.mark.parametrize(("first", "meridian"), [(2, 0), (44, 180)], ids=["up", "down"])
def test_a_storm_on_a_seam_lands_where_it_is(tmp_path, cli, tool, flags, first, meridian):
    products = orbit_products(4, first)
    north, east = (int(products[1].cells[name][4, 9]) for name in ("latitude", "longitude"))
    for index, product in enumerate(products):
        eastward = product.cells["longitude"] - east
        distance = np.hypot(product.cells["latitude"] - north, eastward)
        products[index] = changed(
            product,
            longitude=(eastward + meridian * 1000 + 500) % 360_000,
            wind_speed=np.rint(20 + 150 * np.exp(-distance / 1000)),
        )
    assert cli("passes", tape_of(tmp_path / "t", products), "-o", tmp_path / "p", *flags)[0] == 0
    latitude, longitude, speed = remapped(tool, *tmp_path.glob("p/*"), tmp_path)
    assert latitude[speed.argmax()] == pytest.approx(north / 1000, abs=0.4)
    assert longitude[speed.argmax()] % 360 == pytest.approx(meridian + 0.5, abs=0.4)
    assert abs((longitude - meridian + 180) % 360 - 180).max() < 10


@needs("cdo")
def test_cdo_reads_a_grid(written):
    assert run("cdo", "-s", "showdate", written / "day.nc").split() == ["1993-03-13", "1993-03-14"]
    assert run("cdo", "-s", "showdate", written / "month.nc").split() == ["1993-03-01"]
    box = "-sellonlatbox,-20,-10,45,55", "-selname,count", "-sellevel,1", written / "month.nc"
    inside = grid(EXAMPLE, bbox=(-20, 45, -10.001, 54.999))["count"].sum()
    assert float(run("cdo", "-s", "output", "-fldsum", *box)) == inside


@pytest.mark.parametrize("parent", ["run-12:30", "a::b", "[x] #1?", "é\\\udcff"])
def test_any_path_works(tmp_path, cli, monkeypatch, parent):
    monkeypatch.chdir(tmp_path)
    os.mkdir(parent)
    for command, name in (("passes", "p"), ("grid", "g.nc"), ("grid", "g.zarr")):
        assert cli(command, EXAMPLE, "-o", f"{parent}/{name}", "--during", "1993-03-14")[0] == 0
    assert os.listdir() == [parent]
    os.rename(parent, "plain")
    for name in (f"p/{NAMES[1]}", "g.nc", "g.zarr"):
        assert xr.load_dataset(tmp_path / "plain" / name).wind_speed.count() > 0


def test_only_earlier_passes_are_replaced(tmp_path, folder, cli):
    out = tmp_path / "out"
    assert cli("passes", EXAMPLE, "-o", out) == (0, f"Wrote 2 passes to {out}\n", "")
    assert cli("passes", folder, "-o", out)[0] == 2
    assert cli("passes", folder, "-o", out, "--overwrite")[0] == 0
    assert os.listdir(out) == ["19930313T235507.123Z_ers1_ascending.nc"]
    (out / "notes.nc").touch()
    status, _, said = cli("passes", EXAMPLE, "-o", out, "--overwrite")
    assert (status, "notes.nc" in said, len(os.listdir(out))) == (2, True, 2)


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_a_failure_keeps_the_earlier_grid(tmp_path, folder, products, cli, monkeypatch, name):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    assert cli("grid", folder, "-o", tmp_path / name)[0] == 0
    assert cli("grid", EXAMPLE, "-o", tmp_path / name)[0] == 2
    monkeypatch.setattr(_binning.Boxes, "sums", interrupt)
    assert cli("grid", EXAMPLE, "-o", tmp_path / name, "--overwrite")[0] == 130
    assert sorted(os.listdir(tmp_path)) == [name, "tape"]
    assert_grid(xr.load_dataset(tmp_path / name), cells_of(products))


@pytest.mark.parametrize(("command", "name"), [("passes", "p"), ("grid", "g.nc")])
def test_damage_stops_them_unless_salvaged(tmp_path, folder, cli, command, name):
    os.truncate(folder / DATA, 60_000)
    assert cli(command, folder, "-o", tmp_path / name)[0] == 1
    assert os.listdir(tmp_path) == ["tape"]
    status, _, said = cli(command, folder, "-o", tmp_path / name, "--salvage")
    assert (status, "warning" in said, (tmp_path / name).exists()) == (0, True, True)


@pytest.mark.parametrize("name", ["p", "g.nc", "g.zarr"])
def test_an_empty_output_is_warned_of(tmp_path, folder, cli, name):
    command = "passes" if name == "p" else "grid"
    status, _, said = cli(command, folder, "-o", tmp_path / name, "--during", "1980")
    assert (status, "holds no" in said) == (0, True)
    assert command == "passes" or xr.load_dataset(tmp_path / name).sizes["time"] == 0


@pytest.mark.parametrize("words", [["-o", "a.csv"], ["-o", "a.nc", "--resolution", "0.7"]])
def test_misuse(tmp_path, folder, cli, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    status, _, said = cli("grid", folder, *words)
    assert (status, " must " in said, os.listdir()) == (2, True, ["tape"])


@needs("gdalwarp")
@pytest.mark.parametrize(
    "flags", [[], ["--wrap-longitude"], ["--bbox=-25,45,-10,55", "--crop"]], ids=str
)
def test_gdal_reprojects_a_grid(tmp_path, cli, flags):
    assert cli("grid", EXAMPLE, "-o", tmp_path / "a.nc", "--period", "all", *flags)[0] == 0
    north = "-t_srs", "EPSG:3995", "-te", -5e6, -6e6, 0, -3e6, "-tr", 25_000, 25_000
    run("gdalwarp", *north, f'NETCDF:"{tmp_path / "a.nc"}":wind_speed', tmp_path / "a.tif")
    run("gdal_translate", "-of", "XYZ", tmp_path / "a.tif", tmp_path / "a.xyz")
    pixels = pd.read_csv(tmp_path / "a.xyz", sep=" ", names=["x", "y", "speed"])
    x, y, _ = pixels[pixels.speed < 1e36].nlargest(20, "speed").mean()
    # The storm at 48°N 16°W is 4,750 km from the pole on this map, whose y axis is Greenwich.
    assert np.degrees(np.arctan2(x, -y)) == pytest.approx(-16, abs=1.5)
    assert np.hypot(x, y) == pytest.approx(4.75e6, abs=1e5)


@pytest.mark.parametrize(("room", "wanted"), [(1, [1, 1]), (1 << 30, [2])])
def test_a_grid_is_computed_in_pieces_that_fit_in_memory(tmp_path, monkeypatch, room, wanted):
    sizes, compute = [], dask.compute
    monkeypatch.setattr(_outputs, "_BYTES_AT_ONCE", room)
    monkeypatch.setattr(dask, "compute", lambda *steps: sizes.append(len(steps)) or compute(*steps))
    assert main(["grid", str(EXAMPLE), "-o", str(tmp_path / "days.nc"), "--resolution=10"]) == 0
    assert sizes == wanted


def test_only_data_variables_name_their_coordinates(written):
    with xr.open_dataset(written / "passes" / NAMES[0], decode_cf=False) as swath:
        assert swath.wind_speed.attrs["coordinates"].split()[:2] == ["latitude", "longitude"]
        assert "coordinates" not in swath.latitude.attrs
        assert (swath.revolution > 0).all()
    with xr.open_dataset(written / "day.nc", decode_cf=False) as days:
        assert "coordinates" not in days.wind_speed.attrs


@pytest.mark.parametrize("name", ["day.nc", "month.nc"])
@pytest.mark.parametrize("axis", ["latitude", "longitude"])
def test_each_box_reaches_half_a_step_from_its_centre(written, name, axis):
    with xr.open_dataset(written / name) as stored:
        centres = stored[axis].values[:, np.newaxis]
        np.testing.assert_array_equal(stored[f"{axis}_bounds"], centres + np.array([-0.25, 0.25]))
