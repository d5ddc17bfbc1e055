"""Measure speed and memory. `make bench` runs it."""
