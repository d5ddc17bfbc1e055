"""Test the behaviour that differs on Windows, as far as another system can simulate it."""

import errno
import io
import ntpath
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import ers_wsc
from ers_wsc import _cli
from ers_wsc._cli import arguments
from ers_wsc._sources import resolve
from tests.support import assert_holds, assert_whole, at, tarred, write, zipped
from tools.tapes.tape_builder import DATA

UNIX_CALLS = {
    "os": ["pread", "preadv", "fork", "register_at_fork", "sched_getaffinity"],
    "signal": ["SIGPIPE", "SIGHUP", "SIGKILL", "SIGALRM"],
}
UNIX_MODULES = ["fcntl", "grp", "pwd", "resource", "termios"]
MAIN_WITHOUT_UNIX = f"""
import os, signal, sys
for module, names in {UNIX_CALLS}.items():
    for name in names:
        vars(sys.modules[module]).pop(name, None)
sys.modules.update(dict.fromkeys({UNIX_MODULES}))
from ers_wsc._cli import main
sys.exit(main())
"""


@pytest.fixture(autouse=True)
def like_windows(monkeypatch):
    for name in UNIX_CALLS["os"]:
        monkeypatch.delattr(os, name, raising=False)
    for module in (_cli, arguments, resolve):
        monkeypatch.setattr(module, "IS_WINDOWS", True)


def rewrite(path):
    """Keep the size and the headers, so that only the file's time shows the change."""
    later = path.stat().st_mtime + 10
    with path.open("r+b") as file:
        file.seek(at(0, 5000))
        file.write(b"\1\2")
    os.utime(path, (later, later))


@pytest.mark.parametrize("form", ["folder", "url", "file object", "tar"])
def test_a_file_rewritten_while_open_is_refused(tmp_path, folder, files, products, form):
    path = folder / DATA
    if form in ("file object", "tar"):
        path = write(tmp_path, {"t.tar": tarred(files)}) / "t.tar"
    with path.open("rb") as file:
        sources = {"folder": folder, "url": folder.as_uri(), "file object": file, "tar": path}
        with ers_wsc.open(sources[form]) as tape:
            assert_holds(tape, products)
            rewrite(path)
            with pytest.raises(ers_wsc.FormatError, match="has changed since it was opened"):
                tape.read()


def test_packed_tapes_share_a_temporary_file(tmp_path, files, products, other_files):
    write(tmp_path, {"a.zip": zipped(files), "b.tgz": tarred(other_files, "gz")})
    with ers_wsc.open(tmp_path / "a.zip") as first, ers_wsc.open(tmp_path / "b.tgz") as second:
        assert len(second) == 3
        assert_holds(first, products)


@pytest.mark.parametrize(
    ("url", "path"),
    [
        ("file:///C:/my%20tapes/a", r"C:\my tapes\a"),
        ("file:///c%3A/tapes", r"c:\tapes"),
        ("file:///C|/tapes", r"C:\tapes"),
        ("file://localhost/C:/tapes", r"C:\tapes"),
        ("file://C:/tapes", r"C:\tapes"),
        (r"file://C:\tapes", r"C:\tapes"),
        (r"file:///C:\tapes", r"C:\tapes"),
        ("file:///C:/", "C:\\"),
        ("file://server/share/my%20tapes", r"\\server\share\my tapes"),
        ("file:////server/share/tapes", r"\\server\share\tapes"),
    ],
)
def test_a_file_url_names_a_drive_or_a_share(monkeypatch, url, path):
    # No path is looked up, because looking up a share would use the network.
    paths = SimpleNamespace(abspath=ntpath.normpath, expanduser=str, lexists=lambda _: False)
    monkeypatch.setattr(resolve, "os", SimpleNamespace(path=paths))
    assert resolve._local_path(url.removeprefix("file://")) == path


def test_a_file_url_with_a_drive_opens(monkeypatch, tmp_path, files, products):
    monkeypatch.chdir(tmp_path)
    # On other systems, a folder named C: simulates the drive.
    top = tmp_path.as_posix() if tmp_path.drive else "C:"
    write(tmp_path / top / "my tapes", files | {"../t.zip": zipped(files)})
    assert_whole(f"file:///{top}/my%20tapes", products)
    assert_whole(f"zip://::file:///{top}/t.zip", products)


@pytest.mark.parametrize(
    ("words", "inputs"),
    [
        (["tapes/*"], ["tapes/a", "tapes/b"]),
        (["t*/?", "1993"], ["tapes/a", "tapes/b", "1993"]),
        (["[x]/*"], ["[x]/c"]),
        (["--during", "1993-03", "1993/*"], ["1993/d"]),
        (["https://127.0.0.1/t?sig=*"], ["https://127.0.0.1/t?sig=*"]),
        ([r"\\?\C:\tapes"], [r"\\?\C:\tapes"]),
    ],
)
def test_wildcards_in_inputs_are_expanded(monkeypatch, tmp_path, words, inputs):
    write(tmp_path, dict.fromkeys(["tapes/b", "tapes/a", "[x]/c", "x/e", "1993/d"], b""))
    monkeypatch.chdir(tmp_path)
    parsed = arguments.parse(["plot", "--title", "*", "-o", "map.png", *words])
    assert list(map(os.path.normpath, parsed.inputs)) == list(map(os.path.normpath, inputs))
    assert parsed.title == "*"


def test_a_command_reads_what_wildcards_match(cli, tmp_path, files, other_files):
    write(tmp_path / "a", files)
    write(tmp_path / "b", other_files)
    assert cli("info", tmp_path / "*") == cli("info", tmp_path / "a", tmp_path / "b")
    status, _, error = cli("info", tmp_path / "c*")
    assert status == 2
    assert "c*: No such file" in error


def test_a_closed_pipe_ends_a_command_quietly(cli, monkeypatch, tmp_path, folder):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((tmp_path / "out").open("wb")) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert cli("dump", folder) == (141, "", "")


def test_other_systems_leave_wildcards_to_the_shell(monkeypatch):
    monkeypatch.setattr(arguments, "IS_WINDOWS", False)
    assert arguments.parse(["info", "*"]).inputs == ["*"]


@pytest.mark.parametrize(
    "command",
    ["info", "validate", "dump", "assumptions", "extract -o out", "convert -o out.csv"],
)
def test_commands_need_no_unix_only_call(tmp_path, folder, other_files, command):
    write(tmp_path, {"t.tgz": tarred(other_files, "gz")})
    words = [sys.executable, "-c", MAIN_WITHOUT_UNIX, *command.split(), "--", "tape", "t.tgz"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stdout or any(tmp_path.glob("out*"))
