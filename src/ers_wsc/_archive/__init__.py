"""Work on the products of many tapes: selections, repeats, and values derived from the cells."""
