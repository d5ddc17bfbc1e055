"""An archivist's check of a tape."""

from collections.abc import Iterator

from ers_wsc._checks import catalogue, structure, values
from ers_wsc._issues import FormatError, Issue, summarised
from ers_wsc._model import Searcher, Source, Tape, TapeLocation, load, whereabouts


def validate(*sources: Source | TapeLocation) -> list[Issue]:
    """Check every tape in `sources`, and return the findings with repeats summarised.

    A tape is sound if no finding is an error. Input that holds no tape is an error too.
    """
    searcher, checked = Searcher(), set()
    findings: list[Issue] = []
    for source in sources:
        found = searcher.search(source)
        try:
            found.require_tapes()
            findings += found.issues
        except FormatError as error:
            findings += [error.issue, *found.issues[1:]]
        for tape in found.tapes:
            if (identity := whereabouts(tape).identity) not in checked:
                checked.add(identity)
                findings += summarised(_findings(tape))
    return findings


def _findings(location: TapeLocation) -> Iterator[Issue]:
    try:
        stack, issues, files = load(location, salvage=True)
        tape = Tape(location.name, stack, issues)
        yield from tape.issues
        yield from structure.check(tape, files)
        yield from catalogue.check_records(stack)
        for batch in stack.batches():
            arrays = batch.columns(values.COLUMNS)
            yield from values.check(batch, arrays)
            yield from catalogue.check_entries(batch, arrays)
    except FormatError as error:
        yield error.issue
