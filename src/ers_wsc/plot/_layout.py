"""Place a map, its title and its colour bar on a figure.

By default the figure is sized to the map. A map for a given size is fitted into that size instead.
Matplotlib's constrained layout is not used for that, because it would rearrange the whole parent of
a `SubFigure`, and because the arrows are chosen for the map's size before anything is drawn.
"""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation
from mpl_toolkits.axes_grid1 import Divider, Size

from ers_wsc._fields import Array
from ers_wsc.plot._frame import Frame
from ers_wsc.plot._layers import NO_VALUE, SMALL_POINTS, spaced, text_inches

# Even a narrow map needs this many inches, for its title and its colour bar.
_LEAST_ROOM = np.array([4.2, 2.4])
_BEFORE, _AFTER = np.array([0.65, 0.55]), np.array([1.15, 0.9])  # These margins are in inches.
_EDGE = 0.35  # This margin is left where there is no title or no colour bar.
_TITLE_LINES = 3  # This many lines fit in the top margin, which grows if there are more.
_TITLE_POINTS, _LABEL_POINTS = 11, 10
_LINE_HEIGHT = 1.25 * _TITLE_POINTS / 72
_CHARACTERS_PER_INCH = 9.5  # This many title characters fit in an inch of the figure's width.

SMALLEST_SIZE, LARGEST_SIDE = (3.3, 3), 40  # inches
# These margins of a fitted map hold its widest labels, such as 179.996°W, and its colour bar.
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.58, 0.3, 0.68, 0.14
_BOTTOM_WITHOUT_BAR = 0.24
_BAR_WIDTH, _KEY_WIDTH = 1.7, 0.7
_LEAST_HEIGHT = 1
_AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


class DefaultLayout:
    """Sizes the figure to the map, and puts the colour bar on the right."""

    def __init__(self, frame: Frame, title: list[str], label: str | None) -> None:
        """`label` is the text of the colour bar. With None, there is no bar."""
        self.frame, self._room = frame, np.maximum(frame.inches, _LEAST_ROOM)
        self._label = _wrap(label or "", _LABEL_POINTS, self._room[1] + 2 * _EDGE)
        self._after = _AFTER + np.array([(len(self._label) - 1) * _LINE_HEIGHT, 0])
        self._after[[label is None, not title]] = _EDGE
        # Matplotlib's own wrapping treats a dollar sign as mathematics, even with parse_math=False.
        width = int(_CHARACTERS_PER_INCH * (_BEFORE + self._room + self._after)[0])
        self._title = "\n".join(textwrap.fill(t, width, break_on_hyphens=False) for t in title)

    def add_axes(self, figure: Any) -> Any:
        size, room = self.frame.inches, self._room
        whole, corner = _BEFORE + room + self._after, _BEFORE + (room - size) / 2
        whole[1] += max(0, len(self._title.splitlines()) - _TITLE_LINES) * _LINE_HEIGHT
        figure.set_size_inches(*whole)
        return figure.add_axes((*corner / whole, *size / whole), projection=self.frame.projection)

    def add_title(self, axes: Any) -> None:
        axes.set_title(self._title, fontsize=_TITLE_POINTS, y=1.01, **_AS_TYPED)

    def add_bar(self, axes: Any, colours: ScalarMappable, extend: str, *, has_gaps: bool) -> None:
        """Add the colour bar and, if `has_gaps`, the key to cells with no value."""
        size, room = self.frame.inches, self._room
        left, width = np.array([(room[0] + size[0]) / 2 + 0.2, 0.17]) / size[0]
        height = 0.84 * room[1] / size[1]
        bar = axes.inset_axes([left, (1 - height) / 2, width, height])
        axes.figure.colorbar(colours, cax=bar, label="\n".join(self._label), extend=extend)
        if has_gaps:
            _add_key(axes.figure, loc="lower right", fontsize=8)


