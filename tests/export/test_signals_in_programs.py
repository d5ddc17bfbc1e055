"""Test what a shell script, or a Python program with its own handlers, sees after a signal."""

import os
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.support import needs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix signals")
COMMAND = str(Path(sys.executable).with_name("ers-wsc"))


def with_default_sigint():
    """A shell starts a background job, such as these tests, with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(command, **options):
    return subprocess.Popen(command, preexec_fn=with_default_sigint, **options)


@needs("bash", "setsid")
def test_ctrl_c_stops_a_shell_loop(tmp_path, folder):
    """The second input is a pipe, so the command waits there until we press Ctrl-C."""
    os.mkfifo(tmp_path / "pipe")
    convert = f"{shlex.quote(COMMAND)} convert $input -o $input.csv"
    (tmp_path / "third").symlink_to(folder)
    (tmp_path / "script").write_text(f"for input in tape pipe third; do {convert}; done")
    keyboard, terminal = os.openpty()
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], terminal)
    with start(["setsid", "--ctty", "bash", "script"], cwd=tmp_path, **streams) as shell:
        with (tmp_path / "pipe").open("wb"):  # This returns when the command has opened the pipe.
            os.write(keyboard, b"\x03")
            status = shell.wait(120)
        screen = os.read(keyboard, 1 << 16)
    os.close(keyboard)
    os.close(terminal)
    assert status == -signal.SIGINT
    assert [path.name for path in tmp_path.glob("*.csv")] == ["tape.csv"]
    assert b"Traceback" not in screen


@pytest.mark.parametrize(
    ("name", "status"), [("SIGINT", -signal.SIGINT), ("SIGTERM", 143), ("SIGHUP", 129)]
)
def test_how_a_command_ends_after_its_clean_up(tmp_path, folder, name, status):
    code = f"""if True:
        import atexit, signal, sys
        from ers_wsc._cli import main
        from ers_wsc.export import _tape
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        def midway(_):
            atexit.register(print, "a library cleaned up", flush=True)
            signal.raise_signal(signal.{name})
        _tape.agreeing_entries = midway
        sys.exit(main())
    """
    command = [sys.executable, "-c", code, "extract", folder, "-o", tmp_path / "out"]
    with start(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.communicate()[0] == b"a library cleaned up\n"
    assert process.returncode == status
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize("successor", ["signal.SIG_DFL", "signal.SIG_IGN", "print"])
def test_a_program_never_sees_a_second_signal(tmp_path, folder, successor):
    """A library swallows the exit and then waits, so only a resent signal can end the write."""
    code = f"""if True:
        import contextlib, os, signal, sys, threading
        from ers_wsc.export import _tape, write_tape
        def handler(number, frame):
            signal.signal(number, {successor})
            sys.exit(7)
        def midway(_):
            with contextlib.suppress(SystemExit):
                signal.raise_signal(signal.SIGTERM)
            threading.Event().wait(60)
            print("the write went on")
        signal.signal(signal.SIGTERM, handler)
        seen, wakeup = os.pipe()
        os.set_blocking(wakeup, False)
        signal.set_wakeup_fd(wakeup)
        _tape.agreeing_entries = midway
        try:
            write_tape("tape", "out")
        finally:
            print(len(os.read(seen, 99)), signal.set_wakeup_fd(-1) == wakeup)
            print(signal.getsignal(signal.SIGTERM) == {successor})
    """
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (7, "1 True\nTrue\n", "")
    assert list(tmp_path.iterdir()) == [folder]


def test_ctrl_c_while_a_scheduler_has_no_worker(tmp_path, folder):
    from distributed import LocalCluster

    options = {"n_workers": 0, "processes": True, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster:
        command = [COMMAND, "grid", folder, "-o", tmp_path / "out.nc"]
        command += ["--scheduler", cluster.scheduler_address]
        with start(command, stderr=subprocess.PIPE, text=True) as process:
            while process.poll() is None and not cluster.scheduler.tasks:
                threading.Event().wait(0.2)
            process.send_signal(signal.SIGINT)
            [warning] = process.communicate()[1].splitlines()
    assert "has no worker yet" in warning
    assert process.returncode == -signal.SIGINT
    assert list(tmp_path.iterdir()) == [folder]


HOSTS = {
    "runpy": 'runpy.run_module("ers_wsc", run_name="__main__")',
    "script": f'runpy.run_path({COMMAND!r}, run_name="__main__")',
    "IPython": 'IPython.InteractiveShell().run_line_magic("run", "-m ers_wsc extract tape -o out")',
}


@pytest.mark.parametrize("is_interrupted", [False, True])
@pytest.mark.parametrize("host", HOSTS)
def test_a_program_that_runs_a_command_keeps_its_ctrl_c(tmp_path, folder, host, is_interrupted):
    code = f"""if True:
        import contextlib, runpy, signal, IPython
        from ers_wsc.export import _tape
        if {is_interrupted}:
            _tape.agreeing_entries = lambda _: signal.raise_signal(signal.SIGINT)
        with contextlib.suppress(SystemExit):
            {HOSTS[host]}
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            print("still running")
    """
    command = [sys.executable, "-c", code, "extract", "tape", "-o", "out"]
    environment = os.environ | {"IPYTHONDIR": str(tmp_path / "ipython")}
    with start(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as process:
        assert process.communicate()[0].endswith(b"still running\n")
    assert process.returncode == 0
    assert (tmp_path / "out").exists() != is_interrupted


def test_ctrl_c_ends_a_command_that_python_runs_as_a_module(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with start([sys.executable, "-m", "ers_wsc", "info", pipe]) as process, pipe.open("wb"):
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == -signal.SIGINT
