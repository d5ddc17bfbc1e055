"""Let a signal such as Ctrl-C stop a write promptly, without leaving a lock or a file behind.

The problem
-----------
A signal handler stops a program by raising an exception, such as `KeyboardInterrupt`. This module
calls that exception the *interrupt*. Python may raise it between any two calls: in the middle of a
clean-up, after a lock is acquired but before the block that releases it, or in a finaliser, which
discards it. A library may also catch the interrupt, or replace it with another error.

The obvious simpler design is a plain deferral of signals. It is not used because, with a plain
deferral, pyarrow aborted the interpreter.

The design
----------
While `interruptible` runs, a `_SignalGuard` receives the signals and calls the program's own
handlers. The guard stores the first interrupt. When a signal arrives, the guard raises the stored
interrupt only if both of these conditions hold:

- `may_raise` is true. `interruptible` sets this flag and `held` clears it. The two can be nested,
  and the innermost one decides.
- The running code is not fragile, as defined by `_is_fragile`.

A thread sends the signal again every 0.2 seconds until the outermost `interruptible` ends. An
interrupt that was postponed or discarded is therefore raised again, even during a long wait.
The stored interrupt is also raised at these *checkpoints*, whatever the two conditions say: the
start and the end of `interruptible`, the end of `held`, and `raise_if_interrupted`.

Example: one Ctrl-C during `convert`
------------------------------------
The calls are nested as follows::

    interruptible(convert)                may_raise
        check the arguments               True
        with staged(...), which is held:
            interruptible(next, batches)  True     (A) decode a batch; repeated for each batch
            close the draft file          False    (B)
            interruptible(_sync, draft)   True
            raise_if_interrupted()        False
            rename the draft              False    (C)

In every case, `_on_signal` first calls Python's handler, stores the `KeyboardInterrupt` that the
handler raises, and starts the thread. The next steps depend on when Ctrl-C was pressed.

(A) Outside the protection of `held`, because the innermost call is `interruptible`:
    1. `_on_signal` raises the interrupt at once. If the code is fragile, as during an import, a
       resent signal or the next checkpoint raises it instead.
    2. The inner `interruptible` ends, and `may_raise` becomes false again.
    3. The writer closes its file and `staged` deletes the draft. No further signal can disturb
       this clean-up. Any earlier output is unchanged.
(B) Inside `held`:
    1. `_on_signal` returns without raising, and the file is closed normally.
    2. The next checkpoint, the start of `interruptible(_sync, draft)`, raises the interrupt.
    3. `staged` deletes the draft. Any earlier output is unchanged.
(C) Inside `held`, during the renaming:
    1. `_on_signal` returns without raising, and the complete new output is put in place.
    2. The next checkpoint, the end of `held`, raises the interrupt.

Finally, the outermost `interruptible` stops the thread, restores the program's handlers, and
raises the interrupt to its caller.

Editing this module
-------------------
`_on_signal` can run at any call, including the calls in this module, so the order of statements
matters. After a change, run test_interrupts.py and test_signals_in_programs.py in tests/export.
The first sends signals at randomly chosen calls, so run it several times.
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

_RESEND_INTERVAL = 0.2  # seconds
# An exception in this code can leave a module half imported, a lock held, or a thread running.
_FRAGILE_MODULES = {"importlib._bootstrap", "concurrent.futures.thread", "logging", "tqdm.std"}
_FRAGILE_FUNCTIONS = {"__enter__", "__exit__"}


class _SignalGuard:
    """Receives signals in place of the program's handlers, and decides when to raise the interrupt.

    Python runs signal handlers only in the main thread, so only that thread uses a guard.
    """

    def __init__(self) -> None:
        self.interrupt: BaseException | None = None
        """The first exception that a handler raised. Once set, it is never cleared."""
        self.may_raise = False
        """Whether `_on_signal` may raise the interrupt. The checkpoints ignore this flag."""
        self._original_handlers: dict[int, Any] = {}
        self._postponed_handlers: dict[int, Any] = {}
        self._original_wakeup_fd = -1
        self._original_unraisablehook = sys.unraisablehook
        self._resender: threading.Thread | None = None
        self._stopped = threading.Event()

    def start(self) -> None:
        """Replace the program's signal handlers and `sys.unraisablehook` with this guard's."""
        for number in SIGNALS:
            # A signal that is ignored (as under nohup) or has its default action is left alone.
            if callable(handler := signal.getsignal(number)):
                self._original_handlers[number] = handler
                with contextlib.suppress(ValueError):  # A subinterpreter cannot set handlers.
                    signal.signal(number, self._on_signal)
        sys.unraisablehook = self._on_unraisable

    def stop(self) -> None:
        """Stop resending the signal, and restore everything that this guard replaced."""
        # The thread must end first, or a resent signal could reach the program's own handler.
        self._stopped.set()
        if self._resender:
            self._resender.join()
        if self._original_wakeup_fd != -1:
            signal.set_wakeup_fd(self._original_wakeup_fd)
        # If the program has installed another hook or handler in the meantime, that one is kept.
        if sys.unraisablehook == self._on_unraisable:
            sys.unraisablehook = self._original_unraisablehook
        # SIGINT is restored last, so that Ctrl-C cannot stop the others from being restored.
        for number, handler in reversed(self._original_handlers.items()):
            if signal.getsignal(number) == self._on_signal:
                signal.signal(number, self._postponed_handlers.get(number, handler))

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        """Handle a real or a resent signal. `frame` is the code that was running."""
        # This guard is out of use in a forked child, or if another signal interrupted `stop`.
        if self is not _active_guard:
            self._original_handlers[number](number, frame)
            return
        # Once a handler has raised, no handler is called again. If it returns, the work continues.
        if self.interrupt is None:
            try:
                self._original_handlers[number](number, frame)
            except BaseException as interrupt:
                self._store_interrupt(interrupt, number)
        if self.interrupt and self.may_raise and not _is_fragile(frame):
            raise self.interrupt

    def _store_interrupt(self, interrupt: BaseException, number: int) -> None:
        """Store the first interrupt, and start the thread that resends its signal."""
        if self.interrupt is None:  # A second signal may have arrived while the handler ran.
            self.interrupt = interrupt
            if not self._stopped.is_set():  # After `stop` has begun, nothing would join the thread.
                self._hide_resent_signals(number)
                self._resender = threading.Thread(target=self._resend, args=[number], daemon=True)
                self._resender.start()

    def _hide_resent_signals(self, number: int) -> None:
        """Make sure that the program never sees the signals that `_resend` sends.

        The program's handler may have installed a new handler, such as SIG_DFL, with which a resent
        signal would kill the process. Installing that handler is postponed until `stop`. The wakeup
        file descriptor is switched off too, because an event loop learns of signals through it.
        """
        new_handler = signal.signal(number, self._on_signal)
        if new_handler != self._on_signal:
            self._postponed_handlers[number] = new_handler
        self._original_wakeup_fd = signal.set_wakeup_fd(-1)

    def _resend(self, number: int) -> None:
        """Resend the signal until `stop`, in case the work is in a long wait with no checkpoint."""
        while not self._stopped.wait(_RESEND_INTERVAL):
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(threading.main_thread().ident or 0, number)
            else:
                signal.raise_signal(number)

    def _on_unraisable(self, unraisable: Any) -> None:
        """Report an exception that a finaliser discarded, unless it is the stored interrupt.

        The interrupt will be raised again, so Python's "Exception ignored" would be misleading.
        """
        if self.interrupt is None or unraisable.exc_value is not self.interrupt:
            self._original_unraisablehook(unraisable)


_active_guard: _SignalGuard | None = None
"""The guard of the outermost `interruptible` call. All nested calls share it."""


def _forget_active_guard() -> None:
    global _active_guard
    _active_guard = None


if hasattr(os, "register_at_fork"):  # A child process takes no part in its parent's write.
    os.register_at_fork(after_in_child=_forget_active_guard)


def interruptible(work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Call `work`, and let a signal stop it anywhere except in `held` blocks and fragile code.

    If a signal handler has raised an exception, this function raises that exception, even if a
    library caught it or replaced it with another error. Outside the main thread, this function
    only calls `work`.

    The program's own handler is called for each signal until it raises an exception. If it installs
    a new handler first, the new handler takes effect when the clean-up has ended.
    """
    global _active_guard
    if threading.current_thread() is not threading.main_thread():
        return work(*args, **kwargs)
    is_outermost, guard = _active_guard is None, _active_guard or _SignalGuard()
    outer_may_raise = guard.may_raise
    try:
        if is_outermost:
            _active_guard = guard
            guard.start()
        guard.may_raise = True
        raise_if_interrupted()
        return work(*args, **kwargs)
    finally:
        # This assignment must come before any call, because Python may run a handler at a call.
        guard.may_raise = outer_may_raise
        if is_outermost:
            try:
                guard.stop()
            finally:
                _active_guard = None
        if guard.interrupt:  # This replaces the result of `work`, or any error that it raised.
            raise guard.interrupt from None


