"""Measure speed and recovery, and run the code of a release or another Python."""
