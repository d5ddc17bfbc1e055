"""One line that says how far a command is. The core has no library for that."""

import shutil
import sys
import time

_INTERVAL = 0.1  # seconds

_shown_at: float | None = None


def show(text: str) -> None:
    """On a terminal only."""
    global _shown_at
    now = time.monotonic()
    if (_shown_at is None or now - _shown_at > _INTERVAL) and sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
        _shown_at = now


def clear() -> None:
    """Before anything else is printed."""
    global _shown_at
    if _shown_at is not None:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        _shown_at = None
