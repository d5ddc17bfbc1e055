"""Adding a tape never lowers the number of winds in a row, and no row is counted twice."""

import doctest
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from ers_wsc import analysis
from ers_wsc._archive import clocks, overlaps
from tests.analysis.brute_force import (
    assert_grid,
    assert_matches,
    cells_of,
    changed,
    cut_later,
    of_ers_2,
    points_near,
    zeroed,
)
from tests.analysis.stations import (
    quietly,
    rows_along_swath,
    rows_of_table,
    said_by,
    station_products,
    winds_by_row,
    write_all,
    write_station,
)
from tools.tapes.tape_builder import LEADER

stretches = st.tuples(st.integers(0, 120), st.integers(1, 40), st.integers(1, 19)).map(
    lambda drawn: (drawn[0], drawn[0] + drawn[1], drawn[2])
)
# A station has its first row, its number of products, and its stretches without winds.
stations = st.tuples(st.integers(0, 76), st.integers(1, 4), st.lists(stretches, max_size=4))


def assert_same(table, other):
    texts = dict.fromkeys(table.select_dtypes("category"), object)
    tables = (each.reset_index(drop=True).astype(texts) for each in (table, other))
    pd.testing.assert_frame_equal(*tables, check_exact=True)


def places_in(found):
    return [rows_along_swath(each.time).tolist() for each in found]


@pytest.mark.parametrize("module", [clocks, overlaps])
def test_the_worked_examples_in_the_docstrings(module):
    results = doctest.testmod(module, verbose=False)
    assert results.attempted
    assert not results.failed


@settings(max_examples=40)
@given(st.lists(stations, min_size=1, max_size=3), st.integers(0, 150))
def test_each_row_counts_once_with_its_most_winds(tmp_path_factory, drawn, start):
    tapes = [station_products(first, count, windless=gaps) for first, count, gaps in drawn]
    folders = write_all(tmp_path_factory.mktemp("stations"), tapes)
    most = np.full(8 * 19, -1)
    for (first, count, _), products in zip(drawn, tapes, strict=True):
        rows = slice(first, first + 19 * count)
        most[rows] = np.maximum(most[rows], winds_by_row(products))
    covered = np.flatnonzero(most >= 0)
    uncut = cells_of(station_products(0, 8))
    along = 19 * uncut["product"] + uncut.row
    uncut.loc[uncut.cell < 19 - most[along], ["wind_speed", "wind_direction"]] = np.nan
    uncut = uncut[most[along] >= 0]

    table = quietly(analysis.to_dataframe, folders)
    rows = rows_of_table(table)
    assert rows.place.tolist() == covered.tolist()
    assert rows.winds.tolist() == most[covered].tolist()
    in_order = table.sort_values(["row_time", "cell"])
    for name in ("latitude", "longitude", "wind_speed", "wind_direction"):
        np.testing.assert_array_equal(in_order[name], uncut[name], name)

    found = quietly(analysis.passes, folders)
    assert np.concatenate(places_in(found)).tolist() == covered.tolist()
    speeds = np.concatenate([each.wind_speed for each in found])
    np.testing.assert_array_equal(speeds.ravel(), uncut.wind_speed)
    if (np.diff(covered) == 1).all():
        assert [each.ascending for each in found] in ([0], [1], [0, 1])

    if uncut.wind_speed.count():
        means = quietly(analysis.grid, folders, period="all", resolution=5)
        assert_grid(means, uncut, "5", "all")
        points = uncut.dropna()[["row_time", "latitude", "longitude"]][::97]
        matches = quietly(analysis.collocate, folders, points.rename(columns={"row_time": "time"}))
        exact = matches[matches.distance_km < 1]
        assert exact.point.tolist() == points.index.tolist()

    # Only the choice between repeats depends on the input order, and they differ only in their
    # tape.
    same = ["time", "row", "cell", "wind_speed"]
    again = quietly(analysis.to_dataframe, folders[::-1]).sort_values(["row_time", "cell"])
    assert_same(again[same], in_order[same])
    since = table.row_time.min() + pd.Timedelta(seconds=3.765 * start)
    later = quietly(analysis.to_dataframe, folders, during=(since, None))
    wanted = in_order[in_order.row_time >= since]
    assert_same(later.sort_values(["row_time", "cell"])[same], wanted[same])


