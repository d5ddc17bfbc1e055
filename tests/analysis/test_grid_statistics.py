"""A grid's standard deviation and pseudo-stress equal a pandas `groupby` of the cells."""

import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis
from tests.analysis.brute_force import MEANS, MEASURED, cells_of, changed, needs_measured, tape_of
from tests.analysis.test_analysis_outputs import run
from tools.tapes.tape_builder import NO_WIND

NEW = ["wind_speed_std", "eastward_pseudo_stress", "northward_pseudo_stress"]


def assert_statistics(grid, cells):
    """Compare a grid of whole degrees and of days with the cells."""
    winds = cells.dropna(subset="wind_speed")
    winds = winds.assign(
        time=winds.row_time.dt.floor("D"),
        latitude=winds.latitude // 1 + 0.5,
        longitude=winds.longitude % 360 // 1 + 0.5,
        eastward_pseudo_stress=winds.wind_speed * winds.eastward_wind,
        northward_pseudo_stress=winds.wind_speed * winds.northward_wind,
    )
    groups = winds.groupby(list(grid["count"].dims))
    wanted = groups[NEW[1:]].mean().assign(wind_speed_std=groups.wind_speed.std(ddof=0))
    has_wind = grid["count"].to_numpy() > 0
    assert has_wind.sum() == len(wanted) > 0
    for name in NEW:
        np.testing.assert_allclose(grid[name].to_numpy()[has_wind], wanted[name], atol=1e-10)
        assert np.isnan(grid[name].to_numpy()[~has_wind]).all()


@pytest.mark.parametrize("scheduler", ["synchronous", "threads", "processes"])
def test_with_other_options_on_each_scheduler(tmp_path, products, scheduler):
    products[2].cells["wind_direction"][:5] = NO_WIND
    options = {"resolution": 1, "by_direction": True, "where": "row > 1"}
    grid = analysis.grid(tape_of(tmp_path, products), variables=NEW, **options)
    assert_statistics(grid.compute(scheduler=scheduler), cells_of(products).query("row > 1"))


@needs_measured
def test_measured_winds():
    grid = analysis.grid(MEASURED / "tape", variables=NEW, resolution=1).compute()
    assert_statistics(grid, cells_of(ers_wsc.open(MEASURED / "tape")))


@pytest.mark.parametrize("stored", [0, 1, 28, 33, 254])
def test_equal_winds_have_a_deviation_of_exactly_zero(tmp_path, products, stored):
    tape = tape_of(tmp_path, [changed(each, wind_speed=stored) for each in products])
    for resolution in (0.1, 180):  # A box has one wind, or thousands.
        options = {"resolution": resolution, "bbox": (-2, -12, 2, 40), "crop": True}
        grid = analysis.grid(tape, variables="wind_speed_std", period="all", **options).compute()
        assert set(grid.wind_speed_std.to_numpy()[grid["count"] > 0]) == {0}


def test_a_variable_does_not_depend_on_the_others(folder):
    whole = analysis.grid(folder, variables=[*NEW, *MEANS], resolution=5).compute()
    assert list(whole) == [*MEANS, *NEW, "count"]
    xr.testing.assert_identical(whole[[*MEANS, "count"]], analysis.grid(folder, resolution=5))
    for names in ([], *itertools.combinations(whole, 1), NEW[:1] * 2):
        part = analysis.grid(folder, variables=names, resolution=5)
        assert set(part) == {*names, "count"}
        xr.testing.assert_identical(part, whole[list(part)])


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_the_command(folder, products, tmp_path, cli, name):
    words = "--variables", *NEW[:2], "--variables", NEW[2], folder, "--resolution", 1
    assert cli("grid", *words, "-o", tmp_path / name)[::2] == (0, "")
    grid = xr.load_dataset(tmp_path / name)
    assert "wind_speed" not in grid
    assert [grid[each].units for each in NEW] == ["m s-1", "m2 s-2", "m2 s-2"]
    assert_statistics(grid, cells_of(products))
    if name == "a.nc":
        checker = Path(sys.executable).with_name("compliance-checker")
        assert "All tests passed" in run(checker, "-t=cf:1.11", "-c=strict", tmp_path / name)


def test_an_unknown_variable_is_refused_before_anything_is_read():
    with pytest.raises(ValueError, match=r"no variable 'sigma0'; choose from .*wind_speed_std"):
        analysis.grid("absent", variables=["sigma0"])
