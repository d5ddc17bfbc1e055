"""An interrupt ends a write, and leaves a whole output or none."""

import contextlib
import faulthandler
import importlib
import os
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ers_wsc.export import _netcdf, convert
from ers_wsc.export._provenance import Coverage
from tests.export.interrupting import SIGNALS, WRITERS, Rig, contents, usual_handlers

# An interrupt between opening a file and storing the file object leaves Python to close it.
pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")
needs_sighup = pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs SIGHUP")
DELICATE = ("contextlib", "tempfile", "shutil", "threading", "weakref", "concurrent", "queue")


@pytest.fixture(autouse=True)
def no_hang():
    faulthandler.dump_traceback_later(300, exit=True, file=sys.__stderr__)
    with usual_handlers():
        yield
    faulthandler.cancel_dump_traceback_later()


@pytest.fixture
def midway(monkeypatch):
    """Arrange for a function to be called while `convert` decodes its products."""

    def install(action):
        add = Coverage.add
        monkeypatch.setattr(Coverage, "add", lambda *arguments: (action(), add(*arguments)))

    return install


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.usefixtures("no_waiting_for_the_disk")
def test_a_signal_at_any_call(tmp_path, monkeypatch, writer):
    if writer.startswith("plot"):  # Land and grid lines would make most of the calls.
        for layer in ("draw_land", "draw_graticule"):
            monkeypatch.setattr(f"ers_wsc.plot._map.{layer}", lambda *_: None)
    rig = Rig(writer, tmp_path)
    # Most calls are inside libraries, so the few that matter most are sampled separately.
    groups = [
        sorted(site for site in rig.calls if site[0].startswith(modules))
        for modules in ("", DELICATE, "contextlib", "ers_wsc.export")
    ]
    came = []

    @settings(max_examples={"plot": 2, "grid": 4, "passes": 6}.get(rig.command, 8))
    @given(st.randoms(use_true_random=True))
    def check(random):
        site = random.choice(random.choice(groups))
        options = {
            "has_earlier": random.random() < 0.5,
            "again_after": random.choice([None, random.randrange(20), random.randrange(200)]),
        }
        occurrence = random.randrange(rig.calls[site])
        came.append(rig.interrupt(site, occurrence, random.choice(SIGNALS), **options))

    check()
    assert any(came)
    if rig.command == "python":
        # A lock that was left held may be reentrant, so only another thread would block on it.
        with ThreadPoolExecutor(1) as thread:
            assert thread.submit(rig.write).result() == 0
        assert contents(rig.folder) == rig.whole


def in_a_finaliser():
    weakref.finalize(set(), signal.raise_signal, signal.SIGINT)


def swallowed():
    with contextlib.suppress(BaseException):
        signal.raise_signal(signal.SIGINT)


def made_into_another_error():
    try:
        signal.raise_signal(signal.SIGINT)
    except BaseException as error:
        raise ImportError("initialization failed") from error


def swallowed_before_a_long_wait():
    swallowed()
    threading.Event().wait()


@pytest.mark.parametrize(
    "action", [in_a_finaliser, swallowed, made_into_another_error, swallowed_before_a_long_wait]
)
def test_an_interrupt_is_never_lost(tmp_path, folder, midway, action):
    midway(action)
    with pytest.raises(KeyboardInterrupt):
        convert(folder, tmp_path / "out.nc")
    assert list(tmp_path.iterdir()) == [folder]


def test_a_lock_that_is_being_taken_is_not_left_behind(tmp_path, folder, midway):
    lock = threading.Lock()

    class Locked:
        def __enter__(self):
            lock.acquire()
            signal.raise_signal(signal.SIGINT)

        def __exit__(self, *_):
            lock.release()

    def action():
        with Locked():
            pass

    midway(action)
    with pytest.raises(KeyboardInterrupt):
        convert(folder, tmp_path / "out.nc")
    assert not lock.locked()


def test_an_import_is_not_cut_short(tmp_path, folder, midway, monkeypatch):
    (tmp_path / "slow_library.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)")
    monkeypatch.syspath_prepend(tmp_path)
    midway(lambda: importlib.import_module("slow_library"))
    with pytest.raises(KeyboardInterrupt):
        convert(folder, tmp_path / "out.nc")
    assert sys.modules.pop("slow_library", None)


def test_a_handler_that_raises_nothing_stops_nothing(tmp_path, folder, midway):
    seen = []
    signal.signal(signal.SIGTERM, lambda number, _: seen.append(number))
    midway(lambda: signal.raise_signal(signal.SIGTERM))
    assert (convert(folder, tmp_path / "out.nc"), seen) == (12, [signal.SIGTERM])


@needs_sighup
def test_nohup_is_respected(tmp_path, folder, cli, midway):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    midway(lambda: signal.raise_signal(signal.SIGHUP))
    assert cli("convert", folder, "-o", tmp_path / "out.nc")[0] == 0


def test_a_write_in_another_thread_goes_on(tmp_path, folder, midway):
    def action():
        if threading.current_thread() is threading.main_thread():
            with contextlib.suppress(KeyboardInterrupt), ThreadPoolExecutor(1) as thread:
                try:
                    signal.raise_signal(signal.SIGINT)
                finally:
                    thread.submit(convert, folder, tmp_path / "other.nc")

    midway(action)
    with pytest.raises(KeyboardInterrupt):
        convert(folder, tmp_path / "out.nc")
    assert sorted(tmp_path.iterdir()) == [tmp_path / "other.nc", folder]


@needs_sighup
def test_a_terminal_that_is_gone(tmp_path, folder):
    code = """if True:
        import os, signal, sys
        from ers_wsc._cli import main
        from ers_wsc.export import _tape
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        terminal, line = os.openpty()
        os.dup2(line, 1), os.dup2(line, 2)
        _tape.agreeing_entries = lambda _: (os.close(terminal), signal.raise_signal(signal.SIGHUP))
        sys.exit(main())
    """
    command = [sys.executable, "-c", code, "extract", folder, "-o", tmp_path / "out"]
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run(command, env=environment, capture_output=True, check=False)
    assert done.returncode == 129
    assert list(tmp_path.iterdir()) == [folder]


def test_netcdf_calls_hold_the_lock_of_xarray(tmp_path):
    """The writer looks this lock up by name, and would silently skip it if it were renamed."""
    from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

    # In xarray 2025.9 the combined lock always says that it is locked, so check its parts.
    with _netcdf._library(tmp_path / "out.nc"):
        assert {lock.locked() for lock in NETCDF4_PYTHON_LOCK.locks} == {True}
    assert {lock.locked() for lock in NETCDF4_PYTHON_LOCK.locks} == {False}
