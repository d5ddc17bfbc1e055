"""Index a found tape: where its products lie, and which catalogue entry each has."""