def winds_along_swath(times, speeds):
    """Count the winds at each place of the swath, given the time and the speeds of each row."""
    winds = np.isfinite(np.asarray(speeds)).reshape(-1, 19).sum(axis=1)
    return np.bincount(rows_along_swath(times).astype(int).ravel(), winds, 8 * 19)


def by_read(part):
    starts, speeds = part.read(["time", "wind_speed"]).values()
    return winds_along_swath(starts[:, None] + np.arange(19) * np.timedelta64(3765, "ms"), speeds)


def by_table(part, **options):
    table = quietly(analysis.to_dataframe, part, variables="wind_speed", **options)
    return winds_along_swath(table.row_time.dt.tz_localize(None)[::19], table.wind_speed)


@settings(max_examples=40)
@given(st.lists(stations, min_size=2, max_size=3, unique_by=lambda s: s[0] % 19), st.data())
def test_the_parts_of_an_archive_add_up_however_it_is_split(tmp_path_factory, drawn, data):
    """The stations cut their products at different rows, so no product is a repeat."""
    tapes = [station_products(first, count, windless=gaps) for first, count, gaps in drawn]
    folders = write_all(tmp_path_factory.mktemp("stations"), tapes)
    most = np.zeros(8 * 19, int)
    for (first, count, _), products in zip(drawn, tapes, strict=True):
        rows = slice(first, first + 19 * count)
        most[rows] = np.maximum(most[rows], winds_by_row(products))
    archive = quietly(ers_wsc.open_archive, folders)
    owners = st.lists(st.integers(0, 2), min_size=len(archive), max_size=len(archive))
    owners = np.array(data.draw(owners))
    parts = [archive[owners == owner] for owner in range(3)]

    for route in (by_read, by_table, lambda part: by_read(ers_wsc.open_archive(part))):
        assert sum(map(route, parts)).tolist() == most.tolist()
    assert by_read(ers_wsc.open_archive(parts)).tolist() == most.tolist()
    assert sum(xr.open_dataset(part).wind_speed.count() for part in parts) == most.sum()
    assert sum(np.isfinite(product.wind_speed).sum() for product in archive) == most.sum()
    assert (sum(by_table(part, where="row < 9") > 0 for part in parts) <= 1).all()

    cut = archive[0].time + np.timedelta64(data.draw(st.integers(0, 400_000)), "ms")
    periods = (None, cut), (cut + np.timedelta64(1, "ms"), None)
    assert sum(by_table(folders, during=period) for period in periods).tolist() == most.tolist()
    found = [each for p in periods for each in quietly(analysis.passes, folders, during=p)]
    assert sum(winds_along_swath(p.time, p.wind_speed) for p in found).tolist() == most.tolist()
    point = pd.DataFrame({"time": [archive[0].time], "latitude": -70, "longitude": 0})
    matches = (quietly(analysis.collocate, folders, point, max_km=2e4, during=p) for p in periods)
    assert sum(map(len, matches)) == most.sum()


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.integers(0, 18 * 20), st.lists(stretches, max_size=6)), min_size=2, max_size=3
    )
)
def test_grids_that_do_not_coincide(tmp_path_factory, drawn):
    tapes = [station_products(first / 20, 4, windless=gaps) for first, gaps in drawn]
    folders = write_all(tmp_path_factory.mktemp("stations"), tapes)
    rows = rows_of_table(quietly(analysis.to_dataframe, folders))
    steps = np.diff(rows.place).round(2)
    assert steps.min() >= 0.5
    assert steps.max() <= 1.5
    for (first, _), products in zip(drawn, tapes, strict=True):
        for row, winds in enumerate(winds_by_row(products)):
            assert rows.winds[abs(rows.place - first / 20 - row) < 0.51].max() >= winds
    assert np.concatenate(places_in(quietly(analysis.passes, folders))).tolist() == [*rows.place]


@pytest.mark.parametrize("first", [9.45, 9.5, 9.55])
def test_half_a_row_apart_the_rows_still_pair_off(tmp_path, first):
    gaps = [(row, row + 1, 1 + row % 7) for row in range(0, 90, 2)]
    tapes = station_products(0, 5, windless=gaps), station_products(first, 3, windless=[(0, 90, 2)])
    rows = rows_of_table(quietly(analysis.to_dataframe, write_all(tmp_path, tapes)))
    assert len(rows) == 95
    assert rows.source.nunique() == 2


