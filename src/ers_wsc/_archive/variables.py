"""The one table of dataset variables and their CF attributes. Units come from the grammars."""

from collections.abc import Collection
from typing import Any

from ers_wsc._archive.derived import product_ids, station_names, volume_ids
from ers_wsc._archive.readers import (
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
"""Of a variable, by their number."""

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


VARIABLES: dict[str, tuple[Reader, dict[str, str]]] = {
    "time": (Time("mph.start_time"), _cf("start of the product", "time")),
    "latitude": (Stored("cells.latitude"), _cf("geodetic latitude", "latitude")),
    "longitude": (Stored("cells.longitude"), _cf("longitude", "longitude")),
    "node_number": (Stored("cells.node_number"), _cf("number of the cell in its product")),
    "wind_speed": (
        Stored("cells.wind_speed"),
        _cf("equivalent neutral wind speed at 10 m", "wind_speed"),
    ),
    "wind_direction": (
        Stored("cells.wind_direction"),
        _cf("wind direction", "wind_from_direction", comment=_FROM),
    ),
    "eastward_wind": (WindComponent(0), _cf("eastward wind", "eastward_wind")),
    "northward_wind": (WindComponent(1), _cf("northward wind", "northward_wind")),
    "confidence": (Stored("cells.confidence"), _cf("cell confidence word", comment=_NO_BITS)),
    "sigma0": (
        Stored("cells.beams.sigma0"),
        _cf(
            "normalised radar cross section",
            "surface_backwards_scattering_coefficient_of_radar_wave",
        ),
    ),
    "incidence_angle": (
        Stored("cells.beams.incidence_angle"),
        _cf("incidence angle", "angle_of_incidence"),
    ),
    "look_angle": (Stored("cells.beams.look_angle"), _cf("look angle, clockwise from north")),
    "kp": (Stored("cells.beams.kp"), _cf("Kp, the relative noise of sigma0")),
    "missing_packets": (
        Stored("cells.beams.missing_packets"),
        _cf("counter of corrupted or missing source packets"),
    ),
    "num_beams": (NumBeams(), _cf("number of beams with a sigma0")),
    "spacecraft": (Stored("mph.spacecraft"), _cf("number of the ERS satellite")),
    "station": (Text(station_names, 16), _cf("processing station")),
    "station_code": (
        Stored("mph.station_code"),
        _cf("code of the processing station", comment=_STATIONS),
    ),
    "product_confidence": (
        Stored("mph.confidence"),
        _cf("product confidence word", comment=_NO_BITS),
    ),
    "ascending_node_time": (Time("mph.ascending_node_time"), _cf("time of the state vector")),
    **{
        f"{quantity}_{axis}": (
            Stored(f"mph.state_vector.{prefix}{axis}"),
            _cf(f"Earth-fixed {axis} {quantity} of the satellite at the ascending node"),
        )
        for quantity, prefix in (("position", ""), ("velocity", "velocity_"))
        for axis in "xyz"
    },
    # CF tools find the cells' position by its name or its unit, so these claim neither.
    "centre_latitude": (
        Stored("sph.centre_latitude"),
        _cf("latitude of the product's centre, positive north", units="degree"),
    ),
    "centre_longitude": (
        Stored("sph.centre_longitude"),
        _cf("longitude of the product's centre, positive east", units="degree"),
    ),
    "heading": (Stored("sph.heading"), _cf("heading of the ground track", "platform_course")),
    "node_spacing": (Stored("sph.node_spacing"), _cf("mean distance between rows")),
    "spectrum_centre": (
        Stored("sph.spectra.centre"),
        _cf("centre of gravity of the power spectrum", comment=_STEP),
    ),
    "spectrum_width": (
        Stored("sph.spectra.width"),
        _cf("standard deviation of the power spectrum", comment=_STEP),
    ),
    "noise_in_phase": (Stored("sph.noise.in_phase"), _cf("mean I noise power", comment=_ADC)),
    "noise_quadrature": (Stored("sph.noise.quadrature"), _cf("mean Q noise power", comment=_ADC)),
    "calibration_level": (
        Stored("sph.calibration.level"),
        _cf("internal calibration level", comment=_ADC),
    ),
    "orbit_cycle": (Listed("orbit_cycle"), _cf("number of the repeat cycle")),
    "orbit_in_cycle": (Listed("orbit_in_cycle"), _cf("number of the orbit in its cycle")),
    "revolution": (Listed("revolution"), _cf("revolution number")),
    "ascending": (Ascending(), _cf("orbital sense", comment=_SENSE)),
    # With room for an escape in place of every character.
    "volume_id": (Text(volume_ids, 64), _cf("logical volume identifier of the tape")),
    "product_id": (
        Text(product_ids, 2 * PRODUCT["mph.product_id"].size),
        _cf("identifier of the product, in hexadecimal"),
    ),
    "quality": (Listed("quality"), _cf("quality of the product, from 0 (best) to 9 (worst)")),
    "num_land_cells": (Listed("num_land_cells"), _cf("number of cells over land")),
    "ambiguity_removal": (AmbiguityRemoval(), _cf("method of choosing the wind direction")),
    "start_time": (Seconds(), _cf("start of the product, to the second", comment=_SECONDS)),
}


def attributes(name: str, reader: Reader, coordinates: Collection[str]) -> dict[str, Any]:
    """All that a file says of a variable that `reader` gives. `coordinates` are those that fit."""
    named = (
        {"coordinates": " ".join(coordinates)} if coordinates and name not in COORDINATES else {}
    )
    return reader.attrs() | VARIABLES[name][1] | named


def fitting_coordinates(dimensions: Collection[str]) -> tuple[str, ...]:
    return COORDINATES if "cell" in dimensions else ("time",)
