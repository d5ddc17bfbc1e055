"""Tapes as they were really copied: regular bytes between records are framing, not damage."""

import gzip
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from tests.support import (
    assert_holds,
    assert_sound,
    assert_whole,
    bare,
    expected,
    open_quietly,
    patched,
    spliced,
    swab,
    write,
)
from tools.tapes import framings
from tools.tapes.framings import FRAMES, IMAGES, framed, image, simh
from tools.tapes.tape_builder import (
    DATA,
    RECORD_LENGTH,
    SyntheticTape,
    random_products,
    record,
)


@pytest.mark.parametrize("header", [b"", b"REEL 42, copied with care\n" * 5], ids=["", "header"])
@pytest.mark.parametrize("frame", FRAMES)
def test_each_file_framed(tmp_path, frame, header):
    for count, descriptor in ((0, 360), (1, 360), (1, 16968), (2, 512), (3, 16968), (90, 360)):
        products = random_products(count)
        files = SyntheticTape(products, data_descriptor_length=descriptor).files()
        write(tmp_path, {name: header + framed(c, FRAMES[frame]) for name, c in files.items()})
        assert_sound(tmp_path, products)


@pytest.mark.parametrize("frame", FRAMES)
def test_framed_files_joined(tmp_path, files, products, frame):
    write(tmp_path, {"all": b"".join(framed(content, FRAMES[frame]) for content in files.values())})
    assert_sound(tmp_path, products)


@pytest.mark.parametrize("count", [0, 1, 2, 25])
@pytest.mark.parametrize("kind", IMAGES)
def test_images(tmp_path, kind, count):
    products = random_products(count)
    write(tmp_path, {"image": IMAGES[kind](SyntheticTape(products, "little").files())})
    assert_sound(tmp_path, products, kind == "sectors")


def test_blocks_of_several_records(tmp_path, files, products):
    def frame(content, place):
        return b"BLOCK" * (place % 3 == 0) + len(content).to_bytes(4) + content

    assert_sound(write(tmp_path, files | {DATA: framed(files[DATA], frame)}), products)


def test_two_tapes_in_one_image(files, products, other_files, other_products):
    first, second = ers_wsc.find_tapes(io.BytesIO(image(files) + image(other_files)))
    assert_whole(first, products)
    assert_whole(second, other_products, "OTHER")


def test_other_records_in_an_image(files, products):
    odd = bytes(record(14, (70, 99, 33, 50), 776, {}) + record(15, (18, 63, 18, 18), 361, {}))
    assert_holds(open_quietly(io.BytesIO(image(files | {DATA: files[DATA] + odd}))), products)


@pytest.mark.parametrize("frame", ["Fortran 4 big", "zeros to 512", "length first", None])
@pytest.mark.parametrize("count", [1, 2, 12])
def test_bare_products(files, products, frame, count):
    content = bare(files[DATA])
    pieces = [content[n * 16948 : (n + 1) * 16948] for n in range(count)]
    content = (
        b"".join(FRAMES[frame](piece, 0) for piece in pieces)
        if frame
        else b"H" * 800 + b"".join(pieces)
    )
    assert_holds(ers_wsc.open(io.BytesIO(content)), products[:count])


def test_a_header_longer_than_the_head(tmp_path, files, products):
    header = random.Random(0).randbytes(3 << 20).replace(b"\x1f", b"x")
    assert_sound(write(tmp_path, {"image": header + b"".join(files.values())}), products, 1)


@pytest.mark.parametrize("misread", [0, 1, 5, 6, 12])
def test_a_record_that_the_drive_misread_is_damage(files, products, misread):
    def frame(content, place):
        return simh(content, misread=len(content) == RECORD_LENGTH and place == misread)

    source = io.BytesIO(image(files, frame, labelled=True))
    with pytest.raises(ers_wsc.FormatError, match=f"record {misread + 1},.*flagged as misread"):
        ers_wsc.open(source)
    intact = [product for place, product in enumerate(products, 1) if place != misread]
    assert_holds(open_quietly(source, errors="warn"), intact)


def test_a_missing_record_shows_in_a_framed_copy(tmp_path, files):
    frame = FRAMES["Fortran 4 little"]
    write(tmp_path, files | {DATA: framed(files[DATA], lambda r, n: frame(r, n) * (n != 4))})
    assert "sequence_number" in [finding.field for finding in ers_wsc.validate(tmp_path)]


PRODUCTS = random_products(6)
WANTED = expected(PRODUCTS)
FILES = SyntheticTape(PRODUCTS, data_descriptor_length=360).files()
JUNK = random.Random(1).randbytes(40_000)
CLOSED = ["Fortran 4 little", "Fortran 8 big", "markers"]
COPIES = {name: framed(FILES[DATA], frame) for name, frame in FRAMES.items()}
COPIES |= {name: IMAGES[name](FILES) for name in ("SIMH", "SIMH with labels")}
STARTS = {
    name: [content.index(r) for r in list(framings.records(FILES[DATA]))[1:]]
    for name, content in COPIES.items()
}


