"""An archivist's check of a tape."""

from collections.abc import Iterator

from ers_wsc._checks import catalogue, structure, values
from ers_wsc._find.search import Searcher, TapeLocation
from ers_wsc._issues import FormatError, Issue, summarised
from ers_wsc._model import bulk
from ers_wsc._model.index.load import load
from ers_wsc._model.tape import Tape
from ers_wsc._unpack.inputs import Source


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
            if tape._identity not in checked:
                checked.add(tape._identity)
                findings += summarised(_findings(tape))
    return findings


def _findings(location: TapeLocation) -> Iterator[Issue]:
    try:
        contents, files = load(location, salvage=True)
        tape = Tape(bulk.without_shifted(contents))
        yield from tape.issues
        yield from structure.check(tape, files)
        yield from catalogue.check_records(tape)
        for batch in tape._batches():
            arrays = batch._read_columns(values.COLUMNS)
            yield from values.check(batch, arrays)
            yield from catalogue.check_entries(batch, arrays)
    except FormatError as error:
        yield error.issue