@pytest.mark.parametrize("first", range(57, 76))
def test_a_handover_is_one_pass_and_changes_tape_once(tmp_path, first):
    folders = write_all(tmp_path, [station_products(0, 4), station_products(first, 2)])
    [swath], said = said_by(analysis.passes, folders)
    assert places_in([swath]) == [list(range(first + 38))]
    assert swath.source_index[:, 0].to_numpy().tolist() == [0] * 76 + [1] * (first - 38)
    [message] = said
    assert ("1 product repeats" if first == 57 else f": {76 - first} row") in message
    assert "identical" in message


def test_a_product_keeps_its_own_row_numbers(tmp_path):
    folders = write_all(tmp_path, [station_products(0, 5), station_products(74, 4)])
    rows = rows_of_table(quietly(analysis.to_dataframe, folders))
    assert rows.row.tolist() == [*list(range(19)) * 5, *range(2, 19), *list(range(19)) * 2]
    assert rows["product"].unique().tolist() == list(range(8))
    assert len(quietly(ers_wsc.open_archive, folders)) == 9


@pytest.mark.parametrize("late", [-0.001, 0, 0.001, -30, 65])
@pytest.mark.parametrize("order", [1, -1])
def test_a_copy_without_winds_takes_none_away(tmp_path, late, order):
    good = station_products(0, 4)
    tapes = [station_products(0, 4, windless=[(0, 76, 19)], late=late), good][::order]
    means, [message] = said_by(analysis.grid, write_all(tmp_path, tapes), period="all")
    assert_grid(means, cells_of(good), period="all")
    assert (
        "76 of them had different winds" if late else "4 of them had different cells"
    ) in message


def test_a_copy_with_a_catalogue_entry_wins_among_equals(tmp_path):
    a, b = write_all(tmp_path, [station_products(0, 3, late=-0.001), station_products(0, 3)])
    (a / LEADER).unlink()
    assert len(quietly(analysis.to_dataframe, [a, b], where="quality <= 9")) == 3 * 361


def test_among_equals_the_volume_id_comes_before_the_path(tmp_path):
    write_station(tmp_path / "a", station_products(0, 3), "LATER")
    write_station(tmp_path / "b", station_products(0, 3, late=0.001), "EARLIER")
    assert set(quietly(analysis.to_dataframe, tmp_path).volume_id) == {"EARLIER"}


def test_of_equal_repeats_the_first_given_is_kept_as_in_an_archive(tmp_path):
    a, b = write_all(tmp_path, [station_products(0, 2, speed=4), station_products(0, 2, speed=0)])
    assert set(quietly(analysis.to_dataframe, [a, b]).wind_speed) == {5}
    assert set(quietly(analysis.to_dataframe, [b, a]).wind_speed) == {3}


def test_the_order_of_repeats_does_not_settle_another_overlap(tmp_path):
    tapes = [station_products(0, 3), station_products(9, 2), station_products(0, 3)]
    for folders in itertools.permutations(write_all(tmp_path, tapes)):
        assert quietly(analysis.to_dataframe, folders).time.nunique() == 3


def test_a_repeat_in_another_place_is_dropped_whole(tmp_path):
    [here] = station_products(0, 1, windless=[(0, 1, 19)])
    [there] = station_products(100, 1, windless=[(101, 103, 19)])
    folders = write_all(tmp_path, [[here], [replace(there, start=here.start)]])
    table, [message] = said_by(analysis.to_dataframe, folders)
    np.testing.assert_array_equal(table.latitude, cells_of([here]).latitude)
    assert "1 product repeats" in message


@pytest.mark.parametrize("first", [0, 7])
def test_a_row_of_zeros_loses_to_the_other_stations_row(tmp_path, first):
    holed = [zeroed(product, 12) for product in station_products(0, 2)]
    other = station_products(first, 2, windless=[(0, 60, 3)])
    rows = rows_of_table(quietly(analysis.to_dataframe, write_all(tmp_path, [holed, other])))
    assert rows.place.tolist() == list(range(first + 38))
    assert rows.winds[:38].tolist() == ([19] * 12 + [16] + [19] * 6) * 2


