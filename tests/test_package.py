"""The distributions, installed outside the checkout."""

import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest

from tools import ROOT

pytestmark = pytest.mark.package
TAPE = ROOT / "examples/tape"


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """The sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    return next(folder.glob("*.tar.gz")), next(folder.glob("*.whl"))


@pytest.fixture
def run(tmp_path):
    venv.create(tmp_path / "env", with_pip=True)

    def in_new_environment(program, *arguments):
        command = [tmp_path / "env/bin" / program, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return in_new_environment


def test_contents(dist):
    with tarfile.open(dist[0]) as sdist, zipfile.ZipFile(dist[1]) as wheel:
        listings = sdist.getnames(), wheel.namelist()
    wanted = ["ers_wsc/py.typed", *(f"ksy/{path.name}" for path in (ROOT / "ksy").iterdir())]
    for names in listings:
        assert all(any(name.endswith(ending) for name in names) for ending in wanted)
        assert not any("node_modules" in name for name in names)
    assert {"ers_wsc/ksy/ers_wsc.ksy", "ers_wsc/ksy/ers_uwi.ksy"} <= set(listings[1])


def test_wheel(dist, run, tmp_path):
    assert run("pip", "install", dist[1]).returncode == 0
    assert "Products    12" in run("ers-wsc", "info", TAPE).stdout
    assert run("ers-wsc", "extract", TAPE, "-o", "clean").returncode == 0
    assert "ers-wsc[convert]" in run("ers-wsc", "convert", TAPE, "-o", "a.nc").stderr

    assert run("pip", "install", f"{dist[1]}[all]").returncode == 0
    for command, output in (
        ("convert", "a.nc"),
        ("convert", "a.zarr"),
        ("plot", "a.png"),
        ("grid", "g.nc"),
        ("passes", "p"),
    ):
        done = run("ers-wsc", command, TAPE, "-o", output)
        assert (done.returncode, done.stderr, (tmp_path / output).exists()) == (0, "", True)
    code = f"import xarray; print(xarray.load_dataset({str(TAPE)!r}).sigma0.shape)"
    assert run("python", "-c", code).stdout == "(12, 3, 19, 19)\n"


def test_git_url(run):
    assert run("pip", "install", f"git+{ROOT.as_uri()}").returncode == 0
    assert "Products    12" in run("ers-wsc", "info", TAPE).stdout
