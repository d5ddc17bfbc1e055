"""An overwrite keeps everyone's access or gives a warning. A first output is like any new file."""

import errno
import itertools
import os
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

import ers_wsc
from ers_wsc.export import _staging, convert, write_tape
from tests.analysis.stations import said_by
from tests.export.interrupting import contents
from tests.support import needs
from tools.tapes.tape_builder import DATA

pytestmark = pytest.mark.usefixtures("no_waiting_for_the_disk")
NAMES = ["out.csv", "out.zarr", "out"]
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="acts as other users")


def refuse(*_, **__):
    raise PermissionError(errno.EPERM, "Operation not permitted")


def write_output(source, out):
    return (convert if out.suffix else write_tape)(source, out, overwrite=True)


def all_in(out):
    return [out, *sorted(out.rglob("*"))]


def access_of(*paths):
    """Describe the owner, group, mode and ACLs as `getfacl` prints them."""
    said = subprocess.check_output(["getfacl", "-n", "-p", *paths], text=True)
    return {block.partition("\n")[2] for block in said.strip().split("\n\n")}


def can_read(path, user, group=None):
    done = subprocess.run(
        ["cat", path],
        user=user,
        group=group or user,
        extra_groups=[],
        capture_output=True,
        check=False,
    )
    return done.returncode == 0


