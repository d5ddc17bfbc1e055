"""Step 4, the thin wrapper: from bytes to scaled values. Knows nothing of files."""
