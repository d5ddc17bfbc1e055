"""Outputs appear whole or not at all, and nothing else is destroyed."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from ers_wsc.export import convert, write_tape
from ers_wsc.export._staging import check_target, staged
from tests.support import expected
from tools.tapes.tape_builder import SyntheticTape, random_products


def is_ours(name):
    return name.endswith(".out")


def fill(target, *names, overwrite=False):
    with staged(target, overwrite=overwrite, ours=is_ours) as draft:
        draft.mkdir()
        for name in names:
            (draft / name).write_text(" ".join(names))


def held(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_new_or_empty_folder_needs_no_flag(tmp_path):
    (tmp_path / "empty").mkdir(0o700)
    for name in ("new", "empty"):
        fill(f"{tmp_path}/{name}/", "a.out")
        assert held(tmp_path / name) == {"a.out": "a.out"}
    assert (tmp_path / "empty").stat().st_mode & 0o777 == 0o700
    assert len(list(tmp_path.iterdir())) == 2


def test_an_earlier_output_is_replaced_whole_and_only_when_asked(tmp_path):
    fill(tmp_path, "a.out", "b.out")
    with pytest.raises(FileExistsError, match="--overwrite"):
        fill(tmp_path, "b.out")
    fill(tmp_path, "b.out", overwrite=True)
    assert held(tmp_path) == {"b.out": "b.out"}


@pytest.mark.parametrize("overwrite", [False, True])
@pytest.mark.parametrize("name", ["thesis.tex", ".hidden", "folder.out/thesis.tex"])
def test_a_folder_with_anything_else_is_kept(tmp_path, name, overwrite):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("precious")
    with pytest.raises(
        FileExistsError, match=f"contains {Path(name).parts[0]}.*new or empty folder"
    ):
        fill(tmp_path, "a.out", overwrite=overwrite)
    assert (tmp_path / name).read_text() == "precious"


def test_a_file_that_appears_during_the_writing_is_kept(tmp_path):
    def write():
        with staged(tmp_path, overwrite=True, ours=is_ours) as draft:
            draft.mkdir()
            (tmp_path / "thesis.tex").write_text("precious")

    with pytest.raises(FileExistsError, match="thesis"):
        write()
    assert held(tmp_path) == {"thesis.tex": "precious"}


def test_a_file_or_broken_link_is_not_replaced_by_a_folder(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "link").symlink_to("nowhere")
    for name in ("file", "link"):
        with pytest.raises(FileExistsError, match="is not a folder"):
            fill(tmp_path / name, "a.out", overwrite=True)


def test_the_current_folder_and_a_link_stay_what_they_are(tmp_path, monkeypatch):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to("real")
    monkeypatch.chdir(tmp_path / "real")
    fill(".", "a.out")
    assert held(Path()) == {"a.out": "a.out"}
    fill("../link", "b.out", overwrite=True)
    assert held(Path()) == {"b.out": "b.out"}
    assert (tmp_path / "link").is_symlink()


@pytest.mark.parametrize("failing_move", range(4))
def test_an_interrupted_replacement_is_undone(tmp_path, monkeypatch, failing_move):
    fill(tmp_path, "a.out", "b.out")
    before, rename, moves = held(tmp_path), Path.rename, iter(range(99))

    def interrupted(source, destination):
        rename(source, destination)
        if next(moves) == failing_move:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        fill(tmp_path, "b.out", "c.out", overwrite=True)
    assert held(tmp_path) == before


def test_a_disk_found_full_at_the_sync_leaves_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="was not written: No space") as caught:
        fill(tmp_path / "new", "a.out")
    assert (caught.value.filename, held(tmp_path)) == (str(tmp_path / "new"), {})


@pytest.mark.parametrize(
    "name",
    ["n" * 252 + ".nc", "a." + "n" * 253, "12:30.nc", "a::b.nc", "[a].nc", "\udcff.nc", "~no.nc"],
    ids=["long", "long suffix", "colon", "colons", "brackets", "not UTF-8", "tilde"],
)
def test_any_name_that_the_system_allows(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with staged(name, overwrite=False) as draft:
        assert (draft.is_absolute(), draft.suffix) == (True, Path(name).suffix)
        draft.write_text("whole")
    assert held(tmp_path) == {name: "whole"}
    Path(name).unlink()
    fill(name, "a.out")
    fill(name, "b.out", overwrite=True)
    assert held(tmp_path / name) == {"b.out": "b.out"}


@pytest.mark.parametrize("output", [None, 3, ["a.nc"]])
def test_an_output_that_is_not_a_path(output):
    with pytest.raises(TypeError, match="must be a path"):
        check_target(output, overwrite=True)


def test_an_empty_path_is_not_the_current_folder():
    with pytest.raises(ValueError, match="empty"):
        check_target("", overwrite=True, ours=is_ours)


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_an_output_is_written_through_a_link_and_keeps_its_mode(
    tmp_path, folder, other_files, suffix
):
    real, link = tmp_path / f"store/real{suffix}", tmp_path / f"link{suffix}"
    real.parent.mkdir()
    link.symlink_to(real)
    convert(io.BytesIO(b"".join(other_files.values())), real)
    mode = 0o700 if real.is_dir() else 0o600
    real.chmod(mode)
    convert(folder, link, overwrite=True)
    assert link.is_symlink()
    assert (xr.load_dataset(real).sizes["product"], real.stat().st_mode & 0o777) == (12, mode)


def test_the_files_of_a_tape_keep_their_modes(tmp_path, folder):
    write_tape(folder, tmp_path / "out")
    (tmp_path / "out/DAT_01.001").chmod(0o600)
    write_tape(folder, tmp_path / "out", overwrite=True)
    assert (tmp_path / "out/DAT_01.001").stat().st_mode & 0o777 == 0o600


def test_netcdf_is_written_from_several_threads(tmp_path):
    """The writes run in a separate process, because a thread conflict in HDF5 would kill it."""
    counts = [30 + 7 * number for number in range(8)]
    for number, count in enumerate(counts):
        SyntheticTape(random_products(count, seed=number)).write(tmp_path / str(number))
    code = """if True:
        import dask, xarray
        from ers_wsc.export import convert
        convert("0", "first.nc")
        other = xarray.open_dataset("first.nc", chunks={"product": 1}).sigma0.sum()
        jobs = [dask.delayed(convert)(str(n % 8), f"{n}.nc") for n in range(16)]
        dask.compute(*jobs, other, scheduler="threads", num_workers=8)
    """
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    for number, count in enumerate(counts):
        wanted = expected(random_products(count, seed=number))["kp"]
        np.testing.assert_array_equal(xr.load_dataset(tmp_path / f"{number}.nc").kp, wanted)
