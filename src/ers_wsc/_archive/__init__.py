"""Take the products of many tapes as one: selections, repeats and overlaps."""
