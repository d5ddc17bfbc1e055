"""Stream many tapes into one output."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ers_wsc._archive.duplicates import duplicate_flags
from ers_wsc._archive.overlap_counter import OverlapCounter
from ers_wsc._archive.periods import During, Period
from ers_wsc._archive.selection import Box
from ers_wsc._extras import needs_extra
from ers_wsc._index import DUPLICATE, variable_names
from ers_wsc._inputs.given import Sources
from ers_wsc._inputs.loop import Inputs
from ers_wsc._issues import Issue, warn
from ers_wsc._open import Errors
from ers_wsc._tape import index_of
from ers_wsc.export._batch import Batch, Writer, batches
from ers_wsc.export._interrupts import each_interruptible, stops_cleanly
from ers_wsc.export._originals import kept_apart
from ers_wsc.export._progress import progress_bar
from ers_wsc.export._provenance import provenance
from ers_wsc.export._staging import as_target, check_target, staged

_BAR = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"

# A writer is imported on first use, since each format's library costs time and memory.
_WRITERS = {
    ".nc": ("_netcdf", "NetcdfWriter"),
    ".zarr": ("_zarr", "ZarrWriter"),
    ".parquet": ("_tables", "ParquetWriter"),
    ".csv": ("_tables", "CsvWriter"),
}


@stops_cleanly
def convert(
    sources: Sources,
    output: str | os.PathLike[str],
    *,
    variables: Iterable[str] | None = None,
    time: Period | None = None,
    during: During = None,
    bbox: Box | None = None,
    merge: bool = False,
    wrap_longitude: bool = False,
    errors: Errors = "raise",
    storage_options: Mapping[str, Any] | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> int:
    """Write tapes as one NetCDF, Zarr, Parquet or CSV output. This needs the extra `convert`.

    The output is written completely or not at all.

    Parameters
    ----------
    sources : path, URL, binary file, Tape, Archive, or a list of these
        The inputs. A folder is searched for tapes, to any depth.
    output : path
        A local path, whose suffix selects the format: .nc, .zarr, .parquet or .csv.
    variables : list of str, optional
        The variables to write, from those of the xarray dataset. Each cell's time, position and
        tape are always written. In a table, "sigma0" gives a column for each beam. To get dates in
        cdo, name "start_time" too.
    time, during, bbox : optional
        Select whole products, as in `Tape.select`. For example, ``during="1993-03"`` or
        ``bbox=(west, south, east, north)``.
    merge : bool, default False
        Whether to write the products as `open_archive` gives them: in time order, with one copy of
        each repeat, and with each wind once where rows overlap. The flag `duplicate` then marks the
        rows that were replaced. Otherwise the inputs are written in the given order, and the tapes
        of a folder in order of path.
    wrap_longitude : bool, default False
        Whether longitudes run from -180 to 180, instead of from 0 to 360.
    errors : {"raise", "warn"}, default "raise"
        With "warn", the intact products of a damaged tape are used, and each loss causes a warning.
    storage_options : dict, optional
        Options for fsspec, which opens a URL.
    overwrite : bool, default False
        Whether to replace an existing output.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    int
        The number of products written.

    Examples
    --------
    >>> ers_wsc.export.convert("examples", "speeds.parquet", variables=["wind_speed"], merge=True)
    12
    """
    target = as_target(output)
    names = None if variables is None else _decoded_names(variables, merge=merge)
    writer = _writer(target)(names, wrap_longitude=wrap_longitude)
    check_target(target, overwrite=overwrite)
    sources = kept_apart(sources, target)
    tapes = Inputs(
        sources, errors=errors, time=time, during=during, bbox=bbox, storage_options=storage_options
    )
    written = 0

    def report(tapes_done: float, products_done: int) -> None:
        nonlocal written
        written = products_done
        bar.set_postfix_str(f"{written:,} products", refresh=False)
        bar.update(tapes_done - bar.n)

    with (
        staged(target, overwrite=overwrite) as draft,
        progress_bar(total=len(tapes.names), bar_format=_BAR, is_shown=progress) as bar,
    ):
        decoded = (_merged_batches if merge else _batches_as_given)(tapes, writer, report)
        writer.write(draft, each_interruptible(decoded), provenance(tapes.names))
    warn(writer.unwrapped.issues())
    if not written:
        warn(
            [
                Issue(
                    "warning",
                    str(target),
                    "holds no products, because no product was found or selected",
                )
            ]
        )
    return written


def _decoded_names(variables: Iterable[str], *, merge: bool) -> list[str]:
    """List the variables to decode. `duplicate` is omitted: it is added to every merged output."""
    names = variable_names(variables)
    if DUPLICATE in names and not merge:
        raise ValueError(f"the variable {DUPLICATE!r} needs --merge (merge=True in Python)")
    return [name for name in names if name != DUPLICATE]


def _merged_batches(
    tapes: Inputs, writer: Writer, report: Callable[[float, int], None]
) -> Iterator[Batch]:
    """Decode the products as one archive, and add the flag `duplicate` to each batch."""
    index = index_of(tapes.archive())
    flags = duplicate_flags(index)
    for number, batch in enumerate(batches([(0, index)], writer, report)):
        start = number * writer.batch_size
        yield batch | {DUPLICATE: flags[start : start + writer.batch_size]}


def _batches_as_given(
    tapes: Inputs, writer: Writer, report: Callable[[float, int], None]
) -> Iterator[Batch]:
    """Decode one tape after another, and warn at the end if any products overlap."""
    overlaps = OverlapCounter()
    yield from batches(tapes.indexes(overlaps=overlaps), writer, report)
    outcome = (
        "all their rows are written, so some winds count twice; "
        "to count each wind once, pass --merge (merge=True in Python)"
    )
    warn(overlaps.issues(outcome))


def _writer(target: Path) -> type[Writer]:
    if target.suffix.lower() not in _WRITERS:
        raise ValueError(f"{target}: the output must end in one of {', '.join(_WRITERS)}")
    module, name = _WRITERS[target.suffix.lower()]
    with needs_extra("convert"):
        writer: type[Writer] = getattr(importlib.import_module(f".{module}", __package__), name)
    return writer
