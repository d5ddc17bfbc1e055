"""Test what a map shows."""

import itertools
import tracemalloc
from datetime import timedelta

import numpy as np
import pytest

import ers_wsc
from ers_wsc.plot import plot_map
from tests.plot.maps import (
    GREY,
    LAND,
    PAPER,
    Picture,
    arrows_of,
    steady,
    westerly_tape,
    wind_colour,
)
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import START, Product, SyntheticTape, random_cells


@pytest.mark.parametrize("corner", [(45, 358), (-20, 178), (84, 100), (-66, 179)], ids=str)
def test_arrows_fly_with_the_wind_on_a_map_of_the_product(tmp_path, corner):
    figure = plot_map(westerly_tape(tmp_path, corner))
    assert np.ptp(figure.axes[0].get_xlim()) < 700_000  # The width in metres is not global.
    longitude, _, bearing = arrows_of(figure)
    assert len(bearing) > 15
    assert (abs(bearing - 90) < 0.5).all()
    assert ((longitude - corner[1] + 0.01) % 360 < 3.7).all()


@pytest.mark.parametrize(
    "bbox", [None, (0, 31, 360, 90), (-70, 31, 70, 88), (0, -90, 360, -31)], ids=str
)
def test_arrows_far_from_the_centre_follow_the_meridians(tmp_path, bbox):
    sign = -1 if bbox and bbox[1] < 0 else 1
    corners = [(sign * south, west) for south, west in [(40, 300), (75, 10), (50, 60), (30, 0)]]
    products = [steady(n, *corner, direction=30) for n, corner in enumerate(corners)]
    *_, bearing = arrows_of(plot_map(SyntheticTape(products).write(tmp_path), bbox=bbox))
    assert len(bearing) >= 4
    assert (abs(bearing - 210) < 0.5).all()


def test_land_and_sea_when_asia_surrounds_the_antipode(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (-65, 200), (-5, 260), (-60, 330)))
    picture = Picture(figure)
    assert picture.at(-57.3, -22.2) == LAND
    assert picture.at(-103.3, -42.2) == PAPER


def test_land_and_sea_when_the_cut_through_siberia_is_at_the_antipode(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (-16, 358.2), (-62, 178.2), (-45, 60), (-45, 296.4)))
    picture = Picture(figure)
    assert picture.at(23.3, -25.3) == picture.at(43.3, -75.3) == LAND
    assert picture.at(-23.3, -45.3) == picture.at(73.3, -55.3) == PAPER


def test_the_pacific_is_not_cut_in_two(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (-20, 110), (0, 178), (10, 270)))
    assert np.ptp(figure.axes[0].get_xlim()) < 200
    picture = Picture(figure)
    assert picture.at(133.3, -23.3) == picture.at(-102.3, 22.3) == LAND


def test_the_latest_pass_has_both_colour_and_arrows(tmp_path):
    later = random_cells(np.random.default_rng(0), 10.07, 200.13)
    later["wind_speed"][:], later["wind_direction"][:] = 100, 45
    SyntheticTape([Product(1, START + timedelta(hours=2), later)]).write(tmp_path / "a")
    westerly_tape(tmp_path / "b", (10, 200))
    figure = plot_map(tmp_path, limits=(0, 40))
    longitude, latitude, bearing = arrows_of(figure)
    is_covered = (longitude > -159.8) & (latitude > 10.1)
    assert is_covered.sum() > 300
    assert (abs(bearing[is_covered] - 270) < 0.5).all()
    assert figure.axes[0].child_axes[0].get_ylim() == (0, 40)


def test_world_map(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (0, 178), (50, 358), (-40, 70)), sigma0="mid")
    assert figure.axes[0].get_xlim() == (-180, 180)
    picture = Picture(figure)
    assert picture.at(12.3, 23.3) == LAND
    assert picture.at(-150.5, 5.5) == PAPER
    for longitude in (179, -179):
        assert picture.at(longitude, 2) not in (LAND, PAPER)


@pytest.mark.parametrize(
    ("beam", "label"), [(None, "Wind speed at 10 m (m/s)"), ("aft", "σ°, aft beam (dB)")]
)
def test_labels(folder, beam, label):
    axes = plot_map(folder, sigma0=beam, title="$5").axes[0]
    assert axes.get_title() == "$5\n1993-03-13 23:55 to 1993-03-14 00:08 UTC, 12 products"
    assert axes.child_axes[0].get_ylabel() == label


def test_no_wind_and_an_impossible_position(tmp_path, products):
    products[0].cells["wind_speed"][:] = 255
    products[1].cells["latitude"][0, 0] = 2_000_000
    with pytest.warns(ers_wsc.TapeWarning, match="1 cell has no valid position and is left out"):
        figure = plot_map(SyntheticTape(products[:2]).write(tmp_path))
    picture = Picture(figure)
    assert picture.at(359.3, -10.3) == GREY


