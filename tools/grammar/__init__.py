"""Build `generated/` from `ksy/`, and compile parsers for other languages."""
