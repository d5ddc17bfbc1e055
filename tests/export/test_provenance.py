"""Test the attributes that state the time and area that an output covers."""

import numpy as np
import pytest

from ers_wsc.export._provenance import Coverage

NO_TIME = np.empty(0, "M8[ms]")


@pytest.mark.parametrize(
    ("longitudes", "wrap", "expected"),
    [
        ([10.001, 20.5, 15], False, (10.001, 20.5)),
        ([358.2, 3.1, 0], False, (358.2, 3.1)),
        ([358.2, 3.1, 0], True, (-1.8, 3.1)),
        ([178, -177, 180], False, (178, 183)),
        ([178, 183, 180], True, (178, -177)),
        ([7, np.nan], False, (7, 7)),
        (np.delete(np.arange(0.25, 360, 0.5), 100), False, (0.25, 359.75)),
        (np.arange(0.25, 360, 0.5), True, (-179.75, 179.75)),
    ],
)
def test_the_area_is_the_narrowest_that_holds_every_longitude(longitudes, wrap, expected):
    coverage = Coverage(wrap_longitude=wrap)
    for piece in np.array_split(np.array(longitudes, float), 3):
        coverage.add(NO_TIME, np.empty(0), piece)
    attrs = coverage.attributes()
    assert (attrs["geospatial_lon_min"], attrs["geospatial_lon_max"]) == expected


def test_missing_values_cover_nothing():
    coverage = Coverage()
    coverage.add(np.array(["NaT"], "M8[ms]"), np.array([np.nan]), np.array([np.nan]))
    assert coverage.attributes() == {}
    times = np.array(["1993-03-15", "NaT", "1993-03-14T01:02:03.004"], "M8[ns]")
    coverage.add(times, np.array([[5.5, np.nan, -3]]), np.empty(0))
    coverage.add(times[1:], np.array([1.0]), np.empty(0))
    assert coverage.attributes() == {
        "time_coverage_start": "1993-03-14T01:02:03.004Z",
        "time_coverage_end": "1993-03-15T00:00:00.000Z",
        "geospatial_lat_min": -3,
        "geospatial_lat_max": 5.5,
        "geospatial_lat_units": "degrees_north",
    }
