"""Show a command's progress on one line, without needing a library."""

import contextlib
import shutil
import sys
import time

_INTERVAL = 0.1  # seconds

_shown_at: float | None = None


def show(text: str) -> None:
    """Replace the progress line with `text`, if standard error is a terminal."""
    global _shown_at
    now = time.monotonic()
    is_due = _shown_at is None or now - _shown_at > _INTERVAL
    if is_due and sys.stderr and sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        _shown_at = now
        _replace_line(text[:width])


def clear() -> None:
    """Erase the progress line. Call this before printing anything else."""
    global _shown_at
    if _shown_at is not None:
        _replace_line("")
        _shown_at = None


def _replace_line(text: str) -> None:
    with contextlib.suppress(OSError):  # The terminal may have closed, which is not an error.
        print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