def stops_cleanly(write: Callable[P, T]) -> Callable[P, T]:
    """Decorate a function so that it is always called through `interruptible`."""

    @functools.wraps(write)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        return interruptible(write, *args, **kwargs)

    return wrapper


@contextlib.contextmanager
def held() -> Iterator[None]:
    """Postpone an interrupt until the end of the block, or until a checkpoint within the block.

    Call any slow step in the block through `interruptible`, so that the user does not have to wait
    for it. The end of a nested `held` block is a checkpoint too. `held` has no effect unless it is
    used within `interruptible`, in the main thread.
    """
    guard = _guard_of_this_thread()
    if guard is None:
        yield
        return
    outer_may_raise, guard.may_raise = guard.may_raise, False
    try:
        yield
    finally:
        guard.may_raise = outer_may_raise
    raise_if_interrupted()


def raise_if_interrupted() -> None:
    """Raise the stored interrupt, if there is one, even inside a `held` block."""
    guard = _guard_of_this_thread()
    if guard and guard.interrupt:
        raise guard.interrupt


def each_interruptible(items: Iterator[T]) -> Iterator[T]:
    """Yield the items, computing each through `interruptible`.

    In a `held` block, a signal can then stop the iterator, but not the body of the caller's loop.
    """
    with contextlib.suppress(StopIteration):
        while True:
            yield interruptible(next, items)


def _guard_of_this_thread() -> _SignalGuard | None:
    """Return the active guard in the main thread, and None in any other thread."""
    return _active_guard if threading.current_thread() is threading.main_thread() else None


def _is_fragile(frame: FrameType | None) -> bool:
    """Return whether raising an exception in `frame` could leave something in a broken state.

    A frame is fragile if it is an `__enter__` or `__exit__` method. It is also fragile if it, or
    any of its callers, belongs to `_FRAGILE_MODULES` or to this module. The search through the
    callers stops at the nearest `interruptible`, which declares its work to be safe to stop.
    """
    if frame and frame.f_code.co_name in _FRAGILE_FUNCTIONS:
        return True
    while frame and frame.f_code is not interruptible.__code__:
        module = frame.f_globals.get("__name__")
        if module in _FRAGILE_MODULES or module == __name__:
            return True
        frame = frame.f_back
    return False
