"""Find the tapes in folders, containers and URLs, and give every file an outcome."""
