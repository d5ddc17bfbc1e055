"""With `where`, the copy of a row that has the most passing winds is used."""

import operator
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from ers_wsc import analysis
from tests.analysis.brute_force import cells_of, changed, zeroed
from tests.analysis.stations import (
    quietly,
    rows_along_swath,
    station_products,
    write_all,
)
from tests.support import expected
from tools.tapes.tape_builder import LEADER, NO_BEAM, NO_WIND

QUALITY = (170, 170)  # This comes from the specification's table of a catalogue entry.
STATION_CODE, PRODUCT_CONFIDENCE = (64, 64), (65, 66)  # These come from its table 4.3.
SWATH_ROWS = 8 * 19
OPERATORS = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, ">": operator.gt}


def stretches(most):
    """Draw (first row, end row, a number of cells or beams up to `most`)."""
    drawn = st.tuples(st.integers(0, 120), st.integers(1, 60), st.integers(1, most))
    return st.lists(drawn.map(lambda d: (d[0], d[0] + d[1], d[2])), max_size=3)


stations = st.fixed_dictionaries(
    {
        # Stations that start a whole number of products apart hold repeats.
        "first": st.integers(0, 76) | st.sampled_from([0, 19, 38]),
        "count": st.integers(1, 4),
        "windless": stretches(19) | st.just([(0, SWATH_ROWS, 19)]),
        "beamless": stretches(3),
        "speed": st.none() | st.integers(2, 14),
        "quality": st.none() | st.integers(0, 9),  # With None, the tape has no catalogue.
        "station_code": st.integers(1, 4),
        "product_confidence": st.integers(0, 7),
        "confidence_seed": st.integers(0, 9),
    }
)
comparisons = st.one_of(
    st.tuples(st.just(name), st.sampled_from(list(OPERATORS)), st.integers(low, high))
    for name, low, high in [
        ("num_beams", 1, 3),
        ("quality", 0, 9),
        ("wind_speed", 5, 14),
        ("sigma0_fore", -25, -5),
        ("row", 0, 18),
        ("cell", 0, 18),
        ("station_code", 1, 4),
        ("spacecraft", 1, 2),
        ("confidence & 256", 0, 0),
        ("confidence & 0x8003", 0, 3),
        ("product_confidence & 3", 0, 3),
    ]
)


def with_quality(products, quality):
    return [replace(each, entry={**each.entry, QUALITY: quality}) for each in products]


def products_of(station):
    shape = {name: station[name] for name in ("first", "count", "windless", "beamless", "speed")}
    products, rng = station_products(**shape), np.random.default_rng(station["confidence_seed"])
    for product in products:
        product.cells["confidence"] = rng.integers(0, 65536, (19, 19))
        product.header = product.header | {
            STATION_CODE: station["station_code"],
            PRODUCT_CONFIDENCE: station["product_confidence"],
        }
    return products


def columns_of(products, station):
    """Compute the columns that the drawn filters test, each with axes (product, row, cell)."""
    arrays = expected(products)
    _, row, cell = np.indices(arrays["wind_speed"].shape)
    quality, word = station["quality"], arrays["confidence"].astype(int)
    return {
        "num_beams": (~np.isnan(arrays["sigma0"])).sum(axis=1),
        "quality": np.full(row.shape, np.nan if quality is None else quality),
        "wind_speed": arrays["wind_speed"],
        "sigma0_fore": arrays["sigma0"][:, 0],
        "row": row,
        "cell": cell,
        "station_code": np.full(row.shape, station["station_code"]),
        "spacecraft": np.ones(row.shape),
        "confidence & 256": word % 512 - word % 256,
        "confidence & 0x8003": word - word % 0x8000 + word % 4,
        "product_confidence & 3": np.full(row.shape, station["product_confidence"] % 4),
    }


def by_place(table, weights):
    """Sum a column of a table for each row along the swath."""
    places = rows_along_swath(table.row_time.dt.tz_localize(None)).astype(int)
    return np.bincount(places, weights, SWATH_ROWS).tolist()


