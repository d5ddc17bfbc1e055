"""Values, types and files are right in the next tool, with no repair."""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from ers_wsc._variables.definitions import VARIABLES
from ers_wsc.export import convert
from tests.analysis.brute_force import MEASURED, needs_measured
from tests.export.test_convert import SUFFIXES, read_back
from tests.export.test_next_tool import run
from tests.support import PER_BEAM
from tools import ROOT

EXAMPLE = ROOT / "examples/tape"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("tape", [EXAMPLE, pytest.param(MEASURED / "tape", marks=needs_measured)])
def test_every_format_holds_the_values_of_read(tmp_path, tape, suffix):
    convert(tape, tmp_path / f"out{suffix}")
    arrays = read_back(tmp_path / f"out{suffix}")[0]
    for name, values in ers_wsc.open(tape).read().items():
        held = arrays[name].astype(values.dtype)
        np.testing.assert_array_equal(held, values, name)


def test_no_integer_is_narrow_or_unsigned(tmp_path, cli):
    archive = ers_wsc.open_archive(EXAMPLE)
    by_product = [name for name, each in xr.open_dataset(archive).items() if each.ndim == 1]
    points = pd.DataFrame({"time": ["1993-03-13 22:50"], "lat": 47.5, "lon": -16})
    results = [
        archive.read(),
        archive.read("duplicate"),
        {name: getattr(archive[0], name) for name in archive.read()},
        xr.open_dataset(archive).variables,
        analysis.to_dataframe(archive, variables=[*by_product, *PER_BEAM, "num_beams"]),
        analysis.collocate(archive, points),
        analysis.passes(archive)[0].variables,
        analysis.grid(archive, by_direction=True).variables,
    ]
    for suffix in (".nc", ".zarr"):
        convert(archive, tmp_path / f"winds{suffix}", merge=True)
        cli("grid", EXAMPLE, "-o", tmp_path / f"grid{suffix}", "--by-direction")
    cli("passes", EXAMPLE, "-o", tmp_path / "passes")
    paths = [*tmp_path.glob("*.*"), min(tmp_path.glob("passes/*"))]
    assert len(paths) == 5
    results += [xr.open_dataset(path, mask_and_scale=False).variables for path in paths]
    names = [name for name in VARIABLES if name in (*by_product, *PER_BEAM, "num_beams")]
    convert(archive, tmp_path / "winds.parquet", merge=True, variables=names)
    results.append(pyarrow.parquet.read_table(tmp_path / "winds.parquet").to_pandas())
    for result in results:
        for name, values in result.items():
            if values.dtype.kind in "iu" and not name.endswith("confidence"):
                assert (name, values.dtype.kind, values.dtype.itemsize >= 4) == (name, "i", True)


def test_stored_integers_and_confidence_words_keep_their_types():
    tape = ers_wsc.open(EXAMPLE)
    for stored in (tape.read(stored=True), xr.open_dataset(tape, mask_and_scale=False)):
        assert (stored["missing_packets"].dtype, stored["wind_speed"].dtype) == ("i1", "u1")
    dataset = xr.open_dataset(tape)
    assert (dataset.confidence.dtype, dataset.product_confidence.dtype) == ("u2", "u2")


def test_every_netcdf_file_has_the_default_fill_and_no_nan(tmp_path, cli):
    for command, output in (("convert", "a.nc"), ("grid", "b.nc"), ("passes", "passes")):
        assert cli(command, EXAMPLE, "-o", tmp_path / output)[0] == 0
    for path in [*tmp_path.glob("*.nc"), *tmp_path.glob("passes/*")]:
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            assert file["wind_speed"]._FillValue == netCDF4.default_fillvals["f8"]
            for variable in file.variables.values():
                assert variable.dtype != float or not np.isnan(variable[:]).any()


def test_a_grid_that_xarray_saved_as_zarr_keeps_nan(tmp_path):
    analysis.grid(EXAMPLE, resolution=5).to_zarr(tmp_path / "a.zarr", zarr_format=2)
    assert np.isnan(xr.load_dataset(tmp_path / "a.zarr", mask_and_scale=False).wind_speed[0, 0, 0])


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_a_grid_from_a_file_behaves_as_one_from_python(tmp_path, cli, suffix):
    assert cli("grid", EXAMPLE, "-o", tmp_path / f"days{suffix}")[0] == 0
    stored, made = xr.load_dataset(tmp_path / f"days{suffix}"), analysis.grid(EXAMPLE).compute()
    assert stored.data_vars.keys() == made.data_vars.keys()
    means = [days.weighted(days["count"]).mean("time") for days in (stored, made)]
    # Only a file has bounds, and only newer versions of xarray keep them in a mean.
    xr.testing.assert_equal(means[0].drop_dims("bounds", errors="ignore"), means[1])


@pytest.mark.parametrize("options", [{}, {"by_direction": True, "variables": ["wind_speed_std"]}])
def test_a_grid_that_xarray_saved_passes_the_cf_checker(tmp_path, options):
    means = analysis.grid(EXAMPLE, resolution=5, **options)
    means.to_netcdf(tmp_path / "grid.nc")
    checker = Path(sys.executable).with_name("compliance-checker")
    run(str(checker), "--test=cf:1.11", "--criteria=strict", tmp_path / "grid.nc")
    saved = xr.load_dataset(tmp_path / "grid.nc")
    for name, variable in means.variables.items():
        np.testing.assert_array_equal(saved[name], variable, name)
