"""Measure speed and recovery, and run an earlier release or a newer version of Python."""
