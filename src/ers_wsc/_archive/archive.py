"""Many tapes as one."""

from ers_wsc._tape import Products


class Archive(Products):
    """Every product of many tapes, in time order, each once. Get one from `open_archive`."""
