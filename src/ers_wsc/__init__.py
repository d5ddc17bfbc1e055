"""Read ESA's ERS-1 wind scatterometer tapes (WSC.FDC, in CEOS CCT format).

Bytes pass through `_unpack`, `_walk`, `_find`, `_decode` and `_model`. `_decode` is the thin
wrapper over the generated parsers. All else is built on `_model`.
"""

import importlib
from types import ModuleType

from ers_wsc._archive.archive import Archive
from ers_wsc._checks import validate
from ers_wsc._issues import FormatError, Issue, TapeWarning
from ers_wsc._open import find_tapes, open
from ers_wsc._product import Product
from ers_wsc._sources.inputs import open_archive
from ers_wsc._sources.search import TapeLocation
from ers_wsc._tape import Tape
from ers_wsc._version import __version__

__all__ = [
    "Archive",
    "FormatError",
    "Issue",
    "Product",
    "Tape",
    "TapeLocation",
    "TapeWarning",
    "__version__",
    "find_tapes",
    "open",
    "open_archive",
    "validate",
]


def __getattr__(name: str) -> ModuleType:
    """The optional layers are imported on use, since each needs an extra."""
    if name in ("analysis", "export", "plot"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
