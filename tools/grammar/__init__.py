"""Build `generated/` from `ksy/`, and parsers in other languages."""
