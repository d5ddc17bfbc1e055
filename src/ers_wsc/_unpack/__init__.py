"""Step 1: from a path, a URL or an archive to byte streams. Knows nothing of tapes."""
