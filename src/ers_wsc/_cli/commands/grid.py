"""`ers-wsc grid` writes mean winds on a grid."""

import sys
from argparse import ArgumentParser, Namespace

from ers_wsc._cli.options import (
    add_inputs,
    add_output,
    add_reading,
    add_where,
    add_wrap_longitude,
    reading_options,
)
from ers_wsc._cli.render import counted
from ers_wsc._extras import needs_extra
from ers_wsc._issues import printable

SUMMARY = "write daily or monthly mean winds on a grid, as NetCDF or Zarr"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "Of the chosen products, only the rows in --during and the cells in --bbox count."
    )
    add_inputs(parser)
    add_output(parser, "ends in .nc or .zarr")
    parser.add_argument(
        "--resolution",
        type=float,
        default=0.5,
        metavar="DEGREES",
        help="the size of a box, which must divide 180 (default: %(default)s)",
    )
    parser.add_argument(
        "--period",
        choices=("day", "month", "all"),
        default="day",
        help="what each mean spans (default: %(default)s)",
    )
    parser.add_argument(
        "--by-direction", action="store_true", help="keep ascending and descending passes apart"
    )
    add_reading(parser, time=False)
    add_where(parser)
    parser.add_argument("--crop", action="store_true", help="only the boxes that --bbox touches")
    add_wrap_longitude(parser)
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="compute on this Dask scheduler, whose workers see the inputs under the same paths",
    )


def run(arguments: Namespace) -> int:
    with needs_extra("analysis"):
        from ers_wsc.analysis._outputs import write_grid

        written = write_grid(
            arguments.inputs,
            arguments.output,
            scheduler=arguments.scheduler,
            overwrite=arguments.overwrite,
            progress=sys.stderr.isatty(),
            resolution=arguments.resolution,
            period=arguments.period,
            by_direction=arguments.by_direction,
            where=arguments.where,
            crop=arguments.crop,
            wrap_longitude=arguments.wrap_longitude,
            **reading_options(arguments),
        )
    noun = "period" if arguments.period == "all" else arguments.period
    print(printable(f"Wrote the means of {counted(written, noun)} to {arguments.output}"))
    return 0
