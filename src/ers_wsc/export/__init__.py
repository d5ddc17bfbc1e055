"""Write products as a tape or, with the `convert` extra, as NetCDF, Zarr, Parquet or CSV."""

import importlib
from typing import TYPE_CHECKING, Any

from ers_wsc._extras import needs_extra

if TYPE_CHECKING:
    from ers_wsc.export._convert import convert
    from ers_wsc.export._tape import write_tape

__all__ = ["convert", "write_tape"]

_MODULES = {"convert": "_convert", "write_tape": "_tape"}

if not TYPE_CHECKING:  # If a type checker saw `__getattr__`, it would accept any name.

    def __getattr__(name: str) -> Any:
        """Import a function on first use, so that `write_tape` works without the extra."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with needs_extra("convert"):
            return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
