"""Run the command `ers-wsc`, and turn its errors into messages and exit statuses."""

import atexit
import errno
import inspect
import os
import signal
import sys
import traceback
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

FAILED, MISUSE, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status.

    Without `argv`, the arguments come from `sys.argv`, and after Ctrl-C the process ends by sending
    itself SIGINT. A shell stops its script only if a command was killed by that signal; the exit
    status 130 is not enough. If another program runs the command, as IPython's `%run` does, that
    program keeps its own handling of Ctrl-C.
    """
    if argv is not None or _is_inside_another_program():
        return _exit_status(sys.argv[1:] if argv is None else argv)
    # Exit handlers run in reverse order, so this one follows the clean-up of the libraries.
    atexit.register(_die_of_sigint)
    status = None
    try:
        status = _exit_status(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    finally:
        if status != INTERRUPTED:
            atexit.unregister(_die_of_sigint)
        atexit.register(_let_sigint_kill)
    return status


def _is_inside_another_program() -> bool:
    """Return whether anything but `python -m` started the script that called `main`."""
    stack = traceback.walk_stack(inspect.currentframe())
    modules = [frame.f_globals.get("__name__") for frame, _ in stack]
    return len([name for name in modules if name not in (__name__, "runpy")]) > 1


def _let_sigint_kill() -> None:
    """While Python shuts down, it would print a KeyboardInterrupt and then ignore it."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def _die_of_sigint() -> None:
    if not IS_WINDOWS:  # On Windows, raising the signal would only give the exit status 3.
        signal.raise_signal(signal.SIGINT)


def _exit_status(argv: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Not every terminal's encoding has σ and °.
            stream.reconfigure(errors="backslashreplace")
    # A signal that is ignored, as SIGHUP is under nohup, stays ignored.
    previous = {
        number: signal.signal(number, _terminate)
        for number in SIGNALS
        if number != signal.SIGINT and signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        return interruptible(_run, argv)
    except KeyboardInterrupt:
        return INTERRUPTED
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
    """Run a command and print its warnings. A `TotalLossWarning` makes the command fail."""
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
    """Discard a stream's unwritten output. Python would otherwise report an error on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _is_closed_pipe(error: OSError) -> bool:
    """Return whether `error` comes from a closed pipe, which Windows reports as EINVAL."""
    is_invalid = error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (IS_WINDOWS and is_invalid)


def _describe(error: OSError) -> str:
    if error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"{error}: not found" if isinstance(error, FileNotFoundError) else str(error)


def _terminate(number: int, _frame: FrameType | None) -> None:
    """Exit by raising an exception, as Ctrl-C does, so that a partial output is removed."""
    raise SystemExit(128 + number)
