"""Read ESA's ERS-1 wind scatterometer tapes (WSC.FDC, in CEOS CCT format)."""

from ers_wsc._checks import validate
from ers_wsc._issues import FormatError, Issue, TapeWarning
from ers_wsc._model import Product, Tape, TapeLocation, find_tapes, open
from ers_wsc._version import __version__

__all__ = [
    "FormatError",
    "Issue",
    "Product",
    "Tape",
    "TapeLocation",
    "TapeWarning",
    "__version__",
    "find_tapes",
    "open",
    "validate",
]
