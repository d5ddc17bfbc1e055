"""`ers-wsc extract` copies products to a new, undamaged tape of four plain files."""

from argparse import ArgumentParser, Namespace

from ers_wsc._cli import progress
from ers_wsc._cli.options import add_inputs, add_merge, add_output, add_reading, reading_options
from ers_wsc._cli.render import counted
from ers_wsc._inputs.loop import Watched
from ers_wsc._issues import printable

SUMMARY = "copy products from any input to a new, undamaged tape of four plain files"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_output(
        parser,
        "the folder for the tape's four files; it must be new or empty, or with --overwrite "
        "contain only an earlier tape",
        "FOLDER",
    )
    add_reading(parser)
    add_merge(parser)


def run(arguments: Namespace) -> int:
    from ers_wsc.export import write_tape

    written = write_tape(
        Watched(arguments.inputs, progress=progress.show),
        arguments.output,
        overwrite=arguments.overwrite,
        merge=arguments.merge,
        **reading_options(arguments),
    )
    progress.clear()
    print(printable(f"Wrote {counted(written, 'product')} to {arguments.output}"))
    return 0
