"""Each number that the manual states of tapes, analyses and maps, from both sides."""

import io
import warnings
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from ers_wsc import analysis, plot
from tests.plot.maps import steady, westerly_tape
from tests.support import open_quietly
from tools.tapes.tape_builder import START, SyntheticTape, random_products

ROW = timedelta(milliseconds=3765)


def joined(products):
    return io.BytesIO(b"".join(SyntheticTape(products).files().values()))


def with_cell(name, stored):
    [product] = random_products(1)
    product.cells["wind_speed"][5, 5], product.cells["wind_direction"][5, 5] = 50, 10
    product.cells[name][..., 5, 5] = stored
    return product


def severities(product, field):
    findings = ers_wsc.validate(joined([product]))
    return [each.severity for each in findings if each.field == field and "outside" in each.message]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("milliseconds", "is_matched"), [(60_000, True), (60_001, False)])
def test_an_entry_with_the_same_id_may_be_a_minute_off(sign, milliseconds, is_matched):
    listed = START.replace(hour=12, minute=0, second=0, microsecond=0)
    [product] = random_products(1, start=listed + sign * timedelta(milliseconds=milliseconds))
    product.entry = {(93, 112): "13/MAR/1993-12:00:00"}
    assert (open_quietly(joined([product])).catalogue[0] is not None) == is_matched


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("31-DEC-1899", None), ("01-JAN-1900", 1900), ("31-DEC-2199", 2199), ("01-JAN-2200", None),
        ("31-DEC-49", 2049), ("01-JAN-50", 1950),
    ],
)  # fmt: skip
@pytest.mark.parametrize("count", [1, 12])  # Many times are read in another way than a few.
def test_the_years_of_a_time(text, year, count):
    products = random_products(count)
    products[0].header = {(40, 63): f"{text} 12:00:00.000"}
    time = open_quietly(joined(products)).read("time")["time"][0].item()
    assert (time and time.year) == year


@pytest.mark.parametrize(
    ("name", "limit", "step", "severity"),
    [
        ("latitude", 90_000, 1, "error"),
        ("latitude", -90_000, -1, "error"),
        ("longitude", 360_000, 1, "error"),
        ("longitude", 0, -1, "error"),
        ("wind_direction", 180, 1, "error"),
        ("incidence_angle", 900, 1, "error"),
        ("incidence_angle", 0, -1, "error"),
        ("sigma0", 300_000_000, 1, "warning"),
        ("sigma0", -700_000_000, -1, "warning"),
        ("look_angle", 3600, 1, "warning"),
        ("look_angle", 0, -1, "warning"),
    ],
)
def test_the_range_of_a_cell(name, limit, step, severity):
    assert severities(with_cell(name, limit), name) == []
    assert severities(with_cell(name, limit + step), name) == [severity]


@pytest.mark.parametrize(
    ("part", "place", "field", "inside", "outside", "severity"),
    [
        ("header", (199, 202), "sph.centre_latitude", 90_000, 90_001, "error"),
        ("header", (199, 202), "sph.centre_latitude", -90_000, -90_001, "error"),
        ("header", (203, 206), "sph.centre_longitude", 360_000, 360_001, "error"),
        ("header", (203, 206), "sph.centre_longitude", 0, -1, "error"),
        ("header", (207, 210), "sph.heading", 360_000, 360_001, "warning"),
        ("header", (207, 210), "sph.heading", 0, -1, "warning"),
        ("entry", (32, 37), "south_west.latitude", " 90.00", " 90.01", "error"),
        ("entry", (32, 37), "south_west.latitude", "-90.00", "-90.01", "error"),
        ("entry", (38, 43), "south_west.longitude", "360.00", "360.01", "error"),
        ("entry", (38, 43), "south_west.longitude", "  0.00", " -0.01", "error"),
    ],
)
def test_the_range_of_a_header_or_a_corner(part, place, field, inside, outside, severity):
    [product] = random_products(1)
    for value, expected in ((inside, []), (outside, [severity])):
        setattr(product, part, {place: value})
        assert severities(product, field) == expected


