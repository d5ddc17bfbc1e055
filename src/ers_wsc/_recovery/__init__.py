"""Find the records of a file that is not plain: one that is framed, bare or damaged."""
