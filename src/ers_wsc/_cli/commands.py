"""The commands that hand their work to one function. Each imports only what it needs."""

import sys
from argparse import Namespace
from pathlib import Path

from ers_wsc import _checks
from ers_wsc._cli.reading import reading_options
from ers_wsc._cli.render import counted, print_json
from ers_wsc._issues import printable
from ers_wsc._output import check_target, staged

_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".tif", ".tiff", ".eps")


def validate(arguments: Namespace) -> int:
    findings = _checks.validate(*arguments.inputs)
    errors = sum(finding.severity == "error" for finding in findings)
    if arguments.json:
        print_json({"sound": not errors, "findings": findings})
    else:
        for finding in findings:
            print(f"{finding.severity}: {finding}")
        counts = f"{counted(errors, 'error')}, {counted(len(findings) - errors, 'warning')}"
        print(f"{'Not sound' if errors else 'Sound'}: {counts}")
    return int(errors > 0)


def convert(arguments: Namespace) -> int:
    from ers_wsc.export import convert

    written = convert(
        arguments.inputs,
        arguments.output,
        overwrite=arguments.overwrite,
        progress=sys.stderr.isatty(),
        **reading_options(arguments),
    )
    print(printable(f"Wrote {counted(written, 'product')} to {arguments.output}"))
    return 0


def plot(arguments: Namespace) -> int:
    from ers_wsc.plot import plot_map

    target = Path(arguments.output).expanduser()
    if target.suffix.lower() not in _PICTURES:
        raise ValueError(f"{target}: the output must end in one of {', '.join(_PICTURES)}")
    check_target(target, overwrite=arguments.overwrite)
    figure = plot_map(
        arguments.inputs,
        sigma0=arguments.sigma0,
        title=arguments.title,
        limits=arguments.limits,
        **reading_options(arguments),
    )
    with staged(target, overwrite=arguments.overwrite) as draft:
        figure.savefig(draft)
    print(printable(f"Wrote {arguments.output}"))
    return 0
