import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pyarrow.csv
import pyarrow.parquet
import pytest
import xarray as xr

import ers_wsc
from ers_wsc.export import _convert, convert
from ers_wsc.export._provenance import Coverage
from tests.support import PER_BEAM, SCALES, expected, stored, write, zipped
from tools import ROOT
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

SUFFIXES = [".nc", ".zarr", ".parquet", ".csv"]


def read_back(path):
    """Return the arrays of `Tape.read()`, and the version and sources that the output records."""
    if path.suffix in (".nc", ".zarr"):
        dataset = xr.load_dataset(path)
        sources = np.array(json.loads(dataset.source_files))[dataset.source_index]
        return {name: dataset[name].values for name in expected([])}, dataset.attrs, list(sources)
    if path.suffix == ".csv":
        table = pyarrow.csv.read_csv(path).to_pandas()
        metadata = {name: str(table[name].max()) for name in table.filter(like="ers_wsc")}
    else:
        table = pd.read_parquet(path)
        metadata = {
            k.decode(): v.decode() for k, v in pyarrow.parquet.read_schema(path).metadata.items()
        }
    order = np.indices((len(table) // 361, 19, 19)).reshape(3, -1).T
    np.testing.assert_array_equal(table[["product", "row", "cell"]], order)

    def grids(column):
        return table[column].to_numpy().reshape(-1, 19, 19)

    arrays = {
        "time": pd.to_datetime(table["time"][::361], utc=True).dt.tz_localize(None).to_numpy()
    }
    for name in expected([]).keys() - {"time"}:
        beams = (grids(f"{name}_{beam}") for beam in ("fore", "mid", "aft"))
        arrays[name] = np.stack(list(beams), axis=1) if name in PER_BEAM else grids(name)
    return arrays, metadata, list(table["source"][::361])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_many_tapes_read_back(tmp_path, other_files, other_products, cli, suffix):
    count = 520 if suffix in (".parquet", ".csv") else 1030  # more than a batch
    products = random_products(count)
    SyntheticTape([]).write(tmp_path / "in/a")
    SyntheticTape(products).write(tmp_path / "in/b")
    write(tmp_path / "in/c", other_files)
    output = tmp_path / f"out{suffix}"

    # The last tape is named twice, and written once.
    done = cli("convert", tmp_path / "in", tmp_path / "in/c/../c" / DATA, "-o", output)

    assert done == (0, f"Wrote {count + 3:,} products to {output}\n", "")
    arrays, metadata, sources = read_back(output)
    for name, values in expected(products + other_products).items():
        np.testing.assert_array_equal(arrays[name], values)
    assert (metadata["ers_wsc_version"], metadata["ers_wsc_layout_version"]) == (
        ers_wsc.__version__,
        "2",
    )
    assert sources == [str(tmp_path / "in/b" / DATA)] * count + [str(tmp_path / "in/c" / DATA)] * 3
    assert sorted(tmp_path.iterdir()) == [tmp_path / "in", output]


def test_netcdf_holds_exact_values_and_the_default_fill(tmp_path, products):
    products[0].cells["look_angle"][0, 0, :2] = [-32768, -32767]  # NetCDF's usual fill values
    products[0].cells["confidence"][0, 0] = 65535
    convert(SyntheticTape(products).write(tmp_path / "tape"), tmp_path / "out.nc")
    raw = xr.load_dataset(tmp_path / "out.nc", mask_and_scale=False)
    for name in SCALES:
        fill = netCDF4.default_fillvals["f8"]
        wanted = np.nan_to_num(expected(products)[name], nan=fill)
        np.testing.assert_array_equal(raw[name], wanted, strict=True)
        assert raw[name].attrs["_FillValue"] == fill
        assert raw[name].encoding["zlib"]
    assert not xr.load_dataset(tmp_path / "out.nc").look_angle.isnull().any()
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["confidence"][0, 0, 0].tolist() == 65535


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_gridded_output_equals_the_dataset(tmp_path, folder, suffix):
    convert(folder, tmp_path / f"out{suffix}")
    written = xr.load_dataset(tmp_path / f"out{suffix}").drop_vars("source_index")
    xr.testing.assert_equal(written, xr.load_dataset(folder))


def test_netcdf_passes_the_cf_checker(tmp_path):
    convert(ROOT / "examples/tape", tmp_path / "out.nc")
    checker = Path(sys.executable).with_name("compliance-checker")
    command = [checker, "--test=cf:1.11", "--criteria=strict", tmp_path / "out.nc"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "All tests passed" in done.stdout) == (0, True), done


def test_the_layout_keeps_its_names(tmp_path, folder):
    """Stored outputs rely on these names. Any change but an addition needs a new layout version."""
    cells = "time latitude longitude node_number wind_speed wind_direction eastward_wind"
    cells += " northward_wind confidence station volume_id"
    headers = (
        "spacecraft station_code product_confidence ascending_node_time position_x position_y"
        " position_z velocity_x velocity_y velocity_z centre_latitude centre_longitude heading"
        " node_spacing spectrum_centre spectrum_width noise_in_phase noise_quadrature"
        " calibration_level orbit_cycle orbit_in_cycle revolution ascending source_index beam"
    )
    convert(folder, tmp_path / "a.nc")
    convert(folder, tmp_path / "a.parquet")
    assert set(xr.load_dataset(tmp_path / "a.nc").variables) >= {
        *cells.split(),
        *headers.split(),
        *PER_BEAM,
    }
    assert set(pd.read_parquet(tmp_path / "a.parquet")) >= {*cells.split(), "source", "kp_aft"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_selection_and_unreadable_time(tmp_path, products, cli, suffix):
    products[4].header = {(40, 63): ""}
    folder, output = SyntheticTape(products).write(tmp_path / "tape"), tmp_path / f"out{suffix}"
    assert cli("convert", folder, "-o", output, "--bbox", -9, 0, 9, 7)[0] == 0
    assert np.isnat(read_back(output)[0]["time"]).tolist() == [False, True]
    if suffix in (".nc", ".zarr"):
        wanted = np.array(["1993-03-13T23:58:40", "NaT"], "M8[s]")
        np.testing.assert_array_equal(xr.load_dataset(output).start_time, wanted)
    status, _, error = cli(
        "convert", folder, "-o", output, "--time", "2000-01-01", "..", "--overwrite"
    )
    assert (status, "holds no products" in error) == (0, True)
    assert read_back(output)[0]["sigma0"].shape == (0, 3, 19, 19)


@pytest.mark.parametrize(
    ("volume_id", "cell"),
    [
        *(
            (text, f"'{text}")
            for text in ("=1+1", "+A1", "-A1", "@SUM(A1)", "0042", "1E5", "MAR-93", "true")
        ),
        *((text, text) for text in ("WSC0007", 'a,"b"', "E", "MARINE")),
        ("\tA\r\n", "\\tA\\r\\n"),
    ],
)
def test_text_stays_text_in_csv(tmp_path, products, volume_id, cell):
    convert(
        SyntheticTape(products[:1], volume_id=volume_id).write(tmp_path / "t"), tmp_path / "a.csv"
    )
    with (tmp_path / "a.csv").open(newline="") as file:
        assert {row["volume_id"] for row in csv.DictReader(file)} == {cell}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_output_is_replaced_only_on_request_and_never_in_part(
    tmp_path, folder, files, cli, suffix
):
    cut = write(tmp_path / "cut", files | {DATA: files[DATA][:60_000]})
    output = tmp_path / f"out{suffix}"
    convert(ers_wsc.open(folder)[:1], output)

    status, _, error = cli("convert", folder, "-o", output)
    assert (status, "--overwrite" in error) == (2, True)
    status, _, error = cli("convert", folder, cut, "-o", output, "--overwrite")
    assert (status, "--salvage" in error) == (1, True)
    assert len(read_back(output)[2]) == 1

    assert cli("convert", folder, cut, "-o", output, "--overwrite", "--salvage")[0] == 0
    assert len(read_back(output)[2]) == 14
    assert sorted(tmp_path.iterdir()) == [cut, output, folder]


def test_bad_targets(tmp_path, folder, cli):
    write(tmp_path, {"work.zarr/thesis.tex": b"precious"})
    for target, cause in (
        ("a.txt", "must end in"),
        ("no/a.nc", "no such folder"),
        ("work.zarr", "not a Zarr store"),
    ):
        status, _, error = cli("convert", folder, "-o", tmp_path / target, "--overwrite")
        assert (status > 0, cause in error) == (True, True)
    assert (tmp_path / "work.zarr/thesis.tex").exists()


def test_a_tape_that_cannot_be_read_is_not_left_out_quietly(tmp_path, folder, cli):
    write(tmp_path, {"reel2.zip": b"PK\x03\x04 and no more"})
    status, _, error = cli("convert", tmp_path, "-o", tmp_path / "a.csv")
    assert (status, "reel2.zip" in error) == (1, True)
    for inputs in ([tmp_path], [tmp_path / "reel2.zip", folder]):
        status, _, error = cli(
            "convert", *inputs, "-o", tmp_path / "a.csv", "--salvage", "--overwrite"
        )
        assert (status, "reel2.zip" in error) == (0, True)
    assert cli("convert", tmp_path / "reel2.zip", "-o", tmp_path / "b.csv", "--salvage")[0] == 1


def test_a_tape_is_written_once_however_it_is_named(tmp_path, folder):
    (tmp_path / "link").symlink_to(folder)
    assert (
        convert([folder, *ers_wsc.find_tapes(folder), tmp_path / "link"], tmp_path / "a.csv") == 12
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_interruption_leaves_nothing(tmp_path, folder, cli, monkeypatch, request, suffix, number):
    # A shell starts a background job with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    add, seen = Coverage.add, []

    def interrupting(*arguments):
        seen.append(add(*arguments))
        if len(seen) == 2:  # while the first batch is being written
            signal.raise_signal(number)

    monkeypatch.setattr(_convert._writer(Path(f"a{suffix}")), "batch_size", 8)
    monkeypatch.setattr(Coverage, "add", interrupting)
    assert cli("convert", folder, "-o", tmp_path / f"out{suffix}") == (128 + number, "", "")
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_failed_write_leaves_nothing(tmp_path, folder, suffix):
    """A limit on file size simulates a full disk."""
    limit = "resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    code = f"import resource; {limit}; import ers_wsc.__main__"
    command = [sys.executable, "-B", "-c", code, "convert", folder, "-o", tmp_path / f"out{suffix}"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.startswith(f"ers-wsc: error: {tmp_path}/out{suffix}: was not written")
    assert done.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == [folder]


def test_progress_bar_on_a_terminal(tmp_path, folder, cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0%|" in cli("convert", folder, "-o", tmp_path / "a.csv")[2]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_small_tapes_are_gathered_into_full_batches(tmp_path, monkeypatch, suffix):
    products, sizes = random_products(140), [0, 1, 0, *[2] * 33, 61, 0, 12, 0]
    names = []
    for index, size in enumerate(sizes):
        tape = SyntheticTape(products[len(names) :][:size], ("big", "little")[index % 2])
        names += [str(tape.write(tmp_path / f"in/{index:02}") / DATA)] * size
    monkeypatch.setattr(_convert._writer(Path(f"a{suffix}")), "batch_size", 128)
    assert convert(tmp_path / "in", tmp_path / f"out{suffix}") == 140
    arrays, _, sources = read_back(tmp_path / f"out{suffix}")
    assert sources == names
    for name in ("time", "confidence", "kp"):
        np.testing.assert_array_equal(arrays[name], expected(products)[name])
    if suffix == ".parquet":
        assert pyarrow.parquet.read_metadata(tmp_path / "out.parquet").num_row_groups == 2


def load(path):
    if path.suffix in (".nc", ".zarr"):
        return xr.load_dataset(path)
    return pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_quality_control(tmp_path, products, suffix):
    products[0].entry = {(83, 83): "D", (143, 145): 361, (170, 170): 9, (171, 171): "2"}
    products[1].entry = {(143, 145): "", (170, 170): "", (171, 171): ""}
    products[2].header = {(207, 210): 192_000}
    SyntheticTape(products[:2]).write(tmp_path / "in/a")
    write(tmp_path / "in/b", {DATA: SyntheticTape(products[2:4]).files()[DATA]})
    with pytest.warns(ers_wsc.TapeWarning, match="no catalogue"):
        convert(tmp_path / "in", tmp_path / f"out{suffix}")
    output = load(tmp_path / f"out{suffix}")
    wanted = {
        "ascending": [0, 1, 0, 1],
        "quality": [9, np.nan, np.nan, np.nan],
        "num_land_cells": [361, np.nan, np.nan, np.nan],
        "ambiguity_removal": [2, np.nan, np.nan, np.nan],
        "product_id": [f"4d{number:032x}" for number in (1, 2, 3, 4)],
    }
    for name, values in wanted.items():
        np.testing.assert_array_equal(np.reshape(output[name].to_numpy(), (4, -1))[:, 0], values)
    beams = (stored(products[:4], "sigma0") != -999_999_999).sum(axis=1)
    np.testing.assert_array_equal(np.ravel(output["num_beams"]), beams.ravel())
    if suffix == ".parquet":
        schema = pyarrow.parquet.read_schema(tmp_path / "out.parquet")
        assert all(pyarrow.types.is_integer(schema.field(n).type) for n in list(wanted)[:4])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_chosen_variables_and_wrapped_longitudes(tmp_path, folder, products, cli, suffix):
    path = tmp_path / f"out{suffix}"
    options = ["--variables", "kp", "wind_speed,station", "--wrap-longitude"]
    assert cli("convert", folder, "-o", path, *options)[0] == 0
    output, names = load(path), {"time", "latitude", "longitude", "wind_speed", "station"}
    if suffix in (".nc", ".zarr"):
        assert set(output.variables) == names | {"kp", "beam", "source_index"}
    else:
        names |= {"product", "row", "cell", "source", "kp_fore", "kp_mid", "kp_aft"}
        assert {name for name in output if not name.startswith("ers_wsc")} == names
    steps = stored(products, "longitude").ravel()
    wanted = np.where(steps >= 180_000, steps - 360_000, steps) / 1000
    np.testing.assert_array_equal(np.ravel(output["longitude"]), wanted)

    status, _, error = cli("convert", folder, "-o", path, "--overwrite", "--variables", "wind")
    assert (status, "no variable 'wind'; choose from" in error) == (2, True)


@pytest.mark.parametrize(("wrap", "west"), [(False, 358), (True, -2)])
@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".parquet"])
def test_coverage(tmp_path, folder, suffix, wrap, west):
    path = tmp_path / f"out{suffix}"
    convert(folder, path, wrap_longitude=wrap)
    if suffix == ".parquet":
        metadata = pyarrow.parquet.read_metadata(path).metadata
        attrs = {key.decode(): value.decode() for key, value in metadata.items()}
    else:
        attrs = load(path).attrs
        np.testing.assert_allclose(load(path).centre_longitude, west + 1.8)
    assert attrs["time_coverage_start"] == "1993-03-13T23:55:07.123Z"
    assert attrs["time_coverage_end"] == "1993-03-14T00:08:10.873Z"
    sides = ("lon_min", "lat_min", "lon_max", "lat_max")
    assert [float(attrs[f"geospatial_{side}"]) for side in sides] == [west, -12, 1.6, 35.6]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_archives_merging_and_periods(tmp_path, products, cli, suffix):
    late = SyntheticTape(products[4:]).write(tmp_path / "in/a") / DATA
    early = SyntheticTape(products[:6]).write(tmp_path / "in/b") / DATA
    path = tmp_path / f"out{suffix}"
    with pytest.warns(ers_wsc.TapeWarning, match="2 products repeat"):
        archive = ers_wsc.open_archive(tmp_path / "in")
    assert convert(archive, path) == 12
    arrays, _, sources = read_back(path)
    np.testing.assert_array_equal(arrays["kp"], expected(products)["kp"])
    assert sources == [str(early)] * 4 + [str(late)] * 8

    # The fifth product starts eight seconds before midnight.
    options = ["-o", path, "--overwrite", "--during", "1993-03-14"]
    assert "--merge" in cli("convert", tmp_path / "in", *options)[2]
    assert len(read_back(path)[2]) == 10
    assert cli("convert", tmp_path / "in", *options, "--merge")[0] == 0
    np.testing.assert_array_equal(read_back(path)[0]["time"], expected(products[4:])["time"])


def test_storage_options(tmp_path, files):
    (tmp_path / "t.zip").write_bytes(zipped({f"t/{name}": data for name, data in files.items()}))
    options = {"fo": str(tmp_path / "t.zip")}
    assert convert("zip://t", tmp_path / "a.parquet", storage_options=options) == 12


@pytest.mark.parametrize(
    "name", ["run-12:30/o", "file:/o", "a\\b/c\\d", "%41 #mode=x?y/[é]", os.fsdecode(b"\xff/\xfe")]
)
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_any_path_is_an_output(tmp_path, folder, monkeypatch, suffix, name):
    monkeypatch.chdir(tmp_path)
    Path(name).parent.mkdir()
    convert(ers_wsc.open(folder)[:1], name + suffix)
    assert len(read_back(Path(name + suffix).rename(f"plain{suffix}"))[2]) == 1
    assert not list(Path(name).parent.iterdir())


def test_arguments_of_the_wrong_kind(tmp_path, folder):
    tape, path = ers_wsc.open(folder), tmp_path / "a.nc"
    for sources in (xr.open_dataset(folder), tape.read(), tape[0], None):
        with pytest.raises(TypeError, match="a Tape or an Archive"):
            convert(sources, path)
    with pytest.raises(TypeError, match="must be a path"):
        convert(folder, None)
    with pytest.raises(TypeError, match="a name or a list of names"):
        convert(folder, path, variables=3)
    assert list(tmp_path.iterdir()) == [folder]


def test_tables_have_the_time_of_each_row(tmp_path, folder, products):
    convert(folder, tmp_path / "a.parquet")
    convert(folder, tmp_path / "a.csv", variables=["row_time"])
    for table in (pd.read_parquet(tmp_path / "a.parquet"), pd.read_csv(tmp_path / "a.csv")):
        starts = pd.DatetimeIndex([product.start for product in products], tz="UTC").repeat(361)
        wanted = starts + pd.to_timedelta(table.row.to_numpy() * 3765, "ms")
        assert (pd.to_datetime(table.row_time) == wanted).all()
