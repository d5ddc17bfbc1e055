"""More than ten times are parsed by different code from a few. Both must return the same time."""

import random
from datetime import datetime, timedelta

import numpy as np

from tests.support import open_quietly
from tools.tapes.tape_builder import SyntheticTape, random_products

START_TIME = (40, 63)  # Table 4.3
EDGES = {
    "01-JAN-1900 00:00:00.000": "1900-01-01",
    "31-DEC-2199 23:59:59.999": "2199-12-31T23:59:59.999",
    "29-FEB-1992 12:00:00.001": "1992-02-29T12:00:00.001",
    "30-JUN-1993 23:59:60.250": "1993-07-01T00:00:00.250",
    "13-mar-1993  9:05:07.1  ": "1993-03-13T09:05:07.100",
    "13_MAR_1900 23.55.07.000": "1900-03-13T23:55:07",
    "13_MAR_2199 23.55.07.000": "2199-03-13T23:55:07",
    "13-MAR-49 23:55:07": "2049-03-13T23:55:07",
    "13-MAR-50 23:55:07": "1950-03-13T23:55:07",
    "31-DEC-1899 23:59:59.999": "NaT",
    "01-JAN-2200 00:00:00.000": "NaT",
    "00-MAR-1993 12:00:00.000": "NaT",
    "29-FEB-1993 12:00:00.000": "NaT",
    "31-APR-1993 12:00:00.000": "NaT",
    "13-MRZ-1993 12:00:00.000": "NaT",
    "13-MAR-1993 24:00:00.000": "NaT",
    "13-MAR-1993 23:60:00.000": "NaT",
    "13-MAR-1993 23:58:60.000": "NaT",
    "13-MAR-1993 22:59:60.000": "NaT",
    "13-MAR-1993 23:59:61.000": "NaT",
    "13-MAR-1993 23:55:07+010": "NaT",
    "13-MAR-1993 23:55:07-010": "NaT",
    "13-MAR-1993 23:55:0:.000": "NaT",
    "13-MAR-1993 23:5/:07.000": "NaT",
    "13-MAR-1993 1 :55:07.000": "NaT",
    "13-MAR-1993   :55:07.000": "NaT",
}


def assert_read_as(folder, wanted):
    products = random_products(len(wanted))
    for product, text in zip(products, wanted, strict=True):
        product.header = {START_TIME: text}
    tape = open_quietly(SyntheticTape(products).write(folder))
    times = np.array(list(wanted.values()), "M8[ms]")
    np.testing.assert_array_equal(tape.read("time")["time"], times)
    one_by_one = [product.mph.start_time for product in tape]
    assert [time and time.replace(tzinfo=None) for time in one_by_one] == times.tolist()


def test_times_at_the_edges(tmp_path):
    assert_read_as(tmp_path, EDGES)


def test_times_at_random(tmp_path):
    rng = random.Random(0)
    times = [datetime(1991, 1, 1) + timedelta(milliseconds=rng.getrandbits(39)) for _ in range(60)]
    assert_read_as(tmp_path, {f"{time:%d-%b-%Y %H:%M:%S.%f}"[:-3].upper(): time for time in times})
