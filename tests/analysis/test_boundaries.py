"""Each limit in the choice of rows is tested from both of its sides."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from ers_wsc import analysis
from tests.analysis.brute_force import changed
from tests.analysis.stations import (
    quietly,
    rows_of_table,
    station_products,
    write_all,
    write_station,
)

ROW_INTERVAL = timedelta(seconds=3.765)


def test_a_product_outside_during_still_replaces_the_rows_that_it_overlaps(tmp_path):
    """The first tape has rows 0 to 18, and the second has rows 10 to 47 with fewer winds."""
    first, second = station_products(0, 1), station_products(10, 2, windless=[(0, 48, 1)])
    since = first[0].start + 24.5 * ROW_INTERVAL
    folders = write_all(tmp_path, [first, second])
    table = quietly(analysis.to_dataframe, folders, during=(since, None))
    assert rows_of_table(table).place.tolist() == list(range(25, 48))
    # The first tape's last row lies before this period on its own clock, and still wins.
    early = station_products(0, 1, late=-30)
    folders = write_all(tmp_path / "early", [early, second])
    table = quietly(analysis.to_dataframe, folders, during=(second[0].start + ROW_INTERVAL, None))
    assert rows_of_table(table).place.tolist() == list(range(19, 48))


@pytest.mark.parametrize(("late", "left"), [(1.4, 1.4), (-1.4, -1.4), (1.6, 0), (-1.6, 0)])
def test_a_clock_is_corrected_if_it_differs_by_more_than_one_and_a_half_seconds(
    tmp_path, late, left
):
    first, second = station_products(0, 2), station_products(30, 2, late=late)
    [swath] = quietly(analysis.passes, write_all(tmp_path, [first, second]))
    true_time = np.datetime64(first[0].start + 67 * ROW_INTERVAL)
    error = (swath.time.to_numpy()[-1] - true_time) / np.timedelta64(1, "s")
    assert error == pytest.approx(left, abs=0.05)


@pytest.mark.parametrize(("moved_rows", "winds"), [(1, 19), (9, 19), (10, 14)])
def test_a_repeat_gives_its_better_row_unless_most_of_its_rows_lie_elsewhere(
    tmp_path, moved_rows, winds
):
    """The first copy has more winds in all, but the second has more in the last row."""
    [first] = station_products(0, 1, windless=[(18, 19, 5)])
    [second] = station_products(0, 1, windless=[(0, 17, 2)])
    latitude = second.cells["latitude"].copy()
    latitude[:moved_rows] += 20_000
    folders = write_all(tmp_path, [[first], [changed(second, latitude=latitude)]])
    table = quietly(analysis.to_dataframe, folders)
    assert table[table.row == 18].wind_speed.count() == winds


@pytest.mark.parametrize(("early_ms", "rows_before"), [(0, 4), (1, 5)])
def test_a_row_exactly_at_midnight_belongs_to_the_new_day(tmp_path, early_ms, rows_before):
    start = datetime(1993, 3, 14) - 4 * ROW_INTERVAL - timedelta(milliseconds=early_ms)
    tape = write_station(tmp_path, [replace(*station_products(0, 1), start=start)])
    wanted = [19 * rows_before, 19 * (19 - rows_before)]
    days = analysis.grid(tape, resolution=10)
    assert days["count"].sum(["latitude", "longitude"]).to_numpy().tolist() == wanted
    for day, count in zip(["1993-03-13", "1993-03-14"], wanted, strict=True):
        assert analysis.grid(tape, during=day, resolution=10)["count"].sum() == count


@pytest.mark.parametrize(("row", "days"), [(0, [14]), (18, [13, 14])])
def test_during_and_a_first_or_last_row_exactly_at_midnight(tmp_path, row, days):
    start = datetime(1993, 3, 14) - row * ROW_INTERVAL
    tape = write_station(tmp_path, [replace(*station_products(0, 1), start=start)])
    tables = {day: analysis.to_dataframe(tape, during=f"1993-03-{day}") for day in (13, 14)}
    assert [day for day, table in tables.items() if len(table)] == days
