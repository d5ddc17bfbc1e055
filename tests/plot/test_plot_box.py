"""With `bbox`, the map shows the box."""

import numpy as np
import pytest
from matplotlib.quiver import Quiver

from ers_wsc.plot import plot_map
from tests.plot.maps import (
    LAND,
    PAPER,
    Picture,
    arrows_of,
    geographic,
    steady,
    westerly_tape,
    wind_colour,
)
from tools.tapes.tape_builder import SyntheticTape


@pytest.mark.parametrize(
    ("bbox", "corner", "inside"),
    [
        ((-20, 48, -15, 51), (47, 339), (-18.3, 49.3)),
        ((-3, -12, 4, -8), (-11, 358), (-0.3, -9.3)),
        ((357, -12, 4, -8), (-11, 358), (0.3, -9.3)),
        ((170, -30, -170, -20), (-27, 178), (-179.3, -25.3)),
        ((170, -30, 190, -20), (-27, 178), (179.3, -25.3)),
        ((-18.37, 49.23, -18.32, 49.27), (47, 339), (-18.355, 49.255)),
        ((-180, -90, 180, 90), (47, 339), (-18.3, 49.3)),
        ((0, -90, 360, 90), (-11, 358), (-0.9, -9.3)),
        ((20, -60, 19, 60), (-27, 178), (179.3, -25.3)),
    ],
    ids=str,
)
def test_the_edges_of_the_map_are_those_of_the_box(tmp_path, bbox, corner, inside):
    figure = plot_map(westerly_tape(tmp_path, corner), bbox=bbox, limits=(0, 40))
    axes, (west, south, east, north) = figure.axes[0], bbox
    corners = geographic(axes, np.array([axes.get_xlim(), axes.get_ylim()]).T)
    assert abs((corners - [(west, south), (east, north)] + 180) % 360 - 180).max() < 1e-6
    assert np.ptp(axes.get_xlim()) == pytest.approx((east - west) % 360 or 360)
    assert Picture(figure, images_only=True).at(*inside) == wind_colour(10)


def test_labels_shape_land_and_arrows_across_the_date_line(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (-37, 179)), bbox=(170, -45, -175, -35))
    axes, picture = figure.axes[0], Picture(figure)
    assert [label.get_text() for label in axes.get_xticklabels()] == [
        "170°E", "172°E", "174°E", "176°E", "178°E", "180°", "178°W", "176°W",
    ]  # fmt: skip
    assert axes.get_xticks() + 177.5 == pytest.approx(range(170, 185, 2))
    assert axes.get_yticklabels()[0].get_text() == "44°S"
    assert axes.bbox.width / axes.bbox.height == pytest.approx(1.5 * np.cos(np.radians(40)))
    assert (picture.at(175.3, -39.3), picture.at(-179.3, -41.3)) == (LAND, PAPER)
    [arrows] = [artist for artist in axes.collections if isinstance(artist, Quiver)]
    assert (arrows.U > 0.999).all()
    assert arrows.XY[:, 1].max() <= -35


@pytest.mark.parametrize(
    ("bbox", "corner", "land", "sea"),
    [
        ((-180, 60, 180, 90), (82, 200), (-41, 75), (165, 85)),
        ((0, -90, 360, -55), (-62, 200), (45, -85), (-15, -62)),
        ((-60, 62, 20, 90), (72, 358), (-41, 76), (-5, 67)),
        ((-40, -80, 40, -54), (-60, 358), (13, -77), (23, -62)),
    ],
    ids=str,
)
def test_a_box_near_a_pole_is_outlined_and_fills_the_map(tmp_path, bbox, corner, land, sea):
    figure = plot_map(westerly_tape(tmp_path, corner), bbox=bbox)
    axes, picture = figure.axes[0], Picture(figure)
    outline = np.concatenate([line.get_xydata() for line in axes.lines])
    shares = axes.transLimits.transform(outline)
    assert shares.min(axis=0) == pytest.approx([0.01, 0.01], abs=0.005)
    assert shares.max(axis=0) == pytest.approx([0.99, 0.99], abs=0.005)
    latitude = geographic(axes, outline)[:, 1]
    assert (latitude.min(), latitude.max()) == pytest.approx(bbox[1::2], abs=1e-3)
    assert (picture.at(*land), picture.at(*sea)) == (LAND, PAPER)


def test_no_cell_is_drawn_outside_an_outline(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (82, 18)), bbox=(-60, 70, 20, 90), limits=(0, 40))
    assert arrows_of(figure)[0].max() < 20.01
    picture = Picture(figure, images_only=True)
    assert (picture.at(19, 83), picture.at(21, 83)) == (wind_colour(10), PAPER)


@pytest.mark.parametrize("bbox", [(201.1, 11.1, 201.1, 11.1), (200, 11.1, 203, 11.1)], ids=str)
def test_a_point_or_a_line_between_the_middles_of_cells(tmp_path, bbox):
    figure = plot_map(westerly_tape(tmp_path, (10, 200)), bbox=bbox, limits=(0, 40))
    assert figure.axes[0].get_ylim() == pytest.approx((11.095, 11.105))
    assert figure.axes[0].get_title().endswith(" 1 product")


def test_the_pole_itself(tmp_path):
    figure = plot_map(westerly_tape(tmp_path, (86.4, 200)), bbox=(0, 90, 360, 90))
    assert np.ptp(Picture(figure).axes.get_xlim()) < 3000  # metres


def test_the_colour_scale_is_of_what_the_box_shows(tmp_path):
    product = steady(0, 10, 200)
    product.cells["wind_speed"][10:] = 200
    figure = plot_map(SyntheticTape([product]).write(tmp_path), bbox=(200, 10, 202, 11))
    assert figure.axes[0].child_axes[0].get_ylim() == (0, 10)
