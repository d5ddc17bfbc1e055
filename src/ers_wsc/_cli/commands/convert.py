"""`ers-wsc convert` writes tapes as NetCDF, Zarr, Parquet or CSV."""

import sys
from argparse import ArgumentParser, Namespace

from ers_wsc._cli.options import (
    add_inputs,
    add_merge,
    add_output,
    add_reading,
    add_wrap_longitude,
    reading_options,
)
from ers_wsc._cli.render import counted
from ers_wsc._issues import printable

SUMMARY = "write tapes as NetCDF, Zarr, Parquet or CSV"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_output(
        parser, "the output path; its suffix selects the format: .nc, .zarr, .parquet or .csv"
    )
    add_reading(parser)
    add_merge(
        parser, "; where rows overlap, write each wind once, and mark the other rows as `duplicate`"
    )
    parser.add_argument(
        "--variables",
        action="append",
        metavar="NAME...",
        help="write only these variables, such as wind_speed wind_direction; each cell's time, "
        "position and tape are always written",
    )
    add_wrap_longitude(parser)


def run(arguments: Namespace) -> int:
    from ers_wsc.export import convert

    names = arguments.variables
    if names:
        names = ",".join(names).replace(",", " ").split()
    written = convert(
        arguments.inputs,
        arguments.output,
        overwrite=arguments.overwrite,
        progress=sys.stderr.isatty(),
        merge=arguments.merge,
        variables=names,
        wrap_longitude=arguments.wrap_longitude,
        **reading_options(arguments),
    )
    print(printable(f"Wrote {counted(written, 'product')} to {arguments.output}"))
    return 0
