"""What users stored with 0.2.0 (layout 1) or in layout 2 opens, and today's outputs hold it all."""

import re
import shutil
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
import xarray as xr

import ers_wsc
from tests.analysis.brute_force import assert_grid, cells_of
from tests.support import PER_BEAM, assert_whole, expected
from tools import ROOT
from tools.tapes.framings import records
from tools.tapes.tape_builder import CELL_FIELDS, DATA, Product

FIXTURES = ROOT / "tests/fixtures/release-0.2.0"
COMMANDS = {
    **{f"winds{suffix}": "convert" for suffix in (".nc", ".zarr", ".parquet", ".csv")},
    "passes": "passes",
    "grid.nc": "grid --resolution 10",
    "grid.zarr": "grid --resolution 10 --period month --by-direction --wrap-longitude",
    "extracted": "extract",
}


def products_of(tape, byte_order, orbit_sense):
    """The products of a stored tape, taken from the specification's byte positions."""
    _, *product_records = records((FIXTURES / "tapes" / tape / DATA).read_bytes())
    for record in product_records:
        cells = {
            name: np.array([np.ndarray(361, byte_order + code, record, n - 1, 46) for n in firsts])
            for name, (code, firsts) in CELL_FIELDS.items()
        }
        start = datetime.strptime(record[39:63].decode(), "%d-%b-%Y %H:%M:%S.%f")
        yield Product(int.from_bytes(record[21:37]), start, cells, entry={(83, 83): orbit_sense})


ASCENDING, DESCENDING = list(products_of("a", ">", "A")), list(products_of("b", "<", "D"))
PRODUCTS = ASCENDING + DESCENDING


@pytest.fixture(scope="module", params=["release-0.2.0", "layout-2"])
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    # The layout of `extract` has not changed, so only the first set has its tape.
    for name in ("release-0.2.0", request.param):
        for output in COMMANDS.keys() - {"extracted"}:
            shutil.rmtree(folder / output, ignore_errors=True)
        shutil.unpack_archive(FIXTURES.with_name(name) / "outputs.zip", folder)
    return folder


@pytest.fixture
def then_and_now(stored, tmp_path, cli, monkeypatch):
    """Gives the paths of the release's output and of today's, by name."""
    monkeypatch.chdir(FIXTURES)

    def paths(name):
        command, *flags = COMMANDS[name].split()
        status, _, said = cli(command, "tapes", "-o", tmp_path / name, *flags)
        assert status == 0, said
        return stored / name, tmp_path / name

    return paths


@pytest.mark.parametrize("name", ["winds.nc", "winds.zarr"])
def test_datasets_equal_their_tapes(stored, name):
    dataset, wanted = xr.load_dataset(stored / name), expected(PRODUCTS)
    np.testing.assert_array_equal(dataset.time, wanted.pop("time"))
    # NetCDF readers multiply by a scale factor, which can change the last bit.
    tolerance = 1e-15 if name == "winds.nc" else 0
    for variable, values in wanted.items():
        np.testing.assert_allclose(dataset[variable], values, tolerance, err_msg=variable)


@pytest.mark.parametrize("name", ["winds.parquet", "winds.csv"])
def test_tables_equal_their_tapes(stored, name):
    if name == "winds.csv":
        table = pd.read_csv(stored / name, parse_dates=["time"])
    else:
        table = pd.read_parquet(stored / name)
    wanted = expected(PRODUCTS)
    np.testing.assert_array_equal(table.time.dt.tz_localize(None), wanted.pop("time").repeat(361))
    for variable, values in wanted.items():
        if variable in PER_BEAM:
            for index, beam in enumerate(("fore", "mid", "aft")):
                np.testing.assert_array_equal(table[f"{variable}_{beam}"], values[:, index].ravel())
        else:
            np.testing.assert_array_equal(table[variable], values.ravel(), variable)


