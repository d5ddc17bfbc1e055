"""A product's contents decide whether it is kept only where the bytes around it are irregular."""

import io
import itertools

import numpy as np
import pytest

import ers_wsc
from tests.support import assert_holds, at, bare, open_quietly, spliced, write
from tools import ROOT
from tools.tapes import framings
from tools.tapes.accidents import COPIES
from tools.tapes.framings import FRAMES, framed
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, LEADER, RECORD_LENGTH, SyntheticTape, random_products

MEASURED = ROOT.parent / "shared/measured/tape"


def without(products, *lost):
    return [product for place, product in enumerate(products) if place not in lost]


def assert_salvages(folder, products):
    with pytest.raises(ers_wsc.FormatError, match="salvage"):
        open_quietly(folder).read()
    assert_holds(open_quietly(folder, errors="warn"), products)


@pytest.mark.parametrize("has_catalogue", [True, False])
@pytest.mark.parametrize("hit", [1, 10], ids=["within", "the last two"])
@pytest.mark.parametrize("byte", [400, 1000, 6065, 16_500, 16_920])
def test_a_product_made_of_two_halves(tmp_path, files, products, byte, hit, has_catalogue):
    data = spliced(files[DATA], at(hit, byte), RECORD_LENGTH)
    write(tmp_path, files | {DATA: data} if has_catalogue else {DATA: data})
    assert_salvages(tmp_path, without(products, hit, hit + 1))


@pytest.mark.parametrize("byte", [30, 58, 200])
def test_only_the_catalogue_shows_a_seam_in_the_headers(tmp_path, files, products, byte):
    write(tmp_path, files | {DATA: spliced(files[DATA], at(4, byte), RECORD_LENGTH)})
    arrays = open_quietly(tmp_path, errors="warn").read()
    # Ids differ only in their last byte, so an earlier splice leaves the second product whole.
    kept = without(products, 4) if byte == 30 else without(products, 4, 5)
    assert arrays["time"].tolist() == [product.start for product in kept]


@pytest.mark.parametrize("hit", [0, 1, 5, 10])
def test_a_loss_that_padding_fills(tmp_path, products, hit):
    files = SyntheticTape(products, data_descriptor_length=360).files()
    data, end = framed(files[DATA], FRAMES["fixed blocks"]), (hit + 1) * 32768 + RECORD_LENGTH
    write(tmp_path, files | {DATA: spliced(data, end - 2, 2048)})
    assert_salvages(tmp_path, without(products, hit))


@pytest.mark.parametrize("count", [2, 3, 12])
def test_zeros_inserted_in_the_id_of_a_bare_product(tmp_path, products, count):
    content = bare(SyntheticTape(products[:count]).files()[DATA])
    write(tmp_path, {DATA: spliced(content, 16948 + 15, 0, bytes(2048))})
    assert_salvages(tmp_path, without(products[:count], 1))


@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[1:])
@pytest.mark.parametrize("image", ["AWS", "SIMH"])
def test_swapped_records(products, image, order):
    files = SyntheticTape(products[:3]).files()
    descriptor, *records = framings.records(files[DATA])
    files[DATA] = descriptor + b"".join(records[place] for place in order)
    with pytest.warns(ers_wsc.TapeWarning, match="sequence number"):
        tape = ers_wsc.open(io.BytesIO(framings.IMAGES[image](files)))
    assert_holds(tape, [products[place] for place in order])


@pytest.mark.parametrize("split", [1, 2, 6])
@pytest.mark.parametrize("second", [b"REEL 43, side A\n", b"The second reel, copied later\r\n"])
def test_bare_files_with_headers_joined(files, products, split, second):
    content = bare(files[DATA])[: 2 * split * 16948]
    joined = b"REEL 42, side A\n" + spliced(content, split * 16948, 0, second)
    assert_holds(ers_wsc.open(io.BytesIO(joined)), products[: 2 * split])


ODD_LAST_CELLS = {
    "far away": {"latitude": 80_000},
    "impossible angles": {"incidence_angle": 2000, "look_angle": -5},
    "zeros": dict.fromkeys(random_products(1)[0].cells.keys() - {"node_number"}, 0),
}


@pytest.mark.parametrize("oddity", ODD_LAST_CELLS)
@pytest.mark.parametrize("copy", COPIES)
def test_a_guess_never_refuses_an_undamaged_copy(tmp_path, copy, oddity):
    for count in (1, 2, 3, 7):
        products = random_products(count)
        for product, (name, value) in itertools.product(products, ODD_LAST_CELLS[oddity].items()):
            product.cells[name][..., -1, -1] = value
        files = SyntheticTape(products, data_descriptor_length=360).files()
        assert_holds(open_quietly(write(tmp_path, COPIES[copy](files))), products)


def test_a_catalogue_that_we_misread_decides_nothing(tmp_path, products):
    for product in products:
        product.entry = {(134, 136): 999}
    files = SyntheticTape(products).files()
    write(tmp_path, files | {DATA: spliced(files[DATA], at(3), RECORD_LENGTH)})
    assert_holds(open_quietly(tmp_path), without(products, 3))


@pytest.mark.parametrize("source", ["synthetic", "measured"])
def test_near_the_poles_and_across_the_date_line(tmp_path, source):
    """Each product is put in doubt by removing the next record, and then is spliced with it."""
    if source == "measured" and not MEASURED.exists():
        pytest.skip("needs the measured tape")
    folder = MEASURED if source == "measured" else SyntheticTape(orbit_products(90)).write(tmp_path)
    cells = ers_wsc.open(folder).read(["time", "latitude", "longitude"])
    assert abs(cells["latitude"]).max() > 85
    assert (np.ptp((cells["longitude"] + 180) % 360, axis=(1, 2)) > 300).any()
    leader = (folder / LEADER).read_bytes()
    descriptor, *records = framings.records((folder / DATA).read_bytes())
    for first in (0, 1):
        kept = records[first::2]
        tape = open_quietly(io.BytesIO(leader + descriptor + b"".join(kept)))
        np.testing.assert_array_equal(tape.read("time")["time"], cells["time"][first::2])
    halves = [
        one[:9000] + other[9000:] for one, other in zip(records[::2], records[1::2], strict=False)
    ]
    assert len(open_quietly(io.BytesIO(descriptor + b"".join(halves)), errors="warn")) == 0
