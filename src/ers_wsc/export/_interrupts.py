"""Let a signal end a write at once, but never where that would leave a lock or a file behind.

Python raises a handler's exception between any two calls: within a clean-up, between taking a lock
and the block that frees it, or in a finaliser, which drops it. So while `interruptible` runs, the
first such exception is kept. It is raised only where that is safe, and again until the work ends.
"""

import contextlib
import functools
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]

_REPEAT_AFTER = 0.2  # seconds
# An exception from within these leaves half a module, a lock, or a thread that never ends.
_FRAGILE_MODULES = {"importlib._bootstrap", "concurrent.futures.thread", "logging", "tqdm.std"}
_FRAGILE_FUNCTIONS = {"__enter__", "__exit__"}


class _Watch:
    """Stands between the signals and their handlers. Python runs those in the main thread only."""

    def __init__(self) -> None:
        self.interrupt: BaseException | None = None
        self.may_raise = False
        self._handlers: dict[int, Any] = {}
        self._successors: dict[int, Any] = {}
        self._wakeup_fd = -1
        self._report_unraisable = sys.unraisablehook
        self._repeater: threading.Thread | None = None
        self._has_ended = threading.Event()

    def start(self) -> None:
        for number in SIGNALS:
            # A signal that is ignored, as under nohup, or left to the system stays so.
            if callable(handler := signal.getsignal(number)):
                self._handlers[number] = handler
                with contextlib.suppress(ValueError):  # A subinterpreter gets no signals.
                    signal.signal(number, self._on_signal)
        sys.unraisablehook = self._on_unraisable

    def stop(self) -> None:
        self._has_ended.set()
        if self._repeater:
            self._repeater.join()
        if self._wakeup_fd != -1:
            signal.set_wakeup_fd(self._wakeup_fd)
        if sys.unraisablehook == self._on_unraisable:
            sys.unraisablehook = self._report_unraisable
        for number, handler in reversed(self._handlers.items()):
            if signal.getsignal(number) == self._on_signal:
                signal.signal(number, self._successors.get(number, handler))

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self is not _watch:  # This is a forked child, or another signal cut `stop` short.
            self._handlers[number](number, frame)
            return
        if self.interrupt is None:
            try:
                self._handlers[number](number, frame)
            except BaseException as interrupt:
                self._keep(interrupt, number)
        if self.interrupt and self.may_raise and not _is_fragile(frame):
            raise self.interrupt

    def _keep(self, interrupt: BaseException, number: int) -> None:
        if self.interrupt is None:
            self.interrupt = interrupt
            if not self._has_ended.is_set():
                self._hide_repeats(number)
                self._repeater = threading.Thread(target=self._repeat, args=[number], daemon=True)
                self._repeater.start()

    def _hide_repeats(self, number: int) -> None:
        """Make sure that the program never sees the signals that `_repeat` sends.

        The program's handler may have installed a successor, such as SIG_DFL, which would kill the
        process. The successor is put off until `stop`. An event loop watches the wakeup file.
        """
        successor = signal.signal(number, self._on_signal)
        if successor != self._on_signal:
            self._successors[number] = successor
        self._wakeup_fd = signal.set_wakeup_fd(-1)

    def _repeat(self, number: int) -> None:
        """Send the signal again and again, since the work may have gone on to a long wait."""
        while not self._has_ended.wait(_REPEAT_AFTER):
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(threading.main_thread().ident or 0, number)
            else:
                signal.raise_signal(number)

    def _on_unraisable(self, unraisable: Any) -> None:
        if self.interrupt is None or unraisable.exc_value is not self.interrupt:
            self._report_unraisable(unraisable)


_watch: _Watch | None = None


def _forget_watch() -> None:
    global _watch
    _watch = None


if hasattr(os, "register_at_fork"):  # A child process has no part in its parent's write.
    os.register_at_fork(after_in_child=_forget_watch)


def interruptible(work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Call `work`, which a signal may end at any point outside its `held` blocks.

    After a signal this raises the handler's exception, whatever a library has made of it.
    """
    global _watch
    if threading.current_thread() is not threading.main_thread():
        return work(*args, **kwargs)
    is_outermost, watch = _watch is None, _watch or _Watch()
    could_raise = watch.may_raise
    try:
        if is_outermost:
            _watch = watch
            watch.start()
        watch.may_raise = True
        raise_if_interrupted()
        return work(*args, **kwargs)
    finally:
        # This comes before any call, since a call is where Python runs a handler.
        watch.may_raise = could_raise
        if is_outermost:
            try:
                watch.stop()
            finally:
                _watch = None
        if watch.interrupt:
            raise watch.interrupt from None


def stops_cleanly(write: Callable[P, T]) -> Callable[P, T]:
    """Make every call of a function go through `interruptible`."""

    @functools.wraps(write)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        return interruptible(write, *args, **kwargs)

    return wrapper


@contextlib.contextmanager
def held() -> Iterator[None]:
    """Within `interruptible`, make a signal wait for the end of the block.

    What may take long in the block should go through `interruptible` again.
    """
    watch = _own_watch()
    if watch is None:
        yield
        return
    could_raise, watch.may_raise = watch.may_raise, False
    try:
        yield
    finally:
        watch.may_raise = could_raise
    raise_if_interrupted()


def raise_if_interrupted() -> None:
    watch = _own_watch()
    if watch and watch.interrupt:
        raise watch.interrupt


def each_interruptible(items: Iterator[T]) -> Iterator[T]:
    """Yield the items, and let a signal end the making of each."""
    with contextlib.suppress(StopIteration):
        while True:
            yield interruptible(next, items)


def _own_watch() -> _Watch | None:
    return _watch if threading.current_thread() is threading.main_thread() else None


def _is_fragile(frame: FrameType | None) -> bool:
    """Tell whether an exception in this frame could do harm, up to the nearest `interruptible`."""
    if frame and frame.f_code.co_name in _FRAGILE_FUNCTIONS:
        return True
    while frame and frame.f_code is not interruptible.__code__:
        module = frame.f_globals.get("__name__")
        if module in _FRAGILE_MODULES or module == __name__:
            return True
        frame = frame.f_back
    return False
