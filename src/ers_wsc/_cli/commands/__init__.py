"""Each command has a module here, named after it, with `SUMMARY`, `add_arguments` and `run`.

Every module here is imported for every command, so each imports its heavy layers within `run`.
"""
