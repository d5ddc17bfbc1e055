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
        "Within the selected products, the means use only the rows that are in the --during "
        "period and the cells that are in the --bbox box."
    )
    add_inputs(parser)
    add_output(parser, "the output path; its suffix selects the format: .nc or .zarr")
    parser.add_argument(
        "--variables",
        action="extend",
        type=lambda text: text.split(","),
        metavar="NAME...",
        help="the statistics to write, besides count: wind_speed, eastward_wind, northward_wind "
        "(these three are the default), wind_speed_std, eastward_pseudo_stress, "
        "northward_pseudo_stress",
    )
    parser.add_argument(
        "--resolution",
        type=float,
        default=0.5,
        metavar="DEGREES",
        help="the size of a grid box, which must divide 180 exactly (default: %(default)s)",
    )
    parser.add_argument(
        "--period",
        choices=("day", "month", "all"),
        default="day",
        help="the period that each mean covers (default: %(default)s)",
    )
    parser.add_argument(
        "--by-direction",
        action="store_true",
        help="compute separate means for ascending and descending passes",
    )
    add_reading(parser, time=False)
    add_where(parser)
    parser.add_argument(
        "--crop", action="store_true", help="write only the grid boxes that --bbox touches"
    )
    add_wrap_longitude(parser)
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="compute on the Dask scheduler at this address; its workers must be able to read the "
        "inputs at the same paths",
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
            variables=arguments.variables,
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
