import os
from datetime import datetime

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster, get_task_stream

import ers_wsc
from ers_wsc import _threads as threads
from ers_wsc.analysis import grid
from tests.analysis.brute_force import assert_grid, cells_of, changed, tape_of
from tests.support import expected, tarred, write
from tools.tapes.tape_builder import SyntheticTape, random_products


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def archive(tmp_path):
    """Write eight tapes over March and April, half of them packed, and return their products."""
    products = []
    for index in range(8):
        tape = SyntheticTape(
            random_products(
                6, index, datetime(1993, 3, 31, 20 + index // 2, 27 + 30 * (index % 2))
            ),
            ("big", "little")[index % 2],
        )
        write(
            tmp_path / str(index),
            tape.files() if index % 4 < 2 else {"t.tgz": tarred(tape.files(), "gz")},
        )
        products += tape.products
    return products


def test_worker_processes_read_the_tapes(client, tmp_path, archive):
    assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
    options = {"combine": "nested", "concat_dim": "product", "chunks": {"product": 4}}
    with xr.open_mfdataset(
        ers_wsc.find_tapes(tmp_path), engine="ers_wsc", parallel=True, **options
    ) as cells:
        np.testing.assert_array_equal(
            client.compute(cells.sigma0.data).result(), expected(archive)["sigma0"]
        )
    assert client.submit(threads._limit).result() == 1


def test_a_grid_on_worker_processes(client, tmp_path, archive):
    means = grid(tmp_path, resolution=1, period="month")
    assert list(means.time.dt.month) == [3, 4]
    with get_task_stream(client) as stream:
        assert_grid(means, cells_of(archive), "1", "month")
    assert stream.data
    xr.testing.assert_identical(means.compute(), means.compute(scheduler="synchronous"))


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_the_command_on_a_scheduler(client, tmp_path, archive, cli, monkeypatch, name):
    monkeypatch.chdir(tmp_path)  # The workers keep their own working directory.
    with get_task_stream(client) as stream:
        status, _, said = cli("grid", ".", "-o", name, "--scheduler", client.scheduler.address)
    assert (status, said, bool(stream.data)) == (0, "", True)
    assert_grid(xr.load_dataset(tmp_path / name), cells_of(archive))


def test_a_worker_warns_the_user(client, tmp_path, products, cli):
    folder = tape_of(tmp_path / "tape", [products[0], changed(products[1], latitude=91_000)])
    address = client.scheduler.address
    status, _, said = cli("grid", folder, "-o", tmp_path / "a.nc", "--scheduler", address)
    assert (status, "winds have no valid position and are left out" in said) == (0, True)


@pytest.mark.parametrize("opener", [ers_wsc.open, ers_wsc.open_archive])
@pytest.mark.parametrize("is_packed", [False, True])
def test_a_tape_that_is_opened_again_gives_its_new_values(client, tmp_path, opener, is_packed):
    held = []
    for speed in (10, 20):
        [product] = random_products(1)
        product.cells["wind_speed"][:] = speed
        files = SyntheticTape([product]).files()
        write(tmp_path, {"t.tgz": tarred(files, "gz")} if is_packed else files)
        for path in tmp_path.iterdir():
            os.utime(path, (speed, speed))
        held.append(xr.open_dataset(opener(tmp_path), chunks={}).wind_speed.persist())
        np.testing.assert_allclose(held[-1], expected([product])["wind_speed"])
