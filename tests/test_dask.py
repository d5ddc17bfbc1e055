import os
from datetime import datetime

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import ers_wsc
from ers_wsc._model import threads
from examples.monthly_mean import monthly_mean
from tests.support import expected, tarred, write
from tools.tape_builder import SyntheticTape, random_products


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
    """Eight tapes over March and April, half of them packed. Gives their products."""
    products = []
    for index in range(8):
        tape = SyntheticTape(
            random_products(6, index, datetime(1993, 3, 31, 20 + index // 2, 57)),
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


def test_monthly_mean_example(client, tmp_path, archive):
    means, wanted = monthly_mean(str(tmp_path)).compute(), expected(archive)
    assert list(means.time.dt.month) == [3, 4]
    for month, south in ((3, -11), (4, 5)):
        in_month = wanted["time"].astype("datetime64[M]") == np.datetime64(f"1993-0{month}")
        in_box = (np.floor(wanted["latitude"]) == south) & (np.floor(wanted["longitude"]) == 359)
        speeds = wanted["wind_speed"][in_month[:, None, None] & in_box]
        found = means.sel(time=f"1993-0{month}-01", latitude=south + 0.5, longitude=359.5)
        assert found.item() == pytest.approx(np.nanmean(speeds))
    assert means.sel(longitude=100.5).isnull().all()
