"""An archivist's checks of tapes."""

from ers_wsc._checks.report import Report, survey, validate

__all__ = ["Report", "survey", "validate"]
