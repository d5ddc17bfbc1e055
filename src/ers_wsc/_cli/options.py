"""Define the options that several commands take."""

from argparse import ArgumentParser, Namespace
from typing import Any

_INPUT = "a tape's folder or one of its files, an archive, a URL, or a folder of many tapes"


def add_inputs(parser: ArgumentParser, metavar: str = "INPUT") -> None:
    parser.add_argument("inputs", nargs="+", metavar=metavar, help=_INPUT)


def add_json(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_output(parser: ArgumentParser, description: str, metavar: str = "OUT") -> None:
    parser.add_argument("-o", "--output", required=True, metavar=metavar, help=description)
    parser.add_argument("--overwrite", action="store_true", help=f"replace {metavar} if it exists")


def add_merge(parser: ArgumentParser, more_help: str = "") -> None:
    description = "put the products in time order, and keep one copy of each repeated product"
    parser.add_argument("--merge", action="store_true", help=description + more_help)


def add_where(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--where",
        metavar="TEST",
        help='only the cells that pass, such as "num_beams == 3 and kp_mid < 10"',
    )


def add_wrap_longitude(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--wrap-longitude", action="store_true", help="longitudes from -180 to 180, not 0 to 360"
    )


def _end(text: str) -> str | None:
    return None if text in ("", "..") else text


def add_reading(parser: ArgumentParser, *, time: bool = True) -> None:
    parser.add_argument(
        "--during",
        type=lambda text: [_end(end) for end in text.split(",")],
        metavar="PERIOD",
        help="only products with a row in this year, month or day (1993, 1993-03, 1993-03-14); "
        "--during PERIOD LAST runs to the end of LAST, and .. is an open end",
    )
    if time:
        parser.add_argument(
            "--time",
            nargs=2,
            type=_end,
            metavar=("START", "END"),
            help="only products that start between these instants, ends included; ISO 8601 in "
            "UTC, where a date alone means 00:00",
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
    """Return the options of `add_reading` as keywords for `Inputs` and the functions over it."""
    names = ("time", "during", "bbox", "errors")
    return {name: getattr(arguments, name) for name in names if name in arguments}
