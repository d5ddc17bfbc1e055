"""`ers-wsc info` summarises each tape."""

import functools
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._archive.selection import Selection
from ers_wsc._cli import progress
from ers_wsc._cli.options import add_inputs, add_json, add_reading, reading_options
from ers_wsc._cli.render import counted, plain, print_json, report
from ers_wsc._fields import Array
from ers_wsc._inputs.inventory import Inventory
from ers_wsc._inputs.loop import load_again
from ers_wsc._issues import FormatError, printable
from ers_wsc._open import open
from ers_wsc._records import are_little_endian
from ers_wsc._sources.outcomes import issue_of
from ers_wsc._tape import Tape, index_of
from ers_wsc._variables.derived import station_names

SUMMARY = "summarise each tape"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "TAPE")
    shapes = parser.add_mutually_exclusive_group()
    add_json(shapes)
    shapes.add_argument(
        "--table",
        action="store_true",
        help="print a table with one line for each tape, and a total",
    )
    add_reading(parser)


def run(arguments: Namespace) -> int:
    """Summarise each tape. After a bad file or tape, continue, and return 1 at the end."""
    options = reading_options(arguments)
    errors = options.pop("errors")
    selection = Selection.of(**options)
    search = Inventory(arguments.inputs, progress=progress.show)
    has_failed = False
    for issue in search.issues:
        report(issue.severity, issue)
        has_failed |= issue.severity == "error"

    summaries, locations, separator = [], search.locations, ""
    repeats, overlaps = RepeatCounter(), OverlapCounter()
    for done, location in enumerate(locations):
        progress.show(f"Reading tape {done + 1:,} of {len(locations):,}")
        try:
            tape = open(location, errors=errors)
            index = selection(index_of(tape))
            summary = plain(_summary(Tape(tape.name, index, tape.issues)))
            if arguments.table:
                again = functools.partial(
                    load_again, location, index.offsets, salvage=errors == "warn"
                )
                overlaps.add(index, repeats.add(index), again)
        except (FormatError, OSError) as failure:
            has_failed = True
            issue = issue_of(location.name, failure)
            report("error", failure if isinstance(failure, FormatError) else issue)
            summary = {"name": location.name, "products": None, "error": str(issue)}
        progress.clear()
        if not (arguments.json or arguments.table or summary["error"]):
            print(separator + _as_text(summary))
            separator = "\n"
        summaries.append(summary)
    if arguments.json:
        print_json({"tapes": summaries})
    elif arguments.table:
        found = {"repeat": repeats.issues(""), "overlap": overlaps.issues("")}
        _print_table(summaries, [verb for verb, issues in found.items() if issues])
    return int(has_failed)


def _as_text(summary: dict[str, Any]) -> str:
    return "\n".join(printable(f"{label:<12}{text}") for label, text in _lines(summary))


def _print_table(summaries: list[dict[str, Any]], doubled: list[str]) -> None:
    """Print the table. `doubled` has the verbs that say why the total counts some winds twice."""
    total = _total(summaries)
    if doubled:
        total["name"] += f"; products {' and '.join(doubled)}, so some winds count twice"
    print(f"{'Products':>9}  {'First (UTC)':<19}  {'Last (UTC)':<19}  {'Winds':>11}  Tape")
    for summary in (*summaries, total):
        print(printable(_table_line(summary)))


def _table_line(summary: dict[str, Any]) -> str:
    if summary["error"]:
        return f"{'-':>9}  {'not read':<19}  {'':<19}  {'-':>11}  {summary['name']}"
    start, end = _to_the_second(summary["start"] or "-"), _to_the_second(summary["end"] or "-")
    products, winds = summary["products"], summary["cells_with_wind"]
    return f"{products:>9,}  {start:<19}  {end:<19}  {winds:>11,}  {summary['name']}"


def _total(summaries: list[dict[str, Any]]) -> dict[str, Any]:
    """Add up the summaries for the table's last line."""
    read = [summary for summary in summaries if not summary["error"]]
    name = f"Total of {counted(len(read), 'tape')}"
    if len(read) < len(summaries):
        name += f", and {len(summaries) - len(read):,} not read"
    with_times = [summary for summary in read if summary["start"]]
    return {
        "name": name,
        "products": sum(summary["products"] for summary in read),
        "cells_with_wind": sum(summary["cells_with_wind"] for summary in read),
        "start": min((summary["start"] for summary in with_times), default=None),
        "end": max((summary["end"] for summary in with_times), default=None),
        "error": None,
    }


