"""Run the command `ers-wsc`, and turn its errors into messages and exit statuses."""

import errno
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from types import FrameType
from typing import TextIO

from ers_wsc._cli import progress
from ers_wsc._cli.arguments import parse
from ers_wsc._cli.render import report
from ers_wsc._files import IS_WINDOWS
from ers_wsc._issues import FormatError, TapeWarning, TotalLossWarning
from ers_wsc.export._interrupts import SIGNALS, interruptible

FAILED, MISUSE = 1, 2


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Not every terminal's encoding has σ and °.
            stream.reconfigure(errors="backslashreplace")
    # A signal that is ignored, as SIGHUP is under nohup, stays so.
    previous = {
        number: signal.signal(number, _terminate)
        for number in SIGNALS
        if number != signal.SIGINT and signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        return interruptible(_run, sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return 130
    except FormatError as error:
        report("error", error)
        return FAILED
    except (ValueError, ImportError) as error:
        report("error", str(error))
        return MISUSE
    except OSError as error:
        if _is_closed_pipe(error):
            _discard(sys.stdout)
            return 141
        report("error", _describe(error))
        return MISUSE if isinstance(error, FileNotFoundError | FileExistsError) else FAILED
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:  # After SIGHUP, the terminal is usually gone.
                _discard(stream)


def _run(argv: Sequence[str]) -> int:
    """Run a command and print its warnings. A warning of a total loss makes it fail."""
    warned: set[type[Warning]] = set()

    def show_warning(message: object, category: type[Warning], *_: object, **__: object) -> None:
        warned.add(category)
        report("warning", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", TapeWarning)
        warnings.showwarning = show_warning
        try:
            arguments = parse(argv)
            status = int(arguments.run(arguments))
        finally:
            progress.clear()
            sys.stdout.flush()
    if status == 0 and TotalLossWarning in warned:
        return FAILED
    return status


def _discard(stream: TextIO) -> None:
    """Drop what a stream has yet to write. Python would otherwise complain of it on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a closed pipe as an invalid argument."""
    is_invalid = error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (IS_WINDOWS and is_invalid)


def _describe(error: OSError) -> str:
    if error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"{error}: not found" if isinstance(error, FileNotFoundError) else str(error)


def _terminate(number: int, _frame: FrameType | None) -> None:
    """Exit as for Ctrl-C, so that a partial output is removed."""
    raise SystemExit(128 + number)
