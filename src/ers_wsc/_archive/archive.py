"""Define `Archive`, which presents many tapes as one sequence of products."""

from ers_wsc._tape import Products


class Archive(Products):
    """The products of many tapes, in time order and without repeats.

    Use `open_archive` to create an archive.
    """
