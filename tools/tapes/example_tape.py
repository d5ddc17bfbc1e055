"""Write the synthetic example tape: two ERS-1 passes over a made-up North Atlantic storm."""

import numpy as np

from tools import ROOT
from tools.tapes.orbit_tape import PERIOD, ROW_INTERVAL, product, stored_cells, swath
from tools.tapes.tape_builder import Product, SyntheticTape

STORM_LATITUDE, STORM_LONGITUDE = 49.5, -16.2


def wind(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Return a cyclone in a meandering westerly flow, as eastward + 1j * northward m/s."""
    east = (longitude - STORM_LONGITUDE) * np.cos(np.radians(latitude))
    offset = 111.2 * (east + 1j * (latitude - STORM_LATITUDE))
    radius = np.abs(offset) / 170
    vortex = 23 * 2 * radius / (1 + radius**2) * np.exp(1j * (np.angle(offset) + np.radians(105)))
    flow = 8 * np.exp(0.7j * np.sin(np.radians(latitude) * 9)) * (1 - np.exp(-radius / 4))
    return np.asarray(vortex * np.exp(-radius / 14) + flow)


def example_tape() -> SyntheticTape:
    rng = np.random.default_rng(1993)
    products: list[Product] = []
    for orbit in range(2):
        for index in range(6):
            seconds = orbit * PERIOD + 545 + (index * 19 + np.arange(19)) * ROW_INTERVAL
            place = swath(seconds)
            noise = rng.normal(0, 0.35, (19, 19, 2)) @ [1, 1j]
            lost = np.zeros((3, 19, 19), bool)
            lost[:2, 8:11] = (orbit, index) == (1, 1)
            cells = stored_cells(
                place,
                wind(place.latitude, place.longitude) + noise,
                no_wind=rng.random((19, 19)) < 0.004,
                lost=lost,
                kp=rng.integers(4, 9, lost.shape),
            )
            products.append(product(len(products) + 1, seconds[0], cells, float(place.heading)))
    return SyntheticTape(products, data_descriptor_length=512)


if __name__ == "__main__":
    example_tape().write(ROOT / "examples" / "tape")
