"""Stream many tapes into one output."""

import importlib
import json
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from tqdm import tqdm

from ers_wsc._extras import needs_extra
from ers_wsc._issues import Issue, printable, warn
from ers_wsc._model import Box, During, Errors, Inputs, Period, Sources
from ers_wsc._output import check_target, staged
from ers_wsc._version import __version__
from ers_wsc.export._batch import Batch, Provenance

LAYOUT_VERSION = 1

# Imported on use: each library costs time and memory that the other formats need not pay.
_WRITERS = {
    ".nc": ("_netcdf", "write_netcdf"),
    ".zarr": ("_zarr", "write_zarr"),
    ".parquet": ("_tables", "write_parquet"),
    ".csv": ("_tables", "write_csv"),
}
Writer = Callable[[Path, Iterator[Batch], Provenance], None]


def convert(
    sources: Sources,
    output: str | os.PathLike[str],
    *,
    time: Period | None = None,
    during: During = None,
    bbox: Box | None = None,
    merge: bool = False,
    errors: Errors = "raise",
    overwrite: bool = False,
    progress: bool = False,
) -> int:
    """Write every tape in `sources` to `output`, and return the number of products written.

    The suffix chooses the format: .nc, .zarr, .parquet or .csv. `time` and `bbox` are those of
    `Tape.select`, and `errors` is that of `ers_wsc.open`.
    """
    target = Path(output).expanduser()
    write = _writer(target)
    check_target(target, overwrite=overwrite)
    tapes = Inputs(sources, errors=errors, time=time, during=during, bbox=bbox)
    provenance = {
        "source_files": json.dumps([printable(name) for name in tapes.names]),
        "ers_wsc_version": __version__,
        "ers_wsc_layout_version": str(LAYOUT_VERSION),
    }
    written = 0

    def batches(bar: tqdm) -> Iterator[Batch]:
        nonlocal written
        for index, stack in tapes.stacks(merge=merge):
            # An empty tape still gives one batch, from which a writer learns the layout.
            pieces = list(stack.batches()) or [stack]
            for done, piece in enumerate(pieces, 1):
                yield Batch(piece, index, written)
                written += len(piece)
                bar.set_postfix_str(f"{written:,} products", refresh=False)
                bar.update(index + len(stack.tapes) * done / len(pieces) - bar.n)

    with (
        staged(target, overwrite=overwrite) as draft,
        _progress_bar(len(tapes.names), progress) as bar,
    ):
        write(draft, batches(bar), provenance)
    if not written:
        warn([Issue("warning", str(target), "holds no product: none was found or selected")])
    return written


def _progress_bar(total: int, is_shown: bool) -> tqdm:
    # Left to itself, tqdm draws nothing on a terminal that reports no size.
    width, height = shutil.get_terminal_size()
    shape = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    return tqdm(
        total=total,
        bar_format=shape,
        ncols=width - 1,
        nrows=height,
        disable=not is_shown,
        leave=False,
    )


def _writer(target: Path) -> Writer:
    if target.suffix.lower() not in _WRITERS:
        raise ValueError(f"{target}: the output must end in one of {', '.join(_WRITERS)}")
    module, function = _WRITERS[target.suffix.lower()]
    with needs_extra("convert"):
        writer: Writer = getattr(importlib.import_module(f".{module}", __package__), function)
    return writer
