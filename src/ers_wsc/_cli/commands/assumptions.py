"""`ers-wsc assumptions` tests our assumptions about the format against the given tapes."""

import textwrap
from argparse import ArgumentParser, Namespace

from ers_wsc._cli import progress
from ers_wsc._cli.options import add_inputs, add_json, add_reading, reading_options
from ers_wsc._cli.render import counted, print_json
from ers_wsc._inputs.loop import Inputs, Watched

SUMMARY = "test this reader's assumptions about the format against your tapes"
_WIDTH = 100


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add_json(parser)
    add_reading(parser)


def run(arguments: Namespace) -> int:
    from ers_wsc._checks.assumptions import weigh_evidence

    sources = Watched(arguments.inputs, progress=progress.show)
    products, findings = weigh_evidence(Inputs(sources, **reading_options(arguments)).reopenable())
    progress.clear()
    if arguments.json:
        entries = {
            name: {"verdict": finding.verdict, "evidence": " ".join(finding.evidence)}
            for name, finding in findings.items()
        }
        print_json({"assumptions": entries})
        return 0
    print(f"Examined {counted(products, 'product')}.")
    for name, finding in findings.items():
        print(f"\n{name}: {finding.verdict}")
        if finding.assumption:
            claim = f"We assume: {finding.assumption}"
        else:
            claim = "This entry only describes your data. It does not test an assumption."
        for line in (claim, *finding.evidence):
            print(textwrap.fill(line, _WIDTH, initial_indent="  ", subsequent_indent="    "))
    return 0
