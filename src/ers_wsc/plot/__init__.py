"""Draw tapes or a grid on a map. This package needs the `plot` extra."""

from ers_wsc._extras import needs_extra

with needs_extra("plot"):
    from ers_wsc.plot._map import plot_map

__all__ = ["plot_map"]
