"""`ers-wsc validate` checks tapes, and lists what is wrong with them."""

from argparse import ArgumentParser, Namespace

from ers_wsc._checks.report import TapeReport, survey
from ers_wsc._cli import progress
from ers_wsc._cli.options import add_inputs, add_json
from ers_wsc._cli.render import counted, print_json
from ers_wsc._issues import printable
from ers_wsc._sources.outcomes import Outcome

SUMMARY = "check tapes for damage; the exit status is 1 if an error is found"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "PATH")
    add_json(parser)


def run(arguments: Namespace) -> int:
    findings, tapes, files = survey(arguments.inputs, progress.show)
    progress.clear()
    errors = sum(finding.severity == "error" for finding in findings)
    if arguments.json:
        print_json(
            {
                "sound": not errors,
                "findings": findings,
                "tapes": [_as_json(tape) for tape in tapes],
                "files": [{"name": file.name, "outcome": file.outcome} for file in files],
            }
        )
        return int(errors > 0)
    for finding in findings:
        print(f"{finding.severity}: {finding}")
    for tape in tapes:
        print(printable(_as_text(tape)))
    sound = sum(tape.sound for tape in tapes)
    print(f"{counted(len(tapes), 'tape')}: {sound:,} sound, {len(tapes) - sound:,} not sound")
    _print_outcomes([file.outcome for file in files])
    counts = f"{counted(errors, 'error')}, {counted(len(findings) - errors, 'warning')}"
    print(f"{'Not sound' if errors else 'Sound'}: {counts}")
    return int(errors > 0)


def _as_json(tape: TapeReport) -> dict[str, object]:
    missing = [product._asdict() for product in tape.missing]
    return {"name": tape.name, "products": tape.products, "sound": tape.sound, "missing": missing}


def _as_text(tape: TapeReport) -> str:
    state = "sound" if tape.sound else "not sound"
    line = f"{tape.name}: {state}, {counted(tape.products, 'product')}"
    if tape.num_missing:
        line += f"; {tape.num_missing:,} missing"
    if tape.missing:
        if len(tape.missing) < tape.num_missing:
            verb = "has" if len(tape.missing) == 1 else "have"
            line += f", of which {len(tape.missing):,} {verb} a known time"
        line += f": {', '.join(tape.missing_times)}"
    return line


def _print_outcomes(outcomes: list[Outcome]) -> None:
    counts = ", ".join(f"{outcomes.count(outcome):,} {outcome}" for outcome in Outcome)
    print(f"{counted(len(outcomes), 'file')}: {counts}")
