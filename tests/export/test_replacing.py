"""Test what `--overwrite` refuses to replace, and what a failed write reports."""

import errno
import io
import subprocess
import sys
from pathlib import Path

import netCDF4
import pytest

import ers_wsc
from ers_wsc.export import convert
from tests.export.interrupting import contents
from tests.support import at, tarred, write, zipped
from tools.tapes.tape_builder import DATA, LEADER

pytestmark = pytest.mark.usefixtures("no_waiting_for_the_disk")
OUTPUTS = [("convert", "x.csv"), ("grid", "x.nc"), ("plot", "x.png")]


@pytest.mark.parametrize(("command", "name"), OUTPUTS)
@pytest.mark.parametrize("form", ["data", "leader", "zip", "tgz"])
def test_an_input_is_not_replaced(tmp_path, files, cli, monkeypatch, command, name, form):
    monkeypatch.chdir(tmp_path)
    role = {"data": DATA, "leader": LEADER}.get(form)
    if role:
        files[name] = files.pop(role)
    else:
        files = {name: zipped(files) if form == "zip" else tarred(files, "gz")}
    path = write(tmp_path / "in", files) / name
    Path(name).symlink_to(path)
    Path("link").symlink_to("in")
    sources = ["in", f"link/{name}", path.as_uri(), f"simplecache::file://{path.parent}"]
    if not role:
        sources += [name, f"{'zip' if form == 'zip' else 'tar'}://::{path.as_uri()}"]
    for source in sources:
        for output in (path, name, f"link/../link/{name}"):
            status, _, error = cli(command, source, "-o", output, "--overwrite")
            assert (status, "is one of the inputs" in error) == (2, True), source
    assert contents(tmp_path / "in") == files


def test_an_open_input_is_not_replaced(tmp_path, files):
    path = write(tmp_path, {"x.nc": zipped(files)}) / "x.nc"
    with path.open("rb") as file:
        for source in (file, ers_wsc.open(path), ers_wsc.find_tapes(path)):
            with pytest.raises(ValueError, match="is one of the inputs"):
                convert(source, path, overwrite=True)


@pytest.mark.parametrize(
    ("command", "name", "inner"),
    [
        ("convert", "x.zarr", "kept/tape.zip"),
        ("grid", "x.zarr", "tape.zip"),
        ("passes", "x", "19930314T000000.000Z_ers1_ascending.nc"),
    ],
)
def test_a_folder_with_an_input_is_not_replaced(tmp_path, files, cli, command, name, inner):
    held = {inner: zipped(files)} | ({".zgroup": b"{}"} if "." in name else {})
    out = write(tmp_path / name, held)
    (tmp_path / "link").symlink_to(out / inner)
    for source in (tmp_path, out / inner, tmp_path / "link"):
        status, _, error = cli(command, source, "-o", out, "--overwrite")
        assert (status, "contains one of the inputs" in error) == (2, True)
    assert (out / inner).read_bytes() == held[inner]


@pytest.mark.parametrize("name", ["x.nc", "x.zarr", "x.parquet", "x.csv"])
def test_an_earlier_output_among_the_inputs_is_replaced(folder, cli, name):
    for _ in range(2):
        assert cli("convert", folder, "-o", folder / name, "--overwrite")[::2] == (0, "")
    assert cli("convert", *folder.iterdir(), "-o", folder / name, "--overwrite")[0] == 0


def test_a_hard_link_to_an_input_is_replaced_and_the_input_stays(tmp_path, folder, files):
    (tmp_path / "x.csv").hardlink_to(folder / DATA)
    assert convert(folder, tmp_path / "x.csv", overwrite=True) == 12
    assert contents(folder) == files


@pytest.mark.parametrize("command", ["convert", "grid", "passes", "plot", "extract"])
@pytest.mark.parametrize("path", ["x.nc", "a/x.png", "x.nc?key=secret", ""])
@pytest.mark.parametrize("start", ["ftp://", "ftp:/", "simplecache::ftp://"])
def test_an_output_url_shows_no_password(folder, cli, command, start, path):
    status, _, error = cli(command, folder, "-o", f"{start}me:secret@127.0.0.1/{path}")
    assert (status, "secret" in error, "must be a local path" in error) == (2, False, True)


def test_netcdf_on_a_mount_without_locks(tmp_path, folder, monkeypatch):
    def denied(name, _):
        raise PermissionError(errno.EACCES, "Permission denied", str(name))

    monkeypatch.setattr(netCDF4, "Dataset", denied)
    with pytest.raises(OSError, match="HDF5_USE_FILE_LOCKING=FALSE"):
        convert(folder, tmp_path / "out.nc")
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
@pytest.mark.parametrize("limit", [0, 5_000, 50_000, 150_000])
def test_netcdf_without_room_says_so_and_takes_none(tmp_path, folder, limit):
    """A limit on file size simulates a full disk.

    The library may write to an abandoned file again when the file is garbage collected. Each limit
    therefore has its own process, which checks while the error still refers to the file.
    """
    code = f"""if True:
        import gc, glob, os, resource
        from ers_wsc.export import convert
        resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, resource.RLIM_INFINITY))
        try:
            convert("tape", "out.nc")
        except OSError as error:
            gc.collect()
            held = [f for f in glob.glob("/proc/self/fd/*") if "d.nc" in os.path.realpath(f)]
            print(error.strerror, sum(os.stat(file).st_blocks for file in held))
    """
    said = subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True)
    assert said == "was not written: File too large 0\n"


def test_a_salvage_with_no_leader_blames_no_entry(tmp_path, files, cli):
    for number, end in enumerate([at(3), at(3, 9), at(3, 5000), at(4) - 3]):
        cut = write(tmp_path / f"cut{number}", {DATA: files[DATA][:end]})
        status, _, error = cli("extract", cut, "-o", tmp_path / f"out{number}", "--salvage")
        assert (status, "entry" in error) == (0, False)


@pytest.mark.parametrize(
    ("command", "last"),
    [
        ("extract -o out", "Tape 1 of 1"),
        ("extract -o out --merge", "Products written: 0 of 12"),
        ("plot -o out.png", "Products drawn: 0 of 12"),
        ("assumptions", "Tape 1 of 1"),
    ],
)
def test_progress_on_a_terminal(tmp_path, folder, cli, monkeypatch, command, last):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ers_wsc._cli.progress._INTERVAL", -1)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Terminal())
        patch.setattr(sys, "stderr", screen := sys.stdout)
        assert cli(*command.split(), "--", folder)[0] == 0
    assert screen.getvalue().startswith("\rFiles examined: 1\x1b[K")
    assert f"\r{last}\x1b[K\r\x1b[K" in screen.getvalue()
