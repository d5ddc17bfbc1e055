"""Undamaged copies in combinations of framings are read exactly and silently."""

import io
import itertools

import pytest

import ers_wsc
from tests.support import assert_holds, assert_sound, open_quietly, patched, write
from tools.tapes import framings
from tools.tapes.framings import FRAMES, between_words, framed, padded
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import (
    DATA,
    NO_BEAM,
    NO_WIND,
    SyntheticTape,
    product_record,
    random_products,
    record,
)

LABEL = b"EOF1FILE".ljust(80)
EWII = 18


def small_files(products, descriptor=360):
    return SyntheticTape(products, data_descriptor_length=descriptor).files()


def bare_products(products):
    return [bytes(product_record(product, 2)[20:]) for product in products]


def unframed(content, _):
    return content


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("wind", [0, NO_WIND], ids=["calm", "windless"])
@pytest.mark.parametrize(
    "copy",
    [
        lambda content: content + LABEL,
        lambda content: framed(content, FRAMES["zeros to 512"]),
        lambda content: b"FILE OF RECORDS\n" + framed(content, lambda r, _: padded(r, 80)),
        lambda content: framed(content, lambda r, _: padded(r, 128)) + b"\n",
        lambda content: padded(b"\0\x0bNAME", 128) + padded(content, 512, b" "),
    ],
    ids=["label", "padding", "header and padding", "padding and line end", "binary header"],
)
def test_a_last_cell_that_ends_like_padding_is_not_in_doubt(copy, wind, count):
    products = orbit_products(count)
    for cells in (product.cells for product in products):
        cells["wind_speed"][-1, -1] = cells["wind_direction"][-1, -1] = wind
        cells["incidence_angle"][2, -1, -1] = cells["look_angle"][2, -1, -1] = 0
        cells["sigma0"][2, -1, -1], cells["kp"][2, -1, -1] = NO_BEAM, 255
    content = b"".join(map(copy, small_files(products).values()))
    assert_holds(ers_wsc.open(io.BytesIO(content)), products)


@pytest.mark.parametrize(
    "around",
    [
        lambda content: b"file of %d bytes\n" % len(content) + content,
        lambda content: len(content).to_bytes(4) + content,
        lambda content: content + b"\x1a",
        lambda content: content + framings.MARK,
    ],
    ids=["text header", "length", "end-of-file byte", "mark"],
)
@pytest.mark.parametrize(
    "frame",
    ["two-byte words", "Fortran 8 little", "counter first", "line end", "junk to 2048"],
)
def test_framed_files_with_headers_or_trailers_joined(tmp_path, frame, around):
    for count in (0, 2, 5):
        products = orbit_products(count)
        files = small_files(products).values()
        write(tmp_path, {"all": b"".join(around(framed(c, FRAMES[frame])) for c in files)})
        assert_sound(tmp_path, products)


@pytest.mark.parametrize(
    ("inner", "size", "outer", "count"),
    [
        (unframed, 2, lambda block, _: block + bytes(4), 7),
        (unframed, 2, lambda block, n: block + (n + 1).to_bytes(2), 7),
        (unframed, 3, lambda block, _: padded(block, 512, b"\xff"), 4),
        (unframed, 5, between_words(8), 1),
        (FRAMES["zeros to 512"], 5, FRAMES["fixed blocks"], 7),
        (FRAMES["fixed blocks"], 4, framings.simh, 6),
        (FRAMES["checksum"], 2, FRAMES["length first"], 6),
        (FRAMES["line end"], 4, FRAMES["markers"], 2),
    ],
)
def test_blocks_of_framed_records(tmp_path, inner, size, outer, count):
    products = random_products(count)
    files = small_files(products)
    records = list(map(inner, framings.records(files[DATA]), itertools.count()))
    blocks = (b"".join(records[start : start + size]) for start in range(0, len(records), size))
    files[DATA] = b"".join(map(outer, blocks, itertools.count()))
    assert_sound(write(tmp_path, files), products)


def test_a_big_endian_length_is_not_the_flag_of_a_misread_block(tmp_path):
    products = random_products(1)
    files = small_files(products, 0x280)
    files[DATA] = framed(files[DATA], FRAMES["Fortran 4 big"])
    assert_sound(write(tmp_path, files), products)


@pytest.mark.parametrize("place", [1, 2, 4])
@pytest.mark.parametrize("frame", FRAMES)
def test_an_unknown_record_in_a_framed_file(frame, place):
    products = random_products(3)
    records = list(framings.records(small_files(products)[DATA]))
    records.insert(place, bytes(record(0, (70, 99, 33, 50), 776, {})))
    data = b"".join(patched(each, 0, n.to_bytes(4)) for n, each in enumerate(records, 1))
    tape = open_quietly(io.BytesIO(framed(data, FRAMES[frame])))
    assert_holds(tape, products)
    assert "error" not in [issue.severity for issue in tape.issues]


@pytest.mark.parametrize("frame", ["markers", "checksum", "Fortran 8 little", "zeros to 512"])
def test_an_ewii_product_among_framed_bare_ones(frame):
    products = random_products(3)
    pieces = bare_products(products)
    sizes = b"".join(size.to_bytes(4) for size in (0, 1, 260))
    pieces.insert(1, patched(patched(pieces[0][: 176 + 260], 17, bytes([EWII])), 70, sizes))
    with pytest.warns(ers_wsc.TapeWarning, match="skipped an EWII"):
        tape = ers_wsc.open(io.BytesIO(b"".join(map(FRAMES[frame], pieces, itertools.count()))))
    assert_holds(tape, products)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("header", [b"", b"REEL 42, side A\n"])
@pytest.mark.parametrize("frame", ["two-byte words", "Fortran 8 little", "length first"])
def test_one_or_two_framed_bare_products(frame, header, count):
    products = orbit_products(count)
    content = header + b"".join(FRAMES[frame](piece, 0) for piece in bare_products(products))
    assert_holds(open_quietly(io.BytesIO(content)), products)


@pytest.mark.parametrize("descriptor", [360, 720, 16968])
@pytest.mark.parametrize("more", [0, 4096])
@pytest.mark.parametrize("count", [2, 9])
def test_a_descriptor_may_have_its_own_padding(descriptor, more, count):
    products = orbit_products(count)
    first, *others = framings.records(small_files(products, descriptor)[DATA])
    blocks = [padded(first, 512, b" "), b" " * more, *(padded(each, 512) for each in others)]
    assert_holds(open_quietly(io.BytesIO(b"".join(blocks))), products)
