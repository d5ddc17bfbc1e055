"""Step 2: from a stream to its records, its framing and its damage."""
