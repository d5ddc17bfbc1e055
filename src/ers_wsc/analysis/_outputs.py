"""Write the outputs of the commands `passes` and `grid`."""

import contextlib
import logging
import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from ers_wsc._fields import Array
from ers_wsc._issues import Issue, warn
from ers_wsc._variables.derived import wrapped
from ers_wsc.analysis._formats import write_dataset
from ers_wsc.export._interrupts import each_interruptible
from ers_wsc.export._netcdf import NetcdfStore
from ers_wsc.export._originals import kept_apart
from ers_wsc.export._progress import progress_bar
from ers_wsc.export._provenance import Coverage
from ers_wsc.export._staging import as_target, check_target, staged
from ers_wsc.export._store import Store
from ers_wsc.export._zarr import ZarrStore

if TYPE_CHECKING:
    from ers_wsc.analysis._grid import Plan

_PASS_NAME = re.compile(r"\d{8}T\d{6}\.\d{3}Z_ers\d+_(a|de)scending(_\d+)?\.nc")
_ROWS_AT_ONCE = 4096
_BYTES_AT_ONCE = 32 << 20
_THREADS = 4
_STORES: dict[str, type[Store]] = {".nc": NetcdfStore, ".zarr": ZarrStore}
# GDAL recognises the wrapped longitude by this long name. With these attributes, CF tools do not
# treat it as a second longitude coordinate.
_FOR_GDAL = {
    "long_name": "Longitude",
    "units": "degree",
    "comment": "From -180 to 180, for GDAL, which smears a swath that steps from 360 to 0.",
}


def write_passes(
    sources: Any, output: str, *, overwrite: bool, progress: bool, **options: Any
) -> int:
    """Write one NetCDF file per pass into the folder `output`, and return the number of files."""
    from ers_wsc.analysis._passes import passes

    def is_ours(name: str) -> bool:
        return _PASS_NAME.fullmatch(name) is not None

    target = check_target(output, overwrite=overwrite, ours=is_ours)
    found = passes(kept_apart(sources, target), **options)
    with (
        staged(output, overwrite=overwrite, ours=is_ours) as folder,
        progress_bar(total=len(found), is_shown=progress) as bar,
    ):
        folder.mkdir()
        for swath in each_interruptible(iter(found)):
            _write_pass(folder, swath, wrap_longitude=options["wrap_longitude"])
            bar.update()
    if not found:
        warn(
            [Issue("warning", output, "holds no passes, because no product was found or selected")]
        )
    return len(found)


def _write_pass(folder: Path, swath: xr.Dataset, *, wrap_longitude: bool) -> None:
    def slabs(names: list[Any]) -> Iterator[dict[str, Array]]:
        for start in range(0, swath.sizes["row"], _ROWS_AT_ONCE):
            rows = {"row": slice(start, start + _ROWS_AT_ONCE)}
            yield {name: swath.variables[name].isel(rows).to_numpy() for name in names}

    coverage = Coverage(wrap_longitude=wrap_longitude)
    longitudes = []
    for slab in each_interruptible(slabs(["time", "latitude", "longitude"])):
        coverage.add(*slab.values())
        longitudes.append(wrapped(slab["longitude"]))
    swath.attrs |= coverage.attributes()
    if not wrap_longitude:
        swath.coords["wrapped_longitude"] = ("row", "cell"), np.concatenate(longitudes), _FOR_GDAL
    start = re.sub("[-:]", "", swath.attrs["time_coverage_start"])
    direction = "ascending" if swath.attrs["ascending"] else "descending"
    stem = f"{start}_ers{swath.attrs['spacecraft']}_{direction}"
    path, number = folder / f"{stem}.nc", 1
    while path.exists():  # After a clock fault, two passes may have the same start time.
        number += 1
        path = folder / f"{stem}_{number}.nc"
    names = [name for name in swath.variables if name != "beam"]
    write_dataset(NetcdfStore(path, "row"), swath, each_interruptible(slabs(names)))


def write_grid(
    sources: Any,
    output: str,
    *,
    scheduler: str | None,
    overwrite: bool,
    progress: bool,
    **options: Any,
) -> int:
    """Write the grid as NetCDF or Zarr, and return the number of its periods."""
    from ers_wsc.analysis._grid import plan

    store = _STORES.get(as_target(output).suffix.lower())
    if store is None:
        raise ValueError(f"{output}: the output must end in .nc or .zarr")
    target = check_target(output, overwrite=overwrite)
    with _use_scheduler(scheduler):
        planned = plan(kept_apart(sources, target), **options)
        winds = 0

        def slabs() -> Iterator[dict[str, Array]]:
            nonlocal winds
            yield {"time": planned.bounds["time"][:, 0], "time_bounds": planned.bounds["time"]}
            for step in each_interruptible(_compute_periods(planned)):
                winds += int(step["count"].sum())
                yield step
                bar.update()

        with (
            staged(output, overwrite=overwrite) as draft,
            progress_bar(total=len(planned.steps), is_shown=progress) as bar,
        ):
            write_dataset(store(draft, "time"), _with_bounds(planned), slabs())
    if not winds:
        warn([Issue("warning", output, "holds no winds, because no wind was found or selected")])
    return len(planned.steps)


def _with_bounds(planned: "Plan") -> xr.Dataset:
    dataset = planned.dataset.copy()
    for axis, bounds in planned.bounds.items():
        dataset.coords[f"{axis}_bounds"] = (axis, "bounds"), bounds
        dataset[axis].attrs["bounds"] = f"{axis}_bounds"
    return dataset


def _compute_periods(planned: "Plan") -> Iterator[dict[str, Array]]:
    """Compute a few periods at a time, and yield each period in this process.

    The workers do not write the output, because they may have no access to its folder.
    """
    import dask

    steps = planned.steps
    at_once = max(1, _BYTES_AT_ONCE * len(steps) // max(1, planned.dataset.nbytes))
    ready: list[dict[str, Array]] = []
    for number in range(len(steps)):
        if not ready:
            ready = list(dask.compute(*steps[number : number + at_once]))
        yield ready.pop(0)


@contextlib.contextmanager
def _use_scheduler(scheduler: str | None) -> Iterator[None]:
    """Make Dask compute on the given scheduler, or else on a few local threads."""
    import dask

    if scheduler is None:
        with dask.config.set(num_workers=min(_THREADS, os.cpu_count() or 1)):
            yield
        return
    from distributed import Client

    # Dask abandons a task when its client closes early, for example after Ctrl-C. asyncio logs a
    # traceback when that task is garbage-collected, which can happen at any later time, so the
    # filter is never removed.
    logging.getLogger("asyncio").addFilter(_is_not_abandoned_task)
    with Client(scheduler) as client, warnings.catch_warnings():
        # The graph is large because the tasks hold the archive's index. Sending the index in
        # another way would not make it smaller.
        warnings.filterwarnings("ignore", "Sending large graph")
        if not client.nthreads():
            warn(
                [Issue("warning", scheduler, "has no worker yet; waiting for a worker to connect")]
            )
        yield


def _is_not_abandoned_task(record: logging.LogRecord) -> bool:
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "AllExit")
