"""The products start 71.25 s apart from 23:55:07.123. Product n spans 3.6° north from 4n - 12°."""

from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from tests.support import assert_holds, open_quietly
from tools.tapes.tape_builder import SyntheticTape, random_cells


@pytest.mark.parametrize(
    ("time", "rows"),
    [
        (("1993-03-14", None), slice(5, 12)),
        ((date(1993, 3, 14), "1993-03-15"), slice(5, 12)),
        (("1993-03-13T23:56:18.373", "1993-03-13 23:58:40.873Z"), slice(1, 4)),
        (
            (np.datetime64("1993-03-13T23:56:18.374"), datetime(1993, 3, 13, 23, 58, tzinfo=UTC)),
            slice(2, 3),
        ),
        (
            (datetime(1993, 3, 14, 2, tzinfo=timezone(timedelta(hours=2))), "9999-01-01"),
            slice(5, 12),
        ),
        (("0001-01-01T00:00+05:00", None), slice(12)),
        (("1994-01-01", "1995-01-01"), slice(0)),
    ],
)
def test_time(folder, products, time, rows):
    chosen = ers_wsc.open(folder).select(time=time)
    assert_holds(chosen, products[rows])
    assert [entry.product_id for entry in chosen.catalogue] == [p.id for p in products[rows]]


@pytest.mark.parametrize(
    ("bbox", "rows"),
    [
        ((-5, -90, 5, 90), [0]),
        ((355, -90, 5, 90), [0]),
        ((170, -90, -170, 90), [1]),
        ((170, -90, 190, 90), [1]),
        ((-179, -90, -178.5, 90), [1]),
        ((5, -90, -5, 90), [1, 2]),
        ((-180, -90, 180, 90), [0, 1, 2]),
        ((0, -90, 360, 90), [0, 1, 2]),
        ((-1.8, 10, -1.8, 10), [0]),
        ((-40, 13.601, 40, 90), []),
        ((0.05, 0, 0.15, 90), []),  # This box lies between two columns of cells.
    ],
)
def test_bbox(tmp_path, products, bbox, rows):
    for product, west in zip(products, (358, 178, 90), strict=False):
        product.cells = random_cells(np.random.default_rng(0), south=10, west=west)
    tape = ers_wsc.open(SyntheticTape(products[:3]).write(tmp_path))
    assert_holds(tape.select(bbox=bbox), [products[row] for row in rows])


def test_both(folder, products):
    tape = ers_wsc.open(folder)
    assert_holds(tape.select(time=(None, "1993-03-14T00"), bbox=(-9, 0, 9, 90)), products[3:5])
    assert len(tape.select(time=("1999-01-01", None), bbox=(-9, 0, 9, 90))) == 0


def test_an_unreadable_time_is_in_no_period(tmp_path, products):
    products[0].header = {(40, 63): ""}
    tape = open_quietly(SyntheticTape(products).write(tmp_path))
    assert (len(tape.select(time=(None, None))), len(tape.select())) == (11, 12)


@pytest.mark.parametrize(
    "options",
    [
        {"during": ("1991", "1992", "1993")},
        {"time": ("yesterday", None)},
        {"time": ("1994-01-01", "1993-01-01")},
        {"bbox": (0, 50, 10, 40)},
        {"bbox": (0, 0, 10, 100)},
        {"bbox": (0, 0, 400, 10)},
        {"bbox": (0, 0, float("nan"), 10)},
        {"bbox": (0, 0, 10)},
    ],
)
def test_nonsense_is_refused(folder, options):
    with pytest.raises(ValueError, match=r"time|bbox|during"):
        ers_wsc.open(folder).select(**options)


@pytest.mark.parametrize(
    ("during", "rows"),
    [
        ("1993", slice(12)),
        ("1993-03", slice(12)),
        ("1993-02", slice(0)),
        ("1993-03-13", slice(5)),
        ("1993-03-14", slice(4, 12)),  # Product 4 starts at 23:59:52 and ends after midnight.
        ("19930314", slice(4, 12)),
        (date(1993, 3, 13), slice(5)),
        (np.datetime64("1993-03"), slice(12)),
        (pd.Period("1993-03-14"), slice(4, 12)),
        (("1992", "1993-03-13"), slice(5)),
        (["1993-03-14", None], slice(4, 12)),
        ("1993-03-14T00:01", slice(5, 6)),
        ("1993-03-14T01:01+01:00", slice(5, 6)),
        ("1993-03-13T23", slice(5)),
        ("1993-03-13T23:55:10", slice(1)),  # The second row is at 23:55:10.888.
        ("1993-03-13T23:55:09", slice(0)),
    ],
)
def test_during(folder, products, during, rows):
    assert_holds(ers_wsc.open(folder).select(during=during), products[rows])


@pytest.mark.parametrize("end", ["1993-03-14", date(1993, 3, 14), np.datetime64("1993-03-14")])
def test_a_date_alone_warns_of_what_it_leaves_out(folder, products, end):
    with pytest.warns(
        ers_wsc.TapeWarning, match="leaves out 7 of the products of 1993-03-14.*during"
    ):
        assert_holds(ers_wsc.open(folder).select(time=(None, end)), products[:5])


