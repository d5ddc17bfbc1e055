"""Cells and the tape as a sequence."""

import gc
import io
import os
import pickle
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from ers_wsc import _threads as threads
from ers_wsc._files import Stream
from tests.support import (
    INTEGERS,
    PER_BEAM,
    SCALES,
    Counting,
    assert_holds,
    at,
    expected,
    open_quietly,
    patched,
    stored,
)
from tools.tapes.tape_builder import DATA, SyntheticTape, product_record, random_products


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize(("leader", "data"), [(512, 16968), (360, 512), (360, 360)])
def test_read_gives_physical_values(tmp_path, products, order, leader, data):
    SyntheticTape(products, order, "V", leader, data).write(tmp_path)
    with ers_wsc.open(tmp_path) as tape:
        assert_holds(tape, products)
        assert tape.issues == ()


def test_every_speed_is_divided_not_multiplied(tmp_path, products):
    products[0].cells["wind_speed"] = (np.arange(361) % 256).reshape(19, 19)
    tape = ers_wsc.open(SyntheticTape(products[:1]).write(tmp_path))
    wanted = [float(f"{step * 2}e-1") for step in range(255)] + [np.nan]
    np.testing.assert_array_equal(tape.read()["wind_speed"].ravel()[:256], wanted)
    np.testing.assert_array_equal(tape[0].wind_speed.ravel()[:256], wanted)


def parsed(product, name):
    cells = product.kaitai.cells
    if name in PER_BEAM:
        cells = [cell.beams[beam] for beam in range(3) for cell in cells]
    values = np.array([getattr(cell, name) for cell in cells], float)
    return values.reshape((3, 19, 19) if name in PER_BEAM else (19, 19))


@settings(max_examples=25)
@given(
    seed=st.integers(0, 2**32),
    orders=st.lists(st.sampled_from(["big", "little"]), min_size=1, max_size=3),
)
def test_the_layout_equals_the_generated_parsers(seed, orders):
    rng, records = np.random.default_rng(seed), []
    for product, order in zip(random_products(len(orders)), orders, strict=True):
        for name in product.cells.keys() - {"node_number"}:
            shape = product.cells[name].shape
            sentinels = rng.choice([255, -999_999_999, -2, 0], shape)
            product.cells[name] = np.where(
                rng.random(shape) < 0.2, sentinels, rng.integers(2**32, size=shape)
            )
        records.append(product_record(product, 2, order)[20:])
    tape = ers_wsc.open(io.BytesIO(b"".join(records)))
    for name, values in tape.read().items():
        np.testing.assert_array_equal(values, [getattr(product, name) for product in tape], name)
        if name != "time":
            np.testing.assert_array_equal(values, [parsed(product, name) for product in tape], name)


def test_many_blocks_and_threads(tmp_path, monkeypatch):
    monkeypatch.setattr(threads, "_limit", lambda: 3)
    products = random_products(2100)
    tape = ers_wsc.open(SyntheticTape(products).write(tmp_path))
    assert_holds(tape, products)
    assert_holds(tape[::-3], products[::-3])


def test_threads_do_not_multiply_in_a_worker():
    def threads_used():
        seen = set()
        threads.share_out(range(64), lambda _: seen.add(threading.current_thread()), 64)
        return seen

    assert 1 <= len(threads_used()) <= 4
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(lambda: threads_used() == {threading.current_thread()}).result()


def test_an_error_stops_the_other_threads(monkeypatch):
    monkeypatch.setattr(threads, "_limit", lambda: 2)
    done, both_work = [], threading.Barrier(2)

    def work(items):
        both_work.wait()
        for item in items:
            if item == 0:
                raise ValueError("the first item")
            time.sleep(0.005)
            done.append(item)

    with pytest.raises(ValueError, match="the first item"):
        threads.share_out(range(2000), work, 2)
    assert 1999 not in done


