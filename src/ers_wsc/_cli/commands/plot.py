"""`ers-wsc plot` draws a map."""

from argparse import ArgumentParser, Namespace

from ers_wsc._cli import progress
from ers_wsc._cli.options import (
    add_inputs,
    add_merge,
    add_output,
    add_reading,
    add_where,
    reading_options,
)
from ers_wsc._fields import BEAMS
from ers_wsc._inputs.loop import Watched
from ers_wsc._issues import printable
from ers_wsc.export._interrupts import interruptible
from ers_wsc.export._originals import kept_apart
from ers_wsc.export._staging import as_target, check_target, staged

SUMMARY = "draw a map of the winds or of a beam's backscatter"
_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".tif", ".tiff", ".eps")


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_output(
        parser,
        "the image file; its suffix selects the format: .png, .pdf, .svg, .eps, .jpg or .tif",
    )
    parser.add_argument(
        "--sigma0", choices=BEAMS, help="show this beam's backscatter instead of the wind"
    )
    parser.add_argument(
        "--limits",
        nargs=2,
        type=float,
        metavar=("LOW", "HIGH"),
        help="the lowest and highest values of the colour scale, in m/s (or in dB with --sigma0)",
    )
    parser.add_argument(
        "--title", help='the first line of the title; "" leaves out the whole title'
    )
    parser.add_argument(
        "--size",
        nargs=2,
        type=float,
        metavar=("WIDTH", "HEIGHT"),
        help="fit the map into a figure of this size, in inches (at least 3.3 by 3)",
    )
    add_reading(parser)
    add_where(parser)
    add_merge(parser)


def run(arguments: Namespace) -> int:
    from ers_wsc.plot import plot_map

    target = as_target(arguments.output)
    if not target.name.lower().endswith(_PICTURES):
        raise ValueError(f"{target}: the output must end in one of {', '.join(_PICTURES)}")
    check_target(target, overwrite=arguments.overwrite)
    figure = plot_map(
        kept_apart(Watched(arguments.inputs, progress=progress.show), target),
        sigma0=arguments.sigma0,
        title=arguments.title,
        limits=arguments.limits,
        size=arguments.size,
        where=arguments.where,
        merge=arguments.merge,
        **reading_options(arguments),
    )
    with staged(target, overwrite=arguments.overwrite) as draft, draft.open("wb") as file:
        interruptible(figure.savefig, file, format=target.name.rpartition(".")[2].lower())
    progress.clear()
    print(printable(f"Wrote {arguments.output}"))
    return 0
