"""`ers-wsc validate`."""

from argparse import ArgumentParser, Namespace

from ers_wsc import _checks
from ers_wsc._cli.options import add_inputs, add_json
from ers_wsc._cli.render import counted, print_json

SUMMARY = "check tapes; exit 1 if any has an error"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "PATH")
    add_json(parser)


def run(arguments: Namespace) -> int:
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
