"""A map is laid out for the room that it has: a given size, or a panel of a figure."""

import io
import itertools

import matplotlib
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.quiver import Quiver
from matplotlib.text import Text
from PIL import Image

from ers_wsc.plot import plot_map
from tests.plot.maps import Picture, steady, westerly_tape, wind_colour
from tools import ROOT
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import NO_WIND, SyntheticTape

EXAMPLE = ROOT / "examples/tape"


def drawn_texts(figure):
    """Draw the figure, and return each text that was really drawn, with its box in pixels."""
    texts, draw = [], Text.draw

    def note(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            texts.append((text, text.get_window_extent(renderer)))

    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # A layout engine settles here.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", note)
        canvas.draw()
    return list({id(text): (text, box) for text, box in texts}.values())


def arrow_shapes(axes):
    for arrows in (artist for artist in axes.collections if isinstance(artist, Quiver)):
        middles = arrows.get_offset_transform().transform(arrows.get_offsets())
        for path, middle in zip(arrows.get_paths(), middles, strict=True):
            yield shapely.Polygon(arrows.get_transform().transform(path.vertices) + middle)


def assert_fit_to_print(figure, panels=None):
    texts = drawn_texts(figure)
    for (one, box), (other, other_box) in itertools.combinations(texts, 2):
        assert not box.overlaps(other_box), (one, other)
    for panel in panels or [figure]:
        own = [(text, box) for text, box in texts if text.figure is panel]
        assert len(own) >= 4
        for text, box in own:
            assert all(panel.bbox.contains(*corner) for corner in box.corners()), text
            assert text.get_fontsize() >= 6
        shapes = list(arrow_shapes(panel.axes[0]))
        if shapes:
            first, second = shapely.STRtree(shapes).query(shapes, "intersects")
            assert (first == second).all()


@pytest.fixture(scope="module")
def orbits(tmp_path_factory):
    return SyntheticTape(orbit_products(170)).write(tmp_path_factory.mktemp("orbits"))


@pytest.mark.parametrize("size", [(3.3, 3), (3.5, 8), (7, 3), (12, 9)], ids=str)
@pytest.mark.parametrize("bbox", [None, (-180, 55, 180, 90), (-180, -90, 180, 90)], ids=str)
def test_each_projection_at_each_size(orbits, size, bbox):
    figure = plot_map(orbits if bbox else EXAMPLE, size=size, bbox=bbox)
    assert tuple(figure.get_size_inches()) == size
    assert len(list(arrow_shapes_after_drawing(figure))) > 15
    assert_fit_to_print(figure)


def arrow_shapes_after_drawing(figure):
    figure.draw_without_rendering()
    return arrow_shapes(figure.axes[0])


spans = st.sampled_from([0.01, 0.03, 0.3, 2, 7, 25, 70, 170, 350])


@settings(max_examples=40)
@given(
    place=st.tuples(st.integers(-88, 84), st.integers(0, 355)),
    spans=st.none() | st.tuples(spans, spans),
    size=st.tuples(st.sampled_from([3.3, 3.4, 4, 6]), st.sampled_from([3, 3.2, 5])),
    title=st.sampled_from([None, "W" * 60, "A title of several words, " * 4]),
    limits=st.sampled_from([None, (0, 1000), (-10.25, -10), (10, 10.001)]),
    sigma0=st.sampled_from([None, "fore"]),
    dpi=st.sampled_from([100, 200]),
)
def test_any_map_fits(tmp_path_factory, place, spans, size, title, limits, sigma0, dpi):
    product = steady(0, *place)
    product.cells["wind_direction"][:] = np.random.default_rng(0).integers(0, 180, (19, 19))
    product.cells["wind_speed"][8:11, 8] = NO_WIND
    tape, bbox = SyntheticTape([product]).write(tmp_path_factory.mktemp("tape")), None
    if spans:
        (north, east), (width, height) = np.add(place, 1.803), np.divide(spans, 2)
        east = (east + 180) % 360 - 180
        bbox = east - width, max(north - height, -90), east + width, min(north + height, 90)
    options = {"title": title, "limits": limits, "sigma0": sigma0, "bbox": bbox}
    assert_fit_to_print(plot_map(tape, size=size, figure=Figure(dpi=dpi), **options))


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_two_panels(layout):
    figure = Figure((7, 3.3), dpi=150, layout=layout)
    panels = list(figure.subfigures(1, 2))
    assert plot_map(EXAMPLE, figure=panels[0], where="num_beams == 3") is panels[0]
    plot_map(EXAMPLE, figure=panels[1], sigma0="mid", bbox=(-25, 45, -10, 55))
    if layout:
        figure.suptitle("This title takes room from the panels")
    assert tuple(figure.get_size_inches()) == (7, 3.3)
    assert_fit_to_print(figure, panels)
    for kind in ("pdf", "png", "svg"):
        figure.savefig(io.BytesIO(), format=kind, bbox_inches="tight")


def test_the_cells_are_in_their_places(tmp_path):
    tape = westerly_tape(tmp_path, (40, 330))
    figure = plot_map(tape, size=(3.3, 3), limits=(0, 40), bbox=(-35, 35, -20, 50))
    picture = Picture(figure, images_only=True)
    assert (picture.at(-29.8, 40.2), picture.at(-30.4, 40.2)) == (wind_colour(10), (255,) * 3)


@pytest.mark.parametrize(
    ("size", "error", "said"),
    [
        ((3.29, 3), ValueError, "at least 3.3 inches wide and 3 inches high.*3.29 by 3"),
        ((4, 2.99), ValueError, "at least"),
        ((84, 76), ValueError, "at most 40 inches"),
        ((4, np.nan), ValueError, "at least"),
        (4, TypeError, "two numbers"),
        (("4", "4"), TypeError, "two numbers"),
        ((4, 4, 4), TypeError, "two numbers"),
    ],
)
def test_a_wrong_size_is_refused_before_anything_is_read(size, error, said):
    with pytest.raises(error, match=f"size must be.*{said}"):
        plot_map("nowhere", size=size)


def test_a_panel_has_the_same_limits_and_no_size_of_its_own():
    with pytest.raises(ValueError, match=r"the SubFigure must be at least.*not 3 by 4"):
        plot_map("nowhere", figure=Figure((6, 4)).subfigures(1, 2)[0])
    with pytest.raises(ValueError, match="size cannot be used with a SubFigure"):
        plot_map("nowhere", figure=Figure((8, 4)).subfigures(1, 2)[0], size=(4, 4))


def test_a_title_that_leaves_no_room_is_refused():
    with pytest.raises(ValueError, match="too small for a map whose title has 13 lines"):
        plot_map(EXAMPLE, size=(3.3, 3), title="line\n" * 12)


def test_the_command(tmp_path, cli):
    assert cli("plot", "--size", 3.5, 3, EXAMPLE, "-o", tmp_path / "a.png")[::2] == (0, "")
    assert imread(tmp_path / "a.png").shape[:2] == (900, 1050)
    status, _, said = cli("plot", EXAMPLE, "-o", tmp_path / "b.png", "--size", 2, 2)
    assert (status, "at least 3.3" in said) == (2, True)


def test_a_style_cannot_move_the_title_or_the_labels():
    style = {"axes.titlelocation": "left", "xtick.labeltop": True, "ytick.labelright": True}
    with matplotlib.rc_context(style):
        assert_fit_to_print(plot_map(EXAMPLE, size=(3.3, 3), bbox=(-25, 45, -10, 55)))


def test_a_colour_bar_that_the_user_adds_takes_room_from_the_map():
    figure = plot_map(EXAMPLE, size=(4, 4))
    axes = figure.axes[0]
    bar = figure.colorbar(axes.scatter([0, 1], [0, 1], c=[1, 2]), ax=axes)
    figure.draw_without_rendering()
    assert bar.ax.bbox.x0 > axes.bbox.x1


@pytest.mark.parametrize("size", [(3.3, 3), (8.3, 11.7)], ids=str)
def test_a_figure_up_to_a_page_is_fit_for_a_publisher(tmp_path, cli, size):
    for name in ("a.tif", "a.pdf"):
        assert cli("plot", EXAMPLE, "-o", tmp_path / name, "--size", *size)[::2] == (0, "")
    with Image.open(tmp_path / "a.tif") as picture:
        assert picture.info["dpi"] == (300, 300)
    content = (tmp_path / "a.pdf").read_bytes()
    assert (b"/Type3" in content, b"/FontFile2" in content) == (False, True)
    axes = plot_map(EXAMPLE, size=size).axes[0]
    left, right, *_ = axes.images[-1].get_extent()
    inches = (right - left) / np.ptp(axes.get_xlim()) * axes.bbox.width / axes.figure.dpi
    assert axes.images[-1].get_array().shape[1] / inches >= 299.5


@pytest.mark.parametrize("size", [None, (4, 4)], ids=str)
def test_the_key_to_grey_cells_goes_with_the_colour_bar(size):
    for colorbar in (True, False):
        figure = plot_map(EXAMPLE, size=size, colorbar=colorbar)
        texts = [text.get_text() for text, _ in drawn_texts(figure)]
        assert ("No value" in texts, "Wind speed at 10 m (m/s)" in texts) == (colorbar, colorbar)


@pytest.mark.parametrize("size", [None, (5, 3)], ids=str)
@pytest.mark.parametrize("options", [{"title": ""}, {"colorbar": False}], ids=str)
def test_the_room_of_a_title_or_a_bar_goes_to_the_map(size, options):
    usual, bare = (plot_map(EXAMPLE, size=size, where="row > 0", **each) for each in ({}, options))
    shares = [np.prod(each.axes[0].get_position().size) for each in (usual, bare)]
    assert shares[1] > 1.05 * shares[0]
    assert bool(bare.axes[0].get_title()) == ("title" not in options)
    if size:  # The arrows of a map with no size may touch.
        assert_fit_to_print(bare)
