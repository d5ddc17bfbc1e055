"""Define what a NetCDF file and a Zarr store have in common. All our arrays go through this."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ers_wsc._fields import Array


class ArrayLayout(NamedTuple):
    sizes: Mapping[str, int]
    """The dimensions come in the order of the array's axes."""
    dtype: np.dtype[Any]
    chunks: tuple[int, ...]
    attrs: Mapping[str, Any]
    """These include `_FillValue`, if the array has one."""


class Store(ABC):
    """Holds named arrays that grow along one dimension. Use it as a context manager."""

    def __init__(self, path: Path, along: str) -> None:
        self.path, self.along = path, along
        self.attrs: dict[str, Any] = {}
        """These attributes of the whole store are written on leaving the context."""

    @abstractmethod
    def create(self, name: str, layout: ArrayLayout) -> None: ...

    @abstractmethod
    def append(self, name: str, values: Array) -> None:
        """Write the next values along the growing dimension, or all if an array lacks it."""

    @abstractmethod
    def close(self, *, is_complete: bool) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self.close(is_complete=kind is None)
