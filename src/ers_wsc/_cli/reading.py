"""The options that every command but `validate` takes."""

from argparse import ArgumentParser, Namespace
from typing import Any


def add_reading_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--time",
        nargs=2,
        type=lambda text: None if text in ("", "..") else text,
        metavar=("START", "END"),
        help="only products that start in this period, ends included; ISO 8601 in UTC, where a "
        "date alone means 00:00, or .. for an open end",
    )
    parser.add_argument(
        "--bbox",
        nargs=4,
        type=float,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="only products with a cell in this box, which runs eastward from WEST",
    )
    parser.add_argument(
        "--salvage",
        dest="errors",
        action="store_const",
        const="warn",
        default="raise",
        help="read the intact products of a damaged tape, and warn of each loss",
    )


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """As keywords for `Inputs`, `convert` and `plot_map`."""
    return {"time": arguments.time, "bbox": arguments.bbox, "errors": arguments.errors}
