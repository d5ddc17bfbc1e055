"""Choose the colour scale of a map, and colour its values when the map is drawn."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize, TwoSlopeNorm
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from ers_wsc._fields import Array

Limits = tuple[float, float]
_STRIP = 64


class ValueImage(AxesImage):
    """An image of values, which are coloured a few rows at a time.

    A plain image colours all its values at once, with 32 bytes for each pixel.
    """

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        values: Any = self.get_array()
        colours = np.empty((*values.shape, 4), np.uint8)
        for start in range(0, len(values), _STRIP):
            strip = slice(start, start + _STRIP)
            colours[strip] = self.to_rgba(values[strip], bytes=True)
        # Empty pixels are transparent, and white because some PDF viewers blend them with others.
        colours[np.ma.getmaskarray(values)] = 255, 255, 255, 0
        image = AxesImage(self.axes, origin=self.origin, extent=self.get_extent())
        image.update_from(self)
        image.set(
            data=colours, interpolation=self.get_interpolation(), resample=self.get_resample()
        )
        del colours
        return image.make_image(renderer, magnification, unsampled)


def scale_of_cells(
    values: Array, limits: Limits | None, cmap: Colormap | None, *, is_wind: bool
) -> ScalarMappable:
    low, high = _without_outliers(values)
    low = 0 if is_wind else np.floor(low)
    low, high = limits or (low, max(np.ceil(high), low + 1))
    return ScalarMappable(Normalize(low, high), cmap or ("viridis" if is_wind else "magma"))


def scale_of_grid(
    shown: Array, whole: Array, limits: Limits | None, cmap: Colormap | None
) -> ScalarMappable:
    """Fit a scale to the values in view. It diverges from 0 if the whole grid has both signs."""
    if limits is None:
        low, high = _without_outliers(shown)
        if (whole < 0).any() and (whole > 0).any():
            high = max(-low, high) or np.nanmax(abs(whole))
            low = -high
        elif 0 <= low <= high / 2 or 0 < low == high:
            low = 0
        elif low == high:
            high = 0
        ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high if high > low else 1)
        limits = (-ticks[-1] if low == -high != 0 else ticks[0]), ticks[-1]
    low, high = limits
    if cmap or not low < 0 < high:
        return ScalarMappable(Normalize(low, high), cmap or "viridis")
    norm = Normalize(low, high) if low == -high else TwoSlopeNorm(0, low, high)
    return ScalarMappable(norm, "coolwarm")  # Its middle is grey, so 0 differs from an empty box.


def exceeded_ends(values: Array, colours: ScalarMappable) -> str:
    """Return the ends of the scale beyond which there are values, as a colour bar's `extend`."""
    low, high = colours.get_clim()
    is_below, is_above = (values < low).any(), (values > high).any()
    if is_below and is_above:
        return "both"
    if is_below:
        return "min"
    return "max" if is_above else "neither"


def _without_outliers(values: Array) -> Limits:
    known = values[~np.isnan(values)]
    low, high = np.percentile(known, [0.1, 99.9]) if known.size else (0, 1)
    return low, high
