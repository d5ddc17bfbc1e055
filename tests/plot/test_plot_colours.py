"""A map's image holds values, and behaves as any other image of matplotlib does."""

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.figure import Figure

from ers_wsc.plot import plot_map
from tests.plot.maps import PAPER, Picture, steady, westerly_tape, wind_colour
from tools.tapes.tape_builder import NO_WIND, SyntheticTape

BOX, INSIDE, OUTSIDE = (-35, 35, -20, 50), (-28.2, 41.8), (-33, 47)


@pytest.fixture
def tape(tmp_path):
    return westerly_tape(tmp_path, (40, 330), (45, 335))


def colour(name, fraction):
    return tuple(map(int, colormaps[name](fraction, bytes=True)[:3]))


def test_the_image_holds_the_speeds_and_the_scale(tape):
    figure = plot_map(tape, limits=(0, 25))
    image = figure.axes[0].images[-1]
    assert set(image.get_array().compressed()) == {10}
    bar = figure.colorbar(image)
    assert (bar.vmin, bar.vmax) == (0, 25)


@pytest.mark.parametrize("size", [None, (4, 4)], ids=str)
def test_the_scale_can_be_changed_afterwards(tape, size):
    figure = plot_map(tape, bbox=BOX, size=size)
    image = figure.axes[0].images[-1]
    image.set_clim(0, 20)
    image.set_cmap("magma")
    assert Picture(figure, images_only=True).at(*INSIDE) == colour("magma", 0.5)
    assert (image.colorbar.vmax, image.colorbar.cmap.name) == (20, "magma")


def test_a_colour_map_does_not_colour_the_empty_ground(tape):
    cmap = colormaps["plasma"].with_extremes(bad="red")
    picture = Picture(plot_map(tape, bbox=BOX, cmap=cmap, limits=(0, 40)), images_only=True)
    assert (picture.at(*INSIDE), picture.at(-29, 47)) == (colour("plasma", 0.25), PAPER)
    with pytest.raises(ValueError, match="'nothing' is not a valid value"):
        plot_map("nowhere", cmap="nothing")


def test_without_any_value_the_last_image_is_still_the_scale(tmp_path):
    product = steady(0, 40, 330)
    product.cells["wind_speed"][:] = NO_WIND
    image = plot_map(SyntheticTape([product]).write(tmp_path), limits=(0, 25)).axes[0].images[-1]
    assert (image.get_clim(), image.get_array().count()) == ((0, 25), 0)


def test_a_stock_image_is_a_background(tape):
    figure = plot_map(tape, bbox=BOX, limits=(0, 40))
    figure.axes[0].stock_img()
    picture = Picture(figure, images_only=True)
    assert picture.at(*INSIDE) == wind_colour(10)
    assert picture.at(*OUTSIDE) != PAPER


def test_a_second_map_needs_an_empty_figure(tape):
    for figure in (Figure(), Figure((7, 3)).subfigures(1, 2)[0]):
        plot_map(tape, figure=figure)
        with pytest.raises(ValueError, match="empty figure, or an empty SubFigure"):
            plot_map(tape, figure=figure)
        assert len(figure.axes) == 1


def test_values_beyond_the_scale_extend_the_bar(tape):
    ends = {(0, 5): "max", (15, 20): "min", (0, 20): "neither"}
    for limits, extend in ends.items():
        assert plot_map(tape, limits=np.array(limits)).axes[0].images[-1].colorbar.extend == extend
