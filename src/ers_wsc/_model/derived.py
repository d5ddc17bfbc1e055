"""Quantities that the optional layers work out from what a tape stores."""

from collections.abc import Mapping

import numpy as np

from ers_wsc._decode.columns import BEAMS, GRID, Array, view
from ers_wsc._issues import printable
from ers_wsc._model.product import station_name
from ers_wsc._model.tape import Tape
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT


def wind_components(wind_speed: Array, wind_direction: Array) -> tuple[Array, Array]:
    """Eastward and northward wind. The direction is taken to be where the wind blows from."""
    angle = np.radians(wind_direction)
    return -wind_speed * np.sin(angle), -wind_speed * np.cos(angle)


def flat_beams(arrays: Mapping[str, Array], beam_axis: int = 0) -> dict[str, Array]:
    """For a table: an array for each beam, such as sigma0_fore, after those of the whole cell."""
    whole = {name: a for name, a in arrays.items() if a.ndim == beam_axis + len(GRID)}
    return whole | {
        f"{name}_{beam}": array.take(index, beam_axis)
        for name, array in arrays.items()
        if name not in whole
        for index, beam in enumerate(BEAMS)
    }


def volume_id(tape: Tape) -> str | None:
    stored = tape.volume.logical_volume_id if tape.volume else None
    return stored and printable(stored)


def station_names(tape: Tape) -> list[str | None]:
    """`Product.station` of every product, without parsing any."""
    listed = view(tape._contents.entries(), CATALOGUE_ENTRY["station"]).tolist()
    coded = view(tape._contents.heads, PRODUCT["mph.station_code"]).tolist()
    by_letters = {int(station): station for station in ErsWscLeader.CatalogueStation}
    by_code = {int(station): station for station in ErsWscProduct.StationCode}
    pairs = zip(map(by_letters.get, listed), map(by_code.get, coded), strict=True)
    return [station_name(*pair) for pair in pairs]
