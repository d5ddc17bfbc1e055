"""What users stored with release 0.1.0 still opens, and today's outputs hold all that it held."""

import re
import shutil

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
import xarray as xr

import ers_wsc
from ers_wsc.export import convert
from tests.support import PER_BEAM
from tools import ROOT

FIXTURES = ROOT / "tests/fixtures/layout-1"
SUFFIXES = [".nc", ".zarr", ".parquet", ".csv"]
pytestmark = pytest.mark.filterwarnings("ignore:.*no catalogue:ers_wsc.TapeWarning")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """Gives the paths of the release's output and of today's, by suffix."""
    shutil.unpack_archive(FIXTURES / "outputs.zip", tmp_path)
    monkeypatch.chdir(FIXTURES)

    def paths(suffix):
        convert("tapes", tmp_path / f"today{suffix}")
        return tmp_path / f"winds{suffix}", tmp_path / f"today{suffix}"

    return paths


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_they_open_and_equal_their_tapes(stored, suffix):
    path, _ = stored(suffix)
    tapes = [ers_wsc.open(f"tapes/{name}").read() for name in "ab"]
    if is_gridded := suffix in (".nc", ".zarr"):
        held = xr.load_dataset(path)
    else:
        held = pd.read_csv(path) if suffix == ".csv" else pd.read_parquet(path)
    for name in tapes[0].keys() - {"time"}:
        wanted = np.concatenate([tape[name] for tape in tapes])
        if name in PER_BEAM and not is_gridded:
            name, wanted = f"{name}_aft", wanted[:, 2]
        np.testing.assert_allclose(np.ravel(held[name]), wanted.ravel(), rtol=1e-15, err_msg=name)


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_gridded_outputs_keep_names_and_values(stored, suffix):
    then, now = map(xr.load_dataset, stored(suffix))
    then["ascending"][2] = 0  # it had no value without a catalogue
    assert set(then.coords) == set(now.coords)
    for name, variable in then.variables.items():
        if variable.dtype.kind == "f":  # Unpacking layout 1 can change the last bit.
            np.testing.assert_allclose(now[name], variable, rtol=1e-15, err_msg=name)
        else:
            assert variable.equals(now.variables[name]), name
        assert variable.attrs.keys() - now[name].attrs.keys() <= {"standard_name"}, name
        if name not in ("centre_latitude", "centre_longitude"):
            for key, value in variable.attrs.items():
                np.testing.assert_array_equal(now[name].attrs[key], value, name)
    for key in then.attrs.keys() - {"history", "ers_wsc_version", "ers_wsc_layout_version"}:
        assert now.attrs[key] == then.attrs[key]


def test_parquet_keeps_its_columns_in_order(stored):
    then, now = map(pyarrow.parquet.read_table, stored(".parquet"))
    kept = now.select(range(then.num_columns))
    assert kept.column_names == then.column_names
    assert kept.to_pydict() == then.to_pydict()
    assert now.schema.metadata[b"source_files"] == then.schema.metadata[b"source_files"]


def test_each_line_of_csv_starts_as_it_did(stored):
    then, now = (path.read_text() for path in stored(".csv"))
    then = then.replace('"0.1.0","1"', f'"{ers_wsc.__version__}","2"')
    for old, new in zip(then.splitlines(), now.splitlines(), strict=True):
        assert new.startswith(f"{old},")


def test_the_documented_repair_of_an_earlier_zarr_store(stored, monkeypatch):
    path, _ = stored(".zarr")
    before = xr.load_dataset(path)
    assert not (path / "confidence/0.0.0").exists()
    page = (ROOT / "docs/upgrading.md").read_text("utf-8")
    monkeypatch.chdir(path.parent)
    exec(re.search(r"(?s)## From 0.1.0.*?```python\n(.*?)```", page)[1], {})
    assert (path / "confidence/0.0.0").exists()
    xr.testing.assert_identical(xr.load_dataset(path), before)
