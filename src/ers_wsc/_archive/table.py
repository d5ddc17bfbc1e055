"""The columns of a table that has a row for each cell."""

from collections.abc import Callable, Collection

import numpy as np

from ers_wsc._archive import derived
from ers_wsc._fields import BEAMS, CELL_COLUMNS, GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import printable

_BY_CELL = [name for name, column in CELL_COLUMNS.items() if column.shape == GRID]
_BY_BEAM = [name for name in CELL_COLUMNS if name not in _BY_CELL]
_COMPONENTS = ("eastward_wind", "northward_wind")
_BEAM_COLUMNS = {f"{name}_{beam}": (name, at) for name in _BY_BEAM for at, beam in enumerate(BEAMS)}


def _sources(index: ProductIndex) -> list[str]:
    tapes = index.tape_index.tolist()
    names = {tape: printable(index.tapes[tape].name) for tape in set(tapes)}
    return [names[tape] for tape in tapes]


_TEXTS: dict[str, Callable[[ProductIndex], list[str] | list[str | None]]] = {
    "station": derived.station_names,
    "volume_id": derived.volume_ids,
    "source": _sources,
    "product_id": derived.product_ids,
}
_CODES: dict[str, Callable[[ProductIndex], Array]] = {
    "ascending": derived.ascending,
    "quality": lambda index: derived.listed(index, "quality"),
    "num_land_cells": lambda index: derived.listed(index, "num_land_cells"),
    "ambiguity_removal": derived.ambiguity_removal,
}
PLACE_COLUMNS = ("product", "row", "cell", "time", "latitude", "longitude")
"""Those that every table has."""
TABLE_COLUMNS = (
    *PLACE_COLUMNS[:4],
    *_BY_CELL,
    *_COMPONENTS,
    *_BEAM_COLUMNS,
    *_TEXTS,
    "num_beams",
    *_CODES,
)


def table_names(variables: Collection[str] | None) -> tuple[str, ...]:
    """The columns for some variables, where "sigma0" stands for that of each beam."""
    if variables is None:
        return TABLE_COLUMNS
    if unknown := [name for name in variables if name not in (*TABLE_COLUMNS, *_BY_BEAM)]:
        choices = [name for name in TABLE_COLUMNS if name not in _BEAM_COLUMNS] + _BY_BEAM
        raise ValueError(f"no variable {unknown[0]!r}; choose from {', '.join(choices)}")
    wanted = {*PLACE_COLUMNS, *variables}
    return tuple(n for n in TABLE_COLUMNS if {n, _BEAM_COLUMNS.get(n, (n,))[0]} & wanted)


def table_columns(
    index: ProductIndex, names: Collection[str], first_product: int = 0
) -> dict[str, Array]:
    """Each column in a shape that broadcasts to (product, row, cell).

    Text is an array of objects. Missing is None, NaN or NaT, so the catalogue's codes are floats.
    """
    needs = {
        **dict.fromkeys(_COMPONENTS, ("wind_speed", "wind_direction")),
        **{name: (variable,) for name, (variable, _) in _BEAM_COLUMNS.items()},
        **{name: (name,) for name in _BY_CELL},
        "num_beams": ("sigma0",),
    }
    cells = index.read({variable for name in names for variable in needs.get(name, ())})
    if any(name in names for name in _COMPONENTS):
        winds = derived.wind_components(cells["wind_speed"], cells["wind_direction"])
        cells.update(zip(_COMPONENTS, winds, strict=True))
    product, row, cell = np.indices((len(index), *GRID), np.int32, sparse=True)
    cells |= {"product": product + first_product, "row": row, "cell": cell}

    def column(name: str) -> Array:
        if name in cells:
            return cells[name]
        if name in _BEAM_COLUMNS:
            return cells[_BEAM_COLUMNS[name][0]][:, _BEAM_COLUMNS[name][1]]
        if name == "num_beams":
            return derived.num_beams(cells["sigma0"])
        if name in _TEXTS:
            return np.array(_TEXTS[name](index), object)[:, None, None]
        return (index.times if name == "time" else _CODES[name](index))[:, None, None]

    return {name: column(name) for name in names}
