"""The command `ers-wsc`."""

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from types import FrameType

from ers_wsc._cli import progress
from ers_wsc._cli.arguments import parse
from ers_wsc._cli.render import report
from ers_wsc._issues import FormatError, TapeWarning, TotalLossWarning

FAILED, MISUSE = 1, 2


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # σ and ° are not in every terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    warned: set[type[Warning]] = set()

    def show_warning(message: object, category: type[Warning], *_: object, **__: object) -> None:
        warned.add(category)
        report("warning", str(message))

    previous = signal.signal(signal.SIGTERM, _terminate)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", TapeWarning)
            warnings.showwarning = show_warning
            try:
                arguments = parse(sys.argv[1:] if argv is None else argv)
                return int(arguments.run(arguments)) or FAILED * (TotalLossWarning in warned)
            finally:
                progress.clear()
                sys.stdout.flush()
    except BrokenPipeError:
        # Python would otherwise complain when it flushes the closed pipe on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except FormatError as error:
        report("error", error)
        return FAILED
    except (ValueError, ImportError) as error:
        report("error", str(error))
        return MISUSE
    except OSError as error:
        report("error", _describe(error))
        return MISUSE if isinstance(error, FileNotFoundError | FileExistsError) else FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)


def _describe(error: OSError) -> str:
    if error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"{error}: not found" if isinstance(error, FileNotFoundError) else str(error)


def _terminate(number: int, _frame: FrameType | None) -> None:
    """Unwind as for Ctrl-C, so that a partial output is removed."""
    raise SystemExit(128 + number)
