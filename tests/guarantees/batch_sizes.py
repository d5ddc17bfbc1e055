"""Make every batch tiny, so that a tape of a few products spans many."""

import contextlib
import functools
import importlib
import pkgutil

import pytest

import ers_wsc
from ers_wsc._archive.rows import UsedRows
from ers_wsc._index import ProductIndex
from ers_wsc.export._gridded import GriddedWriter

# These count products, or the pairs, rows or tapes that are worked on at once.
COUNTS = (
    "_index:BATCH",
    "_index:_BLOCK",
    "_walk:_LARGEST_BATCH",
    "_tape:_READ_AHEAD",
    "_checks.assumptions:_BATCH",
    "analysis._binning:_BATCH",
    "analysis._collocate:_BATCH",
    "analysis._collocate:_PAIRS",
    "analysis._grid:_PRODUCTS_PER_TASK",
    "export._batch:_JOINED_TAPES",
    "export._gridded:GriddedWriter.batch_size",
    "export._tables:_TableWriter.batch_size",
    "plot._products:_BATCH",
)
# These count smaller things, such as bytes and pixels, so each has a size of its own.
OTHERS = {
    "_files:_MAX_STRETCH": 40_000,
    "_recovery.scan:_FIRST_CHUNK": 7,
    "_recovery.scan:_LAST_CHUNK": 1001,
    "_xarray.read_ahead:_GROWTH": 0,
    "analysis._outputs:_BYTES_AT_ONCE": 1,
    "analysis._outputs:_ROWS_AT_ONCE": 45,
    "plot._canvas:_PIECE": 5003,
    "plot._colours:_STRIP": 37,
}


@contextlib.contextmanager
def tiny_batches(size):
    """Work on `size` products at a time. A name that has gone raises, and is not passed over."""
    with pytest.MonkeyPatch.context() as patch:
        # A module that was first imported after this would keep a tiny BATCH for good.
        modules = all_modules()
        for path, tiny in (dict.fromkeys(COUNTS, size) | OTHERS).items():
            patch.setattr(*_place(path), tiny)
        for module in modules:
            if hasattr(module, "BATCH"):
                patch.setattr(module, "BATCH", size)
        for kind in (ProductIndex, UsedRows):
            patch.setattr(kind, "batches", _at_most(kind.batches, size))
        patch.setattr(GriddedWriter, "_layout", _chunked_by(GriddedWriter._layout, size))
        yield


def _place(path):
    module, _, names = path.partition(":")
    owner, _, name = names.rpartition(".")
    return pkgutil.resolve_name(f"ers_wsc.{module}:{owner}"), name


@functools.cache
def all_modules():
    found = pkgutil.walk_packages(ers_wsc.__path__, "ers_wsc.")
    return [importlib.import_module(each.name) for each in found if each.name != "ers_wsc.__main__"]


def _chunked_by(layout_of, size):
    """The writers need a batch to be a whole number of chunks, so those must shrink too."""

    def tiny_layout(*arguments):
        layout = layout_of(*arguments)
        return layout._replace(chunks=(size, *layout.chunks[1:]))

    return tiny_layout


def _at_most(batches, most):
    """This covers the default size, and one that a caller gives as a plain number."""
    return lambda self, size=most: batches(self, min(size, most))