@pytest.mark.parametrize("bbox", [None, (-180, -90, 180, 90)], ids=["region", "world"])
def test_later_passes_cover_earlier_ones_in_any_order_but_never_with_missing_values(tmp_path, bbox):
    first, second, third = (steady(n, 10, 200 + n, speed=10 * (n + 1)) for n in range(3))
    third.cells["wind_speed"][:9] = 255
    for product in (first, second, third):
        product.cells["wind_direction"][:] = 255
    folders = [SyntheticTape([p]).write(tmp_path / str(p.number)) for p in (first, second, third)]
    for order in list(itertools.permutations(folders))[::2]:
        picture = Picture(plot_map(order, limits=(0, 40), bbox=bbox))
        assert picture.at(200.4, 12.7) == wind_colour(10)
        assert picture.at(201.4, 12.7) == picture.at(203.3, 10.7) == wind_colour(20)
        assert picture.at(203.3, 12.7) == wind_colour(30)
        assert picture.at(205.3, 10.7) == GREY


def test_the_earliest_of_many_passes_shows_through_the_one_gap(tmp_path):
    products = [steady(n, 10, 200, speed=10 if n else 30) for n in range(300)]
    for product in products[1:]:
        product.cells["wind_speed"][7, 7] = 255
    figure = plot_map(SyntheticTape(products).write(tmp_path), limits=(0, 40))
    picture = Picture(figure)
    assert picture.at(201.4, 11.46) == wind_colour(30)
    assert picture.at(201.6, 11.46) == wind_colour(10)
    assert not figure.legends


def test_each_cell_is_drawn_at_its_place_and_the_swath_has_no_seam(tmp_path):
    tape = ers_wsc.open(SyntheticTape(orbit_products(2, 5)).write(tmp_path))
    figure = plot_map(tape, sigma0="mid", limits=(-40, 0))
    picture, cells = Picture(figure, images_only=True), tape.read()
    place = np.array([cells["longitude"], cells["latitude"]]).reshape(2, 38, 19)
    wanted = (
        figure.axes[0]
        .child_axes[0]
        ._colorbar.mappable.to_rgba(cells["sigma0"][:, 1].reshape(38, 19), bytes=True)[..., :3]
    )
    assert abs(picture.each(*place) - wanted).max() <= 3  # a step of the palette
    corners = (place[:, 1:, 1:] + place[:, :-1, :-1]) / 2
    assert picture.each(*corners).min(axis=-1).max() <= wanted.min(axis=-1).max() + 3
    assert (picture.each(*(place[..., 0] + 0.6 * (place[..., 0] - place[..., 1]))) == PAPER).all()


def test_a_misplaced_cell_stretches_no_other(tmp_path):
    product = steady(0, 10, 200, speed=20)
    product.cells["latitude"][0, 9] -= 3000
    picture = Picture(plot_map(SyntheticTape([product]).write(tmp_path), limits=(0, 40)), True)
    assert picture.at(201.8, 7) == picture.at(201.8, 10.2) == wind_colour(20)
    assert picture.at(201.8, 7.2) == picture.at(201.8, 9.8) == picture.at(202, 9.8) == PAPER


def test_a_product_with_all_cells_in_one_place_is_not_lost(tmp_path):
    product = steady(0, 0, 0)
    product.cells["latitude"][:] = product.cells["longitude"][:] = 0
    figure = plot_map(SyntheticTape([product]).write(tmp_path))
    assert np.array(arrows_of(figure)).ravel() == pytest.approx([0, 0, 90], abs=0.01)
    assert figure.axes[0].child_axes[0].get_ylim() == (0, 10)


def test_each_warning_is_given_once(tmp_path, products):
    for product in products[3], products[7]:
        product.cells["latitude"][0, 0] = 2_000_000
    files = SyntheticTape([*products, products[0]]).files()
    (tmp_path / "DAT_01.001").write_bytes(files["DAT_01.001"] + files["DAT_01.001"][-16968:-9])
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        figure = plot_map(tmp_path, errors="warn", bbox=(-9, -20, 9, 60))
    messages = [str(warning.message) for warning in caught]
    assert len(messages) == len(set(messages))
    left_out = "2 cells have no valid position and are left out"
    assert sum(left_out in message for message in messages) == 1
    assert sum("repeats" in message for message in messages) == 1
    assert {warning.filename for warning in caught} == {__file__}
    assert figure.axes[0].get_title().endswith(" 13 products")


def test_memory_does_not_grow_with_the_cells(tmp_path):
    def peak(count):
        products = [steady(n, *[(0, 0), (50, 130)][n % 2]) for n in range(count)]
        tape = ers_wsc.open(SyntheticTape(products).write(tmp_path / str(count)))
        tracemalloc.start()
        try:
            plot_map(tape)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # A product's cells would take 11,552 bytes as four floats each.
    assert peak(1300) - peak(300) < 1000 * 2000