class FittedLayout:
    """Fits the map into a size. The title, map and colour bar are stacked, so they cannot meet."""

    def __init__(self, frame: Frame, title: list[str], label: str | None, size: Array) -> None:
        self._size, self._points = size, float(np.clip(2.1 * size[0], SMALL_POINTS, 9))
        # The title is centred over the map, which lies to the right of the figure's centre.
        width = size[0] - (_LEFT - _RIGHT) - 0.06
        self._lines = [part for line in title for part in _wrap(line, self._points, width)]
        self._top = _TOP + len(self._lines) * 1.3 * self._points / 72
        self._label = _wrap(label or "", SMALL_POINTS, width)
        self._bottom = _BOTTOM + (len(self._label) - 1) * 1.3 * SMALL_POINTS / 72
        if label is None:
            self._bottom = _BOTTOM_WITHOUT_BAR
        self._room = size - (_LEFT + _RIGHT, self._bottom + self._top)
        if self._room[1] < _LEAST_HEIGHT:
            raise ValueError(
                f"a size of {size[0]:.4g} by {size[1]:.4g} inches is too small for a map whose "
                f"title has {len(self._lines)} lines; use a larger size, or shorten title or where"
            )
        self.frame = replace(frame, room=self._room)

    def add_axes(self, figure: Any) -> Any:
        place = np.array([_LEFT, self._bottom, *self._room]) / np.tile(self._size, 2)
        axes = figure.add_axes(tuple(place), projection=self.frame.projection)
        axes.tick_params(labeltop=False, labelright=False)  # A style may turn these on.
        if isinstance(figure, Figure):
            figure.set_size_inches(*self._size)
            return axes
        # With a divider, the margins keep their inches if a parent's layout shrinks the panel.
        columns = [Size.Fixed(_LEFT), Size.Scaled(1), Size.Fixed(_RIGHT)]
        rows = [Size.Fixed(self._bottom), Size.Scaled(1), Size.Fixed(self._top)]
        axes.set_axes_locator(Divider(figure, (0, 0, 1, 1), columns, rows).new_locator(1, 1))
        return axes

    def add_title(self, axes: Any) -> None:
        title = "\n".join(self._lines)
        axes.set_title(title, loc="center", fontsize=self._points, y=1, pad=7, **_AS_TYPED)

    def add_bar(self, axes: Any, colours: ScalarMappable, extend: str, *, has_gaps: bool) -> None:
        """Add the same bar and key as `DefaultLayout` does, in sizes that suit a journal."""
        # This transform counts inches from the middle of the map's lower edge.
        below = axes.figure.dpi_scale_trans + ScaledTranslation(0.5, 0, axes.transAxes)
        left = -(_BAR_WIDTH + _KEY_WIDTH * has_gaps) / 2
        bar = axes.inset_axes([left, -0.34, _BAR_WIDTH, 0.09], transform=below)
        axes.figure.colorbar(colours, cax=bar, extend=extend, orientation="horizontal")
        low, high = colours.get_clim()
        steps = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
        decimals = 6 - int(np.log10(high - low))  # This removes only the floating-point error.
        ticks = [tick for tick in np.round(steps, decimals) if low <= tick <= high]
        labels = [Formatter.fix_minus(f"{tick + 0:.10g}") for tick in ticks]
        closest = min(np.diff(colours.norm(np.array(ticks))), default=1)
        bar.set_xticks(ticks, spaced(labels, _BAR_WIDTH * closest))
        bar.tick_params(labelsize=SMALL_POINTS, length=2, pad=2)
        bar.set_xlabel("\n".join(self._label), fontsize=SMALL_POINTS, labelpad=2)
        if has_gaps:
            place = {"bbox_to_anchor": (left + _BAR_WIDTH, -0.295), "bbox_transform": below}
            _add_key(axes.figure, loc="center left", fontsize=SMALL_POINTS, handlelength=1, **place)


def _add_key(figure: Figure | SubFigure, **style: Any) -> None:
    figure.legend(handles=[Patch(color=NO_VALUE, label="No value")], frameon=False, **style)


def _wrap(line: str, points: float, inches: float) -> list[str]:
    """Break a line of text into parts that are at most `inches` wide."""
    parts, length = [line], len(line)
    while (widest := max(text_inches(part, points) for part in parts)) > inches:
        length = min(length - 1, int(1.2 * length * inches / widest))
        parts = textwrap.wrap(line, length, break_on_hyphens=False) or [""]
    return parts
