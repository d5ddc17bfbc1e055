"""Measure speed and memory. `make bench` runs these benchmarks."""
