"""Find the records of a file that is not plain, because it is framed, bare or damaged."""