def test_passes_equal_their_tapes(stored):
    paths = sorted((stored / "passes").iterdir())
    for path, products in zip(paths, (ASCENDING, DESCENDING), strict=True):
        swath, wanted = xr.load_dataset(path), expected(products)
        del wanted["time"]
        assert swath.attrs["ascending"] == (products is ASCENDING)
        np.testing.assert_array_equal(swath.time, cells_of(products).row_time[::19])
        for variable, values in wanted.items():
            held = swath[variable].transpose(..., "row", "cell")
            np.testing.assert_array_equal(held, np.concatenate(values, axis=-2), variable)


def test_grids_equal_their_tapes(stored):
    cells = cells_of(PRODUCTS)
    assert_grid(xr.load_dataset(stored / "grid.nc"), cells, "10")
    assert_grid(xr.load_dataset(stored / "grid.zarr"), cells, "10", "month", wrap=True)


def test_the_extracted_tape_is_whole_and_sound(stored):
    # Its two tapes share no volume id, so it has none.
    assert_whole(stored / "extracted", PRODUCTS, volume_id=None)
    assert ers_wsc.validate(stored / "extracted") == []


def assert_keeps_attributes(then, now):
    for key in then.keys() - {"history", "ers_wsc_version", "ers_wsc_layout_version"}:
        np.testing.assert_array_equal(now[key], then[key], key)


def assert_keeps_dataset(old_path, new_path):
    then, now = xr.load_dataset(old_path), xr.load_dataset(new_path)
    assert set(then.coords) <= set(now.coords)
    assert_keeps_attributes(then.attrs, now.attrs)
    for name, old in then.variables.items():
        new = now.variables[name]
        assert new.dims == old.dims, name
        assert_keeps_attributes(old.attrs, new.attrs)
        # Unpacking layout 1 can change the last bit, and sines and sums differ between machines.
        if old.dtype.kind == "f":
            np.testing.assert_allclose(new, old, rtol=1e-15, atol=1e-12, err_msg=name)
        else:
            assert new.equals(old), name


@pytest.mark.parametrize("name", ["winds.nc", "winds.zarr", "grid.nc", "grid.zarr"])
def test_datasets_keep_names_and_values(then_and_now, name):
    assert_keeps_dataset(*then_and_now(name))


def pairs_of_files(then, now):
    names = sorted(path.name for path in then.iterdir())
    assert sorted(path.name for path in now.iterdir()) == names
    return [(then / name, now / name) for name in names]


def test_passes_keep_their_files_and_contents(then_and_now):
    for old, new in pairs_of_files(*then_and_now("passes")):
        assert_keeps_dataset(old, new)


def test_parquet_keeps_its_columns_in_order(then_and_now):
    paths = then_and_now("winds.parquet")
    then, now = map(pyarrow.parquet.read_table, paths)
    kept = now.select(range(then.num_columns))
    assert kept.column_names == then.column_names
    assert kept.to_pydict() == then.to_pydict()
    assert now.schema.metadata[b"source_files"] == then.schema.metadata[b"source_files"]
    old, new = (pyarrow.parquet.read_metadata(path).metadata for path in paths)
    for key in old.keys() - {b"ARROW:schema", b"ers_wsc_version", b"ers_wsc_layout_version"}:
        assert new[key] == old[key]


def test_each_line_of_csv_starts_as_it_did(then_and_now):
    then, now = (path.read_text() for path in then_and_now("winds.csv"))
    then = re.sub(r'"0\.\d\.0","[12]"', f'"{ers_wsc.__version__}","2"', then)
    for old, new in zip(then.splitlines(), now.splitlines(), strict=True):
        assert f"{new},".startswith(f"{old},")


def test_extract_writes_the_same_bytes_but_for_the_version(then_and_now):
    version = ers_wsc.__version__.encode()
    width = max(len(version), len(b"0.2.0"))
    for old, new in pairs_of_files(*then_and_now("extracted")):
        wanted = old.read_bytes().replace(b"0.2.0".ljust(width), version.ljust(width))
        assert new.read_bytes() == wanted, old.name
