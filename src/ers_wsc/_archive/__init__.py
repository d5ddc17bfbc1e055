"""Combine the products of many tapes: select them, and find repeats and overlaps."""
