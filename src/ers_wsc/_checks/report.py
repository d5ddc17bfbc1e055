"""Check every tape in some inputs, and account for every file."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._checks import catalogue, structure, values
from ers_wsc._issues import FormatError, Issue, summarised
from ers_wsc._load import load
from ers_wsc._recovery.sections import Role
from ers_wsc._sources.outcomes import File, each_once, issue_of
from ers_wsc._sources.resolve import Source
from ers_wsc._sources.search import (
    Searcher,
    TapeLocation,
    distinct_findings,
    distinct_tapes,
    whereabouts,
)


class Verdict(NamedTuple):
    name: str
    products: int
    """Those that are intact."""
    sound: bool


class Report(NamedTuple):
    findings: list[Issue]
    tapes: list[Verdict]
    files: list[File]


def validate(*sources: Source | TapeLocation) -> list[Issue]:
    """Check every tape in `sources`, and return the findings with repeats summarised.

    A tape is sound if no finding is an error. Input that holds no tape is an error too.
    """
    return survey(sources).findings


def survey(
    sources: Iterable[Source | TapeLocation], progress: Callable[[str], None] = lambda text: None
) -> Report:
    searcher = Searcher(progress=progress)
    results = [searcher.search(source) for source in sources]
    files = each_once(file for result in results for file in result.files)
    findings = distinct_findings(results)
    findings += [note for file in files for note in file.notes]
    unique = distinct_tapes(results)

    verdicts, repeats = [], RepeatCounter()
    for done, location in enumerate(sorted(unique, key=_path)):
        progress(f"Checking tape {done + 1:,} of {len(unique):,}")
        own: list[Issue] = []
        products = 0
        try:
            products = _check(location, own, repeats)
        except (FormatError, OSError) as failure:
            own.append(issue_of(location.name, failure))
        findings += summarised(own)
        is_sound = all(issue.severity != "error" for issue in own)
        verdicts.append(Verdict(location.name, products, is_sound))
    findings += repeats.issues("an archive, or --merge, keeps each once")
    return Report(findings, verdicts, sorted(files, key=lambda file: file.name))


def _path(location: TapeLocation) -> str:
    """Tapes in one file keep their order in it."""
    return whereabouts(location).parts[Role.DATA].source.name


def _check(location: TapeLocation, findings: list[Issue], repeats: RepeatCounter) -> int:
    """Adds to `findings`, and returns the number of intact products."""
    index, issues, files = load(location, salvage=True)
    findings += issues
    findings += structure.check(index.tapes[0], files)
    findings += catalogue.check_records(index)
    repeats.add(index)
    for batch in index.batches():
        arrays = batch.columns(values.COLUMNS)
        findings += values.check(batch, arrays)
        findings += catalogue.check_entries(batch, arrays)
    return len(index)