@settings(max_examples=700)
@given(copy=st.sampled_from(list(COPIES)), data=st.data())
def test_damage_in_a_framed_copy_is_caught_and_salvaged(copy, data):
    content, starts = COPIES[copy], STARTS[copy]
    hit = data.draw(st.integers(0, 5))
    within = data.draw(st.integers(120, RECORD_LENGTH - 1) | st.integers(-45, -1)) % RECORD_LENGTH
    size = data.draw(st.integers(1, 16) | st.integers(1, 5000))
    removed, inserted = data.draw(
        st.sampled_from(
            [(min(size, RECORD_LENGTH - within), b""), (0, JUNK[:size]), (1 << 30, b"")]
        )
    )
    source = io.BytesIO(spliced(content, starts[hit] + within, removed, inserted))
    # A shift in a last cell is always detected only if it moves the closing bytes far enough.
    is_closed = (copy in CLOSED or "SIMH" in copy) and (removed or len(inserted)) > 12
    if within > RECORD_LENGTH - 46 and removed < 1 << 30 and not is_closed:
        return
    with pytest.raises(ers_wsc.FormatError):
        open_quietly(source).read()
    intact = PRODUCTS[:hit] + (PRODUCTS[hit + 1 :] if removed < 1 << 30 else [])
    assert_holds(open_quietly(source, errors="warn"), intact)


@pytest.mark.parametrize(
    "copy", ["Fortran 4 little", "SIMH with labels", "zeros to 512", "line end"]
)
@pytest.mark.parametrize("lost", [[0], [2, 3], [5], [4, 5]])
@pytest.mark.parametrize("cover", [bytes(40_000), JUNK], ids=["wiped", "overwritten"])
def test_records_lost_in_a_framed_copy(copy, lost, cover):
    start, stop = STARTS[copy][lost[0]], STARTS[copy][lost[-1]] + RECORD_LENGTH
    source = io.BytesIO(patched(COPIES[copy], start, cover[: stop - start]))
    with pytest.raises(ers_wsc.FormatError, match="salvage"):
        open_quietly(source)
    intact = [product for place, product in enumerate(PRODUCTS) if place not in lost]
    assert_holds(open_quietly(source, errors="warn"), intact)


@pytest.mark.parametrize(
    ("blocks", "lost"),
    [
        (lambda data: framings.blocks(data, 2), [5, 6]),
        (lambda data: [framings.padded(r, 512) for r in framings.records(data)], [2]),
    ],
)
def test_a_misread_block_costs_all_its_records(files, products, blocks, lost):
    content = b"".join(simh(block, misread=n == 3) for n, block in enumerate(blocks(files[DATA])))
    with pytest.raises(ers_wsc.FormatError, match="flagged as misread"):
        ers_wsc.open(io.BytesIO(content))
    intact = [product for place, product in enumerate(products) if place not in lost]
    assert_holds(open_quietly(io.BytesIO(content), errors="warn"), intact)


def test_fixed_blocks_of_several_records(tmp_path, files, products):
    content = b"".join(framings.padded(block, 65536) for block in framings.blocks(files[DATA], 3))
    assert_sound(write(tmp_path, files | {DATA: content}), products)


@pytest.mark.parametrize(
    ("count", "hit", "header"), [(30, [5, 12, 19], b""), (3, [0, 1], b""), (5, [4], b"HEAD")]
)
def test_like_insertions_are_not_framing(count, hit, header):
    products = random_products(count)
    content = SyntheticTape(products).files()[DATA]
    for place in reversed(hit):
        content = spliced(content, (place + 2) * RECORD_LENGTH - 20, 0, JUNK[:4])
    intact = [product for place, product in enumerate(products) if place not in hit]
    assert_holds(open_quietly(io.BytesIO(header + content), errors="warn"), intact)


def test_other_matter_is_accounted_for(tmp_path, files, other_files):
    whole = b"".join(files.values())
    [finding] = ers_wsc.validate(io.BytesIO(whole + JUNK))
    assert (finding.offset, finding.message[:12]) == (len(whole), "40,000 bytes")
    with pytest.warns(
        ers_wsc.TapeWarning, match="are not part of the tape's files.*swapped in pairs"
    ):
        ers_wsc.open(io.BytesIO(swab(other_files[DATA]) + whole))


def test_the_ends_of_bare_products(files):
    content = bare(files[DATA])
    with pytest.warns(ers_wsc.TapeWarning, match="30 bytes before the first product"):
        ers_wsc.open(io.BytesIO(content[16948 - 30 :]))
    for damaged in (content[200:], content[16000:], content + bytes(2 * 16948)):
        with pytest.raises(ers_wsc.FormatError):
            ers_wsc.open(io.BytesIO(damaged))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_tape_between_other_files_of_an_image(tmp_path, files, products, pack):
    other = b"".join(simh(JUNK[:10_240]) for _ in range(120)) + bytes(4)
    assert_sound(write(tmp_path, {"image": pack(other + image(files) + other)}), products, 2)


@pytest.mark.parametrize("left", [0, 9000])
def test_a_data_file_that_is_lost_from_an_image(files, other_files, left):
    remnant = other_files[DATA][len(other_files[DATA]) - left :]
    content = b"".join([*files.values(), *(other_files | {DATA: remnant}).values()])
    with pytest.raises(ers_wsc.FormatError, match="its data file was not found"):
        ers_wsc.open_archive(io.BytesIO(content))


def test_numbers_that_run_on_into_the_next_file_make_no_framing():
    files = SyntheticTape(PRODUCTS, data_descriptor_length=360).files()
    content = b"".join(framed(content, FRAMES["Fortran 4 big"]) for content in files.values())
    headless = spliced(content, content.index(files[DATA][:360]) - 8, 8 + 360 + 8 + 20)
    with pytest.raises(ers_wsc.FormatError, match="salvage"):
        ers_wsc.open(io.BytesIO(headless))
