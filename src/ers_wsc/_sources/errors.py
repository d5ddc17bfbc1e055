"""The errors that stop the search of one file, but not that of the others."""

from ers_wsc._issues import FormatError, Issue


class NotExaminedError(FormatError):
    """A container that is recognised but not opened. Among other files it is only warned of."""

    @classmethod
    def of(cls, file: str, cause: str) -> "NotExaminedError":
        return cls(Issue("warning", file, cause))
