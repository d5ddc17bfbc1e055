"""List and fetch files on servers. Needs the extra `remote`."""
