"""Find the tapes in folders, containers and URLs, and assign an outcome to every file."""