def test_threads_keep_to_the_cores_that_this_process_may_use(monkeypatch):
    def cores_of(process):
        return {0} if process in (0, os.getpid()) else {0, 1, 2, 3}

    monkeypatch.setattr(os, "sched_getaffinity", cores_of, raising=False)
    stretches = []
    threads.share_out(range(64), lambda items: stretches.append(list(items)), 64)
    assert stretches == [list(range(64))]


@pytest.mark.skipif(os.name == "nt", reason="Windows does not delete an open file")
@pytest.mark.parametrize("with_a_note", [False, True])
def test_an_open_tape_outlives_its_path(folder, products, with_a_note):
    if with_a_note:
        (folder / "README.txt").write_text("Reel 42")
    tape = ers_wsc.open(folder)
    shutil.rmtree(folder)
    assert_holds(tape, products)


@pytest.mark.parametrize("stop", [10, 100, 199, 200])
def test_padding_is_skipped_no_farther_than_asked(stop):
    assert Stream.of_bytes("zeros", bytes(200) + b"data").skip_fill(5, stop) == stop


def test_chosen_variables(folder, products):
    tape = ers_wsc.open(folder)
    assert list(tape.read(["wind_speed", "time"])) == ["wind_speed", "time"]
    assert list(tape.read("kp")) == ["kp"]
    assert tape.read([]) == {}
    with pytest.raises(ValueError, match=r"no variable 'speed'.*wind_speed"):
        tape.read(["speed"])


def test_stored_integers(folder, products):
    tape = ers_wsc.open(folder)
    arrays = tape.read(stored=True)
    for name in SCALES | INTEGERS:
        assert arrays[name].dtype.kind in "iu"
        np.testing.assert_array_equal(arrays[name], stored(products, name))
    assert tape[1].kaitai.cells[20].beams[2].sigma0_raw == products[1].cells["sigma0"][2, 1, 1]


def test_sequence(folder, products):
    tape, wanted = ers_wsc.open(folder), expected(products)
    assert len(tape) == 12
    assert [product.time for product in tape] == list(wanted["time"])
    for name, values in wanted.items():
        np.testing.assert_array_equal(getattr(tape[-1], name), values[11], strict=True)
    assert_holds(tape[2:9:3], products[2:9:3])
    assert tape[np.int64(3)].time == wanted["time"][3]
    for index in (12, -13):
        with pytest.raises(IndexError, match="12 products"):
            tape[index]


def test_open_reads_no_cells():
    file = Counting(SyntheticTape(random_products(400)).files()[DATA])
    tape = open_quietly(file)
    assert len(tape) == 400
    assert file.count < len(file.getvalue()) / 10
    file.count = 0
    assert tape[200].wind_speed.shape == (19, 19)
    assert file.count == 16948


def test_closing(folder, products):
    with ers_wsc.open(folder) as tape:
        product, part = tape[0], tape[:2]
    for use in (tape.read, lambda: tape[0], lambda: tape[:1], tape.select):
        with pytest.raises(ValueError, match="closed"):
            use()
    np.testing.assert_array_equal(product.kp, expected(products)["kp"][0])
    assert_holds(part, products[:2])


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="counts open files through /proc")
def test_close_releases_every_file(folder):
    gc.collect()
    before = os.listdir("/proc/self/fd")
    with ers_wsc.open(folder) as tape:
        tape.read()
        assert len(os.listdir("/proc/self/fd")) == len(before) + 1
    assert os.listdir("/proc/self/fd") == before


def test_pickling_survives_a_change_of_folder(folder, products, monkeypatch):
    monkeypatch.chdir(folder.parent)
    with ers_wsc.open("tape") as tape:
        frozen = pickle.dumps(tape[3:])
    monkeypatch.chdir("/")
    assert_holds(pickle.loads(frozen), products[3:])


def test_a_file_that_changes_after_opening(folder, files):
    tape = ers_wsc.open(folder)
    (folder / DATA).write_bytes(patched(files[DATA], at(4, 40), b"20"))
    with pytest.raises(ers_wsc.FormatError, match=r"record 6.*has changed"):
        tape.read()
    os.truncate(folder / DATA, at(2))
    with pytest.raises(ers_wsc.FormatError, match="shrunk"):
        tape[5]
