"""Check every tape in some inputs, and account for every file."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._checks import catalogue, structure, values
from ers_wsc._issues import FormatError, Issue, summarised
from ers_wsc._sources.inputs import AnySource, Search, Sources, as_list
from ers_wsc._sources.location import TapeLocation, load_location, sources_of
from ers_wsc._sources.outcomes import File, issue_of


class TapeReport(NamedTuple):
    name: str
    products: int
    """How many are intact."""
    sound: bool


class Report(NamedTuple):
    findings: list[Issue]
    tapes: list[TapeReport]
    files: list[File]


def validate(*sources: Sources) -> list[Issue]:
    """Check every tape in `sources`, and return the findings with repeats summarised.

    A tape is sound if no finding is an error. Input that holds no tape is an error too.
    """
    return survey([source for given in sources for source in as_list(given)]).findings


def survey(
    sources: Sequence[AnySource], progress: Callable[[str], None] = lambda text: None
) -> Report:
    search = Search(sources, progress=progress)
    files = search.files
    findings = search.issues + [note for file in files for note in file.notes]
    # Tapes in one file keep their order in it.
    locations = sorted(search.locations, key=lambda location: sources_of(location)[0].name)
    reports, repeats = [], RepeatCounter()
    for number, location in enumerate(locations, 1):
        progress(f"Checking tape {number:,} of {len(locations):,}")
        issues: list[Issue] = []
        products = 0
        try:
            products = _check(location, issues, repeats)
        except (FormatError, OSError) as error:
            issues.append(issue_of(location.name, error))
        findings += summarised(issues)
        is_sound = all(issue.severity != "error" for issue in issues)
        reports.append(TapeReport(location.name, products, is_sound))
    findings += repeats.issues("an archive, or --merge, keeps each once")
    return Report(findings, reports, sorted(files, key=lambda file: file.name))


def _check(location: TapeLocation, issues: list[Issue], repeats: RepeatCounter) -> int:
    """Add what is wrong with one tape to `issues`, and return the number of its intact products."""
    index, on_opening, files = load_location(location, salvage=True)
    issues += [*on_opening, *structure.check(files)]
    repeats.add(index)
    listed = index.tapes[0].catalogue
    if listed:
        issues += catalogue.check_records(listed)
    for batch in index.batches():
        arrays = batch.decode(values.COLUMNS)
        issues += values.check(batch, arrays)
        if listed:
            issues += catalogue.check_entries(listed, batch, arrays)
    return len(index)
