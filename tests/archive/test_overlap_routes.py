"""An archive holds each measurement once. A copy keeps every row, and says so if rows overlap."""

import pickle
import shutil
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
import xarray as xr
from matplotlib.legend import Legend

import ers_wsc
from ers_wsc import analysis
from ers_wsc._archive.overlap_counter import _later_series
from ers_wsc._index import ProductIndex
from ers_wsc.export import write_tape
from ers_wsc.plot import plot_map
from tests.analysis.brute_force import needs_measured
from tests.analysis.stations import (
    HANDOVER_FLAGS,
    measured_products,
    quietly,
    said_by,
    second_station,
    station_products,
    write_all,
    write_station,
)
from tests.export.interrupting import contents
from tests.support import SCALES, at, expected, patched
from tools.tapes.tape_builder import DATA, LEADER, SyntheticTape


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


def once(arrays, flags, names):
    """Return the arrays with NaN in the flagged rows of the named variables."""
    masks = {3: flags[:, :, None] == 1, 4: flags[:, None, :, None] == 1}
    return arrays | {n: np.where(masks[arrays[n].ndim], np.nan, arrays[n]) for n in names}


@pytest.mark.parametrize("order", ["big", "little"])
def test_every_route_from_an_archive_shows_the_same_rows(tmp_path, order):
    first, second = station_products(0, 3), station_products(50, 2)
    folders = write_station(tmp_path / "a", first), tmp_path / "b"
    SyntheticTape(second, order).write(folders[1])
    with pytest.warns(ers_wsc.TapeWarning, match="7 rows overlap.*read as missing") as caught:
        archive = ers_wsc.open_archive(folders)
    assert [each.filename for each in caught] == [__file__]
    assert [issue.field for issue in archive.issues] == ["overlaps"]
    measured = ["wind_speed", "wind_direction", "sigma0", "kp"]
    wanted = once(expected(first + second), HANDOVER_FLAGS, measured)

    dataset, late = xr.open_dataset(archive), archive.select(time=(second[0].start, None))
    for name, values in wanted.items():
        for found in (
            archive.read()[name],
            pickle.loads(pickle.dumps(archive)).read()[name],
            np.concatenate([archive[:3].read()[name], late.read()[name]]),
            [getattr(product, name) for product in archive],
            [getattr(archive[number], name) for number in range(5)],
            dataset[name],
        ):
            np.testing.assert_array_equal(found, values, name)
    stored = archive[3:4].read([*measured, "duplicate"], stored=True)
    np.testing.assert_array_equal(stored["duplicate"], HANDOVER_FLAGS[3:4], strict=True)
    for name in measured:
        assert (stored[name][..., :7, :] == SCALES[name][1]).all()
    assert dataset.num_beams[3, :7].sum() == dataset.eastward_wind[3, :7].count() == 0
    assert archive[3].kaitai.cells[0].wind_speed is None


def test_the_warning_says_if_the_winds_differed(tmp_path):
    folders = write_all(tmp_path, [station_products(0, 1), station_products(16, 1, speed=20)])
    assert "3 of them had different winds" in said_by(ers_wsc.open_archive, folders)[1][0]


def test_a_map_of_an_archive_shows_the_row_that_is_kept(tmp_path):
    tapes = station_products(0, 1, speed=4), station_products(0, 1, speed=20, late=0.002)
    archive = quietly(ers_wsc.open_archive, write_all(tmp_path, tapes))
    options = {"limits": (0, 25), "bbox": (0, -90, 360, -50)}
    pictures = [plot_map(each, **options).axes[0].images[-1] for each in (archive, tmp_path / "a")]
    np.testing.assert_array_equal(*(each.get_array().filled(-1) for each in pictures))


def test_a_replaced_row_leaves_no_grey_edge_on_a_map(tmp_path):
    folders = write_all(tmp_path, [station_products(-400, 3), station_products(-370.4, 3)])
    figure = plot_map(quietly(ers_wsc.open_archive, folders))
    assert not figure.findobj(Legend)


