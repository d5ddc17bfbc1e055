"""Make tables, matches, passes and grids from many tapes. This needs the extra `analysis`.

Where products repeat or overlap, each row is used only once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ers_wsc._extras import needs_extra

if TYPE_CHECKING:
    from ers_wsc.analysis._collocate import collocate
    from ers_wsc.analysis._grid import grid
    from ers_wsc.analysis._passes import passes
    from ers_wsc.analysis._table import to_dataframe

__all__ = ["collocate", "grid", "passes", "to_dataframe"]

_MODULES = {
    "collocate": "_collocate",
    "grid": "_grid",
    "passes": "_passes",
    "to_dataframe": "_table",
}

if not TYPE_CHECKING:  # A type checker that saw `__getattr__` would accept any name.

    def __getattr__(name: str) -> Any:
        """Import a function on first use, because its dependencies take time and memory to load."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with needs_extra("analysis"):
            return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
