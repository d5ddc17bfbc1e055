"""Compute the quantities that a tape does not store from the quantities that it stores."""

from collections.abc import Mapping

import numpy as np

from ers_wsc._fields import BEAMS, CELL_COLUMNS, GRID, Array, text_field, text_values, view
from ers_wsc._index import ProductIndex, TapeContents
from ers_wsc._issues import printable
from ers_wsc._product import station_name
from ers_wsc._records import Kind, Role
from ers_wsc._variables.positions import is_longitude, tracks
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.layout import CATALOGUE_ENTRY, PRODUCT, VOLUME_DESCRIPTOR

ROW_INTERVAL = np.timedelta64(3765, "ms")
"""The time between rows, estimated from 25 km at ERS-1's ground speed. Tapes store no row times."""


def row_times(times: Array) -> Array:
    """Estimate the time of each row of the products that start at `times`."""
    result: Array = times[:, np.newaxis] + np.arange(GRID[0]) * ROW_INTERVAL
    return result


def wrapped(longitude: Array, west: int = -180) -> Array:
    """Wrap longitudes into the range from `west` up to, but not including, `west + 360`.

    Each result is still exactly an integer divided by the stored divisor. A longitude that is out
    of range is left unchanged, because wrapping would make it look valid.
    """
    _, divisor = CELL_COLUMNS["longitude"].scale or (1, 1)
    first, steps = west * divisor, np.rint(longitude * divisor)
    degrees = ((steps - first) % (360 * divisor) + first) / divisor
    return np.where(is_longitude(longitude), degrees, longitude)


def num_beams(sigma0: Array) -> Array:
    """Count the beams of each cell that have a σ°."""
    result: Array = (~np.isnan(sigma0)).sum(axis=-3, dtype=np.int32)
    return result


def product_ids(index: ProductIndex) -> list[str]:
    """Return each product's id in hexadecimal, since an id is binary."""
    return [row.tobytes().hex() for row in view(index.headers, PRODUCT["mph.product_id"])]


def listed(index: ProductIndex, path: str) -> Array:
    """Read a number from each product's catalogue entry, or NaN where there is none."""
    return text_values(index.entries(), CATALOGUE_ENTRY[path])


def ambiguity_removal(index: ProductIndex) -> Array:
    """Return the catalogue's code for how the wind's direction was chosen, or NaN."""
    digits = view(index.entries(), CATALOGUE_ENTRY["ambiguity_removal"])[:, 0] - np.uint8(ord("0"))
    return np.where(digits < 10, digits, np.nan)


def spacecraft_of(index: ProductIndex) -> Array:
    return view(index.headers, PRODUCT["mph.spacecraft"])


def ascending(index: ProductIndex) -> Array:
    """Return 1 for each northward product and 0 for each southward product.

    The direction comes from the catalogue, or else from the heading, or else from the positions of
    the rows.
    """
    sense = ErsWscLeader.OrbitSense
    letters = view(index.entries(), CATALOGUE_ENTRY["orbit_sense"])
    [heading] = index.decode({"": PRODUCT["sph.heading"]}).values()
    is_listed = np.isin(letters, [int(sense.ascending), int(sense.descending)])
    is_northward = abs((heading + 180) % 360 - 180) < 90
    # ERS never heads due north, so a heading of 0 means that the field was not filled in.
    unknown = np.flatnonzero(~is_listed & (heading == 0))
    if len(unknown):
        northing = tracks(index.take(unknown))[..., 2]
        is_northward[unknown] = np.nansum(np.diff(northing), axis=1) >= 0
    return np.asarray(np.where(is_listed, letters == int(sense.ascending), is_northward), np.int32)


def wind_components(wind_speed: Array, wind_direction: Array) -> tuple[Array, Array]:
    """Return the eastward and northward wind, given the direction that the wind blows from."""
    angle = np.radians(wind_direction)
    return -wind_speed * np.sin(angle), -wind_speed * np.cos(angle)


def flat_beams(arrays: Mapping[str, Array], beam_axis: int = 0) -> dict[str, Array]:
    """Split each array that has beams into one array per beam, such as `sigma0_fore`.

    The split arrays come last in the result.
    """
    whole_cell, by_beam = {}, {}
    for name, array in arrays.items():
        if array.ndim == beam_axis + len(GRID):
            whole_cell[name] = array
        else:
            for number, beam in enumerate(BEAMS):
                by_beam[f"{name}_{beam}"] = array.take(number, beam_axis)
    return whole_cell | by_beam


def volume_ids(index: ProductIndex) -> list[str | None]:
    """Return the logical volume identifier of each product's tape."""
    tapes = index.tape_index.tolist()
    by_tape = {tape: volume_id_of(index.tapes[tape]) for tape in set(tapes)}
    return [by_tape[tape] for tape in tapes]


def volume_id_of(tape: TapeContents) -> str | None:
    bodies = tape.bodies.get((Role.VOLUME, Kind.volume_descriptor))
    if not bodies:
        return None
    stored = text_field(bodies[0], VOLUME_DESCRIPTOR["logical_volume_id"])
    return None if stored is None else printable(stored)


def station_names(index: ProductIndex) -> list[str | None]:
    """Return `Product.station` for every product, without parsing the products."""
    listed = view(index.entries(), CATALOGUE_ENTRY["station"]).tolist()
    coded = view(index.headers, PRODUCT["mph.station_code"]).tolist()
    by_letters = {int(station): station for station in ErsWscLeader.CatalogueStation}
    by_code = {int(station): station for station in ErsWscProduct.StationCode}
    pairs = zip(map(by_letters.get, listed), map(by_code.get, coded), strict=True)
    return [station_name(*pair) for pair in pairs]