@pytest.mark.parametrize(
    ("name", "limit", "step"),
    [
        ("latitude", 90_000, 1),
        ("latitude", -90_000, -1),
        ("longitude", 360_000, 1),
        ("longitude", -180_000, -1),
    ],
)
def test_a_usable_position(name, limit, step):
    def cells_on_the_globe(stored):
        return len(analysis.to_dataframe(joined([with_cell(name, stored)]), bbox=(0, -90, 360, 90)))

    assert cells_on_the_globe(limit) == 361
    with pytest.warns(ers_wsc.TapeWarning, match="1 cell has no valid position and is left out"):
        assert cells_on_the_globe(limit + step) == 360


def test_a_row_comes_3765_milliseconds_after_the_last():
    tape = ers_wsc.open(joined(random_products(1)))
    table = analysis.to_dataframe(tape, variables=["wind_speed"])
    assert ((table.row_time - table.time) == table.row.astype(int) * pd.Timedelta(ROW)).all()
    last_row = START + 18 * ROW
    assert len(tape.select(during=(last_row, None))) == 1
    assert len(tape.select(during=(last_row + timedelta(milliseconds=1), None))) == 0


@pytest.mark.parametrize(
    ("after_last_row", "count", "warns"),
    [(0, 2, True), (1, 1, False), (3 * 3765 - 1, 1, False), (3 * 3765, 2, False)],
)
def test_a_pass_ends_after_three_rows_time_or_none(after_last_row, count, warns):
    first, second = random_products(2)
    second.start = first.start + 18 * ROW + timedelta(milliseconds=after_last_row)
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert len(analysis.passes(joined([first, second]))) == count
    assert any("the pass is split there" in str(each.message) for each in caught) == warns


@pytest.mark.parametrize(
    ("km", "milliseconds", "count"),
    [(24.999, 0, 1), (25.001, 0, 0), (0, 1_800_000, 1), (0, 1_800_001, 0), (0, -1_800_001, 0)],
)
def test_a_match_lies_within_25_km_and_30_minutes_by_default(km, milliseconds, count):
    product = steady(0, south=10, west=20)
    point = {
        "time": [START + timedelta(milliseconds=milliseconds)],
        "latitude": [10 - np.degrees(km / 6371)],
        "longitude": [20],
    }
    with warnings.catch_warnings(action="ignore"):  # It warns if nothing matches.
        matches = analysis.collocate(joined([product]), pd.DataFrame(point))
    assert len(matches.query("row == 0 and cell == 0")) == count


def test_the_finest_resolution(folder):
    assert analysis.grid(folder, resolution=0.05).sizes["latitude"] == 3600
    with pytest.raises(ValueError, match=r"from 0\.05"):
        analysis.grid(folder, resolution=180 / 3601)


def is_stereographic(figure):
    return "+proj=stere" in figure.axes[0].projection.proj4_init


@pytest.mark.parametrize(("radius", "expected"), [(59.6, True), (60.4, False)])
def test_cells_within_60_degrees_get_a_stereographic_map(tmp_path, radius, expected):
    tape = westerly_tape(tmp_path, (-1.8, 180 - radius), (-1.8, 180 + radius - 3.6))
    assert is_stereographic(plot.plot_map(tape)) == expected


@pytest.mark.parametrize(("north", "expected"), [(59.9, False), (60.1, True)])
def test_a_box_whose_edges_differ_twofold_gets_a_stereographic_map(tmp_path, north, expected):
    tape = westerly_tape(tmp_path, (10, 10))
    assert is_stereographic(plot.plot_map(tape, bbox=(5, 0, 20, north))) == expected


def test_a_map_looks_in_a_third_of_a_degree_and_shows_a_hundredth(tmp_path):
    tape = westerly_tape(tmp_path, (0, 20))
    # The box is a point south of the first row, so half of the 0.32° reaches toward the cells.
    axes = plot.plot_map(tape, bbox=(21, -0.159, 21, -0.159)).axes[0]
    assert np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1) == pytest.approx(0.01, rel=1e-3)
    with pytest.raises(ValueError, match="no product to plot"):
        plot.plot_map(tape, bbox=(21, -0.161, 21, -0.161))
