"""Check every tape in the inputs, and account for every file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.repeats import RepeatCounter
from ers_wsc._catalogue import Catalogue, runs_of
from ers_wsc._checks import catalogue, structure, values
from ers_wsc._fields import span
from ers_wsc._inputs.given import AnySource, Sources, as_list
from ers_wsc._inputs.inventory import Inventory
from ers_wsc._issues import FormatError, Issue, summarised
from ers_wsc._load import missing_slots
from ers_wsc._records import Role
from ers_wsc._sources.location import TapeLocation, load_location, sources_of
from ers_wsc._sources.outcomes import FileFindings, issue_of
from ers_wsc_generated.layout import CATALOGUE_ENTRY


class MissingProduct(NamedTuple):
    start_time: str | None
    product_id: str


class TapeReport(NamedTuple):
    name: str
    products: int
    """The number of intact products."""
    sound: bool
    missing: list[MissingProduct]
    """The products that are listed in the catalogue but are missing from the tape."""
    missing_times: list[str]
    """The range of start times for each run of consecutive missing products."""
    num_missing: int = 0
    """The number of missing products, including those whose catalogue entries are also lost."""


class Report(NamedTuple):
    findings: list[Issue]
    tapes: list[TapeReport]
    files: list[FileFindings]


def validate(*sources: Sources) -> list[Issue]:
    """Check every tape in `sources` for damage and for impossible values.

    Parameters
    ----------
    *sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.

    Returns
    -------
    list of Issue
        The findings. A tape is sound if none of its findings is an error. Each place where data is
        lost is a separate finding. Other findings about one field of one file are merged into the
        first, which has their `count`.

    Notes
    -----
    A check that depends on one of our assumptions never gives an error. These are errors:

    - An unreadable file, or an input that holds no tape.
    - Damage in any of the four files, a missing descriptor, a wrong sequence number, or fewer
      records than are declared.
    - A latitude beyond ±90°, or a longitude outside 0 to 360°, in a cell, a header or the
      catalogue. A wind direction outside 0 to 360°. An incidence angle outside 0 to 90°.

    These are warnings:

    - A file that was not examined, another CEOS product, extra bytes or skipped records.
    - A missing leader, volume directory or null volume.
    - More records than are declared, or lengths, sizes and ids that differ from those declared.
    - Catalogue entries, ids, times, corners, cell counts or speeds that do not match the products.
    - An unreadable field or time, or node numbers other than 1 to 361.
    - A sigma0 outside -70 to 30 dB, or a look angle or heading outside 0 to 360°.
    - A wind with only a speed or a direction, or a cell whose position and angles are all zero.
    - Products that are repeated or that overlap, among all the tapes together.

    Examples
    --------
    >>> findings = ers_wsc.validate("examples")
    >>> [str(each) for each in findings if each.severity == "error"]
    []
    """
    return survey([source for given in sources for source in as_list(given)]).findings


def survey(
    sources: Sequence[AnySource], progress: Callable[[str], None] = lambda text: None
) -> Report:
    search = Inventory(sources, progress=progress)
    findings = list(search.issues)
    # Tapes in one file keep their order in it.
    locations = sorted(search.locations, key=lambda location: sources_of(location)[0].name)
    reports, repeats, overlaps = [], RepeatCounter(), OverlapCounter()
    for number, location in enumerate(locations, 1):
        progress(f"Checking tape {number:,} of {len(locations):,}")
        issues: list[Issue] = []
        report = TapeReport(location.name, 0, False, [], [])
        try:
            report = _check(location, issues, repeats, overlaps)
        except (FormatError, OSError) as error:
            issues.append(issue_of(location.name, error))
        findings += summarised(issues)
        reports.append(report)
    findings += repeats.issues("open_archive and --merge keep one copy of each product")
    findings += overlaps.issues("open_archive and the analysis functions use each shared row once")
    return Report(findings, reports, sorted(search.files, key=lambda file: file.name))


def _check(
    location: TapeLocation, issues: list[Issue], repeats: RepeatCounter, overlaps: OverlapCounter
) -> TapeReport:
    """Add the problems of one tape to `issues`, and return a summary of the tape."""
    index, on_opening, files = load_location(location, salvage=True)
    issues += [*on_opening, *structure.check(files)]
    overlaps.add(index, repeats.add(index), lambda: load_location(location, salvage=True).products)
    listed = index.tapes[0].catalogue
    if listed:
        issues += catalogue.check_records(listed)
    in_products: list[Issue] = []
    in_entries: list[Issue] = []
    for batch in index.batches():
        arrays = batch.decode(values.COLUMNS)
        in_products += values.check(batch, arrays)
        if listed:
            in_entries += catalogue.check_entries(listed, batch, arrays)
    # Sort by offset, so that neither the list nor a field's first finding depends on the batches.
    for in_file in (in_products, in_entries):
        issues += sorted(in_file, key=lambda issue: issue.offset or 0)
    is_sound = all(issue.severity != "error" for issue in issues)
    data = files[Role.DATA]
    # A record that was read twice counts as only one of the declared products.
    found = len({row.tobytes() for row in index.headers}) + len(data.skipped_products)
    lacking = max(0, (data.declared_products or 0) - found) if not is_sound else 0
    if listed is None:
        return TapeReport(location.name, len(index), is_sound, [], [], lacking)
    slots = missing_slots(index, data)
    missing = [_missing_product(listed, slot) for slot in slots]
    times = [listed.time_span(first, last) for first, last in runs_of(slots)]
    return TapeReport(location.name, len(index), is_sound, missing, times, max(lacking, len(slots)))


def _missing_product(listed: Catalogue, slot: int) -> MissingProduct:
    product_id = listed.slot_bytes[slot, span(CATALOGUE_ENTRY["product_id"])].tobytes().hex()
    start_time = None if np.isnat(listed.times[slot]) else listed.time_span(slot, slot)
    return MissingProduct(start_time, product_id)
