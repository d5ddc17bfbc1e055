"""A grid is drawn box by box, whatever quantity it holds."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.quiver import Quiver

from ers_wsc import analysis
from ers_wsc.plot import plot_map
from tests.plot.maps import PAPER, Picture, arrows_of, geographic, steady, wind_colour
from tests.plot.test_plot_size import EXAMPLE, assert_fit_to_print
from tools.tapes.tape_builder import SyntheticTape


def numbered(step, west=0):
    """Return a world grid in which each box holds its number, counted from 90°S and 0°E."""
    latitude = np.arange(-90 + step / 2, 90, step)
    longitude = np.arange(west + step / 2, west + 360, step)
    numbers = box_number(longitude, latitude[:, None], step)
    return xr.DataArray(numbers, {"latitude": latitude, "longitude": longitude}, name="number")


def box_number(longitude, latitude, step):
    return (latitude + 90) // step * 1000 + longitude % 360 // step


def pixels_of(figure, count=3000):
    """Return the longitude, latitude and value of some pixels. Positions come from PROJ."""
    axes = figure.axes[0]
    values = axes.images[-1].get_array().filled(np.nan)
    left, right, bottom, top = axes.images[-1].get_extent()
    row, column = (np.random.default_rng(0).integers(0, size, count) for size in values.shape)
    x = left + (column + 0.5) / values.shape[1] * (right - left)
    y = bottom + (row + 0.5) / values.shape[0] * (top - bottom)
    return *geographic(axes, np.column_stack([x, y])).T, values[row, column]


@settings(max_examples=25)
@given(
    step=st.sampled_from([0.5, 2, 10]),
    west=st.sampled_from([0, -180, 170]),
    corner=st.tuples(st.integers(-180, 180), st.integers(-90, 70)),
    spans=st.tuples(st.sampled_from([20, 90, 180]), st.sampled_from([20, 40, 180])),
    is_reordered=st.booleans(),
)
def test_each_pixel_shows_the_box_that_it_lies_in(step, west, corner, spans, is_reordered):
    grid = numbered(step, west)
    if is_reordered:
        grid = grid[::-1].roll(longitude=7, roll_coords=True).T
    bbox = (*corner, corner[0] + spans[0], min(corner[1] + spans[1], 90))
    longitude, latitude, values = pixels_of(plot_map(grid, bbox=bbox, size=(3.3, 3)))
    # A pixel whose centre is on an edge may show either box.
    is_clear = (abs((np.array([longitude, latitude]) + 0.5) % 0.5 - 0.25) < 0.249).all(axis=0)
    is_inside = (
        ((longitude - bbox[0]) % 360 < spans[0]) & (bbox[1] < latitude) & (latitude < bbox[3])
    )
    wanted = np.where(is_inside, box_number(longitude, latitude, step), np.nan)
    np.testing.assert_array_equal(values[is_clear], wanted[is_clear])
    assert is_inside.mean() > 0.1


@pytest.mark.parametrize(
    ("longitudes", "middle", "width"),
    [
        ([171, 173, 175, 177, 179, -179, -177], 177, 14),
        ([355, 357, 359, 361], -2, 8),
        ([1, 357, 359], -1, 6),
        ([-9], -9, 2),
    ],
)
def test_the_map_shows_the_area_of_the_grid(longitudes, middle, width):
    coords = {"latitude": [1, 3], "longitude": longitudes}
    axes = plot_map(xr.DataArray(np.ones((2, len(longitudes))), coords)).axes[0]
    assert (axes.get_xlim(), axes.get_ylim()) == ((-width / 2, width / 2), (0, 4))
    assert geographic(axes, np.zeros((1, 2)))[0, 0] == pytest.approx(middle)
    assert not axes.images[-1].get_array().mask.any()


@pytest.mark.parametrize(
    ("change", "share"),
    [
        (lambda full: full.isel(latitude=[10, 19], longitude=[3, 12, 40]), 6 / (36 * 72)),
        (lambda full: full.isel(latitude=[10], longitude=[3]), 1 / (36 * 72)),
        (lambda full: full.coarsen(latitude=3, longitude=2).mean(), 1),
        (lambda full: full.coarsen(latitude=8, longitude=7, boundary="pad").mean(), 1),
        (lambda full: full.isel(longitude=slice(0, None, 7)), 1),
    ],
    ids=["a few boxes", "one box", "coarsened", "padded", "thinned"],
)
def test_the_boxes_of_a_changed_grid_have_their_size(change, share):
    full = analysis.grid(EXAMPLE, period="all", resolution=5)["count"].compute() * 0 + 1
    world = {"bbox": (0, -90, 360, 90), "size": (5, 3)}
    whole, part = (plot_map(each, **world).axes[0].images[-1] for each in (full, change(full)))
    assert part.get_array().count() / whole.get_array().count() == pytest.approx(share, rel=0.1)


def test_empty_and_absent_boxes_are_blank():
    speeds = [[10, np.nan, 20, np.inf]] * 2
    grid = xr.DataArray(speeds, {"latitude": [1, 3], "longitude": [-29, -27, -21, -19]})
    figure = plot_map(grid, limits=(0, 40))
    picture = Picture(figure, images_only=True)
    colours = [picture.at(east, 1) for east in (-28.03, -27.97, -24, -22.03, -21.97, -19)]
    assert colours == [wind_colour(10), PAPER, PAPER, PAPER, wind_colour(20), PAPER]
    assert not figure.legends


@pytest.mark.parametrize("source", ["python", ".nc", ".zarr"])
def test_a_dataset_is_drawn_as_its_speed_and_mean_vector(tmp_path, cli, source):
    """Winds of 10 m/s from the west and the south have a mean vector to the north-east."""
    products = [steady(0, 72, 330, direction=270), steady(1, 72, 330, direction=180)]
    tape = SyntheticTape(products).write(tmp_path / "tape")
    means = analysis.grid(tape, period="month", resolution=2)
    if source != "python":
        cli("grid", tape, "-o", tmp_path / f"a{source}", "--period=month", "--resolution=2")
        means = xr.load_dataset(tmp_path / f"a{source}")
    figure = plot_map(means, bbox=(-180, 65, 180, 90), limits=(0, 40))
    longitude, latitude, bearings = arrows_of(figure)
    boxes = sorted(zip(longitude.round(2), latitude.round(2), strict=True))
    assert set(boxes) <= {(-29, 73), (-29, 75), (-27, 73), (-27, 75)}
    np.testing.assert_allclose(bearings, 45, atol=0.1)
    assert figure.axes[0].get_title() == "ERS scatterometer winds\nPeriod starting 1993-03-01"
    assert Picture(figure, images_only=True).at(-28.5, 73.5) == wind_colour(10)
    for part in (means.wind_speed, means.drop_vars("northward_wind")):
        assert not plot_map(part, size=(3.3, 3)).findobj(Quiver)


@pytest.mark.parametrize(
    ("values", "limits", "scale", "cmap"),
    [
        ([-1e-5, 3e-5], None, (-3e-5, 3e-5), "coolwarm"),
        ([-4, 1], None, (-4, 4), "coolwarm"),
        ([-4, 1], (-1, 9), (-1, 9), "coolwarm"),
        ([-4, 1], (0, 9), (0, 9), "viridis"),
        ([1, 2], (-3, 3), (-3, 3), "coolwarm"),
        ([0.1, 0.8], None, (0, 0.8), "viridis"),
        ([280, 290], None, (280, 290), "viridis"),
        ([-20, -10], None, (-20, -10), "viridis"),
        ([5, 5], None, (0, 5), "viridis"),
        ([-5, -5], None, (-5, 0), "viridis"),
        ([0, 0], None, (0, 1), "viridis"),
        ([np.nan, np.nan], None, (0, 1), "viridis"),
    ],
)
def test_the_scale_suits_the_quantity(values, limits, scale, cmap):
    grid = xr.DataArray([values] * 2, {"latitude": [1, 3], "longitude": [1, 3]})
    figure = plot_map(grid.assign_attrs(long_name="curl", units="s-1"), limits=limits, size=(4, 3))
    image = figure.axes[0].images[-1]
    assert (image.get_clim(), image.get_cmap().name) == (pytest.approx(scale), cmap)
    assert cmap != "coolwarm" or image.norm(0) == 0.5
    assert image.colorbar.ax.get_xlabel() == "curl (s-1)"
    assert_fit_to_print(figure)


@pytest.mark.parametrize("size", [None, (3.3, 3)], ids=str)
def test_a_long_name_fits(size):
    grid = numbered(10).assign_attrs(long_name="a quantity with a very long name " * 3)
    assert_fit_to_print(plot_map(grid, size=size))


def test_what_cannot_be_drawn_is_explained():
    days = analysis.grid(EXAMPLE, resolution=10)
    day = days.isel(time=0)
    for source, error, said in (
        (days, ValueError, r"dimension time has the length 2.*\.isel\(time=0\)"),
        (days.wind_speed[:1] - days.wind_speed[1:], ValueError, "dimension time is empty"),
        (day[["count"]], ValueError, "no wind_speed.*count"),
        (day.mean("longitude"), TypeError, "needs the dimensions latitude and longitude"),
        (xr.open_dataset(EXAMPLE), TypeError, "a Tape, an Archive"),
        (numbered(10)[:1, :1], ValueError, "size of a single box"),
    ):
        with pytest.raises(error, match=said):
            plot_map(source)


@pytest.mark.parametrize(
    "option",
    [
        {"where": "row > 1"},
        {"sigma0": "mid"},
        {"time": (None, None)},
        {"during": "1993"},
        {"merge": True},
        {"errors": "warn"},
        {"storage_options": {"a": 1}},
    ],
    ids=str,
)
def test_an_argument_for_tapes_is_refused(option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} applies only to tapes"):
        plot_map(numbered(10), **option)


def test_a_map_of_tapes_needs_no_xarray():
    code = """if True:
        import sys
        sys.modules["xarray"] = None
        from ers_wsc.plot import plot_map
        plot_map(sys.argv[1])
    """
    subprocess.run([sys.executable, "-c", code, EXAMPLE], check=True)