@pytest.mark.parametrize(
    "options",
    [
        {"during": 1993},
        {"during": pd.Timestamp("1993-03-14")},
        {"bbox": "here"},
        {"bbox": (0, 0, "10E", 10)},
        {"time": "1993-03-14"},
        {"time": (1993, 1994)},
        {"time": 3},
    ],
)
def test_the_wrong_kind_of_selection(folder, options):
    with pytest.raises(TypeError, match=r"must be|pass text") as raised:
        ers_wsc.open(folder).select(**options)
    assert raised.type is TypeError


def test_masks_and_index_arrays(folder, products):
    tape = ers_wsc.open(folder)
    assert_holds(tape[np.arange(12) % 5 == 0], products[::5])
    assert_holds(tape[[7, -1, 7]], [products[7], products[11], products[7]])
    assert_holds(tape[[]], [])
    for index in ([True] * 11, [0, 12]):
        with pytest.raises(IndexError, match="12 products"):
            tape[index]
    for index in ("wind_speed", 1.0, (1, 2), np.ones((12, 19, 19), bool)):
        with pytest.raises(TypeError, match="an index must be"):
            tape[index]


# The products start at 23:55:07 on the 13th, 71.25 s apart, and each lasts 67.8 s.
@pytest.mark.parametrize(
    ("during", "rows"),
    [
        *((f"1993-03-14{mark}00:03", slice(6, 8)) for mark in "Tt _"),
        ("19930314t0003", slice(6, 8)),
        ("1993-03-14t01:03+01:00", slice(6, 8)),
        ("1993-03-13t23", slice(5)),
        ("1993-W10", slice(12)),
        ("1993-W10-6", slice(5)),
    ],
)
def test_a_period_is_as_long_as_its_last_part(folder, products, during, rows):
    assert_holds(ers_wsc.open(folder).select(during=during), products[rows])


@pytest.mark.parametrize("during", ["1993-03-14+01:00", "1993-03-14T00.5", "1993-03-14T00:03.5"])
def test_what_python_would_misread_is_refused(folder, during):
    with pytest.raises(ValueError, match="is not a time"):
        ers_wsc.open(folder).select(during=during)


@pytest.mark.parametrize(
    "pair", [("19930314", "19930316"), ("1993-03-14", "1993-04"), ("1993-03-14t00", "1993-W20")]
)
def test_the_command_line_takes_the_periods_that_python_takes(folder, cli, pair):
    assert len(ers_wsc.open(folder).select(during=pair)) == 8
    for words in ((folder, "--during", *pair), ("--during", *pair, folder)):
        assert "Products    8 " in cli("info", *words)[1]


@pytest.mark.parametrize(
    ("fraction", "count"), [("1", 1), ("12", 1), ("123", 1), ("0", 0), ("11", 0), ("122", 0)]
)
def test_a_fraction_of_a_second_is_as_long_as_its_last_digit(folder, fraction, count):
    assert (
        len(ers_wsc.open(folder).select(during=(None, f"1993-03-13T23:55:07.{fraction}"))) == count
    )


DOUBTFUL_ZONES = [
    *("1993-03-14T06-10", "1993-03-14 06-10", "1993-03-14T06-00", "1993-03-14T06-03:00"),
    *("1993-03-14T22-0300", "1993-03-14T06:00-23:00", "1993-03-14T22:50:00-23:00"),
    *("1993-03-14 06:00 -18:00", "1993-03-14T06:00-12:30", "1993-03-14T06:00-13"),
]
CLEAR_ZONES = [
    *("1993-03-13T21:03-03:00", "1993-03-13T21:03-03", "1993-03-13 21:03 -03:00"),
    *("19930313T2103-0300", "1993-03-13T20:33-03:30", "1993-03-13T12:03-12:00"),
    *("1993-03-14T13:03+13:00", "1993-03-13T23:19-00:44", "1993-03-14T00:03Z"),
]
"""Each of these is 00:03 UTC on 14 March."""


@pytest.mark.parametrize(
    "text",
    [
        *("1993-03-14/15", "19930314/15", "1993-03-14~20", "1993-03/04", "1993-03-31/01"),
        *("19930314/0315", "1993-03-14_12-15", "1993-03-14-06-10", "1993-03-13-23"),
        *("1993/03/14", "1993-3-14", "1993-03-13/23:55", "14.03.1993", "1993-13"),
        *DOUBTFUL_ZONES,
    ],
)
def test_all_other_text_is_refused_with_one_message(folder, text):
    said = r"is not a time like.*minutes after a colon.*--during 1993-03-14 1993-03-15"
    with pytest.raises(ValueError, match=said):
        ers_wsc.open(folder).select(during=text)


@pytest.mark.parametrize("during", [*CLEAR_ZONES, "1993-03-13_21:03-0300", " 1993-03-14_0003 "])
def test_a_clear_time_zone_is_read(folder, products, during):
    assert_holds(ers_wsc.open(folder).select(during=during), products[6:8])
