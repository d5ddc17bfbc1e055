"""List and fetch files on servers. This package needs the `remote` extra."""
