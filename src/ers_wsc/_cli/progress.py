"""Show one line that says how far a command is, without needing a library."""

import shutil
import sys
import time

_INTERVAL = 0.1  # seconds

_shown_at: float | None = None


def show(text: str) -> None:
    """Replace the progress line with `text`, if standard error is a terminal."""
    global _shown_at
    now = time.monotonic()
    if (_shown_at is None or now - _shown_at > _INTERVAL) and sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
        _shown_at = now


def clear() -> None:
    """Erase the progress line. Call this before printing anything else."""
    global _shown_at
    if _shown_at is not None:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        _shown_at = None
