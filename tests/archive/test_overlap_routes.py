"""Whatever combines tapes says so if their rows overlap. A single tape is returned as stored."""

import shutil
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc._index import ProductIndex
from ers_wsc.export import write_tape
from tests.analysis.brute_force import needs_measured
from tests.analysis.stations import (
    HANDOVER_FLAGS,
    measured_products,
    quietly,
    said_by,
    second_station,
    station_products,
    write_all,
)
from tests.support import at, patched
from tools.tapes.tape_builder import DATA


@pytest.fixture
def no_overlap(tmp_path):
    return write_all(tmp_path, [station_products(0, 2), station_products(38, 2)])


def shift_cells(folder, product):
    content, start = (folder / DATA).read_bytes(), at(product, 3000)
    (folder / DATA).write_bytes(patched(content, start, content[start + 3 : start + 4003]))


def products_read_by(function, *arguments):
    """Return the start times of the products whose cells a call reads."""
    real = ProductIndex.product_bytes
    with mock.patch.object(ProductIndex, "product_bytes", autospec=True, side_effect=real) as spy:
        quietly(function, *arguments)
    return {time for call in spy.call_args_list for time in call.args[0].times.tolist()}


@pytest.mark.parametrize("stored", [False, True])
def test_the_flag_comes_on_request_and_without_a_warning(handover, stored):
    arrays = ers_wsc.open_archive(handover).read(iter(["duplicate", "kp"]), stored=stored)
    assert list(arrays) == ["duplicate", "kp"]
    np.testing.assert_array_equal(arrays["duplicate"], HANDOVER_FLAGS, strict=True)


@pytest.mark.parametrize("variables", [None, "time", ["wind_speed"]])
def test_each_read_of_an_archive_without_the_flag_warns(handover, variables):
    archive = ers_wsc.open_archive(handover)
    for _ in range(2):
        with pytest.warns(ers_wsc.TapeWarning, match='1 product overlaps.*"duplicate"') as caught:
            assert "duplicate" not in archive.read(variables)
        assert [each.filename for each in caught] == [__file__]
    assert len(archive[:3].read("time")["time"]) == 3  # These products do not overlap.


def test_a_loop_over_an_archive_warns(handover):
    products, [message] = said_by(list, ers_wsc.open_archive(handover))
    assert (len(products), "1 product overlaps" in message) == (5, True)


@pytest.mark.parametrize("merge", [False, True])
def test_extract_warns_and_its_tape_has_the_same_flags(handover, tmp_path, merge):
    written, [message] = said_by(write_tape, handover, tmp_path / "out", merge=merge)
    assert (written, "1 product overlaps" in message, '"duplicate"' in message) == (5, True, True)
    tape = ers_wsc.open(tmp_path / "out")
    assert "duplicate" not in tape.read()
    np.testing.assert_array_equal(tape.read("duplicate")["duplicate"], HANDOVER_FLAGS)
    dataset = quietly(xr.open_dataset, ers_wsc.open_archive(tape))
    np.testing.assert_array_equal(dataset.duplicate, HANDOVER_FLAGS)


def test_a_repeat_within_a_tape_is_flagged_whole(folder):
    flags = ers_wsc.open(folder)[[0, 1, 0]].read("duplicate")["duplicate"]
    assert flags.tolist() == [[0] * 19, [0] * 19, [1] * 19]


def test_the_total_of_info_says_what_counts_twice(handover, tmp_path, cli):
    copy = shutil.copytree(handover[0], tmp_path / "copy")
    for inputs, verbs in (
        (handover, "overlap"),
        ([handover[0], copy], "repeat"),
        ([*handover, copy], "repeat and overlap"),
    ):
        status, table, _ = cli("info", "--table", *inputs)
        assert status == 0
        assert table.endswith(f" tapes; products {verbs}, so some winds count twice\n")
    # Only the selected products count.
    last = ers_wsc.open(handover[1])[0].time
    assert cli("info", "--table", *handover, "--time", last, "..")[1].endswith(" 2 tapes\n")


def test_assumptions_warns(handover, cli):
    assert "1 product overlaps" in cli("assumptions", *handover)[2]


def test_without_overlaps_every_route_is_silent(no_overlap, tmp_path, cli):
    archive = ers_wsc.open_archive(no_overlap)
    assert (len(archive.read()["time"]), len(list(archive))) == (4, 4)
    assert not archive.read("duplicate")["duplicate"].any()
    assert not archive[:0].read("duplicate")["duplicate"].size
    assert not products_read_by(ers_wsc.open_archive(no_overlap).read, "time")
    assert write_tape(no_overlap, tmp_path / "out", merge=True) == 4
    assert cli("info", "--table", *no_overlap)[1].endswith("Total of 2 tapes\n")
    assert cli("assumptions", *no_overlap)[2] == ""


@pytest.mark.parametrize("spoil", [lambda folder: shift_cells(folder, 0), shutil.rmtree])
def test_the_times_are_read_even_if_the_cells_cannot_be(handover, spoil):
    archive = ers_wsc.open_archive(handover)
    spoil(handover[1])
    assert len(archive.read("time")["time"]) == 5
    with pytest.raises((ers_wsc.FormatError, FileNotFoundError)):
        archive.read()


def test_damaged_cells_do_not_make_a_dataset_read_every_product(tmp_path):
    first, second = station_products(0, 8), station_products(145, 8)
    folders = write_all(tmp_path, [first, second])
    shift_cells(folders[1], 0)
    read = products_read_by(xr.open_dataset, ers_wsc.open_archive(folders))
    starts = ers_wsc.open_archive(folders).read("time")["time"].tolist()
    assert set(starts[7:9]) <= read <= set(starts[6:10])


def test_the_flag_needs_no_extra(handover):
    code = """if True:
        import sys, ers_wsc
        assert ers_wsc.open_archive(sys.argv[1:]).read("duplicate")["duplicate"].sum() == 7
        assert not {"xarray", "pandas", "scipy"} & sys.modules.keys()
    """
    subprocess.run([sys.executable, "-c", code, *handover], check=True)


@needs_measured
@pytest.mark.parametrize("offset", range(1, 19))
def test_measured_winds_count_once_before_and_after_extract(tmp_path, offset):
    inputs = tmp_path / "first.dat", tmp_path / "second.dat"
    inputs[0].write_bytes(np.delete(measured_products(), range(30, 35), axis=0).tobytes())
    inputs[1].write_bytes(second_station(range(29, 35), offset))
    quietly(write_tape, inputs, tmp_path / "out", merge=True)
    for products in (ers_wsc.open_archive(inputs), ers_wsc.open(tmp_path / "out")):
        speed, duplicate = products.read(["wind_speed", "duplicate"]).values()
        assert np.isfinite(speed[duplicate == 0]).sum() == 39_625
