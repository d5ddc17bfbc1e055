"""The dataset and `convert` keep whole products, and hold each wind of an archive once."""

import io
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from ers_wsc.export import convert
from tests.analysis.stations import (
    HANDOVER_FLAGS,
    quietly,
    said_by,
    station_products,
    write_all,
    write_station,
)
from tests.export.interrupting import contents
from tests.export.test_next_tool import run
from tests.support import at, patched, zipped
from tools.tapes.tape_builder import DATA

SUFFIXES = [".nc", ".zarr", ".parquet", ".csv"]


def flags_in(path):
    if path.suffix in (".nc", ".zarr"):
        flags = xr.load_dataset(path).duplicate
        assert flags.dims == ("product", "row")
        return flags.to_numpy()
    table = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
    by_cell = table.duplicate.to_numpy().reshape(-1, 19, 19)
    assert (by_cell == by_cell[..., :1]).all()
    return by_cell[..., 0]


def test_the_dataset_of_an_archive(handover):
    dataset = xr.open_dataset(quietly(ers_wsc.open_archive, handover))
    np.testing.assert_array_equal(dataset.duplicate, HANDOVER_FLAGS)
    assert dataset.duplicate.flag_values.tolist() == [0, 1]
    assert dataset.wind_speed.count() == 88 * 19
    assert dataset.where(dataset.duplicate == 0).wind_speed.count() == 88 * 19


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("variables", [None, ["wind_speed"], ["duplicate"]])
def test_merged_outputs(handover, tmp_path, suffix, variables):
    path = tmp_path / f"out{suffix}"
    written, [message] = said_by(convert, handover, path, merge=True, variables=variables)
    assert written == 5
    np.testing.assert_array_equal(flags_in(path), HANDOVER_FLAGS)
    assert "7 rows" in message
    assert "`duplicate`" in message


@pytest.mark.parametrize("suffix", [".parquet", ".csv"])
def test_sql_counts_each_wind_once(tmp_path, suffix):
    folders = write_all(tmp_path, [station_products(0, 4), station_products(0, 4, late=0.002)])
    quietly(convert, folders, path := tmp_path / f"out{suffix}", merge=True)
    for condition in ("", "WHERE duplicate = 0"):
        query = f"SELECT count(wind_speed) FROM '{path}' {condition}"
        assert duckdb.sql(query).fetchall() == [(1444,)]


def test_the_flag_in_netcdf_tools(handover, tmp_path):
    quietly(convert, handover, path := tmp_path / "out.nc", merge=True)
    checker = Path(sys.executable).with_name("compliance-checker")
    run(str(checker), "--test=cf:1.11", "--criteria=strict", path)
    run("ncrcat", path, path, tmp_path / "twice.nc")
    np.testing.assert_array_equal(flags_in(tmp_path / "twice.nc"), np.tile(HANDOVER_FLAGS, (2, 1)))
    speeds = run("cdo", "-s", "-w", "outputf,%g", "-selname,wind_speed", path).split()
    assert len(speeds) == 5 * 361


def test_a_merged_selection_hides_the_same_rows_as_the_whole(handover, tmp_path):
    second = quietly(ers_wsc.open_archive, handover)[3:]
    convert(second, tmp_path / "part.nc", merge=True)
    quietly(convert, handover, tmp_path / "time.nc", merge=True, time=(second[0].time, None))
    for name in ("part.nc", "time.nc"):
        np.testing.assert_array_equal(flags_in(tmp_path / name), HANDOVER_FLAGS[3:])
    # This selection has no hidden row, so there is nothing to warn of.
    until = second[0].time - np.timedelta64(1, "s")
    assert convert(handover, tmp_path / "first.nc", merge=True, time=(None, until)) == 3


def test_without_merge_an_archive_stays_as_it_is_and_tapes_stay_whole(handover, tmp_path):
    archive = quietly(ers_wsc.open_archive, handover)
    convert([archive[:3], archive[3:]], tmp_path / "archive.parquet")
    quietly(convert, handover, tmp_path / "tapes.parquet")
    for name, rows in (("archive", 88), ("tapes", 95)):
        assert pd.read_parquet(tmp_path / f"{name}.parquet").wind_speed.count() == rows * 19


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_without_overlaps_there_is_no_warning_and_no_row_is_flagged(tmp_path, suffix):
    folders = write_all(tmp_path, [station_products(0, 2), station_products(38, 2)])
    convert(folders, tmp_path / f"plain{suffix}")
    convert(folders, path := tmp_path / f"merged{suffix}", merge=True)
    assert flags_in(path).tolist() == [[0] * 19] * 4


@pytest.mark.parametrize("late", [0, -30, 30])
@pytest.mark.parametrize("kind", ["folders", "open tapes", "file objects", "archives", "one tape"])
def test_without_merge_convert_warns_and_names_it(tmp_path, kind, late):
    first, second = station_products(0, 3), station_products(50, 2, late=late)
    for product in second:
        product.header = {**product.header, (64, 64): 2}
    folders = write_all(tmp_path, [first, second])
    inputs = {
        "folders": lambda: folders,
        "open tapes": lambda: [ers_wsc.open(folder) for folder in folders],
        "file objects": lambda: [io.BytesIO(zipped(contents(each))) for each in folders],
        "archives": lambda: [ers_wsc.open_archive(folder) for folder in folders],
        "one tape": lambda: write_station(tmp_path / "both", first + second),
    }[kind]()
    written, [message] = said_by(convert, inputs, tmp_path / "out.parquet")
    assert written == 5
    assert "1 product overlaps" in message
    assert "--merge" in message
    assert "duplicate" not in pd.read_parquet(tmp_path / "out.parquet")


def test_the_flag_needs_merge(handover, tmp_path):
    with pytest.raises(ValueError, match="'duplicate' needs --merge"):
        convert(handover, tmp_path / "out.nc", variables=["duplicate"])


@pytest.mark.parametrize("dropped", ["duplicate", pd.Index(["duplicate", "kp"])])
def test_the_flag_can_be_dropped(handover, dropped):
    dataset = xr.open_dataset(quietly(ers_wsc.open_archive, handover), drop_variables=dropped)
    assert "duplicate" not in dataset
    assert ("kp" in dataset) == isinstance(dropped, str)


def test_damaged_cells_do_not_keep_the_dataset_from_opening(handover):
    data = handover[1] / DATA
    content = data.read_bytes()
    start = at(0, 3000)
    data.write_bytes(patched(content, start, content[start + 3 : start + 4003]))
    dataset = xr.open_dataset(ers_wsc.open_archive(handover))
    assert dataset.wind_speed[:3].count() == 3 * 361
    assert not dataset.duplicate.any()
    with pytest.raises(ers_wsc.FormatError):
        dataset.wind_speed.load()


def test_the_flag_marks_what_the_table_leaves_out(tmp_path):
    gaps = [(row, row + 2, 5) for row in range(0, 76, 5)]
    tapes = station_products(0, 4, windless=gaps), station_products(9, 3, windless=[(0, 76, 1)])
    folders = write_all(tmp_path, tapes)
    quietly(convert, folders, tmp_path / "out.parquet", merge=True)
    used = pd.read_parquet(tmp_path / "out.parquet").query("duplicate == 0")
    table = quietly(analysis.to_dataframe, folders)
    assert used.source.nunique() == 2
    for name in ("row_time", "cell", "wind_speed"):
        np.testing.assert_array_equal(used[name], table[name])
