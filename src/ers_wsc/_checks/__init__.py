"""Check tapes, for the commands `validate` and `assumptions`."""
