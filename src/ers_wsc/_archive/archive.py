"""Define `Archive`, which presents many tapes as one sequence of products."""

from ers_wsc._tape import Products


class Archive(Products):
    """The products of many tapes, in time order and without repeats. Get one from `open_archive`.

    An archive is indexed, selected, read and closed in the same way as a `Tape`. It holds each
    measurement once: where rows overlap, the wind, sigma0 and Kp of all but the best row read as
    missing. The same rows are missing in every product, slice, selection and dataset that you take
    from the archive. ``read("duplicate")`` marks them.

    Attributes
    ----------
    name : str
        The name of the input, or the number of inputs.
    catalogue : sequence of CatalogueEntry or None
        The entry of each product. The sequence is empty if there is no leader file.
    issues : tuple of Issue
        Every problem that caused a warning on opening.
    """