def _to_the_second(time: str) -> str:
    return time[:19].replace("T", " ")


def _summary(tape: Tape) -> dict[str, Any]:
    times = tape.read("time")["time"]
    times = times[~np.isnat(times)]
    volume, index = tape.volume, index_of(tape)
    orders = np.unique(are_little_endian(index.headers))
    return {
        "name": tape.name,
        "volume_id": volume.logical_volume_id if volume else None,
        "facility": volume.facility if volume else None,
        "created": volume.created if volume else None,
        "products": len(tape),
        "has_catalogue": index.tapes[0].catalogue is not None,
        "byte_orders": ["little" if order else "big" for order in orders],
        "stations": sorted({name or "unknown" for name in station_names(index)}),
        "start": times.min() if len(times) else None,
        "end": times.max() if len(times) else None,
        **_cell_summary(tape),
        "issues": tape.issues,
        "error": None,
    }


def _cell_summary(tape: Tape) -> dict[str, Any]:
    cells = winds = 0
    total_speed = top_speed = 0.0
    latitudes: list[float] = []
    # These arrays hold the westernmost and easternmost longitude within each whole degree.
    wests, easts = np.full(360, np.inf), np.full(360, -np.inf)
    for batch in index_of(tape).batches():
        latitude, longitude, speed = batch.read(["latitude", "longitude", "wind_speed"]).values()
        latitudes += [latitude.min(), latitude.max()]
        longitude = longitude.ravel()
        degrees = np.floor(longitude).astype(int) % 360
        np.minimum.at(wests, degrees, longitude)
        np.maximum.at(easts, degrees, longitude)
        known = speed[~np.isnan(speed)]
        cells += speed.size
        winds += known.size
        total_speed += known.sum()
        top_speed = known.max(initial=top_speed)
    west, east = _narrowest_span(wests, easts) if cells else (None, None)
    return {
        "bbox": [west, min(latitudes), east, max(latitudes)] if cells else None,
        "cells": cells,
        "cells_with_wind": winds,
        "mean_wind_speed": total_speed / winds if winds else None,
        "max_wind_speed": top_speed if winds else None,
    }


def _narrowest_span(wests: Array, easts: Array) -> tuple[float, float]:
    """Return the west and east ends of the span outside the widest gap. The span may cross 0°."""
    degrees = np.flatnonzero(np.isfinite(wests))
    first = np.diff(degrees, prepend=degrees[-1] - 360).argmax()
    return wests[degrees[first]], easts[degrees[first - 1]]


def _lines(summary: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "Tape", summary["name"]
    if summary["volume_id"]:
        yield "Volume", _volume_line(summary)
    traits = [f"{order}-endian" for order in summary["byte_orders"]]
    traits.append("with catalogue" if summary["has_catalogue"] else "no catalogue")
    yield "Products", f"{summary['products']:,} ({', '.join(traits)})"
    if summary["start"]:
        start, end = _to_the_second(summary["start"]), _to_the_second(summary["end"])
        yield "Time", f"{start} to {end} UTC"
    if summary["bbox"]:
        west, south, east, north = summary["bbox"]
        yield "Latitude", f"{south:.2f} to {north:.2f} °N"
        yield "Longitude", f"{west:.2f} to {east:.2f} °E"
        yield "Stations", ", ".join(summary["stations"])
        wind = f"in {summary['cells_with_wind']:,} of {summary['cells']:,} cells"
        if summary["cells_with_wind"]:
            mean, top = summary["mean_wind_speed"], summary["max_wind_speed"]
            wind += f", mean {mean:.1f} m/s, max {top:.1f} m/s"
        yield "Wind", wind
    if summary["issues"]:
        yield "Issues", f"{len(summary['issues']):,}; `ers-wsc validate` lists them"


def _volume_line(summary: dict[str, Any]) -> str:
    line: str = summary["volume_id"]
    if summary["created"]:
        line += f", written {summary['created'][:10]}"
    if summary["facility"]:
        line += f", facility {summary['facility']}"
    return line
