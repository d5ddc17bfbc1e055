"""Define the interface through which all arrays are written to NetCDF files and Zarr stores."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ers_wsc._fields import Array


class ArrayLayout(NamedTuple):
    sizes: Mapping[str, int]
    """The size of each dimension, in the order of the array's axes."""
    dtype: np.dtype[Any]
    chunks: tuple[int, ...]
    attrs: Mapping[str, Any]
    """The array's attributes, including `_FillValue` if it has one. That is NaN for floats."""


class Store(ABC):
    """Holds named arrays that grow along one dimension. Use it as a context manager."""

    def __init__(self, path: Path, along: str) -> None:
        self.path, self.along = path, along
        self.attrs: dict[str, Any] = {}
        """The attributes of the whole store. They are written when the context is left."""

    @abstractmethod
    def create(self, name: str, layout: ArrayLayout) -> None: ...

    @abstractmethod
    def append(self, name: str, values: Array) -> None:
        """Append values along the growing dimension. An array without it is written in one call."""

    @abstractmethod
    def close(self, *, is_complete: bool) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self.close(is_complete=kind is None)
