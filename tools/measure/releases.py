"""Take a release's code from this repository's history, and run Python with it."""

import io
import os
import subprocess
import tarfile
import tomllib
from pathlib import Path

from tools import ROOT

COMMITS = {
    "0.1.0": "dc20a19",
    "0.2.0": "91a22ce",
    "0.3.0": "caba484",
    "0.4.0": "4d71e29",
    "0.5.0": "2f8710b",
    "0.6.0": "2750857",
}


class MissingHistoryError(RuntimeError):
    """A shallow clone or an sdist does not hold the released commits."""


def unpack(version: str, folder: Path) -> Path:
    """Write the code of a release into `folder`, laid out as in a checkout."""
    commit = COMMITS[version]
    command = ["git", "-C", ROOT, "archive", commit, "src", "generated", "pyproject.toml"]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode:
        raise MissingHistoryError(
            f"release {version} is commit {commit}, which this clone lacks;"
            f" run `git fetch --unshallow` ({done.stderr.decode().strip()})"
        )
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    _write_metadata(version, folder)
    return folder


def _write_metadata(version: str, checkout: Path) -> None:
    """Otherwise xarray would look for the release's engine where today's code has it."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    engine = project["entry-points"]["xarray.backends"]["ers_wsc"]
    folder = checkout / "src" / f"ers_wsc-{version}.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text(f"Metadata-Version: 2.1\nName: ers-wsc\nVersion: {version}\n")
    (folder / "entry_points.txt").write_text(f"[xarray.backends]\ners_wsc = {engine}\n")


def environment(checkout: Path) -> dict[str, str]:
    """Variables under which Python takes the package from `checkout`, and our tools from here."""
    paths = (checkout / "src", checkout / "generated", ROOT)
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
