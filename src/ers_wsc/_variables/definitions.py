"""Define the variables of all datasets, files, tables and passes. Units come from `ksy/`."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np

from ers_wsc._fields import Array
from ers_wsc._index import ProductIndex
from ers_wsc._variables.derived import product_ids, station_names, volume_ids
from ers_wsc._variables.readers import (
    AmbiguityRemoval,
    Ascending,
    Listed,
    NumBeams,
    Reader,
    Seconds,
    Stored,
    Text,
    Time,
    WindComponent,
    read_together,
)
from ers_wsc._version import __version__
from ers_wsc_generated.layout import PRODUCT

ATTRIBUTES = {
    "Conventions": "CF-1.11",
    "title": "ERS wind scatterometer fast delivery winds",
    "source": "ERS wind scatterometer, ESA WSC.FDC product",
    "history": f"Read by ers-wsc {__version__}",
}
COORDINATES = ("time", "latitude", "longitude")
BEAM_ATTRIBUTES = {"long_name": "radar beam"}
DIMENSIONS = {
    1: ("product",),
    2: ("product", "beam"),
    3: ("product", "row", "cell"),
    4: ("product", "beam", "row", "cell"),
}
"""The dimensions of a variable, keyed by its number of dimensions."""

DUPLICATE_DIMENSIONS = ("product", "row")
DUPLICATE_ATTRIBUTES = {
    "long_name": "row that overlaps a better or equal row",
    "flag_values": np.array([0, 1], np.int32),
    "flag_meanings": "used duplicate",
    "comment": "Where this is 1, the wind, sigma0 and kp are missing, so that each wind counts "
    "once. The other row may lie outside this selection.",
}

_FROM = "That this is where the wind blows from is an assumption."
_NO_BITS = "As stored. The meaning of its bits is not documented."
_ADC = "In units of the analogue-to-digital converter."
_STEP = "The specification's unit is unconfirmed."
_STATIONS = "Sources disagree on codes 3 and 4; prefer the variable station."
_SENSE = "As the catalogue says, or from the heading where a product has no entry."
_SECONDS = "The variable time without its fraction, for tools that read no milliseconds."


def _cf(long_name: str, standard_name: str | None = None, **others: str) -> dict[str, str]:
    return (
        {"long_name": long_name}
        | ({"standard_name": standard_name} if standard_name else {})
        | others
    )


class Variable(NamedTuple):
    reader: Reader
    attrs: dict[str, str]
    in_passes: bool = False
    """Whether passes include this variable, although it has only one value per product."""


VARIABLES: dict[str, Variable] = {
    "time": Variable(Time("mph.start_time"), _cf("start of the product", "time")),
    "latitude": Variable(Stored("cells.latitude"), _cf("geodetic latitude", "latitude")),
    "longitude": Variable(Stored("cells.longitude"), _cf("longitude", "longitude")),
    "node_number": Variable(Stored("cells.node_number"), _cf("number of the cell in its product")),
    "wind_speed": Variable(
        Stored("cells.wind_speed"),
        _cf("equivalent neutral wind speed at 10 m", "wind_speed"),
    ),
    "wind_direction": Variable(
        Stored("cells.wind_direction"),
        _cf("wind direction", "wind_from_direction", comment=_FROM),
    ),
    "eastward_wind": Variable(WindComponent(0), _cf("eastward wind", "eastward_wind")),
    "northward_wind": Variable(WindComponent(1), _cf("northward wind", "northward_wind")),
    "confidence": Variable(
        Stored("cells.confidence"), _cf("cell confidence word", comment=_NO_BITS)
    ),
    "sigma0": Variable(
        Stored("cells.beams.sigma0"),
        _cf(
            "normalised radar cross section",
            "surface_backwards_scattering_coefficient_of_radar_wave",
        ),
    ),
    "incidence_angle": Variable(
        Stored("cells.beams.incidence_angle"),
        _cf("incidence angle", "angle_of_incidence"),
    ),
    "look_angle": Variable(
        Stored("cells.beams.look_angle"), _cf("look angle, clockwise from north")
    ),
    "kp": Variable(Stored("cells.beams.kp"), _cf("Kp, the relative noise of sigma0")),
    "missing_packets": Variable(
        Stored("cells.beams.missing_packets"),
        _cf("counter of corrupted or missing source packets"),
    ),
    "num_beams": Variable(NumBeams(), _cf("number of beams with a sigma0")),
    "spacecraft": Variable(Stored("mph.spacecraft"), _cf("number of the ERS satellite")),
    "station": Variable(Text(station_names, 16), _cf("processing station")),
    "station_code": Variable(
        Stored("mph.station_code"),
        _cf("code of the processing station", comment=_STATIONS),
    ),
    "product_confidence": Variable(
        Stored("mph.confidence"),
        _cf("product confidence word", comment=_NO_BITS),
    ),
    "ascending_node_time": Variable(
        Time("mph.ascending_node_time"), _cf("time of the state vector")
    ),
    **{
        f"{quantity}_{axis}": Variable(
            Stored(f"mph.state_vector.{prefix}{axis}"),
            _cf(f"Earth-fixed {axis} {quantity} of the satellite at the ascending node"),
        )
        for quantity, prefix in (("position", ""), ("velocity", "velocity_"))
        for axis in "xyz"
    },
    # CF tools find the position of the cells by standard name or by unit. These two variables
    # therefore have no standard name, and use the plain unit "degree".
    "centre_latitude": Variable(
        Stored("sph.centre_latitude"),
        _cf("latitude of the product's centre, positive north", units="degree"),
    ),
    "centre_longitude": Variable(
        Stored("sph.centre_longitude"),
        _cf("longitude of the product's centre, positive east", units="degree"),
    ),
    "heading": Variable(
        Stored("sph.heading"), _cf("heading of the ground track", "platform_course"), in_passes=True
    ),
    "node_spacing": Variable(Stored("sph.node_spacing"), _cf("mean distance between rows")),
    "spectrum_centre": Variable(
        Stored("sph.spectra.centre"),
        _cf("centre of gravity of the power spectrum", comment=_STEP),
    ),
    "spectrum_width": Variable(
        Stored("sph.spectra.width"),
        _cf("standard deviation of the power spectrum", comment=_STEP),
    ),
    "noise_in_phase": Variable(
        Stored("sph.noise.in_phase"), _cf("mean I noise power", comment=_ADC)
    ),
    "noise_quadrature": Variable(
        Stored("sph.noise.quadrature"), _cf("mean Q noise power", comment=_ADC)
    ),
    "calibration_level": Variable(
        Stored("sph.calibration.level"),
        _cf("internal calibration level", comment=_ADC),
    ),
    "orbit_cycle": Variable(Listed("orbit_cycle"), _cf("number of the repeat cycle")),
    "orbit_in_cycle": Variable(Listed("orbit_in_cycle"), _cf("number of the orbit in its cycle")),
    "revolution": Variable(Listed("revolution"), _cf("revolution number"), in_passes=True),
    "ascending": Variable(Ascending(), _cf("orbital sense", comment=_SENSE)),
    # The width leaves room for every character to be replaced by an escape sequence.
    "volume_id": Variable(Text(volume_ids, 64), _cf("logical volume identifier of the tape")),
    "product_id": Variable(
        Text(product_ids, 2 * PRODUCT["mph.product_id"].size),
        _cf("identifier of the product, in hexadecimal"),
        in_passes=True,
    ),
    "quality": Variable(
        Listed("quality"),
        _cf("quality of the product, from 0 (best) to 9 (worst)"),
        in_passes=True,
    ),
    "num_land_cells": Variable(
        Listed("num_land_cells"),
        _cf("number of cells over land"),
        in_passes=True,
    ),
    "ambiguity_removal": Variable(
        AmbiguityRemoval(),
        _cf("method of choosing the wind direction"),
        in_passes=True,
    ),
    "start_time": Variable(Seconds(), _cf("start of the product, to the second", comment=_SECONDS)),
}


def read_variables(index: ProductIndex, names: Iterable[str]) -> dict[str, Array]:
    """Read the physical values of the named variables, in one pass over the products."""
    readers = {name: VARIABLES[name].reader.unpacked() for name in names}
    arrays = read_together(index, readers)
    return {name: readers[name].decoded(values) for name, values in arrays.items()}


def attributes(name: str, reader: Reader, coordinates: Collection[str]) -> dict[str, Any]:
    """Return all attributes of a variable that is read by `reader`, including `coordinates`."""
    named = (
        {"coordinates": " ".join(coordinates)} if coordinates and name not in COORDINATES else {}
    )
    return reader.attrs() | VARIABLES[name].attrs | named


def fitting_coordinates(dimensions: Collection[str]) -> tuple[str, ...]:
    return COORDINATES if "cell" in dimensions else ("time",)
