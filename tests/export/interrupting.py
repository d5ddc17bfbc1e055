"""Run a writer in this process, and send it a signal at a chosen call."""

import contextlib
import gc
import io
import itertools
import shutil
import signal
import sys
from collections import Counter
from functools import partial

from ers_wsc._cli import main
from ers_wsc.export import convert, write_tape
from ers_wsc.export._permissions import keep_permissions
from tools.tapes.tape_builder import SyntheticTape, random_products

SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
SUFFIXES = (".nc", ".zarr", ".parquet", ".csv")
WRITERS = [
    *(f"convert out{suffix} --variables kp" for suffix in SUFFIXES),
    *(f"grid out{suffix} --resolution 30" for suffix in (".nc", ".zarr")),
    "passes out",
    "plot out.png",
    "extract out",
    *(f"python out{suffix}" for suffix in (*SUFFIXES, "")),
]


def contents(folder):
    return {
        str(path.relative_to(folder)): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


@contextlib.contextmanager
def usual_handlers():
    """Install the default handlers, because a shell starts a background job with Ctrl-C ignored."""
    usual = dict.fromkeys(SIGNALS, signal.SIG_DFL) | {signal.SIGINT: signal.default_int_handler}
    previous = {number: signal.signal(number, handler) for number, handler in usual.items()}
    try:
        yield usual
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def send(number, frame):
    """Do what Python does when a signal arrives in this frame."""
    handler = signal.getsignal(number)
    if not callable(handler):
        raise SystemExit(128 + number)  # The system would end the process, and clean up nothing.
    handler(number, frame)


def site_of(frame, event):
    return frame.f_globals.get("__name__", ""), frame.f_code.co_qualname, event


class Rig:
    """Records a writer's complete output, an earlier output, and the writer's calls."""

    def __init__(self, writer, root):
        self.command, name, *self.options = writer.split()
        self.folder, self._earlier = root / "outputs", root / "earlier"
        self.output = self.folder / name
        self.folder.mkdir()
        self.tape = SyntheticTape(random_products(1, seed=1)).write(root / "other")
        assert self.write() == 0
        self.earlier = contents(shutil.copytree(self.folder, self._earlier))
        self.tape = SyntheticTape(random_products(2)).write(root / "tape")
        self.calls = Counter()

        def count(frame, event, _):
            if event in ("call", "c_return"):  # Python runs a handler at these points.
                self.calls[site_of(frame, event)] += 1

        assert self.write(count) == 0
        self.whole = contents(self.folder)
        assert self.whole != self.earlier

    def write(self, on_call=None):
        """Return the exit status, and keep what went to standard error."""
        words = [self.command, str(self.tape), "-o", str(self.output), "--overwrite", *self.options]
        function = partial(convert, variables=["kp"]) if self.output.suffix else write_tape
        self.errors = io.StringIO()
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(self.errors):
            try:
                try:
                    gc.disable()  # Garbage collection would add calls at random.
                    sys.setprofile(on_call)
                    if self.command != "python":
                        return main(words)
                    function(self.tape, self.output, overwrite=True)
                    return 0
                finally:
                    sys.setprofile(None)
                    sys.settrace(None)
                    gc.enable()
            except KeyboardInterrupt:
                return 130
            except SystemExit as exit_:
                return exit_.code

    def interrupt(self, site, occurrence, number, *, has_earlier, again_after=None):
        """Send a signal at a call, and perhaps another later. Return whether the call ran."""
        shutil.rmtree(self.folder)
        self.folder.mkdir()
        if has_earlier:
            shutil.copytree(self._earlier, self.folder, dirs_exist_ok=True)
        if self.command == "python":
            number = signal.SIGINT
        before, seen, later, was_late = (
            contents(self.folder),
            itertools.count(),
            itertools.count(),
            [],
        )

        is_placing = False

        def first(frame, event, _):
            nonlocal is_placing
            # Once the draft has its permissions, a signal may be too late to stop the write.
            is_placing |= event == "return" and frame.f_code is keep_permissions.__code__
            if site_of(frame, event) == site and next(seen) == occurrence:
                was_late.append(is_placing or self._has_placed(before))
                if again_after is not None:
                    sys.settrace(second)
                send(number, frame)

        def second(frame, *_):
            if next(later) == again_after:
                send(number, frame)

        with usual_handlers() as usual:
            hook = sys.unraisablehook
            status = self.write(first)
            if not was_late:
                return False
            assert sys.unraisablehook is hook
            if self.command == "python" and again_after is None:
                assert {number: signal.getsignal(number) for number in SIGNALS} == usual
        assert (status, self.errors.getvalue()) == (128 + number, "")
        assert contents(self.folder) in ([before, self.whole] if was_late[0] else [before])
        return True

    def _has_placed(self, before):
        return not any(self.folder.rglob(".ers-wsc-partial-*")) and contents(self.folder) != before
