"""Write the products of any input as one undamaged tape of four plain files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.selection import Box
from ers_wsc._catalogue import SLOTS_PER_RECORD
from ers_wsc._fields import Rows
from ers_wsc._index import ProductIndex
from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.loop import Inputs
from ers_wsc._inputs.opening import load_only_tape
from ers_wsc._issues import Issue, file_error, summarised, warn
from ers_wsc._open import Errors
from ers_wsc.export import _tape_records as records
from ers_wsc.export._interrupts import each_interruptible, interruptible, stops_cleanly
from ers_wsc.export._originals import kept_apart
from ers_wsc.export._staging import check_target, staged
from ers_wsc.export._tape_entries import agreeing_entries

FILES = VOLUME, LEADER, DATA, NULL = "VDF_DAT.001", "LEA_01.001", "DAT_01.001", "NUL_DAT.001"


@stops_cleanly
def write_tape(
    sources: Sources,
    folder: str | os.PathLike[str],
    *,
    time: Period | None = None,
    during: During = None,
    bbox: Box | None = None,
    errors: Errors = "raise",
    merge: bool = False,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> int:
    """Write products as one clean tape of four plain files.

    Each product is copied byte for byte as it is stored, even from an `Archive`. All other records
    are made to agree with the products. The same input and the same version of ers-wsc always give
    the same bytes.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    folder : path
        A new or empty folder.
    time, during, bbox : optional
        Select whole products, as in `Tape.select`. For example, ``during="1993-03"`` or
        ``bbox=(west, south, east, north)``.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    merge : bool, default False
        Whether to sort the products by time and keep one copy of each repeat, as `open_archive`
        does. Products that only overlap are all written, with a warning.
    overwrite : bool, default False
        Whether to replace an earlier tape. The folder must hold nothing else, and no input.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.

    Returns
    -------
    int
        The number of products written. If that is 0, the tape is empty and a warning is issued.

    Notes
    -----
    A count that is too wide for its field is left blank, with a warning. This happens to the
    catalogue record number after 99,990 products, and to the data file's count after 999,999. The
    pointers still count every record, and ers-wsc can read the tape.

    Tapes that number their nodes in different ways are joined only if every product can be read
    back. Otherwise nothing is written, and the error names the tape to extract by itself.

    Examples
    --------
    >>> ers_wsc.export.write_tape("examples/tape", "second-day", during="1993-03-14")
    6
    """
    target = check_target(folder, overwrite=overwrite, ours=FILES.__contains__)
    sources = kept_apart(sources, target)
    inputs = Inputs(
        sources, errors=errors, time=time, during=during, bbox=bbox, storage_options=storage_options
    )
    with staged(target, overwrite=overwrite, ours=FILES.__contains__) as draft:
        draft.mkdir()
        count, issues = _write(draft, each_interruptible(_batches(inputs, merge=merge)))
    notes = []
    if not count:
        notes.append("holds no products, because no product was found or selected")
    blank = records.overflowing(count)
    if blank:
        notes.append(
            f"has so many products that some counts have too many digits for {' and '.join(blank)}"
            "; those counts are left blank, and ers-wsc can still read the tape"
        )
    warn([*issues, *(Issue("warning", str(target), note) for note in notes)])
    return count


def _batches(inputs: Inputs, *, merge: bool) -> Iterator[ProductIndex]:
    overlaps = OverlapCounter()
    if merge:
        index, done = inputs.sorted_copies(), 0
        overlaps.add(index, np.ones(len(index), bool), lambda: index)
        for batch in index.batches():
            inputs.progress(f"Products written: {done:,} of {len(index):,}")
            yield batch
            done += len(batch)
    else:  # The tapes are loaded one by one, and progress counts tapes.
        for _, part in inputs.indexes(overlaps=overlaps, as_stored=True):
            yield from part.batches()
    outcome = (
        "all their rows are written, so some winds are on the new tape twice; "
        "to count each wind once, open that tape with open_archive"
    )
    warn(overlaps.issues(outcome))


def _write(folder: Path, batches: Iterator[ProductIndex]) -> tuple[int, list[Issue]]:
    """Write the four files, and return the number of products and the issues found."""
    count = 0
    issues: list[Issue] = []
    identities: set[records.Identity] = set()
    renumbered: list[str] = []
    waiting: Rows = records.NO_ENTRIES
    with (folder / DATA).open("wb") as data, (folder / LEADER).open("wb") as leader:

        def write_catalogue(entries: Rows, first: int) -> None:
            leader.write(records.catalogue(entries, first // SLOTS_PER_RECORD))

        # The descriptors are written last, since they hold the counts.
        data.seek(records.DESCRIPTOR_LENGTH)
        leader.seek(records.DESCRIPTOR_LENGTH)
        for batch in batches:
            data.write(records.products(interruptible(batch.checked_bytes), count).data)
            entries, entry_issues = interruptible(agreeing_entries, batch)
            issues = summarised([*issues, *entry_issues])
            tapes = batch.pruned().tapes
            identities |= {records.identity(tape) for tape in tapes}
            if not renumbered:
                renumbered = [tape.name for tape in tapes if tape.numberings]

            # Entries wait until they fill a catalogue record.
            waiting = np.concatenate([waiting, entries])
            count += len(batch)
            full = len(waiting) - len(waiting) % SLOTS_PER_RECORD
            write_catalogue(waiting[:full], count - len(waiting))
            waiting = waiting[full:]
        write_catalogue(waiting, count - len(waiting))
        data.seek(0)
        data.write(records.data_descriptor(count))
        leader.seek(0)
        leader.write(records.leader_descriptor(count))
    shared = identities.pop() if len(identities) == 1 else ()
    (folder / VOLUME).write_bytes(records.volume_directory(count, shared))
    (folder / NULL).write_bytes(records.null_volume(shared))
    if renumbered and interruptible(_count_readable, folder) < count:
        raise file_error(
            renumbered[0],
            "has an unusual node numbering, which would be mistaken for damage in the new tape; "
            "extract the whole of this tape, with no other input",
        )
    return count, issues


def _count_readable(folder: Path) -> int:
    """Count the products that can be read back from the new tape.

    The reader infers a tape's node numbering from a few products, so mixed numberings may fail.
    """
    index, _ = load_only_tape(folder, None, salvage=True)
    return len(index)
