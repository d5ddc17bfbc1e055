"""The evidence that the manual says a verdict of `ers-wsc assumptions` takes, from both sides."""

import json

import numpy as np
import pytest

from tests.checks.test_assumptions import changed, east, in_belts, west
from tools.tapes.tape_builder import NO_BEAM, NO_WIND, SyntheticTape, random_products

CELL = np.arange(361).reshape(19, 19)
ROW = CELL // 19


@pytest.fixture
def finding(tmp_path, cli):
    def run(products, name):
        _, output, _ = cli("assumptions", SyntheticTape(products).write(tmp_path), "--json")
        return json.loads(output)["assumptions"][name]

    return run


def blowing(winds, usual):
    """Give eight products in each belt, with so many winds, of which so many blow as usual."""
    products = in_belts(8, lambda _: np.where(usual > CELL, 45, 135), lambda _: 135)
    return changed(products, wind_speed=lambda _: np.where(winds > CELL, 50, NO_WIND))


@pytest.mark.parametrize(
    ("winds", "usual", "verdict"),
    [(50, 50, "agrees"), (49, 49, "no evidence"), (300, 200, "agrees"), (300, 199, "no evidence")],
)
def test_a_product_needs_50_winds_and_a_belt_two_thirds(finding, winds, usual, verdict):
    assert finding(blowing(winds, usual), "wind_direction")["verdict"] == verdict


@pytest.mark.parametrize(
    ("belt", "edge", "outward"),
    [(0, 10, -1), (0, 20, 1), (0, -10, 1), (0, -20, -1), (1, -40, 1), (1, -60, -1)],
)
def test_the_edges_of_the_belts(finding, belt, edge, outward):
    products = in_belts(8, east, west)
    for step, verdict in ((0, "agrees"), (outward, "no evidence")):
        for product in products[belt::2]:
            product.cells["latitude"][:] = 1000 * edge + step
        assert finding(products, "wind_direction")["verdict"] == verdict


@pytest.mark.parametrize(("contrary", "verdict"), [(50, "agrees"), (51, "disagrees")])
def test_a_twentieth_of_the_cases_may_be_contrary(finding, contrary, verdict):
    beam = np.arange(3 * 361).reshape(3, 19, 19)
    products = changed(
        random_products(1),
        sigma0=lambda _: np.where(beam < 1000, NO_BEAM, -1),
        kp=lambda _: np.where((beam >= contrary) & (beam < 1000), 255, 5),
    )
    assert finding(products, "kp_sentinel")["verdict"] == verdict


@pytest.mark.parametrize(
    ("heading", "last_row", "level_steps", "verdict"),
    [
        (44.9, 10, 0, "agrees"),
        (45.1, 10, 0, "disagrees"),
        (1, 70, 0, "agrees"),
        (1, 70.001, 0, "no evidence"),
        (1, 10, 34, "agrees"),  # A tenth of a beam's 342 steps lies between these two.
        (1, 10, 35, "no evidence"),
    ],
)
def test_what_shows_the_order_of_cells(finding, heading, last_row, level_steps, verdict):
    """The rows run due north. The first four, which give just enough steps, end at `last_row`."""
    rises = np.arange(342).reshape(19, 18) >= level_steps
    products = changed(
        random_products(3),
        latitude=lambda _: round(1000 * last_row) + 200 * (ROW - 3),
        incidence_angle=lambda _: 200 + np.cumsum(np.insert(rises, 0, False, axis=1), axis=1),
    )
    for product in products:
        product.header = {(207, 210): round(1000 * heading)}
    assert finding(products, "cell_order")["verdict"] == verdict


@pytest.mark.parametrize(("both", "is_named"), [(117, True), (116, False)])
def test_a_confidence_bit_needs_a_correlation_of_three_tenths(finding, both, is_named):
    """Of 361 cells, 180 lack a wind and 180 have the bit, so these give 0.302 and 0.291."""
    products = changed(
        random_products(1),
        wind_speed=lambda _: np.where(CELL < 180, NO_WIND, 50),
        confidence=lambda _: (180 - both <= CELL) & (360 - both > CELL),
    )
    assert ("Bit 0 is set" in finding(products, "confidence_bits")["evidence"]) == is_named