def test_stations_that_take_turns_at_the_pole_make_two_passes(tmp_path):
    gaps = [(row, row + 1, 5) for row in range(76, 171, 2)]
    for first in range(77, 95):
        other = station_products(first, 4, windless=[(76, 171, 1)])
        folders = write_all(tmp_path, [station_products(76, 5, windless=gaps), other])
        assert [each.ascending for each in quietly(analysis.passes, folders)] == [0, 1]


def test_a_selected_pass_has_no_holes(tmp_path):
    gaps = [(row, row + 4, 5) for row in range(0, 76, 7)]
    tapes = station_products(0, 4, windless=gaps), station_products(9, 3, windless=[(0, 76, 1)])
    folders = write_all(tmp_path, tapes)
    [whole] = quietly(analysis.passes, folders)
    for row in range(0, 76, 5):
        time, cell = whole.time[row].to_numpy(), whole.isel(row=row, cell=9)
        box = (cell.longitude, cell.latitude) * 2
        for selection in ({"during": (time, time)}, {"bbox": box}):
            [places] = places_in(quietly(analysis.passes, folders, **selection))
            assert row in places
            assert (np.diff(places) == 1).all()


def test_a_box_changes_no_rows_fate(tmp_path):
    tapes = station_products(0, 4, windless=[(20, 50, 4)]), station_products(9, 3)
    folders = write_all(tmp_path, tapes)
    whole = quietly(analysis.to_dataframe, folders).drop(columns="product")
    for north in (-68, -66, -62):
        part = quietly(analysis.to_dataframe, folders, bbox=(0, -90, 360, north))
        wanted = whole[whole.latitude <= north]
        assert len(wanted)
        assert_same(part[wanted.columns], wanted)