@settings(max_examples=100)
@given(st.lists(stations, min_size=2, max_size=3), st.lists(comparisons, min_size=1, max_size=2))
def test_each_row_has_the_passing_winds_of_its_best_copy(tmp_path_factory, drawn, tests):
    tapes, most_passing = [], np.zeros(SWATH_ROWS, int)
    # These are the numbers of winds and of σ° values, without a filter.
    best = [(0, 0)] * SWATH_ROWS
    for station in drawn:
        products = products_of(station)
        tapes.append(with_quality(products, station["quality"] or 0))
        columns = columns_of(products, station)
        passes = is_wind = ~np.isnan(columns["wind_speed"])
        for name, sign, limit in tests:
            passes = passes & ~np.isnan(columns[name]) & OPERATORS[sign](columns[name], limit)
        counts = (each.sum(axis=2).ravel() for each in (passes, is_wind, columns["num_beams"]))
        for row, (passing, winds, beams) in enumerate(zip(*counts, strict=True), station["first"]):
            most_passing[row] = max(most_passing[row], passing)
            best[row] = max(best[row], (winds, beams))
    folders = write_all(tmp_path_factory.mktemp("stations"), tapes)
    for folder, station in zip(folders, drawn, strict=True):
        if station["quality"] is None:
            (folder / LEADER).unlink()
    where = " and ".join(f"{name} {sign} {limit}" for name, sign, limit in tests)

    table = quietly(analysis.to_dataframe, folders, where=where)
    assert by_place(table, table.wind_speed.notna()) == most_passing.tolist()
    assert not table.duplicated(["latitude", "longitude"]).any()
    means = quietly(analysis.grid, folders, where=where, period="all", resolution=10)
    assert quietly(int, means["count"].sum()) == most_passing.sum()
    point = pd.DataFrame({"time": [tapes[0][0].start], "latitude": -70, "longitude": 0})
    matches = quietly(analysis.collocate, folders, point, where=where, max_km=20_000)
    assert by_place(matches, None) == most_passing.tolist()

    table = quietly(analysis.to_dataframe, folders)
    winds, beams = by_place(table, table.wind_speed.notna()), by_place(table, table.num_beams)
    assert list(zip(winds, beams, strict=True)) == best

    # An archive keeps one whole copy of a repeat, so it is compared with its own table.
    archive = quietly(ers_wsc.open_archive, folders)
    dataset, table = quietly(xr.open_dataset, archive), quietly(analysis.to_dataframe, archive)
    is_used = dataset.duplicate.to_numpy() == 0
    for name in ("wind_speed", "latitude", "num_beams"):
        np.testing.assert_array_equal(dataset[name].to_numpy()[is_used].ravel(), table[name])


def test_a_filter_loses_no_wind_at_a_handover(tmp_path):
    ending = station_products(0, 5, beamless=[(70, 95, 1)])
    starting = station_products(40, 5, beamless=[(40, 65, 1)])
    folders = write_all(tmp_path, [ending, starting])
    table = quietly(analysis.to_dataframe, folders, where="num_beams == 3")
    assert table.wind_speed.count() == 135 * 19


@pytest.mark.parametrize("late", [0, 0.002])
def test_a_tape_without_a_catalogue_takes_no_wind_from_a_quality_filter(tmp_path, late):
    listed = station_products(0, 3, windless=[(0, 57, 1)])
    folders = write_all(tmp_path, [station_products(0, 3, late=late), listed])
    (folders[0] / LEADER).unlink()
    assert len(quietly(analysis.to_dataframe, folders, where="quality <= 9").dropna()) == 57 * 18


@pytest.mark.parametrize("order", [1, -1])
def test_of_identical_repeats_the_one_whose_quality_passes_is_used(tmp_path, order):
    tapes = [with_quality(station_products(0, 2), quality) for quality in (8, 1)][::order]
    table = quietly(analysis.to_dataframe, write_all(tmp_path, tapes), where="quality < 3")
    assert len(table) == 2 * 361


def test_comparisons_of_product_do_not_choose_a_row(tmp_path):
    folders = write_all(tmp_path, [station_products(0, 3), station_products(30, 3)])
    whole = quietly(analysis.to_dataframe, folders)
    part = quietly(analysis.to_dataframe, folders, where="product >= 3")
    assert part.row_time.tolist() == whole.row_time[whole["product"] >= 3].tolist()


@pytest.mark.parametrize("ending", ["no sigma0", "zeros"])
@pytest.mark.parametrize("order", [1, -1])
def test_over_ice_the_measured_rows_win(tmp_path, ending, order):
    ice = [(0, 100, 19)]
    first = station_products(0, 3, windless=ice, beamless=[(45, 57, 3)])
    if ending == "zeros":
        first[-1] = zeroed(first[-1], slice(7, None))
    folders = write_all(tmp_path, [first, station_products(38.0 + 3, 2, windless=ice)][::order])
    [swath] = quietly(analysis.passes, folders)
    assert swath.sizes["row"] == 79
    assert swath.sigma0.notnull().all()
    assert (swath.latitude < -50).all()


def test_a_row_with_positions_beats_one_without(tmp_path):
    [empty] = station_products(0, 1, windless=[(0, 19, 19)], beamless=[(0, 19, 3)])
    late = replace(empty, start=empty.start + pd.Timedelta("2ms"))
    folders = write_all(tmp_path, [[changed(empty, latitude=99_000)], [late]])
    table = quietly(analysis.to_dataframe, folders)
    np.testing.assert_array_equal(table.latitude, cells_of([empty]).latitude)


@pytest.mark.parametrize("order", [1, -1])
def test_of_repeats_with_equal_winds_the_one_with_sigma0_is_kept(tmp_path, order):
    [whole] = station_products(0, 1)
    folders = write_all(tmp_path, [[changed(whole, sigma0=NO_BEAM)], [whole]][::order])
    assert not np.isnan(quietly(ers_wsc.open_archive, folders).read()["sigma0"]).any()
    assert (quietly(analysis.to_dataframe, folders).num_beams == 3).all()


def test_winds_count_for_more_than_sigma0(tmp_path):
    [whole] = station_products(0, 1)
    speeds = whole.cells["wind_speed"].copy()
    speeds[:, 0] = NO_WIND
    tapes = [[changed(whole, wind_speed=speeds)], [changed(whole, sigma0=NO_BEAM)]]
    folders = write_all(tmp_path, tapes)
    assert not np.isnan(quietly(ers_wsc.open_archive, folders).read()["wind_speed"]).any()
    assert quietly(analysis.to_dataframe, folders).wind_speed.count() == 361
