"""Make simple tapes, and read a map as its viewer would."""

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.quiver import Quiver

from tools.tapes.tape_builder import PRODUCT_INTERVAL, START, Product, SyntheticTape, random_cells

LAND, GREY, PAPER = (0xEB, 0xE6, 0xD9), (0xCF, 0xCF, 0xCF), (255, 255, 255)


def steady(number, south, west, speed=10, direction=270):
    """Make a product with a uniform wind over a 3.6° square. A higher number gives a later time."""
    cells = random_cells(np.random.default_rng(0), south, west)
    cells["wind_speed"][:], cells["wind_direction"][:] = speed * 5, direction // 2
    return Product(number, START + number * PRODUCT_INTERVAL, cells)


def westerly_tape(folder, *corners):
    """Write a tape with a 10 m/s westerly wind, given the products' south-west corners."""
    return SyntheticTape([steady(n, *corner) for n, corner in enumerate(corners)]).write(folder)


def wind_colour(speed):
    """Return the colour of a speed on a scale from 0 to 40 m/s."""
    return tuple(map(int, colormaps["viridis"](speed / 40, bytes=True)[:3]))


def geographic(axes, points):
    return axes.projection.as_geodetic().transform_points(axes.projection, *points.T)[:, :2]


def arrows_of(figure):
    """Return the longitudes, latitudes and bearings of the arrows on a stereographic map."""
    axes = figure.axes[0]
    [arrows] = [artist for artist in axes.collections if isinstance(artist, Quiver)]
    tails = geographic(axes, arrows.XY)
    heads = geographic(axes, arrows.XY + 100 * np.column_stack([arrows.U, arrows.V]))
    east = ((heads[:, 0] - tails[:, 0] + 180) % 360 - 180) * np.cos(np.radians(tails[:, 1]))
    return *tails.T, np.degrees(np.arctan2(east, heads[:, 1] - tails[:, 1])) % 360


class Picture:
    """Looks up a figure's colours by place. Positions go through PROJ, not through our formulas."""

    def __init__(self, figure, images_only=False):
        canvas, self.axes = FigureCanvasAgg(figure), figure.axes[0]
        if images_only:
            for artist in [*self.axes.collections, *self.axes.artists, *self.axes.lines]:
                artist.remove()
            self.axes.grid(False)
        canvas.draw()
        self.pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(int)

    def each(self, longitude, latitude):
        crs, shape = self.axes.projection, np.shape(longitude)
        east = (np.ravel(longitude) + 180) % 360 - 180
        points = crs.transform_points(crs.as_geodetic(), east, np.ravel(latitude))
        x, y = self.axes.transData.transform(points[:, :2]).astype(int).T
        return self.pixels[y, x].reshape(*shape, 3)

    def at(self, longitude, latitude):
        return tuple(self.each(float(longitude), float(latitude)).tolist())
