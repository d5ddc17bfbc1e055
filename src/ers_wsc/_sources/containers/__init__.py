"""Open compressed files and archives."""