def test_a_tape_gives_back_the_rows_that_a_part_of_an_archive_hides(handover):
    part = quietly(ers_wsc.open_archive, handover)[3:]
    for inputs in ([part, handover[1]], [handover[1], part]):
        assert not quietly(ers_wsc.open_archive, inputs).read("duplicate")["duplicate"].any()
        assert len(quietly(analysis.to_dataframe, inputs)) == 2 * 361


def test_where_chooses_from_the_stored_rows_of_an_archive(tmp_path):
    tapes = station_products(0, 2, speed=0), station_products(9, 2, speed=9)
    archive = quietly(ers_wsc.open_archive, write_all(tmp_path, tapes))
    assert len(quietly(analysis.to_dataframe, archive, where="wind_speed > 5")) == 2 * 361
    # The second product's rows were replaced by rows that are not in this part.
    table, [message] = said_by(analysis.to_dataframe, archive[1:2], where="wind_speed > 5")
    assert (len(table), "19 of the rows in this part" in message) == (0, True)


@pytest.mark.parametrize("merge", [False, True])
def test_extract_copies_an_archive_as_it_is_stored(handover, tmp_path, merge):
    (handover[1] / LEADER).unlink()  # The entries of this tape must then be computed.
    archive = quietly(ers_wsc.open_archive, handover)
    said = said_by(write_tape, archive, tmp_path / "of_archive", merge=merge)[1]
    quietly(write_tape, handover, tmp_path / "of_tapes")
    assert contents(tmp_path / "of_archive") == contents(tmp_path / "of_tapes")
    assert ["1 product overlaps" in message for message in said] == [True]


def test_a_long_overlap_lists_only_the_later_station():
    """Each product overlaps the next, as when two stations record a long pass 7 rows apart."""
    earlier = np.arange(200_000)
    assert sorted(_later_series(earlier, earlier + 1)) == list(range(1, 200_001, 2))


@pytest.mark.parametrize("merge", [False, True])
def test_extract_warns_and_its_tape_has_the_same_flags(handover, tmp_path, merge):
    written, [message] = said_by(write_tape, handover, tmp_path / "out", merge=merge)
    assert (written, "1 product overlaps" in message, "open_archive" in message) == (5, True, True)
    tape = ers_wsc.open(tmp_path / "out")
    assert "duplicate" not in tape.read()
    assert np.isfinite(tape.read()["wind_speed"]).all()
    np.testing.assert_array_equal(tape.read("duplicate")["duplicate"], HANDOVER_FLAGS)
    dataset = xr.open_dataset(quietly(ers_wsc.open_archive, tape))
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
    assert not products_read_by(archive.read, "time")
    assert write_tape(no_overlap, tmp_path / "out", merge=True) == 4
    assert cli("info", "--table", *no_overlap)[1].endswith("Total of 2 tapes\n")
    assert cli("assumptions", *no_overlap)[2] == ""


def test_the_times_are_read_even_if_the_cells_cannot_be(handover):
    shift_cells(handover[1], 0)
    archive = quietly(ers_wsc.open_archive, handover)
    assert len(archive.read("time")["time"]) == 5
    with pytest.raises(ers_wsc.FormatError):
        archive.read()


def test_damaged_cells_do_not_make_an_archive_read_every_product(tmp_path):
    first, second = station_products(0, 8), station_products(145, 8)
    folders = write_all(tmp_path, [first, second])
    shift_cells(folders[1], 0)
    read = products_read_by(ers_wsc.open_archive, folders)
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
    archive = quietly(ers_wsc.open_archive, inputs)
    slices = [archive[start : start + 5] for start in range(0, len(archive), 5)]
    for parts in ([archive], slices):
        assert sum(np.isfinite(each.read()["wind_speed"]).sum() for each in parts) == 39_625
    assert sum(np.isfinite(product.wind_speed).sum() for product in archive) == 39_625
    for products in (archive, ers_wsc.open(tmp_path / "out")):
        speed, duplicate = products.read(["wind_speed", "duplicate"]).values()
        assert np.isfinite(speed[duplicate == 0]).sum() == 39_625
