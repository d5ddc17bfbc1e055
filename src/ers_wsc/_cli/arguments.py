"""The command line's grammar."""

import argparse
from collections.abc import Callable, Iterator, Sequence

from ers_wsc._cli import commands, dump, info
from ers_wsc._cli.reading import add_reading_options
from ers_wsc._model import BEAMS
from ers_wsc._version import __version__

_TAPE = "a tape's folder or one of its files, an archive, a URL, or a folder of many tapes"
_EPILOG = """\
examples:
  ers-wsc info tape42/
  ers-wsc dump tape42/ --product 0
  ers-wsc validate archive/
  ers-wsc convert archive/ -o march.nc --time 1993-03-01 1993-04-01
  ers-wsc plot tape42.tar.gz -o map.png --bbox -30 40 10 65

exit status: 0 done, 1 bad input or failure, 2 misuse"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ers-wsc",
        description="Read ESA's ERS-1 wind scatterometer tapes (WSC.FDC, CEOS CCT format).",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ers-wsc {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[[argparse.Namespace], int], summary: str, metavar: str
    ) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        sub.add_argument("inputs", nargs="+", metavar=metavar, help=_TAPE)
        sub.set_defaults(run=run)
        return sub

    summary = command("info", info.run, "summarise a tape", "TAPE")
    fields = command(
        "dump", dump.run, "print every header field, or one product with its cells", "TAPE"
    )
    check = command(
        "validate", commands.validate, "check tapes; exit 1 if any has an error", "PATH"
    )
    convert = command(
        "convert", commands.convert, "write tapes as NetCDF, Zarr, Parquet or CSV", "INPUT"
    )
    plot = command(
        "plot", commands.plot, "draw a map of the winds or of a beam's backscatter", "INPUT"
    )

    fields.add_argument(
        "--product",
        type=int,
        metavar="N",
        help="print this product and its cells; 0 is the first, -1 the last",
    )
    for sub in (summary, fields, check):
        sub.add_argument("--json", action="store_true", help="print JSON")
    for sub, suffixes in ((convert, ".nc, .zarr, .parquet or .csv"), (plot, ".png, .pdf or .svg")):
        sub.add_argument("-o", "--output", required=True, metavar="OUT", help=f"ends in {suffixes}")
        sub.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")
    plot.add_argument("--sigma0", choices=BEAMS, help="show this beam's backscatter, not the wind")
    plot.add_argument(
        "--limits", nargs=2, type=float, metavar=("LOW", "HIGH"), help="ends of the colour scale"
    )
    plot.add_argument("--title", help="first line of the title")
    for sub in (summary, fields, convert, plot):
        add_reading_options(sub)
    return parser.parse_args(list(_split_commas(argv)))


def _split_commas(argv: Sequence[str]) -> Iterator[str]:
    """Also take `--bbox=-30,40,10,65`, as other geographic tools write it."""
    options = ("--time", "--bbox")
    for previous, word in zip(["", *argv], argv, strict=False):
        option, equals, value = word.partition("=")
        if equals and option in options:
            yield from (option, *value.split(","))
        else:
            yield from word.split(",") if previous in options else [word]
