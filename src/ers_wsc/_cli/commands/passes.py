"""`ers-wsc passes` writes a NetCDF file for each pass."""

import sys
from argparse import ArgumentParser, Namespace

from ers_wsc._cli.options import (
    add_inputs,
    add_output,
    add_reading,
    add_wrap_longitude,
    reading_options,
)
from ers_wsc._extras import needs_extra
from ers_wsc._issues import printable

SUMMARY = "write each satellite pass as a NetCDF file that cdo and GDAL can remap"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Within the selected products, a pass has only the rows in the --during period."
    add_inputs(parser)
    add_output(
        parser,
        "the folder for the files; it must be new or empty, or with --overwrite contain only "
        "earlier pass files",
        "FOLDER",
    )
    add_reading(parser, time=False)
    add_wrap_longitude(parser)


def run(arguments: Namespace) -> int:
    with needs_extra("analysis"):
        from ers_wsc.analysis._outputs import write_passes

        written = write_passes(
            arguments.inputs,
            arguments.output,
            overwrite=arguments.overwrite,
            progress=sys.stderr.isatty(),
            wrap_longitude=arguments.wrap_longitude,
            **reading_options(arguments),
        )
    noun = "pass" if written == 1 else "passes"
    print(printable(f"Wrote {written:,} {noun} to {arguments.output}"))
    return 0
