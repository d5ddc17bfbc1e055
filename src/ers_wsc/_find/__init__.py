"""Step 3: from walked files to tapes, and an outcome for every file."""