@pytest.fixture
def shared():
    """Yield a folder that other users can access, unlike pytest's temporary folders."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def other_group():
    groups = [4321] if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    return min(groups) if groups else pytest.skip("needs a second group")


@pytest.mark.parametrize("name", NAMES)
def test_a_mount_that_refuses_chmod(tmp_path, folder, monkeypatch, name):
    write_output(ers_wsc.open(folder)[:1], tmp_path / name)
    monkeypatch.setattr(Path, "chmod", refuse)
    before = contents(tmp_path)
    assert write_output(folder, tmp_path / name) == 12
    assert contents(tmp_path) != before


def test_a_mode_that_cannot_be_kept_is_warned_of(tmp_path, folder, monkeypatch):
    (tmp_path / "out.csv").touch()
    (tmp_path / "out.csv").chmod(0o610)
    monkeypatch.setattr(Path, "chmod", refuse)
    with pytest.warns(ers_wsc.TapeWarning, match="earlier output's mode 610"):
        convert(folder, tmp_path / "out.csv", overwrite=True)


@pytest.mark.parametrize("name", NAMES)
def test_the_group_is_kept(tmp_path, folder, other_group, name):
    out = tmp_path / name
    if name == "out":
        write_tape(folder, out)
    else:
        convert(folder, out, variables=["kp"])
    for path in all_in(out):
        os.chown(path, -1, other_group)
    write_output(folder, out)
    assert {path.stat().st_gid for path in all_in(out)} == {other_group}


def test_a_lost_group_is_warned_of_if_it_matters(tmp_path, folder, other_group, monkeypatch):
    for name, mode in (("open.csv", 0o644), ("shared.csv", 0o640)):
        (tmp_path / name).touch()
        (tmp_path / name).chmod(mode)
        os.chown(tmp_path / name, -1, other_group)
    monkeypatch.setattr(os, "chown", refuse)
    convert(folder, tmp_path / "open.csv", overwrite=True)
    with pytest.warns(ers_wsc.TapeWarning, match=f"earlier output's group {other_group}"):
        convert(folder, tmp_path / "shared.csv", overwrite=True)


@needs_root
@needs("setfacl")
@pytest.mark.parametrize("name", NAMES)
def test_an_acl_is_kept(shared, folder, name):
    write_output(folder, out := shared / name)
    subprocess.run(["chmod", "-R", "go=", out], check=True)
    subprocess.run(["setfacl", "-R", "-m", "u:2001:rwX", out], check=True)
    before = access_of(*all_in(out))
    write_output(folder, out)
    assert access_of(*all_in(out)) == before
    file = max(all_in(out), key=Path.is_file)
    assert can_read(file, 2001)
    assert not can_read(file, 2002, group=file.stat().st_gid)


@needs_root
@needs("setfacl")
def test_the_folders_default_acl_is_not_added_to_a_private_file(shared, folder):
    write_output(folder, out := shared / "out.csv")
    out.chmod(0o640)
    subprocess.run(["setfacl", "-d", "-m", "u:2001:rwX", shared], check=True)
    write_output(folder, out)
    assert not can_read(out, 2001)


@needs("setfacl")
def test_a_lost_acl_is_warned_of(tmp_path, folder, monkeypatch):
    write_output(folder, out := tmp_path / "out.csv")
    subprocess.run(["setfacl", "-m", "u:2001:rw", out], check=True)
    monkeypatch.setattr(os, "setxattr", refuse)
    with pytest.warns(ers_wsc.TapeWarning, match="ACL"):
        write_output(folder, out)


@needs_root
@pytest.mark.parametrize("name", NAMES)
def test_the_owner_is_kept_or_warned_of(shared, folder, monkeypatch, name):
    write_output(folder, out := shared / name)
    subprocess.run(["chmod", "-R", "go=", out], check=True)
    subprocess.run(["chown", "-R", "2001", out], check=True)
    write_output(folder, out)
    assert all(can_read(path, 2001) for path in all_in(out) if path.is_file())
    monkeypatch.setattr(os, "chown", refuse)
    with pytest.warns(ers_wsc.TapeWarning, match="earlier output's owner 2001"):
        write_output(folder, out)


@pytest.mark.parametrize("command", ["passes", "convert", "extract"])
def test_added_files_are_like_those_that_they_join(tmp_path, folder, cli, other_group, command):
    out = tmp_path / ("out.zarr" if command == "convert" else "out")
    fewer = ["--variables", "kp"] if command == "convert" else ["--during", "1993-03-14T00:03"]
    assert cli(command, folder, "-o", out, *fewer)[0] == 0
    if command == "extract":
        (out / DATA).unlink()
    before = all_in(out)
    for path in before:
        os.chown(path, -1, other_group)
        path.chmod(0o750 if path.is_dir() else 0o640)
    assert cli(command, folder, "-o", out, "--overwrite")[::2] == (0, "")
    assert set(all_in(out)) - set(before)
    for path in all_in(out):
        assert path.stat().st_gid == other_group
        assert stat.S_IMODE(path.stat().st_mode) == (0o750 if path.is_dir() else 0o640)


@pytest.mark.parametrize(
    ("modes", "shared_mode"),
    [
        ((0o664, 0o600, 0o644), 0o600),
        ((0o660, 0o660, 0o444), 0o440),
        ((0o640, 0o604, 0o666), 0o600),
    ],
)
def test_an_added_file_gets_what_all_modes_allow_and_a_warning(
    tmp_path, folder, modes, shared_mode
):
    write_tape(folder, out := tmp_path / "out")
    (out / DATA).unlink()
    for path, mode in zip(sorted(out.iterdir()), modes, strict=True):
        path.chmod(mode)
    with pytest.warns(ers_wsc.TapeWarning, match="the earlier files differ") as caught:
        write_output(folder, out)
    assert stat.S_IMODE((out / DATA).stat().st_mode) == shared_mode
    assert caught[0].filename == __file__


@needs_root
@needs("setfacl")
@pytest.mark.parametrize("name", ["out", "out.zarr"])
@pytest.mark.parametrize("shut_out", ["chgrp 4321", "setfacl -m u:2001:-", "chmod 600"])
def test_who_could_not_read_an_earlier_file_cannot_read_an_added_file(
    shared, folder, name, shut_out
):
    if name == "out":
        write_tape(folder, out := shared / name)
        (out / DATA).unlink()
    else:
        convert(folder, out := shared / name, variables=["kp"])
    subprocess.run(f"chgrp -R 2001 {out}; chmod -R u=rwX,g=rX,o= {out}", shell=True, check=True)
    before = all_in(out)
    subprocess.run([*shut_out.split(), before[-1]], check=True)
    assert not can_read(before[-1], 2001)
    with pytest.warns(ers_wsc.TapeWarning, match="the earlier files differ"):
        write_output(folder, out)
    added = [path for path in all_in(out) if path.is_file() and path not in before]
    assert {can_read(path, 2001) for path in added[:5]} == {False}


def test_another_group_does_not_get_the_rights_of_a_lost_group(
    tmp_path, folder, other_group, monkeypatch
):
    write_tape(folder, out := tmp_path / "out")
    (out / DATA).unlink()
    for path in out.iterdir():
        os.chown(path, -1, other_group)
        path.chmod(0o664)
    monkeypatch.setattr(os, "chown", refuse)
    with pytest.warns(ers_wsc.TapeWarning, match=f"group {other_group} and mode 664"):
        write_output(folder, out)
    assert {stat.S_IMODE(path.stat().st_mode) for path in out.iterdir()} == {0o644}


def test_a_lost_setgid_bit_is_warned_of(tmp_path, folder, monkeypatch):
    write_output(folder, out := tmp_path / "out.zarr")
    out.chmod(0o2775)
    # The system silently clears this bit for a user who is not in the group.
    monkeypatch.setattr(Path, "chmod", lambda path, mode: os.chmod(path, mode & ~stat.S_ISGID))
    with pytest.warns(ers_wsc.TapeWarning, match="mode 2775"):
        write_output(folder, out)


@pytest.mark.parametrize("code", [errno.EACCES, errno.EBUSY])
@pytest.mark.parametrize(("command", "name"), [("convert", "out.zarr"), ("extract", "out")])
def test_an_earlier_output_that_cannot_be_deleted_is_no_failure(
    tmp_path, folder, cli, monkeypatch, command, name, code
):
    def unlink(path, **options):
        if str(path).endswith((DATA, ".zgroup")):
            raise OSError(code, os.strerror(code), path)
        real_unlink(path, **options)

    out, real_unlink = tmp_path / name, os.unlink
    write_output(folder, out)
    whole = contents(out)
    write_output(ers_wsc.open(folder)[:1], out)
    with monkeypatch.context() as patch:
        patch.setattr(os, "unlink", unlink)
        patch.setattr(os, "chmod", refuse)
        status, _, said = cli(command, folder, "-o", out, "--overwrite")
    [leftover] = tmp_path.rglob(".ers-wsc-partial-*")
    assert (status, f"was written, but {leftover} could not be deleted" in said) == (0, True)
    assert contents(out).items() >= whole.items()


def test_a_store_in_place_of_a_file_is_warned_of(tmp_path, folder):
    (tmp_path / "out.zarr").touch(0o600)
    with pytest.warns(ers_wsc.TapeWarning, match="one of the two is a folder"):
        write_output(folder, tmp_path / "out.zarr")


@needs("setfacl")
@pytest.mark.parametrize("name", NAMES)
def test_a_first_output_is_like_any_new_file(tmp_path, folder, other_group, name):
    (home := tmp_path / "home").mkdir()
    os.chown(home, -1, other_group)
    home.chmod(0o2770)
    subprocess.run(["setfacl", "-d", "-m", "u:2001:rX", home], check=True)
    (home / "folder").mkdir()
    (home / "file").touch()
    write_output(folder, home / name)
    for path in all_in(home / name):
        assert access_of(path) == access_of(home / ("folder" if path.is_dir() else "file"))


@pytest.mark.parametrize("is_windows", [False, True])
def test_a_draft_is_private_only_for_an_overwrite_on_unix(tmp_path, monkeypatch, is_windows):
    """On Windows, a file that was made in a private folder stays private when it is moved."""
    monkeypatch.setattr(_staging, "IS_WINDOWS", is_windows)
    (tmp_path / "usual").mkdir()
    usual = stat.S_IMODE((tmp_path / "usual").stat().st_mode)
    for wanted in (usual, usual if is_windows else 0o700):
        with _staging.staged(tmp_path / "out.csv", overwrite=True) as draft:
            assert stat.S_IMODE(draft.parent.stat().st_mode) == wanted
            draft.touch()


@needs_root
@needs("setfacl")
@pytest.mark.parametrize("refused", [["chown"], ["setxattr"], ["chown", "setxattr"]], ids=str)
@pytest.mark.parametrize(
    ("mode", "acl"),
    [
        (0o640, "u:2001:r"),
        (0o600, "u:2001:r"),
        (0o644, "u:2001:r,u:2002:-"),
        (0o644, "u:2001:r,g:2003:-"),
        (0o604, "u:2001:r"),
        (0o604, None),
    ],
)
def test_nobody_gains_access_whatever_is_refused(shared, folder, monkeypatch, refused, mode, acl):
    def readers():
        people = itertools.product((2001, 2002, 2004), (os.getegid(), 4321, 2003, 2005))
        return {person for person in people if can_read(out, *person)}

    write_output(folder, out := shared / "out.csv")
    os.chown(out, -1, 4321)
    out.chmod(mode)
    if acl:
        subprocess.run(["setfacl", "-m", acl, out], check=True)
    before = readers()
    for name in refused:
        monkeypatch.setattr(os, name, refuse)
    said = said_by(write_output, folder, out)[1]
    assert readers() <= before
    assert bool(said) == bool(acl or "chown" in refused)
    if acl and refused == ["chown"]:
        assert can_read(out, 2001)
