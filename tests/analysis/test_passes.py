import itertools
import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc.analysis import passes
from tests.analysis.brute_force import cells_of, of_ers_2, tape_of, timeless
from tests.support import PER_BEAM, expected
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import LEADER


def lengths(found):
    return [each.sizes["row"] // 19 for each in found]


def later(products, seconds):
    return [replace(p, start=p.start + timedelta(seconds=seconds)) for p in products]


def test_a_pass_is_its_products_end_to_end(folder, products):
    [swath], wanted = passes(folder), expected(products)
    assert dict(swath.sizes) == {"beam": 3, "row": 228, "cell": 19}
    for name in wanted.keys() - {"time"}:
        assert swath[name].dims == (*["beam"] * (name in PER_BEAM), "row", "cell")
        np.testing.assert_array_equal(swath[name], np.concatenate(wanted[name], -2), name)
    np.testing.assert_array_equal(swath.time, cells_of(products).row_time[::19])
    assert "estimate" in swath.time.attrs["comment"]
    assert (swath.attrs["ascending"], swath.attrs["spacecraft"]) == (1, 1)
    assert (swath.heading == 348).all()
    assert list(swath.product_id[::19]) == [product.id.hex() for product in products]
    assert (swath.quality == 3).all()
    assert (swath.num_beams == swath.sigma0.count("beam")).all()


@pytest.mark.parametrize(
    "key",
    [
        {"row": 40},
        {"row": -1, "cell": 3, "beam": 1},
        {"row": slice(17, 60, 7), "beam": 2},
        {"row": slice(None, 30, -5), "cell": [4, 1]},
        {"row": [200, 3, 19]},
        {"row": slice(0)},
    ],
)
def test_any_part_reads_as_it_does_in_the_whole(folder, key):
    found = passes(folder, wrap_longitude=True)
    xr.testing.assert_identical(found[0].isel(key).load(), found[0].load().isel(key))


@pytest.mark.filterwarnings("ignore::ers_wsc.TapeWarning")
@pytest.mark.parametrize("has_catalogue", [True, False])
def test_a_turn_ends_a_pass(tmp_path, has_catalogue):
    products = orbit_products(130)
    tape_of(tmp_path, products)
    if not has_catalogue:
        (tmp_path / LEADER).unlink()
    found = passes(tmp_path)
    senses = itertools.groupby(product.entry[83, 83] for product in products)
    assert lengths(found) == [len([*run]) for _, run in senses]
    assert [each.ascending for each in found] == [1, 0, 1, 0]
    for each in found:
        assert set(np.diff(each.latitude[19:-19, 0]) > 0) == {each.ascending}


@pytest.mark.parametrize(
    ("delay", "wanted"), [(-2, [12]), (5, [12]), (20, [5, 7]), (71.25, [5, 7]), (-30, [5, 7])]
)
@pytest.mark.filterwarnings("ignore:.*starts before the spacecraft")
def test_a_gap_or_an_overlap_ends_a_pass(tmp_path, products, delay, wanted):
    assert lengths(passes(tape_of(tmp_path, products[:5] + later(products[5:], delay)))) == wanted


def test_two_spacecraft_at_once(tmp_path, products):
    tape_of(tmp_path / "1", products[2:])
    tape_of(tmp_path / "2", later(map(of_ers_2, products[:7]), 30))
    found = passes(tmp_path)
    assert ([each.spacecraft for each in found], lengths(found)) == ([2, 1], [7, 10])


def test_each_spacecraft_has_its_own_direction(tmp_path):
    orbit = orbit_products(30)  # It runs north, and has turned south by product 25.
    tape_of(tmp_path / "1", orbit[25:])
    tape_of(tmp_path / "2", list(map(of_ers_2, orbit[:3])))
    assert [(each.spacecraft, each.ascending) for each in passes(tmp_path)] == [(2, 1), (1, 0)]


def test_a_pass_runs_on_over_tapes(tmp_path, products, other_products):
    for name, some in {"a": products[6:], "b": other_products, "c": products[:6]}.items():
        tape_of(tmp_path / name, some)
    first, second = passes(tmp_path)
    assert first.source_index[::19, 0].to_numpy().tolist() == [1] * 6 + [0] * 6
    assert [each.source_files.count("DAT_01") for each in (first, second)] == [2, 1]


def test_a_period_keeps_rows_and_a_box_keeps_whole_products(folder, products):
    [swath] = passes(folder, during="1993-03-14")
    times = cells_of(products).row_time.drop_duplicates()
    np.testing.assert_array_equal(swath.time, times[times.dt.day == 14])
    [swath] = passes(folder, bbox=(0, -9, 1, 1), wrap_longitude=True)
    assert (swath.sizes["row"], swath.longitude.min(), swath.longitude.max()) == (76, -2, 1.6)
    assert list(passes(folder, during="1980")) == []


def test_a_product_without_a_time_is_warned_of(tmp_path, products):
    products[4] = timeless(products[4])
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        assert lengths(passes(tape_of(tmp_path, products))) == [4, 7]
    assert "1 product is left out" in str(caught[-1].message)


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_a_pass_can_be_sent_and_saved(tmp_path, folder, name):
    swath = pickle.loads(pickle.dumps(passes(folder)[-1:][0]))
    if name == "a.nc":
        swath.to_netcdf(tmp_path / name)
    else:
        swath.to_zarr(tmp_path / name, zarr_format=2)
    xr.testing.assert_equal(xr.load_dataset(tmp_path / name), swath)


def test_a_loaded_pass_can_be_changed(folder):
    [swath] = passes(folder)
    swath.load()["heading"] -= 180
    assert (swath.heading == 168).all()
    assert all(variable.to_numpy().flags.writeable for variable in swath.data_vars.values())


@pytest.mark.parametrize(
    ("heading", "ascending"), [(0.001, 1), (89.999, 1), (90, 0), (270, 0), (270.001, 1), (360, 1)]
)
def test_with_no_catalogue_the_heading_gives_the_direction(tmp_path, heading, ascending):
    [product] = orbit_products(1)
    product.header |= {(207, 210): round(heading * 1000)}
    (tape_of(tmp_path, [product]) / LEADER).unlink()
    with pytest.warns(ers_wsc.TapeWarning):
        [swath] = passes(tmp_path)
    assert swath.attrs["ascending"] == ascending
