"""The CF names, units and flags, written out from the specification and held to the CF table."""

from importlib.resources import files
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr
from cf_units import Unit

from ers_wsc import analysis
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import SyntheticTape

BEAM_BACKSCATTER = "surface_backwards_scattering_coefficient_of_radar_wave"

# Each variable's standard name and unit. The numbers are those of the fields in table 4.3.
PLACE = {
    "time": ("time", None),
    "latitude": ("latitude", "degrees_north"),  # 107
    "longitude": ("longitude", "degrees_east"),  # 108
}
WIND = {
    "wind_speed": ("wind_speed", "m s-1"),  # 124
    "eastward_wind": ("eastward_wind", "m s-1"),
    "northward_wind": ("northward_wind", "m s-1"),
}
PASS = PLACE | WIND | {
    "wind_direction": ("wind_from_direction", "degree"),  # 125; "from" is our assumption
    "sigma0": (BEAM_BACKSCATTER, "dB"),  # 109
    "incidence_angle": ("angle_of_incidence", "degree"),  # 110
    "look_angle": (None, "degree"),  # 116
    "kp": (None, "percent"),  # 112
    "heading": ("platform_course", "degree"),  # 38
}  # fmt: skip
DATASET = PASS | {
    "position_x": (None, "m"),  # 29 to 31
    "position_y": (None, "m"),
    "position_z": (None, "m"),
    "velocity_x": (None, "m s-1"),  # 32 to 34
    "velocity_y": (None, "m s-1"),
    "velocity_z": (None, "m s-1"),
    "centre_latitude": (None, "degree"),  # 36
    "centre_longitude": (None, "degree"),  # 37
    "node_spacing": (None, "m"),  # 39
    "spectrum_centre": (None, "Hz"),  # 40 to 45
    "spectrum_width": (None, "Hz"),
    "noise_in_phase": (None, "count"),  # 46 to 54, in the units of the converter
    "noise_quadrature": (None, "count"),
    "calibration_level": (None, "count"),
}
GRID = PLACE | WIND | {"count": ("number_of_observations", "1")}

# From fields 20 and 34 of a catalogue record.
SENSE = {"ascending": {0: "descending", 1: "ascending"}}
AMBIGUITY = {
    "ambiguity_removal": {0: "autonomous", 1: "autonomous_then_meteorological", 2: "meteorological"}
}
EXPECTED = {
    "dataset": (DATASET, SENSE | AMBIGUITY),
    "pass": (PASS, AMBIGUITY),
    "grid": (GRID, SENSE),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A product that runs north and two that run south, each with its own ambiguity removal."""
    products = [*orbit_products(1), *orbit_products(2, first=30)]
    for product, sense, method in zip(products, "ADD", "012", strict=True):
        product.entry = {(83, 83): sense, (171, 171): method}
    folder = SyntheticTape(products).write(tmp_path_factory.mktemp("tape"))
    return {
        "dataset": xr.load_dataset(folder, engine="ers_wsc"),
        "pass": analysis.passes(folder)[0],
        "grid": analysis.grid(folder, resolution=10, by_direction=True),
    }


@pytest.fixture(scope="module")
def canonical_units():
    table = files("compliance_checker") / "data" / "cf-standard-name-table.xml"
    entries = ElementTree.fromstring(table.read_bytes()).iter("entry")
    return {entry.get("id"): entry.findtext("canonical_units") for entry in entries}


def flags(variable):
    values, meanings = variable.attrs["flag_values"], variable.attrs["flag_meanings"]
    return dict(zip(np.asarray(values).tolist(), meanings.split(), strict=True))


@pytest.mark.parametrize("kind", EXPECTED)
def test_standard_names_and_units(results, kind):
    found = {
        name: (variable.attrs.get("standard_name"), variable.attrs.get("units"))
        for name, variable in results[kind].variables.items()
    }
    assert {name: pair for name, pair in found.items() if any(pair)} == EXPECTED[kind][0]


@pytest.mark.parametrize("kind", EXPECTED)
def test_flags(results, kind):
    variables = results[kind].variables.items()
    found = {name: flags(each) for name, each in variables if "flag_values" in each.attrs}
    assert found == EXPECTED[kind][1]


@pytest.mark.parametrize("kind", EXPECTED)
def test_units_suit_the_cf_table(results, canonical_units, kind):
    for name, variable in results[kind].variables.items():
        standard_name, units = variable.attrs.get("standard_name"), variable.attrs.get("units")
        if standard_name == "time":
            assert (variable.dtype.kind, canonical_units["time"]) == ("M", "s")
        elif units == "dB":  # UDUNITS lacks the decibel, which CF allows for a ratio.
            assert canonical_units[standard_name] == "1", name
        elif standard_name:
            assert Unit(units).is_convertible(Unit(canonical_units[standard_name])), name
        elif units:
            assert not Unit(units).is_unknown(), name


def test_flags_mean_what_the_catalogue_says(results):
    def meanings(name):
        variable = results["dataset"][name]
        return [flags(variable)[value] for value in variable.to_numpy().tolist()]

    assert meanings("ascending") == ["ascending", "descending", "descending"]
    assert meanings("ambiguity_removal") == list(AMBIGUITY["ambiguity_removal"].values())


@pytest.mark.parametrize(
    ("name", "value", "unit"),
    [
        # Each is what the tape builder stores, times the step that table 4.3 gives.
        ("position_x", 716_312_345e-2, "m"),
        ("velocity_z", 737_706_727e-5, "m/s"),
        ("node_spacing", 25_013, "m"),
        ("heading", 348_000e-3, "degree"),
        ("spectrum_centre", -6 * 234.4, "Hz"),
    ],
)
def test_a_value_is_in_the_unit_that_it_claims(folder, name, value, unit):
    variable = xr.load_dataset(folder, engine="ers_wsc")[name]
    first = float(variable.to_numpy().flat[0])
    assert Unit(variable.units).convert(first, unit) == pytest.approx(value, rel=1e-12)
