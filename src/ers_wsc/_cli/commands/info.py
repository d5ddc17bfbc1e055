"""`ers-wsc info`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from ers_wsc._cli.options import add_inputs, add_json, add_reading, reading_options
from ers_wsc._cli.render import plain, print_json
from ers_wsc._issues import printable
from ers_wsc._model import Array, Inputs, Tape, is_little_endian, stack_of, station_names

SUMMARY = "summarise each tape"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "TAPE")
    add_json(parser)
    add_reading(parser)


def run(arguments: Namespace) -> int:
    inputs = Inputs(arguments.inputs, allow_unreadable=True, **reading_options(arguments))
    tapes = (tape for tape in inputs if isinstance(tape, Tape))
    if arguments.json:
        print_json({"tapes": [_summary(tape) for tape in tapes]})
        return 0
    for index, tape in enumerate(tapes):
        lines = [printable(f"{label:<12}{text}") for label, text in _lines(plain(_summary(tape)))]
        print("\n" * bool(index) + "\n".join(lines))
    return 0


def _summary(tape: Tape) -> dict[str, Any]:
    times = tape.read("time")["time"]
    times = times[~np.isnat(times)]
    volume, stack = tape.volume, stack_of(tape)
    orders = np.unique(is_little_endian(stack.headers))
    return {
        "name": tape.name,
        "volume_id": volume and volume.logical_volume_id,
        "facility": volume and volume.facility,
        "created": volume and volume.created,
        "products": len(tape),
        "has_catalogue": stack.tapes[0].catalogue is not None,
        "byte_orders": ["little" if order else "big" for order in orders],
        "stations": sorted({name or "unknown" for name in station_names(stack)}),
        "start": times.min() if len(times) else None,
        "end": times.max() if len(times) else None,
        **_cell_summary(tape),
        "issues": tape.issues,
    }


def _cell_summary(tape: Tape) -> dict[str, Any]:
    cells = winds = 0
    total_speed = top_speed = 0.0
    latitudes: list[float] = []
    # The westmost and eastmost cell within each whole degree.
    wests, easts = np.full(360, np.inf), np.full(360, -np.inf)
    for batch in stack_of(tape).batches():
        latitude, longitude, speed = batch.read(["latitude", "longitude", "wind_speed"]).values()
        latitudes += [latitude.min(), latitude.max()]
        longitude = longitude.ravel()
        degrees = np.floor(longitude).astype(int) % 360
        np.minimum.at(wests, degrees, longitude)
        np.maximum.at(easts, degrees, longitude)
        known = speed[~np.isnan(speed)]
        cells, winds = cells + speed.size, winds + known.size
        total_speed, top_speed = total_speed + known.sum(), known.max(initial=top_speed)
    west, east = _narrowest_span(wests, easts) if cells else (None, None)
    return {
        "bbox": [west, min(latitudes), east, max(latitudes)] if cells else None,
        "cells": cells,
        "cells_with_wind": winds,
        "mean_wind_speed": total_speed / winds if winds else None,
        "max_wind_speed": top_speed if winds else None,
    }


def _narrowest_span(wests: Array, easts: Array) -> tuple[float, float]:
    """The longitudes outside the widest gap, so that a span may cross Greenwich."""
    degrees = np.flatnonzero(np.isfinite(wests))
    first = np.diff(degrees, prepend=degrees[-1] - 360).argmax()
    return wests[degrees[first]], easts[degrees[first - 1]]


def _lines(summary: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "Tape", summary["name"]
    if summary["volume_id"]:
        origin = [f"written {summary['created'][:10]}"] if summary["created"] else []
        origin += [f"facility {summary['facility']}"] if summary["facility"] else []
        yield "Volume", ", ".join([summary["volume_id"], *origin])
    traits = [f"{order}-endian" for order in summary["byte_orders"]]
    traits.append("with catalogue" if summary["has_catalogue"] else "no catalogue")
    yield "Products", f"{summary['products']:,} ({', '.join(traits)})"
    if summary["start"]:
        start, end = (summary[key][:19].replace("T", " ") for key in ("start", "end"))
        yield "Time", f"{start} to {end} UTC"
    if summary["bbox"]:
        west, south, east, north = summary["bbox"]
        yield "Latitude", f"{south:.2f} to {north:.2f} °N"
        yield "Longitude", f"{west:.2f} to {east:.2f} °E"
        yield "Stations", ", ".join(summary["stations"])
        wind = f"in {summary['cells_with_wind']:,} of {summary['cells']:,} cells"
        if summary["cells_with_wind"]:
            wind += ", mean {mean_wind_speed:.1f} m/s, max {max_wind_speed:.1f} m/s".format(
                **summary
            )
        yield "Wind", wind
    if summary["issues"]:
        yield "Issues", f"{len(summary['issues']):,}; `ers-wsc validate` lists them"
