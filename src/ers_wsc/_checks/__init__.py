"""An archivist's checks of tapes."""
