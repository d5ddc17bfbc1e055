"""Divide one swath among stations, each of which cuts its own products from it."""

import warnings
from datetime import timedelta

import numpy as np
import pandas as pd

import ers_wsc
from tests.analysis.brute_force import MEASURED
from tools.tapes import orbit_tape
from tools.tapes.tape_builder import DATA, NO_BEAM, NO_WIND, RECORD_LENGTH, SyntheticTape

# These come from table 4.3, minus the 20 bytes at the start of a record.
START_TIME, CELLS, CELL_SIZE = slice(19, 43), 342, 46
FIRST_ROW = 56 * 19
"""From this row of the orbit the swath runs south, and turns near the pole some 133 rows later."""
HANDOVER_FLAGS = np.zeros((5, 19), np.int32)
"""`duplicate` for the fixture `handover`, whose second station repeats 7 rows of the first."""
HANDOVER_FLAGS[3, :7] = 1


def measured_products():
    """Return the bytes of the measured tape's products, without their CEOS records."""
    stored = np.frombuffer((MEASURED / "tape" / DATA).read_bytes(), np.uint8)
    return stored[-171 * RECORD_LENGTH :].reshape(-1, RECORD_LENGTH)[:, 20:]


def second_station(numbers, rows):
    """Return some of the measured tape's products, cut `rows` rows later, as bare products."""
    products, starts = measured_products(), ers_wsc.open(MEASURED / "tape").read("time")["time"]
    cells = products[:, CELLS:].reshape(-1, 19, CELL_SIZE)
    later = products[numbers]
    for product, number in zip(later, numbers, strict=True):
        moved = cells[19 * number + rows :][:19].copy()
        moved[..., :4] = cells[:19, :, :4]
        product[CELLS:] = moved.ravel()
        start = pd.Timestamp(starts[number]) + pd.Timedelta(milliseconds=3765 * rows)
        text = start.strftime("%d-%b-%Y %H:%M:%S.%f")[:-3].upper()
        product[START_TIME] = np.frombuffer(text.encode(), np.uint8)
    return later.tobytes()


def station_products(first, count, *, windless=(), beamless=(), late=0.0, speed=None):
    """Build products that start at row `first` of the swath. `first` may be a fraction.

    `windless` has a (first row, end row, number of cells) for each stretch that lacks winds.
    `beamless` has a (first row, end row, number of beams) for each stretch that lacks some σ°.
    `late` is the number of seconds that the station's clock adds to the true time.
    """
    rows = first + np.arange(count * 19).reshape(count, 19)
    seconds = (FIRST_ROW + rows) * orbit_tape.ROW_INTERVAL
    place = orbit_tape.swath(seconds)
    wind = (5 + (rows[..., None] + np.arange(19)) % 11 if speed is None else speed) + 3j
    no_wind = np.zeros((count, 19, 19), bool)
    for start, end, cells in windless:
        no_wind[(rows >= start) & (rows < end), :cells] = True
    lost = np.zeros(place.look.shape, bool)
    wind = np.broadcast_to(wind, no_wind.shape)
    cells = orbit_tape.stored_cells(place, wind, no_wind=no_wind, lost=lost, kp=5)
    for start, end, beams in beamless:
        cells["sigma0"].swapaxes(1, 2)[(rows >= start) & (rows < end), :beams] = NO_BEAM
    products = [
        orbit_tape.product(
            at + 1, seconds[at, 0], {name: a[at] for name, a in cells.items()}, place.heading[at]
        )
        for at in range(count)
    ]
    for product in products:
        product.start += timedelta(seconds=late)
    return products


def write_station(folder, products, volume_id="SYNTHETIC01"):
    return SyntheticTape(products, volume_id=volume_id).write(folder)


def write_all(folder, tapes):
    return [write_station(folder / name, tape) for name, tape in zip("abc", tapes, strict=False)]


def said_by(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, [str(each.message) for each in caught if each.category is ers_wsc.TapeWarning]


def quietly(function, *arguments, **options):
    return said_by(function, *arguments, **options)[0]


def winds_by_row(products):
    return np.concatenate([(p.cells["wind_speed"] != NO_WIND).sum(axis=1) for p in products])


def rows_along_swath(times):
    """Turn the times of rows into their places along the swath, to a twentieth of a row."""
    since_node = np.asarray(times, "M8[ms]") - np.datetime64(orbit_tape.FIRST_NODE_TIME)
    rows = since_node / np.timedelta64(1, "s") / orbit_tape.ROW_INTERVAL - FIRST_ROW
    return np.round(rows * 20) / 20


def rows_of_table(table):
    """Return the place along the swath, the number of winds and the tape of each row, by place."""
    groups = table.groupby(["product", "row"], observed=True)
    rows = groups.agg(
        time=("row_time", "first"), winds=("wind_speed", "count"), source=("source", "first")
    ).reset_index()
    rows["place"] = rows_along_swath(rows.time.dt.tz_localize(None))
    rows["source"] = rows.source.astype(str)
    return rows.sort_values("place", ignore_index=True)