def test_matches_across_a_handover(tmp_path):
    swath = station_products(0, 8)
    folders = write_all(tmp_path, [swath[:5], cut_later(swath[3:], 17)])
    cells = cells_of(swath)[: 150 * 19]
    points = points_near(cells[90 * 19 : 115 * 19], 30)
    matches = quietly(analysis.collocate, folders, points)
    along = rows_along_swath(matches.row_time.dt.tz_localize(None))
    matches = matches.assign(product=along // 19, row=along % 19)
    # A product's start is stored to a millisecond, and a row's time is an estimate.
    assert_matches(matches, cells, points, atol=1e-3)


@pytest.mark.parametrize(("km", "rows"), [(17.9, 19), (18.1, 38)])
def test_rows_cover_each_other_within_18_km(tmp_path, products, km, rows):
    [product] = products[3:4]  # It heads due north.
    widths = np.cos(np.radians(product.cells["latitude"] / 1000))
    steps = np.rint(1000 * np.degrees(km / 6371) / widths).astype(int)
    beside = changed(product, longitude=(product.cells["longitude"] + steps) % 360_000)
    beside = replace(beside, start=product.start + pd.Timedelta("1ms"))
    table = quietly(analysis.to_dataframe, write_all(tmp_path, [[product], [beside]]))
    assert len(table) == 19 * rows


@pytest.mark.parametrize(("late", "rows"), [(70.5, 19), (70.7, 38)])
def test_rows_cover_each_other_within_a_products_time(tmp_path, late, rows):
    folders = write_all(tmp_path, [station_products(0, 1), station_products(0, 1, late=late)])
    assert len(quietly(analysis.to_dataframe, folders)) == 19 * rows


@pytest.mark.parametrize("kind", ["quick clock", "another spacecraft", "zeros"])
def test_what_is_not_an_overlap(tmp_path, kind):
    swath = station_products(0, 6)
    if kind == "another spacecraft":
        products = swath + [of_ers_2(product) for product in cut_later(swath, 9)]
    else:  # Only their times overlap.
        step = pd.Timedelta("50s")
        products = [replace(p, start=swath[0].start + n * step) for n, p in enumerate(swath)]
    if kind == "zeros":
        products = [zeroed(product, slice(None)) for product in products]
    table, said = said_by(analysis.to_dataframe, write_station(tmp_path, products))
    assert len(table) == 361 * len(products)
    assert len(said) == (kind == "zeros")
    assert "overlaps" not in [finding.field for finding in ers_wsc.validate(tmp_path)]


@pytest.mark.parametrize(("first", "count"), [(2, 3), (17, 3), (75, 1)])
def test_validate_warns_of_overlaps(tmp_path, first, count):
    write_all(tmp_path, [station_products(0, 4), station_products(first, 3)])
    [finding] = ers_wsc.validate(tmp_path)
    assert (finding.severity, finding.field) == ("warning", "overlaps")
    assert finding.message.startswith(f"{count} product")


@pytest.mark.parametrize(("first", "late"), [(9.5, 2), (9.5, -2), (9, 4), (9, -4), (9.2, 30)])
def test_two_clocks_make_one_pass(tmp_path, first, late):
    gaps = [(row, row + 1, 2) for row in range(0, 95, 3)]
    other = station_products(first, 3, windless=[(0, 95, 1)], late=late)
    folders = write_all(tmp_path, [station_products(0, 5, windless=gaps), other])
    [swath], [_] = said_by(analysis.passes, folders)
    assert swath.sizes["row"] == 95
    assert len(np.unique(swath.source_index)) == 2
    assert (np.diff(swath.latitude[:, 9]) < 0).all()
    assert abs(np.array(places_in([swath])) - np.arange(95)).max() <= 0.5


@pytest.mark.parametrize("late", [0, 0.001])
@pytest.mark.parametrize("order", [1, -1])
def test_a_product_with_no_position_is_paired_by_its_time(tmp_path, late, order):
    copy = station_products(0, 3, late=late)
    copy[0] = changed(copy[0], latitude=99_000)
    folders = write_all(tmp_path, [copy, station_products(0, 3)][::order])
    [swath] = quietly(analysis.passes, folders)
    np.testing.assert_array_equal(
        swath.latitude.values.ravel(), cells_of(station_products(0, 3)).latitude
    )


def test_a_last_product_that_ends_in_zeros_is_handed_over(tmp_path):
    ending = station_products(0, 3)
    ending[-1] = zeroed(ending[-1], slice(12, None))
    [swath] = quietly(analysis.passes, write_all(tmp_path, [ending, station_products(50, 2)]))
    assert places_in([swath]) == [list(range(88))]
    assert (swath.latitude < 0).all()


def test_two_passes_with_one_start_get_a_file_each(tmp_path, cli, monkeypatch):
    [swath] = analysis.passes(write_station(tmp_path / "tape", station_products(0, 1)))
    monkeypatch.setattr("ers_wsc.analysis._passes.passes", lambda *_, **__: [swath, swath.copy()])
    for options in ([], ["--overwrite"]):
        assert cli("passes", tmp_path / "tape", "-o", tmp_path / "out", *options)[0] == 0
        names = sorted(path.name[20:] for path in (tmp_path / "out").iterdir())
        assert names == ["_ers1_descending.nc", "_ers1_descending_2.nc"]


@pytest.mark.parametrize("late", [-20, -5, -2, 2, 5, 20])
@pytest.mark.parametrize(("first", "count", "rows"), [(38, 2, 114), (-10, 2, 124), (99, 1, 118)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_stations_whole_run_uses_the_first_tapes_clock(tmp_path, late, first, count, rows, order):
    tapes = [station_products(first, count), station_products(0, 6, late=late)][::order]
    [swath], [_] = said_by(analysis.passes, write_all(tmp_path, tapes))
    times = swath.time.values - np.timedelta64(0 if order == 1 else late, "s")
    np.testing.assert_array_equal(rows_along_swath(times), min(first, 0) + np.arange(rows))


@pytest.mark.parametrize("late", [-60, -2, 2, 30])
@pytest.mark.parametrize(("windless", "moved"), [([(0, 19, 19)], [0, 0]), ([], [1, 0])])
def test_a_pass_from_one_tape_keeps_its_times(tmp_path, late, windless, moved):
    swath = station_products(0, 10)
    tapes = [station_products(0, 1, windless=windless, late=late), swath]
    folders = write_all(tmp_path, tapes)
    found, [message] = said_by(analysis.passes, folders)
    for each, alone, is_moved in zip(found, analysis.passes(folders[1]), moved, strict=True):
        shift = (each.time.values - alone.time.values) / np.timedelta64(1, "s")
        np.testing.assert_allclose(shift, late * is_moved, atol=0.02 * is_moved)
    assert f"clocks differ by up to {abs(late)} s" in message


@pytest.mark.parametrize("late", [-10, -5, 10])
@pytest.mark.parametrize("first", [0, 5, 60, 110])
@pytest.mark.parametrize("names", ["bcd", "dcb"])
def test_a_station_keeps_its_clock_on_its_next_tape(tmp_path, late, first, names):
    swath = station_products(-300, 7, late=late)
    for name, products in zip(names, [swath[:2], swath[2:5], swath[5:]], strict=True):
        write_station(tmp_path / name, products)
    write_station(tmp_path / "a", station_products(first - 300, 1))
    [swath], [_] = said_by(analysis.passes, tmp_path)
    assert places_in([swath]) == [list(range(-300, -167))]


@pytest.mark.parametrize("late", [-30, -5, 3, 5, 10, 30])
def test_no_row_counts_twice_whatever_the_other_clock_says(tmp_path, late):
    write_station(tmp_path / "a", station_products(0, 3))
    for first in [*range(-37, 57, 5), 18, 37, 56]:
        other = station_products(first, 2, late=late)
        for product in other:
            product.header = {**product.header, (64, 64): 2}
        write_station(tmp_path / "b", other)
        found = quietly(analysis.passes, tmp_path)
        assert places_in(found) == [list(range(min(first, 0), max(first + 38, 57)))]


@pytest.mark.parametrize("early", [2, 8, 60])
def test_a_tapes_own_rows_are_not_paired_by_time_alone(tmp_path, early):
    [wrong] = station_products(38, 1, late=-early)
    products = [*station_products(0, 2), changed(wrong, latitude=99_000), *station_products(57, 2)]
    table = quietly(analysis.to_dataframe, write_station(tmp_path, products))
    assert len(table) == 95 * 19


@pytest.mark.parametrize("order", [1, -1])
def test_rows_of_equal_merit_come_from_the_repeat_with_most_winds(tmp_path, order):
    better = station_products(0, 1, windless=[(0, 1, 19)], speed=5)
    worse = station_products(0, 1, windless=[(1, 4, 19)], speed=9)
    table = quietly(analysis.to_dataframe, write_all(tmp_path, [better, worse][::order]))
    speeds = table.groupby("row").wind_speed.mean()
    assert speeds.round().tolist() == [9] + [6] * 18  # Each also has a northward 3 m/s.


def test_rows_are_not_paired_by_time_if_neither_has_a_position(tmp_path):
    tapes = [[changed(*station_products(first, 1), latitude=99_000)] for first in (0, 9)]
    assert len(quietly(analysis.to_dataframe, write_all(tmp_path, tapes))) == 2 * 361


def test_repeats_with_no_position_count_once(tmp_path):
    tapes = [[changed(*station_products(0, 1, speed=speed), latitude=99_000)] for speed in (5, 9)]
    tapes[0][0] = changed(tapes[0][0], wind_speed=30)
    tapes[1][0] = changed(tapes[1][0], wind_speed=255, wind_direction=255)
    folders = write_all(tmp_path, tapes)
    (folders[0] / LEADER).unlink()
    assert len(quietly(analysis.to_dataframe, folders)) == 361


@pytest.mark.parametrize(
    ("fraction", "step"), [(0.35, 1.35), (0.45, 1.45), (0.55, 0.55), (0.65, 0.65)]
)
def test_a_row_pairs_with_the_nearer_of_two_within_reach(tmp_path, fraction, step):
    folders = write_all(tmp_path, [station_products(0, 2), station_products(30 + fraction, 2)])
    [places] = places_in(quietly(analysis.passes, folders))
    assert places[38] - places[37] == pytest.approx(step)


@pytest.mark.parametrize(("product", "lag"), [(0, 5), (3, 0)])
def test_a_clock_is_set_if_during_includes_the_overlap(tmp_path, product, lag):
    late = station_products(10, 5, late=5)
    folders = write_all(tmp_path, [station_products(0, 1), late])
    [swath] = quietly(analysis.passes, folders, during=(late[product].start, None))
    last_row = swath.time.values[-1:] - np.timedelta64(5 - lag, "s")
    assert rows_along_swath(last_row).tolist() == [10 + 5 * 19 - 1]


def test_a_position_in_a_row_that_is_not_shared_does_not_pair_rows_by_time(tmp_path):
    """The shared rows have no position on either tape, so the times alone are not evidence."""
    [first], [second] = station_products(0, 1), station_products(12, 1)
    first.cells["latitude"][12:] = second.cells["latitude"][:7] = 99_000
    folders = write_all(tmp_path, [[first], [second]])
    assert not ers_wsc.open_archive(folders).read("duplicate")["duplicate"].any()
