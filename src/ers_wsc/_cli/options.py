"""Define the options that several commands take."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from typing import Any, NoReturn

_INPUT = (
    "a tape's folder or one of its files, a tape image, a zip or tar file, a URL, "
    "or a folder that contains many tapes"
)


def add_inputs(parser: ArgumentParser, metavar: str = "INPUT") -> None:
    parser.add_argument("inputs", nargs="+", metavar=metavar, help=_INPUT)


def add_json(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_output(parser: ArgumentParser, description: str, metavar: str = "OUT") -> None:
    parser.add_argument("-o", "--output", required=True, metavar=metavar, help=description)
    parser.add_argument("--overwrite", action="store_true", help=f"replace {metavar} if it exists")


def add_merge(parser: ArgumentParser, more_help: str = "") -> None:
    description = "sort the products by time, and keep one copy of each repeated product"
    parser.add_argument("--merge", action="store_true", help=description + more_help)


def add_where(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--where",
        metavar="TEST",
        help='use only the cells that satisfy TEST, such as "num_beams == 3 and kp_mid < 10"',
    )


def add_wrap_longitude(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--wrap-longitude",
        action="store_true",
        help="write longitudes from -180 to 180 instead of from 0 to 360",
    )


def _end(text: str) -> str | None:
    return None if text in ("", "..") else text


def _refuse_time(_: str) -> NoReturn:
    raise ArgumentTypeError("this command selects only by period; use --during START END instead")


def add_reading(parser: ArgumentParser, *, time: bool = True) -> None:
    parser.add_argument(
        "--during",
        type=lambda text: [_end(end) for end in text.split(",")],
        metavar="PERIOD",
        help="select the products that have a row in this year, month or day (1993, 1993-03 or "
        "1993-03-14); give two periods to select from the start of the first to the end of the "
        "second, and write .. for either one to leave that end open",
    )
    if time:
        parser.add_argument(
            "--time",
            nargs=2,
            type=_end,
            metavar=("START", "END"),
            help="select the products that start between these two times, inclusive; times are "
            "ISO 8601 in UTC (1993-03-14T06:00), a date alone means 00:00, and .. leaves an end "
            "open",
        )
    else:
        parser.add_argument("--time", type=_refuse_time, default=SUPPRESS, help=SUPPRESS)
    parser.add_argument(
        "--bbox",
        nargs=4,
        type=float,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="select the products that have a cell in this box; the edges are in degrees, and the "
        "box runs eastward from WEST to EAST",
    )
    parser.add_argument(
        "--salvage",
        dest="errors",
        action="store_const",
        const="warn",
        default="raise",
        help="read the intact products of a damaged tape, and print a warning for each loss",
    )


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """Return the options of `add_reading` as keyword arguments for `Inputs` and its callers."""
    names = ("time", "during", "bbox", "errors")
    return {name: getattr(arguments, name) for name in names if name in arguments}
